import { ts } from "ts-morph";
import { groupBy, isNonEmpty, memoized, type NonEmpty } from "../../model/collections.js";
import { decoratorsOf, hasModifier, isAbstract, isStatic } from "../syntax/nodes.js";
import { constructorOf, parentTypeOf, type Class } from "./classes.js";

export type Visibility = "public" | "protected" | "private";
export type MemberDeclaration =
  ts.PropertyDeclaration | ts.MethodDeclaration | ts.AccessorDeclaration | ts.ParameterDeclaration;

/** One name in a class: a field, an accessor pair, or a method with its overloads. */
export interface Member {
  readonly owner: Class;
  /** As a user would type it: `size`, `#cache`, `[Symbol.iterator]`. */
  readonly name: string;
  /** The name, told apart from an instance member's if it is static. */
  readonly key: string;
  readonly kind: "field" | "method" | "accessor";
  readonly declarations: NonEmpty<MemberDeclaration>;
  readonly isStatic: boolean;
  readonly visibility: Visibility;
}

export function memberNameOf(name: ts.PropertyName | ts.BindingName): string {
  if (ts.isComputedPropertyName(name))
    return ts.isStringLiteralLike(name.expression) ? name.expression.text : `[${name.expression.getText()}]`;
  return ts.isObjectBindingPattern(name) || ts.isArrayBindingPattern(name) ? name.getText() : name.text;
}

/** A property's name, spelled as `Member.name` is. */
export function propertyNameOf(property: ts.Symbol): string {
  const [declaration] = property.declarations ?? [];
  const name = declaration && ts.getNameOfDeclaration(declaration);
  return name && ts.isComputedPropertyName(name) ? memberNameOf(name) : property.name;
}

export function propertyNamed(type: ts.Type | undefined, name: string): ts.Symbol | undefined {
  return name.startsWith("[")
    ? type?.getProperties().find((property) => propertyNameOf(property) === name)
    : type?.getProperty(name);
}

export function visibilityOf(declaration: ts.Declaration): Visibility {
  const name = ts.getNameOfDeclaration(declaration);
  if (hasModifier(declaration, ts.SyntaxKind.PrivateKeyword) || (name && ts.isPrivateIdentifier(name)))
    return "private";
  return hasModifier(declaration, ts.SyntaxKind.ProtectedKeyword) ? "protected" : "public";
}

export function isParameterProperty(node: ts.Node): node is ts.ParameterPropertyDeclaration {
  return ts.isParameter(node) && ts.isParameterPropertyDeclaration(node, node.parent);
}

export function isMemberDeclaration(node: ts.Node): node is MemberDeclaration {
  if (isParameterProperty(node)) return true;
  return (
    (ts.isPropertyDeclaration(node) || ts.isMethodDeclaration(node) || ts.isAccessor(node)) &&
    ts.isClassLike(node.parent)
  );
}

export function ownerOf(declaration: MemberDeclaration): Class | undefined {
  return ts.findAncestor(declaration, ts.isClassLike);
}

export function keyOf(declaration: MemberDeclaration): string {
  return (isStatic(declaration) ? "static " : "") + memberNameOf(declaration.name);
}

/** A class's own members by key, in the order written. */
export const membersOf = memoized((owner: Class): ReadonlyMap<string, Member> => {
  const all = [...owner.members, ...(constructorOf(owner)?.parameters ?? [])].filter(isMemberDeclaration);
  const members = new Map<string, Member>();
  for (const [key, declarations] of groupBy(
    all.sort((one, other) => one.pos - other.pos),
    keyOf,
  )) {
    if (!isNonEmpty(declarations)) continue;
    const [first] = declarations;
    const kind = ts.isMethodDeclaration(first) ? "method" : ts.isAccessor(first) ? "accessor" : "field";
    const visibility = visibilityOf(declarations.find(ts.isGetAccessor) ?? first);
    members.set(key, {
      owner,
      name: memberNameOf(first.name),
      key,
      kind,
      declarations,
      isStatic: isStatic(first),
      visibility,
    });
  }
  return members;
});

export function isHashPrivate(member: Member): boolean {
  return ts.isPrivateIdentifier(member.declarations[0].name);
}

export function isAbstractMember(member: Member): boolean {
  return isAbstract(member.declarations[0]);
}

export function isDecorated(member: Member): boolean {
  return member.declarations.some((declaration) => {
    // A decorator on a constructor's parameter belongs to the constructor, not to the field.
    if (ts.isParameter(declaration)) return false;
    const parameters = ts.isFunctionLike(declaration) ? declaration.parameters : [];
    return [declaration, ...parameters].some((node) => decoratorsOf(node).length > 0);
  });
}

export function isReadonly(member: Member): boolean {
  if (member.kind === "accessor") return !member.declarations.some(ts.isSetAccessor);
  return hasModifier(member.declarations[0], ts.SyntaxKind.ReadonlyKeyword);
}

export function isOptional(member: Member): boolean {
  const [first] = member.declarations;
  return !ts.isAccessor(first) && first.questionToken !== undefined && !(ts.isParameter(first) && first.initializer);
}

export function initializerOf(member: Member): ts.Expression | undefined {
  const [first] = member.declarations;
  return ts.isPropertyDeclaration(first) ? first.initializer : undefined;
}

/** The declarations that callers see: of an overloaded method, not its implementation. */
export function signaturesOf(member: Member): MemberDeclaration[] {
  const overloads = member.declarations.filter(
    (declaration) => ts.isMethodDeclaration(declaration) && !declaration.body,
  );
  return overloads.length > 0 ? overloads : [...member.declarations];
}

/** What a class's parent has under an instance member's name. */
export function inheritedAs(checker: ts.TypeChecker, member: Member): ts.Symbol | undefined {
  return member.isStatic || isHashPrivate(member)
    ? undefined
    : propertyNamed(parentTypeOf(checker, member.owner), member.name);
}

/** A setter that fewer may use than its getter. */
export function isHiddenSetter({ visibility }: Member, declaration: MemberDeclaration): boolean {
  return ts.isSetAccessor(declaration) && visibilityOf(declaration) !== visibility;
}

/** Whether those who can read a member cannot write it. */
export function isReadonlyOutside(member: Member): boolean {
  return isReadonly(member) || member.declarations.some((declaration) => isHiddenSetter(member, declaration));
}

/** The visibility of a property's setter, where fewer may use that than its getter. */
export function hiddenSetterVisibilityOf({ declarations = [] }: ts.Symbol): Visibility | undefined {
  const [getter, setter] = [declarations.find(ts.isGetAccessor), declarations.find(ts.isSetAccessor)];
  return getter && setter && visibilityOf(getter) !== visibilityOf(setter) ? visibilityOf(setter) : undefined;
}

/** The setter of a member that others can read, and only its class can assign. */
export function privateSetterOf(member: Member): MemberDeclaration | undefined {
  return member.declarations.find((found) => isHiddenSetter(member, found) && visibilityOf(found) === "private");
}
