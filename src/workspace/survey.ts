// One walk of a workspace's folders, for all that no config lists.
import path from "node:path";
import fs from "node:fs";
import { isFile } from "./disk.js";
import { canonicalPath, isJavaScript, isTypeScriptSource } from "./paths.js";
import { isOtherCheckout } from "./repository.js";

export const BUILD_FOLDERS = ["dist", "build", "out", "coverage"];
/** Other hidden folders are tools' caches and output. */
const HIDDEN_SOURCE_FOLDERS = [".config", ".github", ".scripts", ".storybook", ".vitepress", ".vuepress"];
const MOST_FOLDERS = 20_000;

export interface Survey {
  readonly configs: readonly string[];
  readonly manifests: readonly string[];
  readonly sources: readonly string[];
  /** `.vue`, `.svelte` and `.astro` files. */
  readonly components: readonly string[];
  readonly isComplete: boolean;
}

function entriesOf(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** A folder such as `dist` is a build's output only beside a `package.json`, and only if it has no config or `src` of its own. */
function isOutput(folder: string, siblings: readonly fs.Dirent[]): boolean {
  const isBesidePackage = siblings.some(({ name }) => name === "package.json" || name === "tsconfig.json");
  const hasSources = (above: string): boolean =>
    entriesOf(above).some(({ name }) => name === "tsconfig.json" || isTypeScriptSource(name));
  return (
    BUILD_FOLDERS.includes(path.basename(folder)) &&
    isBesidePackage &&
    !hasSources(folder) &&
    !entriesOf(folder).some((entry) => entry.isDirectory() && isFile(`${folder}/${entry.name}/tsconfig.json`))
  );
}

/** The first folder is searched before the rest of the second, which holds it and may be too large. */
export function surveyOf(root: string, top = root): Survey {
  const found = {
    configs: [] as string[],
    manifests: [] as string[],
    sources: [] as string[],
    components: [] as string[],
  };
  const folders = new Set([root]);
  let searched = 0;
  for (const folder of folders) {
    const entries = entriesOf(folder);
    for (const entry of entries.filter(
      ({ name }) => name !== "node_modules" && (!name.startsWith(".") || HIDDEN_SOURCE_FOLDERS.includes(name)),
    )) {
      const file = `${folder.replace(/\/$/, "")}/${entry.name}`;
      if (entry.isDirectory()) {
        if (folders.size < MOST_FOLDERS && !isOutput(file, entries) && !isOtherCheckout(file)) folders.add(file);
      } else if (/^(tsconfig.*|jsconfig)\.json$/.test(entry.name)) found.configs.push(file);
      else if (entry.name === "package.json") found.manifests.push(file);
      else if (isTypeScriptSource(file) || isJavaScript(file))
        found.sources.push(entry.isSymbolicLink() ? canonicalPath(file) : file);
      else if (/\.(vue|svelte|astro)$/.test(entry.name)) found.components.push(file);
    }
    if (++searched === folders.size) folders.add(top);
  }
  return { ...found, isComplete: folders.size < MOST_FOLDERS };
}
