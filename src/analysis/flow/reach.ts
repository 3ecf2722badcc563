// The one answer to "can this object get there?"
import { ts } from "ts-morph";
import { getOrCreate, memoized } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { chainOf, writtenChainsOf } from "../classes/chain.js";
import { classOfType, instanceTypeOf, type Class } from "../classes/classes.js";
import { accessAt, belongsTo } from "../classes/member-uses.js";
import { classesOfType, handsClassOn, referencesToClass } from "../classes/references.js";
import { filesThatSee } from "../modules/ripple.js";
import { findAll, isStatic, isThis, thisOwnerOf, unwrap } from "../syntax/nodes.js";
import { alternativesOf, fieldTypesOf, hasAllOf, isPrimitive, isThisType, typeAt } from "../syntax/types.js";
import type { Arrival } from "./arrivals.js";
import { callsWithCallbacksIn } from "../calls/callees.js";
import { FlowGraph } from "./graph.js";
import { Holdings, isDictionary, RESULT, THE_OBJECT, type Sought } from "./held.js";
import { Instances, isOpaque } from "../classes/instances.js";
import { mayComeFrom } from "./provenance.js";

/** No is the absence of one. */
export interface Reach {
  /** It is unknown where the way leads through a library, or where the search was cut short. */
  readonly answer: "yes" | "unknown";
  /** The places on the way, the first being where the types lose sight of the object. */
  readonly path: readonly ts.Node[];
}

function reachOf(arrival: Arrival): Reach {
  const path: ts.Node[] = [];
  for (let step: Arrival | undefined = arrival; step; step = step.previous) path.unshift(step.node);
  return { answer: arrival.isSure ? "yes" : "unknown", path };
}

/**
 * Where the instances of some classes can be. Where a type names them it is believed. From each place where one is
 * given a type that does not, the flow graph takes over.
 */
export class InstanceFlow {
  private readonly checker: ts.TypeChecker;
  private readonly exact: Instances;
  private search: { readonly known: Instances; readonly holdings: Holdings; readonly graph: FlowGraph } | undefined;
  /** Known once the search has ended. */
  private keepers: Instances | undefined;

  constructor(
    private readonly project: Project,
    private readonly classes: readonly Class[],
  ) {
    this.checker = project.checker;
    this.exact = new Instances(project, classes, "exactly");
  }

  /** Whether a place's own type says that it has an instance. */
  isNamedAt(place: ts.Node, deep: boolean): boolean {
    const type = typeAt(this.checker, ts.isExpression(place) ? unwrap(place) : place);
    return deep ? this.exact.areIn(type, true) : this.exact.are(type);
  }

  /** Whether an expression or a binding pattern can get an instance; with `deep`, also something that holds one. */
  reach(place: ts.Node, deep = false): Reach | undefined {
    return this.answer(place, deep, false);
  }

  /** Whether the answer is yes. That takes a shorter search. */
  surelyReaches(place: ts.Node, deep = false): boolean {
    return this.answer(place, deep, true)?.answer === "yes";
  }

  private isOwnThis(node: ts.Node): boolean {
    return isThis(node) && !isStatic(thisOwnerOf(node)) && this.ancestors().some((owner) => belongsTo(node, owner));
  }

  private ancestors(): Class[] {
    return writtenChainsOf(this.project, this.classes);
  }

  private answer(place: ts.Node, deep: boolean, onlySure: boolean): Reach | undefined {
    const node = ts.isExpression(place) ? unwrap(place) : place;
    const type = typeAt(this.checker, node);
    const names = (instances: Instances, found: ts.Type): boolean =>
      deep ? instances.areIn(found, true) : instances.are(found);
    if (this.isNamedAt(node, deep) || (this.isOwnThis(node) && isThisType(type)))
      return { answer: "yes", path: [node] };
    const couldBe = deep
      ? alternativesOf(this.checker, type).some((part) => !isPrimitive(part))
      : isOpaque(this.checker, type) || this.fits(type);
    if (!couldBe || (ts.isExpression(node) && !this.mayBeOurs(node, deep))) return undefined;
    const { known, holdings, graph } = (this.search ??= this.follow());
    if (names(known, type)) return { answer: "yes", path: [node] };
    const counts = ({ held, isSure }: Arrival): boolean =>
      (deep ? holdings.shows(held) : holdings.isTheObject(held)) &&
      (isSure || deep || !isDictionary(this.checker, type));
    const firstArrival = (): Arrival | undefined => [...(graph.arrivals.get(node)?.values() ?? [])].find(counts);
    graph.run(() => graph.arrivals.has(node) && !!firstArrival()?.isSure, true);
    if (!onlySure) graph.run(() => graph.arrivals.has(node) && !!firstArrival());
    const arrival = firstArrival();
    if (arrival || onlySure) return arrival && reachOf(arrival);
    const isKept = deep && (this.keepers ??= new Instances(this.project, [...graph.keepers.keys()])).areIn(type, true);
    return isKept || graph.isIncomplete ? { answer: "unknown", path: [node] } : undefined;
  }

