// Carries one arrangement through the subclasses' constructors, and finds what stands in its way.
import { ts } from "ts-morph";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { memberNameOf } from "../../analysis/classes/members.js";
import { conflictOver, findUnseenUse } from "../../analysis/frameworks/unseen-uses.js";
import { usesOfDeclaration } from "../../analysis/syntax/mentions.js";
import {
  childrenOf,
  contains,
  decoratorsOf,
  findArgumentsUse,
  givenParametersOf,
  isReference,
  isSuper,
  parameterAt,
} from "../../analysis/syntax/nodes.js";
import { conflictAt } from "../../analysis/syntax/places.js";
import { declarationOf, symbolAt } from "../../analysis/syntax/symbols.js";
import { isOmissible, parameterNameOf } from "../../editing/members/signatures.js";
import { unique } from "../../model/collections.js";
import type { Conflict } from "../../model/outcome.js";
import type { Project } from "../../workspace/project.js";
import { onlyDropsLast, reachOfChange, type Arrangement } from "./request.js";
import { bodyOfSignature, findNeed, mindsArity, type Signature } from "./signatures.js";
import { spreadsHiding } from "./positions.js";
import { mostArgumentsGiven } from "./callbacks.js";
import type { Draft } from "../../editing/draft.js";
import { clashOf, lossOf, riskOf } from "../../analysis/effects/effects.js";
import { worstOf } from "../../analysis/effects/model.js";

export interface SignatureChange {
  readonly signature: Signature;
  readonly arrangement: Arrangement;
  /** The declaration whose positions the arrangement goes by. */
  readonly model: ts.SignatureDeclaration;
}

/** A subclass's constructor takes the new parameters too, and follows those that it only hands on. */
function changeOfHeir(project: Project, heir: Signature, above: SignatureChange): SignatureChange[] {
  const model = heir.declarations.find(bodyOfSignature);
  const call = above.signature.calls.find(
    ({ node }) => model && isSuper(node.expression) && contains(model, node),
  )?.node;
  if (!model || !call) return [];
  const parameters = givenParametersOf(model);
  const given = call.arguments ?? [];
  const placeAbove = (parameter: ts.ParameterDeclaration): number =>
    given.findIndex(
      (argument) => isReference(argument) && declarationOf(symbolAt(project.checker, argument)) === parameter,
    );
  const count = givenParametersOf(above.model).length;
  const isDropped = (parameter: ts.ParameterDeclaration): boolean =>
    placeAbove(parameter) >= 0 &&
    placeAbove(parameter) < count &&
    !above.arrangement.includes(placeAbove(parameter)) &&
    !parameter.modifiers &&
    usesOfDeclaration(project, parameter).length === 1;
  const kept = parameters.filter((parameter) => !isDropped(parameter));
  const rank = (parameter: ts.ParameterDeclaration): number => above.arrangement.indexOf(placeAbove(parameter));
  const following = kept.filter((parameter) => rank(parameter) >= 0).sort((one, other) => rank(one) - rank(other));
  const swapped = kept.map((parameter) => (rank(parameter) >= 0 ? (following.shift() ?? parameter) : parameter));
  const ordered = swapped.every(
    (parameter, index) => kept[index] && isOmissible(parameter) === isOmissible(kept[index]),
  )
    ? swapped
    : kept;
  const added = above.arrangement.filter((place) => typeof place !== "number");
  const firstLoose = ordered.findIndex(isOmissible);
  const places: Arrangement = ordered.map((parameter) => parameters.indexOf(parameter));
  const optional = ordered.at(-1)?.dotDotDotToken ? [] : added.filter(({ value }) => !value);
  const arrangement = [
    ...places.toSpliced(firstLoose < 0 ? places.length : firstLoose, 0, ...added.filter(({ value }) => value)),
    ...optional,
  ];
  return changesFrom(project, { signature: heir, arrangement, model });
}

export function changesFrom(project: Project, change: SignatureChange): SignatureChange[] {
  const isIdle =
    onlyDropsLast(change.arrangement) && change.arrangement.length === givenParametersOf(change.model).length;
  return isIdle ? [] : [change, ...change.signature.heirs.flatMap((heir) => changeOfHeir(project, heir, change))];
}

/** A default value is code too, and runs in the order of the parameters. What is not proved goes to the draft's risks. */
export function disturbedDefaults(draft: Draft, { signature, arrangement, model }: SignatureChange): Conflict[] {
  const { project } = draft;
  return signature.declarations.filter(bodyOfSignature).flatMap((code) => {
    const defaults = givenParametersOf(code)
      .slice(0, givenParametersOf(model).length)
      .flatMap(({ initializer }, position) =>
        initializer ? [{ initializer, turn: arrangement.indexOf(position) }] : [],
      );
    return defaults.flatMap(({ initializer, turn }, index) => {
      const overtaken = defaults.slice(0, index).filter((earlier) => earlier.turn > turn);
      const hazard =
        turn < 0
          ? lossOf(project, initializer)
          : worstOf(overtaken.map((earlier) => clashOf(project, earlier.initializer, initializer)));
      const fate = turn < 0 ? "no longer be evaluated" : "be evaluated in another order";
      if (hazard?.isProved) {
        const message = `This default value has effects or depends on them, and would ${fate}.`;
        return [conflictAt(initializer, "evaluation-order", message, "Work the value out in the body first.")];
      }
      const message = `This default value may have effects, and would ${fate}.`;
      if (hazard)
        draft.risks.push(
          riskOf(project, hazard, initializer, "evaluation-order", message, "Check that nothing depends on them."),
        );
      return [];
    });
  });
}

