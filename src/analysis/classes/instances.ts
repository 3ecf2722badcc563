import { ts } from "ts-morph";
import { getOrCreate, memoized, memoizedWithin, reachable, unique } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { classOfType, type Class } from "./classes.js";
import { hierarchyOf } from "./hierarchy.js";
import { accessAt } from "./member-uses.js";
import { filesThatSee } from "../modules/ripple.js";
import { isPlainAssignment, parameterAt, walk } from "../syntax/nodes.js";
import {
  alternativesOf,
  fieldTypesOf,
  hasComputedKeys,
  objectFlagsOf,
  typeArgumentsOf,
  typeAt,
} from "../syntax/types.js";

/** A value that arrives somewhere with a declared type: an argument, an initializer, a returned or a cast value. */
export interface Handover {
  readonly value: ts.Expression;
  readonly from: ts.Type;
  readonly to: ts.Type;
}

function valuesHandedOverAt(node: ts.Node): readonly (ts.Expression | undefined)[] {
  if (ts.isCallExpression(node) || ts.isNewExpression(node)) return node.arguments ?? [];
  if (ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node) || ts.isParameter(node))
    return node.type ? [node.initializer] : [];
  if (
    ts.isReturnStatement(node) ||
    ts.isThrowStatement(node) ||
    ts.isYieldExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isJsxExpression(node)
  )
    return [node.expression];
  if (ts.isArrowFunction(node)) return ts.isBlock(node.body) ? [] : [node.body];
  if (ts.isArrayLiteralExpression(node)) return node.elements;
  if (ts.isPropertyAssignment(node)) return [node.initializer];
  if (ts.isShorthandPropertyAssignment(node)) return [node.name];
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  return isPlainAssignment(node) ? [node.right] : [];
}

const handedOverIn = memoized((file: ts.SourceFile): ts.Expression[] => {
  const values: ts.Expression[] = [];
  walk(file, (node) => {
    for (const value of valuesHandedOverAt(node)) if (value && !ts.isLiteralExpression(value)) values.push(value);
  });
  return values;
});

/** The type that a generic function's own code sees for an argument, or else the type that the place expects. */
function expectedTypeOf(checker: ts.TypeChecker, value: ts.Expression): ts.Type | undefined {
  const call = value.parent;
  if (ts.isThrowStatement(call)) return checker.getUnknownType();
  if (ts.isCallExpression(call) || ts.isNewExpression(call)) {
    const position = call.arguments?.indexOf(value) ?? -1;
    const access = accessAt(call.expression);
    const called = position === 0 && /^(call|apply|bind)$/.test(access?.name ?? "") ? access?.receiver : undefined;
    const receiver = called && typeAt(checker, called).getCallSignatures()[0]?.thisParameter;
    if (receiver) return checker.getTypeOfSymbol(receiver);
    const declaration = checker.getResolvedSignature(call)?.declaration;
    const isOwnGeneric =
      !!declaration?.typeParameters &&
      !declaration.getSourceFile().isDeclarationFile &&
      !ts.isJSDocSignature(declaration);
    const parameter = isOwnGeneric ? parameterAt(declaration, position) : undefined;
    const type = parameter && typeAt(checker, parameter);
    if (type)
      return parameter.dotDotDotToken && !ts.isSpreadElement(value) ? (type.getNumberIndexType() ?? type) : type;
  }
  return checker.getContextualType(value);
}

/** The checker works these out anew each time it is asked, and one plan asks about the same code for several classes. */
const factsOf = memoized((checker: ts.TypeChecker) => {
  const partsIn = (isOpen: (type: ts.Type) => boolean): ((type: ts.Type) => ts.Type[]) =>
    memoized((type: ts.Type) => [
      ...alternativesOf(checker, type),
      ...(type.isIntersection() ? type.types : []),
      ...typeArgumentsOf(checker, type),
      ...(type.flags & ts.TypeFlags.Instantiable ? (type.aliasTypeArguments ?? []) : []),
      ...(type.flags & ts.TypeFlags.Object && !hasComputedKeys(checker, type)
        ? checker.getIndexInfosOfType(type).map((info) => info.type)
        : []),
      ...(isOpen(type) ? fieldTypesOf(checker, type) : []),
    ]);
  return {
    expectedOf: memoized((value: ts.Expression) => expectedTypeOf(checker, value) ?? null),
    contents: partsIn((type) => (objectFlagsOf(type) & ts.ObjectFlags.ObjectLiteral) !== 0),
    deepContents: partsIn(() => true),
    /** The classes that a value of a type is declared to be an instance of. */
    classesOf: memoized((type: ts.Type) =>
      alternativesOf(checker, type)
        .flatMap((part) =>
          part.isIntersection() ? part.types.flatMap((inner) => alternativesOf(checker, inner)) : [part],
        )
        .flatMap((part) => (objectFlagsOf(part) & ts.ObjectFlags.Anonymous ? [] : (classOfType(part) ?? []))),
    ),
  };
});

