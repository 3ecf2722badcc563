import * as vscode from "vscode";
import { PAGE_COMMANDS, pageFor, placesIn, type Details } from "./details-page.js";
import { toRange } from "./server-link.js";

const VIEW = "heirloom.details";

/**
 * An edit's conflicts, risks and notes, in the side bar. There they wrap, take no room from the diff, and stay in sight
 * while the user reads the line that one of them names. The view exists only while it has something to show.
 */
export class DetailsView implements vscode.WebviewViewProvider, vscode.Disposable {
  private view: vscode.WebviewView | undefined;
  private details: Details | undefined;
  private readonly subscriptions = vscode.Disposable.from(
    vscode.window.registerWebviewViewProvider(VIEW, this),
    vscode.commands.registerCommand(PAGE_COMMANDS.goTo, (index: number) => this.goTo(index)),
    vscode.commands.registerCommand(PAGE_COMMANDS.close, () => this.hide()),
  );

  resolveWebviewView(view: vscode.WebviewView): void {
    this.view = view;
    view.webview.options = { enableCommandUris: Object.values(PAGE_COMMANDS), localResourceRoots: [] };
    view.onDidDispose(() => {
      if (this.view === view) this.view = undefined;
    });
    this.render();
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  async show(details: Details): Promise<void> {
    if (details.warning === undefined && placesIn(details).length + details.notes.length === 0) return;
    this.details = details;
    this.render();
    await vscode.commands.executeCommand("setContext", "heirloom.hasDetails", true);
    await vscode.commands.executeCommand(`${VIEW}.focus`, { preserveFocus: true });
  }

  async hide(): Promise<void> {
    this.details = undefined;
    await vscode.commands.executeCommand("setContext", "heirloom.hasDetails", false);
  }

  private render(): void {
    const { view, details } = this;
    if (!view || !details) return;
    view.webview.html = pageFor(details, (uri) => vscode.workspace.asRelativePath(vscode.Uri.parse(uri)));
  }

  private async goTo(index: number): Promise<void> {
    const place = this.details && placesIn(this.details)[index];
    if (place) await vscode.window.showTextDocument(vscode.Uri.parse(place.uri), { selection: toRange(place.range) });
  }
}
