import type { ts } from "ts-morph";
import { classNameOf, type Class } from "../../analysis/classes.js";
import { conflictAt } from "../../analysis/conflicts.js";
import type { Counterparts } from "../../analysis/counterparts.js";
import { selectedMembers } from "../../analysis/cursor.js";
import { memberNamed } from "../../analysis/lookup.js";
import { inheritedAs, membersOf } from "../../analysis/members.js";
import { variationKey } from "../../editing/shared-type-parameters.js";
import { unique, type NonEmpty } from "../../model/collections.js";
import { Refusal } from "../../model/errors.js";
import type { Context } from "../refactoring.js";

/** A member goes up with its code, or is declared abstract there. */
export type Fate = "move" | "declare";

export interface Wish {
  readonly fate: Fate;
  /** The user named the member, so it may not be dropped in silence. */
  readonly isNamed: boolean;
}

/** Past this many differing types, two signatures share a name and little else. */
const MOST_DIFFERING_TYPES = 2;

function defaultFateAmongSeveral(
  checker: ts.TypeChecker,
  { members, sameCode, sameSignature }: Counterparts,
): Fate | undefined {
  if (sameCode) return "move";
  if (
    !sameSignature ||
    members.some((member) => member.isStatic || member.visibility === "private" || inheritedAs(checker, member))
  )
    return undefined;
  const differing = sameSignature
    .filter(([first]) => !first.type.isTypeParameter())
    .map((variation) => variationKey(checker, variation));
  return unique(differing).length <= MOST_DIFFERING_TYPES ? "declare" : undefined;
}

function defaultFates(
  checker: ts.TypeChecker,
  classes: NonEmpty<Class>,
  shared: readonly Counterparts[],
): [string, Fate][] {
  if (classes.length > 1) {
    return shared.flatMap((group): [string, Fate][] => {
      const fate = defaultFateAmongSeveral(checker, group);
      return fate ? [[group.key, fate]] : [];
    });
  }
  const callable = shared
    .map(({ members }) => members[0])
    .filter(({ kind, isStatic }) => kind !== "field" && !isStatic);
  const own = callable.filter((member) => member.visibility === "public" && !inheritedAs(checker, member));
  return own.length > 0
    ? own.map(({ key }) => [key, "declare"])
    : callable.filter((member) => inheritedAs(checker, member)).map(({ key }) => [key, "move"]);
}

/** What should go up, before asking what it needs and whether it can. */
export function wishesOf(
  { checker, cursor, options }: Context,
  classes: NonEmpty<Class>,
  shared: ReadonlyMap<string, Counterparts>,
): Map<string, Wish> {
  const [target] = classes;
  const selected = selectedMembers(cursor, target)
    .map(({ key }) => key)
    .filter((key) => shared.has(key));
  const moved = options.members ?? (selected.length > 0 ? selected : undefined);
  const usesDefaults = !moved && (classes.length > 1 || !options.abstract);
  const wishes = new Map<string, Wish>(
    usesDefaults
      ? defaultFates(checker, classes, [...shared.values()]).map(([key, fate]) => [key, { fate, isNamed: false }])
      : [],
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
