// Finds the signatures that change together, and the calls of each.
import path from "node:path";
import { ts } from "ts-morph";
import { chainOf } from "../../analysis/classes/chain.js";
import { classOfType, type Class } from "../../analysis/classes/classes.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { familyOfMember } from "../../analysis/classes/member-family.js";
import { accessAt, receiverTypeOf, thisValuesIn, type Access } from "../../analysis/classes/member-uses.js";
import {
  isMemberDeclaration,
  isParameterProperty,
  memberNameOf,
  membersOf,
  ownerOf,
  propertyNamed,
} from "../../analysis/classes/members.js";
import {
  accessesNamed,
  classesOfType,
  referencesToClass,
  referencesToMember,
} from "../../analysis/classes/references.js";
import { filesThatSee } from "../../analysis/modules/ripple.js";
import { isOnlyTested } from "../../analysis/syntax/guards.js";
import { usesOfDeclaration } from "../../analysis/syntax/mentions.js";
import {
  callOf,
  contains,
  findAll,
  isInType,
  isPlainAssignment,
  isStatic,
  isSuper,
  isThis,
  parameterAt,
  skipParentheses,
  thisOwnerOf,
  unwrap,
  wrapped,
} from "../../analysis/syntax/nodes.js";
import { conflictAt } from "../../analysis/syntax/places.js";
import { partsOf } from "../../analysis/syntax/types.js";
import { reachable, unique } from "../../model/collections.js";
import { Refusal } from "../../model/errors.js";
import type { Project } from "../../workspace/project.js";
import { isStandardLibrary } from "../../workspace/standard-library.js";
import { isCalledWithArguments } from "../../analysis/classes/implicit-members.js";
import { changeMadeBy } from "../../analysis/effects/effects.js";
import type { Sighting } from "../../analysis/escape/uses.js";
import { classEscapeOf, escapeOf } from "../../analysis/escape/escape.js";
import { sightingAt, whoLooksUp } from "../../analysis/escape/members.js";
import { declarationOf, originAt } from "../../analysis/syntax/symbols.js";
import { trailBackFrom } from "../../analysis/escape/sources.js";
import { whereProxiesPassFor } from "../../analysis/escape/plain-data.js";
import { whoConstructsUnchecked } from "../../analysis/escape/identity.js";

export interface Call {
  readonly node: ts.CallExpression | ts.NewExpression;
  /** How many arguments come before the parameters', as in `m.call(receiver, …)`. */
  readonly offset: number;
}

/** Declarations whose parameters match by position: a method's whole family, or one constructor with its overloads. */
export interface Signature {
  readonly declarations: readonly ts.SignatureDeclaration[];
  readonly calls: readonly Call[];
  /** Where it is handed on, to be called by code that we cannot change. */
  readonly values: readonly ts.Node[];
  /** Functions that are assigned in its place, and whose parameters we cannot change. */
  readonly standIns?: readonly ts.Expression[];
  /** Where code that has no types for it may use it. */
  readonly unproved?: readonly Sighting[];
  /** The subclasses' constructors that call it. */
  readonly heirs: readonly Signature[];
}

function functionOf(declaration: ts.Node): ts.SignatureDeclaration | undefined {
  if (ts.isFunctionLike(declaration)) return ts.isAccessor(declaration) ? undefined : declaration;
  const { initializer, type }: { initializer?: ts.Expression; type?: ts.Node; kind: ts.SyntaxKind } = declaration;
  const code = initializer ? unwrap(initializer) : type;
  return code && ts.isFunctionLike(code) ? code : undefined;
}

/** The values that an expression chooses from. */
function choicesOf(written: ts.Expression): ts.Expression[] {
  const value = unwrap(written);
  return ts.isConditionalExpression(value) ? [value.whenTrue, value.whenFalse].flatMap(choicesOf) : [value];
}

/** The method in `this.m.bind(this)`, which takes the same arguments. */
function unbound(value: ts.Expression): ts.Node {
  const access = ts.isCallExpression(value) && value.arguments.length === 1 ? accessAt(value.expression) : undefined;
  return access?.name === "bind" && access.receiver ? unwrap(access.receiver) : value;
}

/** The uses that no type leads to: on an untyped receiver, as in JavaScript, or by a computed key. */
function uncheckedUsesOf(
  project: Project,
  classes: readonly Class[],
  method: ts.MethodDeclaration | ts.MethodSignature,
  family: readonly ts.Node[],
): Sighting[] {
  const { checker } = project;
  const [name, part] = [memberNameOf(method.name), isStatic(method) ? "class" : "instance"] as const;
  if (classes.length === 0 || name.startsWith("#")) return [];
  const escape = escapeOf(project, classes);
  const isUntyped = (access: Access): boolean =>
    !propertyNamed(checker.getApparentType(receiverTypeOf(checker, access)), name);
  const isCast = ({ receiver }: Access): boolean => !!receiver && ts.isAssertionExpression(skipParentheses(receiver));
  const accesses = accessesNamed(project.files, name).filter(
    (access) => !family.includes(access.node) && !isOnlyTested(access.node) && (isUntyped(access) || isCast(access)),
  );
  return [
    ...accesses.flatMap((access) => sightingAt(project, escape, access, part)),
    ...whoLooksUp(project, escape, name, ["read"], part),
  ];
}

