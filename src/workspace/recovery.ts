// What becomes of a write that was killed, or that failed and could not be undone.
import fs from "node:fs";
import path from "node:path";
import { BadInput, messageOf } from "../model/errors.js";
import { counted, someOf } from "../model/words.js";
import { stampOf } from "./disk.js";
import { abandonedJournals, bytesOf, isAs, put, type Journal, type Write } from "./journal.js";
import { isInside, relativePath } from "./paths.js";

/** `changed` is someone else's doing, even if the file has its old text again. */
type State = "untouched" | "written" | "torn" | "changed";

interface Interrupted {
  readonly journal: Journal;
  /** The files that hold some or all of their new text. */
  readonly begun: readonly Write[];
  readonly torn: readonly Write[];
  readonly changed: readonly Write[];
  readonly open: readonly Write[];
}

/** Whether each byte of a file is the old or the new text's at that place, as a cut-off overwrite leaves it. */
function isTorn({ path: file, before, after }: Write, mayBeShort: boolean): boolean {
  const actual = bytesOf(file);
  if (!actual || !after || (!mayBeShort && actual.length < (before?.length ?? 0))) return false;
  return actual.every((byte, index) => byte === after[index] || byte === before?.[index]);
}

function stateOf(write: Journal["writes"][number], isNext: boolean): State {
  if (isAs(write.path, write.after)) return "written";
  if (isAs(write.path, write.before)) return write.stamp === stampOf(write.path) ? "untouched" : "changed";
  // A journal with no stamps is from a release that emptied each file first.
  return isNext && isTorn(write, write.stamp === undefined) ? "torn" : "changed";
}

function examine(journal: Journal): Interrupted {
  const { writes, isBeingUndone } = journal;
  const states = writes.map((write, index) =>
    stateOf(write, isBeingUndone || writes.slice(index + 1).every((later) => !isAs(later.path, later.after))),
  );
  const those = (...wanted: State[]): Write[] =>
    writes.filter((_write, index) => wanted.some((state) => state === states[index]));
  return {
    journal,
    begun: those("written", "torn"),
    torn: those("torn"),
    changed: those("changed"),
    open: those("untouched", "torn"),
  };
}

function close({ journal }: Interrupted): void {
  fs.rmSync(journal.file, { force: true });
}

/** The journals of writes that are whole, or that have left no trace, are deleted on the way. */
function interruptedIn(workspace: string): Interrupted[] {
  return abandonedJournals()
    .filter(({ writes }) => writes.length === 0 || writes.some((write) => isInside(workspace, write.path)))
    .map(examine)
    .filter((found) => {
      const isHalfDone = found.begun.length > 0 && found.open.length + found.changed.length > 0;
      if (!isHalfDone) close(found);
      return isHalfDone;
    });
}

function namesOf(writes: readonly Write[], workspace: string): string {
  return someOf(writes.map((write) => relativePath(workspace, write.path)));
}

function describe({ journal, begun, changed }: Interrupted, workspace: string): string {
  const reach = `It reached ${namesOf(begun, workspace)}, of ${counted(journal.writes.length, "file")}.`;
  if (journal.isBeingUndone) return `An earlier write failed. ${reach} \`heirloom recover\` puts the old text back.`;
  const way =
    changed.length > 0
      ? `It cannot be finished, since ${namesOf(changed, workspace)} changed afterwards.`
      : "`heirloom recover` finishes it.";
  return `An earlier write was interrupted. ${reach} ${way} \`heirloom recover --undo\` takes it back.`;
}

/** For a command that only reads. It writes no source. */
export function describeInterruptedWrites(workspace: string): string[] {
  return interruptedIn(workspace).map((found) => describe(found, workspace));
}

function restore(found: Interrupted, writes: readonly Write[], side: "before" | "after"): void {
  for (const write of writes) {
    try {
      fs.mkdirSync(path.dirname(write.path), { recursive: true });
      put(write.path, write[side]);
    } catch (problem) {
      throw new BadInput(
        `Cannot write ${write.path}: ${messageOf(problem)}. Its text is safe in ${found.journal.file}.`,
      );
    }
  }
  close(found);
}

export interface Recovery {
  readonly undo?: boolean;
  /** Throws for a file that must not be written. */
  readonly insistOnPath?: (file: string) => void;
}

/** Finishes each write whose files are still as the kill left them, or undoes it. Returns what to tell the user. */
export function recoverWrites(workspace: string, { undo = false, insistOnPath }: Recovery = {}): string[] {
  return interruptedIn(workspace).map((found) => {
    const { journal, begun, torn, changed, open } = found;
    if (undo || journal.isBeingUndone) {
      for (const write of begun) insistOnPath?.(write.path);
      restore(found, begun.toReversed(), "before");
      return `An earlier write was interrupted, and is now taken back from ${namesOf(begun, workspace)}.`;
    }
    if (changed.length === 0) {
      for (const write of open) insistOnPath?.(write.path);
      restore(found, open, "after");
      return `An earlier write was interrupted, and is now finished: ${counted(open.length, "more file")} written.`;
    }
    // Only the journal has the whole text of a torn file.
    if (torn.length > 0) return describe(found, workspace);
    close(found);
    return `An earlier write was interrupted, and ${namesOf(changed, workspace)} changed afterwards, so it was not finished. It had written ${namesOf(begun, workspace)}.`;
  });
}
