import { ts } from "ts-morph";
import { awaitsIn, canComplete, isInTry } from "../analysis/control-flow.js";
import { valueSlotOf } from "../analysis/counterparts.js";
import { declarationOf, originAt, referencesTo } from "../analysis/symbols.js";
import {
  findAll,
  hasModifier,
  isContainer,
  isPlainAssignment,
  isWritten,
  skipParentheses,
  spanOf,
} from "../analysis/syntax.js";
import { isPromiseLike, type Flow } from "../analysis/type-switch/flow.js";
import {
  codeOf,
  isWithin,
  lastNodeOf,
  statementsOf,
  type Branch,
  type Run,
  type TypeSwitch,
} from "../analysis/type-switch/model.js";
import { admitsUndefined, partsOf } from "../analysis/types.js";
import { unique } from "../model/collections.js";
import type { Span } from "../model/outcome.js";
import type { TextEdit } from "../model/text-edits.js";
import { firstFree } from "../model/words.js";
import { commentsIn, commentsMissingFrom, commentsOf, extentOf } from "./comments.js";
import { Destination, type Rewrite } from "./destination.js";
import type { Draft } from "./draft.js";
import { asOperand, orUndefined, slotText, typeText, withoutUndefined } from "./type-text.js";
import { lines } from "./writer.js";

/** A branch as a function's body. */
export interface Body {
  readonly statements: string;
  /** Present where the body is one returned expression with no comment. */
  readonly expression?: string;
  readonly branch?: Branch;
}

/** Variables that the branches assign and that must be handed back, because a method cannot close over them. */
export interface Outputs {
  readonly value: string;
  type(to: Destination): string;
}

export interface Calling {
  readonly outputs?: Outputs;
  /** The functions need not all be async if one is. */
  readonly mixesAsync?: boolean;
}

/** What goes in the switch's place. */
export interface Replacement {
  readonly call: string;
  /** The call is a `?:` expression. */
  readonly isConditional?: boolean;
  /** Statements that go before it. */
  readonly prelude?: readonly string[];
  /** The code that went to other places, whose comments need not be kept here. */
  readonly elsewhere?: string;
}

/** Writes branches as function bodies, and the code that calls one in the switch's place. */
export class BranchWriter {
  readonly isAsync: boolean;
  /** Only the branches that await become async, and only their result is awaited, so that the others still run straight on. */
  private readonly awaitsSome: boolean;
  private readonly outputs: Outputs | undefined;
  private readonly checker: ts.TypeChecker;
  private readonly enclosing: ts.SignatureDeclaration | undefined;
  /** An early return's value may be `undefined` itself, so it travels in a box. */
  private readonly boxes: boolean;

  constructor(
    private readonly draft: Draft,
    private readonly model: TypeSwitch,
    private readonly live: readonly Branch[],
    readonly flow: Flow,
    { outputs, mixesAsync }: Calling = {},
  ) {
    this.outputs = outputs;
    this.checker = draft.checker;
    this.enclosing = ts.findAncestor(model.nodes[0], ts.isFunctionLike);
    this.isAsync = live.flatMap(codeOf).some(awaitsIn);
    const values = flow.exits.filter(ts.isReturnStatement).map(({ expression }) => expression);
    const mayBeUndefined = (value: ts.Expression | undefined): boolean =>
      !value ||
      admitsUndefined(this.checker.getTypeAtLocation(value)) ||
      this.checker.getTypeAtLocation(value).flags === ts.TypeFlags.Void;
    this.boxes =
      flow.handback.kind === "early-return" &&
      values.some((value) => mayBeUndefined(value) || (this.isAsync && isPromiseLike(this.checker, value)));
    const unawaited =
      this.isAsync && flow.handback.kind === "return" && isInTry(model.nodes[0])
        ? values.find((value) => isPromiseLike(this.checker, value))
        : undefined;
    if (unawaited)
      draft.conflict(
        unawaited,
        "await",
        "This promise is returned without being awaited, so the try around it does not see it fail. It would after the edit.",
        "Await it, or move it out of the try.",
      );
    const isMixed = this.isAsync && !live.every((branch) => codeOf(branch).some(awaitsIn));
    this.awaitsSome = isMixed && mixesAsync === true && flow.handback.kind === "nothing";
    const promised =
      this.isAsync && flow.handback.kind === "value"
        ? live.flatMap(codeOf).find((value) => isPromiseLike(this.checker, value))
        : undefined;
    if (promised)
      draft.conflict(
        promised,
        "await",
        "This branch's value is a promise, which would be awaited along with the branches that await.",
        "Await it, or move the other awaits out of the expression.",
      );
    if (isMixed && !this.awaitsSome && flow.handback.kind !== "return") {
      draft.notes.add(
        "Some branches await and some do not. The code after the switch now resumes a tick later for all of them.",
      );
    }
  }

