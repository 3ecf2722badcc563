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
import { brokenPromise, hasInstances, originOfMember, runsCodeOf, touchedClasses } from "./counterparts.js";
import { detachedUseOf } from "./detached-uses.js";
import type { Cause, Hearing, Problem } from "./problem.js";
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
function bypassedPatchOf({ before, map }: Hearing, member: Member): Conflict | undefined {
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
function judgeSetter(hearing: Hearing, was: Member, is: Member): Problem | undefined {
  const { before, after, map } = hearing;
  if (was.kind !== "accessor" || is.kind !== "accessor") return undefined;
  const [old, setter] = [was, is].map(({ declarations }) => declarations.find(ts.isSetAccessor));
  const isForwarder = !originOfMember(hearing, is);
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
  hearing: Hearing,
  { old, image, key }: Lookup,
  was: Member | ts.Declaration,
  is: Member,
): Problem | undefined {
  const member = "owner" in was ? was : undefined;
  // A field's value is the construction judge's business.
  if (member?.kind === "field" && is.kind === "field" && !is.isStatic) return undefined;
  if (runsCodeOf(hearing, is, was)) {
    const isTemplate = hearing.claims.ofKind("becomes-hook").some(({ override }) => keyOf(override) === key);
    const unfaithful =
      (isTemplate || originOfMember(hearing, is) ? undefined : judgeForwarder(hearing, is, member)) ??
      (member && judgeSetter(hearing, member, is));
    if (unfaithful) return unfaithful;
    const isForwarded =
      member?.kind === "method" && !member.isStatic && is.owner === image && !originOfMember(hearing, is);
    const conflict =
      isForwarded && !isAmbient(member.owner)
        ? (detachedUseOf(hearing.before, member, old) ?? bypassedPatchOf(hearing, member))
        : undefined;
    return conflict && { conflict };
  }
  if (!is.isStatic && !hasInstances(hearing, old)) return undefined;
  const source = originOfMember(hearing, is);
  const name = classNameOf(old);
  const today = !member
    ? `gets ${is.name} from above`
    : member.owner === old
      ? `has its own ${is.name}`
      : `gets ${is.name} from ${classNameOf(member.owner)}`;
  const message = `${name} ${today} today, and would get ${source ? `${classNameOf(source.owner)}'s` : "another"}.`;
  const images = member?.owner === old ? hearing.map.imagesOf(member.declarations[0]) : undefined;
  const isHidden = images?.some((found) => chainOf(hearing.after, image).some((node) => contains(node, found)));
  const place = (isHidden ? source : images && member)?.declarations[0] ?? old;
  return {
    conflict: conflictAt(place, "hidden-member", message, `Give ${name} an override of its own first, or rename one.`),
    cause: { kind: "moved", key },
  };
}

/** The compiler finds the uses that name a member through its class. These are the others. */
function judgePresence(
  hearing: Hearing,
  classes: readonly Class[],
  key: string,
  change: "gain" | "lose",
): Problem | undefined {
  const { before } = hearing;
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
  { before, after }: Hearing,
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
function judgeFilling(hearing: Hearing, { old, image, key }: Lookup, member: Member | undefined): Problem | undefined {
  const { before, after, map } = hearing;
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

function isStillPromised(hearing: Hearing, { old, image, key }: Lookup): boolean {
  const declared = firstDeclared(chainOf(hearing.after, image), key);
  return !!declared && !isAbstractMember(declared) && hasInstances(hearing, old);
}

export function changedDispatch(hearing: Hearing): Problem[] {
  const { before, after, claims } = hearing;
  const problems: (Problem | undefined)[] = [];
  const differences: (Lookup & { readonly change: "gain" | "lose" })[] = [];
  for (const { old, image } of touchedClasses(hearing)) {
    if (!image) continue;
    before.throwIfCancelled();
    for (const key of new Set([...keysOf(before, old), ...keysOf(after, image)])) {
      const lookup = { old, image, key };
      const [member, found] = [codeAmong(chainOf(before, old), key), codeAmong(chainOf(after, image), key)];
      const was = member ?? builtInUnder(before, old, key);
      // A new field may take the name of a member that the class is to lose.
      const isReused = was && found?.kind === "field" && member?.kind !== "field" && !originOfMember(hearing, found);
      const is = isReused ? undefined : found;
      if (claims.replaces(member?.declarations[0])) continue;
      problems.push(judgeFilling(hearing, lookup, member));
      const fallback = is ? undefined : builtInUnder(after, image, key);
      if (was && is) problems.push(judgeReplacement(hearing, lookup, was, is));
      else if (member && fallback && hasInstances(hearing, old)) {
        const message = `${classNameOf(old)} gets this ${key} today, and would fall back on the one that it overrides.`;
        problems.push({
          conflict: conflictAt(member.declarations[0], "hidden-member", message, `Leave ${key} where it is.`),
        });
      } else if (member && !found && isStillPromised(hearing, lookup))
        problems.push(brokenPromise(hearing, old, image, key));
      else if (!was !== !(is ?? fallback)) differences.push({ ...lookup, change: was ? "lose" : "gain" });
    }
  }
  for (const alike of groupBy(differences, ({ key, change }) => `${change} ${key}`).values()) {
    const classes = alike
      .map(({ old }) => old)
      .filter((node) => !!alike[0]?.key.startsWith("static ") || hasInstances(hearing, node));
    if (alike[0]?.change === "gain") problems.push(judgeOverwriting(hearing, alike, classes));
    if (alike[0]) problems.push(judgePresence(hearing, classes, alike[0].key, alike[0].change));
  }
  return uniqueBy(problems.filter(isDefined).reverse(), ({ cause, conflict }) =>
    JSON.stringify(cause ?? conflict.line),
  ).reverse();
}
