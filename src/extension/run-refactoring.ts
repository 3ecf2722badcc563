import * as vscode from "vscode";
import { messageOf } from "../model/errors.js";
import type { Options } from "../model/options.js";
import type { Site, StepParams, StepResult } from "../server/protocol.js";
import { applyEdit } from "./apply-edit.js";
import type { ConflictView } from "./conflicts.js";
import { ask } from "./questions.js";
import type { ServerLink } from "./server-link.js";

/** A command's argument. The lightbulb gives a site; a key binding may give options, or turn the questions off. */
export interface Invocation extends Partial<Site> {
  readonly options?: Options;
  readonly ask?: boolean;
}

/** Work that ends sooner than this shows only in the status bar. */
const PATIENCE_MS = 1500;

/** Notifications draw `[text](target)` as a link, and a user's text must stay text. */
function unlinked(message: string): string {
  return message.replaceAll("](", "]\u200b(");
}

function siteOf({ uri, range, version }: Invocation): Site | undefined {
  if (uri !== undefined && range) return { uri, range, version };
  const editor = vscode.window.activeTextEditor;
  if (!editor) return undefined;
  const plain = ({ line, character }: vscode.Position): { line: number; character: number } => ({ line, character });
  const { document, selection } = editor;
  return {
    uri: document.uri.toString(),
    range: { start: plain(selection.start), end: plain(selection.end) },
    version: document.version,
  };
}

/** Completes the walkthrough's step for a refactoring, or for any quick fix. It listens for a change of the context. */
async function tickOff(refactoring: string): Promise<void> {
  for (const isApplied of [true, false])
    await vscode.commands.executeCommand(
      "setContext",
      `heirloom.applied.${refactoring.replace(/\/.*/, "")}`,
      isApplied,
    );
}

/** Takes a user from a picked action, through its questions, to an applied edit or the reasons against it. */
export class RefactoringRunner {
  constructor(
    private readonly server: ServerLink,
    private readonly conflicts: ConflictView,
  ) {}

  async run(refactoring: string, title: string, invocation: Invocation): Promise<void> {
    this.conflicts.clear();
    try {
      const site = siteOf(invocation);
      if (!site) throw new Error("Open a TypeScript file first.");
      const settings = vscode.workspace.getConfiguration("heirloom", vscode.Uri.parse(site.uri));
      const asks = invocation.ask ?? (!invocation.options && settings.get("askQuestions", true));
      let params: StepParams = {
        ...site,
        refactoring,
        options: this.withFileResolved(invocation.options ?? {}, site),
        askFrom: asks ? 0 : undefined,
      };
      let result = await this.step(title, params);
      while (result?.outcome === "question") {
        const answer = await ask(title, result.question);
        if (!answer) return;
        params = { ...params, options: { ...params.options, ...answer }, askFrom: result.next };
        result = await this.step(title, params);
      }
      if (result && (await this.conclude(title, result, settings.get("preview", "severalFiles"))))
        await tickOff(refactoring);
    } catch (problem) {
      void vscode.window.showErrorMessage(unlinked(`${title}: ${messageOf(problem)}`));
    }
  }

  /** A key binding's `file` is relative to the file at hand. */
  private withFileResolved(options: Options, { uri }: Site): Options {
    return options.file === undefined
      ? options
      : { ...options, file: vscode.Uri.joinPath(vscode.Uri.parse(uri), "..", options.file).fsPath };
  }

  /** Returns whether an edit was applied. */
  private async conclude(
    title: string,
    result: Exclude<StepResult, { outcome: "question" }>,
    preview: string,
  ): Promise<boolean> {
    if (result.outcome === "not-applicable") {
      void vscode.window.showInformationMessage(unlinked(result.message));
      return false;
    }
    const { outcome, files, conflicts, notes } = result;
    if (outcome === "refused" && !(await this.conflicts.show(title, conflicts, files.length > 0))) return false;
    for (const note of notes) void vscode.window.showInformationMessage(unlinked(note));
    return applyEdit(
      title,
      files,
      outcome === "refused" || preview === "always" || (preview === "severalFiles" && files.length > 1),
    );
  }

  /** Returns nothing if the user cancels. */
  private async step(title: string, params: StepParams): Promise<StepResult | undefined> {
    const cancellation = new vscode.CancellationTokenSource();
    const result = this.server.step(params, cancellation.token);
    const timer = setTimeout(() => {
      void vscode.window.withProgress(
        { location: vscode.ProgressLocation.Notification, title: `${title}: checking…`, cancellable: true },
        async (_progress, token) => {
          token.onCancellationRequested(() => {
            cancellation.cancel();
          });
          await Promise.allSettled([result]);
        },
      );
    }, PATIENCE_MS);
    try {
      return await result;
    } catch (problem) {
      if (cancellation.token.isCancellationRequested) return undefined;
      throw problem;
    } finally {
      clearTimeout(timer);
      cancellation.dispose();
    }
  }
}
