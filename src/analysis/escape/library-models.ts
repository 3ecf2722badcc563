// What libraries do with what they are given. Each entry is keyed by the declaration that a call resolves to.
//
// A standard function with no entry is taken at its signature's word: a `T` goes wherever the signature has `T`. Any
// other library's function with no entry loses what it takes as `any`, `object` or `T`. So a missing entry costs a risk.
import type { ts } from "ts-morph";
import { libraryNameOf } from "../calls/library-names.js";
import type { Observation } from "./uses.js";
import { ELEMENT, RESULT } from "./values.js";

/** What comes back: the value, a shallow copy, what it holds, that in pairs, its prototype, or a new instance of it. */
export type Result = "itself" | "copy" | "values" | "entries" | "property" | "prototype" | "instance" | "descriptor";

export interface Role {
  readonly sees?: Observation;
  /** It sees what the value holds under these keys, and not the value itself. */
  readonly under?: readonly string[];
  readonly gives?: Result;
  /** The position of the argument that says which key. */
  readonly key?: number;
  /** Where it is stored: in the receiver as its signature says, or in the first argument, whole or property by property. */
  readonly keptIn?: "receiver" | "first" | "copy in first";
  /** It is passed to the callback in the first argument, or to the listeners of the event that is named there. */
  readonly passedTo?: "callback" | "listeners";
}

export interface Model {
  readonly receiver?: Role;
  /** By position. The last stands for all that follow. */
  readonly roles?: readonly Role[];
  /** Values also go wherever the signature's type parameters lead. */
  readonly isGeneric?: boolean;
  /** That holds only for the elements of a collection. An object that is given whole, or with a key, is lost. */
  readonly isForCollections?: boolean;
  /** It only keeps a value and hands it back under the same type, so it is lost only if that type says nothing. */
  readonly isByType?: boolean;
}

const IGNORED: Role = {};
const looksAt = (sees: Observation, gives?: Result): Model => ({ roles: [{ sees, gives }, IGNORED] });
const looksAtAll = (sees: Observation): Model => ({ roles: [{ sees }] });
const byKey = (sees: Observation, gives?: Result): Model => ({ roles: [{ sees, gives, key: 1 }, IGNORED] });
const IGNORES: Model = { roles: [IGNORED] };
const KEEPS: Model = { roles: [{ keptIn: "receiver" }], isGeneric: true };
const KEEPS_AS_KEY: Model = {
  roles: [{ keptIn: "receiver", sees: "identity" }, { keptIn: "receiver" }],
  isGeneric: true,
};
const LOOKS_UP: Model = { roles: [{ sees: "identity" }], isGeneric: true };
const SETS_PROPERTY: Model = { roles: [{ sees: "write", key: 1, gives: "itself" }, IGNORED, { keptIn: "first" }] };
const DEFINES_PROPERTY: Model = {
  roles: [{ sees: "write", key: 1, gives: "itself" }, IGNORED, { keptIn: "copy in first" }],
};
const SCHEDULES: Model = { roles: [IGNORED, { passedTo: "callback" }] };
const EMITS: Model = { roles: [IGNORED, { passedTo: "listeners" }] };

function each(owners: string, members: string, model: Model): [string, Model][] {
  const names = members.split(" ");
  return owners
    .split(" ")
    .flatMap((owner) => names.map((name): [string, Model] => [owner ? `${owner}.${name}` : name, model]));
}

