import { unique } from "../model/collections.js";
import { BadInput } from "../model/errors.js";
import type { Skipped } from "../model/skipped.js";
import { configNamed, configOfFolder, nearestConfigPath, readConfig, withReferences } from "./config.js";
import { statOf } from "./disk.js";
import { canonicalPath, isInside, isJavaScript, isTypeScriptSource, realFolder } from "./paths.js";
import { surveyOf } from "./survey.js";

export interface Selection {
  /** The TypeScript sources. */
  readonly sources: readonly string[];
  /** The JavaScript among them, and the configs that cannot be read. */
  readonly skipped: readonly Skipped[];
}

function filesIn(folder: string, project: string | undefined, unreadable: Skipped[]): readonly string[] {
  const filesOf = (configPath: string): string[] =>
    withReferences(readConfig(configPath)).flatMap(({ files }) => files.filter((file) => isInside(folder, file)));
  if (project !== undefined) return filesOf(configNamed(project).path ?? project);
  const below = surveyOf(folder).configs.filter((file) => /\/[jt]sconfig\.json$/.test(file));
  const included = unique([nearestConfigPath(folder) ?? [], below].flat()).flatMap((configPath) => {
    try {
      return filesOf(configPath);
    } catch (problem) {
      if (!(problem instanceof BadInput)) throw problem;
      unreadable.push({ path: configPath, reason: "project", detail: problem.message });
      return [];
    }
  });
  return included.some(isTypeScriptSource) ? included : [...included, ...configOfFolder(folder).files];
}

/** The sources at some paths. A folder gives those that a config includes, or all if none does. */
export function sourcesAt(paths: readonly string[], project: string | undefined): Selection {
  const given = paths.length > 0 ? paths : [project === undefined ? "." : configNamed(project).folder];
  const unreadable: Skipped[] = [];
  const found = given.flatMap((path) => {
    const stat = statOf(path);
    if (!stat) throw new BadInput(`There is no file or folder ${path}.`);
    return stat.isDirectory() ? filesIn(realFolder(path), project, unreadable) : [canonicalPath(path)];
  });
  const files = unique(found).sort();
  const [sources, scripts] = [files.filter(isTypeScriptSource), files.filter(isJavaScript)];
  if (sources.length === 0) {
    const why = scripts.length > 0 ? " Heirloom does not check JavaScript." : "";
    throw new BadInput(
      unreadable[0]?.detail ?? `There is no TypeScript source in ${paths.join(", ") || "this folder"}.${why}`,
    );
  }
  return { sources, skipped: [...unreadable, ...scripts.map((path): Skipped => ({ path, reason: "javascript" }))] };
}

/** Adds what a selection left out to the result of work on the rest. */
export function withSkipped<T extends { readonly skipped: readonly Skipped[] }>(
  { sources, skipped }: Selection,
  work: (sources: readonly string[]) => T,
): T {
  const result = work(sources);
  return { ...result, skipped: [...result.skipped, ...skipped] };
}
