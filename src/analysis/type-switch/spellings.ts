import { ts } from "ts-morph";
import { canComplete, endedBy, isJump, statementsAfter } from "../control-flow.js";
import { findAll, findRunning, isContainer, isReference, skipParentheses } from "../syntax.js";
import { statementsOf, type Branch, type Run, type TypeSwitch } from "./model.js";
import { areAlike, comparisonOf, testsIn, type TypeTest } from "./type-tests.js";

type Checker = ts.TypeChecker | undefined;

function runOf(statement: ts.Statement): Run {
  return ts.isBlock(statement)
    ? { holder: statement, statements: statement.statements }
    : { holder: statement, statements: [statement] };
}

function testsLike(condition: ts.Expression, lead: TypeTest | undefined): TypeTest[] | undefined {
  const tests = testsIn(condition);
  return tests?.[0] && (!lead || areAlike(lead, tests[0])) ? tests : undefined;
}

/** Where every branch leaves, the statements after the switch run only when none matched: they are its remainder. */
function withTrailingRemainder(model: TypeSwitch, checker: Checker): TypeSwitch {
  const last = model.nodes.at(-1) ?? model.nodes[0];
  const trailing = statementsAfter(last);
  const final = trailing.at(-1);
  const breaksOut = model.branches
    .flatMap(statementsOf)
    .some((statement) => findRunning(statement, isJump).some((jump) => !ts.isReturnStatement(jump)));
  if (
    model.remainder ||
    !final ||
    breaksOut ||
    model.branches.some((branch) => canComplete(statementsOf(branch), checker))
  )
    return model;
  const ended = endedBy(final);
  const leaves = !canComplete(trailing, checker) || (ended !== undefined && ts.isFunctionLike(ended));
  const earlier = new Set(
    findAll(last.parent, isReference)
      .filter(({ end }) => end <= last.end)
      .map(({ text }) => text),
  );
  const declared = trailing.flatMap((statement) =>
    ts.isVariableStatement(statement)
      ? statement.declarationList.declarations.map(({ name }) => name)
      : ts.isFunctionDeclaration(statement)
        ? (statement.name ?? [])
        : [],
  );
  const jumpsAway = trailing.some((statement) => ts.isBreakOrContinueStatement(statement));
  if (!leaves || jumpsAway || declared.some((name) => earlier.has(name.getText()))) return model;
  return {
    ...model,
    nodes: [...model.nodes, ...trailing],
    remainder: { tests: [], heads: [], runs: [{ holder: last.parent, statements: trailing }] },
  };
}

function fromIfChain(first: ts.IfStatement, checker: Checker): TypeSwitch | undefined {
  const lead = testsIn(first.expression)?.[0];
  if (!lead) return undefined;
  const nodes: [ts.Node, ...ts.Node[]] = [first];
  const branches: Branch[] = [];
  for (let link: ts.Statement = first; ;) {
    const tests = ts.isIfStatement(link) ? testsLike(link.expression, lead) : undefined;
    if (!tests || !ts.isIfStatement(link))
      return { nodes, lead, branches, remainder: { tests: [], heads: [], runs: [runOf(link)] } };
    branches.push({ tests, heads: [link], runs: [runOf(link.thenStatement)] });
    if (link.elseStatement) {
      link = link.elseStatement;
      continue;
    }
    const [next] = statementsAfter(nodes.at(-1) ?? first);
    const goesOn =
      next &&
      ts.isIfStatement(next) &&
      testsLike(next.expression, lead) &&
      branches.every((branch) => !canComplete(statementsOf(branch), checker));
    if (!goesOn) return withTrailingRemainder({ nodes, lead, branches, remainder: undefined }, checker);
    nodes.push((link = next));
  }
}

function fromConditional(first: ts.ConditionalExpression): TypeSwitch | undefined {
  const lead = testsIn(first.condition)?.[0];
  if (!lead) return undefined;
  const branches: Branch[] = [];
  for (let link: ts.Expression = first; ; link = skipParentheses(link.whenFalse)) {
    const tests = ts.isConditionalExpression(link) ? testsLike(link.condition, lead) : undefined;
    if (!tests || !ts.isConditionalExpression(link))
      return { nodes: [first], lead, branches, remainder: { tests: [], heads: [], runs: [], expression: link } };
    branches.push({ tests, heads: [link], runs: [], expression: skipParentheses(link.whenTrue) });
  }
}

