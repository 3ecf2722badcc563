import { ts } from "ts-morph";
import { getOrCreate, memoizedWithin } from "../../model/collections.js";
import { declarationOf } from "../syntax/symbols.js";
import {
  alternativesOf,
  fieldTypesOf,
  hasAllOf,
  hasComputedKeys,
  isPrimitive,
  objectFlagsOf,
  typeArgumentsOf,
} from "../syntax/types.js";
import { isOpaque, searchWithin } from "../classes/instances.js";

/** What a value has to do with the object that is being followed. */
export type Held =
  | { readonly kind: "object" }
  /** It really has this type, whatever it is declared as. The object is of that type, or is held by it. */
  | { readonly kind: "typed"; readonly type: ts.Type }
  /** It holds the other under a key. No key is an element, or any key. */
  | { readonly kind: "inside"; readonly key: string | undefined; readonly inner: Held; readonly depth: number }
  /** It is the object or holds it, at a depth that we have stopped counting. */
  | { readonly kind: "somewhere" };

export const THE_OBJECT: Held = { kind: "object" };
const SOMEWHERE: Held = { kind: "somewhere" };
/** The key under which a function holds what it returns. */
export const RESULT = "()";
const DEEPEST = 3;

/** What the types say of the object that is being followed. */
export interface Sought {
  /** Whether a value of a type is declared to be it. */
  is(type: ts.Type): boolean;
  /** Whether a value of a type is, or holds it at any depth. */
  isIn(type: ts.Type): boolean;
  /** Whether it could be taken for a type. */
  fits(type: ts.Type): boolean;
}

/** For an object that no type names, and that could pass for any. */
export const UNTYPED: Sought = { is: () => false, isIn: () => false, fits: () => true };

/** No instance of a class passes for a table of values of one type. */
export function isDictionary(checker: ts.TypeChecker, type: ts.Type): boolean {
  const isPlain =
    objectFlagsOf(type) !== ts.ObjectFlags.None && !hasComputedKeys(checker, type) && type.getProperties().length === 0;
  const values = isPlain ? type.getStringIndexType() : undefined;
  return !!values && !(values.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown));
}

const awaitedOf = memoizedWithin((checker: ts.TypeChecker, type: ts.Type) => checker.getAwaitedType(type) ?? type);

/** Makes and opens `Held` values. Equal ones are the same object, so that they can be keys. */
export class Holdings {
  private readonly couldHold: (type: ts.Type) => boolean;
  private readonly byType = new Map<ts.Type, Held>();
  private readonly wrappers = new Map<Held, Map<string | undefined, Held>>();

  constructor(
    private readonly checker: ts.TypeChecker,
    readonly sought: Sought,
  ) {
    const isUnreadable = (type: ts.Type): boolean =>
      type.getCallSignatures().length > 0 ||
      (!!declarationOf(type.getSymbol())?.getSourceFile().isDeclarationFile &&
        typeArgumentsOf(checker, type).length === 0);
    this.couldHold = searchWithin(
      checker,
      true,
      (type) => isOpaque(checker, type) || sought.fits(type) || (!isPrimitive(type) && isUnreadable(type)),
    );
  }

  typed(type: ts.Type): Held {
    return getOrCreate(this.byType, type, () => ({ kind: "typed", type }));
  }

  wrap(inner: Held, key?: string): Held {
    // A value that is returned is taken out again at once, and should not lose its key for that.
    const isLevel = key !== RESULT || (inner.kind === "inside" && (inner.key ?? RESULT) === RESULT);
    const depth = inner.kind === "inside" ? inner.depth + Number(isLevel) : inner.kind === "somewhere" ? DEEPEST : 1;
    // Past the limit only the outermost key is kept. It tells `options.cache` from `options.globals`.
    if (depth > DEEPEST) return this.wrap(SOMEWHERE, key);
    if (inner === SOMEWHERE && key === undefined) return SOMEWHERE;
    const known = getOrCreate(this.wrappers, inner, () => new Map<string | undefined, Held>());
    return getOrCreate(known, key, () => ({ kind: "inside", key, inner, depth }));
  }

  /** What reading a key gives. With no key, what reading any does. */
  readonly open: (held: Held, key?: string) => readonly Held[] = memoizedWithin((held: Held, key?: string) =>
    this.contentsOf(held, key),
  );

  private contentsOf(held: Held, key: string | undefined): Held[] {
    if (held.kind === "object") return [];
    if (held.kind === "somewhere") return [held];
    if (held.kind === "inside") {
      const matches =
        held.key === key || (held.key !== RESULT && key !== RESULT && (key === undefined || held.key === undefined));
      return matches ? [held.inner] : [];
    }
    return alternativesOf(this.checker, held.type)
      .flatMap((part) => this.typesUnder(part, key))
      .filter((type) => this.sought.isIn(type))
      .map((type) => this.typed(type));
  }

  /** What a spread makes of a value: its contents, under the same keys where we know them. */
  copiesOf(held: Held): Held[] {
    const key = held.kind === "inside" ? held.key : undefined;
    return this.open(held).map((inner) => this.wrap(inner, key));
  }

  isTheObject(held: Held): boolean {
    return held.kind === "typed" ? this.sought.is(held.type) : held.kind !== "inside";
  }

  /** Whether printing or copying the value in depth would come to the object. */
  shows(held: Held): boolean {
    return held.kind !== "inside" || (held.key !== RESULT && !held.key?.startsWith("#") && this.shows(held.inner));
  }

  /** Whether a place of a type could have the value. */
  readonly admits = memoizedWithin((type: ts.Type, held: Held): boolean => this.hasRoomFor(type, held));

  private hasRoomFor(type: ts.Type, held: Held): boolean {
    const { checker } = this;
    const awaited = awaitedOf(checker, type);
    const isItself = held.kind === "object" || (held.kind === "typed" && this.sought.is(held.type));
    if (isItself && alternativesOf(checker, awaited).every((part) => isPrimitive(part) || isDictionary(checker, part)))
      return false;
    if (isOpaque(checker, type) || isOpaque(checker, awaited)) return true;
    const objects = alternativesOf(checker, awaited).filter(
      ({ flags }) => flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection),
    );
    if (isItself) return objects.some((part) => this.sought.fits(part));
    if (held.kind === "typed") return objects.some((part) => hasAllOf(checker, held.type, part));
    // Where we have lost count, the types say whether it could be inside.
    if (held.kind === "somewhere") return objects.some(this.couldHold);
    const holdsIt = (part: ts.Type): boolean => {
      const isCollection =
        declarationOf(part.getSymbol())?.getSourceFile().isDeclarationFile ?? checker.isTupleType(part);
      const elements = isCollection ? typeArgumentsOf(checker, part) : [];
      return (
        held.key !== undefined || elements.length === 0 || elements.some((element) => this.admits(element, held.inner))
      );
    };
    return objects.some(holdsIt);
  }

  private typesUnder(type: ts.Type, key: string | undefined): ts.Type[] {
    const { checker } = this;
    if (key === RESULT) return type.getCallSignatures().map((signature) => signature.getReturnType());
    const property = key === undefined ? undefined : type.getProperty(key);
    if (property) return [checker.getTypeOfSymbol(property)];
    const indexed = checker.getIndexInfosOfType(type).map((info) => info.type);
    return key === undefined
      ? [...indexed, ...typeArgumentsOf(checker, type), ...fieldTypesOf(checker, type)]
      : indexed;
  }
}
