// Which of a subclass's overrides a library's class calls, where that is known without its source.
import type { ts } from "ts-morph";
import { libraryNameOf } from "../calls/library-names.js";

/** The language defines all other methods of the classes below on the object's internal state. */
const SELF_CALLS = new Map([
  ["Array.toString", ["join"]],
  ["Date.toJSON", ["toISOString", "[Symbol.toPrimitive]", "valueOf"]],
  ["Date.[Symbol.toPrimitive]", ["toString", "valueOf"]],
]);
const SELF_CONTAINED =
  /^(Array|(Weak)?(Map|Set)|WeakRef|Date|EventTarget|AbortController|URL|URLSearchParams|Headers|FormData|Text(En|De)coder)\./;
/** Node's emitters and streams call these only once they are constructed. */
const CALLED_LATER = /^(EventEmitter\.|(Readable|Writable|Duplex|Transform)(Base)?\._)/;

/** The members that a built-in method calls on its own object. */
export function selfCallsOf(method: ts.Node | undefined): readonly string[] {
  const { library, name = "" } = (method && libraryNameOf(method)) ?? {};
  return (library === "standard" ? SELF_CALLS.get(name) : undefined) ?? [];
}

/** Whether it is known when a library's class calls this member of its own. */
export function areCallersKnown(member: ts.Node): boolean {
  const { library, name = "" } = libraryNameOf(member) ?? {};
  return (library === "standard" || library === "node") && (SELF_CONTAINED.test(name) || CALLED_LATER.test(name));
}
