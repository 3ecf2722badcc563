// Which of an edit's risks a front end shows, and where their lines are once the edit has been applied.
import type { FileChange, Place, Ready, Risk } from "./outcome.js";
import { editsBetween } from "./text-edits.js";
import { counted } from "./words.js";

/** A longer list does not get read. */
const MOST_SHOWN = 3;

export interface ShownRisk extends Risk {
  /** Where its line is in the edited text, if that is another place. */
  readonly afterEdit?: Place;
}

export interface ShownRisks<Shown = ShownRisk> {
  readonly risks: readonly Shown[];
  /** How many more there are. */
  readonly risksOmitted: number;
}

/** Lines that an edit replaces, and those that it puts there. Lines count from 1. */
interface Hunk {
  readonly path: string;
  readonly oldLine: number;
  readonly oldCount: number;
  readonly newLine: number;
  readonly newLines: readonly string[];
}

function linesOf(text: string): string[] {
  return text === "" ? [] : text.split(/(?<=\n)/);
}

function hunksOf({ path, before = "", after }: FileChange): Hunk[] {
  let growth = 0;
  return editsBetween(before, after).map(({ start, end, text }) => {
    const oldLine = linesOf(before.slice(0, start)).length + 1;
    const [oldCount, newLines] = [linesOf(before.slice(start, end)).length, linesOf(text)];
    const hunk = { path, oldLine, oldCount, newLine: oldLine + growth, newLines };
    growth += newLines.length - oldCount;
    return hunk;
  });
}

/** A line that the edit took out is sought among those that it put in. Failing that, the place is what replaced it. */
function placeAfter({ path, line, column }: Place, changes: readonly FileChange[]): Place {
  const change = changes.find((found) => found.path === path);
  const hunk = change && hunksOf(change).findLast(({ oldLine }) => oldLine <= line);
  if (!hunk) return { path, line, column };
  const pastHunk = line - hunk.oldLine - hunk.oldCount;
  if (pastHunk >= 0) return { path, line: hunk.newLine + hunk.newLines.length + pastHunk, column };

  const old = linesOf(change.before ?? "")[line - 1] ?? "";
  const written = [hunk, ...changes.flatMap(hunksOf)].filter(({ newLines }) => newLines.length > 0);
  for (const { path: home, newLine, newLines } of written)
    for (const [index, text] of newLines.entries())
      if (text.trim() === old.trim())
        return { path: home, line: newLine + index, column: column + text.search(/\S/) - old.search(/\S/) };
  const replacement = change.isDeleted ? (written[0] ?? hunk) : hunk;
  const within = Math.max(0, Math.min(line - hunk.oldLine, hunk.newLines.length - 1));
  return { path: replacement.path, line: replacement.newLine + within, column: 1 };
}

export function shownRisksOf({ risks, changes }: Pick<Ready, "risks" | "changes">): ShownRisks {
  const shown = risks.slice(0, MOST_SHOWN).map((risk): ShownRisk => {
    const afterEdit = placeAfter(risk, changes);
    const stays = afterEdit.path === risk.path && afterEdit.line === risk.line;
    return stays ? risk : { ...risk, afterEdit };
  });
  return { risks: shown, risksOmitted: risks.length - shown.length };
}

/** `2 risks to check`, counting those that are left out. */
export function risksToCheck({ risks, risksOmitted }: ShownRisks<unknown>): string {
  return `${counted(risks.length + risksOmitted, "risk")} to check`;
}

/** The sentence that ends a list of risks, if any were left out. */
export function describeOmitted({ risksOmitted }: ShownRisks<unknown>): string[] {
  return risksOmitted > 0 ? [`${counted(risksOmitted, "more risk")} left out, further from the change.`] : [];
}
