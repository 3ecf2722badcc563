import { ts } from "ts-morph";
import { reachable } from "../model/collections.js";
import { BadInput } from "../model/errors.js";
import { BUILD_FOLDERS, readConfig, withReferences, type Config } from "./config.js";
import { isFile, readDecoded, statOf } from "./disk.js";
import { nearestManifest, readManifest } from "./manifest.js";
import { foldersUpFrom, isInside, normalizePath } from "./paths.js";

/** The configs that one refactoring has to look at. */
export interface Layout {
  /** The folder that edits stay inside. */
  readonly root: string;
  /** The target's config, then those that may use its code. */
  readonly loaded: readonly [Config, ...Config[]];
  /** Every config around, for resolving imports of their code. */
  readonly known: readonly Config[];
  readonly notes: readonly string[];
}

const PACKAGE_DEPTH = 5;

function isWorkspaceRoot(folder: string): boolean {
  return (
    isFile(`${folder}/pnpm-workspace.yaml`) ||
    isFile(`${folder}/lerna.json`) ||
    readManifest(folder)?.hasWorkspaces === true
  );
}

function isSolutionRoot(folder: string): boolean {
  return /"references"\s*:/.test(readDecoded(`${folder}/tsconfig.json`)?.text ?? "");
}

function foldersInRepository(folder: string): string[] {
  const folders = foldersUpFrom(folder);
  const top = folders.findIndex((candidate) => statOf(`${candidate}/.git`));
  return top < 0 ? folders : folders.slice(0, top + 1);
}

function configPathsUnder(root: string): string[] {
  const skipped = ["node_modules", ...BUILD_FOLDERS].map((name) => `**/${name}`);
  return ts.sys
    .readDirectory(root, [".json"], skipped, ["**/tsconfig.json", "**/jsconfig.json"], PACKAGE_DEPTH)
    .map((file) => normalizePath(file));
}

function mayUse(user: Config, used: Config): boolean {
  if (used.path && user.references.includes(used.path)) return true;
  if (user.folder === used.folder) return true;
  const {
    paths = {},
    baseUrl,
    pathsBasePath,
  } = user.options as Record<string, unknown> & Pick<ts.CompilerOptions, "paths">;
  const base = [baseUrl, pathsBasePath].find((folder) => typeof folder === "string") ?? user.folder;
  const aliased = Object.values(paths).flatMap((targets) =>
    targets.map((target) => normalizePath(`${base}/${target.replace(/\*.*/, "")}`)),
  );
  if (
    aliased.some(
      (target) => isInside(used.folder, target) || (isInside(target, used.folder) && !isInside(target, user.folder)),
    )
  )
    return true;
  const [from, to] = [nearestManifest(user.folder), nearestManifest(used.folder)];
  return from?.folder === to?.folder || (to?.name !== undefined && from?.dependencies.includes(to.name) === true);
}

/** Finds the other projects of a solution or a workspace. */
export function layoutAround(config: Config): Layout {
  const folders = foldersInRepository(config.folder);
  const workspace = folders.findLast(isWorkspaceRoot);
  const solutions = folders.filter(isSolutionRoot);
  const known = new Map(withReferences(config).map((found) => [found.path, found]));
  const notes: string[] = [];
  for (const configPath of [
    ...solutions.map((folder) => `${folder}/tsconfig.json`),
    ...(workspace ? configPathsUnder(workspace) : []),
  ]) {
    if (known.has(configPath)) continue;
    try {
      for (const found of withReferences(readConfig(configPath)))
        if (!known.has(found.path)) known.set(found.path, found);
    } catch (problem) {
      if (!(problem instanceof BadInput)) throw problem;
      notes.push(`A neighbouring project was not checked: ${problem.message}`);
    }
  }
  const all = [...known.values()].filter(({ files }) => files.length > 0);
  const [, ...users] = reachable([config], (used) => all.filter((user) => mayUse(user, used)));
  const root = folders.findLast((folder) => folder === workspace || solutions.includes(folder)) ?? config.folder;
  return { root, loaded: [config, ...users], known: all, notes };
}

/** For `--project`: that config, and no search for others. */
export function layoutOf(named: Config, holder: Config): Layout {
  const known = withReferences(named).map((config) => (config.path === holder.path ? holder : config));
  const others = known.filter((config) => config !== holder && config.files.length > 0 && mayUse(config, holder));
  return { root: named.folder, loaded: [holder, ...others], known, notes: [] };
}
