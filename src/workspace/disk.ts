import fs from "node:fs";
import { BadInput, messageOf } from "../model/errors.js";
import { decode, type DecodedFile } from "./encoding.js";
import { insistOnSize } from "./limits.js";

/** Text that an editor holds for a file, by canonical path. It wins over the disk. */
export type Buffers = Pick<ReadonlyMap<string, string>, "get" | "keys">;

export const NO_BUFFERS: Buffers = new Map<string, string>();

let recording: Stamps | undefined;

export function statOf(path: string): fs.Stats | undefined {
  recording?.add(path);
  return rawStatOf(path);
}

function rawStatOf(path: string): fs.Stats | undefined {
  try {
    return fs.statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isFile(path: string): boolean {
  return statOf(path)?.isFile() ?? false;
}

export function readDecoded(path: string): DecodedFile | undefined {
  const stat = statOf(path);
  if (!stat?.isFile()) return undefined;
  insistOnSize(path, stat.size);
  try {
    return decode(fs.readFileSync(path));
  } catch (problem) {
    throw new BadInput(`Cannot read ${path}: ${messageOf(problem)}`);
  }
}

/** Differs whenever a file has been written, replaced, made or deleted. */
export function stampOf(path: string): string {
  const stat = rawStatOf(path);
  return stat ? [stat.mtimeMs, stat.ctimeMs, stat.size, stat.ino].join() : "none";
}

/** Reads files, again only when they have changed. So no front end needs a file watcher. */
export class Disk {
  private readonly known = new Map<string, { readonly stamp: string; readonly text: string | undefined }>();

  read(path: string): string | undefined {
    const stamp = stampOf(path);
    let entry = this.known.get(path);
    if (entry?.stamp !== stamp) this.known.set(path, (entry = { stamp, text: readDecoded(path)?.text }));
    return entry.text;
  }
}

/** The paths that a remembered result depends on, as they were when it was worked out. */
export class Stamps {
  private readonly stamps = new Map<string, string>();

  add(path: string): void {
    if (!this.stamps.has(path)) this.stamps.set(path, stampOf(path));
  }

  haveChanged(): boolean {
    return [...this.stamps].some(([path, stamp]) => stampOf(path) !== stamp);
  }
}

/** Does some work, and adds every path that it looks at through this module to some stamps. */
export function recordingInto<T>(stamps: Stamps, work: () => T): T {
  const outer = recording;
  recording = stamps;
  try {
    return work();
  } finally {
    recording = outer;
  }
}
