import type { Cursor } from "../analysis/classes/cursor.js";
import { placeAt } from "../analysis/syntax/places.js";
import type { Draft } from "../editing/draft.js";
import { groupBy, uniqueBy } from "../model/collections.js";
import { NotApplicable, Refusal, required } from "../model/errors.js";
import type { Conflict, Outcome, Ready, Refused, Risk } from "../model/outcome.js";
import type { Context, Refactoring } from "../refactorings/refactoring.js";
import { locateNewName, type Attempt } from "./attempt.js";
import { reachNotes } from "./reach-notes.js";
import { nearestFirst } from "./risks.js";

/** A refactoring, or a quick fix. */
export type Runnable = Pick<Refactoring, "plan" | "questions">;

export function appliesAt(refactoring: Refactoring, cursor: Cursor): boolean {
  return refactoring.match(cursor) !== undefined || (refactoring.accepts?.(cursor) ?? false);
}

function distinct(conflicts: readonly Conflict[]): Conflict[] {
  return uniqueBy(conflicts, ({ path, line, message }) => `${path}:${String(line)} ${message}`);
}

/** A user checks a line once, whatever number of members it may see. */
function onePerPlace(risks: readonly Risk[]): Risk[] {
  return [...groupBy(risks, ({ path, line }) => `${path}:${String(line)}`).values()].flatMap(([first]) => first ?? []);
}

function notesOf(draft: Draft): string[] {
  return [...draft.notes, ...reachNotes(draft)];
}

/** Tries a plan's drafts in turn, until `examine` finds no problem with one. A draft with a risk is kept in reserve. */
export function perform(refactoring: Runnable, context: Context, examine: (draft: Draft) => Attempt): Outcome {
  const attempts = refactoring.plan(context);
  let refused: Refused | undefined;
  let risky: Ready | undefined;
  try {
    for (let step = attempts.next(); !step.done;) {
      const draft = step.value;
      const { changes, problems, notes, risks: judged, avoidable } = examine(draft);
      const target = placeAt(context.cursor.file, context.cursor.start);
      const risks = nearestFirst(onePerPlace([...draft.risks, ...judged]), target, changes);
      if (problems.length === 0) {
        const newName = locateNewName(draft, changes);
        const ready: Ready = { outcome: "ready", changes, notes: [...notes, ...notesOf(draft)], risks, newName };
        if (avoidable.length === 0 || draft.acceptsRisks) return ready;
        risky ??= ready;
        step = attempts.next(avoidable);
        continue;
      }
      refused = {
        outcome: "refused",
        conflicts: distinct(problems.map(({ conflict }) => conflict)),
        changes,
        notes: notesOf(draft),
        risks,
      };
      step = attempts.next(problems);
    }
  } catch (problem) {
    if (risky && (problem instanceof Refusal || problem instanceof NotApplicable)) return risky;
    // A plan that has found the cause of a draft's problems leaves that draft to be previewed.
    if (refused && problem instanceof Refusal) return { ...refused, conflicts: problem.conflicts };
    // A second try that finds nothing left to do says less than the first try's conflicts.
    if (!refused || !(problem instanceof NotApplicable)) throw problem;
  }
  return required(risky ?? refused, "a draft from the plan");
}
