// Can a value that has a class's type be something that no constructor made, and so lack its methods?
// It finds the places where the compiler takes that type on trust, and traces each value back to where it was made.
import { ts } from "ts-morph";
import type { Project } from "../../workspace/project.js";
import { libraryCallAt, targetsOf } from "../calls/callees.js";
import { libraryNameOf } from "../calls/library-names.js";
import { instanceTypeOf, type Class } from "../classes/classes.js";
import { handoversIn, Instances } from "../classes/instances.js";
import { filesThatSee } from "../modules/ripple.js";
import { dottedNameOf, findAll, isNullOrUndefined, isPrototype, unwrap } from "../syntax/nodes.js";
import { isPrimitive, isThisType, typeAt, typesWithin } from "../syntax/types.js";
import { originsOf, type Source } from "./sources.js";
import { boundsOf, contentsOf, possibilitiesOf } from "./type-contents.js";
import { trailOf, type Sighting } from "./uses.js";
import { escapeOf } from "./escape.js";
import { uniqueBy } from "../../model/collections.js";
import { declarationOf } from "../syntax/symbols.js";
import { hierarchyOf } from "../classes/hierarchy.js";
import { mentionsOf } from "../syntax/mentions.js";
import { whoMakesStandIns } from "./own-properties.js";

const MAKES_PLAIN_DATA =
  /^(JSON\.parse|(\w+\.)?structuredClone|ObjectConstructor\.(create|fromEntries)|(Body|BodyMixin|Response)\.json)$/;
const DEEPEST = 3;

