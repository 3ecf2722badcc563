import { ts } from "ts-morph";
import type { Member } from "../../analysis/classes/members.js";
import { alwaysReturnsThis, isAsync, type Method } from "../../analysis/classes/methods.js";
import { overriddenBy } from "../../analysis/classes/overrides.js";
import { accessesToMember } from "../../analysis/classes/references.js";
import { returnSlotOf } from "../../analysis/compare/counterparts.js";
import { awaitsIn } from "../../analysis/syntax/control-flow.js";
import { callOf, contains, findAll, findRunning, givenParametersOf } from "../../analysis/syntax/nodes.js";
import { referencesTo, symbolAt } from "../../analysis/syntax/symbols.js";
import { Destination } from "../../editing/destination.js";
import type { Draft } from "../../editing/draft.js";
import {
  delegatingCall,
  moveBodyInto,
  passedOn,
  plainParameters,
  typeParametersOf,
} from "../../editing/members/delegation.js";
import { isOmissible } from "../../editing/members/signatures.js";
import { newMemberName } from "../../editing/names/member-names.js";
import { commentsOf, extentOf } from "../../editing/text/comments.js";
import { addDocTag } from "../../editing/text/doc-tags.js";
import { insertItems } from "../../editing/text/lists.js";
import { modifierEdits, VISIBILITIES } from "../../editing/text/modifiers.js";
import { lines } from "../../editing/text/writer.js";
import { typeText } from "../../editing/types/type-text.js";
import { capitalize, firstFree } from "../../model/words.js";
import { staysAsGiven, type Addition } from "./additions.js";

/** A base method, and what its overrides add to it. */
export interface Template {
  readonly member: Member;
  readonly base: Method;
  readonly additions: readonly Addition[];
  readonly side: "before" | "after";
  readonly hasResult: boolean;
}

/** Has the base method call the hook, and turns each override into one of the hook. */
export class TemplateWriter {
  private readonly to: Destination;
  private readonly awaits: boolean;
  /** The hook also gets the base's result, under this name. */
  private readonly resultName: string;
  private readonly passesResult: boolean;

  constructor(
    private readonly draft: Draft,
    private readonly template: Template,
    private readonly hook: string,
  ) {
    const { base, additions } = template;
    this.to = Destination.at(draft, base);
    this.awaits = additions.some(({ awaits }) => awaits);
    this.passesResult = additions.some(({ usesResult }) => usesResult);
    this.resultName = firstFree(["result", "outcome"], (name) =>
      findAll(base, ts.isIdentifier).some(({ text }) => text === name),
    );
  }

  write(): void {
    const { to, template, draft, hook } = this;
    const { base, member, additions } = template;
    addDocTag(to.file, member.declarations[0], "@final");
    this.reportHazards();
    if (this.fitsInPlace()) this.callInPlace();
    else this.callAroundCore();
    const result = this.passesResult ? [`_${this.resultName}: ${this.resultType(to, base)}`] : [];
    const parameters = [
      ...result,
      ...plainParameters(to, base, "_").filter((parameter) => !parameter.startsWith("this:")),
    ];
    const head = to.write.parenthesized(
      `protected ${hook}${typeParametersOf(to, base)}`,
      parameters,
      this.awaits ? ": void | Promise<void>" : ": void",
      1,
    );
    to.file.insertAfter(base, to.write.block(head, ""));
    for (const addition of additions) this.convert(addition);
    for (const { method } of additions) draft.claims.state({ kind: "becomes-hook", override: method, hook });
    if (this.becomesAsync)
      draft.notes.add(
        `The steps of ${member.name} run in the same order, though its promise may settle a tick sooner or later.`,
      );
    draft.reshaped.add(member.owner);
    draft.newName = { file: to.file, name: hook };
  }

  /** Overrides that are async turn what they throw into a rejection, and others do not. The base takes that over. */
  private get becomesAsync(): boolean {
    const { base, side, additions } = this.template;
    const adding = additions.filter((addition) => addition.side !== "either");
    return adding.length === 0
      ? isAsync(base)
      : adding.some(({ method }) => isAsync(method)) || (side === "after" && isAsync(base));
  }

