import { ts } from "ts-morph";
import { isDefined, unique } from "../../model/collections.js";
import { Refusal } from "../../model/errors.js";
import { isConstant } from "../effects/constants.js";
import {
  awaitsIn,
  canComplete,
  endedBy,
  isJump,
  neverReturns,
  statementsAfter,
  targetOfJump,
  type Jump,
} from "../syntax/control-flow.js";
import { contains, findAll, findRunning, isPlainAssignment, isReference, isThis, isWritten } from "../syntax/nodes.js";
import { conflictAt } from "../syntax/places.js";
import { declarationOf, isTopLevel, originAt } from "../syntax/symbols.js";
import { partsOf } from "../syntax/types.js";
import { branchesOf, codeOf, isWithin, lastNodeOf, statementsOf, type Branch, type TypeSwitch } from "./model.js";

/** How a branch, once it is a function, hands its outcome back to where the switch was. */
export type Handback =
  /** It is part of an expression. */
  | { readonly kind: "value" }
  /** It only does things. */
  | { readonly kind: "nothing" }
  /** Its result is the enclosing function's. A branch that ran on gives `fallback`. */
  | { readonly kind: "return"; readonly fallback?: ts.ReturnStatement }
  /** It ends by assigning one variable, and returns that value in its place. */
  | { readonly kind: "assign"; readonly target: ts.Expression; readonly assignments: ReadonlySet<ts.Node> }
  /** It says whether to make a jump that it can no longer make itself. */
  | { readonly kind: "jump"; readonly jump: Jump }
  /** It returns a value for the enclosing function, or `undefined` to go on. */
  | { readonly kind: "early-return" };

export interface Flow {
  readonly handback: Handback;
  /** Jumps that only end their branch. */
  readonly endings: ReadonlySet<ts.Node>;
  /** Jumps that go further. */
  readonly exits: readonly Jump[];
}

/** A remainder that says no more than "this cannot happen". */
export function isOnlyAGuard(checker: ts.TypeChecker, branch: Branch): boolean {
  const isNever = (node: ts.Expression | undefined): boolean =>
    !!node && (checker.getTypeAtLocation(node).flags & ts.TypeFlags.Never) !== 0;
  const asserts = (node: ts.Expression | undefined): boolean =>
    !!node &&
    (neverReturns(checker, node) ||
      (!ts.isPropertyAccessExpression(node) && isNever(node)) ||
      (ts.isVoidExpression(node) && isNever(node.expression)));
  const isGuard = (statement: ts.Statement): boolean =>
    ts.isThrowStatement(statement) ||
    ((ts.isExpressionStatement(statement) || ts.isReturnStatement(statement)) && asserts(statement.expression)) ||
    (ts.isVariableStatement(statement) &&
      statement.declarationList.declarations.every(
        ({ type, initializer }) => type?.kind === ts.SyntaxKind.NeverKeyword || asserts(initializer),
      ));
  if (branch.expression) return asserts(branch.expression);
  const statements = statementsOf(branch).filter((statement) => !ts.isBreakStatement(statement));
  return statements.length > 0 && statements.every(isGuard);
}

function insistOnMovable(checker: ts.TypeChecker, model: TypeSwitch, live: readonly Branch[]): void {
  const [suspension] = live.flatMap(codeOf).flatMap((node) => findRunning(node, ts.isYieldExpression));
  if (suspension)
    throw new Refusal(
      conflictAt(
        suspension,
        "yield",
        "This branch yields, which it could not do from a function of its own.",
        "Collect the values in the branch, and yield them after the switch.",
      ),
    );
  const scope = ts.findAncestor(model.nodes[0], ts.isFunctionLike) ?? model.nodes[0].getSourceFile();
  const holds = (branch: Branch, node: ts.Node): boolean => codeOf(branch).some((code) => contains(code, node));
  const declaredNames = new Set(
    model.nodes
      .flatMap((node) => findAll(node, ts.isIdentifier))
      .filter((name): boolean => !isReference(name))
      .map(({ text }) => text),
  );
  for (const name of findAll(scope, isReference).filter(({ text }) => declaredNames.has(text))) {
    const declaration = declarationOf(originAt(checker, name));
    if (
      !declaration ||
      !isWithin(model, declaration) ||
      !branchesOf(model).some((branch) => holds(branch, declaration))
    )
      continue;
    if (!isWithin(model, name) || live.some((branch) => holds(branch, name) && !holds(branch, declaration))) {
      throw new Refusal(
        conflictAt(
          name,
          "shared-local",
          `${name.text} is declared in one branch and used outside it.`,
          `Declare ${name.text} before the switch.`,
        ),
      );
    }
  }
}

