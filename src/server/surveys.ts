import path from "node:path";
import { SymbolKind, type CancellationToken, type Location, type TypeHierarchyItem } from "vscode-languageserver";
import { URI } from "vscode-uri";
import type { Relation } from "../engine/type-hierarchy.js";
import { isDefined } from "../model/collections.js";
import type { Pointer, TypeSummary } from "../model/diagram.js";
import { EMPTY_REPORT, type Report } from "../model/finding.js";
import type { Place } from "../model/outcome.js";
import { isInside, relativePath } from "../workspace/paths.js";
import { fileOnDisk } from "../workspace/standard-library.js";
import { spanIn, type Documents } from "./documents.js";
import type { Jobs } from "./jobs.js";
import type { DiagramResult, SuggestionAt, SuggestParams, TypePointer } from "./protocol.js";
import type { Skipped } from "../model/skipped.js";

/** Answers the requests that only look at a project: its suggestions, its type hierarchy and its diagrams. */
export class Surveys {
  constructor(
    private readonly documents: Documents,
    private readonly jobs: Jobs,
  ) {}

  async suggestions(
    { folders }: SuggestParams,
    token: CancellationToken,
  ): Promise<{ suggestions: SuggestionAt[]; skipped: readonly Skipped[] }> {
    const paths = folders.map((uri) => this.documents.pathOf(uri));
    const result = paths.some(isDefined)
      ? await this.jobs.run({ kind: "suggest", folders: paths.filter(isDefined) }, [token])
      : undefined;
    if (result?.outcome !== "suggested") return { suggestions: [], skipped: [] };
    const suggestions = result.suggestions.map((suggestion) => {
      const { refactoring, message, options } = suggestion;
      const near = folders[paths.findIndex((folder) => folder !== undefined && isInside(folder, suggestion.path))];
      const { uri, range } = this.locationOf(suggestion, near ?? URI.file(suggestion.path).toString());
      return { refactoring, message, options, uri, range, version: this.documents.versionOf(uri) };
    });
    return { suggestions, skipped: result.skipped };
  }

  async check({ folders }: SuggestParams, token: CancellationToken): Promise<Report> {
    const paths = folders.map((uri) => this.documents.pathOf(uri)).filter(isDefined);
    const result = paths.length > 0 ? await this.jobs.run({ kind: "check-all", folders: paths }, [token]) : undefined;
    return result?.outcome === "checked" ? result.report : EMPTY_REPORT;
  }

  /** A path from the editor's folder that holds it. */
  shortPath(file: string, folders: readonly string[]): string {
    const home = folders.map((uri) => this.documents.pathOf(uri)).find((folder) => folder && isInside(folder, file));
    return home === undefined ? file : relativePath(home, file);
  }

  async relatives(pointer: TypePointer, relation: Relation, token: CancellationToken): Promise<TypeHierarchyItem[]> {
    const resolved = this.resolve(pointer);
    const result = resolved && (await this.jobs.run({ kind: "relatives", pointer: resolved, relation }, [token]));
    return result?.outcome === "related" ? result.types.map((type) => this.itemOf(type, pointer.uri)) : [];
  }

  async diagram(pointer: TypePointer, token: CancellationToken): Promise<DiagramResult | null> {
    const resolved = this.resolve(pointer);
    const result = resolved && (await this.jobs.run({ kind: "diagram", pointer: resolved }, [token]));
    if (result?.outcome !== "drawn") return null;
    const { picture, focus } = result;
    return {
      svg: picture.svg,
      targets: picture.targets.map((target) => ({ ...this.locationOf(target, pointer.uri), id: target.id })),
      focus: focus && { id: focus.id, name: focus.name },
    };
  }

  private resolve({ uri, position, id }: TypePointer): Pointer | undefined {
    const [document, file] = [this.documents.get(uri), this.documents.pathOf(uri)];
    if (!document || file === undefined) return undefined;
    return { path: file, id, offset: position && spanIn(document, { start: position, end: position }).start };
  }

  private locationOf({ path: file, line, column }: Place, nearUri: string, length = 0): Location {
    const start = { line: line - 1, character: column - 1 };
    return {
      uri: this.documents.uriOf(fileOnDisk(file), nearUri),
      range: { start, end: { ...start, character: start.character + length } },
    };
  }

  /** An item remembers the file that the hierarchy was asked for in, because a library's file has no project. */
  private itemOf(type: TypeSummary, nearUri: string): TypeHierarchyItem {
    const { uri, range } = this.locationOf(type, nearUri, type.name.length);
    const data: TypePointer = { uri: type.isLibrary ? nearUri : uri, id: type.id };
    return {
      name: type.name,
      kind: type.kind === "interface" ? SymbolKind.Interface : SymbolKind.Class,
      detail: [type.kind === "abstract" || type.kind === "mixin" ? type.kind : "", path.basename(type.path)]
        .filter(Boolean)
        .join(" · "),
      uri,
      range,
      selectionRange: range,
      data,
    };
  }
}
