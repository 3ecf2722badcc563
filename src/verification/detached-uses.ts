import { ts } from "ts-morph";
import { hierarchyOf } from "../analysis/classes/hierarchy.js";
import { accessAt } from "../analysis/classes/member-uses.js";
import type { Member } from "../analysis/classes/members.js";
import { accessesToMember, type Reference } from "../analysis/classes/references.js";
import { Instances } from "../analysis/classes/instances.js";
import { isOnlyTested } from "../analysis/syntax/guards.js";
import { callOf, contains, findAll, isSuper, isThis, isWritten, unwrap, wrapped } from "../analysis/syntax/nodes.js";
import { conflictAt } from "../analysis/syntax/places.js";
import type { Conflict } from "../model/outcome.js";
import type { Project } from "../workspace/project.js";

/**
 * A method that comes to call another member needs a real instance, which not every use may have given it.
 * `on` is the class whose instances change, if not all that have the method do.
 */
export function detachedUseOf(project: Project, member: Member, on = member.owner): Conflict | undefined {
  const { checker } = project;
  const instances = new Instances(project, [member.owner]);
  const uses = accessesToMember(project, member);
  const needsThis = member.declarations.some(
    (found) => findAll(found, isThis).length + findAll(found, isSuper).length > 0,
  );
  // An ancestor that binds the method for its callers binds its own, not the one that stands in for it.
  const isBoundAbove =
    on !== member.owner && uses.some(({ node, via }) => via === "this" && isWritten(node) && !contains(on, node));
  const isDetached = ({ node, via, on: receivers }: Reference): boolean => {
    const isOurs = on === member.owner || receivers.some((found) => hierarchyOf(project).isOrExtends(found, on));
    if (!isOurs || via === "super") return false;
    const { parent } = wrapped(node);
    const [receiver] =
      (ts.isPropertyAccessExpression(parent) && /^(bind|call|apply)$/.test(parent.name.text)
        ? callOf(parent)?.arguments
        : undefined) ?? [];
    if (receiver) return !instances.are(checker.getTypeAtLocation(unwrap(receiver)));
    const holder = accessAt(node)?.receiver;
    if (callOf(node)) return !!holder && accessAt(holder)?.name === "prototype";
    return (
      (!needsThis || isBoundAbove) && !isWritten(node) && !isOnlyTested(node) && !ts.isPropertyAccessExpression(parent)
    );
  };
  const use = uses.find(isDetached);
  const message = `${member.name} is used here apart from an instance, and would come to need one.`;
  return (
    use &&
    conflictAt(use.node, "detached-method", message, "Call it on an instance, as in `(value) => object.method(value)`.")
  );
}
