import { ts } from "ts-morph";
import { memoized } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { accessAt, receiverTypeOf } from "../classes/member-uses.js";
import { mentionsOf, usesOfDeclaration } from "../syntax/mentions.js";
import { callOf, findAll, findRunning, skipParentheses, unwrap } from "../syntax/nodes.js";
import { declarationOf, originAt } from "../syntax/symbols.js";
import { isNullish, isPrimitive, partsOf, typeAt } from "../syntax/types.js";
import { calleesOf } from "../calls/callees.js";
import { FlowGraph } from "./graph.js";
import { Holdings, THE_OBJECT, UNTYPED } from "./held.js";

const MOST_HOPS = 3;

function argumentsFor({ checker, files }: Project, parameter: ts.ParameterDeclaration): ts.Expression[] {
  const owner = parameter.parent;
  const name = ts.getNameOfDeclaration(owner)?.getText();
  if (name === undefined) return [];
  return mentionsOf(files, name)
    .flatMap(
      (mention) =>
        callOf(mention) ?? (accessAt(mention.parent)?.name === name ? callOf(mention.parent) : undefined) ?? [],
    )
    .filter((call) => checker.getResolvedSignature(call)?.declaration === owner)
    .flatMap((call) => call.arguments[owner.parameters.indexOf(parameter)] ?? []);
}

/** An expression, and those that its value comes from, through variables and the project's calls. */
export function originsOf(project: Project, expression: ts.Expression, hops = 0): ts.Expression[] {
  const node = unwrap(expression);
  const declaration =
    ts.isIdentifier(node) && hops < MOST_HOPS ? declarationOf(originAt(project.checker, node)) : undefined;
  const sources = !declaration
    ? []
    : ts.isParameter(declaration)
      ? argumentsFor(project, declaration)
      : ts.isVariableDeclaration(declaration) && declaration.initializer
        ? [declaration.initializer]
        : [];
  return [skipParentheses(expression), ...sources.flatMap((source) => originsOf(project, source, hops + 1))];
}

/** A parameter of a callback whose caller passes `any`, as `catch` does. */
function isFedAnything(project: Project, name: ts.Expression): boolean {
  const { checker } = project;
  const parameter = ts.isIdentifier(name) ? declarationOf(originAt(checker, name)) : undefined;
  if (!parameter || !ts.isParameter(parameter)) return false;
  const code = parameter.parent;
  const holder = ts.isVariableDeclaration(code.parent)
    ? code.parent
    : ts.isFunctionDeclaration(code)
      ? code
      : undefined;
  const values = holder ? usesOfDeclaration(project, holder) : ts.isExpression(code) ? [code] : [];
  return values
    .filter((value) => ts.isCallOrNewExpression(value.parent) && !callOf(value))
    .flatMap((value) => checker.getContextualType(value)?.getNonNullableType().getCallSignatures() ?? [])
    .some((signature) => {
      const given = signature.parameters[code.parameters.indexOf(parameter)];
      return given && checker.getTypeOfSymbol(given).flags & ts.TypeFlags.Any;
    });
}

/** The expressions that an element taken out by position can be. The array may have been shorter. */
const unpackedElementsIn = memoized((project: Project): ReadonlyMap<ts.Node, unknown> => {
  const { checker, files } = project;
  const graph = new FlowGraph(project, new Holdings(checker, UNTYPED));
  const elements = files
    .flatMap((file) => findAll(file, ts.isArrayBindingPattern))
    .filter((pattern) => checker.isArrayType(typeAt(checker, pattern)))
    .flatMap(({ elements: all }) => all.filter(ts.isBindingElement))
    .filter(
      ({ name, initializer, dotDotDotToken }) =>
        ts.isIdentifier(name) && !initializer && !dotDotDotToken && !isPrimitive(typeAt(checker, name)),
    );
  for (const use of elements.flatMap((element) => usesOfDeclaration(project, element))) graph.start(use, THE_OBJECT);
  const { arrivals } = graph.run(() => false, true);
  return new Map([...arrivals].filter(([, found]) => found.get(THE_OBJECT)?.isSure));
});

/** What a call of one of the project's functions gives back. */
function resultsBehind(project: Project, value: ts.Expression): ts.Expression[] {
  const call = unwrap(value);
  return (ts.isCallExpression(call) ? calleesOf(project, call) : []).flatMap(({ body }) =>
    body && ts.isBlock(body)
      ? findRunning(body, ts.isReturnStatement).flatMap(({ expression }) => expression ?? [])
      : (body ?? []),
  );
}

/** What the compiler took on trust about a value. */
export interface Doubts {
  /** It may be `undefined` or `null`, whatever its type says: it was looked up by a key, or asserted or declared with `!`. */
  readonly mayBeMissing: boolean;
  /** Where it was `any` or was cast from a wider type, and so may be anything. */
  readonly untyped: ts.Expression | undefined;
}

export function doubtsAbout(project: Project, expression: ts.Expression): Doubts {
  const { checker } = project;
  const origins = originsOf(project, expression);
  const isUnchecked = (node: ts.Expression): boolean => {
    const inner = unwrap(node);
    const isAsserted = inner !== node && partsOf(typeAt(checker, inner)).some(isNullish);
    const access = accessAt(inner);
    const declaration = declarationOf(originAt(checker, ts.isPropertyAccessExpression(inner) ? inner.name : inner));
    const isSetLater =
      !!declaration &&
      (ts.isPropertyDeclaration(declaration) || ts.isVariableDeclaration(declaration)) &&
      !!declaration.exclamationToken;
    return (
      isAsserted ||
      isSetLater ||
      (!!access &&
        !receiverTypeOf(checker, access).getProperty(
          ts.isElementAccessExpression(inner) && ts.isNumericLiteral(inner.argumentExpression)
            ? inner.argumentExpression.text
            : access.name,
        ))
    );
  };
  return {
    mayBeMissing:
      [...origins, ...origins.flatMap((origin) => resultsBehind(project, origin))].some(isUnchecked) ||
      unpackedElementsIn(project).has(unwrap(expression)),
    untyped: origins.find((node) => {
      const actual = checker.getNonNullableType(typeAt(checker, unwrap(node)));
      const isForced =
        ts.isAssertionExpression(node) &&
        !ts.isObjectLiteralExpression(unwrap(node)) &&
        !checker.isTypeAssignableTo(actual, typeAt(checker, node));
      return isForced || actual.flags & ts.TypeFlags.Any || isFedAnything(project, unwrap(node));
    }),
  };
}
