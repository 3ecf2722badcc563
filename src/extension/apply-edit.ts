import { isDeepStrictEqual } from "node:util";
import * as vscode from "vscode";
import type { FileEdit } from "../server/protocol.js";
import { toRange } from "./server-link.js";
import { editsBetween } from "../model/text-edits.js";

/** VS Code evens out a file's line ends as it opens it. */
function sameLines(one: string, other: string): boolean {
  return one.replaceAll("\r\n", "\n") === other.replaceAll("\r\n", "\n");
}

async function exists(uri: vscode.Uri): Promise<boolean> {
  return vscode.workspace.fs.stat(uri).then(
    () => true,
    () => false,
  );
}

/** The first file that is no longer what the edit was computed for. */
async function findChanged(files: readonly FileEdit[]): Promise<vscode.Uri | undefined> {
  const documents: [vscode.TextDocument, string][] = [];
  for (const { uri, before } of files) {
    const location = vscode.Uri.parse(uri);
    const isUnsaved = vscode.workspace.textDocuments.some((open) => open.uri.toString() === uri && open.isDirty);
    // VS Code still hands out the document of a deleted file, and would write it back.
    if ((isUnsaved || (await exists(location))) !== (before !== undefined)) return location;
    if (before !== undefined) documents.push([await vscode.workspace.openTextDocument(location), before]);
  }
  // Compared last and in one go, so that no typing can slip in while another file is being opened.
  return documents.find(([document, before]) => !sameLines(document.getText(), before))?.[0].uri;
}

/** Whether two edits replace the same lines with the same lines, wherever in their files those now are. */
export function isSameEdit(one: readonly FileEdit[], other: readonly FileEdit[]): boolean {
  const contentOf = ({ uri, before, after, isDeleted }: FileEdit): unknown => [
    uri,
    isDeleted,
    editsBetween(before ?? "", after).map(({ start, end, text }) => [before?.slice(start, end), text]),
  ];
  return isDeepStrictEqual(one.map(contentOf), other.map(contentOf));
}

/** Applies an edit as one undo step. Returns whether it was applied. */
export async function applyEdit(files: readonly FileEdit[]): Promise<boolean> {
  const edit = new vscode.WorkspaceEdit();
  for (const { uri, before, after, edits, isDeleted } of files) {
    const location = vscode.Uri.parse(uri);
    if (isDeleted) edit.deleteFile(location);
    else if (before === undefined) edit.createFile(location, { contents: Buffer.from(after) });
    else for (const { range, newText } of edits) edit.replace(location, toRange(range), newText);
  }
  const changed = await findChanged(files);
  if (changed)
    throw new Error(
      `${vscode.workspace.asRelativePath(changed)} has changed since the edit was worked out, so it was not applied. Try again.`,
    );
  return vscode.workspace.applyEdit(edit, { isRefactoring: true });
}
