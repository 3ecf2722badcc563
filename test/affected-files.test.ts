// The small set of files that verification checks, against a check of every file: each edit meets each way of using it.
import { expect, test } from "vitest";
import { affectedFiles } from "../src/verification/compile/affected-files.js";
import type { Project } from "../src/workspace/project.js";
import { Workspace } from "../src/workspace/workspace.js";
import { Folder } from "./support/folder.js";
import { BASICS, tsconfig } from "./support/scratch.js";

const EDITED = `import { Unit } from "./units.js";
interface Hidden { depth: number }
export type Id = string | number;
export const LIMIT = 1 + 2;
export enum Mode { On, Off }
export class Root { root = true; }
export class Shape<T = number> extends Root {
  static count = 0;
  size = 1;
  protected inner = 1;
  constructor(public tag?: T) { super(); }
  get level(): number { return 1; }
  set level(value: number | string) {}
  area() { return this.size; }
  unit(): Unit { return new Unit(); }
  hidden(): Hidden { return { depth: 1 }; }
  pick<K extends keyof T>(key: K): K { return key; }
  isShape(value: unknown): value is Shape { return value === this; }
  frozen() { return { x: 1 }; }
  shown(): string { return "shape"; }
}
export class Left { private side = 1; }
export class Right { private side = 1; right = 1; }
export function mixed() { return class { mixed = 1; }; }
export function fail(): never { throw new Error(); }
export default function make() { return new Shape(); }
`;

const FROM_A = (names: string): string => `import { ${names} } from "./a.js";\n`;
const FROM_HOLDER = 'import { holder } from "./holder.js";\n';

const USERS: Record<string, string> = {
  "units.ts": "export class Unit { metres = 1; }\n",
  "other-units.ts": "export class Unit { feet = 1; }\n",
  "holder.ts": `${FROM_A("Shape")}export interface Holder { shape: Shape }\nexport declare const holder: Holder;\n`,
  "inferred.ts": `${FROM_HOLDER}export const measure = () => holder.shape.area();\n`,
  "far.ts": 'import { measure } from "./inferred.js";\nexport const far: number = measure();\n',
  "structural.ts": `${FROM_HOLDER}export const sized: { shape: { size: number; root: boolean } } = holder;\n`,
  "keys.ts": `${FROM_HOLDER}type Known = "root" | "size" | "tag" | "level" | "area" | "unit" | "hidden" | "pick" | "isShape" | "frozen" | "shown";
export const key = (found: keyof typeof holder.shape): Known => found;\n`,
  "writes.ts": `${FROM_HOLDER}holder.shape.size = 2;\nholder.shape.level = "high";\nholder.shape.frozen().x = 1;\n`,
  "deep.ts": `${FROM_HOLDER}export const deep = holder.shape.unit().metres + holder.shape.hidden().depth;\n`,
  "guard.ts": `${FROM_HOLDER}export const guarded = (value: unknown): number => (holder.shape.isShape(value) ? value.size : 0);\n`,
  "generic.ts": `${FROM_A("Shape")}export const picked: string = new Shape({ a: 1 }).pick("a");\nShape.count++;\n`,
  "sub.ts": `${FROM_A("Shape")}export class Sub extends Shape { extra = this.inner; override area() { return 2; } }\n`,
  "below.ts": 'import { Sub } from "./sub.js";\nexport class Below extends Sub { added = ""; }\n',
  "bare-field.ts": `${FROM_A("Shape")}export class Bare { held; constructor() { this.held = new Shape().area(); } }\n`,
  "bare-user.ts": 'import { Bare } from "./bare-field.js";\nexport const held: number = new Bare().held;\n',
  "nominal.ts": `${FROM_A("Left, Right")}// @ts-expect-error -- each has a private member of its own\nexport const left: Left = new Right();\n`,
  "barrel.ts": 'export * from "./a.js";\nexport * from "./rival.js";\nexport { default as make } from "./a.js";\n',
  "rival.ts": "export const Rival = 1;\n",
  "through-barrel.ts": 'import { make } from "./barrel.js";\nexport const size: number = make().size;\n',
  "member.ts": 'import * as all from "./barrel.js";\nexport const id: all.Id = 1;\n',
  "whole.ts": `import * as all from "./a.js";
export const name = (found: keyof typeof all): "LIMIT" | "Mode" | "Root" | "Shape" | "Left" | "Right" | "mixed" | "fail" | "default" => found;\n`,
  "lazy.ts": 'export const load = () => import("./a.js");\nexport type Lazy = import("./a.js").Shape;\n',
  "lazy-user.ts": 'import { load } from "./lazy.js";\nexport const size: number = new (await load()).Shape().size;\n',
  "typed-user.ts": 'import type { Lazy } from "./lazy.js";\nexport const area = (lazy: Lazy): number => lazy.area();\n',
  "script.js": '/** @type {import("./a.js").Shape} */\nexport let untyped;\n',
  "script-user.ts": 'import { untyped } from "./script.js";\nexport const size: number = untyped.size;\n',
  "constant.ts": `${FROM_A("LIMIT, Mode")}export const enum Limits { Most = LIMIT }\nexport const on: 0 = Mode.On;\n`,
  "constant-user.ts": 'import { Limits } from "./constant.js";\nexport const most: 3 = Limits.Most;\n',
  "mixin.ts": `${FROM_A("mixed")}export const value: number = new (mixed())().mixed;\n`,
  "never.ts": `${FROM_A("fail")}export function stop(): number { fail(); }\n`,
  "expando.ts": `${FROM_A("Shape")}export function tool(): void {}\ntool.size = new Shape().size;\n`,
  "expando-user.ts": 'import { tool } from "./expando.js";\nexport const size: number = tool.size;\n',
  "missing.ts": '// @ts-expect-error -- not there yet\nimport { Later } from "./a.js";\nexport const later = Later;\n',
  "shielded.ts": `${FROM_A("Shape")}export function shown(): string { return new Shape().shown(); }\n`,
  "beyond-shield.ts": 'import { shown } from "./shielded.js";\nexport const text: string = shown();\n',
};

