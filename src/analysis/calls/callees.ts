// Which functions a call can run: a signature's own body, its overrides', or whatever is handed over as its type.
import { ts } from "ts-morph";
import { groupBy, memoized, memoizedWithin, reachable, unique } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { instanceTypeOf, isAmbient, parentTypeOf } from "../classes/classes.js";
import { hierarchyOf } from "../classes/hierarchy.js";
import { handoversIn } from "../classes/instances.js";
import { accessAt } from "../classes/member-uses.js";
import { keyOf, memberNameOf, membersOf } from "../classes/members.js";
import { mentionsOf } from "../syntax/mentions.js";
import { isSuper, unwrap } from "../syntax/nodes.js";
import { declarationOf, isReassigned, originAt } from "../syntax/symbols.js";
import { alternativesOf, hasAllOf, typeAt } from "../syntax/types.js";

export type Callee = ts.FunctionLikeDeclaration;

export interface Targets {
  readonly code: readonly Callee[];
  /** The declarations of the library functions among them. */
  readonly library: readonly ts.SignatureDeclaration[];
  /** It may also run something that is not known, as a function with no type may. */
  readonly isOpen: boolean;
}

function hasBody(node: ts.Node | undefined): node is Callee {
  return !!node && ts.isFunctionLike(node) && "body" in node && node.body !== undefined;
}

/** The method in `this.m.bind(this)`, which takes the same arguments. */
function unbound(value: ts.Expression): ts.Expression {
  const call = unwrap(value);
  const access = ts.isCallExpression(call) && call.arguments.length === 1 ? accessAt(call.expression) : undefined;
  return access?.name === "bind" && access.receiver ? access.receiver : call;
}

function signaturesOf(checker: ts.TypeChecker, type: ts.Type): ts.Node[] {
  return alternativesOf(checker, type)
    .flatMap((part) => [...part.getCallSignatures(), ...part.getConstructSignatures()])
    .flatMap(({ declaration }) => declaration ?? []);
}

/** For each signature, the functions and the other signatures that are handed over as it. */
const handedOverAs = memoized((project: Project): ReadonlyMap<ts.Node, { readonly given: ts.Node }[]> => {
  const { checker } = project;
  const mayBeOne = (value: ts.Expression): boolean =>
    ts.isFunctionLike(value) ||
    ts.isIdentifier(value) ||
    ts.isPropertyAccessExpression(value) ||
    ts.isCallExpression(value);
  const pairs = handoversIn(project, project.files, (type) => signaturesOf(checker, type).length > 0, mayBeOne).flatMap(
    ({ value, to }) =>
      signaturesOf(checker, to)
        .filter((expected) => !expected.getSourceFile().isDeclarationFile)
        .flatMap((expected) =>
          signaturesOf(checker, typeAt(checker, unbound(value))).map((given) => ({ expected, given })),
        ),
  );
  return groupBy(pairs, ({ expected }) => expected);
});

/** What the project's classes and object literals have under a name, each with the type of its owner. */
const membersNamed = memoizedWithin((project: Project, name: string): { owner: ts.Type; code: ts.Node }[] =>
  mentionsOf(project.files, name).flatMap((mention) => {
    const { checker } = project;
    const { parent } = mention;
    const holdsOne =
      ts.isPropertyAssignment(parent) || ts.isPropertyDeclaration(parent) || ts.isShorthandPropertyAssignment(parent);
    if (!(holdsOne || ts.isMethodDeclaration(parent)) || parent.name !== mention) return [];
    const owner = ts.isClassLike(parent.parent)
      ? instanceTypeOf(checker, parent.parent)
      : typeAt(checker, parent.parent);
    const value = ts.isShorthandPropertyAssignment(parent) ? parent.name : holdsOne ? parent.initializer : undefined;
    const found = value ? signaturesOf(checker, typeAt(checker, unbound(value))) : hasBody(parent) ? [parent] : [];
    return found.map((code) => ({ owner, code }));
  }),
);

/** The members that stand for an interface's: those of its name in each type that has all of the interface's. */
function implementersOf(project: Project, member: ts.TypeElement): ts.Node[] {
  const { checker } = project;
  const wanted = typeAt(checker, member.parent);
  const name = member.name ? memberNameOf(member.name) : "";
  const fits = (owner: ts.Type): boolean => {
    const node = owner.getSymbol()?.declarations?.find(ts.isClassLike);
    const types = node
      ? hierarchyOf(project)
          .familyOf(node)
          .map((found) => instanceTypeOf(checker, found))
      : [owner];
    return types.some((type) => hasAllOf(checker, type, wanted));
  };
  const own = membersNamed(project, name)
    .filter(({ owner }) => fits(owner))
    .map(({ code }) => code);
  // An interface that merges with a class may only retype what the class inherits.
  const merged = wanted.getSymbol()?.declarations?.find(ts.isClassLike);
  const inherited = merged && parentTypeOf(checker, merged)?.getProperty(name);
  return inherited ? signaturesOf(checker, checker.getTypeOfSymbol(inherited)) : own;
}

