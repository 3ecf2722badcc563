// The statics judge: the accesses that share a static field's value are those that shared it.
//
// A static is one place, which subclasses read through their prototype chain, until an assignment gives one of them its
// own: after `Post.pageSize = 50`, `Tag.pageSize` is still Model's. So a field may not be copied into several classes,
// and an assignment through a subclass must go on being seen through the same classes.
import { ts } from "ts-morph";
import { chainOf } from "../analysis/classes/chain.js";
import type { Class } from "../analysis/classes/classes.js";
import { accessAt, receiverTypeOf, usesOf } from "../analysis/classes/member-uses.js";
import { initializerOf, isReadonly, membersOf, type Member } from "../analysis/classes/members.js";
import { accessesToMember, classesOfType } from "../analysis/classes/references.js";
import { isConstant } from "../analysis/effects/constants.js";
import { isWritten } from "../analysis/syntax/nodes.js";
import { conflictAt } from "../analysis/syntax/places.js";
import { unique } from "../model/collections.js";
import { touchedClasses } from "./touched-classes.js";
import type { Trial, Problem } from "./problem.js";

function judgeCopies({ map }: Trial, field: Member): Problem[] {
  const [[declaration], value] = [field.declarations, initializerOf(field)];
  if (map.imagesOf(declaration).length < 2 || (isReadonly(field) && value && isConstant(value))) return [];
  const message = `The one static ${field.name} would become one for each subclass.`;
  return [{ conflict: conflictAt(declaration, "static-state", message, `Leave ${field.name} where it is.`) }];
}

/** The classes that an old access is made through after the edit. */
function receiversAfter({ after, map }: Trial, access: ts.Node): Class[] {
  const name = ts.isPropertyAccessExpression(access)
    ? access.name
    : ts.isElementAccessExpression(access)
      ? access.argumentExpression
      : access;
  return map
    .imagesOf(name)
    .flatMap((image) => accessAt(image.parent) ?? accessAt(image) ?? [])
    .flatMap((found) => classesOfType(after.checker, receiverTypeOf(after.checker, found)));
}

function judgeForks(trial: Trial, field: Member): Problem[] {
  const { before, after, map } = trial;
  const accesses = accessesToMember(before, field);
  const forks = accesses.filter(({ node, on }) => isWritten(node) && on.length > 0 && !on.includes(field.owner));
  if (forks.length === 0) return [];
  // A static method reads the field through the class that it is called on.
  const calls = [...membersOf(field.owner).values()]
    .filter((member) => member.isStatic)
    .filter((member) => usesOf(before.checker, member).some(({ key, via }) => key === field.key && via === "this"))
    .flatMap((member) => accessesToMember(before, member));
  const reads = [...accesses, ...calls].filter(({ via }) => via === "other");
  const isDisturbed = ({ node, on }: (typeof forks)[number]): boolean => {
    const [was, is] = [on, receiversAfter(trial, node)];
    if (is.some((found) => !was.includes(map.originOf(found) ?? found))) return true;
    return reads.some((read) => {
      const saw = read.on.some((found) => chainOf(before, found).some((level) => was.includes(level)));
      return receiversAfter(trial, read.node).some(
        (found) => chainOf(after, found).some((level) => is.includes(level)) !== saw,
      );
    });
  };
  const fork = forks.find(isDisturbed);
  const message = `This gives one class a ${field.name} of its own, which it would come to share with another.`;
  return fork ? [{ conflict: conflictAt(fork.node, "static-state", message, "Change this code first.") }] : [];
}

export function changedStatics(trial: Trial): Problem[] {
  const { before, map, claims } = trial;
  const fields = touchedClasses(trial).flatMap(({ old }) => {
    const isGone = map.imagesOf(old).length === 0;
    return (isGone ? chainOf(before, old) : [old])
      .flatMap((level) => [...membersOf(level).values()])
      .filter(
        ({ isStatic, kind, declarations }) => isStatic && kind === "field" && (isGone || map.touches(declarations[0])),
      );
  });
  return unique(fields)
    .filter(({ declarations }) => !claims.redefines(declarations[0]))
    .flatMap((field) => [...judgeCopies(trial, field), ...judgeForks(trial, field)]);
}
