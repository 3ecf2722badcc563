import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import {
  CancellationTokenSource,
  DiagnosticSeverity,
  DiagnosticTag,
  MessageType,
  type Location,
  type CancellationToken,
  type Connection,
  type Diagnostic,
  type Range,
} from "vscode-languageserver";
import { URI } from "vscode-uri";
import { RULES } from "../checks/registry.js";
import { unusedMember } from "../checks/rules/unused-member.js";
import type { Background } from "../engine/background.js";
import { groupBy, unique } from "../model/collections.js";
import { EMPTY_REPORT, isWorthChecking, type Finding, type Report, type Stretch } from "../model/finding.js";
import { isInside, isInstalled, isTypeScriptSource } from "../workspace/paths.js";
import type { Client } from "./client.js";
import type { Documents } from "./documents.js";
import { EXPLAIN_COMMAND } from "./protocol.js";
import { isWorthMarking, notCheckedHere, type Skipped } from "../model/skipped.js";

const QUIET_MS = 400;
const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  hint: DiagnosticSeverity.Hint,
};

/** A finding, and how the editor was told of it. */
export interface Squiggle {
  readonly finding: Finding;
  readonly diagnostic: Diagnostic;
  /** Where its fixes are run: not the squiggle's own place, if that is the finding's other end. */
  readonly home: Location;
}

type Shown = Pick<Report, "findings" | "skipped">;

function rangeOf({ line, column, endLine, endColumn }: Stretch): Range {
  return { start: { line: line - 1, character: column - 1 }, end: { line: endLine - 1, character: endColumn - 1 } };
}

function isProjectWide({ rule }: Finding): boolean {
  return RULES.some((known) => known.id === rule && known.isProjectWide);
}

/** Checks the open documents in the background, once the typing has paused. */
export class Squiggles {
  private readonly shown = new Map<
    string,
    { readonly version: number | undefined; readonly report: Shown; readonly squiggles: readonly Squiggle[] }
  >();
  private readonly stale = new Set<string>();
  /** The documents in which the last check of the whole project found something. They are kept up while closed. */
  private surveyed = new Set<string>();
  private readonly told = new Set<string>();
  private timer: NodeJS.Timeout | undefined;
  private running: CancellationTokenSource | undefined;
  private revision = 0;

  constructor(
    private readonly connection: Connection,
    private readonly client: Client,
    private readonly documents: Documents,
    private readonly background: Background,
  ) {
    documents.onChange((uri) => {
      const revision = documents.revision + documents.diskRevision;
      // A change to one file can add or end a finding in another.
      for (const affected of revision === this.revision ? [uri] : [uri, ...documents.openUris, ...this.surveyed])
        this.stale.add(affected);
      this.revision = revision;
      this.schedule();
    });
  }

  /** Those that are shown for a document's present text. */
  in(uri: string): readonly Squiggle[] {
    const shown = this.shown.get(uri);
    return shown && shown.version === this.documents.versionOf(uri) ? shown.squiggles : [];
  }

  showProject({ findings, skipped }: Report, folders: readonly string[]): void {
    const { documents } = this;
    const nearTo = (file: string): string =>
      folders.find((folder) => isInside(documents.pathOf(folder) ?? folder, file)) ?? URI.file(file).toString();
    const uriOf = ({ path: file }: Finding | Skipped): string => documents.uriOf(file, nearTo(file));
    const [found, unread] = [groupBy(findings, uriOf), groupBy(skipped.filter(isWorthMarking), uriOf)];
    const earlier = this.surveyed;
    this.surveyed = new Set([...found.keys(), ...unread.keys()]);
    for (const uri of unique([...earlier, ...this.surveyed]))
      if (documents.versionOf(uri) === undefined)
        this.publish(uri, undefined, { findings: found.get(uri) ?? [], skipped: unread.get(uri) ?? [] });
  }

