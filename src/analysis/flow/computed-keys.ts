// Code that reaches a member by a key which is worked out as the program runs.
import { ts } from "ts-morph";
import { memoized } from "../../model/collections.js";
import { Project } from "../../workspace/project.js";
import { writtenChainsOf } from "../classes/chain.js";
import type { Class } from "../classes/classes.js";
import { accessAt } from "../classes/member-uses.js";
import type { Member } from "../classes/members.js";
import { accessesToMember } from "../classes/references.js";
import { filesThatSee } from "../modules/ripple.js";
import { isOnlyTested } from "../syntax/guards.js";
import { mentionsOf } from "../syntax/mentions.js";
import { dottedNameOf, findAll, isWritten, unwrap, walk } from "../syntax/nodes.js";
import { declarationOf, originAt } from "../syntax/symbols.js";
import { partsOf, typeAt } from "../syntax/types.js";
import { Instances } from "../classes/instances.js";
import { originsOf } from "./origins.js";
import { instanceFlowOf } from "./reach.js";

interface Lookup {
  readonly node: ts.Node;
  readonly subject: ts.Expression;
  readonly key: ts.Expression;
}

function lookupAt(node: ts.Node): Lookup | undefined {
  if (ts.isElementAccessExpression(node)) return { node, subject: node.expression, key: node.argumentExpression };
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InKeyword)
    return { node, subject: node.right, key: node.left };
  if (!ts.isCallExpression(node)) return undefined;
  const [subject, key] = node.arguments;
  return subject && key && /^Reflect\.(has|get)$/.test(dottedNameOf(node.expression) ?? "")
    ? { node, subject, key }
    : undefined;
}

const lookupsIn = memoized((file: ts.SourceFile): Lookup[] => {
  const found: Lookup[] = [];
  walk(file, (node) => {
    const lookup = lookupAt(node);
    if (lookup && !ts.isLiteralExpression(lookup.key)) found.push(lookup);
  });
  return found;
});

/** The pieces of a text that is put together, with nothing for those that are not written out. */
function piecesOf(written: ts.Expression): (string | undefined)[] {
  const key = unwrap(written);
  if (ts.isStringLiteralLike(key)) return [key.text];
  if (ts.isTemplateExpression(key))
    return [key.head.text, ...key.templateSpans.flatMap(({ literal }) => [undefined, literal.text])];
  const isJoined = ts.isBinaryExpression(key) && key.operatorToken.kind === ts.SyntaxKind.PlusToken;
  return isJoined ? [...piecesOf(key.left), ...piecesOf(key.right)] : [undefined];
}

/** Whether a key is built to match a name, as `on${event}` is `onClick`. Nothing, for a key that is not built. */
function isBuiltAs(project: Project, key: ts.Expression, name: string): boolean | undefined {
  const built = originsOf(project, key)
    .map(piecesOf)
    .filter((pieces) => pieces.length > 1 && (pieces[0] ?? pieces.at(-1)));
  return built.length > 0
    ? built.some((pieces) => name.startsWith(pieces[0] ?? "") && name.endsWith(pieces.at(-1) ?? ""))
    : undefined;
}

/** The `key` of `Object.keys(value).map((key) => …)`. A method is on the prototype, and so is not among those. */
function isListedKey(checker: ts.TypeChecker, key: ts.Expression): boolean {
  const parameter = declarationOf(originAt(checker, unwrap(key)));
  const call = parameter && ts.isParameter(parameter) ? parameter.parent.parent : undefined;
  const list = call && ts.isCallExpression(call) ? accessAt(call.expression)?.receiver : undefined;
  return (
    !!list &&
    ts.isCallExpression(list) &&
    /^(Object\.keys|(\w+\.)?objectKeys)$/.test(dottedNameOf(list.expression) ?? "")
  );
}

/** Whether a string in the project could be where a key comes from: the name alone, or as a placeholder or in a path. */
function isSpelledOut({ files }: Project, name: string): boolean {
  const spells = ({ text, parent }: ts.StringLiteralLike): boolean =>
    !ts.isLiteralTypeNode(parent) &&
    !ts.isImportDeclaration(parent) &&
    text.split(/[^\p{ID_Continue}$ ]+/u).some((word) => word.trim() === name);
  return files.some((file) => file.text.includes(name) && findAll(file, ts.isStringLiteralLike).some(spells));
}

