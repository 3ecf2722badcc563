import { ts } from "ts-morph";
import { usagesWithJsx, type Usage } from "../../analysis/modules/import-usage.js";
import { changeMadeByLoading } from "../../analysis/effects/load-effects.js";
import { moduleLoadingOf } from "../../analysis/modules/module-loading.js";
import { spanOf, statementOf } from "../../analysis/syntax/nodes.js";
import { importsOf, type Import } from "../../analysis/syntax/symbols.js";
import { groupBy } from "../../model/collections.js";
import type { FileChange } from "../../model/outcome.js";
import { parse } from "../../workspace/parser.js";
import type { Project } from "../../workspace/project.js";
import type { Draft } from "../draft.js";
import { FileDraft, type ImportRequest } from "../file-draft.js";
import { commentsOf, extentOf } from "../text/comments.js";
import { unfolded } from "../text/unfold.js";
import { lines } from "../text/writer.js";
import { isNamed, sortedIndex, sourceOf, writeImport, type Binding } from "./import-statements.js";

function bindingOf({ local, imported, binding }: Import): Binding {
  return { local: local.text, imported, isType: ts.isTypeOnlyImportDeclaration(binding) };
}

/**
 * Brings a file's imports in line with its edited text: adds those that new code asked for, drops those that the edit
 * left unused, and says `type` where it has become true and no longer where it has not. Others keep every byte.
 */
class ImportRepair {
  private readonly file: ts.SourceFile;
  private readonly output: FileDraft;
  private readonly usedBefore: ReadonlyMap<string, Usage>;
  private readonly usedNow: ReadonlyMap<string, Usage>;
  private readonly marksTypes: boolean;
  private readonly statements: ts.ImportDeclaration[];

  constructor(
    private readonly project: Project,
    private readonly draft: FileDraft,
    private readonly keepsLoading: boolean,
  ) {
    this.file = parse(draft.path, unfolded(draft.path, draft.text, draft.edited(), draft.style));
    this.output = new FileDraft(draft.path, this.file, draft.style);
    const options = project.optionsFor(draft.path);
    this.usedBefore = draft.source ? usagesWithJsx(draft.source, options) : new Map();
    this.usedNow = usagesWithJsx(this.file, options);
    // Decorator metadata turns a class named as a type into a value.
    this.marksTypes =
      options.verbatimModuleSyntax === true ||
      (draft.style.marksTypeImports && !(options.emitDecoratorMetadata && this.file.text.includes("@")));
    this.statements = this.file.statements.filter(ts.isImportDeclaration);
  }

  run(): string {
    const existing = groupBy(importsOf(this.file), ({ binding }) => statementOf(binding));
    const planned = new Map(
      this.statements.map((statement) => [
        statement,
        (existing.get(statement) ?? []).flatMap((found) => this.revised(bindingOf(found))),
      ]),
    );
    const homeless: ImportRequest[] = [];
    for (const request of this.draft.imports.filter(({ local }) => this.usedNow.has(local))) {
      const binding = this.bindingFor(request);
      const hosts = [...planned].filter(([statement]) => this.canHost(statement, request));
      const [, bindings] =
        hosts.find(([, known]) => known.every(({ isType }) => isType) === binding.isType) ?? hosts[0] ?? [];
      if (!bindings || !isNamed(binding) || request.imported === "=") homeless.push(request);
      else
        bindings.splice(
          bindings.filter((known) => !isNamed(known)).length +
            sortedIndex(
              bindings.filter(isNamed).map(({ imported }) => imported),
              binding.imported,
            ),
          0,
          binding,
        );
    }
    for (const [statement, bindings] of planned)
      this.rewrite(statement, (existing.get(statement) ?? []).map(bindingOf), bindings);
    const groups = groupBy(homeless, ({ specifier, imported, local }) =>
      imported === "*" || imported === "=" ? local : `"${specifier}`,
    );
    const isRelative = (requests: ImportRequest[]): number =>
      Number(requests[0]?.specifier.startsWith(".") !== this.draft.style.relativeImportsFirst);
    const ordered = [...groups.values()].sort((one, other) => isRelative(one) - isRelative(other));
    const lastRequire = this.file.statements.findLast(ts.isImportEqualsDeclaration);
    if (lastRequire && this.statements.length === 0)
      this.output.insertAfter(lastRequire, lines(...ordered.map((requests) => this.statementFor(requests))), {
        tight: true,
      });
    else if (this.statements.length > 0) for (const requests of ordered) this.addAmongOthers(requests);
    else this.output.insertAfterImports(lines(...ordered.map((requests) => this.statementFor(requests))));
    this.dropUnusedRequires();
    return this.output.edited();
  }

  private dropUnusedRequires(): void {
    for (const statement of this.file.statements.filter(ts.isImportEqualsDeclaration))
      if (this.usedBefore.has(statement.name.text) && !this.usedNow.has(statement.name.text) && !statement.modifiers)
        this.output.remove(spanOf(statement));
  }

