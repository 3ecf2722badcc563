import { ts } from "ts-morph";
import { classesIn, extendsOf, isAmbient, type Class } from "../../analysis/classes/classes.js";
import { isEntryPoint } from "../../analysis/modules/exports.js";
import { usagesIn } from "../../analysis/modules/import-usage.js";
import { moduleLoadingOf } from "../../analysis/modules/module-loading.js";
import { findAll, statementOf } from "../../analysis/syntax/nodes.js";
import { declarationOf, exportNameOf, importsOf, originAt, type Import } from "../../analysis/syntax/symbols.js";
import type { Draft } from "../../editing/draft.js";
import { writeImport } from "../../editing/names/import-statements.js";
import { specifierFor } from "../../editing/names/specifiers.js";
import { lines } from "../../editing/text/writer.js";
import { groupBy, memoized } from "../../model/collections.js";
import { listed } from "../../model/words.js";
import type { Project } from "../../workspace/project.js";
import type { Defect, Fix, Rule } from "../rule.js";

/** The package's entries, and the files that nothing imports. */
const entriesOf = memoized((project: Project): ts.SourceFile[] =>
  project.files.filter(
    (file) => !file.isDeclarationFile && (project.importersOf(file).length === 0 || isEntryPoint(file)),
  ),
);

/** The shortest chain of imports from one module to another. */
function chainBetween(project: Project, from: string, to: string): string[] {
  const previous = new Map<string, string | undefined>([[from, undefined]]);
  for (const [path] of previous)
    for (const { target } of moduleLoadingOf(project).importsOf(path))
      if (!previous.has(target)) previous.set(target, path);
  const chain: string[] = [];
  for (let path: string | undefined = to; path !== undefined; path = previous.get(path)) chain.unshift(path);
  return chain;
}

/** An import from a barrel that closes the cycle can name the file that declares the thing instead. */
function importsDirectly(project: Project, parentFile: ts.SourceFile, own: ts.SourceFile): Fix[] {
  const { checker } = project;
  const loading = moduleLoadingOf(project);
  const closing = importsOf(parentFile).filter(({ specifier }) =>
    loading
      .importsOf(parentFile.fileName)
      .some((found) => found.specifier === specifier && loading.loadedBy(found.target).has(own.fileName)),
  );
  const homeOf = ({ local }: Import): ts.SourceFile | undefined =>
    declarationOf(originAt(checker, local))?.getSourceFile();
  const isOnlyType = ({ local }: Import): boolean => usagesIn(parentFile).get(local.text) !== "value";
  const canLeave = (found: Import): boolean => {
    const home = homeOf(found);
    return (
      isOnlyType(found) ||
      (!!home &&
        !loading.loadedBy(home.fileName).has(own.fileName) &&
        exportNameOf(
          checker,
          checker.getSymbolAtLocation(home),
          originAt(checker, found.local) ?? checker.getUnknownType().symbol,
        ) !== undefined)
    );
  };
  if (closing.length === 0 || !closing.every(canLeave) || !project.isEditable(parentFile)) return [];
  const write = (draft: Draft): void => {
    const file = draft.fileOf(parentFile);
    for (const [statement, bindings] of groupBy(closing, ({ binding }) => statementOf(binding))) {
      const code = bindings.flatMap((found) => {
        const [home, symbol, isType] = [homeOf(found), originAt(checker, found.local), isOnlyType(found)];
        const specifier = isType || !home ? found.specifier.text : specifierFor(draft, file.path, home.fileName);
        const imported =
          (isType || !home || !symbol ? undefined : exportNameOf(checker, checker.getSymbolAtLocation(home), symbol)) ??
          found.imported;
        return writeImport(file.write, {
          source: file.write.string(specifier),
          bindings: [{ local: found.local.text, imported, isType }],
        });
      });
      file.replace(statement, lines(...code));
    }
    draft.claims.state({ kind: "reorders-loading" });
  };
  const names = listed(closing.map(({ local }) => local.text));
  return [
    {
      title: `In ${project.shortPath(parentFile.fileName)}, import ${names} ${closing.every(isOnlyType) ? "as a type" : "from where it is declared"}`,
      write,
    },
  ];
}

function defectsOf(project: Project, node: Class): Defect[] {
  const loading = moduleLoadingOf(project);
  const file = node.getSourceFile();
  const clause = extendsOf(node);
  const name =
    clause &&
    findAll(clause.expression, ts.isIdentifier).find((found) =>
      ts.isClassLike(declarationOf(originAt(project.checker, found)) ?? found),
    );
  const parentFile = name && declarationOf(originAt(project.checker, name))?.getSourceFile();
  if (
    !name ||
    !parentFile ||
    parentFile === file ||
    ts.findAncestor(node, ts.isFunctionLike) ||
    !loading.loadedBy(parentFile.fileName).has(file.fileName)
  )
    return [];
  const entry = entriesOf(project).find(({ fileName }) => {
    const order = loading.runOrderFrom(fileName);
    return order.includes(file.fileName) && order.indexOf(file.fileName) < order.indexOf(parentFile.fileName);
  });
  if (!entry) return [];
  const chain = [
    ...chainBetween(project, entry.fileName, parentFile.fileName),
    ...chainBetween(project, parentFile.fileName, file.fileName).slice(1),
  ];
  const closing = loading
    .importsOf(parentFile.fileName)
    .find(({ target }) => target === chain[chain.indexOf(parentFile.fileName) + 1]);
  const message = `${name.text} is not defined yet when this runs, so loading throws: ${chain.map((path) => project.shortPath(path)).join(" imports ")}.`;
  return [
    {
      node: name,
      message,
      related: closing ? [[closing.specifier, `This import runs before ${name.text} is defined.`]] : [],
      fixes: importsDirectly(project, parentFile, file),
    },
  ];
}

export const extendsCycle: Rule = {
  id: "extends-cycle",
  number: 990017,
  severity: "error",
  summary: "An import cycle reaches `extends` before the parent is defined.",
  help: "Have the parent's file stop importing its subclass: import from the file that declares a thing, not from a barrel.",
  find: (project, file) =>
    classesIn(file)
      .filter((node) => !isAmbient(node))
      .flatMap((node) => defectsOf(project, node)),
};