/**
 * A place where a key may be a member's name, on an instance of one of some classes. Where the types have lost sight of
 * the object, any string would do, so the project has to spell the name or build it.
 */
export function findComputedUse(
  project: Project,
  classes: readonly Class[],
  name: string,
  wanted: "all" | "reads" | "tests" = "all",
): ts.Node | undefined {
  const onlyTests = wanted === "tests";
  const { checker } = project;
  const line = new Instances(project, writtenChainsOf(project, classes), "exactly");
  const mayBeTheName = (key: ts.Expression): boolean =>
    partsOf(typeAt(checker, key)).some((type) =>
      type.isStringLiteral()
        ? type.value === name
        : type.flags & (ts.TypeFlags.StringLike | ts.TypeFlags.Any | ts.TypeFlags.Instantiable),
    );
  const isSymbol = (key: ts.Expression): boolean => `[${String(dottedNameOf(key))}]` === name;
  const isTyped = ({ node, subject, key }: Lookup): boolean =>
    line.are(typeAt(checker, unwrap(subject))) &&
    (name.startsWith("[")
      ? isSymbol(key) && !ts.isElementAccessExpression(node)
      : mayBeTheName(key) && isBuiltAs(project, key, name) !== false);
  const counts = ({ node }: Lookup): boolean =>
    !ts.isElementAccessExpression(node) ||
    (onlyTests
      ? isOnlyTested(node)
      : wanted === "all" || (!isWritten(node) && !isListedKey(checker, node.argumentExpression)));
  const typed = filesThatSee(project, line.classes)
    .flatMap((file) => lookupsIn(file))
    .filter(counts)
    .find(isTyped);
  if (typed || classes.length === 0) return typed?.node;
  const isSpelled = isSpelledOut(project, name);
  // Code that only asks for a new member has to be given its very name.
  const isGiven = (key: ts.Expression): boolean =>
    isSpelled &&
    (!onlyTests || originsOf(project, key).some((origin) => ts.isStringLiteralLike(origin) && origin.text === name));
  const isMeant = ({ node, key }: Lookup): boolean => {
    if (name.startsWith("[")) return isSymbol(key) && !ts.isElementAccessExpression(node);
    if (isWritten(node) || (!isSpelled && piecesOf(key).length < 2)) return false;
    return (isBuiltAs(project, key, name) ?? isGiven(key)) && mayBeTheName(key);
  };
  return project.files
    .flatMap((file) => lookupsIn(file))
    .find(
      (lookup) => counts(lookup) && isMeant(lookup) && instanceFlowOf(project, classes).surelyReaches(lookup.subject),
    )?.node;
}

/** Whether a computed use could be of a member only by a name that comes from outside: its key is any string. */
export function isOnlyByOutsideName(project: Project, use: ts.Node, name: string): boolean {
  const key = lookupAt(use)?.key;
  const code = ts.findAncestor(use, (node) => ts.isClassElement(node) || ts.isSourceFile(node.parent)) ?? use;
  const listsKeys =
    findAll(code, ts.isIdentifier).some(({ text }) => /^(getOwnPropertyNames|ownKeys|keys)$/.test(text)) ||
    findAll(code, ts.isForInStatement).length > 0;
  const isAnyString = !!key && (typeAt(project.checker, unwrap(key)).flags & ts.TypeFlags.String) !== 0;
  return isAnyString && !listsKeys && isBuiltAs(project, key, name) === undefined && !isSpelledOut(project, name);
}

/** A call that is given an instance and a method's name, as a test's spy or stub is. */
export function findSpy(project: Project, instances: Instances, name: string): ts.Node | undefined {
  const isSpied = (mention: ts.Node): boolean => {
    const given: readonly ts.Expression[] = ts.isCallExpression(mention.parent) ? mention.parent.arguments : [];
    const [subject, key] = given;
    return (
      !!subject &&
      key === mention &&
      ts.isStringLiteralLike(key) &&
      instances.are(typeAt(project.checker, unwrap(subject)))
    );
  };
  return mentionsOf(project.files, name).find(isSpied)?.parent;
}

/** A place that replaces a method on one object, by assignment or as a test's spy does. */
export function findPatch(project: Project, member: Member): ts.Node | undefined {
  return (
    accessesToMember(project, member).find(({ node, via }) => via === "other" && isWritten(node))?.node ??
    findSpy(project, new Instances(project, [member.owner]), member.name)
  );
}
