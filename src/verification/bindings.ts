// The bindings judge: each name in kept or moved code means what it meant.
import { ts } from "ts-morph";
import { chainOf, codeAmong, dependsOnItsClass } from "../analysis/classes/chain.js";
import { classNameOf, mixinNameOf, type Class } from "../analysis/classes/classes.js";
import { isUsedAsValue } from "../analysis/classes/member-uses.js";
import {
  contains,
  isContainer,
  isInType,
  isReference,
  isStatic,
  isSuper,
  isThis,
  thisOwnerOf,
  unwrap,
  walk,
  wrapped,
} from "../analysis/syntax/nodes.js";
import { conflictAt } from "../analysis/syntax/places.js";
import { declarationOf, importBehind, isGlobal, isTopLevel, originAt } from "../analysis/syntax/symbols.js";
import { isDefined } from "../model/collections.js";
import type { Project } from "../workspace/project.js";
import { runsCodeOf } from "./member-origins.js";
import { touchedClasses } from "./touched-classes.js";
import { placeBefore, type Trial, type Problem } from "./problem.js";

/** The built-ins that generated code names. */
const BUILT_INS = new Set(["Error", "TypeError", "Object", "Reflect", "Promise", "WeakMap", "Pick", "Partial", "Omit"]);

const EQUALITIES = new Set([
  ts.SyntaxKind.EqualsEqualsToken,
  ts.SyntaxKind.EqualsEqualsEqualsToken,
  ts.SyntaxKind.ExclamationEqualsToken,
  ts.SyntaxKind.ExclamationEqualsEqualsToken,
]);

function isSameDeclaration({ map }: Trial, was: ts.Symbol, is: ts.Symbol): boolean {
  const old: readonly ts.Node[] = was.declarations ?? [];
  return old.length === 0 || (is.declarations ?? []).some((found) => old.includes(map.originOf(found) ?? found));
}

/** Whether the old declaration of a local is out of the moved code's sight, so that the plan has to supply another. */
function isLeftBehind({ map }: Trial, declaration: ts.Node, name: ts.Node): boolean {
  const scopeOf = (local: ts.Node): ts.Node =>
    ts.findAncestor(local.parent, (above) => ts.isFunctionLike(above) || ts.isClassLike(above) || isContainer(above)) ??
    local;
  return !isTopLevel(declaration) && !map.imagesOf(declaration).some((image) => contains(scopeOf(image), name));
}

function judgeName(trial: Trial, old: ts.Identifier, name: ts.Identifier): Problem | undefined {
  const { before, after, map } = trial;
  const [was, is] = [originAt(before.checker, old), originAt(after.checker, name)];
  // A name that leads nowhere is the compiler's to report.
  if (!was || !is || isSameDeclaration(trial, was, is)) return undefined;
  const [meant, found] = [declarationOf(was), declarationOf(is)];
  if (!meant || !found || (importBehind(was) && importBehind(is))) return undefined;
  const isSupplied = !isTopLevel(found) && isLeftBehind(trial, meant, name);
  const isRedeclared = isInType(name) && !map.originOf(found) && (isTopLevel(found) || !isTopLevel(meant));
  if (isSupplied || isRedeclared) return undefined;
  const message = `${old.text} would mean another ${name.text} once this code has moved.`;
  return {
    conflict: conflictAt(old, "name-capture", message, `Rename one of the two first.`),
    node: name,
    cause: isTopLevel(found) ? undefined : { kind: "captured", by: found },
  };
}

/** `new.target === Base` asks for that very class, so no other can stand in for it there. */
function judgeComparedClass(trial: Trial, old: ts.Identifier, name: ts.Identifier): Problem | undefined {
  const { before, after, claims } = trial;
  const { parent } = wrapped(old);
  const isCompared = ts.isBinaryExpression(parent)
    ? EQUALITIES.has(parent.operatorToken.kind)
    : ts.isCaseClause(parent);
  const [was, is] = isCompared ? [originAt(before.checker, old), originAt(after.checker, name)] : [];
  const meant = declarationOf(was);
  if (!was || !is || !meant || !ts.isClassLike(meant) || claims.successorOf(meant) || isSameDeclaration(trial, was, is))
    return undefined;
  const message = `This asks for ${old.text} itself, and would ask for ${name.text}.`;
  return { conflict: conflictAt(old, "instanceof", message, "Change this code first."), node: name };
}

