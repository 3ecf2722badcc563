// The shape judge: where an object's own properties, its prototype or `instanceof` would answer differently, no code
// that asks can be given that object.
import type { ts } from "ts-morph";
import { chainOf, existsAtRunTime } from "../analysis/classes/chain.js";
import { classNameOf, instanceTypeOf, type Class } from "../analysis/classes/classes.js";
import { isHashPrivate, membersOf } from "../analysis/classes/members.js";
import { ownPropertiesOf } from "../analysis/construction/timeline.js";
import { findTypeTests } from "../analysis/flow/presence.js";
import type { Reach } from "../analysis/flow/reach.js";
import { findInspection, findPrototypeUse } from "../analysis/flow/reflection.js";
import { conflictAt, placeOf } from "../analysis/syntax/places.js";
import { supertypesOf } from "../analysis/syntax/types.js";
import { groupBy, unique } from "../model/collections.js";
import { MOST_OF_A_KIND } from "../model/outcome.js";
import { capitalize, listed, withArticle } from "../model/words.js";
import type { Project } from "../workspace/project.js";
import { hasInstances, touchedClasses } from "./touched-classes.js";
import type { Cause, Trial, Problem } from "./problem.js";

interface Difference {
  readonly old: Class;
  /** What changes, to follow the class's name. */
  readonly change: string;
  /** The properties that come or go. With none, only their order changes. */
  readonly keys: readonly string[];
  readonly cause: Cause;
}

function libraryAncestorsOf(project: Project, node: Class): ts.Symbol[] {
  return supertypesOf(project.checker, instanceTypeOf(project.checker, node))
    .flatMap((type) => type.getSymbol() ?? [])
    .filter((symbol) => symbol.valueDeclaration?.getSourceFile().isDeclarationFile);
}

function propertyDifference({ before, after }: Trial, old: Class, image: Class): Difference | undefined {
  const [was, is] = [ownPropertiesOf(before, old), ownPropertiesOf(after, image)];
  const index = [...was, undefined].findIndex((key, position) => key !== is[position]);
  if (index < 0) return undefined;
  const [lost, gained] = [was.filter((key) => !is.includes(key)), is.filter((key) => !was.includes(key))];
  const properties = (verb: string, keys: string[]): string[] =>
    keys.length > 0 ? [`${verb} the ${keys.length > 1 ? "properties" : "property"} ${listed(keys)}`] : [];
  const changes = [...properties("loses", lost), ...properties("gains", gained)];
  return {
    old,
    change: changes.join(" and ") || "gets its properties in another order",
    keys: [...lost, ...gained],
    cause: { kind: "moved", key: gained[0] ?? is[index], blocker: was[index] },
  };
}

function viaPath({ before }: Trial, { path }: Reach): string {
  const places = unique(path.map(placeOf).map((place) => `${before.shortPath(place.path)}:${String(place.line)}`));
  const shown = places.length > 4 ? [...places.slice(0, 2), "…", ...places.slice(-1)] : places;
  return places.length > 1 ? ` It gets here by way of ${shown.join(", ")}.` : "";
}

function judgeProperties(trial: Trial, alike: readonly Difference[]): Problem[] {
  const classes = alike.map(({ old }) => old).filter((node) => hasInstances(trial, node));
  const [first] = alike;
  if (!first || classes.length === 0) return [];
  const change = `Each ${listed(classes.slice(0, 3).map(classNameOf))}${classes.length > 3 ? ", among others," : ""} ${first.change}`;
  const found = findInspection(trial.before, classes, first.keys);
  if (!found) {
    trial.notes.add(`${change}, as Object.keys or JSON.stringify would show. The project does neither to it.`);
    return [];
  }
  const message = `${change}, and ${found.how} ${found.reach.answer === "yes" ? "shows" : "may show"} that here.${viaPath(trial, found.reach)}`;
  return [
    {
      conflict: conflictAt(
        found.value,
        "own-properties",
        message,
        "Leave the fields where they are, or change this code first.",
      ),
      cause: first.cause,
    },
  ];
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
  const [lost] = gone;
  const use = lost === undefined ? undefined : findPrototypeUse(trial.before, old, gone);
  if (!use) return [];
  const message = `This code lists what is on ${classNameOf(old)}'s own prototype, and would no longer find ${String(lost)} there.`;
  return [
    {
      conflict: conflictAt(use, "own-properties", message, `Leave ${String(lost)} in ${classNameOf(old)}.`),
      cause: { kind: "moved", key: lost },
    },
  ];
}

function judgeAncestry(trial: Trial, old: Class, image: Class): Problem[] {
  const { before, after, map } = trial;
  const kept = chainOf(after, image).map((node) => map.originOf(node));
  const keptInLibraries = libraryAncestorsOf(after, image).map(({ valueDeclaration }) => valueDeclaration);
  const lost = [
    ...chainOf(before, old).filter((node) => !kept.includes(node) && map.imagesOf(node).length > 0),
    ...libraryAncestorsOf(before, old).flatMap(({ valueDeclaration: found }) =>
      found && !keptInLibraries.includes(found) ? [found] : [],
    ),
  ];
  return (lost.length > 0 ? findTypeTests(before, [old], lost) : []).slice(0, MOST_OF_A_KIND).map(({ test, reach }) => {
    const message = `${capitalize(withArticle(classNameOf(old)))} can reach the test \`${test.getText()}\`, which would turn false.${viaPath(trial, reach)}`;
    return { conflict: conflictAt(test, "instanceof", message, "Keep the inheritance, or change this code first.") };
  });
}

export function changedShapes(trial: Trial): Problem[] {
  const kept = touchedClasses(trial).flatMap(({ old, image }) => (image ? [{ old, image }] : []));
  const differences = kept
    .filter(({ old }) => !chainOf(trial.before, old).some((node) => trial.claims.reshapes(node)))
    .flatMap(({ old, image }) => propertyDifference(trial, old, image) ?? []);
  const problems = kept.flatMap(({ old, image }) => [
    ...judgeAncestry(trial, old, image),
    ...judgePrototype(trial, old, image),
  ]);
  return [
    ...problems,
    ...[...groupBy(differences, ({ change }) => change).values()].flatMap((alike) => judgeProperties(trial, alike)),
  ];
}
