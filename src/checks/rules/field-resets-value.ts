import { ts } from "ts-morph";
import {
  classesIn,
  classNameOf,
  extendsOf,
  isAmbient,
  staticTypeOf,
  type Class,
} from "../../analysis/classes/classes.js";
import { accessAt, memberUsesIn } from "../../analysis/classes/member-uses.js";
import { referencesToClass } from "../../analysis/classes/references.js";
import { valueSlotOf } from "../../analysis/compare/counterparts.js";
import { timelineOf, type ConstructionEvent } from "../../analysis/construction/timeline.js";
import {
  contains,
  decoratorsOf,
  dottedNameOf,
  findAll,
  findRunning,
  hasModifier,
  isPlainAssignment,
  isThis,
  isWritten,
  spanOf,
  unwrap,
  wrapped,
} from "../../analysis/syntax/nodes.js";
import { declarationOf, originAt } from "../../analysis/syntax/symbols.js";
import { partsOf } from "../../analysis/syntax/types.js";
import { Destination } from "../../editing/destination.js";
import { withoutInitializer } from "../../editing/members/initializers.js";
import { modifierEdits } from "../../editing/text/modifiers.js";
import { slotText } from "../../editing/types/type-text.js";
import type { Project } from "../../workspace/project.js";
import type { Defect, Fix, Rule } from "../rule.js";
import { mayUse } from "../../analysis/construction/footprints.js";

/** The objects whose properties a statement copies onto `this`: by `Object.assign`, or key by key in a loop. */
function copiedBy(checker: ts.TypeChecker, code: ts.Node): ts.Expression[] {
  const assigned = findRunning(code, ts.isCallExpression).flatMap(({ expression, arguments: [target, ...sources] }) =>
    dottedNameOf(expression) === "Object.assign" && target && isThis(unwrap(target)) ? sources : [],
  );
  const listedBy = (list: ts.Expression): ts.Expression | undefined => {
    const call = unwrap(list);
    return ts.isCallExpression(call) && ["Object.keys", "Object.entries"].includes(dottedNameOf(call.expression) ?? "")
      ? call.arguments[0]
      : undefined;
  };
  const looped = findAll(code, ts.isElementAccessExpression).flatMap((target) => {
    const { parent } = wrapped(target);
    if (!isThis(unwrap(target.expression)) || !isPlainAssignment(parent) || !isWritten(target)) return [];
    const key = declarationOf(originAt(checker, unwrap(target.argumentExpression)));
    const variable = key && ts.isBindingElement(key) ? key.parent.parent : key;
    // It is a loop statement, or the call that is given a callback.
    const loop = variable?.parent.parent;
    // A loop that picks among the keys may leave this one out.
    const isEvery = (above: ts.Node): boolean =>
      above === loop || above === variable?.parent || (isOnlyPart(above) && isEvery(above.parent));
    if (!loop || !contains(code, loop) || !isEvery(wrapped(parent).parent)) return [];
    if (ts.isForInStatement(loop)) return loop.expression;
    if (ts.isForOfStatement(loop)) return listedBy(loop.expression) ?? [];
    const access = ts.isCallExpression(loop) ? accessAt(loop.expression) : undefined;
    return (access?.name === "forEach" && access.receiver ? listedBy(access.receiver) : undefined) ?? [];
  });
  return [...assigned, ...looped];
}

function isOnlyPart(node: ts.Node): boolean {
  return ts.isExpressionStatement(node) || (ts.isBlock(node) && node.statements.length === 1);
}