function judgeNewName(trial: Trial, name: ts.Identifier): Problem | undefined {
  const { after, map } = trial;
  const symbol = BUILT_INS.has(name.text) && !map.isLookedUp(name) ? originAt(after.checker, name) : undefined;
  if (!symbol || isGlobal(after.checker, symbol)) return undefined;
  const message = `The new code needs the built-in ${name.text}, and that name means something else there.`;
  const place = placeBefore(trial, name.getSourceFile(), name.getStart());
  return {
    conflict: { code: "name-capture", message, remedy: `Rename your ${name.text} first.`, ...place },
    node: name,
  };
}

function isRelated(project: Project, one: Class, other: Class): boolean {
  return chainOf(project, one).includes(other) || chainOf(project, other).includes(one) || !!mixinNameOf(other);
}

/** Whether an access that has moved to another object finds there the member that it found before. */
function followsItsMember(trial: Trial, old: ts.Node, keyword: ts.Node): boolean {
  const [was, is] = [wrapped(old).parent, wrapped(keyword).parent];
  if (ts.isVariableDeclaration(was) || ts.isElementAccessExpression(was)) return !isUsedAsValue(old);
  if (!ts.isPropertyAccessExpression(was) || !ts.isPropertyAccessExpression(is)) return false;
  const [meant, found] = [originAt(trial.before.checker, was.name), originAt(trial.after.checker, is.name)];
  const isNew = (declaration: ts.Node): boolean => !trial.map.originOf(declaration);
  return !meant || !found || isSameDeclaration(trial, meant, found) || !!found.declarations?.every(isNew);
}

function judgeThis(trial: Trial, old: ts.Node, keyword: ts.Node): Problem | undefined {
  const { after, map } = trial;
  const [was, is] = [thisOwnerOf(old), thisOwnerOf(keyword)];
  const [oldClass, newClass] = [was, is].map((owner) => ts.findAncestor(owner, ts.isClassLike));
  const isKept =
    ts.isClassElement(was) && ts.isClassElement(is) && oldClass === was.parent && newClass === is.parent
      ? isStatic(was) === isStatic(is) &&
        (map.imagesOf(oldClass).every((image) => isRelated(after, image, newClass)) ||
          followsItsMember(trial, old, keyword))
      : was.kind === is.kind && (map.originOf(is) ?? was) === was;
  if (isKept) return undefined;
  const message = "`this` would be another object once this code has moved.";
  return { conflict: conflictAt(old, "this-escapes", message, "Pass the object as a parameter first."), node: keyword };
}

function judgeArguments({ map }: Trial, old: ts.Node, name: ts.Node): Problem | undefined {
  const [was, is] = [thisOwnerOf(old), thisOwnerOf(name)];
  if (map.originOf(is) === was) return undefined;
  const message = "`arguments` would be another function's once this code has moved.";
  return { conflict: conflictAt(old, "arguments", message, "Use a rest parameter first."), node: name };
}

/** The class whose code a `super.m` or a `Class.m` starts its search in, and the classes after it. */
function searchedBy(project: Project, receiver: ts.Node, heir?: Class): readonly Class[] {
  const within = isSuper(receiver) ? thisOwnerOf(receiver).parent : undefined;
  if (within && !ts.isClassLike(within)) return [];
  // What is above a mixin shows only in a class that applies it.
  const chain = within && chainOf(project, heir && chainOf(project, heir).includes(within) ? heir : within);
  if (within && chain) return chain.slice(chain.indexOf(within) + 1);
  const named = isReference(receiver) ? declarationOf(originAt(project.checker, receiver)) : undefined;
  return named && ts.isClassLike(named) ? chainOf(project, named) : [];
}

