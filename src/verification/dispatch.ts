// The dispatch judge: for each class and each of its members, the code that runs is the code that ran.
import { ts } from "ts-morph";
import { builtInUnder, chainOf, codeAmong } from "../analysis/classes/chain.js";
import { classNameOf, isAmbient, parentTypeOf, type Class } from "../analysis/classes/classes.js";
import { memberUsesIn } from "../analysis/classes/member-uses.js";
import { isAbstractMember, keyOf, membersOf, propertyNameOf, type Member } from "../analysis/classes/members.js";
import { firstDeclared } from "../analysis/classes/overrides.js";
import { findBlindStaticUse } from "../analysis/flow/class-values.js";
import { findPatch } from "../analysis/flow/computed-keys.js";
import { findBlindUse, findImplicitCall } from "../analysis/flow/presence.js";
import { findBulkWriteOf } from "../analysis/flow/reflection.js";
import { conflictOver, findUnseenUse } from "../analysis/frameworks/unseen-uses.js";
import { contains, isThis, isWritten } from "../analysis/syntax/nodes.js";
import { conflictAt } from "../analysis/syntax/places.js";
import { groupBy, isDefined, uniqueBy } from "../model/collections.js";
import type { Conflict } from "../model/outcome.js";
import { capitalize, withArticle } from "../model/words.js";
import type { Project } from "../workspace/project.js";
import { brokenPromise, originOfMember, runsCodeOf } from "./member-origins.js";
import { hasInstances, touchedClasses } from "./touched-classes.js";
import { detachedUseOf } from "./detached-uses.js";
import type { Cause, Trial, Problem } from "./problem.js";
import { isCalledImplicitly } from "../analysis/classes/implicit-members.js";
import { accessesToMember } from "../analysis/classes/references.js";
import { judgeForwarder } from "./forwarders.js";

/** A class before and after the edit, and one of the names that it has in either. */
interface Lookup {
  readonly old: Class;
  readonly image: Class;
  readonly key: string;
}

function keysOf(project: Project, node: Class): string[] {
  const declared = chainOf(project, node).flatMap((found) => [...membersOf(found).keys()]);
  const inherited = parentTypeOf(project.checker, node)?.getProperties().map(propertyNameOf) ?? [];
  return [...declared, ...inherited].filter((key) => !key.includes("#"));
}

/** Replacing a forwarder does not reach the calls that have left the class with its code. */
function bypassedPatchOf({ before, map }: Trial, member: Member): Conflict | undefined {
  const hasLeft = ({ parent }: ts.Node): boolean =>
    ts.isPropertyAccessExpression(parent) &&
    isThis(parent.expression) &&
    map.originOf(ts.findAncestor(parent, ts.isClassLike) ?? parent) !== member.owner;
  const isBypassed = memberUsesIn(before.checker, member.owner, member.owner).some(
    ({ key, node }) =>
      key === member.key && ts.isPropertyAccessExpression(node) && map.imagesOf(node.name).some(hasLeft),
  );
  const patch = isBypassed ? findPatch(before, member) : undefined;
  const message = `This would replace only the forwarder of ${member.name}, which the code that moves would no longer call.`;
  return patch && conflictAt(patch, "patched-method", message, `Leave ${member.name} where it is.`);
}

/** An accessor is found by its getter. Its setter may have come, gone or changed on its own. */
function judgeSetter(trial: Trial, was: Member, is: Member): Problem | undefined {
  const { before, after, map } = trial;
  if (was.kind !== "accessor" || is.kind !== "accessor") return undefined;
  const [old, setter] = [was, is].map(({ declarations }) => declarations.find(ts.isSetAccessor));
  const isForwarder = !originOfMember(trial, is);
  if (!old === !setter && (!setter || isForwarder || map.originOf(setter))) return undefined;
  // A forwarder needs no setter where every assignment has moved along with the accessor.
  const [project, member] = isForwarder ? [after, is] : [before, was];
  if (!accessesToMember(project, member).some(({ node }) => isWritten(node))) return undefined;
  const message = `Assigning to ${was.name} would ${setter ? "run other code than it does now" : "no longer run its setter"}.`;
  return {
    conflict: conflictAt(old ?? was.declarations[0], "hidden-member", message, `Leave ${was.name} where it is.`),
    cause: { kind: "moved", key: was.key },
  };
}

