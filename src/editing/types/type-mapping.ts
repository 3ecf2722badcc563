import { ts } from "ts-morph";
import { classNameOf, type Class } from "../../analysis/classes/classes.js";
import type { Member } from "../../analysis/classes/members.js";
import { typeArgumentsFor } from "../../analysis/classes/overrides.js";
import { contains, findAll } from "../../analysis/syntax/nodes.js";
import { originAt } from "../../analysis/syntax/symbols.js";
import { isThisType, typesWithin } from "../../analysis/syntax/types.js";
import { getOrCreate } from "../../model/collections.js";
import { firstFree } from "../../model/words.js";
import type { Destination, Rewrite } from "../destination.js";
import type { TypeMapping } from "../members/signatures.js";
import { argumentsForAncestor, typeParameterNames } from "../names/class-names.js";
import { asOperand, slotText } from "./type-text.js";

/** Code that goes where its class's type parameters are still in scope. */
export function unmapped(to: Destination): TypeMapping {
  return { rewrite: () => undefined, textOf: (slot, options) => slotText(to, slot, options) };
}

/** A member, or other code of a class's. */
interface CodeOfClass {
  readonly owner: Class;
  readonly declarations: readonly ts.Node[];
}

function positionIn(owner: Class, parameter: ts.Symbol): number {
  return owner.typeParameters?.findIndex((found) => parameter.declarations?.includes(found)) ?? -1;
}

/** A type as code in the place of a node, with the parentheses that it needs there. */
export function inPlaceOf({ parent }: ts.Node, text: string): string {
  const bindsTightly =
    ts.isArrayTypeNode(parent) ||
    ts.isTypeOperatorNode(parent) ||
    ts.isIntersectionTypeNode(parent) ||
    ts.isOptionalTypeNode(parent) ||
    ts.isIndexedAccessTypeNode(parent);
  return bindsTightly ? asOperand(text, "[]") : ts.isUnionTypeNode(parent) ? asOperand(text, "|") : text;
}

/** Writes a member's class's type parameters as `textFor` says. The member's own step aside where the new class has their names. */
function mapping(
  to: Destination,
  member: CodeOfClass,
  newOwner: Class,
  textFor: (position: number) => string | undefined,
  whole: (type: ts.Type, at: ts.Node) => string | undefined = () => undefined,
): TypeMapping {
  const { checker } = to.draft;
  const outer = typeParameterNames(newOwner);
  const used = new Set(
    member.declarations.flatMap((declaration) => findAll(declaration, ts.isIdentifier)).map(({ text }) => text),
  );
  const renamed = new Map<string, string>();
  const renameParameter = (symbol: ts.Symbol): string | undefined => {
    const position = positionIn(member.owner, symbol);
    if (position >= 0) return textFor(position);
    if (!outer.includes(symbol.name) || symbol.declarations?.some(({ parent }) => parent === newOwner))
      return undefined;
    const isTaken = (name: string): boolean =>
      used.has(name) || outer.includes(name) || [...renamed.values()].includes(name);
    return getOrCreate(renamed, symbol.name, () => firstFree(["U", "V", "W", symbol.name], isTaken));
  };
  const rewrite: Rewrite = (node) => {
    const mapped =
      ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)
        ? whole(checker.getTypeFromTypeNode(node), node)
        : undefined;
    if (mapped) return mapped;
    const isDeclared = ts.isTypeParameterDeclaration(node.parent) && node.parent.name === node;
    const name = ts.isTypeReferenceNode(node) ? node.typeName : isDeclared ? node : undefined;
    const symbol = name && originAt(checker, name);
    const text = symbol && symbol.flags & ts.SymbolFlags.TypeParameter ? renameParameter(symbol) : undefined;
    return text && inPlaceOf(node, text);
  };
  const renameInferred = (symbol: ts.Symbol): string | undefined => {
    const text = renameParameter(symbol);
    return text && asOperand(text, "[]");
  };
  return {
    rewrite,
    textOf: (slot, options) =>
      (slot.written ? undefined : whole(slot.type, slot.at)) ??
      slotText(to, slot, { ...options, rewrite, renameParameter: renameInferred }),
  };
}

/** For an ancestor's member, as a class that extends it sees it. */
export function mappingDown(to: Destination, member: CodeOfClass, heir: Class): TypeMapping {
  // Naming the arguments may add imports, so it waits until one is needed.
  let given: string[] | undefined;
  return mapping(to, member, heir, (position) => (given ??= argumentsForAncestor(to, heir, member.owner))[position]);
}

/** For a member that goes up. Where `isGeneral`, a concrete type that its class gives the ancestor becomes the parameter again. */
export function mappingUp(
  to: Destination,
  member: Member,
  ancestor: Class,
  isGeneral: (at: ts.Node) => boolean,
): TypeMapping {
  const { checker } = to.draft;
  const given = typeArgumentsFor(checker, member.owner, ancestor);
  const own = (member.owner.typeParameters ?? []).map((parameter) => checker.getTypeAtLocation(parameter));
  // Those of a function around the class are out of the ancestor's sight too.
  const isUnseen = (type: ts.Type): boolean =>
    type.isTypeParameter() &&
    !isThisType(type) &&
    !!type.symbol.declarations?.some(({ parent }) => contains(parent, member.owner) && !contains(parent, ancestor));
  const names = typeParameterNames(ancestor);
  const whole = (type: ts.Type, at: ts.Node): string | undefined => {
    const name = names[given.indexOf(type)];
    return name && (isGeneral(at) || [...typesWithin(checker, type)].some(isUnseen)) ? name : undefined;
  };
  const textFor = (position: number): string | undefined => {
    const name = names[given.findIndex((type) => type === own[position])];
    if (name) return name;
    const [parameter, above] = [typeParameterNames(member.owner)[position] ?? "", classNameOf(ancestor)];
    to.draft.conflict(
      member.declarations[0],
      "type-parameter",
      `${member.name} uses ${classNameOf(member.owner)}'s type parameter ${parameter}, and ${above} has none that stands for it.`,
      `Give ${above} a type parameter for ${parameter} first.`,
    );
    return undefined;
  };
  return mapping(to, member, ancestor, textFor, whole);
}

/** For a place where `this` would be another type. */
export function withThisAs(types: TypeMapping, thisType: () => string): TypeMapping {
  return {
    rewrite: (node) => (ts.isThisTypeNode(node) ? thisType() : types.rewrite(node)),
    textOf: (slot, options) => types.textOf(slot, { ...options, thisType }),
  };
}
