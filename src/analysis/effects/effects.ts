// The questions that plans, judges and checks ask about effects. `summaries.ts` says how the answers are found.
import { ts } from "ts-morph";
import type { Conflict, Risk } from "../../model/outcome.js";
import type { ConflictCode } from "../../model/conflict-codes.js";
import type { Project } from "../../workspace/project.js";
import { thisOwnerOf } from "../syntax/nodes.js";
import { conflictAt, placeAt } from "../syntax/places.js";
import { clashBetween, isChange } from "./clashes.js";
import { worstOf, type Effect, type Hazard } from "./model.js";
import { effectsOf } from "./summaries.js";
import { mayBeCaught } from "./failures.js";
import { unnamedWriteOf } from "./unnamed-writes.js";
import { Values } from "./values.js";

/** What would be different if some code ran less often, or more. */
export function changeMadeBy(project: Project, code: ts.Node): Hazard | undefined {
  return worstOf(effectsOf(project, code).filter(isChange));
}

/** Whether some code is proved to change nothing, so that it does not matter how often it runs once it has. */
export function changesNothing(project: Project, code: ts.Node): boolean {
  return changeMadeBy(project, code) === undefined;
}

/** Where some code may throw without saying so, if the project can catch that. */
export function caughtFailureOf(project: Project, code: ts.Node): Hazard | undefined {
  const failure = effectsOf(project, code).find(({ kind }) => kind === "fail");
  return failure && mayBeCaught(project, code) ? failure : undefined;
}

/** What would be missed if some code no longer ran at all. */
export function lossOf(project: Project, code: ts.Node): Hazard | undefined {
  return changeMadeBy(project, code) ?? caughtFailureOf(project, code);
}

export function canBeDropped(project: Project, code: ts.Node): boolean {
  return lossOf(project, code) === undefined;
}

function dependsOnTime(effect: Effect): boolean {
  return effect.kind === "read" ? effect.state.kind !== "field" || effect.state.changes !== "never" : isChange(effect);
}

/** Why it matters when some code runs: it changes something, or reads what can change. */
export function timingOf(project: Project, code: ts.Node): Hazard | undefined {
  return worstOf(effectsOf(project, code).filter(dependsOnTime));
}

/** Whether some code is proved to do the same whenever it runs. */
export function isTimeless(project: Project, code: ts.Node): boolean {
  return timingOf(project, code) === undefined;
}

/** Why two expressions or statements of one function cannot change places. `one` runs first today. */
export function clashOf(project: Project, one: ts.Node, other: ts.Node): Hazard | undefined {
  // An error that is caught shows whether the other code has run.
  const failureBeside = (failing: ts.Node, changing: ts.Node): Hazard | undefined =>
    changesNothing(project, changing) ? undefined : caughtFailureOf(project, failing);
  return (
    clashBetween(project, effectsOf(project, one), effectsOf(project, other)) ??
    failureBeside(one, other) ??
    failureBeside(other, one)
  );
}

/** Why a property, as an access reads it, may be another value once some code has run. */
export function overwriteOf(project: Project, access: ts.Node, code: ts.Node): Hazard | undefined {
  const changes = effectsOf(project, code).filter(isChange);
  const withUnnamedWrites = (read: Effect): Effect[] => {
    if (read.kind !== "read") return [];
    const { state } = read;
    if (state.kind !== "field" || state.changes === "yes" || !state.declaration) return [read];
    const write = unnamedWriteOf(project, state.declaration);
    return [write ? { ...read, ...write, state: { ...state, changes: "yes" } } : read];
  };
  if (changes.length === 0) return undefined;
  return clashBetween(project, changes, effectsOf(project, access).flatMap(withUnnamedWrites));
}

/** A conflict that is not proved, with the place where the trail was lost if that is on another line. */
export function asRisk(project: Project, { at }: Hazard, conflict: Conflict, whatToCheck: string): Risk {
  const file = at.getSourceFile();
  const { path, line } = placeAt(file, at.getStart());
  // A place in an edited copy of the file would mislead.
  const isElsewhere =
    project.program.getSourceFile(file.fileName) === file && (path !== conflict.path || line !== conflict.line);
  const trail = isElsewhere ? ` That depends on the code at ${project.shortPath(path)}:${String(line)}.` : "";
  return { ...conflict, message: conflict.message + trail, remedy: whatToCheck };
}

export function riskOf(
  project: Project,
  hazard: Hazard,
  node: ts.Node,
  code: ConflictCode,
  message: string,
  whatToCheck: string,
): Risk {
  return asRisk(project, hazard, conflictAt(node, code, message, whatToCheck), whatToCheck);
}

/** Whether reading a property may run a getter, whatever its type declares. */
export function mayRunGetter(project: Project, { expression, name }: ts.PropertyAccessExpression): boolean {
  const providers = new Values(project, thisOwnerOf(name), undefined).providersAt(expression, name.text);
  const declared = project.checker.getSymbolAtLocation(name)?.declarations ?? [];
  return [...declared, ...providers.map(({ declaration }) => declaration)].some(ts.isGetAccessor);
}
