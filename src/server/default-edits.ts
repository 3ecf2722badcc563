import path from "node:path";
import {
  CancellationToken,
  CreateFile,
  DeleteFile,
  LSPErrorCodes,
  MessageType,
  ResponseError,
  TextDocumentEdit,
  type Connection,
  type WorkspaceEdit,
} from "vscode-languageserver";
import { URI } from "vscode-uri";
import { unique } from "../model/collections.js";
import { messageOf } from "../model/errors.js";
import { describeOmitted, risksToCheck, type ShownRisks } from "../model/shown-risks.js";
import { listed } from "../model/words.js";
import type { Client } from "./client.js";
import type { Documents } from "./documents.js";
import type { FileEdit, RiskAt, StepParams } from "./protocol.js";
import type { RefactoringService } from "./refactoring-service.js";

function nameOf(uri: string): string {
  return path.basename(URI.parse(uri).fsPath);
}

/** The first line has every place, for an editor that shows one line. Places are in the edited text, from the target's folder. */
function describeRisks(shown: ShownRisks<RiskAt>, targetUri: string): string[] {
  const folder = path.dirname(URI.parse(targetUri).fsPath);
  const placeOf = (risk: RiskAt): string => {
    const { uri, range } = risk.afterEdit ?? risk;
    return `${path.relative(folder, URI.parse(uri).fsPath)}:${String(range.start.line + 1)}`;
  };
  return [
    `Heirloom's edit has ${risksToCheck(shown)}, at ${listed(unique(shown.risks.map(placeOf)))}.`,
    ...shown.risks.map((risk) => `${placeOf(risk)}: ${risk.message} ${risk.remedy}`),
    ...describeOmitted(shown),
  ];
}

/** Edits for an editor that asks no questions. */
export class DefaultEdits {
  constructor(
    private readonly connection: Connection,
    private readonly client: Client,
    private readonly documents: Documents,
    private readonly service: RefactoringService,
  ) {}

  async editFor(params: StepParams, token: CancellationToken): Promise<WorkspaceEdit> {
    const { client } = this;
    const options = client.can.createsFiles ? params.options : { file: undefined, ...params.options };
    const result = await this.service.step({ ...params, options, askFrom: undefined, takesProposals: true }, token);
    if (result.outcome === "not-applicable") throw this.failure(result.message);
    if (result.outcome !== "ready") {
      const reasons = (result.outcome === "refused" ? result.conflicts : []).map(
        ({ uri, range, message, remedy }) => `${nameOf(uri)}:${String(range.start.line + 1)}: ${message} ${remedy}`,
      );
      throw this.failure(reasons.join("\n"));
    }
    const created = result.files.find(({ before }) => before === undefined);
    if (created && !client.can.createsFiles)
      throw this.failure(`The edit needs a new file, ${nameOf(created.uri)}, and this editor cannot create one.`);
    const emptied = result.files.filter(({ isDeleted }) => isDeleted && !client.can.deletesFiles);
    const notes = [...result.notes, ...emptied.map(({ uri }) => `${nameOf(uri)} is empty now. Delete it.`)];
    // One message holds all, since Helix shows only the last. It also drops line breaks, hence the space.
    if (result.risks.length > 0)
      client.tell([...describeRisks(result, params.uri), ...notes].join(" \n"), MessageType.Warning);
    else if (notes.length > 0) client.tell(notes.join(" "));
    return this.workspaceEditOf(result.files);
  }

  async apply(params: StepParams, token: CancellationToken = CancellationToken.None): Promise<void> {
    const complain = (reason: string | undefined): void => {
      this.client.tell(`Heirloom: the editor did not apply the edit${reason ? `: ${reason}` : "."}`, MessageType.Error);
    };
    this.connection.workspace.applyEdit(await this.editFor(params, token)).then(
      ({ applied, failureReason }) => {
        if (!applied) complain(failureReason);
      },
      (problem: unknown) => {
        complain(messageOf(problem));
      },
    );
  }

  /** Some editors only log a request's error, so it goes out as a message too. */
  private failure(message: string): ResponseError {
    this.client.tell(`Heirloom changed nothing. ${message}`, MessageType.Warning);
    return new ResponseError(LSPErrorCodes.RequestFailed, message);
  }

  /** Edits carry their documents' versions, so that the editor turns down an edit for text that has since changed. */
  private workspaceEditOf(files: readonly FileEdit[]): WorkspaceEdit {
    const { takesDocumentChanges, deletesFiles } = this.client.can;
    const goes = ({ isDeleted }: FileEdit): boolean => deletesFiles && isDeleted === true;
    if (!takesDocumentChanges && files.every((file) => file.before !== undefined && !goes(file)))
      return { changes: Object.fromEntries(files.map(({ uri, edits }) => [uri, edits])) };
    return {
      documentChanges: files.flatMap((file): (CreateFile | DeleteFile | TextDocumentEdit)[] => {
        const { uri, before, edits } = file;
        if (goes(file)) return [DeleteFile.create(uri)];
        const edit = TextDocumentEdit.create({ uri, version: this.documents.versionOf(uri) ?? null }, edits);
        return before === undefined ? [CreateFile.create(uri), edit] : [edit];
      }),
    };
  }
}
