// Follows a value through a call: into the project's functions by their summaries, and through a library's by its model.
import { ts } from "ts-morph";
import { getOrCreate } from "../../model/collections.js";
import { listenersFor } from "./listeners.js";
import { functionsBehind, targetsBehind, targetsOf, type Callee, type Targets } from "../calls/callees.js";
import { libraryNameOf } from "../calls/library-names.js";
import { accessAt } from "../classes/member-uses.js";
import { findAll, findArgumentsUse, isThis, parameterAt, thisOwnerOf, unwrap } from "../syntax/nodes.js";
import { typeAt } from "../syntax/types.js";
import { modelOf, roleAt, type Result, type Role } from "./library-models.js";
import { guessed, shared, type Search } from "./search.js";
import { SignatureFlow, type Binding } from "./signature-flow.js";
import type { Storage } from "./storage.js";
import { raise } from "./throwing.js";
import { boundsOf, isOpen, possibilitiesOf } from "./type-contents.js";
import type { Flow, Summary } from "./uses.js";
import { CLASS, ELEMENT, INSTANCE, PROTOTYPE, type Value } from "./values.js";

/** A call as its target sees it, whether it is written out, made through `call`, or made by a library. */
export interface Invocation {
  /** Where the result goes. Absent where a library takes it. */
  readonly result: ts.Node | undefined;
  readonly callee: ts.Node;
  readonly receiver: ts.Expression | undefined;
  readonly given: readonly ts.Expression[];
}

/** A parameter's position, `this`, or any parameter from a position on. */
export type Slot = number | "receiver" | { readonly from: number };

const LONGEST_NAME = 40;
/** Of a call that can run more functions than this, each is only a guess. */
const MOST_SURE_TARGETS = 3;

function nameOf({ callee }: Invocation): string {
  const text = callee.getText().replace(/\s+/g, "");
  return text.length > LONGEST_NAME ? (accessAt(callee)?.name ?? "a call") : text;
}

export class Calls {
  private readonly summaries = new Map<ts.Node, Map<Value, Summary>>();
  private readonly signatures: SignatureFlow;

  constructor(
    private readonly search: Search,
    private readonly storage: Storage,
  ) {
    this.signatures = new SignatureFlow(search.checker, search.view);
  }

  useAsArgument(call: ts.CallExpression | ts.NewExpression, from: Flow): void {
    const { project, view } = this.search;
    const given = call.arguments ?? [];
    const index = given.findIndex((argument) => argument === from.node);
    const spreadAt = given.slice(0, index + 1).findIndex(ts.isSpreadElement);
    const access = accessAt(unwrap(call.expression));
    const forwarding =
      ts.isCallExpression(call) && access?.receiver && isForwarding(project, call) ? access : undefined;
    const slotAt = (offset: number): Slot => (spreadAt < 0 ? index - offset : { from: Math.max(0, spreadAt - offset) });
    if (!forwarding?.receiver) {
      const invocation = { result: call, callee: call.expression, receiver: access?.receiver, given };
      this.pass(targetsOf(project, call), invocation, slotAt(0), from.value, from);
      return;
    }
    const targets = targetsBehind(project, forwarding.receiver);
    const result = forwarding.name === "bind" ? undefined : call;
    const invocation = { result, callee: forwarding.receiver, receiver: given[0], given: given.slice(1) };
    if (index === 0) this.pass(targets, invocation, "receiver", from.value, from);
    else if (forwarding.name !== "apply") this.pass(targets, invocation, slotAt(1), from.value, from);
    else for (const inner of view.open(from.value, ELEMENT)) this.pass(targets, invocation, { from: 0 }, inner, from);
  }

  /** The project's own methods find their `this` by its type. Returns whether the method is a library's. */
  useAsReceiver(call: ts.CallExpression, from: Flow): boolean {
    const { project, checker, view } = this.search;
    const targets = targetsOf(project, call);
    const library =
      targets.isOpen && view.holdsElements(from.value) ? collectionMethodsFor(checker, call) : targets.library;
    const receiver = ts.isExpression(from.node) ? from.node : undefined;
    const invocation = { result: call, callee: call.expression, receiver, given: call.arguments };
    for (const declaration of library) this.passToLibrary(declaration, invocation, "receiver", from.value, from);
    return library.length > 0;
  }

