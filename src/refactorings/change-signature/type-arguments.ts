// What a type parameter of the target is called in another declaration of its family.
//
//     interface Store<T>      class MemoryStore<Row> implements Store<Row>      class Users extends MemoryStore<User>
//
// Here `T` is `Row` and `User`. It is followed through the heritage clauses, up from the target and down again.
import { ts } from "ts-morph";
import { declarationOf, originAt } from "../../analysis/syntax/symbols.js";
import { partsOf, typeArgumentsOf } from "../../analysis/syntax/types.js";
import type { Destination, Rewrite } from "../../editing/destination.js";
import { asOperand, typeText } from "../../editing/types/type-text.js";
import { reachable } from "../../model/collections.js";

type Holder = ts.ClassLikeDeclaration | ts.InterfaceDeclaration;

function isHolder(node: ts.Node): node is Holder {
  return ts.isClassLike(node) || ts.isInterfaceDeclaration(node);
}

/** The type that is given for each type parameter of the types above a class or an interface. */
function argumentsAbove(
  checker: ts.TypeChecker,
  holder: Holder,
  found = new Map<ts.Node, ts.TypeNode>(),
  seen = new Set([holder]),
): Map<ts.Node, ts.TypeNode> {
  for (const clause of (holder.heritageClauses ?? []).flatMap(({ types }) => [...types]))
    for (const parent of (originAt(checker, clause.expression)?.declarations ?? []).filter(isHolder)) {
      if (seen.has(parent)) continue;
      seen.add(parent);
      for (const [position, parameter] of (parent.typeParameters ?? []).entries()) {
        const given = clause.typeArguments?.[position] ?? parameter.default;
        if (given) found.set(parameter, given);
      }
      argumentsAbove(checker, parent, found, seen);
    }
  return found;
}

function namedBy(checker: ts.TypeChecker, node: ts.Node | undefined): ts.Node | undefined {
  return node && ts.isTypeReferenceNode(node) ? declarationOf(originAt(checker, node.typeName)) : undefined;
}

/** A class's or an interface's type parameter, and those above it that it is passed for. */
function synonymsOf(checker: ts.TypeChecker, parameter: ts.Node, holder: Holder): ts.Node[] {
  const above = [...argumentsAbove(checker, holder)];
  return [
    ...reachable([parameter], (known) =>
      above.filter(([, given]) => namedBy(checker, given) === known).map(([found]) => found),
    ),
  ];
}

/** The type that stands for `parameter` at `to`, as code. Nothing, if none does. */
export function typeArgumentAt(to: Destination, parameter: ts.TypeParameterDeclaration): string | undefined {
  const { checker } = to.draft;
  const { parent: home } = parameter;
  if (ts.isFunctionLike(home))
    return to.at && ts.isFunctionLike(to.at)
      ? to.at.typeParameters?.[home.typeParameters?.indexOf(parameter) ?? -1]?.name.text
      : undefined;
  const here = ts.findAncestor(to.at, (node) => isHolder(node) || ts.isObjectLiteralExpression(node));
  if (!here || !isHolder(home)) return undefined;
  const synonyms = synonymsOf(checker, parameter, home);
  if (ts.isObjectLiteralExpression(here)) {
    const expected = checker.getContextualType(here);
    const [given] = (expected ? partsOf(expected) : []).flatMap((type) => {
      const declared = type.getSymbol()?.declarations?.find(isHolder)?.typeParameters ?? [];
      return typeArgumentsOf(checker, type)[declared.findIndex((found) => synonyms.includes(found))] ?? [];
    });
    return given && typeText(to, given, here);
  }
  const own = here.typeParameters?.find((found) => synonyms.includes(found));
  if (own) return own.name.text;
  const above = argumentsAbove(checker, here);
  const rewrite: Rewrite = (node) => {
    const given = above.get(namedBy(checker, node) ?? node);
    return given && asOperand(to.copy(given, { rewrite }), "[]");
  };
  const [given] = synonyms.flatMap((found) => above.get(found) ?? []);
  return given && to.copy(given, { rewrite });
}
