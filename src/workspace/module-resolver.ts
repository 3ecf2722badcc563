import path from "node:path";
import { ts } from "ts-morph";
import { getOrCreate, unique } from "../model/collections.js";
import { possibleSourcesOfBundle, sourcesByOutput } from "./build-output.js";
import type { Config } from "./config.js";
import { isFile, Stamps } from "./disk.js";
import { resolveModuleName, system } from "./host.js";
import { nearestManifest, readManifest } from "./manifest.js";
import type { Neighbourhood } from "./neighbourhood.js";
import { Ownership } from "./ownership.js";
import {
  canonicalPath,
  foldersUpFrom,
  isDeclarationFile,
  isInside,
  isInstalled,
  joinPath,
  realFolder,
} from "./paths.js";

type Resolution = ts.ResolvedModuleWithFailedLookupLocations;

/** Resolves each import under its own file's config, and leads from another package's build output to its source. */
export class ModuleResolver {
  readonly ownership: Ownership;
  /** The manifests and folders that the remembered resolutions rest on. */
  readonly consulted = new Stamps();
  private readonly caches = new Map<Config, ts.ModuleResolutionCache>();
  private readonly sources: ReadonlyMap<string, string>;
  /** The folders that a build or an installation would make. */
  private readonly outputFolders: ReadonlySet<string>;
  private readonly linkFolders: ReadonlySet<string>;

  constructor(private readonly neighbourhood: Neighbourhood) {
    const { known, unlisted, links } = neighbourhood;
    this.ownership = new Ownership(neighbourhood);
    this.sources = known.length > 1 || unlisted.length > 0 ? sourcesByOutput(known) : new Map();
    const foldersAbove = (files: Iterable<string>): Set<string> =>
      new Set(unique([...files].map((file) => path.dirname(file))).flatMap(foldersUpFrom));
    this.outputFolders = foldersAbove(this.sources.keys());
    this.linkFolders = foldersAbove(links.keys());
  }

  /** Whether a build writes a file from one of the sources. A config that lists both would see each class twice. */
  isOutput(file: string): boolean {
    return this.sources.has(file);
  }

  cacheFor(config: Config): ts.ModuleResolutionCache {
    return getOrCreate(this.caches, config, () =>
      ts.createModuleResolutionCache(config.folder, (name) => name, config.options),
    );
  }

  /** Notes a file that the compiler has looked for, if it can steer imports. */
  noting(file: string): string {
    if (file.endsWith("/package.json")) this.consulted.add(file);
    return file;
  }

  /** The files that a specifier may lead to, by `import` or by `require`. */
  sourcesBehind(specifier: string, from: string): string[] {
    const modes = [
      ts.ModuleKind.CommonJS,
      ...(specifier.startsWith(".") ? [] : ([ts.ModuleKind.ESNext] as const)),
    ] as const;
    return unique(
      modes.flatMap((mode) => this.resolve(specifier, from, mode, [], false).resolvedModule?.resolvedFileName ?? []),
    );
  }

  /** `unsaved` are files that exist only in an edit. What they resolve must not be remembered. */
  resolve(
    specifier: string,
    from: string,
    mode: ts.ResolutionMode,
    unsaved: readonly string[],
    fresh: boolean,
  ): Resolution {
    const { ownership } = this;
    const under = (config: Config, importer: string): Resolution => {
      const cache = fresh || unsaved.length > 0 ? undefined : this.cacheFor(config);
      return resolveModuleName(specifier, importer, config.options, this.hostWith(unsaved), cache, undefined, mode);
    };
    const owner =
      isInstalled(from) && !ownership.isSource(from) ? this.neighbourhood.known[0] : ownership.ownerOf(from);
    const link = owner.links.get(from);
    const throughLink = link === undefined ? undefined : under(owner, link);
    let result = throughLink?.resolvedModule ? throughLink : under(owner, from);
    // No config says which aliases a loose test runs with, so any above it may be the one.
    for (const config of ownership.isUnlisted(from) ? ownership.around(from) : [])
      if (!result.resolvedModule) result = under(config, from);
    return this.redirectedToSource(result, specifier, from);
  }

  private redirectedToSource(result: Resolution, specifier: string, from: string): Resolution {
    const found = result.resolvedModule;
    const real = found && canonicalPath(found.resolvedFileName);
    const own = real !== undefined && this.ownership.isSource(real) && !isDeclarationFile(real) ? real : undefined;
    const source =
      real === undefined
        ? this.sourceOfUnbuilt(specifier, from)
        : (this.sources.get(real) ?? own ?? this.sourceOfBundled(real));
    if (!source || (source === found?.resolvedFileName && !found.isExternalLibraryImport)) return result;
    return {
      resolvedModule: {
        resolvedFileName: source,
        extension: path.extname(source),
        isExternalLibraryImport: false,
        resolvedUsingTsExtension: found?.resolvedUsingTsExtension,
      },
    };
  }

  private sourceOfBundled(file: string): string | undefined {
    if (isInstalled(file) || !isInside(this.neighbourhood.top, file)) return undefined;
    return possibleSourcesOfBundle(file).find((source) => this.ownership.isSource(source));
  }

  private sourceOfUnbuilt(specifier: string, from: string): string | undefined {
    if (isInstalled(from)) return undefined;
    if (specifier.startsWith(".")) return this.sourceOfBundled(joinPath(path.dirname(from), specifier));
    const [, name = "", subpath = ""] = /^((?:@[^/]+\/)?[^/]+)(.*)/.exec(specifier) ?? [];
    const own = nearestManifest(path.dirname(from));
    const folder =
      own?.name === name
        ? own.folder
        : foldersUpFrom(path.dirname(from))
            .map((above) => this.linked(`${above}/node_modules/${name}`))
            .filter((entry) => system.directoryExists(entry))
            .map(realFolder)[0];
    if (folder === undefined) return undefined;
    const entries = subpath
      ? [`${folder}/dist${subpath}`]
      : [...(readManifest(folder)?.entryPoints ?? []), `${folder}/dist/index`];
    return entries.map((entry) => this.sourceOfBundled(entry)).find(Boolean);
  }

  /** Where a path would lead if the repository's packages were linked into each `node_modules`. */
  private linked(file: string): string {
    const [, entry = "", rest = ""] = /^(.*?\/node_modules\/(?:@[^/]+\/)?[^/]+)(.*)/.exec(file) ?? [];
    const folder = this.neighbourhood.links.get(entry);
    return folder === undefined ? file : folder + rest;
  }

  private hostWith(unsaved: readonly string[]): ts.ModuleResolutionHost {
    const redirects = this.sources.size > 0;
    return {
      getCurrentDirectory: () => this.neighbourhood.root,
      readFile: (file) => system.readFile(this.noting(this.linked(file))),
      realpath: (file) => system.realpath?.(this.linked(file)) ?? file,
      fileExists: (file) =>
        unsaved.includes(file) ||
        isFile(this.noting(this.linked(file))) ||
        (redirects && this.sources.has(canonicalPath(this.linked(file)))),
      directoryExists: (folder) => {
        // A package that is installed later makes this folder, or adds to it.
        if (/\/node_modules(\/@[^/]+)?$/.test(folder)) this.consulted.add(folder);
        return (
          system.directoryExists(this.linked(folder)) ||
          this.linkFolders.has(folder) ||
          unsaved.some((file) => file.startsWith(folder)) ||
          (redirects && this.outputFolders.has(realFolder(this.linked(folder))))
        );
      },
    };
  }
}