  private revised(binding: Binding): Binding[] {
    const [before, now] = [this.usedBefore.get(binding.local), this.usedNow.get(binding.local)];
    if (before === now && (now || !this.draft.forgotten.has(binding.local))) return [binding];
    if (!now) return [];
    return [{ ...binding, isType: now === "type" && (binding.isType || (this.marksTypes && before === "value")) }];
  }

  private bindingFor({ local, imported }: ImportRequest): Binding {
    return { local, imported, isType: this.marksTypes && this.usedNow.get(local) === "type" };
  }

  private pathOf(statement: ts.ImportDeclaration): string | undefined {
    return this.project.moduleAt(statement.moduleSpecifier)?.fileName;
  }

  private canHost(statement: ts.ImportDeclaration, request: ImportRequest): boolean {
    const isSameModule =
      statement.moduleSpecifier.getText().slice(1, -1) === request.specifier ||
      (!!request.path && this.pathOf(statement) === request.path);
    const named = statement.importClause?.namedBindings;
    return isSameModule && !!statement.importClause && !(named && ts.isNamespaceImport(named));
  }

  private rewrite(statement: ts.ImportDeclaration, before: readonly Binding[], after: readonly Binding[]): void {
    if (JSON.stringify(before) === JSON.stringify(after)) return;
    const { write } = this.output;
    const source = sourceOf(statement);
    const loads = (bindings: readonly Binding[], usages: ReadonlyMap<string, Usage>): boolean =>
      bindings.some(({ local }) => usages.get(local) === "value");
    const staysBare =
      this.keepsLoading && loads(before, this.usedBefore) && !loads(after, this.usedNow) && this.hasEffects(statement);
    const wasBroken = statement.getText().includes("\n");
    const code = lines(
      ...commentsOf(statement, spanOf(statement)),
      staysBare && write.statement(`import ${source}`),
      ...(after.length > 0
        ? writeImport(write, { source, bindings: after, broken: wasBroken && after.length >= before.length })
        : []),
    );
    if (code === "") this.output.remove(spanOf(statement));
    else this.output.replace(statement, code);
  }

  private hasEffects(statement: ts.ImportDeclaration): boolean {
    const path = this.pathOf(statement);
    const loaded = path ? [...moduleLoadingOf(this.project).loadedBy(path)] : [];
    return loaded.some((found) => {
      const file = this.project.program.getSourceFile(found);
      return (
        file !== undefined &&
        (changeMadeByLoading(this.project, file) !== undefined ||
          moduleLoadingOf(this.project)
            .importsOf(found)
            .some(({ isBare }) => isBare))
      );
    });
  }

  private statementFor(requests: readonly ImportRequest[]): string {
    const { write } = this.output;
    const [first] = requests;
    if (!first) return "";
    const quoted = write.string(first.specifier);
    if (first.imported === "=")
      return write.statement(
        `import ${this.bindingFor(first).isType ? "type " : ""}${first.local} = require(${quoted})`,
      );
    const bindings = requests
      .map((request) => this.bindingFor(request))
      .sort((one, other) => one.imported.localeCompare(other.imported, "en"));
    return lines(
      ...writeImport(write, { source: first.attributes ? `${quoted} ${first.attributes}` : quoted, bindings }),
    );
  }

  private addAmongOthers(requests: readonly ImportRequest[]): void {
    const specifier = requests[0]?.specifier ?? "";
    const textOf = (statement: ts.ImportDeclaration): string => statement.moduleSpecifier.getText().slice(1, -1);
    // An import that is there for its effects may be preparing the ground for all that follow it.
    const candidates = this.statements.slice(this.statements.findLastIndex(({ importClause }) => !importClause) + 1);
    const peers = this.keepsLoading
      ? []
      : candidates.filter((statement) => textOf(statement).startsWith(".") === specifier.startsWith("."));
    const sortKey = (text: string): string => text.replace(/^\.\//, "b").replace(/^\.\.\//, "a");
    const index = sortedIndex(peers.map(textOf).map(sortKey), sortKey(specifier));
    const next =
      peers.length > 0 || specifier.startsWith(".") !== this.draft.style.relativeImportsFirst || this.keepsLoading
        ? peers[0]
        : candidates[0];
    const previous = peers[index - 1] ?? (next ? undefined : this.statements.at(-1));
    if (previous) this.output.insertAfter(previous, this.statementFor(requests), { tight: true });
    // A comment at the very top is about the file, and must stay there.
    else if (next?.pos === 0 && extentOf(next).start < next.getStart())
      this.output.insertAfter(next, this.statementFor(requests), { tight: true });
    else if (next) this.output.insertBefore(next, this.statementFor(requests), { tight: true });
  }
}

/** A file's finished text. With `keepsLoading`, a module with effects goes on being loaded from where it was. */
export function finishedText(project: Project, draft: FileDraft, keepsLoading: boolean): string {
  return new ImportRepair(project, draft, keepsLoading).run();
}

/** An edit with a second one on top, drafted against its result. */
export function amended(changes: readonly FileChange[], draft: Draft): FileChange[] {
  return changes.map((change) => {
    const file = draft.files.get(change.path);
    return file ? { ...change, after: finishedText(draft.project, file, false) } : change;
  });
}
