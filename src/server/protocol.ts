import type { Location, Position, Range, TextEdit } from "vscode-languageserver";
import type { Options, Question } from "../model/options.js";

/** The request by which an editor that can ask questions drives a refactoring. */
export const STEP_REQUEST = "heirloom/step";

export const SUGGEST_REQUEST = "heirloom/suggest";
/** Shows the findings of whole folders as diagnostics, and answers with their number. */
export const CHECK_REQUEST = "heirloom/check";
/** Takes a `uri`, and answers with the ids of the refactorings that apply nowhere in that document. */
export const ABSENT_REQUEST = "heirloom/absent";

/** Says what a check or a search for suggestions left out. It comes just before that request's answer. */
export const SKIPPED_NOTIFICATION = "heirloom/skipped";
export interface SkippedParams {
  readonly of: "check" | "suggestions";
  readonly messages: readonly string[];
}

export const STATUS_NOTIFICATION = "heirloom/status";
export type Status = "loading" | "ready";
/** The client's command that opens a rule's page. */
export const EXPLAIN_COMMAND = "heirloom.explainRule";
export const DIAGRAM_REQUEST = "heirloom/diagram";

/** The client's command for a quick fix. Its argument is a site, with the fix's id as `fix`. */
export const FIX_COMMAND = "heirloom.applyFix";

export interface InitializationOptions {
  /** The client has a `heirloom.<id>` command for each refactoring, and wants code actions to run those. */
  readonly interactive?: boolean;
}

/** Where a refactoring was asked for. It is also the argument of its command. */
export interface Site {
  readonly uri: string;
  readonly range: Range;
  /** The document's version that the range refers to. */
  readonly version?: number;
}

export interface StepParams extends Site {
  readonly refactoring: string;
  readonly options: Options;
  /** The first question still to ask; absent to ask none. */
  readonly askFrom?: number;
  /** Each question that is not asked gets the answer that Enter alone would give. */
  readonly takesProposals?: boolean;
}

export interface FileEdit {
  readonly uri: string;
  /** The text that the edits are for; absent for a new file. */
  readonly before?: string;
  readonly edits: TextEdit[];
  readonly after: string;
  /** The file goes. Its edits empty it. */
  readonly isDeleted?: boolean;
}

export interface ConflictAt {
  readonly message: string;
  readonly remedy: string;
  readonly uri: string;
  readonly range: Range;
}

export interface RiskAt extends ConflictAt {
  /** Where its line is in the edited text, if that is another place. */
  readonly afterEdit?: Location;
}

export type StepResult =
  | { readonly outcome: "question"; readonly question: Question; readonly next: number; readonly remaining: number }
  | { readonly outcome: "not-applicable"; readonly message: string }
  | {
      readonly outcome: "ready" | "refused";
      readonly files: FileEdit[];
      readonly conflicts: ConflictAt[];
      readonly notes: readonly string[];
      readonly risks: readonly RiskAt[];
      /** How many more risks there are. */
      readonly risksOmitted: number;
      /** Where the name that the edit introduces is declared, in the new text. */
      readonly newName?: { readonly uri: string; readonly position: Position };
    };

export interface SuggestParams {
  readonly folders: readonly string[];
}

export interface SuggestionAt extends Site {
  readonly refactoring: string;
  readonly message: string;
  readonly options: Options;
}

/** A class or an interface of a file's project: the one with an id, or else the one at a position. */
export interface TypePointer {
  readonly uri: string;
  readonly id?: string;
  readonly position?: Position;
}

export interface DiagramResult {
  readonly svg: string;
  /** What each element with a `data-target` leads to, by that number, and the id of its type. */
  readonly targets: readonly (Location & { readonly id: string })[];
  readonly focus: { readonly id: string; readonly name: string } | undefined;
}

export function commandOf(id: string): string {
  return `heirloom.${id.replace(/-(\w)/g, (_dash, letter: string) => letter.toUpperCase())}`;
}
