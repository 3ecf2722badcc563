// Goes through the code that runs when an expression, a statement or a body does, and notes the effect of each
// construct. A function that is only written there does not run; `Calls` decides about those that are handed over.
import { ts } from "ts-morph";
import type { Project } from "../../workspace/project.js";
import { libraryNameOf } from "../calls/library-names.js";
import { isAmbient } from "../classes/classes.js";
import { accessAt, isIterated, isUsedAsValue } from "../classes/member-uses.js";
import { propertyNamed } from "../classes/members.js";
import {
  callOf,
  decoratorsOf,
  findAll,
  isPlainAssignment,
  isReference,
  isStatic,
  isSuper,
  isThis,
  isWritten,
  unwrap,
  wrapped,
} from "../syntax/nodes.js";
import { declarationOf } from "../syntax/symbols.js";
import { alternativesOf } from "../syntax/types.js";
import { callAt, type Calls } from "./calls.js";
import { isTakenOnTrust } from "./failures.js";
import { CONSTANT_OWNERS, isDescribed } from "./library.js";
import { ANYWHERE, isThisItself, type FieldState, type Holder } from "./model.js";
import { hasAccessorNamed, isAssignedLater, isVague, providersOf, valueAssignedAt } from "./properties.js";
import { isChangeable, type Values } from "./values.js";

const { SyntaxKind } = ts;
const CONVERTING_OPERATORS: ReadonlySet<ts.SyntaxKind> = new Set([
  SyntaxKind.PlusToken,
  SyntaxKind.PlusEqualsToken,
  SyntaxKind.MinusToken,
  SyntaxKind.LessThanToken,
  SyntaxKind.LessThanEqualsToken,
  SyntaxKind.GreaterThanToken,
  SyntaxKind.GreaterThanEqualsToken,
]);

/** What an expression's place does with it. */
function usesAt(node: ts.Node): ("read" | "write")[] {
  if (!isWritten(node)) return ["read"];
  return isPlainAssignment(wrapped(node).parent) ? ["write"] : ["read", "write"];
}

export class Scanner {
  constructor(
    private readonly project: Project,
    private readonly values: Values,
    private readonly calls: Calls,
  ) {}

