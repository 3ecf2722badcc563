import { Engine } from "../engine/engine.js";
import { BadInput } from "../model/errors.js";
import type { Finding, Report } from "../model/finding.js";
import { risksToCheck, shownRisksOf } from "../model/shown-risks.js";
import { describeSkipped } from "../model/skipped.js";
import { counted } from "../model/words.js";
import { isFile, readDecoded } from "../workspace/disk.js";
import { sourcesAt, withSkipped } from "../workspace/sources-at.js";
import type { Surroundings } from "../workspace/workspace.js";
import { baselinePath, beyondBaseline, writeBaseline } from "./baseline.js";
import { FORMATS, type Format } from "./formats.js";
import { filesLookedAt, printRisks, shown, tell, TERMINAL_PROGRESS } from "./output.js";
import { EXIT } from "./refactor.js";
import { writeUninterrupted } from "./writing.js";

export interface CheckFlags {
  readonly format: Format;
  readonly json?: boolean;
  readonly fix?: boolean;
  readonly writeBaseline?: boolean;
  readonly baseline?: string;
  readonly project?: string;
}

/** Applies the fixes that leave no choice and have no risk, one at a time, since each is verified against what the last one left. */
function fixAll(engine: Engine, found: readonly Finding[], surroundings: Surroundings): number {
  let fixed = 0;
  for (const path of new Set(found.map((finding) => finding.path))) {
    const refused = new Set<string>();
    const keyOf = ({ rule, message }: Finding): string => rule + message;
    // A fix that did not end its finding must not be made again and again.
    for (let rounds = found.filter((finding) => finding.path === path).length; rounds > 0; rounds--) {
      const text = readDecoded(path)?.text;
      const finding = engine
        .check([path], surroundings)
        .findings.findLast((next) => next.fixes.some(({ isSure }) => isSure) && !refused.has(keyOf(next)));
      const fix = finding?.fixes.find(({ isSure }) => isSure);
      if (!finding || !fix) break;
      const result = engine.runUntilCurrent(
        { refactoring: fix.id, path, text, start: finding.start, end: finding.start, options: {} },
        surroundings,
      );
      const place = `${shown(path)}:${String(finding.line)}`;
      if (result.outcome === "ready" && result.risks.length > 0) {
        const risks = shownRisksOf(result);
        refused.add(keyOf(finding));
        tell(
          `Not fixed at ${place}: "${fix.title}" has ${risksToCheck(risks)}. Check, then apply it in an editor or by hand.`,
        );
        printRisks(risks, false);
      } else if (result.outcome === "ready") {
        writeUninterrupted(result.changes);
        tell(`Fixed ${place}: ${fix.title}`);
        fixed++;
      } else {
        refused.add(keyOf(finding));
        tell(
          `Not fixed at ${place}: ${result.outcome === "refused" ? String(result.conflicts[0]?.message) : result.message}`,
        );
      }
    }
  }
  return fixed;
}

function summaryOf({ findings, skipped }: Report, files: number, hasFixed = false): string {
  const counts = (["error", "warning", "hint"] as const)
    .map((severity) => [findings.filter((finding) => finding.severity === severity).length, severity] as const)
    .filter(([count]) => count > 0)
    .map(([count, severity]) => counted(count, severity));
  const sure = findings.filter(({ fixes }) => fixes.some(({ isSure }) => isSure)).length;
  return `${counts.join(", ") || "No findings"} in ${filesLookedAt(files, skipped)}.${sure > 0 && !hasFixed ? ` --fix has a fix for ${String(sure)}.` : ""}`;
}

export function check(paths: readonly string[], flags: CheckFlags): number {
  const { format, json, fix, project } = flags;
  const baseline = baselinePath(flags.baseline);
  if (flags.baseline !== undefined && !flags.writeBaseline && !isFile(baseline))
    throw new BadInput(`There is no baseline at ${flags.baseline}. Write one with --write-baseline.`);
  const engine = new Engine();
  const selection = sourcesAt(paths, project);
  const surroundings = { project, monitor: TERMINAL_PROGRESS };
  const checkAll = (): Report => withSkipped(selection, (sources) => engine.check(sources, surroundings));
  let report = checkAll();
  if (report.faults.length > 0) throw new BadInput(report.faults.join(" "));
  if (fix && fixAll(engine, report.findings, surroundings) > 0) report = checkAll();
  TERMINAL_PROGRESS.report("");
  const skipped = new Set(report.skipped.map(({ path }) => path));
  const checked = selection.sources.filter((path) => !skipped.has(path));
  if (flags.writeBaseline) writeBaseline(baseline, checked, report.findings);
  const all = report.findings;
  report = { ...report, findings: beyondBaseline(baseline, all) };
  const known = all.length - report.findings.length;
  if (known > 0 || flags.writeBaseline)
    tell(
      `${counted(known, "finding")} ${flags.writeBaseline ? "recorded" : "known, and left out: see"} ${flags.writeBaseline ? "in " : ""}${shown(baseline)}.`,
    );
  process.stdout.write(FORMATS[json ? "json" : format](report));
  for (const note of [...report.notes, ...describeSkipped(report.skipped, shown)]) tell(`Note: ${note}`);
  if (!json && format === "text") tell(summaryOf(report, checked.length, fix));
  return report.findings.some(({ severity }) => severity !== "hint") ? EXIT.refused : EXIT.done;
}
