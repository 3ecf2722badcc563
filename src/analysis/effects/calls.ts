// What a call adds to its caller's effects: the callee's summary, with the callee's parameters and `this` replaced by
// what the caller passes. A summary "writes the contents of `list`" becomes nothing for `fill([])`, and "writes the
// contents of `this.items`" for `fill(this.items)`.
import { ts } from "ts-morph";
import type { Project } from "../../workspace/project.js";
import type { Callee } from "../calls/callees.js";
import { chainOf } from "../classes/chain.js";
import { classOfType, constructorOf, extendsOf, isAmbient, type Class } from "../classes/classes.js";
import { hierarchyOf } from "../classes/hierarchy.js";
import { propertyNameOf } from "../classes/members.js";
import { mentionsOf } from "../syntax/mentions.js";
import { callOf, contains, decoratorsOf, givenParametersOf, thisOwnerOf, unwrap } from "../syntax/nodes.js";
import { alternativesOf, isPrimitive } from "../syntax/types.js";
import { isConstant } from "./constants.js";
import { libraryModelOf, mayReject, SUBSCRIBERS, type LibraryModel } from "./library.js";
import {
  ANYWHERE,
  continued,
  EffectSet,
  frameOf,
  inside,
  isThisItself,
  NEW,
  THIS,
  type Action,
  type BulkState,
  type Effect,
  type Holder,
} from "./model.js";
import { isStatelessPattern, useOfPattern } from "./patterns.js";
import { hasAccessorNamed } from "./properties.js";
import { isMadeIn, type Frame, type Target, type Values } from "./values.js";

/** The summary of a function, or of constructing a class. Nothing, once the budget is spent. */
export type SummarySource = (
  code: Callee | Class,
  self: Class | undefined,
  isOnThis: boolean,
) => readonly Effect[] | undefined;

export interface Call {
  readonly at: ts.Node;
  /** Each argument that is written out. */
  readonly given: readonly ts.Expression[];
  /** What the other parameters hold. Without this, they get no argument. */
  readonly others?: (position: number) => Holder;
  readonly isProved: boolean;
}

export function callAt(at: ts.Node, written: readonly ts.Expression[] = []): Call {
  const spread = written.findIndex(ts.isSpreadElement);
  return spread < 0
    ? { at, given: written, isProved: true }
    : { at, given: written.slice(0, spread), others: () => ANYWHERE, isProved: true };
}

const CONVERSIONS = ["toString", "valueOf", "toJSON", "[Symbol.toPrimitive]"];
const MOST_NESTED_CALLBACKS = 8;

/** Gathers the effects of the calls that some code makes, the language's own included. */
export class Calls {
  readonly effects = new EffectSet();
  /** The code is in a `try` that catches. */
  isCaught = false;
  private nesting = 0;

  constructor(
    private readonly project: Project,
    private readonly values: Values,
    private readonly summaryOf: SummarySource,
  ) {}

  add(action: Action, at: ts.Node, isProved = true): void {
    if ((action.kind === "throw" || action.kind === "fail") && this.isCaught) return;
    this.effects.add({ ...action, at, isProved: isProved && action.kind !== "unknown" });
  }

  touch(kind: "read" | "write", extent: BulkState["kind"], object: ts.Expression, isProved = true): void {
    const { values } = this;
    if (!this.isObject(object)) return;
    const [holder, type] = [values.holderOf(object), values.typeOf(object)];
    this.add({ kind, state: { kind: extent, holder, type } }, object, isProved);
    if (extent === "everything" && holder.root === "new")
      for (const part of partsOfLiteral(unwrap(object))) this.touch(kind, extent, part, isProved);
  }

  isObject(node: ts.Expression): boolean {
    return !alternativesOf(this.project.checker, this.values.typeOf(node)).every(isPrimitive);
  }

