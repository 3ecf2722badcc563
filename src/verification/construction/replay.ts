// Pairs each step of a class's construction with the step that does its work after the edit.
import { ts } from "ts-morph";
import { chainOf } from "../../analysis/classes/chain.js";
import { classNameOf, constructorOf, type Class } from "../../analysis/classes/classes.js";
import { membersOf } from "../../analysis/classes/members.js";
import { Comparison } from "../../analysis/compare/sameness.js";
import { type Step } from "../../analysis/construction/steps.js";
import { timelineOf, type ConstructionEvent, type Source } from "../../analysis/construction/timeline.js";
import { childrenOf, contains, findAll, isThis, nodeAt } from "../../analysis/syntax/nodes.js";
import { conflictAt } from "../../analysis/syntax/places.js";
import { originOfMember } from "../member-origins.js";
import type { Trial, Problem } from "../problem.js";
import { type Hazard } from "../../analysis/effects/model.js";
import { asRisk } from "../../analysis/effects/effects.js";
import { readsAlike } from "../source-map.js";
import { imagesOfFunction, positionsIn } from "../parameters.js";

const LEAVE_IT = "Leave the field where it is, or change that code first.";
const CHECK_IT = "Check that this code has no effect that the rest of the construction depends on.";

/** It has no word by which the source map could know it. */
function isEmptyLiteral(node: ts.Node): boolean {
  return (ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node)) && childrenOf(node).length === 0;
}

/** One class's construction before the edit and after it, step against step. */
export class Replay {
  readonly doubts: Problem[] = [];
  readonly was: readonly ConstructionEvent[];
  readonly is: readonly ConstructionEvent[];
  /** For each old event, the new one that does its work. */
  readonly partners = new Map<ConstructionEvent, ConstructionEvent>();
  readonly name: string;

  constructor(
    readonly trial: Trial,
    readonly old: Class,
    readonly image: Class,
  ) {
    const { before, after, map } = trial;
    this.name = classNameOf(old);
    this.was = withoutIdleStores(timelineOf(before, old));
    this.is = withoutIdleStores(timelineOf(after, image, (creation) => !map.originOf(creation)));
    this.pair("run", (one, other) => this.originOf(other.node) === one.node);
    this.pair("run", (one, other) => this.isCopy(one.node, other.node));
    this.pair(
      "run",
      (one, other) => isEmptyLiteral(one.node) && isEmptyLiteral(other.node) && one.node.kind === other.node.kind,
    );
    this.pair("store", (one, other) => this.isSameStore(one, other) && map.originOf(other.node) === one.node);
    this.pair("store", (one, other) => this.isSameStore(one, other));
  }

  isMeant({ node }: ConstructionEvent): boolean {
    return !!ts.findAncestor(node, (above) => (ts.isClassLike(above) ? "quit" : this.trial.claims.redefines(above)));
  }

  private pair(
    kind: ConstructionEvent["kind"],
    matches: (old: ConstructionEvent, fresh: ConstructionEvent) => boolean,
  ): void {
    const free = new Set(this.is.filter((event) => event.kind === kind));
    for (const partner of this.partners.values()) free.delete(partner);
    for (const event of this.was.filter((found) => found.kind === kind && !this.partners.has(found))) {
      const partner = [...free].find((other) => matches(event, other));
      if (partner) this.partners.set(event, partner);
      if (partner) free.delete(partner);
    }
  }

  /** The old step that some new code was. Its first word may have been rewritten, so any of its words will tell. */
  originOf(node: ts.Node): ts.Node | undefined {
    const { map } = this.trial;
    const words = [node, ...findAll(node, (inner): inner is ts.Node => ts.isIdentifier(inner) || isThis(inner))];
    const places = words.flatMap((word) => map.placeOfOrigin(word) ?? []);
    const holds = (step: ts.Node): boolean =>
      places.some(({ file, offset }) => file === step.getSourceFile() && step.pos <= offset && offset < step.end);
    const [first] = places;
    const own = this.was.find((event) => event.kind === "run" && holds(event.node))?.node;
    if (own || !first) return own;
    const isWhole = (above: ts.Node): boolean =>
      above.kind === node.kind && !(above.parent.kind === node.kind && above.parent.getStart() === above.getStart());
    return ts.findAncestor(nodeAt(first.file, first.offset), isWhole);
  }

