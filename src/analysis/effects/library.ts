// What the functions of the language, the browser and Node do. A function that is not listed here is unknown.
import { ts } from "ts-morph";
import { memoized } from "../../model/collections.js";
import { libraryNameOf } from "../calls/library-names.js";
import { isConstant } from "./constants.js";

export interface LibraryModel {
  /** What it does to the contents of the object that it is called on. */
  readonly receiver?: "read" | "write";
  /** How far it looks into the objects that it is given. Without this, it only keeps or compares them. */
  readonly reads?: "elements" | "properties" | "everything";
  readonly writesFirstArgument?: boolean;
  readonly fillsSecondArgument?: boolean;
  /** What it does to the position of a regular expression that is its first argument. */
  readonly matches?: "read" | "write";
  /** With a second argument, it keeps the rest of its input for the next call. */
  readonly streams?: boolean;
  /** It calls the functions that it is given before it returns. Without this, it at most keeps them. */
  readonly callsBack?: boolean;
  /** It calls its function at once, with arguments that lead to nothing but its new result. */
  readonly executes?: boolean;
  /** Its callback's first parameter starts as its second argument. */
  readonly accumulates?: boolean;
  /** It calls the listeners of the event that its first argument names. */
  readonly emits?: boolean;
  readonly outside?: readonly ["read" | "write", "io" | "queue" | "chance"];
  /** It rejects bad input, so that a call may be there as a check. */
  readonly throws?: boolean;
  /** It is called for its result, and throws on some values: of its arguments, of its object, or if it has no start value. */
  readonly fails?: "arguments" | "always" | "unseeded";
  readonly returns?: "new" | "receiver";
}

const TYPED_ARRAYS = ["Int8", "Uint8", "Uint8Clamped", "Int16", "Uint16", "Int32", "Uint32", "Float32", "Float64"]
  .map((element) => `${element}Array`)
  .join(" ");
const ARRAYS = `Array ReadonlyArray ${TYPED_ARRAYS}`;
const COLLECTIONS = "Map ReadonlyMap WeakMap Set ReadonlySet WeakSet URLSearchParams Headers";
const ERRORS = "Error TypeError RangeError SyntaxError ReferenceError EvalError URIError AggregateError";
const FORMATS = "Collator NumberFormat DateTimeFormat PluralRules RelativeTimeFormat ListFormat Segmenter DisplayNames";
const DATE_PARTS = ["Milliseconds", "Seconds", "Minutes", "Hours", "Date", "Month", "FullYear"];

/** Each member of each owner. `*` stands for the members that have no row of their own. */
function each(owners: string, members: string): string[] {
  return owners.split(" ").flatMap((owner) => members.split(" ").map((member) => `${owner}.${member}`));
}

/** The standard library declares a constructor on `XConstructor` or on `X`. */
function constructors(owners: string): string[] {
  return owners.split(" ").flatMap((owner) => each(`${owner} ${owner}Constructor`, "new ()"));
}

