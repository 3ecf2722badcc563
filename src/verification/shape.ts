// The shape judge: where an object's own properties or its prototype would differ, no code that asks can be given it.
import { chainOf, existsAtRunTime } from "../analysis/classes/chain.js";
import { classNameOf, extendsOf, type Class } from "../analysis/classes/classes.js";
import { hierarchyOf } from "../analysis/classes/hierarchy.js";
import { isHashPrivate, membersOf, type Member } from "../analysis/classes/members.js";
import { ownPropertiesOf } from "../analysis/construction/timeline.js";
import {
  whoMakesStandIns,
  whoSeesProperties,
  whoSeesPrototype,
  type PropertyChange,
} from "../analysis/escape/own-properties.js";
import type { Sighting } from "../analysis/escape/uses.js";
import { groupBy } from "../model/collections.js";
import { listed, someOf } from "../model/words.js";
import { originOfMember } from "./member-origins.js";
import type { Cause, Trial, Problem } from "./problem.js";
import { problemsFrom } from "./sightings.js";
import { hasInstances, touchedClasses } from "./touched-classes.js";

interface Difference extends PropertyChange {
  readonly old: Class;
  readonly image: Class;
  /** What changes, to follow the class's name. */
  readonly change: string;
  readonly cause: Cause;
}

function propertyDifference({ before, after }: Trial, old: Class, image: Class): Difference | undefined {
  const [was, is] = [ownPropertiesOf(before, old), ownPropertiesOf(after, image)];
  const index = [...was, undefined].findIndex((key, position) => key !== is[position]);
  if (index < 0) return undefined;
  const [lost, gained] = [was.filter((key) => !is.includes(key)), is.filter((key) => !was.includes(key))];
  const properties = (verb: string, keys: string[]): string[] =>
    keys.length > 0 ? [`${verb} the ${keys.length > 1 ? "properties" : "property"} ${someOf(keys)}`] : [];
  const changes = [...properties("loses", lost), ...properties("gains", gained)];
  return {
    old,
    image,
    lost,
    gained,
    change: changes.join(" and ") || "gets its properties in another order",
    cause: { kind: "moved", key: gained[0] ?? is[index], blocker: was[index] },
  };
}

function judgeProperties(trial: Trial, alike: readonly Difference[]): Problem[] {
  const classes = alike.map(({ old }) => old).filter((node) => hasInstances(trial, node));
  const [first] = alike;
  if (!first || classes.length === 0) return [];
  const what = `Each ${listed(classes.slice(0, 3).map(classNameOf))}${classes.length > 3 ? ", among others," : ""} ${first.change}`;
  // A library's parent that becomes a part sees that part. It can only miss the properties that the class declares.
  const isBlind = ({ node }: Sighting): boolean =>
    alike.some(
      ({ old, image }) =>
        node === extendsOf(old) &&
        !extendsOf(image) &&
        ![...membersOf(old).values()].some(({ kind, isStatic }) => kind === "field" && !isStatic),
    );
  const sightings = whoSeesProperties(trial.before, classes, first).filter((sighting) => !isBlind(sighting));
  if (sightings.length === 0) trial.notes.add(`${what}, as Object.keys or JSON.stringify would show.`);
  const remedy = "Leave the fields where they are, or change this code first.";
  return problemsFrom(trial.before, sightings, { code: "own-properties", what, remedy, cause: first.cause });
}

function judgePrototype(trial: Trial, old: Class, image: Class): Problem[] {
  const keysOf = (node: Class): string[] =>
    [...membersOf(node).values()]
      .filter(
        (member) => member.kind !== "field" && !member.isStatic && !isHashPrivate(member) && existsAtRunTime(member),
      )
      .map(({ key }) => key);
  const [was, is] = [keysOf(old), keysOf(image)];
  const gone = was.filter(
    (key) => !is.includes(key) && !trial.claims.replaces(membersOf(old).get(key)?.declarations[0]),
  );
  const keys = [...gone, ...is.filter((key) => !was.includes(key))];
  const [key] = keys;
  if (key === undefined) return [];
  const name = classNameOf(old);
  return problemsFrom(trial.before, whoSeesPrototype(trial.before, old, keys), {
    code: "own-properties",
    what: `${name}'s own prototype would ${gone.length > 0 ? "lose" : "gain"} ${key}`,
    remedy: gone.length > 0 ? `Leave ${key} in ${name}.` : `Have this code leave ${key} out first.`,
    cause: { kind: "moved", key },
  });
}

/** Methods that come to need a new field fail on an object that has them and was never constructed. */
function judgeStandIns(trial: Trial, old: Class, image: Class): Problem[] {
  const { before } = trial;
  const isNewField = (member: Member): boolean =>
    member.kind === "field" && !member.isStatic && !membersOf(old).has(member.key) && !originOfMember(trial, member);
  const helper = [...membersOf(image).values()].find(isNewField);
  const gone = [...membersOf(old).values()].filter(({ key }) => !membersOf(image).has(key));
  // A stand-in has no #private members today either.
  const isAllPrivate =
    chainOf(before, old).length === chainOf(trial.after, image).length && gone.length > 0 && gone.every(isHashPrivate);
  if (!helper || isAllPrivate) return [];
  return problemsFrom(before, whoMakesStandIns(before, hierarchyOf(before).familyOf(old)), {
    code: "own-properties",
    what: `${classNameOf(old)}'s methods would need ${helper.name}`,
    seen: () => "this code can make a stand-in that has none, or that shares the original's",
    remedy: "Change this code first.",
  });
}

export function changedShapes(trial: Trial): Problem[] {
  const kept = touchedClasses(trial).flatMap(({ old, image }) => (image ? [{ old, image }] : []));
  const differences = kept
    .filter(({ old }) => !chainOf(trial.before, old).some((node) => trial.claims.reshapes(node)))
    .flatMap(({ old, image }) => propertyDifference(trial, old, image) ?? []);
  return [
    ...kept
      .filter(({ old }) => !trial.claims.successorOf(old))
      .flatMap(({ old, image }) => [...judgePrototype(trial, old, image), ...judgeStandIns(trial, old, image)]),
    ...[...groupBy(differences, ({ change }) => change).values()].flatMap((alike) => judgeProperties(trial, alike)),
  ];
}
