import { ts } from "ts-morph";
import { classNameOf, instanceTypeOf } from "../../analysis/classes/classes.js";
import { conflictAt } from "../../analysis/syntax/places.js";
import { declarationOf } from "../../analysis/syntax/symbols.js";
import { classCasesOf, testedCasesOf, type ClassCases } from "../../analysis/type-switch/class-cases.js";
import { guessSubject, likelySwitchAt, theTypeSwitchAt } from "../../analysis/type-switch/find.js";
import type { TypeSwitch } from "../../analysis/type-switch/model.js";
import { Subject } from "../../analysis/type-switch/subject.js";
import { pathOf } from "../../analysis/type-switch/type-tests.js";
import { Draft } from "../../editing/draft.js";
import { Refusal } from "../../model/errors.js";
import type { Question } from "../../model/options.js";
import { capitalize, firstFree } from "../../model/words.js";
import { isAboutLoading } from "../../verification/loading/load-order.js";
import type { Problem } from "../../verification/problem.js";
import type { Attempts, Context, Refactoring } from "../refactoring.js";
import { mayBecome } from "../shared/switch-facts.js";
import { insistNotLoosened } from "../shared/type-switches.js";
import { isRecursive } from "./recursion.js";
import { MethodWriter } from "./write-methods.js";
import { isCalledImplicitly } from "../../analysis/classes/implicit-members.js";

function casesOrRefusal({ project }: Context, model: TypeSwitch, subject: Subject, prefersUnion = false): ClassCases {
  const cases = classCasesOf(project, model, subject, prefersUnion);
  if (!("tops" in cases)) throw new Refusal(cases);
  return cases;
}

function membersByName(checker: ts.TypeChecker, { classes }: ClassCases): Map<string, ts.Symbol> {
  return new Map(
    classes
      .flatMap((node) => checker.getAugmentedPropertiesOfType(instanceTypeOf(checker, node)))
      .map((member) => [member.name, member]),
  );
}

/** The enclosing function's name, unless a class has it already. */
function defaultName(model: TypeSwitch, taken: ReadonlyMap<string, ts.Symbol>): string {
  const nameOf = (node: ts.Node): string | undefined =>
    ts.isFunctionLike(node) ? ts.getNameOfDeclaration(node)?.getText().replace(/^#/, "") : undefined;
  const name =
    nameOf(ts.findAncestor(model.nodes[0], (node) => nameOf(node) !== undefined) ?? model.nodes[0]) ?? "handle";
  return firstFree(
    [name, `do${capitalize(name)}`],
    (known) => taken.has(known) || known in Object.prototype || isCalledImplicitly(known),
  );
}

function draftFor({ project }: Context, subject: Subject, model: TypeSwitch, { doubtful = [] }: ClassCases): Draft {
  const draft = new Draft(project, model.nodes[0]);
  draft.risks.push(...subject.risks);
  const message = "This has a class's type on trust. If it is plain data, it lacks the new method.";
  for (const value of doubtful) draft.risk(value, "plain-object", message, "Check that it is always constructed.");
  return draft;
}

function* plan(context: Context): Attempts {
  const { project, checker, cursor, options } = context;
  const model = theTypeSwitchAt(cursor, checker);
  const subject = new Subject(project, model);
  let tried: ClassCases | undefined;
  let problems: readonly Problem[] = [];
  // Where the default branch needs more than the base has, the union's classes each take it.
  for (const prefersUnion of [false, true]) {
    const cases = casesOrRefusal(context, model, subject, prefersUnion);
    if (tried && tried.root === cases.root) break;
    tried = cases;
    const taken = membersByName(checker, cases);
    const clash = declarationOf(taken.get(options.name ?? ""));
    if (clash) {
      const owner = ts.findAncestor(clash, ts.isClassLike);
      const message = `${owner ? classNameOf(owner) : "A parent"} already has a member named ${options.name ?? ""}, which would get mixed up with the new method.`;
      throw new Refusal(
        conflictAt(
          project.owns(clash.getSourceFile()) ? clash : model.nodes[0],
          "name-taken",
          message,
          "Choose another name.",
        ),
      );
    }
    const isSpread = cases.classes.some((node) => node.getSourceFile() !== cursor.file);
    for (const callsItself of isSpread && isRecursive(checker, model) ? [true, false] : [false]) {
      const draft = draftFor(context, subject, model, cases);
      new MethodWriter(draft, model, subject, cases, options.name ?? defaultName(model, taken), callsItself).write();
      problems = yield draft;
    }
    // Where the other classes cannot take the default branch, it stays behind.
    const tested = problems.some(isAboutLoading) ? testedCasesOf(model, cases) : undefined;
    if (tested) {
      const draft = draftFor(context, subject, model, cases);
      const writer = new MethodWriter(draft, model, subject, tested, options.name ?? defaultName(model, taken));
      if (writer.returns()) {
        writer.write();
        draft.notes.add(
          "The default branch stays where it is, since moving it would make modules import each other too early.",
        );
        yield draft;
      }
    }
  }
  insistNotLoosened(checker, model, subject, problems);
}

function askName(context: Context): Question {
  const { project, checker, cursor } = context;
  const model = theTypeSwitchAt(cursor, checker);
  const taken = membersByName(checker, casesOrRefusal(context, model, new Subject(project, model)));
  return {
    kind: "name",
    prompt: "Name of the method",
    suggestion: defaultName(model, taken),
    taken: [...taken.keys()],
  };
}

export const switchToMethod: Refactoring = {
  id: "switch-to-method",
  group: "rewrite",
  summary: "move each branch of a type switch into its class, as overrides of one method",
  whereToPoint: "Put the cursor on a test of a type switch over classes, such as an instanceof chain.",
  options: { name: "name of the method" },
  match(cursor) {
    const model = likelySwitchAt(cursor);
    const guess = model && guessSubject(model);
    const isOverClasses = guess === "classes" || (guess === "unknown" && cursor.isExplicit);
    return model && isOverClasses ? `Convert type switch to method of ${pathOf(model.lead.subject)}` : undefined;
  },
  isLikely: (cursor) => mayBecome(cursor, "method"),
  questions: [askName],
  plan,
};
