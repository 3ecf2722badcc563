// Who uses a member of some classes where the compiler does not check that they have it?
import { ts } from "ts-morph";
import type { Project } from "../../workspace/project.js";
import { writtenChainsOf } from "../classes/chain.js";
import type { Class } from "../classes/classes.js";
import { accessAt, receiverTypeOf, type Access } from "../classes/member-uses.js";
import { accessesNamed } from "../classes/references.js";
import { isOnlyTested } from "../syntax/guards.js";
import { mentionsOf, usesOfDeclaration } from "../syntax/mentions.js";
import { callOf, isNullOrUndefined, isThis, isWritten, unwrap, wrapped } from "../syntax/nodes.js";
import { typeAt } from "../syntax/types.js";
import { escapeOf, type Escape } from "./escape.js";
import { isSpelledOut, matchKey, mayBeAKey, type KeyMatch } from "./keys.js";
import { sightingOf, trailOf, type Observation, type Sighting } from "./uses.js";
import { CLASS, INSTANCE, PROTOTYPE, type Part, type Value } from "./values.js";
import { boundsOf } from "./type-contents.js";
import { whoSets } from "./own-properties.js";

/** An untyped read of a member that is not there yet is meant for another class, if the way to it is long. */
const NEAR_ENOUGH = 25;

function isOf(part: Part, value: Value): boolean {
  return part === "class" ? value === CLASS : value === INSTANCE || value === PROTOTYPE || value.kind === "somewhere";
}

/** A destructured name that is only tested, wherever it is used. */
function isTested(project: Project, node: ts.Node): boolean {
  return ts.isBindingElement(node)
    ? !!node.initializer || usesOfDeclaration(project, node).some(isOnlyTested)
    : isOnlyTested(node);
}

/** The places where the classes' instances, or collections of them, go out of sight. */
export function whereLost(escape: Escape, part: Part = "instance"): Sighting[] {
  const isAtHand = (value: Value): boolean =>
    part === "class" ? value === CLASS : escape.view.distanceOf(value, "shown") === 0;
  return escape.uses.filter(({ kind, flow }) => kind === "lost" && isAtHand(flow.value)).map((use) => sightingOf(use));
}

/** What is known of an access: that the class gets there, or that it has no type and the class is lost somewhere. */
export function sightingAt(project: Project, escape: Escape, access: Access, part: Part): Sighting[] {
  const { node, receiver } = access;
  const place = receiver ?? node.parent;
  const flow = escape.flowAt(place, part) ?? (part === "instance" ? escape.flowAt(place, "prototype") : undefined);
  const how = `\`${access.name}\``;
  if (flow)
    return [{ node, how, certainty: flow.isSure ? "proved" : "possible", trail: trailOf(flow), isByName: true }];
  const isUntyped =
    typeAt(project.checker, receiver ? unwrap(receiver) : place).flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown);
  const [lost] = isUntyped ? whereLost(escape, part) : [];
  return lost ? [{ node, how, certainty: "possible", trail: lost.trail, isByName: true }] : [];
}

/** The accesses by a name that compile whether or not the classes have the member. */
function uncheckedAccesses(
  project: Project,
  classes: readonly Class[],
  name: string,
  change: "gain" | "lose",
): Access[] {
  const { checker } = project;
  const line: readonly ts.Node[] = writtenChainsOf(project, classes);
  const propertyOf = (type: ts.Type): ts.Symbol | undefined =>
    checker.getApparentType(type.getNonNullableType()).getProperty(name);
  return accessesNamed(name.startsWith("[") ? [] : project.files, name).filter((access) => {
    const { node, receiver } = access;
    // A use that would crash without the member is never given an object that lacks it.
    const needsIt =
      !ts.isBindingElement(node) && (isWritten(node) || !!callOf(node) || !!accessAt(wrapped(node).parent));
    if (change === "gain" && needsIt && !isTested(project, node)) return false;
    const property = propertyOf(receiverTypeOf(checker, access));
    if (!property || (receiver && unwrap(receiver) !== receiver && !propertyOf(typeAt(checker, unwrap(receiver)))))
      return true;
    // Read through its own class, an optional member that goes is a type error.
    const isOwn = change === "lose" && !!property.declarations?.every(({ parent }) => line.includes(parent));
    return (property.flags & ts.SymbolFlags.Optional) !== 0 && !isOwn;
  });
}

/** The lookups whose key may be a name. */
export function whoLooksUp(
  project: Project,
  escape: Escape,
  name: string,
  kinds: readonly Observation[],
  part: Part = "instance",
  matches: readonly KeyMatch[] = ["yes", "spelled", "perhaps"],
): Sighting[] {
  return escape.uses.flatMap((use) => {
    // A symbol that is written out as the key is the compiler's to check.
    const isChecked = name.startsWith("[") && ts.isElementAccessExpression(use.flow.node.parent) && !use.flow.previous;
    const match =
      kinds.includes(use.kind) && isOf(part, use.flow.value) && !isChecked ? matchKey(project, use.key, name) : "no";
    return matches.includes(match)
      ? [
          sightingOf(
            use,
            match === "yes" || (match === "spelled" && matches.includes("perhaps")) ? "proved" : "possible",
          ),
        ]
      : [];
  });
}

/** Going by the text alone, to spare most questions a search. */
function isOptionalInALibrary({ program }: Project, name: string): boolean {
  return program.getSourceFiles().some(({ isDeclarationFile, text }) => isDeclarationFile && text.includes(`${name}?`));
}