  /** For a call that is made out of our sight, of the functions that an expression may be. */
  callBack(callback: ts.Expression, slot: Slot, value: Value, from: Flow): void {
    const invocation = { result: undefined, callee: callback, receiver: undefined, given: [] };
    this.pass(targetsBehind(this.search.project, callback), invocation, slot, value, from);
  }

  pass(
    { code, library, isOpen: isUnknown }: Targets,
    invocation: Invocation,
    slot: Slot,
    value: Value,
    from: Flow,
  ): void {
    const isGuess = isUnknown || code.length > MOST_SURE_TARGETS;
    for (const callee of code) this.enter(callee, invocation, slot, value, isGuess ? guessed(from) : from);
    for (const declaration of library) this.passToLibrary(declaration, invocation, slot, value, from);
    const { search } = this;
    const expected = isUnknown && ts.isExpression(from.node) ? search.checker.getContextualType(from.node) : undefined;
    if (!isUnknown || (expected && search.view.covers(expected, value))) return;
    // Code that lies outside the project is held to the parameter's type, as a library is.
    const why = `${nameOf(invocation)}, whose code is not known`;
    const isTyped = !(typeAt(search.checker, invocation.callee).flags & ts.TypeFlags.Any);
    if (!expected || !isTyped || value !== from.value) search.lose(from, why, value);
    else for (const binding of this.signatures.bindingsOf(expected, value)) search.handOut(from, why, binding.value);
  }

  private enter(code: Callee, { result }: Invocation, slot: Slot, value: Value, from: Flow): void {
    const { search, storage } = this;
    if (slot === "receiver") {
      for (const keyword of findAll(code, isThis))
        if (thisOwnerOf(keyword) === code) search.arrive(keyword, value, shared(from));
      return;
    }
    const list = ts.isArrowFunction(code) ? undefined : findArgumentsUse(code);
    if (list) search.arrive(list, search.view.values.wrap(value, ELEMENT), shared(from));
    for (const parameter of parametersAt(code, slot)) {
      const held = parameter.dotDotDotToken ? search.view.values.wrap(value, ELEMENT) : value;
      if (!result) {
        storage.bind(parameter, held, from.summary?.code === code ? shared(from) : from);
        continue;
      }
      const known = getOrCreate(this.summaries, parameter, () => new Map<Value, Summary>());
      const summary = getOrCreate(known, held, (): Summary => ({ code, calls: new Map(), results: new Map() }));
      summary.calls.set(from, result);
      for (const [returned, exit] of summary.results) storage.returnTo(result, from, returned, exit);
      storage.bind(parameter, held, { ...from, summary });
    }
  }

  private passToLibrary(
    declaration: ts.SignatureDeclaration,
    invocation: Invocation,
    slot: Slot,
    value: Value,
    from: Flow,
  ): void {
    const { search } = this;
    const model = modelOf(declaration);
    if (value === INSTANCE && slot !== "receiver")
      for (const parameter of parametersAt(declaration, slot))
        search.observe("offered", { ...from, value }, nameOf(invocation), { type: typeAt(search.checker, parameter) });
    const role =
      model && (slot === "receiver" ? model.receiver : roleAt(model, typeof slot === "number" ? slot : slot.from));
    if (role) this.play(role, invocation, slot, value, from);
    if (isSortByText(declaration, invocation)) search.observe("joined", from, nameOf(invocation));
    if (slot !== "receiver" && parametersAt(declaration, slot).some(isThisArgument)) {
      for (const given of invocation.given)
        for (const code of functionsBehind(search.project, given))
          if (!ts.isClassLike(code.parent)) this.enter(code, invocation, "receiver", value, from);
      return;
    }
    if (model?.isByType && slot !== "receiver") this.carry(invocation, value, from);
    if (model && !model.isGeneric) return;
    if (slot !== "receiver" && isRejection(declaration)) {
      raise(search, this.storage, this, { ...from, value }, invocation.callee);
      return;
    }
    const isKey = (given: ts.Expression): boolean => !!(typeAt(search.checker, given).flags & ts.TypeFlags.StringLike);
    for (const binding of this.bindingsAt(declaration, slot, value)) {
      const mayBeOpened = model?.isForCollections && (binding.value === value || invocation.given.some(isKey));
      if (model && binding.type.isTypeParameter() && !mayBeOpened)
        this.passOn(declaration, invocation, binding, role, from);
      else if (slot !== "receiver")
        search.handOut(from, `${nameOf(invocation)}, which Heirloom has no model of`, binding.value);
    }
  }

