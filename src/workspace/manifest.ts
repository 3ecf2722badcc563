import path from "node:path";
import { isFile, readDecoded } from "./disk.js";
import { foldersUpFrom, joinPath } from "./paths.js";

/** What Heirloom needs from a `package.json`. */
export interface Manifest {
  readonly folder: string;
  readonly name: string | undefined;
  readonly version: string | undefined;
  /** The globs of its `workspaces`, if it has that field. */
  readonly workspaces: readonly string[] | undefined;
  /** For each dependency, the version or the place that it asks for. */
  readonly dependencies: ReadonlyMap<string, string>;
  /** The paths that `main`, `module`, `types` and `exports` name. */
  readonly entryPoints: readonly string[];
}

export function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === "object" && value !== null ? { ...value } : {};
}

export function stringsIn(value: unknown): string[] {
  return typeof value === "string" ? [value] : Object.values(fieldsOf(value)).flatMap(stringsIn);
}

export function readManifest(folder: string): Manifest | undefined {
  let fields: Record<string, unknown>;
  try {
    fields = fieldsOf(JSON.parse(readDecoded(`${folder}/package.json`)?.text ?? ""));
  } catch {
    return undefined;
  }
  const { dependencies, devDependencies, peerDependencies, optionalDependencies } = fields;
  const { main, module, types, typings, exports } = fields;
  return {
    folder,
    name: stringsIn(fields.name)[0],
    version: stringsIn(fields.version)[0],
    workspaces:
      "workspaces" in fields ? stringsIn(fieldsOf(fields.workspaces).packages ?? fields.workspaces) : undefined,
    dependencies: new Map(
      [peerDependencies, optionalDependencies, devDependencies, dependencies]
        .flatMap((group) => Object.entries(fieldsOf(group)))
        .map(([name, wanted]) => [name, String(wanted)]),
    ),
    entryPoints: stringsIn([main, module, types, typings, exports]).map((entry) => joinPath(folder, entry)),
  };
}

export function nearestManifest(folder: string): Manifest | undefined {
  const home = foldersUpFrom(folder).find((candidate) => isFile(`${candidate}/package.json`));
  return home === undefined ? undefined : readManifest(home);
}

/** The folder of the package that a file belongs to. */
export function packageOf(file: string): string | undefined {
  return foldersUpFrom(path.dirname(file)).find((folder) => isFile(`${folder}/package.json`));
}
