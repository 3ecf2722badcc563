// Who can see which properties an object has of its own, or put one on it?
import { ts } from "ts-morph";
import type { Project } from "../../workspace/project.js";
import { instanceTypeOf, type Class } from "../classes/classes.js";
import { isThis, unwrap } from "../syntax/nodes.js";
import { typeAt } from "../syntax/types.js";
import { classEscapeOf, escapeOf, type Escape } from "./escape.js";
import { matchKey } from "./keys.js";
import { originsOf } from "./sources.js";
import { boundsOf, isOpen } from "./type-contents.js";
import type { Sight } from "./typed-view.js";
import { sightingOf, type Sighting, type Use } from "./uses.js";
import { CLASS, INSTANCE, PROTOTYPE, type Value } from "./values.js";
import type { Member } from "../classes/members.js";

/** With none lost and none gained, only their order changes. */
export interface PropertyChange {
  readonly lost: readonly string[];
  readonly gained: readonly string[];
}

type Certainty = Sighting["certainty"] | undefined;

export function isInstance({ kind }: Value): boolean {
  return kind === "instance" || kind === "somewhere";
}

function certaintyOfKey(project: Project, { key }: Use, names: readonly string[], countsListed: boolean): Certainty {
  const matches = names.map((name) => matchKey(project, key, name));
  if (matches.includes("yes") || matches.includes("spelled")) return "proved";
  return matches.includes("perhaps") || (countsListed && matches.includes("listed")) ? "possible" : undefined;
}

function sightingsAmong(uses: readonly Use[], judge: (use: Use) => Certainty): Sighting[] {
  return uses.flatMap((use) => {
    const certainty = judge(use);
    return certainty ? [sightingOf(use, certainty)] : [];
  });
}

function judgeUse(project: Project, { view }: Escape, use: Use, { lost, gained }: PropertyChange): Certainty {
  const { kind, flow } = use;
  const isReordering = lost.length + gained.length === 0;
  const plain: Certainty = isReordering ? "minor" : "proved";
  const inDepth = (sight: Sight, certainty: Certainty): Certainty =>
    view.distanceOf(flow.value, sight) === Infinity
      ? undefined
      : view.isFar(flow.value, sight)
        ? "possible"
        : certainty;
  const isAtHand = view.distanceOf(flow.value, "shown") === 0;
  switch (kind) {
    case "keys":
    case "all keys":
      return isInstance(flow.value) ? plain : undefined;
    case "each property":
      // Freezing the object no longer reaches a field that has gone into another.
      return isInstance(flow.value) && lost.length > 0 && gained.length > 0 ? "proved" : undefined;
    case "own key":
      return isInstance(flow.value) ? certaintyOfKey(project, use, [...lost, ...gained], false) : undefined;
    case "json":
      return isReordering && view.isFar(flow.value, "json") ? undefined : inDepth("json", plain);
    case "clone":
      return isReordering && !isAtHand ? undefined : inDepth("shown", plain);
    case "equality":
      return isReordering ? undefined : inDepth("shown", "proved");
    case "print":
      return (flow.isSure && !isReordering ? !view.isFar(flow.value, "shown") : isAtHand) ? "minor" : undefined;
    case "lost":
      return (isReordering ? isAtHand && !use.isOutside : !view.isFar(flow.value, "shown")) ? "possible" : undefined;
    default:
      return undefined;
  }
}

/** The places that list, copy, print or serialize the classes' instances, and those where that can no longer be told. */
export function whoSeesProperties(project: Project, classes: readonly Class[], change: PropertyChange): Sighting[] {
  const sightingsFor = (some: readonly Class[], counts: (use: Use) => boolean): Sighting[] => {
    const escape = escapeOf(project, some);
    return sightingsAmong(some.length > 0 ? escape.uses.filter(counts) : [], (use) =>
      judgeUse(project, escape, use, change),
    );
  };
  const plain = classes.filter((node) => !instanceTypeOf(project.checker, node).getProperty("toJSON"));
  return [
    ...sightingsFor(classes, ({ kind }) => kind !== "json"),
    ...sightingsFor(plain, ({ kind }) => kind === "json"),
  ];
}

/** The places that list what is on a class's own prototype, or ask it for some keys, as hand-written mixins do. */
export function whoSeesPrototype(project: Project, node: Class, keys: readonly string[]): Sighting[] {
  return sightingsAmong(classEscapeOf(project, [node]).uses, (use) => {
    if (use.flow.value !== PROTOTYPE) return undefined;
    if (use.kind === "own key") return certaintyOfKey(project, use, keys, false);
    return use.kind === "all keys" ? "proved" : use.kind === "lost" ? "possible" : undefined;
  });
}

/** The places that list a class's own statics, and would come to one. Methods and accessors are not enumerable. */
export function whoSeesStatics(project: Project, node: Class, { name, kind }: Member): Sighting[] {
  return sightingsAmong(classEscapeOf(project, [node]).uses, (use) => {
    if (use.flow.value !== CLASS) return undefined;
    if (use.kind === "own key") return certaintyOfKey(project, use, [name], false);
    return (use.kind === "keys" && kind === "field") || use.kind === "all keys" ? "proved" : undefined;
  });
}

/** The places that make an object with the classes' methods and without their constructors: a copy, an heir or a proxy. */
export function whoMakesStandIns(project: Project, classes: readonly Class[]): Sighting[] {
  return sightingsAmong(escapeOf(project, classes).uses, ({ kind, key, flow: { value } }) => {
    // A constructor that sets its own prototype, as an error's does, has run.
    if (key && isThis(key)) return undefined;
    const isCopied = value === PROTOTYPE && (kind === "all keys" || kind === "keys");
    return isCopied || (kind === "stand-in" && (value === PROTOTYPE || value === INSTANCE)) ? "proved" : undefined;
  });
}

/** Whether an object that is copied from has a property. */
function hasProperty(project: Project, source: ts.Expression, name: string): Certainty {
  const { checker } = project;
  const types = boundsOf(checker, typeAt(checker, unwrap(source)));
  if (types.some((type) => type.getProperty(name))) return "proved";
  if (!types.some((type) => isOpen(checker, type) || type.getStringIndexType())) return undefined;
  const origins = originsOf(project, source);
  const isLiteral = ({ node, keys }: (typeof origins)[number]): boolean =>
    keys.length === 0 && ts.isObjectLiteralExpression(node);
  if (origins.some((origin) => isLiteral(origin) && typeAt(checker, origin.node).getProperty(name))) return "proved";
  return origins.every(isLiteral) ? undefined : "possible";
}

/** The places that put a property of some name on an instance without naming it, as `Object.assign(this, data)` does. */
export function whoSets(project: Project, classes: readonly Class[], name: string): Sighting[] {
  return sightingsAmong(classes.length > 0 ? escapeOf(project, classes).uses : [], (use) => {
    if (!isInstance(use.flow.value)) return undefined;
    if (use.kind === "write") return certaintyOfKey(project, use, [name], true);
    const found = (use.kind === "fill" ? (use.sources ?? []) : []).map((source) => hasProperty(project, source, name));
    return found.includes("proved") ? "proved" : found.find(Boolean);
  });
}
