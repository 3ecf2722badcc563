import { statementsAfter } from "../../analysis/syntax/control-flow.js";
import { conflictAt, placeAt } from "../../analysis/syntax/places.js";
import { classCasesOf } from "../../analysis/type-switch/class-cases.js";
import { likelySwitchAt, theTypeSwitchAt } from "../../analysis/type-switch/find.js";
import { lastNodeOf, type TypeSwitch } from "../../analysis/type-switch/model.js";
import { Subject } from "../../analysis/type-switch/subject.js";
import { pathOf } from "../../analysis/type-switch/type-tests.js";
import { Draft } from "../../editing/draft.js";
import { destinationPath } from "../../editing/names/placement.js";
import { Refusal } from "../../model/errors.js";
import type { Question } from "../../model/options.js";
import { isAboutLoading } from "../../verification/loading/load-order.js";
import type { Problem } from "../../verification/problem.js";
import type { Attempts, Context, Refactoring } from "../refactoring.js";
import { askDeclarationName } from "../shared/questions.js";
import { mayBecome } from "../shared/switch-facts.js";
import { insistNotLoosened, WHERE_TO_POINT } from "../shared/type-switches.js";
import { AcceptForm } from "./accept-form.js";
import { CallSite, type Repairs } from "./call-site.js";
import type { Dispatch, Site } from "./dispatch.js";
import { reuseVisitFunction } from "./existing-function.js";
import { createVisitFunction } from "./function-form.js";
import { VisitedType } from "./visited-type.js";

type Form = (site: Site) => Dispatch;

/** Used before assigned, implicitly `any`, or narrowed to what it was at first. */
const UNSEEN_ASSIGNMENT = new Set([2454, 2564, 7034, 7005, 2339, 2367, 2349, 2488, 2678]);

/** The ways to dispatch, best first: `accept` on a base, `accept` on a union's classes, a function. */
function formsFor({ project }: Context, model: TypeSwitch, subject: Subject): Form[] {
  const [onBase, onMembers] = [false, true]
    .map((prefersUnion) => classCasesOf(project, model, subject, prefersUnion))
    .map((cases) => ("tops" in cases && !cases.doubtful?.length ? cases : undefined));
  const accepting = [onBase, onMembers?.root === onBase?.root ? undefined : onMembers].flatMap((cases): Form[] =>
    cases ? [(site) => new AcceptForm(site, cases).write()] : [],
  );
  const functions = [false, true].map((staysLocal): Form => (site) => {
    const visited = new VisitedType(site);
    return reuseVisitFunction(visited) ?? createVisitFunction(visited, staysLocal);
  });
  return [...accepting, ...functions];
}

function nextRepairs(tried: Repairs, problems: readonly Problem[]): Repairs | undefined {
  if (problems.some(({ errorCode }) => errorCode === undefined)) return undefined;
  if (!tried.redeclaresLocals && problems.some(({ errorCode = 0 }) => UNSEEN_ASSIGNMENT.has(errorCode)))
    return { ...tried, redeclaresLocals: true };
  if (!tried.reassertsNarrowing) return { ...tried, reassertsNarrowing: true };
  if (!tried.annotatesResults) return { ...tried, annotatesResults: true };
  return tried.redeclaresLocals ? undefined : { ...tried, redeclaresLocals: true };
}

/** Code after a switch whose branches leave may count on the types that those branches took away. */
function insistNotNarrowedAfter({ checker }: Context, model: TypeSwitch, subject: Subject): void {
  const narrowed = subject
    .mentionsIn(statementsAfter(lastNodeOf(model)))
    .find((mention) => !checker.isTypeAssignableTo(subject.fullType, checker.getTypeAtLocation(mention)));
  if (!narrowed) return;
  const message = `The code after the switch counts on the switch having narrowed the type of ${pathOf(subject.expression)}, which a visitor cannot do.`;
  throw new Refusal(conflictAt(narrowed, "narrowing", message, "Move that code into the branches that reach it."));
}

function* plan(context: Context): Attempts {
  const { project, checker, cursor, options } = context;
  const model = theTypeSwitchAt(cursor, checker);
  const subject = new Subject(project, model);
  const file = options.file === undefined ? undefined : destinationPath(project, options.file);
  const forms = formsFor(context, model, subject);
  let problems: readonly Problem[] = [];
  for (const form of forms) {
    // The last form only puts the function beside the switch, which cures nothing but a cycle.
    if (form === forms.at(-1) && !problems.some(isAboutLoading)) break;
    let repairs: Repairs | undefined = { redeclaresLocals: false, reassertsNarrowing: false, annotatesResults: false };
    for (; repairs; repairs = nextRepairs(repairs, problems)) {
      const site = { draft: new Draft(project, model.nodes[0]), model, subject, name: options.name, file };
      site.draft.risks.push(...subject.risks);
      new CallSite(site, form(site), repairs).write();
      problems = yield site.draft;
    }
  }
  insistNotLoosened(checker, model, subject, problems);
  const end = placeAt(cursor.file, lastNodeOf(model).end);
  if (problems.some(({ conflict }) => conflict.path === end.path && conflict.line > end.line))
    insistNotNarrowedAfter(context, model, subject);
}

function askName(context: Context): Question | undefined {
  const { project, checker, cursor } = context;
  const model = theTypeSwitchAt(cursor, checker);
  const site = {
    draft: new Draft(project, model.nodes[0]),
    model,
    subject: new Subject(project, model),
    name: undefined,
    file: undefined,
  };
  const name = formsFor(context, model, site.subject)[0]?.(site).visitorName;
  // A visitor that exists is reused, and needs no name.
  return name && site.draft.newName
    ? askDeclarationName("Name of the visitor interface", name, checker, [model.nodes[0]])
    : undefined;
}

export const switchToVisitor: Refactoring = {
  id: "switch-to-visitor",
  group: "rewrite",
  summary: "replace an instanceof chain or a switch on a discriminant with a visitor",
  whereToPoint: WHERE_TO_POINT,
  options: { name: "name of the visitor interface", file: "file for the visitor, created if need be" },
  match(cursor) {
    const model = likelySwitchAt(cursor);
    return model ? `Convert type switch to visitor of ${pathOf(model.lead.subject)}` : undefined;
  },
  isLikely: (cursor) => mayBecome(cursor, "visitor"),
  questions: [askName],
  plan,
};