function isAny(type: ts.Type): boolean {
  return (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
}

/** Whether a call makes data, or gives back a type that only its caller has chosen. */
function resultOfLibrary(project: Project, call: ts.CallExpression): "data" | "unchecked" | undefined {
  const declaration = libraryCallAt(project, call);
  const { library, name = "" } = (declaration && libraryNameOf(declaration)) ?? {};
  // What is made from a class's prototype has its methods.
  if (name === "ObjectConstructor.create" && call.arguments.slice(0, 1).some(isPrototype)) return undefined;
  if (MAKES_PLAIN_DATA.test(name) && ["standard", "node", "undici-types"].includes(library ?? "")) return "data";
  const mentioned = (node: ts.Node | undefined): string[] =>
    node ? findAll(node, ts.isTypeReferenceNode).map(({ typeName }) => typeName.getText()) : [];
  const given = declaration?.parameters.flatMap(({ type }) => mentioned(type)) ?? [];
  const isChosen = declaration?.typeParameters?.some(
    ({ name: { text } }) => mentioned(declaration.type).includes(text) && !given.includes(text),
  );
  return isChosen && library !== "standard" ? "unchecked" : undefined;
}

/** How sure it is that a value which comes from an origin is no instance. */
export function plainnessOf(
  project: Project,
  origin: Source,
  isOurs: (type: ts.Type) => boolean,
): Sighting["certainty"] | undefined {
  const { checker } = project;
  const { node, keys, isMerged } = origin;
  const type = typeAt(checker, node);
  const result = ts.isCallExpression(node) ? resultOfLibrary(project, node) : undefined;
  if (result === "data") return "proved";
  if (ts.isObjectLiteralExpression(node) && keys.length === 0) {
    let isUnchecked = false;
    for (let step: Source | undefined = origin; step; step = step.next)
      isUnchecked ||= ts.isAssertionExpression(step.node) || isAny(typeAt(checker, step.node));
    return !isMerged ? "proved" : isUnchecked ? "possible" : undefined;
  }
  if (isOurs(type) || isPrimitive(type) || isNullOrUndefined(node) || ts.isNewExpression(node))
    return result && "possible";
  if (ts.isCallExpression(node) && node.arguments.slice(0, 1).some(isPrototype)) return undefined;
  // What comes in from outside the project, or is caught, has been tested or is the caller's to answer for.
  const isFromLibrary = ts.isCallExpression(node) || ts.isPropertyAccessExpression(node);
  return result || (isFromLibrary && [...typesWithin(checker, type)].some(isAny)) ? "possible" : undefined;
}

/** The keys under which a type has one of the wanted types. */
function placesIn(checker: ts.TypeChecker, type: ts.Type, isWanted: (type: ts.Type) => boolean, depth = 0): string[][] {
  return boundsOf(checker, type).flatMap((part) => {
    if (isWanted(part)) return [[]];
    const contents = depth < DEEPEST && !part.isClass() ? contentsOf(checker, part) : [];
    return contents
      .filter(({ isHidden, isField }) => !isHidden && !(isField && depth > 0))
      .flatMap(({ keys, type: inner }) =>
        placesIn(checker, inner, isWanted, depth + 1).map((rest) => [...keys, ...rest]),
      );
  });
}

/** Going by its keys, which is much cheaper than finding out what type is expected of it. */
function couldPassFor(checker: ts.TypeChecker, literal: ts.ObjectLiteralExpression, node: Class): boolean {
  const keys = literal.properties.map(({ name }) => (name && !ts.isComputedPropertyName(name) ? name.text : undefined));
  const isGiven = ({ name, flags }: ts.Symbol): boolean =>
    keys.includes(name) || (flags & ts.SymbolFlags.Optional) !== 0 || name in Object.prototype;
  return keys.includes(undefined) || instanceTypeOf(checker, node).getProperties().every(isGiven);
}

/** Generic code that is given an instance as a `T`, and makes plain data that passes for a `T`, as `{ ...value }` does. */
function copiesInGenericCode(project: Project, classes: readonly Class[]): Sighting[] {
  const { checker } = project;
  const parametersIn = (node: ts.Node): ts.Type[] =>
    possibilitiesOf(checker, typeAt(checker, node)).filter((type) => type.isTypeParameter() && !isThisType(type));
  const isData = (node: ts.Node): boolean =>
    ts.isAssertionExpression(node)
      ? originsOf(project, node).some((origin) => plainnessOf(project, origin, () => false) === "proved")
      : ts.isObjectLiteralExpression(node);
  const flows = escapeOf(project, classes).flowsOf("instance");
  const given = flows.flatMap((flow) => parametersIn(flow.node).map((type) => ({ flow, type })));
  return uniqueBy(given, ({ type }) => type).flatMap(({ flow, type }) => {
    const code = declarationOf(type.getSymbol())?.parent;
    const candidates = code
      ? [...findAll(code, ts.isAssertionExpression), ...findAll(code, ts.isObjectLiteralExpression)]
      : [];
    return candidates
      .filter((node) => parametersIn(node).includes(type) && isData(node))
      .map((node): Sighting => ({
        node,
        how: "this copy",
        certainty: flow.isSure ? "proved" : "possible",
        trail: trailOf(flow),
      }));
  });
}

/**
 * The places where plain data is given the type of one of some classes, or of their interface `root`. With `place`,
 * none count if all that gets there is seen to be constructed.
 */
export function whereDataPassesFor(
  project: Project,
  tops: readonly Class[],
  root?: ts.Declaration,
  place?: ts.Expression,
): Sighting[] {
  const { checker } = project;
  const instances = new Instances(project, tops);
  const isOurs = (type: ts.Type): boolean =>
    instances.are(type) || (!!root && !!type.getSymbol()?.declarations?.includes(root));
  const isConstructed = ({ node, keys }: Source): boolean => keys.length === 0 && ts.isNewExpression(node);
  if (place && originsOf(project, place).every(isConstructed) && mentionsOf(project.files, "Proxy").length === 0)
    return [];
  const files = filesThatSee(project, root ? [root, ...tops] : tops);
  const isTakenOnTrust = (value: ts.Expression): boolean =>
    ts.isAssertionExpression(value.parent) ||
    (ts.isObjectLiteralExpression(value)
      ? tops.some((top) => couldPassFor(checker, value, top))
      : [...typesWithin(checker, typeAt(checker, value))].some(isAny));
  // The result of a generic function has whatever type its caller asked for.
  const isGeneric = (call: ts.CallExpression): boolean => {
    const { code, library } = targetsOf(project, call);
    return (
      code.some(({ typeParameters, parent }) => typeParameters ?? (ts.isClassLike(parent) && parent.typeParameters)) ||
      (library.length > 0 && !!resultOfLibrary(project, call))
    );
  };
  const entries = [
    ...handoversIn(project, files, () => true, isTakenOnTrust),
    ...files
      .flatMap((file) => findAll(file, ts.isCallExpression))
      .map((value) => ({ value, to: typeAt(checker, value) }))
      .filter(({ value, to }) => placesIn(checker, to, isOurs).length > 0 && isGeneric(value)),
  ];
  const entering = entries.flatMap(({ value, to }) =>
    placesIn(checker, to, isOurs).flatMap((keys): Sighting[] => {
      const found = originsOf(project, value, { keys }).map((origin) => plainnessOf(project, origin, isOurs));
      const certainty = found.includes("proved") ? "proved" : found.find(Boolean);
      return certainty ? [{ node: unwrap(value), how: "this value", certainty, trail: [] }] : [];
    }),
  );
  const classes = tops.flatMap((top) => hierarchyOf(project).familyOf(top));
  // A proxy has the methods, and its traps decide what their `this` is.
  const proxies = whoMakesStandIns(project, classes).filter(({ how }) => how.startsWith("Proxy"));
  return [
    ...entering,
    ...copiesInGenericCode(project, classes),
    ...proxies.map((proxy): Sighting => ({ ...proxy, certainty: "possible" })),
  ];
}

/** The proxies that are given the type of an interface, and so serve its methods with code that has no signature. */
export function whereProxiesPassFor(project: Project, declaration: ts.InterfaceDeclaration): Sighting[] {
  const { checker } = project;
  const isProxy = ({ node }: Source): boolean => ts.isNewExpression(node) && dottedNameOf(node.expression) === "Proxy";
  const isIt = (call: ts.Node): boolean =>
    boundsOf(checker, typeAt(checker, call)).some((type) => type.getSymbol()?.declarations?.includes(declaration));
  return (mentionsOf(project.files, "Proxy").length > 0 ? filesThatSee(project, [declaration]) : [])
    .flatMap((file) => [...findAll(file, ts.isCallOrNewExpression), ...findAll(file, ts.isAssertionExpression)])
    .filter(isIt)
    .flatMap((value) => originsOf(project, value, { endsAt: isProxy }).filter(isProxy))
    .map(({ node }) => ({ node, how: "this proxy", certainty: "possible", trail: [] }));
}
