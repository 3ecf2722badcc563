import type { ConflictCode } from "./conflict-codes.js";

/** A place in a file. Lines and columns count from 1. */
export interface Place {
  readonly path: string;
  readonly line: number;
  readonly column: number;
}

/** Offsets into a file's text, in UTF-16 code units and not counting a byte-order mark. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A reason why an edit would break or change the program. */
export interface Conflict extends Place {
  readonly code: ConflictCode;
  readonly message: string;
  /** What the user can do about it. */
  readonly remedy: string;
}

/** A change of behaviour that is not ruled out. Its place is the line to check, and its remedy says what to check there. */
export type Risk = Conflict;

/** More conflicts of one kind than this tell the user nothing new. */
export const MOST_OF_A_KIND = 5;

export interface FileChange {
  readonly path: string;
  /** The text that the edit was computed for; absent for a new file. */
  readonly before?: string;
  readonly after: string;
  /** The file goes. `after` is then empty. */
  readonly isDeleted?: boolean;
}

export interface Ready {
  readonly outcome: "ready";
  readonly changes: readonly FileChange[];
  readonly notes: readonly string[];
  /** All of them, the nearest to the change first. */
  readonly risks: readonly Risk[];
  /** Where the name that the edit introduces is declared, in the new text. */
  readonly newName?: { readonly path: string; readonly offset: number };
}

export interface Refused {
  readonly outcome: "refused";
  readonly conflicts: readonly Conflict[];
  /** The edit that was turned down; empty where none could be made. */
  readonly changes: readonly FileChange[];
  readonly notes: readonly string[];
  /** Those that had been found when a conflict ended the search. */
  readonly risks: readonly Risk[];
}

export interface Inapplicable {
  readonly outcome: "not-applicable";
  readonly message: string;
}

export type Outcome = Ready | Refused | Inapplicable;
