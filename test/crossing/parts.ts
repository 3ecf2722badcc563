// The three things that are crossed. In every program the class is `Item`, and the member that matters is `extra`.

export interface Subject {
  readonly commandLine: string;
  readonly model: string;
}

const BASE = "export class Base {\n  kind = 1;\n  describe(): string { return `kind ${this.kind}`; }\n}\n";
const item = (body: string): string => `export class Item extends Base {\n  name = "item";\n  ${body}\n}\n`;
const other = (body: string): string => `export class Other extends Base {\n  name = "item";\n  ${body}\n}\n`;
const baseWith = (member: string): string => BASE.replace("\n}", `\n  ${member}\n}`);
const FIELD = "extra = 2;";
const METHOD = "extra(): number { return 2; }";

export const SUBJECTS: Record<string, Subject> = {
  "a field is deleted": { commandLine: "safe-delete model.ts#Item.extra", model: BASE + item(FIELD) },
  "a method is deleted": { commandLine: "safe-delete model.ts#Item.extra", model: BASE + item(METHOD) },
  "a field goes into a part": {
    commandLine: "extract-class model.ts#Item --members extra,doubled --name Part",
    model: BASE + item(`private ${FIELD}\n  doubled(): number { return this.extra * 2; }`),
  },
  "a parent becomes a part": {
    commandLine: "inheritance-to-composition model.ts#Item",
    model: baseWith(METHOD) + item(""),
  },
  "a sibling's field is pulled up": {
    commandLine: "pull-up model.ts#Other.extra",
    model: BASE + item("") + other(FIELD),
  },
  "a sibling's method is pulled up": {
    commandLine: "pull-up model.ts#Other.extra",
    model: BASE + item("") + other(METHOD),
  },
  "a field is pushed down to a sibling": {
    commandLine: "push-down model.ts#Base.extra --to Other",
    model: baseWith(FIELD) + item("") + other(""),
  },
  "a method is pushed down to a sibling": {
    commandLine: "push-down model.ts#Base.extra --to Other",
    model: baseWith(METHOD) + item("") + other(""),
  },
  "a leaf is collapsed": {
    commandLine: "collapse-hierarchy model.ts#Item",
    model: `${BASE}export class Item extends Base {}\n`,
  },
  "a field goes to a new base": {
    commandLine: "extract-abstract-base model.ts#Item --with Other --members extra --name Shared",
    model: BASE + item(FIELD) + other(FIELD),
  },
  "a method goes to a mixin": {
    commandLine: "extract-mixin model.ts#Item --with Other --members extra",
    model: BASE + item(METHOD) + other(METHOD),
  },
};

/** Statements that print what they can tell of `value`, an `object`. */
export const OBSERVERS: Record<string, string> = {
  json: "print(JSON.stringify(value));",
  "json of a holder": "print(JSON.stringify({ rows: [value] }));",
  keys: "print(Object.keys(value));",
  values: "print(Object.values(value).length);",
  entries: "for (const [key] of Object.entries(value)) print(key);",
  "own keys": "print(Reflect.ownKeys(value).map(String));",
  "for…in": "for (const key in value) print(key);",
  spread: "print(JSON.stringify({ ...value }));",
  rest: "const { ...copy } = value; print(JSON.stringify(copy));",
  assign: "print(JSON.stringify(Object.assign({}, value)));",
  clone: "print(JSON.stringify(structuredClone(value)));",
  in: 'print("extra" in value);',
  "has own": 'print(Object.hasOwn(value, "extra"));',
  "borrowed has own": 'print(Object.prototype.hasOwnProperty.call(value, "extra"));',
  "optional member": "print(typeof (value as { extra?: unknown }).extra);",
  any: "print(typeof (value as any).extra);",
  destructuring: "const { extra } = value as any; print(typeof extra);",
  "computed key": 'for (const key of ["name", "extra"]) print(typeof (value as Record<string, unknown>)[key]);',
  "built key": 'const end = "tra"; print(typeof (value as Record<string, unknown>)[`ex${end}`]);',
  reflect: 'print(typeof Reflect.get(value, "extra"));',
  instanceof: "print(value instanceof Base);",
  "class name": "print(value.constructor.name);",
  "prototype's members": "print(Object.getOwnPropertyNames(Object.getPrototypeOf(value)));",
  "nothing of it": "print(typeof value, value === undefined);",
};

