// What a check or a search for suggestions did not look at. Silence about it would read as an all-clear.
import { groupBy } from "./collections.js";
import { counted, someOf } from "./words.js";

const REASONS = {
  syntax: "syntax error",
  nesting: "nested too deeply",
  javascript: "JavaScript",
  generated: "generated",
  project: "in a project that cannot be read",
} as const;

export interface Skipped {
  readonly path: string;
  readonly reason: keyof typeof REASONS;
  /** The cause in full, where the reason does not say it all. */
  readonly detail?: string;
  /** The offset of the cause, where it has one. */
  readonly start?: number;
}

export function reasonFor({ reason, detail }: Skipped): string {
  return REASONS[reason] + (detail === undefined ? "" : `: ${detail.replace(/\.$/, "")}`);
}

/** One sentence for each cause. */
export function describeSkipped(skipped: readonly Skipped[], shown: (path: string) => string): string[] {
  return [...groupBy(skipped, reasonFor)].map(([reason, files]) => {
    const names = someOf(files.map(({ path }) => shown(path)));
    const subject = files.length === 1 ? `${names} was` : `${counted(files.length, "file")}, ${names}, were`;
    return `${subject} not checked (${reason}).`;
  });
}

/** Whether an editor says so in the file itself. JavaScript and generated files are never checked, so that is no news. */
export function isWorthMarking({ reason }: Skipped): boolean {
  return reason !== "javascript" && reason !== "generated";
}

export function notCheckedHere(file: Skipped): string {
  return `This file's classes were not checked (${reasonFor(file)}).`;
}