  isAsyncFor(branch: Branch | undefined): boolean {
    return this.awaitsSome ? !!branch && codeOf(branch).some(awaitsIn) : this.isAsync;
  }

  /** The body for a branch; with none, for a value that no branch takes. */
  bodyOf(branch: Branch | undefined, to: Destination, rewrite?: Rewrite): Body {
    const copy = (node: ts.Node, span?: Span, edits?: TextEdit[]): string =>
      to.copy(node, { span, edits, rewrite, home: this.enclosing ?? node.getSourceFile() });
    const returning = (expression: string): Body => ({
      branch,
      expression,
      statements: to.write.statement(`return ${expression}`),
    });
    if (branch?.expression) return returning(copy(branch.expression));

    const all = branch ? statementsOf(branch) : [];
    const final = all.at(-1);
    const kept = final && this.flow.endings.has(final) ? all.slice(0, -1) : all;
    const fall = this.awaitsSome && !this.isAsyncFor(branch) ? "undefined" : this.fallValue(copy);
    const runs = (branch?.runs ?? []).map((run) => this.runText(run, kept, fall, to, copy));
    const isAssigning = this.flow.handback.kind === "assign";
    const runsOn = fall !== "" && !isAssigning && canComplete(kept, this.checker);
    const statements = lines(...runs, runsOn && to.write.statement(`return ${fall}`));
    const brief = /^return ([^\n/;]+);?$/.exec(statements)?.[1];
    if (brief !== undefined) return returning(brief);
    const [only, ...others] = kept;
    const value = only && others.length === 0 && !runsOn && !this.boxes ? this.valueOf(only) : undefined;
    const hasComments =
      value &&
      branch?.runs.some((run) =>
        commentsIn(run.holder, this.spanOfRun(run, kept)).some(({ start }) => start < value.pos || start > value.end),
      );
    return value && !hasComments
      ? { branch, statements, expression: copy(skipParentheses(value)) }
      : { branch, statements };
  }

  /** The comments that stood by a branch's tests and are not in its code. */
  remarksOn(branch: Branch, code: string): string[] {
    const said = branch.heads.flatMap((head) => {
      const end = ts.isIfStatement(head)
        ? head.thenStatement.end
        : ts.isConditionalExpression(head)
          ? head.colonToken.pos
          : extentOf(head).end;
      return commentsOf(head, {
        start:
          head === this.model.nodes[0] ? head.getStart() : ts.isIfStatement(head) ? head.pos : this.endOfPrevious(head),
        end,
      });
    });
    return commentsMissingFrom(
      code,
      said.filter(
        (comment) =>
          !this.model.branches.some(
            (other) => other !== branch && codeOf(other).some((node) => commentsOf(node).includes(comment)),
          ),
      ),
    );
  }

  /** The type that the functions return. */
  resultType(to: Destination, branch?: Branch): string {
    const type = this.plainResultType(to);
    return this.isAsyncFor(branch) ? `Promise<${type}>` : this.awaitsSome ? "undefined" : type;
  }

