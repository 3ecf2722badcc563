// The verifier against edits that are broken on purpose, and against harmless ones that look broken.
import { expect, test } from "vitest";
import { required } from "../src/model/errors.js";
import { UNMONITORED } from "../src/model/monitor.js";
import { Claims } from "../src/verification/claims.js";
import { Alignment, tokensOf, type Lineage } from "../src/verification/source-map.js";
import { COMPILING, verify } from "../src/verification/verify.js";
import { Workspace } from "../src/workspace/workspace.js";
import { Folder } from "./support/folder.js";
import { BASICS, tsconfig } from "./support/scratch.js";

const folder = new Folder();
const workspace = new Workspace();

function problemsOf(files: Record<string, string>, edit: Record<string, string>, movedTo?: string): string[] {
  folder.reset({ ...BASICS, ...files });
  const target = folder.at("a.ts");
  const project = workspace.projectFor(target);
  const changes = Object.entries(edit).map(([name, after]) => ({ path: folder.at(name), before: files[name], after }));
  const file = required(project.program.getSourceFile(target), "a.ts");
  const lineages = changes.map(({ path, before = "", after }): Lineage => {
    const isCopy = movedTo !== undefined && path === folder.at(movedTo);
    return {
      path,
      kept: Alignment.around([], before.length),
      copied: new Map(
        tokensOf(isCopy ? after : "").map(({ start }) => [start, { file, offset: start, isRewritten: false }]),
      ),
      tidied: Alignment.between(isCopy ? after : before, after),
      edits: [],
      names: new Set(),
    };
  });
  const texts = { changes, lineages, claims: new Claims(), fallback: { path: target, line: 1, column: 1 } };
  const { problems } = verify(project, texts, UNMONITORED, COMPILING);
  expect(project.program.getSourceFile(target)?.text).toBe(files["a.ts"]);
  return problems.map(
    ({ conflict }) => `${conflict.code} ${project.shortPath(conflict.path)}:${String(conflict.line)}`,
  );
}

const OLD_ERROR = 'export const old: number = "1";\n';

test("a type error is placed on the line that the user sees", () => {
  const before = "export const a = 1;\nexport const b: number = a;\n";
  expect(problemsOf({ "a.ts": before }, { "a.ts": `// one\n// two\n${before.replace("1", '"1"')}` })).toEqual([
    "new-compile-error a.ts:2",
  ]);
});

test("a syntax error", () => {
  expect(problemsOf({ "a.ts": "export class A {}\n" }, { "a.ts": "export class A { (\n}\n" }).slice(0, 1)).toEqual([
    "new-compile-error a.ts:1",
  ]);
});

test("a file that breaks only structurally, two imports away", () => {
  const files = {
    "a.ts": "export class A { size = 1; }\n",
    "b.ts": 'import { A } from "./a.js";\nexport const make = () => new A();\n',
    "c.ts": 'import { make } from "./b.js";\nexport const sized: { size: number } = make();\n',
  };
  expect(problemsOf(files, { "a.ts": 'export class A { size = "1"; }\n' })).toEqual(["new-compile-error c.ts:2"]);
});

test("a file that is reached through a global, with no import", () => {
  const files = {
    "a.ts": "export class A { size = 1; }\n",
    "globals.ts": 'import type { A } from "./a.js";\ndeclare global { const shared: A; }\n',
    "c.ts": "export const size: number = shared.size;\n",
  };
  expect(problemsOf(files, { "a.ts": "export class A {}\n" })).toEqual(["new-compile-error c.ts:1"]);
});

test("an error that only declaration emit finds", () => {
  const files = { "tsconfig.json": tsconfig({ declaration: true }), "a.ts": "export const A = class { x = 1; };\n" };
  expect(problemsOf(files, { "a.ts": "export const A = class { private x = 1; };\n" })).toEqual([
    "new-compile-error a.ts:1",
  ]);
});

test("an old error may stay, and may move to another file", () => {
  expect(problemsOf({ "a.ts": OLD_ERROR }, { "a.ts": `export const added = 1;\n${OLD_ERROR}` })).toEqual([]);
  expect(problemsOf({ "a.ts": OLD_ERROR }, { "a.ts": "export {};\n", "new.ts": OLD_ERROR }, "new.ts")).toEqual([]);
});

test("an old error is no cover for another of its kind", () => {
  expect(problemsOf({ "a.ts": OLD_ERROR }, { "a.ts": `${OLD_ERROR}export const fresh: number = "2";\n` })).toHaveLength(
    1,
  );
  expect(problemsOf({ "a.ts": OLD_ERROR }, { "a.ts": "export const fresh: string = 2;\n" })).toHaveLength(1);
});

const BASE = "export class Base {}\n";
const SUB = 'import { Base } from "./a.js";\nexport class Sub extends Base {}\n';

test("a base that comes to load its subclass, through a barrel", () => {
  const files = { "a.ts": BASE, "sub.ts": SUB, "index.ts": 'export * from "./sub.js";\n' };
  expect(
    problemsOf(files, { "a.ts": `import { Sub } from "./index.js";\n${BASE}export const make = () => new Sub();\n` }),
  ).toEqual(["load-cycle sub.ts:2"]);
});

test("a cycle of types, or of functions that run later, is harmless", () => {
  expect(
    problemsOf(
      { "a.ts": BASE, "sub.ts": SUB },
      { "a.ts": `import { Sub } from "./sub.js";\n${BASE}export let sub: Sub;\n` },
    ),
  ).toEqual([]);
  const files = {
    "a.ts": "export const one = () => 1;\n",
    "b.ts": 'import { one } from "./a.js";\nexport const two = (): number => one() + 1;\n',
  };
  expect(
    problemsOf(files, { "a.ts": 'import { two } from "./b.js";\nexport const one = (): number => two() - 1;\n' }),
  ).toEqual([]);
});

test("a class that a function uses before its declaration has run", () => {
  const [make, use] = ["function make() { return new Base(); }\n", "export const first = make();\n"];
  expect(problemsOf({ "a.ts": make + BASE + use }, { "a.ts": make + use + BASE })).toEqual(["load-cycle a.ts:1"]);
});

test("a module with effects that is no longer loaded, or is loaded at another time", () => {
  const [one, two] = ['import { one } from "./one.js";\n', 'import { two } from "./two.js";\n'];
  const files = {
    "a.ts": `${one}${two}console.log(one, two);\n`,
    "one.ts": "console.log(1);\nexport const one = 1;\n",
    "two.ts": "console.log(2);\nexport const two = 2;\n",
  };
  expect(problemsOf(files, { "a.ts": `${two}console.log(two);\n` })).toEqual(["load-order one.ts:1"]);
  expect(problemsOf(files, { "a.ts": `${two}${one}console.log(one, two);\n` })).toEqual(["load-order two.ts:1"]);
});
