// The judges against drafts that compile and are wrong on purpose. No refactoring takes part.
import { ts } from "ts-morph";
import { describe, expect, test } from "vitest";
import { Draft } from "../src/editing/draft.js";
import { attempt, type Attempt } from "../src/engine/attempt.js";
import { required } from "../src/model/errors.js";
import { UNMONITORED } from "../src/model/monitor.js";
import { Workspace } from "../src/workspace/workspace.js";
import { Folder } from "./support/folder.js";
import { BASICS } from "./support/scratch.js";
import { findAll } from "../src/analysis/syntax/nodes.js";
import { Destination } from "../src/editing/destination.js";

const folder = new Folder();
const workspace = new Workspace();

/** Finds the last node that reads so. */
type Find = (text: string) => ts.Node;
type Step = [text: string, replacement: string] | ((draft: Draft, find: Find) => void);

/** Makes a draft by some steps. A pair replaces the last occurrence of a text. */
function attemptOn(source: string, ...steps: Step[]): Attempt {
  folder.reset({ ...BASICS, "main.ts": source });
  const project = workspace.projectFor(folder.at("main.ts"));
  const file = required(project.program.getSourceFile(folder.at("main.ts")), "the file");
  const draft = new Draft(project, required(file.statements.find(ts.isClassDeclaration), "a class"));
  const find: Find = (text) => required(findAll(file, (node): node is ts.Node => node.getText() === text).at(-1), text);
  for (const step of steps) {
    if (typeof step === "function") step(draft, find);
    else {
      const start = source.lastIndexOf(step[0]);
      expect(start).toBeGreaterThanOrEqual(0);
      draft.fileOf(file).replace({ start, end: start + step[0].length }, step[1]);
    }
  }
  return attempt(draft, UNMONITORED);
}

/** The codes of what the judges find. */
function verdict(source: string, ...steps: Step[]): string[] {
  return attemptOn(source, ...steps).problems.map(({ conflict }) => conflict.code);
}

function complaints(source: string, ...steps: Step[]): string[] {
  return attemptOn(source, ...steps).problems.map(({ conflict }) => `${conflict.code}: ${conflict.message}`);
}

/** Replaces a node with some code around copies of it. */
function around(text: string, write: (copy: string) => string): Step {
  return (draft, find) => {
    const here = Destination.at(draft, find(text));
    here.file.replace(find(text), write(here.copy(find(text))));
  };
}

const PETS = `class Animal {
  sound(): string { return "…"; }
}
class Cat extends Animal {
  /* cat */
}
`;

test("a call that comes to run another body", () => {
  const source = `${PETS}console.log(new Cat().sound());\n`;
  expect(verdict(source, ["/* cat */", 'override sound(): string { return "meow"; }'])).not.toEqual([]);
});

test("an override that is lost", () => {
  const override = 'override sound(): string { return "meow"; }';
  const source = `${PETS.replace("/* cat */", override)}const pet: Animal = new Cat();\nconsole.log(pet.sound());\n`;
  expect(verdict(source, [override, ""])).not.toEqual([]);
});

test("a name that comes to mean an outer declaration", () => {
  const source =
    "const limit = 1;\nclass Page {\n  size(): number {\n    const limit = 2;\n    return limit;\n  }\n}\nconsole.log(new Page().size(), limit);\n";
  expect(verdict(source, ["const limit = 2;", ""])).not.toEqual([]);
});

test("a field that a serializer comes to see, and one that nothing sees", () => {
  const edit: [string, string] = ["/* cat */", "lives = 9;"];
  expect(verdict(`${PETS}console.log(JSON.stringify({ pets: [new Cat()] }));\n`, edit)).toEqual(["own-properties"]);
  expect(verdict(`${PETS}console.log(JSON.stringify(new Animal()), new Cat().sound());\n`, edit)).toEqual([]);
});