  replaceSwitch({ call, isConditional, prelude = [], elsewhere = "" }: Replacement): void {
    const { model } = this;
    const [first] = model.nodes;
    const file = this.draft.fileOf(first);
    const { handback } = this.flow;
    const span = { start: first.getStart(), end: lastNodeOf(model).end };
    const awaited =
      this.isAsync && !this.awaitsSome && (handback.kind !== "return" || isInTry(first))
        ? `await ${isConditional ? `(${call})` : call}`
        : call;
    if (handback.kind === "value") {
      const missing = commentsMissingFrom(call + elsewhere, commentsOf(first, span)).map((comment) =>
        comment.startsWith("//") ? `/*${comment.slice(2).replaceAll("*/", "* /")} */` : comment,
      );
      file.replace(span, [...missing, awaited].join(" "));
      return;
    }
    if (handback.kind === "return" && handback.fallback) span.end = handback.fallback.end;
    const code = lines(...prelude, this.callStatements(awaited, span));
    const remarks = commentsMissingFrom(code + elsewhere, commentsOf(first.parent, span));
    const whole = lines(...remarks, code);
    const needsBraces =
      !isContainer(first.parent) &&
      (remarks.length + prelude.length > 0 ||
        this.awaitsSome ||
        !["nothing", "return"].includes(handback.kind) ||
        ts.isIfStatement(first.parent));
    file.replace(span, needsBraces ? file.write.braces(whole) : whole);
  }

  /** A name that the enclosing function does not use. */
  freeName(candidates: readonly string[], taken: readonly string[] = []): string {
    const used = new Set([
      ...findAll(this.enclosing ?? this.model.nodes[0].getSourceFile(), ts.isIdentifier)
        .filter((name) => !ts.isPropertyAccessExpression(name.parent) || name.parent.name !== name)
        .map(({ text }) => text),
      ...taken,
    ]);
    return firstFree(candidates, (name) => used.has(name));
  }

  private valueOf(statement: ts.Statement): ts.Expression | undefined {
    const { handback } = this.flow;
    if (ts.isReturnStatement(statement)) return statement.expression;
    const isFinal =
      handback.kind === "assign" && handback.assignments.has(statement) && ts.isExpressionStatement(statement);
    return isFinal && isPlainAssignment(statement.expression) ? statement.expression.right : undefined;
  }

  /** What a function returns where its branch simply came to its end. */
  private fallValue(copy: (node: ts.Node) => string): string {
    const { handback } = this.flow;
    if (handback.kind === "jump") return "false";
    if (handback.kind === "early-return") return "undefined";
    if (handback.kind !== "return") return this.outputs?.value ?? "";
    if (handback.fallback?.expression) return copy(handback.fallback.expression);
    return this.returnedTypes().every(({ flags }) => flags & ts.TypeFlags.Void) ? "" : "undefined";
  }

  private spanOfRun({ holder, statements }: Run, kept: readonly ts.Statement[]): Span {
    const own = statements.filter((statement) => kept.includes(statement));
    const [first, last] = [own[0], own.at(-1)];
    if (!first || !last) {
      const inner = ts.isBlock(holder) && statements.length === 0 ? commentsIn(holder, spanOf(holder)) : [];
      return { start: inner[0]?.start ?? holder.end, end: inner.at(-1)?.end ?? holder.end };
    }
    const start = ts.getLeadingCommentRanges(holder.getSourceFile().text, first.pos)?.[0]?.pos ?? first.getStart();
    const closing =
      ts.isBlock(holder) && last === holder.statements.at(-1) && this.model.nodes[0].parent !== holder
        ? commentsIn(holder, { start: last.end, end: holder.end }).at(-1)?.end
        : undefined;
    return {
      start,
      end:
        closing ??
        (last === lastNodeOf(this.model) ? last.end : Math.min(extentOf(last).end, lastNodeOf(this.model).end)),
    };
  }

  private runText(
    run: Run,
    kept: readonly ts.Statement[],
    fall: string,
    to: Destination,
    copy: (node: ts.Node, span?: Span, edits?: TextEdit[]) => string,
  ): string {
    const { holder, cases } = run;
    const textOf = (span: Span): string =>
      copy(
        holder,
        span,
        this.editsIn(span, fall, to).filter(({ start, end }) => start >= span.start && end <= span.end),
      );
    if (!cases || !ts.isSwitchStatement(holder)) return textOf(this.spanOfRun(run, kept));
    return to.write.block(
      `switch (${copy(holder.expression)})`,
      lines(...cases.map((clause) => textOf(extentOf(clause)))),
    );
  }

