// The projects, packages and loose sources around a config.
import path from "node:path";
import { unique } from "../model/collections.js";
import { BadInput } from "../model/errors.js";
import { configOfFolder, readConfig, withReferences, type Config } from "./config.js";
import { readDecoded, stampOf, type Buffers } from "./disk.js";
import { fieldsOf, readManifest } from "./manifest.js";
import { isWorkspaceRoot, linksBetween, membersOfWorkspace } from "./packages.js";
import { foldersUpFrom, isInside, isInstalled, isJavaScript, isTypeScriptSource, withoutExtension } from "./paths.js";
import { foldersInRepository, workspaceAround } from "./repository.js";
import { surveyOf } from "./survey.js";

export interface Neighbourhood {
  /** The folder that paths in messages go from. */
  readonly root: string;
  /** The folder that was searched, and that edits stay inside. */
  readonly top: string;
  /** The config that the search began at, and then every other that lists sources. */
  readonly known: readonly [Config, ...Config[]];
  /** The configs that only gather others or are extended. Their aliases may serve the files that none lists. */
  readonly umbrellas: readonly Config[];
  /** The entries of `node_modules` that stand for the repository's own packages, with their folders. */
  readonly links: ReadonlyMap<string, string>;
  /** The sources that no config lists, such as tests and scripts. */
  readonly unlisted: readonly string[];
  /** `.vue`, `.svelte` and `.astro` files. */
  readonly components: readonly string[];
  readonly manifests: readonly string[];
  readonly notes: readonly string[];
}

function isSolutionRoot(folder: string): boolean {
  return /"references"\s*:/.test(readDecoded(`${folder}/tsconfig.json`)?.text ?? "");
}

/** The highest folder that the config is tied to: by a workspace, a solution, a config that it extends, or its package. */
function rootOf(config: Config): string {
  const folders = foldersInRepository(config.folder);
  const bases = config.bases.filter((base) => !isInstalled(base)).map((base) => path.dirname(base));
  const ownPackage = folders.slice(0, 3).find((folder) => readManifest(folder));
  return (
    folders.findLast(
      (folder) => folder === ownPackage || bases.includes(folder) || isWorkspaceRoot(folder) || isSolutionRoot(folder),
    ) ?? config.folder
  );
}

/** A config that is only there to be extended includes everything below it, and is no project. */
function isOnlyABase({ path: configPath = "", commandLine }: Config, all: readonly Config[]): boolean {
  const { files, include } = fieldsOf(commandLine.raw);
  return !files && !include && all.some(({ bases }) => bases.includes(configPath));
}

function readAll(config: Config, paths: readonly string[]): { configs: Config[]; unreadable: Map<string, string> } {
  const found = new Map(withReferences(config).map((known) => [known.path, known]));
  const unreadable = new Map<string, string>();
  for (const configPath of paths) {
    try {
      if (found.has(configPath)) continue;
      for (const known of withReferences(readConfig(configPath)))
        if (!found.has(known.path)) found.set(known.path, known);
    } catch (problem) {
      if (!(problem instanceof BadInput)) throw problem;
      unreadable.set(configPath, problem.message);
    }
  }
  return { configs: [...found.values()], unreadable };
}

/** Leaves out what a config lists, and what a build has written. */
function unlistedAmong(sources: readonly string[], configs: readonly Config[]): string[] {
  const listed = new Set(configs.flatMap(({ files }) => files));
  const typed = new Set([...listed, ...sources].filter(isTypeScriptSource).map(withoutExtension));
  const outputs = configs.flatMap(({ outputFolders }) => outputFolders);
  return unique(sources).filter(
    (file) =>
      !listed.has(file) &&
      !(isJavaScript(file) && typed.has(withoutExtension(file))) &&
      !outputs.some((output) => isInside(output, file)),
  );
}

/** Searches the whole repository. */
export function neighbourhoodOf(config: Config, buffers: Buffers): Neighbourhood {
  const root = rootOf(config);
  const top = workspaceAround(root);
  const survey = surveyOf(root, top);
  const { configs, unreadable } = readAll(config, survey.configs);
  const projects = configs.filter(
    (other) => other !== config && other.files.length > 0 && !isOnlyABase(other, configs),
  );
  const manifests = survey.manifests.flatMap((file) => readManifest(path.dirname(file)) ?? []);
  const roots = unique([root, top, ...manifests.map(({ folder }) => folder)]).filter(isWorkspaceRoot);
  const configured = new Set(
    unique([config, ...projects].flatMap(({ files }) => files.map((file) => path.dirname(file)))).flatMap(
      foldersUpFrom,
    ),
  );
  const unconfigured = roots
    .flatMap((folder) => membersOfWorkspace(folder, manifests))
    .filter(({ folder }) => !configured.has(folder));
  const known = [config, ...projects, ...unconfigured.map(({ folder }) => configOfFolder(folder))] as const;
  const unsaved = [...buffers.keys()].filter(
    (file) => isInside(top, file) && !isInstalled(file) && (isTypeScriptSource(file) || isJavaScript(file)),
  );
  const unlisted = unlistedAmong([...survey.sources, ...unsaved], known);
  const isBelow = (configPath: string): boolean => unlisted.some((file) => isInside(path.dirname(configPath), file));
  return {
    root,
    top,
    known,
    umbrellas: configs.filter((other) => !known.includes(other)),
    links: linksBetween(manifests, roots),
    unlisted,
    components: survey.components,
    manifests: survey.manifests,
    notes: [
      ...config.gaps,
      ...(survey.isComplete ? [] : [`${top} has too many folders to search them all for other code that uses this.`]),
      ...[...unreadable]
        .filter(([configPath]) => isBelow(configPath))
        .map(([, why]) => `A neighbouring project was not checked: ${why}`),
    ],
  };
}

/** For `--project`: that config and its references, with no search for others. `holder` is the one with the target. */
export function neighbourhoodWithin(named: Config, holder: Config): Neighbourhood {
  const { components, manifests } = surveyOf(named.folder);
  return {
    root: named.folder,
    top: named.folder,
    known: [holder, ...withReferences(named).filter((config) => config.path !== holder.path)],
    umbrellas: [],
    links: new Map(),
    unlisted: [],
    components,
    manifests,
    notes: holder.gaps,
  };
}

/** The same for two neighbourhoods only if no config, manifest or list of files differs, wherever each was begun. */
export function fingerprintOf(neighbourhood: Neighbourhood): string {
  const { known, umbrellas, links, manifests, unlisted, components, root } = neighbourhood;
  const configs = [...known, ...umbrellas].map((config) =>
    JSON.stringify([config.path, config.options, config.files, config.references, config.gaps]),
  );
  const lists = [configs, [...links], manifests.map(stampOf), unlisted, components];
  return JSON.stringify([root, lists.map((list) => list.toSorted())]);
}
