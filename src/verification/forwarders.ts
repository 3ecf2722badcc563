// Whether a new member does nothing but pass its calls on: `add(x, y) { return this.part.add(x, y); }`.
//
// It must give each parameter to the one that it stands for, and give the result back. Where the code that it calls
// has moved, the parameters are followed there, so one of them may have become the receiver.
import { ts } from "ts-morph";
import { accessAt, type Access } from "../analysis/classes/member-uses.js";
import type { Member } from "../analysis/classes/members.js";
import { implementationOf, type Method } from "../analysis/classes/methods.js";
import { dottedNameOf, givenParametersOf, isPlainAssignment, isThis, unwrap } from "../analysis/syntax/nodes.js";
import { isPrimitive } from "../analysis/syntax/types.js";
import { originOfFunction, positionsIn } from "./parameters.js";
import { placeBefore, type Trial, type Problem } from "./problem.js";

/** The expression of the statement that a body starts with. */
function firstExpressionOf({ body }: ts.FunctionLikeDeclaration): ts.Expression | undefined {
  const first = body && ts.isBlock(body) ? body.statements[0] : undefined;
  const written = first && (ts.isExpressionStatement(first) || ts.isReturnStatement(first)) && first.expression;
  if (!written) return undefined;
  const value = unwrap(written);
  return ts.isAwaitExpression(value) ? unwrap(value.expression) : value;
}

/** `Reflect.apply(part.m, part, args)` is how one body serves several overloads. */
function isApplied(call: ts.CallExpression): boolean {
  return dottedNameOf(call.expression) === "Reflect.apply";
}

/** The member that a declaration calls, reads or sets first. */
export function targetOf(code: ts.FunctionLikeDeclaration): Access | undefined {
  const value = firstExpressionOf(code);
  if (value && ts.isCallExpression(value))
    return accessAt(unwrap((isApplied(value) ? value.arguments[0] : undefined) ?? value.expression));
  return value && accessAt(isPlainAssignment(value) ? value.left : value);
}

function isParameter(written: ts.Expression | undefined, { name, dotDotDotToken }: ts.ParameterDeclaration): boolean {
  if (!written || ts.isSpreadElement(written) !== !!dotDotDotToken) return false;
  const value = unwrap(ts.isSpreadElement(written) ? written.expression : written);
  return ts.isIdentifier(value) && ts.isIdentifier(name) && value.text === name.text;
}

function parameterNotPassed(
  { after, map }: Trial,
  method: Method,
  call: ts.CallExpression,
): ts.ParameterDeclaration | undefined {
  const parameters = givenParametersOf(method);
  if (isApplied(call))
    return parameters.find(
      ({ name, dotDotDotToken }) => !dotDotDotToken || name.getText() !== call.arguments[2]?.getText(),
    );
  const called = after.checker.getResolvedSignature(call)?.declaration;
  const old = called && !ts.isJSDocSignature(called) ? originOfFunction(map, called) : undefined;
  const positions = old && called && !ts.isJSDocSignature(called) ? positionsIn(map, old, called) : [];
  return parameters.find((parameter, from) => {
    const to = from < positions.length ? positions[from] : from;
    return !isParameter(to === undefined ? targetOf(method)?.receiver : call.arguments[to], parameter);
  });
}

function returnsThis(statement: ts.Statement): boolean {
  return ts.isReturnStatement(statement) && !!statement.expression && isThis(unwrap(statement.expression));
}

function givesResultBack({ after: { checker } }: Trial, method: Method, call: ts.CallExpression): boolean {
  const [first, second] = method.body.statements;
  if (first && ts.isReturnStatement(first)) return true;
  const result = checker.getTypeAtLocation(call);
  if (!second) return (result.flags & (ts.TypeFlags.VoidLike | ts.TypeFlags.Never)) !== 0;
  // A fluent method's result is its own object, for which the forwarder's object now stands.
  return !isPrimitive(result);
}

function faultOfMethod(trial: Trial, method: Method, old: Member | undefined): string | undefined {
  const call = firstExpressionOf(method);
  const [, second, third] = method.body.statements;
  if (!call || !ts.isCallExpression(call) || third || (second && !returnsThis(second)))
    return "do more than pass the call on";
  const parameters = givenParametersOf(method);
  const replaced = old?.declarations.length === 1 ? implementationOf(old) : undefined;
  const untaken =
    replaced && !parameters.at(-1)?.dotDotDotToken ? givenParametersOf(replaced)[parameters.length] : undefined;
  const lost = untaken ?? parameterNotPassed(trial, method, call);
  if (lost) return `not pass ${lost.name.getText()} on in its place`;
  return givesResultBack(trial, method, call) ? undefined : "not give the result back";
}

function faultOfAccessor(accessor: ts.AccessorDeclaration): string | undefined {
  const [first, second] = accessor.body?.statements ?? [];
  if (!first || second) return "do more than pass the access on";
  if (ts.isGetAccessor(accessor))
    return ts.isReturnStatement(first) && targetOf(accessor) ? undefined : "not give the value back";
  const [write, [parameter]] = [firstExpressionOf(accessor), givenParametersOf(accessor)];
  const stored = write && (isPlainAssignment(write) ? write.right : ts.isCallExpression(write) && write.arguments[0]);
  return parameter && stored && isParameter(stored, parameter) ? undefined : "not pass the value on";
}

/** `old` is the member whose place it takes, if any. */
export function judgeForwarder(trial: Trial, member: Member, old?: Member): Problem | undefined {
  const method = implementationOf(member);
  const fault = method
    ? faultOfMethod(trial, method, old)
    : member.declarations.filter(ts.isAccessor).map(faultOfAccessor).find(Boolean);
  if (fault === undefined) return undefined;
  const [node] = member.declarations;
  const message = `The forwarder of ${member.name} would ${fault}.`;
  const place = placeBefore(trial, node.getSourceFile(), node.getStart());
  return { conflict: { code: "forwarder", message, remedy: `Leave ${member.name} where it is.`, ...place }, node };
}
