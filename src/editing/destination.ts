import { dirname } from "node:path";
import { ts } from "ts-morph";
import { accessAt } from "../analysis/classes/member-uses.js";
import { isJsx, jsxFactoryOf } from "../analysis/modules/import-usage.js";
import {
  childrenOf,
  contains,
  isInType,
  isReference,
  isWritten,
  spanOf,
  statementOf,
  walk,
} from "../analysis/syntax/nodes.js";
import {
  declarationOf,
  importBehind,
  isGlobal,
  isTopLevel,
  lookUp,
  originOf,
  symbolAt,
} from "../analysis/syntax/symbols.js";
import type { Span } from "../model/outcome.js";
import { type TextEdit } from "../model/text-edits.js";
import { editedText } from "./copies.js";
import type { Draft } from "./draft.js";
import type { FileDraft } from "./file-draft.js";
import { bringHelper } from "./names/move-helper.js";
import { Naming, Unnameable } from "./names/naming.js";
import { indentationAt } from "./text/style.js";
import { hanging, LITERAL_NEWLINE, type Writer } from "./text/writer.js";
import { isModuleSpecifier, placeUsedBy } from "../analysis/modules/own-place.js";

/** Gives a node's new text, or nothing to have it copied. */
export type Rewrite = (node: ts.Node) => string | undefined;

export interface CopyOptions {
  /** The text to copy, where it is not just the node's. It may take in comments, or several of the node's children. */
  readonly span?: Span;
  readonly rewrite?: Rewrite;
  readonly edits?: readonly TextEdit[];
  /** The names declared inside this node are the caller's business. By default, the enclosing class. */
  readonly home?: ts.Node;
}

function isDeclaredName(node: ts.Node): boolean {
  return (
    ts.isPropertyName(node) && !isReference(node) && ts.getNameOfDeclaration(node.parent as ts.Declaration) === node
  );
}

/** A type alone never runs, and a declaration's bare name is copied to declare something else by it. */
function carriesOrigin(node: ts.Node): boolean {
  return !isInType(node) && !ts.isTypeParameterDeclaration(node) && !isDeclaredName(node);
}

/** A place that code is going to. Code copied through it means there what it meant where it was. */
export class Destination {
  readonly naming: Naming;
  readonly write: Writer;
  /** Files that will load this one, so that importing a helper from them would close a cycle. */
  readonly loadedBy = new Set<ts.SourceFile>();

  constructor(
    readonly draft: Draft,
    readonly file: FileDraft,
    /** The scope that the code will be in; absent in a new file. */
    readonly at: ts.Node | undefined = file.source,
  ) {
    this.naming = new Naming(draft, file, at);
    this.write = file.write;
  }

  static at(draft: Draft, node: ts.Node): Destination {
    return new Destination(draft, draft.fileOf(node), node);
  }

  /** Code as text, comments and line breaks included. It holds a mark, so compare it only when `unmarked`. */
  copy(node: ts.Node, options: CopyOptions = {}): string {
    const { span = spanOf(node), rewrite, home = ts.findAncestor(node, ts.isClassLike) ?? node } = options;
    const source = node.getSourceFile();
    const edits = (options.edits ?? []).map((edit) => ({
      ...edit,
      text: hanging(edit.text, indentationAt(source.text, edit.start)),
    }));
    const given = [...edits];
    for (const link of this.draft.files.get(source.fileName)?.links ?? [])
      if (
        span.start <= link.start &&
        link.end <= span.end &&
        !given.some(({ start, end }) => start < link.end && link.start < end)
      )
        edits.push({ start: link.start, end: link.end, text: link.textAt(this) });
    let markAt: number | undefined;
    walk(node, (inner) => {
      const { start, end } = spanOf(inner);
      if (end <= span.start || start >= span.end || given.some((edit) => edit.start <= start && end <= edit.end))
        return false;
      if (start < span.start || end > span.end) return true;
      const text = rewrite?.(inner) ?? this.relocated(inner, home);
      if (text !== undefined) edits.push({ start, end, text: hanging(text, indentationAt(source.text, start)) });
      // Writers look at how code starts and at its comments, so the mark follows the first name or value.
      if (!ts.isModifier(inner) && (text !== undefined || childrenOf(inner).length === 0)) markAt ??= end;
      return text === undefined;
    });
    const text =
      markAt !== undefined && carriesOrigin(node)
        ? this.draft.copies.record(source, span, edits, markAt)
        : editedText(source, span, edits);
    return this.reindented(text, source, span.start);
  }

