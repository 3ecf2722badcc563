// Which object, and which function, an expression means.
//
//     const seen = new Set();  seen.add(x);     the holder is `seen`, which the function made for itself
//     this.items.push(x);                       the holder is the field `items` of `this`
//     this.onChange();                          runs whatever is assigned to `onChange`
//
// Constants and fields are followed to the values that they are given. It does not matter in which order that happens.
import { ts } from "ts-morph";
import { memoizedWithin } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { functionsBehind, type Callee } from "../calls/callees.js";
import { chainOf } from "../classes/chain.js";
import { classOfType, isAmbient, type Class } from "../classes/classes.js";
import { accessAt } from "../classes/member-uses.js";
import { memberNameOf, propertyNamed } from "../classes/members.js";
import {
  contains,
  decoratorsOf,
  findRunning,
  isNullOrUndefined,
  isStatic,
  isSuper,
  isThis,
  isWritten,
  thisOwnerOf,
  unwrap,
} from "../syntax/nodes.js";
import { declarationOf, isReassigned, originAt } from "../syntax/symbols.js";
import { alternativesOf, isPrimitive, typeAt } from "../syntax/types.js";
import { libraryModelOf } from "./library.js";
import { ANYWHERE, continued, inside, NEW, THIS, type Holder } from "./model.js";
import {
  assignmentsTo,
  classDeclaring,
  fitsLibraryObject,
  inheritedFrom,
  providersInFamily,
  providersOf,
  valueAssignedAt,
  type Provider,
} from "./properties.js";
import { usesOfDeclaration } from "../syntax/mentions.js";

/** The call of a factory that made a closure. */
export interface Frame {
  readonly call: ts.CallExpression;
  readonly factory: Callee;
}

/** What a call may run. `receiver` is its `this`. */
export type Target =
  | {
      readonly kind: "code";
      readonly code: Callee;
      readonly receiver?: ts.Expression;
      readonly isProved: boolean;
      readonly frame?: Frame;
    }
  | { readonly kind: "parameter"; readonly parameter: ts.ParameterDeclaration }
  /** A library's function, or with no signature one whose trail is lost. */
  | { readonly kind: "foreign"; readonly signature?: ts.Node; readonly receiver?: ts.Expression };

const LOST: Target = { kind: "foreign" };
const MOST_HOPS = 5;

/** Whether a variable may have another value from one moment to the next. */
export const isChangeable = memoizedWithin(({ checker }: Project, symbol: ts.Symbol): boolean => {
  const declaration = declarationOf(symbol);
  if (!declaration || !(symbol.flags & ts.SymbolFlags.Variable)) return false;
  if (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const) return false;
  if (isAmbient(declaration)) return alternativesOf(checker, checker.getTypeOfSymbol(symbol)).every(isPrimitive);
  // Other files can assign a script's variable, or a namespace's.
  const scope = ts.findAncestor(declaration, (above) => ts.isFunctionLike(above) || ts.isModuleBlock(above));
  const isOpen = scope ? ts.isModuleBlock(scope) : !ts.isExternalModule(declaration.getSourceFile());
  return isOpen || isReassigned(checker, symbol);
});

function hasBody(node: ts.Node): node is Callee {
  return ts.isFunctionLike(node) && "body" in node && node.body !== undefined;
}

/** The two values of `a ? b : c`, `a ?? b` and `a || b`. */
function branchesOf(node: ts.Expression): ts.Expression[] | undefined {
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (!ts.isBinaryExpression(node)) return undefined;
  const { kind } = node.operatorToken;
  return kind === ts.SyntaxKind.QuestionQuestionToken || kind === ts.SyntaxKind.BarBarToken
    ? [node.left, node.right]
    : undefined;
}

function initialValueOf(declaration: ts.Node): ts.Expression | undefined {
  if (ts.isShorthandPropertyAssignment(declaration)) return declaration.name;
  return ts.isPropertyDeclaration(declaration) || ts.isPropertyAssignment(declaration)
    ? declaration.initializer
    : undefined;
}

function resultsOf({ body }: Callee): (ts.Expression | undefined)[] {
  if (!body || !ts.isBlock(body)) return [body];
  return findRunning(body, ts.isReturnStatement).map(({ expression }) => expression);
}

