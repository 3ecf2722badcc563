// Which of the project's functions a call can run.
import { ts } from "ts-morph";
import { groupBy, memoized, memoizedWithin } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { hierarchyOf } from "../classes/hierarchy.js";
import { accessAt } from "../classes/member-uses.js";
import { keyOf, memberNameOf, membersOf } from "../classes/members.js";
import { mentionsOf } from "../syntax/mentions.js";
import { findAll, unwrap } from "../syntax/nodes.js";
import { typeAt } from "../syntax/types.js";
import { handoversIn } from "../classes/instances.js";

export type Callee = ts.FunctionLikeDeclaration;

function hasBody(node: ts.Node | undefined): node is Callee {
  return !!node && ts.isFunctionLike(node) && "body" in node && node.body !== undefined;
}

/** The functions that are handed over as each function type. */
const implementersIn = memoized((project: Project): ReadonlyMap<unknown, { readonly code: ts.Node | undefined }[]> => {
  const isFunction = (type: ts.Type): boolean => hasBody(type.getCallSignatures()[0]?.declaration);
  const mayBeOne = (value: ts.Expression): boolean =>
    ts.isFunctionLike(value) ||
    ts.isIdentifier(value) ||
    ts.isPropertyAccessExpression(value) ||
    ts.isCallExpression(value);
  const pairs = handoversIn(project, project.files, isFunction, mayBeOne).flatMap(({ from, to }) =>
    to
      .getNonNullableType()
      .getCallSignatures()
      .map(({ declaration }) => ({ declaration, code: from.getCallSignatures()[0]?.declaration })),
  );
  return groupBy(pairs, ({ declaration }) => declaration);
});

const methodsNamed = memoizedWithin((project: Project, name: string): Callee[] =>
  mentionsOf(project.files, name).flatMap((mention) => {
    const { parent } = mention;
    const holdsOne = ts.isPropertyAssignment(parent) || ts.isPropertyDeclaration(parent);
    const code =
      holdsOne && parent.name === mention ? parent.initializer : ts.isMethodDeclaration(parent) ? parent : undefined;
    return hasBody(code) ? [code] : [];
  }),
);

/** The code that can stand behind a signature: its own, its overrides', or whatever is handed over as its type. */
export function implementationsOf(project: Project, signature: ts.Node | undefined): Callee[] {
  if (!signature || !ts.isFunctionLike(signature) || !project.owns(signature.getSourceFile())) return [];
  const { checker } = project;
  const owner = signature.parent;
  if (ts.isConstructorDeclaration(signature))
    return signature.parent.members.filter(ts.isConstructorDeclaration).filter(hasBody);
  if (ts.isMethodDeclaration(signature) && ts.isClassLike(owner)) {
    const family = hierarchyOf(project).familyOf(owner);
    return family
      .flatMap((node) => membersOf(node).get(keyOf(signature))?.declarations ?? [])
      .filter((found) => hasBody(found));
  }
  if (ts.isFunctionDeclaration(signature) && signature.name)
    return (checker.getSymbolAtLocation(signature.name)?.declarations ?? []).filter(hasBody);
  if (ts.isMethodSignature(signature)) return methodsNamed(project, memberNameOf(signature.name));
  if (hasBody(signature)) return [signature];
  return (implementersIn(project).get(signature) ?? []).map(({ code }) => code).filter(hasBody);
}

/** The functions that a value may be. */
export const functionsBehind = memoizedWithin((project: Project, value: ts.Expression): readonly Callee[] => {
  const signatures = typeAt(project.checker, value).getNonNullableType().getCallSignatures();
  return signatures.flatMap(({ declaration }) => implementationsOf(project, declaration));
});

export const calleesOf = memoizedWithin((project: Project, call: ts.CallLikeExpression): readonly Callee[] => {
  const declaration = project.checker.getResolvedSignature(call)?.declaration;
  const callee = ts.isCallExpression(call) ? unwrap(call.expression) : undefined;
  // On an untyped object, any method of that name may be meant.
  if (!declaration && callee && ts.isPropertyAccessExpression(callee)) return methodsNamed(project, callee.name.text);
  return implementationsOf(project, declaration);
});

export const callsWithCallbacksIn = memoized((file: ts.SourceFile): ts.CallExpression[] =>
  findAll(file, ts.isCallExpression).filter(
    (call) =>
      ts.isPropertyAccessExpression(call.expression) &&
      call.arguments.some((argument) => !ts.isLiteralExpression(argument)),
  ),
);

/** The calls through which a library's object could hand back what it is given in another: `on` for `emit`. */
export const listenersLike = memoizedWithin(
  (project: Project, call: ts.CallExpression | ts.NewExpression): readonly ts.CallExpression[] => {
    const topicOf = ({ arguments: given }: ts.CallExpression | ts.NewExpression): string | undefined =>
      given?.[0] && ts.isStringLiteralLike(given[0]) ? given[0].text : undefined;
    const topic = topicOf(call);
    const isListener = (other: ts.CallExpression): boolean =>
      /^(on|once|subscribe|add\w*Listener|prepend\w*Listener)$/.test(accessAt(other.expression)?.name ?? "") &&
      (topic === undefined || (topicOf(other) ?? topic) === topic);
    const isEmitted = /^(emit|next|publish|dispatch\w*|trigger|fire)$/.test(accessAt(call.expression)?.name ?? "");
    return isEmitted ? project.files.flatMap((file) => callsWithCallbacksIn(file)).filter(isListener) : [];
  },
);
