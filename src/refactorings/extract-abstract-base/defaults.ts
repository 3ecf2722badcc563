import type { ts } from "ts-morph";
import { classNameOf, type Class } from "../../analysis/classes.js";
import { counterpartsIn, type Counterparts } from "../../analysis/counterparts.js";
import { inheritedAs } from "../../analysis/members.js";
import { differsLittle } from "../../editing/shared-type-parameters.js";
import type { NonEmpty } from "../../model/collections.js";
import { sharedEnding } from "../../model/words.js";
import type { Fate } from "../raising/raising.js";
import { Selection } from "../raising/selection.js";
import { wishesOf } from "../raising/wishes.js";
import type { Context } from "../refactoring.js";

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
  return differsLittle(checker, sameSignature) ? "declare" : undefined;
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

export function selectionFor(context: Context, classes: NonEmpty<Class>): Selection {
  const { project, checker } = context;
  const shared = counterpartsIn(checker, classes);
  const wishes = wishesOf(context, classes, shared, defaultFates(checker, classes, [...shared.values()]));
  return new Selection(project, classes, shared, wishes, { constructs: true, isAType: true });
}

export function defaultNames(classes: NonEmpty<Class>): string[] {
  const ending = classes.length > 1 ? sharedEnding(classes.map(classNameOf)) : "";
  return [ending, `${classNameOf(classes[0])}Base`];
}
