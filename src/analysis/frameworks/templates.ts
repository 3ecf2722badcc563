// Templates use members, and no compiler of ours reads them. A member's name in one counts as a use.
import path from "node:path";
import { ts } from "ts-morph";
import { memoized } from "../../model/collections.js";
import type { Place, Span } from "../../model/outcome.js";
import { isIdentifierName } from "../../model/words.js";
import type { Project } from "../../workspace/project.js";
import { specifiersIn } from "../../workspace/imports.js";
import type { Class } from "../classes/classes.js";
import { hierarchyOf } from "../classes/hierarchy.js";
import { memberNameOf } from "../classes/members.js";
import { filesThatSee } from "../modules/ripple.js";
import { decoratorsOf, findAll, spanOf } from "../syntax/nodes.js";
import { declarationOf, originAt } from "../syntax/symbols.js";
import { joinPath } from "../../workspace/paths.js";

interface Template {
  readonly path: string;
  /** The whole file's. */
  readonly text: string;
  readonly span: Span;
  /** The class whose members it names with nothing before them. */
  readonly owner: Class | undefined;
}

/** Where a name stands as a whole word, after what `before` matches; -1 if nowhere. */
export function findWord(text: string, name: string, before = "(?<![\\p{ID_Continue}$])"): number {
  if (!text.includes(name) || !isIdentifierName(name)) return -1;
  return text.search(new RegExp(`${before}${name.replaceAll("$", "\\$")}(?![\\p{ID_Continue}$])`, "u"));
}

function templatesOf(project: Project, owner: Class): Template[] {
  const { fileName, text } = owner.getSourceFile();
  const settings = decoratorsOf(owner).flatMap((decorator) => findAll(decorator, ts.isPropertyAssignment));
  return settings.flatMap(({ name, initializer }): Template[] => {
    const key = memberNameOf(name);
    const value = ts.isIdentifier(initializer)
      ? (declarationOf(originAt(project.checker, initializer)) ?? initializer)
      : initializer;
    if (key === "templateUrl" && ts.isStringLiteralLike(initializer)) {
      const file = joinPath(path.dirname(fileName), initializer.text);
      const html = project.read(file) ?? "";
      return [{ path: file, text: html, span: { start: 0, end: html.length }, owner }];
    }
    const home = value.getSourceFile();
    return /^(template|host|inputs|outputs|queries)$/.test(key)
      ? [{ path: home.fileName, text: value === initializer ? text : home.text, span: spanOf(value), owner }]
      : [];
  });
}

const templatesIn = memoized((project: Project): Template[] => [
  ...hierarchyOf(project).classes.flatMap((node) => templatesOf(project, node)),
  ...project.layout.components.map((file) => {
    const text = project.read(file) ?? "";
    return { path: file, text, span: { start: 0, end: text.length }, owner: undefined };
  }),
]);

function importsWhatSees(project: Project, { path: file, text }: Template, classes: readonly Class[]): boolean {
  const seeing = filesThatSee(project, classes);
  return specifiersIn(text.replace(/<\/?script[^>]*>|^---$/gm, ";")).some((specifier) => {
    const module = project.resolve(specifier, file);
    return module ? seeing.includes(module) : /^[@~$#]\w*\//.test(specifier);
  });
}

/**
 * A place in a template that may use a member of some classes' instances. A name that a built-in gives them, such as
 * `size`, is too common to count in a component that imports nothing to do with them.
 */
export function findTemplateUse(
  project: Project,
  classes: readonly Class[],
  name: string,
  { isPublic, isCommon }: { isPublic: boolean; isCommon: boolean },
): Place | undefined {
  for (const template of templatesIn(project)) {
    const { text, span, owner } = template;
    const isOwn = !!owner && classes.includes(owner);
    const onObject = "(?<=\\.\\s*|\\[[\"']|\\{(?:\\s*[\\w$]+\\s*,)*\\s*(?=[^{}]*\\}\\s*=[^=>]))";
    const index =
      isOwn || isPublic ? findWord(text.slice(span.start, span.end), name, isOwn ? undefined : onObject) : -1;
    if (index < 0 || (isCommon && !owner && !importsWhatSees(project, template, classes))) continue;
    const lines = text.slice(0, span.start + index).split("\n");
    return { path: template.path, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
  }
  return undefined;
}
