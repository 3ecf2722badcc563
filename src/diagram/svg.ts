import { titleOf, type Box, type Diagram, type Flag, type Row } from "../model/diagram.js";
import { SEVERITIES } from "../model/finding.js";
import type { Place } from "../model/outcome.js";
import { counted } from "../model/words.js";
import { layOut, type Area, type Layout, type Size } from "./layout.js";
import { SIGNS, simplified } from "./simplify.js";

export interface Picture {
  readonly svg: string;
  /** What each element with a `data-target` stands for, by that number. */
  readonly targets: readonly (Place & { readonly id: string })[];
}

// The font is monospaced, so a text's width is known without a browser.
const FONT_SIZE = 12;
const CHARACTER = 7.3;
const LINE = 18;
const PADDING = 8;
const LONGEST_TEXT = 44;
/** These are attributes, so that any viewer shows them and a style sheet can replace them. */
const COLOURS = {
  paper: "#fff",
  box: "#f6f8fa",
  ink: "#1f2328",
  line: "#6e7781",
  accent: "#0969da",
  error: "#cf222e",
  warning: "#9a6700",
  hint: "#0969da",
};

type Attributes = Record<string, string | number | false | undefined>;

function escaped(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, (found) => (found === "\n" ? found : "\ufffd"))
    .replace(/[&<>"']/g, (found) => `&#${String(found.charCodeAt(0))};`);
}

/** `content` is markup. */
function element(name: string, attributes: Attributes, ...content: string[]): string {
  const written = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined || value === false
      ? []
      : ` ${key}="${typeof value === "number" ? String(Math.round(value * 10) / 10) : escaped(value)}"`,
  );
  return `<${name}${written.join("")}>${content.join("")}</${name}>`;
}

function clipped(text: string): string {
  const characters = Array.from(text);
  return characters.length > LONGEST_TEXT ? `${characters.slice(0, LONGEST_TEXT - 1).join("")}…` : text;
}

function widthOf(text: string): number {
  return (text.length + (text.match(/[\u1100-\u115f\u2e80-\ud7a3\uff00-\uff60]/g)?.length ?? 0)) * CHARACTER;
}

function headingOf(box: Box): string {
  return (box.kind === "interface" || box.kind === "mixin" ? `«${box.kind}» ` : "") + clipped(titleOf(box));
}

function textOf({ visibility, text, overrides, isOverridden }: Row): string {
  const marks = (overrides === undefined ? "" : "↑") + (isOverridden ? "↓" : "");
  return `${SIGNS[visibility]} ${clipped(text)}${marks && ` ${marks}`}`;
}

function footOf({ rows, hidden }: Box): string[] {
  return rows.length > 0 && hidden > 0 ? [`… ${String(hidden)} more`] : [];
}

function sizeOf(box: Box): Size {
  const lines = [...box.rows.map(textOf), ...footOf(box)];
  const flag = box.flags.length > 0 ? 2 * CHARACTER : 0;
  return {
    width: Math.max(...[headingOf(box), ...lines].map(widthOf)) + flag + 2 * PADDING,
    height: LINE + PADDING + (lines.length > 0 ? lines.length * LINE + PADDING : 0),
  };
}

function flagAt(flags: readonly Flag[], x: number, y: number): string {
  const severity = SEVERITIES.find((level) => flags.some((flag) => flag.severity === level));
  return severity
    ? element("text", { class: `flag ${severity}`, x, y, "text-anchor": "end", fill: COLOURS[severity] }, "⚠")
    : "";
}

function describeRow({ text, visibility, isAbstract, isStatic, overrides, isOverridden, flags }: Row): string {
  const facts = [
    visibility,
    isAbstract && "abstract",
    isStatic && "static",
    overrides !== undefined && `overrides that of ${overrides}`,
    isOverridden && "overridden below",
  ];
  return [`${text} (${facts.filter(Boolean).join(", ")})`, ...flags.map(({ message }) => message)].join("\n");
}

function describeBox(box: Box): string {
  const { kind, isLibrary, rows, hidden, flags } = box;
  const what = `${kind === "abstract" ? "abstract class" : kind} ${titleOf(box)}`;
  return [
    `${what}, ${isLibrary ? "from a library" : counted(rows.length + hidden, "member")}`,
    ...flags.map(({ message }) => message),
  ].join("\n");
}

class Painter {
  readonly targets: Picture["targets"][number][] = [];

  constructor(private readonly focus: string | undefined) {}

