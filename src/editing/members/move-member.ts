import { ts } from "ts-morph";
import { constructorOf, type Class } from "../../analysis/classes/classes.js";
import {
  isHiddenSetter,
  type Member,
  type MemberDeclaration,
  type Visibility,
} from "../../analysis/classes/members.js";
import { isAbstract, isStatic } from "../../analysis/syntax/nodes.js";
import type { TextEdit } from "../../model/text-edits.js";
import type { Destination, Rewrite } from "../destination.js";
import type { FileDraft } from "../file-draft.js";
import { commentsMissingFrom, commentsOf, docCommentOf, extentOf } from "../text/comments.js";
import { modifierEdits, type ModifierChange } from "../text/modifiers.js";
import { lines } from "../text/writer.js";
import { takeHeading } from "./sections.js";
import { unique } from "../../model/collections.js";

/** A class member's code, and how it sat among its neighbours. */
export interface Piece {
  readonly code: string;
  /** It had no blank line above it. */
  readonly followsClosely: boolean;
  /** It starts with a section's heading. */
  readonly isHeaded?: boolean;
}

export function followsClosely(node: ts.Node): boolean {
  return !/\n\s*\n\s*$/.test(node.getSourceFile().text.slice(node.pos, extentOf(node).start));
}

/** Fields that stood line by line stay so; everything else gets a blank line. */
export function joinPieces(pieces: readonly Piece[]): string {
  const isOneLine = (piece: Piece | undefined): boolean => piece !== undefined && !/[{}]\s*$/.test(piece.code);
  return pieces
    .map(
      (piece, index) =>
        (index === 0 ? "" : piece.followsClosely && isOneLine(piece) && isOneLine(pieces[index - 1]) ? "\n" : "\n\n") +
        piece.code,
    )
    .join("");
}

export interface MemberCopy {
  readonly rewrite?: Rewrite;
  readonly modifiers?: ModifierChange;
  /** More changes to a declaration, against its file. */
  readonly edits?: (declaration: MemberDeclaration) => TextEdit[];
  /** Copies of the member that are going away. What their comments say is kept. */
  readonly duplicates?: readonly Member[];
  /** All that leave their class with it. A section that they empty sends its heading along. */
  readonly leaving?: readonly Member[];
  /** The change to a setter that is less visible than its getter, if it is not that of `modifiers`. */
  readonly setterModifiers?: ModifierChange;
}

/** A member's declarations with their comments, as code for another class. */
export function copyMember(
  to: Destination,
  member: Member,
  { rewrite, modifiers = {}, setterModifiers = modifiers, duplicates = [], leaving = [], edits: more }: MemberCopy,
): Piece {
  const code = member.declarations
    .map((declaration, index) => {
      const change = isHiddenSetter(member, declaration) ? setterModifiers : modifiers;
      const edits = [...modifierEdits(declaration, change), ...(more?.(declaration) ?? [])];
      const gap = index === 0 ? "" : followsClosely(declaration) ? "\n" : "\n\n";
      return gap + to.copy(declaration, { span: extentOf(declaration), rewrite, edits });
    })
    .join("");
  const theirs = duplicates.flatMap(({ declarations }) =>
    declarations.flatMap((declaration) => (ts.isParameter(declaration) ? [] : commentsOf(declaration))),
  );
  const isDoc = (comment: string): boolean => comment.startsWith("/**");
  const docs = commentsMissingFrom(code, theirs.filter(isDoc));
  const spare = docCommentOf(member.declarations[0]) ? docs : docs.slice(1);
  if (spare.length > 0)
    to.draft.notes.add(`The copies of ${member.name} had different doc comments. The first one stays.`);
  const headings = [member, ...duplicates].map((found) => takeHeading(to.draft, found, leaving));
  const heading = unique(headings).join("");
  return {
    code:
      heading +
      withComments(
        code,
        commentsMissingFrom(code, theirs).filter((comment) => !spare.includes(comment)),
      ),
    isHeaded: heading !== "",
    followsClosely: heading === "" && followsClosely(member.declarations[0]),
  };
}

/** A doc comment as line comments, for where it would document the wrong thing. */
export function asRemark(comment: string): string {
  if (!comment.startsWith("/**")) return comment;
  return comment
    .replace(/^\/\*\*\s*(\* ?)?|\s*\*\/$/g, "")
    .replace(/^\s*\* ?/gm, "")
    .replace(/^/gm, "// ")
    .replace(/ +$/gm, "");
}

