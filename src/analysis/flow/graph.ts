// Follows an object forward through variables, fields, containers, calls and callbacks.
import { ts } from "ts-morph";
import { getOrCreate, memoizedWithin, Queue } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { isStandardLibrary } from "../../workspace/standard-library.js";
import { instanceTypeOf, type Class } from "../classes/classes.js";
import { accessAt, receiverTypeOf } from "../classes/member-uses.js";
import { isMemberDeclaration, isParameterProperty, memberNameOf, ownerOf } from "../classes/members.js";
import { mentionsOf, usesOfDeclaration } from "../syntax/mentions.js";
import {
  callOf,
  childrenOf,
  contains,
  findAll,
  isAssignment,
  isInType,
  isStatic,
  isThis,
  parameterAt,
  thisOwnerOf,
  unwrap,
  wrapped,
} from "../syntax/nodes.js";
import { declarationOf, originAt } from "../syntax/symbols.js";
import { hasAllOf, typeAt } from "../syntax/types.js";
import { Visits, type Arrival, type Entry } from "./arrivals.js";
import { calleesOf, functionsBehind, listenersLike, type Callee } from "../calls/callees.js";
import { catchersIn, isRejection } from "./failures.js";
import { RESULT, type Held, type Holdings } from "./held.js";
import { argumentsFor } from "./provenance.js";

type Variable = ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement;

const MOST_ARRIVALS = 80_000;
/** These only look at what they are given. */
const LOOKS = /^(has|includes|indexOf|lastIndexOf|delete|get|keys|is|isArray|hasOwn|test|off|removeListener)$/;
/** Their results come from their callbacks, not from what they are called on. */
const TRANSFORMS = /^(map|flatMap|reduce|then|some|every|forEach)$/;

/** The accesses that can find a field: on its own type, or on one that its class would pass for. */
const readersOf = memoizedWithin(({ checker, files }: Project, declaration: ts.Declaration): readonly ts.Node[] => {
  const written = ts.getNameOfDeclaration(declaration);
  if (!written || !ts.isPropertyName(written)) return [];
  const name = memberNameOf(written);
  const owner = isMemberDeclaration(declaration) ? ownerOf(declaration) : undefined;
  return mentionsOf(files, name).flatMap((mention) => {
    const access = accessAt(mention.parent);
    if (access?.name !== name) return [];
    const receiver = receiverTypeOf(checker, access);
    const symbol = ts.isPrivateIdentifier(mention)
      ? checker.getSymbolAtLocation(mention)
      : checker.getApparentType(receiver).getProperty(name);
    const isSame = symbol?.declarations?.includes(declaration) ?? false;
    return isSame || (symbol && owner && hasAllOf(checker, instanceTypeOf(checker, owner), receiver))
      ? [access.node]
      : [];
  });
});

const valueUsesOf = memoizedWithin((project: Project, declaration: Variable) =>
  usesOfDeclaration(project, declaration).filter((use) => !isInType(use)),
);

const declarationWrittenAt = memoizedWithin((checker: ts.TypeChecker, target: ts.Expression) =>
  declarationOf(originAt(checker, ts.isPropertyAccessExpression(target) ? target.name : target)),
);

function entryAt(node: ts.Node, { entry }: Arrival): Entry | undefined {
  return entry && contains(entry.code, node) ? entry : undefined;
}

/** For a value that is kept where any call can find it. */
function shared(arrival: Arrival): Arrival {
  return arrival.entry ? { ...arrival, entry: undefined } : arrival;
}

export class FlowGraph {
  /** By expression or binding pattern. */
  readonly arrivals = new Map<ts.Node, Map<Held, Arrival>>();
  /** The classes that hold the object in a field whose type does not say so. */
  readonly keepers = new Map<Class, Arrival>();
  /** The search was cut short, so a place with no arrival may still be reached. */
  isIncomplete = false;
  /** The sure arrivals go first, so that a guess never hides a sure way to the same place. */
  private readonly queues = { sure: new Queue<Arrival>(), guessed: new Queue<Arrival>() };
  private steps = 0;
  private readonly queued = new Visits();
  private readonly stored = new Visits();
  private readonly bound = new Visits();
  private readonly entries = new Map<ts.Node, Map<Held, Entry>>();
  private readonly checker: ts.TypeChecker;

