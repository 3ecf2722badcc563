import * as vscode from "vscode";
import { counted } from "../model/words.js";
import type { FileEdit } from "../server/protocol.js";
import { FIX_TITLE, REFACTORING_IDS, titleOfRefactoring } from "./commands.js";
import { PAGE_COMMANDS, type Details } from "./details-page.js";
import { DetailsView } from "./details-view.js";
import { unlinked } from "./questions.js";

const SCHEME = "heirloom-preview";

function labelFor(title: string): string {
  return `Preview: ${title}`;
}

/** A tab's label is all that the API tells of a diff of several files. VS Code adds their number to it. */
function isPreviewTab({ label }: vscode.Tab): boolean {
  const titles = [...REFACTORING_IDS.map(titleOfRefactoring), FIX_TITLE];
  return titles.some((title) => label === labelFor(title) || label.startsWith(`${labelFor(title)} (`));
}

function allTabs(): vscode.Tab[] {
  return vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs);
}

/** Shows an edit as a diff of all its files, to apply or to discard whole: a part of it would not be verified. */
export class Preview implements vscode.TextDocumentContentProvider, vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private shown: { readonly label: string; readonly decide: (isApplied: boolean) => void } | undefined;
  private count = 0;
  private readonly details = new DetailsView();
  private readonly subscriptions = vscode.Disposable.from(
    this.details,
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, this),
    vscode.commands.registerCommand(PAGE_COMMANDS.apply, () => this.shown?.decide(true)),
    vscode.commands.registerCommand(PAGE_COMMANDS.discard, () => this.shown?.decide(false)),
    vscode.window.tabGroups.onDidChangeTabs(({ closed }) => {
      if (closed.some((tab) => this.isOwn(tab)) && this.tabs().length === 0) this.shown?.decide(false);
      this.updateContext();
    }),
    vscode.window.tabGroups.onDidChangeTabGroups(() => {
      this.updateContext();
    }),
  );

  constructor() {
    // A reload restores the tab without its edit. Reading its texts is what starts the extension then.
    void vscode.window.tabGroups.close(allTabs().filter(isPreviewTab));
  }

  provideTextDocumentContent(uri: vscode.Uri): string {
    return this.texts.get(uri.toString()) ?? "";
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  /** Returns whether the user wants the edit applied. */
  async confirm(files: readonly FileEdit[], details: Omit<Details, "isPending">): Promise<boolean> {
    await this.close();
    const rows = files.map(({ uri, before, after, isDeleted }) => {
      const file = vscode.Uri.parse(uri);
      const shown = vscode.workspace.asRelativePath(file);

      return [
        file,
        before === undefined ? undefined : this.page(shown, before),
        isDeleted ? undefined : this.page(shown, after),
      ];
    });
    const label = labelFor(details.title);
    const decision = new Promise<boolean>((decide) => (this.shown = { label, decide }));
    const own = this.shown;
    await this.details.show({ ...details, isPending: true });
    await vscode.commands.executeCommand("vscode.changes", label, rows);
    // Otherwise the next file that is opened would take its tab.
    await vscode.commands.executeCommand("workbench.action.keepEditor");
    this.updateContext();
    const isApplied = await decision;
    if (this.shown === own) await this.close();
    return isApplied;
  }

  /** For an edit that had no preview to carry them. */
  async showNotes(title: string, notes: readonly string[]): Promise<void> {
    const [first] = notes;
    if (first === undefined) return;
    const more = notes.length > 1 ? ` And ${counted(notes.length - 1, "more note")}.` : "";
    const wantsAll = await vscode.window.showInformationMessage(unlinked(first + more), ...(more ? ["Show All"] : []));
    if (!wantsAll) return;
    // The view belongs to a preview that has been opened since.
    if (this.shown) await vscode.window.showInformationMessage(title, { modal: true, detail: notes.join("\n\n") });
    else await this.details.show({ title, notes, conflicts: [], risks: [], risksOmitted: 0, isPending: false });
  }

  private page(name: string, text: string): vscode.Uri {
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${name.replace(/^\//, "")}`, query: String(++this.count) });
    this.texts.set(uri.toString(), text);
    return uri;
  }

  private isOwn(tab: vscode.Tab | undefined): boolean {
    return !!this.shown && !!tab?.label.startsWith(this.shown.label);
  }

  private tabs(): vscode.Tab[] {
    return allTabs().filter((tab) => this.isOwn(tab));
  }

  private updateContext(): void {
    const isActive = this.isOwn(vscode.window.tabGroups.activeTabGroup.activeTab);
    void vscode.commands.executeCommand("setContext", "heirloom.isPreviewing", isActive);
  }

  private async close(): Promise<void> {
    const [tabs, shown] = [this.tabs(), this.shown];
    this.shown = undefined;
    shown?.decide(false);
    this.texts.clear();
    await this.details.hide();
    if (tabs.length > 0) await vscode.window.tabGroups.close(tabs);
    this.updateContext();
  }
}
