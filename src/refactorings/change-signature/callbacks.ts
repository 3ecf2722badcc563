// How many arguments a method gets where it is handed on as a callback: none in `setTimeout(this.flush.bind(this), 0)`,
// three in `lines.forEach(this.add, this)`. A function type alone does not tell, since `() => void` may be passed on to
// code that gives it more. So the value is followed to its calls, or to the standard library.
import { ts } from "ts-morph";
import { accessAt } from "../../analysis/classes/member-uses.js";
import { usesOfDeclaration } from "../../analysis/syntax/mentions.js";
import { callOf, dottedNameOf, findArgumentsUse, parameterAt, unwrap, wrapped } from "../../analysis/syntax/nodes.js";
import { declarationOf, isReassigned, originAt } from "../../analysis/syntax/symbols.js";
import type { Project } from "../../workspace/project.js";
import { isStandardLibrary } from "../../workspace/standard-library.js";
import { partsOf } from "../../analysis/syntax/types.js";

/** These pass their callback the arguments that follow their own, of which they take this many. */
const SCHEDULERS = new Map([
  ["setTimeout", 2],
  ["setInterval", 2],
  ["setImmediate", 1],
  ["queueMicrotask", 1],
  ["process.nextTick", 1],
]);

function countOf(values: readonly ts.Expression[]): number {
  return values.some(ts.isSpreadElement) ? Infinity : values.length;
}

function throughVariable(
  project: Project,
  variable: ts.VariableDeclaration | ts.ParameterDeclaration,
  seen: Set<ts.Node>,
): number {
  const isRest = ts.isParameter(variable) && !!variable.dotDotDotToken;
  const isExported = (ts.getCombinedModifierFlags(variable) & ts.ModifierFlags.Export) !== 0;
  if (!ts.isIdentifier(variable.name) || isRest || isExported || seen.has(variable)) return Infinity;
  const further = new Set([...seen, variable]);
  return Math.max(0, ...usesOfDeclaration(project, variable).map((use) => mostArgumentsGiven(project, use, further)));
}

function throughCallee(project: Project, call: ts.CallExpression, value: ts.Expression, seen: Set<ts.Node>): number {
  const { checker } = project;
  const position = call.arguments.indexOf(value);
  const symbol = originAt(checker, unwrap(call.expression));
  const callee = declarationOf(symbol);
  if (!symbol || !callee || countOf(call.arguments) === Infinity) return Infinity;
  const home = callee.getSourceFile();
  const own = SCHEDULERS.get(dottedNameOf(call.expression)?.replace(/^(window|globalThis)\./, "") ?? "");
  if (own !== undefined && home.isDeclarationFile && position === 0) return Math.max(0, call.arguments.length - own);
  if (isStandardLibrary(home.fileName)) {
    // A callback that is typed by a type parameter is only being stored, as in `handlers.push(callback)`.
    const declared = checker.getResolvedSignature(call)?.declaration;
    const parameter = declared && !ts.isJSDocSignature(declared) ? parameterAt(declared, position) : undefined;
    const type = parameter && checker.getNonNullableType(checker.getTypeAtLocation(parameter));
    const [signature, other] = type ? partsOf(type).flatMap((part) => part.getCallSignatures()) : [];
    const isOpen = signature?.declaration && ts.hasRestParameter(signature.declaration);
    return signature && !other && !isOpen ? signature.parameters.length : Infinity;
  }
  const code = ts.isVariableDeclaration(callee) && !isReassigned(checker, symbol) ? callee.initializer : callee;
  const isPlain = code && (ts.isFunctionDeclaration(code) || ts.isArrowFunction(code) || ts.isFunctionExpression(code));
  const parameter = isPlain && code.body && !findArgumentsUse(code) ? parameterAt(code, position) : undefined;
  return parameter ? throughVariable(project, parameter, seen) : Infinity;
}

/** Infinite, where the value gets out of sight. */
export function mostArgumentsGiven(project: Project, callback: ts.Node, seen = new Set<ts.Node>()): number {
  if (!ts.isExpression(callback)) return Infinity;
  const value = wrapped(callback);
  const { parent } = value;
  const direct = callOf(value);
  if (direct) return countOf(direct.arguments);
  const access = accessAt(parent);
  const binding = access?.name === "bind" && access.receiver === value ? callOf(parent) : undefined;
  if (binding) return Math.max(0, countOf(binding.arguments) - 1) + mostArgumentsGiven(project, binding, seen);
  if (ts.isVariableDeclaration(parent) && parent.initializer === value) return throughVariable(project, parent, seen);
  return ts.isCallExpression(parent) && ts.isExpression(value) ? throughCallee(project, parent, value, seen) : Infinity;
}
