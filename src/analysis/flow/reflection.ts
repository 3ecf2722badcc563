// Code that looks at what an object has of its own, not at its declared members.
import { ts } from "ts-morph";
import { memoized } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { isStandardLibrary } from "../../workspace/standard-library.js";
import { writtenChainsOf } from "../classes/chain.js";
import { instanceTypeOf, type Class } from "../classes/classes.js";
import { accessAt } from "../classes/member-uses.js";
import { classesOfType } from "../classes/references.js";
import { isConstant } from "../effects/constants.js";
import { mentionsOf } from "../syntax/mentions.js";
import {
  contains,
  dottedNameOf,
  isPlainAssignment,
  isPrototype,
  isWritten,
  lastNameOf,
  unwrap,
  walk,
} from "../syntax/nodes.js";
import { typeAt } from "../syntax/types.js";
import { canBePrototype } from "./class-values.js";
import { Instances, isOpaque } from "../classes/instances.js";
import { originsOf } from "./origins.js";
import { mayComeFrom } from "./provenance.js";
import { InstanceFlow, instanceFlowOf, type Reach } from "./reach.js";

interface Look {
  /** The expression or the pattern that gets the object. */
  readonly value: ts.Node;
  readonly how: string;
  /** It also looks into the objects that the value holds. */
  readonly deep: boolean;
  /** The one key that it asks about. */
  readonly key?: ts.Expression | undefined;
}

export interface Inspection extends Look {
  readonly reach: Reach;
}

const SHALLOW =
  /^(Object\.(keys|values|entries|assign|getOwnProperty\w+|hasOwn|prototype\.hasOwnProperty\.call|freeze|seal)|Reflect\.ownKeys)$/;
const MADE_FROM_PROPERTIES = /^(URLSearchParams|Headers)$/;
const DEEP = /^(JSON\.stringify|structuredClone|console\.(log|info|warn|error|debug|dir|table))$/;
/** What libraries call the functions that serialize or copy an object. */
const SERIALIZES =
  /^(stringify\w*|serialize|dump|json|inspect|cloneDeep|deepClone|postMessage|toPairs|instanceToPlain|format)$/;
const COMPARES = /^(isDeepStrictEqual|(not)?[dD]eep(Strict)?Equal|isEqual|dequal|to(Strict)?Equal|toMatch\w*Snapshot)$/;
const ASSERTS = /(^|\.)to(Strict)?Equal$|Snapshot$/;
/** These names are too common to tell by, so they count only as the platform's. */
const OF_THE_PLATFORM = /^(postMessage|format)$/;
const BLIND_TO_ORDER = /hasOwn|freeze|seal|getOwnPropertyDescriptor$|[eE]qual$|Snapshot$/;
const BULK_WRITES = /^(Object\.(assign|definePropert\w+)|Reflect\.(set|defineProperty))$/;
const STAND_INS = /^(Object\.(create|getPrototypeOf)|Proxy)$/;

/** No object equals it, whatever its properties. */
function holdsNoObject(value: ts.Expression): boolean {
  return ts.isArrayLiteralExpression(value) ? value.elements.every(holdsNoObject) : isConstant(value);
}

function looksAt(node: ts.Node): Look[] {
  if (ts.isSpreadAssignment(node) || ts.isJsxSpreadAttribute(node)) {
    const assignment = ts.isSpreadAssignment(node) && isWritten(node.parent) ? node.parent.parent : undefined;
    if (assignment)
      return isPlainAssignment(assignment) ? [{ value: assignment.right, how: "a rest pattern", deep: false }] : [];
    return [{ value: node.expression, how: "a spread", deep: false }];
  }
  if (ts.isForInStatement(node)) return [{ value: node.expression, how: "for…in", deep: false }];
  if (ts.isObjectBindingPattern(node) && node.elements.some((element) => element.dotDotDotToken))
    return [
      {
        value: (ts.isVariableDeclaration(node.parent) ? node.parent.initializer : undefined) ?? node,
        how: "a rest pattern",
        deep: false,
      },
    ];
  if (ts.isNewExpression(node)) {
    const how = lastNameOf(node.expression) ?? "";
    return MADE_FROM_PROPERTIES.test(how) ? (node.arguments ?? []).map((value) => ({ value, how, deep: false })) : [];
  }
  if (!ts.isCallExpression(node)) return [];
  const access = accessAt(node.expression);
  if (access?.receiver && access.name === "hasOwnProperty")
    return [{ value: access.receiver, how: access.name, deep: false, key: node.arguments[0] }];
  const how = dottedNameOf(node.expression) ?? access?.name ?? "";
  if (COMPARES.test(access?.name ?? how)) {
    const expected = access?.receiver && ts.isCallExpression(access.receiver) ? access.receiver.arguments : [];
    const compared = [...expected.slice(0, 1), ...node.arguments.slice(0, 2)].slice(0, 2);
    return compared.some(holdsNoObject) ? [] : compared.map((value) => ({ value, how, deep: true }));
  }
  const deep = DEEP.test(how) || SERIALIZES.test(access?.name ?? how);
  if (!deep && !SHALLOW.test(how)) return [];
  const values =
    how.startsWith("console") || lastNameOf(node.expression) === "format"
      ? node.arguments
      : how === "Object.assign"
        ? node.arguments.slice(1)
        : node.arguments.slice(0, 1);
  const key = /hasOwn|Descriptor$/.test(how) ? node.arguments[1] : undefined;
  return values.filter((value) => !ts.isLiteralExpression(value)).map((value) => ({ value, how, deep, key }));
}

