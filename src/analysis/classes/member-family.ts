// A member with all that must change with it: what it overrides or implements, and what overrides or implements those.
import { ts } from "ts-morph";
import { groupBy, memoized, reachable, unique } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { isStandardLibrary } from "../../workspace/standard-library.js";
import { handoversIn } from "./instances.js";
import { filesThatSee } from "../modules/ripple.js";
import { unwrap } from "../syntax/nodes.js";
import { declarationOf } from "../syntax/symbols.js";
import { alternativesOf, hasAllOf, isPrimitive, objectFlagsOf, partsOf, typeArgumentsOf } from "../syntax/types.js";
import { chainOf } from "./chain.js";
import { instanceTypeOf, type Class } from "./classes.js";
import { hierarchyOf } from "./hierarchy.js";
import { receiverTypeOf, type Access } from "./member-uses.js";
import {
  isHashPrivate,
  isMemberDeclaration,
  keyOf,
  memberNameOf,
  membersOf,
  ownerOf,
  propertyNamed,
} from "./members.js";
import { accessesNamed, handsClassOn, referencesToClass } from "./references.js";
import { namedTypesIn } from "./type-graph.js";

export interface MemberFamily {
  /** In classes, interfaces, type literals and object literals; a library's too. */
  readonly declarations: readonly ts.Declaration[];
  /** Where an object is taken for a type that has the member, with no `extends` or `implements` to say so. */
  readonly conversions: readonly ts.Node[];
  /** The reads, writes and calls of any of them. */
  readonly accesses: readonly Access[];
}

interface Link {
  readonly declarations: readonly ts.Declaration[];
  readonly conversion?: ts.Node;
}

const DEEPEST_MATCH = 3;

function declarationsUnder(checker: ts.TypeChecker, type: ts.Type, name: string): ts.Declaration[] {
  return alternativesOf(checker, type).flatMap((part) => propertyNamed(part, name)?.declarations ?? []);
}

/** What a plain object holds, by key, and what a function returns. */
function piecesOf(checker: ts.TypeChecker, type: ts.Type): Map<string, ts.Type> {
  const own = type.getNonNullableType();
  const [signature] = own.getCallSignatures();
  return new Map(
    signature
      ? [["()", signature.getReturnType()]]
      : own.getProperties().map((property) => [property.name, checker.getTypeOfSymbol(property)]),
  );
}

function isPlainValue(type: ts.Type): boolean {
  const holders = ts.SymbolFlags.Class | ts.SymbolFlags.ValueModule | ts.SymbolFlags.Enum;
  return (objectFlagsOf(type) & ts.ObjectFlags.Anonymous) !== 0 && !((type.getSymbol()?.flags ?? 0) & holders);
}

/** The members that stand for each other where a value of one type is taken for another, also inside collections. */
function matchesBetween(
  checker: ts.TypeChecker,
  from: ts.Type,
  to: ts.Type,
  name: string,
  depth = 0,
): ts.Declaration[][] {
  if (from === to || depth > DEEPEST_MATCH || isPrimitive(from)) return [];
  if (from.isUnion()) return from.types.flatMap((part) => matchesBetween(checker, part, to, name, depth));
  // Of a union, a value is taken only for the members that it fits.
  const same = to.isUnion()
    ? to.types.filter((part) => !!part.getSymbol() && part.getSymbol() === from.getSymbol())
    : [];
  const fitting =
    same.length > 0 || !to.isUnion() ? same : to.types.filter((part) => checker.isTypeAssignableTo(from, part));
  if (fitting.length > 0) return fitting.flatMap((part) => matchesBetween(checker, from, part, name, depth));
  // A cast does not make a class one of the built-in types, if it lacks their members.
  const counts = (found: ts.Declaration): boolean =>
    !isStandardLibrary(found.getSourceFile().fileName) ||
    partsOf(to).some((part) => part.getProperty(name)?.declarations?.includes(found) && hasAllOf(checker, from, part));
  const [ours, theirs] = [declarationsUnder(checker, from, name), declarationsUnder(checker, to, name).filter(counts)];
  const isCollection = (type: ts.Type): boolean =>
    declarationOf(type.getSymbol())?.getSourceFile().isDeclarationFile ?? true;
  const elements = (type: ts.Type): readonly ts.Type[] => typeArgumentsOf(checker, type.getNonNullableType());
  const asked = isPlainValue(from) ? piecesOf(checker, to) : new Map<string, ts.Type>();
  const pairs = [
    ...elements(from).map((element, index) => [element, elements(to)[index]] as const),
    ...[...(asked.size > 0 ? piecesOf(checker, from) : [])].map(([key, piece]) => [piece, asked.get(key)] as const),
  ];
  const inner = pairs.flatMap(([one, other]) =>
    other && !isPrimitive(other) ? matchesBetween(checker, one, other, name, depth + 1) : [],
  );
  const isOwn =
    ours.length > 0 &&
    theirs.length > 0 &&
    !(isCollection(from) && ours.every((found) => found.getSourceFile().isDeclarationFile));
  return isOwn ? [[...ours, ...theirs], ...inner] : inner;
}

