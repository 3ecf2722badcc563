import { isBuiltin } from "node:module";
import path from "node:path";
import { ts } from "ts-morph";
import { importsOf } from "../../analysis/syntax/symbols.js";
import { nearestManifest } from "../../workspace/manifest.js";
import { isInside, isTypeScriptSource, joinPath, relativePath, withoutExtension } from "../../workspace/paths.js";
import type { Draft } from "../draft.js";

type Ending = "none" | "js" | "ts";

interface Precedent {
  readonly specifier: string;
  readonly from: string;
  readonly to: string;
}

/** Imports of the user's own files, from the nearest files first. */
function* precedentsFor(draft: Draft, from: string): Generator<Precedent> {
  const { project } = draft;
  const own = project.program.getSourceFile(from) ?? draft.target.getSourceFile();
  for (const file of [own, ...draft.neighboursOf(from)]) {
    for (const { specifier } of importsOf(file)) {
      const to = project.moduleAt(specifier);
      if (to && project.owns(to) && isTypeScriptSource(to.fileName))
        yield { specifier: specifier.text, from: file.fileName, to: to.fileName };
    }
  }
}

function endingOf(specifier: string): Ending {
  return /\.([cm]?ts|tsx)$/.test(specifier) ? "ts" : /\.([cm]?js|jsx)$/.test(specifier) ? "js" : "none";
}

function withEnding(stem: string, file: string, ending: Ending, options: ts.CompilerOptions): string {
  const extension = path.extname(file);
  if (ending === "ts") return stem + extension;
  if (/^\.[cm][jt]s$/.test(extension)) return stem + extension.replace("t", "j");
  if (ending === "js") return stem + (extension === ".tsx" && options.jsx === ts.JsxEmit.Preserve ? ".jsx" : ".js");
  return stem.replace(/(?<=[^./])\/index$/, "");
}

/** From `@/models/user` for `src/models/user.ts`, that `@/` stands for `src/`. */
function aliasRule({ specifier, to }: Precedent, hasBaseUrl: boolean): { prefix: string; folder: string } | undefined {
  const [named, actual] = [withoutExtension(specifier).split("/"), withoutExtension(to).split("/")];
  let shared = 0;
  while (shared < named.length - (hasBaseUrl ? 0 : 1) && named.at(-1 - shared) === actual.at(-1 - shared)) shared++;
  return shared === 0
    ? undefined
    : { prefix: named.slice(0, -shared).join("/"), folder: actual.slice(0, -shared).join("/") };
}

/** Another package is imported as this one already does it, or else by its name. Its files' paths are its own business. */
function specifierAcross(draft: Draft, from: string, to: string): string | undefined {
  const { project } = draft;
  const links = [...precedentsFor(draft, from)].filter(
    (link) => !project.areApart(link.from, from) && !project.areApart(link.to, to),
  );
  if (links.length > 0 && links.every(({ specifier }) => specifier.startsWith("."))) return undefined;
  const home = project.program.getSourceFile(to) ?? draft.target.getSourceFile();
  const entrances = project.withImporters([home]).map(({ fileName }) => fileName);
  const known = links.find((link) => link.to === to) ?? links.find((link) => entrances.includes(link.to));
  const [user, used] = [from, to].map((file) => nearestManifest(path.dirname(file)));
  const name = used?.name !== undefined && user?.dependencies.has(used.name) ? used.name : undefined;
  const specifier = known?.specifier ?? name ?? aliasFor(project.optionsFor(from), entrances);
  const closesCircle = project.files.some(
    ({ fileName }) =>
      !project.areApart(fileName, to) &&
      project.compilation
        .dependenciesOf(fileName)
        .some((used) => project.areApart(used, to) && !project.areApart(used, from)),
  );
  if (specifier === undefined || (closesCircle && links.length === 0)) {
    const message = `${project.shortPath(from)} would have to import ${project.shortPath(to)}, from a package that its own does not depend on.`;
    draft.conflict(
      draft.target,
      "package-boundary",
      message,
      "Put the new code in a package that both can use, with --file.",
    );
  }
  return specifier;
}

/** An exact alias in `paths` that leads to one of some files. */
function aliasFor({ paths = {} }: ts.CompilerOptions, files: readonly string[]): string | undefined {
  const leadsThere = (target: string): boolean =>
    files.some((file) => withoutExtension(file).endsWith(`/${withoutExtension(target).replace(/^(\.+\/)+/, "")}`));
  return Object.entries(paths).find(([alias, targets]) => !alias.includes("*") && targets.some(leadsThere))?.[0];
}

