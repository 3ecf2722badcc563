import { ts } from "ts-morph";
import { isDirective, modifierOf, namesIn, spanOf } from "../analysis/syntax/nodes.js";
import { isGlobal, lookUp } from "../analysis/syntax/symbols.js";
import type { Span } from "../model/outcome.js";
import { applyEdits, type TextEdit } from "../model/text-edits.js";
import { Alignment, tokensOf, type Lineage } from "../verification/source-map.js";
import type { Copies } from "./copies.js";
import type { Destination } from "./destination.js";
import { type BlockEdit, resolveBlockEdits, semicolonsAcross, withLeadingSemicolon } from "./text/block-edits.js";
import { extentOf } from "./text/comments.js";
import { indentationAt, indentationOf, type Style } from "./text/style.js";
import { hanging, LITERAL_NEWLINE, Writer } from "./text/writer.js";
import { unmarked } from "./text/marks.js";

/** An import that new code needs. Whether it is only for types is read off the finished text. */
export interface ImportRequest {
  readonly local: string;
  /** An export's name, `default`, `*`, or `=` for `import x = require(…)`. */
  readonly imported: string;
  readonly specifier: string;
  /** The file that the specifier leads to, if it is one of the user's. */
  readonly path: string | undefined;
  readonly attributes?: string;
}

/** A link in a doc comment that must lead elsewhere. Its new text depends on where the comment ends up. */
export interface StaleLink extends Span {
  textAt(to: Destination): string;
}

interface Spacing {
  readonly tight?: boolean;
}

function withoutMarks(edits: readonly TextEdit[]): TextEdit[] {
  return edits.map((edit) => ({ ...edit, text: unmarked(edit.text) }));
}

/** The edits to one file, all against its unchanged text. */
export class FileDraft {
  readonly write: Writer;
  readonly imports: ImportRequest[] = [];
  /** Top-level names that the edit declares or imports, and globals that it relies on. */
  readonly claimed = new Set<string>();
  /** Imports of what the edit deletes. They go even if nothing used them. */
  readonly forgotten = new Set<string>();
  readonly links: StaleLink[] = [];
  /** The one name that a new CommonJS file exports, with `export =`. */
  exportAssignment: string | undefined;
  /** The file goes altogether. */
  isDeleted = false;
  private readonly edits: TextEdit[] = [];
  private readonly renamed: ts.Node[] = [];
  private readonly blocks: BlockEdit[] = [];
  private readonly removed = new Set<ts.Node>();
  private readonly exported = new Set<ts.Node>();

  constructor(
    readonly path: string,
    /** Absent for a new file. */
    readonly source: ts.SourceFile | undefined,
    readonly style: Style,
    /** What a new file starts with: its neighbours' licence header. */
    private readonly header = "",
  ) {
    this.write = new Writer(style);
  }

  get text(): string {
    return this.source?.text ?? this.header;
  }

  get isModule(): boolean {
    return !this.source || ts.isExternalModule(this.source);
  }

  /** Whether declaring a name here would clash with another, or capture a global that the file uses. */
  isTaken(checker: ts.TypeChecker, name: string, at: ts.Node | undefined = this.source): boolean {
    if (this.claimed.has(name)) return true;
    const existing = lookUp(checker, name, at);
    if (!existing || !this.source) return false;
    return !this.isModule || !isGlobal(checker, existing) || namesIn(this.source).has(name);
  }

  replace(target: ts.Node | Span, code: string): void {
    const { start, end } = "kind" in target ? spanOf(target) : target;
    this.edits.push({ start, end, text: hanging(code, indentationAt(this.text, start)) });
    if ("kind" in target && ts.isMemberName(target) && tokensOf(unmarked(code)).length === 1) this.renamed.push(target);
  }

  insert(offset: number, code: string): void {
    this.replace({ start: offset, end: offset }, code);
  }

  apply(edits: readonly TextEdit[]): void {
    for (const edit of edits) this.replace(edit, edit.text);
  }

  /** Takes out a member or a statement, with its comments unless a span says otherwise. */
  remove(target: ts.Node | Span): void {
    this.blocks.push("kind" in target ? extentOf(target) : target);
    if ("kind" in target) this.removed.add(target);
  }

  /** Whether some of a span has been replaced or taken out. */
  touches(span: Span): boolean {
    return [...this.edits, ...this.blocks].some(({ start, end }) => start < span.end && span.start < end);
  }

  insertBefore(node: ts.Node, code: string, spacing: Spacing = {}): void {
    this.insertBlock(extentOf(node).start, code, this.indentationBeside(node), spacing);
  }

