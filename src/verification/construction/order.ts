// Steps that both programs have, and that would run at another time or with other values.
import { chainOf, existsAtRunTime } from "../../analysis/classes/chain.js";
import { type Class } from "../../analysis/classes/classes.js";
import { membersOf, type Member } from "../../analysis/classes/members.js";
import { type ConstructionEvent } from "../../analysis/construction/timeline.js";
import { contains } from "../../analysis/syntax/nodes.js";
import { withArticle } from "../../model/words.js";
import type { Project } from "../../workspace/project.js";
import { runsCodeOf } from "../member-origins.js";
import type { Problem } from "../problem.js";
import { clashOfSteps, mayUse } from "../../analysis/construction/footprints.js";
import { asStep, type Replay } from "./replay.js";

export function harmfulSwap(replay: Replay): Problem | undefined {
  const turns = replay.was.map((event) => replay.is.indexOf(replay.partners.get(event) ?? event));
  for (const [index, overtaking] of replay.was.entries()) {
    const turn = turns[index] ?? -1;
    for (const [earlier, overtaken] of replay.was.slice(0, turn < 0 ? 0 : index).entries()) {
      if ((turns[earlier] ?? -1) <= turn) continue;
      const clash = clashOfSteps(replay.trial.before, replay.old, asStep(overtaken), asStep(overtaking));
      const first = overtaking.sets ? `${overtaking.sets} would be initialized` : "This statement would run";
      const second = overtaken.sets ? `${overtaken.sets} is` : "an earlier statement of the constructor has run";
      const message = `${first} before ${second}, which could change the result.`;
      const problem = clash && replay.ifProved(clash, replay.report(overtaking, message, overtaken.sets));
      if (problem) return problem;
    }
  }
  return undefined;
}

export function otherInput(replay: Replay): Problem | undefined {
  for (const [old, fresh] of replay.partners) {
    if (old.kind !== "run" || fresh.kind !== "run" || old.inputs.length !== fresh.inputs.length || replay.isMeant(old))
      continue;
    if (!old.inputs.every((input, index) => replay.isSameValue(input, fresh.inputs[index])))
      return replay.report(old, `This would be given another value as ${withArticle(replay.name)} is constructed.`);
  }
  return undefined;
}

/** An object gets a class's #private members only once its parent's constructor has returned. Using one earlier throws. */
export function earlyPrivateUse(replay: Replay): Problem | undefined {
  const missedBy = (project: Project, node: Class, event: ConstructionEvent): string[] => {
    const chain = chainOf(project, node);
    const below = chain.slice(
      0,
      Math.max(
        0,
        chain.findIndex((level) => contains(level, event.node)),
      ),
    );
    return below
      .flatMap((level) => [...membersOf(level).keys()])
      .filter((key) => key.startsWith("#") && mayUse(project, node, asStep(event), [key], false));
  };
  for (const [old, fresh] of replay.partners) {
    const missed = fresh.kind === "run" ? missedBy(replay.trial.after, replay.image, fresh) : [];
    const key = missed.find((found) => !missedBy(replay.trial.before, replay.old, old).includes(found));
    if (key)
      return replay.report(old, `This may use ${key}, and would run before ${withArticle(replay.name)} has that.`);
  }
  return undefined;
}

/** Until a field is stored, code finds the method of that name. */
export function otherMethodMeanwhile(replay: Replay): Problem | undefined {
  const { before, after } = replay.trial;
  const methodOf = (project: Project, node: Class, key: string): Member | undefined =>
    chainOf(project, node)
      .flatMap((level) => membersOf(level).get(key) ?? [])
      .find((member) => member.kind !== "field" && existsAtRunTime(member));
  for (const [index, { kind, sets }] of replay.was.entries()) {
    const was = kind === "store" ? methodOf(before, replay.old, sets) : undefined;
    const is = was && methodOf(after, replay.image, was.key);
    if (!was || (is && runsCodeOf(replay.trial, is, was))) continue;
    const user = replay.was
      .slice(0, index)
      .find((found) => found.kind === "run" && mayUse(before, replay.old, asStep(found), [was.key]));
    if (user)
      return replay.report(
        { node: user.node, sets },
        `This may use ${was.name} before ${replay.name} has set its own, and would find something else there than today.`,
      );
  }
  return undefined;
}
