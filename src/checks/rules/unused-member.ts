import { ts } from "ts-morph";
import { chainOf } from "../../analysis/classes/chain.js";
import {
  classesIn,
  classNameOf,
  classOfType,
  heritageOf,
  isAmbient,
  nameNodeOf,
  type Class,
} from "../../analysis/classes/classes.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { receiverTypeOf } from "../../analysis/classes/member-uses.js";
import { inheritedAs, initializerOf, membersOf, type Member } from "../../analysis/classes/members.js";
import { isInMembers } from "../../analysis/classes/needs.js";
import { overriddenBy } from "../../analysis/classes/overrides.js";
import { accessesNamed } from "../../analysis/classes/references.js";
import { remainingUsesOf } from "../../analysis/classes/remaining-uses.js";
import { Instances, type Handover } from "../../analysis/classes/instances.js";
import { findUnseenUse } from "../../analysis/frameworks/unseen-uses.js";
import { isPublished } from "../../analysis/modules/public-surface.js";
import { mentionsOf } from "../../analysis/syntax/mentions.js";
import { decoratorsOf, findAll, isInstanceTest, isInType, isWritten, unwrap } from "../../analysis/syntax/nodes.js";
import { originAt, parameterFilledBy } from "../../analysis/syntax/symbols.js";
import { memoized } from "../../model/collections.js";
import { safeDelete } from "../../refactorings/safe-delete/index.js";
import { MAX_TYPE_TESTS } from "../../workspace/limits.js";
import { packageOf } from "../../workspace/manifest.js";
import type { Project } from "../../workspace/project.js";
import { isConfined, usesOfClass } from "../confinement.js";
import type { Rule } from "../rule.js";
import { isCalledImplicitly } from "../../analysis/classes/implicit-members.js";
import { changesNothing } from "../../analysis/effects/effects.js";
import { whoAsksFor } from "../../analysis/escape/members.js";
import { whoSeesPrototype } from "../../analysis/escape/own-properties.js";

/** Asking the compiler about each name in such a function would take long, so the name alone has to do. */
const hasTooManyTests = memoized((code: ts.Node): boolean => findAll(code, isInstanceTest).length > MAX_TYPE_TESTS);

/** Most members are used where the first look finds it. */
function isPlainlyUsed(project: Project, member: Member): boolean {
  const { checker } = project;
  const home = member.owner.getSourceFile();
  const isUse = (name: ts.Node): boolean => {
    // Code may look a member up by a name that it is given as a string.
    if (ts.isStringLiteralLike(name)) return true;
    const access = name.parent;
    return (
      ts.isPropertyAccessExpression(access) &&
      access.name === name &&
      !isWritten(access) &&
      !isInMembers([member], access) &&
      (hasTooManyTests(ts.findAncestor(name, ts.isFunctionLike) ?? name.getSourceFile()) ||
        !!checker.getSymbolAtLocation(name)?.declarations?.includes(member.declarations[0]))
    );
  };
  return (
    mentionsOf([home], member.name).some(isUse) ||
    project.files.some((file) => file !== home && mentionsOf([file], member.name).some(isUse))
  );
}

/** Whether something asks for a name where its type does not promise it, and so may get any class's. */
function isAskedForBlindly({ checker, files }: Project, member: Member): boolean {
  return accessesNamed(files, member.name).some((access) => {
    const { node, receiver } = access;
    const type = checker.getApparentType(checker.getNonNullableType(receiverTypeOf(checker, access)));
    const property = type.getProperty(member.name);
    const isCast = !!receiver && unwrap(receiver) !== receiver;
    const isOthers = property?.valueDeclaration !== member.declarations[0];
    return (
      !isInMembers([member], node) &&
      (!property || (!member.isStatic && (isCast || (isOthers && !!(property.flags & ts.SymbolFlags.Optional)))))
    );
  });
}

/** A class that implements another stands in for it, statics too, though the compiler compares only their instances. */
function standsInForStatic({ checker }: Project, { isStatic, owner, name }: Member): boolean {
  const models = isStatic ? (heritageOf(owner, ts.SyntaxKind.ImplementsKeyword)?.types ?? []) : [];
  return models.some(({ expression }) =>
    originAt(checker, expression)?.exports?.has(ts.escapeLeadingUnderscores(name)),
  );
}

