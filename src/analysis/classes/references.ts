import { ts } from "ts-morph";
import { isDefined, memoized, memoizedWithin, unique } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { mentionsOf } from "../syntax/mentions.js";
import { classOfType, heritageOf, instanceTypeOf, nameNodeOf, type Class } from "./classes.js";
import { hierarchyOf } from "./hierarchy.js";
import { accessAt, isIterated, receiverTypeOf, type Access } from "./member-uses.js";
import { isHashPrivate, type Member, memberNameOf, propertyNamed } from "./members.js";
import { filesThatSee } from "../modules/ripple.js";
import { declarationOf, importsOf, originAt } from "../syntax/symbols.js";
import {
  dottedNameOf,
  isInstanceTest,
  isInType,
  isReference,
  isSuper,
  isThis,
  isWritten,
  thisOwnerOf,
  unwrap,
  walk,
  wrapped,
} from "../syntax/nodes.js";
import { alternativesOf } from "../syntax/types.js";
import { Instances } from "./instances.js";

/** A place in the project that needs a member. */
export interface Reference {
  readonly node: ts.Node;
  /** `contract` is an interface or another type that a class or an instance has to satisfy. */
  readonly via: "this" | "super" | "other" | "type" | "contract";
  /** The classes that the place knows the object by. */
  readonly on: readonly Class[];
}

/** `[a, b] = x` has no name in it, and `({ size } = x)` is no access. */
function accessBy(node: ts.Node, name: string): Access[] {
  const access = accessAt(node);
  if (access?.name === name) return [access];
  if (name === "[Symbol.iterator]" && ts.isExpression(node) && isIterated(node))
    return [{ node, receiver: node, name }];
  const isPicked =
    ts.isObjectLiteralElement(node) && !!node.name && memberNameOf(node.name) === name && isWritten(node.parent);
  const assignment = isPicked ? node.parent.parent : undefined;
  return assignment && ts.isBinaryExpression(assignment) ? [{ node, receiver: assignment.right, name }] : [];
}

/** The accesses under a name in some files, whatever they are on. */
export function accessesNamed(files: readonly ts.SourceFile[], name: string): Access[] {
  if (!name.startsWith("["))
    return unique(mentionsOf(files, name).map(({ parent }) => parent)).flatMap((node) => accessBy(node, name));
  const found: Access[] = [];
  for (const file of files) walk(file, (node) => void found.push(...accessBy(node, name)));
  return found;
}

/** The classes that a type names: for an instance, for a class itself, and through `Readonly` and its like. */
export function classesOfType(checker: ts.TypeChecker, type: ts.Type): Class[] {
  const parts = alternativesOf(checker, type).flatMap((part) => {
    const inner = part.isIntersection() ? part.types : classOfType(part) ? [part] : (part.aliasTypeArguments ?? []);
    return inner.flatMap((found) => alternativesOf(checker, found));
  });
  return unique(parts.map(classOfType).filter(isDefined));
}

function isMember(symbol: ts.Symbol | undefined, member: Member): boolean {
  return symbol?.declarations?.some((found) => member.declarations.some((own) => own === found)) ?? false;
}

function accessesOf(project: Project, files: readonly ts.SourceFile[], member: Member): Reference[] {
  const { checker } = project;
  return accessesNamed(files, member.name).flatMap((access): Reference[] => {
    const { node, name } = access;
    const type = receiverTypeOf(checker, access);
    const symbol =
      ts.isPropertyAccessExpression(node) && node.name.text === name
        ? checker.getSymbolAtLocation(node.name)
        : propertyNamed(checker.getApparentType(type), name);
    if (!isMember(symbol, member)) return [];
    const receiver = access.receiver && unwrap(access.receiver);
    const via = receiver && isSuper(receiver) ? "super" : receiver && isThis(receiver) ? "this" : "other";
    const within = receiver && via === "super" ? thisOwnerOf(receiver).parent : undefined;
    return [{ node, via, on: within && ts.isClassLike(within) ? [within] : classesOfType(checker, type) }];
  });
}

/** `Shape["area"]`, `Pick<Shape, "area">` and `typeof shape.area`. */
function mentionsInTypes({ checker }: Project, files: readonly ts.SourceFile[], member: Member): Reference[] {
  const subjectOf = (node: ts.Node): ts.Type | undefined => {
    if (ts.isQualifiedName(node))
      return node.right.text === member.name ? checker.getTypeAtLocation(node.left) : undefined;
    if (!ts.isLiteralTypeNode(node) || node.getText().slice(1, -1) !== member.name) return undefined;
    const holder = ts.isUnionTypeNode(node.parent) ? node.parent.parent : node.parent;
    const subject = ts.isIndexedAccessTypeNode(holder)
      ? holder.objectType
      : ts.isTypeReferenceNode(holder)
        ? holder.typeArguments?.[0]
        : undefined;
    return subject && checker.getTypeFromTypeNode(subject);
  };
  const found: Reference[] = [];
  for (const node of unique(mentionsOf(files, member.name).map(({ parent }) => parent))) {
    const subject = subjectOf(node);
    if (subject && isMember(checker.getApparentType(subject).getProperty(member.name), member))
      found.push({ node, via: "type", on: classesOfType(checker, subject) });
  }
  return found;
}

const instancesOf = memoized((project: Project) => memoized((node: Class) => new Instances(project, [node])));

