import { ts } from "ts-morph";
import { classNameOf, type Class } from "../../analysis/classes/classes.js";
import { classAt, wholeClassAt } from "../../analysis/classes/cursor.js";
import { memberNameOf, membersOf } from "../../analysis/classes/members.js";
import { Draft } from "../../editing/draft.js";
import { destinationPath, NewDeclaration } from "../../editing/names/placement.js";
import type { NonEmpty } from "../../model/collections.js";
import { NotApplicable } from "../../model/errors.js";
import type { Choice, Question } from "../../model/options.js";
import { counted, listed, sharedEnding } from "../../model/words.js";
import type { Problem } from "../../verification/problem.js";
import { publicMethodsOf } from "../likelihood.js";
import type { Attempts, Context, Refactoring } from "../refactoring.js";
import { chosenClasses } from "../shared/choices.js";
import { askLookAlikes, askMembers, askNewName, memberChoice } from "../shared/questions.js";
import { retype, retypingsFor, type Retyping } from "./retype.js";
import { chosenEntries, possibleEntries, type Entry } from "./surface.js";
import { InterfaceWriter } from "./write-interface.js";

function defaultNames(classes: NonEmpty<Class>): string[] {
  return [classes.length > 1 ? sharedEnding(classes.map(classNameOf)) : "", `${classNameOf(classes[0])}Like`];
}

/** The members, of the interface or of a class that is to implement it, at which the compiler complained. */
function entriesAt(entries: readonly Entry[], problems: readonly Problem[]): Entry[] {
  const names = problems.flatMap(({ node }) => {
    const member =
      ts.findAncestor(node, (above) => ts.isTypeElement(above) && ts.isInterfaceDeclaration(above.parent)) ??
      node?.parent;
    return member && (ts.isTypeElement(member) || ts.isClassElement(member)) && member.name
      ? [memberNameOf(member.name)]
      : [];
  });
  return entries.filter(({ members }) => names.includes(members[0].name));
}

/** The retyped parameters in the files where the compiler complained; all of them if that is none. */
function suspectsAmong(retypings: readonly Retyping[], problems: readonly Problem[]): readonly Retyping[] {
  const isNear = ({ parameter: { parent } }: Retyping): boolean => {
    const file = parent.getSourceFile();
    const [first, last] = [parent.getStart(), parent.end].map(
      (offset) => file.getLineAndCharacterOfPosition(offset).line + 1,
    );
    return problems.some(
      ({ conflict: { path, line } }) => path === file.fileName && Number(first) <= line && line <= Number(last),
    );
  };
  return retypings.some(isNear) ? retypings.filter(isNear) : retypings;
}

function* plan(context: Context): Attempts {
  const { project, options } = context;
  const classes = chosenClasses(context);
  const file = options.file === undefined ? undefined : destinationPath(project, options.file);
  const all = chosenEntries(context, classes);
  const needTheClass = new Set<string>();
  const ruledOut = new Set<ts.Node>();
  for (let entries = all; ;) {
    if (entries.length === 0)
      throw new NotApplicable(
        `${listed(classes.map(classNameOf))} ${classes.length > 1 ? "share" : "has"} no public member.`,
      );
    const draft = new Draft(project, classes[0]);
    const retypings = options.use ? retypingsFor(project, classes, entries, ruledOut) : [];
    const users = [...classes, ...retypings.map(({ written }) => written)];
    const declaration = new NewDeclaration(
      draft,
      classes[0],
      { given: options.name, defaults: defaultNames(classes) },
      users,
      file,
    );
    const writer = new InterfaceWriter(declaration, classes, entries, needTheClass);
    writer.write();
    for (const retyping of retypings) retype(draft, retyping, classes, writer);
    if (options.use && retypings.length === 0)
      draft.notes.add(`No parameter was retyped: each needs more than ${declaration.name} has.`);
    for (const { members } of all.filter((entry) => !entries.includes(entry)))
      draft.notes.add(`${members[0].name} is left out: its type holds only for a class.`);
    const problems = yield draft;
    if (problems.some(({ errorCode }) => errorCode === undefined)) return;

    const failed = entriesAt(entries, problems);
    const untried = failed.filter(({ members }) => classes.length === 1 && !needTheClass.has(members[0].key));
    if (untried.length > 0) for (const { members } of untried) needTheClass.add(members[0].key);
    else if (failed.length > 0 && !options.members) entries = entries.filter((entry) => !failed.includes(entry));
    else if (retypings.length > 0)
      for (const { parameter } of suspectsAmong(retypings, problems)) ruledOut.add(parameter);
    else return;
  }
}

function askWhat(context: Context): Question | undefined {
  const classes = chosenClasses(context);
  const chosen = chosenEntries(context, classes).map(({ members }) => members[0]);
  const choices = possibleEntries(context.project, classes).map(({ members: [member] }) => ({
    ...memberChoice(member, chosen.includes(member)),
    // An interface has no statics to tell it from.
    value: member.name,
    group: member.owner === classes[0] ? undefined : `From ${classNameOf(member.owner)}`,
  }));
  return askMembers("Which members does the interface declare?", choices);
}

function askUse(context: Context): Question | undefined {
  const classes = chosenClasses(context);
  const { length } = retypingsFor(context.project, classes, chosenEntries(context, classes), new Set());
  const choices: Choice[] = [
    {
      option: "use",
      value: "yes",
      label: `Use it for ${counted(length, "parameter")}`,
      description: "where nothing more is needed",
      picked: true,
    },
    { option: "use", value: "", label: "Only declare it", picked: false },
  ];
  return length > 0
    ? { kind: "pick", prompt: "Use the interface too?", choices, showsDefault: false, isSingle: true }
    : undefined;
}

export const extractInterface: Refactoring = {
  id: "extract-interface",
  group: "extract",
  summary: "declare the public members of one class, or those that several share, as an interface",
  whereToPoint: "Put the cursor on a class that has public members.",
  options: {
    name: "name of the interface",
    with: "more classes to implement it (FILE#Name where a name is ambiguous)",
    members: "the members to declare, in place of all the public ones",
    file: "file for the interface, created if need be",
    use: "also use the interface for the parameters that need nothing more",
  },
  match(cursor) {
    const node = classAt(cursor);
    const hasPublic =
      node && [...membersOf(node).values()].some(({ visibility, isStatic }) => visibility === "public" && !isStatic);
    return hasPublic ? `Extract interface from ${classNameOf(node)}` : undefined;
  },
  isLikely(cursor) {
    const node = wholeClassAt(cursor);
    return !!node && publicMethodsOf(node).length > 0;
  },
  accepts: (cursor) => classAt(cursor) !== undefined,
  questions: [
    (context) => askLookAlikes(context, "the interface", () => true),
    askWhat,
    askUse,
    (context) =>
      askNewName("Name of the interface", context, chosenClasses(context), defaultNames(chosenClasses(context))),
  ],
  plan,
};
