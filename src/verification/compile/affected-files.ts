import type { ts } from "ts-morph";
import { filesReachedBy } from "../../analysis/modules/ripple.js";
import type { Project } from "../../workspace/project.js";
import { differencesIn } from "./differences.js";
import type { EditedProject } from "../problem.js";

/** A library that comes or goes with an import takes its global declarations along. */
function hasSameFiles({ before, after, edited }: EditedProject): boolean {
  const isIn =
    ({ program }: Project) =>
    ({ fileName }: ts.SourceFile) =>
      program.getSourceFile(fileName) !== undefined;
  return (
    before.program.getSourceFiles().every(isIn(after)) &&
    after.program.getSourceFiles().every((file) => edited.includes(file) || isIn(before)(file))
  );
}

/** The files besides the edited ones in which the edit could cause an error. */
export function affectedFiles(trial: EditedProject): ts.SourceFile[] {
  const { after, edited } = trial;
  const reached = hasSameFiles(trial) ? filesReachedBy(after, differencesIn(trial)) : after.files;
  return reached.filter((file) => !edited.includes(file));
}
