// The inner-object judge: where a class comes to hold its parent, no code can tell the parent's `this` from the wrapper.
import { ts } from "ts-morph";
import { accessAt } from "../../analysis/classes/member-uses.js";
import { propertyNameOf } from "../../analysis/classes/members.js";
import { accessesNamed } from "../../analysis/classes/references.js";
import { callOf, contains, findAll, isThis } from "../../analysis/syntax/nodes.js";
import { uniqueBy } from "../../model/collections.js";
import { MOST_OF_A_KIND } from "../../model/outcome.js";
import type { Project } from "../../workspace/project.js";
import { mayBeOneOf } from "../function-values.js";
import type { Problem, Trial } from "../problem.js";
import { followLibraryParent } from "./library-parent.js";
import { Trail } from "./trail.js";
import { wrappingsIn, type Wrapping } from "./wrappings.js";

/** The members that code may use on an inner object that it is passed. */
function usedByBorrowers(project: Project, { family, parents, parentType }: Wrapping): string[] {
  const isOutside = (node: ts.Node): boolean => ![...family, ...parents].some((owner) => contains(owner, node));
  return parentType
    .getProperties()
    .map(propertyNameOf)
    .filter((key) =>
      accessesNamed(project.files, key).some(
        ({ node, receiver }) => receiver && isOutside(node) && mayBeOneOf(project, family, receiver),
      ),
    );
}

/** The class's own `this.handler()`, where the parent holds the function, and so will be its `this`. */
function storedCalleesIn(trail: Trail): ts.Expression[] {
  const { old, entries } = trail.wrapping;
  return findAll(old, ts.isPropertyAccessExpression).filter((node) => {
    const key = accessAt(node)?.name ?? "";
    const isDirect = entries.some((entry) => entry.key === key && entry.isCalled);
    const declaration = isDirect && isThis(node.expression) && callOf(node) ? trail.inherited(key) : undefined;
    return !!declaration && !ts.isMethodDeclaration(declaration) && !declaration.getSourceFile().isDeclarationFile;
  });
}

function judgeWrapping(project: Project, wrapping: Wrapping): Problem[] {
  const trail = new Trail(project, wrapping);
  trail.construct();
  for (const { key, isResultUsed } of wrapping.entries) {
    trail.enter(key);
    if (isResultUsed) trail.whenReturnedBy(key, (blame) => trail.problems.push(blame()));
  }
  for (const key of wrapping.loans.length > 0 ? usedByBorrowers(project, wrapping) : []) trail.enter(key);
  for (const callee of storedCalleesIn(trail)) trail.followReceiver(callee);
  followLibraryParent(trail);
  const problems = uniqueBy(trail.problems, ({ conflict, isRisk }) => JSON.stringify([conflict, isRisk]));
  const conflicts = problems.filter(({ isRisk }) => !isRisk);
  return conflicts.length > 0 ? conflicts.slice(0, MOST_OF_A_KIND) : problems;
}

export function exposedInnerObjects(trial: Trial): Problem[] {
  return wrappingsIn(trial).flatMap((wrapping) => judgeWrapping(trial.before, wrapping));
}