  private reportHazards(): void {
    const { draft, template, becomesAsync } = this;
    const { base, member, additions } = template;
    const remedy = "Make the method and its overrides alike in this first.";
    const prompt = [base, ...additions.map(({ method }) => method)].filter(
      (method) => becomesAsync && !isAsync(method),
    );
    const [thrown] = prompt.flatMap(({ body }) => findRunning(body, ts.isThrowStatement));
    if (thrown)
      draft.conflict(
        thrown,
        "not-an-addition",
        `This throws at once today, and would reject ${member.name}'s promise, since other overrides are async.`,
        remedy,
      );
    const demanded = givenParametersOf(base).filter((parameter) => !isOmissible(parameter)).length;
    for (const addition of additions.filter(
      ({ method }) => method.parameters.filter((found) => !isOmissible(found)).length < demanded,
    )) {
      const short = accessesToMember(draft.project, addition.member).find(
        ({ node }) => (callOf(node)?.arguments.length ?? demanded) < demanded,
      );
      if (short)
        draft.conflict(
          short.node,
          "not-an-addition",
          `This call leaves out an argument that only the override does without.`,
          remedy,
        );
    }
  }

  /** Whether the base's code leaves its arguments as they were given, and always comes to the place where the hook goes. */
  private fitsInPlace(): boolean {
    const { checker } = this.draft;
    const { base, side, additions } = this.template;
    const isAsGiven = (parameter: ts.ParameterDeclaration, position: number): boolean => {
      const { initializer, name } = parameter;
      const isDefaultShared = additions.every(
        ({ method }) => method.parameters[position]?.initializer?.getText() === initializer?.getText(),
      );
      return (
        ts.isIdentifier(name) &&
        (!initializer || isDefaultShared) &&
        (side === "before" || staysAsGiven(checker, parameter))
      );
    };
    if (!base.parameters.every(isAsGiven) || this.becomesAsync !== isAsync(base)) return false;
    if (side === "before") return true;
    const { statements } = base.body;
    const promises = checker.getSignatureFromDeclaration(base)?.getReturnType().getProperty("then") !== undefined;
    const [last] = statements.slice(-1);
    const returns = findRunning(base.body, ts.isReturnStatement);
    const disposes = statements.some(
      (statement) => ts.isVariableStatement(statement) && statement.declarationList.flags & ts.NodeFlags.Using,
    );
    // What follows `await super.m()` runs only after its caller has gone on, so the base must give way before the hook too.
    const givesWay =
      isAsync(base) &&
      returns.length === 0 &&
      statements.some((found) => (ts.isExpressionStatement(found) || ts.isVariableStatement(found)) && awaitsIn(found));
    return (
      statements.length === 0 || (!disposes && returns.every((found) => found === last) && (!promises || givesWay))
    );
  }

  private hookCall(): string {
    const { write } = this.to;
    const given = [...(this.passesResult ? [this.resultName] : []), ...passedOn(this.template.base)];
    const call = write.parenthesized(`this.${this.hook}`, given, "", 3);
    if (!this.awaits || this.template.side === "after") return write.statement(this.awaits ? `await ${call}` : call);
    // Waiting for a hook that has nothing to wait for would delay the base's code.
    const pending = firstFree(["pending"], (name) =>
      findAll(this.template.base, ts.isIdentifier).some(({ text }) => text === name),
    );
    return lines(write.statement(`const ${pending} = ${call}`), write.statement(`if (${pending}) await ${pending}`));
  }

  private callInPlace(): void {
    const { file, write } = this.to;
    const { base, side, member } = this.template;
    const last = base.body.statements.at(-1);
    if (side === "before" || !last) file.insertFirst(base.body, this.hookCall(), { tight: true });
    else if (!ts.isReturnStatement(last)) file.insertAfter(last, this.hookCall(), { tight: true });
    else if (!last.expression || (alwaysReturnsThis(member) && !this.passesResult))
      file.insertBefore(last, this.hookCall(), { tight: true });
    else {
      const annotation = base.type && !ts.isTypePredicateNode(base.type) ? `: ${this.to.copy(base.type)}` : "";
      file.replace(
        { start: last.getStart(), end: last.getStart() + "return".length },
        `const ${this.resultName}${annotation} =`,
      );
      file.insertAfter(last, lines(this.hookCall(), write.statement(`return ${this.resultName}`)), { tight: true });
    }
  }