  /** Turns the jumps and final assignments into returns. */
  private editsIn({ start }: Span, fall: string, { write }: Destination): TextEdit[] {
    const { handback, endings, exits } = this.flow;
    const replacing = (node: ts.Node, code: string): TextEdit => ({ ...spanOf(node), text: write.statement(code) });
    if (handback.kind === "assign") {
      const returns = [...handback.assignments].flatMap((statement) => {
        const value = ts.isStatement(statement) ? this.valueOf(statement) : undefined;
        return value ? [{ start: statement.getStart(), end: value.getStart(), text: "return " }] : [];
      });
      return [
        ...returns,
        ...[...endings].map((ending) => ({
          start: Math.max(
            start,
            extentOf(ending).start === ending.getStart() ? this.endOfPrevious(ending) : ending.getStart(),
          ),
          end: ending.end,
          text: "",
        })),
      ];
    }
    const ends = [...endings].map((ending) => replacing(ending, `return ${fall}`.trim()));
    if (handback.kind === "jump") return [...ends, ...exits.map((exit) => replacing(exit, "return true"))];
    const box = (exit: ts.Node): TextEdit[] => {
      const value = ts.isReturnStatement(exit) ? exit.expression : undefined;
      if (!value) return [replacing(exit, `return ${write.inlineBraces(["value: undefined"])}`)];
      const [open = "", close = ""] = write.inlineBraces(["value: \0"]).split("\0");
      return [
        { start: value.getStart(), end: value.getStart(), text: open },
        { start: value.end, end: value.end, text: close },
      ];
    };
    return this.boxes ? [...ends, ...exits.flatMap(box)] : ends;
  }

  private endOfPrevious(statement: ts.Node): number {
    return ts.getTrailingCommentRanges(statement.getSourceFile().text, statement.pos)?.at(-1)?.end ?? statement.pos;
  }

  private callStatements(call: string, span: { start: number }): string {
    const { handback } = this.flow;
    const [first] = this.model.nodes;
    const here = Destination.at(this.draft, first);
    const { write } = here;
    switch (handback.kind) {
      case "return":
        return write.statement(`return ${call}`);
      case "assign": {
        const variable = this.declarationToMerge(handback.target);
        if (!variable) return write.statement(`${handback.target.getText()} = ${call}`);
        span.start = variable.parent.parent.getStart();
        const symbol = originAt(this.checker, variable.name);
        const isAssignedLater =
          symbol &&
          referencesTo(this.checker, symbol, first.parent).some((use) => isWritten(use) && !isWithin(this.model, use));
        const type = variable.type && this.checker.getTypeFromTypeNode(variable.type);
        const isObvious = !type || type.flags & (ts.TypeFlags.String | ts.TypeFlags.Number | ts.TypeFlags.Boolean);
        return write.statement(
          `${isAssignedLater ? "let" : "const"} ${isObvious ? variable.name.getText() : here.copy(variable)} = ${call}`,
        );
      }
      case "jump": {
        const name = this.freeName([ts.isContinueStatement(handback.jump) ? "skip" : "done", "stop"]);
        return lines(
          write.statement(`const ${name} = ${call}`),
          write.statement(`if (${name}) ${handback.jump.getText().replace(/;$/, "")}`),
        );
      }
      case "early-return": {
        const name = this.freeName(["result", "outcome"]);
        return lines(
          write.statement(`const ${name} = ${call}`),
          write.statement(
            this.boxes ? `if (${name}) return ${name}.value` : `if (${name} !== undefined) return ${name}`,
          ),
        );
      }
      default: {
        const pending = this.awaitsSome && this.freeName(["pending"]);
        if (pending)
          return lines(
            write.statement(`const ${pending} = ${call}`),
            write.statement(`if (${pending}) await ${pending}`),
          );
        const target = this.outputs?.value;
        return write.statement(
          target === undefined ? call : target.startsWith("{") ? `(${target} = ${call})` : `${target} = ${call}`,
        );
      }
    }
  }

  /** The bare `let x;` just before the switch, if the branches do nothing with `x` but give it its value. */
  private declarationToMerge(target: ts.Expression): ts.VariableDeclaration | undefined {
    const [first] = this.model.nodes;
    const symbol = originAt(this.checker, target);
    const variable = declarationOf(symbol);
    if (
      !symbol ||
      !variable ||
      !ts.isVariableDeclaration(variable) ||
      variable.initializer ||
      !ts.isVariableDeclarationList(variable.parent)
    )
      return undefined;
    const statement = variable.parent.parent;
    const isAdjacent =
      statement.end === first.pos &&
      variable.parent.declarations.length === 1 &&
      !hasModifier(statement, ts.SyntaxKind.ExportKeyword);
    const { handback } = this.flow;
    const isFinal = (use: ts.Node): boolean =>
      handback.kind === "assign" && isWritten(use) && handback.assignments.has(use.parent.parent);
    return isAdjacent &&
      this.live.flatMap(codeOf).every((code) => referencesTo(this.checker, symbol, code).every(isFinal))
      ? variable
      : undefined;
  }

