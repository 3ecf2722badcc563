// What following a class yields: each place that could tell a change in it, and how the value got there.
import type { ts } from "ts-morph";
import type { Callee } from "../calls/callees.js";
import type { Value } from "./values.js";

/** A value at an expression or a binding pattern. */
export interface Flow {
  readonly node: ts.Node;
  readonly value: Value;
  readonly previous: Flow | undefined;
  /** No guess lies on the way here. */
  readonly isSure: boolean;
  /** A cast has given it a type that it does not have, so types rule nothing out from here on. */
  readonly isForced?: boolean;
  /** The summary that it is a part of, if it came into this function as an argument. */
  readonly summary?: Summary | undefined;
}

/** What one function makes of one value in one parameter. It is worked out once, and goes back to each call that asked. */
export interface Summary {
  readonly code: Callee;
  readonly calls: Map<Flow, ts.Node>;
  readonly results: Map<Value, Flow>;
}

export type Observation =
  /** Lists or copies the own properties, in order. */
  | "keys"
  /** Lists them with those that are not enumerable, as methods are. */
  | "all keys"
  /** Does something to each own property, in no order. */
  | "each property"
  /** Asks about one own property. */
  | "own key"
  /** Reads, tests or writes a member by a key. */
  | "read"
  | "test"
  | "write"
  /** Copies other objects' properties onto it. */
  | "fill"
  /** These four look into all that it holds. */
  | "json"
  | "clone"
  | "equality"
  | "print"
  /** Makes an object that inherits from it or stands in for it. */
  | "stand-in"
  /** Turns it, or its elements, into a primitive. */
  | "text"
  | "joined"
  | "locale text"
  /** Asks what kind of built-in it is. `key` is absent, and `how` names the test. */
  | "tag"
  /** Opens it, or its elements, only if they are real arrays. */
  | "flattened"
  | "awaited"
  | "iterated"
  | "disposed"
  /** `key` is the class or the `#name` that it is tested for. */
  | "instanceof"
  /** Compares it with another object, or looks it up as a key. */
  | "identity"
  /** Goes up to the class or the prototype that it inherits from. */
  | "parent"
  /** Constructs the class, with arguments that no signature checks. */
  | "constructed"
  /** A library takes it as `type`, and may use any member that this names. */
  | "offered"
  /** It goes where it cannot be followed. */
  | "lost";

export interface Use {
  readonly kind: Observation;
  readonly flow: Flow;
  /** The code that makes the use, to begin or end a sentence with: `JSON.stringify`, `a spread`. */
  readonly how: string;
  readonly key?: ts.Node | undefined;
  readonly type?: ts.Type;
  /** It is lost to code that lies outside the project. */
  readonly isOutside?: boolean;
  /** What a `fill` copies from. */
  readonly sources?: readonly ts.Expression[] | undefined;
}

/** A place that can see a change, or may. */
export interface Sighting {
  readonly node: ts.Node;
  readonly how: string;
  /** `minor` is proved, and seldom matters. */
  readonly certainty: "proved" | "minor" | "possible";
  /** The places on the way, from the last one whose type names the class. */
  readonly trail: readonly ts.Node[];
  /** The trail ends here, so what happens next is not known. */
  readonly isLost?: boolean;
  /** The code names the member, so keeping that one member would settle the doubt. */
  readonly isByName?: boolean;
}

export function trailOf(flow: Flow | undefined): ts.Node[] {
  const trail: ts.Node[] = [];
  for (let step = flow; step; step = step.previous) trail.unshift(step.node);
  return trail;
}

export function sightingOf({ flow, how, kind }: Use, certainty: Sighting["certainty"] = "proved"): Sighting {
  const isLost = kind === "lost";
  return {
    node: flow.node,
    how,
    certainty: flow.isSure && !isLost ? certainty : "possible",
    trail: trailOf(flow),
    isLost,
  };
}

export function firstProved(sightings: readonly Sighting[]): Sighting | undefined {
  return sightings.find(({ certainty }) => certainty === "proved");
}
