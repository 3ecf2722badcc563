import { unique } from "../model/collections.js";
import { BadInput } from "../model/errors.js";
import { configNamed, configOfFolder, nearestConfig, withReferences } from "./config.js";
import { statOf } from "./disk.js";
import { configsUnder } from "./monorepo.js";
import { canonicalPath, isInside, isTypeScriptSource, realFolder } from "./paths.js";

function sourcesIn(folder: string, project: string | undefined): string[] {
  const configs =
    project === undefined ? [nearestConfig(folder) ?? [], configsUnder(folder)].flat() : [configNamed(project)];
  const included = configs
    .flatMap(withReferences)
    .flatMap(({ files }) => files)
    .filter((file) => isInside(folder, file));
  return (included.length > 0 || project !== undefined ? included : configOfFolder(folder).files).filter(
    isTypeScriptSource,
  );
}

/** The TypeScript sources at some paths. A folder gives those that a config includes, or all if none does. */
export function sourcesAt(paths: readonly string[], project: string | undefined): string[] {
  const given = paths.length > 0 ? paths : [project === undefined ? "." : configNamed(project).folder];
  const sources = given.flatMap((path) => {
    const stat = statOf(path);
    if (!stat) throw new BadInput(`There is no file or folder ${path}.`);
    if (stat.isDirectory()) return sourcesIn(realFolder(path), project);
    return isTypeScriptSource(path) ? [canonicalPath(path)] : [];
  });
  if (sources.length === 0)
    throw new BadInput(`There is no TypeScript source in ${paths.join(", ") || "this folder"}.`);
  return unique(sources).sort();
}
