import { classNameOf, type Class } from "../../analysis/classes.js";
import { conflictAt } from "../../analysis/conflicts.js";
import type { Counterparts } from "../../analysis/counterparts.js";
import { selectedMembers } from "../../analysis/cursor.js";
import { memberNamed } from "../../analysis/lookup.js";
import { membersOf } from "../../analysis/members.js";
import type { NonEmpty } from "../../model/collections.js";
import { Refusal } from "../../model/errors.js";
import type { Context } from "../refactoring.js";
import type { Fate } from "./raising.js";

export interface Wish {
  readonly fate: Fate;
  /** The user named the member, so it may not be dropped in silence. */
  readonly isNamed: boolean;
}

/** What should go up, before asking what it needs and whether it can. */
export function wishesOf(
  { cursor, options }: Context,
  classes: NonEmpty<Class>,
  shared: ReadonlyMap<string, Counterparts>,
  defaults: readonly [string, Fate][],
): Map<string, Wish> {
  const [target] = classes;
  const selected = selectedMembers(cursor, target)
    .map(({ key }) => key)
    .filter((key) => shared.has(key));
  const moved = options.members ?? (selected.length > 0 ? selected : undefined);
  const usesDefaults = !moved && (classes.length > 1 || !options.abstract);
  const wishes = new Map<string, Wish>(
    usesDefaults ? defaults.map(([key, fate]) => [key, { fate, isNamed: false }]) : [],
  );
  for (const [names, fate] of [
    [moved, "move"],
    [options.abstract, "declare"],
  ] as const) {
    for (const name of names ?? []) {
      const member = memberNamed(target, name);
      const lacking = classes.find((node) => !membersOf(node).has(member.key));
      if (lacking) {
        const message = `${classNameOf(lacking)} has no ${member.name}, so the classes cannot share it.`;
        throw new Refusal(
          conflictAt(lacking, "missing-member", message, `Leave out ${member.name}, or ${classNameOf(lacking)}.`),
        );
      }
      wishes.set(member.key, { fate, isNamed: true });
    }
  }
  return wishes;
}
