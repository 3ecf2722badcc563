// Which new function is which old one, and where its parameters have gone.
import { ts } from "ts-morph";
import { givenParametersOf } from "../analysis/syntax/nodes.js";
import type { SourceMap } from "./source-map.js";

function bodyOf(code: ts.Node): ts.Block | undefined {
  const { body }: { body?: ts.Node; kind: ts.SyntaxKind } = code;
  return body && ts.isBlock(body) ? body : undefined;
}

/** A function may have a new heading over its old body, so the body is asked first. */
export function originOfFunction(map: SourceMap, code: ts.SignatureDeclaration): ts.SignatureDeclaration | undefined {
  const body = bodyOf(code);
  const holder = body && map.originOf(body)?.parent;
  return holder && ts.isFunctionLike(holder) ? holder : map.originOf(code);
}

export function imagesOfFunction(map: SourceMap, old: ts.SignatureDeclaration): ts.SignatureDeclaration[] {
  const body = bodyOf(old);
  const holders = (body ? map.imagesOf(body) : []).map(({ parent }) => parent).filter(ts.isFunctionLike);
  return holders.length > 0 ? holders : map.imagesOf(old);
}

/** For each parameter of an old function, its position in a new one that takes its calls. Nothing, if it is gone. */
export function positionsIn(
  map: SourceMap,
  old: ts.SignatureDeclaration,
  code: ts.SignatureDeclaration,
): (number | undefined)[] {
  return originOfFunction(map, code) === old
    ? namesakesIn(map, old, code)
    : givenParametersOf(old).map((_parameter, position) => position);
}

/** For each parameter of an old function, the position of a new one's that comes from it or has its name. */
export function namesakesIn(
  map: SourceMap,
  old: ts.SignatureDeclaration,
  code: ts.SignatureDeclaration,
): (number | undefined)[] {
  const is = givenParametersOf(code);
  return givenParametersOf(old).map((parameter) => {
    const moved = is.findIndex((found) => map.originOf(found) === parameter);
    const position = moved >= 0 ? moved : is.findIndex(({ name }) => name.getText() === parameter.name.getText());
    return position >= 0 ? position : undefined;
  });
}
