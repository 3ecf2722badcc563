import * as vscode from "vscode";
import {
  CloseAction,
  ErrorAction,
  LanguageClient,
  LSPErrorCodes,
  ResponseError,
  type ErrorHandler,
} from "vscode-languageclient/node";
import {
  ABSENT_REQUEST,
  CHECK_REQUEST,
  DIAGRAM_REQUEST,
  type DiagramResult,
  type InitializationOptions,
  SKIPPED_NOTIFICATION,
  type SkippedParams,
  type Status,
  STATUS_NOTIFICATION,
  STEP_REQUEST,
  type StepParams,
  type StepResult,
  SUGGEST_REQUEST,
  type SuggestionAt,
  type SuggestParams,
  type TypePointer,
} from "../server/protocol.js";

const MOST_RESTARTS = 5;
const RESTART_WINDOW_MS = 3 * 60 * 1000;

/** Starts a server that died again, unless it keeps dying. */
function restarting(log: vscode.LogOutputChannel): ErrorHandler {
  let deaths: number[] = [];
  return {
    error: () => ({ action: ErrorAction.Continue }),
    closed: () => {
      deaths = [...deaths.filter((time) => Date.now() - time < RESTART_WINDOW_MS), Date.now()];
      if (deaths.length > MOST_RESTARTS) {
        return {
          action: CloseAction.DoNotRestart,
          message: "Heirloom's server keeps stopping. See its log, and reload the window to try again.",
        };
      }
      log.warn("The server stopped unexpectedly. Restarting it.");
      return { action: CloseAction.Restart, handled: true };
    },
  };
}

const STATUS_TEXTS = { starting: "starting", loading: "loading the project", ready: "ready" };

/** Whether a request failed only because the text changed under it. */
export function isOvertaken(problem: unknown): boolean {
  return problem instanceof ResponseError && problem.code === LSPErrorCodes.ContentModified;
}

/** The language server, in a process of its own. */
export class ServerLink {
  private readonly client: LanguageClient;
  /** What the last request of each kind left out. */
  readonly skipped: Record<SkippedParams["of"], readonly string[]> = { check: [], suggestions: [] };
  private readonly status = vscode.languages.createLanguageStatusItem("heirloom", ["typescript", "typescriptreact"]);

  constructor(context: vscode.ExtensionContext, log: vscode.LogOutputChannel) {
    const initializationOptions: InitializationOptions = { interactive: true };
    this.client = new LanguageClient(
      "heirloom",
      "Heirloom",
      { module: context.asAbsolutePath("dist/cli.js"), args: ["serve"] },
      {
        // The unsaved text of JavaScript and of templates is part of what an edit is checked against.
        documentSelector: [
          "typescript",
          "typescriptreact",
          "javascript",
          "javascriptreact",
          "html",
          "vue",
          "svelte",
          "astro",
        ].map((language) => ({
          scheme: "file",
          language,
        })),
        initializationOptions,
        outputChannel: log,
        errorHandler: restarting(log),
      },
    );
    this.client.onNotification(SKIPPED_NOTIFICATION, ({ of, messages }: SkippedParams) => {
      this.skipped[of] = messages;
    });
    this.client.onNotification(STATUS_NOTIFICATION, ({ status }: { status: Status }) => {
      this.showStatus(status);
    });
  }

  async start(): Promise<void> {
    this.showStatus("starting");
    await this.client.start();
    this.showStatus("ready");
  }

  private showStatus(status: Status | "starting"): void {
    Object.assign(this.status, {
      name: "Heirloom",
      text: "Heirloom",
      detail: STATUS_TEXTS[status],
      busy: status !== "ready",
    });
  }

  check(params: SuggestParams, token: vscode.CancellationToken): Promise<number> {
    return this.client.sendRequest(CHECK_REQUEST, params, token);
  }

  stop(): Promise<void> {
    this.status.dispose();
    return this.client.stop();
  }

  step(params: StepParams, token?: vscode.CancellationToken): Promise<StepResult> {
    // An undefined token would be sent as a second parameter.
    return token ? this.client.sendRequest(STEP_REQUEST, params, token) : this.client.sendRequest(STEP_REQUEST, params);
  }

  absentFrom(uri: vscode.Uri): Promise<string[]> {
    return this.client.sendRequest(ABSENT_REQUEST, { uri: uri.toString() });
  }

  suggestions(params: SuggestParams, token: vscode.CancellationToken): Promise<SuggestionAt[]> {
    return this.client.sendRequest(SUGGEST_REQUEST, params, token);
  }

  diagram(params: TypePointer, token: vscode.CancellationToken): Promise<DiagramResult | null> {
    return this.client.sendRequest(DIAGRAM_REQUEST, params, token);
  }
}

export function toRange({ start, end }: StepParams["range"]): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}
