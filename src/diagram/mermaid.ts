import { titleOf, type Box, type Diagram, type Link, type Row } from "../model/diagram.js";
import { firstFree } from "../model/words.js";
import { isCrowded, SIGNS, simplified } from "./simplify.js";

const ARROWS: Record<Link["kind"], string> = { extends: "<|--", implements: "<|..", holds: "--*" };
/** A line with one of these after `direction` is taken for the diagram's direction. */
const DIRECTIONS = /^(TB|BT|LR|RL)/;

/** What Mermaid, or the Markdown and HTML in its labels, could take for more than text. */
const SPECIAL = /[^\p{L}\p{N} ,.?:|_[\]⚠]|:(?! )|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|(?<=direction) /gu;

/** Mermaid reads `#60;` as the character with that code, and as nothing else. */
function escaped(text: string): string {
  return text.replace(SPECIAL, (character) => `#${String(character.codePointAt(0))};`);
}

/** Mermaid writes `Map<K, V>` as `Map~K, V~`. It gets other lists of type arguments wrong, so those are escaped. */
function withGenerics(text: string): string {
  const [, before, list, after] = /^([^<>]*\w)<([A-Za-z\d[\]]+(?:, [A-Za-z\d[\]]+)?)>([^<>]*)$/.exec(text) ?? [];
  return before && list ? `${escaped(before)}~${list}~${escaped(after ?? "")}` : escaped(text);
}

function lineOf({ text, visibility, isAbstract, isStatic, overrides, isOverridden, flags }: Row): string {
  const isMethod = text.endsWith("()");
  const marks = [overrides !== undefined && "↑", isOverridden && "↓", flags.length > 0 && "⚠"].filter(Boolean).join("");
  const name = isMethod ? escaped(text.slice(0, -2)) : withGenerics(text);
  return `${SIGNS[visibility]}${marks && `${marks} `}${name}${isMethod ? "()" : ""}${isAbstract ? "*" : isStatic ? "$" : ""}`;
}

function blockOf(box: Box, name: string): string[] {
  const title = titleOf(box) + (box.flags.length > 0 ? " ⚠" : "");
  const isPlain = box.name === name && box.flags.length === 0 && !withGenerics(title).includes("#");
  const head = `class ${isPlain ? withGenerics(title) : `${name}["${escaped(title)}"]`}`;
  const lines = [
    ...(box.kind === "class" ? [] : [`<<${box.kind}>>`]),
    ...box.rows.map(lineOf),
    ...(box.rows.length > 0 && box.hidden > 0 ? [`… ${String(box.hidden)} more`] : []),
  ];
  return lines.length > 0 ? [`${head} {`, ...lines.map((line) => `  ${line}`), "}"] : [head];
}

export function asMermaid(whole: Diagram): string {
  const diagram = simplified(whole);
  const names = new Map<string, string>();
  const taken = new Set<string>();
  for (const { id, name } of diagram.boxes) {
    // Mermaid's own words start in lower case.
    const plain = name.replace(/\W/g, "_");
    const free = firstFree([/^[A-Z]/.test(plain) && !DIRECTIONS.test(plain) ? plain : `Type_${plain}`], (known) =>
      taken.has(known),
    );
    taken.add(free);
    names.set(id, free);
  }
  const nameOf = (id: string): string => names.get(id) ?? "";
  const lines = [
    ...(isCrowded(diagram) ? ["direction LR"] : []),
    ...diagram.boxes.flatMap((box) => blockOf(box, nameOf(box.id))),
    ...diagram.links.map(({ from, to, kind }) => `${nameOf(to)} ${ARROWS[kind]} ${nameOf(from)}`),
  ];
  return `classDiagram\n${lines.map((line) => `  ${line}\n`).join("")}`;
}
