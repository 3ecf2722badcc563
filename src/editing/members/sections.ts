// A section is a comment that stands by itself in a class, and the members under it up to the next such comment.
// The heading moves when all of its members do, and otherwise stays over those that remain.
import type { ts } from "ts-morph";
import type { Class } from "../../analysis/classes/classes.js";
import type { Member } from "../../analysis/classes/members.js";
import type { Draft } from "../draft.js";
import { commentText, freeCommentsAbove, headingOf, isAnchored } from "../text/comments.js";

export interface Section {
  /** As code, with the line breaks after it. Empty for the members above the first heading. */
  readonly heading: string;
  /** The heading has one half of a pair in it, such as `#region`. */
  readonly isPaired: boolean;
  readonly elements: ts.Node[];
}

export function sectionsOf(owner: Class): Section[] {
  const sections: Section[] = [];
  for (const element of owner.members) {
    const [comments, current] = [freeCommentsAbove(element), sections.at(-1)];
    const isPaired = comments.some((span) => isAnchored(commentText(owner.getSourceFile(), span)));
    if (current && comments.length === 0) current.elements.push(element);
    else sections.push({ heading: headingOf(element), isPaired, elements: [element] });
  }
  return sections;
}

/** Takes the heading above a member out of its class and returns it, if all under it are leaving. Otherwise empty. */
export function takeHeading(
  draft: Draft,
  { owner, declarations: [first] }: Member,
  leaving: readonly Member[],
): string {
  const section = sectionsOf(owner).find(({ elements }) => elements[0] === first);
  const gone = new Set<ts.Node>(leaving.flatMap(({ declarations }) => declarations));
  if (!section || section.isPaired || !section.elements.every((element) => gone.has(element))) return "";
  for (const span of freeCommentsAbove(first)) draft.fileOf(owner).remove(span);
  return section.heading;
}
