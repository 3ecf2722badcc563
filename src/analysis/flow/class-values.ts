// Follows a class itself, as a value: where it and its prototype can be, and what code learns from them there.
import { ts } from "ts-morph";
import { memoized, memoizedWithin } from "../../model/collections.js";
import { Project } from "../../workspace/project.js";
import { chainOf } from "../classes/chain.js";
import type { Class } from "../classes/classes.js";
import { accessAt, receiverTypeOf } from "../classes/member-uses.js";
import { propertyNamed } from "../classes/members.js";
import { accessesNamed, referencesToClass } from "../classes/references.js";
import { mentionsOf } from "../syntax/mentions.js";
import {
  callOf,
  decoratorsOf,
  findAll,
  isAssignment,
  isInstanceTest,
  isInType,
  isStatic,
  isThis,
  thisOwnerOf,
  unwrap,
  wrapped,
} from "../syntax/nodes.js";
import { declarationOf, isGlobal, originAt } from "../syntax/symbols.js";
import { isPrimitive, typeAt } from "../syntax/types.js";
import { calleesOf } from "../calls/callees.js";
import { FlowGraph } from "./graph.js";
import { Holdings, THE_OBJECT, UNTYPED, type Held } from "./held.js";
import { instanceFlowOf } from "./reach.js";

interface ClassFlow {
  /** The expressions that can be the class. */
  readonly itself: ReadonlySet<ts.Node>;
  readonly prototype: ReadonlySet<ts.Node>;
}

/** Most reads of `constructor` only take one static from it, or compare it with `Object`. Following those is costly. */
function isDeadEnd(checker: ts.TypeChecker, access: ts.Node): boolean {
  const { parent } = wrapped(access);
  if (ts.isPropertyAccessExpression(parent)) return parent.name.text !== "prototype";
  const other =
    ts.isBinaryExpression(parent) && parent.operatorToken.kind !== ts.SyntaxKind.EqualsToken
      ? originAt(checker, parent.right)
      : undefined;
  return !!other && !!declarationOf(other)?.getSourceFile().isDeclarationFile && isGlobal(checker, other);
}

function flowFrom(project: Project, start: (graph: FlowGraph, theClass: Held) => void): ClassFlow {
  const holdings = new Holdings(project.checker, UNTYPED);
  const graph = new FlowGraph(project, holdings);
  const theClass = holdings.wrap(THE_OBJECT, "prototype");
  start(graph, theClass);
  const { arrivals } = graph.run();
  const placesOf = (held: Held): Set<ts.Node> =>
    new Set([...arrivals].flatMap(([place, found]) => (found.has(held) ? [place] : [])));
  return { itself: placesOf(theClass), prototype: placesOf(THE_OBJECT) };
}

/** From where code names a class, says `this` in a static, or decorates it. */
const namedFlowOf = memoizedWithin((project: Project, node: Class) =>
  flowFrom(project, (graph, theClass) => {
    const isOwnKeyword = (found: ts.Node): found is ts.Node =>
      isThis(found)
        ? isStatic(thisOwnerOf(found))
        : ts.isMetaProperty(found) && found.keywordToken === ts.SyntaxKind.NewKeyword;
    for (const use of referencesToClass(project, node)) if (!isInType(use)) graph.start(use, theClass);
    for (const keyword of chainOf(project, node).flatMap((level) => findAll(level, isOwnKeyword)))
      graph.start(keyword, theClass);
    for (const { expression } of decoratorsOf(node)) {
      const makers = ts.isCallExpression(expression) ? calleesOf(project, expression) : [];
      const made = makers.flatMap((maker) =>
        findAll(maker, ts.isExpression).filter(
          (found) => ts.isFunctionLike(found) && (ts.isReturnStatement(found.parent) || found.parent === maker),
        ),
      );
      for (const callee of [expression, ...made]) graph.startInCall(callee, theClass);
    }
  }),
);

/** From where code asks an object for its class or its prototype. Where that goes is the same for every class. */
const askedFlowsIn = memoized((project: Project): { instance: ts.Node; flow: ClassFlow }[] => [
  ...accessesNamed(project.files, "constructor").flatMap(({ node, receiver: instance }) =>
    instance && !isDeadEnd(project.checker, node)
      ? [
          {
            instance,
            flow: flowFrom(project, (graph, theClass) => {
              graph.start(node, theClass);
            }),
          },
        ]
      : [],
  ),
  ...prototypeLookupsIn(project).flatMap((call) =>
    call.arguments[0]
      ? [
          {
            instance: call.arguments[0],
            flow: flowFrom(project, (graph) => {
              graph.start(call, THE_OBJECT);
            }),
          },
        ]
      : [],
  ),
]);

