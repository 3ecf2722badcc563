// The work list of one question: which flows are still to be followed, in which order, and when to give up.
import { ts } from "ts-morph";
import { getOrCreate, Queue } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { contains, unwrap } from "../syntax/nodes.js";
import { typeAt } from "../syntax/types.js";
import { boundsOf } from "./type-contents.js";
import type { TypedView } from "./typed-view.js";
import { trailOf, type Flow, type Observation, type Summary, type Use } from "./uses.js";
import { INSTANCE, type Value } from "./values.js";

/** Steps away from the places whose types name the class. Those places themselves cost none. */
const MOST_STEPS = 5000;
/** After this many, a supertype that an instance is given stands for the class, and is no longer followed by value. */
const STEPS_BEFORE_WIDENING = 300;
/** At one place. */
const MOST_HOLDERS = 3;
/** A longer way has most often passed through a field that unrelated objects share. */
const LONGEST_PROOF = 25;
/** A holder that is far from the class gets only what is left, and no more than this. */
const MOST_FAR_STEPS = 300;

/** Remembers which values have been where. A visit outside any summary stands for all. */
export class Visits {
  private readonly seen = new Map<ts.Node, Map<Value, Set<Summary | undefined>>>();

  isFirst(node: ts.Node, value: Value, summary?: Summary): boolean {
    const byValue = getOrCreate(this.seen, node, () => new Map<Value, Set<Summary | undefined>>());
    const summaries = getOrCreate(byValue, value, () => new Set<Summary | undefined>());
    return !summaries.has(undefined) && summaries.size < summaries.add(summary).size;
  }
}

/** For a value that is kept where any call can find it. */
export function shared(flow: Flow): Flow {
  return flow.summary ? { ...flow, summary: undefined } : flow;
}

export function guessed(flow: Flow): Flow {
  return { ...flow, isSure: false };
}

export class Search {
  readonly uses: Use[] = [];
  /** By expression or binding pattern. */
  readonly flows = new Map<ts.Node, Flow[]>();
  /** The types have come to say more, so the places that they name have to be gathered again. */
  needsSeeds = true;
  steps = 0;
  isOutOfBudget = false;
  readonly checker: ts.TypeChecker;
  /** The class itself comes before its holders, and what is sure before a guess, which so never hides a proof. */
  private readonly queues = [new Queue<Flow>(), new Queue<Flow>(), new Queue<Flow>()] as const;
  private readonly far = new Queue<Flow>();
  private farSteps = 0;
  private readonly visits = new Visits();

  constructor(
    readonly project: Project,
    readonly view: TypedView,
  ) {
    this.checker = project.checker;
  }

  /** Starts from a place that is known to have a value. */
  seed(node: ts.Node, value: Value): void {
    this.add({ node, value, previous: undefined, isSure: true });
  }

  /** Takes a value to a place, unless its type rules it out or shows it anyway. */
  arrive(node: ts.Node, value: Value, from: Flow): void {
    const type = typeAt(this.checker, node);
    if (this.isCovered(type, value, from)) return;
    const isCastOfSeed = ts.isAssertionExpression(node) && this.isSeed(unwrap(node), from);
    const isAdmitted = this.view.admits(type, value);
    const isForced = from.isForced === true || (!isAdmitted && isCastOfSeed);
    if (!isAdmitted && !(isForced && boundsOf(this.checker, type).length > 0)) return;
    const summary = from.summary && contains(from.summary.code, node) ? from.summary : undefined;
    const isSure = from.isSure && value.kind !== "somewhere" && trailOf(from).length < LONGEST_PROOF;
    this.add({ node, value, previous: from, isSure, isForced, summary });
  }

  /** Whether all the places of a type are seeds for a value, so that it need not be followed to them. */
  isCovered(type: ts.Type, value: Value, from: Flow): boolean {
    const { view } = this;
    if (this.steps > STEPS_BEFORE_WIDENING && from.isSure && value === INSTANCE && view.believe(type))
      this.needsSeeds = true;
    return view.covers(type, value);
  }

  observe(
    kind: Observation,
    flow: Flow,
    how: string,
    details: Pick<Use, "key" | "sources" | "type" | "isOutside"> = {},
  ): void {
    this.uses.push({ kind, flow, how, ...details });
  }

  /** `why` says what takes the value out of sight. */
  lose(flow: Flow, why: string, value = flow.value): void {
    if (!this.view.isFar(value)) this.observe("lost", { ...flow, value }, why);
  }

  /** The same, where the code that takes it is a library's, or a caller's from outside the project. */
  handOut(flow: Flow, why: string, value = flow.value): void {
    if (!this.view.isFar(value)) this.observe("lost", { ...flow, value }, why, { isOutside: true });
  }

  /** The next flow to follow. Once the budget is spent, what is left is lost. */
  next(): Flow | undefined {
    for (const queue of this.queues) {
      for (let flow = queue.take(); flow; flow = queue.take()) {
        if (!flow.previous || ++this.steps <= MOST_STEPS) return flow;
        this.isOutOfBudget = true;
        let start = flow;
        while (start.previous) start = start.previous;
        this.lose(start, "more code than Heirloom follows", flow.value);
      }
    }
    if (this.needsSeeds) return undefined;
    for (let flow = this.far.take(); flow; flow = this.far.take())
      if (!flow.previous || ++this.farSteps <= MOST_FAR_STEPS) return flow;
    return undefined;
  }

  private isSeed(node: ts.Node, flow: Flow): boolean {
    return flow.previous ? this.isSeed(node, flow.previous) : ts.isExpression(flow.node) && unwrap(flow.node) === node;
  }

  /** Where many holders meet, what prints or serializes one does so to all. */
  private addsNothing({ value, summary }: Flow, others: readonly Flow[]): boolean {
    const distance = others.length < MOST_HOLDERS ? 0 : this.view.distanceOf(value, "shown");
    const standsForIt = (other: Flow): boolean =>
      (!other.summary || other.summary.code === summary?.code) &&
      this.view.distanceOf(other.value, "shown") <= distance;
    return distance > 0 && this.view.distanceOf(value, "all") > 0 && others.filter(standsForIt).length >= MOST_HOLDERS;
  }

  private add(flow: Flow): void {
    const { node, value, summary, isSure } = flow;
    const here = getOrCreate(this.flows, node, () => []);
    if (!this.visits.isFirst(node, value, summary) || this.addsNothing(flow, here)) return;
    here.push(flow);
    const [own, holders, guesses] = this.queues;
    const queue = this.view.isFar(value)
      ? this.far
      : !isSure
        ? guesses
        : this.view.distanceOf(value, "all") > 0
          ? holders
          : own;
    queue.add(flow);
  }
}
