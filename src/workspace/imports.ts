// Who imports whom in a whole repository, from each file's import statements alone.
import { ts } from "ts-morph";
import { getOrCreate, unique } from "../model/collections.js";
import { LARGEST_HANDWRITTEN_SCRIPT } from "./config.js";
import { readDecoded, stampOf, statOf, type Buffers } from "./disk.js";
import { MAX_FILE_MEGABYTES } from "./limits.js";
import type { ModuleResolver } from "./module-resolver.js";
import { canonicalPath, isJavaScript } from "./paths.js";

export function specifiersIn(text: string): string[] {
  return ts.preProcessFile(text, true, true).importedFiles.map(({ fileName }) => fileName);
}

function textOnDisk(file: string): string {
  const limit = isJavaScript(file) ? LARGEST_HANDWRITTEN_SCRIPT : MAX_FILE_MEGABYTES * 2 ** 20;
  return (statOf(file)?.size ?? 0) > limit ? "" : (readDecoded(file)?.text ?? "");
}

/** What a file names in its imports and in `/// <reference path>`. */
interface Mentions {
  /** The editor's text, or else the file's stamp. */
  readonly version: string;
  readonly specifiers: readonly string[];
  readonly referenced: readonly string[];
}

/** Remembers each file's imports until the file changes, and where they lead for as long as the resolver lives. */
export class ImportGraph {
  private readonly mentions = new Map<string, Mentions>();
  private readonly targets = new WeakMap<ModuleResolver, WeakMap<Mentions, readonly string[]>>();

  /** For each file that some files import, those of them that do. */
  importersAmong(files: readonly string[], resolver: ModuleResolver, buffers: Buffers): Map<string, string[]> {
    const importers = new Map<string, string[]>();
    const targets = getOrCreate(this.targets, resolver, () => new WeakMap<Mentions, readonly string[]>());
    for (const file of files) {
      const mentions = this.mentionsIn(file, buffers);
      const resolve = (): string[] => [
        ...mentions.referenced,
        ...mentions.specifiers.flatMap((specifier) => resolver.sourcesBehind(specifier, file)),
      ];
      for (const target of getOrCreate(targets, mentions, resolve)) getOrCreate(importers, target, () => []).push(file);
    }
    return importers;
  }

  private mentionsIn(file: string, buffers: Buffers): Mentions {
    const open = buffers.get(file);
    const version = open ?? stampOf(file);
    const known = this.mentions.get(file);
    if (known?.version === version) return known;
    const { importedFiles, referencedFiles } = ts.preProcessFile(open ?? textOnDisk(file), true, true);
    const mentions = {
      version,
      specifiers: unique(importedFiles.map(({ fileName }) => fileName)),
      referenced: referencedFiles.map(({ fileName }) => canonicalPath(ts.resolveTripleslashReference(fileName, file))),
    };
    this.mentions.set(file, mentions);
    return mentions;
  }
}