  run(targets: readonly Target[], call: Call): void {
    if (++this.nesting > MOST_NESTED_CALLBACKS) this.add({ kind: "unknown" }, call.at);
    else
      for (const target of targets) {
        if (target.kind === "foreign") this.runForeign(target.signature, target.receiver, call);
        else if (target.kind === "code")
          this.runCode(
            target.code,
            target.receiver,
            { ...call, isProved: call.isProved && target.isProved },
            target.frame,
          );
        else {
          this.add({ kind: "call", parameter: target.parameter }, call.at, call.isProved);
          // Whoever supplies the function does not see these arguments, so the callbacks among them are counted here.
          for (const argument of call.given) this.callBack(argument, { ...call, isProved: false });
        }
      }
    this.nesting--;
  }

  /** `new`, where the class may be a variable's and so any of a family. */
  create(callee: ts.Expression, call: Call): void {
    const { project, values } = this;
    const type = values.typeOf(callee);
    const node = classOfType(type);
    if (!node || isAmbient(node)) this.runForeign(foreignConstructorOf(type), undefined, call);
    else
      for (const made of values.namesOneClass(callee) ? [node] : hierarchyOf(project).familyOf(node))
        this.construct(made, made, NEW, call);
  }

  /** `super(…)`, written or implied. */
  constructParent(node: Class, call: Call | undefined): void {
    const self = this.values.self ?? node;
    const chain = chainOf(this.project, self);
    const parent = chain[chain.indexOf(node) + 1];
    const clause = extendsOf(node);
    if (!clause) return;
    if (!parent || isAmbient(parent)) {
      const signature = foreignConstructorOf(this.values.typeOf(clause.expression));
      this.runForeign(signature, undefined, call ?? callAt(clause));
    } else if (call) this.construct(parent, self, THIS, call);
    else for (const effect of this.summaryOf(parent, self, true) ?? []) this.effects.add(effect);
  }

  /** A loop, a spread or a pattern takes the elements of a value. */
  iterate(value: ts.Expression): void {
    const { values } = this;
    if (!this.isObject(value)) return;
    const isIterator = !!values.typeOf(value).getProperty("next");
    // A call of a generator counts as running all of it. One that was started elsewhere is not followed.
    if (isIterator && ts.isCallExpression(unwrap(value))) return;
    this.touch(isIterator ? "write" : "read", "contents", value);
    if (isIterator) this.add({ kind: "unknown" }, value);
    this.run(values.methodsOf(value, "[Symbol.iterator]"), callAt(value));
  }

  /** Copying an object, or reading it by a computed key, runs its getters. */
  readProperties(value: ts.Expression, isProved = true): void {
    this.touch("read", "properties", value);
    const { checker } = this.project;
    for (const part of this.isObject(value) ? alternativesOf(checker, this.values.typeOf(value)) : [])
      for (const property of part.getProperties())
        this.runAccessors("read", value, propertyNameOf(property), { ...callAt(value), isProved });
  }

  /** Turning an object into text or a number looks inside it, perhaps with a method of its own. */
  convert(value: ts.Expression): void {
    if (!this.isObject(value)) return;
    this.touch("read", "everything", value);
    for (const name of CONVERSIONS) this.run(this.values.methodsOf(value, name), callAt(value));
  }

  runAccessors(kind: "read" | "write", receiver: ts.Expression, name: string, call: Call): void {
    if (!hasAccessorNamed(this.project, name)) return;
    for (const { declaration: code, isProved } of this.values.providersAt(receiver, name))
      if (ts.isAccessor(code) && code.body && ts.isGetAccessor(code) === (kind === "read"))
        this.run([{ kind: "code", code, receiver, isProved }], call);
  }

  private construct(node: Class, self: Class, holder: Holder, call: Call): void {
    const summary = this.summaryOf(node, self, holder === THIS);
    const chain = chainOf(this.project, self);
    const constructor = chain
      .slice(chain.indexOf(node))
      .map(constructorOf)
      .find((found) => found !== undefined);
    if (summary) this.apply(summary, constructor, holder, call);
    else this.runUnknown(undefined, call);
    if (decoratorsOf(node).length > 0) this.add({ kind: "unknown" }, node);
  }

