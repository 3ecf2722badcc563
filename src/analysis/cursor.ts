import { ts } from "ts-morph";
import type { Span } from "../model/outcome.js";
import { bodyStartOf, classesIn, isAmbient, nameNodeOf, type Class } from "./classes.js";
import { membersOf, type Member } from "./members.js";
import { hasModifier, statementOf } from "./syntax.js";

/** Where the user points. */
export interface Cursor extends Span {
  readonly file: ts.SourceFile;
  /** The user asked for refactorings here, so one on what surrounds the cursor is welcome too. */
  readonly isExplicit: boolean;
}

export function touches({ start, end }: Span, cursor: Cursor): boolean {
  return start <= cursor.end && cursor.start <= end;
}

function startOf(node: Class): number {
  return (ts.isClassExpression(node) && nameNodeOf(node) !== node.name ? statementOf(node) : node).getStart();
}

/** The class whose heading is at the cursor, or that an explicit request or a selection lies in. */
export function classAt(cursor: Cursor): Class | undefined {
  const isNamed = (node: Class): boolean =>
    nameNodeOf(node) !== undefined || hasModifier(node, ts.SyntaxKind.DefaultKeyword);
  const found =
    classesIn(cursor.file).findLast(
      (node) => isNamed(node) && touches({ start: startOf(node), end: node.end }, { ...cursor, end: cursor.start }),
    ) ??
    classesIn(cursor.file).find((node) => isNamed(node) && touches({ start: startOf(node), end: node.end }, cursor));
  if (!found || isAmbient(found)) return undefined;
  return cursor.isExplicit || cursor.start <= bodyStartOf(found) + 1 || selectedMembers(cursor, found).length > 0
    ? found
    : undefined;
}

/** The members whose names a selection inside a class's body covers. */
export function selectedMembers(cursor: Cursor, node: Class): Member[] {
  if (cursor.start <= bodyStartOf(node)) return [];
  const isCovered = (name: ts.Node): boolean => cursor.start <= name.getStart() && name.end <= cursor.end;
  return [...membersOf(node).values()].filter(({ declarations }) => declarations.some(({ name }) => isCovered(name)));
}
