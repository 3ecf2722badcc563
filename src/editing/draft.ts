import path from "node:path";
import { ts } from "ts-morph";
import { conflictAt } from "../analysis/syntax/places.js";
import { getOrCreate } from "../model/collections.js";
import type { ConflictCode } from "../model/conflict-codes.js";
import { Refusal } from "../model/errors.js";
import type { Conflict, Risk } from "../model/outcome.js";
import { Claims } from "../verification/claims.js";
import type { Project } from "../workspace/project.js";
import { Copies } from "./copies.js";
import { FileDraft } from "./file-draft.js";
import { styleOf, type Style } from "./text/style.js";

const NEIGHBOURS_ASKED = 6;

function licenceHeaderOf({ text }: ts.SourceFile): string {
  const header = /^(\/\*[^]*?\*\/\r?\n|\/\/.*\r?\n)+/.exec(text)?.[0] ?? "";
  return /copyright|licen[cs]e/i.test(header) ? header : "";
}

/** One attempt at a refactoring: edits to several files, and what the user should hear about them. */
export class Draft {
  readonly files = new Map<string, FileDraft>();
  readonly conflicts: Conflict[] = [];
  readonly risks: Risk[] = [];
  /** Otherwise the plan is given the causes of the risks, and this draft is used only if no later one does better. */
  acceptsRisks = false;
  readonly notes = new Set<string>();
  readonly claims = new Claims();
  readonly copies = new Copies();
  /** Top-level declarations that this edit takes to another file. */
  readonly moved = new Map<ts.Symbol, FileDraft>();
  /** The classes and interfaces whose members or parent change, as their users see them. */
  readonly reshaped = new Set<ts.ClassLikeDeclaration | ts.InterfaceDeclaration>();
  /** The name that the edit introduces, for an editor to offer renaming. */
  newName: { readonly file: FileDraft; readonly name: string } | undefined;
  private readonly neighbours = new Map<string, ts.SourceFile[]>();
  private readonly styles = new Map<ts.SourceFile, Style>();

  constructor(
    readonly project: Project,
    /** What the user pointed at. Conflicts with no better place are reported here. */
    readonly target: ts.Node,
  ) {}

  get checker(): ts.TypeChecker {
    return this.project.checker;
  }

  fileOf(node: ts.Node): FileDraft {
    const source = node.getSourceFile();
    return getOrCreate(this.files, source.fileName, () => {
      // JavaScript takes an edit that has no types in it, which the finished text will show.
      const obstacle = this.project.whyNotEditable(source, false);
      if (obstacle) {
        const message = `The edit would have to change ${this.project.shortPath(source.fileName)}, which ${obstacle}.`;
        throw new Refusal(
          conflictAt(
            node,
            "not-editable",
            message,
            "Heirloom edits only the project's own sources. Leave that code out, or change it by hand.",
          ),
        );
      }
      return new FileDraft(source.fileName, source, this.styleOf(source));
    });
  }

  /** The draft of a file that may not exist yet. */
  fileAt(filePath: string): FileDraft {
    const existing = this.project.program.getSourceFile(filePath);
    if (existing) return this.fileOf(existing);
    const model = this.target.getSourceFile();
    return getOrCreate(
      this.files,
      filePath,
      () => new FileDraft(filePath, undefined, this.styleOf(model), licenceHeaderOf(model)),
    );
  }

  /** The user's editable files, those in a file's folder first. */
  neighboursOf(filePath: string): ts.SourceFile[] {
    const isBeside = ({ fileName }: ts.SourceFile): boolean => path.dirname(fileName) === path.dirname(filePath);
    return getOrCreate(this.neighbours, path.dirname(filePath), () => {
      const editable = this.project.files.filter((file) => this.project.isEditable(file));
      return [...editable.filter(isBeside), ...editable.filter((file) => !isBeside(file))];
    });
  }

  /** Whether new code in a file must spell a field out, where a parameter property would do. */
  avoidsParameterProperties({ path: file, style }: FileDraft): boolean {
    return this.project.optionsFor(file).erasableSyntaxOnly === true || !style.parameterProperties;
  }

  styleOf(source: ts.SourceFile): Style {
    return getOrCreate(this.styles, source, () =>
      styleOf(
        [source, ...this.neighboursOf(source.fileName).slice(0, NEIGHBOURS_ASKED)],
        this.neighboursOf(source.fileName),
      ),
    );
  }

  /** Whether an override says so in a file: by the project's rule, or by the file's habit. */
  saysOverride(node: ts.Node): boolean {
    const { fileName, text } = node.getSourceFile();
    return this.project.optionsFor(fileName).noImplicitOverride ?? /^\s*(\w+ )*override \w/m.test(text);
  }

  /** Notes that the types which hold some members change. */
  reshapeOwnersOf(members: readonly ts.Node[]): void {
    const isOwner = (node: ts.Node): node is ts.ClassLikeDeclaration | ts.InterfaceDeclaration =>
      ts.isClassLike(node) || ts.isInterfaceDeclaration(node);
    for (const owner of members.flatMap((member) => ts.findAncestor(member, isOwner) ?? [])) this.reshaped.add(owner);
  }

  hasSameEdits(other: Draft): boolean {
    const textsOf = ({ files }: Draft): string => [...files.values()].map((file) => file.edited()).join();
    return textsOf(this) === textsOf(other);
  }

  risk(node: ts.Node, code: ConflictCode, message: string, whatToCheck: string): void {
    this.risks.push(conflictAt(node, code, message, whatToCheck));
  }

  conflict(node: ts.Node, code: ConflictCode, message: string, remedy: string): void {
    if (!this.conflicts.some((known) => known.message === message))
      this.conflicts.push(conflictAt(node, code, message, remedy));
  }
}
