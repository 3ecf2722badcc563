import { ts } from "ts-morph";
import { memoized, memoizedWithin, reachable } from "../../model/collections.js";

const NULLISH = ts.TypeFlags.Null | ts.TypeFlags.Undefined | ts.TypeFlags.Void;

export function partsOf(type: ts.Type): readonly ts.Type[] {
  return type.isUnion() ? type.types : [type];
}

export function isNullish(type: ts.Type): boolean {
  return (type.flags & NULLISH) !== 0;
}

export function admitsUndefined(type: ts.Type): boolean {
  return partsOf(type).some(({ flags }) => flags & (ts.TypeFlags.Undefined | ts.TypeFlags.Any | ts.TypeFlags.Unknown));
}

const DEEPEST_BOUND = 8;

/** A type that is worked out from type parameters. The compiler can take minutes and gigabytes to find its bound. */
export function isComputed(checker: ts.TypeChecker, type: ts.Type, depth = 0): boolean {
  if (type.flags & ts.TypeFlags.Conditional) return true;
  const operandsOf = (): readonly ts.Type[] => {
    if (type.isIndexType()) return [type.type];
    if (type.flags & ts.TypeFlags.TemplateLiteral) return (type as ts.TemplateLiteralType).types;
    if (type.flags & ts.TypeFlags.IndexedAccess)
      return [(type as ts.IndexedAccessType).objectType, (type as ts.IndexedAccessType).indexType];
    if (type.flags & ts.TypeFlags.Substitution) return [(type as ts.SubstitutionType).baseType];
    if (type.isUnionOrIntersection()) return type.types;
    const bound = type.isTypeParameter()
      ? type.getSymbol()?.declarations?.find(ts.isTypeParameterDeclaration)?.constraint
      : undefined;
    return bound ? [checker.getTypeFromTypeNode(bound)] : [];
  };
  const isKeyed = (type.flags & (ts.TypeFlags.Index | ts.TypeFlags.IndexedAccess)) !== 0;
  return (
    depth < DEEPEST_BOUND &&
    operandsOf().some(
      (operand) =>
        (isKeyed && objectFlagsOf(operand) & ts.ObjectFlags.Mapped) || isComputed(checker, operand, depth + 1),
    )
  );
}

/** A mapped type whose properties are as costly to list. */
export function hasComputedKeys(checker: ts.TypeChecker, type: ts.Type): boolean {
  const mapping =
    objectFlagsOf(type) & ts.ObjectFlags.Mapped ? type.getSymbol()?.declarations?.find(ts.isMappedTypeNode) : undefined;
  const keys = mapping?.typeParameter.constraint;
  return !!keys && isComputed(checker, checker.getTypeFromTypeNode(keys));
}

/** What a value of a type may be: the members of a union, with type parameters taken at their bounds. */
export function alternativesOf(checker: ts.TypeChecker, type: ts.Type): readonly ts.Type[] {
  return partsOf(type).flatMap((part) =>
    partsOf(
      part.flags & ts.TypeFlags.Instantiable && !isComputed(checker, part)
        ? (checker.getBaseConstraintOfType(part) ?? part)
        : part,
    ),
  );
}

/** The checker works a type out anew, control flow and all, each time it is asked. */
export const typeAt = memoizedWithin((checker: ts.TypeChecker, node: ts.Node) => checker.getTypeAtLocation(node));

export function objectFlagsOf(type: ts.Type): ts.ObjectFlags {
  return type.flags & ts.TypeFlags.Object ? (type as ts.ObjectType).objectFlags : ts.ObjectFlags.None;
}

export function isTypeReference(type: ts.Type): type is ts.TypeReference {
  return (objectFlagsOf(type) & ts.ObjectFlags.Reference) !== 0;
}

export function typeArgumentsOf(checker: ts.TypeChecker, type: ts.Type): readonly ts.Type[] {
  return isTypeReference(type) ? checker.getTypeArguments(type).slice(0, type.target.typeParameters?.length ?? 0) : [];
}

export function isThisType(type: ts.Type): boolean {
  return type.isTypeParameter() && (type.symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface)) !== 0;
}

/** A type's text, for comparing and for messages. It is not fit to go into code. */
export function describeType(checker: ts.TypeChecker, type: ts.Type): string {
  return checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation);
}

export function areEquivalent(checker: ts.TypeChecker, one: ts.Type, other: ts.Type): boolean {
  if (one === other) return true;
  if (describeType(checker, one) !== describeType(checker, other)) return false;
  return checker.isTypeAssignableTo(one, other) && checker.isTypeAssignableTo(other, one);
}

/** The declared class or interface behind a type, and those that it extends. */
export function supertypesOf(checker: ts.TypeChecker, type: ts.Type): ts.Type[] {
  return [
    ...reachable([type], (found) => {
      if (found.isIntersection()) return found.types;
      const declared = isTypeReference(found) ? found.target : found;
      return declared.isClassOrInterface() ? checker.getBaseTypes(declared) : [];
    }),
  ];
}

