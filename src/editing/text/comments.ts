import { ts } from "ts-morph";
import type { Span } from "../../model/outcome.js";
import { indentationAt } from "./style.js";

/** One half of a pair, or a remark about the whole file: it stays where it is. */
const ANCHORED =
  /^\/[/*]+\s*(#?(end)?region\b|eslint-(disable|enable)(?![-\w])|prettier-ignore-(start|end)|<reference\b|@(license|file|jsx|ts-nocheck|packageDocumentation|module)|Copyright\b|Licen[cs]ed?\b|SPDX-)/i;

/** A section's title, such as `// ---- volume ----` or `// MARK: volume`. It is about all the members under it. */
const BANNER = /^(\/\/|\/\*(?!\*\s))\s*(MARK:|[-=*#~_/─━═]{3}|[-=─]{2}\s.*\s[-=─]{2})/;

export function isAnchored(comment: string): boolean {
  return ANCHORED.test(comment.replace(/^\/\*+[\s*!]*/, "//"));
}

export function spanOfComment({ pos, end }: ts.CommentRange): Span {
  return { start: pos, end };
}

/** The comments above a node that are about it. */
export function leadingCommentsOf(node: ts.Node): Span[] {
  const { text } = node.getSourceFile();
  const attached: Span[] = [];
  let next = node.getStart();
  for (const comment of (ts.getLeadingCommentRanges(text, node.pos) ?? []).toReversed()) {
    const isDoc = text.startsWith("/**", comment.pos) && node.pos > 0 && attached.length === 0;
    const isApart = /\n\s*\n/.test(text.slice(comment.end, next));
    const said = text.slice(comment.pos, comment.end);
    if ((isApart && !isDoc) || isAnchored(said) || (ts.isClassElement(node) && BANNER.test(said))) break;
    attached.unshift(spanOfComment(comment));
    next = comment.pos;
  }
  return attached;
}

/** The comments above a member, a statement or a closing brace that stand by themselves, as a section's heading does. */
export function freeCommentsAbove(node: ts.Node): Span[] {
  const attached = node.kind === ts.SyntaxKind.CloseBraceToken ? undefined : leadingCommentsOf(node)[0];
  return (ts.getLeadingCommentRanges(node.getSourceFile().text, node.pos) ?? [])
    .map(spanOfComment)
    .filter(({ start }) => !attached || start < attached.start);
}

/** Those comments as code, up to the line where the node or its own comments start. Empty, if there are none. */
export function headingOf(node: ts.Node): string {
  const [file, comments] = [node.getSourceFile(), freeCommentsAbove(node)];
  const [first, last] = [comments[0], comments.at(-1)];
  if (!first || !last) return "";
  const isApart = /^[ \t]*\r?\n\s*\n/.test(file.text.slice(last.end, node.getStart()));
  return commentText(file, { start: first.start, end: last.end }) + (isApart ? "\n\n" : "\n");
}

/** The comments between the last member or statement and the closing brace, as code. */
export function footerOf(holder: ts.ClassLikeDeclaration | ts.Block): string {
  const brace = holder.getLastToken();
  return brace ? headingOf(brace).trimEnd() : "";
}

export function docCommentOf(node: ts.Node): Span | undefined {
  return leadingCommentsOf(node).findLast(({ start }) => node.getSourceFile().text.startsWith("/**", start));
}

/** A node with the comments above it and the one that ends its line. */
export function extentOf(node: ts.Node): Span {
  const { text } = node.getSourceFile();
  // To the parser, a semicolon after a method's body is a member of its own.
  const end =
    node.end + Number(ts.isClassElement(node) && ts.isFunctionLike(node) && text.startsWith("};", node.end - 1));
  const trailing = ts.getTrailingCommentRanges(text, end)?.at(-1);
  const endsLine = trailing && /^[ \t]*(\r?\n|$)/.test(text.slice(trailing.end, trailing.end + 80));
  return { start: leadingCommentsOf(node)[0]?.start ?? node.getStart(), end: endsLine ? trailing.end : end };
}

/** Every comment within a span of a node's file. `around` is a node that covers the span. */
export function commentsIn(around: ts.Node, span: Span): Span[] {
  const file = around.getSourceFile();
  const found = new Map<number, Span>();
  const visit = (node: ts.Node): void => {
    if (node.end < span.start - 1 || node.pos > span.end || ts.isJSDoc(node) || ts.isJsxText(node)) return;
    const inJsx =
      ts.isJsxElement(node.parent) ||
      ts.isJsxFragment(node.parent) ||
      ts.isJsxOpeningElement(node.parent) ||
      (ts.isJsxExpression(node.parent) && node.end === node.parent.end);
    const ranges = [
      ...(ts.getLeadingCommentRanges(file.text, node.pos) ?? []),
      ...(ts.getTrailingCommentRanges(file.text, node.pos) ?? []),
      ...((inJsx ? undefined : ts.getTrailingCommentRanges(file.text, node.end)) ?? []),
    ];
    for (const range of ranges)
      if (range.pos >= span.start && range.end <= span.end) found.set(range.pos, spanOfComment(range));
    node.getChildren(file).forEach(visit);
  };
  (ts.isSourceFile(around) ? around.getChildren() : [around]).forEach(visit);
  return [...found.values()].sort((one, other) => one.start - other.start);
}

/** A comment as code in flight. */
export function commentText(file: ts.SourceFile, { start, end }: Span): string {
  return file.text
    .slice(start, end)
    .replaceAll("\r", "")
    .replaceAll(`\n${indentationAt(file.text, start)}`, "\n");
}

function wordingOf(comment: string): string {
  return comment
    .replace(/^\s*(\/\/+|\/\*+|\*(?!\/))|\*\/\s*$/gm, "")
    .replace(/\s+/g, " ")
    .trim();
}

export function sameWording(one: string, other: string): boolean {
  return wordingOf(one) === wordingOf(other);
}

/** The comments that are not already said in `code`, each once. */
export function commentsMissingFrom(code: string, comments: readonly string[]): string[] {
  let said = wordingOf(code);
  return comments.filter((comment) => {
    const wording = wordingOf(comment);
    if (said.includes(wording)) return false;
    said += ` ${wording}`;
    return true;
  });
}

/** The comments on and in a node that is about to go. */
export function commentsOf(node: ts.Node, span = extentOf(node)): string[] {
  return commentsIn(node, span).map((comment) => commentText(node.getSourceFile(), comment));
}
