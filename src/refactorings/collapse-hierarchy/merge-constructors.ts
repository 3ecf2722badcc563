import { ts } from "ts-morph";
import {
  classNameOf,
  constructorOf,
  extendsOf,
  superCallIn,
  superCallOf,
  type Class,
  type Constructor,
} from "../../analysis/classes/classes.js";
import {
  initializerOf,
  isParameterProperty,
  membersOf,
  visibilityOf,
  type Member,
} from "../../analysis/classes/members.js";
import { findInstantiation } from "../../analysis/classes/overrides.js";
import { valueSlotOf } from "../../analysis/compare/counterparts.js";
import { isConstant } from "../../analysis/effects/constants.js";
import { usesOfDeclaration } from "../../analysis/syntax/mentions.js";
import {
  findAll,
  findArgumentsUse,
  findRunning,
  isAbstract,
  isReference,
  isVariableName,
  isWritten,
  spanOf,
} from "../../analysis/syntax/nodes.js";
import { conflictAt } from "../../analysis/syntax/places.js";
import { declarationOf, isReassigned, originAt, symbolAt } from "../../analysis/syntax/symbols.js";
import { admitsUndefined, partsOf } from "../../analysis/syntax/types.js";
import type { Destination, Rewrite } from "../../editing/destination.js";
import { deferInitializer } from "../../editing/members/initializers.js";
import { addFields } from "../../editing/members/move-member.js";
import { renaming } from "../../editing/names/rename-capturers.js";
import { commentsOf, extentOf } from "../../editing/text/comments.js";
import { modifierEdits } from "../../editing/text/modifiers.js";
import { lines, words } from "../../editing/text/writer.js";
import { mappingDown } from "../../editing/types/type-mapping.js";
import { orUndefined } from "../../editing/types/type-text.js";
import { Refusal, required } from "../../model/errors.js";
import type { Span } from "../../model/outcome.js";
import { camelCase, capitalize, firstFree } from "../../model/words.js";
import { isTimeless } from "../../analysis/effects/effects.js";

/** Writes a class's part of construction into a subclass's constructor, in the place of `super(…)`. */
export class ConstructorMerge {
  /** What stands for each of the parent's parameters and locals. */
  private readonly bindings = new Map<ts.Node, string>();
  private readonly taken: string[];

  constructor(
    private readonly to: Destination,
    private readonly gone: Class,
    private readonly heir: Class,
    private readonly rewriteTypes: Rewrite,
    /** The parent's fields whose initializers go into the constructor. */
    private readonly deferred: readonly (readonly [field: Member, name: string])[],
    private readonly defersOwn: boolean,
  ) {
    const own = constructorOf(heir);
    this.taken = own
      ? findAll(own, ts.isIdentifier)
          .filter(isVariableName)
          .map(({ text }) => text)
      : [];
  }

