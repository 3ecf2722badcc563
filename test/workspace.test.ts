// Everything that can reach a class is seen, wherever it lies.
import fs from "node:fs";
import { execFileSync, spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { Folder } from "./support/folder.js";
import { CLI } from "./support/paths.js";
import { describeOutcome, heirloom, refactor } from "./support/refactor.js";
import { BASICS, tsconfig, type Files } from "./support/scratch.js";

const folder = new Folder();
const TOOLS = `export class Tool {
  sharpen(): string {
    return "sharp";
  }
}

export class Axe extends Tool {
  swing(): string {
    return this.sharpen();
  }
}
`;
const saw = (from: string): string =>
  `import { Tool } from "${from}";\n\nexport class Saw extends Tool {\n  cut() {\n    return this.sharpen();\n  }\n}\n`;
const config = (rest: object, options: object = {}): string => tsconfig(options, rest);
const PUSH = "push-down src/tools.ts#Tool.sharpen";
const run = (commandLine = PUSH): string => describeOutcome(refactor(folder, commandLine));
const layOut = (files: Files): Folder =>
  folder.reset({ ...BASICS, "tsconfig.json": config({ include: ["src"] }), "src/tools.ts": TOOLS, ...files });

test.each<[string, string, string, Files]>([
  ["outside include", "test/saw.test.ts", "../src/tools.js", {}],
  ["under exclude", "src/saw.spec.ts", "./tools.js", { "tsconfig.json": config({ exclude: ["**/*.spec.ts"] }) }],
  [
    "behind a Deno import map",
    "app/saw.ts",
    "@tools",
    { "deno.json": '{ "imports": { "@tools": "./src/tools.ts" } }' },
  ],
])("a subclass %s gets the member", (_where, file, from, files) => {
  layOut({ [file]: saw(from), ...files });
  if ("deno.json" in files) fs.rmSync(folder.at("tsconfig.json"));
  expect(run()).toMatch(/^ready/);
  expect(folder.read(file)).toContain("sharpen(): string");
});

test("a subclass in a linked folder gets the member", () => {
  layOut({ "elsewhere/saw.ts": saw("../src/tools.js") });
  fs.symlinkSync(folder.at("elsewhere"), folder.at("src/linked"), "junction");
  expect(run()).toMatch(/^ready/);
  expect(folder.read("elsewhere/saw.ts")).toContain("sharpen(): string");
});

test.each([
  ["beside a glob of .ts files", "src/saw.js", "./tools.js"],
  ["that imports the build's output", "scripts/saw.js", "../out/src/tools.js"],
])("JavaScript %s is not left broken", (_where, file, from) => {
  layOut({ "tsconfig.json": config({ include: ["src/**/*.ts"] }), [file]: saw(from) });
  expect(run()).toMatch(/^refused .* at saw\.js/);
});

test("a call in JavaScript is edited", () => {
  layOut({ "src/use.js": 'import { Axe } from "./tools.js";\n\nnew Axe().swing();\n' });
  expect(run('change-signature src/tools.ts#Axe.swing --add "times: number = 2"')).toMatch(/^ready/);
  expect(folder.read("src/use.js")).toContain("swing(2)");
});

test("a class in JavaScript is told to become TypeScript", () => {
  layOut({ "src/saw.js": saw("./tools.js") });
  const { status, stderr } = heirloom(folder, "extract-interface", "src/saw.js#Saw");
  expect([status, stderr]).toEqual([2, expect.stringContaining("TypeScript")]);
});

test.each(["vue", "svelte", "astro"])("a .%s file that never names the class keeps its member", (ending) => {
  const script = 'import { tool } from "./shed.js";';
  layOut({
    "src/shed.ts": 'import { Tool } from "./tools.js";\nexport const tool = new Tool();\n',
    [`src/Page.${ending}`]: `${ending === "astro" ? `---\n${script}\n---` : `<script lang="ts">\n${script}\n</script>`}\n<template>{{ tool.sharpen() }}</template>\n`,
  });
  expect(run()).toMatch(new RegExp(`^refused .* at Page\\.${ending}:4`));
});

test("a parent that is not installed may call any member", () => {
  layOut({
    "src/card.ts":
      'import { LitElement } from "lit";\nexport class Card extends LitElement {\n  render() {\n    return 1;\n  }\n}\n',
  });
  expect(run("safe-delete src/card.ts#Card.render")).toMatch(/^refused/);
});

test("a write keeps a file's hard links", () => {
  layOut({});
  fs.linkSync(folder.at("src/tools.ts"), folder.at("twin.txt"));
  expect(run()).toMatch(/^ready/);
  expect(folder.read("twin.txt")).toBe(folder.read("src/tools.ts"));
});

test("a diff that is made in a subfolder applies with git", () => {
  layOut({ "test/saw.test.ts": saw("../src/tools.js") });
  execFileSync("git", ["init", "--quiet"], { cwd: folder.path });
  const input = execFileSync(process.execPath, [CLI, "push-down", "tools.ts#Tool.sharpen"], { cwd: folder.at("src") });
  execFileSync("git", ["apply"], { cwd: folder.path, input });
  expect(folder.read("test/saw.test.ts")).toContain("sharpen(): string");
});

test.skipIf(!fs.existsSync("/dev/full"))("output that cannot be written is an error", () => {
  layOut({});
  const full = fs.openSync("/dev/full", "w");
  const { status } = spawnSync(process.execPath, [CLI, ...PUSH.split(" ")], {
    cwd: folder.path,
    stdio: ["ignore", full, "ignore"],
  });
  fs.closeSync(full);
  expect(status).toBeGreaterThan(1);
});

test("an edit that reaches a package above sees that package's other users", () => {
  const config = (...references: string[]): string =>
    JSON.stringify({
      compilerOptions: { strict: true, composite: true, module: "nodenext" },
      references: references.map((to) => ({ path: to })),
    });
  folder.reset({
    "package.json": '{"type":"module","workspaces":["*"]}',
    "core/tsconfig.json": config(),
    "core/view.ts": "export interface View {\n  blur(): void;\n}\n",
    "core/page.ts": 'import type { View } from "./view.js";\nexport const leave = (view: View) => view.blur();\n',
    "addon/tsconfig.json": config("../core"),
    "addon/canvas.ts":
      'import type { View } from "../core/view.js";\nexport class Canvas implements View {\n  blur(): void {}\n}\n',
  });
  expect(describeOutcome(refactor(folder, "safe-delete addon/canvas.ts#Canvas.blur"))).toContain(
    "refused still-used at page.ts:2",
  );
});

const BUNDLED = { module: "esnext", moduleResolution: "bundler", rootDir: undefined, outDir: undefined };
const manifest = (fields: object): string => JSON.stringify({ type: "module", ...fields });
const CORE = {
  ".git/HEAD": "",
  "libs/core/package.json": manifest({ name: "core", main: "dist/tools.js" }),
  "libs/core/tsconfig.json": config({ include: ["src"] }, { rootDir: "src", outDir: "dist" }),
  "libs/core/src/tools.ts": TOOLS,
};
const PUSH_IN_CORE = "push-down libs/core/src/tools.ts#Tool.sharpen";
const web = (dependencies: object = {}, options: object = {}): Files => ({
  "apps/web/package.json": manifest({ name: "web", dependencies }),
  "apps/web/tsconfig.json": config({ include: ["src"] }, { ...BUNDLED, ...options }),
});

test.each<[string, string, string, Files]>([
  ["by a relative path", "apps/web/src/saw.ts", "../../../libs/core/src/tools.js", web()],
  ["through file:, before it is installed", "apps/web/src/saw.ts", "core", web({ core: "file:../../libs/core" })],
  [
    "through file:, installed as a copy",
    "apps/web/src/saw.ts",
    "kit",
    {
      ...web({ kit: "file:../../libs/core" }),
      "apps/web/node_modules/kit/index.d.ts": "export class Tool { sharpen(): string }",
    },
  ],
  [
    "under a workspace's alias",
    "apps/web/src/saw.ts",
    "kit",
    { ...web({ kit: "workspace:core@*" }), "pnpm-workspace.yaml": "packages: [apps/*, libs/*]" },
  ],
  ["through paths", "apps/web/src/saw.ts", "~/core/src/tools", web({}, { paths: { "~/*": ["../../libs/*"] } })],
  ["from a test, through baseUrl", "apps/web/test/saw.ts", "core/src/tools", web({}, { baseUrl: "../../libs" })],
  [
    "from a script, through the aliases of a config that lists no file",
    "scripts/saw.ts",
    "@tools",
    { "tsconfig.json": config({ files: [] }, { ...BUNDLED, paths: { "@tools": ["./libs/core/src/tools.ts"] } }) },
  ],
  [
    "through a barrel that no config lists",
    "apps/web/src/saw.ts",
    "../../../glue/all.js",
    { ...web(), "glue/all.ts": 'export * from "../libs/core/src/tools.js";\n' },
  ],
])("a subclass that imports %s gets the member", (_how, file, from, files) => {
  folder.reset({ ...CORE, ...files, [file]: saw(from) });
  expect(run(PUSH_IN_CORE)).toMatch(/^ready/);
  expect(folder.read(file)).toContain("sharpen(): string");
});

test("a worktree inside the repository is neither taken for the package nor edited", () => {
  const checkout = {
    ...CORE,
    ...web({ core: "*" }),
    "package.json": manifest({ workspaces: ["**"] }),
    "apps/web/src/saw.ts": saw("core"),
  };
  const copy = Object.entries(checkout).filter(([name]) => !name.startsWith(".git"));
  folder.reset({
    ...checkout,
    ...Object.fromEntries(copy.map(([name, text]) => [`trees/fix/${name}`, text])),
    "tsconfig.json": config({}, BUNDLED),
    "trees/fix/.git": "gitdir: ../../.git/worktrees/fix\n",
    ".git/worktrees/fix/commondir": "../..\n",
  });
  expect(run(PUSH_IN_CORE)).toMatch(/^ready/);
  expect(folder.read("apps/web/src/saw.ts")).toContain("sharpen(): string");
  expect(folder.read("trees/fix/apps/web/src/saw.ts")).toBe(saw("core"));
});

test.each([
  ["references it", { references: [{ path: "./core" }] }],
  ["only includes it", {}],
])("a file is verified under its own project's options, where a looser one %s", (_how, rest) => {
  folder.reset({
    ...BASICS,
    "tsconfig.json": config(rest, { strict: false }),
    "core/tsconfig.json": config({}, { composite: true }),
    "core/base.ts": "export class Base {}\n",
    "child.ts":
      'import { Base } from "./core/base.js";\nexport class Child extends Base {\n  twice(value) {\n    return value * 2;\n  }\n}\n',
  });
  expect(run("pull-up child.ts#Child.twice")).toContain("refused new-compile-error at base.ts");
});

test.each([
  ["installed", { "node_modules/typescript/package.json": '{ "version": "5.4.5" }' }],
  ["asked for", { "package.json": manifest({ devDependencies: { typescript: "~5.4.0" } }) }],
])("new code names no type that is newer than the compiler which is %s", (_how, files) => {
  const bytes =
    "export class Bytes extends Set<string> {\n  pack() {\n    return new Uint8Array([...this].length);\n  }\n}\n";
  layOut({ ...files, "src/bytes.ts": bytes });
  expect(run("inheritance-to-composition src/bytes.ts#Bytes")).toMatch(/^ready/);
  expect(run("extract-interface src/bytes.ts#Bytes")).toMatch(/^ready/);
  expect(folder.read("src/bytes.ts")).toContain("(): IterableIterator<string>");
  expect(folder.read("src/bytes.ts")).toContain("pack(): Uint8Array;");
});

test.each([
  ['require("../package.json")', "package-boundary"],
  ['require.resolve("./data.txt")', "package-boundary"],
  ['require("only-for-web")', "package-boundary"],
  ["require(`./${name}.json`)", "import-meta"],
  ["__dirname", "import-meta"],
])("%s does not move to another package", (code, conflict) => {
  folder.reset({
    ...CORE,
    ...web({ core: "file:../../libs/core", "only-for-web": "1" }),
    "apps/web/src/app.ts": `import { Tool } from "core";\nexport class App extends Tool {\n  static load(name: string) {\n    return ${code};\n  }\n}\n`,
  });
  expect(run("pull-up apps/web/src/app.ts#App.load")).toContain(`refused ${conflict} at app.ts:4`);
});

test.each([
  ["a class that an export returns", "Client", "Client"],
  ["an interface that an export returns", "Closable", "Closable"],
])("deleting a member of %s gets a note", (_what, returned, named) => {
  layOut({
    "package.json": manifest({ exports: "./out/src/index.js" }),
    "src/index.ts": `interface Closable {\n  close(): void;\n}\nclass Client implements Closable {\n  close(): void {}\n}\nexport function connect(): ${returned} {\n  return new Client();\n}\n`,
  });
  expect(run("safe-delete src/index.ts#Client.close")).toMatch(new RegExp(`^ready\nCode outside .*${named}`));
});

test("an option that only an older compiler takes is a note", () => {
  layOut({ "tsconfig.json": config({}, { watch: false }) });
  expect(run()).toMatch(/^ready\n.*'watch'/);
});
