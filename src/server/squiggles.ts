import path from "node:path";
import {
  CancellationTokenSource,
  DiagnosticSeverity,
  MessageType,
  ShowMessageNotification,
  type Connection,
  type Diagnostic,
  type Range,
} from "vscode-languageserver";
import { URI } from "vscode-uri";
import type { Background } from "../engine/background.js";
import { isWorthChecking, type Finding, type Report, type Stretch } from "../model/finding.js";
import { isInstalled, isTypeScriptSource } from "../workspace/paths.js";
import type { Documents } from "./documents.js";

const QUIET_MS = 400;
const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  hint: DiagnosticSeverity.Hint,
};
const MANUAL = URI.file(path.join(__dirname, "checks.md"));

/** A finding, and how the editor was told of it. */
export interface Squiggle {
  readonly finding: Finding;
  readonly diagnostic: Diagnostic;
}

function rangeOf({ line, column, endLine, endColumn }: Stretch): Range {
  return { start: { line: line - 1, character: column - 1 }, end: { line: endLine - 1, character: endColumn - 1 } };
}

/** Checks the open documents in the background, once the typing has paused. */
export class Squiggles {
  private readonly shown = new Map<
    string,
    { readonly version: number | undefined; readonly squiggles: readonly Squiggle[] }
  >();
  private readonly stale = new Set<string>();
  private readonly told = new Set<string>();
  private timer: NodeJS.Timeout | undefined;
  private running: CancellationTokenSource | undefined;
  private revision = 0;

  constructor(
    private readonly connection: Connection,
    private readonly documents: Documents,
    private readonly background: Background,
  ) {
    documents.onChange((uri) => {
      // A change to one file can add or end a finding in another.
      for (const affected of documents.revision === this.revision ? [uri] : [uri, ...documents.openUris])
        this.stale.add(affected);
      this.revision = documents.revision;
      this.schedule();
    });
  }

  /** Those that are shown for a document's present text. */
  in(uri: string): readonly Squiggle[] {
    const shown = this.shown.get(uri);
    return shown && shown.version === this.documents.versionOf(uri) ? shown.squiggles : [];
  }

  private schedule(): void {
    this.running?.cancel();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.check(), QUIET_MS).unref();
  }

  private async check(): Promise<void> {
    const { documents } = this;
    const { token } = (this.running = new CancellationTokenSource());
    for (const uri of this.stale) {
      const [file, version] = [documents.pathOf(uri), documents.versionOf(uri)];
      const text = version === undefined ? "" : (documents.get(uri)?.getText() ?? "");
      const isWanted = file !== undefined && isTypeScriptSource(file) && !isInstalled(file) && isWorthChecking(text);
      // One file a job, so that a refactoring never waits behind them all.
      const result = isWanted
        ? await this.background.run({ kind: "check", path: file }, documents.buffers(), [token])
        : undefined;
      if (token.isCancellationRequested) return;
      this.stale.delete(uri);
      if (result?.outcome === "failed" || result?.outcome === "bad-input")
        this.connection.console.warn(result.stack ?? result.message);
      this.publish(
        uri,
        version,
        result?.outcome === "checked" ? result.report : { findings: [], faults: [], notes: [] },
      );
    }
  }

  private publish(uri: string, version: number | undefined, { findings, faults, notes }: Report): void {
    const { connection, documents } = this;
    for (const message of [...faults, ...notes.filter((note) => note.includes("no rule"))].filter(
      (found) => !this.told.has(found),
    )) {
      this.told.add(message);
      void connection.sendNotification(ShowMessageNotification.type, {
        type: MessageType.Warning,
        message: `Heirloom: ${message}`,
      });
    }
    if (findings.length === 0 && !this.shown.delete(uri)) return;
    const squiggles = findings.map((finding) => ({
      finding,
      diagnostic: {
        range: rangeOf(finding),
        severity: SEVERITIES[finding.severity],
        source: "heirloom",
        code: finding.rule,
        codeDescription: { href: MANUAL.with({ fragment: finding.rule }).toString() },
        message: finding.message,
        relatedInformation: finding.related.map((other) => ({
          location: { uri: documents.uriOf(other.path, uri), range: rangeOf(other) },
          message: other.message,
        })),
      },
    }));
    if (squiggles.length > 0) this.shown.set(uri, { version, squiggles });
    void connection.sendDiagnostics({ uri, version, diagnostics: squiggles.map(({ diagnostic }) => diagnostic) });
  }
}