const looksIn = memoized((file: ts.SourceFile): Look[] => {
  const found: Look[] = [];
  walk(file, (node) => void found.push(...looksAt(node)));
  return found;
});

/** A look that asks for one key, which is always written out as another, cannot tell. */
function mayBeAbout(project: Project, { key }: Look, keys: readonly string[] | undefined): boolean {
  const mayBeOne = (value: ts.Expression): "yes" | "no" | "perhaps" =>
    !ts.isStringLiteralLike(value) ? "perhaps" : keys?.includes(value.text) ? "yes" : "no";
  return !key || !keys || mayComeFrom(project, key, mayBeOne);
}

/** The project's own serializer is followed like any other function. */
function isLibrarys({ checker }: Project, { value: { parent }, deep }: Look): boolean {
  if (!deep || !ts.isCallExpression(parent)) return true;
  const home = checker.getResolvedSignature(parent)?.declaration?.getSourceFile();
  if (!OF_THE_PLATFORM.test(lastNameOf(parent.expression) ?? "")) return home?.isDeclarationFile ?? true;
  return (
    !home ||
    home.fileName.includes("/@types/node/") ||
    (isStandardLibrary(home.fileName) && lastNameOf(parent.expression) !== "format")
  );
}

/** A place where the project lists, copies, prints or serializes the own properties of the classes' instances. */
export function findInspection(
  project: Project,
  classes: readonly Class[],
  /** The properties that come or go, where those are known. With none, only their order changes. */
  keys?: readonly string[],
): Inspection | undefined {
  const { checker } = project;
  const plain = classes.filter((node) => !instanceTypeOf(checker, node).getProperty("toJSON"));
  const flowTo = ({ how }: Look): InstanceFlow => instanceFlowOf(project, how === "JSON.stringify" ? plain : classes);
  const looks = project.files
    .flatMap((file) => looksIn(file))
    .filter(
      ({ how }) => (how !== "JSON.stringify" || plain.length > 0) && !(keys?.length === 0 && BLIND_TO_ORDER.test(how)),
    )
    .filter((look) => isLibrarys(project, look) && mayBeAbout(project, look, keys));
  // A test's assertions are made of whatever generic helpers return, and would speak up if it were an instance.
  const followed = looks.filter(({ how }) => !ASSERTS.test(how));
  const found =
    looks.find((look) => flowTo(look).isNamedAt(look.value, look.deep)) ??
    followed.find((look) => flowTo(look).surelyReaches(look.value, look.deep)) ??
    followed.find((look) => {
      const guess = flowTo(look).reach(look.value, look.deep);
      // Debug output takes anything, so a guess counts only for an object that is itself thrown.
      const isThrown = (place: ts.Node): boolean =>
        ts.isThrowStatement(place.parent) && flowTo(look).isNamedAt(place, true);
      return guess && (!look.how.startsWith("console") || guess.path.some(isThrown));
    });
  const reach = found && flowTo(found).reach(found.value, found.deep);
  return reach && { ...found, reach };
}

/** The calls that match, and whose first argument can be an instance of one of the classes or their subclasses. */
function callsOn(
  project: Project,
  classes: readonly Class[],
  callee: RegExp,
  isWanted: (call: ts.CallExpression | ts.NewExpression) => boolean = () => true,
): (ts.CallExpression | ts.NewExpression)[] {
  const flow = instanceFlowOf(project, new Instances(project, classes).classes);
  return ["Object", "Reflect", "Proxy"]
    .flatMap((name) => mentionsOf(project.files, name))
    .map(({ parent }) => (ts.isPropertyAccessExpression(parent) ? parent.parent : parent))
    .filter(ts.isCallOrNewExpression)
    .filter((call) => callee.test(dottedNameOf(call.expression) ?? "") && isWanted(call))
    .filter(({ arguments: [first] = [] }) => first && flow.surelyReaches(first));
}

