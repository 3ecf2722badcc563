import { classNameOf, type Class } from "../../analysis/classes/classes.js";
import { classAt, memberAt, pointedMembers } from "../../analysis/classes/cursor.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { classNamed, memberNamed, severalClasses } from "../../analysis/classes/lookup.js";
import type { Member } from "../../analysis/classes/members.js";
import { firstDeclared, lineOf } from "../../analysis/classes/overrides.js";
import { unique, type NonEmpty } from "../../model/collections.js";
import { required } from "../../model/errors.js";
import { counted, listed } from "../../model/words.js";
import type { Context } from "../refactoring.js";

export function targetClass({ cursor }: Context): Class {
  return required(classAt(cursor), "a class at the cursor");
}

export function classesNamed({ project, cursor }: Context, names: readonly string[] = []): Class[] {
  const named = (name: string): Class => {
    const found = classNamed(project, name, cursor.file.fileName);
    // The target's own name, given again, most likely means its namesake.
    const namesakes =
      found === classAt(cursor) ? hierarchyOf(project).classes.filter((node) => classNameOf(node) === name) : [];
    if (namesakes.length > 1) throw severalClasses(name, namesakes);
    return found;
  };
  return unique(names.map(named));
}

/** The class at the cursor, then those that the user added. */
export function chosenClasses(context: Context): NonEmpty<Class> {
  const target = targetClass(context);
  return [target, ...classesNamed(context, context.options.with).filter((node) => node !== target)];
}

/** The members that the user named, or else selected, or else points at. */
export function chosenMembers(context: Context): Member[] {
  const { options, cursor } = context;
  const target = targetClass(context);
  return options.members ? unique(options.members.map((name) => memberNamed(target, name))) : pointedMembers(cursor);
}

/** For a title: a member by its name, and several by their number. */
export function describeMembers(members: readonly Member[]): string {
  return members.length > 2 ? counted(members.length, "member") : listed(members.map(({ name }) => name));
}

/** The member at the cursor; for a redefinition, the highest of the project's own that it redefines. */
export function rootMember({ project, cursor }: Context): Member {
  const member = required(memberAt(cursor) ?? undefined, "a member at the cursor");
  const above = lineOf(project, member.owner).filter((node) => project.isEditable(node.getSourceFile()));
  return firstDeclared(above.reverse(), member.key) ?? member;
}
