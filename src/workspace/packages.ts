// Which of a repository's folders a package's name stands for, whether or not it has been installed.
import path from "node:path";
import picomatch from "picomatch";
import { ts } from "ts-morph";
import { parse as parseYaml } from "yaml";
import { isFile, readDecoded, statOf } from "./disk.js";
import { fieldsOf, readManifest, stringsIn, type Manifest } from "./manifest.js";
import { isInside, realFolder, relativePath } from "./paths.js";

/** The globs of the packages that a folder gathers. Nothing, if it is not the root of a workspace. */
function memberGlobsIn(folder: string): readonly string[] | undefined {
  const json = (name: string): Record<string, unknown> =>
    fieldsOf(ts.parseConfigFileTextToJson(name, readDecoded(`${folder}/${name}`)?.text ?? "").config);
  if (isFile(`${folder}/pnpm-workspace.yaml`)) {
    try {
      const said: unknown = parseYaml(readDecoded(`${folder}/pnpm-workspace.yaml`)?.text ?? "", { logLevel: "error" });
      return stringsIn(fieldsOf(said).packages ?? "**");
    } catch {
      return ["**"];
    }
  }
  if (isFile(`${folder}/rush.json`))
    return Object.values(fieldsOf(json("rush.json").projects)).flatMap((one) => stringsIn(fieldsOf(one).projectFolder));
  const ofLerna = isFile(`${folder}/lerna.json`) ? stringsIn(json("lerna.json").packages ?? "packages/*") : undefined;
  return readManifest(folder)?.workspaces ?? ofLerna;
}

export function isWorkspaceRoot(folder: string): boolean {
  return memberGlobsIn(folder) !== undefined;
}

/** The packages that a workspace's root lists. */
export function membersOfWorkspace(root: string, manifests: readonly Manifest[]): Manifest[] {
  const globs = (memberGlobsIn(root) ?? []).map((glob) => glob.replace(/^(!?)\.\/|\/$/g, "$1"));
  const ignore = globs.filter((glob) => /^!./.test(glob)).map((glob) => glob.slice(1));
  const isListed = picomatch(
    globs.filter((glob) => /^[^!]/.test(glob)),
    { ignore },
  );
  return manifests.filter(
    ({ folder }) => folder !== root && isInside(root, folder) && isListed(relativePath(root, folder)),
  );
}

/** The folder that a dependency asks for: by a path, or by another member's name, as in `workspace:core@*`. */
function folderWantedBy(user: Manifest, wanted: string, members: readonly Manifest[]): string | undefined {
  const place = /^(?:(?:file|link|portal):(.+)|(?:workspace:)?(\.\.?\/.*))$/.exec(wanted)?.slice(1).find(Boolean);
  if (place !== undefined) return readManifest(realFolder(path.resolve(user.folder, place)))?.folder;
  const alias = /^workspace:(@?[^@]+)@/.exec(wanted)?.[1];
  return alias === undefined ? undefined : members.find(({ name }) => name === alias)?.folder;
}

/**
 * For each entry of a `node_modules` that stands for one of the repository's packages, that package's folder. The
 * entry may be missing, a link or a copy.
 */
export function linksBetween(manifests: readonly Manifest[], roots: readonly string[]): Map<string, string> {
  const links = new Map<string, string>();
  const members = roots.flatMap((root) => membersOfWorkspace(root, manifests).map((member) => ({ root, member })));
  for (const { root, member } of members) {
    const entry = `${root}/node_modules/${member.name ?? ""}`;
    if (member.name !== undefined && !statOf(entry)) links.set(entry, member.folder);
  }
  const known = members.map(({ member }) => member);
  for (const user of manifests) {
    for (const [name, wanted] of user.dependencies) {
      const folder = folderWantedBy(user, wanted, known);
      if (folder !== undefined) links.set(`${user.folder}/node_modules/${name}`, folder);
    }
  }
  return links;
}