/** One step from a signature toward the code behind it. */
function standInsFor(project: Project, signature: ts.Node): readonly ts.Node[] {
  const owner = signature.parent;
  if (signature.getSourceFile().isDeclarationFile && !project.owns(signature.getSourceFile())) return [];
  if (ts.isConstructorDeclaration(signature)) return signature.parent.members.filter(ts.isConstructorDeclaration);
  if (ts.isMethodDeclaration(signature) && ts.isClassLike(owner))
    return hierarchyOf(project)
      .familyOf(owner)
      .flatMap((node) => membersOf(node).get(keyOf(signature))?.declarations ?? [])
      .flatMap((found) =>
        ts.isMethodDeclaration(found) ? [found] : signaturesOf(project.checker, typeAt(project.checker, found)),
      );
  if (ts.isFunctionDeclaration(signature) && signature.name)
    return project.checker.getSymbolAtLocation(signature.name)?.declarations?.filter(ts.isFunctionDeclaration) ?? [];
  if (ts.isMethodSignature(signature)) return implementersOf(project, signature);
  if (hasBody(signature) && !isReplaceable(project, signature)) return [];
  const named = ts.isPropertySignature(owner) ? implementersOf(project, owner) : [];
  return [...named, ...(handedOverAs(project).get(signature) ?? []).map(({ given }) => given)];
}

/** Whether the variable or the field that a function is first stored in may get another. */
function isReplaceable({ checker }: Project, { parent }: Callee): boolean {
  const variable = ts.isVariableDeclaration(parent) ? checker.getSymbolAtLocation(parent.name) : undefined;
  if (variable) return isReassigned(checker, variable);
  return (
    (ts.isPropertyDeclaration(parent) || ts.isParameter(parent)) &&
    !(ts.getCombinedModifierFlags(parent) & ts.ModifierFlags.Readonly)
  );
}

const targetsOfSignature = memoizedWithin((project: Project, signature: ts.Node): Targets => {
  const all = [...reachable([signature], (found) => standInsFor(project, found))].filter(ts.isFunctionLike);
  const code = all.filter(hasBody);
  const library = all.filter((found) => isAmbient(found) && (found !== signature || all.length === 1));
  return { code, library, isOpen: code.length + library.length === 0 };
});

function merged(all: readonly Targets[]): Targets {
  return {
    code: unique(all.flatMap(({ code }) => code)),
    library: unique(all.flatMap(({ library }) => library)),
    isOpen: all.length === 0 || all.some(({ isOpen }) => isOpen),
  };
}

/** The functions that a value may be. */
export const targetsBehind = memoizedWithin((project: Project, value: ts.Expression): Targets => {
  const { checker } = project;
  const inner = unbound(value);
  const signatures = signaturesOf(checker, typeAt(checker, inner));
  if (signatures.length > 0) return merged(signatures.map((signature) => targetsOfSignature(project, signature)));
  const variable = ts.isIdentifier(inner) ? originAt(checker, inner) : undefined;
  const declaration = variable && !isReassigned(checker, variable) ? declarationOf(variable) : undefined;
  if (declaration && ts.isVariableDeclaration(declaration) && declaration.initializer && declaration.end < inner.pos)
    return targetsBehind(project, declaration.initializer);
  // On an untyped object, any method of that name may be meant.
  const name = accessAt(inner)?.name;
  const namesakes = name === undefined ? [] : membersNamed(project, name).map(({ code }) => code);
  return { code: namesakes.filter(hasBody), library: [], isOpen: true };
});

export const targetsOf = memoizedWithin((project: Project, call: ts.CallLikeExpression): Targets => {
  const { checker } = project;
  const declaration = checker.getResolvedSignature(call)?.declaration;
  const callee = ts.isCallExpression(call) || ts.isNewExpression(call) ? call.expression : undefined;
  if (!declaration || ts.isJSDocSignature(declaration)) {
    // A class with no constructor takes no notice of its arguments.
    const isDefault =
      callee && (isSuper(callee) || ts.isNewExpression(call)) && !(typeAt(checker, callee).flags & ts.TypeFlags.Any);
    return callee && !isDefault ? targetsBehind(project, callee) : { code: [], library: [], isOpen: !isDefault };
  }
  const isFixed = callee && isSuper(accessAt(callee)?.receiver ?? callee) && hasBody(declaration);
  if (isFixed) return { code: [declaration], library: [], isOpen: false };
  // The compiler picks one signature for a union, and any of its members may be what is called.
  const isUnion = callee && ts.isCallExpression(call) && typeAt(checker, callee).getNonNullableType().isUnion();
  return isUnion ? targetsBehind(project, callee) : targetsOfSignature(project, declaration);
});

/** The library function that a call runs, if it can run nothing else. */
export function libraryCallAt(project: Project, call: ts.CallLikeExpression): ts.SignatureDeclaration | undefined {
  const { code, library } = targetsOf(project, call);
  return code.length === 0 ? library[0] : undefined;
}

/** The project's own code behind a signature. */
export function implementationsOf(project: Project, signature: ts.Node | undefined): readonly Callee[] {
  return signature && ts.isFunctionLike(signature) ? targetsOfSignature(project, signature).code : [];
}

/** The project's own functions that a value may be. */
export function functionsBehind(project: Project, value: ts.Expression): readonly Callee[] {
  return targetsBehind(project, value).code;
}

/** The project's own functions that a call can run. */
export function calleesOf(project: Project, call: ts.CallLikeExpression): readonly Callee[] {
  return targetsOf(project, call).code;
}
