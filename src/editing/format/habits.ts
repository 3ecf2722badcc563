// New code takes on the habits that its writers do not know of.
import { ts } from "ts-morph";
import { findAll, spanOf, walk } from "../../analysis/syntax/nodes.js";
import { applyEdits, type TextEdit } from "../../model/text-edits.js";
import { parse } from "../../workspace/parser.js";
import type { Draft } from "../draft.js";
import type { FileDraft } from "../file-draft.js";
import { extentOf } from "../text/comments.js";
import { bodiesOf, indentationOf, isLaterReturn, type Style } from "../text/style.js";
import { Writer } from "../text/writer.js";
import { formatted, withDeclareInOrder, writtenSpans } from "./format.js";
import { settledFormatter } from "./settled-formatter.js";

function spaceBeforeParameters(node: ts.Node, { spacedParameters }: Style): TextEdit[] {
  const isNamed =
    ts.isMethodDeclaration(node) ||
    ts.isMethodSignature(node) ||
    ts.isConstructorDeclaration(node) ||
    ts.isAccessor(node) ||
    ts.isFunctionDeclaration(node);
  const offset = isNamed ? node.parameters.pos - 1 : 0;
  return isNamed && spacedParameters && node.getSourceFile().text[offset - 1] !== " "
    ? [{ start: offset, end: offset, text: " " }]
    : [];
}

function noBlankLineAbove(node: ts.Node, { airyMembers }: Style): TextEdit[] {
  if (airyMembers || !ts.isClassElement(node) || !ts.isClassLike(node.parent)) return [];
  const blank = /(?<=\n)([ \t]*\r?\n)+/.exec(node.getSourceFile().text.slice(node.pos, extentOf(node).start));
  return blank ? [{ start: node.pos + blank.index, end: node.pos + blank.index + blank[0].length, text: "" }] : [];
}

function wrappedList(node: ts.Node, style: Style): TextEdit[] {
  const isLong = ts.isNamedExports(node) && node.parent.getWidth() > style.width && /^[^\n/]*$/.test(node.getText());
  const items = isLong ? node.elements.map((element) => element.getText()) : [];
  return isLong
    ? [{ ...spanOf(node), text: new Writer(style).brokenBraces(items).replaceAll("\n", style.newline) }]
    : [];
}

function bracesAround(node: ts.Node, style: Style): TextEdit[] {
  const { newline, indent } = style;
  const outer = indentationOf(node);
  return (
    (style.bracedBodies ? bodiesOf(node) : [])
      // Nested ones wait for the next round.
      .filter((body) => !ts.isBlock(body) && findAll(body, ts.isStatement).flatMap(bodiesOf).every(ts.isBlock))
      .filter((body) => extentOf(body).start === body.getStart() && extentOf(body).end === body.end)
      .flatMap((body) => {
        const isOnItsOwnLine = indentationOf(body) !== outer;
        const lineBreaks =
          isOnItsOwnLine || findAll(body, ts.isTemplateLiteral).length > 0 ? newline : newline + indent;
        const code = body.getText().replaceAll(newline, lineBreaks);
        return [{ start: body.pos, end: body.end, text: ` {${newline}${outer}${indent}${code}${newline}${outer}}` }];
      })
  );
}

function blankLineAboveReturn(node: ts.Node, { airyReturns, newline }: Style): TextEdit[] {
  const gap = airyReturns && isLaterReturn(node) ? node.getSourceFile().text.slice(node.pos, node.getStart()) : "";
  const offset = node.pos + gap.indexOf("\n") + 1;
  return gap.includes("\n") && !/\n\s*\n/.test(gap) ? [{ start: offset, end: offset, text: newline }] : [];
}

type Habit = (node: ts.Node, style: Style) => TextEdit[];

function withHabits({ path, style, text: original }: FileDraft, edited: string, habits: readonly Habit[]): string {
  const written = writtenSpans(original, edited);
  const edits: TextEdit[] = [];
  walk(parse(path, edited), (node) => {
    if (!written.some(({ start, end }) => start <= node.end && node.pos <= end)) return false;
    edits.push(...habits.flatMap((habit) => habit(node, style)));
    return true;
  });
  return applyEdits(
    edited,
    edits.filter((edit) => written.some(({ start, end }) => start <= edit.start && edit.start < end)),
  );
}

/** What linters ask for, and formatters leave as it is. */
function withLintersHabits(file: FileDraft, edited: string): string {
  const braced = file.style.bracedBodies ? withHabits(file, edited, [bracesAround]) : edited;
  if (braced !== edited) return withLintersHabits(file, braced);
  return file.style.airyReturns ? withHabits(file, edited, [blankLineAboveReturn]) : edited;
}

/** An edited text in the project's style. */
export function inHouseStyle(draft: Draft, file: FileDraft, edited: string): string {
  const text = withDeclareInOrder(file, withLintersHabits(file, edited));
  const formatter = settledFormatter(draft, file);
  return (
    (formatter && formatted(file, text, formatter)) ??
    withHabits(file, text, [spaceBeforeParameters, noBlankLineAbove, wrappedList])
  );
}