/** The language's, the browser's and Node's. Node declares several of the browser's again. */
const PLATFORM = new Map<string, Model>([
  ...each("ObjectConstructor", "keys", looksAt("keys")),
  ...each("ObjectConstructor", "values", looksAt("keys", "values")),
  ...each("ObjectConstructor", "entries", looksAt("keys", "entries")),
  ...each("ObjectConstructor", "getOwnPropertyNames getOwnPropertySymbols", looksAt("all keys")),
  ...each("ObjectConstructor", "getOwnPropertyDescriptors", looksAt("all keys", "copy")),
  ...each("ObjectConstructor", "hasOwn", byKey("own key")),
  ...each("ObjectConstructor", "freeze seal preventExtensions", looksAt("each property", "itself")),
  ...each("ObjectConstructor", "is", looksAtAll("identity")),
  ...each("ObjectConstructor", "isFrozen isSealed isExtensible", IGNORES),
  ...each("ObjectConstructor", "() new", { roles: [{ gives: "itself" }] }),
  ...each("ObjectConstructor", "create", { roles: [{ sees: "stand-in", gives: "instance" }, IGNORED] }),
  ...each("ObjectConstructor", "assign", {
    roles: [
      { sees: "fill", gives: "itself" },
      { sees: "keys", gives: "copy", keptIn: "copy in first" },
    ],
  }),
  ...each("ObjectConstructor", "defineProperties", { roles: [{ sees: "fill", gives: "itself" }, IGNORED] }),
  // The functions of `Reflect` have no owner in their names.
  ...each("ObjectConstructor ", "getOwnPropertyDescriptor", byKey("own key", "descriptor")),
  ...each("ObjectConstructor ", "getPrototypeOf", { roles: [{ sees: "parent", gives: "prototype" }] }),
  ...each("ObjectConstructor ", "setPrototypeOf", { roles: [{ gives: "itself" }, { sees: "stand-in", key: 0 }] }),
  ...each("ObjectConstructor ", "defineProperty", DEFINES_PROPERTY),
  ...each("", "ownKeys", looksAt("all keys")),
  ...each("", "has", byKey("test")),
  ...each("", "get", byKey("read", "property")),
  ...each("", "set", SETS_PROPERTY),
  ...each("", "deleteProperty", byKey("own key")),
  ...each("", "construct", {
    roles: [{ sees: "constructed", gives: "instance" }, { sees: "lost" }, { gives: "instance" }],
  }),
  ...each("ProxyConstructor", "new revocable", looksAt("stand-in", "itself")),
  ...each("Object", "hasOwnProperty propertyIsEnumerable", { receiver: { sees: "own key", key: 0 }, roles: [IGNORED] }),
  ...each("Object", "isPrototypeOf", { receiver: { sees: "identity" }, roles: [{ sees: "instanceof" }] }),
  ...each("Object", "toString", { receiver: { sees: "tag" } }),
  ...each("Object", "valueOf", { receiver: { gives: "itself" } }),
  ...each("JSON", "stringify", byKey("json")),
  ...each("Response", "json", looksAt("json")),
  ...each(" WindowOrWorkerGlobalScope", "structuredClone", looksAt("clone")),
  ...each(
    " Window Worker MessagePort BroadcastChannel ServiceWorker DedicatedWorkerGlobalScope",
    "postMessage",
    looksAt("clone"),
  ),
  ...each("History", "pushState replaceState", looksAt("clone")),
  ...each("IDBObjectStore", "add put", looksAt("clone")),
  ...each("URLSearchParams Headers", "new", looksAt("keys")),
  ...each(
    "Console",
    "log info warn error debug trace dir dirxml table group groupCollapsed assert",
    looksAtAll("print"),
  ),
  ...each("StringConstructor NumberConstructor BigIntConstructor DateConstructor", "() new", looksAt("text")),
  ...each("StringConstructor", "raw", looksAtAll("text")),
  ...each("", "isNaN isFinite parseInt parseFloat alert encodeURIComponent", looksAt("text")),
  ...each("BooleanConstructor", "() new", IGNORES),
  ...each("NumberConstructor", "isFinite isInteger isNaN isSafeInteger", IGNORES),
  ...each("ErrorConstructor", "captureStackTrace", IGNORES),
  ...each("ErrorConstructor TypeErrorConstructor RangeErrorConstructor", "() new", {
    roles: [{ sees: "text" }, { gives: "copy" }],
  }),
  ...each("ArrayConstructor", "isArray", looksAt("tag")),
  ...each("ArrayBufferConstructor", "isView", looksAt("tag")),
  ...each("BufferConstructor", "isBuffer", looksAt("tag")),
  ...each("Array ReadonlyArray", "join toString", { receiver: { sees: "joined" } }),
  ...each("Array ReadonlyArray", "toLocaleString", { receiver: { sees: "locale text" } }),
  ...each("Array ReadonlyArray", "flat", { receiver: { sees: "flattened", gives: "values" } }),
  ...each("Array ReadonlyArray", "concat", { roles: [{ sees: "tag" }], isGeneric: true }),
  ...each("Array ReadonlyArray", "flatMap", { roles: [{ sees: "tag", under: [RESULT] }, IGNORED], isGeneric: true }),
  ...each("Array", "push unshift splice fill", KEEPS),
  ...each("Set WeakSet", "add", KEEPS_AS_KEY),
  ...each("SetConstructor WeakSetConstructor", "new", {
    roles: [{ sees: "identity", under: [ELEMENT] }],
    isGeneric: true,
  }),
  ...each("MapConstructor WeakMapConstructor", "new", {
    roles: [{ sees: "identity", under: [ELEMENT, "0"] }],
    isGeneric: true,
  }),
  ...each("Map WeakMap", "set", KEEPS_AS_KEY),
  ...each("Map ReadonlyMap WeakMap Set ReadonlySet WeakSet", "get has delete", LOOKS_UP),
  ...each("Array ReadonlyArray", "includes indexOf lastIndexOf", LOOKS_UP),
  ...each("FinalizationRegistry", "register unregister", IGNORES),
  ...each("EventTarget", "dispatchEvent", looksAt("lost")),
  ...each(" WindowOrWorkerGlobalScope", "setTimeout setInterval setImmediate queueMicrotask", SCHEDULES),
  ...each("Process", "nextTick", SCHEDULES),
  ...each("EventEmitter", "emit", EMITS),
  ...each("EventEmitter", "on once off addListener removeListener prependListener prependOnceListener", IGNORES),
  ...each("", "inspect format formatWithOptions", looksAtAll("print")),
  ...each("", "serialize", looksAt("clone")),
  ...each("", "stringify", looksAt("keys")),
  ...each("", "isDeepStrictEqual deepEqual deepStrictEqual notDeepEqual notDeepStrictEqual", looksAtAll("equality")),
  ...each("", "assert ok equal strictEqual notEqual notStrictEqual ifError", looksAtAll("identity")),
  ...each(
    "",
    "isMap isSet isWeakMap isWeakSet isDate isRegExp isPromise isNativeError isUint8Array isTypedArray isAnyArrayBuffer",
    looksAt("tag"),
  ),
]);