const BREAKING: Record<string, [string, string]> = {
  "a field's type": ["size = 1", 'size = "1"'],
  "a body that a type is inferred from": ["return this.size", 'return "big"'],
  "a new member": ["size = 1;", "size = 1; added = 1;"],
  "a field made readonly": ["size = 1", "readonly size = 1"],
  "a field made optional": ["size = 1", "size?: number"],
  "a member made private": ["protected inner", "private inner"],
  "a method made a getter": ["area() {", "get area() {"],
  "what a setter takes": ["number | string) {}", "number) {}"],
  "a static": ["static count", "static readonly count"],
  "the constructor's visibility": ["constructor(", "protected constructor("],
  "a class made abstract": ["export class Shape", "export abstract class Shape"],
  "the parent": ["class Root { root = true; }", "class Root {}"],
  "a bound": ["K extends keyof T", "K extends number"],
  "a type guard": ["value is Shape", "boolean"],
  "as const": ["{ x: 1 }; }", "{ x: 1 as number } as const; }"],
  "where an import leads": ["./units.js", "./other-units.js"],
  "a type that is not exported": ["interface Hidden { depth: number }", "interface Hidden { depth?: number }"],
  "an alias": ["string | number;", "string;"],
  "a constant's value": ["1 + 2", "1 + 3"],
  "an enum": ["On, Off", "Off, On"],
  "a class inside a function": ["mixed = 1", 'mixed = "1"'],
  "an annotation that control flow needs": ["fail(): never", "fail()"],
  "two private members that become one": [
    "export class Left { private side = 1; }\nexport class Right { private side = 1;",
    "class Sided { private side = 1; }\nexport class Left extends Sided {}\nexport class Right extends Sided {",
  ],
  "an export that a barrel already has": ["export type Id", "export const Rival = 2;\nexport type Id"],
  "an export that was missed": ["export type Id", "export const Later = 2;\nexport type Id"],
  "an export that goes": ["export function mixed", "function mixed"],
  "an export that becomes a type": ["export class Shape", "export type { Shape };\nclass Shape"],
};

const folder = new Folder();
const workspace = new Workspace();

function trial(from: string, to: string, more: Record<string, string> = {}, original = EDITED) {
  folder.reset({ ...BASICS, "tsconfig.json": tsconfig({ allowJs: true }), "a.ts": EDITED, ...USERS, ...more });
  const path = folder.at("a.ts");
  const before = workspace.projectFor(path);
  expect(original).toContain(from);
  const after = before.withTexts(new Map([[path, original.replace(from, to)]]));
  const edited = after.files.filter(({ fileName }) => fileName === path);
  const failing = (project: Project): string[] =>
    project.files
      .filter((file) => project.program.getSemanticDiagnostics(file).length > 0)
      .map(({ fileName }) => project.shortPath(fileName));
  expect(failing(before)).toEqual([]);
  const checked = affectedFiles({ before, after, edited, fallback: { path, line: 1, column: 1 } });
  return {
    checked: checked.map(({ fileName }) => after.shortPath(fileName)),
    broken: failing(after).filter((name) => name !== "a.ts"),
  };
}

test.each(Object.entries(BREAKING))("every file that breaks is checked: %s", (_name, [from, to]) => {
  const { checked, broken } = trial(from, to);
  expect(broken).not.toEqual([]);
  expect(checked).toEqual(expect.arrayContaining(broken));
  expect(checked).not.toContain("beyond-shield.ts");
});

