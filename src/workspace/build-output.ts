// From what a build writes back to the source that it comes from.
import path from "node:path";
import { ts } from "ts-morph";
import type { Config } from "./config.js";
import { packageOf } from "./manifest.js";
import { foldersUpFrom, isTypeScriptSource, joinPath, relativePath, withoutExtension } from "./paths.js";

/** For each file that the configs' builds write, the source that it comes from. */
export function sourcesByOutput(configs: readonly Config[]): Map<string, string> {
  const sources = new Map<string, string>();
  for (const { commandLine, files, path: configPath } of configs) {
    if (!configPath) continue;
    const building = { ...commandLine, options: { ...commandLine.options, declaration: true, noEmit: false } };
    const inputs = files.filter(isTypeScriptSource);
    // TypeScript 5 infers the root of the sources; 6.0 takes the config's folder. A package may be built by either.
    const inferredRoot = foldersUpFrom(path.dirname(inputs[0] ?? configPath)).find((folder) =>
      inputs.every((input) => input.startsWith(`${folder}/`)),
    );
    for (const rootDir of new Set([
      building.options.rootDir ?? inferredRoot,
      building.options.rootDir ?? path.dirname(configPath),
    ])) {
      const rooted = { ...building, fileNames: inputs, options: { ...building.options, rootDir } };
      for (const input of inputs)
        for (const output of ts.getOutputFileNames(rooted, input, false)) sources.set(output, input);
    }
  }
  return sources;
}

/** A bundler's output is known only by its place: `dist/index.d.mts` may come from `src/index.ts`. Likeliest first. */
export function possibleSourcesOfBundle(file: string): string[] {
  const folder = packageOf(file);
  if (folder === undefined) return [];
  const built = relativePath(folder, withoutExtension(file));
  const stem = built.replace(/^((dist|build|out|lib|esm?|cjs|types)(\/|$))+/, "").replace(/\.(esm?|cjs|umd|min)$/, "");
  if (stem === built && built !== "") return [];
  return [stem, `${stem}/index`]
    .flatMap((found) => [`src/${found}`, `source/${found}`, found])
    .flatMap((found) => [".ts", ".tsx", ".mts", ".cts"].map((extension) => joinPath(folder, found + extension)));
}
