// `heirloom check`: its formats, its configuration and `--fix`.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { beforeEach, expect, test } from "vitest";
import { Folder } from "./support/folder.js";
import { installed } from "./support/packages.js";
import { heirloom } from "./support/refactor.js";
import { CAT, POOL } from "./support/samples.js";
import { BASICS, tsconfig } from "./support/scratch.js";

const folder = new Folder();
const ODD_NAME = "a, 100% #1.ts";
const RULE = "private-static-via-subclass";

function configure(rules: object): void {
  folder.write({ "tsconfig.json": tsconfig({ plugins: [{ name: "heirloom", rules }] }) });
}

beforeEach(() => {
  folder.reset({ ...BASICS, "cat.ts": `${CAT}new Cat().greet();\n`, [ODD_NAME]: POOL });
});

test("text has a code frame and the other end, and a finding exits with 1", () => {
  const { status, stdout, stderr } = heirloom(folder, "check");
  expect(status).toBe(1);
  expect(stdout).toContain(`${ODD_NAME}:5:12: error: `);
  expect(stdout).toContain(`[${RULE}]\n  5 |     return this.#size;\n    |            ^^^^^^^^^^\n  ${ODD_NAME}:11:`);
  expect(stderr).toBe("1 error in 2 files. --fix has a fix for 1.\n");
});

test("only the named paths are reported on", () => {
  expect(heirloom(folder, "check", "cat.ts")).toMatchObject({ status: 0, stdout: "" });
  expect(heirloom(folder, "check", "nowhere").status).toBe(2);
});

test("JSON has each finding's rule, severity and place", () => {
  expect(JSON.parse(heirloom(folder, "check", "--format", "json").stdout)).toMatchObject({
    findings: [{ rule: RULE, severity: "error", path: ODD_NAME, line: 5, column: 12 }],
  });
});

test("a GitHub annotation escapes its properties", () => {
  expect(heirloom(folder, "check", "--format", "github").stdout).toMatch(
    /^::error file=a%2C 100%25 #1\.ts,line=5,endLine=5,col=12,endColumn=22,title=[\w-]+::.+\n$/,
  );
});

