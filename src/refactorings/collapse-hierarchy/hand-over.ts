// Copies the members of a class that goes, and with them the comments that stand between them.
import { ts } from "ts-morph";
import type { Class } from "../../analysis/classes/classes.js";
import { isMemberDeclaration, keyOf, membersOf, type Member } from "../../analysis/classes/members.js";
import type { Destination } from "../../editing/destination.js";
import {
  addCopies,
  addFields,
  addMember,
  copyMember,
  joinPieces,
  type MemberCopy,
  type Piece,
} from "../../editing/members/move-member.js";
import { sectionsOf, type Section } from "../../editing/members/sections.js";
import { commentsMissingFrom, footerOf } from "../../editing/text/comments.js";
import { paragraphs } from "../../editing/text/writer.js";

/** The heading of a section that sends no member goes over the target's own version of one, or over its constructor. */
function placeHeading({ file }: Destination, target: Class, { heading, elements }: Section): void {
  if (commentsMissingFrom(target.getText(), [heading]).length === 0) return;
  const [own] = elements
    .filter(isMemberDeclaration)
    .flatMap((element) => membersOf(target).get(keyOf(element))?.declarations[0] ?? [])
    .filter((declaration) => !ts.isParameter(declaration));
  if (own) file.insertBefore(own, heading.trimEnd());
  else addFields(file, target, [{ code: heading.trimEnd(), followsClosely: false }], "last");
}

/** Members under a heading keep their order. Fields go first or last among the target's own, as `side` says. */
export function handOver(
  to: Destination,
  gone: Class,
  target: Class,
  members: readonly Member[],
  how: (member: Member) => MemberCopy,
  side: "first" | "last",
): void {
  const sections = sectionsOf(gone).filter(({ heading }) => heading !== "");
  const membersIn = ({ elements }: Section): Member[] =>
    members.filter(({ declarations }) => elements.includes(declarations[0]));
  const piecesOf = (section: Section): Piece[] => {
    const [first, ...others] = membersIn(section).map((member) => copyMember(to, member, how(member)));
    const code = (section.heading + (first?.code ?? "")).trimEnd();
    return [{ code, followsClosely: false }, ...others];
  };
  const headed = sections.flatMap(membersIn);
  addCopies(
    to,
    target,
    members.filter((member) => !headed.includes(member)),
    how,
    side,
  );

  const sent = sections.filter((section) => section.isPaired || membersIn(section).length > 0);
  const lastWithField = sent.findLastIndex((section) => membersIn(section).some(({ kind }) => kind === "field"));
  // Both halves of a pair stay in one stretch, so that none of the target's own code comes between them.
  const count = sent.slice(0, lastWithField + 1).some(({ isPaired }) => isPaired) ? sent.length : lastWithField + 1;
  const footer = { code: footerOf(gone), followsClosely: false };
  const footsFields = count > 0 && count === sent.length && footer.code !== "";
  addFields(to.file, target, [...sent.slice(0, count).flatMap(piecesOf), ...(footsFields ? [footer] : [])], side);
  const methods = joinPieces(sent.slice(count).flatMap(piecesOf));
  addMember(to.file, target, paragraphs(methods, !footsFields && footer.code), "private");
  for (const section of sections.filter((found) => !sent.includes(found))) placeHeading(to, target, section);
}