/** The assignments that statements end in, on every path that does not throw; nothing if some path ends otherwise. */
function finalAssignments(
  checker: ts.TypeChecker,
  statements: readonly ts.Statement[],
  endings: ReadonlySet<ts.Node>,
): ts.BinaryExpression[] | undefined {
  const last = statements.findLast((statement) => !endings.has(statement));
  if (!last) return undefined;
  if (ts.isThrowStatement(last) || (ts.isExpressionStatement(last) && neverReturns(checker, last.expression)))
    return [];
  if (ts.isExpressionStatement(last)) return isPlainAssignment(last.expression) ? [last.expression] : undefined;
  if (ts.isBlock(last)) return finalAssignments(checker, last.statements, endings);
  if (!ts.isIfStatement(last) || !last.elseStatement) return undefined;
  const [one, other] = [last.thenStatement, last.elseStatement].map((arm) => finalAssignments(checker, [arm], endings));
  return one && other && [...one, ...other];
}

export function isPromiseLike(checker: ts.TypeChecker, value: ts.Node | undefined): boolean {
  return value !== undefined && partsOf(checker.getTypeAtLocation(value)).some((part) => part.getProperty("then"));
}

/** Whether giving a variable its value after the call, in place of inside the branch, is the same. */
function canAssignOutside(
  checker: ts.TypeChecker,
  model: TypeSwitch,
  live: readonly Branch[],
  assignments: readonly ts.BinaryExpression[],
): boolean {
  const code = live.flatMap(codeOf);
  const declarationAt = (name: ts.Node | undefined): ts.Node | undefined =>
    name && declarationOf(originAt(checker, name));
  const variable = declarationAt(assignments[0]?.left);
  const others = code
    .flatMap((node) => findAll(node, isReference).filter(isWritten))
    .map(declarationAt)
    .filter((found) => found && found !== variable && !isWithin(model, found) && !isTopLevel(found));
  const isBare = !!variable && ts.isVariableDeclaration(variable) && !variable.initializer;
  // With no default, a tag that its type does not foresee used to leave the old value in place.
  const keepsOldValue = !model.remainder && model.lead.kind === "tag" && !isBare;
  const waitsLonger =
    code.some(awaitsIn) &&
    (!isBare ||
      !live.every((branch) => codeOf(branch).some(awaitsIn)) ||
      assignments.some(({ right }) => isPromiseLike(checker, right)));
  return others.length === 0 && !keepsOldValue && !waitsLonger;
}

