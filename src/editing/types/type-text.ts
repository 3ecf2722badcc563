import path from "node:path";
import { ts } from "ts-morph";
import type { Slot } from "../../analysis/compare/counterparts.js";
import { findAll, isReference, spanOf, walk } from "../../analysis/syntax/nodes.js";
import { declarationOf, isTopLevel, lookUp, originOf } from "../../analysis/syntax/symbols.js";
import { typesWithin } from "../../analysis/syntax/types.js";
import { applyEdits, type TextEdit } from "../../model/text-edits.js";
import { parse } from "../../workspace/parser.js";
import { joinPath, withoutExtension } from "../../workspace/paths.js";
import type { Destination, Rewrite } from "../destination.js";
import { Unnameable } from "../names/naming.js";

export interface TypeOptions {
  /** Rewrites parts of a type that is copied from where it is written. */
  readonly rewrite?: Rewrite;
  /** Gives the new name of a type parameter, or nothing to keep its name. */
  readonly renameParameter?: (parameter: ts.Symbol) => string | undefined;
  /** What to write for `this`, where that would mean another class. */
  readonly thisType?: () => string;
  /** Write `unknown` for `any`. */
  readonly avoidsAny?: boolean;
}

const FORMAT: ts.TypeFormatFlags =
  ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.WriteArrowStyleSignature | ts.TypeFormatFlags.UseTypeOfFunction;
const DEEPEST_SPELLING = 4;

function leftmost(name: ts.EntityName): ts.Identifier {
  return ts.isIdentifier(name) ? name : leftmost(name.left);
}

/** Turns the compiler's description of a type into code: each name in it is traced to its symbol and named anew. */
class TypeWriter {
  private readonly checker: ts.TypeChecker;
  private readonly named = new Map<string, { readonly symbol: ts.Symbol; readonly type: ts.Type }>();

  constructor(
    private readonly to: Destination,
    private readonly at: ts.Node,
    private readonly options: TypeOptions,
    private readonly depth: number,
  ) {
    this.checker = to.draft.checker;
  }

  write(type: ts.Type, flags = FORMAT): string {
    for (const inner of typesWithin(this.checker, type)) {
      for (const symbol of [inner.aliasSymbol, inner.getSymbol()])
        if (symbol && !this.named.has(symbol.name)) this.named.set(symbol.name, { symbol, type: inner });
    }
    const prefix = "type T = ";
    const file = parse("type.ts", prefix + this.checker.typeToString(type, this.at, flags));
    const ownParameters = new Set(findAll(file, ts.isTypeParameterDeclaration).map(({ name }) => name.text));
    const edits: TextEdit[] = [];
    walk(file, (node) => {
      if (edits.some(({ start, end }) => start <= node.getStart() && node.end <= end)) return false;
      const edit = this.editFor(node, ownParameters);
      if (edit) edits.push(edit);
      if (edit?.end !== node.end) edits.push(...this.withoutDefaults(node));
      return edit?.end !== node.end;
    });
    return applyEdits(file.text, edits).slice(prefix.length).replaceAll("; }", " }");
  }

  /** Leaves off the last type arguments where they only repeat their defaults. */
  private withoutDefaults(node: ts.Node): TextEdit[] {
    if (!(ts.isTypeReferenceNode(node) || ts.isImportTypeNode(node)) || !node.typeArguments) return [];
    const name = ts.isTypeReferenceNode(node) ? node.typeName : node.qualifier;
    const symbol = name && this.named.get((ts.isIdentifier(name) ? name : name.right).text)?.symbol;
    const declared = (symbol?.declarations ?? []).filter(
      (found) => ts.isClassLike(found) || ts.isInterfaceDeclaration(found) || ts.isTypeAliasDeclaration(found),
    );
    const needed = node.typeArguments.findLastIndex((argument, position) => {
      const fallback = declared.map(({ typeParameters }) => typeParameters?.[position]?.default).find(Boolean);
      const type = fallback && this.checker.getTypeFromTypeNode(fallback);
      const isFixed = type && ![...typesWithin(this.checker, type)].some((inner) => inner.isTypeParameter());
      return !isFixed || this.checker.typeToString(type, this.at, FORMAT) !== argument.getText();
    });
    const last = node.typeArguments[needed];
    if (needed === node.typeArguments.length - 1) return [];
    return [
      last
        ? { start: last.end, end: node.end - 1, text: "" }
        : { start: node.typeArguments.pos - 1, end: node.end, text: "" },
    ];
  }

