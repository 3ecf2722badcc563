// Deleting declarations, with what only they used, their exports, and the files that they leave empty.
import { ts } from "ts-morph";
import type { Class } from "../../analysis/classes/classes.js";
import {
  initializerOf,
  isDecorated,
  isMemberDeclaration,
  keyOf,
  membersOf,
  ownerOf,
} from "../../analysis/classes/members.js";
import { referencesToMember } from "../../analysis/classes/references.js";
import { isEntryPoint, isExported, symbolOfDeclaration } from "../../analysis/modules/exports.js";
import { childrenOf, contains, findAll, statementOf } from "../../analysis/syntax/nodes.js";
import {
  declarationOf,
  importsOf,
  isTopLevel,
  originAt,
  referencesTo,
  symbolAt,
} from "../../analysis/syntax/symbols.js";
import { getOrCreate, isDefined, reachable, unique } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import type { Draft } from "../draft.js";
import { removeItems } from "../text/lists.js";
import { changesNothing } from "../../analysis/effects/effects.js";

/** The uses of a private member, or of a declaration that its file keeps to itself. Nothing, for any other. */
function usesOfHelper(
  project: Project,
  declaration: ts.Declaration,
): { nodes: readonly ts.Node[]; uses: readonly ts.Node[] } | undefined {
  const { checker } = project;
  const owner = isMemberDeclaration(declaration) && !ts.isParameter(declaration) ? ownerOf(declaration) : undefined;
  const member = owner && isMemberDeclaration(declaration) ? membersOf(owner).get(keyOf(declaration)) : undefined;
  const isIdle = (code: ts.Node | undefined): boolean => !code || changesNothing(project, code);
  if (member)
    return member.visibility === "private" && !isDecorated(member) && isIdle(initializerOf(member))
      ? { nodes: member.declarations, uses: referencesToMember(project, member).map(({ node }) => node) }
      : undefined;
  const symbol = symbolOfDeclaration(checker, declaration);
  const statement = statementOf(declaration);
  const isWhole =
    statement === declaration
      ? !ts.isModuleDeclaration(statement) && !ts.isImportEqualsDeclaration(statement)
      : ts.isVariableDeclaration(declaration) && childrenOf(declaration.parent).length === 1;
  const file = declaration.getSourceFile();
  if (
    !symbol ||
    !isWhole ||
    !isTopLevel(declaration) ||
    !ts.isExternalModule(file) ||
    isExported(checker, declaration) ||
    !isIdle(statement)
  )
    return undefined;
  return { nodes: (symbol.declarations ?? []).map(statementOf), uses: referencesTo(checker, symbol, file) };
}

/** Some code, and the private members and the helpers that nothing else uses. */
export function withHelpers(project: Project, going: readonly ts.Node[]): ts.Node[] {
  const usedBy = (code: ts.Node): ts.Declaration[] =>
    findAll(code, ts.isMemberName)
      .flatMap((name) => declarationOf(symbolAt(project.checker, name)) ?? [])
      .filter((found) => found.getSourceFile() === code.getSourceFile());
  const candidates = new Map<ts.Node, ReturnType<typeof usesOfHelper>>();
  reachable(going, (code) =>
    usedBy(code).flatMap((found) => getOrCreate(candidates, found, () => usesOfHelper(project, found))?.nodes ?? []),
  );
  for (let helpers = [...candidates.values()].filter(isDefined); ;) {
    const all = unique([...going, ...helpers.flatMap(({ nodes }) => nodes)]);
    const exclusive = helpers.filter(({ uses }) => uses.every((use) => all.some((node) => contains(node, use))));
    if (exclusive.length === helpers.length)
      return all.filter((node) => !all.some((other) => other !== node && contains(other, node)));
    helpers = exclusive;
  }
}

/** Takes a declaration out of every list of exports and imports. Returns the statements that have nothing else in them. */
function withdraw(draft: Draft, declaration: ts.Node): ts.Node[] {
  const { project, checker } = draft;
  const symbol = symbolOfDeclaration(checker, declaration);
  const isIt = (name: ts.Node): boolean => originAt(checker, name) === symbol;
  return project.withImporters([declaration.getSourceFile()]).flatMap((file) => {
    for (const { local } of importsOf(file).filter((found) => isIt(found.local)))
      draft.fileOf(file).forgotten.add(local.text);
    return file.statements.filter((statement) => {
      if (ts.isExportAssignment(statement)) return isIt(statement.expression);
      const list =
        ts.isExportDeclaration(statement) && statement.exportClause && ts.isNamedExports(statement.exportClause)
          ? statement.exportClause.elements
          : [];
      const going = [...list].filter(({ name }) => isIt(name));
      if (going.length > 0 && going.length < list.length) removeItems(draft.fileOf(file), list, going);
      return going.length > 0 && going.length === list.length;
    });
  });
}

/** A file that is only loaded for its effects is somebody's entry. */
function canBeDeleted(project: Project, file: ts.SourceFile, going: readonly ts.Node[]): boolean {
  const isIdle = (statement: ts.Statement): boolean =>
    going.includes(statement) || (ts.isImportDeclaration(statement) && !!statement.importClause);
  const isLoaded = project
    .importersOf(file)
    .some(({ statements }) =>
      statements.some(
        (found) =>
          ts.isImportDeclaration(found) && !found.importClause && project.moduleAt(found.moduleSpecifier) === file,
      ),
    );
  return file.statements.every(isIdle) && !isLoaded && !isEntryPoint(file);
}

/** Deletes members and statements. A file with nothing left goes too, and so do the barrels' lines for it. */
export function deleteAll(draft: Draft, nodes: readonly ts.Node[]): void {
  const { project } = draft;
  const classes = nodes.flatMap(
    (node) =>
      (ts.isVariableStatement(node)
        ? findAll(node, ts.isClassExpression).slice(0, 1)
        : ts.isClassDeclaration(node)
          ? [node]
          : []) as Class[],
  );
  const going = [...nodes, ...classes.flatMap((node) => withdraw(draft, node))];
  for (const node of going) {
    const file = draft.fileOf(node);
    const source = node.getSourceFile();
    const siblings = ts.isObjectLiteralExpression(node.parent) ? node.parent.properties : undefined;
    if (!siblings) file.remove(node);
    else if (siblings.length > 1) removeItems(file, siblings, [node]);
    else file.replace(node.parent, "{}");
    if (file.isDeleted || !canBeDeleted(project, source, going)) continue;
    file.isDeleted = true;
    for (const { statements } of project.importersOf(source))
      going.push(
        ...statements.filter(
          (found) =>
            ts.isExportDeclaration(found) &&
            project.moduleAt(found.moduleSpecifier) === source &&
            !going.includes(found),
        ),
      );
  }
}
