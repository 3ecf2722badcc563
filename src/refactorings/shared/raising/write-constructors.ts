import { ts } from "ts-morph";
import {
  constructorOf,
  extendsOf,
  superCallIn,
  superCallOf,
  type Class,
  type Constructor,
} from "../../../analysis/classes/classes.js";
import { isParameterProperty, isReadonly, visibilityOf } from "../../../analysis/classes/members.js";
import { Likeness } from "../../../analysis/compare/counterparts.js";
import { decoratorsOf, findAll, hasModifier, isThis } from "../../../analysis/syntax/nodes.js";
import { Destination, type Rewrite } from "../../../editing/destination.js";
import type { Draft } from "../../../editing/draft.js";
import { withComments } from "../../../editing/members/move-member.js";
import { commentsOf, extentOf } from "../../../editing/text/comments.js";
import { hasDocTag } from "../../../editing/text/doc-tags.js";
import { modifierEdits, PROPERTY_MODIFIERS } from "../../../editing/text/modifiers.js";
import { lines, words } from "../../../editing/text/writer.js";
import type { SharedTypeParameters } from "../../../editing/types/shared-type-parameters.js";
import { withoutUndefined } from "../../../editing/types/type-text.js";
import { isDefined } from "../../../model/collections.js";
import type { BaseParameter } from "./construction.js";
import type { Exposure } from "./exposure.js";
import type { Selection } from "./selection.js";
import { unmarked } from "../../../editing/text/marks.js";

/** Writes the base's constructor, and rewrites each class's to call it, or removes it if that is all it would do. */
export class Constructors {
  /** The base takes just what each class's constructor takes, so it can take it in the same order and with the same defaults. */
  private readonly mirrors: boolean;
  private readonly parameters: readonly BaseParameter[];

  constructor(
    private readonly draft: Draft,
    private readonly selection: Selection,
  ) {
    const { classes, construction } = selection;
    const positionOf = ({ passed: [first] }: BaseParameter): number => first?.pos ?? 0;
    const asWritten = construction.parameters.toSorted((one, other) => positionOf(one) - positionOf(other));
    this.mirrors =
      classes.every((node, column) => {
        const own = constructorOf(node)?.parameters ?? [];
        return (
          own.length === asWritten.length &&
          own.every((parameter, index) => asWritten[index]?.passed[column] === parameter)
        );
      }) && this.haveSameDefaults(asWritten);
    this.parameters = this.mirrors
      ? asWritten
      : construction.parameters.toSorted(
          (one, other) => Number(one.isRest ? 2 : one.isOptional) - Number(other.isRest ? 2 : other.isOptional),
        );
  }

  ofBase(to: Destination, types: SharedTypeParameters, exposure: Exposure, rewrite: Rewrite): string | undefined {
    const { classes, construction } = this.selection;
    const { write } = to;
    if (!construction.isNeeded) return undefined;
    const passedOn = construction.superArguments.map((argument) =>
      "kind" in argument ? to.copy(argument) : (argument.isRest ? "..." : "") + argument.name,
    );
    const statements = construction.statements
      .toSorted((one, other) => (one.replaces[0]?.pos ?? 0) - (other.replaces[0]?.pos ?? 0))
      .map(({ replaces, assigns }) => {
        const [first] = replaces;
        const code = assigns
          ? write.statement(`this.${assigns.field} = ${assigns.parameter.name}`)
          : first
            ? to.copy(first, { span: extentOf(first), rewrite })
            : "";
        return withComments(
          code,
          replaces.filter(isDefined).flatMap((statement) => commentsOf(statement)),
        );
      });
    const body = lines(
      extendsOf(classes[0]) && write.statement(write.parenthesized("super", passedOn, "", 2)),
      ...statements,
    );
    const parameters = this.parameters.map((parameter) => this.parameterText(parameter, to, types, exposure, rewrite));
    const isBroken =
      this.parameters.some(({ property }) => property) &&
      parameters.length > 1 &&
      this.selection.classes.some((node) =>
        /^\s*\n/.test(node.getSourceFile().text.slice(constructorOf(node)?.parameters.pos)),
      );
    const saysPublic = classes.some((node) => hasModifier(constructorOf(node) ?? node, ts.SyntaxKind.PublicKeyword));
    const head = write.parenthesized(
      words(saysPublic && "public", "constructor"),
      parameters,
      "",
      1,
      isBroken || parameters.join().includes("//"),
    );
    const isInternal =
      classes.map(constructorOf).every((found) => found && hasDocTag(found, "@internal")) &&
      !this.droppedFrom(classes[0]);
    return withComments(
      lines(isInternal && "/** @internal */", write.block(head, body)),
      classes.flatMap((node) => this.droppedFrom(node) ?? []).flatMap((constructor) => commentsOf(constructor)),
    );
  }

