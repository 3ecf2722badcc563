import { ts } from "ts-morph";
import { classNameOf, heritageOf, nameNodeOf, type Class } from "../analysis/classes/classes.js";
import { hierarchyOf } from "../analysis/classes/hierarchy.js";
import { membersOf, type Member } from "../analysis/classes/members.js";
import { implementationOf } from "../analysis/classes/methods.js";
import { overriddenBy, overridesOf } from "../analysis/classes/overrides.js";
import { isConstant } from "../analysis/effects/constants.js";
import { isPublished } from "../analysis/modules/public-surface.js";
import { findAll, isAbstract } from "../analysis/syntax/nodes.js";
import { parameterNameOf } from "../editing/members/signatures.js";
import { listed } from "../model/words.js";
import { changeSignature, unneededParameters } from "../refactorings/change-signature/index.js";
import { collapseHierarchy } from "../refactorings/collapse-hierarchy/index.js";
import { candidatesFor } from "../refactorings/move-member/destinations.js";
import { looksEnvious, moveMember } from "../refactorings/move-member/index.js";
import type { Project } from "../workspace/project.js";
import { classesToScout, ifPossible, type Lead, type Scout } from "./lead.js";

/** A method is worth moving only when it plainly belongs elsewhere. */
const LEAST_ENVY = 4;

function loneSubclass(project: Project, node: Class): Lead[] {
  const [child, other] = isAbstract(node) ? hierarchyOf(project).childrenOf(node) : [];
  // A published base may have subclasses that nobody here can see.
  if (!child || other || isPublished(project, node, "possibly")) return [];
  const message = `${classNameOf(node)} is abstract, and ${classNameOf(child)} is its only subclass`;
  return [{ refactoring: collapseHierarchy, at: nameNodeOf(node) ?? node, message, gain: 4, claims: [node] }];
}

/** Its parameters are there for overrides to come, or for a contract that other classes share. */
function mayBeAHook(project: Project, member: Member, { statements: [first, second] }: ts.Block): boolean {
  if (member.visibility === "private") return false;
  const isStub =
    !first ||
    (!second &&
      (ts.isThrowStatement(first) ||
        (ts.isReturnStatement(first) && (!first.expression || isConstant(first.expression)))));
  const isForHeirs = (isStub || member.visibility === "protected") && overridesOf(project, member).length === 0;
  return !first || isForHeirs || member.isStatic || !!heritageOf(member.owner, ts.SyntaxKind.ImplementsKeyword);
}

function deadParameters(project: Project, member: Member): Lead[] {
  const method = implementationOf(member);
  if (!method || member.declarations.length > 1 || overriddenBy(project, member)) return [];
  if (mayBeAHook(project, member, method.body)) return [];
  // An underscore says that the parameter is meant to stay.
  const names = new Set(findAll(method.body, ts.isIdentifier).map(({ text }) => text));
  const suspects = method.parameters.map(parameterNameOf).filter((name) => !names.has(name) && !name.startsWith("_"));
  if (suspects.length === 0 || isPublished(project, member.owner)) return [];
  const remove = ifPossible(() => unneededParameters(project, method))?.filter((name) => suspects.includes(name)) ?? [];
  const message = `No body of ${classNameOf(member.owner)}.${member.name} uses ${listed(remove, "or")}`;
  return remove.length > 0
    ? [{ refactoring: changeSignature, at: method.name, options: { remove }, message, gain: 3, claims: [method] }]
    : [];
}

function envy(project: Project, member: Member): Lead[] {
  const isFree = !member.isStatic && implementationOf(member) && looksEnvious(member);
  if (!isFree || overriddenBy(project, member) || overridesOf(project, member).length > 0) return [];
  const [best] = candidatesFor(project, member);
  if (!best || best.envy < LEAST_ENVY || best.uses.length > best.envy + 1) return [];
  const at = member.declarations[0].name;
  const message = `${classNameOf(member.owner)}.${member.name} uses ${classNameOf(best.node)} more than its own class`;
  return [{ refactoring: moveMember, at, message, gain: Math.min(best.envy, 6) / 2, claims: [at.parent] }];
}

/** Parameters, methods and classes that no longer earn their place. */
export const leftovers: Scout = (project, files, leastGain) =>
  leastGain > 4
    ? []
    : classesToScout(files).flatMap((node) => {
        project.throwIfCancelled();
        const members = [...membersOf(node).values()];
        return [
          ...loneSubclass(project, node),
          ...members.flatMap((member) => [...deadParameters(project, member), ...envy(project, member)]),
        ];
      });
