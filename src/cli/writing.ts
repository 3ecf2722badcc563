// What the commands that write have in common, and what the others say of a write that was interrupted.
import path from "node:path";
import { fileOfTarget } from "../engine/target.js";
import { unique } from "../model/collections.js";
import type { Monitor } from "../model/monitor.js";
import type { FileChange } from "../model/outcome.js";
import { statOf } from "../workspace/disk.js";
import { foldersUpFrom, isInside, realFolder } from "../workspace/paths.js";
import { describeInterruptedWrites, recoverWrites } from "../workspace/recovery.js";
import { workspaceAround } from "../workspace/repository.js";
import { writeChanges } from "../workspace/write-files.js";
import { withWriteLock } from "../workspace/write-lock.js";
import { tell } from "./output.js";

/** The workspace of some targets or paths; with none, the working directory's. */
function workspaceOf(targets: readonly string[]): string {
  const folders = (targets.length > 0 ? targets : ["."]).map((target) => {
    const place = realFolder(statOf(target) ? target : fileOfTarget(target));
    return statOf(place)?.isDirectory() ? place : realFolder(path.dirname(place));
  });
  const [first = "", ...others] = unique(folders.map(workspaceAround));
  return foldersUpFrom(first).find((folder) => others.every((other) => isInside(folder, other))) ?? first;
}

export function warnOfInterruptedWrites(targets: readonly string[]): void {
  for (const message of describeInterruptedWrites(workspaceOf(targets))) tell(message);
}

function tellingOnce(): Monitor {
  let isTold = false;
  return {
    report(step) {
      if (!isTold) tell(`${step}…`);
      isTold = true;
    },
    isCancelled: () => false,
  };
}

/** Does some work as the only writer in its workspace, once any interrupted write there has been dealt with. */
export function asOnlyWriter<T>(targets: readonly string[], work: () => T): Promise<T> {
  const workspace = workspaceOf(targets);
  return withWriteLock(workspace, tellingOnce(), () => {
    for (const message of recoverWrites(workspace)) tell(message);
    return work();
  });
}

export function recover(undo: boolean): Promise<void> {
  const workspace = workspaceOf([]);
  return withWriteLock(workspace, tellingOnce(), () => {
    const messages = recoverWrites(workspace, { undo });
    for (const message of messages.length > 0 ? messages : ["No write was interrupted here."]) tell(message);
  });
}

export function writeUninterrupted(changes: readonly FileChange[]): void {
  // With a handler in place, a signal cannot end the process in the middle of the synchronous write.
  const signals = ["SIGINT", "SIGTERM", "SIGHUP"];
  const holdOff = (): void => undefined;
  for (const signal of signals) process.on(signal, holdOff);
  try {
    writeChanges(changes);
  } finally {
    for (const signal of signals) process.off(signal, holdOff);
  }
}
