import { Project as MorphProject, type ts } from "ts-morph";

/** Where the `lib.*.d.ts` files that ts-morph carries appear to be. No such folder exists. */
export const LIBRARY_FOLDER = "/heirloom/node_modules/typescript/lib";

let carrier: ts.ModuleResolutionHost | undefined;

export function isStandardLibrary(path: string): boolean {
  return path.startsWith(`${LIBRARY_FOLDER}/`);
}

export function readStandardLibrary(path: string): string | undefined {
  carrier ??= new MorphProject({ useInMemoryFileSystem: true }).getModuleResolutionHost();
  const carried = path.slice("/heirloom".length);
  return carrier.fileExists(carried) ? carrier.readFile(carried) : undefined;
}