/** Node's own functions go by their module: `path.join`. */
const ROWS: readonly (readonly [LibraryModel, ...(readonly string[])[]])[] = [
  [
    {},
    each("Math Number NumberConstructor Boolean BigInt Symbol SymbolConstructor path PlatformPath os", "*"),
    constructors("Boolean Object"),
    each("ArrayConstructor", "isArray"),
    each("ObjectConstructor", "is getPrototypeOf"),
    each("Object", "valueOf isPrototypeOf"),
    each("Function CallableFunction NewableFunction", "bind toString"),
    each("DateConstructor", "parse UTC"),
    each("PromiseConstructor", "resolve"),
    each("url", "fileURLToPath pathToFileURL"),
    each("util", "promisify"),
    ["parseInt", "parseFloat", "isNaN", "isFinite", "encodeURI", "encodeURIComponent", "btoa"],
  ],
  [
    { returns: "new" },
    constructors(`Array ArrayBuffer DataView WeakRef AbortController EventTarget EventEmitter ${ERRORS}`),
    constructors("TextEncoder TextDecoder"),
    each("ArrayConstructor", "of"),
    each("ObjectConstructor", "create"),
    each("PromiseConstructor", "withResolvers"),
    each("crypto", "createHash createHmac"),
  ],
  [{ returns: "new", callsBack: true }, each("String", "*")],
  [{ returns: "new", executes: true }, each("PromiseConstructor", "new")],
  [
    { returns: "new", reads: "elements", callsBack: true },
    constructors(`Map Set WeakMap WeakSet ${TYPED_ARRAYS}`),
    each("ArrayConstructor", "from"),
    each("ObjectConstructor MapConstructor", "fromEntries groupBy"),
  ],
  [
    { returns: "new", reads: "properties" },
    constructors(`${FORMATS} Date URLSearchParams Headers`),
    each("ObjectConstructor", "keys values entries hasOwn getOwnPropertyNames getOwnPropertyDescriptor isFrozen"),
    each("BufferConstructor", "from alloc concat byteLength isBuffer"),
    each(`${FORMATS} TextEncoder`, "*"),
  ],
  [
    { returns: "new", reads: "everything", callsBack: true },
    each("StringConstructor", "*"),
    each("JSON", "stringify"),
    each("util", "format inspect isDeepStrictEqual"),
    ["structuredClone"],
  ],
  [
    { returns: "new", callsBack: true, throws: true },
    constructors("URL RegExp BigInt"),
    each("JSON", "parse"),
    ["decodeURI", "decodeURIComponent", "atob"],
  ],
  [{ reads: "everything", throws: true }, each("assert", "*")],
  [
    { receiver: "read", callsBack: true },
    each(`${ARRAYS} Date URL WeakRef RegExp`, "*"),
    each("Map ReadonlyMap Set ReadonlySet URLSearchParams Headers", "forEach toString"),
    each("Object", "toString hasOwnProperty"),
  ],
  [{ receiver: "read" }, each(COLLECTIONS, "get getAll has"), each(ARRAYS, "includes indexOf lastIndexOf")],
  [{ receiver: "read" }, each("EventEmitter", "listenerCount listeners eventNames")],
  [{ receiver: "read", reads: "elements", streams: true }, each("TextDecoder", "decode")],
  [{ receiver: "read" }, each("Buffer", "toString toJSON equals compare includes indexOf slice subarray")],
  [{ receiver: "read", callsBack: true, accumulates: true }, each(ARRAYS, "reduce reduceRight")],
  [
    { receiver: "read", callsBack: true, returns: "new" },
    each(ARRAYS, "map filter slice flat flatMap toSorted toReversed"),
    each(`${ARRAYS} ${COLLECTIONS}`, "keys values entries"),
  ],
  [{ receiver: "read", reads: "elements", returns: "new" }, each(ARRAYS, "concat with toSpliced")],
  [
    { receiver: "write" },
    each(ARRAYS, "push pop shift unshift splice set"),
    each(COLLECTIONS, "delete clear append sort"),
    each("Date", ["setTime", ...DATE_PARTS.flatMap((part) => [`set${part}`, `setUTC${part}`])].join(" ")),
    each("RegExp", "exec test"),
    each("Hash Hmac", "digest"),
    each("EventTarget", "addEventListener removeEventListener"),
  ],
  [
    { receiver: "write", returns: "receiver" },
    each(ARRAYS, "reverse fill copyWithin"),
    each(COLLECTIONS, "set add"),
    each("Hash Hmac", "update"),
    each("EventEmitter", "on once off addListener prependListener removeListener removeAllListeners setMaxListeners"),
  ],
  [{ receiver: "write", returns: "receiver", callsBack: true }, each(ARRAYS, "sort")],
  [{ receiver: "read", emits: true }, each("EventEmitter", "emit")],
  [
    { writesFirstArgument: true, reads: "properties" },
    each("ObjectConstructor", "assign defineProperty defineProperties setPrototypeOf freeze seal preventExtensions"),
  ],
  [{}, each("ErrorConstructor", "captureStackTrace")],
  [
    { outside: ["read", "chance"], returns: "new" },
    each("Math", "random"),
    each("DateConstructor Performance", "now"),
    each("crypto Crypto", "randomUUID randomBytes randomInt"),
    each("Process", "uptime"),
    each("HRTime", "() bigint"),
  ],
  [{ outside: ["read", "chance"], returns: "new", reads: "elements" }, constructors("Date")],
  [{ outside: ["read", "io"] }, each("Process", "cwd"), each("fs", "existsSync"), each("Storage", "getItem key")],
  [{ outside: ["read", "io"], throws: true }, each("fs", "readFileSync readdirSync statSync realpathSync")],
  [
    { outside: ["write", "io"], reads: "everything" },
    each("Console Storage fs child_process", "*"),
    each("Process", "exit chdir emitWarning"),
    each("Socket WriteStream", "write"),
    ["fetch", "alert"],
  ],
  [
    { outside: ["write", "queue"] },
    each("Promise PromiseLike", "then catch finally"),
    each("PromiseConstructor", "all allSettled any race reject"),
    each("Process", "nextTick"),
    ["setTimeout", "setInterval", "setImmediate", "queueMicrotask", "requestAnimationFrame"],
    ["clearTimeout", "clearInterval", "clearImmediate", "cancelAnimationFrame"],
  ],
];