  scan(node: ts.Node): void {
    if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) return;
    if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) return;
    if (ts.isFunctionLike(node)) this.keepFunction(node);
    else if (ts.isClassLike(node)) this.defineClass(node);
    else if (ts.isTryStatement(node) && node.catchClause) {
      const { isCaught } = this.calls;
      this.calls.isCaught = true;
      this.scan(node.tryBlock);
      this.calls.isCaught = isCaught;
      for (const part of [node.catchClause, node.finallyBlock]) if (part) this.scan(part);
    } else {
      node.forEachChild((child) => {
        this.scan(child);
      });
      this.note(node);
    }
  }

  private note(node: ts.Node): void {
    const { calls, values } = this;
    if (ts.isCallExpression(node)) this.call(node);
    else if (ts.isNewExpression(node)) calls.create(node.expression, callAt(node, node.arguments));
    else if (ts.isTaggedTemplateExpression(node))
      calls.run(values.targetsOf(node.tag), { ...callAt(node), others: () => ANYWHERE });
    else if (isReference(node)) this.useVariable(node);
    else if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) this.access(node);
    else if (ts.isBindingElement(node)) this.destructure(node);
    else if (ts.isThrowStatement(node)) calls.add({ kind: "throw" }, node);
    else if (ts.isAwaitExpression(node) || ts.isYieldExpression(node)) calls.add({ kind: "suspend" }, node);
    else if (ts.isTemplateSpan(node)) calls.convert(node.expression);
    else if (ts.isSpreadAssignment(node)) calls.readProperties(node.expression);
    else if (ts.isForInStatement(node)) calls.touch("read", "properties", node.expression);
    else if (ts.isBinaryExpression(node)) this.operate(node);
    else if (ts.isDecorator(node) || (ts.isVariableDeclarationList(node) && node.flags & ts.NodeFlags.Using))
      calls.add({ kind: "unknown" }, node);
    else if (isThis(node) && isUsedAsValue(node) && values.sharesThis(node)) calls.add({ kind: "escape" }, node);
    if (ts.isExpression(node) && wrapped(node) === node && isIterated(node)) calls.iterate(node);
  }

  /** Whoever gets an arrow function can reach its `this`. One in a field gets out only when the field is read. */
  private keepFunction(node: ts.SignatureDeclaration): void {
    const { parent } = node;
    const target = isPlainAssignment(parent) ? accessAt(parent.left)?.receiver : undefined;
    const isInField = ts.isPropertyDeclaration(parent) || (!!target && isThis(target));
    if (!isInField && findAll(node, isThis).some((keyword) => this.values.sharesThis(keyword)))
      this.calls.add({ kind: "escape" }, node);
  }

  private defineClass(node: ts.ClassLikeDeclaration): void {
    const running = node.members.filter((member) => isStatic(member) && !ts.isFunctionLike(member));
    const decorators = [node, ...node.members].flatMap(decoratorsOf);
    const parents = node.heritageClauses?.filter(({ token }) => token === SyntaxKind.ExtendsKeyword) ?? [];
    for (const part of [...decorators, ...parents, ...running]) this.scan(part);
  }

  private operate({ left, operatorToken, right }: ts.BinaryExpression): void {
    if (CONVERTING_OPERATORS.has(operatorToken.kind)) for (const side of [left, right]) this.calls.convert(side);
    else if (operatorToken.kind === SyntaxKind.InKeyword) this.calls.touch("read", "properties", right);
    else if (operatorToken.kind === SyntaxKind.EqualsToken && ts.isObjectLiteralExpression(left))
      this.calls.readProperties(right);
  }

  private call(node: ts.CallExpression): void {
    const { calls, values } = this;
    const owner = isSuper(node.expression) ? ts.findAncestor(node, ts.isClassLike) : undefined;
    const [receiver, ...rest] = node.arguments;
    const [called, applied] = [values.functionBefore(node, "call"), values.functionBefore(node, "apply")];
    const indirect = called ?? applied;
    if (!node.questionDotToken) this.dereference(node.expression);
    if (owner) calls.constructParent(owner, callAt(node, node.arguments));
    else if (indirect) {
      const call = called ? callAt(node, rest) : { ...callAt(node), others: () => ANYWHERE };
      const targets = values
        .targetsOf(indirect)
        .map((found) => (found.kind === "foreign" ? { ...found, receiver } : found));
      calls.run(values.withReceiver(targets, receiver), call);
    } else calls.run(values.targetsOf(node.expression), callAt(node, node.arguments));
  }

  /** Returns whether the expression is a variable. */
  private useVariable(node: ts.Expression): boolean {
    const symbol = this.values.variableAt(node);
    const declaration = declarationOf(symbol);
    if (symbol && declaration && (isWritten(node) || isChangeable(this.project, symbol)))
      for (const kind of usesAt(node)) this.calls.add({ kind, state: { kind: "variable", declaration } }, node);
    return symbol !== undefined;
  }

  private access(node: ts.PropertyAccessExpression | ts.ElementAccessExpression): void {
    const { calls, values, project } = this;
    const receiver = node.expression;
    if (this.useVariable(node)) return;
    if (!node.questionDotToken) this.dereference(receiver);
    if (!calls.isObject(receiver)) return;
    const name = accessAt(node)?.name ?? "";
    const type = values.typeOf(receiver);
    const isComputed = name.startsWith("[") && !propertyNamed(type, name);
    for (const kind of usesAt(node)) {
      if (!isComputed) this.useProperty(kind, receiver, name, node);
      else if (!isVague(type) && project.checker.isArrayLikeType(type)) calls.touch(kind, "contents", receiver);
      else if (kind === "read") calls.readProperties(receiver, false);
      else calls.touch(kind, "properties", receiver);
    }
  }

  private dereference(value: ts.Expression): void {
    if (isTakenOnTrust(this.project, this.values, value)) this.calls.add({ kind: "fail" }, value, false);
  }

  private destructure(element: ts.BindingElement): void {
    const { calls, values, project } = this;
    const access = accessAt(element);
    const whole = element.parent.parent;
    const source = ts.isVariableDeclaration(whole) ? whole.initializer : undefined;
    if (source) this.dereference(source);
    if (access?.receiver && !access.name.startsWith("[")) {
      this.useProperty("read", access.receiver, access.name, element);
      return;
    }
    if (source) {
      if (ts.isObjectBindingPattern(element.parent)) calls.readProperties(source);
      return;
    }
    // A parameter's pattern, or one inside another, has no expression for its object.
    const type = values.typeOf(element.parent);
    const holder = ts.isParameter(whole) ? { root: whole } : ANYWHERE;
    if (!access) {
      calls.add({ kind: "read", state: { kind: "properties", holder, type } }, element);
      return;
    }
    calls.add({ kind: "read", state: this.fieldOf(holder, type, access.name, element) }, element);
    const providers = hasAccessorNamed(project, access.name) ? providersOf(project, type, access.name) : [];
    for (const { declaration: code, isProved } of providers)
      if (ts.isGetAccessor(code) && code.body) calls.run([{ kind: "code", code, isProved }], callAt(element));
  }

  private useProperty(kind: "read" | "write", receiver: ts.Expression, name: string, at: ts.Node): void {
    const { calls, values } = this;
    const state = this.fieldOf(values.holderOf(receiver), values.typeOf(receiver), name, at);
    const { declaration, holder } = state;
    const value = kind === "write" ? valueAssignedAt(at) : undefined;
    calls.runAccessors(kind, receiver, name, callAt(at, value && [value]));
    const isOfLibrary = !!declaration && isAmbient(declaration);
    if (state.changes === "never" && kind === "read" && (isOfLibrary || declaration?.kind === SyntaxKind.EnumMember))
      return;
    calls.add({ kind, state }, at);
    if (isOfLibrary && ts.isAccessor(declaration) && !isDescribed(declaration)) calls.add({ kind: "unknown" }, at);
    // A library's property shows or changes what its object keeps, as `size` and `length` do.
    const isPlainField = isThisItself(holder) && name !== "size" && name !== "length";
    if (isOfLibrary && !isPlainField) calls.touch(kind, "contents", receiver);
    const isHandedOn = kind === "read" && ts.isExpression(at) && !callOf(at) && isThis(unwrap(receiver));
    if (isHandedOn && values.isFunction(at)) calls.add({ kind: "escape" }, at);
  }

  private fieldOf(holder: Holder, type: ts.Type, name: string, at: ts.Node): FieldState {
    const { checker } = this.project;
    const [found] = alternativesOf(checker, type).flatMap(
      (part) => declarationOf(propertyNamed(checker.getApparentType(part), name)) ?? [],
    );
    const declaration = this.values.privateAt(at) ?? found;
    const key = declaration && isStatic(declaration) ? `static ${name}` : name;
    return { kind: "field", key, declaration, changes: this.changesOf(declaration), holder, type };
  }

  private changesOf(declaration: ts.Declaration | undefined): FieldState["changes"] {
    if (!declaration) return "yes";
    if (ts.isEnumMember(declaration)) return "never";
    const isMethod = ts.isMethodDeclaration(declaration) || ts.isMethodSignature(declaration);
    if (isAmbient(declaration)) {
      const [owner = ""] = libraryNameOf(declaration)?.name.split(".") ?? [];
      return isMethod || CONSTANT_OWNERS.includes(owner) ? "never" : "yes";
    }
    if (isMethod || ts.isAccessor(declaration)) return "never";
    if (isAssignedLater(this.project, declaration)) return "yes";
    return ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Readonly ? "never" : "unseen";
  }
}