/** What `find` gives for the first of a class's flows. Instances are sought last, since that is the costly part. */
function findInFlows<T>(project: Project, node: Class, find: (flow: ClassFlow) => T): T | undefined {
  const named = find(namedFlowOf(project, node));
  if (named) return named;
  const asked = askedFlowsIn(project).find(
    ({ instance, flow }) => find(flow) && instanceFlowOf(project, [node]).reach(instance),
  );
  return asked && find(asked.flow);
}

/** Whether an expression can be a class's own prototype. */
export function canBePrototype(project: Project, node: Class, value: ts.Node): boolean {
  return !!findInFlows(project, node, ({ prototype }) => prototype.has(ts.isExpression(value) ? unwrap(value) : value));
}

function prototypeLookupsIn(project: Project): ts.CallExpression[] {
  return mentionsOf(project.files, "getPrototypeOf").flatMap(({ parent }) => callOf(parent) ?? []);
}

export function canBeClass(project: Project, node: Class, value: ts.Node | undefined): boolean {
  if (!value) return false;
  const inner = ts.isExpression(value) ? unwrap(value) : value;
  const type = typeAt(project.checker, inner);
  const named = declarationOf(originAt(project.checker, inner));
  if (named && ts.isClassLike(named)) return named === node;
  const access = accessAt(inner);
  if (access?.name === "constructor" && access.receiver)
    return !!instanceFlowOf(project, [node]).reach(access.receiver);
  return !isPrimitive(type) && !!findInFlows(project, node, ({ itself }) => itself.has(inner));
}

function isNameRead(value: ts.Node): boolean {
  return accessAt(wrapped(value).parent)?.name === "name";
}

/** A place that tells a class from its parent without a test by name: it reads its name, compares it or looks it up. */
export function findIdentityUse(project: Project, node: Class): ts.Node | undefined {
  const tells = (value: ts.Node): boolean => {
    const { parent } = wrapped(value);
    const isHandedOut =
      accessAt(value)?.name === "constructor" && (ts.isArrowFunction(parent) || ts.isReturnStatement(parent));
    const isKey =
      isHandedOut ||
      (ts.isCallExpression(parent) && parent.expression !== wrapped(value) && calleesOf(project, parent).length === 0);
    const isCompared =
      ts.isBinaryExpression(parent) && /^([!=]==?|instanceof)$/.test(ts.tokenToString(parent.operatorToken.kind) ?? "");
    return (
      isNameRead(value) ||
      isKey ||
      ts.isCaseClause(parent) ||
      ts.isSwitchStatement(parent) ||
      (isCompared && !isTestByName(value))
    );
  };
  const isTestByName = (value: ts.Node): boolean =>
    isInstanceTest(wrapped(value).parent) && declarationOf(originAt(project.checker, value)) === node;
  return (
    findInFlows(project, node, ({ itself }) => [...itself].find(tells)) ??
    accessesNamed(project.files, "constructor").find(
      (access) => isNameRead(access.node) && canBeClass(project, node, access.node),
    )?.node
  );
}

/** A place that reads the name of a class's parent off the class, or compares that parent. */
export function findParentLookup(project: Project, node: Class): ts.Node | undefined {
  return prototypeLookupsIn(project).find(
    (call) =>
      (isNameRead(call) || (ts.isBinaryExpression(wrapped(call).parent) && !isAssignment(wrapped(call).parent))) &&
      canBeClass(project, node, call.arguments[0]),
  );
}

/** A place that compiles whether or not some classes have a static, and behaves differently. */
export function findBlindStaticUse(project: Project, classes: readonly Class[], name: string): ts.Node | undefined {
  const { checker } = project;
  const subjectOf = (mention: ts.Node): ts.Node | undefined => {
    const { parent } = mention;
    if (
      ts.isBinaryExpression(parent) &&
      ts.isStringLiteralLike(mention) &&
      parent.operatorToken.kind === ts.SyntaxKind.InKeyword
    )
      return parent.right;
    const access = accessAt(parent);
    if (access?.name !== name || access.receiver === mention) return undefined;
    const property = propertyNamed(receiverTypeOf(checker, access), name);
    return property?.declarations?.some((found) => ts.isClassLike(found.parent)) ? undefined : access.receiver;
  };
  return mentionsOf(project.files, name).find((mention) =>
    classes.some((node) => canBeClass(project, node, subjectOf(mention))),
  )?.parent;
}