  constructor(
    private readonly project: Project,
    private readonly holdings: Holdings,
  ) {
    this.checker = project.checker;
  }

  start(node: ts.Node, held: Held): void {
    this.record({ node, held, previous: undefined, isSure: true });
  }

  /** Starts as though a function had been called with the value first. */
  startInCall(callee: ts.Expression, held: Held): void {
    const from = { node: callee, held, previous: undefined, isSure: true };
    for (const code of functionsBehind(this.project, callee)) this.give(code, 0, held, from);
  }

  /** Starts at a callback's parameters, which a collection fills with what it holds. */
  startInCallbacks(call: ts.CallExpression, receiver: Held): void {
    this.useAsReceiver(call, { node: call, held: receiver, previous: undefined, isSure: true }, false);
  }

  /** Goes on with the search until `isFound`, or to its end. With `onlySure` it leaves the guesses for later. */
  run(isFound: () => boolean = () => false, onlySure = false): this {
    while (!this.isIncomplete && !isFound()) {
      const arrival = this.queues.sure.take() ?? (onlySure ? undefined : this.queues.guessed.take());
      if (!arrival) break;
      this.step(arrival);
      this.isIncomplete = ++this.steps > MOST_ARRIVALS;
      if (this.steps % 500 === 0) this.project.throwIfCancelled();
    }
    return this;
  }

  private record(arrival: Arrival): void {
    if (!this.queued.isFirst(arrival.node, arrival.held, arrival.entry)) return;
    const known = getOrCreate(this.arrivals, arrival.node, () => new Map<Held, Arrival>());
    getOrCreate(known, arrival.held, () => arrival);
    this.queues[arrival.isSure ? "sure" : "guessed"].add(arrival);
  }

  private arrive(node: ts.Node, held: Held, previous: Arrival): void {
    const isSure = previous.isSure && held.kind !== "somewhere";
    this.record({ node, held, previous, isSure, entry: entryAt(node, previous) });
  }

  /** For an edge that is a guess, or that other values take too: the place's type has a say. */
  private arriveIfAdmitted(node: ts.Node, held: Held, previous: Arrival): void {
    if (this.holdings.admits(typeAt(this.checker, node), held)) this.arrive(node, held, previous);
  }