/** `super.m` and `Class.m` are bound where they are written, whatever the object. */
function judgeFixedAccess(trial: Trial, name: ts.MemberName, access: ts.PropertyAccessExpression): Problem | undefined {
  const { before, after, map, claims } = trial;
  const old = map.originOf(name)?.parent;
  if (!old || !ts.isPropertyAccessExpression(old) || old.name.text !== name.text) return undefined;
  const [oldReceiver, receiver] = [unwrap(old.expression), unwrap(access.expression)];
  const owner = ts.findAncestor(old, ts.isClassLike);
  const [oldLine, line] = [
    searchedBy(before, oldReceiver),
    searchedBy(after, receiver, owner && map.imagesOf(owner)[0]),
  ];
  if (isSuper(oldReceiver) !== isSuper(receiver) || (!isSuper(receiver) && line.length === 0)) return undefined;
  const key = (isSuper(receiver) && !isStatic(thisOwnerOf(receiver)) ? "" : "static ") + name.text;
  const [was, is] = [codeAmong(oldLine, key), codeAmong(line, key)];
  if (isSuper(receiver)) {
    if (was === is || (was && is && runsCodeOf(trial, is, was)) || (was && claims.replaces(was.declarations[0])))
      return undefined;
    const message = `super.${name.text} would no longer reach the member that it does now.`;
    const remedy = "Move the code that it needs into a protected method first.";
    return { conflict: conflictAt(old, "super-binding", message, remedy), node: access, cause: { kind: "moved", key } };
  }
  if (!was || !is || !line[0] || !oldLine[0] || claims.replaces(was.declarations[0])) return undefined;
  const isSameClass = map.originOf(line[0]) === oldLine[0];
  if (runsCodeOf(trial, is, was) && (isSameClass || !dependsOnItsClass(before, was))) return undefined;
  const message = `${classNameOf(oldLine[0])}.${name.text} would be reached through ${classNameOf(line[0])}, and could give another result.`;
  return {
    conflict: conflictAt(old, "static-state", message, "Leave the static in its class."),
    node: access,
    cause: { kind: "moved", key },
  };
}

function judge(trial: Trial, node: ts.Node): Problem | undefined {
  const { map, claims } = trial;
  if (ts.isPropertyAccessExpression(node))
    return isSuper(node.expression) || ts.isIdentifier(node.expression)
      ? judgeFixedAccess(trial, node.name, node)
      : undefined;
  if (!isReference(node) && !isThis(node)) return undefined;
  const place = map.placeOfOrigin(node);
  if (!place) return isThis(node) ? undefined : judgeNewName(trial, node);
  const old = map.originOf(node);
  if (!old || claims.ofKind("follows-member").some(({ keyword }) => keyword === old)) return undefined;
  if (isThis(node)) return place.isRewritten ? undefined : judgeThis(trial, old, node);
  if (!isReference(old)) return undefined;
  if (place.isRewritten) return judgeComparedClass(trial, old, node);
  return node.text === "arguments" ? judgeArguments(trial, old, node) : judgeName(trial, old, node);
}

export function changedBindings(trial: Trial): Problem[] {
  const problems: (Problem | undefined)[] = [];
  // A class that the edit leaves alone may reach a changed one through `super`.
  const heirs = touchedClasses(trial).flatMap(({ image }) =>
    image && !trial.edited.includes(image.getSourceFile()) ? [image] : [],
  );
  for (const root of [...trial.edited, ...heirs])
    walk(root, (node) => {
      if (ts.isImportDeclaration(node)) return false;
      if (ts.isSourceFile(root) || (ts.isPropertyAccessExpression(node) && isSuper(node.expression)))
        problems.push(judge(trial, node));
      return true;
    });
  return problems.filter(isDefined);
}
