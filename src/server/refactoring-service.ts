import {
  LSPErrorCodes,
  ResponseError,
  type CancellationToken,
  type Location,
  type Position,
} from "vscode-languageserver";
import { URI } from "vscode-uri";
import type { Conflict, FileChange, Place, Ready } from "../model/outcome.js";
import { shownRisksOf } from "../model/shown-risks.js";
import { editsBetween } from "../model/text-edits.js";
import { withoutFlags } from "../model/words.js";
import { readDecoded } from "../workspace/disk.js";
import type { Client } from "./client.js";
import { documentOf, spanIn, textOf, type Documents } from "./documents.js";
import { Foresight } from "./foresight.js";
import type { Jobs } from "./jobs.js";
import type { ConflictAt, FileEdit, StepParams, StepResult } from "./protocol.js";

function stale(): ResponseError {
  return new ResponseError(
    LSPErrorCodes.ContentModified,
    "The code changed while the edit was being worked out. Try again.",
  );
}

/** Runs refactorings for the protocol's requests: in the background, with progress, and never for outdated text. */
export class RefactoringService {
  private readonly foresight: Foresight;

  constructor(
    private readonly client: Client,
    private readonly documents: Documents,
    private readonly jobs: Jobs,
  ) {
    this.foresight = new Foresight(jobs);
  }

  async step(params: StepParams, token: CancellationToken): Promise<StepResult> {
    const { documents } = this;
    const { uri, range, version, refactoring, options, askFrom, takesProposals } = params;
    const [document, path] = [documents.get(uri), documents.pathOf(uri)];
    if (!document || path === undefined || documents.isDeleted(uri))
      return { outcome: "not-applicable", message: "Save the file first: Heirloom works on files in a project." };
    if (version !== undefined && version !== documents.versionOf(uri)) throw stale();

    const { revision } = documents;
    const asWritten = URI.parse(uri).fsPath;
    const [text, span] = [textOf(document), spanIn(document, range)];
    const request = { refactoring, path, asWritten, options, takesProposals, text, ...span };
    this.foresight.makeWayFor(request);
    const progress = this.client.beginProgress();
    const result = await this.jobs
      .run({ kind: "step", request, askFrom }, [token, progress.token], (step) => {
        progress.report(step);
      })
      .finally(() => {
        progress.done();
      });

    switch (result.outcome) {
      case "question":
        this.foresight.begin(request, result);
        return result;
      case "not-applicable":
        return { ...result, message: withoutFlags(result.message) };
      case "ready":
      case "refused": {
        // Typing in another document only calls for a new plan. In the target's own, the range may have moved.
        if (documents.revision !== revision) {
          const now = documents.get(uri);
          if (!now || textOf(now) !== text) throw stale();
          return this.step(params, token);
        }
        if (!this.areCurrent(result.changes)) throw stale();
        const conflicts =
          result.outcome === "refused" ? result.conflicts.map((conflict) => this.located(conflict, uri)) : [];
        const { risks, risksOmitted } = shownRisksOf(result);
        return {
          outcome: result.outcome,
          files: result.changes.map((change) => this.editOf(change, uri)),
          conflicts,
          notes: result.notes.map(withoutFlags),
          risks: risks.map((risk) => ({
            ...this.located(risk, uri),
            afterEdit: risk.afterEdit && this.locationOf(risk.afterEdit, uri),
          })),
          risksOmitted,
          newName: result.outcome === "ready" ? this.newNameIn(result, uri) : undefined,
        };
      }
      default:
        throw new Error(`A step cannot end as ${result.outcome}.`);
    }
  }

  private areCurrent(changes: readonly FileChange[]): boolean {
    const buffers = this.documents.buffers();
    return changes.every(({ path, before }) => (buffers.get(path) ?? readDecoded(path)?.text) === before);
  }

  private newNameIn({ newName, changes }: Ready, nearUri: string): { uri: string; position: Position } | undefined {
    const change = changes.find(({ path }) => path === newName?.path);
    if (!newName || !change) return undefined;
    const uri = this.documents.uriOf(change.path, nearUri);
    return { uri, position: documentOf(uri, change.after).positionAt(newName.offset) };
  }

  private editOf({ path, before, after, isDeleted }: FileChange, nearUri: string): FileEdit {
    const uri = this.documents.uriOf(path, nearUri);
    const document = documentOf(uri, before ?? "");
    const edits = editsBetween(before ?? "", after).map(({ start, end, text }) => ({
      range: { start: document.positionAt(start), end: document.positionAt(end) },
      newText: text,
    }));
    return { uri, before, after, edits, isDeleted };
  }

  private located(conflict: Conflict, nearUri: string): ConflictAt {
    return { message: conflict.message, remedy: withoutFlags(conflict.remedy), ...this.locationOf(conflict, nearUri) };
  }

  private locationOf({ path, line, column }: Place, nearUri: string): Location {
    const start = { line: line - 1, character: column - 1 };
    return { uri: this.documents.uriOf(path, nearUri), range: { start, end: start } };
  }
}
