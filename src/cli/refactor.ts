import type { Cursor } from "../analysis/classes/cursor.js";
import { Engine } from "../engine/engine.js";
import { offersAt, type Offer } from "../engine/offers.js";
import { placeOfTarget, resolveTarget } from "../engine/target.js";
import { BadInput } from "../model/errors.js";
import type { Options } from "../model/options.js";
import { shownRisksOf } from "../model/shown-risks.js";
import { counted } from "../model/words.js";
import {
  conflictsAsJson,
  filesAsJson,
  printConflicts,
  printDiff,
  printJson,
  printRisks,
  risksAsJson,
  shown,
  tell,
  TERMINAL_PROGRESS,
} from "./output.js";
import { writeUninterrupted } from "./writing.js";

export const EXIT = { done: 0, refused: 1, badCall: 2, fault: 3 } as const;

export interface Flags extends Options {
  readonly project?: string;
  readonly write?: boolean;
  readonly strict?: boolean;
  readonly force?: boolean;
  readonly json?: boolean;
}

export function refactor(
  refactoring: string,
  target: string,
  { project, write, strict, force, json, ...options }: Flags,
): number {
  if (options.to?.length === 0) throw new BadInput("--to names no class.");
  const engine = new Engine();
  const request = { refactoring, options, isStrict: strict, ...placeOfTarget(target) };
  const surroundings = { project, monitor: TERMINAL_PROGRESS };
  const result = write ? engine.runUntilCurrent(request, surroundings) : engine.run(request, surroundings);
  TERMINAL_PROGRESS.report("");
  if (result.outcome === "not-applicable") {
    if (json) printJson(result);
    else tell(`Not applicable: ${result.message}`);
    return EXIT.badCall;
  }
  const { changes, notes } = result;
  const conflicts = result.outcome === "refused" ? result.conflicts : [];
  if (!json) printConflicts(conflicts);
  if (conflicts.length > 0 && !(force && changes.length > 0)) {
    if (json) printJson({ outcome: "refused", conflicts: conflictsAsJson(conflicts) });
    else tell(`Refused, and nothing was written.${changes.length > 0 ? " --force shows the edit anyway." : ""}`);
    return EXIT.refused;
  }
  const files = filesAsJson(changes);
  const risks = shownRisksOf(result);
  if (write) writeUninterrupted(changes);
  if (json) {
    printJson({
      outcome: "ready",
      files,
      notes,
      ...risksAsJson(risks),
      ...(conflicts.length > 0 && { conflicts: conflictsAsJson(conflicts) }),
    });
    return EXIT.done;
  }
  if (!write) printDiff(changes);
  for (const note of notes) tell(`Note: ${note}`);
  printRisks(risks, write === true);
  if (write) tell(`Wrote ${counted(changes.length, "file")}: ${changes.map(({ path }) => shown(path)).join(", ")}`);
  else if (process.stdout.isTTY) tell("Nothing was written. Add --write to apply this.");
  return EXIT.done;
}

/** The project is loaded only where its subclasses make a difference. One that cannot be loaded leaves the doubt. */
function offersFor(cursor: Cursor): Offer[] {
  const possible = offersAt(cursor);
  if (offersAt({ ...cursor, index: new Set() }).length === possible.length) return possible;
  try {
    return offersAt({ ...cursor, index: new Engine().index(cursor.file.fileName) });
  } catch (problem) {
    if (problem instanceof BadInput) return possible;
    throw problem;
  }
}

export function list(target: string, { json }: Flags): number {
  const offers = offersFor({ ...resolveTarget(target), isExplicit: true });
  const width = Math.max(0, ...offers.map(({ id }) => id.length));
  if (json) printJson({ refactorings: offers });
  else if (offers.length === 0) tell("No refactoring is offered there.");
  else process.stdout.write(offers.map(({ id, title }) => `${id.padEnd(width)}  ${title}\n`).join(""));
  return EXIT.done;
}
