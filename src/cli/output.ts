import { styleText } from "node:util";
import { formatPatch, OMIT_HEADERS, structuredPatch } from "diff";
import type { Monitor } from "../model/monitor.js";
import type { Conflict, FileChange } from "../model/outcome.js";
import { BYTE_ORDER_MARK } from "../workspace/encoding.js";
import { realFolder, relativePath } from "../workspace/paths.js";
import { encodingOf } from "../workspace/write-files.js";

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

export function filesAsJson(changes: readonly FileChange[]): { path: string; text: string }[] {
  return changes.map((change) => ({ path: shown(change.path), text: markOf(change, changes) + change.after }));
}

export function conflictsAsJson(conflicts: readonly Conflict[]): Conflict[] {
  return conflicts.map(({ code, message, path, line, column, remedy }) => ({
    code,
    message,
    path: shown(path),
    line,
    column,
    remedy,
  }));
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

/** A unified diff that `git apply` and `patch -p1` take. */
export function printDiff(changes: readonly FileChange[]): void {
  for (const change of changes) {
    const [name, mark] = [shown(change.path), markOf(change, changes)];
    const patch = structuredPatch(
      name,
      name,
      change.before === undefined ? "" : mark + change.before,
      mark + change.after,
      undefined,
      undefined,
      { context: 3 },
    );
    const end = name.includes(" ") ? "\t" : "";
    const text = `--- ${change.before === undefined ? "/dev/null" : `a/${name}${end}`}\n+++ b/${name}${end}\n${formatPatch(patch, OMIT_HEADERS)}`;
    process.stdout.write(process.stdout.isTTY ? text.split("\n").map(coloured).join("\n") : text);
  }
}

export function printConflicts(conflicts: readonly Conflict[]): void {
  for (const { path, line, column, message, code, remedy } of conflicts) {
    tell(`${shown(path)}:${String(line)}:${String(column)}: ${message} [${code}]`);
    tell(`  ${remedy}`);
  }
}

/** Shows the current step on a terminal, in a line that the next output overwrites. */
export const TERMINAL_PROGRESS: Monitor = {
  report(step) {
    if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${step && `${step}…`}`);
  },
  isCancelled: () => false,
};
