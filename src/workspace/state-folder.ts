// Where Heirloom keeps the locks and the journals of writes: outside any project.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { BadInput, messageOf } from "../model/errors.js";

/** In order of preference. A sandbox may forbid the first. */
function candidates(): string[] {
  return [
    path.join(process.env.XDG_STATE_HOME ?? path.join(os.homedir(), ".local", "state"), "heirloom"),
    path.join(os.tmpdir(), `heirloom-state-${String(process.getuid?.() ?? "")}`),
  ];
}

/** Another user could plant a journal in a folder of theirs, and so have any file written. */
function isOurs(folder: string): boolean {
  try {
    const { uid, mode } = fs.statSync(folder);
    return process.getuid === undefined || (uid === process.getuid() && (mode & 0o002) === 0);
  } catch {
    return false;
  }
}

/** Writes a new file so that it survives a crash, and returns its path. */
export function writeStateFile(name: string, text: string): string {
  let reason = "the folder belongs to another user";
  for (const folder of candidates()) {
    const file = path.join(folder, name);
    try {
      fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
      if (!isOurs(folder)) continue;
      fs.writeFileSync(file, text, { mode: 0o600, flush: true });
      return file;
    } catch (problem) {
      reason = messageOf(problem);
      if (isOurs(folder) && fs.existsSync(file)) fs.rmSync(file);
    }
  }
  throw new BadInput(
    `Cannot keep a record of the write in ${candidates().join(" or ")}: ${reason}. Nothing was written.`,
  );
}

export function stateFilesMatching(name: RegExp): string[] {
  return candidates()
    .filter(isOurs)
    .flatMap((folder) =>
      fs
        .readdirSync(folder)
        .filter((entry) => name.test(entry))
        .map((entry) => path.join(folder, entry)),
    );
}

/** Whether the process that wrote a state file, whose name has its id, is another one and is still running. */
export function isHeldByAnother(file: string): boolean {
  const pid = Number(/\d+/.exec(path.basename(file))?.[0]);
  const written = fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  // Ids are given out again after a restart.
  if (pid === process.pid || written < Date.now() - os.uptime() * 1000) return false;
  try {
    return process.kill(pid, 0);
  } catch (problem) {
    return (problem as NodeJS.ErrnoException).code === "EPERM";
  }
}
