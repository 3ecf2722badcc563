export class Entity {
  static lastId = 0;

  static nextId(): number {
    return ++this.lastId;
  }
}

export class User extends Entity {}

// These should differ, and come out as 1, 2, 2.
export const ids = [Entity.nextId(), User.nextId(), Entity.nextId()];