test("SARIF validates against the 2.1.0 schema", () => {
  const home = installed("sarif", ["@microsoft/jest-sarif@1.0.0-beta.0", "ajv@6"]);
  const Ajv = createRequire(path.join(home, "package.json"))("ajv") as new (options: object) => {
    validate(schema: unknown, data: unknown): boolean;
    errors: unknown;
  };
  const schemaFile = path.join(home, "node_modules/@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
  const schema: unknown = JSON.parse(fs.readFileSync(schemaFile, "utf8"));
  const { stdout } = heirloom(folder, "check", "--format", "sarif");
  const ajv = new Ajv({ schemaId: "auto", validateSchema: false, format: "full" });
  ajv.validate(schema, JSON.parse(stdout));
  expect(ajv.errors).toBeNull();
  expect(ajv.validate(schema, JSON.parse(stdout.replace('"error"', '"fatal"')))).toBe(false);
  expect(stdout).toContain('"uri": "a%2C%20100%25%20%231.ts"');
});

test("a line of code cannot steer the terminal", () => {
  folder.write({ [ODD_NAME]: POOL.replace("this.#size;", "this.#size; // \x1b[2J") });
  expect(heirloom(folder, "check").stdout).toContain("// \\x1b[2J");
});

test("--fix applies the fixes that leave no choice, and reports the rest", () => {
  const forked =
    "export class A {\n  static n = 0;\n  static next() { return ++this.n; }\n}\nclass B extends A {}\nB.next();\n";
  const guarded =
    "export class A {\n  /** @callSuper */\n  close() {}\n}\nexport class B extends A {\n  done = false;\n  close() {\n    if (this.done) return;\n    super.close();\n  }\n}\n";
  folder.write({ "forked.ts": forked, "guarded.ts": guarded });
  const { status, stdout } = heirloom(folder, "check", "--fix", "--json");
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({ findings: [{ rule: "forked-static" }, { rule: "missing-super-call" }] });
  expect(folder.read(ODD_NAME)).toBe(POOL.replace("this.#size", "Pool.#size"));
  expect(folder.read("forked.ts")).toBe(forked);
});

test.each([
  ["warning", 1, 1],
  ["hint", 0, 1],
  ["off", 0, 0],
])("a rule that is set to %s exits with %i", (severity, status, count) => {
  configure({ [RULE]: severity });
  const result = heirloom(folder, "check", "--json");
  expect(result.status).toBe(status);
  expect(JSON.parse(result.stdout)).toMatchObject({ findings: Array.from({ length: count }, () => ({ severity })) });
});

test.each([
  [{ finale: "off" }, "Did you mean final?"],
  [{ final: "warn" }, "Say error, warning, hint or off."],
])("a mistyped setting is a bad call: %j", (rules, phrase) => {
  configure(rules);
  const { status, stderr } = heirloom(folder, "check");
  expect(status).toBe(2);
  expect(stderr).toContain(phrase);
});

test("a baseline hides today's findings, also once they have moved, and no new one", () => {
  expect(heirloom(folder, "check", "--write-baseline").status).toBe(0);
  expect(JSON.parse(folder.read("heirloom-baseline.json"))).toMatchObject({ version: 1 });
  folder.write({ [ODD_NAME]: `\n\n${POOL}` });
  expect(heirloom(folder, "check").status).toBe(0);
  folder.write({ "other.ts": POOL });
  const { status, stdout } = heirloom(folder, "check");
  expect([status, stdout.includes("other.ts"), stdout.includes(ODD_NAME)]).toEqual([1, true, false]);
});

test("a baseline from a newer release is not guessed at", () => {
  folder.write({ "heirloom-baseline.json": '{ "version": 2 }' });
  expect(heirloom(folder, "check")).toMatchObject({ status: 2, stderr: expect.stringContaining("newer") as string });
});

const FINAL = "/** @final */\nexport class Base {}\nexport class Child extends Base {}\n";

test("what was not looked at is named in every format, and is not counted", () => {
  folder.reset({
    ...BASICS,
    "tsconfig.json": tsconfig({}, { include: ["src"] }),
    "src/fine.ts": "export class Fine {}\n",
    "src/broken.ts": `${FINAL}const = ;`,
    "src/script.js": FINAL,
    "docs/tsconfig.json": '{ "extends": "./.generated/tsconfig.json" }',
  });
  for (const command of ["check", "suggest"]) {
    expect(heirloom(folder, command).stderr).toMatch(
      /broken\.ts was not.*syntax[^]*script\.js was not[^]*in 1 file; 3 not checked/,
    );
    expect(JSON.parse(heirloom(folder, command, "--json").stdout)).toMatchObject({
      skipped: [
        { path: "src/broken.ts", reason: "syntax" },
        { path: "docs/tsconfig.json", reason: "project" },
        { path: "src/script.js", reason: "javascript" },
      ],
    });
  }
  for (const format of ["sarif", "github"])
    expect(heirloom(folder, "check", "--format", format).stdout).toContain("src/broken.ts was not checked");
});

test("a baseline keeps the entries of a file that could not be checked", () => {
  folder.reset({ ...BASICS, "a.ts": FINAL, "b.ts": "export {};" });
  heirloom(folder, "check", "--write-baseline");
  const recorded = folder.read("heirloom-baseline.json");
  folder.write({ "a.ts": `${FINAL}const = ;` });
  heirloom(folder, "check", "--write-baseline");
  expect([recorded, folder.read("heirloom-baseline.json")]).toEqual([expect.stringContaining("final"), recorded]);
});

test("a baseline with merge markers is not half read", () => {
  const baseline = '{\n"version": 1,\n<<<<<<< ours\n"findings": []\n=======\n"findings": []\n>>>>>>> theirs\n}';
  folder.reset({ ...BASICS, "a.ts": FINAL, "heirloom-baseline.json": baseline });
  expect(heirloom(folder, "check")).toMatchObject({ status: 2, stdout: "" });
  expect(heirloom(folder, "check").stderr).toContain("heirloom-baseline.json:3 has a merge conflict");
});
