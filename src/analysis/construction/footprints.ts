// What a step of a construction touches, and so which steps can change places.
//
//     readonly names: string[] = [];
//     readonly id = nextId++;              commutes with `names`
//     readonly size = this.names.length;   does not: it reads what `names` writes
//
// Until a step hands `this` to other code, nothing but `this` can mean the new object.
import { ts } from "ts-morph";
import { memoizedWithin } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { chainOf, codeAmong } from "../classes/chain.js";
import { instanceTypeOf, type Class } from "../classes/classes.js";
import { clashBetween, isChange, type Sharing } from "../effects/clashes.js";
import { caughtFailureOf } from "../effects/effects.js";
import { isThisItself, THIS, worstOf, type Effect, type Hazard } from "../effects/model.js";
import { mayBeOneObject, providersInFamily } from "../effects/properties.js";
import { effectsOf } from "../effects/summaries.js";
import { contains, findAll, findRunning, isReference } from "../syntax/nodes.js";
import { declarationOf, symbolAt } from "../syntax/symbols.js";
import { stepsOf, type Step } from "./steps.js";

function codeOf({ node, value, isOnlyStored }: Step): ts.Node | undefined {
  return isOnlyStored ? undefined : ts.isStatement(node) ? node : value;
}

/** A `return` decides whether the steps after it run at all. */
function exitIn(step: Step): Hazard | undefined {
  const code = codeOf(step);
  const [at] = code && ts.isStatement(code) ? findRunning(code, ts.isReturnStatement) : [];
  return at && { at, isProved: true };
}

function effectsOfStore(project: Project, owner: Class, { node, isOnlyStored }: Step, key: string): Effect[] {
  const declaration = codeAmong(chainOf(project, owner), key)?.declarations[0];
  const type = instanceTypeOf(project.checker, owner);
  const state = { kind: "field", key, declaration, changes: "yes", holder: THIS, type } as const;
  const setters = (isOnlyStored ? providersInFamily(project, owner, key) : []).flatMap(({ declaration: code }) =>
    ts.isSetAccessor(code) && code.body ? effectsOf(project, code.body, owner) : [],
  );
  return [{ kind: "write", state, at: node, isProved: true }, ...setters];
}

/** A statement that declares a local, or checks a parameter, has to stay ahead of their uses. */
function effectsOnLocals(project: Project, step: Step, mayThrow: boolean): Effect[] {
  const code = codeOf(step);
  const on = (kind: "read" | "write", declaration: ts.Node): Effect => ({
    kind,
    state: { kind: "variable", declaration },
    at: step.node,
    isProved: true,
  });
  if (!code) return ts.isParameter(step.node) && !step.isOnlyStored ? [on("read", step.node)] : [];
  const constructor = ts.findAncestor(code, ts.isConstructorDeclaration);
  const uses = findAll(code, isReference)
    .flatMap((name) => declarationOf(symbolAt(project.checker, name)) ?? [])
    .filter((declaration) => !!constructor && contains(constructor, declaration) && !contains(code, declaration))
    .map((declaration) => on(mayThrow && ts.isParameter(declaration) ? "write" : "read", declaration));
  const declares = (node: ts.Node): node is ts.Node => ts.isVariableDeclaration(node) || ts.isBindingElement(node);
  return [
    ...uses,
    ...(ts.isVariableStatement(code) ? findRunning(code, declares) : []).map((local) => on("write", local)),
  ];
}

function effectsOfCode(project: Project, owner: Class, step: Step): readonly Effect[] {
  const code = codeOf(step);
  const within = ts.findAncestor(step.node, ts.isClassLike) ?? owner;
  return code ? effectsOf(project, code, chainOf(project, owner).includes(within) ? owner : within) : [];
}

function effectsOfStep(project: Project, owner: Class, step: Step): Effect[] {
  const own = effectsOfCode(project, owner, step);
  return [...own, ...(step.sets === undefined ? [] : effectsOfStore(project, owner, step, step.sets))];
}

