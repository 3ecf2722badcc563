import { ts } from "ts-morph";
import { isIterated } from "../../analysis/classes/member-uses.js";
import { isParameterProperty } from "../../analysis/classes/members.js";
import { calleesOf } from "../../analysis/calls/callees.js";
import type { Handover } from "../../analysis/classes/instances.js";
import { usesOfDeclaration } from "../../analysis/syntax/mentions.js";
import { callOf, dottedNameOf, findArgumentsUse, givenParametersOf } from "../../analysis/syntax/nodes.js";
import { partsOf } from "../../analysis/syntax/types.js";
import { isDefined } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import type { Inheritance } from "./inheritance.js";

/** An instance that is passed as its parent to code which only uses some members of it, and does not keep it. */
export interface Loan {
  readonly value: ts.Expression;
  readonly uses: readonly string[];
}

/** Node's helpers that only listen to the emitter that they are given. */
const LISTENERS = new Set(["once", "on"]);

/** The members that some code uses on a parameter. Nothing, if it does more with it. */
function usesThrough(
  project: Project,
  call: ts.CallExpression | ts.NewExpression,
  position: number,
  seen: Set<ts.Node>,
): string[] | undefined {
  const callees = calleesOf(project, call);
  if (callees.length === 0) {
    const declaration = project.checker.getResolvedSignature(call)?.declaration;
    const isNodes = declaration?.getSourceFile().fileName.endsWith("/@types/node/events.d.ts");
    return isNodes && position === 0 && LISTENERS.has(dottedNameOf(call.expression)?.split(".").at(-1) ?? "")
      ? ["on", "once", "removeListener"]
      : undefined;
  }
  const usesAt = (use: ts.Node): string[] | undefined => {
    const { parent } = use;
    if (isIterated(use)) return ["[Symbol.iterator]"];
    if (ts.isCallOrNewExpression(parent) && parent.expression !== use)
      return usesThrough(project, parent, parent.arguments?.findIndex((found) => found === use) ?? -1, seen);
    const called = ts.isPropertyAccessExpression(parent) ? callOf(parent) : undefined;
    const givesItBack =
      called &&
      !ts.isExpressionStatement(called.parent) &&
      project.checker.getTypeAtLocation(called) === project.checker.getTypeAtLocation(use);
    return ts.isPropertyAccessExpression(parent) && parent.name.text !== "constructor" && !givesItBack
      ? [parent.name.text]
      : undefined;
  };
  const found = callees.flatMap((code) => {
    const parameter = givenParametersOf(code)[position];
    if (
      !parameter ||
      parameter.dotDotDotToken ||
      isParameterProperty(parameter) ||
      !ts.isIdentifier(parameter.name) ||
      findArgumentsUse(code)
    )
      return [undefined];
    if (seen.has(parameter)) return [];
    seen.add(parameter);
    return usesOfDeclaration(project, parameter).map(usesAt);
  });
  return found.every(isDefined) ? found.flat() : undefined;
}

export function loanAt(inheritance: Inheritance, { value, from }: Handover): Loan | undefined {
  const { project, instances } = inheritance;
  const call = value.parent;
  const isPlain =
    ts.isLeftHandSideExpression(value) &&
    !ts.isOptionalChain(value) &&
    partsOf(from).every((part) => instances.are(part));
  if (!isPlain || !ts.isCallOrNewExpression(call) || !project.isEditable(value.getSourceFile())) return undefined;
  const uses = usesThrough(project, call, call.arguments?.indexOf(value) ?? -1, new Set());
  return uses?.every((name) => inheritance.overridesOf(name).length === 0) ? { value, uses } : undefined;
}
