import { ts } from "ts-morph";
import { groupBy, isDefined, memoized, unique, reachable } from "../model/collections.js";
import type { Project } from "../workspace/project.js";
import { classNameOf, extendsOf, heritageOf, nameNodeOf, parentTypeOf, type Class } from "./classes.js";
import { originAt } from "./symbols.js";
import { findAll, nodeAt, unwrap } from "./syntax.js";
import { typeArgumentsOf } from "./types.js";

export type NamedType = Class | ts.InterfaceDeclaration;

export interface Derivation {
  readonly subtype: NamedType;
  readonly supertype: NamedType;
  readonly kind: "extends" | "implements";
}

function isNamedType(node: ts.Node): node is NamedType {
  return ts.isClassLike(node) || ts.isInterfaceDeclaration(node);
}

export const namedTypesIn = memoized((file: ts.SourceFile): readonly NamedType[] =>
  /\b(class|interface)\b/.test(file.text) ? findAll(file, isNamedType) : [],
);

/** The name of the function that makes a class by extending its parameter. */
export function mixinNameOf(node: NamedType): ts.Identifier | undefined {
  const parent = ts.isClassLike(node) ? extendsOf(node)?.expression : undefined;
  const maker = ts.findAncestor(node, ts.isFunctionLike);
  if (!parent || !maker?.parameters.some(({ name }) => name.getText() === unwrap(parent).getText())) return undefined;
  const name = ts.getNameOfDeclaration(maker);
  return name && ts.isIdentifier(name) ? name : undefined;
}

export function typeNameNodeOf(node: NamedType): ts.Identifier | undefined {
  return ts.isClassLike(node) ? (mixinNameOf(node) ?? nameNodeOf(node)) : node.name;
}

export function typeNameOf(node: NamedType): string {
  return ts.isClassLike(node) ? (mixinNameOf(node)?.text ?? classNameOf(node)) : node.name.text;
}

/** The declaration that stands for all that are merged with it: the class, or else the first interface. */
function declarationFor(symbol: ts.Symbol | undefined): NamedType | undefined {
  return symbol?.declarations?.find(ts.isClassLike) ?? symbol?.declarations?.find(ts.isInterfaceDeclaration);
}

function declarationsBehind(type: ts.Type | undefined): NamedType[] {
  const parts = type?.isIntersection() ? type.types : [type];
  return parts.map((part) => declarationFor(part?.getSymbol())).filter(isDefined);
}

/** Who extends and implements whom, among classes and interfaces alike. */
export class TypeGraph {
  private readonly checker: ts.TypeChecker;
  private below: Map<NamedType, Derivation[]> | undefined;

  constructor(private readonly project: Project) {
    this.checker = project.checker;
  }

  typesIn(file: ts.SourceFile): NamedType[] {
    return namedTypesIn(file).filter((node) => this.standIn(node) === node);
  }

  /** The type that is named at an offset, or else the one around it. */
  typeAt(file: ts.SourceFile, offset: number): NamedType | undefined {
    const nodes = [nodeAt(file, offset), nodeAt(file, Math.max(0, offset - 1))];
    const symbol = nodes.filter(ts.isIdentifier).map((name) => originAt(this.checker, name))[0];
    const held = symbol?.valueDeclaration && namedTypesIn(symbol.valueDeclaration.getSourceFile());
    const found =
      declarationFor(symbol) ??
      held?.find((node) => typeNameNodeOf(node)?.parent === symbol?.valueDeclaration) ??
      nodes.map((node) => ts.findAncestor(node, isNamedType)).find(isDefined);
    return found && this.standIn(found);
  }

  /** Through a mixin, a class extends both the mixin's class and the one that it is applied to. */
  derivationsOf(subtype: NamedType): Derivation[] {
    const { checker } = this;
    const written = (clause: ts.HeritageClause | undefined): NamedType[] =>
      (clause?.types ?? []).flatMap((type) => declarationsBehind(checker.getTypeAtLocation(type)));
    const merged = ((subtype.name && checker.getSymbolAtLocation(subtype.name)?.declarations) ?? []).filter(
      ts.isInterfaceDeclaration,
    );
    const ofInterfaces = merged.flatMap(({ heritageClauses }) => written(heritageClauses?.[0]));
    const isClass = ts.isClassLike(subtype);
    const extended = isClass ? (extendsOf(subtype) ? this.parentsOf(subtype) : []) : ofInterfaces;
    const implemented = isClass
      ? [...written(heritageOf(subtype, ts.SyntaxKind.ImplementsKeyword)), ...ofInterfaces]
      : [];
    return unique([...extended, ...implemented])
      .filter((supertype) => supertype !== subtype)
      .map((supertype) => ({ subtype, supertype, kind: extended.includes(supertype) ? "extends" : "implements" }));
  }

  supertypesOf(node: NamedType): NamedType[] {
    return this.derivationsOf(node).map(({ supertype }) => supertype);
  }

  /** Those of the project's own. */
  subtypesOf(node: NamedType): NamedType[] {
    this.below ??= groupBy(
      this.project.files.flatMap((file) => this.typesIn(file)).flatMap((type) => this.derivationsOf(type)),
      ({ supertype }) => supertype,
    );
    return this.below.get(node)?.map(({ subtype }) => subtype) ?? [];
  }

  /** The types that a type is made of or holds, such as the `Item` of `Map<string, Item[]> | undefined`. */
  typesHeldIn(type: ts.Type): NamedType[] {
    const isOurs = (node: NamedType): boolean => this.project.owns(node.getSourceFile());
    const inner = (outer: ts.Type): readonly ts.Type[] => {
      if (outer.isUnionOrIntersection()) return outer.types;
      return declarationsBehind(outer).some(isOurs) ? [] : typeArgumentsOf(this.checker, outer);
    };
    const types = [...reachable([type], inner)].filter((found) => !found.isTypeParameter());
    return unique(types.flatMap(declarationsBehind)).filter(isOurs);
  }

  private parentsOf(node: Class): NamedType[] {
    return declarationsBehind(parentTypeOf(this.checker, node));
  }

  private standIn(node: NamedType): NamedType {
    return ts.isClassLike(node) ? node : (declarationFor(this.checker.getSymbolAtLocation(node.name)) ?? node);
  }
}

export const typeGraphOf = memoized((project: Project): TypeGraph => new TypeGraph(project));
