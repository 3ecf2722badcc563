// An import that comes, goes or moves can change which modules run, and when. This judges that by their effects.
import type { ts } from "ts-morph";
import { asRisk } from "../../analysis/effects/effects.js";
import { changeMadeByLoading, clashOfLoading, loadingStatementOf } from "../../analysis/effects/load-effects.js";
import type { Hazard } from "../../analysis/effects/model.js";
import { moduleLoadingOf } from "../../analysis/modules/module-loading.js";
import { placeOf } from "../../analysis/syntax/places.js";
import type { Conflict } from "../../model/outcome.js";
import type { Project } from "../../workspace/project.js";
import type { EditedProject, Problem } from "../problem.js";
import { entryPointsOf, LOAD_ORDER, sameImports } from "./load-order.js";

const ELSEWHERE = "Put the new code in another file, or go on if that does not matter.";
const IMPORT_IT = "Import that module for its effects from a file that stays, or go on if they do not matter.";

/** The libraries, style sheets and the like that some modules import only for their effects. */
function bareImportsOf(project: Project, modules: readonly string[]): string[] {
  const loading = moduleLoadingOf(project);
  return modules.flatMap((path) => loading.importsOf(path).flatMap(({ isBare, target }) => (isBare ? [target] : [])));
}

/** Each two modules that both orders have, and have the other way round. */
function* swapsBetween(was: readonly string[], is: readonly string[]): Generator<readonly [string, string]> {
  const turns = new Map(is.map((path, turn) => [path, turn]));
  const kept = was.flatMap((path) => (turns.has(path) ? [{ path, turn: turns.get(path) ?? 0 }] : []));
  let latest = -1;
  for (const [index, { path, turn }] of kept.entries()) {
    if (turn < latest) for (const earlier of kept.slice(0, index)) if (earlier.turn > turn) yield [earlier.path, path];
    latest = Math.max(latest, turn);
  }
}

/** A module that no longer runs, now runs, or runs ahead of another. */
interface Shift {
  readonly module: string;
  readonly change: "lost" | "gained" | { readonly overtakes: string };
}

function shiftsBetween(was: readonly string[], is: readonly string[]): Shift[] {
  const [old, fresh] = [new Set(was), new Set(is)];
  return [
    ...was.filter((path) => !fresh.has(path)).map((module): Shift => ({ module, change: "lost" })),
    ...is.filter((path) => !old.has(path)).map((module): Shift => ({ module, change: "gained" })),
    ...[...swapsBetween(was, is)].map(([overtakes, module]): Shift => ({ module, change: { overtakes } })),
  ];
}

/** Code that the edit moves to a new file, or out of a deleted one, is the other judges'. */
function hazardOf(
  { before, after }: EditedProject,
  { module, change }: Shift,
  bare: ReadonlySet<string>,
): Hazard | "bare" | undefined {
  const fileOf = (path: string): ts.SourceFile | undefined => before.program.getSourceFile(path);
  const changeBy = (path: string): Hazard | "bare" | undefined => {
    const file = fileOf(path);
    if (!file) return bare.has(path) ? "bare" : undefined;
    return after.program.getSourceFile(path)?.text ? changeMadeByLoading(before, file) : undefined;
  };
  if (typeof change === "string") return changeBy(module);
  const [first, second] = [fileOf(change.overtakes), fileOf(module)];
  if (first && second) return clashOfLoading(before, first, second);
  const isBare = bare.has(first ? module : change.overtakes);
  return isBare && changeBy(module) && changeBy(change.overtakes) ? "bare" : undefined;
}

function conflictOf({ before, fallback }: EditedProject, { module, change }: Shift, entry: string): Conflict {
  const nameOf = (path: string): string => (before.program.getSourceFile(path) ? before.shortPath(path) : path);
  const fate =
    typeof change === "object"
      ? `would now run before ${nameOf(change.overtakes)}`
      : `would ${change === "lost" ? "no longer" : "now"} be loaded`;
  const file = before.program.getSourceFile(module);
  const overtaken = typeof change === "object" ? before.program.getSourceFile(change.overtakes) : undefined;
  return {
    code: LOAD_ORDER,
    message: `${nameOf(module)} runs code as it loads, and ${fate} when the program starts from ${nameOf(entry)}.`,
    remedy: change === "lost" ? IMPORT_IT : ELSEWHERE,
    ...(file ? placeOf(loadingStatementOf(before, file, overtaken)) : fallback),
  };
}

/** Reports the first conflict, or else the first risk. */
export function changedLoadEffects(trial: EditedProject): Problem[] {
  const { before, after } = trial;
  if (sameImports(trial)) return [];
  const judged = new Set<string>();
  let doubt: Problem | undefined;
  for (const entry of entryPointsOf(trial)) {
    const [was, is] = [moduleLoadingOf(before).runOrderFrom(entry), moduleLoadingOf(after).runOrderFrom(entry)];
    const bare = new Set([...bareImportsOf(before, was), ...bareImportsOf(after, is)]);
    for (const shift of shiftsBetween(was, is)) {
      const key = JSON.stringify(shift);
      if (judged.has(key)) continue;
      judged.add(key);
      before.throwIfCancelled();
      const hazard = hazardOf(trial, shift, bare);
      if (!hazard) continue;
      if (doubt && hazard !== "bare" && !hazard.isProved) continue;
      const conflict = conflictOf(trial, shift, entry);
      if (hazard === "bare" || hazard.isProved) return [{ conflict }];
      const risk = asRisk(before, hazard, conflict, "Check that it does not matter when that module loads.");
      doubt = { conflict: risk, isRisk: true, cause: { kind: "loading" } };
    }
  }
  return doubt ? [doubt] : [];
}
