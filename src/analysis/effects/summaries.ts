// What running a function can do, worked out once for each function: what it reads and writes, whether it throws or
// does input and output, which of its parameters it calls, and where its trail is lost.
//
//     function label(list: string[], format: () => string) {
//       const parts = [...list];          reads the contents of `list`
//       parts.push(format());             calls `format`; `parts` is its own, so the push is no effect
//       return `${parts.join()} ${++count}`;    reads and writes `count`
//     }
//
// A summary holds for every path through the function, so it says what may happen. A call brings in the summaries of
// all overrides and implementers. Recursive functions are gone through again until their summaries stop growing.
//
// It assumes that no object is a `Proxy`, that accessors are declared and not installed by `Object.defineProperty`,
// that the standard library is not patched, and that nothing throws but `throw`, the library functions that reject
// input, and what `failures.ts` lists.
import { ts } from "ts-morph";
import { getOrCreate, memoized } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import type { Callee } from "../calls/callees.js";
import { constructorOf, type Class } from "../classes/classes.js";
import { contains, hasModifier, isStatic, thisOwnerOf } from "../syntax/nodes.js";
import { Calls } from "./calls.js";
import { ANYWHERE, EffectSet, holderIn, type Effect } from "./model.js";
import { Scanner } from "./scanner.js";
import { isMadeIn, Values } from "./values.js";

/** The work that one question may take: each effect that a call brings in costs one. Calls on `this` are always followed. */
const BUDGET = 20_000;
const COST_OF_SCAN = 100;
const MOST_DEPTH = 40;

interface Summary {
  readonly code: Callee | Class;
  readonly self: Class | undefined;
  readonly effects: EffectSet;
  /** The summaries that were made from this one, and have to follow when it grows. */
  readonly callers: Set<Summary>;
}

/** The code that a call runs; for a class, its own share of a construction. */
function partsOf(code: Callee | Class): readonly ts.Node[] {
  if (!ts.isClassLike(code)) return code.body ? [...code.parameters, code.body] : [];
  const constructor = constructorOf(code);
  const fields = code.members.filter(ts.isPropertyDeclaration).filter((field) => !isStatic(field));
  return [...fields.flatMap(({ initializer }) => initializer ?? []), ...(constructor ? partsOf(constructor) : [])];
}

/** Whether an effect stays within some code: it is on its variables, or on an object that it made. */
function isLocalTo(code: ts.Node, effect: Effect): boolean {
  if (!("state" in effect)) return false;
  const { state } = effect;
  if (state.kind === "variable") return contains(code, state.declaration);
  return "holder" in state && state.kind !== "everything" && isMadeIn(code, state.holder);
}

class Summaries {
  private readonly known = new Map<ts.Node, Map<Class | undefined, Summary>>();
  private readonly answers = new Map<ts.Node, Map<Class | undefined, readonly Effect[]>>();
  private readonly outdated = new Set<Summary>();
  /** The summaries that the code in question reaches through `this` alone. */
  private readonly own = new WeakSet<Summary>();
  private begun: Summary[] = [];
  private spent = 0;
  private depth = 0;
  private isCutShort = false;

  constructor(private readonly project: Project) {}

  effectsOf(code: ts.Node, self: Class | undefined): readonly Effect[] {
    const answers = getOrCreate(this.answers, code, () => new Map<Class | undefined, readonly Effect[]>());
    return getOrCreate(answers, self, () => {
      [this.begun, this.spent, this.depth, this.isCutShort] = [[], 0, 0, false];
      let isSettled = false;
      try {
        const effects = this.settle(code, self);
        isSettled = !this.isCutShort;
        return effects;
      } finally {
        // What was cut short must not make later answers vague.
        if (!isSettled) for (const begun of this.begun) this.known.get(begun.code)?.delete(begun.self);
        this.outdated.clear();
      }
    });
  }

