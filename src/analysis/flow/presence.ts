import { ts } from "ts-morph";
import type { Project } from "../../workspace/project.js";
import { writtenChainsOf } from "../classes/chain.js";
import { classOfType, isAmbient, type Class } from "../classes/classes.js";
import { accessAt, receiverTypeOf, type Access } from "../classes/member-uses.js";
import { memberNameOf } from "../classes/members.js";
import { filesThatSee } from "../modules/ripple.js";
import { isOnlyTested } from "../syntax/guards.js";
import { mentionsOf, usesOfDeclaration } from "../syntax/mentions.js";
import { dottedNameOf, findAll, lastNameOf, unwrap } from "../syntax/nodes.js";
import { declarationOf, lookUp, originAt } from "../syntax/symbols.js";
import { typeAt } from "../syntax/types.js";
import { calleesOf } from "../calls/callees.js";
import { canBeClass } from "./class-values.js";
import { findComputedUse } from "./computed-keys.js";
import { Instances } from "../classes/instances.js";
import { instanceFlowOf, type Reach } from "./reach.js";

/** A destructured name that is only tested, wherever it is used. */
function isTestedAccess(project: Project, node: ts.Node): boolean {
  return ts.isBindingElement(node)
    ? !!node.initializer || usesOfDeclaration(project, node).some(isOnlyTested)
    : isOnlyTested(node);
}

/**
 * A place that compiles whether or not some classes have a member, and behaves differently. With `mindsComputedKeys`,
 * a key that is worked out at run time counts too.
 */
export function findBlindUse(
  project: Project,
  classes: readonly Class[],
  name: string,
  change: "gain" | "lose",
  mindsComputedKeys = true,
): ts.Node | undefined {
  if (classes.length === 0 || name.startsWith("#")) return undefined;
  const { checker } = project;
  const line = new Instances(project, writtenChainsOf(project, classes), "exactly");
  const isTypedAsOne = (value: ts.Node): boolean =>
    line.are(typeAt(checker, ts.isExpression(value) ? unwrap(value) : value));
  const mayBeOne = (value: ts.Node): boolean =>
    isTypedAsOne(value) || instanceFlowOf(project, classes).reach(value) !== undefined;
  const isUnchecked = (access: Access): boolean => {
    const { node, receiver } = access;
    if (access.name !== name || (change === "gain" && !isTestedAccess(project, node))) return false;
    const propertyOf = (type: ts.Type): ts.Symbol | undefined =>
      checker.getApparentType(checker.getNonNullableType(type)).getProperty(name);
    const property = propertyOf(receiverTypeOf(checker, access));
    const isCast = !!receiver && unwrap(receiver) !== receiver && !propertyOf(typeAt(checker, unwrap(receiver)));
    // Read through its own class, an optional member that goes is a type error.
    const isOwn =
      change === "lose" &&
      !!property?.declarations?.every(({ parent }) => line.classes.some((node) => node === parent));
    const isOptional = !!property && (property.flags & ts.SymbolFlags.Optional) !== 0 && !isOwn;
    return (!property || isCast || isOptional) && mayBeOne(receiver ?? node.parent);
  };
  const isBlind = (mention: ts.Node): boolean => {
    const { parent } = mention;
    if (ts.isBinaryExpression(parent))
      return (
        parent.operatorToken.kind === ts.SyntaxKind.InKeyword &&
        ts.isStringLiteralLike(mention) &&
        mayBeOne(parent.right)
      );
    if (ts.isCallExpression(parent))
      return (
        /^Reflect\.(has|get)$/.test(dottedNameOf(parent.expression) ?? "") &&
        !!parent.arguments[0] &&
        mayBeOne(parent.arguments[0])
      );
    const access = accessAt(parent);
    return !!access && access.receiver !== mention && isUnchecked(access);
  };

  return (
    mentionsOf(project.files, name).find(isBlind)?.parent ??
    (mindsComputedKeys ? findComputedUse(project, classes, name, change === "gain" ? "tests" : "all") : undefined)
  );
}

const ARITHMETIC = /^([-+*/%<>]|\*\*|[<>]=|[-+*/]=)$/;

