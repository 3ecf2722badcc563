import { classNameOf, instanceTypeOf, isAmbient, type Class } from "../../analysis/classes/classes.js";
import { classAt, pointedMembers, selectedMembers } from "../../analysis/classes/cursor.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { isAbstractMember, isHashPrivate, membersOf } from "../../analysis/classes/members.js";
import { needsOf } from "../../analysis/classes/needs.js";
import { Draft } from "../../editing/draft.js";
import { destinationPath, NewDeclaration, newFileBeside } from "../../editing/names/placement.js";
import { NotApplicable } from "../../model/errors.js";
import type { Question } from "../../model/options.js";
import { camelCase, firstFree, pascalCase, wordsOf } from "../../model/words.js";
import { isAboutLoading } from "../../verification/loading/load-order.js";
import { seemsToOverride } from "../likelihood.js";
import type { Attempts, Context, Refactoring } from "../refactoring.js";
import { chosenMembers, describeMembers, targetClass } from "../shared/choices.js";
import { insistOnNoImpostor } from "../shared/impostors.js";
import { askMembers, askNewName, memberChoice } from "../shared/questions.js";
import { mustHidePart, reportObstacles } from "./obstacles.js";
import { OwnerLink } from "./owner-link.js";
import { Setup } from "./setup.js";
import { Split } from "./split.js";
import { OwnerWriter } from "./write-owner.js";
import { PartWriter } from "./write-part.js";

/** With fewer members than this, a class hardly does two jobs. */
const FEWEST_MEMBERS = 6;

function defaultNames(context: Context): string[] {
  const owner = classNameOf(targetClass(context));
  const [lead] = chosenMembers(context);
  return [owner + pascalCase(wordsOf(lead?.name ?? "").at(-1) ?? "Part"), `${owner}Part`];
}

function fieldNameFor({ project, checker }: Context, split: Split, part: string): string {
  const { owner, members } = split;
  const fields = [...membersOf(owner).values()].filter(
    ({ kind, visibility }) => kind === "field" && visibility === "private",
  );
  // A project that never writes `#` may have a build that cannot take it.
  const usesHash = hierarchyOf(project).classes.some(
    (node) => !isAmbient(node) && [...membersOf(node).values()].some(isHashPrivate),
  );
  const mark = (fields.length > 0 && fields.every(isHashPrivate)) || (usesHash && mustHidePart(split)) ? "#" : "";
  const isTakenIn = (node: Class, name: string): boolean =>
    membersOf(owner).has(mark + name) ||
    members.some((member) => member.name === name) ||
    (!mark && instanceTypeOf(checker, node).getProperty(name) !== undefined);
  const short = part.startsWith(classNameOf(owner)) ? part.slice(classNameOf(owner).length) : part;
  const isTaken = (name: string): boolean =>
    hierarchyOf(project)
      .familyOf(owner)
      .some((node) => isTakenIn(node, name));
  return mark + firstFree([camelCase(short), camelCase(part), `${camelCase(part)}Part`], isTaken);
}

function* plan(context: Context): Attempts {
  const { project, options, cursor } = context;
  const owner = targetClass(context);
  const chosen = chosenMembers(context);
  if (chosen.length === 0) throw new NotApplicable("Select the members to move, or name them with --members.");
  const split = new Split(project, owner, chosen);
  const setup = new Setup(split);
  for (let file = options.file === undefined ? undefined : destinationPath(project, options.file); ;) {
    const draft = new Draft(project, owner);
    const part = new NewDeclaration(
      draft,
      owner,
      { given: options.name, defaults: defaultNames(context) },
      [owner],
      file,
    );
    for (const keyword of split.partValues) draft.claims.state({ kind: "follows-member", keyword });
    reportObstacles(draft, split);
    if (draft.conflicts.length === 0) setup.report(draft);
    const link = new OwnerLink(split, part);
    const partWriter = new PartWriter(split, setup, link, part);
    partWriter.write();
    new OwnerWriter(draft, split, setup, partWriter, fieldNameFor(context, split, part.name)).write(part, link);
    const problems = yield draft;
    if (file === undefined && problems.some(isAboutLoading)) {
      file = newFileBeside(project, cursor.file.fileName, part.name);
      continue;
    }
    insistOnNoImpostor(project, owner, problems, "the private part");
    return;
  }
}

function askWhat(context: Context): Question | undefined {
  const chosen = chosenMembers(context);
  const choices = [...membersOf(targetClass(context)).values()]
    .filter((member) => !isAbstractMember(member))
    .map((member) => memberChoice(member, chosen.includes(member), needsOf(context.checker, member)));
  return askMembers("Which members go into the new class?", choices);
}

export const extractClass: Refactoring = {
  id: "extract-class",
  group: "extract",
  summary: "move some members into a new class, which the old one holds in a private field",
  whereToPoint: "Put the cursor on a class, or select some of its members.",
  options: {
    name: "name of the new class",
    members: "the members to move, in place of the one at the target",
    file: "file for the new class, created if need be",
  },
  match(cursor) {
    const node = classAt(cursor);
    const size = node ? membersOf(node).size : 0;
    const members = node && (cursor.isExplicit ? pointedMembers(cursor) : selectedMembers(cursor, node));
    if (!members || size < 2) return undefined;
    if (members.length > 0) return `Extract class with ${describeMembers(members)}`;
    return cursor.isExplicit || size >= FEWEST_MEMBERS ? `Extract class from ${classNameOf(node)}` : undefined;
  },
  isLikely: (cursor) =>
    cursor.start !== cursor.end &&
    pointedMembers(cursor).length > 1 &&
    !pointedMembers(cursor).some((member) => seemsToOverride(cursor, member)),
  accepts: (cursor) => classAt(cursor) !== undefined,
  questions: [
    askWhat,
    (context) =>
      chosenMembers(context).length > 0
        ? askNewName("Name of the new class", context, [targetClass(context)], defaultNames(context))
        : undefined,
  ],
  plan,
};
