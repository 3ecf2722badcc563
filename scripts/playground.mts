import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export const PLAYGROUND = "media/playground";

export function scratchFolder(): string {
  return fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "heirloom-")));
}

/** A copy of the playground that can be edited freely. */
export function copyPlayground(scratch: string): string {
  const folder = path.join(scratch, "playground");
  fs.cpSync(PLAYGROUND, folder, { recursive: true });
  return folder;
}
