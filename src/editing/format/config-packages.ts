// Finds what a config names in node_modules, without loading it.
import path from "node:path";
import { exports as exportedPaths } from "resolve.exports";
import { isFile, readDecoded, statOf } from "../../workspace/disk.js";
import { fieldsOf } from "../../workspace/manifest.js";
import { foldersUpFrom, normalizePath, realFolder } from "../../workspace/paths.js";

const IMPLIED_ENDINGS = ["", ".js", ".json", "/index.js", "/index.json"];

function manifestIn(folder: string): Record<string, unknown> {
  try {
    return fieldsOf(JSON.parse(readDecoded(`${folder}/package.json`)?.text ?? ""));
  } catch {
    return {};
  }
}

function installedPackage(name: string, folder: string): string | undefined {
  return foldersUpFrom(folder)
    .map((above) => normalizePath(path.join(above, "node_modules", name)))
    .find((candidate) => statOf(candidate)?.isDirectory());
}

function fileAt(folder: string, relative: string): string | undefined {
  const target = normalizePath(path.resolve(folder, relative));
  const { main } = manifestIn(target);
  const stems = typeof main === "string" ? [normalizePath(path.resolve(target, main)), target] : [target];
  return stems.flatMap((stem) => IMPLIED_ENDINGS.map((ending) => stem + ending)).find(isFile);
}

function fileInPackage(home: string, subpath: string, conditions: readonly string[]): string | undefined {
  const { exports } = manifestIn(home);
  if (!exports) return fileAt(home, subpath);
  try {
    const [exported] = exportedPaths({ name: "", exports }, subpath, { conditions, unsafe: true }) ?? [];
    return exported && fileAt(home, exported);
  } catch {
    // The package does not export that path.
    return undefined;
  }
}

/** The file that a relative path or a package's specifier leads to, by Node's rules. */
export function resolveSpecifier(specifier: string, folder: string, conditions: readonly string[]): string | undefined {
  if (/^\.\.?(\/|$)/.test(specifier) || path.isAbsolute(specifier)) return fileAt(folder, specifier);
  const [, name, subpath = ""] = /^((?:@[^/]+\/)?[^/]+)(.*)/.exec(specifier) ?? [];
  // A linked package finds its own dependencies from where it really is.
  const home = name && installedPackage(name, realFolder(folder));
  return home ? fileInPackage(home, `.${subpath}`, conditions) : undefined;
}

/** The version range of a tool in the nearest `package.json` that depends on it. */
export function declaredRange(tool: string, folder: string): string | undefined {
  return foldersUpFrom(folder)
    .map(manifestIn)
    .flatMap(({ devDependencies, dependencies }) => [fieldsOf(devDependencies)[tool], fieldsOf(dependencies)[tool]])
    .find((range) => typeof range === "string");
}

/** The major version of a project's tool: the installed one, or else the one that it asks for. */
export function majorVersionOf(tool: string, folder: string): number | undefined {
  const home = installedPackage(tool, folder);
  const installed = home && manifestIn(home).version;
  const version = typeof installed === "string" ? installed : declaredRange(tool, folder);
  const [major] = /(?<=^|[\s@^~=v])\d+/.exec(version ?? "") ?? [];
  return major === undefined ? undefined : Number(major);
}
