// Which of the project's declarations a property access can reach, and where a property is assigned.
//
//     interface Dispenser { readonly next: number }
//     class Roll implements Dispenser { get next() { return ++this.issued; } }
//
// `dispenser.next` reaches Roll's getter. Every class and object literal that has an interface's required names counts
// as its implementer, whether it says so or not. Implementers outside the project are not seen.
import { ts } from "ts-morph";
import { getOrCreate, groupBy, memoized, memoizedWithin, unique } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { chainOf, existsAtRunTime } from "../classes/chain.js";
import { classOfType, heritageOf, instanceTypeOf, isAmbient, type Class } from "../classes/classes.js";
import { hierarchyOf } from "../classes/hierarchy.js";
import { accessAt, type Access } from "../classes/member-uses.js";
import { isMemberDeclaration, memberNameOf, membersOf, ownerOf, propertyNamed } from "../classes/members.js";
import { isAssignment, isStatic, isThis, isWritten, thisOwnerOf, walk, wrapped } from "../syntax/nodes.js";
import { declarationOf, lookUp } from "../syntax/symbols.js";
import { alternativesOf, isPrimitive, typeArgumentsOf, typeAt } from "../syntax/types.js";
import { LIBRARY_IMPLEMENTERS } from "./library.js";

/** A member of a class or of an object literal that an access may reach. */
export interface Provider {
  readonly declaration: ts.Node;
  /** It is false for one that merely has the right shape. */
  readonly isProved: boolean;
}

const indexOfFile = memoized((file: ts.SourceFile) => {
  const members: { name: string; declaration: ts.Node }[] = [];
  const writes: Access[] = [];
  if (!file.isDeclarationFile)
    walk(file, (node) => {
      const access = accessAt(node);
      if (access?.receiver && isWritten(node)) writes.push(access);
      const isInLiteral = ts.isObjectLiteralElement(node) && ts.isObjectLiteralExpression(node.parent);
      if ((isInLiteral || isMemberDeclaration(node)) && node.name)
        members.push({ name: memberNameOf(node.name), declaration: node });
    });
  return { members, writes };
});

const indexOf = memoized(({ files }: Project) => ({
  members: groupBy(
    files.flatMap((file) => indexOfFile(file).members),
    ({ name }) => name,
  ),
  writes: groupBy(
    files.flatMap((file) => indexOfFile(file).writes),
    ({ name }) => name,
  ),
}));

function membersNamed(project: Project, name: string): ts.Node[] {
  return (indexOf(project).members.get(name) ?? []).map(({ declaration }) => declaration);
}

export function hasAccessorNamed(project: Project, name: string): boolean {
  return membersNamed(project, name).some(ts.isAccessor);
}

export function classDeclaring(declaration: ts.Node | undefined): Class | undefined {
  return declaration && isMemberDeclaration(declaration) ? ownerOf(declaration) : undefined;
}

export function isVague({ flags }: ts.Type): boolean {
  return (
    (flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.NonPrimitive | ts.TypeFlags.Instantiable)) !== 0
  );
}

/** Type arguments are left aside, so that a generic class fits as any of its instances would. */
function hasNamesOf(checker: ts.TypeChecker, type: ts.Type, wanted: ts.Type): boolean {
  const names = new Set(checker.getPropertiesOfType(type).map(({ escapedName }) => escapedName));
  return checker
    .getPropertiesOfType(wanted)
    .every(({ flags, escapedName }) => flags & ts.SymbolFlags.Optional || names.has(escapedName));
}

function areRelated(project: Project, one: Class, other: Class): boolean {
  return chainOf(project, one).includes(other) || chainOf(project, other).includes(one);
}

/** Whether one object can have both types. */
export function mayBeOneObject(project: Project, one: ts.Type, other: ts.Type): boolean {
  const { checker } = project;
  const isOpen = (type: ts.Type): boolean => typeArgumentsOf(checker, type).some(isVague);
  const fits = (type: ts.Type, wanted: ts.Type): boolean =>
    isOpen(type) || isOpen(wanted) ? hasNamesOf(checker, type, wanted) : checker.isTypeAssignableTo(type, wanted);
  const objectsIn = (type: ts.Type): ts.Type[] => alternativesOf(checker, type).filter((part) => !isPrimitive(part));
  return objectsIn(one).some((first) =>
    objectsIn(other).some((second) => isVague(first) || isVague(second) || fits(first, second) || fits(second, first)),
  );
}

/** Whether two declarations of one name can be the same property of an object. */
export function mayBeOneField(project: Project, one: ts.Node | undefined, other: ts.Node | undefined): boolean {
  const [first, second] = [classDeclaring(one), classDeclaring(other)];
  if (!first || !second || areRelated(project, first, second)) return true;
  const { checker } = project;
  return (
    !(one && isStatic(one)) && mayBeOneObject(project, instanceTypeOf(checker, first), instanceTypeOf(checker, second))
  );
}

