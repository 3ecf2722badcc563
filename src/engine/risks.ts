// What the engine does with an edit's risks, once for all front ends.
import type { FileChange, Outcome, Place, Risk } from "../model/outcome.js";

/** The target's file by distance from the target, then the other edited files, then the rest. Equals keep their order. */
export function nearestFirst(risks: readonly Risk[], target: Place, changes: readonly FileChange[]): Risk[] {
  const edited = new Set(changes.map(({ path }) => path));
  const rankOf = ({ path }: Risk): number => (path === target.path ? 0 : edited.has(path) ? 1 : 2);
  const distanceOf = ({ path, line }: Risk): number => (path === target.path ? Math.abs(line - target.line) : 0);
  return risks.toSorted((one, other) => rankOf(one) - rankOf(other) || distanceOf(one) - distanceOf(other));
}

/** Makes each risk a conflict. The refusal keeps its edit, which can still be forced or previewed. */
export function withRisksAsConflicts(result: Outcome): Outcome {
  if (result.outcome === "not-applicable" || result.risks.length === 0) return result;
  const { changes, notes, risks } = result;
  const proved = result.outcome === "refused" ? result.conflicts : [];
  return { outcome: "refused", conflicts: [...proved, ...risks], changes, notes, risks: [] };
}
