import path from "node:path";
import { getLibFiles } from "@ts-morph/common";

/** Where the `lib.*.d.ts` files that ts-morph carries appear to be. No such folder exists. */
export const LIBRARY_FOLDER = "/heirloom/node_modules/typescript/lib";

export function isStandardLibrary(file: string): boolean {
  return file.startsWith(`${LIBRARY_FOLDER}/`);
}

export function readStandardLibrary(file: string): string | undefined {
  const name = path.basename(file);
  return getLibFiles().find(({ fileName }) => fileName === name)?.text;
}

/** Where an editor can open a file. The build puts the standard library beside the bundles. */
export function fileOnDisk(file: string): string {
  return isStandardLibrary(file) ? path.join(__dirname, "lib", path.basename(file)) : file;
}
