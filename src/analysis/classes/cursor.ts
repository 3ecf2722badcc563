import { ts } from "ts-morph";
import { memoized } from "../../model/collections.js";
import type { Span } from "../../model/outcome.js";
import { holderOf, outlineOf } from "../modules/outline.js";
import { hasModifier, statementOf } from "../syntax/nodes.js";
import {
  bodyStartOf,
  classesIn,
  classNameOf,
  extendsOf,
  isAmbient,
  mixinNameOf,
  nameNodeOf,
  type Class,
} from "./classes.js";
import { membersOf, type Member, type MemberDeclaration } from "./members.js";
import { factAbout, indexOfFile, type SubclassIndex, type Treatment } from "./subclass-index.js";

/** Where the user points. */
export interface Cursor extends Span {
  readonly file: ts.SourceFile;
  /** The user asked for refactorings here, so one on what surrounds the cursor is welcome too. */
  readonly isExplicit: boolean;
  /** The user named the declaration here, and so does not mean the member or the class that holds it. */
  readonly isByName?: boolean;
  /** What subclasses in other files do, once the project is loaded. It may be a moment behind the text. */
  readonly index?: SubclassIndex;
  /** The editor can put questions to the user. */
  readonly canAsk?: boolean;
}

export function touches({ start, end }: Span, cursor: Cursor): boolean {
  return start <= cursor.end && cursor.start <= end;
}

interface Located extends Span {
  readonly node: Class;
}

/** Finding where a class starts means reading through its comments, so that is done once for each text. */
const namedClassesIn = memoized((file: ts.SourceFile): Located[] =>
  classesIn(file)
    .filter(
      (node) =>
        nameNodeOf(node) !== undefined ||
        hasModifier(node, ts.SyntaxKind.DefaultKeyword) ||
        (!!extendsOf(node) && !mixinNameOf(node)),
    )
    .map((node) => {
      const whole =
        ts.isClassExpression(node) && nameNodeOf(node) && nameNodeOf(node) !== node.name ? statementOf(node) : node;
      return { node, start: whole.getStart(), end: node.end };
    }),
);

function isInCodeOf(node: Class, { start }: Cursor): boolean {
  const names = [...membersOf(node).values()].flatMap(({ declarations }) => declarations.map(({ name }) => name));
  const headings = [...names, ...node.members.filter(ts.isConstructorDeclaration)];
  return start > bodyStartOf(node) && !headings.some((heading) => heading.getStart() === start);
}

/** The class that the cursor is anywhere in. */
const classAround = memoized((cursor: Cursor): Class | null => {
  const near = namedClassesIn(cursor.file).filter((located) => touches(located, cursor));
  const found = (near.findLast(({ start }) => start <= cursor.start) ?? near[0])?.node;
  return found && !isAmbient(found) && !(cursor.isByName && isInCodeOf(found, cursor)) ? found : null;
});

/** The class whose heading is at the cursor, or that an explicit request or a selection lies in. */
export function classAt(cursor: Cursor): Class | undefined {
  const found = classAround(cursor);
  return found &&
    (cursor.isExplicit || cursor.start <= bodyStartOf(found) + 1 || selectedMembers(cursor, found).length > 0)
    ? found
    : undefined;
}

/** The members whose names a selection inside a class's body covers. */
export function selectedMembers(cursor: Cursor, node: Class): Member[] {
  if (cursor.start === cursor.end || cursor.start <= bodyStartOf(node)) return [];
  const isCovered = (name: ts.Node): boolean => cursor.start <= name.getStart() && name.end <= cursor.end;
  return [...membersOf(node).values()].filter(({ declarations }) => declarations.some(({ name }) => isCovered(name)));
}

/** The member whose heading is at the cursor, or that an explicit request lies in. */
export const memberAt = memoized((cursor: Cursor): Member | null => {
  const node = classAround(cursor);
  const isAtCursor = (declaration: MemberDeclaration): boolean =>
    declaration.pos <= cursor.start &&
    cursor.end <= (cursor.isExplicit ? declaration.end : declaration.name.end) &&
    declaration.getStart() <= cursor.start;
  return (node && [...membersOf(node).values()].find(({ declarations }) => declarations.some(isAtCursor))) ?? null;
});

/** The selected members, or else the one at the cursor. */
export function pointedMembers(cursor: Cursor): Member[] {
  const node = classAround(cursor);
  const selected = node ? selectedMembers(cursor, node) : [];
  const member = memberAt(cursor);
  return selected.length > 0 || !member ? selected : [member];
}

/** Whether other files can name a class. */
export function isShared(node: Class): boolean {
  const file = node.getSourceFile();
  return (
    !ts.isExternalModule(file) || outlineOf(file).exports.some(({ source }) => holderOf(node)?.names.includes(source))
  );
}

/** Whether a class has subclasses, or could have them in files that are not loaded yet. */
export function mayBeExtended({ file, index }: Cursor, node: Class): boolean {
  const fact = factAbout(classNameOf(node));
  return indexOfFile(file).has(fact) || (isShared(node) && (index?.has(fact) ?? true));
}

/** Whether a subclass treats a member so. Until the project is loaded, an explicit request gets the benefit of the doubt. */
export function subclassesMay(
  { file, index, isExplicit }: Cursor,
  { owner, key }: Member,
  treatment: Treatment,
): boolean {
  const fact = factAbout(classNameOf(owner), treatment, key);
  return indexOfFile(file).has(fact) || (isShared(owner) && (index?.has(fact) ?? isExplicit));
}

/** The class that the cursor is in, unless it points at one of its members. */
export function wholeClassAt(cursor: Cursor): Class | undefined {
  return pointedMembers(cursor).length === 0 ? classAt(cursor) : undefined;
}

/** Whether a fact holds in this file or, as far as it is loaded, in the project. */
export function isKnown({ file, index }: Cursor, ...fact: Parameters<typeof factAbout>): boolean {
  return indexOfFile(file).has(factAbout(...fact)) || (index?.has(factAbout(...fact)) ?? false);
}
