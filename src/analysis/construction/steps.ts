import { ts } from "ts-morph";
import { definesFields } from "../../workspace/compiler-options.js";
import type { Project } from "../../workspace/project.js";
import { constructorOf, superCallIn, type Class } from "../classes/classes.js";
import { hierarchyOf } from "../classes/hierarchy.js";
import { memberUsesIn, thisValuesIn } from "../classes/member-uses.js";
import {
  initializerOf,
  isAbstractMember,
  isHashPrivate,
  isParameterProperty,
  memberNameOf,
  membersOf,
  type Member,
} from "../classes/members.js";
import {
  callOf,
  contains,
  findAll,
  findRunning,
  hasModifier,
  isPlainAssignment,
  isReference,
  isThis,
  isWritten,
  unwrap,
} from "../syntax/nodes.js";
import { declarationOf, symbolAt } from "../syntax/symbols.js";
import { isDeferred } from "../effects/deferred.js";
import { Effect, effectOf, interfere, strongest } from "../effects/effects.js";

/** One thing that happens to a new instance after its parent's constructor has run. */
export interface Step {
  /** A field, a parameter property, or a statement of the constructor. */
  readonly node: ts.Node;
  /** The member that the step gives its value, if that is all it does. */
  readonly sets: string | undefined;
  readonly value: ts.Expression | undefined;
  /** It stands for the storing alone, of a value that is already worked out. */
  readonly isOnlyStored?: boolean;
}

/** What a step touches: members by key, and the constructor's variables by declaration. */
interface Footprint {
  readonly reads: Set<string | ts.Node>;
  readonly writes: Set<string | ts.Node>;
  effect: Effect;
  /** It hands `this` to code that we cannot follow, or may end the constructor. */
  seesAll: boolean;
}

export function stepOf(statement: ts.Statement): Step {
  const expression = ts.isExpressionStatement(statement) ? statement.expression : undefined;
  if (
    expression &&
    isPlainAssignment(expression) &&
    ts.isPropertyAccessExpression(expression.left) &&
    isThis(expression.left.expression)
  ) {
    return { node: statement, sets: expression.left.name.text, value: expression.right };
  }
  return { node: statement, sets: undefined, value: undefined };
}

/** The constructor's statements that follow `super(…)`. */
export function statementsAfterSuper(node: Class): ts.Statement[] {
  const statements = constructorOf(node)?.body.statements ?? [];
  return statements.slice(statements.findIndex(superCallIn) + 1);
}

/** A class's steps in the order in which they run. */
export function stepsOf(project: Project, node: Class): Step[] {
  const defines = definesFields(project.optionsFor(node.getSourceFile().fileName));
  const fields = [...membersOf(node).values()].flatMap((member): Step[] => {
    const [declaration] = member.declarations;
    if (member.isStatic || !ts.isPropertyDeclaration(declaration) || isAbstractMember(member)) return [];
    const isDefined = (defines || isHashPrivate(member)) && !hasModifier(declaration, ts.SyntaxKind.DeclareKeyword);
    return declaration.initializer || isDefined
      ? [{ node: declaration, sets: member.key, value: declaration.initializer }]
      : [];
  });
  const parameters = (constructorOf(node)?.parameters ?? [])
    .filter(isParameterProperty)
    .map((parameter) => ({ node: parameter, sets: memberNameOf(parameter.name), value: undefined }));
  return [
    ...(defines ? [...fields, ...parameters] : [...parameters, ...fields]),
    ...statementsAfterSuper(node).map(stepOf),
  ];
}

/** The order in which steps create the properties that `Object.keys` lists. */
export function propertyOrder(project: Project, steps: readonly Step[], owner: Class): string[] {
  const defines = definesFields(project.optionsFor(owner.getSourceFile().fileName));
  // Where fields are defined, a parameter property is defined ahead of them and assigned after them.
  const ordered = defines ? [...steps.filter(({ node }) => ts.isParameter(node)), ...steps] : steps;
  const written = ordered.flatMap(
    ({ node, sets }) =>
      sets ??
      memberUsesIn(project.checker, node, owner)
        .filter(({ writes }) => writes)
        .map(({ key }) => key),
  );
  return [...new Set(written)].filter((key) => !key.startsWith("#"));
}

function codeOf(member: Member, isCalled: boolean): ts.Node[] {
  const initializer = initializerOf(member);
  const stored = initializer && unwrap(initializer);
  if (stored && isCalled && (ts.isArrowFunction(stored) || ts.isFunctionExpression(stored))) return [stored.body];
  return member.declarations.flatMap((declaration) =>
    ts.isFunctionLike(declaration) ? [...declaration.parameters, ...(declaration.body ? [declaration.body] : [])] : [],
  );
}

