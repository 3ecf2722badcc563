/** Two small classes that share a method, for tests that are about something other than the refactoring. */
export const CAT = `export class Cat {
  greet(): string {
    return this.sound() + "!";
  }

  sound(): string {
    return "meow";
  }
}
`;

export const DOG = CAT.replace("Cat", "Dog").replace("meow", "woof");

/** A class that composition is refused for, on line 5, though an edit exists. */
export const TESTED = `export class Bag extends Map<string, number> {}

const bag: unknown = new Bag();

export const isMap = bag instanceof Map;
`;

/** A `private-static-via-subclass` error on line 5, with a fix that leaves no choice. */
export const POOL = `export class Pool {
  static #size = 8;

  static size(): number {
    return this.#size;
  }
}

class SmallPool extends Pool {}

export const size = SmallPool.size();
`;

/** Changing the parameters of `send`, on line 2, has a risk on line 7: a call by a name that nothing shows. */
export const MAILER = `export class Mailer {
  send(unused: number, to: string): string {
    return to;
  }
}

export const dispatch = (key: string): unknown => (new Mailer() as any)[key](1, "Ada");
`;
