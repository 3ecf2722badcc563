// The evaluation judge: an expression with effects is evaluated as often as it was.
//
// `next().area()` made `next() ? next().area() : 0` has one old call twice on one path. The same edit without the call
// drops it. A new `count++` among old statements is an effect that there never was.
//
// It compares within a function. A member that goes whole is the dispatch judge's, and what a constructor drops is the
// construction judge's. Where a plan takes a test away, as that of a type switch, it is believed about which branches
// could never run.
import { ts } from "ts-morph";
import { accessAt } from "../analysis/classes/member-uses.js";
import { memberNameOf } from "../analysis/classes/members.js";
import { asRisk, changeMadeBy, lossOf } from "../analysis/effects/effects.js";
import { canComplete } from "../analysis/syntax/control-flow.js";
import {
  childrenOf,
  contains,
  findAll,
  isContainer,
  isPlainAssignment,
  isSuper,
  statementOf,
  unwrap,
} from "../analysis/syntax/nodes.js";
import { conflictAt, placeOf } from "../analysis/syntax/places.js";
import { originAt } from "../analysis/syntax/symbols.js";
import { groupBy } from "../model/collections.js";
import { imagesOfOperation, isOperation, isUpdate, originOfOperation } from "./operations.js";
import { imagesOfFunction, originOfFunction } from "./parameters.js";
import { editedBefore, placeBefore, type Trial, type Problem } from "./problem.js";
import { readsAlike, type SourceMap } from "./source-map.js";

/** The function, field or file whose running evaluates a node. */
function hostOf(node: ts.Node): ts.Node {
  return (
    ts.findAncestor(node.parent, (above) => ts.isFunctionLike(above) || ts.isClassElement(above)) ??
    node.getSourceFile()
  );
}

function ancestorsWithin(host: ts.Node, node: ts.Node): ts.Node[] {
  return node === host ? [] : [node, ...ancestorsWithin(host, node.parent)];
}

/** Whether no run gets to both of two places in one function. `first` is the earlier in the text. */
function areExclusive(first: ts.Node, second: ts.Node): boolean {
  const fork = ts.findAncestor(first, (above) => contains(above, second)) ?? first;
  if (ts.isIfStatement(fork) && !contains(fork.expression, first)) return true;
  if (ts.isConditionalExpression(fork) && !contains(fork.condition, first)) return true;
  return ancestorsWithin(fork, first).some(
    (above) =>
      ts.isReturnStatement(above) ||
      ts.isThrowStatement(above) ||
      (isContainer(above) && !canComplete(above.statements)),
  );
}

function isRepeated(map: SourceMap, old: ts.Node, images: readonly ts.Node[]): boolean {
  const isInNewLoop = (image: ts.Node): boolean =>
    ancestorsWithin(hostOf(image), image).some((above) => {
      if (!ts.isIterationStatement(above, false) || !contains(above.statement, image)) return false;
      const origin = map.originOf(above);
      return !origin || !contains(origin, old);
    });
  const isTwice = (together: readonly ts.Node[]): boolean =>
    together.some((first) => together.some((second) => first.pos < second.pos && !areExclusive(first, second)));
  return images.some(isInNewLoop) || [...groupBy(images, hostOf).values()].some(isTwice);
}

/** Whether some code ran only by a test that the edit takes away. */
function goesWithItsTest(map: SourceMap, old: ts.Node): boolean {
  const isGoneTest = (node: ts.Node): boolean =>
    ts.isConditionalExpression(node)
      ? map.imagesOf(node.questionToken).length === 0
      : (ts.isIfStatement(node) || ts.isSwitchStatement(node)) && map.imagesOf(node).length === 0;
  const isInGoneStatement = map.imagesOf(statementOf(old)).length === 0;
  return ancestorsWithin(hostOf(old), old).some(
    (above) =>
      (isGoneTest(above) && (isInGoneStatement || ts.isConditionalExpression(above))) ||
      (isInGoneStatement && childrenOf(above.parent).some((other) => other.end <= above.pos && isGoneTest(other))),
  );
}

