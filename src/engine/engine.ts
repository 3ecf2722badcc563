import { isDeepStrictEqual } from "node:util";
import { ts } from "ts-morph";
import { indexSubclasses, type SubclassIndex } from "../analysis/classes/subclass-index.js";
import { RULES } from "../checks/registry.js";
import { unique } from "../model/collections.js";
import type { Diagram, Pointer, TypeSummary } from "../model/diagram.js";
import { BadInput, NotApplicable, Refusal, required } from "../model/errors.js";
import type { Family } from "../model/family.js";
import type { Report } from "../model/finding.js";
import { UNMONITORED } from "../model/monitor.js";
import type { Options, Question } from "../model/options.js";
import type { Outcome, Span } from "../model/outcome.js";
import type { Suggested } from "../model/suggestion.js";
import { didYouMean, isIdentifier } from "../model/words.js";
import type { Context, Refactoring } from "../refactorings/refactoring.js";
import { REFACTORINGS } from "../refactorings/registry.js";
import { switchFacts } from "../refactorings/shared/switch-facts.js";
import { outsideLoaded } from "../workspace/layout.js";
import { isJavaScript } from "../workspace/paths.js";
import type { Project } from "../workspace/project.js";
import { Workspace, type Surroundings } from "../workspace/workspace.js";
import { attempt, insistOnSyntax } from "./attempt.js";
import { diagramAround, diagramOfFiles, merged } from "./class-diagram.js";
import { familyAt } from "./family.js";
import { fixNamed, inheritedFindings, reportOn } from "./findings.js";
import { ONLY_TYPESCRIPT } from "./offers.js";
import { appliesAt, perform, type Runnable } from "./perform.js";
import { lookAlikeFacts, remainingAfter, withProposals } from "./proposals.js";
import { withRisksAsConflicts } from "./risks.js";
import { bestOf, suggestionsIn, type Ranked } from "./suggestions.js";
import { relativesOf, typeFor, type Relation } from "./type-hierarchy.js";
import type { Skipped } from "../model/skipped.js";
import { whySkipped } from "./skipping.js";
import { recordingInto, Stamps } from "../workspace/disk.js";
import { forgetEscapes } from "../analysis/escape/escape.js";

export interface Request extends Span {
  readonly refactoring: string;
  /** A canonical path. */
  readonly path: string;
  readonly options: Options;
  /** The path by which the user reached the file, which may lead through a link. */
  readonly asWritten?: string;
  /** The text that the offsets are for. In any other they could point at something else. */
  readonly text?: string;
  /** The target was given as a name, and not as a place. */
  readonly isByName?: boolean;
  /** Each question that is not asked gets the answer that Enter alone would give. */
  readonly takesProposals?: boolean;
  /** A risk refuses the edit. */
  readonly isStrict?: boolean;
}

/** A question, and the step to go on from once it is answered. */
export interface Asked {
  readonly outcome: "question";
  readonly question: Question;
  readonly next: number;
  /** How many more will follow, if this one and those get their proposed answers. */
  readonly remaining: number;
}

/** What the lightbulb wants to know of a project, and the files that it holds for. */
export interface ProjectIndex {
  readonly index: SubclassIndex;
  readonly paths: ReadonlySet<string>;
}

/** An outcome, and what it was worked out from. */
interface Worked {
  readonly request: Request;
  readonly alsoEdited: readonly string[];
  readonly project: WeakRef<Project>;
  /** What the plan read besides, such as a formatter's config. */
  readonly otherFiles: Stamps;
  readonly outcome: Outcome;
}

const MOST_REPLANS = 3;

function changedMeanwhile(what: string): BadInput {
  return new BadInput(`${what} changed while the edit was being checked. Nothing was written.`);
}

export class Cancelled extends Error {}

export function refactoringNamed(id: string): Refactoring {
  const found = REFACTORINGS.find((refactoring) => refactoring.id === id);
  if (!found)
    throw new BadInput(
      `There is no refactoring named ${id}.${didYouMean(
        id,
        REFACTORINGS.map((known) => known.id),
      )}`,
    );
  return found;
}

function verified(refactoring: Runnable, context: Context, { monitor = UNMONITORED }: Surroundings): Outcome {
  monitor.report("Planning the edit");
  return perform(refactoring, context, (draft) => attempt(draft, monitor));
}

/** Match, plan, edit, verify. It knows no editor: requests and results are plain data. */
export class Engine {
  private readonly workspace = new Workspace();

  private last: Worked | undefined;

