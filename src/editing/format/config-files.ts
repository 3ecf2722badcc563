// Reads formatters' configs as data. None is ever run.
import path from "node:path";
import { parse as parseToml } from "smol-toml";
import { parse as parseYaml } from "yaml";
import { getOrCreate } from "../../model/collections.js";
import { isFile, readDecoded, statOf } from "../../workspace/disk.js";
import { fieldsOf } from "../../workspace/manifest.js";
import { foldersUpFrom, normalizePath } from "../../workspace/paths.js";
import { resolveSpecifier } from "./config-packages.js";
import { exportsOfScript, UNREAD, type Exports } from "./config-script.js";

/** What a script imports beyond these limits is a plugin's code, not settings. */
const MOST_IMPORTED_BYTES = 64_000;
const DEEPEST_IMPORT = 6;
const UNREADABLE: Exports = { whole: UNREAD, byDefault: UNREAD };

function dataIn(file: string, text: string): unknown {
  if (file.endsWith(".toml")) return parseToml(text);
  try {
    return JSON.parse(text);
  } catch {
    // JSON with comments, and JSON5, are JavaScript literals.
    return /\.json[c5]?$/.test(file)
      ? exportsOfScript(`export default ${text}`, () => UNREADABLE).byDefault
      : parseYaml(text, { logLevel: "error" });
  }
}

function exportsOf(file: string, loaded: Map<string, Exports>, depth: number): Exports {
  const load = (specifier: string, how: string): Exports => {
    const target = resolveSpecifier(specifier, normalizePath(path.dirname(file)), ["node", how]);
    if (!target || depth >= DEEPEST_IMPORT || (statOf(target)?.size ?? 0) > MOST_IMPORTED_BYTES) return UNREADABLE;
    return getOrCreate(loaded, target, () => exportsOf(target, loaded, depth + 1));
  };
  // A cycle of imports ends here.
  loaded.set(file, UNREADABLE);
  try {
    const text = readDecoded(file)?.text;
    if (text === undefined) return UNREADABLE;
    if (/\.[cm]?[jt]s$/.test(file)) return exportsOfScript(text, load);
    const data = dataIn(file, text);
    return { whole: data, byDefault: data };
  } catch {
    return UNREADABLE;
  }
}

/** What a config file says, with `UNREAD` for what is missing, broken or computed. */
export function readConfig(file: string | undefined): unknown {
  const said = file === undefined ? UNREAD : exportsOf(file, new Map(), 0).byDefault;
  // An ES module that was compiled to CommonJS has its settings one level down.
  return fieldsOf(said).default ?? said;
}

/** The files with one of these names in a folder and above it, nearest first. */
export function configsUpFrom(folder: string, names: readonly string[]): string[] {
  return foldersUpFrom(folder).flatMap((above) =>
    names.map((name) => normalizePath(path.join(above, name))).filter(isFile),
  );
}

export function folderOf(file: string): string {
  return normalizePath(path.dirname(file));
}

/** A setting that may be one value or a list, as a list. */
export function listOf(setting: unknown): unknown[] {
  return setting === undefined || setting === null ? [] : [setting].flat();
}

export function stringsOf(setting: unknown): string[] {
  return listOf(setting).filter((item): item is string => typeof item === "string" && item !== "");
}
