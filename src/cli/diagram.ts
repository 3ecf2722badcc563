import { asMermaid } from "../diagram/mermaid.js";
import { asPicture } from "../diagram/svg.js";
import { Engine } from "../engine/engine.js";
import { isPlaceInFile, resolveTarget } from "../engine/target.js";
import type { Diagram } from "../model/diagram.js";
import { BadInput } from "../model/errors.js";
import { statOf } from "../workspace/disk.js";
import { sourcesAt } from "../workspace/sources-at.js";
import { TERMINAL_PROGRESS } from "./output.js";
import { EXIT } from "./refactor.js";

export const DIAGRAM_FORMATS = {
  mermaid: asMermaid,
  svg: (diagram) => asPicture(diagram).svg,
} satisfies Record<string, (diagram: Diagram) => string>;

export interface DiagramFlags {
  readonly format: keyof typeof DIAGRAM_FORMATS;
  readonly project?: string;
}

function diagramFor(target: string | undefined, project: string | undefined): Diagram {
  const [engine, surroundings] = [new Engine(), { project, monitor: TERMINAL_PROGRESS }];
  if (target === undefined || statOf(target) || !isPlaceInFile(target))
    return engine.diagramOfFiles(sourcesAt(target === undefined ? [] : [target], project).sources, surroundings);
  const { file, start } = resolveTarget(target);
  return engine.diagram({ path: file.fileName, offset: start }, surroundings);
}

export function diagram(target: string | undefined, { format, project }: DiagramFlags): number {
  const found = diagramFor(target, project);
  TERMINAL_PROGRESS.report("");
  if (found.boxes.length === 0) throw new BadInput(`There is no class in ${target ?? "this project"}.`);
  process.stdout.write(DIAGRAM_FORMATS[format](found));
  return EXIT.done;
}
