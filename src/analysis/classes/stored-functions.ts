// Which functions a field or a variable may hold, found by following names back to where they get their values.
//
// For `this.handler` after `onClick(handler) { this.handler = handler; }`, it is what the calls of `onClick` pass. It
// follows assignments, parameters, and the elements of arrays, sets and maps. Anything else is a place where the trail
// is lost, and is returned as that.
import { ts } from "ts-morph";
import type { Project } from "../../workspace/project.js";
import { usesOfDeclaration } from "../syntax/mentions.js";
import {
  callOf,
  givenParametersOf,
  isAssignment,
  isNullOrUndefined,
  isWritten,
  unwrap,
  wrapped,
} from "../syntax/nodes.js";
import { declarationOf, originAt } from "../syntax/symbols.js";
import { superCallOf, type Class } from "./classes.js";
import { hierarchyOf } from "./hierarchy.js";
import { accessAt } from "./member-uses.js";
import { isMemberDeclaration, keyOf, membersOf, ownerOf } from "./members.js";
import { accessesToMember, referencesToClass } from "./references.js";

export interface StoredFunctions {
  readonly functions: readonly ts.FunctionLikeDeclaration[];
  readonly lost: readonly ts.Node[];
}

/** `concerns` says whether an object that is known by some classes, as `this` or not, may be one of those asked about. */
export function storedFunctionsOf(
  project: Project,
  start: ts.Expression,
  concerns: (on: readonly Class[], isThis: boolean) => boolean,
): StoredFunctions {
  const functions: ts.FunctionLikeDeclaration[] = [];
  const lost: ts.Node[] = [];
  const seen = new Set<ts.Node>();

  const accessesTo = (declaration: ts.Node): ts.Node[] => {
    const owner = isMemberDeclaration(declaration) && ownerOf(declaration);
    const member = owner && membersOf(owner).get(keyOf(declaration));
    return (member ? accessesToMember(project, member) : [])
      .filter(({ on, via }) => concerns(on, via !== "other"))
      .map(({ node }) => node);
  };

  const callsOf = (code: ts.SignatureDeclaration): (ts.CallExpression | ts.NewExpression)[] | undefined => {
    if (ts.isMethodDeclaration(code)) return accessesTo(code).flatMap((access) => callOf(access) ?? []);
    if (!ts.isConstructorDeclaration(code)) return undefined;
    const family = hierarchyOf(project)
      .familyOf(code.parent)
      .filter((node) => concerns([node], true));
    const creations = family
      .filter((node) => concerns([node], false))
      .flatMap((node) => referencesToClass(project, node))
      .map(({ parent }) => parent);
    return [
      ...creations.filter(ts.isNewExpression),
      ...family.flatMap((node) => (node === code.parent ? [] : (superCallOf(node) ?? []))),
    ];
  };

  const followUse = (use: ts.Node): void => {
    const { parent } = wrapped(use);
    if (isWritten(use) && isAssignment(parent)) follow(parent.right);
    const isAdding = /^(push|unshift|add|set)$/.test(accessAt(parent)?.name ?? "");
    if (isAdding) follow(callOf(parent)?.arguments.at(-1));
    if (ts.isElementAccessExpression(parent) && parent.expression === use) followUse(parent);
  };

  const followParameter = (parameter: ts.ParameterDeclaration): void => {
    const { parent: code } = parameter;
    const iteration = wrapped(code).parent;
    if (ts.isCallExpression(iteration) && accessAt(iteration.expression)?.name === "forEach") {
      follow(accessAt(iteration.expression)?.receiver);
      return;
    }
    const calls = callsOf(code);
    if (!calls) lost.push(parameter);
    const position = givenParametersOf(code).indexOf(parameter);
    for (const call of calls ?? [])
      call.arguments?.slice(position, parameter.dotDotDotToken ? undefined : position + 1).forEach(follow);
  };

  const followDeclaration = (declaration: ts.Node): void => {
    if (seen.has(declaration)) return;
    seen.add(declaration);
    if ((ts.isFunctionDeclaration(declaration) || ts.isMethodDeclaration(declaration)) && declaration.body) {
      functions.push(declaration);
      return;
    }
    const isVariable = ts.isVariableDeclaration(declaration) || ts.isParameter(declaration);
    if (!project.owns(declaration.getSourceFile())) return;
    if (!isVariable && !ts.isPropertyDeclaration(declaration)) {
      lost.push(declaration);
      return;
    }
    follow(declaration.initializer);
    if (ts.isParameter(declaration)) followParameter(declaration);
    else if (ts.isForOfStatement(declaration.parent.parent)) follow(declaration.parent.parent.expression);
    [...(isVariable ? usesOfDeclaration(project, declaration) : []), ...accessesTo(declaration)].forEach(followUse);
  };

  function follow(written: ts.Expression | undefined): void {
    const value = written && unwrap(written);
    if (!value || isNullOrUndefined(value)) return;
    const method = ts.isCallExpression(value) ? accessAt(value.expression) : undefined;
    if (ts.isArrowFunction(value) || method?.name === "bind") return;
    const declaration = ts.isElementAccessExpression(value)
      ? undefined
      : declarationOf(originAt(project.checker, value));
    if (ts.isFunctionExpression(value)) functions.push(value);
    else if (ts.isArrayLiteralExpression(value)) value.elements.forEach(follow);
    else if (ts.isSpreadElement(value) || ts.isElementAccessExpression(value)) follow(value.expression);
    else if (ts.isConditionalExpression(value)) [value.whenTrue, value.whenFalse].forEach(follow);
    else if (ts.isBinaryExpression(value)) [value.left, value.right].forEach(follow);
    else if (ts.isNewExpression(value)) value.arguments?.forEach(follow);
    else if (method && /^(get|at|values|slice|pop|shift)$/.test(method.name)) follow(method.receiver);
    else if (declaration) followDeclaration(declaration);
    else lost.push(value);
  }

  follow(start);
  return { functions, lost };
}
