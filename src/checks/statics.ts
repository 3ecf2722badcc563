import { ts } from "ts-morph";
import { classNameOf, nameNodeOf, type Class } from "../analysis/classes/classes.js";
import { valueSlotOf } from "../analysis/compare/counterparts.js";
import { hierarchyOf } from "../analysis/classes/hierarchy.js";
import { accessAt } from "../analysis/classes/member-uses.js";
import {
  initializerOf,
  isMemberDeclaration,
  isReadonly,
  keyOf,
  membersOf,
  type Member,
} from "../analysis/classes/members.js";
import { hasOwnInstances, providerOf } from "../analysis/classes/overrides.js";
import { referencesToMember } from "../analysis/classes/references.js";
import { declarationOf, originAt } from "../analysis/syntax/symbols.js";
import {
  dottedNameOf,
  findAll,
  hasModifier,
  isStatic,
  isSuper,
  isThis,
  thisOwnerOf,
  unwrap,
} from "../analysis/syntax/nodes.js";
import { classValueAt } from "../editing/names/class-names.js";
import { Destination } from "../editing/destination.js";
import type { Draft } from "../editing/draft.js";
import { addFields } from "../editing/members/move-member.js";
import { orUndefined, slotText } from "../editing/types/type-text.js";
import { words } from "../editing/text/writer.js";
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
  return classesNamedBy(project.checker, expression).map((receiver) => ({ receiver, node: access }));
}

/** The classes that a name stands for: its own, a constant's, or each in the list that a loop goes through. */
function classesNamedBy(checker: ts.TypeChecker, expression: ts.Expression, hops = 3): Class[] {
  if (ts.isClassExpression(expression)) return [expression];
  const declaration = declarationOf(originAt(checker, expression));
  if (declaration && ts.isClassLike(declaration)) return [declaration];
  if (!declaration || !ts.isVariableDeclaration(declaration) || hops === 0) return [];
  const { initializer, parent } = declaration;
  const list = ts.isForOfStatement(parent.parent) ? unwrap(parent.parent.expression) : undefined;
  const isFixed = parent.flags & ts.NodeFlags.Const || (initializer && ts.isClassExpression(initializer));
  const values =
    list && ts.isArrayLiteralExpression(list) ? list.elements : initializer && isFixed ? [initializer] : [];
  return values.flatMap((value) => classesNamedBy(checker, unwrap(value), hops - 1));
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

/** Whether a static member looks at which class it is called on, and so knows that it may be a subclass. */
export function testsItsClass({ owner, declarations }: Member): boolean {
  const isTest = ({ left, right }: ts.BinaryExpression): boolean =>
    ts.isPrivateIdentifier(left) ? isThis(right) : isThis(left) && dottedNameOf(right) === classNameOf(owner);
  return declarations.some((declaration) => findAll(declaration, ts.isBinaryExpression).some(isTest));
}

/** Whether a class has a static of its own at run time. A `declare` makes none, and a merged namespace can. */
export function hasOwnStatic(project: Project, field: Member, node: Class): boolean {
  const own = membersOf(node).get(field.key);
  if (own && !hasModifier(own.declarations[0], ts.SyntaxKind.DeclareKeyword)) return true;
  const exported = project.checker
    .getSymbolAtLocation(nameNodeOf(node) ?? node)
    ?.exports?.get(ts.escapeLeadingUnderscores(field.name));
  if (exported?.valueDeclaration && !isMemberDeclaration(exported.valueDeclaration)) return true;
  return [field, own].some((member) => member && isAssignedTo(project, member, node));
}

/** Whether a class is given a static of its own by an assignment, such as `Sub.x = …` or one in its static block. */
function isAssignedTo(project: Project, field: Member, node: Class): boolean {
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
  draft.claims.redefine(declaration);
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
