// The receivers judge: a stored function that uses `this` is called on the object that it was.
//
// `this.handler()` and `run.call(this)` give the function the object whose code that is. Once the code or the field
// belongs to a helper object, a `function () { return this.label; }` gets the helper.
//
// Where the stored functions cannot be traced, it is a risk, if the project has any function that could tell.
import { ts } from "ts-morph";
import { chainOf } from "../analysis/classes/chain.js";
import { classNameOf, instanceTypeOf, type Class } from "../analysis/classes/classes.js";
import { hierarchyOf } from "../analysis/classes/hierarchy.js";
import { accessAt, belongsTo } from "../analysis/classes/member-uses.js";
import { membersOf } from "../analysis/classes/members.js";
import { storedFunctionsOf } from "../analysis/classes/stored-functions.js";
import { contains, findAll, isThis, thisOwnerOf, unwrap, wrapped } from "../analysis/syntax/nodes.js";
import { conflictAt, placeOf } from "../analysis/syntax/places.js";
import { declarationOf, originAt } from "../analysis/syntax/symbols.js";
import { memoized } from "../model/collections.js";
import type { Project } from "../workspace/project.js";
import { touchedClasses } from "./touched-classes.js";
import { imagesOfOperation } from "./operations.js";
import type { Trial, Problem } from "./problem.js";

/** Nothing, where a call gives its function no `this`. */
function receiverOf(call: ts.CallExpression): ts.Expression | undefined {
  const access = accessAt(unwrap(call.expression));
  const receiver = access && /^(call|apply)$/.test(access.name) ? call.arguments[0] : access?.receiver;
  return receiver && unwrap(receiver);
}

/** The function that a call gives `this` to, if that is a value and not a method of the class. */
function storedCalleeOf({ checker }: Project, call: ts.CallExpression, owner: Class): ts.Expression | undefined {
  const [receiver, written] = [receiverOf(call), unwrap(call.expression)];
  if (!receiver || !isThis(receiver) || !belongsTo(receiver, owner)) return undefined;
  const callee =
    receiver === call.arguments[0] && ts.isPropertyAccessExpression(written) ? written.expression : written;
  const declaration = declarationOf(originAt(checker, callee));
  return declaration && ts.isMethodDeclaration(declaration) ? undefined : callee;
}

function ownThisesOf(code: ts.Node): ts.Node[] {
  return findAll(code, isThis).filter((keyword) => thisOwnerOf(keyword) === code);
}

/** The `function`s that use a `this` which their caller gives them. */
const looseFunctionsIn = memoized((project: Project): ts.Node[] =>
  project.files
    .filter(({ text }) => text.includes("function") && text.includes("this"))
    .flatMap((file) => findAll(file, isThis))
    .map(thisOwnerOf)
    .filter((code) => ts.isFunctionExpression(code) || ts.isFunctionDeclaration(code)),
);

function judgeCall(trial: Trial, old: Class, lostParents: readonly Class[], callee: ts.Expression): Problem[] {
  const { before, risks } = trial;
  const { checker } = before;
  const family = hierarchyOf(before).familyOf(old);
  const relatives = [...family, ...chainOf(before, old)];
  // An object that is known as a parent which the class loses can no longer be one of its instances.
  const { functions, lost } = storedFunctionsOf(before, callee, (on, isThis) =>
    on.some((node) => (isThis ? relatives : relatives.filter((found) => !lostParents.includes(found))).includes(node)),
  );
  const isAlikeOnHelper = (keyword: ts.Node): boolean => {
    const name = accessAt(wrapped(keyword).parent)?.name ?? "";
    const [parent] = lostParents;
    return (
      !!parent &&
      !!instanceTypeOf(checker, parent).getProperty(name) &&
      !family.some((node) => membersOf(node).has(name))
    );
  };
  const minds = (code: ts.Node): boolean =>
    !lostParents.some((parent) => parent === code.parent) && !ownThisesOf(code).every(isAlikeOnHelper);
  const what = `would be called on a helper object, where today its \`this\` is the ${classNameOf(old)}`;
  const user = functions.find(minds);
  if (user) {
    const { path, line } = placeOf(callee);
    const message = `At ${before.shortPath(path)}:${String(line)}, this function ${what}.`;
    return [{ conflict: conflictAt(user, "this-binding", message, "Make it an arrow function, or bind it, first.") }];
  }
  const wanted = checker.getNonNullableType(checker.getTypeAtLocation(callee));
  const saysThis = wanted.getCallSignatures().some(({ thisParameter }) => thisParameter);
  const fits = (code: ts.Node): boolean => checker.isTypeAssignableTo(checker.getTypeAtLocation(code), wanted);
  if (lost.length > 0 && (saysThis || looseFunctionsIn(before).some((code) => fits(code) && minds(code))))
    risks.push(
      conflictAt(callee, "this-binding", `This function ${what}.`, "Check that no function given here uses `this`."),
    );
  return [];
}

export function changedReceivers(trial: Trial): Problem[] {
  const { before, after, map } = trial;
  return touchedClasses(trial).flatMap(({ old, image }) => {
    if (!image || !map.touches(old) || map.imagesOf(old).length === 0) return [];
    const chain = chainOf(after, image);
    const kept = chain.map((node) => map.originOf(node));
    const lostParents = chainOf(before, old).filter((node) => !kept.includes(node) && map.imagesOf(node).length > 0);
    const relatives = [...chain, ...hierarchyOf(after).familyOf(image)];
    const isOnHelper = (call: ts.Node): boolean => {
      const receiver = ts.isCallExpression(call) ? receiverOf(call) : undefined;
      const isOwn = relatives.some((node) => contains(node, call));
      // Code that has left is given the old object by a name, and code that stays reaches a helper through a field.
      return !!receiver && isOwn !== isThis(receiver);
    };
    return [old, ...lostParents].flatMap((owner) =>
      findAll(owner, ts.isCallExpression)
        .filter((call) => owner !== old || (map.touches(call) && imagesOfOperation(map, call).some(isOnHelper)))
        .flatMap((call) => storedCalleeOf(before, call, owner) ?? [])
        .flatMap((callee) => judgeCall(trial, old, lostParents, callee)),
    );
  });
}
