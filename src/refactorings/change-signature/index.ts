import { ts } from "ts-morph";
import { classNameOf, isAmbient } from "../../analysis/classes/classes.js";
import { isKnown, touches, type Cursor } from "../../analysis/classes/cursor.js";
import { memberNameOf } from "../../analysis/classes/members.js";
import {
  childrenOf,
  findArgumentsUse,
  givenParametersOf,
  isStatic,
  nodeAt,
  spanOf,
} from "../../analysis/syntax/nodes.js";
import { Draft } from "../../editing/draft.js";
import { isOmissible, parameterNameOf } from "../../editing/members/signatures.js";
import { NestedEdits } from "../../editing/text/nested-edits.js";
import { words } from "../../editing/text/writer.js";
import { NotApplicable, Refusal, required } from "../../model/errors.js";
import type { Question } from "../../model/options.js";
import type { Project } from "../../workspace/project.js";
import type { Attempts, Context, Refactoring } from "../refactoring.js";
import { changesFrom, disturbedDefaults, obstaclesToChange, type SignatureChange } from "./changes.js";
import { arrangementOf, insistOnFittingValue, onlyDropsLast, parseNewParameter } from "./request.js";
import { bodyOfSignature, findNeed, signatureOf, type Call, type Signature, type Target } from "./signatures.js";
import { CallWriter } from "./write-calls.js";
import { ParameterLists } from "./write-parameters.js";
import { withoutPassThroughs } from "./pass-through.js";

function isTarget(node: ts.Node): node is Target {
  return (
    ts.isConstructorDeclaration(node) ||
    ((ts.isMethodDeclaration(node) || ts.isMethodSignature(node)) &&
      (ts.isClassLike(node.parent) || ts.isInterfaceDeclaration(node.parent)))
  );
}

/** The method or constructor whose heading is at the cursor; of overloads, the last. */
function targetAt(cursor: Cursor): Target | undefined {
  const found = ts.findAncestor(nodeAt(cursor.file, cursor.start), isTarget);
  if (
    !found ||
    isAmbient(found) ||
    cursor.start < found.getStart() ||
    (cursor.isByName && cursor.start > found.parameters.pos) ||
    (!cursor.isExplicit && cursor.end > found.parameters.end)
  )
    return undefined;
  const nameOf = ({ name }: Target): string | undefined => name && memberNameOf(name);
  return childrenOf(found.parent)
    .filter(isTarget)
    .findLast((other) => nameOf(other) === nameOf(found) && isStatic(other) === isStatic(found));
}

export function unneededParameters(
  project: Project,
  target: Target,
  signature = signatureOf(project, target),
): string[] {
  const isKnown = signature.declarations.some(bodyOfSignature) && !signature.declarations.some(findArgumentsUse);
  return givenParametersOf(target)
    .filter((parameter, position) => isKnown && !parameter.modifiers && !findNeed(project, signature, position))
    .map(parameterNameOf);
}

/** A parameter that has just been typed into the target, and that a call still lacks. */
function pendingParameter(
  { cursor }: Context,
  target: Target,
  { calls }: Signature,
): ts.ParameterDeclaration | undefined {
  const demanded = givenParametersOf(target).filter((parameter) => !isOmissible(parameter));
  const isShort = ({ node, offset }: Call): boolean =>
    !node.arguments?.some(ts.isSpreadElement) && (node.arguments?.length ?? 0) - offset < demanded.length;
  return calls.some(isShort)
    ? (demanded.find((parameter) => touches(spanOf(parameter), cursor)) ?? demanded.at(-1))
    : undefined;
}

/** With the pending parameter taken for one that is added, so that only the rest of the family changes. */
function requestOf(context: Context, target: Target, signature: Signature): SignatureChange {
  const { project, checker, options } = context;
  const pending = pendingParameter(context, target, signature);
  const name = pending && parameterNameOf(pending);
  if (pending && options.add?.some((written) => parseNewParameter(checker, written, target).name === name)) {
    const model = ts.factory.createCallSignature(
      undefined,
      target.parameters.filter((parameter) => parameter !== pending),
      undefined,
    );
    const places = arrangementOf(checker, target, {
      add: options.add,
      remove: [String(name)],
      order: givenParametersOf(target).map(parameterNameOf),
    });
    const position = givenParametersOf(target).indexOf(pending);
    const arrangement = places.map((place) => (typeof place === "number" && place > position ? place - 1 : place));
    return {
      signature: { ...signature, declarations: signature.declarations.filter((found) => found !== target) },
      arrangement,
      model,
    };
  }
  const isAsked = [options.add, options.remove, options.order].some((given) => given?.length);
  const remove = isAsked ? options.remove : unneededParameters(project, target, signature);
  return { signature, arrangement: arrangementOf(checker, target, { ...options, remove }), model: target };
}