/** Module code that defines `HOP(value: object)`, which sees to it that `NEXT` is called with the value. */
export const INDIRECTIONS: Record<string, string> = {
  helper: "export function HOP(value: object) { NEXT(value); }",
  "generic function":
    "const same = <T>(value: T): T => value;\nexport function HOP(value: object) { NEXT(same(value)); }",
  "generic class": `class Repository<T extends object> { save(entity: T) { NEXT(entity); } }
export function HOP(value: object) { new Repository<object>().save(value); }`,
  field: `class Box { constructor(readonly held: object) {} }
export function HOP(value: object) { const box = new Box(value); NEXT(box.held); }`,
  setter: `class Slot { #held: object = {}; set held(value: object) { this.#held = value; } flush() { NEXT(this.#held); } }
export function HOP(value: object) { const slot = new Slot(); slot.held = value; slot.flush(); }`,
  interface: `interface Sink { take(value: object): void }
class Forwarder implements Sink { take(value: object) { NEXT(value); } }
const sink: Sink = new Forwarder();
export function HOP(value: object) { sink.take(value); }`,
  callback:
    "function using(value: object, use: (value: object) => void) { use(value); }\nexport function HOP(value: object) { using(value, NEXT); }",
  "table of callbacks": `const handlers: Record<string, (value: object) => void> = { next: (value) => NEXT(value) };
export function HOP(value: object) { for (const name of Object.keys(handlers)) handlers[name](value); }`,
  listeners: `const listeners: ((value: object) => void)[] = [];
listeners.push(NEXT);
export function HOP(value: object) { listeners.forEach((listener) => listener(value)); }`,
  closure: "export function HOP(value: object) { const later = () => value; NEXT(later()); }",
  array:
    "const all: object[] = [];\nexport function HOP(value: object) { all.push(value); all.slice().forEach((each) => NEXT(each)); }",
  map: 'const all = new Map<string, object>();\nexport function HOP(value: object) { all.set("key", value); for (const [, each] of all) NEXT(each); }',
  set: "export function HOP(value: object) { [...new Set([value])].map(NEXT); }",
  record:
    'const all: Record<string, object> = {};\nexport function HOP(value: object) { all["a" + "b"] = value; Object.values(all).forEach(NEXT); }',
  "literal and pattern":
    "export function HOP(value: object) { const outer = { inner: [value, 1] as const }; const { inner: [first] } = outer; NEXT(first); }",
  "rest arguments":
    "function gather(...all: object[]) { NEXT(...(all as [object])); }\nexport function HOP(value: object) { gather(value); }",
  "call and bind": "export function HOP(value: object) { NEXT.bind(null, value)(); }",
  generator:
    "function* each(value: object) { yield value; }\nexport function HOP(value: object) { for (const one of each(value)) NEXT(one); }",
  promise: "export function HOP(value: object) { void Promise.resolve(value).then(NEXT); }",
  await:
    "async function load(value: object) { return value; }\nexport async function HOP(value: object) { NEXT(await load(value)); }",
  exception: "export function HOP(value: object) { try { throw value; } catch (caught) { NEXT(caught as object); } }",
  any: "export function HOP(value: object) { const loose: any = { value }; NEXT(loose.value); }",
  "any receiver":
    "const service: any = { run(value: object) { NEXT(value); } };\nexport function HOP(value: object) { service.run(value); }",
  JavaScript: "export function HOP(value) { const options = { value }; NEXT(options.value); }",
};
