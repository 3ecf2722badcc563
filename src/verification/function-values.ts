// Which functions a value may be, and which `this` a call gives one.
//
// For `this.handler` after `onClick(handler) { this.handler = handler; }`, they are what the calls of `onClick` pass,
// but for the calls on an object of another class. It assumes that a library's function takes no notice of `this`.
import { ts } from "ts-morph";
import { libraryCallAt, targetsBehind, type Callee } from "../analysis/calls/callees.js";
import { callersOf } from "../analysis/calls/callers.js";
import { chainOf } from "../analysis/classes/chain.js";
import type { Class } from "../analysis/classes/classes.js";
import { accessAt, memberUsesIn } from "../analysis/classes/member-uses.js";
import { isMemberDeclaration, ownerOf } from "../analysis/classes/members.js";
import { escapeOf } from "../analysis/escape/escape.js";
import { originsOf, type Source } from "../analysis/escape/sources.js";
import {
  dottedNameOf,
  findAll,
  givenParametersOf,
  isAssignment,
  isNullOrUndefined,
  isSuper,
  isThis,
  thisOwnerOf,
  unwrap,
} from "../analysis/syntax/nodes.js";
import { declarationOf, originAt } from "../analysis/syntax/symbols.js";
import { typeAt } from "../analysis/syntax/types.js";
import { memoized, unique } from "../model/collections.js";
import type { Project } from "../workspace/project.js";

export interface FunctionValues {
  /** Those that take their `this` from the call, and arrow functions. */
  readonly unbound: readonly Callee[];
  /** The calls of `bind` that it may be the result of. */
  readonly bound: readonly ts.CallExpression[];
  /** Those that are handed over as its type, on a way that was not found. */
  readonly possible: readonly Callee[];
  /** Where the trail ends at something that could be any function. */
  readonly lost: readonly ts.Node[];
}

export interface Binding {
  readonly callee: ts.Expression;
  readonly receiver: ts.Expression;
}

/** The function that a call runs or binds, with its `this`: `o.f()`, `f.call(o)`, `f.bind(o)`, `list.map(f, o)`. */
export function bindingOf(project: Project, call: ts.CallExpression): Binding | undefined {
  const written = unwrap(call.expression);
  const access = accessAt(written);
  const [first, second] = call.arguments;
  const pair = (callee?: ts.Expression, receiver?: ts.Expression): Binding | undefined =>
    callee && receiver && { callee, receiver: unwrap(receiver) };
  if (dottedNameOf(written) === "Reflect.apply") return pair(first, second);
  const isOnFunction = access && /^(call|apply|bind)$/.test(access.name) && !isOwnMethod(project, written);
  if (isOnFunction) return pair(access.receiver, first);
  const library = second && libraryCallAt(project, call);
  const position = library ? givenParametersOf(library).findIndex(({ name }) => name.getText() === "thisArg") : -1;
  return pair(call.arguments[position - 1], call.arguments[position]) ?? pair(written, access?.receiver);
}

function isOwnMethod(project: Project, access: ts.Node): boolean {
  return declarationAt(project, access)?.getSourceFile().isDeclarationFile === false;
}

export function declarationAt({ checker }: Project, node: ts.Node): ts.Declaration | undefined {
  return declarationOf(originAt(checker, ts.isPropertyAccessExpression(node) ? node.name : node));
}

export function ownThisesOf(code: ts.Node): ts.Expression[] {
  return findAll(code, isThis).filter((keyword) => thisOwnerOf(keyword) === code);
}

function isBinding(node: ts.Node): node is ts.CallExpression {
  return ts.isCallExpression(node) && accessAt(node.expression)?.name === "bind";
}

/** A method that its class replaces, as with `this.save = this.save.bind(this)`. */
function isRebound({ checker }: Project, { name, parent }: Callee): boolean {
  return (
    ts.isClassLike(parent) &&
    memberUsesIn(checker, parent, parent).some(({ key, writes }) => writes && key === name?.getText())
  );
}

/** Whether an expression may be an instance of some classes. */
export function mayBeOneOf(project: Project, family: readonly Class[], written: ts.Expression): boolean {
  const value = unwrap(written);
  const owner = isThis(value) || isSuper(value) ? thisOwnerOf(value).parent : undefined;
  return owner && ts.isClassLike(owner)
    ? family.some((node) => chainOf(project, node).includes(owner))
    : !!escapeOf(project, family).flowAt(written);
}

