// A wide type alone proves nothing: real code pairs each object with its own kind of argument in ways that types do not show.
import { ts } from "ts-morph";
import { accessAt, type Access } from "../analysis/classes/member-uses.js";
import { findRunning, givenParametersOf, isThis, thisOwnerOf, unwrap } from "../analysis/syntax/nodes.js";
import { declarationOf, isReassigned, symbolAt } from "../analysis/syntax/symbols.js";
import type { Project } from "../workspace/project.js";
import { argumentsFor } from "../analysis/escape/sources.js";

/** An expression that an argument comes from, with the call's receiver as it is known there. */
export interface Supply {
  readonly value: ts.Expression;
  readonly access: Access;
  /** The argument is one of its elements. */
  readonly isList?: boolean;
}

const VISITS = /^(forEach|map|flatMap|filter|find|some|every)$/;
const CHOICES = [ts.SyntaxKind.BarBarToken, ts.SyntaxKind.QuestionQuestionToken];

function fixedDeclarationOf(checker: ts.TypeChecker, value: ts.Expression): ts.Declaration | undefined {
  const symbol = ts.isIdentifier(value) ? symbolAt(checker, value) : undefined;
  return symbol && !isReassigned(checker, symbol) ? declarationOf(symbol) : undefined;
}

/** Where one call supplies both the receiver and the argument, the two go together. */
function accessFrom(checker: ts.TypeChecker, access: Access, callee: ts.SignatureDeclaration, call: ts.Node): Access {
  const known = access.receiver && unwrap(access.receiver);
  if (!known || !ts.isCallExpression(call)) return access;
  const declaration = fixedDeclarationOf(checker, known);
  const receiver =
    isThis(known) && thisOwnerOf(known) === callee
      ? accessAt(call.expression)?.receiver
      : call.arguments[givenParametersOf(callee).findIndex((parameter) => parameter === declaration)];
  return receiver ? { ...access, receiver } : access;
}

function stepBack(project: Project, supply: Supply): Supply[] {
  const { checker } = project;
  const { access, isList } = supply;
  const value = unwrap(supply.value);
  const from = (values: readonly (ts.Expression | undefined)[], inList = isList): Supply[] =>
    values.flatMap((found) => (found ? { value: found, access, isList: inList } : []));
  if (ts.isConditionalExpression(value)) return from([value.whenTrue, value.whenFalse]);
  if (ts.isBinaryExpression(value)) return CHOICES.includes(value.operatorToken.kind) ? from([value.right]) : [];
  if (ts.isArrayLiteralExpression(value) && isList)
    return value.elements.flatMap((item) => (ts.isSpreadElement(item) ? from([item.expression]) : from([item], false)));
  if (ts.isCallExpression(value)) {
    const callee = checker.getResolvedSignature(value)?.declaration;
    const exits = callee && ts.isFunctionDeclaration(callee) && callee.body;
    const [only, second] = exits ? findRunning(exits, ts.isReturnStatement) : [];
    return second ? [] : from([only?.expression]);
  }
  const declaration = fixedDeclarationOf(checker, value);
  if (declaration && ts.isVariableDeclaration(declaration)) {
    const loop = declaration.parent.parent;
    return ts.isForOfStatement(loop) && !isList ? from([loop.expression], true) : from([declaration.initializer]);
  }
  if (!declaration || !ts.isParameter(declaration)) return [];
  const callee = declaration.parent;
  const visit = ts.isCallExpression(callee.parent) ? accessAt(callee.parent.expression) : undefined;
  if (visit && VISITS.test(visit.name))
    return callee.parameters[0] === declaration && !isList ? from([visit.receiver], true) : [];
  return (argumentsFor(project, declaration) ?? []).map((given) => ({
    value: given,
    access: accessFrom(checker, access, callee, given.parent),
    isList,
  }));
}

/** An argument and the expressions that it is seen to come from: through constants, parameters, lists and functions. */
export function suppliesOf(project: Project, argument: ts.Expression, access: Access): Supply[] {
  const supplies = new Map<ts.Node, Supply>([[argument, { value: argument, access }]]);
  for (const supply of supplies.values())
    for (const found of stepBack(project, supply)) if (!supplies.has(found.value)) supplies.set(found.value, found);
  return [...supplies.values()].filter(({ isList }) => !isList);
}
