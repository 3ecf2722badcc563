import { ts } from "ts-morph";
import { classNameOf } from "../../analysis/classes.js";
import { counterpartsIn } from "../../analysis/counterparts.js";
import { classAt } from "../../analysis/cursor.js";
import { isMemberDeclaration, keyOf, membersOf } from "../../analysis/members.js";
import { decoratorsOf } from "../../analysis/syntax.js";
import { Draft } from "../../editing/draft.js";
import { destinationPath, NewDeclaration, newFileBeside } from "../../editing/placement.js";
import { NotApplicable, Refusal } from "../../model/errors.js";
import { capitalize, listed, withArticle } from "../../model/words.js";
import { isAboutLoading } from "../../verification/load-order.js";
import type { Problem } from "../../verification/problem.js";
import type { Attempts, Context, Refactoring } from "../refactoring.js";
import { propertyOrderChange } from "./order-hazards.js";
import { defaultNames, participantsOf } from "./participants.js";
import { askClasses, askMembers, askName } from "./questions.js";
import { Selection } from "./selection.js";
import { wishesOf } from "./wishes.js";
import { BaseWriter } from "./write-base.js";

function insistOnMembers({ fates, construction, setbacks, classes }: Selection): void {
  if (fates.size > 0 || construction.isNeeded) return;
  if (setbacks.length > 0) throw new Refusal(...setbacks);
  const names = listed(classes.map(classNameOf));
  throw new NotApplicable(
    classes.length > 1
      ? `${names} have no member in common.`
      : `${names} has no public method to declare. Name the members to move with --members.`,
  );
}

function addNotes({ notes }: Draft, selection: Selection): void {
  for (const { message } of selection.setbacks) notes.add(`Not moved up: ${message}`);
  for (const node of selection.classes) {
    const name = classNameOf(node);
    if (propertyOrderChange(selection, node))
      notes.add(
        `${capitalize(withArticle(name))} now gets its properties in another order, as Object.keys or JSON.stringify would show. The project does neither to it.`,
      );
    if (decoratorsOf(node).length > 0 && selection.withFate("move").length > 0)
      notes.add(`${name} has a decorator. If it reads the class's own members, it no longer sees those that moved up.`);
  }
}

/** Gives up the members that nobody asked for by name and that did not compile in the base. Returns whether there were any. */
function retreat(selection: Selection, problems: readonly Problem[]): boolean {
  let retreated = false;
  for (const { node, conflict } of problems) {
    const member = ts.findAncestor(node, (above) => isMemberDeclaration(above) || ts.isConstructorDeclaration(above));
    if (member && ts.isConstructorDeclaration(member)) retreated = selection.stopSharingStatements() || retreated;
    const key = member && isMemberDeclaration(member) ? keyOf(member) : undefined;
    const fate = key === undefined ? undefined : selection.fates.get(key);
    if (key === undefined || !fate || selection.isNamed(key)) continue;
    selection.bar(key, fate, {
      ...conflict,
      message: `${key} depends on what the classes do not share. ${conflict.message}`,
    });
    retreated = true;
  }
  return retreated;
}

function* plan(context: Context): Attempts {
  const { project, checker, options } = context;
  const classes = participantsOf(context);
  const shared = counterpartsIn(checker, classes);
  const selection = new Selection(project, classes, shared, wishesOf(context, classes, shared));
  let file = options.file === undefined ? undefined : destinationPath(project, options.file);
  for (;;) {
    selection.settle();
    insistOnMembers(selection);
    const draft = new Draft(project, classes[0]);
    const base = new NewDeclaration(
      draft,
      classes[0],
      { given: options.name, defaults: defaultNames(classes) },
      classes,
      file,
    );
    new BaseWriter(draft, selection, base).write();
    addNotes(draft, selection);
    const problems = yield draft;
    if (file === undefined && problems.some(isAboutLoading))
      file = newFileBeside(project, context.cursor.file.fileName, base.name);
    else if (!retreat(selection, problems)) return;
  }
}

export const extractAbstractBase: Refactoring = {
  id: "extract-abstract-base",
  group: "extract",
  summary: "give one class, or several that repeat each other, an abstract base class",
  whereToPoint: "Put the cursor on a class that has members.",
  options: {
    name: "name of the base class",
    with: "more classes to share the base (FILE#Name where a name is ambiguous)",
    members: "the members to move up, in place of the default choice",
    abstract: "members to declare abstract while their bodies stay below",
    file: "file for the base class, created if need be",
  },
  match(cursor) {
    const node = classAt(cursor);
    return node && membersOf(node).size > 0 ? `Extract abstract base from ${classNameOf(node)}` : undefined;
  },
  questions: [askClasses, askMembers, askName],
  plan,
};
