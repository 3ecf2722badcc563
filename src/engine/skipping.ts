import type { ts } from "ts-morph";
import type { Skipped } from "../model/skipped.js";
import { isReadable } from "../suggestions/lead.js";
import { isJavaScript } from "../workspace/paths.js";
import type { Project } from "../workspace/project.js";

/** Why the checks and the suggestions leave one of the user's sources out, if they do. */
export function whySkipped(project: Project, file: ts.SourceFile): Skipped | undefined {
  const path = file.fileName;
  if (isJavaScript(path)) return { path, reason: "javascript" };
  if (!project.isEditable(file)) return { path, reason: "generated" };
  const [error] = project.program.getSyntacticDiagnostics(file);
  if (error) return { path, reason: "syntax", start: error.start };
  return isReadable(project, file) ? undefined : { path, reason: "nesting" };
}
