// Where can the instances of some classes get to, and what is done with them there?
//
//   class Repository<T> { save(entity: T) { return JSON.stringify(entity); } }
//   new Repository<Invoice>().save(new Invoice());
//
// `new Invoice()` has a type that names the class, so it is a seed. The parameter `entity` has not, so the value is
// followed into `save`, where the model of `JSON.stringify` records a use. Every use of every value is accounted for:
// what is neither harmless nor modelled is recorded as lost. The class and its prototype are followed in the same way.
//
// It assumes that a place whose type names another class does not hold this one, that a library uses a value only as
// its parameter's type says, and that nobody looks at a holder that is lost more than two fields away from the class.
import { ts } from "ts-morph";
import { getOrCreate, memoized, unique } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { targetsBehind } from "../calls/callees.js";
import { libraryNameOf } from "../calls/library-names.js";
import { chainOf, writtenChainsOf } from "../classes/chain.js";
import { classOfType, extendsOf, isAmbient, parentTypeOf, type Class } from "../classes/classes.js";
import { belongsTo } from "../classes/member-uses.js";
import { referencesToClass } from "../classes/references.js";
import { filesThatSee } from "../modules/ripple.js";
import {
  decoratorsOf,
  findAll,
  isInType,
  isPrototype,
  isStatic,
  isThis,
  thisOwnerOf,
  unwrap,
} from "../syntax/nodes.js";
import { declarationOf } from "../syntax/symbols.js";
import { typeAt } from "../syntax/types.js";
import { Search } from "./search.js";
import { sitesIn } from "./sites.js";
import { originsOf } from "./sources.js";
import { Stepper } from "./step.js";
import { TypedView } from "./typed-view.js";
import type { Flow, Use } from "./uses.js";
import { CLASS, INSTANCE, PROTOTYPE, type Part, type Value } from "./values.js";

const PARTS: Readonly<Record<Part, Value>> = { instance: INSTANCE, class: CLASS, prototype: PROTOTYPE };

export class Escape {
  readonly view: TypedView;
  private finished: Search | undefined;

  constructor(
    private readonly project: Project,
    readonly classes: readonly Class[],
    seesHolders: boolean,
  ) {
    this.view = new TypedView(project, classes, seesHolders);
  }

  get uses(): readonly Use[] {
    return this.search.uses;
  }

  get isOutOfBudget(): boolean {
    return this.search.isOutOfBudget;
  }

  /** How an expression or a binding pattern comes to have an instance, the class or its prototype. */
  flowAt(place: ts.Node, part: Part = "instance"): Flow | undefined {
    const [node, value] = [ts.isExpression(place) ? unwrap(place) : place, PARTS[part]];
    const type = typeAt(this.project.checker, node);
    const seed = { node, value, previous: undefined, isSure: true };
    if (value === INSTANCE && this.view.isExact(type)) return seed;
    if (!this.view.admits(type, value)) return undefined;
    const flows = (this.search.flows.get(node) ?? []).filter(
      (flow) => flow.value === value || (value === INSTANCE && flow.value.kind === "somewhere"),
    );
    return flows.find(({ isSure }) => isSure) ?? flows[0] ?? (this.seedsAt(node).includes(value) ? seed : undefined);
  }

  /** Every place that an instance, the class or its prototype is followed to. */
  flowsOf(part: Part): Flow[] {
    return [...this.search.flows.values()].flat().filter(({ value }) => value === PARTS[part]);
  }

  private get search(): Search {
    return (this.finished ??= this.run());
  }

  private run(): Search {
    const { project, view } = this;
    const search = new Search(project, view);
    const stepper = new Stepper(search);
    this.seedKeywords(search, stepper);
    while (search.needsSeeds) {
      search.needsSeeds = false;
      for (const file of filesThatSee(project, unique([...view.believed, ...view.keptIn.keys()]))) {
        project.throwIfCancelled();
        for (const site of sitesIn(file)) for (const value of this.seedsAt(site)) search.seed(site, value);
      }
      for (let flow = search.next(); flow; flow = search.next()) stepper.step(flow);
    }
    return search;
  }