  private settle(code: ts.Node, self: Class | undefined): Effect[] {
    for (;;) {
      const effects = this.scanInPlace(code, self);
      if (this.outdated.size === 0) return effects;
      for (const summary of this.outdated) {
        this.outdated.delete(summary);
        if (this.spent > BUDGET) {
          this.isCutShort = true;
          return [...effects, { kind: "unknown", at: summary.code, isProved: false }];
        }
        this.update(summary);
      }
    }
  }

  private scanInPlace(code: ts.Node, self: Class | undefined): Effect[] {
    const owner = ts.isClassElement(code) ? code : thisOwnerOf(code);
    const values = new Values(this.project, owner, self);
    const calls = this.callsFor(values, undefined);
    new Scanner(this.project, values, calls).scan(code);
    // No caller is at hand to say which function a parameter holds.
    for (const effect of calls.effects.all)
      if (effect.kind === "call" && ts.isIdentifier(effect.parameter.name))
        calls.run(values.targetsByType(effect.parameter.name), { ...effect, given: [], others: () => ANYWHERE });
    return calls.effects.all
      .filter((effect) => !isLocalTo(code, effect))
      .map((effect) => (effect.kind === "call" ? { kind: "unknown", at: effect.at, isProved: false } : effect));
  }

  private callsFor(values: Values, caller: Summary | undefined): Calls {
    return new Calls(this.project, values, (code, self, isOnThis) => {
      const summary = this.summaryOf(code, self, isOnThis && !!self && this.isOwn(caller));
      if (caller) summary?.callers.add(caller);
      this.spent += summary?.effects.size ?? 0;
      return summary?.effects.all;
    });
  }

  private isOwn(caller: Summary | undefined): boolean {
    return !caller || this.own.has(caller);
  }

  private summaryOf(code: Callee | Class, self: Class | undefined, isOwn: boolean): Summary | undefined {
    const summaries = getOrCreate(this.known, code, () => new Map<Class | undefined, Summary>());
    const known = summaries.get(self);
    if (!isOwn && (this.spent > BUDGET || (!known && this.depth >= MOST_DEPTH))) {
      this.isCutShort = true;
      return undefined;
    }
    if (known) return known;
    const summary: Summary = { code, self, effects: new EffectSet(), callers: new Set() };
    summaries.set(self, summary);
    if (isOwn) this.own.add(summary);
    this.begun.push(summary);
    this.depth++;
    this.update(summary);
    this.depth--;
    return summary;
  }

  private update(summary: Summary): void {
    const { project } = this;
    const { code, effects } = summary;
    project.throwIfCancelled();
    this.spent += COST_OF_SCAN;
    const values = new Values(project, ts.isArrowFunction(code) ? thisOwnerOf(code) : code, summary.self);
    const calls = this.callsFor(values, summary);
    const scanner = new Scanner(project, values, calls);
    if (ts.isClassLike(code) && !constructorOf(code)) calls.constructParent(code, undefined);
    for (const part of partsOf(code)) scanner.scan(part);
    const { size } = effects;
    for (const effect of calls.effects.all) {
      const root = holderIn(effect)?.root;
      // What a local object holds may be older than it.
      const isOnLocal = typeof root === "object" && ts.isVariableDeclaration(root) && contains(code, root);
      if (effect.kind === "suspend" || isLocalTo(code, effect)) continue;
      if (isOnLocal && "state" in effect && "holder" in effect.state)
        effects.add({ ...effect, state: { ...effect.state, holder: ANYWHERE } });
      // An async function's error comes later, as a rejection.
      else if (effect.kind === "throw" && hasModifier(code, ts.SyntaxKind.AsyncKeyword))
        effects.add({ ...effect, kind: "write", state: { kind: "queue" } });
      else effects.add(effect);
    }
    if (effects.size > size) for (const caller of summary.callers) this.outdated.add(caller);
  }
}

const summariesOf = memoized((project: Project): Summaries => new Summaries(project));

/** What an expression or a statement may do where it stands. `self` is the class of its `this`, if that is known. */
export function effectsOf(project: Project, code: ts.Node, self?: Class): readonly Effect[] {
  return summariesOf(project).effectsOf(code, self);
}
