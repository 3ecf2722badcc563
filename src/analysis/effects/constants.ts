import { ts } from "ts-morph";
import { isNullOrUndefined, unwrap } from "../syntax/nodes.js";

/** A value that is the same wherever and whenever it is evaluated, and has no identity. */
export function isConstant(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  if (ts.isPrefixUnaryExpression(node)) return isConstant(node.operand);
  if (ts.isBinaryExpression(node)) return isConstant(node.left) && isConstant(node.right);
  const isKeyword = [ts.SyntaxKind.TrueKeyword, ts.SyntaxKind.FalseKeyword, ts.SyntaxKind.NullKeyword].includes(
    node.kind,
  );
  return isKeyword || (ts.isLiteralExpression(node) && !ts.isRegularExpressionLiteral(node)) || isNullOrUndefined(node);
}