function judgeReplacement(
  trial: Trial,
  { old, image, key }: Lookup,
  was: Member | ts.Declaration,
  is: Member,
): Problem | undefined {
  const member = "owner" in was ? was : undefined;
  // A field's value is the construction judge's business.
  if (member?.kind === "field" && is.kind === "field" && !is.isStatic) return undefined;
  if (runsCodeOf(trial, is, was)) {
    const isTemplate = trial.claims.ofKind("becomes-hook").some(({ override }) => keyOf(override) === key);
    const unfaithful =
      (isTemplate || originOfMember(trial, is) ? undefined : judgeForwarder(trial, is, member)) ??
      (member && judgeSetter(trial, member, is));
    if (unfaithful) return unfaithful;
    const isForwarded =
      member?.kind === "method" && !member.isStatic && is.owner === image && !originOfMember(trial, is);
    const conflict =
      isForwarded && !isAmbient(member.owner)
        ? (detachedUseOf(trial.before, member, old) ?? bypassedPatchOf(trial, member))
        : undefined;
    return conflict && { conflict };
  }
  if (!is.isStatic && !hasInstances(trial, old)) return undefined;
  const source = originOfMember(trial, is);
  const name = classNameOf(old);
  const today = !member
    ? `gets ${is.name} from above`
    : member.owner === old
      ? `has its own ${is.name}`
      : `gets ${is.name} from ${classNameOf(member.owner)}`;
  const message = `${name} ${today} today, and would get ${source ? `${classNameOf(source.owner)}'s` : "another"}.`;
  const images = member?.owner === old ? trial.map.imagesOf(member.declarations[0]) : undefined;
  const isHidden = images?.some((found) => chainOf(trial.after, image).some((node) => contains(node, found)));
  const place = (isHidden ? source : images && member)?.declarations[0] ?? old;
  return {
    conflict: conflictAt(place, "hidden-member", message, `Give ${name} an override of its own first, or rename one.`),
    cause: { kind: "moved", key },
  };
}

/** The compiler finds the uses that name a member through its class. These are the others. */
function judgePresence(
  trial: Trial,
  classes: readonly Class[],
  key: string,
  change: "gain" | "lose",
): Problem | undefined {
  const { before } = trial;
  const cause: Cause = { kind: change === "lose" ? "lost" : "moved", key };
  const [first] = classes;
  if (!first) return undefined;
  const subject = capitalize(withArticle(classNameOf(first)));
  const member = codeAmong(chainOf(before, first), key);
  if (key.startsWith("static ")) {
    const use = findBlindStaticUse(before, classes, key.slice("static ".length));
    const message = `${classNameOf(first)} would ${change} the ${key}, and this code can tell whether a class has it.`;
    return use && { conflict: conflictAt(use, "presence", message, "Change this code first."), cause };
  }
  if (isCalledImplicitly(key)) {
    // Every built-in has such members, so only a use makes one of theirs count.
    const isOurs = change === "gain" || (!!member && !isAmbient(member.owner)) || key === "toJSON";
    const place = isOurs ? (member?.declarations[0] ?? first) : findImplicitCall(before, classes, key);
    const message = `${subject} would ${change} ${key}, which JavaScript calls by itself on objects that have it.`;
    const remedy = `Give ${classNameOf(first)} one of its own first.`;
    if (place)
      return {
        conflict: conflictAt(before.owns(place.getSourceFile()) ? place : first, "hidden-member", message, remedy),
        cause,
      };
  }
  const unseen = findUnseenUse(before, classes, key, change === "gain");
  if (unseen)
    return { conflict: conflictOver(unseen, key, `${withArticle(classNameOf(first))} would ${change} it`), cause };
  const test = findBlindUse(before, classes, key, change, change === "gain" || (!!member && !isAmbient(member.owner)));
  const message = `${subject} would ${change} ${key}, and this code can tell whether an object has it.`;
  return test && { conflict: conflictAt(test, "presence", message, "Change this code first."), cause };
}