  /** Returns the subclass's code that it has written anew. */
  write(): ts.Node[] {
    const { to, gone, heir } = this;
    const { file, write, draft } = to;
    const [above, own, call] = [constructorOf(gone), constructorOf(heir), superCallOf(heir)];
    const obstacle =
      above &&
      (findRunning(above.body, ts.isReturnStatement)[0] ??
        findArgumentsUse(above) ??
        (extendsOf(gone) && !superCallOf(gone) ? above : undefined));
    const unclear = own && (!call ? own : above ? call.arguments.find(ts.isSpreadElement) : undefined);
    const blocker = own ? (obstacle ?? unclear) : undefined;
    if (blocker)
      throw new Refusal(
        conflictAt(
          blocker,
          "construction-order",
          `${classNameOf(gone)}'s constructor would be written into ${classNameOf(heir)}'s, where ${ts.isReturnStatement(blocker) ? "this `return` would skip the rest" : "there is no telling which arguments this stands for"}.`,
          "Pass each argument by itself, and end the constructor at its last line.",
        ),
      );

    const ownFields = this.defersOwn
      ? [...membersOf(heir).values()].filter((member) => !member.isStatic && initializerOf(member))
      : [];
    const late = (): string[] => ownFields.flatMap((member) => deferInitializer(to, member) ?? []);
    const initializers = (): string[] =>
      this.deferred.map(([member, name]) =>
        write.statement(`this${write.access(name)} = ${this.copy(required(initializerOf(member), "an initializer"))}`),
      );
    const statements = above?.body.statements ?? [];
    const afterSuper = statements.findIndex(superCallIn) + 1;
    const copies = (some: readonly ts.Statement[]): string[] =>
      some.map((statement) => this.copy(statement, extentOf(statement)));
    const taken = ownFields.flatMap((member) => initializerOf(member) ?? []);

    if (!own || !call) {
      if (!above) return [];
      const body = lines(
        ...copies(statements.slice(0, afterSuper)),
        ...initializers(),
        ...copies(statements.slice(afterSuper)),
        ...late(),
      );
      const overloads = gone.members.filter(ts.isConstructorDeclaration).filter((found) => found !== above);
      const visibility =
        isAbstract(gone) && visibilityOf(above) === "protected" && !findInstantiation(draft.project, heir)
          ? {}
          : { remove: ["protected"] };
      const edits = [
        ...modifierEdits(above, visibility),
        ...(this.defersOwn ? [{ ...spanOf(above.body), text: write.braces(body) }] : []),
      ];
      const code = lines(
        ...overloads.map((found) => this.copy(found, extentOf(found))),
        to.copy(above, { span: extentOf(above), rewrite: this.rewrite, edits }),
      );
      addFields(file, heir, [{ code, followsClosely: false }], "last");
      return taken;
    }
    if (!above && extendsOf(gone)) return [];
    const { constants, stores } = above ? this.bind(above, call) : { constants: [], stores: [] };
    const code = lines(
      ...constants,
      ...copies(statements.slice(0, afterSuper)),
      ...stores,
      ...initializers(),
      ...copies(statements.slice(afterSuper)),
      ...late(),
    );
    const remarks = commentsOf(call.parent);
    file.remove(call.parent);
    file.insertAfter(call.parent, lines(...remarks, code), { tight: true });
    return [call, ...taken];
  }

  private readonly rewrite: Rewrite = (node) => {
    const declaration =
      ts.isIdentifier(node) && (this.bindings.has(node.parent) || isReference(node))
        ? declarationOf(symbolAt(this.to.draft.checker, node))
        : undefined;
    const text = declaration && this.bindings.get(declaration);
    if (text === undefined || !ts.isIdentifier(node)) return this.rewriteTypes(node);
    return text === node.text ? text : renaming(node, text).text;
  };

  private copy(node: ts.Node, span?: Span): string {
    return this.to.copy(node, { span, rewrite: this.rewrite });
  }

  private freeName(name: string): string {
    this.taken.push(
      firstFree([name, camelCase(classNameOf(this.gone)) + capitalize(name)], (found) => this.taken.includes(found)),
    );
    return this.taken.at(-1) ?? name;
  }

  /** An argument, or else its parameter's default. The argument is still evaluated once. */
  private withFallback(argument: ts.Expression, fallback: ts.Expression): string {
    const operand = (node: ts.Expression, code: string): string =>
      ts.isLeftHandSideExpression(node) ? code : `(${code})`;
    const [given, otherwise] = [this.to.copy(argument), this.copy(fallback)];
    const mayBeNull = partsOf(this.to.draft.checker.getTypeAtLocation(argument)).some(
      ({ flags }) => flags & (ts.TypeFlags.Null | ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.TypeParameter),
    );
    if (!mayBeNull) return `${operand(argument, given)} ?? ${operand(fallback, otherwise)}`;
    if (isReference(argument)) return `${given} === undefined ? ${otherwise} : ${given}`;
    const message = "This may be null or undefined, and only undefined takes the parameter's default.";
    throw new Refusal(conflictAt(argument, "construction-order", message, "Store it in a constant first."));
  }

