// Where each token of inserted text came from.
//
// Writers join plain strings, so a copy carries its origin inside its text. `Copies.record` notes where each token was,
// and puts one mark among them: `return total(items);` travels as `return total⟨7⟩(items);`. When the edits are
// applied, mark 7 says that the tokens around it are those of copy 7. Text with no mark is new, however it reads.
//
// It assumes that writers indent, wrap and trim a copy, but do not alter its middle. The tokens beyond such a change
// would have no origin, which the evaluation judge reports as an error of ours.
import type { ts } from "ts-morph";
import { required } from "../model/errors.js";
import type { Span } from "../model/outcome.js";
import { applyEdits, inOrder, type TextEdit } from "../model/text-edits.js";
import { tokensOf, type Origin } from "../verification/source-map.js";
import { markFor, marksIn, unmarked } from "./text/marks.js";

interface CopiedToken {
  readonly text: string;
  readonly origin: Origin | undefined;
}

interface Copy {
  readonly tokens: readonly CopiedToken[];
  /** How many of them come before the mark. */
  readonly marked: number;
}

function tokensOfCopy(file: ts.SourceFile, span: Span, edits: readonly TextEdit[]): CopiedToken[] {
  const kept = (start: number, end: number): CopiedToken[] =>
    tokensOf(file.text.slice(start, end), start).map(({ text, start: offset }) => ({
      text,
      origin: { file, offset, isRewritten: false },
    }));
  let position = span.start;
  const tokens = inOrder(edits).flatMap(({ start, end, text: marked }) => {
    const [before, text] = [kept(position, start), unmarked(marked)];
    position = Math.max(position, end);
    const isRewritten = text !== file.text.slice(start, end);
    const written = tokensOf(text).map((token, index) => ({
      text: token.text,
      origin: index === 0 && end > start ? { file, offset: start, isRewritten } : undefined,
    }));
    return [...before, ...written];
  });
  return [...tokens, ...kept(position, span.end)];
}

/** A stretch of a file with some edits made to it. */
export function editedText(file: ts.SourceFile, span: Span, edits: readonly TextEdit[]): string {
  const shifted = edits.map((edit) => ({ ...edit, start: edit.start - span.start, end: edit.end - span.start }));
  return applyEdits(file.text.slice(span.start, span.end), shifted);
}

/** The copies that one draft has made. */
export class Copies {
  private readonly all: Copy[] = [];

  /** Like `editedText`, with the mark at the offset `markAt` of the file, which is the end of a token. */
  record(file: ts.SourceFile, span: Span, edits: readonly TextEdit[], markAt: number): string {
    const mark = markFor(this.all.length);
    const text = editedText(file, span, [...edits, { start: markAt, end: markAt, text: mark }]);
    const marked = tokensOf(unmarked(text.slice(0, text.indexOf(mark)))).length;
    this.all.push({ tokens: tokensOfCopy(file, span, edits), marked });
    return text;
  }

  /** The origins of the tokens that some edits insert, by their offsets in the edited text. */
  originsIn(edits: readonly TextEdit[]): Map<number, Origin> {
    const origins = new Map<number, Origin>();
    let [position, length] = [0, 0];
    for (const edit of inOrder(edits)) {
      const [base, text] = [length + Math.max(0, edit.start - position), unmarked(edit.text)];
      [position, length] = [Math.max(position, edit.end), base + text.length];
      const tokens = tokensOf(text, base);
      // A copy inside another was made first, and knows its own tokens better, so it is read last.
      for (const { id, offset } of marksIn(edit.text).sort((one, other) => other.id - one.id)) {
        const copy = required(this.all[id], "the copy that a mark stands for");
        const shift = tokens.findLastIndex(({ start }) => start < base + offset) + 1 - copy.marked;
        const take = (index: number): boolean => {
          const [copied, token] = [copy.tokens[index], tokens[index + shift]];
          if (!copied || copied.text !== token?.text) return false;
          if (copied.origin) origins.set(token.start, copied.origin);
          return true;
        };
        for (let index = copy.marked - 1; take(index);) index--;
        for (let index = copy.marked; take(index);) index++;
      }
    }
    return origins;
  }
}