/** Whether a class is a type argument whose parameter's bound asks for a member. */
function fillsBoundWith(project: Project, node: Class, name: string): boolean {
  const { checker } = project;
  return usesOfClass(project, node).some(({ parent }) => {
    if (!ts.isTypeReferenceNode(parent)) return false;
    const call = parent.parent;
    const callee = ts.isCallOrNewExpression(call) ? checker.getResolvedSignature(call)?.declaration : undefined;
    const generic = callee && ts.isConstructorDeclaration(callee) ? callee.parent : callee;
    const owner = generic ?? (ts.isNewExpression(call) ? classOfType(checker.getTypeAtLocation(call)) : undefined);
    const position = ts.isCallOrNewExpression(call) ? (call.typeArguments?.indexOf(parent) ?? -1) : -1;
    const filled = owner
      ? ts.getEffectiveTypeParameterDeclarations(owner)[position]
      : parameterFilledBy(checker, parent);
    const bound = filled?.constraint;
    return !!bound && !!checker.getTypeFromTypeNode(bound).getNonNullableType().getProperty(name);
  });
}

/** An instance that loses its type, as a test's fake does, may come back as any other that has a member of this name. */
function mayPassForAnother(project: Project, member: Member): boolean {
  const isAskedOfOthers = accessesNamed(project.files, member.name).some(
    ({ node }) => !isInMembers([member], node) && !isWritten(node),
  );
  const instances = new Instances(project, [member.owner]);
  const losesType = ({ from, to }: Handover): boolean =>
    instances.are(from) && (to.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
  return isAskedOfOthers && instances.handovers().some(losesType);
}

function isUnused(project: Project, member: Member): boolean {
  const family = hierarchyOf(project).familyOf(member.owner);
  const isAskedFor = member.name.startsWith("[") || isCalledImplicitly(member.name);
  if (
    member.visibility === "private" ||
    isAskedFor ||
    standsInForStatic(project, member) ||
    overriddenBy(project, member) ||
    inheritedAs(project.checker, member)
  )
    return false;
  if (
    family.some((node) => decoratorsOf(node).length > 0 || isPublished(project, node, "possibly")) ||
    isPlainlyUsed(project, member)
  )
    return false;
  // A library reads a class's statics by name, as React does `defaultProps`.
  const isGivenAway = (node: Class): boolean =>
    chainOf(project, node).some(isAmbient) ||
    usesOfClass(project, node).some(
      (use) => ts.isExpression(use) && !isInType(use) && project.checker.getContextualType(use) !== undefined,
    );
  if (family.some(isGivenAway) || findUnseenUse(project, family, member.name)) return false;
  if (!member.isStatic && family.some((node) => fillsBoundWith(project, node, member.name))) return false;
  const runs = initializerOf(member);
  if (isAskedForBlindly(project, member) || (runs && !changesNothing(project, runs))) return false;
  // A field shows wherever its object is printed or handed on.
  if (member.kind === "field" && !member.isStatic && !isConfined(project, member.owner)) return false;
  // The dearest questions come last.
  const {
    uses,
    family: { declarations },
  } = remainingUsesOf(project, member);
  const home = member.owner.getSourceFile().fileName;
  // The callers of another package's declaration need not be among the files that this package loads.
  const isContract = declarations.some(
    (found) =>
      packageOf(found.getSourceFile().fileName) !== packageOf(home) ||
      (ts.isInterfaceDeclaration(found.parent) && isPublished(project, found.parent, "possibly")),
  );
  return (
    uses.length === 0 &&
    !isContract &&
    (member.isStatic ||
      !(whoAsksFor(project, family, member.name, "lose").length > 0 || mayPassForAnother(project, member))) &&
    family.every((node) => whoSeesPrototype(project, node, [member.name]).length === 0)
  );
}

export const unusedMember: Rule = {
  id: "unused-member",
  number: 990018,
  severity: "hint",
  summary: "Nothing uses a public or protected member of a class that the package keeps to itself.",
  help: "Delete it with safe-delete.",
  isProjectWide: true,
  find: (project, file) =>
    classesIn(file)
      .filter((node) => !isAmbient(node) && nameNodeOf(node))
      .flatMap((node) => [...membersOf(node).values()])
      .filter((member) => isUnused(project, member))
      .map(({ name, owner, declarations: [{ name: at }] }) => ({
        node: at,
        message: `Nothing uses ${name}.`,
        related: [[nameNodeOf(owner) ?? owner, `The package does not publish ${classNameOf(owner)}.`]],
        fixes: [{ title: `Safe delete ${name}`, refactoring: safeDelete, at }],
      })),
};