  private carry(invocation: Invocation, value: Value, from: Flow): void {
    const { search } = this;
    const expected = ts.isExpression(from.node) ? search.checker.getContextualType(from.node) : undefined;
    if (expected && search.view.believe(expected)) search.needsSeeds = true;
    const isVague = !expected || boundsOf(search.checker, expected).some((part) => isOpen(search.checker, part));
    // A static function of such a library only looks the value up, as a key.
    const isKept =
      !invocation.receiver || typeAt(search.checker, invocation.receiver).getConstructSignatures().length === 0;
    if (isVague && isKept) search.handOut(from, `${nameOf(invocation)}, which hands it on without a type`, value);
  }

  private bindingsAt(declaration: ts.SignatureDeclaration, slot: Slot, value: Value): Binding[] {
    const { checker, view } = this.search;
    if (slot === "receiver")
      return ts.isInterfaceDeclaration(declaration.parent) && declaration.parent.typeParameters
        ? this.signatures.bindingsOf(typeAt(checker, declaration.parent), value)
        : [];
    return parametersAt(declaration, slot).flatMap((parameter) =>
      this.signatures.bindingsOf(
        typeAt(checker, parameter),
        parameter.dotDotDotToken ? view.values.wrap(value, ELEMENT) : value,
      ),
    );
  }

  /** Takes what a type parameter stands for to the result, the callbacks and the receiver. */
  private passOn(
    declaration: ts.SignatureDeclaration,
    invocation: Invocation,
    binding: Binding,
    role: Role | undefined,
    from: Flow,
  ): void {
    const { search, signatures } = this;
    const { checker } = search;
    const { result, receiver, given } = invocation;
    const returned = checker.getSignatureFromDeclaration(declaration)?.getReturnType();
    if (result && returned)
      for (const value of signatures.valuesIn(returned, binding)) search.arrive(result, value, from);
    if (role?.keptIn === "receiver" && receiver)
      for (const value of signatures.valuesIn(typeAt(checker, declaration.parent), binding))
        this.storage.fill(receiver, value, from);
    for (const [index, callback] of given.entries()) {
      const parameter = parameterAt(declaration, index);
      const expected = parameter ? possibilitiesOf(checker, typeAt(checker, parameter)) : [];
      for (const { parameters } of expected.flatMap((type) => type.getCallSignatures()))
        for (const [position, symbol] of parameters.entries())
          for (const value of signatures.valuesIn(checker.getTypeOfSymbol(symbol), binding))
            this.callBack(callback, position, value, from);
    }
    // `resolve(value)` of a `new Promise((resolve) => …)` settles that promise.
    const promise =
      ts.isFunctionTypeNode(declaration) && ts.isIdentifier(invocation.callee)
        ? promiseSettledBy(checker, invocation.callee)
        : undefined;
    if (promise) search.arrive(promise, binding.value, from);
    else if (
      ts.isFunctionTypeNode(declaration) &&
      !declaration.typeParameters &&
      !search.isCovered(typeAt(checker, from.node), from.value, from)
    )
      search.lose(from, `${nameOf(invocation)}, whose code is not known`, binding.value);
  }

  private play(
    { sees, under = [], gives, key, keptIn, passedTo }: Role,
    invocation: Invocation,
    slot: Slot,
    value: Value,
    flow: Flow,
  ): void {
    const { search, storage } = this;
    const { result, given } = invocation;
    const from = { ...flow, value };
    const [first] = given;
    if (sees === "lost") search.lose(from, `${nameOf(invocation)}, which Heirloom does not follow`);
    else if (sees)
      for (const seen of search.view.open(value, ...under))
        search.observe(sees, { ...from, value: seen }, nameOf(invocation), {
          key: key === undefined ? undefined : given[key],
          sources: given.slice(1),
        });
    if (gives && result) for (const returned of this.resultsOf(gives, value)) search.arrive(result, returned, from);
    if (keptIn === "first" && first) storage.fill(first, search.view.values.wrap(value, ELEMENT), from);
    if (keptIn === "copy in first" && first)
      for (const copy of this.resultsOf("copy", value)) storage.fill(first, copy, from);
    if (passedTo === "callback" && first) this.callBack(first, { from: 0 }, value, from);
    if (passedTo === "listeners")
      for (const { listener, isSure } of listenersFor(search.project, invocation.receiver, first))
        if (isSure || !targetsBehind(search.project, listener).isOpen)
          this.callBack(
            listener,
            typeof slot === "number" ? slot - 1 : { from: 0 },
            value,
            isSure ? shared(from) : guessed(shared(from)),
          );
  }

