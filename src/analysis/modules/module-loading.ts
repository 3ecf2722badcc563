import { ts } from "ts-morph";
import { getOrCreate, memoized, reachable } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { isDeferred } from "../effects/deferred.js";
import { hierarchyOf } from "../classes/hierarchy.js";
import { usagesIn } from "./import-usage.js";
import { declarationOf, importsOf, isTopLevel, originAt } from "../syntax/symbols.js";
import {
  callOf,
  callsBackAtOnce,
  hasModifier,
  isInType,
  isReference,
  isStatic,
  statementOf,
  unwrap,
  walk,
} from "../syntax/nodes.js";

/** An import or a re-export that is still there when the program runs. */
export interface RuntimeImport {
  readonly specifier: ts.Expression;
  /** The file's path, or the specifier where it leads outside the user's code. */
  readonly target: string;
  /** It binds no name, so it is there for its effects. */
  readonly isBare: boolean;
}

/** A name that a module needs while it loads, of something that exists only once its declaration has run. */
export interface LoadTimeUse {
  readonly name: ts.Identifier;
  readonly declaration: ts.Node;
  /** The loading module's statement that leads to the use. */
  readonly during: ts.Statement;
  /** How far its module has run by then. */
  readonly offset: number;
}

/** The import statements that bind a name which is used as a value, with their specifiers. */
const valueImportsIn = memoized(
  (file: ts.SourceFile): ReadonlyMap<ts.Node, ts.Expression> =>
    new Map(
      importsOf(file)
        .filter(
          ({ binding, local }) =>
            !ts.isTypeOnlyImportDeclaration(binding) && usagesIn(file).get(local.text) === "value",
        )
        .map(({ binding, specifier }) => [statementOf(binding), specifier]),
    ),
);

function survivingSpecifier(project: Project, statement: ts.Statement): ts.Expression | undefined {
  const file = statement.getSourceFile();
  const keepsAll = project.optionsFor(file.fileName).verbatimModuleSyntax === true;
  if (ts.isExportDeclaration(statement)) {
    const { exportClause, isTypeOnly, moduleSpecifier } = statement;
    if (isTypeOnly || !moduleSpecifier) return undefined;
    const isValue = (element: ts.ExportSpecifier): boolean =>
      !element.isTypeOnly &&
      ((originAt(project.checker, element)?.flags ?? ts.SymbolFlags.Value) & ts.SymbolFlags.Value) !== 0;
    return keepsAll || !exportClause || !ts.isNamedExports(exportClause) || exportClause.elements.some(isValue)
      ? moduleSpecifier
      : undefined;
  }
  if (ts.isImportDeclaration(statement)) {
    if (statement.importClause?.phaseModifier === ts.SyntaxKind.TypeKeyword) return undefined;
    if (keepsAll || !statement.importClause) return statement.moduleSpecifier;
  } else if (!ts.isImportEqualsDeclaration(statement)) return undefined;
  return valueImportsIn(file).get(statement);
}

function needsItsDeclarationRun(declaration: ts.Node): boolean {
  if (ts.isPropertyDeclaration(declaration))
    return isStatic(declaration) && !!declaration.initializer && isTopLevel(declaration.parent);
  if (!isTopLevel(declaration) || declaration.getSourceFile().isDeclarationFile) return false;
  if (ts.isEnumDeclaration(declaration)) return !hasModifier(declaration, ts.SyntaxKind.ConstKeyword);
  return (
    ts.isClassDeclaration(declaration) ||
    ts.isVariableDeclaration(declaration) ||
    ts.isBindingElement(declaration) ||
    ts.isModuleDeclaration(declaration)
  );
}

/** The code that runs when something is called or constructed. */
function codeRunBy(declaration: ts.Node): ts.Node[] {
  if (ts.isVariableDeclaration(declaration) || ts.isPropertyDeclaration(declaration))
    return declaration.initializer ? codeRunBy(unwrap(declaration.initializer)) : [];
  if (ts.isClassLike(declaration)) {
    return declaration.members.flatMap((member) =>
      ts.isConstructorDeclaration(member)
        ? codeRunBy(member)
        : ts.isPropertyDeclaration(member) && !isStatic(member)
          ? (member.initializer ?? [])
          : [],
    );
  }
  return ts.isFunctionLike(declaration) && "body" in declaration && declaration.body ? [declaration.body] : [];
}

