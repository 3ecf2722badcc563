// The effect summaries, on programs that hide an effect and on programs that only look as if they had one.
import path from "node:path";
import { ts } from "ts-morph";
import { describe, expect, test } from "vitest";
import { changeMadeBy, clashOf, timingOf } from "../src/analysis/effects/effects.js";
import type { Hazard } from "../src/analysis/effects/model.js";
import { findAll } from "../src/analysis/syntax/nodes.js";
import { required } from "../src/model/errors.js";
import type { Project } from "../src/workspace/project.js";
import { Workspace } from "../src/workspace/workspace.js";
import { Folder } from "./support/folder.js";
import { tsconfig } from "./support/scratch.js";
import { ROOT } from "./support/paths.js";

const folder = new Folder();
const workspace = new Workspace();

type Answer = "proved" | "not ruled out" | "none";
type Question = (project: Project, one: ts.Expression, other: ts.Expression) => Hazard | undefined;

const PRELUDE = `export {};
declare function ask(...values: unknown[]): void;
declare function library(...values: unknown[]): number;
let count = 0;
const bump = (): number => ++count;
`;

/** Asks about the arguments of the program's `ask(…)`. */
function answer(question: Question, source: string): Answer {
  const types = { types: ["node"], typeRoots: [path.join(ROOT, "node_modules/@types")] };
  folder.reset({ "package.json": '{"type":"module"}', "tsconfig.json": tsconfig(types), "main.ts": PRELUDE + source });
  const project = workspace.projectFor(folder.at("main.ts"));
  const file = required(project.program.getSourceFile(folder.at("main.ts")), "the file");
  expect(project.program.getSemanticDiagnostics(file).map(({ messageText }) => messageText)).toEqual([]);
  const call = findAll(file, ts.isCallExpression).find(({ expression }) => expression.getText() === "ask");
  const [one, other] = call?.arguments ?? [];
  const first = required(one, "an argument");
  const hazard = question(project, first, other ?? first);
  return hazard ? (hazard.isProved ? "proved" : "not ruled out") : "none";
}

function table(question: Question, expected: Answer, programs: Record<string, string>): void {
  test.each(Object.entries(programs))(`${expected}: %s`, (_, source) => {
    expect(answer(question, source)).toBe(expected);
  });
}

