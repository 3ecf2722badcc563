import path from "node:path";
import { isFile, readDecoded } from "./disk.js";
import { foldersUpFrom } from "./paths.js";

/** What Heirloom needs from a `package.json`. */
export interface Manifest {
  readonly folder: string;
  readonly name: string | undefined;
  readonly version: string | undefined;
  readonly hasWorkspaces: boolean;
  readonly dependencies: readonly string[];
  /** The paths that `main`, `module`, `types` and `exports` name. */
  readonly entryPoints: readonly string[];
}

export function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === "object" && value !== null ? { ...value } : {};
}

function stringsIn(value: unknown): string[] {
  return typeof value === "string" ? [value] : Object.values(fieldsOf(value)).flatMap(stringsIn);
}

export function readManifest(folder: string): Manifest | undefined {
  let fields: Record<string, unknown>;
  try {
    fields = fieldsOf(JSON.parse(readDecoded(`${folder}/package.json`)?.text ?? ""));
  } catch {
    return undefined;
  }
  const { dependencies, devDependencies, peerDependencies, main, module, types, typings, exports } = fields;
  return {
    folder,
    name: stringsIn(fields.name)[0],
    version: stringsIn(fields.version)[0],
    hasWorkspaces: "workspaces" in fields,
    dependencies: [dependencies, devDependencies, peerDependencies].flatMap((group) => Object.keys(fieldsOf(group))),
    entryPoints: stringsIn([main, module, types, typings, exports]).map((entry) => path.posix.join(folder, entry)),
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
