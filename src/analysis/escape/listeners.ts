// Which listeners an event emitter's `emit` can call.
import { ts } from "ts-morph";
import { isDefined, memoized } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { accessAt } from "../classes/member-uses.js";
import { mentionsOf } from "../syntax/mentions.js";
import { callOf } from "../syntax/nodes.js";
import { hasAllOf, partsOf, typeAt } from "../syntax/types.js";
import { originsOf } from "./sources.js";

const SUBSCRIBERS = ["on", "once", "addListener", "prependListener", "prependOnceListener"];

const subscriptionsIn = memoized((project: Project): ts.CallExpression[] =>
  SUBSCRIBERS.flatMap((name) => mentionsOf(project.files, name)).flatMap(
    ({ parent }) => (accessAt(parent) && callOf(parent)) ?? [],
  ),
);

/** Nothing, for an event whose name could be any. */
function namesOf(project: Project, event: ts.Expression | undefined): string[] | undefined {
  const literalsOf = (node: ts.Node): (string | undefined)[] =>
    partsOf(typeAt(project.checker, node)).map((part) => (part.isStringLiteral() ? part.value : undefined));
  const written = event ? literalsOf(event) : [];
  const names =
    event && written.includes(undefined)
      ? originsOf(project, event).flatMap(({ node, keys }) => (keys.length > 0 ? [undefined] : literalsOf(node)))
      : written;
  return names.length > 0 && names.every(isDefined) ? names : undefined;
}

/** A listener is sure where it and the `emit` both name the event. */
export function listenersFor(
  project: Project,
  emitter: ts.Expression | undefined,
  event: ts.Expression | undefined,
): { listener: ts.Expression; isSure: boolean }[] {
  const { checker } = project;
  const emitted = namesOf(project, event);
  const isAlike = (other: ts.Expression | undefined): boolean => {
    if (!emitter || !other) return true;
    const [one, two] = [emitter, other].map((node) =>
      checker.getApparentType(typeAt(checker, node).getNonNullableType()),
    );
    return !one || !two || hasAllOf(checker, one, two) || hasAllOf(checker, two, one);
  };
  return subscriptionsIn(project).flatMap(({ expression, arguments: [name, listener] }) => {
    const heard = namesOf(project, name);
    const isSameEvent = !emitted || !heard || heard.some((found) => emitted.includes(found));
    return listener && isSameEvent && isAlike(accessAt(expression)?.receiver)
      ? [{ listener, isSure: !!emitted && !!heard }]
      : [];
  });
}
