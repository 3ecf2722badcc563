// Where the code that belongs together ends.
import os from "node:os";
import path from "node:path";
import { isFile, readDecoded, statOf } from "./disk.js";
import { foldersUpFrom, isInside, realFolder } from "./paths.js";

/** Whether a folder is a second checkout that `git worktree` made. A submodule has a `.git` file too, but no `commondir`. */
export function isWorktree(folder: string): boolean {
  const gitFolder = /^gitdir: (.+)$/m.exec(readDecoded(`${folder}/.git`)?.text ?? "")?.[1];
  return gitFolder !== undefined && isFile(path.resolve(folder, gitFolder.trim(), "commondir"));
}

/** Whether a folder holds a checkout of its own, and so no code of the repository around it. */
export function isOtherCheckout(folder: string): boolean {
  return isFile(`${folder}/.git/HEAD`) || isWorktree(folder);
}

/** A folder and those above it, as far as the top of its repository. */
export function foldersInRepository(folder: string): string[] {
  const folders = foldersUpFrom(folder);
  const top = folders.findIndex((candidate) => statOf(`${candidate}/.git`));
  return top < 0 ? folders : folders.slice(0, top + 1);
}

/** Unrelated projects lie side by side in these, even where one has a `.git` or a `package.json`. */
function holdsUnrelatedProjects(folder: string): boolean {
  return (
    path.dirname(folder) === folder ||
    [os.homedir(), os.tmpdir()].some((common) => isInside(folder, realFolder(common)))
  );
}

/**
 * The folder in which to look for the users of a folder's code: its repository. Without one, the highest folder that
 * has a manifest or a config, or that Heirloom was started in.
 */
export function workspaceAround(folder: string): string {
  const folders = foldersInRepository(folder).filter((above) => !holdsUnrelatedProjects(above));
  const workingFolder = realFolder(".");
  const isTop = (above: string): boolean =>
    above === workingFolder ||
    [".git", "package.json", "tsconfig.json", "pnpm-workspace.yaml", "rush.json"].some((name) =>
      statOf(`${above}/${name}`),
    );
  return folders.findLast(isTop) ?? folder;
}