/** The values of expressions, as the code of one function sees them. */
export class Values {
  private readonly checker: ts.TypeChecker;

  constructor(
    private readonly project: Project,
    /** What gives that code its `this`: a function, a field, or for a whole construction the class. */
    private readonly thisOwner: ts.Node,
    /** The class of `this`, where more is known than that it has the code. */
    readonly self: Class | undefined,
  ) {
    this.checker = project.checker;
  }

  /** Whether `this` means at a node what it means to our code. */
  sharesThis(node: ts.Node): boolean {
    const owner = thisOwnerOf(node);
    return owner === this.thisOwner || (ts.isClassLike(this.thisOwner) && owner.parent === this.thisOwner);
  }

  typeOf(node: ts.Node): ts.Type {
    return typeAt(this.checker, node).getNonNullableType();
  }

  holderOf(written: ts.Expression, hops = 0): Holder {
    const node = unwrap(written);
    if (hops > MOST_HOPS) return ANYWHERE;
    if (isThis(node) || isSuper(node)) return this.sharesThis(node) ? THIS : ANYWHERE;
    const isMade =
      ts.isNewExpression(node) ||
      ts.isArrayLiteralExpression(node) ||
      ts.isObjectLiteralExpression(node) ||
      ts.isLiteralExpression(node) ||
      ts.isFunctionLike(node);
    if (isMade || isNullOrUndefined(node)) return NEW;
    if (ts.isCallExpression(node)) return this.holderOfResult(node, hops + 1);
    const branches = branchesOf(node)?.map((branch) => this.holderOf(branch, hops + 1));
    if (branches) {
      const [only = NEW, second] = branches.filter(({ root }) => root !== "new");
      return second ? ANYWHERE : only;
    }
    const variable = this.variableAt(node);
    if (variable) return this.holderOfVariable(variable, hops + 1);
    const access = accessAt(node);
    if (!access?.receiver) return ANYWHERE;
    const start = this.holderOf(access.receiver, hops);
    const field = declarationOf(propertyNamed(this.typeOf(access.receiver), access.name)) ?? this.privateAt(node);
    if (!field) return inside(start);
    const providers = this.providersAt(access.receiver, access.name);
    // A copy that a spread made has the type of its original's fields, and shares what they hold.
    const made = this.creationOf(access.receiver);
    const isLiteral = !!made && ts.isObjectLiteralExpression(made) && !made.properties.some(ts.isSpreadAssignment);
    const isInstance = alternativesOf(this.checker, this.typeOf(access.receiver)).every(classOfType);
    const isOwned =
      (isLiteral || isInstance) &&
      providers.length > 0 &&
      providers.every(({ declaration }) => holdsOnlyNew(this.project, declaration));
    return continued(start, { root: "this", field, isBorrowed: !isOwned });
  }

  /** The variable, function or class that a name means, alone or behind a namespace. */
  variableAt(node: ts.Node): ts.Symbol | undefined {
    const name = ts.isPropertyAccessExpression(node) ? node.name : node;
    const symbol = ts.isIdentifier(name) ? originAt(this.checker, name) : undefined;
    const { Variable, Function, Class, Module, Enum } = ts.SymbolFlags;
    return symbol && symbol.flags & (Variable | Function | Class | Module | Enum) ? symbol : undefined;
  }

  privateAt(node: ts.Node): ts.Declaration | undefined {
    return ts.isPropertyAccessExpression(node) && ts.isPrivateIdentifier(node.name)
      ? declarationOf(this.checker.getSymbolAtLocation(node.name))
      : undefined;
  }