/** Data that is copied onto an instance hides a method of its name, and throws at a getter. */
function judgeOverwriting(
  { before, after }: Trial,
  alike: readonly Lookup[],
  classes: readonly Class[],
): Problem | undefined {
  const [first] = alike;
  const gained = first && codeAmong(chainOf(after, first.image), first.key);
  if (!gained || gained.isStatic || gained.kind === "field" || gained.declarations.some(ts.isSetAccessor))
    return undefined;
  const isGetter = gained.kind === "accessor";
  const filler = classes.length > 0 ? findBulkWriteOf(before, classes, gained.name, isGetter) : undefined;
  const message = `This may set a property ${gained.name} on an instance, which would ${isGetter ? "throw once that is a getter" : "hide the method"}.`;
  return (
    filler && {
      conflict: conflictAt(filler, "own-properties", message, "Choose a name that the data cannot have, and go on."),
      cause: { kind: "moved", key: gained.key },
    }
  );
}

/** Data that is copied onto an instance would no longer get to a field that has gone to another object. */
function judgeFilling(trial: Trial, { old, image, key }: Lookup, member: Member | undefined): Problem | undefined {
  const { before, after, map } = trial;
  const now = codeAmong(chainOf(after, image), key);
  const isSettable = now?.kind === "field" || !!now?.declarations.some(ts.isSetAccessor);
  if (member?.kind !== "field" || member.isStatic || isSettable || map.imagesOf(member.declarations[0]).length === 0)
    return undefined;
  const filler = findBulkWriteOf(before, [old], member.name, member.visibility === "public");
  const message = `This may set ${member.name} on ${withArticle(classNameOf(old))}, which would no longer reach that field.`;
  return (
    filler && {
      conflict: conflictAt(filler, "own-properties", message, "Assign each property by its name first."),
      cause: { kind: "lost", key },
    }
  );
}

function isStillPromised(trial: Trial, { old, image, key }: Lookup): boolean {
  const declared = firstDeclared(chainOf(trial.after, image), key);
  return !!declared && !isAbstractMember(declared) && hasInstances(trial, old);
}

export function changedDispatch(trial: Trial): Problem[] {
  const { before, after, claims } = trial;
  const problems: (Problem | undefined)[] = [];
  const differences: (Lookup & { readonly change: "gain" | "lose" })[] = [];
  for (const { old, image } of touchedClasses(trial)) {
    if (!image) continue;
    before.throwIfCancelled();
    for (const key of new Set([...keysOf(before, old), ...keysOf(after, image)])) {
      const lookup = { old, image, key };
      const [member, found] = [codeAmong(chainOf(before, old), key), codeAmong(chainOf(after, image), key)];
      const was = member ?? builtInUnder(before, old, key);
      // A new field may take the name of a member that the class is to lose.
      const isReused = was && found?.kind === "field" && member?.kind !== "field" && !originOfMember(trial, found);
      const is = isReused ? undefined : found;
      if (claims.replaces(member?.declarations[0])) continue;
      problems.push(judgeFilling(trial, lookup, member));
      const fallback = is ? undefined : builtInUnder(after, image, key);
      if (was && is) problems.push(judgeReplacement(trial, lookup, was, is));
      else if (member && fallback && hasInstances(trial, old)) {
        const message = `${classNameOf(old)} gets this ${key} today, and would fall back on the one that it overrides.`;
        problems.push({
          conflict: conflictAt(member.declarations[0], "hidden-member", message, `Leave ${key} where it is.`),
        });
      } else if (member && !found && isStillPromised(trial, lookup))
        problems.push(brokenPromise(trial, old, image, key));
      else if (!was !== !(is ?? fallback)) differences.push({ ...lookup, change: was ? "lose" : "gain" });
    }
  }
  for (const alike of groupBy(differences, ({ key, change }) => `${change} ${key}`).values()) {
    const classes = alike
      .map(({ old }) => old)
      .filter((node) => !!alike[0]?.key.startsWith("static ") || hasInstances(trial, node));
    if (alike[0]?.change === "gain") problems.push(judgeOverwriting(trial, alike, classes));
    if (alike[0]) problems.push(judgePresence(trial, classes, alike[0].key, alike[0].change));
  }
  return uniqueBy(problems.filter(isDefined).reverse(), ({ cause, conflict }) =>
    JSON.stringify(cause ?? conflict.line),
  ).reverse();
}
