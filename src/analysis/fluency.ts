import { ts } from "ts-morph";
import type { Member } from "./members.js";
import { findRunning, hasModifier, isThis, unwrap } from "./syntax.js";

function endsAbruptly(statement: ts.Statement | undefined): boolean {
  if (!statement) return false;
  if (ts.isBlock(statement)) return endsAbruptly(statement.statements.at(-1));
  if (ts.isIfStatement(statement))
    return endsAbruptly(statement.thenStatement) && endsAbruptly(statement.elseStatement);
  return ts.isReturnStatement(statement) || ts.isThrowStatement(statement);
}

/** What a method returns, if it returns something on every path. */
export function resultsOf({ declarations }: Member): ts.Expression[] | undefined {
  const method = declarations.findLast(ts.isMethodDeclaration);
  if (
    !method?.body ||
    method.asteriskToken ||
    hasModifier(method, ts.SyntaxKind.AsyncKeyword) ||
    !endsAbruptly(method.body)
  )
    return undefined;
  const returns = findRunning(method.body, ts.isReturnStatement);
  const results = returns.flatMap(({ expression }) => expression ?? []);
  return results.length > 0 && results.length === returns.length ? results : undefined;
}

/** Whether a method returns `this` itself on every path. */
export function alwaysReturnsThis(member: Member): boolean {
  return !member.isStatic && (resultsOf(member)?.every((result) => isThis(unwrap(result))) ?? false);
}
