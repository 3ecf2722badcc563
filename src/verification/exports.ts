// The exports judge: a module's exports change only where no code goes through all of them.
import { ts } from "ts-morph";
import { libraryCallAt } from "../analysis/calls/callees.js";
import { modelOf, roleAt } from "../analysis/escape/library-models.js";
import type { Sighting } from "../analysis/escape/uses.js";
import { mentionsOf } from "../analysis/syntax/mentions.js";
import { findAll, isInType, isReference, unwrap, wrapped } from "../analysis/syntax/nodes.js";
import { importsOf, originAt } from "../analysis/syntax/symbols.js";
import { isInside, joinPath } from "../workspace/paths.js";
import type { Project } from "../workspace/project.js";
import type { Trial, Problem } from "./problem.js";
import { problemsFrom } from "./sightings.js";

function valuesExportedBy({ checker, program }: Project, path: string): string[] {
  const file = program.getSourceFile(path);
  const module = file && checker.getSymbolAtLocation(file);
  return module
    ? checker
        .getTypeOfSymbol(module)
        .getProperties()
        .map(({ name }) => name)
        .sort()
    : [];
}

/** `Object.values(models)`, of an `import * as models`, is a common way to register classes. */
function listingsOf(project: Project, namespace: ts.Identifier, losesSome: boolean): Sighting[] {
  const module = originAt(project.checker, namespace);
  const uses = mentionsOf([namespace.getSourceFile()], namespace.text).filter(
    (name) => name !== namespace && isReference(name) && originAt(project.checker, name) === module,
  );
  return uses.flatMap((node): Sighting[] => {
    const { parent } = wrapped(node);
    const declaration = ts.isCallExpression(parent) ? libraryCallAt(project, parent) : undefined;
    const model = declaration && modelOf(declaration);
    const isListed =
      ts.isSpreadAssignment(parent) ||
      ts.isForInStatement(parent) ||
      (!!model &&
        ts.isCallExpression(parent) &&
        roleAt(
          model,
          parent.arguments.findIndex((given) => unwrap(given) === node),
        )?.sees === "keys");
    if (isListed) return [{ node, how: "this listing", certainty: "proved", trail: [] }];
    const isByName =
      ts.isPropertyAccessExpression(parent) ||
      ts.isExportSpecifier(parent) ||
      isInType(node) ||
      (ts.isVariableDeclaration(parent) && ts.isObjectBindingPattern(parent.name));
    return isByName || !losesSome
      ? []
      : [{ node, how: "this use of the whole module", certainty: "possible", trail: [] }];
  });
}

/** An `import()` whose path is put together, and may lead to a file. */
function computedImportsOf(project: Project, path: string): Sighting[] {
  const leadsThere = (call: ts.CallExpression): boolean => {
    const [given] = call.arguments;
    const isImport =
      call.expression.kind === ts.SyntaxKind.ImportKeyword ||
      (ts.isIdentifier(call.expression) && call.expression.text === "require");
    if (!isImport || !given || ts.isStringLiteralLike(given)) return false;
    const start = ts.isTemplateExpression(given)
      ? given.head
      : ts.isBinaryExpression(given)
        ? given.getFirstToken()
        : undefined;
    const prefix = start && (ts.isStringLiteralLike(start) || ts.isTemplateHead(start)) ? start.text : "";
    const folder = prefix.slice(0, prefix.lastIndexOf("/") + 1);
    // A path that is wholly computed can only be meant for a file that nothing imports by name.
    if (!prefix.startsWith("."))
      return (
        prefix === "" &&
        project.files.every(({ fileName }) => !project.compilation.dependenciesOf(fileName).includes(path))
      );
    return isInside(joinPath(call.getSourceFile().fileName, "..", folder), path);
  };
  return project.files
    .filter(({ text }) => /\b(import|require)\(/.test(text))
    .flatMap((file) => findAll(file, ts.isCallExpression))
    .filter(leadsThere)
    .map((node) => ({ node, how: "this import by a computed path", certainty: "possible", trail: [] }));
}

export function changedExports({ before, after, edited }: Trial): Problem[] {
  const files = edited.flatMap(({ fileName }) => before.program.getSourceFile(fileName) ?? []);
  const namespaces = before
    .withImporters(files)
    .flatMap((file) => importsOf(file))
    .filter(({ imported }) => imported === "*")
    .map(({ local, specifier }) => ({ local, module: before.moduleAt(specifier) }));
  const modules = new Set([
    ...files,
    ...namespaces.flatMap(({ module }) => (module && before.owns(module) ? [module] : [])),
  ]);
  return [...modules].flatMap((module) => {
    const [was, is] = [valuesExportedBy(before, module.fileName), valuesExportedBy(after, module.fileName)];
    if (was.join() === is.join()) return [];
    const losesSome = was.some((name) => !is.includes(name));
    const sightings = [
      ...namespaces
        .filter((found) => found.module === module)
        .flatMap(({ local }) => listingsOf(before, local, losesSome)),
      ...(losesSome ? computedImportsOf(before, module.fileName) : []),
    ];
    const what = `What ${before.shortPath(module.fileName)} exports would change`;
    return problemsFrom(before, sightings, { code: "own-properties", what, remedy: "Change this code first." });
  });
}
