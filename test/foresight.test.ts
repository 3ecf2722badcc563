import fs from "node:fs";
import { expect, test } from "vitest";
import { Engine } from "../src/engine/engine.js";
import { Folder } from "./support/folder.js";
import { BASICS } from "./support/scratch.js";

const folder = new Folder();
const SOURCE = "export class Square { unused(): void {} }\n";

function foreseen() {
  folder.reset({ ...BASICS, "a.ts": SOURCE, "b.ts": 'import { Square } from "./a.js";\nnew Square();\n' });
  const start = SOURCE.indexOf("unused");
  const request = { refactoring: "safe-delete", path: folder.at("a.ts"), start, end: start, options: {} };
  const engine = new Engine();
  engine.run(request, {});
  const steps: string[] = [];
  const monitor = { report: (step: string) => void steps.push(step), isCancelled: () => false };
  return { request, steps, run: (asked = request) => engine.run(asked, { monitor }).outcome };
}

test("an outcome that was worked out ahead is not verified again", () => {
  const { run, steps } = foreseen();
  expect(run()).toBe("ready");
  expect(steps).not.toContain("Checking the edit");
});

test("it is dropped when any file changes", () => {
  const { run } = foreseen();
  fs.appendFileSync(folder.at("b.ts"), 'new Square()["unused"]();\n');
  expect(run()).toBe("refused");
});

test("it is dropped for another request", () => {
  const { request, run } = foreseen();
  const start = SOURCE.indexOf("Square");
  expect(run({ ...request, start, end: start })).toBe("refused");
});

test("it is dropped when a template or a formatter's config appears", () => {
  const { run, steps } = foreseen();
  folder.write({ ".prettierrc": "{}" });
  expect(run()).toBe("ready");
  expect(steps).toContain("Checking the edit");
  folder.write({ "Page.vue": '<script>import { Square } from "./a.js";</script>' });
  expect(run()).toBe("ready");
  fs.appendFileSync(folder.at("Page.vue"), "<template>{{ new Square().unused() }}</template>");
  expect(run()).toBe("refused");
});

test("an edit is planned again if another file changes while it is being checked", () => {
  const { request } = foreseen();
  let hasTyped = false;
  const report = (step: string): void => {
    if (step !== "Checking the edit" || hasTyped) return;
    hasTyped = true;
    fs.appendFileSync(folder.at("b.ts"), 'new Square()["unused"]();\n');
  };
  expect(new Engine().runUntilCurrent(request, { monitor: { report, isCancelled: () => false } }).outcome).toBe(
    "refused",
  );
});

test("offsets are never read against another text than their own", () => {
  const { request } = foreseen();
  expect(() => new Engine().run({ ...request, text: `// was here\n${SOURCE}` })).toThrow("a.ts changed");
});

test("imports are resolved anew when a package.json changes", () => {
  const { request, run } = foreseen();
  const manifest = (target: string): string => JSON.stringify({ type: "module", imports: { "#shape": target } });
  folder.write({
    "package.json": manifest("./other.js"),
    "other.ts": SOURCE,
    "b.ts": 'import { Square } from "#shape";\nnew Square()["unused"]();\n',
  });
  expect(run(request)).toBe("ready");
  folder.write({ "package.json": manifest("./a.js") });
  expect(run(request)).toBe("refused");
});