/** What some functions do besides what their row, or their owner's, says. */
const ADDITIONS: typeof ROWS = [
  [{ matches: "write" }, each("String", "match replace replaceAll")],
  [{ matches: "read" }, each("String", "matchAll")],
  [{ fillsSecondArgument: true }, each("TextEncoder", "encodeInto"), each("fs", "read readSync readv readvSync")],
  [
    { reads: "elements" },
    each(TYPED_ARRAYS, "set"),
    each("Hash Hmac", "update"),
    each("Buffer", "equals compare"),
    each("PromiseConstructor", "all allSettled any race"),
  ],
  [
    { fails: "arguments" },
    constructors(`${FORMATS} Array ArrayBuffer DataView TextDecoder Headers ${TYPED_ARRAYS}`),
    each("String", "repeat normalize toLocaleLowerCase toLocaleUpperCase"),
    each("StringConstructor", "fromCodePoint"),
    each("Number BigInt", "toFixed toPrecision toExponential toString toLocaleString"),
    each("Date", "toLocaleString toLocaleDateString toLocaleTimeString"),
    each("DateTimeFormat RelativeTimeFormat DisplayNames", "format formatToParts formatRange of"),
    each(ARRAYS, "with"),
    each("JSON", "stringify"),
    each("BufferConstructor", "alloc"),
    each("TextDecoder", "decode"),
    each("url", "fileURLToPath"),
    each("crypto", "createHash createHmac"),
    ["structuredClone", "encodeURI", "encodeURIComponent", "btoa"],
  ],
  [{ fails: "always" }, each("Date", "toISOString")],
  [{ fails: "unseeded" }, each(ARRAYS, "reduce reduceRight")],
];

function entriesOf(rows: typeof ROWS): (readonly [string, LibraryModel])[] {
  return rows.flatMap(([model, ...names]) => names.flat().map((name) => [name, model] as const));
}

/** A later row wins. */
const MODELS = new Map(entriesOf(ROWS));
for (const [name, addition] of entriesOf(ADDITIONS)) MODELS.set(name, { ...modelNamed(name), ...addition });

function modelNamed(name: string): LibraryModel | undefined {
  return MODELS.get(name) ?? (name.includes(".") ? MODELS.get(`${name.slice(0, name.indexOf("."))}.*`) : undefined);
}

/** Arguments that are written out are taken to be good. */
export function mayReject(fails: NonNullable<LibraryModel["fails"]>, given: readonly ts.Expression[]): boolean {
  const isWrittenOut = (value: ts.Expression): boolean =>
    ts.isObjectLiteralExpression(value)
      ? value.properties.every((part) => ts.isPropertyAssignment(part) && isWrittenOut(part.initializer))
      : isConstant(value);
  return fails === "arguments" ? !given.every(isWrittenOut) : fails === "always" || given.length < 2;
}

function nodeModuleOf(declaration: ts.Node): string | undefined {
  const found = ts.findAncestor(
    declaration,
    (above) => ts.isModuleDeclaration(above) && ts.isStringLiteral(above.name),
  );
  return found && ts.isModuleDeclaration(found) ? found.name.text.replace("node:", "") : undefined;
}

/** Whether a declaration is the standard library's or Node's. A project may declare those globals for itself. */
export function isDescribed(declaration: ts.Node): boolean {
  const library = libraryNameOf(declaration)?.library;
  return library === ""
    ? !ts.isExternalModule(declaration.getSourceFile())
    : library === "standard" || library === "node";
}

const modelIn = memoized((signature: ts.Node): LibraryModel | null => {
  const found = libraryNameOf(signature);
  if (!found || !isDescribed(signature)) return null;
  if (ts.isClassLike(signature)) return MODELS.get(`${found.name}.new`) ?? null;
  const module = found.name.includes(".") ? undefined : nodeModuleOf(signature);
  return modelNamed(module && module !== "timers" ? `${module}.${found.name}` : found.name) ?? null;
});

export function libraryModelOf(signature: ts.Node | undefined): LibraryModel | undefined {
  return (signature && modelIn(signature)) ?? undefined;
}

/** The library's types whose objects are commonly given a project's interface, as `console` is a `Logger`. */
export const LIBRARY_IMPLEMENTERS: readonly string[] = ["Console", "Map", "Set", "Array", "Storage"];

/** The globals whose properties are constants. */
export const CONSTANT_OWNERS: readonly string[] = ["Math", "NumberConstructor", "SymbolConstructor", "PlatformPath"];

/** The methods by which an emitter is given a listener. */
export const SUBSCRIBERS: readonly string[] = ["on", "once", "addListener", "prependListener"];
