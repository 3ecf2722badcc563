import { ts } from "ts-morph";
import { isParameterProperty } from "../analysis/classes/members.js";
import { isDefined, unique } from "../model/collections.js";
import type { Monitor } from "../model/monitor.js";
import type { FileChange, Place, Risk } from "../model/outcome.js";
import type { Project } from "../workspace/project.js";
import { changedBindings } from "./bindings.js";
import { changedClassShapes } from "./class-shape.js";
import { affectedFiles } from "./compile/affected-files.js";
import { NEVER_USED, newErrorsIn, newErrorsInEdited } from "./compile/new-errors.js";
import { changedConstruction } from "./construction/construction.js";
import { changedDispatch } from "./dispatch.js";
import { changedFrameworkUse } from "./frameworks.js";
import type { Claims } from "./claims.js";
import { changedLoadEffects } from "./loading/load-effects.js";
import { newLoadFailures } from "./loading/load-order.js";
import type { Trial, Problem } from "./problem.js";
import { changedShapes } from "./shape.js";
import { SourceMap, type Lineage } from "./source-map.js";
import { changedStatics } from "./statics.js";
import { brokenClaims } from "./kept-claims.js";
import { earlyCallbacks } from "./early-callbacks.js";
import { changedArguments } from "./arguments.js";
import { changedEvaluation } from "./evaluation.js";
import { changedReceivers } from "./receivers.js";
import { changedAncestry } from "./ancestry.js";
import { exposedInnerObjects } from "./inner-object/inner-object.js";

/** An edit as text, and what its draft knows of it. */
export interface Edit {
  readonly changes: readonly FileChange[];
  readonly lineages: readonly Lineage[];
  readonly claims: Claims;
  /** The place to report what lies in a file that does not exist yet. */
  readonly fallback: Place;
}

export interface Verdict {
  readonly after: Project;
  readonly problems: readonly Problem[];
  readonly notes: readonly string[];
  readonly risks: readonly Risk[];
  /** Those of the risks that another draft might not have. */
  readonly avoidable: readonly Problem[];
}

export type Check = (trial: Trial, monitor: Monitor) => Problem[];

function isUnusedYet({ claims }: Trial, { node, errorCode = 0 }: Problem): boolean {
  return (
    NEVER_USED.has(errorCode) &&
    !!node &&
    !ts.isSourceFile(node) &&
    isParameterProperty(node.parent) &&
    claims.ofKind("adds-field").some(({ name }) => name === node.getText())
  );
}

const JUDGES: readonly Check[] = [
  changedBindings,
  exposedInnerObjects,
  changedFrameworkUse,
  changedStatics,
  changedDispatch,
  brokenClaims,
  earlyCallbacks,
  changedConstruction,
  changedArguments,
  changedEvaluation,
  changedReceivers,
  changedAncestry,
  changedShapes,
  changedClassShapes,
];

/** These look only at what the edit touches. */
export const BEHAVIOUR: readonly Check[] = [newLoadFailures, ...JUDGES];

/** Those of them that follow no object through the project, and so are quick. */
export const NEARBY: readonly Check[] = [newLoadFailures, changedBindings, changedConstruction];

/** These need nothing but the texts. */
export const COMPILING: readonly Check[] = [
  newLoadFailures,
  (trial) => newErrorsInEdited(trial).filter((problem) => !isUnusedYet(trial, problem)),
  (trial) => (trial.claims.ofKind("reorders-loading").length > 0 ? [] : changedLoadEffects(trial)),
  (trial, monitor) => newErrorsIn(trial, affectedFiles(trial), monitor),
];

export const ALL_CHECKS: readonly Check[] = unique([...BEHAVIOUR, ...COMPILING]);

/** Makes an edit in memory and says what it breaks. The first check to fail ends it. */
export function verify(before: Project, edit: Edit, monitor: Monitor, checks = ALL_CHECKS): Verdict {
  const { changes, lineages, claims, fallback } = edit;
  monitor.report("Checking the edit");
  const after = before.withTexts(new Map(changes.map(({ path, after: text }) => [path, text])));
  const edited = changes.map(({ path }) => after.program.getSourceFile(path)).filter(isDefined);
  const map = new SourceMap(before, after, lineages);
  const trial: Trial = { before, after, edited, fallback, map, claims, notes: new Set(), risks: [] };
  const avoidable: Problem[] = [];
  for (const check of checks) {
    const found = check(trial, monitor);
    const problems = found.filter(({ isRisk }) => !isRisk);
    if (problems.length > 0) return { after, problems, notes: [], risks: [], avoidable: [] };
    trial.risks.push(...found.map(({ conflict }) => conflict));
    avoidable.push(...found.filter(({ cause }) => cause));
  }
  return { after, problems: [], notes: [...trial.notes], risks: trial.risks, avoidable };
}
