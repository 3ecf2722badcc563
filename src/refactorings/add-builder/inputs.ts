import { ts } from "ts-morph";
import {
  constructorOf,
  instanceTypeOf,
  isAmbient,
  parentTypeOf,
  staticTypeOf,
  superCallOf,
  type Class,
} from "../../analysis/classes/classes.js";
import { visibilityOf } from "../../analysis/classes/members.js";
import { instantiatedSlotOf, type Slot } from "../../analysis/compare/counterparts.js";
import { findArgumentsUse, hasModifier } from "../../analysis/syntax/nodes.js";
import { declarationOf } from "../../analysis/syntax/symbols.js";
import { objectFlagsOf, typeArgumentsOf } from "../../analysis/syntax/types.js";
import { parameterNameOf } from "../../editing/members/signatures.js";
import type { Project } from "../../workspace/project.js";
import { isStandardLibrary } from "../../workspace/standard-library.js";
import { chainOf } from "../../analysis/classes/chain.js";
import { usesOfDeclaration } from "../../analysis/syntax/mentions.js";

/** A value that a builder can be given. */
export interface Input {
  readonly name: string;
  /** A parameter of the constructor, a property of its options object, or a field that is set afterwards. */
  readonly role: "parameter" | "option" | "field";
  readonly slot: Slot;
  readonly isRequired: boolean;
  readonly isRest: boolean;
}

export interface Recipe {
  readonly inputs: readonly Input[];
  /** The type of the options object, where that is the constructor's only parameter. */
  readonly options: Slot | undefined;
  /** The constructor can tell an empty options object from none. */
  readonly mayOmitOptions: boolean;
  /** The constructor cannot be called from outside the class. */
  readonly isHidden: boolean;
  readonly hasOverloads: boolean;
  /** The constructor may tell an argument that is left out from `undefined`. */
  readonly countsArguments: boolean;
}

function isOptionsObject(checker: ts.TypeChecker, parameter: ts.ParameterDeclaration, type: ts.Type): boolean {
  const properties = type.getProperties();
  if (
    parameter.dotDotDotToken ||
    type.flags & (ts.TypeFlags.Union | ts.TypeFlags.TypeParameter) ||
    properties.length === 0 ||
    ts.isArrayBindingPattern(parameter.name)
  )
    return false;
  if (
    properties.some(
      ({ name, declarations }) =>
        name.startsWith("__@") || declarations?.some((declaration) => visibilityOf(declaration) !== "public"),
    )
  )
    return false;
  if (ts.isObjectBindingPattern(parameter.name)) return true;
  const isPlain = (part: ts.Type): boolean => {
    const declaration = declarationOf(part.getSymbol());
    const isBuiltIn =
      declaration &&
      !(objectFlagsOf(part) & ts.ObjectFlags.Mapped) &&
      isStandardLibrary(declaration.getSourceFile().fileName);
    return (
      (part.flags & ts.TypeFlags.Object) !== 0 &&
      !isBuiltIn &&
      !(declaration && ts.isClassLike(declaration)) &&
      !checker.isArrayLikeType(part)
    );
  };
  // An interface of methods is a collaborator, which is handed over whole.
  const isService = properties.some(({ flags }) => flags & ts.SymbolFlags.Method && !(flags & ts.SymbolFlags.Optional));
  return (
    (type.isIntersection() ? type.types : [type]).every(isPlain) && type.getCallSignatures().length === 0 && !isService
  );
}

/** `Partial<Self>` lists a class's methods and getters too, which nobody means to set. */
function isSettable({ declarations = [], flags }: ts.Symbol): boolean {
  const isCode =
    declarations.length > 0 &&
    declarations.every(
      (found) => ts.isClassLike(found.parent) && (ts.isMethodDeclaration(found) || ts.isGetAccessor(found)),
    );
  return !isCode || !(flags & ts.SymbolFlags.Optional);
}

function fieldsOf(project: Project, node: Class, taken: readonly string[]): Input[] {
  const { checker } = project;
  return instanceTypeOf(checker, node)
    .getProperties()
    .flatMap((property): Input[] => {
      const declaration = property.valueDeclaration;
      if (
        !declaration ||
        !(ts.isPropertyDeclaration(declaration) || ts.isParameter(declaration)) ||
        !project.owns(declaration.getSourceFile())
      )
        return [];
      const isWritable =
        visibilityOf(declaration) === "public" &&
        !hasModifier(declaration, ts.SyntaxKind.ReadonlyKeyword) &&
        !ts.isComputedPropertyName(declaration.name);
      // A parameter property belongs to its constructor: where a subclass does not take it, the subclass has fixed it.
      const isOffered =
        isWritable &&
        !ts.isParameter(declaration) &&
        !taken.includes(property.name) &&
        !takenAbove(declaration, property.name);
      return isOffered
        ? [
            {
              name: property.name,
              role: "field",
              slot: instantiatedSlotOf(checker, property, node),
              isRequired: false,
              isRest: false,
            },
          ]
        : [];
    });
}