const allStepsOf = memoizedWithin((project: Project, owner: Class): Step[] =>
  chainOf(project, owner)
    .toReversed()
    .flatMap((level) => stepsOf(project, level)),
);

/** Whether other code may have the new object by the end of the last of some steps. */
function sharingAt(project: Project, owner: Class, ...steps: Step[]): Sharing {
  const all = allStepsOf(project, owner);
  const last = all.findLastIndex(({ node }) => steps.some((step) => contains(node, step.node)));
  const hasEscaped = [...steps, ...all.slice(0, last + 1)].some((step) =>
    effectsOfCode(project, owner, step).some(({ kind }) => kind === "escape"),
  );
  return hasEscaped ? "shared" : "unshared";
}

/**
 * Where a step may use one of some members, directly or through the code that it calls. With `countsWholeObject`, code
 * that lists the object's properties, or has it and cannot be followed, uses them all.
 */
export function useOf(
  project: Project,
  owner: Class,
  step: Step,
  keys: readonly string[],
  countsWholeObject = true,
): Hazard | undefined {
  const isShared = (): boolean => sharingAt(project, owner, step) === "shared";
  const uses = (effect: Effect): boolean => {
    if (effect.kind === "unknown") return countsWholeObject && isShared();
    if (!("state" in effect) || !("holder" in effect.state)) return false;
    const { state } = effect;
    if (state.kind !== "field") return countsWholeObject && state.kind !== "contents" && isThisItself(state.holder);
    if (!keys.includes(state.key) || (effect.kind === "write" && state.key === step.sets)) return false;
    if (isThisItself(state.holder) || state.key.startsWith("static ")) return true;
    return mayBeOneObject(project, state.type, instanceTypeOf(project.checker, owner)) && isShared();
  };
  return worstOf([...effectsOfStep(project, owner, step).filter(uses), countsWholeObject ? exitIn(step) : undefined]);
}

export function mayUse(...question: Parameters<typeof useOf>): boolean {
  return useOf(...question) !== undefined;
}

/** What a step changes, besides the field that it sets. */
export function changeMadeByStep(project: Project, owner: Class, step: Step): Hazard | undefined {
  const isOwnStore = (effect: Effect): boolean =>
    effect.kind === "write" &&
    effect.state.kind === "field" &&
    effect.state.key === step.sets &&
    isThisItself(effect.state.holder);
  const changes = effectsOfStep(project, owner, step).filter((effect) => isChange(effect) && !isOwnStore(effect));
  const code = codeOf(step);
  return worstOf([...changes, exitIn(step)]) ?? (code && caughtFailureOf(project, code));
}

/** Why two steps may not give the same result in either order. */
export function clashOfSteps(project: Project, owner: Class, first: Step, second: Step): Hazard | undefined {
  const footprintOf = (step: Step): Effect[] => {
    const effects = effectsOfStep(project, owner, step);
    const mayThrow = effects.some(({ kind }) => kind === "throw");
    return [...effects, ...effectsOnLocals(project, step, mayThrow)];
  };
  const sharing = sharingAt(project, owner, first, second);
  return exitIn(first) ?? exitIn(second) ?? clashBetween(project, footprintOf(first), footprintOf(second), sharing);
}

/** Whether two steps are proved to give the same result in either order. */
export function commute(project: Project, owner: Class, first: Step, second: Step): boolean {
  return clashOfSteps(project, owner, first, second) === undefined;
}

/** Whether a new order swaps two steps that could tell. */
export function swapsHarmfully(
  project: Project,
  owner: Class,
  before: readonly Step[],
  after: readonly Step[],
): boolean {
  return before.some((overtaking, index) =>
    before
      .slice(0, index)
      .some((step) => after.indexOf(step) > after.indexOf(overtaking) && !commute(project, owner, step, overtaking)),
  );
}