  /** A request that is repeated, with nothing changed in its project, gets the same outcome at no cost. */
  run(request: Request, surroundings: Surroundings = {}): Outcome {
    const known = this.last && isDeepStrictEqual(this.last.request, request) ? this.last : undefined;
    let { alsoEdited = [] } = known ?? surroundings;
    for (;;) {
      let beyond: readonly string[] = [];
      const outcome = this.within(request, { ...surroundings, alsoEdited }, (refactoring, context) => {
        const { project } = context;
        if (known?.project.deref() === project && !known.otherFiles.haveChanged()) return known.outcome;
        this.last = undefined;
        forgetEscapes(project);
        const answered = request.takesProposals ? withProposals(refactoring, context) : context;
        const otherFiles = new Stamps();
        const result = recordingInto(otherFiles, () => verified(refactoring, answered, surroundings));
        const edited = result.outcome === "ready" ? result.changes.map(({ path }) => path) : [];
        beyond = outsideLoaded(project.layout, edited).filter((path) => !alsoEdited.includes(path));
        const final = request.isStrict ? withRisksAsConflicts(result) : result;
        if (beyond.length === 0)
          this.last = { request, alsoEdited, project: new WeakRef(project), otherFiles, outcome: final };
        return final;
      });
      if (beyond.length === 0) return outcome;
      // An edit that reaches into a project which this one only uses is planned again, with that project's users in sight.
      alsoEdited = [...alsoEdited, ...beyond];
    }
  }

  /** For an edit that is about to be applied: it is planned again if anything changed while it was being worked out. */
  runUntilCurrent(request: Request, surroundings: Surroundings = {}): Outcome {
    let outcome = this.run(request, surroundings);
    for (let tries = 0; tries < MOST_REPLANS; tries++) {
      if (outcome.outcome === "not-applicable" || outcome.changes.length === 0) return outcome;
      const again = this.run(request, surroundings);
      if (again === outcome) return outcome;
      outcome = again;
    }
    throw changedMeanwhile("The project");
  }

  /** The first question from step `from` on; when none is left, the outcome. */
  askOrRun(request: Request, from: number, surroundings: Surroundings = {}): Asked | Outcome {
    if (from === Infinity) return this.runUntilCurrent(request, surroundings);
    const asked = this.within(request, surroundings, (refactoring, context): Asked | undefined => {
      for (const [step, ask] of [...refactoring.questions.entries()].slice(from)) {
        const question = ask(context);
        if (question)
          return {
            outcome: "question",
            question,
            next: step + 1,
            remaining: remainingAfter(refactoring, step, context, question),
          };
      }
      return undefined;
    });
    return asked ?? this.runUntilCurrent(request, surroundings);
  }

  /** The findings in some files, each checked in its own project. */
  check(paths: readonly string[], surroundings: Surroundings = {}, rules = RULES, hasBothEnds = false): Report {
    const skipped: Skipped[] = [];
    const look = (project: Project, files: readonly ts.SourceFile[]): Report[] =>
      files.map((file) => {
        const report = reportOn(project, file, rules);
        return hasBothEnds && report.skipped.length === 0
          ? { ...report, findings: [...report.findings, ...inheritedFindings(project, file, rules)] }
          : report;
      });
    const reports = this.survey(paths, surroundings, "Checking the classes", look, skipped);
    const order = new Map(paths.map((path, index) => [path, index]));
    return {
      findings: reports
        .flatMap(({ findings }) => findings)
        .sort((one, other) => (order.get(one.path) ?? 0) - (order.get(other.path) ?? 0)),
      faults: unique(reports.flatMap(({ faults }) => faults)),
      notes: reports.flatMap(({ notes }) => notes),
      skipped: [...skipped, ...reports.flatMap((report) => report.skipped)],
    };
  }

  /** Where a refactoring would pay in some files, best first. */
  suggest(paths: readonly string[], surroundings: Surroundings = {}): Suggested {
    const skipped: Skipped[] = [];
    const look = (project: Project, files: readonly ts.SourceFile[]): Ranked[] => {
      skipped.push(...files.flatMap((file) => whySkipped(project, file) ?? []));
      return suggestionsIn(project, files);
    };
    return {
      suggestions: bestOf(this.survey(paths, surroundings, "Looking for what to refactor", look, skipped)),
      skipped,
    };
  }

  relatives(pointer: Pointer, relation: Relation, surroundings: Surroundings = {}): TypeSummary[] {
    return this.survey([pointer.path], surroundings, "Reading the hierarchy", (project) =>
      relativesOf(project, pointer, relation),
    );
  }

  family(path: string, offset: number, surroundings: Surroundings = {}): Family | undefined {
    return this.survey([path], surroundings, "Reading the hierarchy", (project, files) =>
      files.map((file) => familyAt(project, file, offset)),
    )[0];
  }

  /** The hierarchy around a type; where there is none, the classes of the file. */
  diagram(pointer: Pointer, surroundings: Surroundings = {}): Diagram {
    return merged(
      this.survey([pointer.path], surroundings, "Reading the hierarchy", (project, files) => {
        const focus = typeFor(project, pointer);
        return [focus ? diagramAround(project, focus) : diagramOfFiles(project, files)];
      }),
    );
  }