export function obstaclesToChange(
  project: Project,
  { signature, arrangement, model }: SignatureChange,
  isAsked: boolean,
): Conflict[] {
  const parameters = givenParametersOf(model);
  const reach = reachOfChange(arrangement, parameters.length);
  const shifts = arrangement.some((place, position) =>
    typeof place === "number" ? place !== position : !!place.value,
  );
  const hidden = (node: ts.Node, what: string): Conflict =>
    conflictAt(
      node,
      "hidden-positions",
      `${what}, so there is no telling which value stands where.`,
      "Write the parameters and the arguments out one by one first.",
    );
  const used = parameters.flatMap((parameter, position) => {
    const need = isAsked && !arrangement.includes(position) ? findNeed(project, signature, position) : undefined;
    return need
      ? [
          conflictAt(
            need,
            "still-used",
            `The parameter ${parameterNameOf(parameter)} is used here.`,
            "Remove this use first.",
          ),
        ]
      : [];
  });
  const spreads = signature.calls.flatMap((call) => spreadsHiding(project.checker, call, reach));
  const isLastDropped = (spread: ts.Node): boolean =>
    !!parameters.at(-1)?.dotDotDotToken &&
    !arrangement.includes(parameters.length - 1) &&
    childrenOf(spread.parent).at(-1) === spread;
  const bodies = signature.declarations.filter(bodyOfSignature);
  const isAddedTo = arrangement.some((place) => typeof place !== "number");
  const isOverload = (found: ts.SignatureDeclaration): boolean =>
    !bodyOfSignature(found) && signature.declarations.some((other) => other !== found && other.parent === found.parent);
  const short = signature.declarations.filter(
    (found) =>
      isOverload(found) && givenParametersOf(found).length < (shifts ? reach : isAddedTo ? parameters.length : 0),
  );
  const gathering = signature.declarations
    .flatMap((found) => givenParametersOf(found).slice(0, reach))
    .filter((found) => found.dotDotDotToken && found !== parameters.at(-1) && !parameters.at(-1)?.dotDotDotToken);
  const decorator = bodies.flatMap((found) => {
    const isInjected = ts.isConstructorDeclaration(found);
    return (isInjected ? isAddedTo : shifts)
      ? [isInjected ? found.parent : found, ...(isInjected ? found.parameters : [])].flatMap(decoratorsOf)
      : [];
  });
  const isOnlyAppended =
    arrangement.length >= parameters.length && onlyDropsLast(arrangement.slice(0, parameters.length));
  const ignoresTheChange = (value: ts.Expression): boolean => {
    const declared = project.checker
      .getTypeAtLocation(value)
      .getCallSignatures()
      .map(({ declaration }) => declaration);
    const takesNoMore = (found: ts.Node | undefined): boolean =>
      !!found && ts.isFunctionLike(found) && !parameterAt(found, parameters.length) && !findArgumentsUse(found);
    return isOnlyAppended && declared.length > 0 && declared.every(takesNoMore);
  };
  const isNeverGivenMore = (value: ts.Node): boolean =>
    isOnlyAppended && !shifts && mostArgumentsGiven(project, value) <= parameters.length;
  const owners = signature.declarations
    .map(({ parent }) => parent)
    .filter(ts.isClassLike)
    .flatMap((node) => hierarchyOf(project).familyOf(node));
  const name = model.name && !onlyDropsLast(arrangement) ? memberNameOf(model.name) : undefined;
  const unseen = name === undefined ? undefined : findUnseenUse(project, unique(owners), name);
  return [
    ...(unseen && (shifts || unseen.code !== "template")
      ? [conflictOver(unseen, String(name), "would go on being given the old arguments")]
      : []),
    ...used,
    ...spreads
      .filter((spread) => !isLastDropped(spread))
      .map((spread) => hidden(spread, "This call spreads its arguments")),
    ...bodies
      .flatMap((found) => findArgumentsUse(found) ?? [])
      .map((use) => hidden(use, "This code reads `arguments`")),
    ...short.map((found) => hidden(found, "This overload has fewer parameters")),
    ...gathering.map((found) => hidden(found, "This rest parameter gathers several of them")),
    ...[
      ...signature.values.filter((value) => !isNeverGivenMore(value)),
      ...(signature.standIns ?? []).filter((value) => !ignoresTheChange(value)),
    ]
      .filter(
        (value) =>
          !onlyDropsLast(arrangement) || (arrangement.length < parameters.length && mindsArity(project, value)),
      )
      .map((value) =>
        conflictAt(
          value,
          "used-as-value",
          "It is handed on here, to code that would go on passing the old arguments.",
          "Wrap it in a function that calls it.",
        ),
      ),
    ...decorator
      .slice(0, 1)
      .map((found) =>
        conflictAt(
          found,
          "decorator",
          "This decorator may read the parameters, and would find others there.",
          "Change this signature by hand.",
        ),
      ),
  ];
}