  /** Gives each of the parent's parameters its argument: written in its place where that is the same, or else in a constant. */
  private bind(above: Constructor, call: ts.CallExpression): { constants: string[]; stores: string[] } {
    const { to, heir } = this;
    const { draft, write, file } = to;
    const { project, checker } = draft;
    const [constants, stores]: [string[], string[]] = [[], []];
    for (const local of findRunning(above.body, ts.isVariableDeclaration))
      if (ts.isIdentifier(local.name)) this.bindings.set(local, this.freeName(local.name.text));
    for (const [position, parameter] of above.parameters.entries()) {
      const argument = call.arguments[position];
      const uses = ts.isIdentifier(parameter.name) ? usesOfDeclaration(project, parameter) : [];
      const fallback =
        parameter.initializer && (!argument || admitsUndefined(checker.getTypeAtLocation(argument)))
          ? this.copy(parameter.initializer)
          : undefined;
      const given = parameter.dotDotDotToken
        ? `[${call.arguments
            .slice(position)
            .map((found) => to.copy(found))
            .join(", ")}]`
        : argument && to.copy(argument);
      const value =
        argument && parameter.initializer && fallback
          ? this.withFallback(argument, parameter.initializer)
          : (given ?? fallback ?? "undefined");
      const source =
        argument && !fallback && !parameter.dotDotDotToken ? argument : argument ? undefined : parameter.initializer;
      const variable = source && isReference(source) ? originAt(checker, source) : undefined;
      const isSimple =
        !!source &&
        ((isConstant(source) && ts.isLeftHandSideExpression(source)) ||
          (!!variable && !isReassigned(checker, variable)));
      const [only, second] = uses;
      const isUsedOnce =
        !!source &&
        (isParameterProperty(parameter) ? !only : !!only && !second && only.parent === superCallOf(this.gone)) &&
        isTimeless(project, source);
      const isInlined =
        ts.isIdentifier(parameter.name) &&
        !uses.some(isWritten) &&
        (isSimple || isUsedOnce || (!argument && !fallback && !parameter.dotDotDotToken && !only));
      const name = ts.isIdentifier(parameter.name)
        ? isInlined
          ? value
          : this.freeName(parameter.name.text)
        : this.copy(parameter.name);
      const type =
        parameter.type && !isInlined && (!argument || parameter.dotDotDotToken)
          ? `: ${parameter.questionToken ? orUndefined(this.copy(parameter.type)) : this.copy(parameter.type)}`
          : "";
      if (!isInlined)
        constants.push(write.statement(`${uses.some(isWritten) ? "let" : "const"} ${name}${type} = ${value}`));
      this.bindings.set(parameter, name);
      if (!isParameterProperty(parameter)) continue;

      const modifiers = (ts.getModifiers(parameter) ?? []).map((modifier) => modifier.getText());
      const passed = source && isSimple ? declarationOf(symbolAt(checker, source)) : undefined;
      if (
        membersOf(heir).has(parameter.name.text) &&
        passed &&
        isParameterProperty(passed) &&
        name === parameter.name.text
      )
        continue;
      if (passed && ts.isParameter(passed) && !passed.modifiers && name === parameter.name.text && !this.defersOwn)
        file.apply(modifierEdits(passed, { add: modifiers }));
      else {
        const declared = mappingDown(to, { owner: this.gone, declarations: [parameter] }, heir).textOf(
          valueSlotOf(checker, parameter),
        );
        const code = write.statement(
          words(...modifiers, `${parameter.name.text}${parameter.questionToken ? "?" : ""}: ${declared}`),
        );
        if (!membersOf(heir).has(parameter.name.text)) addFields(file, heir, [{ code, followsClosely: true }], "first");
        stores.push(write.statement(`this.${parameter.name.text} = ${name}`));
      }
    }
    return { constants, stores };
  }
}
