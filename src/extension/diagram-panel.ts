import * as vscode from "vscode";
import type { Drawing, Gesture } from "../model/diagram-messages.js";
import { messageOf } from "../model/errors.js";
import type { DiagramResult, TypePointer } from "../server/protocol.js";
import { Refresher } from "./refresher.js";
import { toRange, type ServerLink } from "./server-link.js";

const QUIET_MS = 500;

function pageFor(webview: vscode.Webview, folder: vscode.Uri): string {
  const at = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(folder, name)).toString();
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src ${webview.cspSource}">
<link rel="stylesheet" href="${at("diagram.css")}">
</head>
<body>
<main id="stage" aria-label="Class diagram"></main>
<p id="message" role="status"></p>
<footer>
<span id="legend"><i>abstract</i> <u>static</u> <span>↑ overrides</span> <span>↓ overridden</span> <span>▷ extends</span> <span>┄▷ implements</span> <span>◆ holds</span></span>
<span id="keys" tabindex="0" title="Click or Enter: go to the code&#10;Shift+click or Shift+Enter: draw around that class&#10;Arrows and Tab: move between classes and members&#10;Drag, scroll or Shift+arrows: pan&#10;Ctrl+scroll, + and -: zoom&#10;0: fit">Keys</span>
<button id="out" aria-label="Zoom out">−</button><button id="in" aria-label="Zoom in">+</button><button id="fit">Fit</button>
</footer>
<script src="${at("diagram.js")}"></script>
</body>
</html>`;
}

/** The class diagram, beside the code. It is drawn again when the code changes. */
export class DiagramPanel {
  private panel: vscode.WebviewPanel | undefined;
  private subject: TypePointer | undefined;
  private shown: DiagramResult | null = null;
  private isRedraw = false;
  private codeColumn = vscode.ViewColumn.One;
  private readonly refresher = new Refresher(QUIET_MS, (token) => this.draw(token));

  constructor(
    private readonly server: ServerLink,
    private readonly folder: vscode.Uri,
  ) {}

  show(): void {
    const editor = vscode.window.activeTextEditor;
    if (!editor?.document.languageId.startsWith("typescript")) {
      void vscode.window.showInformationMessage("Put the cursor in a TypeScript class first.");
      return;
    }
    const { line, character } = editor.selection.active;
    this.codeColumn = editor.viewColumn ?? vscode.ViewColumn.One;
    if (this.panel) this.panel.reveal();
    else this.panel = this.createPanel();
    this.turnTo({ uri: editor.document.uri.toString(), position: { line, character } });
  }

  dispose(): void {
    this.panel?.dispose();
    this.refresher.dispose();
  }

  private turnTo(subject: TypePointer): void {
    this.subject = subject;
    this.isRedraw = false;
    this.refresher.refresh();
  }

  private createPanel(): vscode.WebviewPanel {
    const panel = vscode.window.createWebviewPanel("heirloom.diagram", "Class Diagram", vscode.ViewColumn.Beside, {
      enableScripts: true,
      localResourceRoots: [this.folder],
    });
    panel.webview.onDidReceiveMessage((gesture: Gesture) => void this.follow(gesture));
    panel.onDidChangeViewState(() => {
      this.refresher.setVisible(panel.visible);
    });
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.refresher.setVisible(false);
    });
    panel.webview.html = pageFor(panel.webview, this.folder);
    this.refresher.setVisible(true);
    return panel;
  }

  private async follow(gesture: Gesture): Promise<void> {
    // A hidden page is thrown away, so it also asks each time that it is shown again.
    if (gesture.kind === "ready") {
      this.refresher.refresh();
      return;
    }
    const target = this.shown?.targets[gesture.target];
    if (!target || !this.subject) return;
    if (gesture.kind === "centre") this.turnTo({ uri: this.subject.uri, id: target.id });
    else
      await vscode.window.showTextDocument(vscode.Uri.parse(target.uri), {
        selection: toRange(target.range),
        viewColumn: this.codeColumn,
      });
  }

  private async draw(token: vscode.CancellationToken): Promise<void> {
    const { panel, subject } = this;
    if (!panel || !subject) return;
    let message = "There is no class here. Put the cursor in one, and run Show Class Diagram again.";
    const result = await this.server.diagram(subject, token).catch((problem: unknown) => {
      message = messageOf(problem);
      return null;
    });
    if (token.isCancellationRequested) return;
    const svg = result && result.targets.length > 0 ? result.svg : undefined;
    const drawing: Drawing = { svg, message: svg ? "" : message, isRedraw: this.isRedraw };
    // A position goes stale with the first edit; the type's id does not.
    if (result && subject.position) this.subject = { uri: subject.uri, id: result.focus?.id };
    this.shown = result;
    this.isRedraw = true;
    panel.title = result?.focus ? `Diagram: ${result.focus.name}` : "Class Diagram";
    await panel.webview.postMessage(drawing);
  }
}