/** How a file should spell an import of another of the user's files: as the project already does. */
export function specifierFor(draft: Draft, from: string, to: string): string {
  const options = draft.project.optionsFor(from);
  const isHere = (precedent: Precedent): boolean => draft.project.optionsFor(precedent.from) === options;
  const precedents = [...precedentsFor(draft, from)].filter(isHere);
  const exact = precedents.find((precedent) => precedent.to === to && precedent.from === from);
  if (exact) return exact.specifier;

  const across = draft.project.areApart(from, to) ? specifierAcross(draft, from, to) : undefined;
  if (across) return across;

  const nearest = precedents.filter((precedent) => precedent.from === precedents[0]?.from);
  const isBeside = path.dirname(from) === path.dirname(to);
  const isLikeOurs = (precedent: Precedent): boolean =>
    (path.dirname(precedent.from) === path.dirname(precedent.to)) === isBeside;
  const comparable = nearest.some(isLikeOurs) ? nearest.filter(isLikeOurs) : nearest;
  const prefersAliases = comparable.every(({ specifier }) => !specifier.startsWith("."));
  for (const precedent of prefersAliases ? comparable : []) {
    if (precedent.specifier.startsWith(".")) continue;
    if (precedent.to === to) return precedent.specifier;
    const rule = aliasRule(precedent, "baseUrl" in options);
    if (rule && to.startsWith(`${rule.folder}/`)) {
      return withEnding(
        (rule.prefix + withoutExtension(to).slice(rule.folder.length)).replace(/^\//, ""),
        to,
        endingOf(precedent.specifier),
        options,
      );
    }
  }

  const { module = ts.ModuleKind.ESNext } = options;
  const followsNode = module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext;
  const model = precedents.find(({ specifier, to: target }) => specifier.startsWith(".") && !/\.[cm]ts$/.test(target));
  const ending = model ? endingOf(model.specifier) : "none";
  const relative = withoutExtension(relativePath(path.dirname(from), to));
  const needsEnding = followsNode && ending === "none" && (!model || from.endsWith(".mts"));
  return withEnding(relative.startsWith("../") ? relative : `./${relative}`, to, needsEnding ? "js" : ending, options);
}

/** The package that a bare specifier names. Node's own modules and a config's aliases are none. */
function packageNamedBy({ text }: ts.StringLiteralLike): string | undefined {
  return isBuiltin(text) || /^[.#/]|:/.test(text) ? undefined : /^(@[^/]+\/)?[^/]+/.exec(text)?.[0];
}

/**
 * How a file in another package spells what a specifier names. Nothing, where the old spelling serves. A path into
 * the old package, or a dependency of that package alone, works in the repository and fails once both are installed.
 */
export function specifierFromAnotherPackage(
  draft: Draft,
  specifier: ts.StringLiteralLike,
  to: string,
): string | undefined {
  const { project } = draft;
  const from = specifier.getSourceFile().fileName;
  const module = project.moduleAt(specifier) ?? project.resolve(specifier.text, from);
  if (module && project.owns(module) && isTypeScriptSource(module.fileName)) {
    const isPublicName = packageNamedBy(specifier) !== undefined && project.areApart(module.fileName, to);
    if (!isPublicName || project.resolve(specifier.text, to) !== module)
      return specifierFor(draft, to, module.fileName);
  }
  const [oldHome, newHome] = [from, to].map((file) => nearestManifest(path.dirname(file)));
  if (!newHome || oldHome?.folder === newHome.folder) return undefined;
  const name = packageNamedBy(specifier);
  const isOutOfReach =
    name === undefined
      ? specifier.text.startsWith("#") ||
        (specifier.text.startsWith(".") && !isInside(newHome.folder, joinPath(path.dirname(from), specifier.text)))
      : !!oldHome?.dependencies.has(name) && !newHome.dependencies.has(name) && newHome.name !== name;
  if (isOutOfReach)
    draft.conflict(
      specifier,
      "package-boundary",
      `${project.shortPath(to)} would have to load "${specifier.text}", which its package neither holds nor depends on.`,
      name === undefined
        ? "Keep that code in its package, or pass in what it loads."
        : `Add ${name} to the dependencies in ${project.shortPath(newHome.folder)}/package.json.`,
    );
  return undefined;
}