  private editFor(node: ts.Node, ownParameters: ReadonlySet<string>): TextEdit | undefined {
    if (node.kind === ts.SyntaxKind.AnyKeyword && this.options.avoidsAny) return { ...spanOf(node), text: "unknown" };
    if (ts.isThisTypeNode(node) && this.options.thisType) return { ...spanOf(node), text: this.options.thisType() };
    if (ts.isStringLiteral(node)) return { ...spanOf(node), text: this.to.write.string(node.text) };
    if (ts.isImportTypeNode(node) && node.qualifier) {
      const name = leftmost(node.qualifier);
      const symbol = this.exportAt(node, name.text) ?? this.named.get(name.text)?.symbol;
      return (
        symbol && this.naming(symbol, node, { start: node.getStart(), end: name.end }, node.isTypeOf ? "typeof " : "")
      );
    }
    const written = ts.isTypeReferenceNode(node)
      ? node.typeName
      : ts.isTypeQueryNode(node)
        ? node.exprName
        : ts.isComputedPropertyName(node)
          ? findAll(node, isReference)[0]
          : undefined;
    const name = written && leftmost(written);
    if (!name || ownParameters.has(name.text)) return undefined;
    const meaning = !ts.isTypeReferenceNode(node)
      ? ts.SymbolFlags.Value
      : written === name
        ? ts.SymbolFlags.Type
        : ts.SymbolFlags.Namespace;
    const inScope = lookUp(this.checker, name.text, this.at, meaning);
    const seen = written === name ? this.named.get(name.text)?.symbol : undefined;
    const symbol =
      inScope && (!seen || originOf(this.checker, inScope) === seen)
        ? inScope
        : (seen ?? this.declaredNear(name.text, meaning));
    if (!symbol) return undefined;
    if (symbol.flags & ts.SymbolFlags.TypeParameter)
      return { ...spanOf(name), text: this.options.renameParameter?.(symbol) ?? name.text };
    const declaration = declarationOf(symbol);
    return declaration && ts.isParameter(declaration) ? undefined : this.naming(symbol, node, spanOf(name), "");
  }

  private declaredNear(name: string, meaning: ts.SymbolFlags): ts.Symbol | undefined {
    const homes = [...this.named.values()].flatMap(({ symbol }) => symbol.declarations ?? []);
    return homes.map((home) => lookUp(this.checker, name, home, meaning)).find(Boolean);
  }

  private exportAt({ argument }: ts.ImportTypeNode, name: string): ts.Symbol | undefined {
    const described = argument.getText().slice(1, -1);
    const whole = described.startsWith(".")
      ? joinPath(path.dirname(this.at.getSourceFile().fileName), described)
      : described;
    const stems = [whole, withoutExtension(whole), `${whole}/index`];
    const file = this.to.draft.project.program
      .getSourceFiles()
      .find(({ fileName }) => stems.includes(withoutExtension(fileName)));
    const module = file
      ? this.checker.getSymbolAtLocation(file)
      : this.checker.getAmbientModules().find((found) => found.name === `"${described}"`);
    const symbol = module && this.checker.tryGetMemberInModuleExports(name, module);
    return symbol && originOf(this.checker, symbol);
  }

  private naming(
    symbol: ts.Symbol,
    reference: ts.Node,
    name: { start: number; end: number },
    prefix: string,
  ): TextEdit {
    try {
      return { ...name, text: prefix + this.to.naming.nameOf(symbol) };
    } catch (problem) {
      const type = this.named.get(symbol.name)?.type;
      // A platform's types are often declared in a module of their own, and again as globals.
      const global = lookUp(this.checker, symbol.name, undefined, ts.SymbolFlags.Type);
      if (
        type &&
        global &&
        global !== symbol &&
        areEquivalentShapes(this.checker, type, this.checker.getDeclaredTypeOfSymbol(global))
      )
        return this.naming(global, reference, name, prefix);
      if (
        !(problem instanceof Unnameable) ||
        !type ||
        this.depth >= DEEPEST_SPELLING ||
        symbol.flags & ts.SymbolFlags.Class
      )
        throw problem;
      const spelled = new TypeWriter(this.to, this.at, this.options, this.depth + 1).spellOut(type);
      const needsParentheses =
        /[|&]|=>/.test(spelled) &&
        !spelled.startsWith("{") &&
        !ts.isTypeAliasDeclaration(reference.parent) &&
        !ts.isParameter(reference.parent);
      return { ...spanOf(reference), text: needsParentheses ? `(${spelled})` : spelled };
    }
  }

