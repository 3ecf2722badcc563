import { ts } from "ts-morph";
import type { Project } from "../../workspace/project.js";
import { dottedNameOf, findAll, isAbstract, isInType, isThis, thisOwnerOf, wrapped } from "../syntax/nodes.js";
import { isTopLevel } from "../syntax/symbols.js";
import { typeArgumentsOf } from "../syntax/types.js";
import { classOfType, instanceTypeOf, nameNodeOf, parentTypeOf, staticTypeOf, type Class } from "./classes.js";
import { hierarchyOf } from "./hierarchy.js";
import { thisValuesIn } from "./member-uses.js";
import { isAbstractMember, isHashPrivate, membersOf, propertyNamed, type Member } from "./members.js";
import { referencesToClass } from "./references.js";

/** A class and its ancestors, nearest first. */
export function lineOf(project: Project, node: Class): Class[] {
  return [node, ...hierarchyOf(project).ancestorsOf(node)];
}

/** The classes from one up to an ancestor, without that ancestor. */
export function lineBelow(project: Project, node: Class, ancestor: Class): Class[] {
  const above = lineOf(project, ancestor);
  return lineOf(project, node).filter((found) => !above.includes(found));
}

/** The parent that an `extends` clause names, behind any mixins. */
export function namedParentOf(project: Project, node: Class): Class | undefined {
  const parents = hierarchyOf(project).parentsOf(node);
  return parents.length > 1 ? parents.find((parent) => isTopLevel(nameNodeOf(parent)?.parent ?? parent)) : parents[0];
}

/** The member that the first of some classes to declare a key has under it. */
export function firstDeclared(classes: readonly Class[], key: string): Member | undefined {
  return classes.map((node) => membersOf(node).get(key)).find(Boolean);
}

/** The member that a class's instances get under a key. */
export function providerOf(project: Project, node: Class, key: string): Member | undefined {
  return firstDeclared(lineOf(project, node), key);
}

/** The member of an ancestor's that one overrides. */
export function overriddenBy(project: Project, member: Member): Member | undefined {
  return isHashPrivate(member) ? undefined : firstDeclared(hierarchyOf(project).ancestorsOf(member.owner), member.key);
}

/** The members of subclasses that override one, at any depth. */
export function overridesOf(project: Project, member: Member): Member[] {
  const below = isHashPrivate(member) ? [] : hierarchyOf(project).descendantsOf(member.owner);
  return below.flatMap((node) => membersOf(node).get(member.key) ?? []);
}

/** What a class has, of its own or inherited, under another class's member's name. */
export function propertyLike(checker: ts.TypeChecker, node: Class, member: Member): ts.Symbol | undefined {
  if (isHashPrivate(member)) return undefined;
  return propertyNamed(member.isStatic ? staticTypeOf(checker, node) : instanceTypeOf(checker, node), member.name);
}

/** A place where the project makes an instance of just this class, or could. */
export function findInstantiation(project: Project, node: Class): ts.Node | undefined {
  if (isAbstract(node)) return undefined;
  const mayConstruct = (name: ts.Node): boolean => {
    const { parent } = wrapped(name);
    const isTested = ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword;
    const isExtended = ts.findAncestor(name, (above) => (ts.isClassLike(above) ? "quit" : ts.isHeritageClause(above)));
    const isPassedOn = ts.isExportSpecifier(parent) || ts.isExportAssignment(parent);
    return !isInType(name) && !isTested && !isExtended && !isPassedOn && !ts.isPropertyAccessExpression(parent);
  };
  const uses = referencesToClass(project, node);
  const isOfThis = (creation: ts.NewExpression): boolean => {
    const within = isThis(creation.expression) ? thisOwnerOf(creation.expression) : undefined;
    return within?.parent === node && !(ts.isFunctionLike(within) && within.parameters[0]?.name.getText() === "this");
  };
  const callsFactory = ({ parent }: ts.Node): boolean => {
    const callee = ts.isPropertyAccessExpression(parent)
      ? providerOf(project, node, `static ${parent.name.text}`)
      : undefined;
    // A static that has its class as a value may construct it, by `new` or by any other means.
    const mayMakeIt = (value: ts.Node): boolean => !ts.isBinaryExpression(wrapped(value).parent);
    return callee?.declarations.some((declaration) => thisValuesIn(declaration, callee.owner).some(mayMakeIt)) ?? false;
  };
  const isCreatedFrom = ({ parent }: ts.Node): boolean =>
    ts.isCallExpression(parent.parent) && dottedNameOf(parent.parent.expression) === "Object.create";
  return (
    uses.find(mayConstruct) ??
    uses.find(callsFactory) ??
    uses.find(isCreatedFrom) ??
    findAll(node, ts.isNewExpression).find(isOfThis)
  );
}

/** Whether a class has instances of its own. One that is only extended has none, abstract or not. */
export function hasOwnInstances(project: Project, node: Class): boolean {
  if (isAbstract(node)) return false;
  return hierarchyOf(project).childrenOf(node).length === 0 || findInstantiation(project, node) !== undefined;
}

/** The concrete classes below one that get no code for a key from themselves or from a class on the way up to it. */
export function heirsLacking(project: Project, top: Class, key: string): Class[] {
  const supplies = (node: Class): boolean => {
    const member = firstDeclared(lineBelow(project, node, top), key);
    return member !== undefined && !isAbstractMember(member);
  };
  return hierarchyOf(project)
    .descendantsOf(top)
    .filter((node) => !isAbstract(node) && !supplies(node));
}

/** What a class gives for an ancestor's type parameters. A class in between is seen through where it only passes one on. */
export function typeArgumentsFor(checker: ts.TypeChecker, node: Class, ancestor: Class): readonly ts.Type[] {
  const parametersOf = (owner: Class): ts.Type[] =>
    (owner.typeParameters ?? []).map((found) => checker.getTypeAtLocation(found));
  let given = parametersOf(node);
  for (let child = node; child !== ancestor;) {
    const parentType = parentTypeOf(checker, child);
    const next = (parentType?.isIntersection() ? parentType.types : [parentType]).findLast(
      (part) => part && classOfType(part),
    );
    const parent = next && classOfType(next);
    if (!parent) return [];
    const [own, known] = [parametersOf(child), given];
    given = typeArgumentsOf(checker, next).map((type) => known[own.indexOf(type)] ?? type);
    child = parent;
  }
  return given;
}

/** Whether a class has instances besides those of one subclass. */
export function servesOthers(project: Project, parent: Class): boolean {
  return hierarchyOf(project).childrenOf(parent).length > 1 || findInstantiation(project, parent) !== undefined;
}
