import * as vscode from "vscode";
import { isDeepStrictEqual } from "node:util";
import { messageOf } from "../model/errors.js";
import type { SuggestionAt } from "../server/protocol.js";
import { titleOfRefactoring } from "./commands.js";
import { Refresher } from "./refresher.js";
import { toRange, type ServerLink } from "./server-link.js";

const VIEW = "heirloom.suggestions";
/** Looking takes seconds, so it waits for a real pause. */
const QUIET_MS = 2000;

/** The workspace's folders, or with none open, the folder of the file at hand. */
export function foldersToSearch(): string[] {
  const file = vscode.window.activeTextEditor?.document.uri;
  const folders =
    vscode.workspace.workspaceFolders?.map(({ uri }) => uri) ?? (file ? [vscode.Uri.joinPath(file, "..")] : []);
  return folders.map(String);
}

/** The Explorer's list of where a refactoring would pay. It costs nothing until it is opened. */
export class SuggestionView implements vscode.TreeDataProvider<SuggestionAt> {
  private suggestions: SuggestionAt[] = [];
  private readonly changes = new vscode.EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.changes.event;
  private readonly view = vscode.window.createTreeView(VIEW, { treeDataProvider: this });
  private readonly refresher = new Refresher(QUIET_MS, (token) => this.load(token));

  constructor(private readonly server: ServerLink) {
    this.view.onDidChangeVisibility(({ visible }) => {
      this.refresher.setVisible(visible);
    });
    this.refresher.setVisible(this.view.visible);
  }

  refresh(): void {
    this.refresher.refresh();
  }

  dispose(): void {
    vscode.Disposable.from(this.refresher, this.view, this.changes).dispose();
  }

  getChildren(parent?: SuggestionAt): SuggestionAt[] {
    return parent ? [] : this.suggestions;
  }

  getTreeItem({ refactoring, message, uri, range }: SuggestionAt): vscode.TreeItem {
    const [location, title] = [vscode.Uri.parse(uri), titleOfRefactoring(refactoring)];
    const item = new vscode.TreeItem(title);
    // With an id, a button that is pressed during a refresh still finds its row.
    item.id = [refactoring, uri, message, range.start.line].join();
    item.description = message;
    item.tooltip = `${message}\n${title}, at ${vscode.workspace.asRelativePath(location)}:${String(range.start.line + 1)}`;
    item.iconPath = new vscode.ThemeIcon("lightbulb");
    item.command = {
      title: "Go to the Code",
      command: "vscode.open",
      arguments: [location, { selection: toRange(range) }],
    };
    return item;
  }

  private async load(token: vscode.CancellationToken): Promise<void> {
    if (this.suggestions.length === 0) this.view.message = "Looking for what to refactor…";
    let failure: string | undefined;
    const found = await vscode.window.withProgress({ location: { viewId: VIEW } }, () =>
      this.server.suggestions({ folders: foldersToSearch() }, token).catch((problem: unknown) => {
        failure = messageOf(problem);
        return [];
      }),
    );
    if (token.isCancellationRequested) return;
    const remarks = [...(found.length > 0 ? [] : ["Nothing to suggest."]), ...this.server.skipped.suggestions];
    this.view.message = failure ?? (remarks.join(" ") || undefined);
    // VS Code forgets the rows while it redraws them, so they are redrawn only when they differ.
    if (isDeepStrictEqual(found, this.suggestions)) return;
    this.suggestions = found;
    this.changes.fire(undefined);
  }
}