  private fits(type: ts.Type): boolean {
    const { checker } = this;
    const isOfAClass = (part: ts.Type, node: Class): boolean => {
      const declared = classOfType(part);
      return (
        (!!declared && chainOf(this.project, node).includes(declared)) ||
        hasAllOf(checker, instanceTypeOf(checker, node), part)
      );
    };
    return alternativesOf(checker, type).some(
      (part) => !isPrimitive(part) && this.classes.some((node) => isOfAClass(part, node)),
    );
  }

  /** A value of an ancestor's type is none of ours if it is always made as another class. */
  private mayBeOurs(value: ts.Expression, deep: boolean): boolean {
    const verdictOn = (source: ts.Expression): "yes" | "perhaps" =>
      this.exact.are(typeAt(this.checker, source)) ? "yes" : "perhaps";
    const mayHoldOne =
      deep &&
      !alternativesOf(this.checker, typeAt(this.checker, value)).every(
        (part) => !!classOfType(part) && this.fits(part) && !holdsItsLike(this.checker, part),
      );
    return mayComeFrom(this.project, value, verdictOn, mayHoldOne);
  }

  /** The classes, and those of their ancestors that an instance is ever taken for. */
  private knownAs(ancestors: readonly Class[]): Instances {
    for (let known = this.exact; ;) {
      const targets = known
        .handovers()
        .flatMap(({ to }) => known.contentsOf(to))
        .flatMap((type) => classesOfType(this.checker, type));
      const more = ancestors.filter((node) => !known.classes.includes(node) && targets.includes(node));
      if (more.length === 0) return known;
      known = new Instances(this.project, [...known.classes, ...more], "exactly");
    }
  }

  private follow(): NonNullable<InstanceFlow["search"]> {
    const { project, checker } = this;
    const ancestors = this.ancestors();
    const known = this.knownAs(ancestors);
    const sought: Sought = {
      is: (type) => known.are(type),
      isIn: (type) => known.areIn(type, true),
      fits: memoized((type: ts.Type) => this.fits(type)),
    };
    const holdings = new Holdings(checker, sought);
    const graph = new FlowGraph(project, holdings);
    for (const { value, from, to } of known.handovers(true)) {
      const isStillNamed = known.are(from) ? known.are(to) : known.areIn(to, true);
      if (!isStillNamed && (!known.are(from) || this.mayBeOurs(value, false))) graph.start(value, holdings.typed(from));
    }
    for (const node of ancestors.filter((found) => !known.classes.includes(found)))
      for (const keyword of findAll(node, isThis))
        if (belongsTo(keyword, node) && !isStatic(thisOwnerOf(keyword))) graph.start(keyword, THE_OBJECT);
    // A class that is handed on makes instances where no type names them.
    const makers = [
      ...this.classes.flatMap((node) => referencesToClass(project, node).filter(handsClassOn)),
      ...ancestors.flatMap((node) => findAll(node, isThis).filter((keyword) => isStatic(thisOwnerOf(keyword)))),
    ];
    for (const maker of makers) graph.start(maker, holdings.wrap(THE_OBJECT, RESULT));
    for (const call of filesThatSee(project, known.classes).flatMap((file) => callsWithCallbacksIn(file))) {
      const receiver = accessAt(call.expression)?.receiver;
      const type = receiver && call.arguments.some(mayLoosenTypes) ? typeAt(checker, receiver) : undefined;
      if (type && !known.are(type) && known.areIn(type)) graph.startInCallbacks(call, holdings.typed(type));
    }
    return { known, holdings, graph };
  }
}

/** A callback with no types of its own takes those of what it is given. */
function mayLoosenTypes(argument: ts.Expression): boolean {
  return ts.isFunctionLike(argument)
    ? argument.parameters.some(({ type }) => type)
    : ts.isIdentifier(argument) || ts.isPropertyAccessExpression(argument);
}

function holdsItsLike(checker: ts.TypeChecker, type: ts.Type): boolean {
  return fieldTypesOf(checker, type).some((field) => !alternativesOf(checker, field).every(isPrimitive));
}

const flowsIn = memoized<Project, Map<string, InstanceFlow>>(() => new Map());

/** The flow of the instances of just these classes, not of their subclasses. */
export function instanceFlowOf(project: Project, classes: readonly Class[]): InstanceFlow {
  const key = classes
    .map((node) => `${node.getSourceFile().fileName}:${String(node.pos)}`)
    .sort()
    .join();
  return getOrCreate(flowsIn(project), key, () => new InstanceFlow(project, classes));
}

/** A search can take a hundred megabytes, and the next request is seldom about the same classes. */
export function forgetFlows(project: Project): void {
  flowsIn(project).clear();
}
