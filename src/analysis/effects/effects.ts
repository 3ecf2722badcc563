import { ts } from "ts-morph";
import { isStandardLibrary } from "../../workspace/standard-library.js";
import {
  callOf,
  dottedNameOf,
  isReference,
  isSuper,
  isThis,
  isWritten,
  lastNameOf,
  unwrap,
  walk,
} from "../syntax/nodes.js";
import { declarationOf, isReassigned, isTopLevel, originAt } from "../syntax/symbols.js";
import { isPrimitive, partsOf } from "../syntax/types.js";
import type { Project } from "../../workspace/project.js";
import { isDeferred } from "./deferred.js";

/** How code depends on the world beyond its locals and its `this`: not at all, by reading it, or by changing it. */
export const Effect = { None: 0, Reads: 1, Changes: 2 } as const;
export type Effect = (typeof Effect)[keyof typeof Effect];

export function strongest(...effects: Effect[]): Effect {
  return effects.reduce((one, other) => (other > one ? other : one), Effect.None);
}

const HARMLESS_CONSTRUCTORS =
  /^(Map|Set|WeakMap|WeakSet|Array|Object|RegExp|\w*Error|\w+Array|ArrayBuffer|TextEncoder|TextDecoder|AbortController|EventEmitter)$/;
const HARMLESS_CALLS =
  /^(String|Number|Boolean|BigInt|Symbol|parseInt|parseFloat|(Math|Number|String|Symbol|Promise)\.\w+|Object\.(freeze|create|keys|values|entries)|Array\.(from|of|isArray)|JSON\.stringify)$/;
const READING_METHODS = new Set(
  "at concat entries every filter find flat flatMap get has includes indexOf join keys map reduce slice some toString values bind".split(
    " ",
  ),
);

function isFromLibrary(checker: ts.TypeChecker, name: ts.Node): boolean {
  const file = declarationOf(originAt(checker, name))?.getSourceFile();
  return file !== undefined && (isStandardLibrary(file.fileName) || file.fileName.includes("/@types/node/"));
}

/** A function that is handed over by its name may be called, as one that is written in place may. */
function effectOfCall(checker: ts.TypeChecker, call: ts.CallExpression | ts.NewExpression, seen: Set<ts.Node>): Effect {
  const own = effectOfCalling(checker, unwrap(call.expression), ts.isNewExpression(call), seen);
  const isHandedOver = (argument: ts.Expression): boolean =>
    !ts.isFunctionLike(argument) && checker.getTypeAtLocation(argument).getCallSignatures().length > 0;
  const mayCallBack =
    own === Effect.Reads || dottedNameOf(call.expression) === "Array.from" || lastNameOf(call.expression) === "replace";
  const callbacks = mayCallBack ? (call.arguments ?? []).map(unwrap).filter(isHandedOver) : [];
  return strongest(own, ...callbacks.map((callback) => effectOfCalling(checker, callback, false, seen)));
}

/** Its parameters' defaults run with it. */
function codeOfFunction({ parameters, body }: ts.FunctionLikeDeclaration): ts.Node[] {
  return body ? [...parameters, body] : [];
}

function effectOfCalling(checker: ts.TypeChecker, callee: ts.Expression, isNew: boolean, seen: Set<ts.Node>): Effect {
  if (isFromLibrary(checker, callee)) {
    const name = dottedNameOf(callee) ?? "";
    if (isNew) return HARMLESS_CONSTRUCTORS.test(name) ? Effect.None : name === "Date" ? Effect.Reads : Effect.Changes;
    if (name === "Math.random" || name === "Date.now") return Effect.Reads;
    if (HARMLESS_CALLS.test(name)) return Effect.None;
    if (!ts.isPropertyAccessExpression(callee)) return Effect.Changes;
    const isOfPrimitive =
      checker.getTypeAtLocation(callee.expression).flags & (ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike);
    return isOfPrimitive ? Effect.None : READING_METHODS.has(callee.name.text) ? Effect.Reads : Effect.Changes;
  }
  const declaration = declarationOf(originAt(checker, callee));
  const code =
    declaration && ts.isVariableDeclaration(declaration) && declaration.initializer
      ? unwrap(declaration.initializer)
      : declaration;
  if (!code || code.getSourceFile().isDeclarationFile) return Effect.Changes;
  if (seen.has(code)) return Effect.None;
  seen.add(code);
  if (ts.isClassLike(code) && !code.heritageClauses?.some(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)) {
    const parts = code.members.flatMap((member) =>
      ts.isPropertyDeclaration(member)
        ? (member.initializer ?? [])
        : ts.isConstructorDeclaration(member)
          ? codeOfFunction(member)
          : [],
    );
    return strongest(...parts.map((part) => follow(checker, part, seen)));
  }
  const isPlainFunction = ts.isFunctionDeclaration(code) || ts.isArrowFunction(code) || ts.isFunctionExpression(code);
  return isPlainFunction && code.body && ts.isIdentifier(callee)
    ? strongest(...codeOfFunction(code).map((part) => follow(checker, part, seen)))
    : Effect.Changes;
}

