// What the compiler has only been told about a value, and has not checked.
import { ts } from "ts-morph";
import type { Project } from "../../workspace/project.js";
import { declarationOf, originAt } from "../syntax/symbols.js";
import { usesOfDeclaration } from "../syntax/mentions.js";
import { callOf, unwrap } from "../syntax/nodes.js";
import { isNullish, partsOf, typeAt } from "../syntax/types.js";
import { originsOf, trailBackFrom } from "./sources.js";
import { plainnessOf } from "./plain-data.js";
import { accessAt, receiverTypeOf } from "../classes/member-uses.js";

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
  const handedOn = values.filter((value) => ts.isCallOrNewExpression(value.parent) && !callOf(value));
  const isTakenUntyped = ({ parent }: ts.Node): boolean =>
    ts.isCallExpression(parent) && !!(typeAt(checker, parent.expression).flags & ts.TypeFlags.Any);
  return (
    handedOn.some(isTakenUntyped) ||
    handedOn
      .flatMap((value) => checker.getContextualType(value)?.getNonNullableType().getCallSignatures() ?? [])
      .some((signature) => {
        const given = signature.parameters[code.parameters.indexOf(parameter)];
        return given && checker.getTypeOfSymbol(given).flags & ts.TypeFlags.Any;
      })
  );
}

/** An element that is taken out of an array by its position. The array may have been shorter. */
function isUnpacked(checker: ts.TypeChecker, name: ts.Expression): boolean {
  const element = ts.isIdentifier(name) ? declarationOf(originAt(checker, name)) : undefined;
  return (
    !!element &&
    ts.isBindingElement(element) &&
    !element.initializer &&
    !element.dotDotDotToken &&
    checker.isArrayType(typeAt(checker, element.parent))
  );
}

/** Where a value was parsed, cloned or had no type, however far back. */
function findParsed(project: Project, value: ts.Expression, depth = 0): ts.Expression | undefined {
  const parsed = originsOf(project, value).flatMap((origin) => {
    const { node } = origin;
    if (!ts.isObjectLiteralExpression(node))
      return plainnessOf(project, origin, () => false) === "proved" ? [node] : [];
    const spreads = depth < 2 ? node.properties.filter(ts.isSpreadAssignment) : [];
    return spreads.flatMap(({ expression }) => findParsed(project, expression, depth + 1) ?? []);
  });
  return parsed.find(ts.isExpression);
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
  const origins = trailBackFrom(project, expression);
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
    mayBeMissing: origins.some(isUnchecked) || origins.some((origin) => isUnpacked(checker, origin)),
    untyped:
      origins.find((node) => {
        const actual = checker.getNonNullableType(typeAt(checker, unwrap(node)));
        const isForced =
          ts.isAssertionExpression(node) &&
          !ts.isObjectLiteralExpression(unwrap(node)) &&
          !checker.isTypeAssignableTo(actual, typeAt(checker, node));
        return isForced || actual.flags & ts.TypeFlags.Any || isFedAnything(project, unwrap(node));
      }) ?? findParsed(project, expression),
  };
}
