// What a module does as it loads, and whether two modules could tell which of them loaded first.
//
//     export const tag = register("help");       writes the contents of `names`, in another module
//     export const USAGE = known().join();       reads them, so the two cannot change places
//     export const schema = library.object();    is taken to make a value and no more
//
// Code that cannot be followed counts only in a statement that is there for its effects. Nearly every module has a
// declaration that calls a library.
import { ts } from "ts-morph";
import { groupBy, memoizedWithin } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { decoratorsOf, findRunning, isStatic, isThis, lastNameOf } from "../syntax/nodes.js";
import { clashBetween } from "./clashes.js";
import { holderIn, worstOf, type Effect, type Hazard, type Holder } from "./model.js";
import { effectsOf } from "./summaries.js";

function registersItself(node: ts.ClassDeclaration): boolean {
  const isTheClass = (value: ts.Node): boolean =>
    isThis(value) || (ts.isIdentifier(value) && value.text === node.name?.text);
  const handsItOn = (member: ts.ClassElement): boolean =>
    ts.isPropertyDeclaration(member) &&
    isStatic(member) &&
    findRunning(member, ts.isCallExpression).some((call) => call.arguments.some(isTheClass));
  const isRegistrar = ({ expression }: ts.Decorator): boolean =>
    /^(customElement|register)/i.test(
      lastNameOf(ts.isCallExpression(expression) ? expression.expression : expression) ?? "",
    );
  return (
    node.members.some((member) => ts.isClassStaticBlockDeclaration(member) || handsItOn(member)) ||
    decoratorsOf(node).some(isRegistrar)
  );
}

function isThereForEffects(statement: ts.Statement): boolean {
  if (ts.isExpressionStatement(statement)) return !ts.isStringLiteral(statement.expression);
  return (
    ts.isIfStatement(statement) ||
    ts.isSwitchStatement(statement) ||
    ts.isIterationStatement(statement, false) ||
    ts.isTryStatement(statement) ||
    ts.isBlock(statement) ||
    (ts.isClassDeclaration(statement) && registersItself(statement))
  );
}

/** A declaration counts for its proved writes to state that can be named. What it does to other objects is mostly to its own. */
function countsInDeclaration(effect: Effect): boolean {
  if (effect.kind === "read") return true;
  if (effect.kind !== "write" || !effect.isProved || effect.state.kind === "queue") return false;
  const holder = holderIn(effect);
  return !holder || typeof holder.root === "object" || (effect.state.kind === "contents" && !!holder.field);
}

function effectsOfStatement(project: Project, statement: ts.Statement): Effect[] {
  if (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) return [];
  const effects = effectsOf(project, statement);
  return isThereForEffects(statement)
    ? effects.filter(({ kind }) => kind === "read" || kind === "write" || kind === "unknown")
    : effects.filter(countsInDeclaration);
}

const effectsOfLoading = memoizedWithin((project: Project, file: ts.SourceFile): readonly Effect[] =>
  file.isDeclarationFile ? [] : file.statements.flatMap((statement) => effectsOfStatement(project, statement)),
);

/** Whether a write is to what a module declares itself, which only its importers can see. */
function staysWithin(file: ts.SourceFile, effect: Effect): boolean {
  if (!("state" in effect)) return false;
  const { state } = effect;
  if (state.kind === "variable") return state.declaration.getSourceFile() === file;
  if (!("holder" in state)) return false;
  const { root, field, isBorrowed } = state.holder;
  const isInherited = !!field && isStatic(field) && field.getSourceFile() !== file;
  if (typeof root === "string") return root === "this" && !isInherited;
  return root.getSourceFile() === file && !isInherited && !(isBorrowed && ts.isVariableDeclaration(root));
}

/** What the rest of the program would miss if a module were not loaded. */
export function changeMadeByLoading(project: Project, file: ts.SourceFile): Hazard | undefined {
  return worstOf(
    effectsOfLoading(project, file).filter((effect) => effect.kind !== "read" && !staysWithin(file, effect)),
  );
}

/** Nearly any two objects may be one, so an overlap that is not proved counts only between paths from one name. */
function clashOfEffects(project: Project, one: readonly Effect[], other: readonly Effect[]): Hazard | undefined {
  // Every function has a `prototype` of its own.
  const isSpecific = (effect: Effect): boolean =>
    effect.isProved && "state" in effect && !(effect.state.kind === "field" && effect.state.key === "prototype");
  const clash = clashBetween(project, one.filter(isSpecific), other.filter(isSpecific));
  if (clash?.isProved) return clash;
  const byRoot = (effects: readonly Effect[]): Map<Holder["root"] | undefined, Effect[]> =>
    groupBy(effects, (effect) => holderIn(effect)?.root);
  const others = byRoot(other);
  return worstOf(
    [...byRoot(one)].map(([root, effects]) =>
      typeof root === "object" ? clashBetween(project, effects, others.get(root) ?? []) : undefined,
    ),
  );
}

/** Why two modules cannot change places. `one` loads first today. */
export function clashOfLoading(project: Project, one: ts.SourceFile, other: ts.SourceFile): Hazard | undefined {
  const clash = clashOfEffects(project, effectsOfLoading(project, one), effectsOfLoading(project, other));
  if (clash) return clash;
  const changes = [one, other].flatMap((file) => changeMadeByLoading(project, file) ?? []);
  return changes.length === 2 ? changes.find(({ isProved }) => !isProved) : undefined;
}

/** The statement to show a user: the first that clashes with the module that it would overtake, or else changes something. */
export function loadingStatementOf(project: Project, file: ts.SourceFile, overtaken?: ts.SourceFile): ts.Node {
  const others = overtaken ? effectsOfLoading(project, overtaken) : [];
  const firstWhere = (test: (effects: readonly Effect[]) => boolean): ts.Node | undefined =>
    file.statements.find((statement) => test(effectsOfStatement(project, statement)));
  return (
    firstWhere((effects) => clashOfEffects(project, others, effects) !== undefined) ??
    firstWhere((effects) => effects.some((effect) => effect.kind !== "read" && !staysWithin(file, effect))) ??
    file
  );
}
