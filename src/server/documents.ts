import path from "node:path";
import type { ts } from "ts-morph";
import { TextDocuments, type Connection, type Range } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { URI } from "vscode-uri";
import { classesIn } from "../analysis/classes/classes.js";
import { isWorthParsing } from "../engine/offers.js";
import { getOrCreate } from "../model/collections.js";
import type { Span } from "../model/outcome.js";
import { isFile, readDecoded } from "../workspace/disk.js";
import { BYTE_ORDER_MARK } from "../workspace/encoding.js";
import { parse } from "../workspace/parser.js";
import { canonicalPath, isInstalled, isJavaScript } from "../workspace/paths.js";

/** A user may have hundreds of files open, and works in a few. */
const MOST_TREES = 8;

export function documentOf(uri: string, text: string): TextDocument {
  return TextDocument.create(uri, "typescript", 0, text);
}

export function textOf(document: TextDocument): string {
  const text = document.getText();
  return text.startsWith(BYTE_ORDER_MARK) ? text.slice(1) : text;
}

export function spanIn(document: TextDocument, { start, end }: Range): Span {
  const mark = document.getText().length - textOf(document).length;
  return { start: Math.max(0, document.offsetAt(start) - mark), end: Math.max(0, document.offsetAt(end) - mark) };
}

/** The editor's open documents, and the way between its URIs and the engine's paths. */
export class Documents {
  /** Goes up with every change to any document. */
  revision = 0;
  /** Goes up when the editor reports a change to a file that is not open. */
  diskRevision = 0;
  private readonly open = new TextDocuments(TextDocument);
  private readonly diskListeners: ((uri: string) => void)[] = [];
  /** The open documents that hold nothing which was not on disk. */
  private readonly saved = new Set<string>();
  private readonly paths = new Map<string, string>();
  private readonly trees = new Map<string, ts.SourceFile | null>();

  constructor(connection: Connection) {
    const changed = ({ document }: { document: TextDocument }): void => {
      // Opening a file changes nothing, unless the editor holds other text than the disk.
      const isOpening = !this.paths.has(document.uri);
      const isAsOnDisk = readDecoded(this.pathOf(document.uri) ?? "")?.text === textOf(document);
      if (!isOpening || !isAsOnDisk) this.revision++;
      if (isAsOnDisk) this.saved.add(document.uri);
      else this.saved.delete(document.uri);
      this.trees.delete(document.uri);
    };
    this.open.onDidChangeContent(changed);
    this.open.onDidSave(({ document }) => this.saved.add(document.uri));
    this.open.onDidClose(({ document }) => {
      this.saved.delete(document.uri);
      this.trees.delete(document.uri);
      // What was not saved goes with the document.
      if (readDecoded(this.paths.get(document.uri) ?? "")?.text !== textOf(document)) this.revision++;
      this.paths.delete(document.uri);
    });
    this.open.listen(connection);
  }

  get openUris(): string[] {
    return this.open.keys();
  }

  /** An open document's text is the editor's, whatever the disk holds. */
  changedOnDisk(uris: readonly string[]): void {
    const closed = uris.filter((uri) => (!this.open.get(uri) || this.isDeleted(uri)) && !isInstalled(uri));
    if (closed.length > 0) this.diskRevision++;
    for (const uri of closed) for (const listener of this.diskListeners) listener(uri);
  }

  /** An editor may keep a document long after its tab is closed and its file deleted. That is no part of the project. */
  isDeleted(uri: string): boolean {
    return this.saved.has(uri) && !isFile(this.pathOf(uri) ?? "");
  }

  /** Calls back after a document is opened, changed or closed, or a file changes on disk. */
  onChange(listener: (uri: string) => void): void {
    this.diskListeners.push(listener);
    for (const subscribe of [this.open.onDidChangeContent, this.open.onDidClose]) {
      subscribe(({ document }) => {
        listener(document.uri);
      });
    }
  }

  /** A document as the editor has it, or else as the disk does. */
  get(uri: string): TextDocument | undefined {
    const open = this.open.get(uri);
    const text = open ? undefined : readDecoded(this.pathOf(uri) ?? "")?.text;
    return text === undefined ? open : documentOf(uri, text);
  }

  versionOf(uri: string): number | undefined {
    return this.open.get(uri)?.version;
  }

  pathOf(uri: string): string | undefined {
    if (!uri.startsWith("file:")) return undefined;
    const resolve = (): string => canonicalPath(URI.parse(uri).fsPath);
    return this.open.get(uri) ? getOrCreate(this.paths, uri, resolve) : resolve();
  }

  /** A file's URI as the editor knows it: it may have reached `nearUri`'s folder through a link. */
  uriOf(file: string, nearUri: string): string {
    const open = this.open.keys().find((uri) => this.pathOf(uri) === file);
    if (open) return open;
    const asSeen = path.resolve(URI.parse(nearUri).fsPath, path.relative(this.pathOf(nearUri) ?? "", file));
    return URI.file(canonicalPath(asSeen) === file ? asSeen : file).toString();
  }

  /** A document's tree, unless it plainly holds nothing to refactor. */
  treeOf(document: TextDocument): ts.SourceFile | undefined {
    const parseIt = (): ts.SourceFile | null => {
      const [file, text] = [this.pathOf(document.uri), textOf(document)];
      return file !== undefined && (isWorthParsing(file, text) || (isJavaScript(file) && /\bclass\b/.test(text)))
        ? parse(file, text)
        : null;
    };
    const tree = this.open.get(document.uri) ? getOrCreate(this.trees, document.uri, parseIt) : parseIt();
    const [oldest] = this.trees.keys();
    if (oldest !== undefined && this.trees.size > MOST_TREES) this.trees.delete(oldest);
    return tree ?? undefined;
  }

  /** As far as its tree tells, if that is at hand. */
  hasClass(uri: string): boolean {
    const tree = this.trees.get(uri);
    return !!tree && classesIn(tree).length > 0;
  }

  buffers(): Map<string, string> {
    return new Map(
      this.open.all().flatMap((document) => {
        const file = this.pathOf(document.uri);
        return file === undefined || this.isDeleted(document.uri) ? [] : [[file, textOf(document)] as const];
      }),
    );
  }
}