  private schedule(): void {
    this.running?.cancel();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.check(), QUIET_MS).unref();
  }

  private async check(): Promise<void> {
    const { documents } = this;
    const { token } = (this.running = new CancellationTokenSource());
    // The rules that search the whole project come after the others have shown, and the next key cancels them.
    for (const isQuick of [true, false]) {
      for (const uri of this.stale) {
        const version = documents.versionOf(uri);
        const isClosed = version === undefined;
        if (isClosed && isQuick && this.surveyed.has(uri)) continue;
        const found = isClosed && !this.surveyed.has(uri) ? EMPTY_REPORT : await this.reportOn(uri, isQuick, token);
        if (token.isCancellationRequested) return;
        if (!isQuick) this.stale.delete(uri);
        const waits = isQuick && (this.shown.get(uri)?.squiggles ?? []).some(({ finding }) => isProjectWide(finding));
        // Faded text would otherwise flicker with each pause.
        if (!waits) this.publish(uri, version, found);
      }
    }
  }

  /** One file a job, so that a refactoring never waits behind them all. */
  private async reportOn(uri: string, isQuick: boolean, token: CancellationToken): Promise<Shown> {
    const { documents } = this;
    const file = documents.pathOf(uri);
    if (file === undefined || !isTypeScriptSource(file) || isInstalled(file)) return EMPTY_REPORT;
    if (documents.isDeleted(uri) || !isWorthChecking(documents.get(uri)?.getText() ?? "")) return EMPTY_REPORT;
    const result = await this.background.run(
      { kind: "check", path: file, isQuick, hasBothEnds: documents.versionOf(uri) !== undefined },
      documents.buffers(),
      [token],
    );
    if (result.outcome === "failed" || result.outcome === "bad-input")
      this.connection.console.warn(result.stack ?? result.message);
    if (result.outcome === "bad-input")
      return { findings: [], skipped: [{ path: file, reason: "project", detail: result.message }] };
    if (result.outcome !== "checked") return EMPTY_REPORT;
    const { findings, faults, notes, skipped } = result.report;
    for (const message of [...faults, ...notes.filter((note) => note.includes("no rule"))]) {
      if (!this.told.has(message)) this.client.tell(`Heirloom: ${message}`, MessageType.Warning);
      this.told.add(message);
    }
    return { findings, skipped: skipped.filter(isWorthMarking) };
  }

  private linkTo(rule: string): string {
    return this.client.isInteractive
      ? `command:${EXPLAIN_COMMAND}?${encodeURIComponent(JSON.stringify([rule]))}`
      : URI.file(path.join(__dirname, "rules", `${rule}.md`))
          .with({ fragment: rule })
          .toString();
  }

  private publish(uri: string, version: number | undefined, { findings, skipped }: Shown): void {
    const { connection, documents } = this;
    const [shown, report] = [this.shown.get(uri), { findings, skipped }];
    const isSame = shown?.version === version && isDeepStrictEqual(shown?.report, report);
    const isEmpty = findings.length + skipped.length === 0;
    if (isSame || (isEmpty && !this.shown.delete(uri))) return;
    const locationOf = (stretch: Stretch): Location => ({
      uri: documents.uriOf(stretch.path, uri),
      range: rangeOf(stretch),
    });
    const squiggles = findings.map((finding) => ({
      finding,
      home: locationOf(finding.origin ?? finding),
      diagnostic: {
        tags: finding.rule === unusedMember.id ? [DiagnosticTag.Unnecessary] : undefined,
        range: rangeOf(finding),
        severity: SEVERITIES[finding.severity],
        source: "heirloom",
        code: finding.rule,
        codeDescription: { href: this.linkTo(finding.rule) },
        message: finding.message,
        relatedInformation: finding.related.map((other) => ({
          location: locationOf(other),
          message: other.message,
        })),
      },
    }));
    const marks = skipped.map((file): Diagnostic => {
      const start = documents.get(uri)?.positionAt(file.start ?? 0) ?? { line: 0, character: 0 };
      const severity = DiagnosticSeverity.Information;
      return { range: { start, end: start }, severity, source: "heirloom", message: notCheckedHere(file) };
    });
    if (!isEmpty) this.shown.set(uri, { version, report, squiggles });
    const diagnostics = [...squiggles.map(({ diagnostic }) => diagnostic), ...marks];
    void connection.sendDiagnostics({ uri, version, diagnostics });
  }
}
