import { ts } from "ts-morph";
import { isParameterProperty } from "../../analysis/classes/members.js";
import { namesIn, spanOf } from "../../analysis/syntax/nodes.js";
import { declarationOf, lookUp, referencesTo } from "../../analysis/syntax/symbols.js";
import { groupBy } from "../../model/collections.js";
import type { FileChange } from "../../model/outcome.js";
import { applyEdits, type TextEdit } from "../../model/text-edits.js";
import { capitalize, firstFree } from "../../model/words.js";
import type { Verdict } from "../../verification/verify.js";
import type { Problem } from "../../verification/problem.js";
import { constructorOf } from "../../analysis/classes/classes.js";

/** The edit that gives one use or declaration of a variable another name. */
export function renaming(name: ts.Identifier, text: string): TextEdit {
  const { parent } = name;
  const isShorthand =
    ts.isShorthandPropertyAssignment(parent) ||
    (ts.isBindingElement(parent) &&
      parent.name === name &&
      !parent.propertyName &&
      !parent.dotDotDotToken &&
      ts.isObjectBindingPattern(parent.parent));
  return { ...spanOf(name), text: isShorthand ? `${name.text}: ${text}` : text };
}

function freeNameFor(declaration: ts.Declaration, name: string): string {
  const isGiven = ts.findAncestor(declaration, ts.isParameter)?.parent.kind === ts.SyntaxKind.Constructor;
  const candidates = ts.isTypeParameterDeclaration(declaration)
    ? ["U", "V", "W", name]
    : [isGiven ? "initial" : "own", "local"].map((prefix) => prefix + capitalize(name));
  return firstFree(candidates, (found) => namesIn(declaration.getSourceFile()).has(found));
}

/** Where fields are assigned in the constructor, an initializer may not use a name that the constructor declares. */
const HIDDEN_BY_CONSTRUCTOR = new Set([2301, 2844]);

function capturerBehind(checker: ts.TypeChecker, { node, cause, errorCode = 0 }: Problem): ts.Declaration | undefined {
  if (cause?.kind === "captured") return cause.by;
  if (!node || !ts.isIdentifier(node) || !HIDDEN_BY_CONSTRUCTOR.has(errorCode)) return undefined;
  const owner = ts.findAncestor(node, ts.isPropertyDeclaration)?.parent;
  const body = owner && constructorOf(owner)?.body;
  return body && declarationOf(lookUp(checker, node.text, body));
}

/** Where a local would hide what moved code means by a name, the local steps aside. Nothing, if none does. */
export function withCapturersRenamed(
  { after, problems }: Verdict,
  changes: readonly FileChange[],
): FileChange[] | undefined {
  const captures = problems.flatMap((problem) => {
    const by = capturerBehind(after.checker, problem);
    return by ? [{ node: problem.node, by }] : [];
  });
  const edits = [...groupBy(captures, ({ by }) => by)].flatMap(([declaration, captured]) => {
    const name = ts.getNameOfDeclaration(declaration);
    const symbol = name && after.checker.getSymbolAtLocation(name);
    // A parameter property's name is a field's too.
    if (!symbol || !ts.isIdentifier(name) || isParameterProperty(declaration)) return [];
    const file = declaration.getSourceFile();
    const uses = referencesTo(after.checker, symbol, file).filter((use) => !captured.some(({ node }) => node === use));
    const text = freeNameFor(declaration, name.text);
    return [name, ...uses].map((use) => ({ path: file.fileName, ...renaming(use, text) }));
  });
  if (edits.length === 0) return undefined;
  return changes.map((change) => ({
    ...change,
    after: applyEdits(
      change.after,
      edits.filter(({ path }) => path === change.path),
    ),
  }));
}
