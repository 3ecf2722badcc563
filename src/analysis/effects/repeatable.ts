import { ts } from "ts-morph";
import type { Project } from "../../workspace/project.js";
import { findRunning } from "../syntax/nodes.js";
import { changesNothing } from "./effects.js";

function mayMakeAnObject(node: ts.Node): node is ts.Node {
  return (
    ts.isCallOrNewExpression(node) ||
    ts.isTaggedTemplateExpression(node) ||
    ts.isObjectLiteralExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    ts.isRegularExpressionLiteral(node) ||
    ts.isFunctionLike(node) ||
    ts.isClassLike(node)
  );
}

/**
 * Whether an expression may be written twice in a row in the place of once. Having no effect is not enough:
 * `new Page()` has none, and gives another page each time. So may a getter.
 */
export function isRepeatable(project: Project, expression: ts.Expression): boolean {
  const runsGetter = (access: ts.PropertyAccessExpression): boolean =>
    project.checker.getSymbolAtLocation(access.name)?.declarations?.some(ts.isGetAccessor) ?? false;
  return (
    findRunning(expression, mayMakeAnObject).length === 0 &&
    !findRunning(expression, ts.isPropertyAccessExpression).some(runsGetter) &&
    changesNothing(project, expression)
  );
}