  insertAfter(node: ts.Node, code: string, spacing: Spacing = {}): void {
    this.insertBlock(extentOf(node).end, code, this.indentationBeside(node), spacing);
  }

  /** Puts code at the top of a class's or a block's braces. */
  insertFirst(
    holder: ts.ClassLikeDeclaration | ts.InterfaceDeclaration | ts.Block,
    code: string,
    spacing: Spacing = {},
  ): void {
    const { pos } = ts.isBlock(holder) ? holder.statements : holder.members;
    const afterRemark = ts
      .getTrailingCommentRanges(this.text, pos)
      ?.find(({ hasTrailingNewLine }) => hasTrailingNewLine)?.end;
    this.insertBlock(afterRemark ?? pos, code, this.indentationInside(holder), spacing);
  }

  insertLast(holder: ts.ClassLikeDeclaration | ts.InterfaceDeclaration, code: string, spacing: Spacing = {}): void {
    this.insertBlock(holder.end - 1, code, this.indentationInside(holder), spacing);
  }

  insertAfterImports(code: string): void {
    const first = this.source?.statements.find(
      (statement) =>
        !ts.isImportDeclaration(statement) && !ts.isImportEqualsDeclaration(statement) && !isDirective(statement),
    );
    if (first) this.insertBefore(first, code);
    else this.append(code);
  }

  append(code: string): void {
    this.insertBlock(this.text.length, code, "", {});
  }

  /** Adds `export` to a top-level statement. */
  export(statement: ts.Node): void {
    if (this.exported.has(statement) || modifierOf(statement, ts.SyntaxKind.ExportKeyword)) return;
    this.exported.add(statement);
    const firstModifier = ts.canHaveModifiers(statement) ? ts.getModifiers(statement)?.[0] : undefined;
    const keyword = statement
      .getChildren()
      .find(({ kind }) => kind >= ts.SyntaxKind.FirstKeyword && kind <= ts.SyntaxKind.LastKeyword);
    this.insert((firstModifier ?? keyword ?? statement).getStart(), "export ");
  }

  /** The file's text with the edits made, and its imports not yet seen to. */
  edited(): string {
    return applyEdits(this.text, withoutMarks(this.allEdits()));
  }

  /** Where each piece of the file's finished text came from. */
  lineageOf(finished: string, copies: Copies): Lineage {
    const marked = this.allEdits();
    const edits = withoutMarks(marked);
    const rough = applyEdits(this.text, edits);
    const kept = Alignment.around(edits, this.text.length);
    const copied = copies.originsIn(marked);
    for (const name of this.renamed) {
      const [file, offset] = [name.getSourceFile(), name.getStart()];
      const next = kept.forward(name.end);
      const written = edits.find(({ start, end }) => start === offset && end === name.end)?.text ?? "";
      if (next !== undefined) copied.set(next - written.length, { file, offset, isRewritten: true });
    }
    return { path: this.path, kept, copied, tidied: Alignment.between(rough, finished), edits, names: this.claimed };
  }

  withLineEnds(code: string): string {
    return code.replaceAll(LITERAL_NEWLINE, "\n").replaceAll("\n", this.style.newline);
  }

  private allEdits(): TextEdit[] {
    if (this.isDeleted) return [{ start: 0, end: this.text.length, text: "" }];
    const { length } = this.text;
    const exported = this.exportAssignment && this.write.statement(`export = ${this.exportAssignment}`);
    const blocks = [...this.blocks, ...(exported ? [{ start: length, end: length, code: exported }] : [])];
    const edits = [
      ...this.edits.map((edit) => withLeadingSemicolon(this.source, edit)),
      ...semicolonsAcross(this.removed),
      ...resolveBlockEdits(this.text, blocks),
    ];
    return edits.map((edit) => ({ ...edit, text: this.withLineEnds(edit.text) }));
  }

  private indentationBeside(node: ts.Node): string {
    const { parent } = node;
    const sharesLineWithHolder =
      !ts.isSourceFile(parent) && !this.text.slice(parent.getStart(), node.getStart()).includes("\n");
    return indentationOf(node) + (sharesLineWithHolder ? this.style.indent : "");
  }

  private indentationInside(holder: ts.Node): string {
    return indentationAt(this.text, holder.end - 1) + this.style.indent;
  }

  private insertBlock(offset: number, code: string, indentation: string, { tight }: Spacing): void {
    if (code !== "") this.blocks.push({ start: offset, end: offset, code, indentation, tight });
  }
}
