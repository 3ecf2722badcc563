// Can a key that is worked out at run time be a member's name?
import { ts } from "ts-morph";
import type { Project } from "../../workspace/project.js";
import { libraryCallAt } from "../calls/callees.js";
import { dottedNameOf, findAll, isAssignment, unwrap } from "../syntax/nodes.js";
import { alternativesOf, isComputed, partsOf, typeAt } from "../syntax/types.js";
import { modelOf, roleAt } from "./library-models.js";
import { originsOf, type Source } from "./sources.js";
import { memoized } from "../../model/collections.js";

/** `listed` is for a key that comes from listing an object's own properties, and so is never a method's.
 * `spelled` is for one that could be any, where a string in the project has the name. */
export type KeyMatch = "yes" | "spelled" | "perhaps" | "listed" | "no";

/** The pieces of a text that is put together, with nothing for those that are not written out. */
function piecesOf(written: ts.Expression): (string | undefined)[] {
  const key = unwrap(written);
  if (ts.isStringLiteralLike(key)) return [key.text];
  if (ts.isTemplateExpression(key))
    return [key.head.text, ...key.templateSpans.flatMap(({ literal }) => [undefined, literal.text])];
  const isJoined = ts.isBinaryExpression(key) && key.operatorToken.kind === ts.SyntaxKind.PlusToken;
  return isJoined ? [...piecesOf(key.left), ...piecesOf(key.right)] : [undefined];
}

/** Whether a string in the project could be where a key comes from: the name alone, or as a placeholder or in a path. */
export function isSpelledOut({ files }: Project, name: string): boolean {
  const spells = ({ text, parent }: ts.StringLiteralLike): boolean =>
    !ts.isLiteralTypeNode(parent) &&
    !ts.isImportDeclaration(parent) &&
    text.split(/[^\p{ID_Continue}$ ]+/u).some((word) => word.trim() === name);
  return files.some((file) => file.text.includes(name) && findAll(file, ts.isStringLiteralLike).some(spells));
}

function admitsName(checker: ts.TypeChecker, key: ts.Node, name: string): boolean {
  const { StringLike, Any, Unknown, Instantiable } = ts.TypeFlags;
  return partsOf(typeAt(checker, key))
    .flatMap((type) => (isComputed(checker, type) || !type.isTypeParameter() ? [type] : alternativesOf(checker, type)))
    .some((type) =>
      type.isStringLiteral() ? type.value === name : type.flags & (StringLike | Any | Unknown | Instantiable),
    );
}

function matchAt(project: Project, origin: Source, name: string): KeyMatch {
  const { node, keys } = origin;
  for (let step = origin.next; step; step = step.next)
    if (step.keys.length === 0 && !admitsName(project.checker, step.node, name)) return "no";
  if (ts.isForInStatement(node)) return "listed";
  const declaration = ts.isCallExpression(node) ? libraryCallAt(project, node) : undefined;
  const model = declaration && modelOf(declaration);
  const role = model && roleAt(model, 0);
  if (role?.sees === "keys" && (!role.gives || (role.gives === "entries" && keys[1] === "0"))) return "listed";
  if (keys.length > 0) return "perhaps";
  if (!admitsName(project.checker, node, name)) return "no";
  const pieces = ts.isExpression(node) ? piecesOf(node) : [undefined];
  const [first, last] = [pieces[0] ?? "", pieces.at(-1) ?? ""];
  if (!pieces.includes(undefined)) return pieces.join("") === name ? "yes" : "no";
  return first + last === "" ? "perhaps" : name.startsWith(first) && name.endsWith(last) ? "yes" : "no";
}

/** `name` is spelled as `Member.name` is. */
export function matchKey(project: Project, key: ts.Node | undefined, name: string): KeyMatch {
  if (!key || !ts.isExpression(key)) return "perhaps";
  if (name.startsWith("[")) return `[${String(dottedNameOf(key))}]` === name ? "yes" : "no";
  if (!admitsName(project.checker, key, name)) return "no";
  const matches = originsOf(project, key).map((origin) => matchAt(project, origin, name));
  if (matches.includes("yes")) return "yes";
  if (matches.includes("perhaps")) return isSpelledOut(project, name) ? "spelled" : "perhaps";
  return matches.includes("listed") ? "listed" : "no";
}

/** The first and last pieces of the texts that are put together like names, as `on${event}` is. */
const namePatternsIn = memoized((file: ts.SourceFile): (readonly [string, string])[] =>
  findAll(file, (node): node is ts.Expression => ts.isTemplateExpression(node) || ts.isBinaryExpression(node))
    .filter((node) => !ts.isBinaryExpression(node.parent) || ts.isTemplateExpression(node) || isAssignment(node.parent))
    .map(piecesOf)
    .map((pieces) => [pieces[0] ?? "", pieces.at(-1) ?? ""] as const)
    .filter((ends) => /^[\p{ID_Continue}$]+$/u.test(ends.join(""))),
);

/** Whether any string in the project is a name, or is put together so that it can be. */
export function mayBeAKey(project: Project, name: string): boolean {
  const { files } = project;
  return (
    name.startsWith("[") ||
    isSpelledOut(project, name) ||
    files.some((file) => namePatternsIn(file).some(([first, last]) => name.startsWith(first) && name.endsWith(last)))
  );
}
