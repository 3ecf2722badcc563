// Has `{@link Shop.price}` and `@see Shop` follow a class or a member. Call these before any code is copied.
import { ts } from "ts-morph";
import { type Class } from "../../analysis/classes/classes.js";
import type { Member } from "../../analysis/classes/members.js";
import { contains, findAll, spanOf, walk } from "../../analysis/syntax/nodes.js";
import { originAt } from "../../analysis/syntax/symbols.js";
import { memoized, unique } from "../../model/collections.js";
import { Destination } from "../destination.js";
import type { Draft } from "../draft.js";
import { classValueAt } from "./class-names.js";

type Link = ts.JSDocLink | ts.JSDocLinkCode | ts.JSDocLinkPlain | ts.JSDocNameReference;

function isLink(node: ts.Node): node is Link {
  return ts.isJSDocLinkLike(node) || ts.isJSDocNameReference(node);
}

const linksIn = memoized((file: ts.SourceFile): readonly Link[] => {
  const docs: ts.Node[] = [];
  if (/@(link|see)/.test(file.text))
    walk(file, (node) => {
      docs.push(...ts.getJSDocCommentsAndTags(node));
    });
  return unique(unique(docs).flatMap((doc) => findAll(doc, isLink)));
});

/** The names in links that mean one of some declarations. */
function namesOf({ project, checker }: Draft, declarations: readonly ts.Node[], home: Class): ts.Identifier[] {
  return project
    .withImporters([home.getSourceFile()])
    .filter((file) => project.isEditable(file))
    .flatMap(linksIn)
    .flatMap(({ name }) => (name ? findAll(name, ts.isIdentifier) : []))
    .filter((name) => originAt(checker, name)?.declarations?.some((found) => declarations.includes(found)));
}

/** Writes another class's name for the start of a link, up to `last`. Several classes get a link each. */
function redirect(draft: Draft, last: ts.Identifier, homes: readonly Class[], suffix: string): void {
  const link = ts.findAncestor(last, isLink);
  if (!link?.name || homes.length === 0) return;
  const { text } = link.getSourceFile();
  const isRepeated = ts.isJSDocLinkLike(link);
  const span = isRepeated ? spanOf(link) : spanOf(link.name);
  const [opening, closing] = [text.slice(span.start, link.name.getStart()), text.slice(last.end, span.end)];
  const textAt = (to: Destination): string =>
    (isRepeated ? homes : homes.slice(0, 1))
      .map((home) => opening + classValueAt(to, home) + suffix + closing)
      .join(" or ");
  draft.fileOf(link).links.push({ ...span, textAt });
}

export function redirectLinksToClass(draft: Draft, gone: Class, heirs: readonly Class[]): void {
  for (const name of namesOf(draft, [gone, gone.parent], gone)) redirect(draft, name, heirs, "");
}

/** `newName` is what the member is called in its new homes. */
export function redirectLinksToMember(
  draft: Draft,
  member: Member,
  homes: readonly Class[],
  newName = member.name,
): void {
  for (const name of namesOf(draft, member.declarations, member.owner)) {
    const separator = ts.isJSDocMemberName(name.parent) ? "#" : ".";
    // A bare name still finds the member from a comment that goes with it.
    const isBare = isLink(name.parent);
    const goesAlong = member.declarations.some((declaration) => contains(declaration, name));
    if (!(isBare && goesAlong && newName === member.name)) redirect(draft, name, homes, separator + newName);
  }
}

/** Rewrites the links in the code that stays where it is. Those in copied code were rewritten as it was copied. */
export function rewriteLinksInPlace(draft: Draft): void {
  for (const file of [...draft.files.values()])
    for (const link of file.links.splice(0))
      if (!file.isDeleted && !file.touches(link)) file.replace(link, link.textAt(new Destination(draft, file)));
}
