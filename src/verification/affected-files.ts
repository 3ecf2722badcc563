import { ts } from "ts-morph";
import type { Trial } from "./problem.js";

function declaresGlobals(file: ts.SourceFile): boolean {
  return (
    !ts.isExternalModule(file) ||
    file.statements.some(
      (statement) =>
        ts.isModuleDeclaration(statement) && (ts.isStringLiteral(statement.name) || statement.name.text === "global"),
    )
  );
}

/**
 * The files besides the edited ones in which the edit could cause an error. Typing is structural, so a file can break
 * without naming what changed: all importers count, however far removed, and a global declaration reaches every file.
 */
export function affectedFiles({ after, edited }: Trial): ts.SourceFile[] {
  const importers = after.withImporters(edited);
  const reached = importers.some(declaresGlobals) ? after.files : importers;
  return reached.filter((file) => !edited.includes(file));
}
