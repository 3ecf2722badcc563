import { ts } from "ts-morph";
import { isInType, nodeAt } from "../../analysis/syntax/nodes.js";
import type { Monitor } from "../../model/monitor.js";
import type { Conflict } from "../../model/outcome.js";
import type { Project } from "../../workspace/project.js";
import { placeBefore, type Trial, type Problem, type EditedProject } from "../problem.js";
import { uniqueBy } from "../../model/collections.js";

const UNRESOLVED_MODULE = new Set([2307, 2591, 2792, 7016]);
/** The compiler's numbers for a declaration that nothing uses. */
export const NEVER_USED = new Set([6133, 6138, 6196]);
const MOST_REPORTED = 10;

function errorsIn(project: Project, path: string): ts.Diagnostic[] {
  if (!project.program.getSourceFile(path)) return [];
  const errors = project.programsOf(path).flatMap((program) => errorsUnder(project, program, path));
  return uniqueBy(errors, ({ code, start, messageText }) =>
    [code, start, ts.flattenDiagnosticMessageText(messageText, "")].join(),
  );
}

function errorsUnder(project: Project, program: ts.Program, path: string): ts.Diagnostic[] {
  const file = program.getSourceFile(path);
  if (!file) return [];
  const cancellation: ts.CancellationToken = {
    isCancellationRequested: () => project.isCancelled(),
    throwIfCancellationRequested: () => {
      project.throwIfCancelled();
    },
  };
  const { declaration, composite } = program.getCompilerOptions();
  const declares = (declaration === true || composite === true) && project.isEditable(file);
  return [
    ...program.getSyntacticDiagnostics(file, cancellation),
    ...program.getSemanticDiagnostics(file, cancellation),
    ...(declares ? program.getDeclarationDiagnostics(file, cancellation) : []),
  ].filter(({ category }) => category === ts.DiagnosticCategory.Error);
}

/** An error may come from another package's program, which has a tree of its own for the same text. */
function flaggedIn({ program }: Project, { file, start = 0 }: ts.Diagnostic): ts.Node | undefined {
  const own = file && program.getSourceFile(file.fileName);
  return own && nodeAt(own, start);
}

/** An old error moves with its code, and may then be flagged at another part of its statement. */
function beyond(
  { before, after, map }: Trial,
  old: readonly ts.Diagnostic[],
  errors: readonly ts.Diagnostic[],
): ts.Diagnostic[] {
  const moduleMissedBy = (project: Project, error: ts.Diagnostic): string | undefined => {
    const node = UNRESOLVED_MODULE.has(error.code) ? flaggedIn(project, error) : undefined;
    return node && (ts.isStringLiteralLike(node) || ts.isIdentifier(node)) ? node.text : undefined;
  };
  const missing = new Set(old.flatMap((error) => moduleMissedBy(before, error) ?? []));
  const comesFrom = (region: ts.Node | undefined, node: ts.Node): boolean => {
    const origin = map.placeOfOrigin(node);
    return (
      !!region && origin?.file === region.getSourceFile() && region.pos <= origin.offset && origin.offset < region.end
    );
  };
  const unclaimed = [...old];
  let unmatched = errors.filter((error) => !missing.has(moduleMissedBy(after, error) ?? ""));
  for (const isSame of [
    comesFrom,
    (was: ts.Node, is: ts.Node): boolean =>
      comesFrom(
        ts.findAncestor(was, (node) => ts.isStatement(node) || ts.isClassElement(node)),
        is,
      ),
    // A type that is copied alone has no origin.
    (was: ts.Node, is: ts.Node): boolean => isInType(is) && !map.placeOfOrigin(is) && was.getText() === is.getText(),
  ]) {
    unmatched = unmatched.filter((error) => {
      const is = flaggedIn(after, error);
      const index = unclaimed.findIndex((known) => {
        const was = known.code === error.code ? flaggedIn(before, known) : undefined;
        return !!was && !!is && isSame(was, is);
      });
      if (index >= 0) unclaimed.splice(index, 1);
      return index < 0;
    });
  }
  return unmatched;
}

function toProblem(trial: EditedProject, error: ts.Diagnostic): Problem {
  const { file, start = 0, code } = error;
  const said = ts
    .flattenDiagnosticMessageText(error.messageText, "\n")
    .split("\n")
    .slice(0, 2)
    .map((line) => line.trim())
    .join(" ");
  const conflict: Conflict = {
    code: "new-compile-error",
    message: `The edit would not compile: ${said} (TS${String(code)})`,
    remedy: "Preview the edit to see the error in place, then change that code or choose other options.",
    ...(file ? placeBefore(trial, file, start) : trial.fallback),
  };
  const node = flaggedIn(trial.after, error);
  const value =
    node && !ts.isSourceFile(node) && ts.isVariableDeclaration(node.parent) ? node.parent.initializer : node;
  const expected = value && ts.isExpression(value) ? trial.after.checker.getContextualType(value) : undefined;
  return { conflict, node, errorCode: code, expected };
}

/** The errors in the edited files that none of them had before. */
export function newErrorsInEdited(trial: Trial): Problem[] {
  const paths = trial.edited.map(({ fileName }) => fileName);
  const errors = paths.flatMap((path) => errorsIn(trial.after, path));
  if (errors.length === 0) return [];
  return beyond(
    trial,
    paths.flatMap((path) => errorsIn(trial.before, path)),
    errors,
  ).map((error) => toProblem(trial, error));
}

/** The new errors in files that the edit left alone. Their old text is checked only if they have errors now. */
export function newErrorsIn(trial: EditedProject, files: readonly ts.SourceFile[], monitor: Monitor): Problem[] {
  const problems: Problem[] = [];
  for (const [index, { fileName }] of files.entries()) {
    monitor.report(`Checking the files that could be affected, ${String(index + 1)} of ${String(files.length)}`);
    const errors = errorsIn(trial.after, fileName);
    const old = errors.length > 0 ? errorsIn(trial.before, fileName) : [];
    const fresh = errors.filter(
      (error) => !old.some(({ code, start }) => code === error.code && start === error.start),
    );
    problems.push(...fresh.map((error) => toProblem(trial, error)));
    if (problems.length >= MOST_REPORTED) break;
  }
  return problems;
}