/** Which modules load which, and in what order they then run. */
export class ModuleLoading {
  private readonly imports = new Map<string, readonly RuntimeImport[]>();
  private readonly uses = new Map<string, readonly LoadTimeUse[]>();

  constructor(private readonly project: Project) {}

  importsOf(path: string): readonly RuntimeImport[] {
    const { project } = this;
    return getOrCreate(this.imports, path, () => {
      const file = project.program.getSourceFile(path);
      if (!file || file.isDeclarationFile) return [];
      return file.statements.flatMap((statement) => {
        const specifier = survivingSpecifier(project, statement);
        if (!specifier) return [];
        const resolved = project.moduleAt(specifier);
        const target = resolved && project.owns(resolved) ? resolved.fileName : specifier.getText().slice(1, -1);
        return [{ specifier, target, isBare: ts.isImportDeclaration(statement) && !statement.importClause }];
      });
    });
  }

  /** A module and all that loading it loads. */
  loadedBy(path: string): Set<string> {
    return reachable([path], (found) => this.importsOf(found).map(({ target }) => target));
  }

  /** The order in which modules run when the program starts from one. */
  runOrderFrom(entry: string): string[] {
    const order: string[] = [];
    const started = new Set([entry]);
    const stack = [{ path: entry, next: 0 }];
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const target = this.importsOf(top.path)[top.next++]?.target;
      if (target === undefined) {
        order.push(top.path);
        stack.pop();
      } else if (!started.has(target)) {
        started.add(target);
        stack.push({ path: target, next: 0 });
      }
    }
    return order;
  }

  usesOf(path: string): readonly LoadTimeUse[] {
    return getOrCreate(this.uses, path, () => {
      const followed = new Set<ts.Node>();
      return (this.project.program.getSourceFile(path)?.statements ?? []).flatMap((statement) =>
        this.usesDuring(statement, followed),
      );
    });
  }

  private usesDuring(during: ts.Statement, followed: Set<ts.Node>): LoadTimeUse[] {
    const { checker } = this.project;
    const uses: LoadTimeUse[] = [];
    let offset = during.pos;
    const visit = (node: ts.Node): boolean => {
      if (
        node.parent === during &&
        ts.isClassElement(node) &&
        (isStatic(node) || ts.isClassStaticBlockDeclaration(node))
      )
        offset = node.pos;
      if (
        ts.isExportDeclaration(node) ||
        ts.isImportDeclaration(node) ||
        ts.isInterfaceDeclaration(node) ||
        ts.isTypeAliasDeclaration(node)
      )
        return false;
      if (isDeferred(node) || (ts.isPropertyDeclaration(node) && !isStatic(node))) return false;
      if (!ts.isIdentifier(node) || isInType(node)) return true;
      const access = ts.isPropertyAccessExpression(node.parent) && node.parent.name === node ? node.parent : undefined;
      const declarations = (access ?? isReference(node)) ? originAt(checker, node) : undefined;
      const declaration = declarationOf(declarations);
      if (!declaration) return false;
      if (needsItsDeclarationRun(declaration)) uses.push({ name: node, declaration, during, offset });
      const callee = access ?? node;
      const isRun =
        ts.isCallOrNewExpression(callee.parent) &&
        (callee.parent.expression === callee || callsBackAtOnce(callee.parent));
      if (!callOf(callee) && !isRun) return false;
      const isConstructed = ts.isClassLike(declaration) && ts.isNewExpression(callee.parent);
      const ancestors = isConstructed ? hierarchyOf(this.project).ancestorsOf(declaration) : [];
      for (const code of [...(declarations?.declarations ?? []), ...ancestors].flatMap(codeRunBy)) {
        if (followed.has(code)) continue;
        followed.add(code);
        walk(code, visit);
      }
      return false;
    };
    walk(during, visit);
    return uses;
  }
}

export const moduleLoadingOf = memoized((project: Project): ModuleLoading => new ModuleLoading(project));
