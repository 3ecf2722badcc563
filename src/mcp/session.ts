// What each tool does. Results hold diffs and places, never whole files.

import { refactoringNamed } from "../engine/engine.js";
import type { Failure, JobResult, Work } from "../engine/jobs.js";
import { offersAt } from "../engine/offers.js";
import { argumentsOf } from "../engine/suggestions.js";
import { fileOfTarget, placeOfTarget, resolveTarget } from "../engine/target.js";
import { unique } from "../model/collections.js";
import { BadInput } from "../model/errors.js";
import type { Override, Relative } from "../model/family.js";
import { EMPTY_REPORT, SEVERITIES } from "../model/finding.js";
import { UNMONITORED } from "../model/monitor.js";
import type { OptionName } from "../model/options.js";
import type { Conflict, Place, Ready } from "../model/outcome.js";
import { describeOmitted, risksToCheck, shownRisksOf, type ShownRisks } from "../model/shown-risks.js";
import { type Skipped, describeSkipped } from "../model/skipped.js";
import { counted, withoutFlags } from "../model/words.js";
import type { Refactoring } from "../refactorings/refactoring.js";
import { canonicalPath, isInside, isInstalled, realFolder, relativePath } from "../workspace/paths.js";
import { recoverWrites } from "../workspace/recovery.js";
import { workspaceAround } from "../workspace/repository.js";
import { unifiedDiff } from "../workspace/unified-diff.js";
import { writeChanges } from "../workspace/write-files.js";
import { withWriteLock } from "../workspace/write-lock.js";
import { optionsFor, type AgentOptions } from "./tools.js";

const LONGEST_DIFF = 12_000;
/** An edit that is on disk can be read there. */
const LONGEST_APPLIED_DIFF = 4000;
const DEFAULT_LIMIT = 20;

export interface Answer {
  readonly text: string;
  readonly data: Record<string, unknown>;
}

/** Runs the engine's work for one call. */
export type Runner = (work: Work) => Promise<Exclude<JobResult, Failure>>;

function cut(diff: string, longest: number): string {
  if (diff.length <= longest) return diff;
  const kept = diff.slice(0, diff.lastIndexOf("\n", longest) + 1);
  return `${kept}… cut: ${counted(diff.slice(kept.length).split("\n").length - 1, "more line")}. The edit itself is whole.\n`;
}

export class Session {
  /** What was done about earlier writes that had been interrupted. */
  readonly recovered: string[] = [];

  constructor(
    private readonly root: string,
    private readonly run: Runner,
    private readonly isCancelled: () => boolean,
  ) {}

  refactor(id: string, target: string, given: Record<string, unknown> | undefined, apply: boolean): Promise<Answer> {
    const refactoring = refactoringNamed(id);
    const options = optionsFor(refactoring, given);
    if (options.file !== undefined) this.inside(options.file);
    if (!apply) return this.perform(refactoring, target, options, false);
    const workspace = workspaceAround(this.root);
    return withWriteLock(workspace, { ...UNMONITORED, isCancelled: this.isCancelled }, () => {
      this.recovered.push(...recoverWrites(workspace, { insistOnPath: (file) => this.inside(file) }));
      return this.perform(refactoring, target, options, true);
    });
  }

