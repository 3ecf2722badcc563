import { ts } from "ts-morph";
import type { NonEmpty } from "../../model/collections.js";
import type { TypeTest } from "./type-tests.js";

/** Statements that stand together in one block or case. */
export interface Run {
  readonly holder: ts.Node;
  readonly statements: readonly ts.Statement[];
  /** Cases that are no type tests, which must stay a switch. */
  readonly cases?: readonly ts.CaseOrDefaultClause[];
}

/** What happens for some types. A case that falls through has several runs. */
export interface Branch {
  /** None for the remainder. */
  readonly tests: readonly TypeTest[];
  /** The `if`, the cases or the conditional that it comes from. */
  readonly heads: readonly ts.Node[];
  readonly runs: readonly Run[];
  /** Its value, in a conditional expression. */
  readonly expression?: ts.Expression;
}

/** A type switch, however it was spelled. */
export interface TypeSwitch {
  /** The consecutive statements, or the one expression, that it is written as. */
  readonly nodes: NonEmpty<ts.Node>;
  /** Its first test, which names the subject. */
  readonly lead: TypeTest;
  /** In order: the first that matches wins. */
  readonly branches: readonly Branch[];
  /** What happens when none matches. */
  readonly remainder: Branch | undefined;
}

export function branchesOf({ branches, remainder }: TypeSwitch): Branch[] {
  return remainder ? [...branches, remainder] : [...branches];
}

export function statementsOf({ runs }: Branch): ts.Statement[] {
  return runs.flatMap(({ statements }) => statements);
}

export function codeOf(branch: Branch): ts.Node[] {
  return branch.expression
    ? [branch.expression]
    : branch.runs.flatMap(({ holder, statements, cases }): readonly ts.Node[] =>
        cases && ts.isSwitchStatement(holder) ? [holder.expression, ...cases] : statements,
      );
}

export function lastNodeOf({ nodes }: TypeSwitch): ts.Node {
  return nodes.at(-1) ?? nodes[0];
}

export function isWithin(model: TypeSwitch, node: ts.Node): boolean {
  return (
    node.getSourceFile() === model.nodes[0].getSourceFile() &&
    model.nodes[0].pos <= node.pos &&
    node.end <= lastNodeOf(model).end
  );
}
