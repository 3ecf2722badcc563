import type { Options } from "./options.js";
import type { Place } from "./outcome.js";
import type { Skipped } from "./skipped.js";

/** A place where a refactoring would pay. */
export interface Suggestion extends Place {
  readonly refactoring: string;
  /** The evidence, in the code's own words. */
  readonly message: string;
  /** `Class` or `Class.member`, where that is enough to find the place in its file. */
  readonly symbol: string | undefined;
  /** A class that its name does not tell apart is given as `FILE#Name` or `FILE:LINE:COLUMN`, with a canonical path. */
  readonly options: Pick<Options, "with" | "members" | "remove">;
}

export interface Suggested {
  readonly suggestions: readonly Suggestion[];
  readonly skipped: readonly Skipped[];
}
