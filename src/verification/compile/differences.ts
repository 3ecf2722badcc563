import { ts } from "ts-morph";
import { classesIn, type Class } from "../../analysis/classes/classes.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import {
  EVERYTHING,
  GLOBALS,
  holderOf,
  outlineOf,
  type Declaration,
  type Link,
  type Outline,
} from "../../analysis/modules/outline.js";
import type { Difference } from "../../analysis/modules/ripple.js";
import { statementOf, unwrap } from "../../analysis/syntax/nodes.js";
import { isTopLevel, originAt } from "../../analysis/syntax/symbols.js";
import { getOrCreate, groupBy, unique } from "../../model/collections.js";
import { required } from "../../model/errors.js";
import type { Project } from "../../workspace/project.js";
import type { EditedProject } from "../problem.js";
import { canChangeInPrivate, differencesByMention } from "./hidden-members.js";
import { Incomparable, TypePrinter, type Identities } from "./type-print.js";

const EMPTY: Outline = { imports: [], exports: [], declarations: [] };

function keysThatDiffer(one: ReadonlyMap<string, string>, other: ReadonlyMap<string, string>): string[] {
  return unique([...one.keys(), ...other.keys()]).filter((key) => one.get(key) !== other.get(key));
}

function textOf(declarations: readonly Declaration[]): string {
  return declarations.map(({ statement }) => statement.getText().replace(/^export\s+/, "")).join("\n");
}

/** Whether a statement's types say all that there is to know of it. A constant's value can end up in an enum. */
function isComparable({ statement }: Declaration): boolean {
  if (ts.isVariableStatement(statement)) {
    return statement.declarationList.declarations.every(
      ({ type, initializer }) => type ?? (initializer && ts.isFunctionLike(unwrap(initializer))),
    );
  }
  return (
    ts.isClassDeclaration(statement) || ts.isInterfaceDeclaration(statement) || ts.isFunctionDeclaration(statement)
  );
}

/** One edited file, before or after. */
class Version {
  readonly declared: ReadonlyMap<string, readonly Declaration[]>;
  /** For each top-level name and each export, where it leads. */
  readonly bindings = new Map<string, string>();
  readonly exports = new Map<string, string>();
  private readonly outline: Outline;

  constructor(project: Project, path: string) {
    const file = project.program.getSourceFile(path);
    this.outline = file ? outlineOf(file) : EMPTY;
    const { imports, exports, declarations } = this.outline;
    const pairs = declarations.flatMap((declaration) => declaration.names.map((name) => ({ name, declaration })));
    this.declared = new Map(
      [...groupBy(pairs, ({ name }) => name)].map(([name, found]) => [name, found.map((pair) => pair.declaration)]),
    );
    const describe = ({ source, specifier, isTypeOnly }: Link): string => {
      const home = specifier && (project.compilation.resolved(path, specifier)?.fileName ?? specifier);
      return [home ?? this.bindings.get(source), source, isTypeOnly].join();
    };
    for (const name of this.declared.keys()) this.bindings.set(name, "own");
    for (const link of imports) this.bindings.set(link.name, describe(link));
    for (const [name, links] of groupBy(exports, (link) => link.name))
      this.exports.set(name, unique(links.map(describe)).join());
  }

  declarationsOf(name: string): readonly Declaration[] {
    return this.declared.get(name) ?? [];
  }

  nameNodeOf(name: string): ts.Node | undefined {
    const statement = this.declarationsOf(name).find(isComparable)?.statement;
    const holders =
      statement && ts.isVariableStatement(statement) ? statement.declarationList.declarations : [statement];
    return holders
      .map((holder: { name?: ts.Node; kind: ts.SyntaxKind } | undefined) => holder?.name)
      .find((node) => node?.getText() === name);
  }
}

/** An edited file's two versions. */
class Revision {
  readonly was: Version;
  readonly is: Version;
  private readonly rebound: readonly string[];
  private readonly touched = new Map<string, boolean>();

  constructor({ before, after }: EditedProject, path: string) {
    this.was = new Version(before, path);
    this.is = new Version(after, path);
    this.rebound = keysThatDiffer(this.was.bindings, this.is.bindings);
  }

  /** Whether some of a name's declarations read differently, or use a name that now means something else. */
  differsIn(name: string, counts: (declaration: Declaration) => boolean): boolean {
    const [was, is] = [this.was.declarationsOf(name).filter(counts), this.is.declarationsOf(name).filter(counts)];
    return textOf(was) !== textOf(is) || is.some(({ mentions }) => this.rebound.some((used) => mentions.has(used)));
  }

  isTouched(name: string): boolean {
    return getOrCreate(this.touched, name, () => this.differsIn(name, () => true));
  }
}

