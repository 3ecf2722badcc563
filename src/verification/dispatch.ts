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
import type { Project } from "../workspace/project.js";
import { brokenPromise, originOfMember, runsCodeOf } from "./member-origins.js";
import { hasInstances, touchedClasses } from "./touched-classes.js";
import { detachedUseOf } from "./detached-uses.js";
import { accessesToMember } from "../analysis/classes/references.js";
import { judgeForwarder } from "./forwarders.js";
import type { Trial, Problem } from "./problem.js";
import { whoReplaces } from "../analysis/escape/members.js";
import { judgeFilling, judgeOverwriting, judgePresence } from "./presence.js";
import { judgeDeletions } from "./deletions.js";
import { firstProved } from "../analysis/escape/uses.js";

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
function bypassedPatchOf(trial: Trial, { old, image, key }: Lookup, member: Member | undefined): Problem | undefined {
  const { before, after, map } = trial;
  const hasLeftTheChain = !member || !chainOf(after, image).some((node) => map.originOf(node) === member.owner);
  const patches = hasLeftTheChain || isCalledByMovedCode(trial, member) ? whoReplaces(before, [old], key) : [];
  const patch = firstProved(patches) ?? patches[0];
  if (!patch) return undefined;
  const isRisk = patch.certainty !== "proved";
  const message = `This ${isRisk ? "may" : "would"} replace only the forwarder of ${key}, which the code behind it would no longer call.`;
  const remedy = isRisk ? `Check that it never sets ${key}.` : `Leave ${key} where it is, or change this code first.`;
  return { conflict: conflictAt(patch.node, "patched-method", message, remedy), isRisk };
}

function isCalledByMovedCode({ before, map }: Trial, member: Member): boolean {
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
    const isForwarded = is.kind === "method" && !is.isStatic && is.owner === image && !originOfMember(trial, is);
    const detached =
      isForwarded && member?.kind === "method" && !isAmbient(member.owner)
        ? detachedUseOf(trial.before, member, old)
        : undefined;
    if (detached) return { conflict: detached };
    return isForwarded ? bypassedPatchOf(trial, { old, image, key }, member) : undefined;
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

function hasGoneToAnotherObject({ after, map }: Trial, { image, key }: Lookup, member: Member): boolean {
  const now = codeAmong(chainOf(after, image), key);
  const isSettable = now?.kind === "field" || !!now?.declarations.some(ts.isSetAccessor);
  return member.kind === "field" && !member.isStatic && !isSettable && map.imagesOf(member.declarations[0]).length > 0;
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
      if (member && hasGoneToAnotherObject(trial, lookup, member)) problems.push(...judgeFilling(before, old, member));
      problems.push(...judgeDeletions(trial, old, member, is));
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
    const [first] = alike;
    if (first?.change === "gain")
      problems.push(...judgeOverwriting(before, classes, codeAmong(chainOf(after, first.image), first.key)));
    if (first) problems.push(...judgePresence(before, classes, first.key, first.change));
  }
  return uniqueBy(problems.filter(isDefined).reverse(), ({ cause, conflict, isRisk }) =>
    JSON.stringify([isRisk && conflict, cause ?? conflict.line]),
  ).reverse();
}
