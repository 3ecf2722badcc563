import { ts } from "ts-morph";
import { symbolOfDeclaration } from "../../analysis/modules/exports.js";
import { alternativesOf, areEquivalent, isNullish, partsOf } from "../../analysis/syntax/types.js";
import { tagValueOf } from "../../analysis/type-switch/class-cases.js";
import { isOnlyAGuard } from "../../analysis/type-switch/handback.js";
import { statementsOf } from "../../analysis/type-switch/model.js";
import { typeSwitchFrom } from "../../analysis/type-switch/spellings.js";
import type { TypeTest } from "../../analysis/type-switch/type-tests.js";
import { Destination } from "../../editing/destination.js";
import { unique } from "../../model/collections.js";
import {
  dispatchThrough,
  methodCalledBy,
  MethodNames,
  methodNamesOf,
  splitMethod,
  visitorTakenBy,
  type Dispatch,
  type VisitMethod,
} from "./dispatch.js";
import { tagsOf, type Variant } from "./variants.js";
import type { VisitedType } from "./visited-type.js";
import { fallbackValidates } from "./fallback.js";

/** The visit function that the project already has for the type, if it can serve this switch too. */
export function reuseVisitFunction(visited: VisitedType): Dispatch | undefined {
  const functions = visited.site.draft.project.files
    .filter(({ text }) => text.includes("Visitor"))
    .flatMap(({ statements }) => statements.filter(ts.isFunctionDeclaration));
  for (const candidate of functions) {
    const [value, , ...extra] = candidate.parameters;
    const visitor = value && extra.length === 0 ? visitorTakenBy(visited.checker, candidate) : undefined;
    const isNamedOtherwise = visited.site.name !== undefined && visited.site.name !== visitor?.name.text;
    if (!value || !visitor || isNamedOtherwise) continue;
    const takes = visited.checker.getTypeAtLocation(value);
    const isSameType =
      areEquivalent(visited.checker, visited.checker.getNonNullableType(takes), visited.type) ||
      (!!takes.aliasSymbol && takes.aliasSymbol === visited.type.aliasSymbol);
    const takesNull = partsOf(takes).some(isNullish);
    const dispatch =
      isSameType && (takesNull || !visited.site.subject.isNullable) ? adapt(visited, candidate, visitor) : undefined;
    if (dispatch) return dispatch;
  }
  return undefined;
}

