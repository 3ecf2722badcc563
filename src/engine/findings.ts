import type { ts } from "ts-morph";
import { chainOf } from "../analysis/classes/chain.js";
import { classesIn } from "../analysis/classes/classes.js";
import { spanOf } from "../analysis/syntax/nodes.js";
import { placeAt } from "../analysis/syntax/places.js";
import { RULES } from "../checks/registry.js";
import type { Defect, Fix, Rule } from "../checks/rule.js";
import { settingsIn, unknownRule } from "../checks/settings.js";
import { isSilenced, silencesIn, silencingFix } from "../checks/silencing.js";
import { Draft } from "../editing/draft.js";
import { unique } from "../model/collections.js";
import { NotApplicable } from "../model/errors.js";
import { isWorthChecking, type Finding, type Report, type Stretch } from "../model/finding.js";
import type { Attempts, Context, Refactoring } from "../refactorings/refactoring.js";
import type { Project } from "../workspace/project.js";
import { isStandardLibrary } from "../workspace/standard-library.js";
import { whySkipped } from "./skipping.js";

function stretchOf(node: ts.Node): Stretch {
  const { start, end } = spanOf(node);
  const last = placeAt(node.getSourceFile(), end);
  return { ...placeAt(node.getSourceFile(), start), start, end, endLine: last.line, endColumn: last.column };
}

/** A rule may report several defects at one place. */
function defectsAt(defects: readonly Defect[], start: number): Defect[] {
  return defects.filter(({ node }) => node.getStart() === start);
}

function fixesFor({ id }: Rule, defect: Defect): Fix[] {
  return [...defect.fixes, ...silencingFix(defect.node, id)];
}

export function reportOn(project: Project, file: ts.SourceFile, rules: readonly Rule[]): Report {
  const { levels, faults } = settingsIn(project.optionsFor(file.fileName));
  const where = project.shortPath(file.fileName);
  const skipped = whySkipped(project, file);
  if (skipped || !isWorthChecking(file.text))
    return { findings: [], faults, notes: [], skipped: skipped ? [skipped] : [] };
  const silences = silencesIn(file);
  const findings = rules.flatMap((rule) => {
    const severity = levels.get(rule.id) ?? rule.severity;
    if (severity === "off") return [];
    project.throwIfCancelled();
    const defects = rule.find(project, file);
    return defects
      .filter(({ node }) => !isSilenced(silences, node, rule.id))
      .map((defect): Finding => {
        const stretch = stretchOf(defect.node);
        const ordinal = defectsAt(defects, stretch.start).indexOf(defect);
        return {
          ...stretch,
          rule: rule.id,
          severity,
          message: defect.message,
          related: defect.related
            .filter(([node]) => !isStandardLibrary(node.getSourceFile().fileName))
            .map(([node, message]) => ({ ...stretchOf(node), message })),
          fixes: fixesFor(rule, defect).map(({ title, isSure = false }, position) => ({
            id: ["fix", rule.id, ordinal, position].join("/"),
            title,
            isSure,
          })),
        };
      });
  });
  return {
    findings: findings.sort((one, other) => one.start - other.start),
    faults,
    skipped: [],
    notes: [...silences].flatMap(([line, names]) =>
      names.flatMap((name) => unknownRule(name, `at ${where}:${String(line)}`) ?? []),
    ),
  };
}

/** The bugs in the files of a file's ancestors that strike in this one, placed at this end. */
export function inheritedFindings(project: Project, file: ts.SourceFile, rules: readonly Rule[]): Finding[] {
  const above = unique(classesIn(file).flatMap((node) => chainOf(project, node).map((found) => found.getSourceFile())));
  const local = rules.filter(({ isProjectWide }) => !isProjectWide);
  return above
    .filter((other) => other !== file)
    .flatMap((other) => reportOn(project, other, local).findings)
    .flatMap((finding): Finding[] => {
      const end = finding.related.find(({ path }) => path === file.fileName);
      if (!end || finding.severity === "hint") return [];
      const { rule, severity, message, fixes } = finding;
      return [
        {
          ...end,
          rule,
          severity,
          message,
          fixes,
          related: [{ ...finding, message: "It starts here." }],
          origin: finding,
        },
      ];
    });
}

/** A quick fix as something to run, so that it is verified as a refactoring is. Nothing, if the id is no fix's. */
export function fixNamed(id: string): Pick<Refactoring, "plan" | "questions"> | undefined {
  const [prefix, ruleId, ordinal, position] = id.split("/");
  const rule = prefix === "fix" ? RULES.find((known) => known.id === ruleId) : undefined;
  if (!rule) return undefined;
  return {
    questions: [],
    *plan(context: Context): Attempts {
      const { project, cursor } = context;
      const defect = defectsAt(rule.find(project, cursor.file), cursor.start)[Number(ordinal)];
      const fix = defect && fixesFor(rule, defect)[Number(position)];
      if (!defect || !fix) throw new NotApplicable("That finding is no longer there.");
      if ("refactoring" in fix) {
        const start = fix.at.getStart();
        yield* fix.refactoring.plan({
          ...context,
          cursor: { file: fix.at.getSourceFile(), start, end: start, isExplicit: true },
        });
        return;
      }
      const draft = new Draft(project, defect.node);
      fix.write(draft);
      yield draft;
    },
  };
}
