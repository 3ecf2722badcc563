import path from "node:path";
import { ts } from "ts-morph";
import { moduleLoadingOf } from "../../analysis/modules/module-loading.js";
import { hasModifier, statementOf } from "../../analysis/syntax/nodes.js";
import {
  declarationOf,
  exportNameOf,
  importBehind,
  importsOf,
  isGlobal,
  isTopLevel,
  lookUp,
  originAt,
  originOf,
  type Import,
} from "../../analysis/syntax/symbols.js";
import { camelCase, capitalize, firstFree, pascalCase } from "../../model/words.js";
import { nearestManifest } from "../../workspace/manifest.js";
import { joinPath, relativePath, withoutExtension } from "../../workspace/paths.js";
import type { Draft } from "../draft.js";
import type { FileDraft, ImportRequest } from "../file-draft.js";
import { specifierFor, specifierFromAnotherPackage } from "./specifiers.js";

type Source = Omit<ImportRequest, "local">;

/** There is no way to write this symbol's name in that file. */
export class Unnameable extends Error {
  constructor(readonly symbol: ts.Symbol) {
    super(`${symbol.name} cannot be named`);
  }
}

function meaningOf(symbol: ts.Symbol): ts.SymbolFlags | undefined {
  const { Value, Type, Namespace, Alias } = ts.SymbolFlags;
  if (symbol.flags & Alias) return undefined;
  return symbol.flags & Type ? Type : symbol.flags & Value ? Value : Namespace;
}

/** Gives a symbol a name that means it at one place in one file, importing or exporting as needed. */
export class Naming {
  private readonly checker: ts.TypeChecker;

  constructor(
    private readonly draft: Draft,
    private readonly file: FileDraft,
    private readonly at: ts.Node | undefined,
  ) {
    this.checker = draft.checker;
  }

  /** `symbol` may be an import, in which case it is imported here as it was there. */
  nameOf(symbol: ts.Symbol): string {
    const { checker, draft, file } = this;
    const origin = originOf(checker, symbol);
    const declaration = declarationOf(origin);
    const ownName = (declaration && ts.getNameOfDeclaration(declaration)?.getText()) ?? origin.name;
    const behind = importBehind(symbol);
    const preferred = behind?.local.text ?? (ownName === "default" ? this.nameAfterFile(declaration) : ownName);

    const newHome = draft.moved.get(origin);
    if (newHome) return this.nameOfNew(newHome, ownName);
    const visible = [
      preferred,
      ownName,
      ...(file.source ? importsOf(file.source) : []).map(({ local }) => local.text),
    ].find((name) => this.means(name, origin));
    if (visible !== undefined && !(isGlobal(checker, origin) && file.imports.some(({ local }) => local === visible))) {
      file.claimed.add(visible);
      return visible;
    }
    if (isGlobal(checker, origin)) return `globalThis.${ownName}`;
    if (behind) return this.request(this.sourceLike(behind, origin), preferred);
    if (!declaration) throw new Unnameable(symbol);
    if (ts.isEnumMember(declaration)) return `${this.nameOfHolder(declaration.parent, origin)}.${ownName}`;
    if (!isTopLevel(declaration)) throw new Unnameable(symbol);
    const viaNamespace = this.throughNamespaceImport(origin);
    if (viaNamespace) return viaNamespace;
    const source = this.sourceOfExport(origin, declaration);
    if (source) return this.request(source, preferred);

    const statement = statementOf(declaration);
    if (ts.isModuleBlock(statement.parent)) {
      if (draft.project.isEditable(statement.getSourceFile())) this.exportAll(origin);
      else if (!checker.getSymbolAtLocation(statement.parent.parent.name)?.exports?.has(origin.escapedName))
        throw new Unnameable(symbol);
      return `${this.nameOfHolder(statement.parent.parent, origin)}.${ownName}`;
    }
    const home = declaration.getSourceFile();
    if (!draft.project.isEditable(home) || home === file.source || draft.project.areApart(home.fileName, file.path))
      throw new Unnameable(symbol);
    this.exportAll(origin);
    return this.request(this.sourceIn(home.fileName, ownName), preferred);
  }