  private returnedTypes(): ts.Type[] {
    const signature = this.enclosing && this.checker.getSignatureFromDeclaration(this.enclosing);
    return signature ? [this.checker.getAwaitedType(signature.getReturnType()) ?? signature.getReturnType()] : [];
  }

  private enclosingResultType(to: Destination): string {
    const { enclosing, checker } = this;
    const type = enclosing && checker.getSignatureFromDeclaration(enclosing)?.getReturnType();
    if (!enclosing || !type || ts.isConstructorDeclaration(enclosing)) return "void";
    const isAsync = hasModifier(enclosing, ts.SyntaxKind.AsyncKeyword);
    const written = enclosing.type && !ts.isTypePredicateNode(enclosing.type) ? enclosing.type : undefined;
    // `2 | 4 | 6` is what the branches happen to return, not what they mean.
    const isIncidental =
      !written &&
      partsOf(type).every(
        (part) =>
          !(part.flags & ts.TypeFlags.EnumLiteral) &&
          (part.isNumberLiteral() || (part.isStringLiteral() && !/^[\w-]+$/.test(part.value))),
      );
    if (!isAsync)
      return slotText(to, {
        type: isIncidental ? checker.getBaseTypeOfLiteralType(type) : type,
        written,
        at: enclosing,
      });
    const inner =
      written && ts.isTypeReferenceNode(written) && written.typeName.getText() === "Promise"
        ? written.typeArguments?.[0]
        : undefined;
    const text = slotText(to, { type: checker.getAwaitedType(type) ?? type, written: inner, at: enclosing });
    const handsOnPromises =
      !this.isAsync &&
      this.flow.exits.some((exit) => ts.isReturnStatement(exit) && isPromiseLike(this.checker, exit.expression));
    return handsOnPromises ? `${asOperand(text, "|")} | Promise<${text}>` : text;
  }

  private plainResultType(to: Destination): string {
    const { checker, model } = this;
    const { handback } = this.flow;
    const unionOf = (values: readonly ts.Node[]): string =>
      unique(
        values.map((value) =>
          asOperand(
            typeText(
              to,
              checker.getBaseTypeOfLiteralType(checker.getWidenedType(checker.getTypeAtLocation(value))),
              model.nodes[0],
            ),
            "|",
          ),
        ),
      ).join(" | ");
    switch (handback.kind) {
      case "value": {
        const expected = ts.isExpression(model.nodes[0]) ? checker.getContextualType(model.nodes[0]) : undefined;
        const isTelling =
          expected &&
          !(expected.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) &&
          !ts.isCallExpression(model.nodes[0].parent);
        return isTelling ? typeText(to, expected, model.nodes[0]) : unionOf(this.live.flatMap(codeOf));
      }
      case "return":
        return this.enclosingResultType(to);
      case "early-return":
        return orUndefined(
          this.boxes
            ? to.write.inlineBraces([`value: ${this.enclosingResultType(to)}`])
            : withoutUndefined(this.enclosingResultType(to)),
        );
      case "assign": {
        const declaration = declarationOf(originAt(checker, handback.target));
        const values = [...handback.assignments].flatMap((statement) =>
          ts.isStatement(statement) ? (this.valueOf(statement) ?? []) : [],
        );
        if (declaration && ts.isVariableDeclaration(declaration) && declaration.type)
          return to.copy(declaration.type, { home: this.enclosing });
        return declaration && (ts.isParameter(declaration) || ts.isPropertyDeclaration(declaration))
          ? slotText(to, valueSlotOf(checker, declaration))
          : unionOf(values);
      }
      default:
        return handback.kind === "jump" ? "boolean" : (this.outputs?.type(to) ?? "void");
    }
  }
}