/** The places where properties are put on an instance by their names, as `Object.assign(this, data)` does. */
export function findBulkWrites(project: Project, classes: readonly Class[]): (ts.CallExpression | ts.NewExpression)[] {
  return callsOn(project, classes, BULK_WRITES);
}

/** A place that makes an object with an instance's methods and without its constructor: a copy, an heir or a proxy. */
export function findStandIn(project: Project, classes: readonly Class[]): ts.Node | undefined {
  return callsOn(project, classes, STAND_INS)[0];
}

/** A place that copies or lists what is on a class's own prototype, as hand-written mixins and decorators do. */
export function findPrototypeUse(project: Project, node: Class, keys?: readonly string[]): ts.Node | undefined {
  // A class's methods are not enumerable, so few ways of looking find them. Asking for one key is mostly done to data.
  const isTypedAsInstance = (value: ts.Node): boolean =>
    classesOfType(project.checker, typeAt(project.checker, value)).length > 0;
  const isOfPrototype = (value: ts.Node): boolean =>
    ts.isExpression(value) && originsOf(project, value).some(isPrototype);
  const looks = project.files
    .flatMap((file) => looksIn(file))
    .filter((look) => /getOwnProperty|ownKeys|hasOwn/.test(look.how) && mayBeAbout(project, look, keys))
    .filter(({ how, value }) => isOfPrototype(value) || (!how.includes("hasOwn") && !isTypedAsInstance(value)));

  return looks.find(({ value }) => canBePrototype(project, node, value))?.value;
}

/** The places that list or copy what a value has of its own, and look no deeper. */
export function listingsIn(files: readonly ts.SourceFile[]): Look[] {
  return files.flatMap((file) => looksIn(file)).filter(({ deep, how }) => !deep && !/freeze|seal/.test(how));
}

/** Whether some code copies or lists the properties of the classes' instances. */
export function looksIntoAny(project: Project, classes: readonly Class[], code: ts.Node): boolean {
  return looksIn(code.getSourceFile()).some(
    ({ value, deep }) => contains(code, value) && instanceFlowOf(project, classes).reach(value, deep),
  );
}

/** A place that prints an instance, and with it the name of its class. */
export function findPrinting(project: Project, node: Class): ts.Node | undefined {
  return project.files
    .flatMap((file) => looksIn(file))
    .find(
      ({ how, value }) => /^console|inspect$/.test(how) && instanceFlowOf(project, [node]).surelyReaches(value, true),
    )?.value;
}

/** A place that may put a property of some name on an instance. Data of no known type counts if `mindsUnknown`. */
export function findBulkWriteOf(
  project: Project,
  classes: readonly Class[],
  name: string,
  mindsUnknown: boolean,
): ts.Node | undefined {
  const { checker } = project;
  const isKeyInData = (): boolean =>
    mentionsOf(project.files, name).some(
      ({ parent }) => ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent),
    );
  const mayHaveIt = (source: ts.Expression): boolean => {
    const type = checker.getNonNullableType(typeAt(checker, unwrap(source)));
    if (type.isStringLiteral()) return type.value === name;
    const isUnknown = isOpaque(checker, type) || !!type.getStringIndexType() || !!(type.flags & ts.TypeFlags.String);
    return isUnknown ? mindsUnknown || isKeyInData() : !!type.getProperty(name);
  };
  const line = new Instances(project, writtenChainsOf(project, classes));
  // An object is filled by its own code, by code that knows its class, or by a helper that takes any.
  const mayBeFilled = (target: ts.Expression): boolean =>
    line.are(typeAt(checker, target)) || (isOpaque(checker, typeAt(checker, target)) && ts.isIdentifier(target));
  const fills = (call: ts.CallExpression | ts.NewExpression): boolean => {
    const [target, ...sources] = call.arguments ?? [];
    const isByKey = /^(defineProperty|set)$/.test(lastNameOf(call.expression) ?? "");
    return !!target && mayBeFilled(unwrap(target)) && (isByKey ? sources.slice(0, 1) : sources).some(mayHaveIt);
  };
  return callsOn(project, classes, BULK_WRITES, fills)[0];
}