describe("a change", () => {
  table(changeMadeBy, "proved", {
    "an override": `class A { m() { return 0; } } class B extends A { m() { return bump(); } } (a: A) => ask(a.m());`,
    "a getter behind an interface": `interface I { readonly n: number } class C { get n() { return bump(); } } (i: I) => ask(i.n);`,
    "a getter of a literal behind a mapped type": `const o = { get n() { return bump(); } }; (i: Readonly<{ n: number }>) => ask(i.n);`,
    "a getter that a pattern reads": `class C { get n() { return bump(); } } const f = ({ n }: C) => n; ask(f(new C()));`,
    "a getter that a spread reads": `const o = { get n() { return bump(); } }; ask({ ...o });`,
    "a getter in a generic class": `interface S<T> { v: T } class L<T> { constructor(private t: T) {} get v() { bump(); return this.t; } } (s: S<string>) => ask(s.v);`,
    "a private getter": `class C { get #n() { return bump(); } m() { ask(this.#n); } }`,
    "a setter of a new object": `class C { set n(v: number) { count = v; } } function f() { const c = new C(); c.n = 1; } ask(f());`,
    "a grandparent's field": `class A { id = bump(); } class B extends A {} class C extends B { constructor() { super(); } } ask(new C());`,
    "a hook that a constructor calls": `class A { constructor() { this.init(); } init() {} } class B extends A { init() { bump(); } } ask(new B());`,
    "a mixin": `const M = <T extends new (...a: any[]) => object>(B: T) => class extends B { id = bump(); }; class A {} class C extends M(A) {} ask(new C());`,
    "a class in a parameter": `class A {} class B extends A { id = bump(); } (K: typeof A) => ask(new K());`,
    "a callback through two helpers": `const a = (f: () => void) => f(); const b = (g: () => void) => a(() => g()); ask(b(bump));`,
    "a callback that is a default": `function f(g = bump) { return g(); } ask(f());`,
    "a callback of an array": `ask([1].map(bump));`,
    "a library's function as a callback": `ask([1].forEach(console.log));`,
    "a closure's counter": `function make() { let n = 0; return () => ++n; } const next = make(); ask(next());`,
    "a closure's object": `function make() { const s = { n: 0 }; return { next: () => ++s.n }; } const c = make(); ask(c.next());`,
    "a bound method": `class C { n = 0; f = this.m.bind(this); m() { this.n++; } } (c: C) => ask(c.f());`,
    call: `function m(this: { n: number }) { this.n++; } const o = { n: 0 }; ask(m.call(o));`,
    "a method that is replaced": `class C { m() { return 0; } } const c = new C(); c.m = bump; ask(c.m());`,
    "recursion that swaps its parameters": `const all: number[] = []; function f(a: number[], b: number[], n: number) { a.push(n); if (n) f(b, a, n - 1); } ask(f([], all, 1));`,
    "mutual recursion": `function a(n: number): number { return n ? b(n) : bump(); } function b(n: number): number { return a(n - 1); } ask(b(2));`,
    "an old object in a new one": `const all: number[] = []; function f() { const box = { all }; box.all.push(1); } ask(f());`,
    "a list that a copy shares": `const state = { all: [1] }; function f() { const copy = { ...state }; copy.all.push(1); } ask(f());`,
    "an old object in a new array": `const o = { n: 0 }; ask([o].forEach((x) => x.n++));`,
    "an old object in a rest parameter": `const o = { n: 0 }; function f(...all: (typeof o)[]) { for (const x of all) x.n++; } ask(f(o));`,
    "an old object given to a constructor": `class C { constructor(private all: number[]) { this.all.push(1); } } const all: number[] = []; ask(new C(all));`,
    "a local that is pointed elsewhere": `const all: number[] = []; function f() { let l: number[] = []; l = all; l.push(1); } ask(f());`,
    "a cache that hands out its entry": `const m = new Map<string, number[]>(); function get() { return m.get("") ?? []; } ask(get().push(1));`,
    "toString in a template": `class C { toString() { return String(bump()); } } (c: C) => ask(\`\${c}\`);`,
    "an iterator": `class C { *[Symbol.iterator]() { yield bump(); } } (c: C) => ask([...c]);`,
    "a tagged template": `const tag = (_: TemplateStringsArray) => bump(); ask(tag\`x\`);`,
    "sorting in place": `(all: number[]) => ask(all.sort());`,
    "a global pattern": `const word = /a/g; ask(word.test("a"));`,
    "Object.assign under an alias": `const { assign } = Object; const o = {}; ask(assign(o, { a: 1 }));`,
    "a function that is named as a harmless one": `const Math = { max: () => bump() }; ask(Math.max());`,
    "a check": `function check(n: number) { if (n < 0) throw new Error(); } ask(check(1));`,
    "a listener": `import { EventEmitter } from "node:events"; const e = new EventEmitter(); e.on("x", bump); ask(e.emit("x"));`,
    "a static initializer": `class C { static x = ask(this.m()); static m() { bump(); } }`,
    "a promise's executor": `ask(new Promise((resolve) => resolve(bump())));`,
  });
  table(changeMadeBy, "not ruled out", {
    "a library with no model": `ask(library());`,
    "a function from a table": `const table = new Map<string, Function>(); ask(table.get("")?.());`,
    "a library's getter": `declare class Pool { get connection(): string } (p: Pool) => ask(p.connection);`,
    "an untyped call": `(x: any) => ask(x.go());`,
    "an untyped read": `class C { get n() { return bump(); } } (x: any) => ask(x.n);`,
    "an interface that nothing implements": `interface I { go(): void } (i: I) => ask(i.go());`,
    "an interface that the console fits": `interface L { log(s: string): void } class Quiet { log() {} } (l: L) => ask(l.log(""));`,
    "a decorated method": `const d = (m: any, _: unknown) => m; class C { @d m() {} } ask(new C().m());`,
    "a chain longer than the budget": `${Array.from({ length: 60 }, (_, n) => `function f${String(n)}() { f${String(n + 1)}(); }`).join("\n")} function f60() { bump(); } ask(f0());`,
  });
  table(changeMadeBy, "none", {
    "a callback that is only stored": `class C { constructor(readonly f: () => void) {} } ask(new C(bump));`,
    "filling a new array": `function fill(l: number[]) { l.push(1); return l; } function f() { const l: number[] = []; fill(l); return l; } ask(f(), fill([]));`,
    "a constructor that fills its own fields": `class C { private all = new Map<string, number>(); constructor() { this.add(); } add() { this.all.set("", 1); } } ask(new C());`,
    "a builder": `class B { private p: string[] = []; add(s: string) { this.p.push(s); return this; } } ask(new B().add("a").add("b"));`,
    "a factory's result": `const make = (): number[] => []; function f() { const l = make(); l.push(1); } ask(f());`,
    "a list that is made anew": `function f(n: number) { let l: number[] = []; if (n) l = [n]; l.push(1); } ask(f(1));`,
    "a sorted copy": `(all: number[]) => ask([...all].sort((a, b) => a - b).reverse());`,
    "an accumulator": `(all: string[]) => ask(all.reduce((by: Record<string, number>, s) => { by[s] = 1; return by; }, {}));`,
    "a loop with counters": `function sum(all: number[]) { let s = 0; for (let i = 0; i < all.length; i++) s += all[i]; all.forEach((n) => (s += n)); return s; } ask(sum([1]));`,
    recursion: `function f(n: number): number { return n ? n * f(n - 1) : 1; } ask(f(3));`,
    "a caught error": `function f(s: string) { try { return JSON.parse(s); } catch { return 0; } } ask(f(""));`,
    "a sibling's override": `class A { constructor() { this.init(); } init() {} } class B extends A { init() { bump(); } } class C extends A {} ask(new C());`,
    "a getter of an unrelated class": `interface P { n: number; name: string } class C { get n() { return bump(); } } (p: P) => ask(p.n);`,
    "subclasses of the library's classes": `import { EventEmitter } from "node:events"; class E extends Error { constructor() { super("x"); this.name = "E"; } } class B extends EventEmitter {} ask([new E(), new B()]);`,
    "the library": `import { randomUUID as id } from "node:crypto"; import path, { join } from "node:path";
      ask([id(), Date.now(), new Date().toISOString(), path.join("a"), join("b"), "a b".split(" ").pop(), /a/.test("a"), Object.freeze({}), process.env.HOME, Buffer.from("a").toString(), performance.now(), new TextEncoder().encode("")]);`,
  });
});