  diagramOfFiles(paths: readonly string[], surroundings: Surroundings = {}): Diagram {
    return merged(
      this.survey(paths, surroundings, "Reading the hierarchy", (project, files) => [diagramOfFiles(project, files)]),
    );
  }

  /** What an editor would ask first. */
  firstQuestion(request: Request): Question | undefined {
    const result = this.within(request, {}, ({ questions: [ask] }, context) => ask?.(context));
    return result && "kind" in result ? result : undefined;
  }

  /** Loads a file's project, and returns what the lightbulb wants to know of it. */
  index(path: string, surroundings: Surroundings = {}): SubclassIndex {
    return indexSubclasses(this.workspace.projectFor(path, surroundings).files);
  }

  /** Also binds the project, so that a request to come finds it ready. */
  warm(path: string, surroundings: Surroundings): ProjectIndex {
    const project = this.workspace.projectFor(path, surroundings);
    project.program.getTypeChecker();
    const open = [path, ...(surroundings.buffers?.keys() ?? [])].flatMap(
      (file) => project.program.getSourceFile(file) ?? [],
    );
    return {
      index: new Set([
        ...indexSubclasses(project.files),
        ...lookAlikeFacts(project, unique(open)),
        ...unique(open).flatMap((file) => switchFacts(project, file)),
      ]),
      paths: new Set(project.layout.loaded[0].files).add(path),
    };
  }

  /**
   * Looks at some files, each in its own project, and changes nothing. Given `skipped`, the files of a project that does
   * not load are added to it, if another project does.
   */
  private survey<T>(
    paths: readonly string[],
    surroundings: Surroundings,
    step: string,
    look: (project: Project, files: ts.SourceFile[]) => T[],
    skipped?: Skipped[],
  ): T[] {
    const load = (path: string): Project | undefined => {
      try {
        return this.workspace.projectFor(path, surroundings);
      } catch (problem) {
        if (!skipped || !(problem instanceof BadInput)) throw problem;
        skipped.push({ path, reason: "project", detail: problem.message });
        return undefined;
      }
    };
    const waiting = new Set(paths);
    const results: T[][] = [];
    try {
      for (const path of waiting) {
        const project = load(path);
        if (!project) continue;
        surroundings.monitor?.report(step);
        const own = [path, ...project.layout.loaded[0].files].filter((file) => waiting.delete(file));
        results.push(
          look(
            project,
            own.sort().flatMap((file) => project.program.getSourceFile(file) ?? []),
          ),
        );
      }
    } catch (problem) {
      // These stop only between questions to the checker, which so stays whole.
      throw problem instanceof ts.OperationCanceledException ? new Cancelled() : this.afterInterruption(problem);
    }
    if (results.length === 0 && skipped?.[0]) throw new BadInput(skipped[0].detail);
    return results.flat();
  }

  private within<T>(
    request: Request,
    surroundings: Surroundings,
    work: (refactoring: Runnable, context: Context) => T,
  ): T | Outcome {
    const { path, start, end, options } = request;
    const fix = fixNamed(request.refactoring);
    const refactoring = fix ? undefined : refactoringNamed(request.refactoring);
    if (options.name !== undefined && !isIdentifier(options.name))
      throw new BadInput(`${JSON.stringify(options.name)} is not a valid name.`);
    try {
      const project = this.workspace.projectFor(path, { ...surroundings, asWritten: request.asWritten });
      const file = required(project.program.getSourceFile(path), "the target's file");
      if (request.text !== undefined && request.text !== file.text) throw changedMeanwhile(project.shortPath(path));
      const obstacle = project.whyNotEditable(file);
      if (isJavaScript(path)) throw new NotApplicable(ONLY_TYPESCRIPT);
      if (obstacle) throw new NotApplicable(`Heirloom does not edit ${project.shortPath(path)}, which ${obstacle}.`);
      insistOnSyntax(project, file);
      const cursor = { file, start, end, isExplicit: true, isByName: request.isByName };
      if (refactoring && !appliesAt(refactoring, cursor)) throw new NotApplicable(refactoring.whereToPoint);
      return work(required(fix ?? refactoring, "something to run"), {
        project,
        checker: project.checker,
        cursor,
        options,
      });
    } catch (problem) {
      if (problem instanceof NotApplicable) return { outcome: "not-applicable", message: problem.message };
      if (problem instanceof Refusal)
        return { outcome: "refused", conflicts: problem.conflicts, changes: [], notes: [], risks: [] };
      throw this.afterInterruption(problem);
    }
  }

  /** Returns what to throw for work that ended half-way. */
  private afterInterruption(problem: unknown): unknown {
    if (!(problem instanceof BadInput)) this.workspace.dropChecker();
    return problem instanceof ts.OperationCanceledException ? new Cancelled() : problem;
  }
}
