import path from "node:path";
import { ts } from "ts-morph";
import { importsOf } from "../analysis/symbols.js";
import { packageOf } from "../workspace/manifest.js";
import { isTypeScriptSource, relativePath, withoutExtension } from "../workspace/paths.js";
import type { Draft } from "./draft.js";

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
function aliasRule({ specifier, to }: Precedent): { prefix: string; folder: string } | undefined {
  const [named, actual] = [withoutExtension(specifier).split("/"), withoutExtension(to).split("/")];
  let shared = 0;
  while (shared < named.length - 1 && named.at(-1 - shared) === actual.at(-1 - shared)) shared++;
  return shared === 0
    ? undefined
    : { prefix: named.slice(0, -shared).join("/"), folder: actual.slice(0, -shared).join("/") };
}

/** How a file should spell an import of another of the user's files: as the project already does. */
export function specifierFor(draft: Draft, from: string, to: string): string {
  const options = draft.project.optionsFor(from);
  const isHere = (precedent: Precedent): boolean => draft.project.optionsFor(precedent.from) === options;
  const precedents = [...precedentsFor(draft, from)].filter(isHere);
  const exact = precedents.find((precedent) => precedent.to === to && precedent.from === from);
  if (exact) return exact.specifier;

  const nearest = precedents.filter((precedent) => precedent.from === precedents[0]?.from);
  const isBeside = path.dirname(from) === path.dirname(to);
  const isLikeOurs = (precedent: Precedent): boolean =>
    (path.dirname(precedent.from) === path.dirname(precedent.to)) === isBeside;
  const comparable = nearest.some(isLikeOurs) ? nearest.filter(isLikeOurs) : nearest;
  const crossesPackages = packageOf(from) !== packageOf(to);
  const prefersAliases = comparable.every(({ specifier }) => !specifier.startsWith("."));
  for (const precedent of crossesPackages ? precedents : prefersAliases ? comparable : []) {
    if (precedent.specifier.startsWith(".")) continue;
    if (precedent.to === to) return precedent.specifier;
    const rule = aliasRule(precedent);
    if (rule && to.startsWith(`${rule.folder}/`)) {
      return withEnding(
        rule.prefix + withoutExtension(to).slice(rule.folder.length),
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