const LODASH = new Map<string, Model>([
  ...each("LoDashStatic", "cloneDeep clone", looksAt("clone")),
  ...each("LoDashStatic", "isEqual", looksAtAll("equality")),
  ...each("LoDashStatic", "keys", looksAt("keys")),
  ...each("LoDashStatic", "values", looksAt("keys", "values")),
  ...each("LoDashStatic", "toPairs entries", looksAt("keys", "entries")),
  ...each("LoDashStatic", "isNil isString isNumber isFunction isUndefined isObject", IGNORES),
]);

const BY_LIBRARY = new Map([
  ["standard", PLATFORM],
  ["node", PLATFORM],
  ["undici-types", PLATFORM],
  ["lodash", LODASH],
  ["yaml", new Map(each("", "stringify", looksAt("json")))],
  ["js-yaml", new Map(each("", "dump", looksAt("keys")))],
]);

/** Streams, signals and containers. */
const CARRIERS = [
  "rxjs",
  "mitt",
  "eventemitter3",
  "lru-cache",
  "@lumino/algorithm",
  "@lumino/collections",
  "@lumino/coreutils",
  "@lumino/messaging",
  "@lumino/properties",
  "@lumino/signaling",
];

const DEFAULTS = new Map<string, Model>([
  ["standard", { isGeneric: true }],
  ["lodash", { isGeneric: true, isForCollections: true }],
  ...CARRIERS.map((library): [string, Model] => [library, { isByType: true }]),
]);

/** A test's assertion speaks up by itself if a change matters to it. Only those that compare whole objects are named. */
const TEST_LIBRARIES = /^(chai|expect|jest|vitest|sinon|jasmine|mocha|ava|tap|uvu|bun-types|@(jest|vitest)\/.*)$/;
const COMPARES_WHOLE = /\.(to(Strict)?Equal|toMatch\w*Snapshot|(not)?[dD]eep(Strict)?Equal|eql)$/;

export function modelOf(declaration: ts.Node): Model | undefined {
  const { library = "", name = "" } = libraryNameOf(declaration) ?? {};
  if (TEST_LIBRARIES.test(library)) return COMPARES_WHOLE.test(name) ? looksAtAll("equality") : IGNORES;
  // A project that has no types for its platform declares `console` and the like for itself.
  const isOwnGlobal = library === "" && name.startsWith("Console.");
  const model = (isOwnGlobal ? PLATFORM : BY_LIBRARY.get(library))?.get(name);
  return model ?? DEFAULTS.get(library);
}

export function roleAt({ roles }: Model, position: number): Role | undefined {
  return roles?.[position] ?? roles?.at(-1);
}