function heritageLinks({ checker, files }: Project, name: string): Link[] {
  return files
    .flatMap((file) => namedTypesIn(file))
    .flatMap((node) => {
      if (!node.heritageClauses) return [];
      const own = declarationsUnder(
        checker,
        ts.isClassLike(node) ? instanceTypeOf(checker, node) : checker.getTypeAtLocation(node),
        name,
      );
      const above =
        own.length > 0
          ? node.heritageClauses.flatMap(({ types }) => types.map((type) => checker.getTypeAtLocation(type)))
          : [];
      return [{ declarations: [...own, ...above.flatMap((type) => declarationsUnder(checker, type, name))] }];
    });
}

function conversionLinks(project: Project, files: readonly ts.SourceFile[], name: string): Link[] {
  const { checker } = project;
  const mayHaveIt = (type: ts.Type, depth = 0): boolean =>
    !isPrimitive(type) &&
    depth <= DEEPEST_MATCH &&
    (declarationsUnder(checker, type, name).length > 0 ||
      [...typeArgumentsOf(checker, type), ...(isPlainValue(type) ? piecesOf(checker, type).values() : [])].some(
        (inner) => mayHaveIt(inner, depth + 1),
      ));
  return handoversIn(
    project,
    files,
    memoized((type: ts.Type) => mayHaveIt(type)),
  ).flatMap(({ value, from, to }) =>
    matchesBetween(checker, from, to, name).map((declarations) => ({
      declarations,
      conversion: ts.isObjectLiteralExpression(unwrap(value)) ? undefined : value,
    })),
  );
}

function isClassHandedOn(project: Project, owner: Class): boolean {
  return hierarchyOf(project)
    .familyOf(owner)
    .some((node) => referencesToClass(project, node).some(handsClassOn));
}

/** `declaration` is a member of a class or of an interface. */
export function familyOfMember(
  project: Project,
  declaration: ts.NamedDeclaration & { readonly name: ts.PropertyName | ts.BindingName },
): MemberFamily {
  const { checker } = project;
  const name = memberNameOf(declaration.name);
  const owner = isMemberDeclaration(declaration) ? ownerOf(declaration) : undefined;
  const member = owner && isMemberDeclaration(declaration) ? membersOf(owner).get(keyOf(declaration)) : undefined;
  const isAlone =
    !!member && (member.visibility === "private" || (member.isStatic && !isClassHandedOn(project, member.owner)));
  const line = member
    ? [
        ...hierarchyOf(project)
          .familyOf(member.owner)
          .flatMap((node) => chainOf(project, node)),
      ]
    : [];
  const own =
    member && !isHashPrivate(member)
      ? line.flatMap((node) => membersOf(node).get(member.key)?.declarations ?? [])
      : (member?.declarations ?? checker.getSymbolAtLocation(declaration.name)?.declarations ?? []);
  const accesses = accessesNamed(project.files, name).map((access) => ({
    access,
    declarations:
      (name.startsWith("#") && ts.isPropertyAccessExpression(access.node)
        ? checker.getSymbolAtLocation(access.node.name)?.declarations
        : undefined) ?? declarationsUnder(checker, receiverTypeOf(checker, access), name),
  }));
  const closure = (links: readonly Link[]): Set<ts.Declaration> => {
    const byDeclaration = groupBy(
      links.flatMap((link) => link.declarations.map((found) => ({ found, link }))),
      ({ found }) => found,
    );
    // Two classes that implement one of a library's interfaces have nothing to do with each other.
    return reachable<ts.Declaration>(own, (found) =>
      project.owns(found.getSourceFile())
        ? (byDeclaration.get(found) ?? []).flatMap(({ link }) => link.declarations)
        : [],
    );
  };
  const declared = isAlone || member?.isStatic ? [] : heritageLinks(project, name);
  const converted = isAlone
    ? []
    : conversionLinks(
        project,
        filesThatSee(
          project,
          [...closure(declared)].filter((found) => project.owns(found.getSourceFile())),
        ),
        name,
      );
  const nominal = closure([...declared, ...converted.filter(({ conversion }) => !conversion)]);
  const all = closure([...declared, ...converted, ...(isAlone ? [] : accesses)]);
  const isStructural = ({ declarations }: Link): boolean =>
    declarations.some((found) => nominal.has(found)) && !declarations.every((found) => nominal.has(found));
  return {
    declarations: [...all],
    conversions: unique(converted.filter(isStructural).flatMap(({ conversion }) => conversion ?? [])),
    accesses: accesses
      .filter(({ declarations }) => declarations.some((found) => all.has(found) && project.owns(found.getSourceFile())))
      .map(({ access }) => access),
  };
}