function contractsNeeding(project: Project, member: Member): Reference[] {
  const { checker } = project;
  const instances = instancesOf(project)(member.owner);
  const getsIt = (node: Class): boolean => isMember(propertyNamed(instanceTypeOf(checker, node), member.name), member);
  const ancestors = hierarchyOf(project).ancestorsOf(member.owner);
  const asksForIt = (type: ts.Type): boolean =>
    !instances.are(type) &&
    !ancestors.some((node) => node === classOfType(type)) &&
    propertyNamed(type, member.name) !== undefined;
  const declared = instances.classes
    .filter(getsIt)
    .flatMap((node) =>
      (heritageOf(node, ts.SyntaxKind.ImplementsKeyword)?.types ?? [])
        .filter((clause) => propertyNamed(checker.getTypeAtLocation(clause), member.name))
        .map((clause): Reference => ({ node: clause, via: "contract", on: [node] })),
    );
  const handed = instances.handovers().flatMap(({ value, from, to }): Reference[] => {
    const targets = instances.are(from) ? alternativesOf(checker, to) : instances.contentsOf(to).slice(1);
    // In `pick(shape, "area")`, the key may have to be one of the value's.
    const isKeyed =
      ts.isCallExpression(value.parent) &&
      value.parent.arguments.some((key) => ts.isStringLiteralLike(key) && key.text === member.name) &&
      to.isTypeParameter();
    const isAsked = isKeyed || (!instances.areIn(to) && targets.some(asksForIt));
    const held = instances.are(from) ? [from] : instances.contentsOf(from).filter((type) => instances.are(type));
    const on = isAsked ? held.flatMap((type) => classesOfType(checker, type)).filter(getsIt) : [];
    return on.length > 0 ? [{ node: value, via: "contract", on }] : [];
  });
  return [...declared, ...handed];
}

function filesInReachOf(project: Project, member: Member): readonly ts.SourceFile[] {
  return isHashPrivate(member) ? [member.owner.getSourceFile()] : filesThatSee(project, [member.owner]);
}

/** The reads, writes and calls of this very member. They are much cheaper to find than all its references. */
export function accessesToMember(project: Project, member: Member): Reference[] {
  return accessesOf(project, filesInReachOf(project, member), member);
}

/** Every place that needs this very member, as opposed to one that overrides it or that it overrides. */
export function referencesToMember(project: Project, member: Member): Reference[] {
  const files = filesInReachOf(project, member);
  const canBeAskedFor = member.visibility === "public" && !member.isStatic;
  return [
    ...accessesOf(project, files, member),
    ...mentionsInTypes(project, files, member),
    ...(canBeAskedFor ? contractsNeeding(project, member) : []),
  ];
}

export const referencesToClass = memoizedWithin((project: Project, node: Class): readonly ts.Node[] =>
  referencesToDeclaration(project, node, nameNodeOf(node)),
);

/** Every use of a declaration's name, under whatever name it was imported. */
export function referencesToDeclaration(project: Project, node: ts.Node, own: ts.Identifier | undefined): ts.Node[] {
  const { checker } = project;
  const isIt = (name: ts.Node): boolean =>
    originAt(checker, name)?.declarations?.some((found) => found === node || found === own?.parent) ?? false;
  return filesThatSee(project, [node]).flatMap((file) => {
    // A re-export may have renamed it, so only the checker can tell.
    const aliases = importsOf(file).filter(({ local }) => local.text !== own?.text && isIt(local));
    const names = [own?.text, ...aliases.map(({ local }) => local.text)].filter(isDefined);
    return unique(names)
      .flatMap((name) => mentionsOf([file], name))
      .filter(ts.isIdentifier)
      .map((name) => (ts.isPropertyAccessExpression(name.parent) && name.parent.name === name ? name.parent : name))
      .filter((name) => (!ts.isIdentifier(name) || isReference(name)) && isIt(name));
  });
}

/** A class or a value that passes for an instance of a class by its shape, and is none. */
export function findImpostor(project: Project, node: Class): ts.Node | undefined {
  const { checker } = project;
  const instances = instancesOf(project)(node);
  const isTheClass = (type: ts.Type): boolean => classesOfType(checker, type).includes(node);
  const clause = hierarchyOf(project)
    .classes.filter((other) => !instances.classes.includes(other))
    .flatMap((other) => [...(heritageOf(other, ts.SyntaxKind.ImplementsKeyword)?.types ?? [])])
    .find((type) => isTheClass(checker.getTypeAtLocation(type)));
  return clause ?? instances.impostors().find(({ to }) => isTheClass(to))?.value;
}

/** Whether a class's name is there to hand the class on, not to construct, extend, test for or look into it. */
export function handsClassOn(use: ts.Node): boolean {
  const value = wrapped(use);
  const { parent } = value;
  return !(
    isInType(use) ||
    accessAt(parent)?.receiver === value ||
    (ts.isNewExpression(parent) && parent.expression === value) ||
    (isInstanceTest(parent) && parent.right === value) ||
    ts.isExpressionWithTypeArguments(parent) ||
    ts.isExportSpecifier(parent) ||
    ts.isExportAssignment(parent)
  );
}

/** The receiver of an access, if it is a name of a class: `Job` in `Job.sent`, or `jobs.Job` in `jobs.Job.sent`. */
export function classNameIn(checker: ts.TypeChecker, access: ts.Node, owner: Class): ts.Expression | undefined {
  const receiver = accessAt(access)?.receiver;
  const isNamed = receiver && dottedNameOf(receiver) !== undefined;
  const declaration = isNamed ? declarationOf(originAt(checker, unwrap(receiver))) : undefined;
  return declaration === owner || declaration === owner.parent ? receiver : undefined;
}
