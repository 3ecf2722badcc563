// All that happens as one class is constructed, across its whole prototype chain and in order.
import { ts } from "ts-morph";
import { unique } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { chainOf, codeAmong } from "../classes/chain.js";
import { classOfType, constructorOf, superCallIn, superCallOf, type Class } from "../classes/classes.js";
import { findAll, isReference, unwrap } from "../syntax/nodes.js";
import { declarationOf, symbolAt } from "../syntax/symbols.js";
import { isConstant } from "../effects/constants.js";
import { propertyOrder, stepsOf } from "./steps.js";
import { spelledDefault } from "./defaults.js";

/** Where a value comes from: one of the arguments of `new`, some code, or nowhere. */
export type Source = number | ts.Node | undefined;

/** A statement, or the working out of a value. */
export interface Run {
  readonly kind: "run";
  readonly node: ts.Node;
  /** The field that it is for, if any. */
  readonly sets: string | undefined;
  /** What the constructor's parameters that it mentions hold, in the order written. */
  readonly inputs: readonly Source[];
}

export interface Store {
  readonly kind: "store";
  readonly node: ts.Node;
  readonly sets: string;
  readonly value: Source;
  /** It is made on a helper object. */
  readonly isInner: boolean;
}

export type ConstructionEvent = Run | Store;

/** What each parameter of a constructor holds. */
type Arguments = (position: number) => Source;

class Timeline {
  readonly events: ConstructionEvent[] = [];
  private readonly held = new Map<ts.Node, Source>();

  constructor(
    private readonly project: Project,
    private readonly isNew: (node: ts.Node) => boolean,
  ) {}

  construct(chain: readonly Class[], given: Arguments, isInner: boolean): void {
    const [node, ...above] = chain;
    if (!node) return;
    const constructor = constructorOf(node);
    for (const [position, parameter] of (constructor?.parameters ?? []).entries()) {
      const value = parameter.dotDotDotToken ? parameter : given(position);
      this.held.set(parameter, this.orDefault(value, parameter.initializer));
    }
    const statements = constructor?.body.statements ?? [];
    for (const statement of statements.slice(0, Math.max(0, statements.findIndex(superCallIn))))
      this.execute(statement);
    const call = superCallOf(node);
    this.construct(above, call ? this.pass(call.arguments, given) : given, isInner);
    for (const { node: at, sets, value } of stepsOf(this.project, node)) {
      if (sets === undefined) this.execute(at);
      else {
        const stored = ts.isParameter(at) ? this.held.get(at) : value && this.evaluate(value, sets);
        this.events.push({ kind: "store", node: at, sets, value: stored, isInner });
      }
    }
  }

  /** A default that an argument of `new` may or may not replace runs all the same, for all we know. */
  private orDefault(value: Source, initializer: ts.Expression | undefined): Source {
    const fallback = initializer && typeof value !== "object" ? this.evaluate(initializer) : undefined;
    return value ?? fallback;
  }

  private pass(written: readonly ts.Expression[], given: Arguments): Arguments {
    const spreadAt = written.findIndex(ts.isSpreadElement);
    const values = written.map((argument) =>
      this.evaluate(ts.isSpreadElement(argument) ? argument.expression : argument),
    );
    return (position) => {
      const rest = values[spreadAt];
      if (spreadAt < 0 || position < spreadAt) return values[position];
      const isRest = typeof rest === "object" && ts.isParameter(rest);
      return isRest ? given(rest.parent.parameters.indexOf(rest) + position - spreadAt) : rest;
    };
  }

  private parameterNamedBy(name: ts.Node): ts.Node | undefined {
    const declaration = isReference(name) ? declarationOf(symbolAt(this.project.checker, name)) : undefined;
    return declaration && this.held.has(declaration) ? declaration : undefined;
  }

  private evaluate(written: ts.Expression, sets?: string): Source {
    const value = unwrap(written);
    const parameter = this.parameterNamedBy(value);
    if (parameter) return this.held.get(parameter);
    const spelled = spelledDefault(value);
    if (spelled && this.isNew(spelled.operator))
      return this.orDefault(this.evaluate(spelled.value, sets), spelled.fallback);
    if (ts.isIdentifier(value) && value.text === "undefined") return undefined;
    if (ts.isNewExpression(value) && this.isNew(value)) {
      const made = classOfType(this.project.checker.getTypeAtLocation(value));
      const given = this.pass(value.arguments ?? [], () => undefined);
      if (made) this.construct(chainOf(this.project, made), given, true);
    } else if (!isConstant(value)) this.run(value, sets);
    return value;
  }

  /** A constant stands for its value from then on, as a parameter does. */
  private execute(statement: ts.Node): void {
    const list = ts.isVariableStatement(statement) ? statement.declarationList : undefined;
    const [only, second] =
      list && list.flags & ts.NodeFlags.Const && !(list.flags & ts.NodeFlags.Using) ? list.declarations : [];
    if (only?.initializer && !second && ts.isIdentifier(only.name))
      this.held.set(only, this.evaluate(only.initializer));
    else this.run(statement);
  }

  private run(node: ts.Node, sets?: string): void {
    const parameters = findAll(node, isReference).flatMap((name) => this.parameterNamedBy(name) ?? []);
    this.events.push({ kind: "run", node, sets, inputs: parameters.map((parameter) => this.held.get(parameter)) });
  }
}

/**
 * `isNew` picks the code that an edit wrote. There, a helper object's construction counts as a part of this one, and a
 * default that is spelled out counts as a parameter's.
 */
export function timelineOf(
  project: Project,
  node: Class,
  isNew: (node: ts.Node) => boolean = () => false,
): ConstructionEvent[] {
  const timeline = new Timeline(project, isNew);
  timeline.construct(chainOf(project, node), (position) => position, false);
  return timeline.events;
}

/** An instance's own properties, in the order in which `Object.keys` lists them. */
export function ownPropertiesOf(project: Project, node: Class): string[] {
  const chain = chainOf(project, node);
  const isOwn = (key: string): boolean => !key.startsWith("#") && codeAmong(chain, key)?.kind !== "accessor";
  return unique(chain.toReversed().flatMap((level) => propertyOrder(project, stepsOf(project, level), level))).filter(
    isOwn,
  );
}
