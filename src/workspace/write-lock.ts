// Lets one process at a time plan and write in a workspace. Two edits that are each right alone can break it together.
// Each contender leaves a claim and then looks at the others', so of two that overlap at least one sees the other.
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { BadInput } from "../model/errors.js";
import type { Monitor } from "../model/monitor.js";
import { isInside } from "./paths.js";
import { isHeldByAnother, stateFilesMatching, writeStateFile } from "./state-folder.js";

const PATIENCE_MS = 10 * 60 * 1000;
const RETRY_MS = 150;

function claimedFolder(claim: string): string {
  try {
    return fs.readFileSync(claim, "utf8");
  } catch {
    return "";
  }
}

function rivalOf(own: string, workspace: string): string | undefined {
  return stateFilesMatching(/^lock-\d+$/).find((claim) => {
    const folder = claim === own ? "" : claimedFolder(claim);
    // A claim that is still empty is being written, and its writer will see ours.
    if (folder === "" || !(isInside(folder, workspace) || isInside(workspace, folder))) return false;
    if (isHeldByAnother(claim)) return true;
    fs.rmSync(claim, { force: true });
    return false;
  });
}

export async function withWriteLock<T>(workspace: string, monitor: Monitor, work: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const claim = writeStateFile(`lock-${String(process.pid)}`, workspace);
    try {
      const rival = rivalOf(claim, workspace);
      if (rival === undefined) return await work();
      if (monitor.isCancelled()) throw new BadInput("Cancelled. Nothing was written.");
      if (Date.now() > deadline)
        throw new BadInput(`Another Heirloom is still writing in ${workspace}. If none is running, delete ${rival}.`);
      monitor.report("Waiting for another Heirloom that is writing here");
    } finally {
      fs.rmSync(claim, { force: true });
    }
    await sleep(RETRY_MS * (1 + Math.random()));
  }
}
