import { reachable } from "../model/collections.js";
import type { Box, Diagram, Row } from "../model/diagram.js";

/** With more boxes than this, a diagram shows its shape first and its members only where they matter. */
const MOST_IN_FULL = 12;
const MOST_ROWS = { focus: 14, other: 8, above: 5 };

export function isCrowded({ boxes }: Diagram): boolean {
  return boxes.length > MOST_IN_FULL;
}

function interestOf({ flags, isAbstract, overrides, isOverridden, visibility }: Row): number {
  if (flags.length > 0) return 4;
  if (isAbstract) return 3;
  return overrides !== undefined || isOverridden ? 2 : Number(visibility === "public");
}

/** Keeps the rows that say most about the hierarchy, in their own order. */
function shortened(box: Box, most: number): Box {
  const kept = box.rows.toSorted((one, other) => interestOf(other) - interestOf(one)).slice(0, most);
  return { ...box, rows: box.rows.filter((row) => kept.includes(row)), hidden: box.rows.length - kept.length };
}

/** Leaves out what would keep a diagram from being read. */
export function simplified(diagram: Diagram): Diagram {
  const { focus, boxes, links } = diagram;
  const crowded = isCrowded(diagram);
  const above = reachable(focus === undefined ? [] : [focus], (id) =>
    links.filter(({ from, kind }) => from === id && kind !== "holds").map(({ to }) => to),
  );
  const mostRowsOf = ({ id }: Box): number => {
    if (id === focus) return MOST_ROWS.focus;
    if (!crowded) return MOST_ROWS.other;
    return above.has(id) ? MOST_ROWS.above : 0;
  };
  return {
    focus,
    boxes: boxes.map((box) => shortened(box, mostRowsOf(box))),
    links: links.filter(({ from, kind }) => !crowded || kind !== "holds" || from === focus),
  };
}

export const SIGNS = { public: "+", protected: "#", private: "-" };
