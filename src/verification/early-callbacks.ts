// A new subclass's overrides cannot use its fields while its parent's constructor runs.
//
// `class Inner extends Form { override reset() { this.wrapper.reset(); } }` throws if Form's constructor calls
// `reset`, since `wrapper` is set only once `super()` has returned. Of constructors with no source, it knows that those
// of the built-in collections add what they are given.
import { ts } from "ts-morph";
import { builtInUnder, chainOf } from "../analysis/classes/chain.js";
import { classesIn, classNameOf, superCallOf, type Class } from "../analysis/classes/classes.js";
import { hierarchyOf } from "../analysis/classes/hierarchy.js";
import { usesOf } from "../analysis/classes/member-uses.js";
import { membersOf, type Member } from "../analysis/classes/members.js";
import { referencesToClass } from "../analysis/classes/references.js";
import { mayUse } from "../analysis/construction/footprints.js";
import { stepsOf } from "../analysis/construction/steps.js";
import { conflictAt } from "../analysis/syntax/places.js";
import { isStandardLibrary } from "../workspace/standard-library.js";
import { originOfMember } from "./member-origins.js";
import { touchedClasses } from "./touched-classes.js";
import { placeBefore, type Trial, type Problem } from "./problem.js";

const REMEDY = "Pass the value to the constructor, or do that work after construction.";
const ADDS_WITH = new Map([
  ["Map", "set"],
  ["WeakMap", "set"],
  ["Set", "add"],
  ["WeakSet", "add"],
]);

function messageFor(parent: string, { name }: Member): string {
  return `${parent} reaches the override of ${name} while it is being constructed, before it could know its wrapper.`;
}

/** Where an old class's collection is given its first entries. */
function findFilling({ before }: Trial, old: Class): ts.Node | undefined {
  const topmost = chainOf(before, old).map(superCallOf).findLast(Boolean);
  const family = hierarchyOf(before).familyOf(old);
  const creations = family
    .flatMap((node) => referencesToClass(before, node))
    .map(({ parent }) => parent)
    .filter(ts.isNewExpression);
  return (topmost ? [topmost] : [...creations, ...family.map(superCallOf)]).find((call) => call?.arguments?.length);
}

function judgeCollection(trial: Trial, node: Class, override: Member): Problem[] {
  const declaration = builtInUnder(trial.after, node, override.key);
  const holder =
    declaration && isStandardLibrary(declaration.getSourceFile().fileName) ? declaration.parent : undefined;
  if (!holder || !ts.isInterfaceDeclaration(holder) || ADDS_WITH.get(holder.name.text) !== override.key) return [];
  const filling = touchedClasses(trial)
    .filter(({ old }) => trial.map.touches(old) && builtInUnder(trial.before, old, override.key) === declaration)
    .map(({ old }) => findFilling(trial, old))
    .find(Boolean);
  const message = messageFor(holder.name.text, override);
  return filling ? [{ conflict: conflictAt(filling, "construction-order", message, REMEDY) }] : [];
}

function judgeOverride(trial: Trial, node: Class, override: Member): Problem[] {
  const { after } = trial;
  for (const parent of chainOf(after, node).slice(1)) {
    const step = stepsOf(after, parent).find((found) => mayUse(after, node, found, [override.key], false));
    if (!step) continue;
    const place = placeBefore(trial, step.node.getSourceFile(), step.node.getStart());
    const message = messageFor(classNameOf(parent), override);
    return [{ conflict: { code: "construction-order", message, remedy: REMEDY, ...place } }];
  }
  return judgeCollection(trial, node, override);
}

export function earlyCallbacks(trial: Trial): Problem[] {
  const { after, edited, map } = trial;
  return edited
    .flatMap((file) => classesIn(file))
    .filter((node) => !map.originOf(node))
    .flatMap((node) => {
      const members = membersOf(node);
      const isNew = (member: Member | undefined): boolean => !!member && !originOfMember(trial, member);
      const needsField = (member: Member): boolean =>
        usesOf(after.checker, member).some(({ key }) => members.get(key)?.kind === "field" && isNew(members.get(key)));
      return [...members.values()]
        .filter((member) => member.kind !== "field" && isNew(member) && needsField(member))
        .flatMap((member) => judgeOverride(trial, node, member));
    });
}
