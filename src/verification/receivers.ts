// The receivers judge: a stored function that uses `this` is called on the object that it was.
//
// `this.handler()` and `run.call(this)` give the function the object whose code that is. Once the code or the field
// belongs to a helper object, a `function () { return this.label; }` gets the helper.
//
// Where the stored functions cannot be traced, it is a risk, if the project has any function that could tell.
import { ts } from "ts-morph";
import { chainOf } from "../analysis/classes/chain.js";
import { classNameOf, type Class } from "../analysis/classes/classes.js";
import { hierarchyOf } from "../analysis/classes/hierarchy.js";
import { belongsTo } from "../analysis/classes/member-uses.js";
import { contains, findAll, isThis } from "../analysis/syntax/nodes.js";
import { conflictAt, placeOf } from "../analysis/syntax/places.js";
import type { Project } from "../workspace/project.js";
import { bindingOf, declarationAt, functionValuesOf, mayUseThisUnseen, ownThisesOf } from "./function-values.js";
import { wrappingsIn } from "./inner-object/wrappings.js";
import { touchedClasses } from "./touched-classes.js";
import { imagesOfOperation } from "./operations.js";
import type { Trial, Problem } from "./problem.js";

/** The function that a call gives `this` to, if that is a value and not a method of the class. */
function storedCalleeOf(project: Project, call: ts.CallExpression, owner: Class): ts.Expression | undefined {
  const binding = bindingOf(project, call);
  if (!binding || !isThis(binding.receiver) || !belongsTo(binding.receiver, owner)) return undefined;
  const declaration = declarationAt(project, binding.callee);
  return declaration && ts.isMethodDeclaration(declaration) ? undefined : binding.callee;
}

function whatChanges(old: Class): string {
  return `would be called on a helper object, where today its \`this\` is the ${classNameOf(old)}`;
}

/** `user` is a function that `callee` may be. */
export function wrongReceiver(project: Project, old: Class, callee: ts.Node, user: ts.Node): Problem {
  const { path, line } = placeOf(callee);
  const message = `At ${project.shortPath(path)}:${String(line)}, this function ${whatChanges(old)}.`;
  return { conflict: conflictAt(user, "this-binding", message, "Make it an arrow function, or bind it, first.") };
}

export function doubtfulReceiver(old: Class, callee: ts.Node): Problem {
  const check = "Check that no function given here uses `this`.";
  return { conflict: conflictAt(callee, "this-binding", `This function ${whatChanges(old)}.`, check), isRisk: true };
}

function judgeCall({ before }: Trial, old: Class, callee: ts.Expression): Problem[] {
  const values = functionValuesOf(before, callee, hierarchyOf(before).familyOf(old));
  const user = values.unbound.find((code) => ownThisesOf(code).length > 0);
  if (user) return [wrongReceiver(before, old, callee, user)];
  return mayUseThisUnseen(before, callee, values) ? [doubtfulReceiver(old, callee)] : [];
}

export function changedReceivers(trial: Trial): Problem[] {
  const { before, after, map } = trial;
  return touchedClasses(trial).flatMap(({ old, image }) => {
    if (!image || !map.touches(old) || map.imagesOf(old).length === 0) return [];
    // The inner-object judge knows which uses of `this` a former parent can serve.
    if (wrappingsIn(trial).some((wrapping) => wrapping.old === old)) return [];
    const relatives = [...chainOf(after, image), ...hierarchyOf(after).familyOf(image)];
    const isOnHelper = (call: ts.Node): boolean => {
      const receiver = ts.isCallExpression(call) ? bindingOf(after, call)?.receiver : undefined;
      const isOwn = relatives.some((node) => contains(node, call));
      // Code that has left is given the old object by a name, and code that stays reaches a helper through a field.
      return !!receiver && isOwn !== isThis(receiver);
    };
    return findAll(old, ts.isCallExpression)
      .filter((call) => map.touches(call) && imagesOfOperation(map, call).some(isOnHelper))
      .flatMap((call) => storedCalleeOf(before, call, old) ?? [])
      .flatMap((callee) => judgeCall(trial, old, callee));
  });
}
