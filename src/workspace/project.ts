import type { ts } from "ts-morph";
import { getOrCreate, groupBy, reachable, unique } from "../model/collections.js";
import { Compilation, throwIfCancelled, type Sources } from "./compilation.js";
import type { Config } from "./config.js";
import { packageOf } from "./manifest.js";
import type { Layout } from "./layout.js";
import { isInside, isInstalled, isJavaScript, relativePath } from "./paths.js";
import { checksMore } from "./compiler-options.js";
import type { Ownership } from "./ownership.js";
import { isStandardLibrary } from "./standard-library.js";

/**
 * The user's code at one moment. It never changes: an edit is tried on a second project that shares this one's trees.
 * One program spans every loaded config, so that a class and its users in other packages meet in one checker.
 */
export class Project {
  readonly program: ts.Program;
  /** The user's own files, JavaScript and declarations included. */
  readonly files: readonly ts.SourceFile[];
  readonly compilation: Compilation;
  private readonly ownCompilations = new Map<Config, Compilation>();
  private readonly generated = new Map<ts.SourceFile, boolean>();
  private readonly otherTexts = new Map<string, { readonly text: string | undefined }>();
  private importers: Map<string, { readonly importer: ts.SourceFile }[]> | undefined;

  constructor(
    readonly layout: Layout,
    private readonly sources: Sources,
    previous?: Compilation,
  ) {
    const listed = layout.loaded.flatMap(({ files }) => files).filter((file) => !sources.resolver.isOutput(file));
    const roots = unique([...listed, ...layout.strays, ...sources.edited.keys()]);
    this.compilation = new Compilation(layout.loaded[0], roots, sources, previous);
    this.program = this.compilation.program;
    this.files = this.program.getSourceFiles().filter((file) => this.owns(file));
  }

  get checker(): ts.TypeChecker {
    return this.program.getTypeChecker();
  }

  private get ownership(): Ownership {
    return this.sources.resolver.ownership;
  }

  owns({ fileName }: ts.SourceFile): boolean {
    return !isInstalled(fileName) || this.ownership.isSource(fileName);
  }

  optionsFor(path: string): ts.CompilerOptions {
    return this.ownership.ownerOf(path).options;
  }

  /** Whether two files are built apart, as packages or as the projects of a monorepo, so that no path should join them. */
  areApart(one: string, other: string): boolean {
    const [first, second] = [this.ownership.ownerOf(one).folder, this.ownership.ownerOf(other).folder];
    return packageOf(one) !== packageOf(other) || !(isInside(first, second) || isInside(second, first));
  }

  /** Why Heirloom must leave a file alone, if it must. */
  whyNotEditable(file: ts.SourceFile, needsTypes = true): string | undefined {
    if (!this.owns(file)) return "belongs to a library";
    if (file.isDeclarationFile) return "is a declaration file";
    if (isJavaScript(file.fileName) && needsTypes) return "is JavaScript";
    return getOrCreate(this.generated, file, () => this.isGenerated(file)) ? "is generated" : undefined;
  }

  private isGenerated(file: ts.SourceFile): boolean {
    const isOutput = this.layout.known.some(({ outputFolders }) =>
      outputFolders.some((folder) => isInside(folder, file.fileName)),
    );
    const banner = file.text.slice(0, file.getStart());
    return isOutput || /@generated\b|\bgenerated\b[^]{0,200}\bdo not (edit|modify)\b/i.test(banner);
  }

  isEditable(file: ts.SourceFile): boolean {
    return this.whyNotEditable(file) === undefined;
  }

  /** A path as messages show it. */
  shortPath(path: string): string {
    return relativePath(this.layout.root, path);
  }

  moduleAt(specifier: ts.Expression | undefined): ts.SourceFile | undefined {
    if (!specifier) return undefined;
    return this.compilation.resolved(specifier.getSourceFile().fileName, specifier.getText().slice(1, -1));
  }

  /** Where a specifier leads from a file that is not in the program, such as a component. */
  resolve(specifier: string, from: string): ts.SourceFile | undefined {
    return this.program.getSourceFile(
      this.sources.resolver.resolve(specifier, from, undefined, [], false).resolvedModule?.resolvedFileName ?? "",
    );
  }

  /** The text of a file that is not in the program, as the editor has it. */
  read(path: string): string | undefined {
    return getOrCreate(this.otherTexts, path, () => ({ text: this.sources.read(path) })).text;
  }

  /** The files that no longer read as they did to this project: its sources, its libraries and its templates. */
  changedFiles(): string[] {
    const sources = this.program.getSourceFiles().map((file) => [file.fileName, file] as const);
    return [...sources, ...this.otherTexts]
      .filter(([path, { text }]) => !isStandardLibrary(path) && this.sources.read(path) !== text)
      .map(([path]) => path);
  }

  /** The user's files that import a file themselves. */
  importersOf({ fileName }: ts.SourceFile): ts.SourceFile[] {
    this.importers ??= groupBy(
      this.files.flatMap((importer) =>
        this.compilation.dependenciesOf(importer.fileName).map((path) => ({ path, importer })),
      ),
      ({ path }) => path,
    );
    return this.importers.get(fileName)?.map(({ importer }) => importer) ?? [];
  }

  /** The files, and all of the user's that import them, directly or not. */
  withImporters(files: readonly ts.SourceFile[]): ts.SourceFile[] {
    return [...reachable(files, (file) => this.importersOf(file))];
  }

  /** The programs that the user's builds compile a file in: its own project's, and any stricter one's that lists it. */
  programsOf(path: string): ts.Program[] {
    const owner = this.ownership.ownerOf(path);
    const configs = [owner];
    for (const other of this.ownership.buildersOf(path))
      if (configs.every((known) => checksMore(other.options, known.options))) configs.push(other);
    return unique(
      configs
        .map((config) => this.programUnder(config))
        .map((found) => (found.getSourceFile(path) ? found : this.program)),
    );
  }

  private programUnder(config: Config): ts.Program {
    if (this.layout.loaded.length === 1 && config === this.layout.loaded[0]) return this.program;
    const { resolver, edited } = this.sources;
    return getOrCreate(this.ownCompilations, config, () => {
      const listed = config.files.filter((file) => !resolver.isOutput(file));
      const unlisted = [...edited.keys(), ...this.layout.strays].filter(
        (file) => this.ownership.ownerOf(file) === config,
      );
      return new Compilation(config, unique([...listed, ...unlisted]), this.sources);
    }).program;
  }

  withTexts(edited: ReadonlyMap<string, string>): Project {
    // The rest of the files stay as this project saw them, whatever has happened on disk since.
    const read = (path: string): string | undefined =>
      this.program.getSourceFile(path)?.text ?? this.sources.read(path);
    return new Project(this.layout, { ...this.sources, read, edited }, this.compilation);
  }

  isCancelled(): boolean {
    return this.sources.isCancelled();
  }

  throwIfCancelled(): void {
    throwIfCancelled(this.sources);
  }
}