  private callAroundCore(): void {
    const { to, template, draft, resultName } = this;
    const { write } = to;
    const { base, side, hasResult, member } = template;
    const core = newMemberName(draft.project, member.owner, {
      given: undefined,
      defaults: [`do${capitalize(member.name)}`, `${member.name}Core`].filter((name) => name !== this.hook),
    });
    const promises = draft.checker.getSignatureFromDeclaration(base)?.getReturnType().getProperty("then") !== undefined;
    const call = (promises && side === "after" ? "await " : "") + delegatingCall(to, base, core);
    const statements =
      side === "before"
        ? [this.hookCall(), write.statement(hasResult || promises ? `return ${call}` : call)]
        : hasResult
          ? [write.statement(`const ${resultName} = ${call}`), this.hookCall(), write.statement(`return ${resultName}`)]
          : [write.statement(call), this.hookCall()];
    moveBodyInto(to, base, "private", core, lines(...statements), this.becomesAsync);
  }

  private resultType(to: Destination, method: Method): string {
    const { checker } = this.draft;
    const { type } = returnSlotOf(checker, method);
    return typeText(to, (type.getProperty("then") && checker.getAwaitedType(type)) ?? type, method);
  }

  private convert(addition: Addition): void {
    const { draft, template, hook } = this;
    const { member, method, statement, call, result, returns } = addition;
    const here = Destination.at(draft, method);
    const { file, write } = here;
    const isAboveAnother = template.additions.some((other) => overriddenBy(draft.project, other.member) === member);
    const above = template.additions.find((other) => other.member === overriddenBy(draft.project, member));
    if (addition.side === "either" && commentsOf(method).length === 0) {
      file.remove(method);
      return;
    }
    const waits = addition.awaits || (this.awaits && above !== undefined && call !== undefined);
    const modifiers = { add: ["protected", ...(waits ? ["async"] : [])], remove: [...VISIBILITIES, "async"] };
    file.apply(modifierEdits(method, modifiers));
    file.replace(method.name, hook);
    const closing = file.text.indexOf(")", method.parameters.end) + 1;
    const type = waits ? "Promise<void>" : this.awaits && isAboveAnother ? "void | Promise<void>" : "void";
    if (method.type || type !== "void") file.replace({ start: closing, end: method.type?.end ?? closing }, `: ${type}`);
    const held = result?.text ?? this.resultName;
    const needsResult = addition.usesResult || (above !== undefined && call !== undefined);
    if (this.passesResult)
      insertItems(file, method.parameters, 0, [`${needsResult ? "" : "_"}${held}: ${this.resultType(here, method)}`]);

    if (statement && call && above) {
      const given = [...(this.passesResult ? [held] : []), ...call.arguments.map((argument) => argument.getText())];
      file.replace(statement, write.statement(`${this.awaits ? "await " : ""}super.${hook}(${given.join(", ")})`));
    } else if (statement) this.drop(statement);
    for (const passing of returns) {
      if (passing === method.body.statements.at(-1)) this.drop(passing);
      else file.replace(passing, write.statement("return"));
    }
    if (!above || !call) this.markUnused(addition, !isAboveAnother);
  }

  private drop(statement: ts.Statement): void {
    const file = this.draft.fileOf(statement);
    file.remove(statement);
    file.insertAfter(statement, lines(...commentsOf(statement, extentOf(statement))), { tight: true });
  }

  /** Parameters that only `super` needed go where they come last, and are marked where the project forbids unused ones. */
  private markUnused({ method, statement }: Addition, canTrim: boolean): void {
    const { checker, project } = this.draft;
    const file = this.draft.fileOf(method);
    const isUnused = ({ name }: ts.ParameterDeclaration): boolean => {
      const symbol = ts.isIdentifier(name) ? symbolAt(checker, name) : undefined;
      return !!symbol && !!statement && referencesTo(checker, symbol, method).every((use) => contains(statement, use));
    };
    const parameters = givenParametersOf(method);
    const isPlain =
      !this.passesResult &&
      !method.typeParameters &&
      commentsOf(method, { start: method.parameters.pos, end: method.body.getStart() }).length === 0;
    const kept =
      canTrim && isPlain ? parameters.findLastIndex((parameter) => !isUnused(parameter)) + 1 : parameters.length;
    const last = parameters[kept - 1];
    if (kept < parameters.length)
      file.replace(
        last
          ? { start: last.end, end: parameters.at(-1)?.end ?? last.end }
          : { start: method.parameters.pos, end: file.text.indexOf(")", method.parameters.end) },
        "",
      );
    const isStrict = project.optionsFor(file.path).noUnusedParameters;
    for (const { name } of parameters.slice(0, kept).filter((parameter) => isStrict && isUnused(parameter)))
      if (!name.getText().startsWith("_")) file.insert(name.getStart(), "_");
  }
}
