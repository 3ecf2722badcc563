// Reads off a library's signature where a value can go. In `map<U>(f: (value: T) => U): U[]` of an `Array<T>`, an element
// of the receiver is a `T`, and so reaches `f`'s parameter; what `f` returns is a `U`, and so an element of the result.
import { ts } from "ts-morph";
import { isPrimitive, isThisType } from "../syntax/types.js";
import { contentsOf, elementsOf, isOpen, possibilitiesOf } from "./type-contents.js";
import type { TypedView } from "./typed-view.js";
import { ELEMENT, RESULT, type Value } from "./values.js";

const DEEPEST = 4;

/** A value, or a part of one, and the type parameter or open type that it is taken as. */
export interface Binding {
  readonly type: ts.Type;
  readonly value: Value;
}

export class SignatureFlow {
  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly view: TypedView,
  ) {}

  /** Where a declared type does not say what it needs of a value. With none, the library uses it only by name. */
  bindingsOf(declared: ts.Type, value: Value, depth = 0): Binding[] {
    const { checker, view } = this;
    const under = (keys: readonly string[], type: ts.Type): Binding[] =>
      view.open(value, ...keys).flatMap((inner) => this.bindingsOf(type, inner, depth + 1));
    return possibilitiesOf(checker, declared).flatMap((type): Binding[] => {
      if (isPrimitive(type) || depth > DEEPEST) return [];
      if (isOpen(checker, type)) return [{ type, value }];
      const elements = elementsOf(checker, type);
      if (elements) return elements.flatMap((element) => under(element.keys, element.type));
      const indexed = type.getStringIndexType();
      // Only by listing an object's keys can a library find what is in such a table.
      if (indexed && value.kind === "instance" && isOpen(checker, indexed)) return [{ type: indexed, value }];
      // A callback that may return `unknown` is a test, or its result is dropped.
      const results = type
        .getCallSignatures()
        .map((signature) => signature.getReturnType())
        .flatMap((returned) => (returned.flags & ts.TypeFlags.Unknown ? [] : under([RESULT], returned)));
      const isData = value.kind === "inside" || (value.kind === "holder" && !value.type.isClass());
      const properties = (isData ? type.getProperties() : []).flatMap((property) =>
        under([property.name], checker.getTypeOfSymbol(property)),
      );
      return [...results, ...properties, ...(indexed ? under([ELEMENT], indexed) : [])];
    });
  }

  /** The values that a declared type has, once one of its type parameters is bound. */
  valuesIn(declared: ts.Type, binding: Binding, depth = 0): Value[] {
    const { checker, view } = this;
    return possibilitiesOf(checker, declared).flatMap((type): Value[] => {
      if (type === binding.type) return [binding.value];
      if (isPrimitive(type) || depth > DEEPEST) return [];
      if (isThisType(type)) return this.valuesIn(type.getConstraint() ?? checker.getVoidType(), binding, depth + 1);
      // A type that is computed from the parameter, as the result of `Promise.all` is, keeps its shape or opens it.
      if (isComputedFrom(type, binding.type)) return [binding.value, ...view.open(binding.value, ELEMENT)];
      return contentsOf(checker, type).flatMap(({ keys, type: inner }) =>
        this.valuesIn(inner, binding, depth + 1).map((value) => view.values.wrap(value, ...keys)),
      );
    });
  }
}

function isComputedFrom(type: ts.Type, parameter: ts.Type): boolean {
  if (type.aliasTypeArguments?.includes(parameter) && !(type.aliasSymbol?.name === "Record")) return true;
  const mapped = type.getSymbol()?.declarations?.find(ts.isMappedTypeNode);
  const keys = mapped?.typeParameter.constraint;
  const isOverIt = !!keys && ts.isTypeOperatorNode(keys) && keys.type.getText() === parameter.symbol.name;
  return (
    isOverIt || (!!(type.flags & ts.TypeFlags.IndexedAccess) && (type as ts.IndexedAccessType).objectType === parameter)
  );
}
