import { ts } from "ts-morph";
import { declarationOf, originAt, referencesTo } from "../../analysis/symbols.js";
import { contains, findAll, isReference, isThis, isWritten } from "../../analysis/syntax.js";
import { codeOf, isWithin, lastNodeOf, type Branch, type TypeSwitch } from "../../analysis/type-switch/model.js";
import { admitsUndefined } from "../../analysis/types.js";
import { Destination } from "../../editing/destination.js";
import type { Draft } from "../../editing/draft.js";
import { typeText } from "../../editing/type-text.js";
import { isDefined, unique } from "../../model/collections.js";

function isPath(node: ts.Node): boolean {
  return (
    isReference(node) || (ts.isPropertyAccessExpression(node) && (isThis(node.expression) || isPath(node.expression)))
  );
}

function declaredTypeOf(checker: ts.TypeChecker, node: ts.Node): ts.Type | undefined {
  const symbol = ts.isPropertyAccessExpression(node)
    ? checker.getNonNullableType(checker.getTypeAtLocation(node.expression)).getProperty(node.name.text)
    : originAt(checker, node);
  const declaration = declarationOf(symbol);
  const isConstant =
    declaration && ts.isVariableDeclaration(declaration) && ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const;
  return symbol &&
    symbol.flags & (ts.SymbolFlags.Variable | ts.SymbolFlags.Property | ts.SymbolFlags.Accessor) &&
    !isConstant
    ? checker.getTypeOfSymbol(symbol)
    : undefined;
}

function isInCondition(node: ts.Node, branch: Branch): boolean {
  const decides = (above: ts.Node): boolean | "quit" => {
    const { parent } = above;
    if (!codeOf(branch).some((code) => contains(code, parent))) return "quit";
    if (ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isSwitchStatement(parent))
      return parent.expression === above;
    return ts.isConditionalExpression(parent)
      ? parent.condition === above
      : ts.isBinaryExpression(parent) && parent.left === above && /^(&&|\|\|)$/.test(parent.operatorToken.getText());
  };
  return ts.findAncestor(node, decides) !== undefined;
}

/**
 * In a function the compiler forgets what it knew of a variable or a property from outside. The function runs at once,
 * so that still holds: this gives the `!` or the cast that says so, for a node that needs one.
 */
export function reassertion(
  here: Destination,
  model: TypeSwitch,
  branch: Branch,
  node: ts.Node,
): ((code: string) => string) | undefined {
  const { checker } = here.draft;
  if (!isPath(node) || isWritten(node) || ts.isNonNullExpression(node.parent) || ts.isAssertionExpression(node.parent))
    return undefined;
  const [declared, known] = [declaredTypeOf(checker, node), checker.getTypeAtLocation(node)];
  const root = declarationOf(findAll(node, isReference).map((name) => originAt(checker, name))[0]);
  if (!declared || checker.isTypeAssignableTo(declared, known) || (root && isWithin(model, root))) return undefined;
  const mentions = codeOf(branch).flatMap((code) =>
    findAll(
      code,
      (other): other is ts.Node =>
        other.kind === node.kind && other.end <= node.pos && other.getText() === node.getText(),
    ),
  );
  if (mentions.some((earlier) => isWritten(earlier) || isInCondition(earlier, branch))) return undefined;
  const isShorthand = ts.isShorthandPropertyAssignment(node.parent);
  const label = isShorthand ? `${node.getText()}: ` : "";
  if (checker.isTypeAssignableTo(checker.getNonNullableType(declared), known)) return (code) => `${label}${code}!`;
  return (code) => `${label}(${code} as ${typeText(here, known, node)})`;
}

/** Nor does the compiler see an assignment in a function. This declares the locals that the branches assign accordingly. */
export function redeclareAssigned(draft: Draft, model: TypeSwitch, branches: readonly Branch[]): void {
  const { checker } = draft;
  const written = branches.flatMap(codeOf).flatMap((code) => findAll(code, isReference).filter(isWritten));
  for (const symbol of unique(written.map((name) => originAt(checker, name)).filter(isDefined))) {
    const variable = declarationOf(symbol);
    if (!variable || !ts.isVariableDeclaration(variable) || isWithin(model, variable) || variable.exclamationToken)
      continue;
    const here = Destination.at(draft, variable);
    const later = referencesTo(checker, symbol, variable.getSourceFile()).find(
      (use) => use.pos >= lastNodeOf(model).end && !isWritten(use),
    );
    const type =
      variable.type || variable.initializer
        ? checker.getTypeOfSymbol(symbol)
        : later && checker.getBaseTypeOfLiteralType(checker.getTypeAtLocation(later));
    if (!type) continue;
    const text = variable.type?.getText() ?? typeText(here, type, variable);
    if (!variable.initializer)
      here.file.insert(variable.name.end, (admitsUndefined(type) ? "" : "!") + (variable.type ? "" : `: ${text}`));
    else if (type.isUnion() && !ts.isAssertionExpression(variable.initializer)) {
      const { initializer } = variable;
      const value =
        ts.isBinaryExpression(initializer) || ts.isConditionalExpression(initializer)
          ? `(${initializer.getText()})`
          : initializer.getText();
      here.file.replace({ start: variable.name.end, end: variable.end }, ` = ${value} as ${text}`);
    }
  }
}
