// `heirloom suggest`. Every suggestion's arguments are run, and have to come out ready.
import { expect, test } from "vitest";
import { Folder } from "./support/folder.js";
import { heirloom } from "./support/refactor.js";
import { MAILER } from "./support/samples.js";
import { BASICS, type Files } from "./support/scratch.js";

interface Listed {
  readonly message: string;
  readonly args: string[];
}

const folder = new Folder();
const TOTAL = `
  total(prices: number[]): number {
    let sum = 0;
    for (const price of prices) {
      if (price < 0) throw new Error("negative");
      sum += price;
    }
    return sum;
  }
`;
const SHAPES = `export abstract class Shape {}
export class Circle extends Shape { radius = 1; }
export class Square extends Shape { side = 1; }
`;
const switchOver = (name: string): string => `export function ${name}(shape: Shape): number {
  if (shape instanceof Circle) return shape.radius;
  if (shape instanceof Square) return shape.side;
  throw new Error("unknown");
}
`;

function suggested(files: Files, ...paths: string[]): Listed[] {
  folder.reset({ ...BASICS, ...files });
  const { status, stdout } = heirloom(folder, "suggest", ...paths, "--json");
  expect(status).toBe(0);
  return (JSON.parse(stdout) as { suggestions: Listed[] }).suggestions;
}

test.each<[string, string, string]>([
  [
    "CashSale and CardSale repeat total, 8 lines",
    "extract-abstract-base a.ts#CashSale --with CardSale",
    `export class CashSale {${TOTAL}}\nexport class CardSale {${TOTAL.replaceAll("sum", "all")}}`,
  ],
  [
    "Cash and Card repeat total, 8 lines",
    "pull-up a.ts#Cash --members total",
    `export class Sale {}\nexport class Cash extends Sale {${TOTAL}}\nexport class Card extends Sale {${TOTAL}}`,
  ],
  [
    "MapSale, SetSale and PlainSale repeat total, 8 lines each",
    "extract-mixin a.ts#MapSale --with SetSale,PlainSale",
    `class A { a = 1; }\nclass B { b = 1; }\nexport class MapSale extends A {${TOTAL}}\nexport class SetSale extends B {${TOTAL}}\nexport class PlainSale {${TOTAL}}`,
  ],
  [
    "Card and Sale repeat total, 8 lines",
    "pull-up a.ts#Card --members total",
    `export class Sale {${TOTAL}}\nexport class Card extends Sale {${TOTAL}}`,
  ],
  [
    "CashSale and CardSale repeat total, 8 lines",
    "extract-abstract-base a.ts#CashSale --with CardSale",
    ["Cash", "Card"]
      .map((name) => `export class ${name}Sale {${TOTAL.replace("total", "total = ").replace(": number {", " => {")}}`)
      .join("\n"),
  ],
  [
    "Sale and the Sale at a.ts:11 repeat total, 8 lines",
    "extract-abstract-base a.ts#A.Sale --with a.ts#B.Sale",
    ["A", "B"].map((name) => `namespace ${name} { export class Sale {${TOTAL}} }`).join("\n") + "\nexport { A, B };",
  ],
  ["3 switches over Shape", "switch-to-visitor a.ts:5:3", SHAPES + ["a", "b", "c"].map(switchOver).join("")],
  ["A switch tells 2 kinds of Shape apart", "switch-to-method a.ts:5:3", SHAPES + switchOver("size")],
  [
    "2 switches over Step",
    "switch-to-visitor a.ts:3:3",
    `export type Step = { op: "add" } | { op: "drop" };\n${["a", "b"].map((name) => `export function ${name}(step: Step) {\n  switch (step.op) {\n    case "add": return 1;\n    case "drop": return 2;\n  }\n}`).join("\n")}`,
  ],
  [
    "Stack uses 2 of Array's 35 members",
    "inheritance-to-composition a.ts#Stack",
    "export class Stack extends Array<number> {}\nconst stack = new Stack();\nstack.push(1);\nstack.pop();",
  ],
  [
    "Trip has 7 constructor parameters, passed by position in 3 places",
    "add-builder a.ts#Trip",
    `export class Trip {\n  constructor(${["a", "b", "c", "d", "e", "f", "g"].map((name) => `readonly ${name}: number`).join()}) {}\n}\n${"new Trip(1, 2, 3, 4, 5, 6, 7);".repeat(3)}`,
  ],
  [
    "1 fluent method of Query forgets a Select's type",
    "use-this-type a.ts#Query",
    "export class Query {\n  limit(): Query { return this; }\n}\nexport class Select extends Query {\n  all(): void {}\n}",
  ],
  [
    "Job.run only throws, and every subclass replaces it",
    "require-in-subclasses a.ts#Job.run",
    'export class Job {\n  run(): void { throw new Error("implement"); }\n}\nexport class Mail extends Job {\n  run(): void {}\n}',
  ],
  [
    "2 overrides of View.close must each remember to call super",
    "form-template-method a.ts#View.close",
    `export class View {\n  close(): void { console.log(0); }\n}\n${["A", "B"].map((name) => `export class ${name} extends View {\n  close(): void { super.close(); console.log("${name}"); }\n}`).join("\n")}`,
  ],
  [
    "2 subclasses declare Box.item again to narrow its type",
    "introduce-type-parameter a.ts#Box.item",
    "export class Box {\n  constructor(readonly item: object) {}\n}\nexport class A extends Box {\n  declare readonly item: Date;\n}\nexport class B extends Box {\n  declare readonly item: RegExp;\n}",
  ],
])("%s", (message, commandLine, text) => {
  expect(suggested({ "a.ts": text })).toMatchObject([{ message, args: commandLine.split(" ") }]);
  expect(heirloom(folder, ...commandLine.split(" "))).toMatchObject({ status: 0 });
});

