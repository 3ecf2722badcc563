import path from "node:path";
import { ts } from "ts-morph";
import { isEntryPoint, isExported, symbolOfDeclaration } from "../../analysis/modules/exports.js";
import { statementOf } from "../../analysis/syntax/nodes.js";
import { conflictAt } from "../../analysis/syntax/places.js";
import { declarationOf, exportNameOf, isGlobal, lookUp, originAt } from "../../analysis/syntax/symbols.js";
import { BadInput, Refusal } from "../../model/errors.js";
import { camelCase, firstFree, wordsOf } from "../../model/words.js";
import { isFile, statOf } from "../../workspace/disk.js";
import {
  canonicalPath,
  foldersUpFrom,
  isInside,
  isInstalled,
  isTypeScriptSource,
  withoutExtension,
} from "../../workspace/paths.js";
import type { Project } from "../../workspace/project.js";
import { Destination } from "../destination.js";
import type { Draft } from "../draft.js";
import type { FileDraft } from "../file-draft.js";
import { indentationOf } from "../text/style.js";
import { sortedIndex } from "./import-statements.js";
import { specifierFor } from "./specifiers.js";

/** Checks the file that a user named for a new declaration, and returns its canonical path. */
export function destinationPath(project: Project, given: string): string {
  const file = canonicalPath(given);
  const { root, top, known, loaded } = project.layout;
  if (!isTypeScriptSource(file)) throw new BadInput(`${given} is not a .ts, .tsx, .mts or .cts source file.`);
  const isOutput = known.some(({ outputFolders }) => outputFolders.some((folder) => isInside(folder, file)));
  const isInProject = [root, ...loaded.map(({ folder }) => folder)].some((folder) => isInside(folder, file));
  if (!isInProject || isInstalled(file.slice(top.length)) || isOutput)
    throw new BadInput(`${given} is outside the sources of the project in ${root}.`);
  const obstacle = foldersUpFrom(path.dirname(file)).find(isFile);
  if (obstacle) throw new BadInput(`${given} cannot be created: ${project.shortPath(obstacle)} is not a folder.`);
  if (statOf(file) && !project.program.getSourceFile(file))
    throw new BadInput(`${given} exists, and is not part of the project.`);
  return file;
}

/** A free path beside a file, for a declaration of this name, spelled as the files there are. */
export function newFileBeside(project: Project, neighbour: string, name: string): string {
  const folder = path.dirname(neighbour);
  const stems = [
    neighbour,
    ...project.files.map(({ fileName }) => fileName).filter((file) => path.dirname(file) === folder),
  ].map((file) => withoutExtension(path.basename(file)));
  const joined = (separator: string): string => wordsOf(name).join(separator).toLowerCase();
  const spellings: [RegExp, string][] = [
    [/^\p{Lu}/u, name],
    [/\w-\w/, joined("-")],
    [/[^\W_]_\w/, joined("_")],
    [/^\p{Ll}+\p{Lu}/u, camelCase(name)],
    [/\w\.\w/, joined(".")],
  ];
  const stem =
    stems.flatMap((known) => spellings.find(([pattern]) => pattern.test(known))?.[1] ?? [])[0] ?? joined("-");
  for (let attempt = 1; ; attempt++) {
    const candidate = `${folder}/${stem}${attempt > 1 ? String(attempt) : ""}`;
    if (![".ts", ".tsx", ".mts", ".cts", ".js"].some((extension) => isFile(candidate + extension)))
      return candidate + path.extname(neighbour);
  }
}

export interface Naming {
  /** The name that the user gave, if any. */
  readonly given: string | undefined;
  /** The default, then what to fall back on. */
  readonly defaults: readonly string[];
  /** The edit itself may not use the declaration. */
  readonly isForLater?: boolean;
}

/** A declaration that the edit adds: its name, its file, and how other files get at it. */
export class NewDeclaration {
  readonly name: string;
  readonly file: FileDraft;
  readonly inside: Destination;
  private readonly isExported: boolean;