  resultsOf(result: Result, value: Value): Value[] {
    const { view } = this.search;
    const contents = (...keys: string[]): Value[] =>
      view.open(value, ELEMENT).map((inner) => view.values.wrap(inner, ...keys));
    switch (result) {
      case "itself":
        return [value];
      case "copy":
        // A copy of plain data holds what that held. A copy of an instance is none.
        return value.kind === "inside" || value.kind === "holder" ? [value] : contents(ELEMENT);
      case "values":
        return [
          ...contents(ELEMENT),
          ...view.open(value, ELEMENT).filter(({ kind }) => kind === "inside" || kind === "holder"),
        ];
      case "entries":
        return contents(ELEMENT, "1");
      case "property":
        return contents();
      case "descriptor":
        return contents("value");
      case "prototype":
        return value === INSTANCE ? [PROTOTYPE] : [];
      case "instance":
        return [value === CLASS || value === PROTOTYPE ? INSTANCE : value];
    }
  }
}

function parametersAt(code: ts.SignatureDeclaration, slot: Exclude<Slot, "receiver">): ts.ParameterDeclaration[] {
  const first = typeof slot === "number" ? slot : slot.from;
  const positions =
    typeof slot === "number" ? [first] : [first, ...[...code.parameters.keys()].filter((index) => index > first)];
  return [...new Set(positions.flatMap((position) => parameterAt(code, position) ?? []))];
}

/** A collection that has lost its type still has its methods. */
function collectionMethodsFor(checker: ts.TypeChecker, call: ts.CallExpression): ts.SignatureDeclaration[] {
  const name = accessAt(call.expression)?.name ?? "";
  return ["Array", "Map", "Set"]
    .flatMap((collection) => checker.resolveName(collection, undefined, ts.SymbolFlags.Type, false) ?? [])
    .flatMap((symbol) => checker.getDeclaredTypeOfSymbol(symbol).getProperty(name)?.declarations ?? [])
    .filter(ts.isMethodSignature);
}

/** By convention, that is only the receiver of the call's callback. The project's methods find their `this` by its type. */
function isThisArgument({ name }: ts.ParameterDeclaration): boolean {
  return ts.isIdentifier(name) && name.text === "thisArg";
}

function standardNameOf(declaration: ts.Node): string {
  const { library, name = "" } = libraryNameOf(declaration) ?? {};
  return library === "standard" ? name : "";
}

/** `f.call(…)`, `f.apply(…)` or `f.bind(…)`. */
function isForwarding(project: Search["project"], call: ts.CallExpression): boolean {
  const { library, isOpen } = targetsOf(project, call);
  const isNamedSo = ["call", "apply", "bind"].includes(accessAt(unwrap(call.expression))?.name ?? "");
  return isNamedSo && (isOpen || library.some((declaration) => standardNameOf(declaration).includes("Function.")));
}

function isRejection(declaration: ts.Node): boolean {
  return /^PromiseConstructor\..*reject$/.test(standardNameOf(declaration));
}

/** With no comparison given, `sort` compares the elements as text. */
function isSortByText(declaration: ts.Node, { given }: Invocation): boolean {
  return given.length === 0 && /Array\.(sort|toSorted)$/.test(standardNameOf(declaration));
}

function promiseSettledBy(checker: ts.TypeChecker, resolve: ts.Identifier): ts.Node | undefined {
  const parameter = checker.getSymbolAtLocation(resolve)?.valueDeclaration;
  const creation = parameter && ts.isParameter(parameter) ? parameter.parent.parent : undefined;
  return creation && ts.isNewExpression(creation) ? creation : undefined;
}
