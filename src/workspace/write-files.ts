import fs from "node:fs";
import path from "node:path";
import { BadInput, messageOf } from "../model/errors.js";
import type { FileChange } from "../model/outcome.js";
import { readDecoded, statOf } from "./disk.js";
import { encode, type Encoding } from "./encoding.js";
import { foldersUpFrom } from "./paths.js";

interface Write {
  /** The file itself, behind any link. */
  readonly path: string;
  readonly bytes: Buffer;
  readonly previous: { readonly bytes: Buffer; readonly mode: number } | undefined;
}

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
export function changedSince(changes: readonly FileChange[]): FileChange | undefined {
  return changes.find((change) => readDecoded(change.path)?.text !== change.before);
}

function prepare(change: FileChange, changes: readonly FileChange[]): Write {
  const bytes = encode(change.after, encodingOf(change, changes));
  if (change.before === undefined) return { path: change.path, bytes, previous: undefined };
  const real = fs.realpathSync(change.path);
  if (!isWritable(real)) throw new BadInput(`${change.path} is read-only. Nothing was written.`);
  return { path: real, bytes, previous: { bytes: fs.readFileSync(real), mode: fs.statSync(real).mode } };
}

/**
 * Writes every file or none. All are staged beside their places before the first is renamed into it, and a failure
 * undoes what was done. It is synchronous so that a signal handler cannot run in the middle.
 */
export function writeChanges(changes: readonly FileChange[]): void {
  const stale = changedSince(changes);
  if (stale) throw new BadInput(`${stale.path} changed while the edit was being checked. Nothing was written.`);
  const writes = changes.map((change) => prepare(change, changes));
  const stagedAt = (write: Write): string => `${write.path}.heirloom-${String(process.pid)}`;
  const undo: (() => void)[] = [];
  let current = "";
  try {
    for (const write of writes) {
      current = write.path;
      for (const folder of foldersUpFrom(path.dirname(write.path))
        .filter((above) => !statOf(above))
        .reverse()) {
        fs.mkdirSync(folder);
        undo.push(() => {
          fs.rmdirSync(folder);
        });
      }
      const descriptor = fs.openSync(stagedAt(write), "wx");
      undo.push(() => {
        fs.rmSync(stagedAt(write), { force: true });
      });
      try {
        fs.writeFileSync(descriptor, write.bytes);
        if (write.previous) fs.fchmodSync(descriptor, write.previous.mode);
      } finally {
        fs.closeSync(descriptor);
      }
    }
    for (const write of writes) {
      current = write.path;
      fs.renameSync(stagedAt(write), write.path);
      undo.push(() => {
        if (write.previous) fs.writeFileSync(write.path, write.previous.bytes);
        else fs.rmSync(write.path);
      });
    }
  } catch (problem) {
    for (const step of undo.reverse()) step();
    throw new BadInput(`Cannot write ${current}: ${messageOf(problem)}. Nothing was written.`);
  }
}
