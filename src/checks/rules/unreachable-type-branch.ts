import { ts } from "ts-morph";
import { canComplete } from "../../analysis/control-flow.js";
import { findAll, isContainer, isWritten, skipParentheses, spanOf, walk } from "../../analysis/syntax.js";
import { pathOf, testsIn, type TypeTest } from "../../analysis/type-switch/type-tests.js";
import { supertypesOf } from "../../analysis/types.js";
import { extentOf } from "../../editing/comments.js";
import { Destination } from "../../editing/destination.js";
import type { Span } from "../../model/outcome.js";
import type { Defect, Fix, Rule } from "../rule.js";

/** One test of a chain, with the text that can trade places with another link's. */
interface Link {
  readonly condition: ts.Expression;
  readonly node: ts.Node;
  readonly span: Span | undefined;
}

function elseChain(statement: ts.IfStatement): Link[] {
  const { expression, thenStatement, elseStatement } = statement;
  const link = {
    condition: expression,
    node: statement,
    span: { start: statement.getStart(), end: thenStatement.end },
  };
  return [link, ...(elseStatement && ts.isIfStatement(elseStatement) ? elseChain(elseStatement) : [])];
}

function conditionalChain(expression: ts.Expression): Link[] {
  const node = skipParentheses(expression);
  return ts.isConditionalExpression(node)
    ? [
        { condition: node.condition, node, span: { start: node.getStart(), end: node.whenTrue.end } },
        ...conditionalChain(node.whenFalse),
      ]
    : [];
}

/** Runs of `if`s that leave, up to the first that may not. */
function earlyExitChains(statements: readonly ts.Statement[]): Link[][] {
  const chains: Link[][] = [[]];
  for (const statement of statements) {
    const links = ts.isIfStatement(statement) ? elseChain(statement) : [];
    const isAlone = ts.isIfStatement(statement) && !statement.elseStatement;
    const leaves = isAlone && !canComplete([statement.thenStatement]);
    chains.at(-1)?.push(...links.map((link) => ({ ...link, span: isAlone ? extentOf(statement) : undefined })));
    if (!leaves) chains.push([]);
  }
  return chains;
}

function chainsAt(node: ts.Node): Link[][] {
  if (ts.isIfStatement(node))
    return ts.isIfStatement(node.parent) && node.parent.elseStatement === node ? [] : [elseChain(node)];
  if (ts.isConditionalExpression(node)) return [conditionalChain(node)];
  if (!ts.isSwitchStatement(node)) return isContainer(node) ? earlyExitChains(node.statements) : [];
  const { clauses } = node.caseBlock;
  const isSelfContained = clauses.slice(0, -1).every(({ statements }) => !canComplete(statements));
  const links = clauses.filter(ts.isCaseClause).filter(({ statements }) => statements.length > 0 || !isSelfContained);
  const isMovable = (clause: ts.CaseClause): boolean => isSelfContained && !canComplete(clause.statements);
  return node.expression.kind === ts.SyntaxKind.TrueKeyword
    ? [
        links.map((clause) => ({
          condition: clause.expression,
          node: clause,
          span: isMovable(clause) ? extentOf(clause) : undefined,
        })),
      ]
    : [];
}

/** The tests of which one has to hold for a condition to. */
function requiredBy(condition: ts.Expression): TypeTest[][] {
  const node = skipParentheses(condition);
  const isBoth = ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken;
  return isBoth
    ? [node.left, node.right].flatMap(requiredBy)
    : [testsIn(node) ?? []].filter(({ length }) => length > 0);
}

function covers(checker: ts.TypeChecker, earlier: TypeTest, later: TypeTest): boolean {
  const subject = pathOf(later.subject);
  if (
    earlier.kind !== "instanceof" ||
    later.kind !== "instanceof" ||
    pathOf(earlier.subject) !== subject ||
    subject.includes("(")
  )
    return false;
  const [base, derived] = [earlier, later].map(({ value }) => {
    const type = checker.getTypeAtLocation(value);
    const isCustom = type.getProperties().some(({ name }) => name.startsWith("__@hasInstance"));
    const declaration = checker.getSymbolAtLocation(value)?.valueDeclaration;
    const prototype =
      isCustom || (declaration && ts.isParameter(declaration)) ? undefined : type.getProperty("prototype");
    return prototype && checker.getTypeOfSymbol(prototype);
  });
  const symbol = base?.getSymbol();
  return (
    !!symbol &&
    !!derived &&
    derived.getSymbol() !== symbol &&
    supertypesOf(checker, derived).some((type) => type.getSymbol() === symbol)
  );
}

/** Each link takes the place of the next, and the last that of the first. */
function rotation(links: readonly Link[], title: string): Fix[] {
  const placed = links.flatMap(({ node, span }) => (span ? [{ node, span }] : []));
  if (placed.length < links.length) return [];
  return [
    {
      title,
      isSure: true,
      write(draft) {
        placed.forEach(({ node, span }, index) => {
          const here = Destination.at(draft, node);
          const previous = placed.at(index - 1) ?? { node, span };
          here.file.replace(span, here.copy(previous.node, { span: previous.span, home: node.getSourceFile() }));
        });
      },
    },
  ];
}

function defectsIn(checker: ts.TypeChecker, chain: readonly Link[]): Defect[] {
  return chain.flatMap((link, index): Defect[] => {
    const caught = chain
      .slice(0, index)
      .flatMap((earlier, position) => (testsIn(earlier.condition) ?? []).map((test) => ({ test, position })));
    const catcherOf = (later: TypeTest): (typeof caught)[number] | undefined =>
      caught.find(({ test }) => covers(checker, test, later));
    const [later] = requiredBy(link.condition).find((tests) => tests.every(catcherOf)) ?? [];
    const catcher = later && catcherOf(later);
    const between = chain.slice(catcher?.position, index + 1);
    if (!later || !catcher || between.some(({ condition }) => findAll(condition, ts.isExpression).some(isWritten)))
      return [];
    const [base, derived] = [catcher.test.value.getText(), later.value.getText()];
    return [
      {
        node: later.value.parent,
        message: `This branch never runs: every ${derived} is caught by the earlier test for ${base}.`,
        related: [[catcher.test.value.parent, `The test for ${base} is here.`]],
        fixes: rotation(between, `Test for ${derived} before ${base}, so that its branch runs`),
      },
    ];
  });
}

export const unreachableTypeBranch: Rule = {
  id: "unreachable-type-branch",
  number: 990008,
  severity: "warning",
  summary: "An `instanceof` branch follows one for its own base class, and so never runs.",
  find({ checker }, file) {
    const defects = new Map<number, Defect>();
    walk(file, (node) => {
      if (!file.text.slice(node.pos, node.end).includes("instanceof")) return false;
      for (const defect of chainsAt(node).flatMap((chain) => defectsIn(checker, chain))) {
        const { start } = spanOf(defect.node);
        if (!defects.get(start)?.fixes.length) defects.set(start, defect);
      }
      return true;
    });
    return [...defects.values()];
  },
};
