// What a type says that its values hold, and under which keys.
import { ts } from "ts-morph";
import { memoizedWithin } from "../../model/collections.js";
import { isStandardLibrary } from "../../workspace/standard-library.js";
import { declarationOf } from "../syntax/symbols.js";
import {
  alternativesOf,
  hasComputedKeys,
  isPrimitive,
  isTypeReference,
  objectFlagsOf,
  typeArgumentsOf,
} from "../syntax/types.js";
import { ELEMENT, RESULT } from "./values.js";

export interface Content {
  /** The outermost key first. A map's values are at `[ELEMENT, "1"]`, as a loop over it finds them. */
  readonly keys: readonly string[];
  readonly type: ts.Type;
  /** It is a field of a class or an interface, as opposed to a part of a collection or of a literal. */
  readonly isField?: boolean;
  /** Nothing that prints or copies the holder comes to it. */
  readonly isHidden?: boolean;
}

function standardNameOf(type: ts.Type): string {
  const symbol = type.aliasSymbol?.name === "Awaited" ? type.aliasSymbol : type.getSymbol();
  return symbol && isStandardLibrary(declarationOf(symbol)?.getSourceFile().fileName ?? "") ? symbol.name : "";
}

/** What a value of a type may be. A promise counts as what it resolves to, so that `await` changes nothing. */
export const possibilitiesOf = memoizedWithin((checker: ts.TypeChecker, type: ts.Type): readonly ts.Type[] =>
  (type.isUnionOrIntersection() ? type.types : [type]).flatMap((part): readonly ts.Type[] => {
    const name = standardNameOf(part);
    const [promised] =
      name === "Awaited"
        ? (part.aliasTypeArguments ?? [])
        : name.startsWith("Promise")
          ? typeArgumentsOf(checker, part)
          : [];
    if (promised && ["Awaited", "Promise", "PromiseLike"].includes(name)) return possibilitiesOf(checker, promised);
    return part.isUnionOrIntersection() ? possibilitiesOf(checker, part) : [part];
  }),
);

/** The same, with each type parameter taken at its bound. */
export const boundsOf = memoizedWithin((checker: ts.TypeChecker, type: ts.Type): readonly ts.Type[] =>
  possibilitiesOf(checker, type)
    .flatMap((part) => alternativesOf(checker, part))
    .flatMap((part) => possibilitiesOf(checker, part))
    .filter((part) => !isPrimitive(part)),
);

function isFromLibrary(type: ts.Type): boolean {
  return declarationOf(type.getSymbol())?.getSourceFile().isDeclarationFile ?? false;
}

/** For a tuple or a library's generic type. Nothing for any other. */
export function elementsOf(checker: ts.TypeChecker, type: ts.Type): Content[] | undefined {
  const given = typeArgumentsOf(checker, type);
  if (checker.isTupleType(type)) {
    const isFixed = !(((type as ts.TypeReference).target as ts.TupleType).combinedFlags & ts.ElementFlags.Variable);
    return given.map((element, index) => ({ keys: [isFixed ? String(index) : ELEMENT], type: element }));
  }
  if (given.length === 0 || !isFromLibrary(type)) return undefined;
  const name = standardNameOf(type);
  const isHidden = name.startsWith("Weak") || name === "" || /Iterator|Generator/.test(name);
  if (["Map", "ReadonlyMap", "WeakMap"].includes(name))
    return given.map((element, index) => ({ keys: [ELEMENT, String(index)], type: element, isHidden }));
  return (name === "" ? given : given.slice(0, 1)).map((element) => ({ keys: [ELEMENT], type: element, isHidden }));
}

function fieldsOf(checker: ts.TypeChecker, type: ts.Type): Content[] {
  const { Property, Variable, Class, Prototype, ValueModule } = ts.SymbolFlags;
  const flags = type.getSymbol()?.flags ?? 0;
  // A generic's fields hold what its declaration says, and its type arguments. So a type that grows as it unfolds ends.
  const declared = isTypeReference(type) ? type.target : type;
  const isField = !(objectFlagsOf(type) & ts.ObjectFlags.Anonymous);
  const isStored = (property: ts.Symbol): boolean =>
    (property.flags & (flags & ValueModule ? Variable | Class | ts.SymbolFlags.Alias : Property)) !== 0 &&
    !(property.flags & Prototype) &&
    !property.valueDeclaration?.getSourceFile().isDeclarationFile;
  const fields = declared
    .getProperties()
    .filter(isStored)
    .map((field) => ({
      keys: [field.name],
      type: checker.getTypeOfSymbol(field),
      isField,
      isHidden: field.name.startsWith("#"),
    }));
  const inherited = (declared.isClassOrInterface() ? checker.getBaseTypes(declared) : []).flatMap(
    (base) => elementsOf(checker, base) ?? [],
  );
  const given = typeArgumentsOf(checker, type).map((argument) => ({ keys: [ELEMENT], type: argument, isField }));
  return [...fields, ...inherited, ...(fields.length + inherited.length > 0 ? given : [])];
}

/** For one of a type's `boundsOf`. A library's own fields are not looked into. */
export const contentsOf = memoizedWithin((checker: ts.TypeChecker, type: ts.Type): readonly Content[] => {
  const anywhere = (inner: ts.Type): Content => ({ keys: [ELEMENT], type: inner });
  if (!(type.flags & ts.TypeFlags.Object)) return [];
  // Listing the keys of such a type can take the compiler minutes.
  if (hasComputedKeys(checker, type)) return [];
  const elements = elementsOf(checker, type);
  if (elements) return elements;
  const indexed = checker.getIndexInfosOfType(type).map((info) => anywhere(info.type));
  const results = type
    .getCallSignatures()
    .slice(0, 1)
    .map((signature) => ({ keys: [RESULT], type: signature.getReturnType(), isHidden: true }));
  const isClass = type.getConstructSignatures().length > 0;
  // Such a type can have thousands of instances, each dear to resolve. It is taken to hold what it is made from.
  const isDerived =
    objectFlagsOf(type) & ts.ObjectFlags.Mapped &&
    !isStandardLibrary(declarationOf(type.getSymbol())?.getSourceFile().fileName ?? "");
  if (isDerived && type.aliasTypeArguments)
    return [...indexed, ...type.aliasTypeArguments.map((argument) => ({ ...anywhere(argument), isField: true }))];
  const isLibrarys = isFromLibrary(type) && !(objectFlagsOf(type) & ts.ObjectFlags.Mapped);
  return [...indexed, ...results, ...(isClass || isLibrarys ? [] : fieldsOf(checker, type))];
});

/** A type that says nothing of what its values are: `any`, `unknown`, `object`, `{}` and their like. */
export function isOpen(checker: ts.TypeChecker, type: ts.Type): boolean {
  const { Any, Unknown, NonPrimitive, InstantiableNonPrimitive, Object: Structured } = ts.TypeFlags;
  if (type.flags & (Any | Unknown | NonPrimitive | InstantiableNonPrimitive) || hasComputedKeys(checker, type))
    return true;
  const isEmpty =
    (type.flags & Structured) !== 0 &&
    type.getProperties().length + type.getCallSignatures().length + type.getConstructSignatures().length === 0 &&
    checker.getIndexInfosOfType(type).length === 0;
  return isEmpty || standardNameOf(type) === "Object";
}
