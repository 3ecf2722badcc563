// For the dispatch judge: a class gains or loses a member, and code that the compiler does not check can tell.
import { ts } from "ts-morph";
import { chainOf, codeAmong } from "../analysis/classes/chain.js";
import { classNameOf, isAmbient, type Class } from "../analysis/classes/classes.js";
import { isCalledImplicitly } from "../analysis/classes/implicit-members.js";
import type { Member } from "../analysis/classes/members.js";
import { escapeOf } from "../analysis/escape/escape.js";
import { whereLost, whoAsksFor, whoCallsImplicitly, whoReplaces } from "../analysis/escape/members.js";
import { whoSets } from "../analysis/escape/own-properties.js";
import { conflictOver, findUnseenUse } from "../analysis/frameworks/unseen-uses.js";
import { conflictAt } from "../analysis/syntax/places.js";
import { capitalize, withArticle } from "../model/words.js";
import type { Project } from "../workspace/project.js";
import type { Cause, Problem } from "./problem.js";
import { problemsFrom } from "./sightings.js";
import { mentionsOf } from "../analysis/syntax/mentions.js";
import { isSpelledOut } from "../analysis/escape/keys.js";

function judgeImplicitCalls(
  before: Project,
  classes: readonly Class[],
  first: Class,
  key: string,
  change: string,
  cause: Cause,
): Problem[] {
  const member = codeAmong(chainOf(before, first), key);
  const what = `${capitalize(withArticle(classNameOf(first)))} would ${change} ${key}, which JavaScript calls by itself on objects that have it`;
  const remedy = `Give ${classNameOf(first)} one of its own first.`;
  // Every built-in has such members, so only a use makes one of theirs count.
  if (change === "gain" || (!!member && !isAmbient(member.owner)) || key === "toJSON") {
    const place = member && before.owns(member.owner.getSourceFile()) ? member.declarations[0] : first;
    return [{ conflict: conflictAt(place, "hidden-member", `${what}.`, remedy), cause }];
  }
  const calls = whoCallsImplicitly(before, classes, key).map((sighting) => ({ ...sighting, isByName: true }));
  return problemsFrom(before, calls, { code: "hidden-member", what, seen: () => "does here", remedy, cause });
}

export function judgePresence(
  before: Project,
  classes: readonly Class[],
  key: string,
  change: "gain" | "lose",
): Problem[] {
  const cause: Cause = { kind: change === "lose" ? "lost" : "moved", key };
  const [first] = classes;
  if (!first) return [];
  const isStatic = key.startsWith("static ");
  const name = classNameOf(first);
  const member = codeAmong(chainOf(before, first), key);
  const endsIteration = ["return", "throw"].includes(key) && !!codeAmong(chainOf(before, first), "next");
  const implicit =
    isCalledImplicitly(key) || endsIteration ? judgeImplicitCalls(before, classes, first, key, change, cause) : [];
  if (implicit.length > 0) return implicit;
  const unseen = isStatic ? undefined : findUnseenUse(before, classes, key, change === "gain");
  if (unseen) return [{ conflict: conflictOver(unseen, key, `${withArticle(name)} would ${change} it`), cause }];
  const isOurs = !!member && !isAmbient(member.owner);
  const isOpenToLibraries =
    change === "lose" && isOurs && member.visibility === "public" && (isStatic || member.kind !== "field");
  const sightings = [
    ...whoAsksFor(before, classes, key, change).filter(
      ({ isByName, certainty }) =>
        change === "gain" || isOurs || isByName === true || (certainty === "proved" && isSpelled(before, key)),
    ),
    ...(change === "lose" && member?.declarations.some(ts.isSetAccessor) ? whoSets(before, classes, key) : []),
    ...(change === "lose" && member?.kind === "method" && !isStatic ? whoReplaces(before, classes, key) : []),
    ...(isOpenToLibraries ? whereLost(escapeOf(before, classes), isStatic ? "class" : "instance") : []),
  ];
  return problemsFrom(before, sightings, {
    code: "presence",
    what: isStatic ? `${name} would ${change} the ${key}` : `${capitalize(withArticle(name))} would ${change} ${key}`,
    seen: () => `this code can tell whether ${isStatic ? "a class" : "an object"} has it`,
    remedy: "Change this code first.",
    cause,
  });
}

function isSpelled({ files }: Project, name: string): boolean {
  return mentionsOf(files, name).some(ts.isStringLiteralLike);
}

/** Data that is copied onto an instance hides a method of its name, and throws at a getter. */
export function judgeOverwriting(before: Project, classes: readonly Class[], gained: Member | undefined): Problem[] {
  if (!gained || gained.isStatic || gained.kind === "field" || gained.declarations.some(ts.isSetAccessor)) return [];
  const isGetter = gained.kind === "accessor";
  const fillings = whoSets(before, classes, gained.name).filter(
    ({ certainty }) => isGetter || certainty === "proved" || isSpelledOut(before, gained.name),
  );
  return problemsFrom(before, fillings, {
    code: "own-properties",
    what: `Setting a property ${gained.name} would ${isGetter ? "throw once that is a getter" : "hide the method"}`,
    seen: () => "this sets one on an instance",
    remedy: "Choose a name that the data cannot have, and go on.",
    cause: { kind: "moved", key: gained.key },
  });
}

/** Data that is copied onto an instance would no longer get to a field that has gone to another object. */
export function judgeFilling(before: Project, old: Class, field: Member): Problem[] {
  const fillings = whoSets(before, [old], field.name).filter(
    ({ certainty }) => certainty === "proved" || field.visibility === "public",
  );
  return problemsFrom(
    before,
    fillings.map((sighting) => ({ ...sighting, isByName: true })),
    {
      code: "own-properties",
      what: `Setting ${field.name} on ${withArticle(classNameOf(old))} would no longer reach that field`,
      seen: () => "this sets it",
      remedy: "Assign each property by its name first.",
      cause: { kind: "lost", key: field.key },
    },
  );
}