  private runCode(code: Callee, receiver: ts.Expression | undefined, call: Call, frame?: Frame): void {
    const { values, project } = this;
    const home = (ts.isArrowFunction(code) ? thisOwnerOf(code) : code).parent;
    const isOfOurClass = !!values.self && chainOf(project, values.self).some((node) => node === home);
    const isLexical = !receiver && ts.isArrowFunction(code) && (isOfOurClass || values.sharesThis(code));
    const holder = isLexical ? THIS : receiver ? values.holderOf(receiver) : ANYWHERE;
    const isOnThis = isThisItself(holder);
    const summary = this.summaryOf(code, isOnThis && isOfOurClass ? values.self : undefined, isOnThis);
    if (summary) this.apply(frame ? summary.map((effect) => inFrame(effect, frame)) : summary, code, holder, call);
    else this.runUnknown(receiver, call);
  }

  private apply(summary: readonly Effect[], code: Callee | undefined, self: Holder, call: Call): void {
    const { values } = this;
    const parameters: readonly ts.Node[] = code ? givenParametersOf(code) : [];
    const holders = new Map<Holder["root"], Holder>([["this", self]]);
    for (const [position, parameter] of (code ? givenParametersOf(code) : []).entries()) {
      const argument = call.given[position];
      const absent = call.others?.(position) ?? (parameter.initializer ? ANYWHERE : NEW);
      const isDefaultNew = !call.others && parameter.initializer && values.holderOf(parameter.initializer) === NEW;
      if (parameter.dotDotDotToken) holders.set(parameter, NEW);
      else holders.set(parameter, argument ? values.holderOf(argument) : isDefaultNew ? NEW : absent);
    }
    for (const effect of summary) {
      const isProved = effect.isProved && call.isProved;
      if (effect.kind === "call" && parameters.includes(effect.parameter)) {
        const argument = call.given[parameters.indexOf(effect.parameter)];
        const value = argument ?? effect.parameter.initializer;
        const inner = { at: effect.at, given: [], others: () => ANYWHERE, isProved };
        if (value) this.run(values.targetsOf(value), inner);
        if (!argument && call.others) this.add({ kind: "unknown" }, effect.at);
      } else if ("state" in effect && "holder" in effect.state) {
        const start = holders.get(effect.state.holder.root);
        const holder = start ? continued(start, effect.state.holder) : effect.state.holder;
        // A new object may hold old ones.
        const isDeep = holder.root === "new" && effect.state.kind === "everything";
        const state = { ...effect.state, holder: isDeep ? ANYWHERE : holder };
        this.add({ kind: effect.kind, state }, effect.at, isProved);
      } else if (effect.kind !== "escape" || self.root === "this") this.add(effect, effect.at, isProved);
    }
  }

  private runForeign(signature: ts.Node | undefined, receiver: ts.Expression | undefined, call: Call): void {
    const model = libraryModelOf(signature);
    if (model) this.runModel(model, receiver, call);
    else this.runUnknown(receiver, call);
  }

  /** It may do anything with what it is given. */
  private runUnknown(receiver: ts.Expression | undefined, call: Call): void {
    this.add({ kind: "unknown" }, call.at);
    for (const value of [...(receiver ? [receiver] : []), ...call.given]) {
      if (!this.values.isFunction(value)) this.touch("write", "everything", value, false);
      this.callBack(value, { ...call, isProved: false });
    }
  }

  /** Runs an argument if it is a function, and the functions in it if it is a literal. */
  private callBack(value: ts.Expression, { at, isProved }: Call, others: Call["others"] = () => ANYWHERE): void {
    const call = { at, given: [], others, isProved };
    const literal = unwrap(value);
    if (this.values.isFunction(value)) this.run(this.values.targetsOf(value), call);
    else if (!isProved) {
      for (const part of partsOfLiteral(literal)) this.callBack(part, call);
      for (const code of ts.isObjectLiteralExpression(literal) ? literal.properties.filter(ts.isMethodDeclaration) : [])
        this.runCode(code, undefined, call);
    }
  }