  /** Another name, written in place of an old one in code that is built anew. */
  renamed(old: ts.Node, name: string): string {
    const span = spanOf(old);
    return this.draft.copies.record(old.getSourceFile(), span, [{ ...span, text: name }], span.end);
  }

  /** The name here of a top-level symbol. One that cannot be named is a conflict at `use`. */
  nameOf(symbol: ts.Symbol, use: ts.Node): string {
    try {
      return this.naming.nameOf(symbol);
    } catch (problem) {
      if (!(problem instanceof Unnameable)) throw problem;
      const where = this.draft.project.shortPath(this.file.path);
      this.draft.conflict(
        use,
        "out-of-reach",
        `${symbol.name} cannot be reached from ${where}, where the code that uses it would go.`,
        `Declare ${symbol.name} at the top level of a file, and export it.`,
      );
      return symbol.name;
    }
  }

  private reindented(code: string, source: ts.SourceFile, start: number): string {
    const base = indentationAt(source.text, start);
    const [theirs, ours] = [this.draft.styleOf(source).indent, this.file.style.indent];
    return code.replaceAll("\r\n", "\n").replace(/\n([ \t]*)/g, (_line, indentation: string) => {
      const own = indentation.startsWith(base) ? indentation.slice(base.length) : "";
      return `\n${theirs === ours ? own : own.replaceAll(theirs, ours)}`;
    });
  }

  private relocated(node: ts.Node, home: ts.Node): string | undefined {
    if (isModuleSpecifier(node)) return node.getText().replace(node.text, () => this.naming.specifierLike(node));
    if (ts.isTemplateLiteralToken(node) || ts.isStringLiteral(node))
      return node.getText().replace(/\r?\n/g, LITERAL_NEWLINE);
    if (
      ts.isMetaProperty(node) &&
      node.keywordToken === ts.SyntaxKind.ImportKeyword &&
      node.getSourceFile() !== this.file.source &&
      accessAt(node.parent)?.name !== "env"
    ) {
      this.draft.conflict(
        node,
        "import-meta",
        "import.meta would describe another file once this code moves.",
        "Keep the code in its file, or read import.meta into a constant first.",
      );
    }
    const [place, from] = [placeUsedBy(this.draft.checker, node), node.getSourceFile().fileName];
    if (place && from !== this.file.path && (place === "file" || dirname(from) !== dirname(this.file.path)))
      this.draft.conflict(
        node,
        "import-meta",
        `${ts.isIdentifier(node) ? node.text : "This computed path"} would lead to another ${place} once this code moves.`,
        `Keep the code in its ${place}, or work the path out in a constant first.`,
      );
    if (isJsx(node)) this.bringJsxFactory(node);
    if (!isReference(node)) return undefined;
    const name = this.nameFor(node, home);
    return name !== node.text && ts.isShorthandPropertyAssignment(node.parent) ? `${node.text}: ${name}` : name;
  }

  private bringJsxFactory(element: ts.Node): void {
    const { project, checker } = this.draft;
    const source = element.getSourceFile();
    for (const isFragment of [false, ts.isJsxOpeningFragment(element)]) {
      const name = jsxFactoryOf(source, project.optionsFor(source.fileName), isFragment);
      const symbol = name === undefined ? undefined : lookUp(checker, name, element);
      if (symbol) this.nameOf(symbol, element);
    }
  }

  private nameFor(reference: ts.Identifier, home: ts.Node): string {
    const { checker } = this.draft;
    const symbol = symbolAt(checker, reference);
    const declaration = symbol?.declarations?.[0];
    if (!symbol || !declaration) return reference.text;
    if (!isTopLevel(declaration) && !isGlobal(checker, symbol)) {
      const isInScope = declarationOf(lookUp(checker, reference.text, this.at, symbol.flags)) === declarationOf(symbol);
      return contains(home, declaration) || isInScope ? reference.text : this.nameOf(symbol, reference);
    }
    const isOwnHelper = !importBehind(symbol) && ts.isSourceFile(statementOf(declaration).parent);
    if (isOwnHelper && this.loadedBy.has(declaration.getSourceFile()) && this.file.isModule)
      bringHelper(this, originOf(checker, symbol), reference);
    const name = this.nameOf(symbol, reference);
    if (isWritten(reference) && this.file.imports.some(({ local }) => local === name)) {
      this.draft.conflict(
        reference,
        "assigns-import",
        `This code assigns ${reference.text}, which it could only import once it is in another file.`,
        `Keep the code in its file, or change ${reference.text} through a function.`,
      );
    }
    return name;
  }
}
