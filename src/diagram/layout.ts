import { graphlib, layout } from "@dagrejs/dagre";
import { groupBy } from "../model/collections.js";
import type { Box, Diagram, Link } from "../model/diagram.js";
import { isCrowded } from "./simplify.js";

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

export type Area = Point & Size;

export interface Layout extends Size {
  readonly areas: ReadonlyMap<Box, Area>;
  /** Each holds leaves that have the same links, which are drawn once for all of them. */
  readonly frames: readonly Area[];
  /** From the supertype or the holder. */
  readonly routes: readonly { readonly kind: Link["kind"]; readonly points: readonly Point[] }[];
}

const FEWEST_FRAMED = 4;
const GAP = 8;
const MARGIN = 16;
/** The shape of the window that a diagram is likely to be read in. */
const WINDOW: Size = { width: 4, height: 3 };

/** What the layout library moves as one: a box, or a grid of them. */
interface Block extends Size {
  readonly id: string;
  readonly cells: readonly (readonly [Box, Area])[];
}

/** A row of sixty siblings cannot be read, so leaves with the same links are kept together. */
function groupsOf(diagram: Diagram): Box[][] {
  const { focus, boxes, links } = diagram;
  if (!isCrowded(diagram)) return boxes.map((box) => [box]);
  const [targets, outgoing] = [new Set(links.map(({ to }) => to)), groupBy(links, ({ from }) => from)];
  const likenessOf = ({ id }: Box): string =>
    id === focus || targets.has(id)
      ? id
      : JSON.stringify(
          outgoing
            .get(id)
            ?.map(({ kind, to }) => kind + to)
            .sort() ?? [],
        );
  return [...groupBy(boxes, likenessOf).values()].flatMap((group) =>
    group.length < FEWEST_FRAMED
      ? group.map((box) => [box])
      : [group.toSorted((one, other) => one.name.localeCompare(other.name, "en"))],
  );
}

function blockOf(boxes: readonly Box[], sizeOf: (box: Box) => Size): Block {
  const [id, sizes] = [boxes[0]?.id ?? "", boxes.map(sizeOf)];
  const gap = boxes.length > 1 ? GAP : 0;
  const cell = {
    width: Math.max(...sizes.map(({ width }) => width)),
    height: Math.max(...sizes.map(({ height }) => height)),
  };
  const columns = Math.max(1, Math.round(Math.sqrt((1.5 * boxes.length * (cell.height + gap)) / (cell.width + gap))));
  const rows = Math.ceil(boxes.length / columns);
  const cells = boxes.map((box, index) => {
    const [column, row] = [Math.floor(index / rows), index % rows];
    return [box, { ...cell, x: gap + column * (cell.width + gap), y: gap + row * (cell.height + gap) }] as const;
  });
  return {
    id,
    cells,
    width: gap + Math.ceil(boxes.length / rows) * (cell.width + gap),
    height: gap + rows * (cell.height + gap),
  };
}

function arranged(blocks: readonly Block[], links: readonly Link[], rankdir: "TB" | "LR"): Layout {
  const graph = new graphlib.Graph<object, Size & Partial<Point>, { weight: number; points?: Point[] }>({
    multigraph: true,
  });
  graph.setGraph({
    rankdir,
    nodesep: rankdir === "TB" ? 28 : 12,
    ranksep: 52,
    edgesep: 10,
    marginx: MARGIN,
    marginy: MARGIN,
  });
  const keys = new Map(blocks.map(({ id }, index) => [id, `n${String(index)}`]));
  for (const { id, width, height } of blocks) graph.setNode(keys.get(id) ?? "", { width, height });
  const edges = links.flatMap(({ from, to, kind }) => {
    const [v, w] = (kind === "holds" ? [from, to] : [to, from]).map((id) => keys.get(id));
    return v !== undefined && w !== undefined ? [{ v, w, kind }] : [];
  });
  // The library puts the last sibling first.
  for (const { v, w, kind } of edges.toReversed()) graph.setEdge(v, w, { weight: kind === "extends" ? 4 : 1 }, kind);
  layout(graph);

  const placed = blocks.map((block) => {
    const { x = 0, y = 0, width, height } = graph.node(keys.get(block.id) ?? "");
    return { block, area: { x: x - width / 2, y: y - height / 2, width, height } };
  });
  const routes = edges.map(({ v, w, kind }) => ({ kind, points: graph.edge(v, w, kind).points ?? [] }));
  const corners = [
    ...placed.map(({ area }) => ({ x: area.x + area.width, y: area.y + area.height })),
    ...routes.flatMap(({ points }) => points),
  ];
  return {
    width: corners.reduce((most, { x }) => Math.max(most, x), 0) + MARGIN,
    height: corners.reduce((most, { y }) => Math.max(most, y), 0) + MARGIN,
    areas: new Map(
      placed.flatMap(({ block, area }) =>
        block.cells.map(([box, cell]) => [box, { ...cell, x: area.x + cell.x, y: area.y + cell.y }]),
      ),
    ),
    frames: placed.filter(({ block }) => block.cells.length > 1).map(({ area }) => area),
    routes,
  };
}

/** Parents go on top, unless the diagram comes out much larger in a window with them on the left. */
export function layOut(diagram: Diagram, sizeOf: (box: Box) => Size): Layout {
  const blocks = groupsOf(diagram).map((group) => blockOf(group, sizeOf));
  const [down, across] = [arranged(blocks, diagram.links, "TB"), arranged(blocks, diagram.links, "LR")];
  const zoomOf = ({ width, height }: Size): number => Math.min(WINDOW.width / width, WINDOW.height / height);
  return down.width > 900 && zoomOf(across) > 1.2 * zoomOf(down) ? across : down;
}