  /** The members that an object may have under a name. */
  providersAt(written: ts.Expression, name: string): readonly Provider[] {
    const { project } = this;
    const receiver = unwrap(written);
    const member = isThis(receiver) || isSuper(receiver) ? thisOwnerOf(receiver) : undefined;
    if (name.startsWith("#")) {
      const owner = classDeclaring(this.privateAt(written.parent));
      return owner ? [name, `static ${name}`].flatMap((key) => inheritedFrom([owner], key)) : [];
    }
    if (member && ts.isClassLike(member.parent)) {
      const key = isStatic(member) ? `static ${name}` : name;
      const self = (this.sharesThis(receiver) ? this.self : undefined) ?? member.parent;
      const chain = chainOf(project, self);
      return isThis(receiver)
        ? providersInFamily(project, self, key)
        : inheritedFrom(chain.slice(chain.indexOf(member.parent) + 1), key);
    }
    const made = this.creationOf(receiver);
    if (made && ts.isObjectLiteralExpression(made) && !made.properties.some(ts.isSpreadAssignment))
      return made.properties
        .filter((property) => property.name && memberNameOf(property.name) === name)
        .map((declaration) => ({ declaration, isProved: true }));
    if (made && ts.isArrayLiteralExpression(made)) return [];
    if (made && ts.isNewExpression(made) && this.namesOneClass(made.expression)) {
      const node = classOfType(this.typeOf(made));
      return node ? inheritedFrom(chainOf(project, node), name) : [];
    }
    return providersOf(project, this.typeOf(written), name);
  }

  /** Whether `new` on an expression makes that very class, and no subclass. */
  namesOneClass(written: ts.Expression): boolean {
    const symbol = this.variableAt(unwrap(written));
    const declaration = declarationOf(symbol);
    const made = this.creationOf(written);
    return (
      (!!declaration && (ts.isClassLike(declaration) || isAmbient(declaration))) || (!!made && ts.isClassLike(made))
    );
  }

  /** The one expression that gives a constant, or a field that is never assigned, its value. */
  creationOf(written: ts.Expression, hops = 0): ts.Expression | undefined {
    const node = unwrap(written);
    if (!ts.isIdentifier(node) && !ts.isPropertyAccessExpression(node)) return node;
    const symbol = originAt(this.checker, ts.isIdentifier(node) ? node : node.name);
    const declaration = declarationOf(symbol);
    if (!symbol || !declaration || hops > MOST_HOPS) return undefined;
    const isSteady = ts.isVariableDeclaration(declaration)
      ? !isChangeable(this.project, symbol)
      : ts.isPropertyDeclaration(declaration) &&
        ts.isPropertyAccessExpression(node) &&
        assignmentsTo(this.project, declaration).length === 0 &&
        this.providersAt(node.expression, node.name.text).length === 1;
    const value = ts.isVariableDeclaration(declaration) ? declaration.initializer : initialValueOf(declaration);
    return isSteady && value ? this.creationOf(value, hops + 1) : undefined;
  }

  targetsOf(written: ts.Expression, hops = 0): Target[] {
    const node = unwrap(written);
    if (hops > MOST_HOPS) return [LOST];
    if (hasBody(node)) return [{ kind: "code", code: node, isProved: true }];
    if (isNullOrUndefined(node)) return [];
    const branches = branchesOf(node);
    if (branches) return branches.flatMap((branch) => this.targetsOf(branch, hops + 1));
    const bound = ts.isCallExpression(node) && node.arguments.length === 1 && this.functionBefore(node, "bind");
    if (bound) return this.withReceiver(this.targetsOf(bound, hops + 1), node.arguments[0]);
    const { frame, result } = this.productOf(node, hops) ?? {};
    if (result && hasBody(result)) return [{ kind: "code", code: result, isProved: true, frame }];
    const symbol = this.variableAt(node);
    const declaration = declarationOf(symbol);
    if (symbol && declaration) {
      if (isAmbient(declaration)) return [this.foreign(node)];
      if (isChangeable(this.project, symbol)) return this.targetsByType(node);
      if (ts.isParameter(declaration) && !declaration.dotDotDotToken)
        return [{ kind: "parameter", parameter: declaration }];
      if (ts.isVariableDeclaration(declaration) && declaration.initializer)
        return this.targetsOf(declaration.initializer, hops + 1);
      const code = symbol.declarations?.find(hasBody);
      return code ? [{ kind: "code", code, isProved: true }] : this.targetsByType(node);
    }
    const access = accessAt(node);
    const isNamed = access?.receiver && (!access.name.startsWith("[") || access.name.startsWith("[Symbol."));
    return isNamed ? this.methodsOf(access.receiver, access.name, node, hops) : this.targetsByType(node);
  }

