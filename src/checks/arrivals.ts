import { ts } from "ts-morph";
import { chainOf, codeAmong } from "../analysis/classes/chain.js";
import { classOfType, type Class } from "../analysis/classes/classes.js";
import { hierarchyOf } from "../analysis/classes/hierarchy.js";
import { belongsTo, type Access } from "../analysis/classes/member-uses.js";
import type { Member } from "../analysis/classes/members.js";
import { isAbstract, isStatic, isSuper, isThis, thisOwnerOf, unwrap } from "../analysis/syntax/nodes.js";
import { declarationOf, originAt } from "../analysis/syntax/symbols.js";
import type { Project } from "../workspace/project.js";
import { escapeOf } from "../analysis/escape/escape.js";

/** Whether an instance of just this class can be what a member is used on. */
export function canArriveAt(project: Project, node: Class, access: Access): boolean {
  const { checker } = project;
  const receiver = access.receiver && unwrap(access.receiver);
  if (receiver && isSuper(receiver)) return false;
  if (receiver && isThis(receiver))
    return !isStatic(thisOwnerOf(receiver)) && chainOf(project, node).some((level) => belongsTo(receiver, level));
  const variable = receiver && ts.isIdentifier(receiver) ? declarationOf(originAt(checker, receiver)) : undefined;
  const isConstant =
    variable && ts.isVariableDeclaration(variable) && ts.getCombinedNodeFlags(variable) & ts.NodeFlags.Const;
  const origin = isConstant && variable.initializer ? unwrap(variable.initializer) : receiver;
  if (origin && ts.isNewExpression(origin)) return classOfType(checker.getTypeAtLocation(origin)) === node;
  return escapeOf(project, [node]).flowAt(receiver ?? access.node.parent)?.isSure ?? false;
}

/** The classes with instances that get a member's own code. */
export function classesRunning(project: Project, member: Member): Class[] {
  return hierarchyOf(project)
    .familyOf(member.owner)
    .filter((node) => !isAbstract(node) && codeAmong(chainOf(project, node), member.key) === member);
}
