import * as vscode from "vscode";

const SOURCES = "**/*.{ts,tsx,mts,cts}";

/** Keeps a view up with the code: once the typing has paused, and only while the view can be seen. */
export class Refresher {
  private watching: vscode.Disposable | undefined;
  private timer: NodeJS.Timeout | undefined;
  private running: vscode.CancellationTokenSource | undefined;

  constructor(
    private readonly quietMs: number,
    private readonly work: (token: vscode.CancellationToken) => Promise<void>,
  ) {}

  setVisible(isVisible: boolean): void {
    if (isVisible === (this.watching !== undefined)) return;
    this.dispose();
    if (!isVisible) return;
    const later = (): void => {
      this.refresh(this.quietMs);
    };
    const onDisk = vscode.workspace.createFileSystemWatcher(SOURCES);
    this.watching = vscode.Disposable.from(
      onDisk,
      ...[onDisk.onDidChange, onDisk.onDidCreate, onDisk.onDidDelete].map((subscribe) => subscribe(later)),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0 && document.uri.scheme === "file" && document.languageId.startsWith("typescript"))
          later();
      }),
    );
    this.refresh();
  }

  refresh(delayMs = 0): void {
    this.stop();
    this.timer = setTimeout(() => void this.work((this.running = new vscode.CancellationTokenSource()).token), delayMs);
  }

  dispose(): void {
    this.stop();
    this.watching?.dispose();
    this.watching = undefined;
  }

  private stop(): void {
    clearTimeout(this.timer);
    this.running?.cancel();
  }
}
