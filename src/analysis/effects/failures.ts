// Errors that no `throw` announces, and whether the project can catch them.
//
//     try { this.name = users[token].name; } catch { return false; }      reading `name` is what rejects a bad token
//
// An error that would only end the program is not behaviour that anyone relies on.
import { ts } from "ts-morph";
import { memoized, memoizedWithin } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { callersOf } from "../calls/callers.js";
import { hierarchyOf } from "../classes/hierarchy.js";
import { accessAt } from "../classes/member-uses.js";
import { memberNameOf, propertyNamed } from "../classes/members.js";
import { accessesNamed, referencesToClass } from "../classes/references.js";
import { callOf, findAll, findRunning, isStatic, isThis, skipParentheses, unwrap, wrapped } from "../syntax/nodes.js";
import { declarationOf, originAt } from "../syntax/symbols.js";
import { alternativesOf, isNullish, typeAt } from "../syntax/types.js";
import type { Values } from "./values.js";

const MOST_PLACES = 200;
const MOST_HOPS = 3;

/** Whether a value may be missing though its type does not say so: it is an element, `any`, cast, or asserted with `!`. */
export function isTakenOnTrust(project: Project, values: Values, written: ts.Expression, hops = 0): boolean {
  const { checker } = project;
  const [outer, node] = [skipParentheses(written), unwrap(written)];
  if (isThis(node) || hops > MOST_HOPS) return false;
  const type = typeAt(checker, node);
  if (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) return true;
  if (outer !== node && alternativesOf(checker, type).some(isNullish)) return true;
  const access = accessAt(node);
  if (access?.receiver && !access.name.startsWith("#")) {
    const owners = alternativesOf(checker, values.typeOf(access.receiver));
    const isIndexed = (owner: ts.Type): boolean =>
      checker.getIndexInfosOfType(owner).length > 0 && !propertyNamed(owner, access.name);
    // A cast may promise a property that the object lacks.
    return owners.some(isIndexed) || ts.isAssertionExpression(skipParentheses(access.receiver));
  }
  const declaration = ts.isIdentifier(node) ? declarationOf(originAt(checker, node)) : undefined;
  const value = declaration && ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
  return !!value && isTakenOnTrust(project, values, value, hops + 1);
}

function isTried(node: ts.Node): boolean {
  return (
    !ts.isSourceFile(node) &&
    ts.isTryStatement(node.parent) &&
    node.parent.tryBlock === node &&
    !!node.parent.catchClause
  );
}

/** Whether a chain such as `load().then(…).catch(…)` has a handler further along. */
function isHandled(promise: ts.Node): boolean {
  const access = accessAt(wrapped(promise).parent);
  const next = access && callOf(access.node);
  return (
    !!next && (access.name === "catch" || (access.name === "then" && next.arguments.length > 1) || isHandled(next))
  );
}

/** Whether some `try` calls a function that it was handed, and so may be around any callback. */
const triesCallbacks = memoized(({ files, checker }: Project): boolean => {
  const isHanded = ({ expression }: ts.CallExpression): boolean => {
    const declaration = declarationOf(originAt(checker, expression));
    if (!declaration) return ts.isElementAccessExpression(expression);
    return ts.isVariableDeclaration(declaration)
      ? !declaration.initializer && !declaration.getSourceFile().isDeclarationFile
      : ts.isParameter(declaration) || ts.isBindingElement(declaration) || ts.isPropertySignature(declaration);
  };
  return files
    .filter(({ text }) => text.includes("catch"))
    .flatMap((file) => findAll(file, ts.isCatchClause))
    .some(({ parent }) => findRunning(parent.tryBlock, ts.isCallExpression).some(isHanded));
});

/** The places that run a function or a field's initializer, and whether there may be others. */
function runnersOf(project: Project, code: ts.Node): { places: readonly ts.Node[]; isComplete: boolean } {
  if (ts.isAccessor(code))
    return { places: accessesNamed(project.files, memberNameOf(code.name)).map(({ node }) => node), isComplete: true };
  if (ts.isFunctionLike(code) && !ts.isConstructorDeclaration(code)) {
    const { parent } = wrapped(code);
    const { calls, isComplete } = callersOf(project, code);
    return { places: ts.isCallOrNewExpression(parent) ? [parent] : calls, isComplete };
  }
  const family = ts.isClassLike(code.parent) && !isStatic(code) ? hierarchyOf(project).familyOf(code.parent) : [];
  const uses = family.flatMap((node) => referencesToClass(project, node)).map((use) => wrapped(use).parent);
  return { places: uses.filter(ts.isNewExpression), isComplete: true };
}

/** Whether a `catch` of the project can get what some code throws. It goes up through the callers. */
export const mayBeCaught = memoizedWithin((project: Project, code: ts.Node): boolean => {
  const [places, hosts] = [new Set([code]), new Set<ts.Node>()];
  let isComplete = true;
  for (const place of places) {
    const host = ts.findAncestor(place, (node) => ts.isFunctionLike(node) || ts.isClassElement(node) || isTried(node));
    if (isHandled(place) || (host && isTried(host))) return true;
    if (!host || hosts.has(host)) continue;
    hosts.add(host);
    if (places.size > MOST_PLACES) return triesCallbacks(project);
    const runners = runnersOf(project, host);
    isComplete &&= runners.isComplete;
    for (const runner of runners.places) places.add(runner);
  }
  return !isComplete && triesCallbacks(project);
});
