// Steps of a construction that the edit takes away or adds.
import { ts } from "ts-morph";
import { chainOf, codeAmong } from "../../analysis/classes/chain.js";
import { ownPropertiesOf, type ConstructionEvent } from "../../analysis/construction/timeline.js";
import { contains, findRunning } from "../../analysis/syntax/nodes.js";
import { capitalize, withArticle } from "../../model/words.js";
import { brokenPromise, originOfMember } from "../member-origins.js";
import type { Problem } from "../problem.js";
import { changeMadeByStep, mayUse, useOf } from "../../analysis/construction/footprints.js";
import { worstOf } from "../../analysis/effects/model.js";
import { asStep, type Replay } from "./replay.js";

/** A step that only one of the two programs has. */
export function loneStep(replay: Replay, event: ConstructionEvent, change: "lost" | "gained"): Problem | undefined {
  const { before, after } = replay.trial;
  const [project, node, own, other] =
    change === "lost" ? [before, replay.old, replay.was, replay.is] : [after, replay.image, replay.is, replay.was];
  const old = change === "lost" ? event.node : (replay.originOf(event.node) ?? replay.trial.map.originOf(event.node));
  const when = change === "lost" ? "no longer" : "now";
  const report = (message: string, at = old ?? replay.old): Problem =>
    replay.report({ node: at, sets: event.sets }, message);
  if (event.kind === "run") {
    if (!old) return newEffect(replay, event);
    const effect = changeMadeByStep(project, node, asStep(event));
    const message = `${event.sets ? `Initializing ${event.sets}` : "This"} may have effects, and would ${when} happen for each ${replay.name}.`;
    const problem = effect && replay.ifProved(effect, report(message));
    if (problem) return problem;
    const [claim] = change === "gained" ? findRunning(old, ts.isNonNullExpression) : [];
    return claim && report(`This need not hold when ${withArticle(replay.name)} is constructed.`, claim);
  }
  const key = change === "lost" ? event.sets : replay.keyOf(event);
  const isStore = (found: ConstructionEvent): boolean => found.kind === "store" && found.sets === event.sets;
  const index = own.indexOf(event);
  const next = own.findIndex((found, turn) => turn > index && isStore(found));
  const useAmong = (
    events: readonly ConstructionEvent[],
    countsWholeObject: boolean,
    message: string,
  ): Problem | undefined => {
    const uses = events.flatMap((user) => {
      const use = user.kind === "run" && useOf(project, node, asStep(user), [event.sets], countsWholeObject);
      return use ? [{ ...use, user }] : [];
    });
    const use = worstOf(uses);
    if (!use) return undefined;
    const at = change === "lost" ? use.user.node : (replay.originOf(use.user.node) ?? replay.old);
    return replay.ifProved(use, report(message, at));
  };
  if (
    !other.some((found) => found.kind === "store" && (change === "lost" ? replay.keyOf(found) : found.sets) === key)
  ) {
    if (
      change === "lost" &&
      codeAmong(chainOf(after, replay.image), event.sets)?.kind === "field" &&
      !isSetElsewhere(replay, event.sets)
    )
      return brokenPromise(replay.trial, replay.old, replay.image, event.sets);
    // A field that holds a helper has to be there before the members that lead to it are used.
    const field = codeAmong(chainOf(after, replay.image), event.sets);
    return change === "gained" && (!old || (field && !originOfMember(replay.trial, field)))
      ? useAmong(
          own.slice(0, index).filter((found) => contains(node, found.node) || !replay.isInner(found)),
          false,
          `This may use ${event.sets} as ${replay.name} is constructed, before that is made.`,
        )
      : undefined;
  }
  const previous = own.slice(0, index).findLast(isStore);
  const isRepeat = previous?.kind === "store" && previous.value === event.value;
  if (
    isRepeat &&
    !own
      .slice(own.indexOf(previous), index)
      .some((found) => found.kind === "run" && mayUse(project, node, asStep(found), [event.sets]))
  )
    return undefined;
  if (next < 0)
    return report(`${capitalize(withArticle(replay.name))} would start with another value for ${event.sets}.`);
  return useAmong(
    own.slice(index + 1, next),
    true,
    `This may use ${event.sets} before ${replay.name} has set its own, and would find something else there than today.`,
  );
}

/** New code may make objects and give arguments, and do nothing else. */
function newEffect(replay: Replay, event: ConstructionEvent): Problem | undefined {
  const { node, sets } = event;
  const isStep = ts.isStatement(node) || (sets !== undefined && !ts.isNewExpression(node));
  const effect = isStep ? changeMadeByStep(replay.trial.after, replay.image, asStep(event)) : undefined;
  const message = `\`${node.getText()}\` may have effects, and would now happen for each ${replay.name}.`;
  return effect && replay.ifProved(effect, replay.report({ node: replay.old, sets }, message));
}

/** A value may now be stored by a statement that does more, or be meant to come later. */
function isSetElsewhere(replay: Replay, key: string): boolean {
  const { after } = replay.trial;
  return replay.is.some(
    (event) =>
      event.kind === "run" &&
      mayUse(after, replay.image, asStep(event), [key], false) &&
      ts.isStatement(event.node) &&
      ownPropertiesOf(after, replay.image).includes(key),
  );
}