function ofMethod(project: Project, method: ts.MethodDeclaration | ts.MethodSignature): Signature {
  const { declarations, accesses } = familyOfMember(project, method);

  const foreign = declarations.find((found) => project.whyNotEditable(found.getSourceFile(), false));
  if (foreign) {
    const file = foreign.getSourceFile();
    const message = `${memberNameOf(method.name)} stands for a method in ${path.basename(file.fileName)}, which ${String(project.whyNotEditable(file))}.`;
    throw new Refusal(
      conflictAt(method, "not-editable", message, "Add a method of your own, and have this one call it."),
    );
  }
  const calls: Call[] = [];
  const values: ts.Node[] = declarations.filter((found) => !functionOf(found));
  const writes = accesses
    .map(({ node }) => node)
    .filter((node) => isPlainAssignment(node.parent) && node.parent.left === node);
  const assigned = writes.flatMap(({ parent }) => (isPlainAssignment(parent) ? choicesOf(parent.right) : []));
  const isOfFamily = (value: ts.Expression): boolean => accesses.some(({ node }) => node === unbound(value));
  // `this.m = this.m.bind(this)` leaves the method what it was.
  const kept = [...writes, ...assigned.map(unbound)];
  for (const { node } of accesses) {
    const through = accessAt(wrapped(node).parent);
    const [direct, indirect] = [callOf(node), through?.name === "call" ? callOf(through.node) : undefined];
    const call = direct ?? indirect;
    if (call) calls.push({ node: call, offset: direct ? 0 : 1 });
    else if (!kept.includes(node) && !isOnlyTested(node)) values.push(node);
  }
  const owners = declarations.map(({ parent }) => parent).filter(ts.isClassLike);
  const classes = unique(owners.flatMap((node) => hierarchyOf(project).familyOf(node)));
  const unchecked = uncheckedUsesOf(
    project,
    classes,
    method,
    accesses.map(({ node }) => node),
  );
  values.push(...unchecked.filter(({ certainty }) => certainty === "proved").map(({ node }) => node));
  if (isCalledWithArguments(memberNameOf(method.name))) values.push(method.name);
  return {
    declarations: [...declarations, ...assigned].flatMap((found) => functionOf(found) ?? []),
    calls,
    values,
    standIns: assigned.filter((value) => !ts.isFunctionLike(value) && !isOfFamily(value)),
    unproved: [
      ...unchecked.filter(({ certainty }) => certainty !== "proved"),
      ...declarations
        .map(({ parent }) => parent)
        .filter(ts.isInterfaceDeclaration)
        .flatMap((owner) => whereProxiesPassFor(project, owner)),
    ],
    heirs: [],
  };
}