/** The value that the language turns into a primitive at a node, by calling the methods for that. */
function convertedAt(node: ts.Node): readonly ts.Expression[] {
  if (ts.isTemplateSpan(node)) return ts.isTaggedTemplateExpression(node.parent.parent) ? [] : [node.expression];
  if (ts.isPrefixUnaryExpression(node)) return node.operator === ts.SyntaxKind.ExclamationToken ? [] : [node.operand];
  if (ts.isBinaryExpression(node))
    return ARITHMETIC.test(ts.tokenToString(node.operatorToken.kind) ?? "") ? [node.left, node.right] : [];
  return ts.isCallOrNewExpression(node) && /^(String|Number|Date|Math\.\w+)$/.test(dottedNameOf(node.expression) ?? "")
    ? (node.arguments ?? [])
    : [];
}

/** A place where the language would call one of a built-in's members on an instance, with no name in the code. */
export function findImplicitCall(project: Project, classes: readonly Class[], name: string): ts.Node | undefined {
  const converts = /^(toString|toLocaleString|valueOf|\[Symbol\.toPrimitive\])$/.test(name);
  const flow = instanceFlowOf(project, classes);
  const isCall = (node: ts.Node): node is ts.Node => {
    if (
      converts &&
      ts.isPropertyAccessExpression(node) &&
      /^(join|toString|toLocaleString|sort)$/.test(node.name.text)
    ) {
      const isArray = project.checker.isArrayLikeType(typeAt(project.checker, node.expression));
      const isLocal = node.name.text === "toLocaleString";
      return (
        isArray &&
        isLocal === (name === "toLocaleString") &&
        !!flow.reach(node.expression, true) &&
        !flow.reach(node.expression)
      );
    }
    if (converts)
      return (
        name !== "toLocaleString" &&
        convertedAt(node).some((value) => !ts.isLiteralExpression(value) && flow.reach(value))
      );
    if (name === "then") return ts.isAwaitExpression(node) && !!flow.reach(node.expression);
    if (name.endsWith("ispose]"))
      return (
        ts.isVariableDeclaration(node) &&
        (node.parent.flags & ts.NodeFlags.Using) !== 0 &&
        !!node.initializer &&
        !!flow.reach(node.initializer)
      );
    return name === "[Symbol.asyncIterator]" && ts.isForOfStatement(node) && !!flow.reach(node.expression);
  };
  return filesThatSee(project, classes).flatMap((file) => findAll(file, isCall))[0];
}

/** `Object.prototype.toString.call(value)`, under whatever name. */
function isTagRead(checker: ts.TypeChecker, { expression }: ts.CallExpression): boolean {
  const access = accessAt(expression);
  const [signature] =
    access?.name === "call" && access.receiver ? typeAt(checker, access.receiver).getCallSignatures() : [];
  const method = signature?.declaration;
  return (
    !!method &&
    ts.isMethodSignature(method) &&
    memberNameOf(method.name) === "toString" &&
    ts.isInterfaceDeclaration(method.parent) &&
    method.parent.name.text === "Object"
  );
}

/** The tests that ask whether an instance is one of some ancestors, given by their declarations. */
export function findTypeTests(
  project: Project,
  classes: readonly Class[],
  ancestors: readonly ts.Node[],
): { test: ts.Node; reach: Reach }[] {
  const { checker } = project;
  const isAncestor = (value: ts.Expression): boolean => {
    const declarations = [declarationOf(originAt(checker, unwrap(value))), classOfType(typeAt(checker, value))];
    return (
      declarations.some((found) => found && ancestors.includes(found)) ||
      ancestors.some((found) => ts.isClassLike(found) && !isAmbient(found) && canBeClass(project, found, value))
    );
  };
  const builtIns = ["Array", "Map", "Set", "WeakMap", "WeakSet", "Date", "RegExp", "Promise", "Error"].filter((name) =>
    ancestors.some((found) => found === lookUp(checker, name, undefined, ts.SymbolFlags.Value)?.valueDeclaration),
  );
  const testedBy = (node: ts.Node): ts.Expression | undefined => {
    if (ts.isCallExpression(node)) {
      const asksForTag = builtIns.length > 0 && isTagRead(checker, node);
      const isLibraryTest =
        builtIns.some((name) => lastNameOf(node.expression) === `is${name}`) && calleesOf(project, node).length === 0;
      return asksForTag || isLibraryTest ? node.arguments[0] : undefined;
    }
    return ts.isBinaryExpression(node) &&
      node.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword &&
      isAncestor(node.right)
      ? node.left
      : undefined;
  };
  return project.files
    .filter(({ text }) => builtIns.length > 0 || text.includes("instanceof"))
    .flatMap((file) => findAll(file, ts.isExpression))
    .flatMap((test) => {
      const tested = testedBy(test);
      const reach = tested && instanceFlowOf(project, classes).reach(tested);
      return reach ? [{ test, reach }] : [];
    });
}
