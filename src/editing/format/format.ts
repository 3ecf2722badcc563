import { ts } from "ts-morph";
import { findAll } from "../../analysis/syntax/nodes.js";
import type { Span } from "../../model/outcome.js";
import { applyEdits, editsBetween } from "../../model/text-edits.js";
import { parse } from "../../workspace/parser.js";
import type { FileDraft } from "../file-draft.js";
import { declareAndVisibilityOf } from "../text/style.js";
import type { Formatter } from "./formatter.js";
import { runPrettier } from "./prettier.js";

/** A formatter that would change more of a file's lines than this is not what the file is kept with. */
const MOST_UNFORMATTED = 0.25;

/** Where the lines that an edit wrote are in the new text. A removal leaves an empty span. */
export function writtenSpans(original: string, edited: string): Span[] {
  let growth = 0;
  return editsBetween(original, edited).map(({ start, end, text }) => {
    const span = { start: start + growth, end: start + growth + text.length };
    growth += text.length - (end - start);
    return span;
  });
}

/** Taking some of a formatter's changes and not others can leave a parenthesis alone. */
function isWhole(text: string, model: string): boolean {
  const balanceOf = (code: string): number => code.split("(").length - code.split(")").length;
  const wordsIn = (code: string): string => code.replace(/[\s;,"'()|\\]/g, "");
  return balanceOf(text) === balanceOf(model) && wordsIn(text) === wordsIn(model);
}

/** Prettier and our writers put `declare` first. Biome puts it second. */
export function withDeclareInOrder({ path, style }: FileDraft, text: string): string {
  if (!style.visibilityBeforeDeclare) return text;
  const swaps = findAll(parse(path, text), ts.isPropertyDeclaration).flatMap((field) => {
    const [first, second] = declareAndVisibilityOf(field) ?? [];
    return first?.kind === ts.SyntaxKind.DeclareKeyword && second
      ? [{ start: first.getStart(), end: second.end, text: `${second.getText()} declare` }]
      : [];
  });
  return applyEdits(text, swaps);
}

/** An edited text as the project's formatter wants it. Lines that the edit did not touch keep their bytes. */
export function formatted(file: FileDraft, edited: string, formatter: Formatter): string | undefined {
  const options = { ...formatter.options, endOfLine: file.style.newline === "\r\n" ? "crlf" : "lf" };
  const format = (text: string): string | undefined => {
    const result = runPrettier(text, file.path, options, formatter.prettierMajor);
    return result && withDeclareInOrder(file, result);
  };
  const whole = format(edited);
  const changes = whole === undefined ? [] : editsBetween(edited, whole);
  const written = writtenSpans(file.text, edited);
  const ours = changes.filter(({ start, end }) =>
    written.some((span) => (span.start < end && start < span.end) || span.start === start || span.end === end),
  );
  if (!file.source || whole === undefined || ours.length === changes.length) return whole;
  const before = format(file.text) ?? "";
  if (before === file.text) return whole;
  const unformatted = editsBetween(file.text, before).reduce((sum, { start, end }) => sum + end - start, 0);
  const partly = applyEdits(edited, ours);
  return unformatted <= file.text.length * MOST_UNFORMATTED && isWhole(partly, edited) ? partly : undefined;
}