function ofConstructor(project: Project, owner: Class): Signature {
  const { checker } = project;
  const hierarchy = hierarchyOf(project);
  const hasOwn = (node: Class): boolean => node.members.some(ts.isConstructorDeclaration);
  const sharing = [...reachable([owner], (node) => hierarchy.childrenOf(node).filter((child) => !hasOwn(child)))];
  const declarations = owner.members.filter(ts.isConstructorDeclaration);
  const isCall = (node: ts.Node): node is Call["node"] =>
    (ts.isNewExpression(node) || (ts.isCallExpression(node) && isSuper(node.expression))) &&
    declarations.some((found) => found === checker.getResolvedSignature(node)?.declaration);
  const isHandedOn = (use: ts.Node): boolean => {
    const value = wrapped(use);
    const expected =
      ts.isExpression(value) && !isInType(use) && !ts.isExportAssignment(value.parent)
        ? checker.getContextualType(value)
        : undefined;
    // A generic function takes on the class's type, and its own code knows no parameters.
    const isTakenAsAny =
      ts.isCallOrNewExpression(value.parent) &&
      !!checker.getResolvedSignature(value.parent)?.declaration?.typeParameters;
    return !!expected && (isTakenAsAny || !classesOfType(checker, expected).some((node) => sharing.includes(node)));
  };
  const line = unique([...chainOf(project, owner), ...sharing]);
  /** A value of the type `typeof Base` may be a subclass that has a constructor of its own. */
  const mayConstructAnHeir = ({ expression }: ts.NewExpression): boolean => {
    const named = declarationOf(originAt(checker, unwrap(expression)));
    const heirs = hierarchy.descendantsOf(owner).filter((node) => !sharing.includes(node));
    return (
      !(named && ts.isClassLike(named)) &&
      !isThis(expression) &&
      heirs.length > 0 &&
      !!classEscapeOf(project, heirs).flowAt(expression, "class")
    );
  };
  /** It constructs one of several classes, or an instance's own, and the compiler's choice of constructor is a guess. */
  const isUncertain = (creation: ts.NewExpression): boolean => {
    const choices = partsOf(checker.getTypeAtLocation(creation.expression)).map(classOfType);
    const isOurs = (node: Class | undefined): boolean => !!node && sharing.includes(node);
    if (choices.some(isOurs)) return !choices.every(isOurs) || mayConstructAnHeir(creation);
    return trailBackFrom(project, creation.expression).some((origin) => {
      const access = accessAt(unwrap(origin));
      return (
        access?.name === "constructor" &&
        classesOfType(checker, receiverTypeOf(checker, access)).some((node) => line.includes(node))
      );
    });
  };
  const statics = chainOf(project, owner)
    .flatMap((node) => thisValuesIn(node, node))
    .filter((keyword) => isStatic(thisOwnerOf(keyword)));
  const inherited = statics.filter(
    (keyword) => ts.isNewExpression(wrapped(keyword).parent) && !isCall(wrapped(keyword).parent),
  );
  const isReached = (keyword: ts.Node): boolean => {
    const factory = thisOwnerOf(keyword);
    return (
      isMemberDeclaration(factory) &&
      sharing.some((node) =>
        referencesToClass(project, node).some(({ parent }) => accessAt(parent)?.name === memberNameOf(factory.name)),
      )
    );
  };
  return {
    declarations,
    calls: filesThatSee(project, [owner])
      .flatMap((file) => findAll(file, isCall))
      .map((node) => ({ node, offset: 0 })),
    values: [
      ...sharing.flatMap((node) => referencesToClass(project, node)).filter(isHandedOn),
      ...inherited.filter(isReached),
      ...filesThatSee(project, line)
        .flatMap((file) => findAll(file, ts.isNewExpression))
        .filter(isUncertain),
    ],
    unproved: whoConstructsUnchecked(project, sharing),
    heirs: sharing
      .flatMap((node) => hierarchy.childrenOf(node).filter(hasOwn))
      .map((child) => ofConstructor(project, child)),
  };
}

/** Whether code that is handed a function could tell how many parameters it declares. */
export function mindsArity({ checker, files }: Project, value: ts.Node): boolean {
  const call = ts.findAncestor(
    value.parent,
    (above) => ts.isCallExpression(above) && !contains(above.expression, value),
  );
  const home =
    call && ts.isCallExpression(call) ? checker.getResolvedSignature(call)?.declaration?.getSourceFile() : undefined;
  const readsLength = (access: Access): boolean => receiverTypeOf(checker, access).getCallSignatures().length > 0;
  return (
    (!!home?.isDeclarationFile && !isStandardLibrary(home.fileName)) || accessesNamed(files, "length").some(readsLength)
  );
}

export type Target = ts.MethodDeclaration | ts.MethodSignature | ts.ConstructorDeclaration;

export function signatureOf(project: Project, target: Target): Signature {
  return ts.isConstructorDeclaration(target) ? ofConstructor(project, target.parent) : ofMethod(project, target);
}

export function bodyOfSignature(declaration: ts.SignatureDeclaration): ts.Node | undefined {
  return "body" in declaration ? declaration.body : undefined;
}

/** A place that needs the parameter at a position. Handing it on in the same position is no need. */
export function findNeed(project: Project, { declarations, calls }: Signature, position: number): ts.Node | undefined {
  const isHandedOn = (use: ts.Node): boolean =>
    calls.some(
      ({ node, offset }) => node.arguments?.[position + offset] === (ts.isSpreadElement(use.parent) ? use.parent : use),
    );
  for (const declaration of declarations.filter(bodyOfSignature)) {
    const parameter = parameterAt(declaration, position);
    if (!parameter) continue;
    const names = [parameter, ...findAll(parameter.name, ts.isBindingElement)].filter(({ name }) =>
      ts.isIdentifier(name),
    );
    const owner = isParameterProperty(parameter) ? ownerOf(parameter) : undefined;
    const field = owner && membersOf(owner).get(memberNameOf(parameter.name));
    const need =
      (field && referencesToMember(project, field)[0]?.node) ??
      names.flatMap((name) => usesOfDeclaration(project, name)).find((use) => !isHandedOn(use)) ??
      (parameter.initializer && changeMadeBy(project, parameter.initializer)?.isProved
        ? parameter.initializer
        : undefined);
    if (need) return need;
  }
  return undefined;
}