  private async perform(
    refactoring: Refactoring,
    target: string,
    { strict, ...options }: AgentOptions,
    apply: boolean,
  ): Promise<Answer> {
    const result = await this.run({
      kind: "step",
      request: { refactoring: refactoring.id, options, isStrict: strict, ...this.placeOf(target) },
      askFrom: undefined,
    });
    if (result.outcome === "not-applicable") {
      const message = withoutFlags(result.message).replace("Put the cursor on", "The target must be");
      return {
        text: `Not applicable, and nothing changed: ${message}`,
        data: { outcome: result.outcome, applied: false, message, diff: "", notes: [], risks: [], conflicts: [] },
      };
    }
    if (result.outcome === "refused") {
      const conflicts = result.conflicts.slice(0, DEFAULT_LIMIT).map((conflict) => ({
        ...this.shown(conflict),
        remedy: withoutFlags(conflict.remedy),
        ...waysOut(refactoring, conflict),
      }));
      const omitted = result.conflicts.length - conflicts.length;
      const said = conflicts.map(
        (found) =>
          `${found.path}:${String(found.line)}: ${found.message} ${found.remedy}${found.options ? ` Options that may help: ${found.options.join(", ")}.` : ""}`,
      );
      return {
        text: ["Refused, and nothing changed.", ...said].join("\n"),
        data: {
          outcome: result.outcome,
          applied: false,
          diff: "",
          notes: [],
          risks: [],
          conflicts,
          ...(omitted > 0 && { omitted }),
        },
      };
    }
    if (result.outcome !== "ready") throw new Error(`A refactoring cannot end as ${result.outcome}.`);
    const applied = apply && result.changes.length > 0;
    for (const change of applied ? result.changes : []) this.inside(change.path);
    if (applied) writeChanges(result.changes);
    const [diff, notes] = [
      cut(unifiedDiff(result.changes, this.root), applied ? LONGEST_APPLIED_DIFF : LONGEST_DIFF),
      result.notes.map(withoutFlags),
    ];
    const files = result.changes.map((change) => relativePath(this.root, change.path));
    const risks = this.risksOf(result);
    const found =
      risks.risks.length > 0
        ? `It adds no compiler error, and has ${risksToCheck(risks)}: behaviour may change there.`
        : "It adds no compiler error, and no change of behaviour or risk was found.";
    const status = applied
      ? `Applied to ${counted(files.length, "file")}. ${found}`
      : `Ready, but not written. ${found} To write it, call again with apply: true.`;
    const warnings = risks.risks.map((risk) => {
      const { path, line } = (applied ? risk.afterEdit : undefined) ?? risk;
      return `Risk at ${path}:${String(line)}: ${risk.message} ${risk.remedy}`;
    });
    return {
      text: [status, ...warnings, ...describeOmitted(risks), ...notes, diff].join("\n"),
      data: { outcome: result.outcome, applied, files, diff, notes, ...risks, conflicts: [] },
    };
  }

  private risksOf(edit: Ready): ShownRisks {
    const { risks, risksOmitted } = shownRisksOf(edit);
    return {
      risks: risks.map((risk) => ({
        ...this.shown(risk),
        remedy: withoutFlags(risk.remedy),
        ...(risk.afterEdit && { afterEdit: this.shown(risk.afterEdit) }),
      })),
      risksOmitted,
    };
  }

  list(target: string): Answer {
    this.placeOf(target);
    const refactorings = offersAt({ ...resolveTarget(target), isExplicit: true }).map(({ id, title }) => ({
      id,
      title,
      options: refactoringNamed(id).options,
    }));
    return {
      text:
        refactorings
          .flatMap(({ id, title, options }) => [
            `${id}: ${title}`,
            ...Object.entries(options).map(([name, meaning]) => `  ${name}: ${withoutFlags(meaning)}`),
          ])
          .join("\n") || "Nothing is offered there.",
      data: { refactorings },
    };
  }

  async suggest(paths: readonly string[] | undefined, limit = DEFAULT_LIMIT): Promise<Answer> {
    const result = await this.run({ kind: "suggest", folders: this.pathsOf(paths) });
    const { suggestions: all, skipped } = result.outcome === "suggested" ? result : { suggestions: [], skipped: [] };
    const suggestions = all.slice(0, limit).map((found) => {
      const { refactoring, message, path, line, column } = this.shown(found);
      const [, target = "", ...flags] = argumentsOf(found, this.root);
      const options = Object.fromEntries(
        flags.flatMap((flag, index) => (index % 2 === 0 ? [[flag.slice(2), flags[index + 1]?.split(",")]] : [])),
      ) as object;
      return { refactoring, message, path, line, column, target, options, args: [refactoring, target, ...flags] };
    });
    const said = suggestions.map(
      ({ message, refactoring, target, options }) => `${message}: ${JSON.stringify({ refactoring, target, options })}`,
    );
    return this.limited("suggestions", suggestions, said, all.length, skipped);
  }

  async check(paths: readonly string[] | undefined, limit = DEFAULT_LIMIT): Promise<Answer> {
    const result = await this.run({ kind: "check-all", folders: this.pathsOf(paths) });
    const report = result.outcome === "checked" ? result.report : EMPTY_REPORT;
    if (report.faults.length > 0) throw new BadInput(report.faults.join(" "));
    const all = report.findings.toSorted(
      (one, other) => SEVERITIES.indexOf(one.severity) - SEVERITIES.indexOf(other.severity),
    );
    const findings = all
      .slice(0, limit)
      .map(({ rule, severity, message, path, line, column }) =>
        this.shown({ rule, severity, message, path, line, column }),
      );
    return this.limited(
      "findings",
      findings,
      findings.map(
        (found) =>
          `${found.path}:${String(found.line)}:${String(found.column)}: ${found.severity} ${found.rule}: ${found.message}`,
      ),
      all.length,
      report.skipped,
      report.notes,
    );
  }

