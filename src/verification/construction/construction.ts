// The construction judge: each class's instances are set up by the same steps, in an order that gives the same result.
import { chainOf } from "../../analysis/classes/chain.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { hasInstances, touchedClasses } from "../touched-classes.js";
import type { Trial, Problem } from "../problem.js";
import { ownerUsedByHelper, splitField } from "./helpers.js";
import { loneStep } from "./lone-steps.js";
import { earlyPrivateUse, harmfulSwap, otherInput, otherMethodMeanwhile } from "./order.js";
import { Replay } from "./replay.js";

function problemIn(replay: Replay): Problem | undefined {
  const paired = new Set(replay.partners.values());
  const lost = replay.was.filter((event) => !replay.partners.has(event) && !replay.isMeant(event));
  const gained = replay.is.filter((event) => !paired.has(event));
  const judgements = [
    () => harmfulSwap(replay),
    () => otherInput(replay),
    () => otherMethodMeanwhile(replay),
    () => earlyPrivateUse(replay),
    () => ownerUsedByHelper(replay),
    () => splitField(replay),
    ...lost.map((event) => () => loneStep(replay, event, "lost")),
    ...gained.map((event) => () => loneStep(replay, event, "gained")),
  ];
  for (const judge of judgements) {
    const problem = judge();
    if (problem) return problem;
  }
  return undefined;
}

export function changedConstruction(trial: Trial): Problem[] {
  const { before, claims } = trial;
  const risks: Problem[] = [];
  for (const { old, image } of touchedClasses(trial)) {
    if (!image || chainOf(before, old).some((node) => claims.redefines(node))) continue;
    before.throwIfCancelled();
    const replay = new Replay(trial, old, image);
    const problem = problemIn(replay);
    // An abstract class's steps are judged in the subclasses that have instances, if it has any.
    if (!problem && replay.doubts.length === 0) continue;
    if (!hasInstances(trial, old) && hierarchyOf(before).childrenOf(old).length > 0) continue;
    if (problem) return [problem];
    risks.push(...replay.doubts);
  }
  return risks;
}
