import { ts } from "ts-morph";
import { isConstant } from "../effects/constants.js";
import { initializerOf, type Member, type MemberDeclaration } from "./members.js";
import { childrenOf, unwrap } from "../syntax/nodes.js";

function isLiteral(expression: ts.Expression | undefined): boolean {
  const value = expression && unwrap(expression);
  const isCollection = !!value && (ts.isArrayLiteralExpression(value) || ts.isObjectLiteralExpression(value));
  return isCollection ? childrenOf(value).length === 0 : !!value && isConstant(value);
}

function onlyStatementOf(declaration: MemberDeclaration): ts.Statement | undefined {
  const statements = ts.isFunctionLike(declaration) ? declaration.body?.statements : undefined;
  return statements?.length === 1 ? statements[0] : undefined;
}

/** How a member only stands in for what subclasses should supply, if it does. */
export function placeholderOf(member: Member): "throws" | "literal" | undefined {
  if (member.visibility === "private") return undefined;
  if (member.kind === "field") return isLiteral(initializerOf(member)) ? "literal" : undefined;
  const statements = member.declarations.filter((found) => "body" in found && found.body).map(onlyStatementOf);
  if (statements.length === 0) return undefined;
  if (statements.every((statement) => statement && ts.isThrowStatement(statement))) return "throws";
  return statements.every(
    (statement) => statement && ts.isReturnStatement(statement) && isLiteral(statement.expression),
  )
    ? "literal"
    : undefined;
}
