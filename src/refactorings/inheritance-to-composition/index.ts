import { ts } from "ts-morph";
import { classNameOf, extendsOf, instanceTypeOf } from "../../analysis/classes/classes.js";
import { classAt, isKnown, wholeClassAt } from "../../analysis/classes/cursor.js";
import { memberNameOf, membersOf } from "../../analysis/classes/members.js";
import { findAll } from "../../analysis/syntax/nodes.js";
import { Draft } from "../../editing/draft.js";
import { BadInput, Refusal, required } from "../../model/errors.js";
import type { Choice, Question } from "../../model/options.js";
import { didYouMean, listed } from "../../model/words.js";
import type { Problem } from "../../verification/problem.js";
import { hasOwnParent, isError, parentNameOf, seemsToOverride } from "../likelihood.js";
import type { Attempts, Context, Refactoring } from "../refactoring.js";
import { Design } from "./design.js";
import { identityConflicts } from "./identity.js";
import { Inheritance } from "./inheritance.js";
import { ParentCode } from "./parent-code.js";
import { Usage } from "./usage.js";
import { WrapperWriter } from "./write-wrapper.js";
import { isPublished } from "../../analysis/modules/public-surface.js";

function designFor({ project, cursor, options }: Context): Design {
  const inheritance = new Inheritance(project, required(classAt(cursor), "a class at the cursor"));
  const { inherited, parentName } = inheritance;
  const unknown = options.members?.find((name) => !inherited.has(name));
  if (unknown !== undefined)
    throw new BadInput(
      `${parentName} has no member named ${unknown} to forward.${didYouMean(unknown, inherited.keys())}`,
    );
  const usage = new Usage(inheritance);
  // What the user asks for has no uses to go by, so it is forwarded whole.
  for (const name of options.members ?? []) usage.written.add(name);
  return new Design(inheritance, usage, new ParentCode(inheritance, usage), options.members ?? []);
}

function lostMembers({ inheritance, forwarded }: Design, includesProtected = false): string[] {
  const lost = [...inheritance.inherited.values()].filter(
    (member) =>
      (member.visibility === "public" || includesProtected) &&
      !forwarded.includes(member) &&
      !inheritance.own(member.name),
  );
  return lost.map(({ name }) => name);
}

/** The inherited members that a judge misses, or that are named where the compiler has an error, as in a type. */
function missedMembers(design: Design, problems: readonly Problem[]): string[] {
  const named = problems.flatMap(({ node, cause, errorCode }) => {
    if (cause?.kind === "lost") return [cause.key];
    const names = node && errorCode ? findAll(node.parent, ts.isPropertyName) : [];
    return names.map(memberNameOf);
  });
  return lostMembers(
    design,
    problems.some(({ cause }) => cause),
  ).filter((name) => named.includes(name));
}

function draftOf(design: Design, name: string | undefined, avoidsLibraryAny: boolean): Draft {
  const { inheritance, usage } = design;
  const { project, node } = inheritance;
  const conflicts = [...identityConflicts(inheritance, usage), ...design.conflicts];
  const draft = new Draft(project, node);
  try {
    new WrapperWriter(draft, design, design.fieldName(name), avoidsLibraryAny).write();
  } catch (problem) {
    throw problem instanceof Refusal ? new Refusal(...conflicts, ...problem.conflicts) : problem;
  }
  // The trouble that a doomed edit runs into is not the reason against it.
  if (conflicts.length > 0) draft.conflicts.splice(0, Infinity, ...conflicts);
  const lost = lostMembers(design);
  if (lost.length > 0 && isPublished(project, node))
    draft.notes.add(`${inheritance.name} is part of the package's public API. Its users lose ${listed(lost)}.`);
  return draft;
}

function* plan(context: Context): Attempts {
  let design = designFor(context);
  let avoidsLibraryAny = true;
  for (;;) {
    const problems = yield draftOf(design, context.options.name, avoidsLibraryAny);
    if (problems.some(({ errorCode, cause }) => errorCode === undefined && cause?.kind !== "lost")) return;
    const missed = missedMembers(design, problems);
    // A user that the compiler does not see may also write.
    const written = problems.flatMap(({ cause, conflict: { code } }) =>
      cause?.kind === "lost" &&
      (code === "template" || code === "own-properties") &&
      !design.usage.written.has(cause.key)
        ? [cause.key]
        : [],
    );
    for (const key of written) design.usage.written.add(key);
    if (missed.length + written.length > 0)
      design = new Design(design.inheritance, design.usage, design.code, [
        ...design.forwarded.map(({ name }) => name),
        ...missed,
      ]);
    else if (
      avoidsLibraryAny &&
      design.forwarded.some(({ declaration }) => declaration?.getSourceFile().isDeclarationFile)
    )
      avoidsLibraryAny = false;
    else return;
  }
}

function askMembers(context: Context): Question | undefined {
  const design = designFor(context);
  const { inheritance, usage, forwarded } = design;
  if (identityConflicts(inheritance, usage).length > 0) return undefined;
  const choices = lostMembers(design).map((name): Choice => ({
    option: "members",
    value: name,
    label: name,
    picked: false,
  }));
  const already = forwarded.length > 0 ? `In use, so forwarded: ${forwarded.map(({ name }) => name).join(", ")}. ` : "";
  return choices.length > 0
    ? { kind: "pick", prompt: `${already}Tick any more to forward.`, choices, showsDefault: true }
    : undefined;
}

function askName(context: Context): Question | undefined {
  const design = designFor(context);
  const { inheritance, usage, forwarded } = design;
  if (identityConflicts(inheritance, usage).length > 0) return undefined;
  const own = instanceTypeOf(context.checker, inheritance.node)
    .getProperties()
    .map(({ name }) => name)
    .filter((name) => inheritance.own(name));
  return {
    kind: "name",
    prompt: `Name of the field that holds the ${inheritance.parentName}`,
    suggestion: design.fieldName(undefined),
    taken: [...own, ...forwarded.map(({ name }) => name)],
  };
}

export const inheritanceToComposition: Refactoring = {
  id: "inheritance-to-composition",
  group: "rewrite",
  summary: "have a class hold its parent in a private field, and forward only what is used",
  whereToPoint: "Put the cursor on a class that extends another.",
  options: { name: "name of the field", members: "more inherited members to forward" },
  match(cursor) {
    const node = classAt(cursor);
    const parent = node && extendsOf(node)?.expression.getText();
    // Extending an error is never a mistake to undo, so the lightbulb keeps quiet about it.
    if (!node || parent === undefined || (!cursor.isExplicit && parent.endsWith("Error"))) return undefined;
    return `Replace inheritance with composition in ${classNameOf(node)}`;
  },
  isLikely(cursor) {
    const node = wholeClassAt(cursor);
    const parent = node && parentNameOf(node);
    if (!node || parent === undefined || isError(node)) return false;
    if ([...membersOf(node).values()].some((member) => seemsToOverride(cursor, member))) return false;
    // A parent that is abstract, or named as a type, is there to be stood in for.
    return hasOwnParent(cursor, node)
      ? !isKnown(cursor, parent, "is abstract") &&
          !isKnown(cursor, parent, "is named as a type") &&
          !isKnown(cursor, classNameOf(node))
      : /^(Array|Map|Set|WeakMap|WeakSet|Date|EventEmitter)$/.test(parent);
  },
  questions: [askMembers, askName],
  plan,
};