test("a member that the language calls by itself", () => {
  const source = `${PETS}console.log(\`\${new Cat()}\`);\n`;
  expect(verdict(source, ["/* cat */", 'toString(): string { return "cat"; }'])).not.toEqual([]);
});

test("a type test that comes to give another answer", () => {
  const source = `${PETS}const pet: unknown = new Cat();\nconsole.log(pet instanceof Animal);\n`;
  expect(verdict(source, [" extends Animal", ""])).not.toEqual([]);
});

test("a member that nothing asks for", () => {
  expect(verdict(`${PETS}console.log(new Cat().sound());\n`, ["/* cat */", "purr(): void {}"])).toEqual([]);
});

describe("a forwarder", () => {
  const method = "span(from = 0, to = 9): number | void { return to - from; }";
  const source = `class Ruler {\n  ${method}\n}\nconsole.log(new Ruler().span(1, 2));\n`;
  const moveTo =
    (forwarder: string): Step =>
    (draft, find) => {
      const here = Destination.at(draft, draft.target);
      here.file.insertBefore(draft.target, `class Part {\n  ${here.copy(find(method))}\n}`);
      here.file.replace(find(method), `#part = new Part();\n${forwarder}`);
    };
  const withBody = (body: string): Step => moveTo(`span(from?: number, to?: number): number | void { ${body} }`);
  const faithful = withBody("return this.#part.span(from, to);");

  test("that passes everything on", () => {
    expect(complaints(source, faithful)).toEqual([]);
  });

  test.each([
    ["drops its arguments", "return this.#part.span();", "not pass from on in its place"],
    ["swaps its arguments", "return this.#part.span(to, from);", "not pass from on in its place"],
    ["discards the result", "this.#part.span(from, to);", "not give the result back"],
    ["does more", "console.log(from); return this.#part.span(from, to);", "do more than pass the call on"],
  ])("that %s", (_name, body, fault) => {
    expect(complaints(source, withBody(body))).toEqual([`forwarder: The forwarder of span would ${fault}.`]);
  });

  test("that takes fewer parameters", () => {
    expect(complaints(source, moveTo("span(from?: number): number | void { return this.#part.span(from); }"))).toEqual([
      "forwarder: The forwarder of span would not pass to on in its place.",
    ]);
  });

  test("that is claimed to lead elsewhere", () => {
    const claim: Step = (draft) => {
      draft.claims.state({ kind: "forwards", path: folder.at("main.ts"), name: "span", to: "width" });
    };
    expect(complaints(source, faithful, claim)).toEqual([
      "broken-claim: The edit is meant to have span forward to width, and would not.",
    ]);
  });
});

describe("arguments", () => {
  const source = `class B {
  size: number;
  constructor(a: number, b: number) { this.size = a - b; }
  scale(by: number, plus: number): number { return this.size * by + plus; }
}
class C extends B {
  override scale(times: number, more: number): number { return times - more; }
}
const b: B = new B(1, 2);
console.log(b.scale(3, 4), new C(5, 6));
`;
  const swap =
    (one: string, other: string): Step =>
    (draft, find) => {
      const here = Destination.at(draft, find(one));
      here.file.replace(find(one), here.copy(find(other)));
      here.file.replace(find(other), here.copy(find(one)));
    };
  const [ofBase, ofOverride] = [swap("by: number", "plus: number"), swap("times: number", "more: number")];
  const misbound = (name: string): string[] => [
    `argument-binding: This call would give ${name} another value than it does now.`,
  ];

  test("`new B(1, 2)` made `new B(2, 1)`", () => {
    expect(complaints(source, ["1, 2", "2, 1"])).toEqual(misbound("a"));
    expect(complaints(source, swap("1", "2"))).toEqual(misbound("a"));
  });

  test("a call that the plan overlooks", () => {
    expect(complaints(source, ofBase, ofOverride)).toEqual(misbound("by"));
  });

  test("an override that the plan overlooks", () => {
    expect(complaints(source, ofBase, swap("3", "4"))).toEqual(misbound("times"));
  });

  test("that change places along with all their parameters", () => {
    expect(complaints(source, ofBase, ofOverride, swap("3", "4"))).toEqual([]);
  });

  test("a permutation that is claimed and not made", () => {
    const claim: Step = (draft, find) => {
      const code = required(ts.findAncestor(find("by: number"), ts.isMethodDeclaration), "the method");
      draft.claims.state({ kind: "permutes", code, positions: [1, 0] });
    };
    expect(verdict(source, ["const ", "let "], claim)).toEqual(["broken-claim"]);
  });
});

