import { ts } from "ts-morph";
import { isReassigned, referencesTo } from "../../analysis/syntax/symbols.js";
import { contains, hasModifier, isInType, statementOf } from "../../analysis/syntax/nodes.js";
import { extentOf } from "../text/comments.js";
import type { Destination } from "../destination.js";
import { Naming } from "./naming.js";
import { lines } from "../text/writer.js";
import type { Project } from "../../workspace/project.js";
import { isTimeless } from "../../analysis/effects/effects.js";

/** Whether a top-level statement does the same wherever and whenever its file loads. */
function canTravel(project: Project, statement: ts.Node): boolean {
  if (hasModifier(statement, ts.SyntaxKind.DefaultKeyword) || hasModifier(statement, ts.SyntaxKind.DeclareKeyword))
    return false;
  if (ts.isFunctionDeclaration(statement) || ts.isEnumDeclaration(statement)) return true;
  if (!ts.isVariableStatement(statement)) return false;
  const [only, ...others] = statement.declarationList.declarations;
  return !!only && others.length === 0 && ts.isIdentifier(only.name) && isTimeless(project, only);
}

/**
 * Moves a top-level function, constant or enum to the file that its user is going to, where importing it back would
 * close a load-time cycle. Its old file imports it if it still needs it, and goes on exporting it if it did.
 */
export function bringHelper(to: Destination, helper: ts.Symbol, use: ts.Node): void {
  const { draft, file } = to;
  const { checker } = draft;
  const statements = (helper.declarations ?? []).map(statementOf);
  const [first] = statements;
  if (!first || first.getSourceFile() === file.source || draft.moved.has(helper) || isInType(use)) return;
  // A function that calls itself is where the moved code comes from.
  if (contains(first, draft.target)) return;
  if (
    !statements.every((statement) => canTravel(draft.project, statement)) ||
    isReassigned(checker, helper) ||
    file.isTaken(checker, helper.name)
  )
    return;

  draft.moved.set(helper, file);
  file.claimed.add(helper.name);
  const origin = draft.fileOf(first);
  const wasExported = hasModifier(first, ts.SyntaxKind.ExportKeyword);
  const copies = statements.map((statement) => {
    origin.remove(statement);
    const start = statement.getStart();
    const isShared = wasExported || referencesTo(checker, helper, statement.getSourceFile()).length > 1;
    return to.copy(statement, {
      span: extentOf(statement),
      edits: isShared && !wasExported ? [{ start, end: start, text: "export " }] : [],
    });
  });
  file.insertAfterImports(lines(...copies));
  new Naming(draft, origin, origin.source).nameOfNew(file, helper.name);
  if (wasExported)
    origin.insertAfter(first, origin.write.statement(`export ${origin.write.inlineBraces([helper.name])}`));
  draft.notes.add(
    `${helper.name} moves to ${draft.project.shortPath(file.path)} with the code that uses it; importing it from there would form a cycle.`,
  );
}