/** Turning an object into text, spreading it or copying it looks at what it holds just then. */
function looksInside(checker: ts.TypeChecker, node: ts.Node): boolean {
  const { parent } = node;
  const isPassed = (ts.isCallExpression(parent) || ts.isNewExpression(parent)) && parent.expression !== node;
  const isJoined =
    ts.isTemplateSpan(parent) ||
    (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.PlusToken);
  const isOpened = isPassed || isJoined || ts.isSpreadElement(parent) || ts.isSpreadAssignment(parent);
  const holdsThings =
    ts.TypeFlags.Object |
    ts.TypeFlags.Any |
    ts.TypeFlags.Unknown |
    ts.TypeFlags.Instantiable |
    ts.TypeFlags.Intersection;
  return (
    isOpened &&
    ts.isIdentifier(node) &&
    partsOf(checker.getTypeAtLocation(node)).some(({ flags }) => flags & holdsThings)
  );
}

function isOwnMember(node: ts.Node): boolean {
  return ts.isPropertyAccessExpression(node) && (isThis(unwrap(node.expression)) || isSuper(node.expression));
}

function isFixed(checker: ts.TypeChecker, access: ts.PropertyAccessExpression): boolean {
  const declaration = declarationOf(originAt(checker, access.name));
  if (!declaration) return false;
  // A library's `readonly size` only keeps others from writing it.
  if (declaration.getSourceFile().isDeclarationFile && !isTopLevel(declaration) && !ts.isEnumMember(declaration))
    return (
      /^(Math|Number|Symbol)$/.test(dottedNameOf(access.expression) ?? "") ||
      isPrimitive(checker.getTypeAtLocation(access.expression))
    );
  return (
    ts.isEnumMember(declaration) ||
    isTopLevel(declaration) ||
    (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Readonly) !== 0
  );
}

function effectAt(checker: ts.TypeChecker, node: ts.Node, seen: Set<ts.Node>): Effect {
  if (ts.isCallExpression(node) && isOwnMember(unwrap(node.expression)))
    return seen.size > 0 ? Effect.Changes : Effect.None;
  if (ts.isCallExpression(node) || ts.isNewExpression(node)) return effectOfCall(checker, node, seen);
  if (
    ts.isTaggedTemplateExpression(node) ||
    ts.isAwaitExpression(node) ||
    ts.isYieldExpression(node) ||
    ts.isThrowStatement(node)
  )
    return Effect.Changes;
  if (isReference(node)) {
    const symbol = originAt(checker, node);
    const declaration = declarationOf(symbol);
    if (!symbol || !declaration || !isTopLevel(declaration)) return Effect.None;
    return isWritten(node) ? Effect.Changes : isReassigned(checker, symbol) ? Effect.Reads : Effect.None;
  }
  if (isOwnMember(node) || (!ts.isPropertyAccessExpression(node) && !ts.isElementAccessExpression(node)))
    return Effect.None;
  if (isWritten(node)) return Effect.Changes;
  if (
    ts.isPropertyAccessExpression(node) &&
    declarationOf(originAt(checker, node.name))?.kind === ts.SyntaxKind.GetAccessor
  )
    return Effect.Changes;
  return callOf(node) || (ts.isPropertyAccessExpression(node) && isFixed(checker, node)) ? Effect.None : Effect.Reads;
}

/** What running some code may do. Members of `this` are the caller's to follow. What is unknown counts as a change. */
export function effectOf(project: Project, root: ts.Node): Effect {
  return follow(project.checker, root, new Set());
}

function follow(checker: ts.TypeChecker, root: ts.Node, seen: Set<ts.Node>): Effect {
  let effect: Effect = Effect.None;
  walk(root, (node) => {
    if (effect === Effect.Changes || isDeferred(node) || ts.isTypeNode(node)) return false;
    effect = strongest(effect, effectAt(checker, node, seen), looksInside(checker, node) ? Effect.Reads : Effect.None);
    return true;
  });
  return effect;
}

/** Whether two pieces of code could tell which of them ran first. */
export function interfere(one: Effect, other: Effect): boolean {
  return Math.min(one, other) > Effect.None && (one === Effect.Changes || other === Effect.Changes);
}

/** What evaluating an expression may do, among others in the same function: locals and `this` count too. */
export function effectInPlace(project: Project, expression: ts.Node): Effect {
  const { checker } = project;
  let effect = effectOf(project, expression);
  walk(expression, (node) => {
    if (isDeferred(node) || ts.isTypeNode(node)) return false;
    const symbol = isReference(node) ? originAt(checker, node) : undefined;
    if (symbol ?? isOwnMember(node)) {
      const isAccessor =
        !symbol && declarationOf(checker.getSymbolAtLocation(node))?.kind === ts.SyntaxKind.GetAccessor;
      const changes = isWritten(node) || isAccessor || (!symbol && callOf(node) !== undefined);
      const varies = symbol
        ? isReassigned(checker, symbol)
        : ts.isPropertyAccessExpression(node) && !isFixed(checker, node);
      effect = strongest(effect, changes ? Effect.Changes : varies ? Effect.Reads : Effect.None);
    }
    return true;
  });
  return effect;
}
