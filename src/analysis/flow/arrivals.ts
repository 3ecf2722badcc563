import type { ts } from "ts-morph";
import { getOrCreate } from "../../model/collections.js";
import type { Callee } from "../calls/callees.js";
import type { Held } from "./held.js";

/** One place that the object gets to, and how. */
export interface Arrival {
  readonly node: ts.Node;
  readonly held: Held;
  readonly previous: Arrival | undefined;
  /** No library's code lies on the way, whose doings are a guess. */
  readonly isSure: boolean;
  /** How it came into the function that it is in, if it came as an argument. */
  readonly entry?: Entry | undefined;
}

/** A function that is given a value. What it makes of that goes back to the calls that gave it, and to no others. */
export interface Entry {
  readonly code: Callee;
  readonly calls: Map<Arrival, ts.Node>;
  readonly results: Map<Held, Arrival>;
}

/** Which values have been at which nodes. */
export class Visits {
  private readonly seen = new Map<ts.Node, Map<Held, Set<Entry | undefined>>>();

  /** Records a visit, and says whether it is news. One with no entry stands for all. */
  isFirst(node: ts.Node, held: Held, entry?: Entry): boolean {
    const byHeld = getOrCreate(this.seen, node, () => new Map<Held, Set<Entry | undefined>>());
    const entries = getOrCreate(byHeld, held, () => new Set<Entry | undefined>());
    return !entries.has(undefined) && entries.size < entries.add(entry).size;
  }
}
