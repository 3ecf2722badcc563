import * as vscode from "vscode";
import { contributes } from "../../package.json";
import { FIX_COMMAND, type Site } from "../server/protocol.js";
import { ConflictView } from "./conflicts.js";
import { RefactoringRunner, type Invocation } from "./run-refactoring.js";
import { ServerLink } from "./server-link.js";

interface TypeScriptExtension {
  getAPI?(version: 0): { configurePlugin(name: string, config: object): void } | undefined;
}

let server: ServerLink | undefined;

function idOf(command: string): string {
  return command.replace("heirloom.", "").replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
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
  server = new ServerLink(context, log);
  const runner = new RefactoringRunner(server, conflicts);
  context.subscriptions.push(log, conflicts);
  for (const { command, title } of contributes.commands) {
    // The right-click menu passes the file's URI, which says less than the editor does.
    const run = (argument?: Invocation | vscode.Uri): Promise<void> =>
      runner.run(idOf(command), title.replace("…", ""), argument instanceof vscode.Uri ? {} : (argument ?? {}));
    context.subscriptions.push(vscode.commands.registerCommand(command, run));
  }
  const applyFix = ({ fix, ...site }: Site & { fix: string }): Promise<void> => runner.run(fix, "Quick Fix", site);
  context.subscriptions.push(vscode.commands.registerCommand(FIX_COMMAND, applyFix));
  quietThePlugin().catch((problem: unknown) => {
    log.warn("Could not reach VS Code's TypeScript extension.", problem);
  });
  await server.start();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
