// Which new member has which old one's code.
import { ts } from "ts-morph";
import { builtInUnder, chainOf, codeAmong } from "../analysis/classes/chain.js";
import { classNameOf, type Class } from "../analysis/classes/classes.js";
import { accessAt, receiverTypeOf } from "../analysis/classes/member-uses.js";
import {
  initializerOf,
  isMemberDeclaration,
  keyOf,
  type Member,
  membersOf,
  ownerOf,
  propertyNamed,
} from "../analysis/classes/members.js";
import { implementationOf } from "../analysis/classes/methods.js";
import { firstDeclared } from "../analysis/classes/overrides.js";
import { accessesToMember, classesOfType } from "../analysis/classes/references.js";
import { counterpartsOf } from "../analysis/compare/counterparts.js";
import { isConstant } from "../analysis/effects/constants.js";
import { findAll, isWritten } from "../analysis/syntax/nodes.js";
import { conflictAt } from "../analysis/syntax/places.js";
import type { Project } from "../workspace/project.js";
import type { Trial, Problem } from "./problem.js";

/** The old member that a new one was kept, moved or copied from. */
export function originOfMember({ map }: Trial, member: Member): Member | undefined {
  const method = implementationOf(member);
  // A method may have a new heading over its old body.
  const holder = method && map.originOf(method.body)?.parent;
  const declaration = holder && isMemberDeclaration(holder) ? holder : map.originOf(method ?? member.declarations[0]);
  const owner = declaration && ownerOf(declaration);
  return owner && membersOf(owner).get(keyOf(declaration));
}

/** A static field that can change, or that holds an object, is a place of its own, whatever its code. */
function isStaticState(project: Project, member: Member): boolean {
  if (!member.isStatic || member.kind !== "field") return false;
  const value = initializerOf(member);
  return (!!value && !isConstant(value)) || accessesToMember(project, member).some(({ node }) => isWritten(node));
}

/** Whether a new member has an old one's code: its own, or that of a copy which does the same. */
function standsFor(trial: Trial, member: Member, old: Member): boolean {
  const origin = originOfMember(trial, member);
  if (!origin || origin === old) return !!origin;
  const { before } = trial;
  return (
    counterpartsOf(before.checker, [origin, old]).sameCode !== undefined &&
    ![origin, old].some((found) => isStaticState(before, found))
  );
}

/** Whether a new member runs an old one's code, or a library's: itself, or by passing its calls on. */
export function runsCodeOf(
  trial: Trial,
  member: Member,
  old: Member | ts.Declaration,
  seen = new Set<Member>(),
): boolean {
  const { after } = trial;
  const isOurs = "owner" in old;
  if (isOurs && (standsFor(trial, member, old) || (seen.size > 0 && old.kind === "field" && member.kind === "field")))
    return true;
  if (seen.has(member) || originOfMember(trial, member)) return false;
  seen.add(member);
  const accesses = member.declarations
    .flatMap((found) => findAll(found, ts.isExpression))
    .flatMap((node) => accessAt(node) ?? []);
  return accesses.some((access) => {
    const type = receiverTypeOf(after.checker, access);
    if (!isOurs && propertyNamed(type, access.name)?.declarations?.includes(old)) return true;
    return classesOfType(after.checker, type).some((node) => {
      const own = codeAmong(chainOf(after, node), access.name);
      // An emitter has both an inherited `on` and a static one.
      if (!own && builtInUnder(after, node, access.name) === old) return true;
      const next = own ?? codeAmong(chainOf(after, node), `static ${access.name}`);
      return !!next && runsCodeOf(trial, next, old, seen);
    });
  });
}

/** A class goes on declaring a member whose value or code it no longer gets. The compiler believes it. */
export function brokenPromise(trial: Trial, old: Class, image: Class, key: string): Problem {
  const declared = firstDeclared(chainOf(trial.after, image), key);
  const source = declared && originOfMember(trial, declared);
  const message = `${classNameOf(source?.owner ?? old)} only redeclares ${key}, and would no longer get it from above.`;
  return {
    conflict: conflictAt(source?.declarations[0] ?? old, "shared-field", message, `Leave ${key} where it is.`),
    cause: { kind: "moved", key },
  };
}