  /** A global that new code uses, such as `Error` or `Partial`: through `globalThis` where the name means something else. */
  global(name: string): string {
    const { checker, file } = this;
    const found = lookUp(checker, name, this.at);
    const isHidden = (found && !isGlobal(checker, found)) ?? false;
    if (isHidden || this.isDeclaredByEdit(name)) return `globalThis.${name}`;
    file.claimed.add(name);
    return name;
  }

  /** The name here of a package's export. */
  nameOfExport(specifier: string, imported: string): string {
    const known = (this.file.source ? importsOf(this.file.source) : []).find(
      (found) => found.specifier.text === specifier && found.imported === imported,
    );
    return known?.local.text ?? this.request({ specifier, path: undefined, imported }, imported);
  }

  /** The name here of something that the edit declares in `home`. */
  nameOfNew(home: FileDraft, name: string): string {
    if (home === this.file || !home.isModule) return name;
    return this.request(this.sourceIn(home.path, home.exportAssignment === name ? "=" : name), name, true);
  }

  /** A specifier that leads from here to where another file's does. One that this package cannot use is a conflict. */
  specifierLike(specifier: ts.StringLiteralLike): string {
    const { draft, file } = this;
    if (!draft.project.areApart(specifier.getSourceFile().fileName, file.path)) return this.rebased(specifier);
    return specifierFromAnotherPackage(draft, specifier, file.path) ?? this.rebased(specifier);
  }

  private rebased(specifier: ts.StringLiteralLike): string {
    const from = specifier.getSourceFile().fileName;
    if (!specifier.text.startsWith(".") || path.dirname(from) === path.dirname(this.file.path)) return specifier.text;
    const relative = relativePath(path.dirname(this.file.path), joinPath(path.dirname(from), specifier.text));
    return /^\.\.(\/|$)/.test(relative) ? relative : `./${relative}`;
  }

  private isDeclaredByEdit(name: string): boolean {
    const { draft, file } = this;
    return (
      file.imports.some(({ local }) => local === name) || (draft.newName?.file === file && draft.newName.name === name)
    );
  }

  private means(name: string, origin: ts.Symbol): boolean {
    const found = lookUp(this.checker, name, this.at, meaningOf(origin));
    if (!found) return false;
    const foundOrigin = originOf(this.checker, found);
    if (this.checker.getMergedSymbol(foundOrigin) === this.checker.getMergedSymbol(origin)) return true;
    const [here, there] = [importBehind(foundOrigin), importBehind(origin)];
    return (
      !!here && !!there && here.imported === there.imported && here.specifier.text === this.rebased(there.specifier)
    );
  }

  private nameAfterFile(declaration: ts.Node | undefined): string {
    return pascalCase(withoutExtension(path.basename(declaration?.getSourceFile().fileName ?? "value")));
  }

  private nameOfHolder(holder: ts.EnumDeclaration | ts.ModuleDeclaration, member: ts.Symbol): string {
    const symbol = ts.isIdentifier(holder.name) ? this.checker.getSymbolAtLocation(holder.name) : undefined;
    if (!symbol) throw new Unnameable(member);
    return this.nameOf(symbol);
  }

  private exportAll(origin: ts.Symbol): void {
    for (const statement of (origin.declarations ?? []).map(statementOf)) {
      if (!hasModifier(statement, ts.SyntaxKind.ExportKeyword)) this.draft.fileOf(statement).export(statement);
    }
  }

  private throughNamespaceImport(origin: ts.Symbol): string | undefined {
    for (const { imported, local, specifier } of this.file.source ? importsOf(this.file.source) : []) {
      const name =
        imported === "*" ? exportNameOf(this.checker, this.checker.getSymbolAtLocation(specifier), origin) : undefined;
      if (name) return `${local.text}.${name}`;
    }
    return undefined;
  }

  private sourceIn(filePath: string, imported: string): Source {
    const isApart = this.draft.project.areApart(this.file.path, filePath);
    return {
      specifier: specifierFor(this.draft, this.file.path, filePath),
      path: isApart ? undefined : filePath,
      imported,
    };
  }