/** Maps an existing visit function's methods to this switch's branches, adding cases for tags that it left to its default. */
function adapt(
  visited: VisitedType,
  visit: ts.FunctionDeclaration,
  visitor: ts.InterfaceDeclaration,
): Dispatch | undefined {
  const { draft, model } = visited.site;
  const [first] = visit.body?.statements ?? [];
  const theirs = first && typeSwitchFrom(first, visited.checker);
  const symbol = symbolOfDeclaration(visited.checker, visit);
  if (!theirs || !symbol || theirs.lead.kind !== model.lead.kind) return undefined;
  const variantFor = (test: TypeTest): Variant | undefined =>
    visited.variants.tested.find(({ tests }) => tests.some((ours) => keyOf(visited, ours) === keyOf(visited, test)));
  const methods = new Map<string, VisitMethod>();
  const served: (Variant | undefined)[] = [];
  for (const branch of theirs.branches) {
    const name = methodCalledBy(statementsOf(branch))?.text;
    const variants = branch.tests.map(variantFor);
    if (!name || unique(variants.map((variant) => variant?.branch)).length > 1) return undefined;
    methods.set(
      name,
      variants[0]
        ? visited.methodFor(name, variants[0])
        : visited.methodFor(name, { members: membersWith(visited, branch.tests, true) }),
    );
    served.push(...variants);
  }
  const known = new Set(theirs.branches.flatMap(({ tests }) => tests.map((test) => keyOf(visited, test))));
  const missing = visited.variants.tested
    .map((variant) => ({ ...variant, tests: variant.tests.filter((test) => !known.has(keyOf(visited, test))) }))
    .filter(({ tests }) => tests.length > 0);
  const rest = theirs.remainder && methodCalledBy(statementsOf(theirs.remainder))?.text;
  const fallback = theirs.remainder?.heads.find(ts.isDefaultClause);
  // The first class that matches wins, so where one extends another their order is part of the meaning.
  const overlaps = visited.variants.tested.some((one) =>
    visited.variants.tested.some(
      (other) =>
        one !== other &&
        one.members.some((member) => other.members.some((wider) => visited.checker.isTypeAssignableTo(member, wider))),
    ),
  );
  if (
    model.lead.kind !== "tag" &&
    (served.includes(undefined) ||
      (overlaps && served.some((variant, index) => variant !== visited.variants.tested[index])))
  )
    return undefined;
  if (missing.length > 0 && (!rest || !fallback || !draft.project.isEditable(visit.getSourceFile()))) return undefined;

  if (!rest && fallbackValidates(visited.site)) return undefined;
  if (!rest && model.remainder && !isOnlyAGuard(visited.checker, model.remainder)) {
    // A default that no member of the union reaches is there for values outside it, as in a reducer.
    if (visited.variants.untested.length === 0) return undefined;
    draft.notes.add(
      `${symbol.name} has no method for a value outside ${visited.rootName}, so such a value no longer reaches the default.`,
    );
  }

  const names = new MethodNames(methodNamesOf(visitor));
  const value = visit.parameters[0]?.name.getText() ?? "value";
  for (const variant of rest && fallback ? missing : []) {
    const name = names.take(...variant.stems);
    splitMethod(
      draft,
      visitor,
      rest ?? "",
      name,
      (inside) => `(${value}: ${visited.membersText(inside, variant.members)})`,
    );
    draft
      .fileOf(visit)
      .insertBefore(fallback ?? visit, visited.arm(Destination.at(draft, visit), value, variant, name), {
        tight: true,
      });
    methods.set(name, visited.methodFor(name, variant));
  }
  if (rest) {
    const left = membersWith(
      visited,
      [...theirs.branches, ...missing].flatMap(({ tests }) => tests),
      false,
    );
    if (missing.length > 0) narrowRest(visited, visitor, rest, left);
    methods.set(
      rest,
      left.length === 0 && model.lead.kind === "tag"
        ? visited.methodFor(rest, { members: [] })
        : { name: rest, branch: undefined },
    );
  }
  return dispatchThrough(visitor.name.text, [...methods.values()], (here) => here.nameOf(symbol, model.nodes[0]));
}

function keyOf(visited: VisitedType, test: TypeTest): unknown {
  return test.kind === "tag"
    ? `${test.property} ${tagValueOf(visited.checker, test) ?? ""}`
    : visited.checker.getTypeAtLocation(test.value);
}

/** The union's members that may pass one of the tests, or that may pass none. */
function membersWith(visited: VisitedType, tests: readonly TypeTest[], passes: boolean): ts.Type[] {
  const { checker } = visited;
  const tested = tests.map((test) => tagValueOf(checker, test));
  const tagsIn = (member: ts.Type): (string | undefined)[] =>
    isNullish(member) ? [] : tagsOf(checker, member, visited.site.model.lead.property);
  return alternativesOf(checker, visited.type).filter((member) =>
    tagsIn(member).some((tag) => tag === undefined || tested.includes(tag) === passes),
  );
}

/** The method for the rest no longer gets what has cases of its own now. */
function narrowRest(
  visited: VisitedType,
  visitor: ts.InterfaceDeclaration,
  rest: string,
  left: readonly ts.Type[],
): void {
  const { checker } = visited;
  const type = visitor.members.filter(ts.isMethodSignature).find(({ name }) => name.getText() === rest)
    ?.parameters[0]?.type;
  if (!type) return;
  const nullish = partsOf(checker.getTypeFromTypeNode(type))
    .filter(isNullish)
    .map((part) => checker.typeToString(part));
  const inside = Destination.at(visited.site.draft, visitor);
  inside.file.replace(
    type,
    [...(left.length > 0 || nullish.length === 0 ? [visited.membersText(inside, left)] : []), ...nullish].join(" | "),
  );
}