function* plan(context: Context): Attempts {
  const { project, cursor } = context;
  const target = required(targetAt(cursor), "a method at the cursor");
  const changes = changesFrom(
    project,
    requestOf(context, target, withoutPassThroughs(project, signatureOf(project, target), target)),
  );
  const [own] = changes;
  if (!own)
    throw new NotApplicable(
      "Every parameter is needed, and stays where it is. Say what to change with --add, --remove or --order.",
    );
  const draft = new Draft(project, target);
  const obstacles = changes.flatMap((change) => [
    ...obstaclesToChange(project, change, change === own),
    ...disturbedDefaults(draft, change),
  ]);
  if (obstacles.length > 0) throw new Refusal(...obstacles);

  const edits = new NestedEdits();
  const lists = new ParameterLists(draft, target, edits);
  const calls = new CallWriter(draft, lists, edits);
  for (const change of changes) lists.plan(change);
  for (const change of changes) calls.plan(change);
  edits.run();

  for (const { signature, arrangement } of changes) {
    const positions = arrangement.map((place) => (typeof place === "number" ? place : undefined));
    for (const code of signature.declarations) draft.claims.state({ kind: "permutes", code, positions });
  }
  // The user has typed the parameter already, so today's calls do not fit the target.
  if (own.model !== target) draft.claims.redefine(target);
  for (const { name, modifiers } of own.arrangement.filter((place) => typeof place !== "number")) {
    draft.notes.add(`${name} is not used yet.`);
    if (modifiers && ts.isClassLike(target.parent))
      draft.claims.state({ kind: "adds-field", owner: target.parent, name });
  }
  const name = target.name ? memberNameOf(target.name) : "constructor";
  for (const { node, isByName } of onlyDropsLast(own.arrangement) ? [] : (own.signature.unproved ?? []))
    draft.risk(
      node,
      "used-as-value",
      `This ${isByName ? "has no type that says whose member it uses" : "looks a member up by a computed name"}. If it finds this ${name}, a call would pass the old arguments.`,
      `Check that it never finds ${name}, or change the arguments here too.`,
    );
  draft.reshapeOwnersOf([target, ...own.signature.declarations]);
  yield draft;
}

function askSignature(context: Context): Question {
  const { project, cursor, options } = context;
  const target = required(targetAt(cursor), "a method at the cursor");
  const signature = signatureOf(project, target);
  const pending = pendingParameter(context, target, signature);
  const { arrangement, model } = requestOf(
    { ...context, options: { order: givenParametersOf(target).map(parameterNameOf), ...options } },
    target,
    signature,
  );
  for (const place of arrangement) if (typeof place !== "number") insistOnFittingValue(project, place, target);
  const shown = arrangement.map((place) =>
    typeof place === "number"
      ? (givenParametersOf(model)[place]?.getText() ?? "")
      : words(place.modifiers, `${place.name}${place.value ? "" : "?"}: ${place.type.getText()}`),
  );
  const names = givenParametersOf(target).map(parameterNameOf);
  return {
    kind: "signature",
    prompt: "Reorder or delete names, or add `name: Type = what callers pass`",
    parameters: names,
    suggestion: givenParametersOf(target)
      .map((parameter) => (parameter === pending ? `${parameter.getText()} = ` : parameterNameOf(parameter)))
      .join(", "),
    preview: `${target.name ? memberNameOf(target.name) : "constructor"}(${shown.join(", ").replace(/\s+/g, " ")})`,
  };
}

/** The parameter at the cursor, if calls of that name pass too few arguments for it and none passes enough. */
export function justTypedParameterAt(cursor: Cursor): string | undefined {
  const target = /\bclass\b/.test(cursor.file.text) ? targetAt({ ...cursor, isExplicit: true }) : undefined;
  const demanded = target ? givenParametersOf(target).filter((parameter) => !isOmissible(parameter)) : [];
  const parameter = demanded.find((found) => found.type && touches(spanOf(found), cursor));
  if (!target || !parameter) return undefined;
  const name = target.name
    ? memberNameOf(target.name)
    : ts.isClassLike(target.parent)
      ? classNameOf(target.parent)
      : "";
  const isCalledWith = (count: number): boolean => isKnown(cursor, name, "is called with", String(count));
  return isCalledWith(demanded.length - 1) && !isCalledWith(demanded.length) ? parameterNameOf(parameter) : undefined;
}

export const changeSignature: Refactoring = {
  id: "change-signature",
  group: "rewrite",
  summary: "add, remove or reorder the parameters of a method or a constructor, with its overrides and calls",
  whereToPoint: "Put the cursor on a method or a constructor.",
  options: {
    add: "a parameter to add, with the value that today's callers pass; without one it is optional",
    remove: "the parameters to remove; by default, those that no body needs",
    order: "all the parameters, in their new order",
  },
  match(cursor) {
    const target = /\b(class|interface)\b/.test(cursor.file.text) ? targetAt(cursor) : undefined;
    return target && `Change signature of ${target.name ? memberNameOf(target.name) : "the constructor"}`;
  },
  // With no question to ask, all that it can do is to remove what no body needs.
  isLikely: (cursor) => cursor.canAsk === true && cursor.start <= (targetAt(cursor)?.parameters.end ?? 0),
  questions: [askSignature],
  plan,
};
