import { ts } from "ts-morph";
import {
  classNameOf,
  constructorOf,
  extendsOf,
  isAmbient,
  nameNodeOf,
  type Class,
} from "../../analysis/classes/classes.js";
import { classAt, wholeClassAt } from "../../analysis/classes/cursor.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { isReadonly, membersOf } from "../../analysis/classes/members.js";
import { contains, hasModifier, isAbstract, statementOf } from "../../analysis/syntax/nodes.js";
import { Draft } from "../../editing/draft.js";
import { destinationPath, NewDeclaration } from "../../editing/names/placement.js";
import { NotApplicable, required } from "../../model/errors.js";
import type { Question } from "../../model/options.js";
import { MAX_BUILDER_DEPTH } from "../../workspace/limits.js";
import type { Project } from "../../workspace/project.js";
import { isError } from "../likelihood.js";
import type { Attempts, Context, Refactoring } from "../refactoring.js";
import { askDeclarationName } from "../shared/questions.js";
import { blueprintOf } from "./blueprint.js";
import { recipeOf } from "./inputs.js";
import { builderOf, readShape, type Shape } from "./shape.js";
import { BuilderWriter } from "./write-builder.js";

/** The class, its ancestors and its descendants, as far as a builder can be put beside them. Parents come first. */
function hierarchyAround(project: Project, target: Class): Class[] {
  const hierarchy = hierarchyOf(project);
  const isInReach = (node: Class): boolean => {
    const { parent } = statementOf(node);
    const isLocal = ts.isBlock(parent) && !contains(parent, target);
    return project.isEditable(node.getSourceFile()) && !isAmbient(node) && nameNodeOf(node) !== undefined && !isLocal;
  };
  return [...hierarchy.ancestorsOf(target).reverse(), ...hierarchy.familyOf(target)].filter(isInReach);
}

/** Writes the builders that are missing. Those named in `apart` do not extend their parent's, and the classes named there overload `builder()`. */
function draftBuilders({ project, checker, options }: Context, target: Class, apart: ReadonlySet<string>): Draft {
  const draft = new Draft(project, target);
  const file = options.file === undefined ? undefined : destinationPath(project, options.file);
  const shapes = new Map<Class, Shape | undefined>();
  for (const node of hierarchyAround(project, target)) {
    const existing = builderOf(project, node);
    if (existing) {
      shapes.set(node, readShape(checker, existing, node));
      continue;
    }
    const name = classNameOf(node);
    const recipe = recipeOf(project, node);
    const parent = hierarchyOf(project)
      .ancestorsOf(node)
      .find((candidate) => shapes.has(candidate));
    if (recipe.inputs.length === 0 && (isAbstract(node) || !hierarchyOf(project).isOrExtends(node, target))) continue;
    const isIdle = (shape: Shape | undefined): boolean => {
      const trial = shape && blueprintOf(checker, node, recipe, shape);
      return !!trial && trial.struck.length === 0 && trial.entries.every(({ origin }) => origin === "inherited");
    };
    if (isAbstract(node) && node !== target && parent && isIdle(shapes.get(parent))) continue;
    const naming = {
      given: node === target ? options.name : undefined,
      defaults: [`${name}Builder`],
      isForLater: true,
    };
    const builder = new NewDeclaration(draft, node, naming, [node], file);
    const parentShape = parent && !apart.has(builder.name) ? shapes.get(parent) : undefined;
    const blueprint =
      blueprintOf(checker, node, recipe, parentShape) ??
      required(blueprintOf(checker, node, recipe, undefined), "a blueprint");
    if (parent && !blueprint.parent)
      draft.notes.add(
        `${builder.name} does not extend the builder of ${classNameOf(parent)}, whose setters do not fit ${name}.`,
      );
    if (recipe.hasOverloads)
      draft.notes.add(`${name} has several constructors. ${builder.name} calls the one with the most parameters.`);
    if (node === target) draft.newName = { file: builder.file, name: builder.name };
    shapes.set(node, new BuilderWriter(draft, node, recipe, blueprint, builder, apart.has(name)).run());
  }
  return draft;
}

function* plan(context: Context): Attempts {
  const { project, cursor } = context;
  const target = required(classAt(cursor), "a class at the cursor");
  const family = hierarchyAround(project, target);
  if (family.some((node) => hierarchyOf(project).ancestorsOf(node).length >= MAX_BUILDER_DEPTH))
    throw new NotApplicable(`This hierarchy is over the limit of ${String(MAX_BUILDER_DEPTH)} levels for builders.`);
  if (
    builderOf(project, target) &&
    family.every(
      (node) => builderOf(project, node) ?? (isAbstract(node) || recipeOf(project, node).inputs.length === 0),
    )
  )
    throw new NotApplicable(`${classNameOf(target)} already has a builder.`);
  if (family.every((node) => recipeOf(project, node).inputs.length === 0))
    throw new NotApplicable(
      `${classNameOf(target)} has no constructor parameter and no public field for a builder to set.`,
    );
  const apart = new Set<string>();
  for (let known = -1; known < apart.size;) {
    known = apart.size;
    // A builder that the compiler will not have as a subclass of its parent's works as well on its own.
    for (const { node } of yield draftBuilders(context, target, apart)) {
      const builder = ts.findAncestor(node, ts.isClassLike);
      if (builder && extendsOf(builder)) apart.add(classNameOf(builder));
    }
  }
}

function askName({ project, checker, cursor }: Context): Question | undefined {
  const target = required(classAt(cursor), "a class at the cursor");
  const { name } = new NewDeclaration(
    new Draft(project, target),
    target,
    { given: undefined, defaults: [`${classNameOf(target)}Builder`] },
    [target],
  );
  return builderOf(project, target) ? undefined : askDeclarationName("Name of the builder", name, checker, [target]);
}

export const addBuilder: Refactoring = {
  id: "add-builder",
  group: "rewrite",
  summary: "add a fluent builder to a class, or to a whole hierarchy",
  whereToPoint: "Put the cursor on a class that has constructor parameters or public fields.",
  options: { name: "name of the class's builder", file: "file for the builders, created if need be" },
  match(cursor) {
    const node = classAt(cursor);
    if (!node || !nameNodeOf(node)) return undefined;
    const hasFields = [...membersOf(node).values()].some(
      (member) => member.kind === "field" && member.visibility === "public" && !member.isStatic && !isReadonly(member),
    );
    const mayHaveInputs = cursor.isExplicit && (extendsOf(node) !== undefined || isAbstract(node));
    const isWorthIt = hasFields || (constructorOf(node)?.parameters.length ?? 0) > 0 || mayHaveInputs;
    return isWorthIt ? `Add self-typed builder for ${classNameOf(node)}` : undefined;
  },
  isLikely(cursor) {
    const node = wholeClassAt(cursor);
    const constructor = node && constructorOf(node);
    return (
      !!node &&
      !!constructor &&
      constructor.parameters.length > 1 &&
      !isError(node) &&
      !hasModifier(constructor, ts.SyntaxKind.PrivateKeyword)
    );
  },
  questions: [askName],
  plan,
};
