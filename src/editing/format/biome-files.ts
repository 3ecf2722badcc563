// Which files a part of a Biome config covers. Biome 1 has `include` and `ignore`; Biome 2 has `includes`.
import picomatch from "picomatch";
import { fieldsOf } from "../../workspace/manifest.js";
import { stringsOf } from "./config-files.js";

/** In Biome 1 a glob may start at any depth, its `*` crosses folders, and a folder stands for all that it holds. */
function matchesLoosely(globs: unknown, relative: string): boolean {
  return stringsOf(globs)
    .map((glob) => `**/${glob.replace(/^(\.\/|\*\*\/)|\/$/g, "")}`)
    .some((glob) => picomatch([glob, `${glob}/**`], { dot: true, bash: true })(relative));
}

/** Whether the last glob that matches a path includes it. Nothing, if none matches. */
function lastWordOn(globs: unknown, relative: string): boolean | undefined {
  const last = stringsOf(globs).findLast((glob) =>
    picomatch.isMatch(relative, glob.replace(/^!*(\.\/)?/, "") || "/", { dot: true, strictSlashes: true }),
  );
  return last === undefined ? undefined : !last.startsWith("!");
}

export function overrideCovers(override: unknown, relative: string): boolean {
  const { includes, include, ignore } = fieldsOf(override);
  return lastWordOn(includes, relative) ?? (matchesLoosely(include, relative) && !matchesLoosely(ignore, relative));
}

/** For `files` and `formatter`, which cover everything unless they say otherwise. */
export function sectionCovers(section: unknown, relative: string): boolean {
  const { includes, include, ignore } = fieldsOf(section);
  if (includes === undefined)
    return (stringsOf(include).length === 0 || matchesLoosely(include, relative)) && !matchesLoosely(ignore, relative);
  const steps = relative.split("/");
  const folders = steps.slice(1).map((_step, index) => steps.slice(0, index + 1).join("/"));
  // Biome does not enter an excluded folder, whatever a later glob says of the files in it.
  return lastWordOn(includes, relative) === true && folders.every((folder) => lastWordOn(includes, folder) !== false);
}