  private runModel(model: LibraryModel, receiver: ts.Expression | undefined, call: Call): void {
    const { values } = this;
    const { at, given, isProved } = call;
    const [first, second] = given;
    if (model.receiver && receiver && !isStatelessPattern(values, receiver))
      this.touch(model.receiver, "contents", receiver, isProved);
    else if (model.receiver === "write" && !receiver) this.add({ kind: "unknown" }, at);
    if (model.outside) this.add({ kind: model.outside[0], state: { kind: model.outside[1] } }, at, isProved);
    if (model.throws && !given.every(isConstant)) this.add({ kind: "throw" }, at, isProved);
    if (model.fails && mayReject(model.fails, given)) this.add({ kind: "fail" }, at, false);
    if (model.writesFirstArgument && first) this.touch("write", "properties", first, isProved);
    if (model.fillsSecondArgument && second) this.touch("write", "contents", second, isProved);
    if (model.streams && second && receiver) this.touch("write", "contents", receiver, isProved);
    const use = model.matches && first && useOfPattern(this.project, values, first);
    if (use) this.touch(model.matches, "contents", first, isProved && use === "proved");
    if (model.emits) this.runListeners(call);
    const element = receiver ? inside(values.holderOf(receiver)) : ANYWHERE;
    const others = (position: number): Holder =>
      model.accumulates && second && position === 0 ? values.holderOf(second) : element;
    for (const value of given) {
      if (values.isFunction(value)) {
        if (model.callsBack) this.callBack(value, call, others);
        else if (model.executes) this.run(values.targetsOf(value), { at, given: [], isProved });
      } else if (model.reads === "elements") this.iterate(value);
      else if (model.reads === "properties") this.readProperties(value, false);
      else if (model.reads === "everything") this.convert(value);
    }
  }

  /** Listeners are found by the event's name, whichever emitter they are on. */
  private runListeners({ at, given: [event], isProved }: Call): void {
    const { values } = this;
    const topicOf = (node: ts.Node | undefined): unknown => {
      const type = node && values.typeOf(node);
      return type?.isLiteral() ? type.value : undefined;
    };
    const emitted = topicOf(event);
    for (const name of SUBSCRIBERS.flatMap((method) => mentionsOf(this.project.files, method))) {
      const [topic, listener] = callOf(name.parent)?.arguments ?? [];
      if (!listener) continue;
      const heard = emitted === undefined ? undefined : topicOf(topic);
      if (heard === undefined) this.add({ kind: "unknown" }, at);
      if (heard === undefined || heard !== emitted) continue;
      const targets = values
        .targetsOf(listener)
        .flatMap((target) => (target.kind === "parameter" ? values.targetsByType(listener) : [target]));
      this.run(targets, { at, given: [], others: () => ANYWHERE, isProved });
    }
  }
}

/** Says of an effect on a factory's variables which call of it they belong to. */
function inFrame(effect: Effect, { call, factory }: Frame): Effect {
  if (!("state" in effect) || frameOf(effect.state)) return effect;
  const { state } = effect;
  if (state.kind === "variable")
    return contains(factory, state.declaration) ? { ...effect, state: { ...state, frame: call } } : effect;
  const isOwn = "holder" in state && state.kind !== "everything" && isMadeIn(factory, state.holder);
  return isOwn ? { ...effect, state: { ...state, frame: call } } : effect;
}

/** A class that declares no constructor stands for the one that it has. */
function foreignConstructorOf(type: ts.Type): ts.Node | undefined {
  const [signature] = type.getConstructSignatures();
  return signature && (signature.declaration ?? classOfType(signature.getReturnType()));
}

function partsOfLiteral(node: ts.Expression): readonly ts.Expression[] {
  if (ts.isArrayLiteralExpression(node))
    return node.elements.map((part) => (ts.isSpreadElement(part) ? part.expression : part));
  if (!ts.isObjectLiteralExpression(node)) return [];
  return node.properties.flatMap((part) => {
    if (ts.isPropertyAssignment(part)) return [part.initializer];
    return ts.isShorthandPropertyAssignment(part) ? [part.name] : ts.isSpreadAssignment(part) ? [part.expression] : [];
  });
}