/** The places that give an instance to a library as a type in which a member is optional, as a proxy's traps are. */
function whoOffers({ checker }: Project, escape: Escape, name: string): Sighting[] {
  const hasIt = (type: ts.Type): boolean =>
    boundsOf(checker, type).some((part) => (part.getProperty(name)?.flags ?? 0) & ts.SymbolFlags.Optional);
  return escape.uses
    .filter(({ kind, type }) => kind === "offered" && type && hasIt(type))
    .map((use) => ({ ...sightingOf(use), isByName: true }));
}

/** `JSON.stringify` with a list of names reads those members, own or not. */
function whoSerializesByName(project: Project, escape: Escape, name: string): Sighting[] {
  const isList = (key: ts.Node | undefined): boolean =>
    !!key &&
    project.checker.isArrayLikeType(typeAt(project.checker, key).getNonNullableType()) &&
    !isNullOrUndefined(key);
  return escape.uses
    .filter(
      ({ kind, key, flow }) =>
        kind === "json" && isList(key) && !escape.view.isFar(flow.value, "json") && isSpelledOut(project, name),
    )
    .map((use) => sightingOf(use, "possible"));
}

/** The places that compile whether or not some classes have a member, and behave differently. */
export function whoAsksFor(
  project: Project,
  classes: readonly Class[],
  key: string,
  change: "gain" | "lose",
): Sighting[] {
  if (classes.length === 0 || key.includes("#")) return [];
  const [part, name] = key.startsWith("static ")
    ? (["class", key.slice("static ".length)] as const)
    : (["instance", key] as const);
  const escape = escapeOf(project, classes);
  const byName = uncheckedAccesses(project, classes, name, change).flatMap((access) =>
    sightingAt(project, escape, access, part).filter(
      ({ trail }) =>
        change === "lose" ||
        (trail.length < NEAR_ENOUGH && !!escape.flowAt(access.receiver ?? access.node.parent, part)) ||
        isTested(project, access.node),
    ),
  );
  const byLibraries =
    part === "instance" && isOptionalInALibrary(project, name) ? whoOffers(project, escape, name) : [];
  if (change === "lose")
    return [
      ...byName,
      ...byLibraries,
      ...(part === "instance" ? whoSerializesByName(project, escape, name) : []),
      ...whoLooksUp(project, escape, name, ["read", "test"], part),
    ];
  // Code that finds a new member has to be given its very name.
  const byKey = mayBeAKey(project, name)
    ? whoLooksUp(project, escape, name, ["read", "test"], part, ["yes", "spelled"])
    : [];
  return [...byName, ...byLibraries, ...byKey];
}

const IMPLICIT_CALLS = new Map<string, readonly Observation[]>([
  ["toString", ["text", "joined"]],
  ["valueOf", ["text"]],
  ["[Symbol.toPrimitive]", ["text", "joined"]],
  ["toLocaleString", ["locale text"]],
  ["then", ["awaited"]],
  ["[Symbol.toStringTag]", ["tag"]],
  ["[Symbol.dispose]", ["disposed"]],
  ["[Symbol.asyncDispose]", ["disposed"]],
  ["[Symbol.asyncIterator]", ["iterated"]],
]);

/** The places where the language would call one of a built-in's members on an instance, with no name in the code. */
export function whoCallsImplicitly(project: Project, classes: readonly Class[], name: string): Sighting[] {
  const kinds = IMPLICIT_CALLS.get(name) ?? [];
  const escape = escapeOf(project, classes);
  const isOnIt = ({ kind, flow: { value }, how }: Escape["uses"][number]): boolean => {
    if (kind === "tag") return value === INSTANCE && /toString/i.test(how);
    // An array's elements are turned into text with it.
    return (
      (value === INSTANCE && kind !== "joined" && kind !== "locale text") ||
      (kind !== "awaited" &&
        kind !== "iterated" &&
        kind !== "disposed" &&
        escape.view.open(value, "0").includes(INSTANCE))
    );
  };
  return (kinds.length > 0 ? escape.uses : [])
    .filter((use) => kinds.includes(use.kind) && isOnIt(use))
    .map((use) => sightingOf(use));
}

/** The places that replace a method on an instance or on the prototype: by assignment, or as a test's spy does. */
export function whoReplaces(project: Project, classes: readonly Class[], name: string): Sighting[] {
  const escape = escapeOf(project, classes);
  const assigned = accessesNamed(project.files, name)
    .filter(({ node, receiver }) => isWritten(node) && receiver && receiver.kind !== ts.SyntaxKind.ThisKeyword)
    .flatMap((access) => sightingAt(project, escape, access, "instance"));
  const spied = mentionsOf(project.files, name).flatMap((key) => {
    const [receiver, second] =
      ts.isStringLiteralLike(key) && ts.isCallExpression(key.parent) ? key.parent.arguments : [];
    return receiver && second === key
      ? sightingAt(project, escape, { node: key.parent, receiver, name }, "instance")
      : [];
  });
  // A helper may be given the replacements as an object's properties.
  const isAKey = mentionsOf(project.files, name).some(({ parent }) => ts.isPropertyAssignment(parent));
  const byKey = isAKey ? whoSets(project, classes, name).filter(({ node }) => !isThis(node)) : [];
  return [...[...assigned, ...spied].filter(({ certainty }) => certainty === "proved"), ...byKey];
}
