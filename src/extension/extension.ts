import * as vscode from "vscode";
import { FIX_COMMAND, type Site, commandOf, type SuggestionAt } from "../server/protocol.js";
import { REFACTORING_IDS, titleOfRefactoring } from "./commands.js";
import { ConflictView } from "./conflicts.js";
import { DiagramPanel } from "./diagram-panel.js";
import { Playground } from "./playground.js";
import { RefactoringRunner, type Invocation } from "./run-refactoring.js";
import { ServerLink, toRange } from "./server-link.js";
import { SuggestionView } from "./suggestion-view.js";

interface TypeScriptExtension {
  getAPI?(version: 0): { configurePlugin(name: string, config: object): void } | undefined;
}

let server: ServerLink | undefined;

/** A project may have the plugin switched on too. Told of the extension, it keeps quiet, so each action and finding shows once. */
async function quietThePlugin(): Promise<void> {
  const typescript = await vscode.extensions
    .getExtension<TypeScriptExtension | undefined>("vscode.typescript-language-features")
    ?.activate();
  typescript?.getAPI?.(0)?.configurePlugin("heirloom", { offeredByExtension: true });
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("Heirloom", { log: true });
  const conflicts = new ConflictView();
  server = new ServerLink(context, log);
  const runner = new RefactoringRunner(server, conflicts);
  const suggestions = new SuggestionView(server);
  const diagram = new DiagramPanel(server, vscode.Uri.joinPath(context.extensionUri, "dist", "webview"));
  const playground = new Playground(context.asAbsolutePath("media/playground"));
  const refactor = (id: string, invocation: Invocation): Promise<void> =>
    runner.run(id, titleOfRefactoring(id), invocation);
  const { registerCommand } = vscode.commands;
  context.subscriptions.push(
    log,
    conflicts,
    suggestions,
    diagram,
    // The right-click menu passes the file's URI, which says less than the editor does.
    ...REFACTORING_IDS.map((id) =>
      registerCommand(commandOf(id), (argument?: Invocation | vscode.Uri) =>
        refactor(id, argument instanceof vscode.Uri ? {} : (argument ?? {})),
      ),
    ),
    registerCommand(FIX_COMMAND, ({ fix, ...site }: Site & { fix: string }) => runner.run(fix, "Quick Fix", site)),
    registerCommand("heirloom.applySuggestion", async (suggestion: SuggestionAt) => {
      await vscode.window.showTextDocument(vscode.Uri.parse(suggestion.uri), { selection: toRange(suggestion.range) });
      await refactor(suggestion.refactoring, suggestion);
    }),
    registerCommand("heirloom.refreshSuggestions", () => {
      suggestions.refresh();
    }),
    registerCommand("heirloom.showDiagram", () => {
      diagram.show();
    }),
    registerCommand("heirloom.openPlayground", (file?: string, word?: string) => playground.open(file, word)),
    registerCommand("heirloom.getStarted", () =>
      vscode.commands.executeCommand("workbench.action.openWalkthrough", `${context.extension.id}#start`),
    ),
  );
  void vscode.commands.executeCommand("setContext", "heirloom.isActive", true);
  quietThePlugin().catch((problem: unknown) => {
    log.warn("Could not reach VS Code's TypeScript extension.", problem);
  });
  await server.start();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