  /** What `receiver.name()` may run. `access` is that code, unless the language makes the call. */
  methodsOf(receiver: ts.Expression, name: string, access?: ts.Expression, hops = 0): Target[] {
    const providers = this.providersAt(receiver, name);
    const { frame, result } = this.productOf(this.creationOf(receiver), hops) ?? {};
    const withFrame = (target: Target): Target =>
      result && target.kind === "code" && contains(result, target.code) ? { ...target, frame } : target;
    const found = providers
      .flatMap((provider) => this.targetsOfMember(provider, receiver, access, hops + 1))
      .map(withFrame);
    if (!access) return found;
    const type = this.typeOf(receiver);
    const declared = alternativesOf(this.checker, type).flatMap(
      (part) => declarationOf(propertyNamed(this.checker.getApparentType(part), name)) ?? [],
    );
    if (declared.some(isAmbient) || !providers.some(({ isProved }) => isProved))
      return [...found, this.foreign(access, receiver)];
    const isOpen =
      !declared.some(classDeclaring) && !this.creationOf(receiver) && fitsLibraryObject(this.project, type);
    return isOpen ? [...found, LOST] : found;
  }

  /** The function in `f.call(…)`, `f.apply(…)` or `f.bind(…)`. */
  functionBefore({ expression }: ts.CallExpression, method: string): ts.Expression | undefined {
    const access = accessAt(unwrap(expression));
    const isOfFunction = access?.name === method && access.receiver && this.isFunction(access.receiver);
    return isOfFunction ? access.receiver : undefined;
  }

  isFunction(node: ts.Expression): boolean {
    return alternativesOf(this.checker, this.typeOf(node)).some((part) => part.getCallSignatures().length > 0);
  }

  /** An arrow function keeps the `this` that it has. */
  withReceiver(targets: readonly Target[], receiver: ts.Expression | undefined): Target[] {
    return targets.map((target) =>
      target.kind === "code" && !ts.isArrowFunction(target.code) ? { ...target, receiver } : target,
    );
  }

  /** The functions that are handed over as a value's type. There may be more. */
  targetsByType(node: ts.Expression): Target[] {
    const declared = this.foreign(node);
    if (libraryModelOf(declared.signature)) return [declared];
    const codes = functionsBehind(this.project, node);
    return [...codes.map((code): Target => ({ kind: "code", code, isProved: true })), LOST];
  }

  /** The one expression that a call returns, if it can run only one function. */
  private productOf(
    call: ts.Expression | undefined,
    hops: number,
  ): { frame: Frame; result: ts.Expression } | undefined {
    if (!call || !ts.isCallExpression(call)) return undefined;
    const [target, other] = this.targetsOf(call.expression, hops + 1);
    if (target?.kind !== "code" || other) return undefined;
    const [result, ...more] = resultsOf(target.code);
    return result && more.length === 0 ? { frame: { call, factory: target.code }, result: unwrap(result) } : undefined;
  }

  private foreign(node: ts.Expression, receiver?: ts.Expression): Extract<Target, { kind: "foreign" }> {
    const [part] = alternativesOf(this.checker, this.typeOf(node));
    return { kind: "foreign", signature: part?.getCallSignatures()[0]?.declaration, receiver };
  }

  private targetsOfMember(
    { declaration, isProved }: Provider,
    receiver: ts.Expression,
    access: ts.Expression | undefined,
    hops: number,
  ): Target[] {
    const byType = (): Target[] => (access && isProved ? this.targetsByType(access) : [LOST]);
    if (ts.isAccessor(declaration) || ts.isParameter(declaration)) return byType();
    const isOwn = (value: ts.Node): boolean => thisOwnerOf(value).parent === declaration.parent;
    const asCalledHere = (target: Target): Target[] => {
      if (target.kind === "parameter") return byType();
      if (target.kind === "foreign") return [{ kind: "foreign", signature: target.signature }];
      // The `this` of an arrow function in a field, or of a method that is bound there, is the field's object.
      const bound = ts.isArrowFunction(target.code) ? target.code : target.receiver;
      const isOnReceiver = !bound || ((ts.isArrowFunction(bound) || isThis(bound)) && isOwn(bound));
      return [{ ...target, receiver: isOnReceiver ? receiver : undefined, isProved: isProved && target.isProved }];
    };
    const initial = initialValueOf(declaration);
    const values = [
      ...(initial ? [initial] : []),
      ...assignmentsTo(this.project, declaration).map(({ node }) => valueAssignedAt(node)),
    ];
    const isStored = !ts.isMethodDeclaration(declaration);
    // `this.m = this.m.bind(this)` leads back to the member itself.
    const isRebinding = (value: ts.Expression): boolean => {
      const bound = ts.isCallExpression(value) ? this.functionBefore(value, "bind") : undefined;
      return !isStored && !!bound && accessAt(bound)?.name === memberNameOf(declaration.name);
    };
    return [
      ...(hasBody(declaration) ? [{ kind: "code", code: declaration, receiver, isProved } as const] : []),
      ...values.flatMap((value) =>
        !value ? [LOST] : isRebinding(value) ? [] : this.targetsOf(value, hops + 1).flatMap(asCalledHere),
      ),
      // A decorator may wrap it, and a field that nothing assigns by name gets its value in some other way.
      ...(decoratorsOf(declaration).length > 0 || (isStored && values.length === 0) ? [LOST] : []),
    ];
  }

