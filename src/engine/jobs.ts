import type { Picture } from "../diagram/svg.js";
import type { Pointer, TypeSummary } from "../model/diagram.js";
import type { Family } from "../model/family.js";
import type { Report } from "../model/finding.js";
import type { Outcome } from "../model/outcome.js";
import type { Suggested } from "../model/suggestion.js";
import type { Asked, ProjectIndex, Request } from "./engine.js";
import type { Relation } from "./type-hierarchy.js";

export type Work =
  | { readonly kind: "step"; readonly request: Request; readonly askFrom: number | undefined }
  /** Works out an outcome that is likely to be asked for next. */
  | { readonly kind: "foresee"; readonly request: Request }
  | { readonly kind: "warm"; readonly path: string }
  /** `isQuick` leaves out the rules that search the whole project. `hasBothEnds` adds what is found in ancestors' files. */
  | { readonly kind: "check"; readonly path: string; readonly isQuick?: boolean; readonly hasBothEnds?: boolean }
  | { readonly kind: "suggest" | "check-all"; readonly folders: readonly string[] }
  | { readonly kind: "family"; readonly path: string; readonly offset: number }
  | { readonly kind: "relatives"; readonly pointer: Pointer; readonly relation: Relation }
  | { readonly kind: "diagram"; readonly pointer: Pointer };

/** What a front end sends the worker. */
export interface Job {
  readonly id: number;
  readonly work: Work;
  /** The editor's texts that are not as in the job before. A file that has been closed has none. */
  readonly changed: ReadonlyMap<string, string | undefined>;
  /** Shared memory, because a busy worker reads no messages. It turns 1 on cancellation. */
  readonly cancelled: Int32Array;
}

export type JobResult =
  | Asked
  | Outcome
  | { readonly outcome: "foreseen" }
  | ({ readonly outcome: "warmed" } & ProjectIndex)
  | { readonly outcome: "checked"; readonly report: Report }
  | ({ readonly outcome: "suggested" } & Suggested)
  | { readonly outcome: "described"; readonly family: Family | undefined }
  | { readonly outcome: "related"; readonly types: readonly TypeSummary[] }
  | { readonly outcome: "drawn"; readonly picture: Picture; readonly focus: TypeSummary | undefined }
  | Failure;

export type Failure =
  | { readonly outcome: "cancelled" }
  | { readonly outcome: "bad-input" | "failed"; readonly message: string; readonly stack?: string };

export type Reply =
  { readonly id: number; readonly step: string } | { readonly id: number; readonly result: JobResult };