  box(box: Box, { x, y, width, height }: Area): string {
    const isFocus = box.id === this.focus;
    const head = LINE + PADDING;
    const outline = {
      class: "outline",
      width,
      height,
      rx: 4,
      fill: box.isLibrary ? COLOURS.paper : COLOURS.box,
      stroke: isFocus ? COLOURS.accent : COLOURS.line,
    };
    const heading = element(
      "text",
      { x: PADDING, y: LINE - 1, "font-weight": "bold", "font-style": box.kind === "abstract" && "italic" },
      escaped(headingOf(box)),
    );
    const rowTop = (index: number): number => head + PADDING / 2 + index * LINE;
    return element(
      "g",
      {
        class: ["box", isFocus && "focus", box.isLibrary && "library"].filter(Boolean).join(" "),
        transform: `translate(${x.toFixed(1)} ${y.toFixed(1)})`,
      },
      this.target(
        "head",
        box,
        box,
        describeBox(box),
        element("rect", { ...outline, "stroke-width": isFocus ? 2 : 1, "stroke-dasharray": box.isLibrary && "4 3" }),
        heading,
        flagAt(box.flags, width - PADDING / 2, LINE - 1),
      ),
      box.rows.length > 0
        ? element("path", { class: "rule", d: `M0 ${String(head)}h${width.toFixed(1)}`, stroke: COLOURS.line })
        : "",
      ...box.rows.map((row, index) => this.row(box, row, rowTop(index), width)),
      ...footOf(box).map((text) =>
        element(
          "text",
          { class: "more", x: PADDING, y: rowTop(box.rows.length) + FONT_SIZE + 1, fill: COLOURS.line },
          text,
        ),
      ),
    );
  }

  private row(box: Box, row: Row, top: number, width: number): string {
    const y = top + FONT_SIZE + 1;
    return this.target(
      "row",
      box,
      row,
      describeRow(row),
      element("rect", { x: 1, y: top, width: width - 2, height: LINE, fill: "none" }),
      element(
        "text",
        { x: PADDING, y, "font-style": row.isAbstract && "italic", "text-decoration": row.isStatic && "underline" },
        escaped(textOf(row)),
      ),
      flagAt(row.flags, width - PADDING / 2, y),
    );
  }

  private target(
    kind: string,
    { id }: Box,
    { path, line, column }: Place,
    description: string,
    ...content: string[]
  ): string {
    const index = this.targets.push({ id, path, line, column }) - 1;
    return element("g", { class: kind, "data-target": index }, element("title", {}, escaped(description)), ...content);
  }
}

/** Straight at its ends, and rounded at each bend. */
function routeOf({ kind, points }: Layout["routes"][number]): string {
  const steps = points.map(({ x, y }, index) => {
    const [here, next] = [`${x.toFixed(1)} ${y.toFixed(1)}`, points[index + 1]];
    if (index === 0 || !next) return `${index === 0 ? "M" : "L"}${here}`;
    return `Q${here} ${((x + next.x) / 2).toFixed(1)} ${((y + next.y) / 2).toFixed(1)}`;
  });
  return element("path", {
    class: `link ${kind}`,
    d: steps.join(""),
    fill: "none",
    stroke: COLOURS.line,
    "stroke-dasharray": kind === "implements" && "5 4",
    "marker-start": `url(#${kind === "holds" ? "diamond" : "triangle"})`,
  });
}

function marker(id: string, d: string, fill: string): string {
  const attributes = {
    id,
    markerWidth: 16,
    markerHeight: 14,
    refX: 1,
    refY: 7,
    orient: "auto",
    markerUnits: "userSpaceOnUse",
  };
  return element("marker", attributes, element("path", { class: id, d, fill, stroke: COLOURS.line }));
}

export function asPicture(whole: Diagram): Picture {
  const diagram = simplified(whole);
  const { width, height, areas, frames, routes } = layOut(diagram, sizeOf);
  const painter = new Painter(diagram.focus);
  const parts = [
    element(
      "defs",
      {},
      marker("triangle", "M1 7l11-6v12z", COLOURS.paper),
      marker("diamond", "M1 7l7-4 7 4-7 4z", COLOURS.line),
    ),
    element("rect", { class: "paper", width, height, fill: COLOURS.paper }),
    ...frames.map((area) => element("rect", { class: "frame", ...area, rx: 8, fill: "none", stroke: COLOURS.line })),
    ...routes.map(routeOf),
    ...[...areas].map(([box, area]) => painter.box(box, area)),
  ];
  const root = {
    xmlns: "http://www.w3.org/2000/svg",
    width,
    height,
    viewBox: `0 0 ${width.toFixed(1)} ${height.toFixed(1)}`,
    "font-family": "Menlo, Consolas, 'DejaVu Sans Mono', monospace",
    "font-size": FONT_SIZE,
    fill: COLOURS.ink,
  };
  return { svg: `${element("svg", root, `\n${parts.join("\n")}\n`)}\n`, targets: painter.targets };
}