  /** Whether new code came from another class's step that does the same as one of ours. */
  private isCopy(old: ts.Node, fresh: ts.Node): boolean {
    const model = this.originOf(fresh);
    const [theirs, ours] = [model, old].map((node) => ts.findAncestor(node, ts.isClassLike));
    return !!theirs && !!ours && new Comparison(this.trial.before.checker, theirs, ours, true).same(model, old);
  }

  isSameValue(old: Source, fresh: Source): boolean {
    if (typeof old === "number") return this.isSameArgument(old, fresh);
    if (typeof old !== "object" || typeof fresh !== "object") return old === fresh;
    if (ts.isParameter(old) || ts.isParameter(fresh)) return old.kind === fresh.kind;
    const run = this.was.find(({ kind, node }) => kind === "run" && node === old);
    if (run) return this.partners.get(run)?.node === fresh;
    return readsAlike(old, fresh);
  }

  /** Whether a value is the argument of `new` that had a position, which a claim may have changed. */
  private isSameArgument(position: number, fresh: Source): boolean {
    const { before, map, claims } = this.trial;
    const constructors = chainOf(before, this.old).flatMap((node) => constructorOf(node) ?? []);
    if (constructors.some((found) => claims.redefines(found))) return true;
    const [old] = constructors;
    const [image] = old && claims.permutationOf(old) ? imagesOfFunction(map, old) : [];
    return fresh === ((old && image && positionsIn(map, old, image)[position]) ?? position);
  }

  /** The name that a field had before the edit. */
  keyOf({ node, sets }: ConstructionEvent): string | undefined {
    const owner = ts.findAncestor(node, ts.isClassLike);
    const member = owner && sets !== undefined ? membersOf(owner).get(sets) : undefined;
    return (member && originOfMember(this.trial, member)?.key) ?? sets;
  }

  private isSameStore(old: ConstructionEvent, fresh: ConstructionEvent): boolean {
    return (
      old.kind === "store" &&
      fresh.kind === "store" &&
      old.sets === this.keyOf(fresh) &&
      this.isSameValue(old.value, fresh.value)
    );
  }

  /** What only cannot be ruled out does not end the trial. */
  ifProved(hazard: Hazard, problem: Problem): Problem | undefined {
    if (hazard.isProved) return problem;
    const conflict = asRisk(this.trial.before, hazard, problem.conflict, CHECK_IT);
    this.doubts.push({ ...problem, conflict, isRisk: true });
    return undefined;
  }

  isInner({ node }: ConstructionEvent): boolean {
    return !chainOf(this.trial.after, this.image).some((level) => contains(level, node));
  }

  report({ node, sets }: Pick<ConstructionEvent, "node" | "sets">, message: string, blocker?: string): Problem {
    const place = ts.isPropertyDeclaration(node.parent) ? node.parent : node;
    return {
      conflict: conflictAt(place, "initialization", message, LEAVE_IT),
      cause: { kind: "moved", key: sets, blocker },
    };
  }
}

export function asStep(event: ConstructionEvent): Step {
  if (event.kind === "store") return { node: event.node, sets: event.sets, value: undefined, isOnlyStored: true };
  return { node: event.node, sets: undefined, value: ts.isExpression(event.node) ? event.node : undefined };
}

/** Defining a field with no value, before it has any, changes nothing that code can read. */
function withoutIdleStores(events: readonly ConstructionEvent[]): ConstructionEvent[] {
  const stored = new Set<string>();
  return events.filter((event) => {
    if (event.kind !== "store") return true;
    const isIdle = event.value === undefined && !stored.has(event.sets);
    if (!isIdle) stored.add(event.sets);
    return !isIdle;
  });
}