export function handoversIn(
  project: Project,
  files: readonly ts.SourceFile[],
  isWanted: (from: ts.Type) => boolean,
  isCandidate: (value: ts.Expression) => boolean = () => true,
): Handover[] {
  const { expectedOf } = factsOf(project.checker);
  return files.flatMap((file) => {
    project.throwIfCancelled();
    return handedOverIn(file)
      .filter((value) => isCandidate(value))
      .flatMap((value) => {
        const from = typeAt(project.checker, value);
        const to = isWanted(from) ? expectedOf(value) : undefined;
        return to ? [{ value, from, to }] : [];
      });
  });
}

/** A type that says nothing about what the value is. */
export const isOpaque = memoizedWithin((checker: ts.TypeChecker, type: ts.Type): boolean => {
  const vague =
    ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.NonPrimitive | ts.TypeFlags.InstantiableNonPrimitive;
  return alternativesOf(checker, type).some(
    (part) =>
      part.flags & vague ||
      hasComputedKeys(checker, part) ||
      (part.flags & ts.TypeFlags.Object && part.getProperties().length === 0 && part.getCallSignatures().length === 0),
  );
});

const MOST_TYPES = 20_000;

/** Makes a test of whether a type, or one that it holds, is wanted. With `deep`, a class's fields count too. */
export function searchWithin(
  checker: ts.TypeChecker,
  deep: boolean,
  isWanted: (type: ts.Type) => boolean,
): (type: ts.Type) => boolean {
  const contentsOf = factsOf(checker)[deep ? "deepContents" : "contents"];
  const answers = new Map<ts.Type, boolean>();
  return (type) => {
    const known = answers.get(type);
    if (known !== undefined) return known;
    const reachedFrom = new Map<ts.Type, ts.Type | undefined>([[type, undefined]]);
    for (const [inner] of reachedFrom) {
      if (answers.get(inner) === false) continue;
      // A search that does not end has ruled nothing out.
      if (answers.get(inner) ?? (isWanted(inner) || reachedFrom.size > MOST_TYPES)) {
        for (let outer: ts.Type | undefined = inner; outer; outer = reachedFrom.get(outer)) answers.set(outer, true);
        return true;
      }
      for (const part of contentsOf(inner)) if (!reachedFrom.has(part)) reachedFrom.set(part, inner);
    }
    for (const [inner] of reachedFrom) answers.set(inner, false);
    return false;
  };
}

/** Follows the instances of a class and its subclasses through the project, by type. It errs toward "may be one". */
export class Instances {
  readonly classes: readonly Class[];
  private readonly checker: ts.TypeChecker;
  private readonly facts: ReturnType<typeof factsOf>;
  private readonly searches = new Map<boolean, (type: ts.Type) => boolean>();
  private readonly known = new Map<boolean, Handover[]>();

  constructor(
    private readonly project: Project,
    roots: readonly Class[],
    extent: "with subclasses" | "exactly" = "with subclasses",
  ) {
    this.checker = project.checker;
    this.facts = factsOf(project.checker);
    this.classes = extent === "exactly" ? roots : unique(roots.flatMap((root) => hierarchyOf(project).familyOf(root)));
  }

  /** Whether a value of this type is declared to be one of the instances. */
  are(type: ts.Type): boolean {
    return this.facts.classesOf(type).some((node) => this.classes.includes(node));
  }

  /** The type itself, and what its collections and plain objects hold. */
  contentsOf(type: ts.Type): ts.Type[] {
    let count = 0;
    const inside = (outer: ts.Type): ts.Type[] =>
      count++ > MOST_TYPES || this.are(outer) ? (outer.isUnion() ? outer.types : []) : this.facts.contents(outer);
    return [...reachable([type], inside)];
  }

  /** Whether a value of a type is an instance or holds one in a collection; with `deep`, also in a class's field. */
  areIn(type: ts.Type, deep = false): boolean {
    return getOrCreate(this.searches, deep, () => searchWithin(this.checker, deep, (inner) => this.are(inner)))(type);
  }

  /** Every place where an instance, alone or in a collection, arrives somewhere with a declared type. */
  handovers(deep = false): Handover[] {
    const isWanted = (from: ts.Type): boolean => this.areIn(from, deep);
    return getOrCreate(this.known, deep, () =>
      handoversIn(this.project, filesThatSee(this.project, this.classes), isWanted),
    );
  }

  /** Where an object that is no instance arrives under an instance's type. */
  impostors(): Handover[] {
    const isOther = (from: ts.Type): boolean =>
      (from.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) !== 0 && !this.areIn(from);
    return handoversIn(this.project, filesThatSee(this.project, this.classes), isOther).filter(({ from, to }) =>
      alternativesOf(this.checker, to).some((part) => this.are(part) && this.checker.isTypeAssignableTo(from, part)),
    );
  }
}
