// The shape judge, for classes and modules as values: their names, their statics, their parents and their exports.
import { ts } from "ts-morph";
import { chainOf, codeAmong, existsAtRunTime } from "../analysis/classes/chain.js";
import { type Class, classNameOf } from "../analysis/classes/classes.js";
import { hierarchyOf } from "../analysis/classes/hierarchy.js";
import { isHashPrivate, membersOf, type Member } from "../analysis/classes/members.js";
import { conflictAt } from "../analysis/syntax/places.js";
import type { Trial, Problem } from "./problem.js";
import { problemsFrom } from "./sightings.js";
import { whoLooksUpParent, whoTellsApart, whoUsesPrototype } from "../analysis/escape/identity.js";
import { referencesToClass } from "../analysis/classes/references.js";
import type { Sighting } from "../analysis/escape/uses.js";
import { whoSeesPrototype, whoSeesStatics } from "../analysis/escape/own-properties.js";
import { findAll, isAbstract, isThis } from "../analysis/syntax/nodes.js";
import { findInstantiation } from "../analysis/classes/overrides.js";
import { changedExports } from "./exports.js";
import { touchedClasses } from "./touched-classes.js";
import { mentionsOf } from "../analysis/syntax/mentions.js";

const CHANGE_IT = "Change this code first.";
const LISTS_METHODS = [
  "getOwnPropertyNames",
  "getOwnPropertyDescriptor",
  "getOwnPropertyDescriptors",
  "ownKeys",
  "hasOwn",
  "hasOwnProperty",
];

function judgeIdentity({ before, claims }: Trial, old: Class): Problem[] {
  const successor = claims.successorOf(old);
  if (!successor) return [];
  const what = `${classNameOf(old)} would become ${classNameOf(successor)}`;
  const sightings = [...whoTellsApart(before, old), ...whoSeesPrototype(before, old, [...membersOf(successor).keys()])];
  return problemsFrom(before, sightings, { code: "instanceof", what, remedy: CHANGE_IT });
}

/** A class that goes into its subclasses leaves its name to one of them, which is another value with another prototype. */
function judgeVanishing({ before, map }: Trial, old: Class): Problem[] {
  const heirs = hierarchyOf(before)
    .childrenOf(old)
    .filter((heir) => map.imagesOf(heir).length > 0);
  if (heirs.length === 0) return [];
  const names = referencesToClass(before, old);
  const isByName = ({ trail: [start] }: Sighting): boolean => !!start && names.includes(start);
  const differs = (use: Sighting & { readonly name: string }): boolean =>
    heirs.length > 1 || heirs.some((heir) => membersOf(heir).has(use.name));
  const sightings = [
    ...whoTellsApart(before, old),
    ...whoUsesPrototype(before, old).filter(differs),
    ...whoSeesPrototype(
      before,
      old,
      heirs.flatMap((heir) => [...membersOf(heir).keys()]),
    ),
  ];
  // Each subclass would get a #private member of its own, which no sibling has.
  const isOnAnother = ({ parent }: ts.PrivateIdentifier): boolean =>
    ts.isBinaryExpression(parent) || (ts.isPropertyAccessExpression(parent) && !isThis(parent.expression));
  const brands = (heirs.length > 1 ? findAll(old, ts.isPrivateIdentifier).filter(isOnAnother) : []).map(
    (node): Sighting => ({ node, how: node.text, certainty: "proved", trail: [] }),
  );
  return problemsFrom(before, [...sightings.filter(isByName), ...brands], {
    code: "used-as-value",
    what: `${classNameOf(old)} would be gone`,
    seen: () => "no other class can stand for it here",
    remedy: CHANGE_IT,
  });
}

/** The compiler forbids `new` on an abstract class, and no other way to make an instance. */
function judgeAbstractness({ before }: Trial, old: Class, image: Class): Problem[] {
  const made = isAbstract(image) ? findInstantiation(before, old) : undefined;
  const message = `${classNameOf(old)} is instantiated here, so it cannot be abstract.`;
  return made ? [{ conflict: conflictAt(made, "instantiated", message, "Use a subclass in its place first.") }] : [];
}

function judgeParent({ before, after, map }: Trial, old: Class, image: Class): Problem[] {
  const [was, is] = [hierarchyOf(before).parentsOf(old)[0], hierarchyOf(after).parentsOf(image)[0]];
  if (was === (is && (map.originOf(is) ?? is))) return [];
  const what = `${classNameOf(old)} would have another parent`;
  return problemsFrom(before, whoLooksUpParent(before, old), { code: "instanceof", what, remedy: CHANGE_IT });
}

function judgeStatics({ before, claims }: Trial, old: Class, image: Class): Problem[] {
  const onlyIn = (one: Class, other: Class): Member[] =>
    [...membersOf(one).values()].filter(
      (member) =>
        member.isStatic && !isHashPrivate(member) && existsAtRunTime(member) && !membersOf(other).has(member.key),
    );
  const changed = [...onlyIn(old, image), ...onlyIn(image, old)].filter(
    ({ key }) => !claims.redefines(codeAmong(chainOf(before, old), key)?.declarations[0]),
  );
  // Few projects list what is not enumerable, so a method alone is seldom worth a search.
  const isAnyListed = LISTS_METHODS.some((name) => mentionsOf(before.files, name).length > 0);
  const member = changed.find(({ kind }) => kind === "field") ?? (isAnyListed ? changed[0] : undefined);
  if (!member) return [];
  return problemsFrom(before, whoSeesStatics(before, old, member), {
    code: "own-properties",
    what: `${classNameOf(old)} would ${member.owner === old ? "lose" : "gain"} its own ${member.key}`,
    remedy: CHANGE_IT,
    cause: { kind: "moved", key: member.key },
  });
}

export function changedClassShapes(trial: Trial): Problem[] {
  return [
    ...touchedClasses(trial).flatMap(({ old, image }) => [
      ...judgeIdentity(trial, old),
      ...(image ? [] : judgeVanishing(trial, old)),
      ...(image && !trial.claims.successorOf(old)
        ? [judgeAbstractness, judgeParent, judgeStatics].flatMap((judge) => judge(trial, old, image))
        : []),
    ]),
    ...changedExports(trial),
  ];
}
