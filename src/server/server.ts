import v8 from "node:v8";
import {
  DidChangeWatchedFilesNotification,
  MessageType,
  WatchKind,
  TextDocumentSyncKind,
  type CancellationToken,
} from "vscode-languageserver/node";
import { version } from "../../package.json";
import { Background } from "../engine/background.js";
import { kindOf } from "../engine/offers.js";
import { messageOf } from "../model/errors.js";
import { REFACTORINGS } from "../refactorings/registry.js";
import { abilitiesOf, Client } from "./client.js";
import { APPLY_COMMAND, CodeActions, MORE_COMMAND } from "./code-actions.js";
import { DefaultEdits } from "./default-edits.js";
import { Documents } from "./documents.js";
import { Jobs } from "./jobs.js";
import {
  ABSENT_REQUEST,
  CHECK_REQUEST,
  DIAGRAM_REQUEST,
  type Site,
  SKIPPED_NOTIFICATION,
  type SkippedParams,
  STEP_REQUEST,
  type StepParams,
  type StepResult,
  SUGGEST_REQUEST,
  type SuggestParams,
  type TypePointer,
} from "./protocol.js";
import { RefactoringService } from "./refactoring-service.js";
import { Squiggles } from "./squiggles.js";
import { Surveys } from "./surveys.js";
import { connectToClient } from "./transport.js";
import { Warming } from "./warming.js";
import { describeInterruptedWrites } from "../workspace/recovery.js";
import { workspaceAround } from "../workspace/repository.js";
import { realFolder } from "../workspace/paths.js";
import { describeSkipped, type Skipped } from "../model/skipped.js";

const WATCHERS = [
  { globPattern: "**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs,json,jsonc,html,vue,svelte,astro}" },
  // Of a deleted folder, only the folder is reported.
  { globPattern: "**/*", kind: WatchKind.Delete },
];

/** Serves the Language Server Protocol on standard input and output. */
export function serve(): void {
  // Each trial leaves a whole checker behind. By default the heap would grow to several times what is live first.
  v8.setFlagsFromString("--heap-growing-percent=10");
  const connection = connectToClient();
  const client = new Client(connection);
  const documents = new Documents(connection);
  const background = new Background();
  const jobs = new Jobs(connection, documents, background);
  const service = new RefactoringService(client, documents, jobs);
  const surveys = new Surveys(documents, jobs);
  const actions = new CodeActions(connection, client, documents, new Warming(client, documents, background));
  const edits = new DefaultEdits(connection, client, documents, service);
  const squiggles = new Squiggles(connection, client, documents, background);
  const warn = (problem: unknown): void => {
    connection.console.warn(messageOf(problem));
  };

  connection.onInitialize((params) => {
    const { delivery, takesLiterals } = (client.can = abilitiesOf(params));
    const codeActionKinds = [...REFACTORINGS.map(kindOf), "quickfix"];
    return {
      serverInfo: { name: "heirloom", version },
      capabilities: {
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
        codeActionProvider: takesLiterals ? { codeActionKinds, resolveProvider: delivery === "resolve" } : true,
        typeHierarchyProvider: true,
        executeCommandProvider: client.isInteractive ? undefined : { commands: [APPLY_COMMAND, MORE_COMMAND] },
      },
    };
  });
  connection.onInitialized(() => {
    for (const message of describeInterruptedWrites(workspaceAround(realFolder("."))))
      client.tell(`Heirloom: ${message}`, MessageType.Warning);
    if (client.can.watchesFiles)
      connection.client.register(DidChangeWatchedFilesNotification.type, { watchers: WATCHERS }).catch(warn);
  });
  connection.onDidChangeWatchedFiles(({ changes }) => {
    documents.changedOnDisk(changes.map(({ uri }) => uri));
  });

  connection.onCodeAction((params) => {
    try {
      return actions.at(params, squiggles.in(params.textDocument.uri));
    } catch (problem) {
      // An error here would pop up on every cursor move.
      warn(problem);
      return [];
    }
  });
  connection.onCodeActionResolve(async (action, token) =>
    action.data ? { ...action, edit: await edits.editFor(action.data as StepParams, token) } : action,
  );
  connection.onExecuteCommand(async ({ command, arguments: [params] = [] }, token) => {
    if (command !== MORE_COMMAND) await edits.apply(params as StepParams, token);
    else
      actions
        .pickFromMore(params as Site)
        .then((picked) => picked && edits.apply(picked))
        .catch(warn);
  });
  connection.onRequest<StepResult, unknown>(STEP_REQUEST, (params: StepParams, token: CancellationToken) =>
    service.step(params, token),
  );
  connection.onRequest(ABSENT_REQUEST, ({ uri }: { uri: string }) => actions.absentFrom(uri));
  const reportSkipped = (of: SkippedParams["of"], skipped: readonly Skipped[], { folders }: SuggestParams): void => {
    const messages = describeSkipped(skipped, (file) => surveys.shortPath(file, folders));
    if (client.isInteractive) void connection.sendNotification(SKIPPED_NOTIFICATION, { of, messages });
    else if (messages.length > 0) client.tell(`Heirloom: ${messages.join(" ")}`);
  };
  connection.onRequest(SUGGEST_REQUEST, async (params: SuggestParams, token: CancellationToken) => {
    const { suggestions, skipped } = await surveys.suggestions(params, token);
    reportSkipped("suggestions", skipped, params);
    return suggestions;
  });
  connection.onRequest(CHECK_REQUEST, async (params: SuggestParams, token: CancellationToken) => {
    const report = await surveys.check(params, token);
    squiggles.showProject(report, params.folders);
    reportSkipped("check", report.skipped, params);
    return report.findings.length;
  });
  connection.onRequest(DIAGRAM_REQUEST, (params: TypePointer, token: CancellationToken) =>
    surveys.diagram(params, token),
  );
  const { typeHierarchy } = connection.languages;
  typeHierarchy.onPrepare(async ({ textDocument: { uri }, position }, token) => {
    const items = await surveys.relatives({ uri, position }, "itself", token);
    return items.length > 0 ? items : null;
  });
  typeHierarchy.onSupertypes(({ item }, token) => surveys.relatives(item.data as TypePointer, "supertypes", token));
  typeHierarchy.onSubtypes(({ item }, token) => surveys.relatives(item.data as TypePointer, "subtypes", token));
  connection.listen();
}
