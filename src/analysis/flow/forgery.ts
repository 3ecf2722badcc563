// Objects that have a class's type without having been made by it.
import { ts } from "ts-morph";
import { memoized } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { instanceTypeOf, type Class } from "../classes/classes.js";
import { accessAt } from "../classes/member-uses.js";
import { filesThatSee } from "../modules/ripple.js";
import { mentionsOf } from "../syntax/mentions.js";
import { callOf, dottedNameOf, findRunning, isPrototype, unwrap } from "../syntax/nodes.js";
import { declarationOf, originAt } from "../syntax/symbols.js";
import { partsOf, typeAt } from "../syntax/types.js";
import { FlowGraph } from "./graph.js";
import { Holdings, THE_OBJECT, UNTYPED } from "./held.js";
import { handoversIn, Instances, type Handover } from "../classes/instances.js";
import { looksIntoAny } from "./reflection.js";

const MOST_HOPS = 2;
const FORGERS = /^(JSON\.parse|structuredClone|Object\.(create|assign|fromEntries))$/;

/** Going by its keys, which is much cheaper than finding out what type is expected of it. */
function couldPassFor(checker: ts.TypeChecker, literal: ts.ObjectLiteralExpression, node: Class): boolean {
  const keys = literal.properties.map(({ name }) => (name && !ts.isComputedPropertyName(name) ? name.text : undefined));
  const isCast = ts.findAncestor(
    literal.parent,
    (above) => ts.isAssertionExpression(above) || (ts.isStatement(above) && "quit"),
  );
  const isGiven = ({ name, flags }: ts.Symbol): boolean =>
    keys.includes(name) || (flags & ts.SymbolFlags.Optional) !== 0 || name in Object.prototype;
  return !!isCast || keys.includes(undefined) || instanceTypeOf(checker, node).getProperties().every(isGiven);
}

function isForged(checker: ts.TypeChecker, value: ts.Expression, hops = 0): boolean {
  const node = unwrap(ts.isAwaitExpression(value) ? value.expression : value);
  if (ts.isCallExpression(node)) {
    const callee = dottedNameOf(node.expression) ?? "";
    if (callee === "Object.assign") return node.arguments.slice(0, 1).some((first) => isForged(checker, first, hops));
    // What is made from a class's prototype has its methods.
    if (callee === "Object.create" && node.arguments.slice(0, 1).some(isPrototype)) return false;
    if (FORGERS.test(callee) || accessAt(node.expression)?.name === "json") return true;
    // A generic helper forges whatever type it is asked for.
    const helper = hops < MOST_HOPS ? declarationOf(originAt(checker, unwrap(node.expression))) : undefined;
    const code = helper && ts.isVariableDeclaration(helper) ? helper.initializer : helper;
    const body = code && ts.isFunctionLike(code) && code.typeParameters && "body" in code ? code.body : undefined;
    const results = !body
      ? []
      : ts.isBlock(body)
        ? findRunning(body, ts.isReturnStatement).flatMap(({ expression }) => expression ?? [])
        : [body];
    const isOnlyClaimed = (result: ts.Expression): boolean => {
      const literal = unwrap(result);
      return (
        isForged(checker, result, hops + 1) &&
        (!ts.isObjectLiteralExpression(literal) || literal.properties.some(ts.isSpreadAssignment))
      );
    };
    return results.some(isOnlyClaimed);
  }
  const variable = ts.isIdentifier(node) && hops < MOST_HOPS ? declarationOf(originAt(checker, node)) : undefined;
  const initializer = variable && ts.isVariableDeclaration(variable) ? variable.initializer : undefined;
  return ts.isObjectLiteralExpression(node) || (!!initializer && isForged(checker, initializer, hops + 1));
}

/** Where generic code makes a plain copy, and says that it has the type of the original. */
const genericCopiesIn = memoized((project: Project): ts.Expression[] => {
  const { checker } = project;
  const isInGeneric = (value: ts.Node): boolean =>
    !!ts.findAncestor(value, (node) => (ts.isFunctionLike(node) || ts.isClassLike(node)) && !!node.typeParameters);
  return handoversIn(
    project,
    project.files,
    () => true,
    (value) => isInGeneric(value) && isForged(checker, value, MOST_HOPS - 1),
  )
    .filter(({ to }) => partsOf(to).some((part) => part.isTypeParameter()))
    .map(({ value }) => value);
});

/** An object literal under a cast goes on compiling whatever its class gains, so only where it gets to matters. */
function staysAwayFrom(project: Project, value: ts.Expression, place: ts.Expression): boolean {
  const literal = unwrap(value);
  if (!ts.isObjectLiteralExpression(literal) || !ts.isAssertionExpression(literal.parent)) return false;
  const graph = new FlowGraph(project, new Holdings(project.checker, UNTYPED));
  graph.start(literal, THE_OBJECT);
  return !graph.run().isIncomplete && !graph.arrivals.has(unwrap(place));
}

/**
 * A plain object, a clone or parsed data that is given the type of one of some classes, or of their interface. With
 * `place`, one that may get there.
 */
export function findForgery(
  project: Project,
  tops: readonly Class[],
  root?: ts.Declaration,
  place?: ts.Expression,
): ts.Node | undefined {
  const { checker } = project;
  const instances = new Instances(project, tops);
  const isOurs = (type: ts.Type): boolean =>
    instances
      .contentsOf(type)
      .some((inner) => instances.are(inner) || (!!root && inner.getSymbol()?.declarations?.includes(root)));
  const files = filesThatSee(project, root ? [root, ...tops] : tops);
  const isCandidate = (value: ts.Expression): boolean =>
    ts.isObjectLiteralExpression(value)
      ? tops.some((top) => couldPassFor(checker, value, top))
      : isForged(checker, value);
  const isTakenForOne = ({ value, from, to }: Handover): boolean =>
    (ts.isObjectLiteralExpression(unwrap(value)) ? instances.are(to) : isOurs(to)) &&
    !(ts.isIdentifier(value) && instances.areIn(from) && !instances.are(from));
  const clones = mentionsOf(files, "structuredClone").flatMap((name) => callOf(name) ?? []);
  return (
    clones.find((call) => isOurs(typeAt(checker, call))) ??
    handoversIn(project, files, () => true, isCandidate)
      .filter(isTakenForOne)
      .find(({ value }) => !place || !staysAwayFrom(project, value, place))?.value ??
    genericCopiesIn(project).find((copy) =>
      looksIntoAny(project, instances.classes, ts.findAncestor(copy, ts.isFunctionLike) ?? copy),
    )
  );
}
