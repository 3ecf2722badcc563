import { isIdentifierName } from "../../model/words.js";
import { unmarked } from "./marks.js";
import type { Style } from "./style.js";

/**
 * Code in flight has `\n` for line ends and no indentation of its own; a file gives it both when it goes in.
 * A line end inside a string or a template is this noncharacter instead, so that no indentation is ever put after it.
 */
export const LITERAL_NEWLINE = "\ufdd0";

export function indented(code: string, indentation: string): string {
  return code.replace(/^(?=.)/gm, indentation);
}

/** Indents all but the first line, for code that starts in the middle of one. */
export function hanging(code: string, indentation: string): string {
  return code.replace(/\n(?!\n)/g, `\n${indentation}`);
}

export function lines(...parts: (string | undefined | false)[]): string {
  return parts.filter(Boolean).join("\n");
}

export function paragraphs(...parts: (string | undefined | false)[]): string {
  return parts.filter(Boolean).join("\n\n");
}

export function words(...parts: (string | undefined | false)[]): string {
  return parts.filter(Boolean).join(" ");
}

export function angled(items: readonly string[]): string {
  return items.length > 0 ? `<${items.join(", ")}>` : "";
}

/** Writes new code in a file's style. `depth` is how many levels in the code will stand, for fitting it to the width. */
export class Writer {
  constructor(readonly style: Style) {}

  statement(code: string): string {
    return this.style.semicolons ? `${code};` : /^[([`]/.test(code) ? `;${code}` : code;
  }

  string(value: string): string {
    const { quote } = this.style;
    const inner = JSON.stringify(value).slice(1, -1);
    return quote + (quote === '"' ? inner : inner.replaceAll('\\"', '"').replaceAll("'", "\\'")) + quote;
  }

  propertyKey(name: string): string {
    return isIdentifierName(name) || /^[[#]/.test(name) ? name : this.string(name);
  }

  /** `.name`, or the bracketed form where a dot will not do. */
  access(name: string): string {
    const key = this.propertyKey(name);
    return key !== name ? `[${key}]` : name.startsWith("[") ? name : `.${name}`;
  }

  /** The modifier for a visibility, which for `public` most files leave out. */
  visibility(visibility: string): string {
    return visibility === "public" && !this.style.explicitPublic ? "" : visibility;
  }

  indent(code: string): string {
    return indented(code, this.style.indent);
  }

  braces(body: string): string {
    return body === "" ? "{}" : `{\n${this.indent(body)}\n}`;
  }

  block(head: string, body: string): string {
    return head + (this.style.bracesOnOwnLine && body !== "" ? "\n" : " ") + this.braces(body);
  }

  fits(code: string, depth: number): boolean {
    const indentWidth = this.style.indent === "\t" ? 4 : this.style.indent.length;
    return !code.includes("\n") && depth * indentWidth + unmarked(code).length <= this.style.width;
  }

  /** `before(a, b)after` on one line, or with an item a line where that is too long or `broken` says so. */
  parenthesized(before: string, items: readonly string[], after: string, depth: number, broken = false): string {
    const flat = `${before}(${items.join(", ")})${after}`;
    const hugsLast = /^[^\n]*[{[]\n/.test(items.at(-1) ?? "") && !items.slice(0, -1).join().includes("\n");
    const firstLine = (hugsLast || !items.join().includes("\n") ? flat.split("\n")[0] : undefined) ?? flat;
    if (items.length === 0 || (!broken && this.fits(`${firstLine} {`, depth))) return flat;
    const comma = this.style.trailingParameterCommas && !items.at(-1)?.startsWith("...") ? "," : "";
    return `${before}(\n${this.indent(items.join(",\n"))}${comma}\n)${after}`;
  }

  inlineBraces(items: readonly string[], separator = ", "): string {
    const pad = this.style.spacedBraces ? " " : "";
    return items.length === 0 ? "{}" : `{${pad}${items.join(separator)}${pad}}`;
  }

  brokenBraces(items: readonly string[]): string {
    return this.braces(items.join(",\n") + (this.style.trailingCommas ? "," : ""));
  }

  /** `before{ a, b }after`, broken like `parenthesized`. */
  braced(before: string, items: readonly string[], after: string, depth: number): string {
    const flat = before + this.inlineBraces(items) + after;
    return this.fits(`${flat};`, depth) ? flat : before + this.brokenBraces(items) + after;
  }

  arrowParameters(names: readonly string[]): string {
    const [only = ""] = names;
    return this.style.bareArrowParameter && names.length === 1 && isIdentifierName(unmarked(only))
      ? only
      : `(${names.join(", ")})`;
  }
}
