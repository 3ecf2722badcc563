import { diffArrays } from "diff";
import type { Span } from "./outcome.js";

export interface TextEdit extends Span {
  readonly text: string;
}

export function inOrder<T extends Span>(edits: readonly T[]): T[] {
  return edits.toSorted((one, other) => one.start - other.start || one.end - other.end);
}

/** Applies edits that were all made against the same text. Insertions at one place keep their order. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let result = "";
  let position = 0;
  for (const edit of inOrder(edits)) {
    // Two removals may both claim the blank line between them.
    if (edit.start < position && edit.text !== "") throw new Error(`edits overlap at offset ${String(edit.start)}`);
    result += text.slice(position, Math.max(position, edit.start)) + edit.text;
    position = Math.max(position, edit.end);
  }
  return result + text.slice(position);
}

/** The whole-line edits that turn one text into another. */
export function editsBetween(before: string, after: string): TextEdit[] {
  const linesOf = (text: string): string[] => text.split(/(?<=\n)/);
  const edits: TextEdit[] = [];
  let position = 0;
  for (const { value, added, removed } of diffArrays(linesOf(before), linesOf(after))) {
    const text = value.join("");
    const end = added ? position : position + text.length;
    if (added || removed) {
      const open = edits.at(-1)?.end === position ? edits.pop() : undefined;
      edits.push({ start: open?.start ?? position, end, text: (open?.text ?? "") + (added ? text : "") });
    }
    position = end;
  }
  return edits;
}

/** Where an offset of the edited text was before the edits; new text maps to where it went in. */
export function offsetBefore(edits: readonly TextEdit[], offset: number): number {
  let growth = 0;
  for (const { start, end, text } of edits) {
    if (offset < start + growth) break;
    if (offset < start + growth + text.length) return start;
    growth += text.length - (end - start);
  }
  return offset - growth;
}

/** Where an offset is once a text has been edited. Nothing, if what it pointed at was itself replaced. */
export function offsetAfter(before: string, after: string, offset: number): number | undefined {
  let growth = 0;
  for (const { start, end, text } of editsBetween(before, after)) {
    if (offset < start) break;
    if (offset < end) {
      // Within the changed lines, only what they begin and end with is surely the same.
      const [head, tail] = [before.slice(start, offset + 1), before.slice(offset, end)];
      if (text.startsWith(head)) break;
      return text.endsWith(tail) ? start + growth + text.length - tail.length : undefined;
    }
    growth += text.length - (end - start);
  }
  return offset + growth;
}
