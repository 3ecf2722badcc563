// Who can import a declaration.
import path from "node:path";
import { ts } from "ts-morph";
import { nearestManifest } from "../../workspace/manifest.js";
import { relativePath, withoutExtension } from "../../workspace/paths.js";
import { hasModifier, statementOf } from "../syntax/nodes.js";
import { exportNameOf, originAt } from "../syntax/symbols.js";

export function symbolOfDeclaration(checker: ts.TypeChecker, declaration: ts.Node): ts.Symbol | undefined {
  const { name }: { name?: ts.Node; kind: ts.SyntaxKind } =
    ts.isClassExpression(declaration) && ts.isVariableDeclaration(declaration.parent)
      ? declaration.parent
      : declaration;
  return name ? originAt(checker, name) : checker.getTypeAtLocation(declaration).getSymbol();
}

/** Whether other files can import a declaration from its own. */
export function isExported(checker: ts.TypeChecker, declaration: ts.Node): boolean {
  if (hasModifier(statementOf(declaration), ts.SyntaxKind.ExportKeyword)) return true;
  const symbol = symbolOfDeclaration(checker, declaration);
  return (
    !!symbol && exportNameOf(checker, checker.getSymbolAtLocation(declaration.getSourceFile()), symbol) !== undefined
  );
}

/** Whether a file's package names it, or what it is built to, in `exports`, `main` or `types`. */
export function isEntryPoint({ fileName }: ts.SourceFile, manifest = nearestManifest(path.dirname(fileName))): boolean {
  if (!manifest) return false;
  // An entry point names built output, so sources are matched by their path below the first folders.
  const keyOf = (file: string): string =>
    withoutExtension(relativePath(manifest.folder, file)).replace(
      /^((src|source|dist|lib|build|out|esm|cjs|es|mjs|commonjs|types|typings)\/)+/,
      "",
    );
  const key = keyOf(fileName);
  return manifest.entryPoints.map(keyOf).some((entry) => {
    const [before = "", after] = entry.split("*");
    return after === undefined
      ? [entry, `${entry}/index`].includes(key) || entry.replace(/\.\w+$/, "") === key
      : key.startsWith(before) && key.endsWith(after);
  });
}