  constructor(
    private readonly draft: Draft,
    /** The declaration that this one is made from. It is exported and re-exported as that one is. */
    private readonly model: ts.Node,
    naming: Naming,
    /** The code that will name it. */
    users: readonly ts.Node[],
    filePath?: string,
  ) {
    const home = model.getSourceFile();
    // A file with `export =` can export nothing else.
    const isSealed = home.statements.some((statement) => ts.isExportAssignment(statement) && statement.isExportEquals);
    const movesOut = isSealed && users.some((user) => user.getSourceFile() !== home);
    this.file = draft.fileAt(
      filePath ??
        (movesOut
          ? newFileBeside(draft.project, home.fileName, naming.given ?? naming.defaults.find(Boolean) ?? "")
          : home.fileName),
    );
    const isBeside = this.file.source === model.getSourceFile();
    this.inside = new Destination(draft, this.file, isBeside ? statementOf(model).parent : this.file.source);
    this.name = this.chooseName(naming, users);
    this.file.claimed.add(this.name);
    // Under this option a CommonJS file can have no `export class`.
    const isCommonJs = isSealed && draft.project.optionsFor(this.file.path).verbatimModuleSyntax === true;
    if (isCommonJs && !this.file.source) this.file.exportAssignment ??= this.name;
    const isNeededElsewhere = users.some((user) => user.getSourceFile() !== this.file.source);
    // Nothing uses it yet, and the compiler lets an unused declaration pass only as an export.
    const wouldBeUnused = naming.isForLater && draft.project.optionsFor(this.file.path).noUnusedLocals;
    const isTopLevel = ts.isSourceFile(statementOf(model).parent) || ts.isModuleBlock(statementOf(model).parent);
    this.isExported =
      (this.file.isModule || ts.isModuleBlock(statementOf(model).parent)) &&
      (isNeededElsewhere ||
        (!isSealed && (isExported(draft.checker, model) || (wouldBeUnused === true && isTopLevel))));
    if (!this.file.source && !ts.isExternalModule(model.getSourceFile())) {
      throw new Refusal(
        conflictAt(
          model,
          "not-a-module",
          `${draft.project.shortPath(model.getSourceFile().fileName)} is a script, so it could not import ${this.name} from a new file.`,
          "Keep the new declaration in the same file.",
        ),
      );
    }
    draft.newName ??= { file: this.file, name: this.name };
  }

  get exportKeyword(): string {
    return this.isExported && this.file.exportAssignment !== this.name ? "export" : "";
  }

  /** Puts its code in: beside its model in that one's file, at the end of any other. */
  place(code: string, side: "before" | "after"): void {
    if (this.file.source !== this.model.getSourceFile()) this.file.append(code);
    else if (side === "before") this.file.insertBefore(statementOf(this.model), code);
    else this.file.insertAfter(statementOf(this.model), code);
  }

  nameAt(to: Destination): string {
    const scope = this.inside.at;
    if (scope && ts.isModuleBlock(scope) && !(to.at && ts.findAncestor(to.at, (node) => node === scope))) {
      const namespace = originAt(this.draft.checker, scope.parent.name);
      if (namespace) return `${to.nameOf(namespace, this.model)}.${this.name}`;
    }
    return to.naming.nameOfNew(this.file, this.name);
  }

  /** Adds the declaration to every `export { … }` list of another file that names its model. */
  joinBarrels(kind: "type" | "value"): void {
    const { checker, project } = this.draft;
    const model = symbolOfDeclaration(checker, this.model);
    if (!this.isExported || !model || !ts.isSourceFile(statementOf(this.model).parent)) return;
    for (const barrel of project
      .withImporters([this.model.getSourceFile()])
      .slice(1)
      .filter((file) => project.isEditable(file) && file !== this.file.source)) {
      const lists = barrel.statements
        .filter(ts.isExportDeclaration)
        .flatMap(({ exportClause }) => (exportClause && ts.isNamedExports(exportClause) ? [exportClause] : []));
      const list = lists.find(({ elements }) => elements.some((element) => originAt(checker, element.name) === model));
      const barrelSymbol = checker.getSymbolAtLocation(barrel);
      if (list && barrelSymbol && !checker.tryGetMemberInModuleExports(this.name, barrelSymbol))
        this.join(list, model, kind);
    }
  }

