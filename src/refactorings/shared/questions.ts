import type { ts } from "ts-morph";
import { classNameOf, type Class } from "../../analysis/classes/classes.js";
import { lookAlikesOf } from "../../analysis/compare/look-alikes.js";
import type { Member } from "../../analysis/classes/members.js";
import { ANY_MEANING, isGlobal } from "../../analysis/syntax/symbols.js";
import { namesIn } from "../../analysis/syntax/nodes.js";
import { Draft } from "../../editing/draft.js";
import { newMemberName, takenMemberNames } from "../../editing/names/member-names.js";
import { NewDeclaration } from "../../editing/names/placement.js";
import { unique, type NonEmpty } from "../../model/collections.js";
import type { Choice, NameQuestion, PickQuestion } from "../../model/options.js";
import { counted } from "../../model/words.js";
import { targetClass } from "./choices.js";
import type { Context } from "../refactoring.js";
import { exactNameOfClass, exactNameOfMember } from "../../analysis/classes/lookup.js";

/** Asks for the name of a new top-level declaration that the code at `users` will refer to. */
export function askDeclarationName(
  prompt: string,
  suggestion: string,
  checker: ts.TypeChecker,
  users: readonly ts.Node[],
): NameQuestion {
  const taken = users.flatMap((user) =>
    checker
      .getSymbolsInScope(user.parent, ANY_MEANING)
      .filter((symbol) => namesIn(user.getSourceFile()).has(symbol.name) || !isGlobal(checker, symbol)),
  );
  return { kind: "name", prompt, suggestion, taken: unique(taken.map(({ name }) => name)) };
}

/** Asks for the name of a declaration that is made from some classes. */
export function askNewName(
  prompt: string,
  { project, checker }: Context,
  classes: NonEmpty<Class>,
  defaults: readonly string[],
): NameQuestion {
  const { name } = new NewDeclaration(
    new Draft(project, classes[0]),
    classes[0],
    { given: undefined, defaults },
    classes,
  );
  return askDeclarationName(prompt, name, checker, classes);
}

/** Asks for the name of a new instance member of a class. */
export function askMemberName(
  prompt: string,
  { project }: Context,
  owner: Class,
  defaults: readonly string[],
): NameQuestion {
  const suggestion = newMemberName(project, owner, { given: undefined, defaults });
  return { kind: "name", prompt, suggestion, taken: takenMemberNames(project, owner) };
}

export function classChoice({ project }: Context, option: "with" | "to", node: Class, picked: boolean): Choice {
  const { fileName } = node.getSourceFile();
  const label = classNameOf(node);
  return { option, value: exactNameOfClass(node), label, detail: project.shortPath(fileName), picked };
}

/** Proposes the classes that have members in common with the one at the cursor. */
export function askLookAlikes(
  context: Context,
  what: string,
  canJoin: (target: Class, node: Class) => boolean,
): PickQuestion | undefined {
  const target = targetClass(context);
  const choices = lookAlikesOf(context.project, target, (node) => canJoin(target, node)).map(
    ({ node, identical, similar, isClose }) => ({
      ...classChoice(context, "with", node, isClose),
      description: `shares ${counted(identical + similar, "member")}${identical > 0 ? `, ${String(identical)} identical` : ""}`,
    }),
  );
  const prompt = `Which classes share ${what} with ${classNameOf(target)}?`;
  return choices.length > 0 ? { kind: "pick", prompt, choices, showsDefault: false } : undefined;
}

/** A member to tick, with what it drags along. */
export function memberChoice(member: Member, picked: boolean, needs: readonly Member[] = []): Choice {
  const { key, kind } = member;
  const description = kind + (needs.length > 0 ? `, needs ${needs.map(({ name }) => name).join(", ")}` : "");
  return { option: "members", value: exactNameOfMember(member), label: key, description, picked };
}

export function abstractChoice(member: Member, picked: boolean): Choice {
  const { key, kind } = member;
  return {
    option: "abstract",
    value: exactNameOfMember(member),
    label: `abstract ${key}`,
    description: kind,
    group: "Declare abstract",
    picked,
  };
}

export function askMembers(prompt: string, choices: readonly Choice[]): PickQuestion | undefined {
  return choices.length > 0 ? { kind: "pick", prompt, choices, showsDefault: true } : undefined;
}
