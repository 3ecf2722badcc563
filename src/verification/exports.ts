// The exports judge: a module's exports change only where no code goes through all of them.
import { ts } from "ts-morph";
import { libraryCallAt } from "../analysis/calls/callees.js";
import { modelOf, roleAt } from "../analysis/escape/library-models.js";
import type { Sighting } from "../analysis/escape/uses.js";
import { mentionsOf } from "../analysis/syntax/mentions.js";
import { findAll, isInType, isReference, wrapped } from "../analysis/syntax/nodes.js";
import { declarationOf, importsOf, originAt } from "../analysis/syntax/symbols.js";
import { isInside, joinPath } from "../workspace/paths.js";
import type { Project } from "../workspace/project.js";
import { type Trial, type Problem, editedBefore } from "./problem.js";
import { problemsFrom } from "./sightings.js";
import { typeAt } from "../analysis/syntax/types.js";
import { accessAt } from "../analysis/classes/member-uses.js";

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

/** The expressions in a file that stand for a whole module: an `import * as`, or what an `import()` gives. */
function namespacesIn(project: Project, file: ts.SourceFile): { node: ts.Expression; module: ts.SourceFile }[] {
  const isImport = ({ expression }: ts.CallExpression): boolean => expression.kind === ts.SyntaxKind.ImportKeyword;
  const isLoading = file.text.includes("import(") && findAll(file, ts.isCallExpression).some(isImport);
  const names = importsOf(file)
    .filter(({ local }) => originAt(project.checker, local)?.declarations?.some(ts.isSourceFile))
    .flatMap(({ local }) =>
      mentionsOf([file], local.text)
        .filter(ts.isIdentifier)
        .filter((name) => name !== local),
    );
  const isRenamed = names.some((name) => ts.isVariableDeclaration(name.parent));
  const candidates =
    isLoading || isRenamed ? [...findAll(file, ts.isIdentifier), ...findAll(file, ts.isAwaitExpression)] : names;
  // `import(…).then(register)` hands the whole module on.
  const promised = (isLoading ? findAll(file, ts.isCallExpression) : []).flatMap(
    ({ expression, arguments: [given] }) => {
      const access = accessAt(expression);
      return access?.name === "then" && given && !ts.isFunctionLike(given) ? (access.receiver ?? []) : [];
    },
  );
  return [...candidates, ...promised]
    .filter((node) => !ts.isIdentifier(node) || (isReference(node) && !isInType(node)))
    .flatMap((node) => {
      const type = typeAt(project.checker, node);
      const module = declarationOf(
        (promised.includes(node) ? project.checker.getAwaitedType(type) : type)?.getSymbol(),
      );
      return module && ts.isSourceFile(module) && project.owns(module) ? [{ node, module }] : [];
    });
}

/** `Object.values(models)`, of an `import * as models`, is a common way to register classes. */
function listingAt(project: Project, node: ts.Expression): Sighting[] {
  const value = wrapped(node);
  const { parent } = value;
  const declaration = ts.isCallExpression(parent) ? libraryCallAt(project, parent) : undefined;
  const model = declaration && modelOf(declaration);
  const role =
    model && ts.isCallExpression(parent)
      ? roleAt(
          model,
          parent.arguments.findIndex((given) => given === value),
        )
      : undefined;
  if (ts.isSpreadAssignment(parent) || ts.isForInStatement(parent) || role?.sees === "keys")
    return [{ node, how: "this listing", certainty: "proved", trail: [] }];
  // The uses of a variable are looked at in their turn.
  const isHarmless =
    (ts.isPropertyAccessExpression(parent) && parent.name.text !== "then") ||
    ts.isExportSpecifier(parent) ||
    ts.isExpressionStatement(parent) ||
    (ts.isVariableDeclaration(parent) && !parent.type);
  return isHarmless ? [] : [{ node, how: "this use of the whole module", certainty: "possible", trail: [] }];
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

export function changedExports(trial: Trial): Problem[] {
  const { before, after } = trial;
  const files = editedBefore(trial);
  const differs = ({ fileName }: ts.SourceFile): boolean =>
    valuesExportedBy(before, fileName).join() !== valuesExportedBy(after, fileName).join();
  if (!files.some(differs)) return [];
  const namespaces = before.withImporters(files).flatMap((file) => namespacesIn(before, file));
  const modules = new Set([...files, ...namespaces.map(({ module }) => module)]);
  return [...modules].flatMap((module) => {
    const [was, is] = [valuesExportedBy(before, module.fileName), valuesExportedBy(after, module.fileName)];
    if (was.join() === is.join()) return [];
    const losesSome = was.some((name) => !is.includes(name));
    const sightings = [
      ...namespaces.filter((found) => found.module === module).flatMap(({ node }) => listingAt(before, node)),
      ...(losesSome ? computedImportsOf(before, module.fileName) : []),
    ];
    const what = `What ${before.shortPath(module.fileName)} exports would change`;
    return problemsFrom(before, sightings, { code: "own-properties", what, remedy: "Change this code first." });
  });
}
