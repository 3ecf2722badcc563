// The words in which effects are told: what code does, to which state, on which object.
import type { ts } from "ts-morph";
import { memoized } from "../../model/collections.js";

/** Which object an expression means, as far as the function that holds the expression can tell. */
export interface Holder {
  /** Where the path to it starts: a parameter or a variable, the code's `this`, an object made just now, or anywhere. */
  readonly root: ts.Node | "this" | "new" | "anywhere";
  /** The last field on the path, if it is not the root itself. */
  readonly field?: ts.Declaration;
  /** The path leaves what the root has made for itself, so others may hold the object too. */
  readonly isBorrowed?: boolean;
}

export const THIS: Holder = { root: "this" };
export const NEW: Holder = { root: "new" };
export const ANYWHERE: Holder = { root: "anywhere", isBorrowed: true };

export function isThisItself({ root, field, isBorrowed }: Holder): boolean {
  return root === "this" && !field && !isBorrowed;
}

/** Some object that another one leads to, such as an element. */
export function inside(holder: Holder): Holder {
  return holder.root === "new" ? ANYWHERE : { ...holder, isBorrowed: true };
}

/** A path that a callee took from its parameter or its `this`, as the caller sees it. */
export function continued(start: Holder, { field, isBorrowed }: Holder): Holder {
  if (start.root === "new") return isBorrowed ? { ...ANYWHERE, field } : NEW;
  return { root: start.root, field: field ?? start.field, isBorrowed: !!start.isBorrowed || isBorrowed };
}

export interface FieldState {
  readonly kind: "field";
  /** As `Member.key` spells it. */
  readonly key: string;
  readonly declaration: ts.Node | undefined;
  /** Once its object is made, is it assigned? `never` is promised by `readonly`; `unseen` has only no assignment by name. */
  readonly changes: "never" | "unseen" | "yes";
  readonly holder: Holder;
  readonly type: ts.Type;
}

export interface BulkState {
  /** What a collection or a library's object keeps; any property; or all that can be reached from the object. */
  readonly kind: "contents" | "properties" | "everything";
  readonly holder: Holder;
  readonly type: ts.Type;
}

export type ObjectState = FieldState | BulkState;

/** Each call of a function has its own variables, which the closures that it returns keep. */
interface Framed {
  /** The call that made it, where that is known. */
  readonly frame?: ts.Node;
}

export type State =
  | (ObjectState & Framed)
  | ({ readonly kind: "variable"; readonly declaration: ts.Node } & Framed)
  /** Input and output; the queue of timers and promises; the clock and random numbers, which nothing writes. */
  | { readonly kind: "io" | "queue" | "chance" };

export type Action =
  | { readonly kind: "read" | "write"; readonly state: State }
  /** It calls the function that it was given. */
  | { readonly kind: "call"; readonly parameter: ts.ParameterDeclaration }
  /** `escape` lets other code have `this`, and `suspend` lets other code run. */
  | { readonly kind: "throw" | "escape" | "suspend" }
  /** It throws on a value that its types let through, as `users[id].name` does. That matters only where it is caught. */
  | { readonly kind: "fail" }
  /** The trail is lost here, and anything may happen. */
  | { readonly kind: "unknown" };

export type Effect = Action & {
  readonly at: ts.Node;
  /** It is false for what only cannot be ruled out, such as a callback that a library may or may not call. */
  readonly isProved: boolean;
};

/** Why some code cannot simply be dropped, repeated or moved. */
export interface Hazard {
  /** Where the effect is, or where the trail was lost. */
  readonly at: ts.Node;
  readonly isProved: boolean;
}

/** The first that is proved, or else the first. */
export function worstOf<T extends Hazard>(hazards: readonly (T | undefined)[]): T | undefined {
  return hazards.find((hazard) => hazard?.isProved) ?? hazards.find((hazard) => hazard !== undefined);
}

export function holderIn(effect: Action): Holder | undefined {
  return "state" in effect && "holder" in effect.state ? effect.state.holder : undefined;
}

export function frameOf(state: State): ts.Node | undefined {
  return "frame" in state ? state.frame : undefined;
}

let lastId = 0;
const idOf = memoized<object, number>(() => ++lastId);

function identityOf(effect: Effect): string {
  const state = "state" in effect ? effect.state : undefined;
  const holder = holderIn(effect);
  const parts = [
    effect.kind,
    effect.isProved,
    effect.kind === "call" && effect.parameter,
    state?.kind,
    state && ("declaration" in state ? state.declaration : "type" in state && state.type),
    state?.kind === "field" && state.key,
    state && frameOf(state),
    holder?.root,
    holder?.field,
    !!holder?.isBorrowed,
  ];
  return parts.map((part) => (typeof part === "object" ? idOf(part) : part)).join();
}

const MOST_EFFECTS = 500;

/** A set of effects, each with the first place that has it. */
export class EffectSet {
  private readonly effects = new Map<string, Effect>();

  get all(): Effect[] {
    return [...this.effects.values()];
  }

  get size(): number {
    return this.effects.size;
  }

  /** What happens to a new object is left out. What does not fit becomes unknown, but for the members of `this`. */
  add(effect: Effect): void {
    const holder = holderIn(effect);
    if (holder?.root === "new") return;
    const fits = this.size < MOST_EFFECTS || !holder || isThisItself(holder);
    const kept: Effect = fits ? effect : { kind: "unknown", at: effect.at, isProved: false };
    const identity = identityOf(kept);
    if (!this.effects.has(identity)) this.effects.set(identity, kept);
  }
}