function identitiesIn({ after, edited }: EditedProject, revisions: ReadonlyMap<string, Revision>): Identities {
  const of = (declaration: ts.Node): string => {
    const { fileName } = declaration.getSourceFile();
    const revision = revisions.get(fileName);
    if (ts.isSourceFile(declaration)) return fileName;
    if (!revision) return [fileName, declaration.kind, declaration.pos].join();
    const { name }: { name?: ts.Node; kind: ts.SyntaxKind } = declaration;
    if (name && isTopLevel(declaration) && ts.isSourceFile(statementOf(declaration).parent))
      return [fileName, name.getText()].join();
    // Nothing answers for a type that is declared inside another declaration, so that one must be as it was.
    const holder = holderOf(declaration);
    const isInNamespace = holder !== undefined && ts.isModuleDeclaration(holder.statement);
    const isAsItWas = (held: string): boolean =>
      isInNamespace ? !revision.differsIn(held, (found) => !isComparable(found)) : !revision.isTouched(held);
    if (!holder?.names.every(isAsItWas)) throw new Incomparable();
    return [fileName, holder.names, holder.statement.end - declaration.end, declaration.kind].join();
  };
  const isNew = (declaration: ts.Node): boolean => {
    const revision = revisions.get(declaration.getSourceFile().fileName);
    return !!revision && !!holderOf(declaration)?.names.some((name) => !revision.was.declared.has(name));
  };
  const ofOwner = (declaration: ts.Node): string => {
    const [heir, second] = (isNew(declaration) ? edited : [])
      .flatMap((file) => classesIn(file))
      .filter((node) =>
        hierarchyOf(after)
          .parentsOf(node)
          .some((parent) => parent === declaration),
      );
    return of(heir && !second ? heir : declaration);
  };
  return { of, ofOwner, isNew };
}

/** What has changed of a name's type: nothing, some hidden members of a class, or more than that. */
type Change = "nothing" | { readonly node: Class; readonly members: readonly string[] } | "anything";

function changeOf({ before, after }: EditedProject, revision: Revision, name: string, identities: Identities): Change {
  if (name === GLOBALS || revision.differsIn(name, (declaration) => !isComparable(declaration))) return "anything";
  const print = (
    { checker }: Project,
    version: Version,
  ): { text: string; hidden: Map<string, string>; node: ts.Node } => {
    const node = version.nameNodeOf(name);
    const symbol = node && originAt(checker, node);
    if (!symbol) throw new Incomparable();
    const printer = new TypePrinter(checker, identities);
    return { text: printer.print(symbol), hidden: printer.hidden, node: node.parent };
  };
  try {
    const [was, is] = [print(before, revision.was), print(after, revision.is)];
    const members = keysThatDiffer(was.hidden, is.hidden);
    if (was.text !== is.text) return "anything";
    if (members.length === 0) return "nothing";
    return ts.isClassLike(was.node) && ts.isClassLike(is.node) && canChangeInPrivate(was.node, is.node)
      ? { node: is.node, members }
      : "anything";
  } catch (problem) {
    if (problem instanceof Incomparable) return "anything";
    throw problem;
  }
}

/** How each edited file differs to its users, and each file that names a hidden member which has changed. */
export function differencesIn(trial: EditedProject): Map<ts.SourceFile, Difference> {
  const revisions = new Map(trial.edited.map(({ fileName }) => [fileName, new Revision(trial, fileName)]));
  const identities = identitiesIn(trial, revisions);
  const narrow: { file: ts.SourceFile; name: string; node: Class; members: readonly string[] }[] = [];
  const differences = new Map(
    trial.edited.map((file) => {
      const revision = required(revisions.get(file.fileName), "the file's revision");
      const { was, is } = revision;
      const exported = keysThatDiffer(was.exports, is.exports);
      const isAdded = (name: string): boolean => name !== EVERYTHING && !was.exports.has(name);
      const kept = [...is.declared.keys()].filter((name) => was.declared.has(name));
      const difference: Difference = {
        reshaped: unique([...kept, GLOBALS]).filter((name) => {
          const change = revision.isTouched(name) ? changeOf(trial, revision, name, identities) : "nothing";
          if (typeof change === "object") narrow.push({ file, name, ...change });
          return change === "anything";
        }),
        addedExports: exported.filter(isAdded),
        redirectedExports: exported.filter((name) => !isAdded(name)),
        addedImports: new Set([...is.bindings.keys()].filter((name) => !was.bindings.has(name))),
      };
      return [file, difference];
    }),
  );
  const reached =
    differencesByMention(
      trial.after,
      narrow.map(({ node }) => node),
      unique(narrow.flatMap(({ members }) => members)),
    ) ?? narrow.map(({ file, name }) => [file, [name]] as const);
  for (const [file, names] of reached) {
    const known = differences.get(file);
    differences.set(file, { ...known, reshaped: [...(known?.reshaped ?? []), ...names] });
  }
  return differences;
}