  async hierarchy(target: string): Promise<Answer> {
    const { path, start } = this.placeOf(target);
    const result = await this.run({ kind: "family", path, offset: start });
    const family = result.outcome === "described" ? result.family : undefined;
    if (!family)
      throw new BadInput(`There is no class or interface at ${target}. Write FILE#Class or FILE#Class.member.`);
    const most = 5 * DEFAULT_LIMIT;
    const parts = (["ancestors", "subclasses", "overrides"] as const).map(
      (name) => [name, family[name].slice(0, most).map((found) => this.shown(found))] as const,
    );
    const omitted = parts.reduce((sum, [name, list]) => sum + family[name].length - list.length, 0);
    const lineFor = (found: Relative | Override): string =>
      [
        `  ${found.name}`,
        ...("extends" in found && found.extends?.length ? [`extends ${found.extends.join(", ")}`] : []),
        ...("overrides" in found && found.overrides !== undefined ? [`overrides ${found.overrides}`] : []),
        "kind" in found && found.kind === "interface" ? "(interface)" : "",
        found.path.startsWith("..") || isInstalled(`/${found.path}`)
          ? "in a library"
          : `${found.path}:${String(found.line)}`,
      ]
        .filter(Boolean)
        .join(" ");
    const said = parts.flatMap(([name, list]) => [`${name}:${list.length > 0 ? "" : " none"}`, ...list.map(lineFor)]);
    return {
      text: [family.type.name, ...said, ...(omitted > 0 ? [`${String(omitted)} more left out.`] : [])].join("\n"),
      data: { type: this.shown(family.type), ...Object.fromEntries(parts), omitted },
    };
  }

  private limited(
    name: string,
    items: readonly object[],
    said: readonly string[],
    total: number,
    skipped: readonly Skipped[],
    otherNotes: readonly string[] = [],
  ): Answer {
    const omitted = total - items.length;
    const notes = [...describeSkipped(skipped, (path) => relativePath(this.root, path)), ...otherNotes];
    const none = skipped.length > 0 ? `No ${name} in the files that were checked.` : `No ${name}.`;
    const more = omitted > 0 ? [`${String(omitted)} more left out. Raise limit, or name paths.`] : [];
    return {
      text: [...(total > 0 ? said : [none]), ...more, ...notes].join("\n"),
      data: { [name]: items, omitted, ...(notes.length > 0 && { notes }) },
    };
  }

  private shown<T extends Place>(place: T): T {
    return { ...place, path: relativePath(this.root, place.path) };
  }

  /** A path with its links resolved, unless it leads out of the workspace. */
  private inside(written: string): string {
    const real = canonicalPath(written);
    if (!isInside(this.root, realFolder(real)))
      throw new BadInput(`${written} is outside the workspace ${this.root}. Nothing was written.`);
    return real;
  }

  private pathsOf(paths: readonly string[] = []): string[] {
    return paths.length > 0 ? paths.map((path) => this.inside(path)) : [this.root];
  }

  private placeOf(target: string): ReturnType<typeof placeOfTarget> {
    this.inside(fileOfTarget(target));
    return placeOfTarget(target);
  }
}

const HELPFUL: Readonly<Record<string, readonly OptionName[]>> = {
  "name-taken": ["name"],
  "load-cycle": ["file"],
  "load-order": ["file"],
  "package-boundary": ["file"],
  "used-on-parent": ["to", "members"],
  "missing-receiver": ["to"],
  "different-parents": ["with"],
};

function waysOut({ options }: Refactoring, { code, remedy }: Conflict): { options?: OptionName[] } {
  const fromRemedy: OptionName[] = [
    ...(remedy.includes("abstract") ? ["abstract" as const] : []),
    ...(/^Leave|leave it/.test(remedy) ? ["members" as const] : []),
  ];
  const helpful = unique([...(HELPFUL[code] ?? []), ...fromRemedy]).filter((name) => name in options);
  return helpful.length > 0 ? { options: helpful } : {};
}
