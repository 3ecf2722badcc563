import { ts } from "ts-morph";
import type { Call } from "./signatures.js";

/** What a call passes at one position: an argument, or one element of a tuple that it spreads. */
export interface Passed {
  readonly argument: ts.Expression;
  readonly element?: number;
}

function lengthOf(checker: ts.TypeChecker, spread: ts.SpreadElement): number {
  const type = checker.getTypeAtLocation(spread.expression);
  const flags = checker.isTupleType(type) ? (type as ts.TupleTypeReference).target.elementFlags : [];
  return flags.every((flag) => flag === ts.ElementFlags.Required) ? flags.length : 0;
}

/** A call's values by position. A spread of unknown length counts as one value, with no `element`. */
export function passedBy(checker: ts.TypeChecker, { node, offset }: Call): Passed[] {
  return (node.arguments ?? []).slice(offset).flatMap((argument): Passed[] => {
    const length = ts.isSpreadElement(argument) ? lengthOf(checker, argument) : 0;
    return length > 0 ? Array.from({ length }, (_, element) => ({ argument, element })) : [{ argument }];
  });
}

/** The spreads of unknown length that hide one of a call's first `count` positions. */
export function spreadsHiding(checker: ts.TypeChecker, call: Call, count: number): ts.Expression[] {
  const unknown = passedBy(checker, call)
    .slice(0, count)
    .filter(({ element }) => element === undefined);
  return [...(call.node.arguments ?? []).slice(0, call.offset), ...unknown.map(({ argument }) => argument)].filter(
    ts.isSpreadElement,
  );
}
