// Code whose meaning depends on where its file is.
import { ts } from "ts-morph";
import { dottedNameOf, isReference } from "../syntax/nodes.js";
import { symbolAt } from "../syntax/symbols.js";
import { isAmbient } from "../classes/classes.js";

function loadsModule({ expression }: ts.CallExpression): boolean {
  return (
    expression.kind === ts.SyntaxKind.ImportKeyword ||
    ["require", "require.resolve"].includes(dottedNameOf(expression) ?? "")
  );
}

/** Whether code takes its own file's place from CommonJS, or loads a path that it computes from there. */
export function placeUsedBy(checker: ts.TypeChecker, node: ts.Node): "file" | "folder" | undefined {
  if (ts.isCallExpression(node) && loadsModule(node)) {
    const [path] = node.arguments;
    const first = (part: ts.Node | undefined): ts.Node | undefined =>
      part && ts.isBinaryExpression(part) ? first(part.left) : part && ts.isTemplateExpression(part) ? part.head : part;
    const start = first(path);
    const isRelative =
      start && (ts.isStringLiteralLike(start) || ts.isTemplateHead(start)) && start.text.startsWith(".");
    return start !== path && isRelative ? "folder" : undefined;
  }
  if (!isReference(node) || !["__dirname", "__filename"].includes(node.text)) return undefined;
  const symbol = symbolAt(checker, node);
  if (symbol?.declarations?.some((found) => found.getSourceFile() === node.getSourceFile() && !isAmbient(found)))
    return undefined;
  return node.text === "__dirname" ? "folder" : "file";
}

export function isModuleSpecifier(node: ts.Node): node is ts.StringLiteralLike {
  if (!ts.isStringLiteralLike(node)) return false;
  const { parent } = node;
  if (ts.isCallExpression(parent)) return parent.arguments[0] === node && loadsModule(parent);
  return ts.isLiteralTypeNode(parent) && ts.isImportTypeNode(parent.parent);
}