test.each([
  ["classes that are alike by chance", `export class Invoice {${TOTAL}}\nexport class Basket {${TOTAL}}`],
  [
    "a parent that the class has to be",
    "export class Stack extends Array<number> {}\nnew Stack().push(1);\nexport const isList = Array.isArray(new Stack());",
  ],
  [
    "a switch over a library's classes",
    "export function f(x: object) {\n  if (x instanceof Map) return 1;\n  if (x instanceof Set) return 2;\n  return 3;\n}",
  ],
  ["a file with a syntax error", `export class CashSale {${TOTAL}}\nexport class CardSale {${TOTAL}} (`],
])("nothing is suggested for %s", (_what, text) => {
  expect(suggested({ "a.ts": text })).toEqual([]);
});

test("a large repeat does not crowd a small suggestion out of a short list", () => {
  const many = ["a", "b", "c", "d", "e", "f"].map((name) => TOTAL.replace("total", name)).join("");
  const text = `export class CashSale {${many}}\nexport class CardSale {${many}}\nexport class Trip { constructor(a: 1, b: 1, c: 1, d: 1, e: 1, f: 1) {} }\n${"new Trip(1, 1, 1, 1, 1, 1);".repeat(3)}`;
  expect(suggested({ "a.ts": text }).map(({ args }) => args[0])).toEqual(["extract-abstract-base", "add-builder"]);
});

test("the best comes first, only the named paths count, and a command can be pasted", () => {
  const files = {
    "a b/cash.ts": `export class Sale {${TOTAL}}`,
    "a b/card.ts": `export class Sale {${TOTAL}}`,
    "shapes.ts": SHAPES + ["a", "b", "c"].map(switchOver).join(""),
  };
  expect(suggested(files).map(({ args }) => args[0])).toEqual(["switch-to-visitor", "extract-abstract-base"]);
  expect(suggested(files, "a b/cash.ts")).toHaveLength(1);
  expect(heirloom(folder, "suggest", "a b").stdout).toContain(
    "heirloom extract-abstract-base 'a b/card.ts#Sale' --with 'a b/cash.ts#Sale'\n",
  );
  expect(heirloom(folder, "extract-abstract-base", "a b/card.ts#Sale", "--with", "a b/cash.ts#Sale").status).toBe(0);
});

test("a suggestion whose edit has a risk says so", () => {
  expect(suggested({ "mailer.ts": MAILER }).map(({ message }) => message)).toEqual([
    "No body of Mailer.send uses unused (1 risk to check)",
  ]);
});
