import type host from "typescript";
import { RULES } from "../checks/registry.js";
import { Background } from "../engine/background.js";
import { EMPTY_REPORT, isWorthChecking, type Finding, type Report, type Stretch } from "../model/finding.js";
import { canonicalPath, isInstalled, isTypeScriptSource } from "../workspace/paths.js";
import type { HostFile, HostFiles } from "./host-files.js";
import type { HostRefactorings } from "./host-refactorings.js";
import { isWorthMarking, notCheckedHere } from "../model/skipped.js";

const CONFIGURATION_CODE = 990000;

interface Checked {
  /** The state of the project that the report is for, or is being made for. */
  readonly version: string;
  readonly text: string;
  report: Report | undefined;
}

// The host's thread must never wait for our project, so that is loaded on another.
const background = new Background();

function codeOf({ rule }: Finding): number {
  return RULES.find(({ id }) => id === rule)?.number ?? CONFIGURATION_CODE;
}

/** The checks in the terms of a TypeScript language service. Findings show when the host next asks, which it is told to. */
export class HostChecks {
  readonly codes = RULES.map(({ number }) => String(number));
  private readonly checked = new Map<string, Checked>();

  constructor(
    private readonly categories: typeof host.DiagnosticCategory,
    private readonly info: host.server.PluginCreateInfo,
    private readonly files: HostFiles,
    private readonly refactorings: HostRefactorings,
  ) {}

  diagnostics(name: string): host.Diagnostic[] {
    const file = this.files.read(name);
    const program = this.info.languageService.getProgram();
    const source = program?.getSourceFile(name);
    if (!file || !source || !isTypeScriptSource(name) || isInstalled(name) || !isWorthChecking(file.text)) return [];
    const { findings = [], faults = [], skipped = [] } = this.reportFor(file) ?? {};
    const placed = ({ path, start, end }: Stretch): Pick<host.Diagnostic, "file" | "start" | "length"> => {
      const home = path === canonicalPath(name) ? source : program?.getSourceFile(path);
      return { file: home, start: start + (this.files.read(home?.fileName ?? path)?.shift ?? 0), length: end - start };
    };
    const { Error: error, Warning: warning, Suggestion: hint } = this.categories;
    const levels = { error, warning, hint };
    const common = { source: "heirloom", file: source };
    return [
      ...faults.map((messageText) => ({
        ...common,
        start: 0,
        length: 0,
        messageText,
        category: levels.warning,
        code: CONFIGURATION_CODE,
      })),
      ...skipped.filter(isWorthMarking).map((unread) => ({
        ...common,
        start: (unread.start ?? 0) + file.shift,
        length: 0,
        messageText: notCheckedHere(unread),
        category: hint,
        code: CONFIGURATION_CODE,
      })),
      ...findings.map((finding) => {
        const [category, code] = [levels[finding.severity], codeOf(finding)];
        const relatedInformation = finding.related
          .map((other) => ({ ...placed(other), messageText: other.message, category, code }))
          .filter((other) => other.file);
        return {
          ...common,
          ...placed(finding),
          messageText: `${finding.message} [${finding.rule}]`,
          category,
          code,
          relatedInformation,
        };
      }),
    ];
  }

  /** The fixes that hold. The host wants their edits at once, so each is verified now. */
  fixes(name: string, start: number, end: number, codes: readonly number[]): host.CodeFixAction[] {
    const file = this.files.read(name);
    const known = this.checked.get(name);
    if (!file || known?.text !== file.text) return [];
    return (known.report?.findings ?? [])
      .filter(
        (finding) =>
          codes.includes(codeOf(finding)) && finding.start + file.shift <= end && start <= finding.end + file.shift,
      )
      .flatMap((finding) =>
        finding.fixes.flatMap(({ id, title }) => {
          const { edits } = this.refactorings.edits(name, finding.start + file.shift, id);
          return edits.length > 0 ? [{ fixName: `heirloom:${finding.rule}`, description: title, changes: edits }] : [];
        }),
      );
  }

  private reportFor(file: HostFile): Report | undefined {
    const { project } = this.info;
    const version = project.getProjectVersion();
    const known = this.checked.get(file.name);
    if (known?.version === version) return known.report;
    const next: Checked = { version, text: file.text, report: known?.text === file.text ? known.report : undefined };
    this.checked.set(file.name, next);
    const buffers = new Map([...this.files.open(file)].map(([path, { text }]) => [path, text]));
    void background.run({ kind: "check", path: canonicalPath(file.name) }, buffers).then((result) => {
      if ("message" in result) project.projectService.logger.info(`heirloom: ${result.message}`);
      const report =
        result.outcome === "bad-input"
          ? { ...EMPTY_REPORT, skipped: [{ path: file.name, reason: "project", detail: result.message } as const] }
          : result.outcome === "checked" && result.report;
      if (!report) return;
      const shownOf = ({ findings, faults, skipped }: Report = EMPTY_REPORT): string =>
        JSON.stringify([findings, faults, skipped]);
      const isNews = shownOf(next.report) !== shownOf(report);
      next.report = report;
      if (isNews) project.refreshDiagnostics();
    });
    return next.report;
  }
}
