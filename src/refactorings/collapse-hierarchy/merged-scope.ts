import { ts } from "ts-morph";
import { classNameOf, constructorOf, superCallOf, type Class } from "../../analysis/classes/classes.js";
import { contains, findAll, findRunning, isInType, isReference, isVariableName } from "../../analysis/syntax/nodes.js";
import { declarationOf, lookUp, symbolAt } from "../../analysis/syntax/symbols.js";
import type { Destination, Rewrite } from "../../editing/destination.js";
import { renaming } from "../../editing/names/rename-capturers.js";
import { isDefined, unique } from "../../model/collections.js";
import type { Span } from "../../model/outcome.js";
import { camelCase, capitalize, firstFree } from "../../model/words.js";

function variableNamesIn(code: ts.Node | undefined): string[] {
  return (code ? findAll(code, ts.isIdentifier) : []).filter(isVariableName).map(({ text }) => text);
}

function isLocal(node: ts.Node): node is ts.NamedDeclaration {
  return (
    ts.isVariableDeclaration(node) ||
    ts.isBindingElement(node) ||
    ts.isFunctionDeclaration(node) ||
    ts.isClassDeclaration(node)
  );
}

/** The names in a subclass's constructor once it also holds its parent's. None may hide what another means. */
export class MergedScope {
  /** The code that stands for each parameter and local, of either constructor, that is written anew. */
  readonly bindings = new Map<ts.Node, string>();
  /** The subclass's variables that would hide a name from the code that comes in. They take another. */
  readonly renamed: ts.Declaration[] = [];
  private readonly taken: string[] = [];

  constructor(
    private readonly to: Destination,
    private readonly gone: Class,
    private readonly heir: Class,
    private readonly rewriteOthers: Rewrite,
  ) {}

  /** `initializers` are those of the fields that the constructor will assign. */
  merge(initializers: readonly ts.Node[]): void {
    const { checker } = this.to.draft;
    const [above, own] = [constructorOf(this.gone), constructorOf(this.heir)];
    if (!own) return;
    const outerNames = [above, ...initializers].filter(isDefined).flatMap((code) =>
      findAll(code, isReference)
        .filter((name) => !isInType(name) && !contains(code, declarationOf(symbolAt(checker, name)) ?? this.heir))
        .map(({ text }) => text),
    );
    this.taken.push(...variableNamesIn(own), ...outerNames);
    for (const name of unique(outerNames)) {
      const hiding = declarationOf(lookUp(checker, name, superCallOf(this.heir), ts.SymbolFlags.Value));
      if (!hiding || !contains(own, hiding)) continue;
      this.renamed.push(hiding);
      this.bindings.set(hiding, this.take([(ts.isParameter(hiding) ? "initial" : "own") + capitalize(name)]));
    }
    for (const local of above ? [...above.parameters, above.body].flatMap((code) => findRunning(code, isLocal)) : [])
      if (local.name && ts.isIdentifier(local.name)) this.bindings.set(local, this.freeName(local.name.text));
  }

  /** Gives the renamed variables their new names, but for the code in `rewritten`. */
  renameInPlace(rewritten: ts.Node): void {
    const own = constructorOf(this.heir);
    for (const name of own ? findAll(own, ts.isIdentifier) : []) {
      const text = contains(rewritten, name) ? undefined : this.boundTextOf(name);
      if (text !== undefined) this.to.file.replace(name, renaming(name, text).text);
    }
  }

  /** A name for one of the parent's variables: its own, if that is free. */
  freeName(name: string): string {
    return this.take([name, camelCase(classNameOf(this.gone)) + capitalize(name)], name);
  }

  readonly rewrite: Rewrite = (node) => {
    const text = ts.isIdentifier(node) ? this.boundTextOf(node) : undefined;
    if (text === undefined || !ts.isIdentifier(node)) return this.rewriteOthers(node);
    return text === node.text ? text : renaming(node, text).text;
  };

  copy(node: ts.Node, span?: Span): string {
    return this.to.copy(node, { span, rewrite: this.rewrite });
  }

  private boundTextOf(name: ts.Identifier): string | undefined {
    if (this.bindings.has(name.parent) && ts.getNameOfDeclaration(name.parent as ts.Declaration) === name)
      return this.bindings.get(name.parent);
    if (!isReference(name)) return undefined;
    const declaration = declarationOf(symbolAt(this.to.draft.checker, name));
    return declaration && this.bindings.get(declaration);
  }

  private take(candidates: readonly string[], own?: string): string {
    const above = variableNamesIn(constructorOf(this.gone));
    const name = firstFree(
      candidates,
      (found) => this.taken.includes(found) || (found !== own && above.includes(found)),
    );
    this.taken.push(name);
    return name;
  }
}