  private join(list: ts.NamedExports, model: ts.Symbol, kind: "type" | "value"): void {
    const { draft } = this;
    const barrel = draft.fileOf(list);
    if (isEntryPoint(list.getSourceFile()))
      draft.notes.add(`${this.name} joins the package's public API, in ${draft.project.shortPath(barrel.path)}.`);
    const statement = list.parent;
    const sibling = list.elements.find((element) => originAt(draft.checker, element.name) === model);
    // A class that a barrel passes on only as a type is meant to stay out of reach, and so is what is made from it.
    const isType =
      kind === "type" ||
      ((model.flags & ts.SymbolFlags.Value) !== 0 && (sibling?.isTypeOnly === true || statement.isTypeOnly));
    const from = draft.project.moduleAt(statement.moduleSpecifier);
    const passesItOn =
      from !== undefined &&
      (from === this.file.source ||
        (from !== this.model.getSourceFile() && this.file.source === this.model.getSourceFile()));
    if (!passesItOn || (statement.isTypeOnly && !isType)) {
      const source = barrel.write.string(specifierFor(draft, barrel.path, this.file.path));
      const keyword = isType ? "export type" : "export";
      barrel.insertAfter(
        statement,
        barrel.write.statement(`${keyword} ${barrel.write.inlineBraces([this.name])} from ${source}`),
        { tight: true },
      );
      return;
    }
    const item = (isType && !statement.isTypeOnly ? "type " : "") + this.name;
    const index = sortedIndex(
      list.elements.map(({ name }) => name.text),
      this.name,
    );
    const [previous, first] = [list.elements[index - 1], list.elements[0]];
    const isBroken = first !== undefined && indentationOf(first) !== indentationOf(statement);
    if (previous) barrel.insert(previous.end, `,${isBroken ? "\n" : " "}${item}`);
    else if (first) barrel.insert(first.getStart(), `${item},${isBroken ? "\n" : " "}`);
  }

  private chooseName({ given, defaults }: Naming, users: readonly ts.Node[]): string {
    const { draft } = this;
    const { checker } = draft;
    const clashAt = (name: string): ts.Node | undefined => {
      if (this.file.isTaken(checker, name, this.inside.at)) return this.inside.at ?? this.model;
      return users.find((user) => draft.fileOf(user).isTaken(checker, name, user));
    };
    if (given === undefined)
      return firstFree(
        defaults,
        (name) =>
          clashAt(name) !== undefined ||
          lookUp(checker, name, undefined) !== undefined ||
          isExportedBeside(draft, this.model, name),
      );
    const scope = clashAt(given);
    if (!scope) return given;
    const existing = lookUp(checker, given, scope);
    const declaration = declarationOf(existing);
    const isOwn = existing && !isGlobal(checker, existing) && declaration;
    const message = isOwn
      ? `The name ${given} is already taken here.`
      : `The name ${given} would hide the global ${given}, which ${draft.project.shortPath(scope.getSourceFile().fileName)} uses.`;
    throw new Refusal(conflictAt(isOwn ? declaration : this.model, "name-taken", message, "Choose another name."));
  }
}

/** Whether a barrel that passes on all of a file's exports already has one of this name. */
function isExportedBeside({ project, checker }: Draft, model: ts.Node, name: string): boolean {
  const symbol = symbolOfDeclaration(checker, model);
  return project.withImporters([model.getSourceFile()]).some((file) => {
    const module = file.statements.some(ts.isExportDeclaration) ? checker.getSymbolAtLocation(file) : undefined;
    return (
      !!module &&
      !!symbol &&
      !!checker.tryGetMemberInModuleExports(name, module) &&
      exportNameOf(checker, module, symbol) !== undefined
    );
  });
}
