import { isOnlyAGuard } from "../../analysis/type-switch/handback.js";
import type { Destination } from "../../editing/destination.js";
import { boundedParameter, typeParameterNames } from "../../editing/names/class-names.js";
import { NewDeclaration } from "../../editing/names/placement.js";
import { angled, lines, paragraphs, words } from "../../editing/text/writer.js";
import { firstFree } from "../../model/words.js";
import { dispatchThrough, MethodNames, parameterNameFor, type Dispatch } from "./dispatch.js";
import { fallbackValidates } from "./fallback.js";
import { topStatementOf } from "./union-root.js";
import type { VisitedType } from "./visited-type.js";

/**
 * Writes a visitor and the one `visit…` function that dispatches to it, for values that cannot be given a method.
 * They go beside the union, or with `staysLocal` beside the switch.
 */
export function createVisitFunction(visited: VisitedType, staysLocal: boolean): Dispatch {
  const { draft, model, subject, name, file } = visited.site;
  const { alias } = visited;
  const anchor =
    alias && !staysLocal && draft.project.isEditable(alias.getSourceFile()) ? alias : topStatementOf(model.nodes[0]);
  const users = [model.nodes[0]];
  const visitor = new NewDeclaration(
    draft,
    anchor,
    { given: name, defaults: [`${visited.rootName}Visitor`] },
    users,
    file,
  );
  const visit = new NewDeclaration(
    draft,
    anchor,
    { given: undefined, defaults: [`visit${visited.rootName}`, `apply${visitor.name}`] },
    users,
    file,
  );
  const to = visitor.inside;
  const { write } = to;
  const value = firstFree([parameterNameFor(visited.rootName), "value"], (known) =>
    model.branches.some(({ tests }) => tests.some((test) => test.value.getText().split(".")[0] === known)),
  );
  const result = firstFree(["R", "TResult"], (known) =>
    visited.typeParameters.some((parameter) => parameter.name.text === known),
  );

  const names = new MethodNames();
  const tested = visited.variants.tested.map((variant) => ({
    variant,
    method: visited.methodFor(names.take(...variant.stems), variant),
  }));
  const { untested } = visited.variants;
  const hasRest =
    untested.length > 0 ||
    subject.mayBeMissing ||
    subject.untyped !== undefined ||
    fallbackValidates(visited.site) ||
    (model.remainder !== undefined && !isOnlyAGuard(visited.checker, model.remainder));
  const restText = (at: Destination): string =>
    [
      ...(untested.length > 0 || !subject.isNullable ? [visited.membersText(at, untested)] : []),
      ...visited.nullish,
    ].join(" | ");
  const rest = hasRest
    ? {
        name: names.take(visited.rootName, `Other${visited.rootName}`),
        branch: undefined,
        typeAt: visited.typeParameters.length > 0 ? undefined : restText,
      }
    : undefined;

  const signatures = [
    ...tested.map(({ variant, method }) => [method.name, visited.membersText(to, variant.members)] as const),
    ...(rest ? [[rest.name, restText(to)] as const] : []),
  ];
  const declared = visited.typeParameters.map((parameter) => boundedParameter(to, parameter));
  const typeParameters = angled([...declared, result]);
  const members = signatures.map(([method, type]) =>
    write.statement(write.parenthesized(method, [`${value}: ${type}`], `: ${result}`, 1)),
  );
  const parameters = [
    `${value}: ${[visited.rootText(to), ...visited.nullish].join(" | ")}`,
    `visitor: ${visitor.name}${angled([...typeParameterNames({ typeParameters: visited.typeParameters }), result])}`,
  ];
  const otherwise = rest
    ? `return visitor.${rest.name}(${value})`
    : model.remainder || model.lead.kind !== "tag"
      ? `throw new ${to.naming.global("TypeError")}(${write.string(`Not a known ${visited.rootName}`)})`
      : undefined;
  const arms = tested.map(({ variant, method }) => visited.arm(to, value, variant, method.name));
  const body =
    model.lead.kind === "tag"
      ? write.block(
          `switch (${value}${visited.accessText(to)})`,
          lines(...arms, otherwise && `default:\n${write.indent(write.statement(otherwise))}`),
        )
      : lines(...arms, otherwise && write.statement(otherwise));
  const code = paragraphs(
    write.block(words(visitor.exportKeyword, "interface", visitor.name + typeParameters), lines(...members)),
    write.block(
      write.parenthesized(
        words(visit.exportKeyword, "function", visit.name + typeParameters),
        parameters,
        `: ${result}`,
        0,
      ),
      body,
    ),
  );
  visitor.place(code, anchor === visited.alias ? "after" : "before");
  if (anchor === visited.alias) {
    visitor.joinBarrels("type");
    visit.joinBarrels("value");
  }
  return dispatchThrough(visitor.name, [...tested.map(({ method }) => method), ...(rest ? [rest] : [])], (here) =>
    visit.nameAt(here),
  );
}
