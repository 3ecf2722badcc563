// Small programs with a driver, for the property tests.
import fc from "fast-check";

export interface Generated {
  readonly source: string;
  readonly commandLine: string;
}

/** For two classes, the same choice more often than not, so that there is something to share. */
function mostlyAlike(choices: readonly string[]): fc.Arbitrary<[string, string]> {
  const choice = fc.constantFrom(...choices);
  return fc.tuple(choice, choice, fc.nat(2)).map(([one, other, roll]) => [one, roll === 0 ? other : one]);
}

const SLOTS = [
  ["f0 = 1;", "f0 = tick();", "private f0 = 2;", "readonly f0 = this.shared();"],
  ["f1 = this.f0 + 1;", "f1 = tick();", "protected f1 = 5;", "f1 = this.m1();"],
  [
    "constructor(n: number) { super(n); }",
    "constructor(readonly size: number) { super(size + 1); }",
    "constructor(n: number) { super(n); this.f1 = n; }",
    "constructor(n = 3) { super(1); this.count += n; tick(); }",
    "",
  ],
  [
    "m0(): number { return this.f0 + this.f1; }",
    "m0(): number { return this.m1() * 2; }",
    "m0(): number { return super.step() + this.f0; }",
    "m0(): number { return ++this.f1; }",
  ],
  [
    "m1(): number { return this.count; }",
    "private m1(): number { return this.f0; }",
    "m1(): number { return this.step(); }",
  ],
  ["override step(): number { return super.step() + 10; }", "override step(): number { return 7; }", ""],
];

/** `Root` with two subclasses `Left` and `Right`, and maybe a subclass of `Left`. */
export const hierarchies: fc.Arbitrary<string> = fc
  .record({
    members: fc.tuple(...SLOTS.map(mostlyAlike)),
    shared: fc.constantFrom("return this.count;", "return this.step() + 1;", "return tick();"),
    below: fc.constantFrom(
      "",
      "override step(): number { return -1; }",
      "override shared(): number { return super.shared() * 3; }",
    ),
    inspects: fc.nat(3),
  })
  .map(({ members, shared, below, inspects }) => {
    const body = (column: 0 | 1): string =>
      members.flatMap((pair) => (pair[column] ? [`  ${pair[column]}\n`] : [])).join("");
    const driver = ["Left", "Right", "Below"].map((name) => {
      const made = name.toLowerCase();
      return `const ${made} = new ${name}(2);\nconsole.log(${made}.m0(), ${made}.shared(), ${made}.step(), ${made}.m0(), ${made}.count${inspects === 0 ? `, JSON.stringify(${made})` : ""}, tick());`;
    });
    return `let ticks = 0;
const tick = (): number => ++ticks;

export class Root {
  constructor(public count: number) {}
  step(): number { return this.count++; }
  shared(): number { ${shared} }
}

class Left extends Root {\n${body(0)}}

class Right extends Root {\n${body(1)}}

class Below extends Left { ${below} }

${driver.join("\n")}
`;
  });

/** The same, with two more members in `Root` that the driver uses only on a `Left`. */
export const descents: fc.Arbitrary<string> = fc
  .tuple(
    hierarchies,
    fc.constantFrom("held = 4;", "held = this.hidden + 1;", "held = 4;", "held = tick();"),
    fc.constantFrom("this.hidden++", "this.step()", "this.shared() + this.hidden"),
  )
  .map(([source, held, code]) => {
    const members = `  private hidden = 1;\n  ${held}\n  extra(): number { return this.held + ${code}; }\n`;
    return `${source.replace("  step(): number {", `${members}$&`)}console.log(left.extra(), below.extra(), left.held);\n`;
  });

const CLASSES = `abstract class Base { size = 1; }
class A extends Base { readonly kind: "a" | "sub" = "a"; size = 2; }
class B extends Base { readonly kind = "b"; size = 3; }
class C extends Base { readonly kind = "c"; size = 4; }
class Sub extends A { override readonly kind = "sub"; size = 5; }
type Item = A | B | C | Sub;
const ITEMS: Item[] = [new A(), new B(), new Sub(), new C(), new A()];`;

const OBJECTS = `type Item = { kind: "a"; size: number } | { kind: "b"; size: number } | { kind: "c" | "sub"; size: number };
const ITEMS: Item[] = [{ kind: "a", size: 2 }, { kind: "b", size: 3 }, { kind: "sub", size: 5 }, { kind: "c", size: 4 }];`;

const STATEMENTS = [
  "total += item.size;",
  "label = `#${item.size}`;",
  "log.push(total);",
  "if (total > 4) continue;",
  "if (item.size > 4) return total;",
  "total = item.size;",
];

/** A function `run` with one type switch in a loop, in one of its spellings. */
export function switches(overClasses: boolean): fc.Arbitrary<string> {
  const body = fc.array(fc.constantFrom(...STATEMENTS), { maxLength: 2 }).map((statements) => statements.join(" "));
  const hasOneKindOfExit = (bodies: string): boolean => !bodies.includes("continue") || !bodies.includes("return");
  return fc
    .record({
      tested: fc.shuffledSubarray(["A", "B", "C", "Sub"], { minLength: 2 }),
      bodies: fc.array(body, { minLength: 5, maxLength: 5 }).filter((bodies) => hasOneKindOfExit(bodies.join())),
      spelling: fc.constantFrom(
        "instanceof",
        "constructor",
        "true",
        "tag",
        "tag-if",
        ...(overClasses ? [] : ["objects", "objects"]),
      ),
      fallsThroughAt: fc.nat(6),
      hasRemainder: fc.boolean(),
      trailing: fc.constantFrom("", "log.push(-1);"),
    })
    .map(({ tested, bodies, spelling, fallsThroughAt, hasRemainder, trailing }) => {
      const tag = (name: string): string => `"${name.toLowerCase()}"`;
      const chain = (test: (name: string) => string): string =>
        tested.map((name, index) => `if (${test(name)}) { ${bodies[index] ?? ""} }`).join(" else ") +
        (hasRemainder ? ` else { ${bodies[4] ?? ""} }` : "");
      const cases = (subject: string, label: (name: string) => string): string =>
        `switch (${subject}) {\n${tested.map((name, index) => `      case ${label(name)}: ${bodies[index] ?? ""} ${index === fallsThroughAt ? "" : "break;"}\n`).join("")}${hasRemainder ? `      default: ${bodies[4] ?? ""}\n` : ""}    }`;
      const spellings: Record<string, string> = {
        instanceof: chain((name) => `item instanceof ${name}`),
        "tag-if": chain((name) => `item.kind === ${tag(name)}`),
        constructor: cases("item.constructor", (name) => name),
        true: cases("true", (name) => `item instanceof ${name}`),
      };
      return `${spelling === "objects" ? OBJECTS : CLASSES}

export function run(items: Item[], log: number[]): number | string {
  let total = 0;
  let label = "";
  for (const item of items) {
    ${Object.hasOwn(spellings, spelling) ? String(spellings[spelling]) : cases("item.kind", tag)}
    ${trailing}
  }
  return label + total;
}

for (const items of [ITEMS, ITEMS.slice(1), ITEMS.slice(3)]) {
  const log: number[] = [];
  console.log(run(items, log), log);
}
`;
    });
}
