import path from "node:path";
import * as vscode from "vscode";
import { commandOf, EXPLAIN_COMMAND, FIX_COMMAND, type Site, type SuggestionAt } from "../server/protocol.js";
import { checkProject } from "./check-project.js";
import { FIX_TITLE, REFACTORING_IDS, titleOfRefactoring } from "./commands.js";
import { ConflictView } from "./conflicts.js";
import { trimContextMenu } from "./context-menu.js";
import { DiagramPanel } from "./diagram-panel.js";
import { Playground } from "./playground.js";
import { Preview } from "./preview.js";
import { RefactoringRunner, type Invocation } from "./run-refactoring.js";
import { ServerLink, toRange } from "./server-link.js";
import { SuggestionView } from "./suggestion-view.js";

interface TypeScriptExtension {
  getAPI?(version: 0): { configurePlugin(name: string, config: object): void } | undefined;
}

/** What VS Code has had since 1.101. The extension installs on older ones too. */
interface McpHost {
  readonly lm?: { registerMcpServerDefinitionProvider?(id: string, provider: object): vscode.Disposable };
  readonly McpStdioServerDefinition?: new (label: string, command: string, args: string[], env: object) => object;
}

let server: ServerLink | undefined;

/** One server for each folder, since a server writes only inside its own. */
function offerToAgents(context: vscode.ExtensionContext): vscode.Disposable[] {
  const { lm, McpStdioServerDefinition: Definition } = vscode as McpHost;
  if (!Definition || !lm?.registerMcpServerDefinitionProvider) return [];
  const definitionFor = ({ name, uri }: vscode.WorkspaceFolder): object =>
    Object.assign(
      new Definition(`Heirloom (${name})`, process.execPath, [context.asAbsolutePath("dist/cli.js"), "mcp"], {
        ELECTRON_RUN_AS_NODE: "1",
      }),
      { cwd: uri },
    );
  return [
    lm.registerMcpServerDefinitionProvider("heirloom", {
      onDidChangeMcpServerDefinitions: vscode.workspace.onDidChangeWorkspaceFolders,
      provideMcpServerDefinitions: () => (vscode.workspace.workspaceFolders ?? []).map(definitionFor),
    }),
  ];
}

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
  const preview = new Preview();
  const link = (server = new ServerLink(context, log));
  const runner = new RefactoringRunner(server, conflicts, preview);
  const suggestions = new SuggestionView(server);
  const diagram = new DiagramPanel(server, vscode.Uri.joinPath(context.extensionUri, "dist", "webview"));
  const playground = new Playground(context.asAbsolutePath("media/playground"));
  const refactor = (id: string, invocation: Invocation): Promise<void> =>
    runner.run(id, titleOfRefactoring(id), invocation);
  const { registerCommand } = vscode.commands;
  context.subscriptions.push(
    log,
    conflicts,
    preview,
    suggestions,
    diagram,
    ...offerToAgents(context),
    // The right-click menu passes the file's URI, which says less than the editor does.
    ...REFACTORING_IDS.map((id) =>
      registerCommand(commandOf(id), (argument?: Invocation | vscode.Uri) =>
        refactor(id, argument instanceof vscode.Uri ? {} : (argument ?? {})),
      ),
    ),
    registerCommand(FIX_COMMAND, ({ fix, ...site }: Site & { fix: string }) => runner.run(fix, FIX_TITLE, site)),
    registerCommand("heirloom.applySuggestion", async (suggestion?: SuggestionAt) => {
      if (!suggestion) {
        void vscode.window.showInformationMessage("The list has just changed. Pick the suggestion again.");
        return;
      }
      await vscode.window.showTextDocument(vscode.Uri.parse(suggestion.uri), { selection: toRange(suggestion.range) });
      await refactor(suggestion.refactoring, suggestion);
    }),
    registerCommand("heirloom.refreshSuggestions", () => {
      suggestions.refresh();
    }),
    registerCommand("heirloom.checkProject", () => checkProject(link)),
    registerCommand(EXPLAIN_COMMAND, (rule: string) =>
      vscode.commands.executeCommand(
        "markdown.showPreviewToSide",
        vscode.Uri.joinPath(context.extensionUri, "dist", "rules", `${path.basename(rule)}.md`),
      ),
    ),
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
  context.subscriptions.push(trimContextMenu(link));
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