const MOST_TYPES_VISITED = 2000;

/** Every type that shows when a type is written out. Named types are not looked into. */
export function typesWithin(checker: ts.TypeChecker, root: ts.Type): Set<ts.Type> {
  let visited = 0;
  return reachable([root], (type) => {
    if (++visited > MOST_TYPES_VISITED) return [];
    const inner = [...(type.aliasTypeArguments ?? []), ...typeArgumentsOf(checker, type)];
    if (type.isUnionOrIntersection()) inner.push(...type.types);
    if (type.isIndexType()) inner.push(type.type);
    if (type.flags & ts.TypeFlags.IndexedAccess)
      inner.push((type as ts.IndexedAccessType).objectType, (type as ts.IndexedAccessType).indexType);
    const isNamed =
      type.aliasSymbol ??
      (type.getSymbol()?.flags ?? 0) & (ts.SymbolFlags.Class | ts.SymbolFlags.ValueModule | ts.SymbolFlags.Enum);
    if (objectFlagsOf(type) & ts.ObjectFlags.Anonymous && !isNamed) {
      const signatures = [...type.getCallSignatures(), ...type.getConstructSignatures()];
      const symbols = [...type.getProperties(), ...signatures.flatMap(({ parameters }) => parameters)];
      inner.push(
        ...symbols.map((symbol) => checker.getTypeOfSymbol(symbol)),
        ...signatures.map((signature) => signature.getReturnType()),
      );
      inner.push(...checker.getIndexInfosOfType(type).map((info) => info.type));
    }
    return inner;
  });
}

export function isPrimitive({ flags }: ts.Type): boolean {
  const { StringLike, NumberLike, BigIntLike, BooleanLike, EnumLike, ESSymbolLike, Never } = ts.TypeFlags;
  return (
    (flags & (StringLike | NumberLike | BigIntLike | BooleanLike | EnumLike | ESSymbolLike | Never | NULLISH)) !== 0
  );
}

/** The types of the fields that show when an object is printed. A library's objects are not looked into. */
export function fieldTypesOf(checker: ts.TypeChecker, type: ts.Type): ts.Type[] {
  if (type.isIntersection()) return type.types.flatMap((part) => fieldTypesOf(checker, part));
  if (!(type.flags & ts.TypeFlags.Object)) return [];
  // A mapped type holds what it is made from. Listing its own fields would have the compiler work each one out.
  const isMadeFrom = (part: ts.Type): ts.Type[] =>
    supertypesOf(checker, part).some((found) => found.isClass()) &&
    type.aliasSymbol?.name !== "Record" &&
    !hasComputedKeys(checker, type)
      ? fieldTypesOf(checker, part)
      : [part];
  if (hasComputedKeys(checker, type) || (objectFlagsOf(type) & ts.ObjectFlags.Mapped && type.aliasTypeArguments))
    return (type.aliasTypeArguments ?? []).flatMap(isMadeFrom);
  const shows = ({ flags, name, valueDeclaration }: ts.Symbol): boolean =>
    (flags & ts.SymbolFlags.Property) !== 0 &&
    !name.startsWith("#") &&
    !valueDeclaration?.getSourceFile().isDeclarationFile;
  // A generic's fields hold what its declaration says, and its type arguments. So a type that grows as it unfolds ends.
  const declared = isTypeReference(type) ? type.target : type;
  const fields = declared
    .getProperties()
    .filter(shows)
    .map((field) => checker.getTypeOfSymbol(field));
  return fields.length > 0 ? [...fields, ...typeArgumentsOf(checker, type)] : [];
}

/** Whether a type is written with `undefined` as one of its alternatives. */
export function spellsUndefined(written: ts.Node): boolean {
  return (
    written.kind === ts.SyntaxKind.UndefinedKeyword ||
    (ts.isUnionTypeNode(written) && written.types.some(spellsUndefined))
  );
}

const namesOn = memoized(
  (type: ts.Type): ReadonlySet<ts.__String> =>
    new Set(type.getApparentProperties().map(({ escapedName }) => escapedName)),
);

/** Whether a type has each member that another requires, by name. Type arguments and casts would blur more. */
export function hasAllOf(checker: ts.TypeChecker, type: ts.Type, wanted: ts.Type): boolean {
  const all = wanted.getProperties();
  const required = all.filter(({ flags }) => !(flags & ts.SymbolFlags.Optional));
  return alternativesOf(checker, type).some((part) => {
    const names = namesOn(part);
    const isCallable = wanted.getCallSignatures().length === 0 || part.getCallSignatures().length > 0;
    // The compiler wants at least one member in common with a type whose members are all optional.
    const isWeakMatch =
      required.length > 0 ||
      all.length === 0 ||
      all.some(({ escapedName }) => names.has(escapedName)) ||
      !!wanted.getStringIndexType();
    return (
      isCallable &&
      isWeakMatch &&
      required.every(({ escapedName, name }) => names.has(escapedName) || name in Object.prototype)
    );
  });
}