  private sourceLike(model: Import, origin: ts.Symbol): Source {
    const { project } = this.draft;
    const module = project.moduleAt(model.specifier);
    const declaration = declarationOf(origin);
    const isOwn = module !== undefined && project.owns(module);
    // A barrel that loads this file would close a cycle, so its export is fetched from where it is declared.
    const leadsBack =
      isOwn &&
      [this.file.path, model.specifier.getSourceFile().fileName].some((found) =>
        moduleLoadingOf(project).loadedBy(module.fileName).has(found),
      );
    const direct =
      leadsBack && declaration && declaration.getSourceFile() !== module && model.imported !== "*"
        ? this.sourceOfExport(origin, declaration)
        : undefined;
    const attributes = ts.findAncestor(model.binding, ts.isImportDeclaration)?.attributes?.getText();
    return (
      direct ?? {
        specifier: this.specifierLike(model.specifier),
        path: isOwn ? module.fileName : undefined,
        imported: model.imported,
        attributes,
      }
    );
  }

  private sourceOfExport(origin: ts.Symbol, declaration: ts.Node): Source | undefined {
    const { checker, draft } = this;
    const home = declaration.getSourceFile();
    const isLocal = draft.project.owns(home) && !draft.project.areApart(home.fileName, this.file.path);
    if (!isLocal) {
      for (const file of [this.file.source ?? draft.target.getSourceFile(), ...draft.project.files]) {
        for (const { specifier } of importsOf(file).filter((found) => !found.specifier.text.startsWith("."))) {
          const imported = exportNameOf(checker, checker.getSymbolAtLocation(specifier), origin);
          if (imported) return { specifier: specifier.text, path: undefined, imported };
        }
      }
    }
    const ambient = ts.findAncestor(
      declaration,
      (node): node is ts.ModuleDeclaration => ts.isModuleDeclaration(node) && ts.isStringLiteral(node.name),
    );
    const isAssigned = home.statements.some(
      (found) => ts.isExportAssignment(found) && found.isExportEquals && originAt(checker, found.expression) === origin,
    );
    const imported = isAssigned
      ? "="
      : exportNameOf(checker, checker.getSymbolAtLocation(ambient?.name ?? home), origin);
    if (!imported) return undefined;
    if (ambient) return { specifier: ambient.name.text, path: undefined, imported };
    if (draft.project.owns(home)) return home === this.file.source ? undefined : this.sourceIn(home.fileName, imported);
    const manifest = nearestManifest(path.dirname(home.fileName));
    const isEntry = manifest?.entryPoints.some((entry) => withoutExtension(entry) === withoutExtension(home.fileName));
    return isEntry && manifest?.name
      ? { specifier: manifest.name.replace(/^@types\//, ""), path: undefined, imported }
      : undefined;
  }

  private request(source: Source, preferred: string, isNew = false): string {
    const { file } = this;
    const known = file.imports.find(
      (request) =>
        request.imported === source.imported &&
        (request.path ?? request.specifier) === (source.path ?? source.specifier),
    );
    if (known) return known.local;
    // What the edit moves away frees its name.
    const existing = lookUp(this.checker, preferred, this.at);
    const isVacated = isNew && existing !== undefined && this.draft.moved.has(originOf(this.checker, existing));
    const stem = path.basename(withoutExtension(source.specifier));
    const qualifier = pascalCase(stem) === pascalCase(preferred) ? "imported" : stem;
    const qualified = /^\p{Lu}+(_|$)/u.test(preferred)
      ? `${stem.replace(/\W+/g, "_").toUpperCase()}_${preferred}`
      : (/^\p{Lu}/u.test(preferred) ? pascalCase(qualifier) : camelCase(qualifier)) + capitalize(preferred);
    const local = isVacated
      ? preferred
      : firstFree([preferred, qualified], (name) => file.isTaken(this.checker, name, this.at));
    file.claimed.add(local);
    file.imports.push({ ...source, local });
    return local;
  }
}