describe("evaluation", () => {
  const source = `let count = 0;
const next = (): number => ++count;
class Ticket {
  constructor() {
    /* made */
  }
  number(): number {
    return next() + 1;
  }
}
class Stub { /* stub */ }
console.log(new Ticket().number(), new Stub(), count);
`;

  test("a new `count++` in a constructor", () => {
    expect(complaints(source, ["/* made */", "count++;"])).toEqual([
      "initialization: `count++;` may have effects, and would now happen for each Ticket.",
    ]);
    expect(verdict(source, ["/* stub */", "constructor() { count++; }"])).toEqual(["initialization"]);
  });

  test("a new effect in a method", () => {
    expect(verdict(source, ["return ", "count++;\nreturn "])).toEqual(["evaluation-count"]);
  });

  test("a call that is written twice, unless only one of the two can run", () => {
    expect(
      complaints(
        source,
        around("next()", (call) => `(${call} > 0 ? ${call} : 0)`),
      ),
    ).toEqual(["evaluation-count: This may have effects, and would be evaluated more often."]);
    expect(
      complaints(
        source,
        around("next()", (call) => `(count > 0 ? ${call} : ${call})`),
      ),
    ).toEqual([]);
  });

  test("a call that is dropped", () => {
    expect(complaints(source, ["next() + ", ""])).toEqual([
      "evaluation-count: This may have effects, and would no longer be evaluated.",
    ]);
  });

  test("old code that is written again without its origin is an error of ours", () => {
    expect(() => verdict(source, ["next() + 1", "1 + next()"])).toThrow(
      "main.ts:8 was written again without its origin",
    );
  });

  test("a copy keeps the noncharacters of the user's file", () => {
    const literal = '"\ufdd1\ufde0\ufdd2"';
    const { changes, problems } = attemptOn(
      `${source}console.log(${literal});\n`,
      around(literal, (copy) => `[${copy}][0]`),
    );
    expect(problems).toEqual([]);
    expect(changes[0]?.after).toContain(`console.log([${literal}][0]);`);
  });
});

describe("members", () => {
  const setter = "set level(value: number) { console.log(value); }";
  const source = `interface Dial { level: number }
class Knob {
  get level(): number { return 1; }
  ${setter}
  spare(): void {}
}
const knob = new Knob();
knob.level = 2;
const dial: Dial = knob;
`;
  const claimDeleted: Step = (draft, find) => {
    draft.claims.state({ kind: "deletes", declaration: find("spare(): void {}") });
  };

  test("a setter that is lost, or replaced", () => {
    expect(complaints(source, [setter, ""])).toEqual([
      "hidden-member: Assigning to level would no longer run its setter.",
    ]);
    expect(complaints(source, [setter, "set level(_value: number) {}"])).toEqual([
      "hidden-member: Assigning to level would run other code than it does now.",
    ]);
  });

  test("a method goes if that is claimed, and only then", () => {
    expect(verdict(source, ["spare(): void {}", ""], claimDeleted)).toEqual([]);
    expect(complaints(source, ["spare(): void {}", ""])).toEqual([
      "broken-claim: The edit would delete spare, which it is not meant to.",
    ]);
    expect(complaints(source, ["const dial", "let dial"], claimDeleted)).toEqual([
      "broken-claim: The edit is meant to delete this, and would not.",
    ]);
  });
});
