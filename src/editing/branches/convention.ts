import { ts } from "ts-morph";
import { awaitsIn, isInTry } from "../../analysis/syntax/control-flow.js";
import { findAll, isPlainAssignment } from "../../analysis/syntax/nodes.js";
import { admitsUndefined } from "../../analysis/syntax/types.js";
import { isPromiseLike, type Flow } from "../../analysis/type-switch/handback.js";
import { codeOf, type Branch, type TypeSwitch } from "../../analysis/type-switch/model.js";
import { firstFree } from "../../model/words.js";
import type { Destination } from "../destination.js";
import type { Draft } from "../draft.js";
import { changesNothing } from "../../analysis/effects/effects.js";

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

/** How the functions that branches become are called, and how they hand their outcome back. */
export class Convention {
  readonly isAsync: boolean;
  /** Only the branches that await become async, and only their result is awaited, so that the others still run straight on. */
  readonly awaitsSome: boolean;
  readonly outputs: Outputs | undefined;
  readonly checker: ts.TypeChecker;
  readonly enclosing: ts.SignatureDeclaration | undefined;
  /** An early return's value may be `undefined` itself, so it travels in a box. */
  readonly boxes: boolean;

  constructor(
    readonly draft: Draft,
    readonly model: TypeSwitch,
    readonly live: readonly Branch[],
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
    const isMixed = this.isAsync && !live.every((branch) => codeOf(branch).some(awaitsIn));
    this.awaitsSome = isMixed && mixesAsync === true && flow.handback.kind === "nothing";
    this.reportAwaits(values, isMixed);
  }

  isAsyncFor(branch: Branch | undefined): boolean {
    return this.awaitsSome ? !!branch && codeOf(branch).some(awaitsIn) : this.isAsync;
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

  /** The value that a statement hands back, if it does. */
  resultOf(statement: ts.Statement): ts.Expression | undefined {
    const { handback } = this.flow;
    if (ts.isReturnStatement(statement)) return statement.expression;
    const isFinal =
      handback.kind === "assign" && handback.assignments.has(statement) && ts.isExpressionStatement(statement);
    return isFinal && isPlainAssignment(statement.expression) ? statement.expression.right : undefined;
  }

  private reportAwaits(values: readonly (ts.Expression | undefined)[], isMixed: boolean): void {
    const { draft, model, live, flow } = this;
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
    if (isMixed && !this.awaitsSome && flow.handback.kind !== "return") reportExtraTick(draft, model.nodes[0]);
  }
}

/** A caller can tell the tick only by what the rest of the function changes. */
function reportExtraTick(draft: Draft, start: ts.Node): void {
  const message =
    "Some branches await and some do not. The code after the switch now resumes a tick later for all of them.";
  const around: ts.Node[] = [];
  for (let node = start; !ts.isFunctionLike(node.parent) && !ts.isSourceFile(node.parent); node = node.parent)
    around.push(node);
  const runsLater = around.flatMap((node): readonly ts.Node[] => {
    if (ts.isIterationStatement(node, false)) return [node];
    return ts.isBlock(node.parent) || ts.isCaseClause(node.parent)
      ? node.parent.statements.filter(({ pos }) => pos >= node.end)
      : [];
  });
  if (runsLater.every((code) => changesNothing(draft.project, code))) draft.notes.add(message);
  else
    draft.risk(
      start,
      "await",
      message,
      "Check that no caller counts on that code having run when this function returns its promise.",
    );
}
