import { ts } from "ts-morph";
import {
  classNameOf,
  constructorOf,
  extendsOf,
  nameNodeOf,
  parentTypeOf,
  type Class,
} from "../analysis/classes/classes.js";
import { isShared } from "../analysis/classes/cursor.js";
import { hierarchyOf } from "../analysis/classes/hierarchy.js";
import { inheritedAs, membersOf } from "../analysis/classes/members.js";
import { referencesToClass } from "../analysis/classes/references.js";
import { decoratorsOf, isAbstract } from "../analysis/syntax/nodes.js";
import { counted, withArticle } from "../model/words.js";
import { builderOf } from "../refactorings/add-builder/shape.js";
import { addBuilder } from "../refactorings/add-builder/index.js";
import { inheritanceToComposition } from "../refactorings/inheritance-to-composition/index.js";
import { Inheritance } from "../refactorings/inheritance-to-composition/inheritance.js";
import { Usage } from "../refactorings/inheritance-to-composition/usage.js";
import { likelyFluentIn } from "../refactorings/use-this-type/fluent.js";
import { useThisType } from "../refactorings/use-this-type/index.js";
import type { Project } from "../workspace/project.js";
import { type Evidence, type Scout, classesToScout } from "./lead.js";
import { isPublished } from "../analysis/modules/public-surface.js";

const MANY_PARAMETERS = 6;
const MANY_CALLS = 3;
const MANY_INHERITED = 8;

function longConstructor(project: Project, node: Class): Evidence | undefined {
  const constructor = constructorOf(node);
  const parameters = constructor?.parameters ?? [];
  // A container, not a person, calls a decorated constructor.
  const isInjected = [node, ...parameters].some((part) => decoratorsOf(part).length > 0);
  if (parameters.length < MANY_PARAMETERS || isInjected || isAbstract(node) || builderOf(project, node))
    return undefined;
  const calls = referencesToClass(project, node).filter(({ parent }) => ts.isNewExpression(parent)).length;
  if (calls < MANY_CALLS && !isPublished(project, node)) return undefined;
  return {
    refactoring: addBuilder,
    message: `${classNameOf(node)} has ${counted(parameters.length, "constructor parameter")}${calls > 1 ? `, passed by position in ${counted(calls, "place")}` : ""}`,
    gain: (parameters.length * Math.min(Math.max(calls, 0.75), 6)) / 2,
  };
}

/** Finding the uses reads much of the project, so it is done only where the class plainly is not a kind of its parent. */
function mayOnlyUseParent(project: Project, node: Class): boolean {
  const { checker } = project;
  const hierarchy = hierarchyOf(project);
  const parent = parentTypeOf(checker, node);
  const name = parent?.getSymbol()?.name ?? "";
  if (!parent || parent.getProperties().length < MANY_INHERITED || hierarchy.childrenOf(node).length > 0) return false;
  const members = [...membersOf(node).values()];
  if (members.some((member) => inheritedAs(checker, member))) return false;
  if (/^(Array|Map|Set|Date)$/.test(name)) return true;
  const [base] = hierarchy.parentsOf(node);
  return (
    base !== undefined &&
    project.isEditable(base.getSourceFile()) &&
    !isAbstract(base) &&
    !/Error$|Exception$/.test(name) &&
    hierarchy.childrenOf(base).length === 1 &&
    members.some(({ kind }) => kind === "method")
  );
}

function unusedInheritance(project: Project, node: Class, leastGain: number): Evidence | undefined {
  if (!extendsOf(node) || !mayOnlyUseParent(project, node)) return undefined;
  const inheritance = new Inheritance(project, node);
  const offered = [...inheritance.inherited.keys()];
  // A class that only its own file can name is misused by few.
  const gainOf = (unused: number): number => Math.min(24, unused) / (isShared(node) ? 2 : 4);
  if (gainOf(offered.length) < leastGain) return undefined;
  const { needed, inside, upcasts, indexed } = new Usage(inheritance);
  const used = offered.filter((name) => needed.has(name) || inside.some((access) => access.name === name));
  if (upcasts.length + indexed.length > 0 || used.length === 0 || used.length * 3 > offered.length) return undefined;
  return {
    refactoring: inheritanceToComposition,
    message: `${inheritance.name} uses ${String(used.length)} of ${inheritance.parentName}'s ${counted(offered.length, "member")}`,
    gain: gainOf(offered.length - used.length),
  };
}

function forgottenSubclass(project: Project, node: Class): Evidence | undefined {
  const fluent = likelyFluentIn(node);
  const addsMembers = (child: Class): boolean =>
    [...membersOf(child).values()].some(
      (member) => member.visibility === "public" && !inheritedAs(project.checker, member),
    );
  const child = fluent.length > 0 ? hierarchyOf(project).descendantsOf(node).find(addsMembers) : undefined;
  return (
    child && {
      refactoring: useThisType,
      message: `${counted(fluent.length, "fluent method")} of ${classNameOf(node)} ${fluent.length > 1 ? "forget" : "forgets"} ${classNameOf(child) === classNameOf(node) ? "its subclass" : withArticle(classNameOf(child))}'s type`,
      gain: 3 * fluent.length,
    }
  );
}

/** What one class's shape tells. */
export const classShapes: Scout = (project, files, leastGain) =>
  classesToScout(files).flatMap((node) =>
    [longConstructor, unusedInheritance, forgottenSubclass].flatMap((look) => {
      project.throwIfCancelled();
      const found = look(project, node, leastGain);
      return found ? [{ ...found, at: nameNodeOf(node) ?? node, claims: [] }] : [];
    }),
  );
