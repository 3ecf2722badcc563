import fs from "node:fs";
import path from "node:path";
import { BadInput, messageOf } from "../model/errors.js";
import type { FileChange } from "../model/outcome.js";
import { readDecoded } from "./disk.js";
import { encode, type Encoding } from "./encoding.js";
import { isAs, markAsBeingUndone, openJournal, put, type Write } from "./journal.js";
import { listed } from "../model/words.js";

function isWritable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.W_OK);
    // An administrator may write anything, and still means the read-only flag.
    return (fs.statSync(file).mode & 0o222) !== 0;
  } catch {
    return false;
  }
}

/** A file's encoding; a new file takes that of the first file edited with it. */
export function encodingOf(change: FileChange, changes: readonly FileChange[]): Encoding {
  const model = change.before === undefined ? changes.find(({ before }) => before !== undefined) : change;
  return (model && readDecoded(model.path)?.encoding) ?? "utf8";
}

/** Whether the files on disk are still those that the edit was computed for. */
function changedSince(changes: readonly FileChange[]): FileChange | undefined {
  return changes.find((change) => readDecoded(change.path)?.text !== change.before);
}

function prepare(change: FileChange, changes: readonly FileChange[]): Write {
  const after = change.isDeleted ? undefined : encode(change.after, encodingOf(change, changes));
  if (change.before === undefined) return { path: change.path, before: undefined, after };
  if (!isWritable(change.path)) throw new BadInput(`${change.path} is read-only. Nothing was written.`);
  return { path: change.path, before: fs.readFileSync(change.path), after };
}

/** Files that grow come first and deletions last, so that undoing a write which ran out of room needs none. */
function inSafeOrder(writes: readonly Write[]): Write[] {
  const rankOf = ({ before, after }: Write): number => (!after ? 2 : after.length < (before?.length ?? 0) ? 1 : 0);
  return writes.toSorted((one, other) => rankOf(one) - rankOf(other));
}

/** Returns the files that could not be given their old text. */
function undo(begun: readonly Write[]): Write[] {
  return begun.toReversed().filter((write) => {
    try {
      if (!isAs(write.path, write.before)) put(write.path, write.before);
      return false;
    } catch {
      return !isAs(write.path, write.before);
    }
  });
}

/**
 * Writes every file or none. Each is written in place, so that it keeps its owner and its links. A failure undoes what
 * was done, and after a kill the journal lets a later run finish. It is synchronous so that no signal handler runs
 * in the middle.
 */
export function writeChanges(changes: readonly FileChange[]): void {
  const stale = changedSince(changes);
  if (stale) throw new BadInput(`${stale.path} changed while the edit was being checked. Nothing was written.`);
  const writes = inSafeOrder(changes.map((change) => prepare(change, changes)));
  const journal = openJournal(writes);
  const begun: Write[] = [];
  const folders: string[] = [];
  try {
    for (const write of writes) {
      begun.push(write);
      const made = fs.mkdirSync(path.dirname(write.path), { recursive: true });
      if (made !== undefined) folders.push(made);
      put(write.path, write.after);
    }
  } catch (problem) {
    const failure = `Cannot write ${begun.at(-1)?.path ?? ""}: ${messageOf(problem)}.`;
    const damaged = undo(begun).map((write) => write.path);
    if (damaged.length > 0) {
      markAsBeingUndone(journal);
      throw new BadInput(
        `${failure} ${listed(damaged)} could not be put back either. The old text is safe: mend the cause, and run \`heirloom recover\`.`,
      );
    }
    for (const folder of folders) fs.rmSync(folder, { recursive: true, force: true });
    fs.rmSync(journal, { force: true });
    throw new BadInput(`${failure} Nothing was written.`);
  }
  fs.rmSync(journal, { force: true });
}
