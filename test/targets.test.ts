// A name means exactly one thing, or the call is bad and says what was near.
import { expect, test } from "vitest";
import { Folder } from "./support/folder.js";
import { describeOutcome, heirloom, refactor } from "./support/refactor.js";
import { BASICS } from "./support/scratch.js";

const folder = new Folder();
const SOURCE = `export class Cat {
  speak(): string {
    const purr = () => "purr";
    return purr();
  }
  static count = 0;
  count = 1;
  #secret = 1;
}
export class Dog {
  speak(): string {
    return "woof";
  }
}
export interface Pet {
  name: string;
}
export namespace Wild {
  export class Dog {
    howl(): void {}
  }
  export class Fox {}
}
export namespace Tame {
  export class Fox {}
}
`;
const layOut = (): Folder => folder.reset({ ...BASICS, "a.ts": SOURCE, "b.ts": "export class Cat {}\n" });

test.each([
  ["safe-delete a.ts#dog.speak", "Did you mean Dog.speak"],
  ["safe-delete a.ts#Elephant.speak", "Did you mean Cat.speak or Dog.speak"],
  ["safe-delete a.ts#Pet.speak", "declares nothing named Pet.speak"],
  ["safe-delete a.ts#Dog.howl", "declares nothing named Dog.howl"],
  ["safe-delete a.ts#Dog.constructor", "declares nothing named Dog.constructor"],
  ["safe-delete a.ts#speak", /a\.ts#Cat\.speak or .*a\.ts#Dog\.speak/],
  ["safe-delete a.ts#Fox", /a\.ts#Wild\.Fox or .*a\.ts#Tame\.Fox/],
  ["safe-delete a.ts#Cat.count", /Cat\.static count or .*Cat\.instance count/],
  ["extract-class a.ts#Cat --members count", '"static count" or "instance count"'],
  ["extract-abstract-base a.ts#Cat --with Fox", /a\.ts#Wild\.Fox or .*a\.ts#Tame\.Fox/],
  ["extract-abstract-base a.ts#Cat --with a.ts#Fox", "Several classes are named Fox"],
  ["extract-abstract-base a.ts#Cat --with Cat", /a\.ts#Cat or .*b\.ts#Cat/],
  ["move-member a.ts#Dog.speak --to Fox", "Several classes are named Fox"],
])("%s is a bad call", (commandLine, message) => {
  layOut();
  expect(() => refactor(folder, commandLine)).toThrow(message);
  expect(folder.read("a.ts")).toBe(SOURCE);
});

test.each([
  ["a.ts#Dog.speak", "woof"],
  ["a.ts#howl", "howl"],
  ["a.ts#Wild.Dog.howl", "howl"],
  ["a.ts#Dog", "woof"],
  ["a.ts#Cat.secret", "#secret"],
  ['"a.ts#Cat.static count"', "count = 0"],
  ['"a.ts#Cat.instance count"', "count = 1"],
])("%s names one thing", (target, gone) => {
  layOut();
  expect(describeOutcome(refactor(folder, `safe-delete ${target}`))).toMatch(/^ready/);
  const marks = ["woof", "howl", "purr", "#secret", "count = 0", "count = 1"];
  expect(marks.filter((mark) => !folder.read("a.ts").includes(mark))).toEqual([gone]);
});

test.each(["safe-delete", "change-signature", "extract-interface"])(
  "%s does not take a local function for the method around it",
  (refactoring) => {
    layOut();
    expect(refactor(folder, `${refactoring} a.ts#purr`).outcome).toBe("not-applicable");
  },
);

test("an empty --to is not the default destination", () => {
  layOut();
  expect(heirloom(folder, "move-member", "a.ts#Dog.speak", "--to", "")).toMatchObject({
    status: 2,
    stderr: "--to names no class.\n",
  });
});