  /** A place that has only a supertype's name is none of ours if all that it gets is made as another class. */
  private seedsAt(node: ts.Node): Value[] {
    const { project, view } = this;
    const type = typeAt(project.checker, node);
    const values = view.valuesOf(type);
    // A prototype has the type of an instance.
    if (ts.isExpression(node) && isPrototype(node)) return [];
    if (!values.includes(INSTANCE) || view.isExact(type) || !ts.isExpression(node)) return values;
    const isOther = (origin: ts.Node): boolean =>
      ts.isObjectLiteralExpression(origin) ||
      (ts.isNewExpression(origin) &&
        ts.isIdentifier(origin.expression) &&
        !view.isExact(typeAt(project.checker, origin)) &&
        !!classOfType(typeAt(project.checker, origin.expression)));
    const origins = originsOf(project, node, { mostSteps: 20 });
    const isNeverOurs =
      origins.length > 0 && origins.every((origin) => origin.keys.length === 0 && isOther(origin.node));
    return isNeverOurs ? values.filter((value) => value !== INSTANCE) : values;
  }

  /** The places where no type names the class: `this` in its ancestors, `new.target`, and what a library is given. */
  private seedKeywords(search: Search, { calls }: Stepper): void {
    const { project, classes } = this;
    for (const node of classes)
      for (const use of referencesToClass(project, node)) if (!isInType(use)) search.seed(use, CLASS);
    for (const level of writtenChainsOf(project, classes)) {
      for (const keyword of findAll(level, isThis))
        if (belongsTo(keyword, level)) search.seed(keyword, isStatic(thisOwnerOf(keyword)) ? CLASS : INSTANCE);
      for (const { parent: target } of findAll(level, ts.isMetaProperty)
        .map(({ name }) => name)
        .filter(({ text }) => text === "target"))
        search.seed(target, CLASS);
    }
    for (const node of classes) {
      const at = (place: ts.Node, value: Value): Flow => ({ node: place, value, previous: undefined, isSure: true });
      const decorate = ({ expression }: ts.Decorator, value: Value): void => {
        // What a library's decorator may do is the frameworks judge's business.
        const { code } = targetsBehind(project, expression);
        const invocation = { result: undefined, callee: expression, receiver: undefined, given: [] };
        calls.pass({ code, library: [], isOpen: false }, invocation, 0, value, at(expression, value));
      };
      for (const decorator of decoratorsOf(node)) decorate(decorator, CLASS);
      if (project.optionsFor(node.getSourceFile().fileName).experimentalDecorators)
        for (const member of node.members)
          for (const decorator of decoratorsOf(member)) decorate(decorator, isStatic(member) ? CLASS : PROTOTYPE);
      const clause = libraryParentOf(project, node);
      if (clause)
        search.handOut(
          at(clause, INSTANCE),
          `${clause.expression.getText()}, a library's class that Heirloom has no model of`,
        );
    }
  }
}

/** The `extends` through which a library's code gets `this`. The platform's classes leave a subclass's properties alone. */
function libraryParentOf(project: Project, node: Class): ts.ExpressionWithTypeArguments | undefined {
  const top = chainOf(project, node).findLast((level) => !isAmbient(level));
  const parent = top && declarationOf(parentTypeOf(project.checker, top)?.getSymbol());
  const library = parent && libraryNameOf(parent)?.library;
  return top && library !== undefined && library !== "standard" && library !== "node" ? extendsOf(top) : undefined;
}

const escapesIn = memoized<Project, Map<string, Escape>>(() => new Map());

function remembered(project: Project, classes: readonly Class[], seesHolders: boolean): Escape {
  const places = classes.map((node) => `${node.getSourceFile().fileName}:${String(node.pos)}`);
  const key = [seesHolders, ...places.sort()].join();
  return getOrCreate(escapesIn(project), key, () => new Escape(project, classes, seesHolders));
}

/** For the instances of just these classes, not of their subclasses. Nothing is searched until something is asked. */
export function escapeOf(project: Project, classes: readonly Class[]): Escape {
  return remembered(project, classes, true);
}

/** For questions about a class or its prototype. It does not start from holders, whose types are dear to look into. */
export function classEscapeOf(project: Project, classes: readonly Class[]): Escape {
  return remembered(project, classes, false);
}

/** The next request is seldom about the same classes. */
export function forgetEscapes(project: Project): void {
  escapesIn(project).clear();
}
