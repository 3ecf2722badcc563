import { classNameOf } from "../../analysis/classes.js";
import { counterpartsIn } from "../../analysis/counterparts.js";
import { classAt } from "../../analysis/cursor.js";
import { lookAlikesOf } from "../../analysis/look-alikes.js";
import { usesOf } from "../../analysis/member-uses.js";
import { inheritedAs } from "../../analysis/members.js";
import { Draft } from "../../editing/draft.js";
import { NewDeclaration } from "../../editing/placement.js";
import { unique } from "../../model/collections.js";
import { required } from "../../model/errors.js";
import type { Choice, Question } from "../../model/options.js";
import { counted, listed } from "../../model/words.js";
import { askDeclarationName } from "../questions.js";
import type { Context } from "../refactoring.js";
import { obstacleToDeclaring, obstacleToMoving } from "./obstacles.js";
import { defaultNames, participantsOf } from "./participants.js";
import { Selection } from "./selection.js";
import { wishesOf } from "./wishes.js";

export function askClasses({ project, cursor }: Context): Question | undefined {
  const target = required(classAt(cursor), "a class at the cursor");
  const choices = lookAlikesOf(project, target).map(({ node, identical, similar, isClose }): Choice => {
    const { fileName } = node.getSourceFile();
    const description = `shares ${counted(identical + similar, "member")}${identical > 0 ? `, ${String(identical)} identical` : ""}`;
    return {
      option: "with",
      value: `${fileName}#${classNameOf(node)}`,
      label: classNameOf(node),
      description,
      detail: project.shortPath(fileName),
      picked: isClose,
    };
  });
  return choices.length > 0
    ? {
        kind: "pick",
        prompt: `Which classes share the base with ${classNameOf(target)}?`,
        choices,
        showsDefault: false,
      }
    : undefined;
}

export function askMembers(context: Context): Question | undefined {
  const { project, checker } = context;
  const classes = participantsOf(context);
  const shared = counterpartsIn(checker, classes);
  const selection = new Selection(project, classes, shared, wishesOf(context, classes, shared));
  selection.settle();
  const groups = [...shared.values()];
  const toMove = groups
    .filter((group) => !obstacleToMoving(project, group))
    .map(({ key, members: [member] }): Choice => {
      const needs = unique(
        usesOf(checker, member).flatMap((use) =>
          use.key === key || use.via === "super" ? [] : (shared.get(use.key)?.members[0].name ?? []),
        ),
      );
      const description = member.kind + (needs.length > 0 ? `, needs ${listed(needs)}` : "");
      return {
        option: "members",
        value: key,
        label: key,
        description,
        group: "Move up",
        picked: selection.fates.get(key) === "move",
      };
    });
  const toDeclare = groups
    .filter((group) => !obstacleToDeclaring(group) && !inheritedAs(checker, group.members[0]))
    .filter(({ key, members }) =>
      classes.length === 1 ? members[0].visibility !== "private" : selection.fates.get(key) !== "move",
    )
    .map(({ key, members: [member] }): Choice => {
      const picked = selection.fates.get(key) === "declare";
      return {
        option: "abstract",
        value: key,
        label: `abstract ${key}`,
        description: member.kind,
        group: "Declare abstract",
        picked,
      };
    });
  const choices = toMove.some(({ picked }) => picked) ? [...toMove, ...toDeclare] : [...toDeclare, ...toMove];
  return choices.length > 0
    ? { kind: "pick", prompt: "Which members go into the base?", choices, showsDefault: true }
    : undefined;
}

export function askName(context: Context): Question {
  const classes = participantsOf(context);
  const base = new NewDeclaration(
    new Draft(context.project, classes[0]),
    classes[0],
    { given: undefined, defaults: defaultNames(classes) },
    classes,
  );
  return askDeclarationName("Name of the abstract base class", base.name, context.checker, classes);
}
