import type { ts } from "ts-morph";
import { placeAt, placeOf } from "../analysis/syntax/places.js";
import type { Conflict, Place, Risk } from "../model/outcome.js";
import { editsBetween, offsetBefore } from "../model/text-edits.js";
import type { Project } from "../workspace/project.js";
import type { Claims } from "./claims.js";
import type { SourceMap } from "./source-map.js";

export type Cause =
  /** A local or a parameter of the new program hides what a name meant. */
  | { readonly kind: "captured"; readonly by: ts.Declaration }
  /** A module would load at another time. */
  | { readonly kind: "loading" }
  /** A class no longer has a member that something looks for. */
  | { readonly kind: "lost"; readonly key: string }
  /** Because of this member or this statement of a constructor, in the old program. `blocker` is the field that it overtakes. */
  | { readonly kind: "moved"; readonly key: string | undefined; readonly blocker?: string };

/** A conflict that trying the edit brought out. */
export interface Problem {
  readonly conflict: Conflict;
  /** Where it is in the edited code, so that a plan can try again without that part. */
  readonly node?: ts.Node;
  /** The compiler's number for it, if it is a compile error. */
  readonly errorCode?: number;
  /** For a compile error at a value, the type that is expected there. */
  readonly expected?: ts.Type;
  /** What a judge found, for a plan to repair. */
  readonly cause?: Cause;
  /** It is not proved, or seldom matters, and so does not end the trial. A plan may still avoid it by its cause. */
  readonly isRisk?: boolean;
}

/** A project, and the same with an edit made in memory. */
export interface EditedProject {
  readonly before: Project;
  readonly after: Project;
  readonly edited: readonly ts.SourceFile[];
  /** The place to report what lies in a file that does not exist yet. */
  readonly fallback: Place;
}

/** An edited project as the judges of behaviour see it: with where the new code came from, and what the plan claims. */
export interface Trial extends EditedProject {
  readonly map: SourceMap;
  readonly claims: Claims;
  /** Differences that nothing in the project can see. */
  readonly notes: Set<string>;
  /** Differences that something may see. They do not end the trial. */
  readonly risks: Risk[];
}

/** Where a place in the edited code is in the text that the user sees. */
export function placeBefore({ before, fallback }: EditedProject, file: ts.SourceFile, offset: number): Place {
  const original = before.program.getSourceFile(file.fileName);
  if (!original) return fallback;
  return placeAt(
    original,
    original.text === file.text ? offset : offsetBefore(editsBetween(original.text, file.text), offset),
  );
}

/** The edited files as they were. A new file has none. */
export function editedBefore({ before, edited }: EditedProject): ts.SourceFile[] {
  return edited.flatMap(({ fileName }) => before.program.getSourceFile(fileName) ?? []);
}

/** `meant` finishes the sentence "The edit is meant to…". */
export function brokenClaim({ fallback }: EditedProject, node: ts.Node | undefined, meant: string): Problem {
  const message = `The edit is meant to ${meant}, and would not.`;
  const place = node ? placeOf(node) : fallback;
  return { conflict: { code: "broken-claim", message, remedy: "Make this change by hand.", ...place } };
}