function asAssignment(
  checker: ts.TypeChecker,
  model: TypeSwitch,
  live: readonly Branch[],
  endings: ReadonlySet<ts.Node>,
): Handback | undefined {
  const early = [...endings].filter((ending) => !live.some((branch) => statementsOf(branch).at(-1) === ending));
  const lists = [
    ...live.map(statementsOf),
    ...early.map((ending) => (ts.isBlock(ending.parent) ? ending.parent.statements : [])),
  ];
  const found = lists.map((statements) => finalAssignments(checker, statements, endings));
  const assignments = found.filter(isDefined).flat();
  const target = assignments[0]?.left;
  if (!target || !found.every(isDefined) || assignments.some(({ left }) => left.getText() !== target.getText()))
    return undefined;
  const isOuter = (left: ts.Expression): boolean =>
    live.every((branch) =>
      codeOf(branch).every((code) => !contains(code, declarationOf(originAt(checker, left)) ?? code)),
    );
  const isSimple = ts.isPropertyAccessExpression(target)
    ? isThis(target.expression)
    : ts.isIdentifier(target) && assignments.every(({ left }) => isOuter(left));
  return isSimple && canAssignOutside(checker, model, live, assignments)
    ? { kind: "assign", target, assignments: new Set(assignments.map(({ parent }) => parent)) }
    : undefined;
}

/**
 * Works out how control leaves the branches.
 * `live` are the branches that become functions; `mayMatchNone` says that a value can pass through them all.
 */
export function flowOf(
  checker: ts.TypeChecker,
  model: TypeSwitch,
  live: readonly Branch[],
  mayMatchNone: boolean,
): Flow {
  insistOnMovable(checker, model, live);
  if (!ts.isStatement(model.nodes[0])) return { handback: { kind: "value" }, endings: new Set(), exits: [] };
  const last = lastNodeOf(model);
  const ended = endedBy(last);
  const endsFunction = ended !== undefined && ts.isFunctionLike(ended);
  const jumps = unique(
    live.flatMap((branch) =>
      codeOf(branch).flatMap((code) =>
        findRunning(code, isJump).filter(
          (jump) => ts.isReturnStatement(jump) || !contains(code, targetOfJump(jump) ?? code),
        ),
      ),
    ),
  );
  const returnsValue = jumps.some((jump) => ts.isReturnStatement(jump) && jump.expression);
  const isEnding = (jump: Jump): boolean => {
    if (ts.isReturnStatement(jump)) return endsFunction && !returnsValue;
    return ts.isBreakStatement(jump) ? targetOfJump(jump) === model.nodes[0] : targetOfJump(jump) === ended;
  };
  const endings = new Set<ts.Node>(jumps.filter(isEnding));
  const exits = jumps.filter((jump) => !endings.has(jump));
  const result = (handback: Handback): Flow => ({ handback, endings, exits });

  const [exit] = exits;
  const hasCases = live.some(({ runs }) => runs.some(({ cases }) => cases));
  if (!exit)
    return result(
      (mayMatchNone || hasCases ? undefined : asAssignment(checker, model, live, endings)) ?? { kind: "nothing" },
    );
  if (exits.every(ts.isReturnStatement)) {
    const runsOn =
      mayMatchNone || endings.size > 0 || live.some((branch) => canComplete(statementsOf(branch), checker));
    if (!runsOn || endsFunction) return result({ kind: "return" });
    const [next] = statementsAfter(last);
    const isBrief =
      next &&
      ts.isReturnStatement(next) &&
      next.expression &&
      (ts.isIdentifier(next.expression) || isConstant(next.expression));
    const isHidden =
      isBrief &&
      model.nodes.some((node) =>
        findAll(node, ts.isVariableDeclaration).some(({ name }) =>
          findAll(name, ts.isIdentifier).some(({ text }) => text === next.expression?.getText()),
        ),
      );
    if (isBrief && !isHidden) return result({ kind: "return", fallback: next });
    if (returnsValue) return result({ kind: "early-return" });
  }
  const wording = (jump: Jump): string => jump.getText().replace(/;$/, "");
  const other = exits.find((jump) => wording(jump) !== wording(exit));
  if (!other) return result({ kind: "jump", jump: exit });
  const message = `The branches skip the statements after the switch in two ways, by ${exit.getFirstToken()?.getText() ?? ""} and by ${other.getFirstToken()?.getText() ?? ""}, and a function can make neither jump.`;
  throw new Refusal(
    conflictAt(other, "jump", message, "Move the statements after the switch into the branches that reach them."),
  );
}
