// Where a value that is thrown, or that a promise is rejected with, is caught.
import { ts } from "ts-morph";
import { memoized } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { callersOf } from "../calls/callers.js";
import { accessAt } from "../classes/member-uses.js";
import { mentionsOf } from "../syntax/mentions.js";
import { callOf, findAll, wrapped } from "../syntax/nodes.js";
import type { Calls } from "./calls.js";
import { guessed, shared, type Search } from "./search.js";
import type { Storage } from "./storage.js";
import type { Flow } from "./uses.js";
import { ELEMENT } from "./values.js";

const MOST_FUNCTIONS = 40;

/** The variable of a `catch` clause, a promise's handler, or a call of `Promise.allSettled`. */
type Catcher = ts.VariableDeclaration | { readonly handler: ts.Expression } | { readonly settling: ts.Node };

function handlerIn(call: ts.CallExpression): ts.Expression | undefined {
  const name = accessAt(call.expression)?.name;
  return name === "catch" ? call.arguments[0] : name === "then" ? call.arguments[1] : undefined;
}

const catchersIn = memoized((project: Project): Catcher[] => {
  const callsNamed = (name: string): ts.CallExpression[] =>
    mentionsOf(project.files, name).flatMap(({ parent }) => (accessAt(parent) && callOf(parent)) ?? []);
  return [
    ...project.files
      .filter(({ text }) => text.includes("catch"))
      .flatMap((file) => findAll(file, ts.isCatchClause))
      .flatMap(({ variableDeclaration }) => variableDeclaration ?? []),
    ...[...callsNamed("catch"), ...callsNamed("then")]
      .flatMap((call) => handlerIn(call) ?? [])
      .map((handler) => ({ handler })),
    ...callsNamed("allSettled").map((settling) => ({ settling })),
  ];
});

/** The handler further along a chain such as `load().then(…).catch(handler)`. */
function handlerAfter(promise: ts.Node): ts.Expression | undefined {
  const access = accessAt(wrapped(promise).parent);
  const next = access && callOf(access.node);
  return next && (handlerIn(next) ?? handlerAfter(next));
}

/** Goes up through the callers. `isComplete` says whether every way up was followed to its end. */
function catchersAbove(project: Project, start: ts.Node): { found: Catcher[]; isComplete: boolean } {
  const [found, places]: [Catcher[], Set<ts.Node>] = [[], new Set([start])];
  let isComplete = true;
  for (const place of places) {
    const handler = handlerAfter(place);
    const isTried = (node: ts.Node): boolean =>
      ts.isTryStatement(node.parent) && node.parent.tryBlock === node && !!node.parent.catchClause;
    const holder = ts.findAncestor(
      place,
      (node) => ts.isFunctionLike(node) || (!ts.isSourceFile(node) && isTried(node)),
    );
    if (handler) found.push({ handler });
    else if (holder && ts.isTryStatement(holder.parent))
      found.push(...[holder.parent.catchClause?.variableDeclaration ?? []].flat());
    else if (holder && ts.isFunctionLike(holder)) {
      // A callback most often runs within the call that it is written in.
      const isInPlace = ts.isCallOrNewExpression(wrapped(holder).parent);
      const callers = callersOf(project, holder);
      isComplete &&= callers.isComplete && places.size < MOST_FUNCTIONS && !ts.isArrayLiteralExpression(place.parent);
      if (places.size < MOST_FUNCTIONS)
        for (const call of isInPlace ? [wrapped(holder).parent] : callers.calls) places.add(call);
    } else isComplete &&= !ts.isArrayLiteralExpression(place.parent);
  }
  return { found, isComplete };
}

const haveAllCaught = memoized<Search, Set<unknown>>(() => new Set());

export function raise(search: Search, storage: Storage, calls: Calls, thrown: Flow, place: ts.Node): void {
  const { project, view } = search;
  const give = (catcher: Catcher, from: Flow): void => {
    if ("handler" in catcher) calls.callBack(catcher.handler, 0, from.value, from);
    else if ("settling" in catcher)
      search.arrive(catcher.settling, view.values.wrap(from.value, ELEMENT, "reason"), from);
    else storage.bind(catcher, from.value, from);
  };
  const { found, isComplete } = catchersAbove(project, callOf(place) ?? place);
  for (const catcher of found) give(catcher, shared(thrown));
  const known = haveAllCaught(search);
  if (isComplete || known.has(thrown.value) || view.distanceOf(thrown.value, "all") > 0) return;
  known.add(thrown.value);
  for (const catcher of catchersIn(project)) give(catcher, guessed(shared(thrown)));
}