describe("a dependence on time", () => {
  table(timingOf, "proved", {
    "a readonly that its class assigns": `interface I { readonly n: number } class C { n = 0; m() { this.n++; } } (i: I) => ask(i.n);`,
    "the clock": `ask(Date.now());`,
    "a collection's size": `const m = new Map(); ask(m.size);`,
  });
  table(timingOf, "none", {
    "formatters and constants": `enum E { A } class C { static readonly N = 1; } ask([new Intl.Collator(), new Intl.NumberFormat("en", { style: "percent" }), new Map([[1, 2]]), Math.PI, E.A, C.N, Symbol(), new URL("http://a"), new Set<string>(), String(1)]);`,
  });
});

describe("a clash", () => {
  table(clashOf, "proved", {
    "a variable": `ask(count, bump());`,
    "two prints": `ask(console.log(1), console.error(2));`,
    "a field behind an interface": `interface S { readonly at: number; next(): void } class C { at = 0; next() { this.at++; } } (s: S) => ask(s.at, s.next());`,
    "a queue": `(q: number[]) => ask(q.length, q.shift());`,
    "a snapshot": `class C { private all: number[] = []; add() { this.all.push(1); } } (c: C) => ask(JSON.stringify(c), c.add());`,
    "a snapshot by a helper": `const show = (x: unknown) => JSON.stringify(x); const o = { n: 0 }; ask(show(o), o.n++);`,
    "a computed key": `(o: { a: number }, k: "a") => ask(o.a, o[k]++);`,
    "an alias": `const a: number[] = []; const b = a; ask(a.length, b.push(1));`,
    "an error and a write": `function check() { throw new Error(); } ask(check(), bump());`,
    "a guard": `let db: { url: string } | undefined; function open() { db = { url: "" }; } function check() { if (!db) throw new Error(); } ask(check(), db!.url);`,
  });
  table(clashOf, "not ruled out", {
    "two arrays that may be one": `(a: number[], b: number[]) => ask(a.length, b.push(1));`,
    "a library and a variable": `ask(library(), count);`,
    "a library and its argument": `(o: { n: number }) => ask(library(o), o.n);`,
    "a snapshot of a holder": `const item = { n: 0 }; const cart = { item }; ask(JSON.stringify(cart), item.n++);`,
  });
  table(clashOf, "none", {
    "two counters": `let other = 0; ask(bump(), other++);`,
    "two lists": `const a: number[] = []; const b: number[] = []; ask(a.push(1), b.push(1));`,
    "two fields": `class C { a: number[] = []; b: number[] = []; n = 0; m() { ask(this.a.push(this.n), this.b.push(this.n)); } }`,
    "one name in two classes": `class A { n = 0; a() {} } class B { n = 0; b() {} } (a: A, b: B) => ask(a.n++, b.n);`,
    "a print and a counter": `ask(console.log("a"), bump());`,
    "a library and the clock": `ask(library(), Date.now());`,
    "a library and a field that nothing assigns": `(o: { name: string }) => ask(library(), o.name);`,
  });
});
