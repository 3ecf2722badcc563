// A record of a write that is under way, with every file's old and new bytes. It is on disk before any file is touched.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { isFile, stampOf } from "./disk.js";
import { fieldsOf } from "./manifest.js";
import { isHeldByAnother, stateFilesMatching, writeStateFile } from "./state-folder.js";

/** A file's bytes before and after. Nothing stands for no file. */
export interface Write {
  readonly path: string;
  readonly before: Buffer | undefined;
  readonly after: Buffer | undefined;
}

export interface Journal {
  readonly file: string;
  /** In the order in which they are made. `stamp` is the file's from before the first. */
  readonly writes: readonly (Write & { readonly stamp: string | undefined })[];
  /** The write failed, and so did putting the old texts back. */
  readonly isBeingUndone: boolean;
}

export function bytesOf(file: string): Buffer | undefined {
  return isFile(file) ? fs.readFileSync(file) : undefined;
}

export function isAs(file: string, bytes: Buffer | undefined): boolean {
  const actual = bytesOf(file);
  return actual && bytes ? actual.equals(bytes) : actual === bytes;
}

/** Overwrites a file without emptying it first, so that a full disk never takes away the room for its old text. */
export function put(file: string, bytes: Buffer | undefined): void {
  if (!bytes) {
    fs.rmSync(file, { force: true });
    return;
  }
  fs.writeFileSync(file, bytes, { flag: isFile(file) ? "r+" : "w", flush: true });
  fs.truncateSync(file, bytes.length);
}

export function openJournal(writes: readonly Write[]): string {
  const entries = writes.map((write) => ({
    path: write.path,
    stamp: stampOf(write.path),
    before: write.before?.toString("base64"),
    after: write.after?.toString("base64"),
  }));
  const name = `write-${String(process.pid)}-${randomUUID()}.json`;
  return writeStateFile(name, JSON.stringify({ version: 1, writes: entries }));
}

/** By its name, since renaming needs no room on the disk. */
export function markAsBeingUndone(journal: string): void {
  fs.renameSync(journal, path.join(path.dirname(journal), path.basename(journal).replace(/^write/, "undo")));
}

/** A journal that was itself cut short is empty: no file had been touched yet. */
function writesIn(file: string): Journal["writes"] {
  const bytes = (text: unknown): Buffer | undefined =>
    typeof text === "string" ? Buffer.from(text, "base64") : undefined;
  try {
    const entries = Object.values(fieldsOf(fieldsOf(JSON.parse(fs.readFileSync(file, "utf8"))).writes)).map(fieldsOf);
    return entries.map(({ path: written, before, after, stamp }) => ({
      path: String(written),
      stamp: typeof stamp === "string" ? stamp : undefined,
      before: bytes(before),
      after: bytes(after),
    }));
  } catch {
    return [];
  }
}

/** The journals that no running process is working on. */
export function abandonedJournals(): Journal[] {
  return stateFilesMatching(/^(write|undo)-\d+.*\.json$/).flatMap((file) => {
    const isBeingUndone = path.basename(file).startsWith("undo");
    return isBeingUndone || !isHeldByAnother(file) ? [{ file, writes: writesIn(file), isBeingUndone }] : [];
  });
}
