import {
  CodeActionTriggerKind,
  CreateFile,
  LSPErrorCodes,
  ResponseError,
  TextDocumentEdit,
  type CodeAction,
  type CodeActionParams,
  type WorkspaceEdit,
} from "vscode-languageserver";
import { URI } from "vscode-uri";
import type { SubclassIndex } from "../analysis/subclass-index.js";
import { offersAt } from "../engine/offers.js";
import { spanIn, type Documents } from "./documents.js";
import { commandOf, type FileEdit, type Site, type StepParams, type StepResult } from "./protocol.js";

/** For a client that can neither resolve an action nor ask questions: the server works out the edit and sends it. */
export const APPLY_COMMAND = "heirloom.apply";

/** How a picked action gets to its edit. */
export type Delivery = "client-command" | "resolve" | "server-command";

export function codeActionsAt(
  documents: Documents,
  { textDocument: { uri }, range, context }: CodeActionParams,
  delivery: Delivery,
  index: SubclassIndex | undefined,
): CodeAction[] {
  const isWanted = (kind: string): boolean =>
    context.only?.some((wanted) => wanted === "" || `${kind}.`.startsWith(`${wanted}.`)) ?? true;
  const document =
    context.only?.some((wanted) => wanted === "" || wanted.startsWith("refactor")) === false
      ? undefined
      : documents.get(uri);
  const file = document && documents.treeOf(document);
  if (!document || !file) return [];
  const site: Site = { uri, range, version: documents.versionOf(uri) };
  const offers = offersAt({
    file,
    index,
    ...spanIn(document, range),
    isExplicit: context.triggerKind !== CodeActionTriggerKind.Automatic,
  });
  return offers
    .filter(({ kind }) => isWanted(kind))
    .map(({ id, kind, title }): CodeAction => {
      const data: StepParams = { ...site, refactoring: id, options: {} };
      if (delivery === "resolve") return { title, kind, data };
      return {
        title,
        kind,
        command:
          delivery === "client-command"
            ? { title, command: commandOf(id), arguments: [site] }
            : { title, command: APPLY_COMMAND, arguments: [data] },
      };
    });
}

/** A ready result's files; any other result as the error that a plain client shows. */
export function insistOnReady(result: StepResult): { files: FileEdit[]; notes: readonly string[] } {
  if (result.outcome === "ready") return result;
  const reasons =
    result.outcome === "refused"
      ? result.conflicts.map(
          ({ uri, range, message, remedy }) =>
            `${URI.parse(uri).fsPath}:${String(range.start.line + 1)}: ${message} ${remedy}`,
        )
      : [];
  throw new ResponseError(
    LSPErrorCodes.RequestFailed,
    result.outcome === "not-applicable" ? result.message : reasons.join("\n"),
  );
}

/** Edits carry their documents' versions, so that the client turns down an edit for text that has since changed. */
export function workspaceEditOf(
  documents: Documents,
  files: readonly FileEdit[],
  takesDocumentChanges: boolean,
): WorkspaceEdit {
  if (!takesDocumentChanges && files.every(({ before }) => before !== undefined))
    return { changes: Object.fromEntries(files.map(({ uri, edits }) => [uri, edits])) };
  return {
    documentChanges: files.flatMap(({ uri, before, edits }) => [
      ...(before === undefined ? [CreateFile.create(uri)] : []),
      TextDocumentEdit.create({ uri, version: documents.versionOf(uri) ?? null }, edits),
    ]),
  };
}
