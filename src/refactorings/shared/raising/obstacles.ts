import { ts } from "ts-morph";
import { classNameOf, classOfType } from "../../../analysis/classes/classes.js";
import { thisValuesIn, usesOf } from "../../../analysis/classes/member-uses.js";
import {
  initializerOf,
  isDecorated,
  isHashPrivate,
  isReadonly,
  type Member,
} from "../../../analysis/classes/members.js";
import { classNameIn, referencesToMember, type Reference } from "../../../analysis/classes/references.js";
import type { Counterparts } from "../../../analysis/compare/counterparts.js";
import { isConstant } from "../../../analysis/effects/constants.js";
import { findAll, isReference, isThis, isWritten } from "../../../analysis/syntax/nodes.js";
import { conflictAt } from "../../../analysis/syntax/places.js";
import { alternativesOf, isThisType } from "../../../analysis/syntax/types.js";
import type { ConflictCode } from "../../../model/conflict-codes.js";
import type { Conflict } from "../../../model/outcome.js";
import { listed, withArticle } from "../../../model/words.js";
import type { Project } from "../../../workspace/project.js";
import { isTimeless } from "../../../analysis/effects/effects.js";

const LEAVE_OUT = "Leave it out of the members, or declare it abstract.";

function classNames({ members }: Counterparts): string {
  return listed(members.map(({ owner }) => classNameOf(owner)));
}

function staticObstacle(project: Project, { members }: Counterparts): Conflict | undefined {
  const [member] = members;
  const initializer = initializerOf(member);
  if (member.kind !== "field" || (isReadonly(member) && initializer && isConstant(initializer))) return undefined;
  const obstacle = (message: string): Conflict =>
    conflictAt(
      member.declarations[0],
      "static-state",
      message,
      "Leave the static, and the members that use it, in the class.",
    );
  if (members.length > 1)
    return obstacle(`Each class has a static ${member.name} of its own, and in a base they would become one.`);
  // Assignments by the class's name are pointed at the new home.
  const isStray = ({ node }: Reference): boolean =>
    isWritten(node) && !classNameIn(project.checker, node, member.owner);
  if (referencesToMember(project, member).some(isStray)) {
    return obstacle(
      `Assigning ${classNameOf(member.owner)}.${member.name} would no longer change the value that a base class sees.`,
    );
  }
  const needsItsClass =
    initializer &&
    [...findAll(initializer, isReference), ...findAll(initializer, isThis)].some(
      (node) => isThis(node) || node.text === classNameOf(member.owner),
    );
  return initializer && (needsItsClass || !isTimeless(project, initializer))
    ? obstacle(`The static ${member.name} would be initialized earlier than it is now.`)
    : undefined;
}

/** In a base, `this` is no longer known to be the subclass. */
function selfObstacle(checker: ts.TypeChecker, member: Member): Conflict | undefined {
  const wantsTheClass = (value: ts.Node): boolean => {
    const expected = ts.isExpression(value) ? checker.getContextualType(value) : undefined;
    return (
      expected !== undefined &&
      !isThisType(expected) &&
      alternativesOf(checker, expected).some((type) => classOfType(type) === member.owner)
    );
  };
  const value = member.declarations
    .flatMap((declaration) => thisValuesIn(declaration, member.owner))
    .find(wantsTheClass);
  return (
    value &&
    conflictAt(
      value,
      "needs-subclass",
      `${member.name} hands on \`this\` as ${withArticle(classNameOf(member.owner))}, which in a base class it need not be.`,
      LEAVE_OUT,
    )
  );
}

/** Why a member cannot go up with its code, whatever else does. */
export function obstacleToMoving(project: Project, group: Counterparts): Conflict | undefined {
  const { checker } = project;
  const [member] = group.members;
  const [declaration] = member.declarations;
  if (!group.sameCode)
    return conflictAt(
      declaration,
      "members-differ",
      `${member.name} is not the same in ${classNames(group)}.`,
      LEAVE_OUT,
    );
  const decorated = group.members.find(isDecorated);
  if (decorated)
    return conflictAt(
      decorated.declarations[0],
      "decorator",
      `${member.name} has a decorator, which would see the base class in place of ${classNameOf(decorated.owner)}.`,
      LEAVE_OUT,
    );
  const brandCheck =
    group.members.length > 1 ? usesOf(checker, member).find(({ node }) => ts.isPrivateIdentifier(node)) : undefined;
  if (brandCheck)
    return conflictAt(
      brandCheck.node,
      "private-name",
      `\`${brandCheck.key} in\` tells ${classNames(group)} apart, which it could not in a base.`,
      LEAVE_OUT,
    );
  return (member.isStatic ? staticObstacle(project, group) : undefined) ?? selfObstacle(checker, member);
}

/** Why a member cannot be declared abstract. */
export function obstacleToDeclaring(group: Counterparts): Conflict | undefined {
  const [member] = group.members;
  const obstacle = (code: ConflictCode, message: string): Conflict =>
    conflictAt(member.declarations[0], code, message, "Leave it out of the members.");
  if (member.isStatic) return obstacle("static-state", `${member.name} is static, and a static cannot be abstract.`);
  if (isHashPrivate(member) && member.kind === "field")
    return obstacle("private-name", `${member.name} is a #private field, which cannot be abstract.`);
  return group.sameSignature
    ? undefined
    : obstacle("members-differ", `${member.name} has different signatures in ${classNames(group)}.`);
}
