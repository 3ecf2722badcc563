import { ts } from "ts-morph";
import { classNameOf } from "../../../analysis/classes/classes.js";
import { isMemberDeclaration, keyOf } from "../../../analysis/classes/members.js";
import { decoratorsOf } from "../../../analysis/syntax/nodes.js";
import { Draft } from "../../../editing/draft.js";
import { destinationPath, NewDeclaration, newFileBeside } from "../../../editing/names/placement.js";
import { groupBy } from "../../../model/collections.js";
import { NotApplicable, Refusal } from "../../../model/errors.js";
import { listed } from "../../../model/words.js";
import { isAboutLoading } from "../../../verification/loading/load-order.js";
import type { Problem } from "../../../verification/problem.js";
import type { Attempts, Context } from "../../refactoring.js";
import { withAction } from "./raising.js";
import type { Selection } from "./selection.js";

function addNotes({ notes, project }: Draft, selection: Selection): void {
  for (const alike of groupBy([...selection.reasonsForStaying], ([, { message }]) => message).values())
    for (const [, { message, path, line }] of alike.slice(0, 1))
      notes.add(
        `Not moved up: ${listed(alike.map(([key]) => key))}. ${project.shortPath(path)}:${String(line)}: ${message}`,
      );
  for (const node of selection.classes) {
    const name = classNameOf(node);
    if (decoratorsOf(node).length > 0 && withAction(selection, "move").length > 0)
      notes.add(`${name} has a decorator. If it reads the class's own members, it no longer sees those that moved up.`);
  }
}

/** Gives up the members that would change the program, and those not named that did not compile. Returns whether there were any. */
function retreat(selection: Selection, problems: readonly Problem[]): boolean {
  let retreated = false;
  for (const { node, conflict, cause } of problems) {
    if (cause?.kind === "moved") {
      retreated = selection.avoid(conflict, cause.key, cause.blocker) || retreated;
      continue;
    }
    const member = ts.findAncestor(node, (above) => isMemberDeclaration(above) || ts.isConstructorDeclaration(above));
    if (member && ts.isConstructorDeclaration(member)) retreated = selection.stopSharingStatements() || retreated;
    const key = member && isMemberDeclaration(member) ? keyOf(member) : undefined;
    const action = key === undefined ? undefined : selection.actions.get(key);
    if (key === undefined || !action || selection.isNamed(key)) continue;
    selection.bar(key, action, {
      ...conflict,
      message: `${key} depends on what the classes do not share. ${conflict.message}`,
    });
    retreated = true;
  }
  return retreated;
}

/** A new declaration that takes members from the classes. */
export interface Extraction {
  readonly selection: Selection;
  /** What to say where there is nothing to take. */
  readonly whenEmpty: string;
  defaultNames(): string[];
  write(draft: Draft, declaration: NewDeclaration): void;
}

/** Drafts the declaration beside its classes, then in a file of its own, and with fewer members for as long as that helps. */
export function* extract({ project, cursor, options }: Context, extraction: Extraction): Attempts {
  const { selection } = extraction;
  const { classes } = selection;
  let file = options.file === undefined ? undefined : destinationPath(project, options.file);
  for (;;) {
    selection.settle();
    if (selection.actions.size === 0 && !selection.construction.isNeeded)
      throw selection.reasonsForStaying.size > 0
        ? new Refusal(...selection.reasonsForStaying.values())
        : new NotApplicable(extraction.whenEmpty);
    const draft = new Draft(project, classes[0]);
    const naming = { given: options.name, defaults: extraction.defaultNames() };
    const declaration = new NewDeclaration(draft, classes[0], naming, classes, file);
    extraction.write(draft, declaration);
    addNotes(draft, selection);
    // A member that was asked for by name moves, with its risk.
    draft.acceptsRisks = options.members !== undefined;
    const problems = yield draft;
    if (file === undefined && problems.some(isAboutLoading))
      file = newFileBeside(project, cursor.file.fileName, declaration.name);
    else if (!retreat(selection, problems)) return;
  }
}
