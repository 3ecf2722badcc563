// The dispatch judge: for each class and each of its members, the code that runs is the code that ran.
import { ts } from "ts-morph";
import { builtInUnder, chainOf, codeAmong } from "../analysis/classes/chain.js";
import { classNameOf, isAmbient, parentTypeOf, type Class } from "../analysis/classes/classes.js";
import { memberUsesIn } from "../analysis/classes/member-uses.js";
import { isAbstractMember, keyOf, membersOf, propertyNameOf, type Member } from "../analysis/classes/members.js";
import { firstDeclared } from "../analysis/classes/overrides.js";
import { contains, isThis, isWritten } from "../analysis/syntax/nodes.js";
import { conflictAt } from "../analysis/syntax/places.js";
import { groupBy, isDefined, uniqueBy } from "../model/collections.js";
import type { Conflict } from "../model/outcome.js";
import type { Project } from "../workspace/project.js";
import { brokenPromise, hasInstances, originOfMember, runsCodeOf, touchedClasses } from "./counterparts.js";
import { detachedUseOf } from "./detached-uses.js";
import { accessesToMember } from "../analysis/classes/references.js";
import { judgeForwarder } from "./forwarders.js";
import type { Hearing, Problem } from "./problem.js";
import { whoReplaces } from "../analysis/escape/members.js";
import { judgeFilling, judgeOverwriting, judgePresence } from "./presence.js";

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
function bypassedPatchOf(
  hearing: Hearing,
  { old, image, key }: Lookup,
  member: Member | undefined,
): Conflict | undefined {
  const { before, after, map } = hearing;
  const hasLeftTheChain = !member || !chainOf(after, image).some((node) => map.originOf(node) === member.owner);
  const patch =
    hasLeftTheChain || isCalledByMovedCode(hearing, member) ? whoReplaces(before, [old], key)[0] : undefined;
  const message = `This would replace only the forwarder of ${key}, which the code behind it would no longer call.`;
  return (
    patch && conflictAt(patch.node, "patched-method", message, `Leave ${key} where it is, or change this code first.`)
  );
}

function isCalledByMovedCode({ before, map }: Hearing, member: Member): boolean {
  const hasLeft = ({ parent }: ts.Node): boolean =>
    ts.isPropertyAccessExpression(parent) &&
    isThis(parent.expression) &&
    map.originOf(ts.findAncestor(parent, ts.isClassLike) ?? parent) !== member.owner;
  return memberUsesIn(before.checker, member.owner, member.owner).some(
    ({ key, node }) =>
      key === member.key && ts.isPropertyAccessExpression(node) && map.imagesOf(node.name).some(hasLeft),
  );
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
    const isForwarded = is.kind === "method" && !is.isStatic && is.owner === image && !originOfMember(hearing, is);
    const detached =
      isForwarded && member?.kind === "method" && !isAmbient(member.owner)
        ? detachedUseOf(hearing.before, member, old)
        : undefined;
    const conflict = detached ?? (isForwarded ? bypassedPatchOf(hearing, { old, image, key }, member) : undefined);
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

function hasGoneToAnotherObject({ after, map }: Hearing, { image, key }: Lookup, member: Member): boolean {
  const now = codeAmong(chainOf(after, image), key);
  const isSettable = now?.kind === "field" || !!now?.declarations.some(ts.isSetAccessor);
  return member.kind === "field" && !member.isStatic && !isSettable && map.imagesOf(member.declarations[0]).length > 0;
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
      if (member && hasGoneToAnotherObject(hearing, lookup, member))
        problems.push(...judgeFilling(before, old, member));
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
    const [first] = alike;
    if (first?.change === "gain")
      problems.push(...judgeOverwriting(before, classes, codeAmong(chainOf(after, first.image), first.key)));
    if (first) problems.push(...judgePresence(before, classes, first.key, first.change));
  }
  return uniqueBy(problems.filter(isDefined).reverse(), ({ cause, conflict, isRisk }) =>
    JSON.stringify([isRisk && conflict, cause ?? conflict.line]),
  ).reverse();
}
