import { ts } from "ts-morph";
import { groupBy, isDefined, memoized, reachable } from "../../model/collections.js";
import { packageOf, readManifest } from "../../workspace/manifest.js";
import { Project } from "../../workspace/project.js";
import { chainOf } from "../classes/chain.js";
import { hierarchyOf } from "../classes/hierarchy.js";
import { isMemberDeclaration, visibilityOf } from "../classes/members.js";
import { returnSlotOf } from "../compare/counterparts.js";
import { isReference, walk } from "../syntax/nodes.js";
import { originAt, originOf } from "../syntax/symbols.js";
import { typesWithin } from "../syntax/types.js";
import { isEntryPoint, symbolOfDeclaration } from "./exports.js";

/** The files that a package's users import: those that its `package.json` leads to, and those that it may. */
function entriesOf(project: Project): { named: ts.SourceFile[]; possible: ts.SourceFile[] } {
  const passesOn = (statement: ts.Statement): boolean =>
    ts.isExportDeclaration(statement) && statement.moduleSpecifier !== undefined;
  const packages = [...groupBy(project.files, ({ fileName }) => packageOf(fileName))].map(([folder, files]) => {
    const manifest = folder === undefined ? undefined : readManifest(folder);
    const named = files.filter((file) => manifest && isEntryPoint(file, manifest));
    // A bundle may be built from any file that nothing imports. A barrel that nothing imports can be for nobody else.
    const mayBeEntry = (file: ts.SourceFile): boolean =>
      (!!manifest?.entryPoints.length || file.statements.some(passesOn)) && project.importersOf(file).length === 0;
    return { named, possible: named.some((file) => !file.isDeclarationFile) ? [] : files.filter(mayBeEntry) };
  });
  return { named: packages.flatMap(({ named }) => named), possible: packages.flatMap(({ possible }) => possible) };
}

/** What the importers of some files can get at: the exports, what the types of those mention, and their ancestors. */
function surfaceBehind(project: Project, entries: readonly ts.SourceFile[]): ReadonlySet<ts.Node> {
  const { checker } = project;
  const hierarchy = hierarchyOf(project);
  const roots = entries.flatMap((file) => checker.getSymbolAtLocation(file) ?? []);
  const isOurs = (symbol: ts.Symbol): boolean =>
    !!symbol.declarations?.some((found) => project.owns(found.getSourceFile()));
  const typesIn = (declaration: ts.Node): ts.Symbol[] => {
    const found: ts.Symbol[] = [];
    walk(declaration, (node) => {
      if (ts.isBlock(node) || (isMemberDeclaration(node) && !ts.isParameter(node) && visibilityOf(node) === "private"))
        return false;
      const isInferred =
        (ts.isFunctionLike(node) || ts.isPropertyDeclaration(node) || ts.isVariableDeclaration(node)) && !node.type;
      const type = !isInferred
        ? undefined
        : ts.isFunctionLike(node)
          ? returnSlotOf(checker, node).type
          : checker.getTypeAtLocation(node);
      if (type) found.push(...[...typesWithin(checker, type)].flatMap((inner) => inner.getSymbol() ?? []));
      if (isReference(node) || ts.isQualifiedName(node)) found.push(...[originAt(checker, node)].filter(isDefined));
      return true;
    });
    return found;
  };
  const exposed = reachable(roots, (symbol) =>
    (symbol.flags & ts.SymbolFlags.Module
      ? [...checker.getExportsOfModule(symbol), ...(symbol.exports?.values() ?? [])].map((found) =>
          originOf(checker, found),
        )
      : []
    )
      .concat((symbol.declarations ?? []).filter((found) => !ts.isSourceFile(found)).flatMap(typesIn))
      .filter(isOurs),
  );
  const classes = hierarchy.classes.filter((node) =>
    exposed.has(symbolOfDeclaration(checker, node) ?? checker.getUnknownType().symbol),
  );
  return new Set([
    ...[...exposed].flatMap(({ declarations }) => declarations ?? []),
    ...classes.flatMap((node) => chainOf(project, node)),
  ]);
}

const publicSurfaceOf = memoized((project: Project) => {
  const { named, possible } = entriesOf(project);
  return { published: surfaceBehind(project, named), possible: surfaceBehind(project, possible) };
});

/** Whether code outside the workspace can get at a declaration. `possibly` where the package's entry is a guess. */
export function isPublished(project: Project, declaration: ts.Node, how: "surely" | "possibly" = "surely"): boolean {
  const { published, possible } = publicSurfaceOf(project);
  return published.has(declaration) || (how === "possibly" && possible.has(declaration));
}
