// What an expression's value has to do with the class that is being followed. For `Invoice`:
//   new Invoice()             the instance
//   { rows: [invoice] }       the instance, inside an element, inside `rows`
//   an `Order` with a field   a holder, whose type says where the instances are
import type { ts } from "ts-morph";
import { getOrCreate } from "../../model/collections.js";

export type Part = "instance" | "class" | "prototype";

export type Value =
  | { readonly kind: Part }
  /** It really has this type, whatever the place where it is now says. */
  | { readonly kind: "holder"; readonly type: ts.Type }
  | { readonly kind: "inside"; readonly key: string; readonly inner: Value; readonly depth: number }
  /** It is the instance or holds it, deeper than is counted. */
  | { readonly kind: "somewhere" };

export const INSTANCE: Value = { kind: "instance" };
export const CLASS: Value = { kind: "class" };
export const PROTOTYPE: Value = { kind: "prototype" };
const SOMEWHERE: Value = { kind: "somewhere" };

/** The key of a collection's elements, and of a property whose name is not known. */
export const ELEMENT = "[]";
/** The key under which a function holds what it returns. */
export const RESULT = "()";
const DEEPEST = 5;

export function keysMatch(one: string, other: string): boolean {
  return one === other || ((one === ELEMENT || other === ELEMENT) && one !== RESULT && other !== RESULT);
}

function hasKey(value: Value, key: string): boolean {
  return value.kind === "inside" && (value.key === key || hasKey(value.inner, key));
}

function innermost(value: Value): Value {
  return value.kind === "inside" ? innermost(value.inner) : value;
}

/** Makes values. Equal ones are the same object, so that they can be keys. */
export class Values {
  private readonly holders = new Map<ts.Type, Value>();
  private readonly wrappers = new Map<Value, Map<string, Value>>();

  holder(type: ts.Type): Value {
    return getOrCreate(this.holders, type, () => ({ kind: "holder", type }));
  }

  /** The value under some keys, the outermost first. */
  wrap(inner: Value, ...keys: readonly string[]): Value {
    return keys.reduceRight((value, key) => this.wrapOnce(value, key), inner);
  }

  private wrapOnce(inner: Value, key: string): Value {
    const depth = inner.kind === "inside" ? inner.depth + 1 : 1;
    if (inner === SOMEWHERE) return inner;
    // What is deep inside a holder is far whatever is wrapped around it.
    if (depth > DEEPEST) return innermost(inner) === INSTANCE ? SOMEWHERE : inner;
    // A linked list would otherwise nest without end. What is stored in a field reaches that field's readers anyway.
    if (key !== ELEMENT && key !== RESULT && !/^\d/.test(key) && depth > 2 && hasKey(inner, key)) return inner;
    const known = getOrCreate(this.wrappers, inner, () => new Map<string, Value>());
    return getOrCreate(known, key, () => ({ kind: "inside", key, inner, depth }));
  }
}