  /** A type by what it holds, for one whose name cannot be written here. */
  private spellOut(type: ts.Type): string {
    if (type.aliasSymbol) return this.write(type, FORMAT | ts.TypeFormatFlags.InTypeAlias);
    const [signature, overload] = type.getCallSignatures();
    if (signature && !overload && !signature.typeParameters && type.getProperties().length === 0) {
      const parameters = signature.parameters.map(
        (found) => `${found.name}: ${this.write(this.checker.getTypeOfSymbol(found))}`,
      );
      return `(${parameters.join(", ")}) => ${this.write(signature.getReturnType())}`;
    }
    const fields = type.getProperties().map((property) => {
      const isOptional = (property.flags & ts.SymbolFlags.Optional) !== 0;
      const text = this.write(this.checker.getTypeOfSymbol(property));
      return `${this.to.write.propertyKey(property.name)}${isOptional ? "?" : ""}: ${isOptional ? withoutUndefined(text) : text}`;
    });
    return this.to.write.inlineBraces(fields, "; ");
  }
}

function areEquivalentShapes(checker: ts.TypeChecker, one: ts.Type, other: ts.Type): boolean {
  return checker.isTypeAssignableTo(one, other) && checker.isTypeAssignableTo(other, one);
}

/** For an optional parameter or property, whose `?` already says so. */
export function withoutUndefined(text: string): string {
  return text
    .replace(/ \| undefined$/, "")
    .replace(/^\(((?:new )?[(<].*=>.*)\)$/, (whole, inner: string) =>
      text.endsWith("undefined") && !inner.includes(") | (") ? inner : whole,
    );
}

/** A type's text, fit to stand beside `|`, `&` or `[]`. */
export function asOperand(text: string, operator: "|" | "[]"): string {
  const [statement] = parse("type.ts", `type T = ${text}`).statements;
  const type = statement && ts.isTypeAliasDeclaration(statement) ? statement.type : undefined;
  if (!type) return text;
  const bindsLoosely = ts.isFunctionTypeNode(type) || ts.isConstructorTypeNode(type) || ts.isConditionalTypeNode(type);
  return bindsLoosely ||
    (operator === "[]" && (ts.isUnionTypeNode(type) || ts.isIntersectionTypeNode(type) || ts.isTypeOperatorNode(type)))
    ? `(${text})`
    : text;
}

export function orUndefined(text: string): string {
  return /(^|\| )(undefined|any|unknown)$/.test(text) ? text : `${asOperand(text, "|")} | undefined`;
}

/** An inferred or instantiated type as code for a destination. `at` is a place where the type is at home. */
export function typeText(to: Destination, type: ts.Type, at: ts.Node, options: TypeOptions = {}): string {
  try {
    return new TypeWriter(to, at, options, 0).write(type);
  } catch (problem) {
    if (!(problem instanceof Unnameable)) throw problem;
    const place = to.draft.project.owns(at.getSourceFile()) ? at : to.draft.target;
    to.draft.conflict(
      place,
      "unnameable-type",
      `The type ${problem.symbol.name} cannot be named in ${to.draft.project.shortPath(to.file.path)}.`,
      "Annotate this with a type that is exported.",
    );
    return "unknown";
  }
}

/** Whether every name in a written type can be had at the top level of another file of the user's. */
function travels(to: Destination, written: ts.TypeNode): boolean {
  const { checker, project } = to.draft;
  if (project.isEditable(written.getSourceFile())) return true;
  return (
    findAll(written, isReference).every((name) => {
      const declaration = declarationOf(checker.getSymbolAtLocation(name));
      return declaration !== undefined && !isTopLevel(declaration);
    }) && !written.getText().includes("\n")
  );
}

/** A declaration's type: as its author wrote it, or else as the compiler inferred it. */
export function slotText(to: Destination, { type, written, at, predicate }: Slot, options: TypeOptions = {}): string {
  if (predicate?.type && predicate.parameterName)
    return `${predicate.parameterName} is ${typeText(to, predicate.type, at, options)}`;
  if (!written || !travels(to, written)) return typeText(to, type, at, options);
  const rewrite: Rewrite = (node) => {
    if (ts.isThisTypeNode(node))
      return ts.isTypePredicateNode(node.parent) && node.parent.parameterName === node
        ? undefined
        : options.thisType?.();
    return options.avoidsAny && node.kind === ts.SyntaxKind.AnyKeyword ? "unknown" : options.rewrite?.(node);
  };
  return to.copy(written, {
    rewrite,
    home:
      ts.findAncestor(
        written,
        (node) => ts.isClassLike(node) || ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node),
      ) ?? at,
  });
}
