import { ts } from "ts-morph";
import { conflictAt } from "../../analysis/syntax/places.js";
import { statementsAfter } from "../../analysis/syntax/control-flow.js";
import { declarationOf, originAt, referencesTo } from "../../analysis/syntax/symbols.js";
import { contains, findAll, hasModifier, isReference, isThis, isWritten, walk } from "../../analysis/syntax/nodes.js";
import { codeOf, isWithin, lastNodeOf, type Branch, type TypeSwitch } from "../../analysis/type-switch/model.js";
import { admitsUndefined, isNullish, partsOf } from "../../analysis/syntax/types.js";
import { Destination } from "../../editing/destination.js";
import type { Draft } from "../../editing/draft.js";
import { typeText } from "../../editing/types/type-text.js";
import { isDefined, unique } from "../../model/collections.js";
import { Refusal } from "../../model/errors.js";

function isPath(node: ts.Node): boolean {
  return (
    isReference(node) || (ts.isPropertyAccessExpression(node) && (isThis(node.expression) || isPath(node.expression)))
  );
}

function declaredTypeOf(checker: ts.TypeChecker, node: ts.Node, evenIfConstant: boolean): ts.Type | undefined {
  const symbol = ts.isPropertyAccessExpression(node)
    ? checker.getNonNullableType(checker.getTypeAtLocation(node.expression)).getProperty(node.name.text)
    : originAt(checker, node);
  const declaration = declarationOf(symbol);
  const isConstant =
    declaration && ts.isVariableDeclaration(declaration) && ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const;
  return symbol &&
    symbol.flags & (ts.SymbolFlags.Variable | ts.SymbolFlags.Property | ts.SymbolFlags.Accessor) &&
    (evenIfConstant || !isConstant)
    ? checker.getTypeOfSymbol(symbol)
    : undefined;
}

/** Whether the code around a node would not compile if the node had the wider type. */
function countsOnNarrowing(checker: ts.TypeChecker, node: ts.Node, wider: ts.Type): boolean {
  const { parent } = node;
  if (ts.isPropertyAccessExpression(parent)) {
    const typeOf = (type: ts.Type): ts.Type | undefined => {
      const property = checker
        .getApparentType(parent.questionDotToken ? checker.getNonNullableType(type) : type)
        .getProperty(parent.name.text);
      return property && checker.getTypeOfSymbol(property);
    };
    const [was, is] = [typeOf(checker.getTypeAtLocation(node)), typeOf(wider)];
    return (
      !was ||
      !is ||
      !checker.isTypeAssignableTo(is, was) ||
      (!parent.questionDotToken && partsOf(wider).some(isNullish))
    );
  }
  const expected = ts.isExpression(node) ? checker.getContextualType(node) : undefined;
  return (
    !ts.isTemplateSpan(parent) &&
    !ts.isTypeOfExpression(parent) &&
    (!expected || !checker.isTypeAssignableTo(wider, expected))
  );
}

function isInCondition(node: ts.Node, within: readonly ts.Node[]): boolean {
  const decides = (above: ts.Node): boolean | "quit" => {
    const { parent } = above;
    if (!within.some((code) => contains(code, parent))) return "quit";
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
  within: readonly ts.Node[],
  node: ts.Node,
  evenIfConstant = false,
): ((code: string) => string) | undefined {
  const { checker } = here.draft;
  if (!isPath(node) || isWritten(node) || ts.isNonNullExpression(node.parent) || ts.isAssertionExpression(node.parent))
    return undefined;
  const [declared, known] = [declaredTypeOf(checker, node, evenIfConstant), checker.getTypeAtLocation(node)];
  const root = declarationOf(findAll(node, isReference).map((name) => originAt(checker, name))[0]);
  if (!declared || checker.isTypeAssignableTo(declared, known) || (root && isWithin(model, root))) return undefined;
  const mentions = within.flatMap((code) =>
    findAll(
      code,
      (other): other is ts.Node =>
        other.kind === node.kind && other.end <= node.pos && other.getText() === node.getText(),
    ),
  );
  if (
    mentions.some(
      (earlier) =>
        isWritten(earlier) ||
        (isInCondition(earlier, within) && !(evenIfConstant && node.getText() === model.lead.subject.getText())),
    ) ||
    !countsOnNarrowing(checker, node, declared)
  )
    return undefined;
  const isShorthand = ts.isShorthandPropertyAssignment(node.parent);
  const label = isShorthand ? `${node.getText()}: ` : "";
  if (checker.isTypeAssignableTo(checker.getNonNullableType(declared), known)) return (code) => `${label}${code}!`;
  return (code) => `${label}(${code} as ${typeText(here, known, node)})`;
}

/** The code after the switch may count on what the branches tested or assigned. This says it again there. */
export function reassertAfter(
  here: Destination,
  model: TypeSwitch,
  paths: readonly ts.Node[],
  skipsFirst: boolean,
): void {
  const following = statementsAfter(lastNodeOf(model)).slice(skipsFirst ? 1 : 0);
  const texts = new Set(paths.map((path) => path.getText()));
  for (const statement of following) {
    walk(statement, (node) => {
      const reassert = texts.has(node.getText()) ? reassertion(here, model, following, node, true) : undefined;
      if (reassert) here.file.replace(node, reassert(node.getText()));
      return !reassert;
    });
  }
}

/** The variables and properties that some branches assign. */
export function assignedIn(branches: readonly Branch[]): ts.Node[] {
  return branches
    .flatMap(codeOf)
    .flatMap((code) => findAll(code, (node): node is ts.Node => isPath(node) && isWritten(node)));
}

export function insistNoneIsReadonly({ checker }: Draft, assigned: readonly ts.Node[]): void {
  const fixed = assigned.filter(ts.isPropertyAccessExpression).find((target) => {
    const declaration = declarationOf(originAt(checker, target));
    return isThis(target.expression) && !!declaration && hasModifier(declaration, ts.SyntaxKind.ReadonlyKeyword);
  });
  if (!fixed) return;
  const message = `${fixed.name.text} is readonly, so only the constructor itself may assign it, and this branch would be a function.`;
  throw new Refusal(
    conflictAt(
      fixed,
      "readonly-field",
      message,
      "Have the branches assign locals, and set the fields after the switch.",
    ),
  );
}

/** Nor does the compiler see an assignment in a function. This declares what the branches assign accordingly. */
export function redeclareAssigned(draft: Draft, model: TypeSwitch, assigned: readonly ts.Node[]): void {
  const { checker } = draft;
  const constructor = ts.findAncestor(model.nodes[0], ts.isConstructorDeclaration);
  for (const symbol of unique(assigned.map((target) => originAt(checker, target)).filter(isDefined))) {
    const variable = declarationOf(symbol);
    const isOwnField =
      variable &&
      ts.isPropertyDeclaration(variable) &&
      variable.parent === constructor?.parent &&
      !variable.initializer &&
      !variable.questionToken;
    if (
      !variable ||
      !(isOwnField || ts.isVariableDeclaration(variable)) ||
      isWithin(model, variable) ||
      variable.exclamationToken
    )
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
      const needsParentheses = ts.isBinaryExpression(initializer) || ts.isConditionalExpression(initializer);
      here.file.replace({ start: variable.name.end, end: initializer.getStart() }, needsParentheses ? " = (" : " = ");
      here.file.insert(variable.end, `${needsParentheses ? ")" : ""} as ${text}`);
    }
  }
}
