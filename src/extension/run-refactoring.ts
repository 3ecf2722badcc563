import * as vscode from "vscode";
import { messageOf } from "../model/errors.js";
import type { Options, Question } from "../model/options.js";
import type { ConflictAt, Site, StepParams, StepResult } from "../server/protocol.js";
import { applyEdit, isSameEdit } from "./apply-edit.js";
import type { ConflictView } from "./conflicts.js";
import type { Preview } from "./preview.js";
import { ask, unlinked } from "./questions.js";
import { isOvertaken, toRange, type ServerLink } from "./server-link.js";
import { Anchor } from "./anchor.js";

/** A command's argument. The lightbulb gives a site; a key binding may give options, or turn the questions off. */
export interface Invocation extends Partial<Site> {
  readonly options?: Options;
  readonly ask?: boolean;
}

/** Work that ends sooner than this shows only in the status bar. */
const PATIENCE_MS = 1500;
const MOST_TRIES = 5;
const PLANNED_AGAIN =
  "The project changed after the last preview, and so did the edit or its risks. This is the new preview.";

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

/** Shows the declaration that an edit has introduced. */
async function reveal({ uri, position }: NonNullable<Result["newName"]>, startsRename: boolean): Promise<void> {
  await vscode.window.showTextDocument(vscode.Uri.parse(uri), {
    selection: toRange({ start: position, end: position }),
  });
  // The command ends only when the user has answered it.
  if (startsRename) void vscode.commands.executeCommand("editor.action.rename");
}

type Result = Extract<StepResult, { files: unknown }>;
type Ending = Exclude<StepResult, { outcome: "question" }>;
type Answers = Omit<StepParams, keyof Site>;

interface Job {
  readonly title: string;
  readonly anchor: Anchor;
}

interface Answered {
  readonly answers: Answers;
  readonly result: Ending;
}

/** Whether a user who has agreed to one result has agreed to another. */
function saysTheSame(one: Result, other: Result): boolean {
  const withoutLines = (found: readonly ConflictAt[]): string[][] => found.map(({ uri, message }) => [uri, message]);
  const wordsOf = ({ outcome, conflicts, risks, risksOmitted, notes }: Result): string =>
    JSON.stringify([outcome, withoutLines(conflicts), withoutLines(risks), risksOmitted, notes]);
  return isSameEdit(one.files, other.files) && wordsOf(one) === wordsOf(other);
}

/** Takes a user from a picked action, through its questions, to an applied edit or the reasons against it. */
export class RefactoringRunner {
  constructor(
    private readonly server: ServerLink,
    private readonly conflicts: ConflictView,
    private readonly preview: Preview,
  ) {}

  async run(refactoring: string, title: string, invocation: Invocation): Promise<void> {
    this.conflicts.clear();
    try {
      const site = siteOf(invocation);
      if (!site) throw new Error("Open a TypeScript file first.");
      const settings = vscode.workspace.getConfiguration("heirloom", vscode.Uri.parse(site.uri));
      const asks = invocation.ask ?? (!invocation.options && settings.get("askQuestions", true));
      const options = this.withFileResolved(invocation.options ?? {}, site);
      const job = { title, anchor: await Anchor.at(site) };
      const first = {
        refactoring,
        options,
        askFrom: asks ? 0 : undefined,
        takesProposals: !asks && !invocation.options,
      };
      const answered = await this.interview(job, first);
      const result = answered && (await this.conclude(job, answered, settings.get("preview", "severalFiles")));
      if (result?.outcome === "not-applicable") void vscode.window.showInformationMessage(unlinked(result.message));
      else if (result) {
        if (result.newName) await reveal(result.newName, !asks && options.name === undefined);
        await tickOff(refactoring);
      }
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

  /** Asks until no question is left. Returns nothing if the user gives up. */
  private async interview(job: Job, first: Answers): Promise<Answered | undefined> {
    const trail: { params: Answers; answer: Options }[] = [];
    let [params, earlier]: [Answers, Options | undefined] = [first, undefined];
    for (;;) {
      const asked: Answers = params;
      const result = await this.step(job, asked);
      if (result?.outcome !== "question") return result && { answers: { ...asked, askFrom: undefined }, result };
      const answered = (answer: Options): Answers => ({ ...asked, options: { ...asked.options, ...answer } });
      const tryAnswer = async (answer: Options): Promise<Question | undefined> => {
        const again = await this.stepAtAnchor(job, answered(answer));
        return again.outcome === "question" ? again.question : undefined;
      };
      const step = trail.length + 1;
      const reply = await ask(
        { title: job.title, step, totalSteps: step + result.remaining, earlier, tryAnswer },
        result.question,
      );
      if (reply === undefined) return undefined;
      if (reply === "back") ({ params, answer: earlier } = trail.pop() ?? { params, answer: {} });
      else {
        trail.push({ params, answer: reply });
        [params, earlier] = [{ ...answered(reply), askFrom: result.next }, undefined];
      }
    }
  }

  /**
   * Returns the result that was applied, or why there is none to apply. Whatever has waited for the user is planned
   * again before it is applied, and shown again if it has come out otherwise.
   */
  private async conclude(job: Job, { answers, result }: Answered, preview: string): Promise<Ending | undefined> {
    for (let [shown, hasChanged] = [result, false]; ; hasChanged = true) {
      if (shown.outcome === "not-applicable") return shown;
      const { outcome, files, conflicts, notes, risks, risksOmitted } = shown;
      const isWanted = risks.length > 0 || preview === "always" || (preview === "severalFiles" && files.length > 1);
      if (outcome === "ready" && !isWanted && !hasChanged && !job.anchor.isInDoubt) {
        if (!(await applyEdit(files))) return undefined;
        void this.preview.showNotes(job.title, notes);
        return shown;
      }
      if (outcome === "refused" && !(await this.conflicts.show(job.title, conflicts, files.length > 0)))
        return undefined;
      const warning = hasChanged ? PLANNED_AGAIN : undefined;
      const details = { title: job.title, warning, conflicts, risks, risksOmitted, notes };
      if (!(await this.preview.confirm(files, details))) return undefined;
      const current = await this.step(job, answers);
      if (!current || current.outcome === "question") return undefined;
      if (current.outcome !== "not-applicable" && saysTheSame(shown, current))
        return (await applyEdit(current.files)) ? current : undefined;
      this.conflicts.clear();
      shown = current;
    }
  }

  /** A step that typing has overtaken is taken again, where the code has moved to. */
  private async stepAtAnchor({ anchor }: Job, answers: Answers, token?: vscode.CancellationToken): Promise<StepResult> {
    for (let tries = 1; ; tries++) {
      try {
        return await this.server.step({ ...answers, ...(await anchor.site()) }, token);
      } catch (problem) {
        if (!isOvertaken(problem) || tries === MOST_TRIES) throw problem;
      }
    }
  }

  /** Returns nothing if the user cancels. */
  private async step(job: Job, answers: Answers): Promise<StepResult | undefined> {
    const { title } = job;
    const cancellation = new vscode.CancellationTokenSource();
    const result = this.stepAtAnchor(job, answers, cancellation.token);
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