function footprintOf(project: Project, step: Step, owner: Class): Footprint {
  const { checker } = project;
  const hierarchy = hierarchyOf(project);
  const relatives = [...hierarchy.familyOf(owner), ...hierarchy.ancestorsOf(owner)];
  const footprint: Footprint = {
    reads: new Set(),
    writes: new Set(step.sets ? [step.sets] : []),
    effect: Effect.None,
    seesAll: false,
  };
  const followed = new Set<ts.Node>();
  const follow = (code: ts.Node, within: Class): void => {
    if (followed.has(code)) return;
    followed.add(code);
    const runsNow = (node: ts.Node): boolean =>
      !ts.findAncestor(node, (above) => isDeferred(above) || (above === code && "quit"));
    footprint.effect = strongest(footprint.effect, effectOf(project, code));
    footprint.seesAll ||= thisValuesIn(code, within).some((value) => runsNow(value) && !isBound(value));
    for (const use of memberUsesIn(checker, code, within).filter(({ node }) => runsNow(node))) {
      (use.writes ? footprint.writes : footprint.reads).add(use.key);
      const isCalled = callOf(use.node) !== undefined;
      const candidates = relatives.flatMap((relative) => membersOf(relative).get(use.key) ?? []);
      const isOnlyBound = ts.isPropertyAccessExpression(use.node.parent) && use.node.parent.name.text === "bind";
      const bodies = candidates
        .filter(({ kind }) => !isOnlyBound && (!use.writes || kind === "accessor"))
        .flatMap((member) => codeOf(member, isCalled).map((body) => ({ body, member })));
      for (const { body, member } of bodies) follow(body, member.owner);
      if (isCalled && !bodies.some(({ body }) => !ts.isParameter(body)))
        [footprint.seesAll, footprint.effect] = [true, Effect.Changes];
    }
  };
  const code = step.isOnlyStored ? undefined : ts.isStatement(step.node) ? step.node : step.value;
  const within = ts.findAncestor(step.node, ts.isClassLike) ?? owner;
  if (code) follow(code, within);
  for (const relative of step.isOnlyStored && step.sets ? relatives : []) {
    const setter = membersOf(relative)
      .get(step.sets ?? "")
      ?.declarations.find(ts.isSetAccessor)?.body;
    if (setter) follow(setter, relative);
  }
  if (ts.isParameter(step.node) && !step.isOnlyStored) footprint.reads.add(step.node);
  if (code && ts.isStatement(code)) footprint.seesAll ||= findRunning(code, ts.isReturnStatement).length > 0;
  const mayThrow = footprint.effect === Effect.Changes;
  for (const name of code ? findAll(code, isReference) : []) {
    const declaration = declarationOf(symbolAt(checker, name));
    // A check of a parameter guards every later use of it.
    const isChecked = mayThrow && !!declaration && ts.isParameter(declaration);
    if (declaration) (isWritten(name) || isChecked ? footprint.writes : footprint.reads).add(declaration);
  }
  if (code && ts.isVariableStatement(code))
    for (const local of findAll(code, ts.isVariableDeclaration)) footprint.writes.add(local);
  return footprint;
}

/** Whether a step could use one of some members, directly or through the code that it calls. */
export function mayUse(
  project: Project,
  owner: Class,
  step: Step,
  keys: readonly string[],
  countsEscapes = true,
): boolean {
  const { reads, writes, seesAll } = footprintOf(project, step, owner);
  return (seesAll && countsEscapes) || keys.some((key) => reads.has(key) || (writes.has(key) && key !== step.sets));
}

/** The effect of a step and of the members that it calls. */
export function effectOfStep(project: Project, owner: Class, step: Step): Effect {
  const { effect, seesAll, writes } = footprintOf(project, step, owner);
  return seesAll ||
    [...writes].some((key) => key !== step.sets && (typeof key === "string" || !contains(step.node, key)))
    ? Effect.Changes
    : effect;
}

/** `this.m.bind(this)` runs nothing. */
function isBound(value: ts.Node): boolean {
  const call = value.parent;
  return (
    ts.isCallExpression(call) && ts.isPropertyAccessExpression(call.expression) && call.expression.name.text === "bind"
  );
}

/** Whether two steps give the same result in either order. */
export function commute(project: Project, owner: Class, first: Step, second: Step): boolean {
  const [one, other] = [footprintOf(project, first, owner), footprintOf(project, second, owner)];
  const disturbs = (writer: Footprint, reader: Footprint): boolean =>
    [...writer.writes].some((key) => reader.reads.has(key) || reader.writes.has(key));
  return (
    !one.seesAll &&
    !other.seesAll &&
    !interfere(one.effect, other.effect) &&
    !disturbs(one, other) &&
    !disturbs(other, one)
  );
}

/** The first two steps that a new order swaps and that could tell. */
export function harmfulSwap(
  project: Project,
  owner: Class,
  before: readonly Step[],
  after: readonly Step[],
): { overtaken: Step; overtaking: Step } | undefined {
  for (const [index, overtaking] of before.entries()) {
    const overtaken = before
      .slice(0, index)
      .find((step) => after.indexOf(step) > after.indexOf(overtaking) && !commute(project, owner, step, overtaking));
    if (overtaken) return { overtaken, overtaking };
  }
  return undefined;
}
