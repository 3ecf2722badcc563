import type { ts } from "ts-morph";
import { commentText, docCommentOf } from "./comments.js";
import type { FileDraft } from "./file-draft.js";

export function hasDocTag(node: ts.Node, tag: string): boolean {
  const doc = docCommentOf(node);
  return doc !== undefined && new RegExp(`(^|[\\s*])${tag}\\b`).test(commentText(node.getSourceFile(), doc));
}

/** Adds a tag such as `@final` to a declaration's doc comment, or gives it one. */
export function addDocTag(file: FileDraft, node: ts.Node, tag: string): void {
  const doc = docCommentOf(node);
  if (hasDocTag(node, tag)) return;
  if (!doc) {
    const startsLine = /(^|\n)[ \t]*$/.test(file.text.slice(node.pos, node.getStart()));
    file.insert(node.getStart(), `/** ${tag} */${startsLine ? "\n" : " "}`);
    return;
  }
  const said = commentText(node.getSourceFile(), doc)
    .replace(/\s*\*+\/$/, "")
    .replace(/^\/\*\* +(?=\S)/, "/**\n * ");
  file.replace(doc, `${said}\n * ${tag}\n */`);
}