function isClaimedGone({ claims }: Trial, old: ts.Expression): boolean {
  const host = ts.findAncestor(old, ts.isClassElement);
  const callee = ts.isCallExpression(old) ? accessAt(old.expression) : undefined;
  const isSuperCall = !!callee?.receiver && isSuper(callee.receiver);
  if (claims.redefines(host) || (isSuperCall && claims.replaces(host))) return true;
  const target = childrenOf(old).find(ts.isExpression);
  const written = target && !ts.isCallExpression(old) ? accessAt(unwrap(target))?.name : undefined;
  return claims.ofKind("deletes").some(({ declaration }) => {
    const name = ts.getNameOfDeclaration(declaration as ts.Declaration);
    return !!name && ts.isPropertyName(name) && memberNameOf(name) === written;
  });
}

function isDropped(trial: Trial, old: ts.Expression): boolean {
  const { map } = trial;
  const host = hostOf(old);
  const staysAround = ts.isSourceFile(host)
    ? !ts.isVariableStatement(statementOf(old))
    : ts.isFunctionLike(host) && !ts.isConstructorDeclaration(host) && imagesOfFunction(map, host).length > 0;
  // An assignment whose value lives on has become a result, which the caller assigns.
  const isHandedBack = isPlainAssignment(old) && map.hasImageWithin(old.right);
  return staysAround && !isHandedBack && !goesWithItsTest(map, old) && !isClaimedGone(trial, old);
}

/** A plan that writes old code out again, in place of copying it, would keep it from every judge. */
function insistOnOrigin({ before, edited, map }: Trial, old: ts.Expression): void {
  const isUnknown = (node: ts.Node): boolean => !originOfOperation(map, node) && readsAlike(old, node);
  if (!edited.some((file) => findAll(file, isOperation).some(isUnknown))) return;
  const { path, line } = placeOf(old);
  throw new Error(`the code at ${before.shortPath(path)}:${String(line)} was written again without its origin`);
}

function judgeOld(trial: Trial, old: ts.Expression): Problem[] {
  const { before, map } = trial;
  const images = imagesOfOperation(map, old);
  const isWrong = images.length === 0 ? isDropped(trial, old) : isRepeated(map, old, images);
  const effect = isWrong ? (images.length === 0 ? lossOf : changeMadeBy)(before, old) : undefined;
  if (!effect) return [];
  if (images.length === 0) insistOnOrigin(trial, old);
  const message = `This may have effects, and would ${images.length === 0 ? "no longer be evaluated" : "be evaluated more often"}.`;
  const conflict = conflictAt(old, "evaluation-count", message, "Store the value in a constant first.");
  if (effect.isProved) return [{ conflict, node: images.at(-1) }];
  trial.risks.push(asRisk(before, effect, conflict, "Check that it does not matter how often this runs."));
  return [];
}

/** A statement that is new from end to end, and that changes what the old program had. */
function isNewEffect({ after, map, claims }: Trial, statement: ts.ExpressionStatement): boolean {
  if (map.placeOfOrigin(statement) ?? map.originsWithin(statement).length > 0) return false;
  const [host, code] = [hostOf(statement), unwrap(statement.expression)];
  const old = ts.isFunctionLike(host) ? originOfFunction(map, host) : map.originOf(host);
  if (!old || claims.replaces(old)) return false;
  const isCall = ts.isCallExpression(code) && !isSuper(code.expression);
  const target = isCall || isUpdate(code) ? childrenOf(code).find(ts.isExpression) : undefined;
  const declarations = (target && originAt(after.checker, target)?.declarations) ?? [];
  return declarations.some((found) => map.originOf(found)) && changeMadeBy(after, code) !== undefined;
}

export function changedEvaluation(trial: Trial): Problem[] {
  const { edited, map } = trial;
  const recounted = editedBefore(trial)
    .flatMap((file) => findAll(file, isOperation))
    .filter((old) => map.touches(old) || map.isCopied(old))
    .flatMap((old) => judgeOld(trial, old));
  const gained = edited
    .flatMap((file) => findAll(file, ts.isExpressionStatement))
    .filter((statement) => isNewEffect(trial, statement))
    .map((node): Problem => {
      const message = `The edit would add \`${node.expression.getText()}\`, which has effects that the code does not have now.`;
      const place = placeBefore(trial, node.getSourceFile(), node.getStart());
      return { conflict: { code: "evaluation-count", message, remedy: "Make this change by hand.", ...place }, node };
    });
  return [...recounted, ...gained];
}
