import { ts } from "ts-morph";
import { isAssignment } from "../syntax/nodes.js";

/** Whether a function is only being kept for later. One that is handed to a call may run at once. */
export function isDeferred(node: ts.Node): boolean {
  if (!ts.isFunctionLike(node)) return false;
  const holder = ts.findAncestor(node.parent, (above) => !ts.isParenthesizedExpression(above));
  return !holder || isAssignment(holder) || (!ts.isCallExpression(holder) && !ts.isNewExpression(holder));
}