  rewrite(node: Class, column: number): void {
    const constructor = constructorOf(node);
    if (!constructor) return;
    const file = this.draft.fileOf(node);
    if (this.droppedFrom(node)) {
      file.remove(constructor);
      return;
    }
    this.demoteParameters(constructor, column);
    for (const { replaces } of this.selection.construction.statements)
      if (replaces[column]) file.remove(replaces[column]);
    const here = Destination.at(this.draft, constructor.body);
    const passed = this.parameters.map(({ passed: { [column]: value } }) =>
      !value
        ? "undefined"
        : ts.isParameter(value)
          ? (this.mirrors && value.dotDotDotToken ? "..." : "") + value.name.getText()
          : here.copy(value),
    );
    while (passed.at(-1) === "undefined" && !this.parameters[passed.length - 1]?.passed[column]) passed.pop();
    const call = file.write.parenthesized("super", passed, "", 2);
    const existing = superCallOf(node);
    if (!extendsOf(node)) file.insertFirst(constructor.body, file.write.statement(call), { tight: true });
    else if (
      existing &&
      this.selection.construction.isNeeded &&
      unmarked(passed.join()) !== existing.arguments.map((argument) => argument.getText()).join()
    ) {
      file.replace(
        existing,
        withComments(call, commentsOf(existing, { start: existing.getStart(), end: existing.end })),
      );
    }
  }

  private haveSameDefaults(parameters: readonly BaseParameter[]): boolean {
    const likeness = new Likeness(this.draft.checker, this.selection.classes);
    return parameters.every(({ passed }) => {
      const [first, ...others] = passed.filter(isDefined).filter(ts.isParameter);
      if (!first) return false;
      const row = [first, ...others] as const;
      likeness.pair(row);
      const usesTheInstance = !!first.initializer && findAll(first.initializer, isThis).length > 0;
      return (
        !usesTheInstance &&
        likeness.same(row.map(({ initializer }) => initializer)) &&
        likeness.same(row.map((found) => found.questionToken ?? found.dotDotDotToken))
      );
    });
  }

  /** A class's constructor, if it would only pass its parameters on. */
  private droppedFrom(node: Class): Constructor | undefined {
    const { construction, actions } = this.selection;
    const constructor = constructorOf(node);
    if (!constructor || !this.mirrors || !construction.isNeeded || visibilityOf(constructor) !== "public")
      return undefined;
    // Injection reads the parameters of the class that it decorates.
    if (
      [node, ...constructor.parameters].some((found) => decoratorsOf(found).length > 0) ||
      node.members.filter(ts.isConstructorDeclaration).length > 1
    )
      return undefined;
    const keepsProperty = constructor.parameters.some(
      (parameter) => isParameterProperty(parameter) && actions.get(parameter.name.text) !== "move",
    );
    return !keepsProperty &&
      constructor.body.statements.every((statement) => superCallIn(statement) ?? construction.replaces(statement))
      ? constructor
      : undefined;
  }

  /** Parameter properties that have moved go on as plain parameters, on one line if they now fit. */
  private demoteParameters(constructor: Constructor, column: number): void {
    const file = this.draft.fileOf(constructor);
    const moved = this.parameters.flatMap(({ passed: { [column]: value } }) =>
      value && isParameterProperty(value) && this.selection.actions.get(value.name.text) === "move" ? [value] : [],
    );
    const { parameters, body } = constructor;
    const plain = parameters.map((parameter) =>
      file.text.slice((parameter.dotDotDotToken ?? parameter.name).getStart(), parameter.end),
    );
    const span = { start: parameters.pos, end: file.text.lastIndexOf(")", body.getStart()) };
    const isBare = parameters.every(
      (parameter) =>
        !parameter.modifiers || (moved.some((found) => found === parameter) && decoratorsOf(parameter).length === 0),
    );
    if (
      moved.length > 0 &&
      isBare &&
      commentsOf(constructor, span).length === 0 &&
      file.write.fits(`constructor(${plain.join(", ")}) {`, 1)
    )
      file.replace(span, plain.join(", "));
    else file.apply(moved.flatMap((parameter) => modifierEdits(parameter, { remove: PROPERTY_MODIFIERS })));
  }

  private parameterText(
    parameter: BaseParameter,
    to: Destination,
    types: SharedTypeParameters,
    exposure: Exposure,
    rewrite: Rewrite,
  ): string {
    const {
      name,
      property,
      slots,
      passed: [first],
      isOptional,
      isRest,
    } = parameter;
    const model = first && ts.isParameter(first) ? first : undefined;
    const visibility = property && exposure.visibilityOf(property);
    const isFixed = property?.members.every(isReadonly);
    const saysPublic = !isFixed || model?.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.PublicKeyword);
    const overrides = property && model?.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.OverrideKeyword);
    const modifiers = words(
      (visibility !== "public" || saysPublic) && visibility,
      overrides && "override",
      isFixed && "readonly",
    );
    const type = types.textOf(slots[0]);
    const initializer = this.mirrors && model?.initializer;
    const dots = isRest === true || (this.mirrors && model?.dotDotDotToken) ? "..." : "";
    const annotation = initializer && !model.type ? "" : isOptional ? `?: ${withoutUndefined(type)}` : `: ${type}`;
    const code = words(modifiers, dots + name + annotation, initializer && `= ${to.copy(initializer, { rewrite })}`);
    const goes = model && this.droppedFrom(this.selection.classes[0]);
    return withComments(code, goes ? commentsOf(model, { start: extentOf(model).start, end: model.end }) : []);
  }
}