/** Puts above some code the comments that it does not say yet. They go above its doc comment, which must stay next to it. */
export function withComments(code: string, comments: readonly string[]): string {
  const missing = commentsMissingFrom(code, comments);
  const isDoc = (comment: string): boolean => comment.startsWith("/**");
  const [docs, remarks] = [missing.filter(isDoc), missing.filter((comment) => !isDoc(comment))];
  const doc = /^(\/\/.*\n)*\/\*\*/.test(code) ? undefined : docs[0];
  const spare = docs.filter((comment) => comment !== doc);
  return lines(...remarks, ...spare.map(asRemark), doc, code);
}

/** The compiler takes the method after such a signature for its implementation. */
function isBareSignature(member: ts.ClassElement): boolean {
  return ts.isMethodDeclaration(member) && !member.body && !member.questionToken && !isAbstract(member);
}

/** Adds a method where a reader expects one: last, but ahead of private helpers and trailing fields. */
export function addMethod(file: FileDraft, owner: Class, code: string): void {
  const isOpen = (member: ts.ClassElement): boolean =>
    (ts.isMethodDeclaration(member) || ts.isAccessor(member)) &&
    !(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.NonPublicAccessibilityModifier) &&
    !ts.isPrivateIdentifier(member.name);
  const firstHelper = owner.members.findIndex((member) => ts.isMethodDeclaration(member));
  const last =
    owner.members.findLast((member) => isOpen(member) && !isBareSignature(member)) ??
    constructorOf(owner) ??
    owner.members[firstHelper < 0 ? owner.members.length - 1 : firstHelper - 1];
  if (last) file.insertAfter(last, code);
  else file.insertFirst(owner, code);
}

/** Adds fields after a class's own, or before them. */
export function addFields(file: FileDraft, owner: Class, pieces: readonly Piece[], side: "first" | "last"): void {
  const code = joinPieces(pieces);
  const fields = owner.members.filter(ts.isPropertyDeclaration);
  const [first, last] = [fields.find((field) => !isStatic(field)), fields.at(-1)];
  const tight = !/^\s*(\/[/*]|@)/m.test(code) && fields.slice(1).every(followsClosely);
  if (side === "first" && first) file.insertBefore(first, code, { tight });
  else if (last) file.insertAfter(last, code, { tight });
  else file.insertFirst(owner, code);
}

/** Adds a member that is no field: a public one among the public methods, any other at the end. */
export function addMember(file: FileDraft, owner: Class, code: string, visibility: Visibility): void {
  const last = owner.members.at(-1);
  if (visibility === "public") addMethod(file, owner, code);
  else if (last && isBareSignature(last)) file.insertBefore(last, code);
  else file.insertLast(owner, code);
}

/** Adds methods and accessors by their visibility. From the first heading on they stay together, at the class's end. */
export function addMethods(
  file: FileDraft,
  owner: Class,
  methods: readonly { readonly piece: Piece; readonly visibility: Visibility }[],
): void {
  const headed = methods.findIndex(({ piece }) => piece.isHeaded);
  const sorted = headed < 0 ? methods : methods.slice(0, headed);
  for (const wanted of ["public", "protected", "private"] as const) {
    const pieces = sorted.filter(({ visibility }) => visibility === wanted).map(({ piece }) => piece);
    addMember(file, owner, joinPieces(pieces), wanted);
  }
  addMember(file, owner, joinPieces(methods.slice(sorted.length).map(({ piece }) => piece)), "private");
}

/** Copies members into a class, each where a reader expects its kind. Fields go first or last among the class's own. */
export function addCopies(
  to: Destination,
  target: Class,
  members: readonly Member[],
  how: (member: Member) => MemberCopy,
  side: "first" | "last" = "last",
): void {
  const copies = members
    .filter(({ declarations }) => !ts.isParameter(declarations[0]))
    .map((member) => ({ member, piece: copyMember(to, member, how(member)) }));
  addFields(
    to.file,
    target,
    copies.filter(({ member }) => member.kind === "field").map(({ piece }) => piece),
    side,
  );
  const methods = copies.filter(({ member }) => member.kind !== "field");
  addMethods(
    to.file,
    target,
    methods.map(({ member, piece }) => ({ piece, visibility: member.visibility })),
  );
}
