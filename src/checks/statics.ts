import { ts } from "ts-morph";
import { classNameOf, classOfType, nameNodeOf, type Class } from "../analysis/classes.js";
import { valueSlotOf } from "../analysis/counterparts.js";
import { hierarchyOf } from "../analysis/hierarchy.js";
import { accessAt } from "../analysis/member-uses.js";
import { initializerOf, isMemberDeclaration, isReadonly, keyOf, membersOf, type Member } from "../analysis/members.js";
import { hasOwnInstances, providerOf } from "../analysis/overrides.js";
import { referencesToMember } from "../analysis/references.js";
import { declarationOf, originAt } from "../analysis/symbols.js";
import { isStatic, isSuper, isThis, thisOwnerOf, unwrap } from "../analysis/syntax.js";
import { classValueAt } from "../editing/class-names.js";
import { Destination } from "../editing/destination.js";
import type { Draft } from "../editing/draft.js";
import { addFields } from "../editing/move-member.js";
import { orUndefined, slotText } from "../editing/type-text.js";
import { words } from "../editing/writer.js";
import type { Project } from "../workspace/project.js";
import type { Fix } from "./rule.js";

/** A place that makes a class the `this` of a static member. */
export interface Receiver {
  readonly receiver: Class;
  readonly node: ts.Node;
}

export function receiverOf(access: ts.Node): ts.Expression | undefined {
  const receiver = accessAt(access)?.receiver;
  return receiver && unwrap(receiver);
}

/** The classes that the receiver of a static access is known to be. */
export function classesBehind(project: Project, access: ts.Node, followed = new Set<Member>()): Receiver[] {
  const expression = receiverOf(access);
  if (!expression) return [];
  const isInstances = ts.isPropertyAccessExpression(expression) && expression.name.text === "constructor";
  const keyword = isInstances ? expression.expression : expression;
  const within = isThis(keyword) || isSuper(keyword) ? thisOwnerOf(keyword) : undefined;
  const owner = within && !ts.isSourceFile(within) && ts.isClassLike(within.parent) ? within.parent : undefined;
  if (within && owner && isInstances && !isStatic(within)) {
    const reaches = (node: Class): boolean =>
      !isMemberDeclaration(within) || providerOf(project, node, keyOf(within))?.owner === owner;
    const family = hierarchyOf(project)
      .familyOf(owner)
      .filter((node) => hasOwnInstances(project, node) && reaches(node));
    return family.map((receiver) => ({ receiver, node: nameNodeOf(receiver) ?? receiver }));
  }
  if (within && owner && isStatic(within)) {
    const member =
      isMemberDeclaration(within) && !ts.isPropertyDeclaration(within)
        ? membersOf(owner).get(keyOf(within))
        : undefined;
    return member ? callersOf(project, member, followed) : [{ receiver: owner, node: access }];
  }
  const declaration = declarationOf(originAt(project.checker, expression));
  const isName =
    declaration &&
    (ts.isClassLike(declaration) ||
      (ts.isVariableDeclaration(declaration) && !!declaration.initializer && ts.isClassLike(declaration.initializer)));
  const receiver = isName ? classOfType(project.checker.getTypeAtLocation(expression)) : undefined;
  return receiver ? [{ receiver, node: access }] : [];
}

/** The classes that the project runs a static member on, directly or through other statics. */
export function callersOf(project: Project, member: Member, followed = new Set<Member>()): Receiver[] {
  if (followed.has(member)) return [];
  const path = new Set([...followed, member]);
  return referencesToMember(project, member).flatMap(({ node, via }) =>
    classesBehind(project, node, path).filter(
      ({ receiver }) =>
        via === "super" || member.name.startsWith("#") || providerOf(project, receiver, member.key) === member,
    ),
  );
}

/** Whether a class is given a static of its own by an assignment, such as `Sub.x = …` or one in its static block. */
export function isAssignedTo(project: Project, field: Member, node: Class): boolean {
  return referencesToMember(project, field).some(({ node: access }) => {
    const { parent } = access;
    const isPlain =
      ts.isBinaryExpression(parent) &&
      parent.left === access &&
      parent.operatorToken.kind === ts.SyntaxKind.EqualsToken;
    const receiver = receiverOf(access);
    const isInMethod = receiver && isThis(receiver) && isMemberDeclaration(thisOwnerOf(receiver));
    return isPlain && !isInMethod && classesBehind(project, access).some((found) => found.receiver === node);
  });
}

/** Gives a class a static of its own that starts as its ancestor's does. */
export function addOwnStatic(draft: Draft, node: Class, field: Member): void {
  const here = Destination.at(draft, node);
  const [declaration] = field.declarations;
  const initializer = initializerOf(field);
  const type = declaration.type && slotText(here, valueSlotOf(draft.checker, declaration));
  const isOptional = ts.isPropertyDeclaration(declaration) && declaration.questionToken !== undefined;
  const admitsNothing = isOptional || (type !== undefined && orUndefined(type) === type);
  const value = initializer ? here.copy(initializer) : admitsNothing ? "undefined" : undefined;
  const modifiers = words(
    here.write.visibility(field.visibility),
    "static",
    draft.saysOverride(node) && "override",
    isReadonly(field) && "readonly",
  );
  const code = words(
    modifiers,
    here.copy(declaration.name) + (isOptional ? "?" : "") + (type ? `: ${type}` : ""),
    value && `= ${value}`,
  );
  addFields(here.file, node, [{ code: here.write.statement(code), followsClosely: true }], "first");
}

/** The two ways out for a static that is neither shared on purpose nor each class's own. */
export function sharingFixes(project: Project, field: Member, accesses: readonly ts.Node[]): Fix[] {
  const { owner, name, key } = field;
  const lacking = hierarchyOf(project)
    .descendantsOf(owner)
    .filter((node) => !membersOf(node).has(key));
  const forAll: Fix = {
    title: `Keep one ${name} for all classes, on ${classNameOf(owner)}`,
    write(draft) {
      for (const access of accesses) {
        const receiver = accessAt(access)?.receiver;
        if (receiver) draft.fileOf(access).replace(receiver, classValueAt(Destination.at(draft, access), owner));
      }
    },
  };
  const forEach: Fix = {
    title: `Give each subclass of ${classNameOf(owner)} its own ${name}`,
    write(draft) {
      for (const node of lacking) addOwnStatic(draft, node, field);
    },
  };
  return field.visibility === "private" ? [forAll] : [forAll, forEach];
}
