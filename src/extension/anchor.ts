import * as vscode from "vscode";
import { offsetAfter } from "../model/text-edits.js";
import type { Site } from "../server/protocol.js";
import { toRange } from "./server-link.js";

function lineAround(text: string, offset: number): string {
  const end = text.indexOf("\n", offset);
  return text.slice(text.slice(0, offset).lastIndexOf("\n") + 1, end < 0 ? undefined : end).trim();
}

/** Keeps hold of the code that the user pointed at, while they type on. */
export class Anchor {
  /** The text has changed so that the anchor may now be on other code that looks the same. */
  isInDoubt = false;

  private constructor(
    private readonly uri: string,
    private readonly text: string,
    private readonly offsets: readonly number[],
  ) {}

  static async at({ uri, range, version }: Site): Promise<Anchor> {
    const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
    if (version !== undefined && version !== document.version)
      throw new Error("The code has changed since this was offered. Try again.");
    const { start, end } = toRange(range);
    return new Anchor(uri, document.getText(), [document.offsetAt(start), document.offsetAt(end)]);
  }

  /** Where that code is now. */
  async site(): Promise<Site> {
    const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(this.uri));
    const text = document.getText();
    const [start, end] = this.offsets.map((offset) => offsetAfter(this.text, text, offset));
    if (start === undefined || end === undefined)
      throw new Error("The code that you pointed at has changed, so nothing was applied. Point at it again.");
    const line = lineAround(this.text, this.offsets[0] ?? 0);
    this.isInDoubt = text !== this.text && [text, this.text].some((whole) => whole.split(line).length !== 2);
    const positionAt = (offset: number): Site["range"]["start"] => {
      const { line: row, character } = document.positionAt(offset);
      return { line: row, character };
    };
    return { uri: this.uri, range: { start: positionAt(start), end: positionAt(end) }, version: document.version };
  }
}