  private holderOfVariable(symbol: ts.Symbol, hops: number): Holder {
    const declaration = declarationOf(symbol);
    if (!declaration) return ANYWHERE;
    if (isChangeable(this.project, symbol))
      return { root: declaration, isBorrowed: !holdsOnlyNew(this.project, declaration) };
    if (ts.isBindingElement(declaration)) {
      const whole = ts.walkUpBindingElementsAndPatterns(declaration);
      if (ts.isParameter(whole)) return inside({ root: whole });
      return whole.initializer ? inside(this.holderOf(whole.initializer, hops)) : ANYWHERE;
    }
    if (!ts.isVariableDeclaration(declaration)) return { root: declaration };
    const value = declaration.initializer ? this.holderOf(declaration.initializer, hops) : ANYWHERE;
    if (value.root === "new") return { root: declaration };
    return value.root === "anywhere" && !value.field ? { root: declaration, isBorrowed: true } : value;
  }

  private holderOfResult(call: ts.CallExpression, hops: number): Holder {
    const receiver = accessAt(unwrap(call.expression))?.receiver;
    const resultOf = (target: Target): "new" | "receiver" | undefined => {
      if (target.kind === "foreign") return libraryModelOf(target.signature)?.returns;
      if (target.kind === "parameter") return undefined;
      const { code } = target;
      const there = new Values(this.project, code, undefined);
      const holders = resultsOf(code).map((result) => (result ? there.holderOf(result, hops + 1) : NEW));
      if (holders.every((holder) => isMadeIn(code, holder))) return "new";
      return holders.every((holder) => holder === THIS) ? "receiver" : undefined;
    };
    const results = this.targetsOf(call.expression, hops).map(resultOf);
    if (results.every((result) => result === "new")) return NEW;
    const start = receiver ? this.holderOf(receiver, hops - 1) : ANYWHERE;
    return results.every((result) => result === "receiver") ? start : inside(start);
  }
}

/** Whether an object is made by some code, in place or for one of its variables. */
export function isMadeIn(code: ts.Node, { root, isBorrowed }: Holder): boolean {
  if (typeof root === "string") return root === "new";
  const isOwnValue = ts.isParameter(root) ? !!root.dotDotDotToken : ts.isVariableDeclaration(root);
  return isOwnValue && !isBorrowed && !!ts.findAncestor(root, (above) => above === code);
}

const beingAsked = new Set<ts.Node>();

/** Whether each value that a field or a variable is given is made for it. */
const holdsOnlyNew = memoizedWithin((project: Project, slot: ts.Node): boolean => {
  const isVariable = ts.isVariableDeclaration(slot) && ts.isVariableStatement(slot.parent.parent);
  if (!(isVariable || ts.isPropertyDeclaration(slot) || ts.isPropertyAssignment(slot)) || beingAsked.has(slot))
    return false;
  const writes = isVariable
    ? usesOfDeclaration(project, slot).filter(isWritten)
    : assignmentsTo(project, slot).map(({ node }) => node);
  const values = [...(slot.initializer ? [slot.initializer] : []), ...writes.map(valueAssignedAt)];
  const isNew = (value: ts.Expression | undefined): boolean =>
    !!value && new Values(project, slot, undefined).holderOf(value).root === "new";
  beingAsked.add(slot);
  try {
    return values.length > 0 && values.every(isNew);
  } finally {
    beingAsked.delete(slot);
  }
});
