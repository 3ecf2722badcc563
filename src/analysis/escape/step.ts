// Accounts for one use of a value: it is harmless, it goes on somewhere, it is observed, or it is lost.
// Syntax that is not listed here loses the value, so that a gap costs a risk and never a wrong edit.
import { ts } from "ts-morph";
import { targetsOf } from "../calls/callees.js";
import { accessAt } from "../classes/member-uses.js";
import { memberNameOf } from "../classes/members.js";
import { callOf, dottedNameOf, isAssignment, isInType, isWritten, unwrap, wrapped } from "../syntax/nodes.js";
import { isOnlyTested } from "../syntax/guards.js";
import { typeAt } from "../syntax/types.js";
import { Calls } from "./calls.js";
import type { Search } from "./search.js";
import { keyOfAccess, Storage } from "./storage.js";
import { raise } from "./throwing.js";
import type { Flow } from "./uses.js";
import { CLASS, ELEMENT, INSTANCE, RESULT, type Value } from "./values.js";

const { SyntaxKind } = ts;

/** These only ask whether a value is there, or drop it. */
const HARMLESS = new Set([
  SyntaxKind.ExpressionStatement,
  SyntaxKind.IfStatement,
  SyntaxKind.WhileStatement,
  SyntaxKind.DoStatement,
  SyntaxKind.ForStatement,
  SyntaxKind.TypeOfExpression,
  SyntaxKind.VoidExpression,
  SyntaxKind.DeleteExpression,
  SyntaxKind.ExportAssignment,
  SyntaxKind.ExportSpecifier,
  SyntaxKind.HeritageClause,
  SyntaxKind.JsxOpeningElement,
  SyntaxKind.JsxSelfClosingElement,
  SyntaxKind.JsxClosingElement,
  SyntaxKind.Decorator,
]);
const COMPARISONS = new Set([
  SyntaxKind.EqualsEqualsEqualsToken,
  SyntaxKind.ExclamationEqualsEqualsToken,
  SyntaxKind.EqualsEqualsToken,
  SyntaxKind.ExclamationEqualsToken,
]);
const CHOICES = new Set([SyntaxKind.BarBarToken, SyntaxKind.QuestionQuestionToken]);
const STORES = new Set([
  SyntaxKind.EqualsToken,
  SyntaxKind.BarBarEqualsToken,
  SyntaxKind.QuestionQuestionEqualsToken,
  SyntaxKind.AmpersandAmpersandEqualsToken,
]);

/** For the right side of `copy[key] = original[key]`, which keeps each property's name. */
function copiedInto(read: ts.Expression): ts.Expression | undefined {
  const { parent } = wrapped(read);
  if (!isAssignment(parent) || !ts.isExpressionStatement(parent.parent)) return undefined;
  const target = unwrap(parent.left);
  const [one, other] = [target, read].map((node) =>
    ts.isElementAccessExpression(node) ? dottedNameOf(unwrap(node.argumentExpression)) : undefined,
  );
  return ts.isElementAccessExpression(target) && target !== read && one && one === other
    ? target.expression
    : undefined;
}

export class Stepper {
  readonly calls: Calls;
  private readonly storage: Storage;

  constructor(private readonly search: Search) {
    this.storage = new Storage(search);
    this.calls = new Calls(search, this.storage);
  }