/** What an instance of a class has under a key: an inherited member, or its own. */
export function inheritedFrom(classes: readonly Class[], key: string): Provider[] {
  const members = classes.flatMap((node) => membersOf(node).get(key) ?? []).filter(existsAtRunTime);
  // Until a field is initialized, the method or the field that it hides is found.
  const last = members.findIndex(({ kind }) => kind !== "field");
  return (last < 0 ? members : members.slice(0, last + 1))
    .flatMap(({ declarations }) => declarations)
    .filter((declaration) => !isAmbient(declaration))
    .map((declaration) => ({ declaration, isProved: true }));
}

/** The same, with what its subclasses put in its place. */
export function providersInFamily(project: Project, node: Class, key: string): Provider[] {
  const overriders = key.includes("#") ? [] : hierarchyOf(project).descendantsOf(node);
  return [...inheritedFrom(chainOf(project, node), key), ...overriders.flatMap((found) => inheritedFrom([found], key))];
}

function saysItImplements({ checker }: Project, node: Class, wanted: Class): boolean {
  const types = heritageOf(node, ts.SyntaxKind.ImplementsKeyword)?.types ?? [];
  return types.some((type) => classOfType(typeAt(checker, type)) === wanted);
}

function providersOfPart(project: Project, type: ts.Type, name: string): Provider[] {
  const { checker } = project;
  const declared = declarationOf(propertyNamed(type, name));
  const node = classOfType(type);
  if (declared && isStatic(declared)) {
    const owner = node ?? classDeclaring(declared);
    return owner ? providersInFamily(project, owner, `static ${name}`) : [];
  }
  const isOfLibrary = !!declared && isAmbient(declared);
  const others = membersNamed(project, name).flatMap((declaration): Provider[] => {
    const owner = classDeclaring(declaration);
    if (isVague(type)) return [{ declaration, isProved: false }];
    if (!owner) {
      const fits = hasNamesOf(checker, typeAt(checker, declaration.parent), type);
      return fits ? [{ declaration, isProved: !isOfLibrary }] : [];
    }
    if (isStatic(declaration)) {
      const statics = checker.getTypeOfSymbol(instanceTypeOf(checker, owner).symbol);
      return !node && !isOfLibrary && hasNamesOf(checker, statics, type) ? [{ declaration, isProved: false }] : [];
    }
    if (node && areRelated(project, node, owner)) return [];
    const heirs = hierarchyOf(project).familyOf(owner);
    if (!heirs.some((heir) => hasNamesOf(checker, instanceTypeOf(checker, heir), type))) return [];
    if (!node) return [{ declaration, isProved: !isOfLibrary }];
    const isProved = heirs.some((heir) => saysItImplements(project, heir, node));
    return isProved || mayBeOneObject(project, instanceTypeOf(checker, owner), type) ? [{ declaration, isProved }] : [];
  });
  return [...(node ? providersInFamily(project, node, name) : []), ...others];
}

const providersByName = memoizedWithin<Project, ts.Type, Map<string, Provider[]>>(() => new Map());

/** What a value of a type may have under a name. */
export function providersOf(project: Project, type: ts.Type, name: string): readonly Provider[] {
  if (!indexOf(project).members.has(name)) return [];
  return getOrCreate(providersByName(project, type), name, () =>
    alternativesOf(project.checker, type)
      .filter((part) => !isPrimitive(part))
      .flatMap((part) => providersOfPart(project, part, name)),
  );
}

/** Whether one of the standard library's objects would pass for a project's interface. */
export const fitsLibraryObject = memoizedWithin(({ checker }: Project, type: ts.Type): boolean =>
  LIBRARY_IMPLEMENTERS.flatMap((name) => lookUp(checker, name, undefined, ts.SymbolFlags.Type) ?? []).some((symbol) =>
    hasNamesOf(checker, checker.getDeclaredTypeOfSymbol(symbol), type),
  ),
);

/** The places that may assign a property, under any type that its object has. */
export const assignmentsTo = memoizedWithin((project: Project, declaration: ts.Node): readonly Access[] => {
  const { name: written }: { name?: ts.Node; kind: ts.SyntaxKind } = declaration;
  if (!written || !ts.isPropertyName(written)) return [];
  const name = memberNameOf(written);
  return (indexOf(project).writes.get(name) ?? []).filter(({ receiver }) => {
    const type = receiver && typeAt(project.checker, receiver).getNonNullableType();
    const found = type ? alternativesOf(project.checker, type).map((part) => propertyNamed(part, name)) : [];
    return unique(found).some((symbol) => mayBeOneField(project, declaration, declarationOf(symbol)));
  });
});

/** The value that an assignment stores. Nothing, where it counts, deletes or destructures. */
export function valueAssignedAt(target: ts.Node): ts.Expression | undefined {
  const { parent } = wrapped(target);
  return isAssignment(parent) ? parent.right : undefined;
}

/** Whether a property is assigned anywhere but in the constructor of its own object. */
export const isAssignedLater = memoizedWithin((project: Project, declaration: ts.Node): boolean =>
  assignmentsTo(project, declaration).some(
    ({ node, receiver }) =>
      !(receiver && isThis(receiver) && ts.isConstructorDeclaration(thisOwnerOf(node))) ||
      ts.findAncestor(node, ts.isFunctionLike) !== thisOwnerOf(node),
  ),
);
