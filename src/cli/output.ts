import { styleText } from "node:util";
import type { Monitor } from "../model/monitor.js";
import type { Conflict, FileChange } from "../model/outcome.js";
import { describeOmitted, type ShownRisks } from "../model/shown-risks.js";
import { statOf } from "../workspace/disk.js";
import { BYTE_ORDER_MARK } from "../workspace/encoding.js";
import { foldersUpFrom, isInside, realFolder, relativePath } from "../workspace/paths.js";
import { unifiedDiff } from "../workspace/unified-diff.js";
import { encodingOf } from "../workspace/write-files.js";
import { type Skipped, reasonFor } from "../model/skipped.js";
import { counted } from "../model/words.js";

export function shown(path: string): string {
  return relativePath(realFolder("."), path);
}

/** Messages quote the user's code, which must not be able to steer their terminal. */
export function plain(text: string): string {
  return text.replace(/[^\P{Cc}\t]/gu, (character) =>
    character === "\n" ? " " : `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

export function tell(message: string): void {
  process.stderr.write(`${process.stderr.isTTY ? "\r\x1b[K" : ""}${plain(message)}\n`);
}

export function printJson(value: object): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}

/** A file's text as it is on disk, where a UTF-8 mark is part of the first line. */
function markOf(change: FileChange, changes: readonly FileChange[]): string {
  return encodingOf(change, changes) === "utf8-bom" ? BYTE_ORDER_MARK : "";
}

export function filesAsJson(changes: readonly FileChange[]): { path: string; text: string; deleted?: true }[] {
  return changes.map((change) => ({
    path: shown(change.path),
    ...(change.isDeleted ? { text: "", deleted: true } : { text: markOf(change, changes) + change.after }),
  }));
}

function conflictAsJson({ code, message, path, line, column, remedy }: Conflict): Conflict {
  return { code, message, path: shown(path), line, column, remedy };
}

export function conflictsAsJson(conflicts: readonly Conflict[]): Conflict[] {
  return conflicts.map(conflictAsJson);
}

export function risksAsJson({ risks, risksOmitted }: ShownRisks): ShownRisks {
  return {
    risks: risks.map((risk) => ({
      ...conflictAsJson(risk),
      ...(risk.afterEdit && { afterEdit: { ...risk.afterEdit, path: shown(risk.afterEdit.path) } }),
    })),
    risksOmitted,
  };
}

function coloured(line: string): string {
  const colour = /^(\+\+\+|---) /.test(line)
    ? "bold"
    : line.startsWith("+")
      ? "green"
      : line.startsWith("-")
        ? "red"
        : line.startsWith("@@")
          ? "cyan"
          : undefined;
  const text = plain(line.replace(/\r$/, ""));
  return colour && process.stdout.hasColors() ? styleText(colour, text) : text;
}

/** A unified diff that `git apply` and `patch -p1` take. Where they could not, a note says what will do. */
export function printDiff(changes: readonly FileChange[]): void {
  const here = realFolder(".");
  const holdsAll = (folder: string): boolean => changes.every((change) => isInside(folder, change.path));
  // No diff may name a file outside the folder that it is applied in.
  const base = [here, repositoryRoot(), ...foldersUpFrom(here)].find(holdsAll) ?? here;
  const text = unifiedDiff(changes, base, (change) => markOf(change, changes));
  process.stdout.write(process.stdout.isTTY ? text.split("\n").map(coloured).join("\n") : text);
  if (base !== here)
    tell(
      `Note: The edit reaches outside this folder, so the diff's paths go from ${base}. Apply it there, or use --write.`,
    );
  const wide = changes.find((change) => encodingOf(change, changes).startsWith("utf16"));
  if (wide) tell(`Note: ${shown(wide.path)} is UTF-16, to which no diff applies. Use --write.`);
}

/** The folder that GitHub and SARIF viewers resolve paths against. */
export function repositoryRoot(): string {
  const here = realFolder(".");
  const checkout = process.env.GITHUB_WORKSPACE === undefined ? undefined : realFolder(process.env.GITHUB_WORKSPACE);
  return foldersUpFrom(here).find((folder) => statOf(`${folder}/.git`) ?? folder === checkout) ?? here;
}

export function printConflicts(conflicts: readonly Conflict[]): void {
  for (const { path, line, column, message, code, remedy } of conflicts) {
    tell(`${shown(path)}:${String(line)}:${String(column)}: ${message} [${code}]`);
    tell(`  ${remedy}`);
  }
}

/** Each place is where the line is on disk now. */
export function printRisks(shownRisks: ShownRisks, isWritten: boolean): void {
  printConflicts(
    shownRisks.risks.map((risk) => ({ ...risk, ...(isWritten && risk.afterEdit), message: `Risk: ${risk.message}` })),
  );
  for (const sentence of describeOmitted(shownRisks)) tell(sentence);
}

/** Shows the current step on a terminal, in a line that the next output overwrites. */
export const TERMINAL_PROGRESS: Monitor = {
  report(step) {
    if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${step && `${step}…`}`);
  },
  isCancelled: () => false,
};

/** For a summary, which must not count what was left out. */
export function filesLookedAt(count: number, skipped: readonly Skipped[]): string {
  return counted(count, "file") + (skipped.length > 0 ? `; ${String(skipped.length)} not checked` : "");
}

/** The field is there only where something was left out. */
export function skippedAsJson(skipped: readonly Skipped[]): object {
  const entries = skipped.map((file) => ({ path: shown(file.path), reason: file.reason, message: reasonFor(file) }));
  return entries.length > 0 ? { skipped: entries } : {};
}
