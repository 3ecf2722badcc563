import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { Journal } from "./journal.js";
import { Judge, type Edit } from "./judge.js";
import { layOut, projectNamed } from "./projects.js";
import { lot, type Site } from "./sites.js";
import { Engine, type Request } from "../../src/engine/engine.js";
import { answerTo, type Options } from "../../src/model/options.js";
import { relativePath } from "../../src/workspace/paths.js";

export interface Attempt {
  readonly project: string;
  readonly refactoring: string;
  /** The command's arguments after the refactoring's id. */
  readonly call: string;
  readonly outcome: "ready" | "refused" | "not-applicable" | "broken" | "crashed";
  /** A refusal's first conflict code. */
  readonly cause?: string;
  readonly detail?: string;
  /** Each risk of the edit: its place, its code and its message. */
  readonly risks?: readonly string[];
  readonly wasRun?: boolean;
  /** The length of the lightbulb's list, where the attempt is what picking from it does. */
  readonly listLength?: number;
  /** How many sites the sampled one stands for. */
  readonly weight?: number;
  readonly milliseconds: number;
}

const SHARE_RUN = 0.1;

/** Tries refactorings on one project, which it loads once. */
export class ProjectTrial {
  readonly folder: string;
  private readonly engine = new Engine();
  private readonly judge: Judge;
  /** By the edit's text, which is all that a verdict depends on. An empty one is a pass. */
  private readonly verdicts: Journal<string>;

  constructor(
    private readonly name: string,
    private readonly seed: string,
    store: string,
  ) {
    this.folder = layOut(name, `tried-${String(process.pid)}`);
    this.judge = new Judge(name);
    this.verdicts = new Journal(path.join(store, `${name}.verdicts.jsonl`));
  }

  /** One attempt with no options, and another with what an editor ticks for the user, where that differs. */
  attemptsAt(site: Site): Attempt[] {
    const request = { ...site, options: {} };
    const plain = this.attempt(site, request);
    const options = plain.outcome === "crashed" ? {} : this.proposedOptions(request);
    const { listLength } = site;
    return Object.keys(options).length > 0
      ? [plain, { ...this.attempt(site, { ...request, options, takesProposals: true }), listLength }]
      : [{ ...plain, listLength }];
  }

  dispose(): void {
    this.judge.dispose();
    fs.rmSync(this.folder, { recursive: true, force: true });
  }

  private proposedOptions(request: Request): Options {
    const step = this.engine.firstQuestion(request);
    if (step?.kind !== "pick") return {};
    const ticked = step.choices.filter(({ picked }) => picked);
    return ticked.length > 0 ? answerTo(step, ticked) : {};
  }

  private attempt({ refactoring, target }: Site, request: Request): Attempt {
    const flags = Object.entries(request.options).map(([name, value]) => `--${name} ${String(value)}`);
    const call = [target, ...flags].join(" ").replaceAll(`${this.folder}/`, "");
    const started = performance.now();
    const common = () => ({ project: this.name, refactoring, call, milliseconds: performance.now() - started });
    let result;
    try {
      result = this.engine.run(request);
    } catch (problem) {
      return { ...common(), outcome: "crashed", detail: problem instanceof Error ? problem.stack : String(problem) };
    }
    if (result.outcome === "not-applicable") return { ...common(), outcome: result.outcome, detail: result.message };
    if (result.outcome === "refused") {
      const [first] = result.conflicts;
      const detail = first && `${relativePath(this.folder, first.path)}:${String(first.line)} ${first.message}`;
      return { ...common(), outcome: result.outcome, cause: first?.code, detail };
    }
    const risks = result.risks.map(
      ({ path: file, line, code, message }) => `${relativePath(this.folder, file)}:${String(line)} ${code}: ${message}`,
    );
    const timed = { ...common(), ...(risks.length > 0 && { risks }) };
    const edit = new Map(result.changes.map(({ path: file, after }) => [relativePath(this.folder, file), after]));
    const wasRun = this.judge.canRun && lot(this.seed, "run", refactoring, call) < SHARE_RUN;
    const fault =
      this.verdict("compile", edit, () => this.judge.newErrorAfter(edit)) ||
      (wasRun && this.verdict("run", edit, () => this.judge.failureAfter(edit)));
    return fault ? { ...timed, outcome: "broken", detail: fault } : { ...timed, outcome: "ready", wasRun };
  }

  private verdict(kind: string, edit: Edit, judge: () => string | undefined): string {
    const facts = JSON.stringify([kind, ts.version, projectNamed(this.name), [...edit]]);
    const key = createHash("sha256").update(facts).digest("base64");
    return this.verdicts.entries.get(key) ?? this.verdicts.set(key, judge() ?? "");
  }
}
