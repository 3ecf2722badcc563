import * as vscode from "vscode";
import type { FileEdit } from "../server/protocol.js";
import { toRange } from "./server-link.js";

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
    if (before !== undefined) documents.push([await vscode.workspace.openTextDocument(location), before]);
    else if (await exists(location)) return location;
  }
  // Compared last and in one go, so that no typing can slip in while another file is being opened.
  return documents.find(([document, before]) => !sameLines(document.getText(), before))?.[0].uri;
}

/** Applies an edit as one undo step, or hands it to Refactor Preview. Returns whether it was applied. */
export async function applyEdit(title: string, files: readonly FileEdit[], preview: boolean): Promise<boolean> {
  const edit = new vscode.WorkspaceEdit();
  const metadata = { label: title, needsConfirmation: false };
  for (const { uri, before, edits } of files) {
    const location = vscode.Uri.parse(uri);
    if (before === undefined)
      edit.createFile(location, { contents: Buffer.from(edits.map(({ newText }) => newText).join("")) }, metadata);
    else for (const { range, newText } of edits) edit.replace(location, toRange(range), newText, metadata);
  }
  // An edit that needs confirmation opens the preview, but comes unticked. So an empty one asks, and the real ones come ticked.
  const existing = files.find(({ before }) => before !== undefined);
  if (preview && existing)
    edit.insert(vscode.Uri.parse(existing.uri), new vscode.Position(existing.before?.split("\n").length ?? 0, 0), "", {
      label: "Opens this preview; changes nothing",
      needsConfirmation: true,
    });

  const changed = await findChanged(files);
  if (changed)
    throw new Error(
      `${vscode.workspace.asRelativePath(changed)} changed while the edit was being worked out, so it was not applied. Try again.`,
    );
  return vscode.workspace.applyEdit(edit, { isRefactoring: true });
}