test.each([
  ["a body behind an annotation", 'return "shape"', "return String(this.size)"],
  ["a body that infers the same type", "return this.size", "return this.size * 2"],
  ["members in another order", "static count = 0;\n  size = 1;", "size = 1;\n  static count = 0;"],
  [
    "a member that moves to a new base",
    "export class Left { private side = 1; }",
    "class Sided { private side = 1; }\nexport class Left extends Sided {}",
  ],
])("no other file is checked for %s", (_name, from, to) => {
  expect(trial(from, to)).toEqual({ checked: [], broken: [] });
});

test("a new export reaches only the files that take a module whole", () => {
  const { checked } = trial("export type Id", "export class Fresh {}\nexport type Id");
  expect(checked).toEqual(expect.arrayContaining(["barrel.ts", "whole.ts", "lazy.ts"]));
  for (const name of ["holder.ts", "member.ts", "through-barrel.ts"]) expect(checked).not.toContain(name);
});

test("a change that reaches a global or an augmentation reaches files with no import of it", () => {
  const { checked, broken } = trial("size = 1", 'size = "1"', {
    "augment.ts": `${FROM_A("Shape")}declare module "./units.js" { interface Unit { shape: Shape } }\n`,
    "unit-user.ts": 'import { Unit } from "./units.js";\nexport const size: number = new Unit().shape.size;\n',
  });
  expect(broken).toContain("unit-user.ts");
  expect(checked).toEqual(expect.arrayContaining(broken));
});

const GUARDED = `export class Guarded {
  private kept = 1;
  protected lent = 1;
  protected measured() { return this.kept; }
  shown(): string { return String(this.kept); }
}
export class Plain { shown(): string { return ""; } }
export type Id`;
const GUARDED_USERS = {
  "whole.ts": "export {};\n",
  "heir.ts": `${FROM_A("Guarded")}export class Heir extends Guarded { told() { return this.lent; } }\n`,
  "heir-user.ts": 'import { Heir } from "./heir.js";\nexport const told: number = new Heir().told();\n',
  "rival-heir.ts": `${FROM_A("Guarded")}export class Other extends Guarded { newcomer = 1; }\n`,
  "prying.ts": `${FROM_A("Guarded")}export const pried: number = new Guarded()["kept"];\n`,
  "optional.ts": "export interface Shown { shown(): string; perchance?: number }\n",
  "converts.ts": `${FROM_A("Guarded")}import type { Shown } from "./optional.js";\nexport const shown: Shown = new Guarded();\n`,
  "literal.ts": `${FROM_A("Plain")}export const plain: Plain = { shown: () => "" };\n`,
  "bystander.ts": `${FROM_A("Guarded")}export const text: string = new Guarded().shown();\n`,
};
const guardedTrial = (from: string, to: string) => {
  const edited = EDITED.replace("export type Id", GUARDED);
  return trial(from, to, { ...GUARDED_USERS, "a.ts": edited }, edited);
};

test.each([
  ["a type that an heir hands on", "lent = 1", 'lent = "1"', "heir-user.ts"],
  ["a name that an heir has", "private kept = 1;", "private kept = 1; private newcomer = 1;", "rival-heir.ts"],
  ["a member that is read by its key", "kept = 1", 'kept = "1"', "prying.ts"],
  ["a name that an interface has", "private kept = 1;", "private kept = 1; private perchance = 1;", "converts.ts"],
  [
    "one from a new base",
    "export class Plain {",
    "class Root2 { private fromAbove = 1; }\nexport class Plain extends Root2 {",
    "literal.ts",
  ],
  ["the first of its class", "class Plain {", "class Plain { private firstHidden = 1;", "literal.ts"],
])("a hidden member's change is followed: %s", (_name, from, to, victim) => {
  const { checked, broken } = guardedTrial(from, to);
  expect(broken).toContain(victim);
  expect(checked).toEqual(expect.arrayContaining(broken));
});

test("a hidden member's change spares the files that do not name it", () => {
  expect(guardedTrial("private kept = 1;", "private kept = 1; protected freshlyHidden(): void {}")).toEqual({
    checked: [],
    broken: [],
  });
});

test("a result that becomes `this` is followed to the users of subclasses", () => {
  const edited = EDITED.replace(
    "export type Id",
    "export class Fluent { self(): Fluent { return this; } }\nexport type Id",
  );
  const users = {
    "whole.ts": "export {};\n",
    "paged.ts": `${FROM_A("Fluent")}export class Paged extends Fluent { page = 1; }\n`,
    "paged-user.ts": `${FROM_A("Fluent")}import { Paged } from "./paged.js";\nexport let one = new Paged().self();\none = new Fluent();\n`,
  };
  const { checked, broken } = trial("self(): Fluent", "self(): this", { ...users, "a.ts": edited }, edited);
  expect(broken).toContain("paged-user.ts");
  expect(checked).toEqual(expect.arrayContaining(broken));
});
