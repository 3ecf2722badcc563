// Which projects and loose files one refactoring has to load: those whose imports lead to the target's project.
import { groupBy } from "../model/collections.js";
import type { Config } from "./config.js";
import { nearestManifest } from "./manifest.js";
import type { Neighbourhood } from "./neighbourhood.js";
import { isInside } from "./paths.js";

export interface Layout extends Neighbourhood {
  /** The target's config, then those that may use its code. */
  readonly loaded: readonly [Config, ...Config[]];
  /** The sources that no config lists, and that can reach the loaded ones. */
  readonly strays: readonly string[];
}

/** Such a project may use the other's global declarations, with no import to show it. */
function seesGlobalsOf(user: Config, used: Config): boolean {
  if (used.path !== undefined && user.references.includes(used.path)) return true;
  const isNested = isInside(user.folder, used.folder) || isInside(used.folder, user.folder);
  return isNested && nearestManifest(user.folder)?.folder === nearestManifest(used.folder)?.folder;
}

/** `alsoEdited` are files outside the target's project, whose users count too. */
export function layoutIn(
  neighbourhood: Neighbourhood,
  importersAmong: (files: readonly string[]) => ReadonlyMap<string, readonly string[]>,
  alsoEdited: readonly string[],
): Layout {
  const { known, unlisted } = neighbourhood;
  const [home] = known;
  const listings = groupBy(
    known.flatMap((config) => config.files.map((file) => ({ file, config }))),
    ({ file }) => file,
  );
  const reached = new Set([...home.files, ...alsoEdited]);
  const covered = new Set(home.files);
  const importers = importersAmong([...listings.keys(), ...unlisted].filter((file) => !covered.has(file)));
  const loaded = new Set<Config>();
  const load = (config: Config): void => {
    if (config !== home && config.files.every((file) => covered.has(file))) return;
    loaded.add(config);
    for (const file of config.files) {
      covered.add(file);
      reached.add(file);
    }
    for (const user of known) if (!loaded.has(user) && seesGlobalsOf(user, config)) load(user);
  };
  load(home);
  for (const file of reached) {
    for (const { config } of listings.get(file) ?? []) if (!loaded.has(config)) load(config);
    for (const importer of importers.get(file) ?? []) reached.add(importer);
  }
  return {
    ...neighbourhood,
    loaded: [home, ...[...loaded].slice(1)],
    strays: unlisted.filter((file) => reached.has(file)),
  };
}

/** Those of some files that are only imported from, so that their other users may not be loaded. */
export function outsideLoaded({ loaded, strays, known, unlisted }: Layout, files: readonly string[]): string[] {
  const isIn = (configs: readonly Config[], loose: readonly string[], file: string): boolean =>
    loose.includes(file) || configs.some((config) => config.files.includes(file));
  return files.filter((file) => !isIn(loaded, strays, file) && isIn(known, unlisted, file));
}

export function loadsTheSame(one: Layout, other: Layout): boolean {
  const [first, second] = [
    [...one.loaded, ...one.strays],
    [...other.loaded, ...other.strays],
  ];
  return first.length === second.length && first.every((part, index) => part === second[index]);
}
