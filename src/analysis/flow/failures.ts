// Where a value that is thrown, or that a promise is rejected with, can turn up.
import { ts } from "ts-morph";
import { memoized } from "../../model/collections.js";
import { Project } from "../../workspace/project.js";
import { isStandardLibrary } from "../../workspace/standard-library.js";
import { accessAt } from "../classes/member-uses.js";
import { mentionsOf } from "../syntax/mentions.js";
import { callOf, findAll, givenParametersOf } from "../syntax/nodes.js";
import { functionsBehind } from "../calls/callees.js";

export function isRejection(checker: ts.TypeChecker, call: ts.CallLikeExpression): boolean {
  const declaration = checker.getResolvedSignature(call)?.declaration;
  const isStandard = !!declaration && isStandardLibrary(declaration.getSourceFile().fileName);
  return isStandard && declaration.parameters[0]?.name.getText() === "reason";
}

interface Catchers {
  /** Those of `catch` clauses, and the parameters of promises' handlers. */
  readonly variables: readonly (ts.VariableDeclaration | ts.ParameterDeclaration)[];
  /** The calls of `Promise.allSettled`. */
  readonly settlings: readonly ts.CallExpression[];
}

export const catchersIn = memoized((project: Project): Catchers => {
  const callsNamed = (name: string): ts.CallExpression[] =>
    mentionsOf(project.files, name).flatMap(({ parent }) => (accessAt(parent) && callOf(parent)) ?? []);
  const handlers = [
    ...callsNamed("catch").flatMap((call) => call.arguments[0] ?? []),
    ...callsNamed("then").flatMap((call) => call.arguments[1] ?? []),
  ];
  return {
    variables: [
      ...project.files
        .filter(({ text }) => text.includes("catch"))
        .flatMap((file) => findAll(file, ts.isCatchClause))
        .flatMap(({ variableDeclaration }) => variableDeclaration ?? []),
      ...handlers
        .flatMap((handler) => functionsBehind(project, handler))
        .flatMap((code) => givenParametersOf(code)[0] ?? []),
    ],
    settlings: callsNamed("allSettled"),
  };
});