function takenAbove(field: ts.Node, name: string): boolean {
  return (
    ts.isClassLike(field.parent) &&
    (constructorOf(field.parent)?.parameters.some((parameter) => parameter.name.getText() === name) ?? false)
  );
}

interface Parameter {
  readonly declaration: ts.ParameterDeclaration;
  readonly slot: Slot;
}

/** `...args: ConstructorParameters<typeof Parent>` stands for the parent's parameters. */
function spelledOut(checker: ts.TypeChecker, parameter: Parameter): Parameter[] {
  const { type } = parameter.slot;
  if (!parameter.declaration.dotDotDotToken || !checker.isTupleType(type)) return [parameter];
  const labels = (type as ts.TupleTypeReference).target.labeledElementDeclarations ?? [];
  const elements = typeArgumentsOf(checker, type).flatMap((element, index) => {
    const declaration = labels[index];
    return declaration && ts.isParameter(declaration) && !declaration.dotDotDotToken
      ? [{ declaration, slot: { type: element, written: undefined, at: declaration } }]
      : [];
  });
  return elements.length === typeArgumentsOf(checker, type).length ? elements : [parameter];
}

/** It reads `arguments`, gathers several parameters in a rest, or is a package's. Of the built-in ones, `Date`'s counts. */
function countsArguments(project: Project, node: Class): boolean {
  const { checker } = project;
  const chain = chainOf(project, node).filter((found) => !isAmbient(found));
  for (const owner of chain) {
    const code = constructorOf(owner);
    if (!code) continue;
    if (findArgumentsUse(code)) return true;
    const rest = code.parameters.find(({ dotDotDotToken }) => dotDotDotToken);
    const isOverloaded = owner.members.filter(ts.isConstructorDeclaration).length > 1;
    if (!rest || (!isOverloaded && checker.isArrayType(checker.getTypeAtLocation(rest)))) return false;
    const isHandedUp = (use: ts.Node): boolean =>
      ts.isSpreadElement(use.parent) && use.parent.parent === superCallOf(owner);
    if (!ts.isIdentifier(rest.name) || !usesOfDeclaration(project, rest).every(isHandedUp)) return true;
  }
  const root = chain.at(-1);
  const parent = root && parentTypeOf(checker, root)?.getSymbol();
  const isBuiltIn = parent?.declarations?.some((found) => isStandardLibrary(found.getSourceFile().fileName));
  return !!parent && (!isBuiltIn || parent.name === "Date");
}

/** What it takes to make an instance. Of overloaded constructors, the one with the most parameters counts. */
export function recipeOf(project: Project, node: Class): Recipe {
  const { checker } = project;
  const signatures = staticTypeOf(checker, node).getConstructSignatures();
  const [signature] = signatures.toSorted((one, other) => other.parameters.length - one.parameters.length);
  const parameters = (signature?.parameters ?? []).flatMap((symbol) => {
    const declaration = symbol.valueDeclaration;
    return declaration && ts.isParameter(declaration)
      ? spelledOut(checker, { declaration, slot: instantiatedSlotOf(checker, symbol, node) })
      : [];
  });
  const [only] = parameters.length === 1 ? parameters : [];
  const optionsType = only && checker.getNonNullableType(only.slot.type);
  const options =
    only && optionsType && isOptionsObject(checker, only.declaration, optionsType)
      ? { ...only.slot, type: optionsType }
      : undefined;
  const given = options
    ? options.type
        .getProperties()
        .filter(isSettable)
        .map((property): Input => ({
          name: property.name,
          role: "option",
          slot: instantiatedSlotOf(checker, property, node),
          isRequired: !(property.flags & ts.SymbolFlags.Optional),
          isRest: false,
        }))
    : parameters.map(({ declaration, slot }): Input => {
        const isRest = declaration.dotDotDotToken !== undefined;
        const isRequired = isRest
          ? !checker.isArrayType(slot.type)
          : !declaration.questionToken && !declaration.initializer;
        return { name: parameterNameOf(declaration), role: "parameter", slot, isRequired, isRest };
      });
  const names = [...given.map(({ name }) => name), ...parameters.map(({ declaration }) => declaration.name.getText())];
  const constructor = signature?.declaration;
  return {
    inputs: [
      ...given,
      ...fieldsOf(
        project,
        node,
        names.flatMap((name) => [name, name.replace(/^_+/, "")]),
      ),
    ],
    options,
    mayOmitOptions:
      !!only && (!!only.declaration.questionToken || (only.declaration.initializer?.getText() ?? "{}") !== "{}"),
    isHidden: constructor !== undefined && visibilityOf(constructor) !== "public",
    hasOverloads: signatures.length > 1,
    countsArguments: countsArguments(project, node),
  };
}