  step(from: Flow): void {
    const { search, storage } = this;
    const { node, value } = from;
    const { parent } = node;
    if (ts.isObjectBindingPattern(node) || ts.isArrayBindingPattern(node)) this.takeApart(node, from);
    else if (HARMLESS.has(parent.kind) || isInType(node)) return;
    else if (wrapped(node) !== node || ts.isExpressionWithTypeArguments(parent)) search.arrive(parent, value, from);
    else if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) this.access(parent, from);
    else if (ts.isCallOrNewExpression(parent)) this.call(parent, from);
    else if (ts.isBinaryExpression(parent)) this.operate(parent, from);
    else if (ts.isVariableDeclaration(parent) || ts.isParameter(parent) || ts.isBindingElement(parent)) {
      if (parent.parent.flags & ts.NodeFlags.Using) search.observe("disposed", from, "`using`");
      storage.bind(parent, value, from);
    } else if (ts.isPropertyDeclaration(parent)) storage.storeInMember(parent, value, from);
    else if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) storage.giveBack(parent, value, from);
    else if (ts.isYieldExpression(parent))
      storage.giveBack(parent, parent.asteriskToken ? value : this.wrap(value, ELEMENT), from);
    else if (ts.isThrowStatement(parent)) raise(search, storage, this.calls, from, parent);
    else if (ts.isConditionalExpression(parent)) {
      if (parent.condition !== node) search.arrive(parent, value, from);
    } else if (ts.isAwaitExpression(parent)) {
      search.observe("awaited", from, "`await`");
      search.arrive(parent, value, from);
    } else if (!this.collect(from) && !this.look(from)) search.lose(from, "code that Heirloom does not follow");
  }

  private wrap(value: Value, key: string): Value {
    return this.search.view.values.wrap(value, key);
  }

  /** Literals, spreads and loops. Returns whether it is one. */
  private collect(from: Flow): boolean {
    const { search, storage } = this;
    const { node, value } = from;
    const { parent } = node;
    if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent)) {
      const key = memberNameOf(parent.name);
      storage.arriveInLiteral(parent.parent, this.wrap(value, key.startsWith("[") ? ELEMENT : key), from);
    } else if (ts.isArrayLiteralExpression(parent)) {
      const index = parent.elements.findIndex((element) => element === node);
      const isTuple =
        search.checker.isTupleType(typeAt(search.checker, parent)) && !parent.elements.some(ts.isSpreadElement);
      search.arrive(parent, this.wrap(value, isTuple ? String(index) : ELEMENT), from);
    } else if (ts.isSpreadAssignment(parent)) {
      search.observe("keys", from, "a spread");
      for (const copy of this.calls.resultsOf("copy", value)) search.arrive(parent.parent, copy, from);
    } else if (ts.isSpreadElement(parent)) {
      // The spread stands for each of the elements. Its type would say that of an array's.
      for (const inner of this.elementsOf(from)) this.step({ ...from, node: parent, value: inner, previous: from });
    } else if (ts.isForOfStatement(parent)) {
      const { initializer, awaitModifier } = parent;
      if (awaitModifier) search.observe("iterated", from, "`for await`");
      for (const inner of this.elementsOf(from)) {
        if (!ts.isVariableDeclarationList(initializer)) storage.assign(initializer, inner, from);
        else for (const variable of initializer.declarations) storage.bind(variable, inner, from);
      }
    } else return false;
    return true;
  }

  /** An instance's own iterator is the project's code, whose yields are followed from there. */
  private elementsOf({ value }: Flow): Value[] {
    const { view } = this.search;
    return (value.kind === "holder" && !view.isCollection(value.type)) || value === INSTANCE
      ? []
      : view.open(value, ELEMENT);
  }

  /** The syntax that looks at a value and hands nothing on. Returns whether it is such. */
  private look(from: Flow): boolean {
    const { search } = this;
    const { parent } = from.node;
    if (ts.isForInStatement(parent)) search.observe("keys", from, "for…in");
    else if (ts.isSwitchStatement(parent) || ts.isCaseClause(parent)) search.observe("identity", from, "a switch");
    else if (ts.isTemplateSpan(parent) && ts.isTaggedTemplateExpression(parent.parent.parent)) {
      const call = parent.parent.parent;
      const invocation = { result: call, callee: call.tag, receiver: undefined, given: [] };
      const position = 1 + parent.parent.templateSpans.indexOf(parent);
      this.calls.pass(targetsOf(search.project, call), invocation, position, from.value, from);
    } else if (ts.isPrefixUnaryExpression(parent) && parent.operator === SyntaxKind.ExclamationToken) return true;
    else if (
      ts.isTemplateSpan(parent) ||
      ts.isPrefixUnaryExpression(parent) ||
      ts.isPostfixUnaryExpression(parent) ||
      ts.isComputedPropertyName(parent)
    )
      search.observe("text", from, "a conversion to text or a number");
    else if (ts.isJsxSpreadAttribute(parent)) search.observe("keys", from, "a spread");
    else if (ts.isJsxExpression(parent) && ts.isExpression(from.node)) {
      const expected = search.checker.getContextualType(from.node);
      return !!expected && search.isCovered(expected, from.value, from);
    } else return false;
    return true;
  }

  private access(access: ts.PropertyAccessExpression | ts.ElementAccessExpression, from: Flow): void {
    const { search } = this;
    if (access.expression !== from.node) {
      search.observe("text", from, "its use as a key");
      return;
    }
    if (ts.isElementAccessExpression(access) && !ts.isLiteralExpression(access.argumentExpression)) {
      const kind = isWritten(access) ? "write" : isOnlyTested(access) ? "test" : "read";
      search.observe(kind, from, "a computed key", { key: access.argumentExpression });
    }
    if (keyOfAccess(access) === "__proto__") search.observe("parent", from, "`__proto__`");
    const call = callOf(access);
    const isPlainWrite =
      isWritten(access) && isAssignment(access.parent) && access.parent.operatorToken.kind === SyntaxKind.EqualsToken;
    if (isPlainWrite || (call && this.calls.useAsReceiver(call, from))) return;
    const copy = from.value.kind === "holder" || from.value.kind === "inside" ? copiedInto(access) : undefined;
    if (copy) this.storage.fill(copy, from.value, from);
    else for (const inner of search.view.open(from.value, keyOfAccess(access))) search.arrive(access, inner, from);
  }

  private call(call: ts.CallExpression | ts.NewExpression, from: Flow): void {
    const { search } = this;
    if (call.expression !== from.node) this.calls.useAsArgument(call, from);
    else if (from.value === CLASS) {
      if (typeAt(search.checker, from.node).flags & ts.TypeFlags.Any) search.observe("constructed", from, "`new`");
      search.arrive(call, INSTANCE, from);
    } else for (const result of search.view.open(from.value, RESULT)) search.arrive(call, result, from);
  }

  private operate(operation: ts.BinaryExpression, from: Flow): void {
    const { search } = this;
    const { kind } = operation.operatorToken;
    const isRight = operation.right === from.node;
    if (STORES.has(kind)) {
      if (isRight) this.storage.assign(operation.left, from.value, from);
      if (isRight || kind !== SyntaxKind.EqualsToken) search.arrive(operation, from.value, from);
    } else if (CHOICES.has(kind) || kind === SyntaxKind.AmpersandAmpersandToken || kind === SyntaxKind.CommaToken) {
      if (isRight || CHOICES.has(kind)) search.arrive(operation, from.value, from);
    } else if (COMPARISONS.has(kind))
      search.observe("identity", from, "a comparison", { key: isRight ? operation.left : operation.right });
    else if (kind === SyntaxKind.InstanceOfKeyword)
      search.observe(isRight ? "identity" : "instanceof", from, "instanceof", {
        key: isRight ? operation.left : operation.right,
      });
    else if (kind === SyntaxKind.InKeyword && isRight)
      search.observe(ts.isPrivateIdentifier(operation.left) ? "instanceof" : "test", from, "`in`", {
        key: operation.left,
      });
    else search.observe("text", from, "a conversion to text or a number");
  }

  private takeApart(pattern: ts.BindingPattern, from: Flow): void {
    const { search, storage } = this;
    const isObject = ts.isObjectBindingPattern(pattern);
    for (const [index, element] of pattern.elements.entries()) {
      if (!ts.isBindingElement(element)) continue;
      const { dotDotDotToken, propertyName } = element;
      if (dotDotDotToken && isObject) search.observe("keys", from, "a rest pattern");
      if (propertyName && ts.isComputedPropertyName(propertyName))
        search.observe("read", from, "a computed key", { key: propertyName.expression });
      const key = isObject ? (accessAt(element) ? keyOfAccess(element) : ELEMENT) : String(index);
      const values = dotDotDotToken ? this.calls.resultsOf("copy", from.value) : search.view.open(from.value, key);
      for (const inner of values) storage.bind(element, inner, from);
    }
  }
}
