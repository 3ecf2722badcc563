// Which new call or assignment is which old one. A plan may rewrite a call's receiver and its arguments, so an
// operation is known by its sign: the called name or the opening parenthesis, `new`, or the operator.
import { ts } from "ts-morph";
import { isAssignment, nodeAt, unwrap } from "../analysis/syntax/nodes.js";
import { unique } from "../model/collections.js";
import type { SourceMap } from "./source-map.js";

export type Call = ts.CallExpression | ts.NewExpression;

export function isCall(node: ts.Node): node is Call {
  return ts.isCallExpression(node) || ts.isNewExpression(node);
}

/** `x++`, `--x`, `x += 1` and their like: a write that depends on how often it is made. */
export function isUpdate(node: ts.Node): boolean {
  if (isAssignment(node)) return node.operatorToken.kind !== ts.SyntaxKind.EqualsToken;
  return (
    (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) &&
    (node.operator === ts.SyntaxKind.PlusPlusToken || node.operator === ts.SyntaxKind.MinusMinusToken)
  );
}

/** An expression that may have an effect of its own, apart from those of its operands. */
export function isOperation(node: ts.Node): node is ts.Expression {
  return (
    isCall(node) ||
    isUpdate(node) ||
    isAssignment(node) ||
    ts.isDeleteExpression(node) ||
    ts.isTaggedTemplateExpression(node)
  );
}

/** The offsets of the tokens by which an operation is known, the surest first. */
function signsOf(node: ts.Node): number[] {
  if (isAssignment(node)) return [node.operatorToken.getStart()];
  if (ts.isPostfixUnaryExpression(node)) return [node.end - "++".length];
  if (ts.isTaggedTemplateExpression(node)) return [node.template.getStart()];
  if (!ts.isCallExpression(node)) return [node.getStart()];
  const callee = unwrap(node.expression);
  const name = ts.isPropertyAccessExpression(callee) ? callee.name : callee;
  return [...(ts.isMemberName(name) ? [name.getStart()] : []), node.arguments.pos - 1];
}

function operationAt(file: ts.SourceFile, offset: number): ts.Expression | undefined {
  return ts.findAncestor(
    nodeAt(file, offset),
    (node): node is ts.Expression => isOperation(node) && signsOf(node).includes(offset),
  );
}

export function originOfOperation(map: SourceMap, node: ts.Node): ts.Expression | undefined {
  return signsOf(node)
    .flatMap((offset) => map.originAt(node.getSourceFile(), offset) ?? [])
    .map(({ file, offset }) => operationAt(file, offset))
    .find((old) => old?.kind === node.kind);
}

export function imagesOfOperation(map: SourceMap, old: ts.Node): ts.Expression[] {
  const images = signsOf(old)
    .flatMap((offset) => map.imagesAt(old.getSourceFile(), offset))
    .flatMap(({ file, offset }) => operationAt(file, offset) ?? []);
  return unique(images).filter((image) => originOfOperation(map, image) === old);
}
