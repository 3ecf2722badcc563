import { ts } from "ts-morph";
import { findAll } from "../../analysis/syntax/nodes.js";
import { applyEdits } from "../../model/text-edits.js";
import { parse } from "../../workspace/parser.js";

function isUnnamedFunction(node: ts.Node): node is ts.FunctionExpression | ts.FunctionDeclaration {
  return (ts.isFunctionExpression(node) || ts.isFunctionDeclaration(node)) && !node.name;
}

/** Prettier 2's output, without the space that Prettier 1 does not put after an unnamed `function`. */
export function asPrettier1Writes(file: string, text: string): string {
  const gaps = findAll(parse(file, text), isUnnamedFunction).flatMap(({ typeParameters, parameters }) => {
    const bracket = (typeParameters ?? parameters).pos - 1;
    return text[bracket - 1] === " " ? [{ start: bracket - 1, end: bracket, text: "" }] : [];
  });
  return applyEdits(text, gaps);
}