  private step(from: Arrival): void {
    const { node, held } = from;
    const { parent } = node;
    const { holdings } = this;
    if (ts.isObjectBindingPattern(node) || ts.isArrayBindingPattern(node)) this.takeApart(node, from);
    else if (passesValueOn(parent, node)) this.arrive(parent, held, from);
    else if (ts.isVariableDeclaration(parent) || ts.isParameter(parent) || ts.isBindingElement(parent))
      this.bind(parent, held, from);
    else if (ts.isPropertyDeclaration(parent)) this.storeInField(parent, held, from);
    else if (isAssignment(parent) && parent.right === node) {
      this.store(parent.left, held, from);
      this.arrive(parent, held, from);
    } else if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent))
      this.arrive(
        parent.parent,
        holdings.wrap(held, ts.isComputedPropertyName(parent.name) ? undefined : parent.name.text),
        from,
      );
    else if (ts.isArrayLiteralExpression(parent)) this.arrive(parent, holdings.wrap(held), from);
    else if (ts.isSpreadElement(parent)) for (const inner of holdings.open(held)) this.arrive(parent, inner, from);
    else if (ts.isSpreadAssignment(parent))
      for (const copy of holdings.copiesOf(held)) this.arrive(parent.parent, copy, from);
    else if (ts.isForOfStatement(parent) && ts.isVariableDeclarationList(parent.initializer)) {
      for (const variable of parent.initializer.declarations)
        for (const inner of this.elementsOf(held)) this.bind(variable, inner, from);
    } else if (ts.isReturnStatement(parent) || (ts.isArrowFunction(parent) && parent.body === node))
      this.giveBack(parent, held, from);
    else if (ts.isYieldExpression(parent))
      this.giveBack(parent, parent.asteriskToken ? held : holdings.wrap(held), from);
    else if (ts.isThrowStatement(parent)) this.raise(from);
    else if (ts.isCallOrNewExpression(parent)) this.useInCall(parent, from);
    else this.read(from);
  }

  /** A map's entries are pairs, which we do not tell from its values. */
  private elementsOf(held: Held): Held[] {
    return this.holdings.open(held).flatMap((inner) => [inner, this.holdings.wrap(inner)]);
  }

  private read(from: Arrival): void {
    const { node, held } = from;
    const access = accessAt(node.parent);
    if (access?.receiver !== node) return;
    const key = access.name.startsWith("[") ? undefined : access.name;
    const call = callOf(access.node);
    if (call && calleesOf(this.project, call).length === 0) this.useAsReceiver(call, from, true);
    else if (call && typeAt(this.checker, call) === typeAt(this.checker, node)) this.arriveIfAdmitted(call, held, from);
    // An element is not found under a name that the type declares, such as `length`.
    const isElement = held.kind === "inside" && held.key === undefined;
    if (
      isElement &&
      key !== undefined &&
      typeAt(this.checker, node).getProperty(key)?.valueDeclaration?.getSourceFile().isDeclarationFile
    )
      return;
    for (const inner of this.holdings.open(held, key)) this.arriveIfAdmitted(access.node, inner, from);
  }

  private takeApart(pattern: ts.BindingPattern, from: Arrival): void {
    const { holdings } = this;
    for (const element of childrenOf(pattern).filter(ts.isBindingElement)) {
      for (const inner of holdings.open(from.held, accessAt(element)?.name))
        this.bind(element, element.dotDotDotToken ? holdings.wrap(inner) : inner, from);
    }
  }

  private bind(declaration: Variable, held: Held, arrival: Arrival): void {
    const from = entryAt(declaration, arrival) ? arrival : shared(arrival);
    if (!this.bound.isFirst(declaration, held, from.entry)) return;
    if (!ts.isIdentifier(declaration.name)) {
      this.arriveIfAdmitted(declaration.name, held, from);
      return;
    }
    if (isParameterProperty(declaration)) this.storeInField(declaration, held, from);
    const declared = typeAt(this.checker, declaration.name);
    const isCast = !!declaration.initializer && ts.isAssertionExpression(declaration.initializer);
    if (!isCast && !this.holdings.admits(declared, held)) return;
    for (const use of valueUsesOf(this.project, declaration)) {
      // A test may have narrowed the variable to what the object is not.
      if (typeAt(this.checker, use) === declared) this.arrive(use, held, from);
      else this.arriveIfAdmitted(use, held, from);
    }
  }

  private store(written: ts.Expression, held: Held, from: Arrival): void {
    const target = unwrap(written);
    if (!this.stored.isFirst(target, held, entryAt(target, from))) return;
    const access = accessAt(target);
    const declaration = declarationWrittenAt(this.checker, target);
    if (declaration && !declaration.getSourceFile().isDeclarationFile) {
      const isVariable =
        ts.isVariableDeclaration(declaration) || ts.isParameter(declaration) || ts.isBindingElement(declaration);
      if (isVariable) this.bind(declaration, held, from);
      else if (access) this.storeInField(declaration, held, from);
      if (held.kind === "inside") this.storeInAliases(declaration, held, from);
    }
    if (access?.receiver)
      this.store(
        access.receiver,
        this.holdings.wrap(held, access.name.startsWith("[") ? undefined : access.name),
        from,
      );
  }

  /** A collection that is filled through one name is filled under those that it came from. */
  private storeInAliases(declaration: ts.Declaration, held: Held, from: Arrival): void {
    const initializer = ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
    const sources = ts.isParameter(declaration)
      ? argumentsFor(this.project, declaration)
      : initializer && [initializer];
    for (const source of sources ?? []) this.store(source, held, shared(from));
  }

  /** All the objects that have a field count as one. */
  private storeInField(declaration: ts.Declaration, held: Held, arrival: Arrival): void {
    const { project } = this;
    const written = ts.getNameOfDeclaration(declaration);
    if (!written || !ts.isPropertyName(written) || !this.stored.isFirst(declaration, held)) return;
    const from = shared(arrival);
    const name = memberNameOf(written);
    const owner = isMemberDeclaration(declaration) ? ownerOf(declaration) : undefined;
    if (
      owner &&
      !isStatic(declaration) &&
      !ts.isFunctionLike(declaration) &&
      this.holdings.shows(this.holdings.wrap(held, name))
    )
      getOrCreate(this.keepers, owner, () => from);
    if (ts.isSetAccessor(declaration)) this.give(declaration, 0, held, from);
    for (const node of readersOf(project, declaration)) {
      if (ts.isBindingElement(node)) this.bind(node, held, from);
      else this.arrive(node, held, from);
    }
  }

  private giveBack(exit: ts.Node, held: Held, from: Arrival): void {
    const code = ts.findAncestor(exit, ts.isFunctionLike);
    if (!code) return;
    if (from.entry?.code === code) {
      if (from.entry.results.has(held)) return;
      from.entry.results.set(held, from);
      for (const [caller, call] of from.entry.calls) this.returnTo(call, caller, held, from);
      return;
    }
    const result = ts.isGetAccessor(code) ? held : this.holdings.wrap(held, RESULT);
    if (ts.isFunctionDeclaration(code))
      for (const use of usesOfDeclaration(this.project, code)) this.arrive(use, result, from);
    else if (ts.isArrowFunction(code) || ts.isFunctionExpression(code)) this.arrive(code, result, from);
    else if (code.name && ts.isObjectLiteralExpression(code.parent))
      this.arrive(code.parent, this.holdings.wrap(result, memberNameOf(code.name)), from);
    else this.storeInField(code, result, from);
  }

  private raise(thrown: Arrival): void {
    const { holdings } = this;
    const from = { ...shared(thrown), isSure: false };
    const { variables, settlings } = catchersIn(this.project);
    if (!this.stored.isFirst(thrown.node.getSourceFile(), from.held)) return;
    for (const variable of variables) this.bind(variable, from.held, from);
    for (const call of settlings) this.arrive(call, holdings.wrap(holdings.wrap(from.held, "reason")), from);
  }

  private returnTo(call: ts.Node, caller: Arrival, held: Held, { isSure }: Arrival): void {
    this.arriveIfAdmitted(call, held, { ...caller, isSure: caller.isSure && isSure });
  }

  /** Passes an argument in a call that we can see. */
  private enter(code: Callee, position: number, call: ts.Node, from: Arrival): void {
    const parameter = parameterAt(code, position);
    if (!parameter) return;
    const held = parameter.dotDotDotToken ? this.holdings.wrap(from.held) : from.held;
    const known = getOrCreate(this.entries, parameter, () => new Map<Held, Entry>());
    const entry = getOrCreate(known, held, (): Entry => ({ code, calls: new Map(), results: new Map() }));
    entry.calls.set(from, call);
    for (const [result, exit] of entry.results) this.returnTo(call, from, result, exit);
    this.bind(parameter, held, { ...from, entry });
  }

  /** Passes an argument in a call that is made out of our sight. */
  private give(code: Callee, position: number, held: Held, from: Arrival): void {
    const parameter = parameterAt(code, position);
    if (!parameter) return;
    this.bind(
      parameter,
      parameter.dotDotDotToken ? this.holdings.wrap(held) : held,
      from.entry?.code === code ? shared(from) : from,
    );
  }

  private giveToCallbacks(call: ts.CallExpression | ts.NewExpression, values: readonly Held[], from: Arrival): void {
    for (const code of (call.arguments ?? []).flatMap((argument) => functionsBehind(this.project, argument)))
      for (const position of code.parameters.keys()) for (const held of values) this.give(code, position, held, from);
  }

  private useInCall(call: ts.CallExpression | ts.NewExpression, from: Arrival): void {
    const { node, held } = from;
    if (call.expression === node) {
      for (const result of this.holdings.open(held, RESULT)) this.arriveIfAdmitted(call, result, from);
      return;
    }
    const given: readonly ts.Node[] = call.arguments ?? [];
    const callees = calleesOf(this.project, call);
    const isExact = !given.slice(0, given.indexOf(node) + 1).some(ts.isSpreadElement);
    for (const code of callees)
      for (const position of isExact ? [given.indexOf(node)] : code.parameters.keys())
        this.enter(code, position, call, from);
    if (callees.length > 0) return;
    if (isRejection(this.checker, call)) this.raise(from);
    else this.handToLibrary(call, from);
  }

  private isStandard(call: ts.CallLikeExpression): boolean {
    const declaration = this.checker.getResolvedSignature(call)?.declaration;
    return !!declaration && isStandardLibrary(declaration.getSourceFile().fileName);
  }

  /** By `call`, `apply` or `bind`, whose first argument becomes `this`. */
  private giveIndirectly(code: Callee, call: ts.CallExpression | ts.NewExpression, from: Arrival): void {
    if (call.arguments?.[0] === from.node) {
      for (const keyword of findAll(code, isThis).filter((found) => thisOwnerOf(found) === code))
        this.arrive(keyword, from.held, shared(from));
      return;
    }
    for (const position of code.parameters.keys())
      for (const held of [from.held, ...this.holdings.open(from.held)]) this.give(code, position, held, from);
  }

  /** Code that we cannot read may give a value back, keep it in its receiver, or pass it to a callback. */
  private handToLibrary(call: ts.CallExpression | ts.NewExpression, arrival: Arrival): void {
    const { holdings } = this;
    const access = accessAt(unwrap(call.expression));
    if (LOOKS.test(access?.name ?? "")) return;
    const from = { ...arrival, isSure: arrival.isSure && this.isStandard(call) };
    const results = holdings.open(from.held, RESULT);
    const values = results.length > 0 ? results : [from.held];
    if (access?.receiver && /^(call|apply|bind)$/.test(access.name)) {
      for (const code of functionsBehind(this.project, access.receiver)) this.giveIndirectly(code, call, from);
      return;
    }
    const contents = values.flatMap((held) => (holdings.isTheObject(held) ? [] : holdings.open(held)));
    const pairs = access?.name === "entries" ? contents.map((inner) => holdings.wrap(inner)) : [];
    for (const held of [...values, ...[...values, ...contents, ...pairs].map((inner) => holdings.wrap(inner))])
      this.arriveIfAdmitted(call, held, from);
    if (results.length > 0) return;
    this.giveToCallbacks(call, [from.held, ...contents], from);
    const receiver = access?.receiver;
    if (!receiver || typeAt(this.checker, receiver).getSymbol()?.name === "WeakSet") return;
    if (this.isStandard(call)) this.store(receiver, holdings.wrap(from.held), from);
    else for (const listener of listenersLike(this.project, call)) this.giveToCallbacks(listener, [from.held], from);
  }

  private useAsReceiver(call: ts.CallExpression, from: Arrival, givesResult: boolean): void {
    const { holdings } = this;
    const name = accessAt(unwrap(call.expression))?.name ?? "";
    const contents = holdings.isTheObject(from.held) && from.held.kind !== "somewhere" ? [] : holdings.open(from.held);
    this.giveToCallbacks(call, [from.held, ...contents], from);
    if (!givesResult || TRANSFORMS.test(name)) return;
    for (const held of [
      from.held,
      ...contents,
      ...contents.map((inner) => holdings.wrap(inner)),
      ...holdings.open(from.held, RESULT),
    ])
      this.arriveIfAdmitted(call, held, from);
  }
}

/** Whether an expression's value is, or can be, that of one of its operands. */
function passesValueOn(parent: ts.Node, operand: ts.Node): boolean {
  if (ts.isConditionalExpression(parent)) return parent.condition !== operand;
  if (!ts.isBinaryExpression(parent)) return ts.isAwaitExpression(parent) || wrapped(operand) !== operand;
  const { kind } = parent.operatorToken;
  if (kind === ts.SyntaxKind.BarBarToken || kind === ts.SyntaxKind.QuestionQuestionToken) return true;
  return (
    parent.right === operand && (kind === ts.SyntaxKind.AmpersandAmpersandToken || kind === ts.SyntaxKind.CommaToken)
  );
}
