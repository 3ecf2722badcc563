export abstract class Character {
  constructor(readonly name: string) {}
}

export class Wizard extends Character {
  constructor(
    name: string,
    readonly mana: number,
    readonly familiar = "cat",
  ) {
    super(name);
  }
}