/** What runs from a case on, through any that it falls into. */
function runsFrom(clauses: readonly ts.CaseOrDefaultClause[], checker: Checker): Run[] {
  const runs: Run[] = [];
  for (const clause of clauses.filter(({ statements }) => statements.length > 0)) {
    const [first, ...others] = clause.statements;
    const isBraced =
      first &&
      ts.isBlock(first) &&
      others.every(ts.isBreakStatement) &&
      (runs.length === 0 || !findRunning(first, ts.isVariableStatement).length);
    if (isBraced) runs.push(runOf(first), ...(canComplete(first.statements, checker) ? others.map(runOf) : []));
    else runs.push({ holder: clause, statements: clause.statements });
    if (!canComplete(clause.statements, checker)) break;
  }
  return runs;
}

function fromSwitch(node: ts.SwitchStatement, checker: Checker): TypeSwitch | undefined {
  const { clauses } = node.caseBlock;
  const isOnTrue = skipParentheses(node.expression).kind === ts.SyntaxKind.TrueKeyword;
  const branches: Branch[] = [];
  let lead: TypeTest | undefined;
  let remainder: Branch | undefined;
  let group: ts.CaseOrDefaultClause[] = [];
  let tests: TypeTest[] = [];
  for (const [index, clause] of clauses.entries()) {
    if (ts.isCaseClause(clause)) {
      const compared = isOnTrue ? undefined : comparisonOf(node.expression, clause.expression);
      const found = compared ? [compared] : isOnTrue ? testsLike(clause.expression, lead) : undefined;
      if (!found) {
        if (!lead || remainder || group.some(ts.isDefaultClause)) return undefined;
        if (tests.length > 0) branches.push({ tests, heads: group, runs: runsFrom(clauses.slice(index), checker) });
        return {
          nodes: [node],
          lead,
          branches,
          remainder: { tests: [], heads: [], runs: [{ holder: node, statements: [], cases: clauses.slice(index) }] },
        };
      }
      lead ??= found[0];
      tests.push(...found);
    }
    group.push(clause);
    if (clause.statements.length === 0 && index < clauses.length - 1) continue;
    const runs = runsFrom(clauses.slice(index), checker);
    if (tests.length > 0) branches.push({ tests, heads: group, runs });
    if (group.some(ts.isDefaultClause)) remainder = { tests: [], heads: group, runs };
    [group, tests] = [[], []];
  }
  return lead && withTrailingRemainder({ nodes: [node], lead, branches, remainder }, checker);
}

/** The type switch that begins at a node, if one does. */
export function typeSwitchFrom(node: ts.Node, checker?: ts.TypeChecker): TypeSwitch | undefined {
  const model = ts.isIfStatement(node)
    ? fromIfChain(node, checker)
    : ts.isSwitchStatement(node)
      ? fromSwitch(node, checker)
      : ts.isConditionalExpression(node)
        ? fromConditional(node)
        : undefined;
  const tests = model?.branches.flatMap((branch) => branch.tests).length ?? 0;
  return tests >= 2 || (tests === 1 && ts.isSwitchStatement(node) && model?.remainder) ? model : undefined;
}

/** The nodes from which a chain that has this link might begin, farthest first. */
export function possibleStarts(link: ts.Node): ts.Node[] {
  const { parent } = link;
  const holder = ts.isParenthesizedExpression(parent) ? parent.parent : parent;
  if (
    ts.isIfStatement(holder)
      ? holder.elseStatement === link
      : ts.isConditionalExpression(holder) && skipParentheses(holder.whenFalse) === link
  )
    return [...possibleStarts(holder), link];
  const previous = isContainer(parent) ? parent.statements.findLast(({ end }) => end <= link.pos) : undefined;
  return previous && ts.isIfStatement(previous) && ts.isIfStatement(link)
    ? [...possibleStarts(previous), link]
    : [link];
}
