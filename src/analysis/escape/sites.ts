// The expressions whose values are handed on or looked at. Nothing can happen to a value elsewhere but a use by name.
import { ts } from "ts-morph";
import { memoized } from "../../model/collections.js";
import { accessAt } from "../classes/member-uses.js";
import { isAssignment, walk } from "../syntax/nodes.js";

/** The members by whose use a library looks at its receiver, or that lead from an object to its class. */
const TELLING = new Set(
  "constructor prototype __proto__ hasOwnProperty propertyIsEnumerable join toString toLocaleString flat sort toSorted valueOf".split(
    " ",
  ),
);

/** A callback with no types of its own takes those of what it is given. */
function mayLoosenTypes(argument: ts.Expression): boolean {
  return ts.isFunctionLike(argument)
    ? argument.parameters.some(({ type }) => type)
    : ts.isIdentifier(argument) || ts.isPropertyAccessExpression(argument) || ts.isCallExpression(argument);
}

function sitesAt(node: ts.Node): readonly (ts.Node | undefined)[] {
  if (ts.isCallExpression(node))
    return [...node.arguments, node.arguments.some(mayLoosenTypes) ? accessAt(node.expression)?.receiver : undefined];
  if (ts.isNewExpression(node)) return node.arguments ?? [];
  if (ts.isPropertyAccessExpression(node)) return TELLING.has(node.name.text) ? [node.expression] : [];
  if (ts.isElementAccessExpression(node))
    return ts.isLiteralExpression(node.argumentExpression) ? [] : [node.expression];
  if (ts.isVariableDeclaration(node))
    return node.type || node.parent.flags & ts.NodeFlags.Using ? [node.initializer] : [];
  if (ts.isPropertyDeclaration(node) || ts.isParameter(node) || ts.isBindingElement(node)) return [node.initializer];
  if (ts.isObjectBindingPattern(node))
    return node.elements.some(
      ({ dotDotDotToken, propertyName }) => dotDotDotToken ?? (propertyName && ts.isComputedPropertyName(propertyName)),
    )
      ? [node]
      : [];
  if (ts.isBinaryExpression(node))
    return isAssignment(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken
      ? [node.right]
      : [node.left, node.right];
  if (ts.isPrefixUnaryExpression(node)) return node.operator === ts.SyntaxKind.ExclamationToken ? [] : [node.operand];
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (ts.isArrayLiteralExpression(node)) return node.elements;
  if (ts.isPropertyAssignment(node)) return [node.initializer];
  if (ts.isShorthandPropertyAssignment(node)) return [node.name];
  if (ts.isArrowFunction(node)) return ts.isBlock(node.body) ? [] : [node.body];
  const takesOne =
    ts.isReturnStatement(node) ||
    ts.isThrowStatement(node) ||
    ts.isYieldExpression(node) ||
    ts.isAwaitExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSpreadElement(node) ||
    ts.isSpreadAssignment(node) ||
    ts.isForInStatement(node) ||
    ts.isForOfStatement(node) ||
    ts.isTemplateSpan(node) ||
    ts.isJsxExpression(node) ||
    ts.isJsxSpreadAttribute(node);
  return takesOne ? [node.expression] : [];
}

function mayBeAnObject(node: ts.Node): boolean {
  const {
    TrueKeyword,
    FalseKeyword,
    NullKeyword,
    TemplateExpression,
    PrefixUnaryExpression,
    TypeOfExpression,
    SpreadElement,
    OmittedExpression,
  } = ts.SyntaxKind;
  return (
    !ts.isLiteralExpression(node) &&
    ![
      TrueKeyword,
      FalseKeyword,
      NullKeyword,
      TemplateExpression,
      PrefixUnaryExpression,
      TypeOfExpression,
      SpreadElement,
      OmittedExpression,
    ].includes(node.kind)
  );
}

export const sitesIn = memoized((file: ts.SourceFile): readonly ts.Node[] => {
  const sites: ts.Node[] = [];
  walk(file, (node) => {
    for (const site of sitesAt(node)) if (site && mayBeAnObject(site)) sites.push(site);
    return !ts.isInterfaceDeclaration(node) && !ts.isTypeAliasDeclaration(node);
  });
  return sites;
});
