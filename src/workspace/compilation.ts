import { ts } from "ts-morph";
import { getOrCreate } from "../model/collections.js";
import type { Config } from "./config.js";
import { isFile } from "./disk.js";
import { createProgram, system } from "./host.js";
import type { ModuleResolver } from "./module-resolver.js";
import type { ParseCache } from "./parser.js";
import { isInstalled } from "./paths.js";
import { isStandardLibrary, LIBRARY_FOLDER, readStandardLibrary } from "./standard-library.js";

/** Where a compilation gets its files. */
export interface Sources {
  readonly resolver: ModuleResolver;
  readonly trees: ParseCache;
  read(path: string): string | undefined;
  isCancelled(): boolean;
  /** The texts of an edit under trial, which nothing may remember. */
  readonly edited: ReadonlyMap<string, string>;
}

export function throwIfCancelled(sources: Sources): void {
  // eslint-disable-next-line @typescript-eslint/only-throw-error -- the checker knows a cancellation only by this class
  if (sources.isCancelled()) throw new ts.OperationCanceledException();
}

interface Resolution {
  readonly mode: ts.ResolutionMode;
  readonly path: string | undefined;
}

/** A program, and what each of its imports resolved to. */
export class Compilation {
  readonly program: ts.Program;
  private readonly resolutions: Map<string, ReadonlyMap<string, Resolution>>;

  constructor(
    config: Config,
    rootNames: readonly string[],
    private readonly sources: Sources,
    previous?: Compilation,
  ) {
    this.resolutions = new Map(previous?.resolutions);
    this.program = createProgram({
      rootNames,
      options: config.options,
      host: this.hostFor(config),
      oldProgram: previous?.program,
    });
  }

  resolved(from: string, specifier: string): ts.SourceFile | undefined {
    const path = this.resolutions.get(from)?.get(specifier)?.path;
    return path === undefined ? undefined : this.program.getSourceFile(path);
  }

  specifiersIn(from: string): Iterable<string> {
    return this.resolutions.get(from)?.keys() ?? [];
  }

  /** The files that a file imports in any way, for types or for values. */
  dependenciesOf(from: string): string[] {
    return [...(this.resolutions.get(from)?.values() ?? [])].flatMap(({ path }) => path ?? []);
  }

  /** Whether an import that led nowhere now leads somewhere, as after `npm install`. */
  hasGainedModules(): boolean {
    const tried = new Map<string, boolean>();
    return [...this.resolutions].some(
      ([from, resolutions]) =>
        !isInstalled(from) &&
        [...resolutions].some(
          ([specifier, { mode, path }]) =>
            path === undefined &&
            getOrCreate(
              tried,
              specifier.startsWith(".") ? from + specifier : specifier,
              () => this.sources.resolver.resolve(specifier, from, mode, [], true).resolvedModule !== undefined,
            ),
        ),
    );
  }

  private hostFor(config: Config): ts.CompilerHost {
    const { sources } = this;
    const { resolver, trees, edited } = sources;
    const settings = trees.keyFor(config.options);
    const unsaved = [...edited.keys()].filter((path) => !isFile(path));
    const read = (path: string): string | undefined =>
      isStandardLibrary(path) ? readStandardLibrary(path) : (edited.get(path) ?? sources.read(path));
    return {
      getSourceFile: (path, how) => {
        throwIfCancelled(sources);
        const text = read(path);
        if (text === undefined) return undefined;
        return trees.get(
          path,
          text,
          typeof how === "object" ? how : { languageVersion: how },
          settings,
          !edited.has(path),
        );
      },
      resolveModuleNameLiterals: (literals, from, _reference, options, file) => {
        const found = new Map(this.resolutions.get(from));
        this.resolutions.set(from, found);
        return literals.map((literal) => {
          const mode = ts.getModeForUsageLocation(file, literal, options);
          const result = resolver.resolve(literal.text, from, mode, edited.has(from) ? unsaved : [], false);
          found.set(literal.text, { mode, path: result.resolvedModule?.resolvedFileName });
          return result;
        });
      },
      getModuleResolutionCache: () => resolver.cacheFor(config),
      readFile: (path) => read(resolver.noting(path)),
      fileExists: (path) => edited.has(path) || isFile(resolver.noting(path)),
      directoryExists: (path) => {
        if (path.endsWith("/@types")) resolver.consulted.add(path);
        return system.directoryExists(path);
      },
      getDirectories: (path) => system.getDirectories(path),
      realpath: (path) => system.realpath?.(path) ?? path,
      getDefaultLibLocation: () => LIBRARY_FOLDER,
      getDefaultLibFileName: (options) => `${LIBRARY_FOLDER}/${ts.getDefaultLibFileName(options)}`,
      getCurrentDirectory: () => config.folder,
      getCanonicalFileName: (path) => (system.useCaseSensitiveFileNames ? path : path.toLowerCase()),
      useCaseSensitiveFileNames: () => system.useCaseSensitiveFileNames,
      getNewLine: () => "\n",
      writeFile: () => undefined,
    };
  }
}
