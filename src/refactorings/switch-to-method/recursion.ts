import { ts } from "ts-morph";
import { findAll, hasModifier } from "../../analysis/syntax/nodes.js";
import { declarationOf, originAt } from "../../analysis/syntax/symbols.js";
import { lastNodeOf, type TypeSwitch } from "../../analysis/type-switch/model.js";
import type { Capture } from "./captures.js";
import type { Project } from "../../workspace/project.js";
import { changesNothing } from "../../analysis/effects/effects.js";

/** A call of the function that is nothing but the switch, from one of its branches. */
export interface Recursion {
  /** What it passes for the subject. */
  readonly receiver: ts.Expression;
  /** What it passes for each of the method's parameters. */
  readonly given: readonly ts.Expression[];
}

/** Such a call can be the method's own, which spares each class an import of the function. */
export function recursionAt(
  project: Project,
  node: ts.Node,
  model: TypeSwitch,
  captures: readonly Capture[],
): Recursion | undefined {
  const [first] = model.nodes;
  const code = ts.isBlock(first.parent) ? first.parent.parent : undefined;
  if (
    !code ||
    !ts.isFunctionDeclaration(code) ||
    !ts.isCallExpression(node) ||
    hasModifier(code, ts.SyntaxKind.AsyncKeyword)
  )
    return undefined;
  const statements = code.body?.statements ?? [];
  const after = statements.filter(({ pos }) => pos >= lastNodeOf(model).end);
  const isWhole = statements[0] === first && after.length <= 1 && after.every(ts.isReturnStatement);
  if (!isWhole || declarationOf(originAt(project.checker, node.expression)) !== code) return undefined;
  const isPlain = (argument: ts.Expression): boolean =>
    !ts.isSpreadElement(argument) && changesNothing(project, argument);
  if (
    node.arguments.length !== code.parameters.length ||
    !node.arguments.every(isPlain) ||
    code.parameters.some(({ initializer }) => initializer)
  )
    return undefined;
  const argumentFor = (declaration: ts.Node | undefined): ts.Expression | undefined =>
    node.arguments[code.parameters.findIndex((parameter) => parameter === declaration)];
  const receiver = argumentFor(declarationOf(originAt(project.checker, model.lead.subject)));
  const given = captures.flatMap(({ declaration }) => argumentFor(declaration) ?? []);
  return receiver && ts.isLeftHandSideExpression(receiver) && given.length === captures.length
    ? { receiver, given }
    : undefined;
}

export function isRecursive(checker: ts.TypeChecker, model: TypeSwitch): boolean {
  const code = ts.findAncestor(model.nodes[0], ts.isFunctionLike);
  return (
    !!code &&
    findAll(code, ts.isCallExpression).some(({ expression }) => declarationOf(originAt(checker, expression)) === code)
  );
}
