import type { ts } from "ts-morph";
import type host from "typescript";
import { Engine } from "../engine/engine.js";
import { isWorthParsing, offersAt, shortListOf } from "../engine/offers.js";
import type { Conflict, FileChange, Span } from "../model/outcome.js";
import { describeOmitted, risksToCheck, shownRisksOf } from "../model/shown-risks.js";
import { editsBetween } from "../model/text-edits.js";
import { withoutFlags } from "../model/words.js";
import { readDecoded } from "../workspace/disk.js";
import { parse } from "../workspace/parser.js";
import { canonicalPath } from "../workspace/paths.js";
import type { HostFile, HostFiles } from "./host-files.js";
import { REFACTOR_PREFIX } from "./plugin.js";

type Position = number | host.TextRange;

// The host makes a plugin for each of its projects. They share one engine, which keeps one project in memory.
const engine = new Engine();

function describe(conflicts: readonly Conflict[]): string {
  return conflicts
    .map(({ path, line, message, remedy }) => `${path}:${String(line)}: ${message} ${withoutFlags(remedy)}`)
    .join("\n");
}

/** The refactorings in the terms of a TypeScript language service. */
export class HostRefactorings {
  private lastParsed: ts.SourceFile | undefined;

  constructor(
    private readonly info: host.server.PluginCreateInfo,
    private readonly files: HostFiles,
  ) {}

  offered(
    name: string,
    position: Position,
    isExplicit: boolean,
    wantedKind: string | undefined,
  ): host.ApplicableRefactorInfo[] {
    const file = this.files.read(name);
    if (!file || !isWorthParsing(name, file.text)) return [];
    if (this.lastParsed?.fileName !== name || this.lastParsed.text !== file.text)
      this.lastParsed = parse(name, file.text);
    const offers = offersAt({ file: this.lastParsed, ...this.spanOf(position, file), isExplicit });
    // A plugin has no "More…" to lead to the rest, so a request by hand gets all.
    return (isExplicit || wantedKind ? offers : shortListOf(offers))
      .filter(({ kind }) => !wantedKind || `${kind}.`.startsWith(`${wantedKind}.`))
      .map(({ id, kind, title }) => ({
        name: REFACTOR_PREFIX + id,
        description: title,
        actions: [{ name: id, description: title, kind }],
      }));
  }

  edits(name: string, position: Position, refactoring: string): host.RefactorEditInfo {
    const target = this.files.read(name);
    if (!target) return { edits: [], notApplicableReason: `${name} is not open.` };
    const open = this.files.open(target);
    const buffers = { get: (path: string): string | undefined => open.get(path)?.text, keys: () => open.keys() };
    const cancellation = this.info.languageServiceHost.getCancellationToken?.();
    const monitor = {
      report: (): void => undefined,
      isCancelled: (): boolean => cancellation?.isCancellationRequested() ?? false,
    };
    const result = engine.runUntilCurrent(
      {
        refactoring,
        path: canonicalPath(name),
        ...this.spanOf(position, target),
        options: {},
        asWritten: name,
        takesProposals: true,
      },
      { buffers, monitor },
    );
    if (result.outcome === "not-applicable") return { edits: [], notApplicableReason: withoutFlags(result.message) };
    if (result.outcome === "refused") return { edits: [], notApplicableReason: describe(result.conflicts) };
    if (result.risks.length > 0) {
      const shown = shownRisksOf(result);
      const reason = `The edit has ${risksToCheck(shown)}, and a plugin cannot show a risk with an edit. Use the heirloom command or the language server.`;
      return { edits: [], notApplicableReason: [describe(shown.risks), ...describeOmitted(shown), reason].join("\n") };
    }
    if (result.changes.some(({ isDeleted }) => isDeleted))
      this.info.project.projectService.logger.info("heirloom: a plugin cannot delete a file, so it is left empty.");
    const edits = result.changes.map((change) => this.textChangesOf(change, open.get(change.path)));
    // The host works out the new name's line in the file that it already has, so a new file can have no rename.
    const renamed =
      edits[result.changes.findIndex(({ path, before }) => path === result.newName?.path && before !== undefined)];
    const shift = renamed && (this.files.read(renamed.fileName)?.shift ?? 0);
    return result.newName && renamed
      ? { edits, renameFilename: renamed.fileName, renameLocation: result.newName.offset + (shift ?? 0) }
      : { edits };
  }

  private textChangesOf({ path, before, after }: FileChange, open: HostFile | undefined): host.FileTextChanges {
    if (before === undefined)
      return { fileName: path, isNewFile: true, textChanges: [{ span: { start: 0, length: 0 }, newText: after }] };
    const file = open ?? this.files.load(path);
    if ((file?.text ?? readDecoded(path)?.text) !== before)
      throw new Error(`${path} has changed since the editor read it. Try again.`);
    const textChanges = editsBetween(before, after).map(({ start, end, text }) => ({
      span: { start: start + (file?.shift ?? 0), length: end - start },
      newText: text,
    }));
    return { fileName: file?.name ?? path, textChanges };
  }

  private spanOf(position: Position, { shift }: HostFile): Span {
    return typeof position === "number"
      ? { start: position - shift, end: position - shift }
      : { start: position.pos - shift, end: position.end - shift };
  }
}
