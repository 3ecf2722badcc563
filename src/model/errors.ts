import type { Conflict } from "./outcome.js";

/** The call or its input is wrong: a file, a name, an option, a config. */
export class BadInput extends Error {}

/** There is nothing of the refactoring's kind at the target. */
export class NotApplicable extends Error {}

/** Planning met conflicts that leave no edit to show. */
export class Refusal extends Error {
  readonly conflicts: readonly Conflict[];

  constructor(...conflicts: Conflict[]) {
    super(conflicts.map(({ message }) => message).join("\n"));
    this.conflicts = conflicts;
  }
}

export function messageOf(problem: unknown): string {
  return problem instanceof Error ? problem.message : String(problem);
}

/** For values that the code's own logic guarantees; a miss is our fault, not the user's. */
export function required<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Error(`expected ${what}`);
  return value;
}