/** Whether a event of construction stores, under a key, something that came from the arguments of `new`. */
function storesArgument(project: Project, node: Class, event: ConstructionEvent, key: string): boolean {
  const { checker } = project;
  if (event.kind === "store") return event.sets === key && typeof event.value === "number";
  const holdsIt = (argument: ts.Expression): boolean => {
    const parameter = declarationOf(originAt(checker, unwrap(argument)));
    const position = event.inputs.find((input) => typeof input === "number");
    // The subclass's own signature has the type arguments filled in.
    const [signature] = staticTypeOf(checker, node).getConstructSignatures();
    if (!parameter || !ts.isParameter(parameter) || position === undefined) return false;
    const hasKey = (type: ts.Type | undefined): boolean =>
      !!type && partsOf(type.getNonNullableType()).some((part) => part.getProperty(key));
    const isGiven = ({ parent }: ts.Node): boolean => {
      const given = ts.isNewExpression(parent) ? parent.arguments?.[position] : undefined;
      return !!given && hasKey(checker.getTypeAtLocation(given));
    };
    return hasKey(signature?.getTypeParameterAtPosition(position)) || referencesToClass(project, node).some(isGiven);
  };
  if (copiedBy(checker, event.node).some(holdsIt)) return true;
  return event.sets === key && event.inputs.some((input) => typeof input === "number");
}

function declaring(field: ts.PropertyDeclaration, key: string): Fix {
  return {
    title: `Only declare ${key}`,
    isSure: !field.initializer,
    write(draft) {
      const here = Destination.at(draft, field);
      const { initializer, exclamationToken } = field;
      here.file.apply([
        ...modifierEdits(field, { add: ["declare"], remove: ["override"] }),
        ...(exclamationToken ? [{ ...spanOf(exclamationToken), text: "" }] : []),
        ...(initializer
          ? [withoutInitializer(field, initializer, () => slotText(here, valueSlotOf(draft.checker, field)))]
          : []),
      ]);
      draft.claims.redefine(field.parent, field);
    },
  };
}

function defectsIn(project: Project, node: Class): Defect[] {
  const events = timelineOf(project, node);
  return events.flatMap((event, index): Defect[] => {
    const field = event.node;
    if (
      event.kind !== "store" ||
      !ts.isPropertyDeclaration(field) ||
      field.parent !== node ||
      event.sets.startsWith("#")
    )
      return [];
    const { sets: key } = event;
    const stored = events
      .slice(0, index)
      .find((earlier) => !contains(node, earlier.node) && storesArgument(project, node, earlier, key));
    // A class that sets the field again, reads the old value, or fixes one over a parameter's, means what it does.
    const isSetAgain = events
      .slice(index + 1)
      .some((later) =>
        later.kind === "run"
          ? mayUse(project, node, { node: later.node, sets: undefined, value: undefined }, [key], false) &&
            ownWrite(project, later.node, node, key)
          : later.sets === key,
      );
    const readsIt =
      !!field.initializer && memberUsesIn(project.checker, field.initializer, node).some((use) => use.key === key);
    const isFixed = !!field.initializer && hasModifier(field, ts.SyntaxKind.ReadonlyKeyword);
    if (!stored || isSetAgain || readsIt || isFixed) return [];
    const base = classNameOf(ts.findAncestor(stored.node, ts.isClassLike) ?? node);
    const message = `${key} is ${field.initializer ? "initialized" : "defined, as undefined,"} after ${base}'s constructor has stored a value in it, so that value is lost.`;
    return [
      {
        node: field.name,
        message,
        related: [[stored.node, "The value is stored here."]],
        fixes: decoratorsOf(field).length > 0 ? [] : [declaring(field, key)],
      },
    ];
  });
}

function ownWrite({ checker }: Project, code: ts.Node, owner: Class, key: string): boolean {
  return memberUsesIn(checker, code, owner).some((use) => use.key === key && use.writes);
}

export const fieldResetsValue: Rule = {
  id: "field-resets-value",
  number: 990014,
  severity: "warning",
  summary: "A subclass's field is defined over a value that a base constructor stored from its arguments.",
  help: "Write `declare` before the field, and give it no initializer.",
  find: (project, file) =>
    classesIn(file)
      .filter((node) => extendsOf(node) && !isAmbient(node) && node.members.some(ts.isPropertyDeclaration))
      .flatMap((node) => defectsIn(project, node)),
};