/** Whether a value is stored in, or passed to, an object that shares some classes' code and is none of theirs. */
function isGivenToAnother(project: Project, family: readonly Class[], { node, next }: Source): boolean {
  const { parent } = node;
  if (!next) return false;
  const isArgument = ts.isCallOrNewExpression(parent) && parent.expression !== node;
  const target = isArgument ? parent.expression : isAssignment(parent) && parent.right === node && parent.left;
  if (!target) return false;
  const member = isArgument
    ? project.checker.getResolvedSignature(parent)?.declaration
    : declarationAt(project, target);
  const owner = member && (isMemberDeclaration(member) ? ownerOf(member) : member.parent);
  const object = ts.isNewExpression(parent) ? parent : isSuper(target) ? target : accessAt(target)?.receiver;
  if (!object || !family.some((found) => chainOf(project, found).some((level) => level === owner))) return false;
  // What was read from another object may well have been given to that one.
  for (let later: Source | undefined = next; later; later = later.next) {
    const receiver = accessAt(later.node)?.receiver;
    if (receiver && !isThis(receiver) && isOwnMethod(project, later.node)) {
      const declaration = declarationAt(project, later.node);
      if (declaration && isMemberDeclaration(declaration)) return false;
    }
  }
  return !mayBeOneOf(project, family, object);
}

/** A field that nothing sets, a parameter of a function that nothing calls, or a library's own function. */
function bringsNothing(project: Project, { node, keys }: Source): boolean {
  if (isNullOrUndefined(node) || ts.isLiteralExpression(node)) return true;
  if (ts.isParameter(node)) return callersOf(project, node.parent).isComplete;
  const declaration =
    ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) ? declarationAt(project, node) : node;
  if (!declaration || declaration === node) return false;
  return declaration.getSourceFile().isDeclarationFile
    ? keys.length === 0 && ts.isFunctionLike(declaration)
    : ts.isPropertyDeclaration(declaration) && !declaration.initializer;
}

function functionsAt(project: Project, { node, keys }: Source): readonly Callee[] {
  if (keys.length > 0) return [];
  if (ts.isFunctionExpression(node) || ts.isArrowFunction(node) || ts.isMethodDeclaration(node)) return [node];
  const declaration =
    ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) ? declarationAt(project, node) : node;
  const isNamed = declaration && (ts.isFunctionDeclaration(declaration) || ts.isMethodDeclaration(declaration));
  return isNamed && ts.isExpression(node) ? targetsBehind(project, node).code : [];
}

/** `family` has the classes whose instance the code at `value` works on. */
export function functionValuesOf(project: Project, value: ts.Expression, family: readonly Class[]): FunctionValues {
  const isElsewhere = memoized((source: Source) => isGivenToAnother(project, family, source));
  const ends = originsOf(project, value, { endsAt: (source) => isBinding(source.node) || isElsewhere(source) });
  const origins = ends.filter((source) => !isElsewhere(source));
  const found = unique(origins.flatMap((source) => functionsAt(project, source)));
  const elsewhere = ends
    .filter(isElsewhere)
    .flatMap(({ node, keys }) => originsOf(project, node, { keys }))
    .flatMap((source) => functionsAt(project, source));
  const isUnknown = (source: Source): boolean =>
    !isBinding(source.node) && functionsAt(project, source).length === 0 && !bringsNothing(project, source);
  const lost = origins.filter(isUnknown).map(({ node }) => node);
  // A collection may be filled through another name for it, which the way back does not show.
  const mayMiss = lost.length > 0 || ends.length === 0 || ends.some(({ isMerged }) => isMerged);
  const typed = mayMiss ? targetsBehind(project, value) : undefined;
  const bound = origins.map(({ node }) => node).filter(isBinding);
  const accounted = [...found, ...elsewhere, ...bound.flatMap((call) => targetsBehind(project, call).code)];
  return {
    unbound: found.filter((code) => !isRebound(project, code)),
    bound,
    possible: typed?.code.filter((code) => !accounted.includes(code)) ?? [],
    lost: lost.length === 0 && ends.length === 0 && typed?.isOpen ? [value] : lost,
  };
}

/** A method has its own object for `this`, unless it says otherwise. */
function takesAnyThis(code: ts.Node): boolean {
  if (ts.isMethodDeclaration(code)) return givenParametersOf(code).length < code.parameters.length;
  return ts.isFunctionExpression(code) || ts.isFunctionDeclaration(code);
}

/** The functions that use a `this` which their caller gives them. */
export const looseFunctionsIn = memoized((project: Project): ts.Node[] =>
  unique(
    project.files
      .filter(({ text }) => text.includes("this"))
      .flatMap((file) => findAll(file, isThis))
      .map(thisOwnerOf),
  ).filter(takesAnyThis),
);

/** Whether a function that could not be traced to a value may be it, and use `this`. */
export function mayUseThisUnseen(project: Project, value: ts.Expression, { lost, possible }: FunctionValues): boolean {
  const { checker } = project;
  const wanted = checker.getNonNullableType(typeAt(checker, value));
  if (possible.some((code) => takesAnyThis(code) && ownThisesOf(code).length > 0)) return true;
  return (
    lost.length > 0 &&
    (wanted.getCallSignatures().some(({ thisParameter }) => thisParameter) ||
      looseFunctionsIn(project).some((code) => checker.isTypeAssignableTo(typeAt(checker, code), wanted)))
  );
}
