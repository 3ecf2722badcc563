// Whether an argument can be `undefined`, and so leave its parameter to the default.
//
// Types do not tell: `REASONS[code]` is a `string`, and misses. So the answer is yes unless the code that makes the
// value shows otherwise. It is followed through constants, and through a constructor's parameters to each call.
import { ts } from "ts-morph";
import type { Project } from "../../workspace/project.js";
import { hierarchyOf } from "../classes/hierarchy.js";
import { handsClassOn, referencesToClass } from "../classes/references.js";
import { isPublished } from "../modules/public-surface.js";
import { filesThatSee } from "../modules/ripple.js";
import { findAll, isSuper, isThis, unwrap } from "../syntax/nodes.js";
import { declarationOf, isReassigned, originAt } from "../syntax/symbols.js";

const { AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken, CommaToken, FirstAssignment, LastAssignment } =
  ts.SyntaxKind;

function makesAValue(node: ts.Expression): boolean {
  return (
    ts.isLiteralExpression(node) ||
    ts.isTemplateExpression(node) ||
    ts.isNewExpression(node) ||
    ts.isObjectLiteralExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    ts.isFunctionLike(node) ||
    ts.isClassExpression(node) ||
    ts.isPrefixUnaryExpression(node) ||
    ts.isPostfixUnaryExpression(node) ||
    ts.isTypeOfExpression(node) ||
    [ts.SyntaxKind.TrueKeyword, ts.SyntaxKind.FalseKeyword, ts.SyntaxKind.NullKeyword].includes(node.kind)
  );
}

/** What each call passes for a constructor's parameter. Nothing, if a call may be out of sight or leaves it out. */
function argumentsFor(project: Project, parameter: ts.ParameterDeclaration): ts.Expression[] | undefined {
  const constructor = parameter.parent;
  if (!ts.isConstructorDeclaration(constructor)) return undefined;
  const owner = constructor.parent;
  const family = hierarchyOf(project).familyOf(owner);
  const isOutOfSight =
    family.some((node) => isPublished(project, node) || referencesToClass(project, node).some(handsClassOn)) ||
    owner.members.filter(ts.isConstructorDeclaration).length > 1;
  if (isOutOfSight) return undefined;
  const isCall = (node: ts.Node): node is ts.CallExpression | ts.NewExpression =>
    (ts.isNewExpression(node) || (ts.isCallExpression(node) && isSuper(node.expression))) &&
    (project.checker.getResolvedSignature(node)?.declaration === constructor || isThis(unwrap(node.expression)));
  const calls = filesThatSee(project, [owner]).flatMap((file) => findAll(file, isCall));
  const position = constructor.parameters.indexOf(parameter);
  const given = calls.flatMap((call) =>
    call.arguments?.some(ts.isSpreadElement) ? [] : (call.arguments?.[position] ?? []),
  );
  return given.length === calls.length ? given : undefined;
}

export function mayBeUndefined(project: Project, written: ts.Expression, seen = new Set<ts.Node>()): boolean {
  const { checker } = project;
  const node = unwrap(written);
  const mayBe = (value: ts.Expression): boolean => mayBeUndefined(project, value, seen);
  if (makesAValue(node)) return false;
  if (ts.isConditionalExpression(node)) return mayBe(node.whenTrue) || mayBe(node.whenFalse);
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    if (kind === AmpersandAmpersandToken) return mayBe(node.left) || mayBe(node.right);
    const givesRight =
      [BarBarToken, QuestionQuestionToken, CommaToken].includes(kind) ||
      (kind >= FirstAssignment && kind <= LastAssignment);
    return givesRight && mayBe(node.right);
  }
  const symbol = ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) ? originAt(checker, node) : undefined;
  const declaration = declarationOf(symbol);
  if (!symbol || !declaration || ts.isOptionalChain(node) || isReassigned(checker, symbol)) return true;
  if (ts.isEnumMember(declaration) || ts.isFunctionDeclaration(declaration) || ts.isClassLike(declaration))
    return false;
  if (seen.has(declaration)) return false;
  seen.add(declaration);
  if (ts.isVariableDeclaration(declaration)) return !declaration.initializer || mayBe(declaration.initializer);
  if (!ts.isParameter(declaration) || !ts.isIdentifier(node)) return true;
  if (declaration.initializer) return mayBe(declaration.initializer);
  return !!declaration.questionToken || (argumentsFor(project, declaration)?.some(mayBe) ?? true);
}

/** The parts of `value ?? fallback` and of `value === undefined ? fallback : value`, which spell a default out. */
export function spelledDefault(
  node: ts.Expression,
): { value: ts.Expression; fallback: ts.Expression; operator: ts.Node } | undefined {
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === QuestionQuestionToken)
    return { value: node.left, fallback: node.right, operator: node.operatorToken };
  if (!ts.isConditionalExpression(node) || !ts.isBinaryExpression(node.condition)) return undefined;
  const { left, operatorToken, right } = node.condition;
  const nameOf = (part: ts.Node): string | undefined => (ts.isIdentifier(part) ? part.text : undefined);
  return operatorToken.kind === ts.SyntaxKind.EqualsEqualsEqualsToken &&
    nameOf(right) === "undefined" &&
    ts.isIdentifier(left) &&
    nameOf(node.whenFalse) === left.text
    ? { value: left, fallback: node.whenTrue, operator: operatorToken }
    : undefined;
}
