import { ts } from "ts-morph";
import { indexSubclasses, type SubclassIndex } from "../analysis/subclass-index.js";
import type { Draft } from "../editing/draft.js";
import { unique } from "../model/collections.js";
import type { Report } from "../model/finding.js";
import { BadInput, NotApplicable, Refusal, required } from "../model/errors.js";
import { UNMONITORED, type Monitor } from "../model/monitor.js";
import type { Options, Question } from "../model/options.js";
import type { Conflict, Outcome, Refused, Span } from "../model/outcome.js";
import { didYouMean, isIdentifier } from "../model/words.js";
import type { Context, Refactoring } from "../refactorings/refactoring.js";
import { REFACTORINGS } from "../refactorings/registry.js";
import { Workspace, type Surroundings } from "../workspace/workspace.js";
import { attempt, insistOnSyntax, locateNewName } from "./attempt.js";
import { fixNamed, reportOn } from "./findings.js";
import { reachNotes } from "./reach-notes.js";

export interface Request extends Span {
  readonly refactoring: string;
  /** A canonical path. */
  readonly path: string;
  readonly options: Options;
}

/** A question, and the step to go on from once it is answered. */
export interface Asked {
  readonly outcome: "question";
  readonly question: Question;
  readonly next: number;
}

export class Cancelled extends Error {}

/** A refactoring, or a quick fix. */
type Runnable = Pick<Refactoring, "plan" | "questions">;

function refactoringNamed(id: string): Refactoring {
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

function distinct(conflicts: readonly Conflict[]): Conflict[] {
  return [
    ...new Map(
      conflicts.map((conflict) => [`${conflict.path}:${String(conflict.line)} ${conflict.message}`, conflict]),
    ).values(),
  ];
}

function notesOf(draft: Draft): string[] {
  return [...draft.notes, ...reachNotes(draft)];
}

function perform(refactoring: Runnable, context: Context, monitor: Monitor): Outcome {
  monitor.report("Planning the edit");
  const attempts = refactoring.plan(context);
  let refused: Refused | undefined;
  try {
    for (let step = attempts.next(); !step.done;) {
      const draft = step.value;
      const { changes, problems } = attempt(draft, monitor);
      if (problems.length === 0)
        return { outcome: "ready", changes, notes: notesOf(draft), newName: locateNewName(draft, changes) };
      refused = {
        outcome: "refused",
        conflicts: distinct(problems.map(({ conflict }) => conflict)),
        changes,
        notes: notesOf(draft),
      };
      step = attempts.next(problems);
    }
  } catch (problem) {
    // A plan that has found the cause of a draft's problems leaves that draft to be previewed.
    if (refused && problem instanceof Refusal) return { ...refused, conflicts: problem.conflicts };
    // A second try that finds nothing left to do says less than the first try's conflicts.
    if (!refused || !(problem instanceof NotApplicable)) throw problem;
  }
  return required(refused, "a draft from the plan");
}

/** Match, plan, edit, verify. It knows no editor: requests and results are plain data. */
export class Engine {
  private readonly workspace = new Workspace();

  run(request: Request, surroundings: Surroundings = {}): Outcome {
    return this.within(request, surroundings, (refactoring, context) =>
      perform(refactoring, context, surroundings.monitor ?? UNMONITORED),
    );
  }

  /** The first question from step `from` on; when none is left, the outcome. */
  askOrRun(request: Request, from: number, surroundings: Surroundings = {}): Asked | Outcome {
    return this.within(request, surroundings, (refactoring, context): Asked | Outcome => {
      for (const [step, ask] of [...refactoring.questions.entries()].slice(from)) {
        const question = ask(context);
        if (question) return { outcome: "question", question, next: step + 1 };
      }
      return perform(refactoring, context, surroundings.monitor ?? UNMONITORED);
    });
  }

  /** The findings in some files, each checked in its own project. */
  check(paths: readonly string[], surroundings: Surroundings = {}): Report {
    const waiting = new Set(paths);
    const reports: Report[] = [];
    try {
      for (const path of waiting) {
        const project = this.workspace.projectFor(path, surroundings);
        surroundings.monitor?.report("Checking the classes");
        for (const own of [path, ...project.layout.loaded[0].files]) {
          const file = waiting.delete(own) ? project.program.getSourceFile(own) : undefined;
          if (file) reports.push(reportOn(project, file));
        }
      }
    } catch (problem) {
      // The checks stop only between questions to the checker, which so stays whole.
      throw problem instanceof ts.OperationCanceledException ? new Cancelled() : this.afterInterruption(problem);
    }
    return {
      findings: reports
        .flatMap(({ findings }) => findings)
        .sort((one, other) => paths.indexOf(one.path) - paths.indexOf(other.path)),
      faults: unique(reports.flatMap(({ faults }) => faults)),
      notes: reports.flatMap(({ notes }) => notes),
    };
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
  warm(path: string, surroundings: Surroundings): SubclassIndex {
    const project = this.workspace.projectFor(path, surroundings);
    project.program.getTypeChecker();
    return indexSubclasses(project.files);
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
      const project = this.workspace.projectFor(path, surroundings);
      const file = required(project.program.getSourceFile(path), "the target's file");
      const obstacle = project.whyNotEditable(file);
      if (obstacle) throw new NotApplicable(`Heirloom does not edit ${project.shortPath(path)}, which ${obstacle}.`);
      insistOnSyntax(project, file);
      const cursor = { file, start, end, isExplicit: true };
      if (refactoring && refactoring.match(cursor) === undefined && !refactoring.accepts?.(cursor))
        throw new NotApplicable(refactoring.whereToPoint);
      return work(required(fix ?? refactoring, "something to run"), {
        project,
        checker: project.checker,
        cursor,
        options,
      });
    } catch (problem) {
      if (problem instanceof NotApplicable) return { outcome: "not-applicable", message: problem.message };
      if (problem instanceof Refusal)
        return { outcome: "refused", conflicts: problem.conflicts, changes: [], notes: [] };
      throw this.afterInterruption(problem);
    }
  }

  /** Returns what to throw for work that ended half-way. */
  private afterInterruption(problem: unknown): unknown {
    if (!(problem instanceof BadInput)) this.workspace.dropChecker();
    return problem instanceof ts.OperationCanceledException ? new Cancelled() : problem;
  }
}
