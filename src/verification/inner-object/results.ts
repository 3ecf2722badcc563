// What becomes of an expression's value.
import { ts } from "ts-morph";
import { wrapped } from "../../analysis/syntax/nodes.js";

function operatorOf(node: ts.Node): string {
  return (ts.isBinaryExpression(node) ? ts.tokenToString(node.operatorToken.kind) : undefined) ?? "";
}

/** The outermost expression that may have the same value, as `ready ? value : other` may. */
export function outcomeOf(value: ts.Node): ts.Node {
  const whole = wrapped(value);
  const { parent } = whole;
  const passesOn = ts.isBinaryExpression(parent)
    ? ["||", "??", ...(parent.right === whole ? ["&&", ","] : [])].includes(operatorOf(parent))
    : ts.isConditionalExpression(parent) && parent.condition !== whole;
  return passesOn ? outcomeOf(parent) : whole;
}

/** Whether a value is dropped, or is the result of a callback that is to have none. */
export function isDiscarded(checker: ts.TypeChecker, value: ts.Node): boolean {
  const { parent } = outcomeOf(value);
  if (!ts.isArrowFunction(parent))
    return ts.isExpressionStatement(parent) || ts.isVoidExpression(parent) || operatorOf(parent) === ",";
  const expected = checker.getContextualType(parent)?.getNonNullableType().getCallSignatures() ?? [];
  return expected.length > 0 && expected.every((signature) => signature.getReturnType().flags & ts.TypeFlags.Void);
}
