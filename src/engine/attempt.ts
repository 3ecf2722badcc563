import { ts } from "ts-morph";
import { findAll, isReference } from "../analysis/syntax/nodes.js";
import { placeAt, placeOf } from "../analysis/syntax/places.js";
import type { Draft } from "../editing/draft.js";
import type { FileDraft } from "../editing/file-draft.js";
import { inHouseStyle } from "../editing/format/habits.js";
import { finishedText } from "../editing/names/import-repair.js";
import { withUnusedMarked } from "../editing/names/mark-unused.js";
import { withCapturersRenamed } from "../editing/names/rename-capturers.js";
import { withAnnotations } from "../editing/types/annotate.js";
import { BadInput, Refusal, required } from "../model/errors.js";
import type { Monitor } from "../model/monitor.js";
import type { FileChange, Ready, Risk } from "../model/outcome.js";
import { editsBetween } from "../model/text-edits.js";
import { LOAD_ORDER } from "../verification/loading/load-order.js";
import type { Problem } from "../verification/problem.js";
import { ALL_CHECKS, verify, type Check, type Verdict } from "../verification/verify.js";
import { readDecoded } from "../workspace/disk.js";
import { insistOnDepth, parse } from "../workspace/parser.js";
import { isJavaScript } from "../workspace/paths.js";
import type { Project } from "../workspace/project.js";
import { forOwnCompiler } from "../editing/types/older-compilers.js";

export interface Attempt {
  readonly changes: readonly FileChange[];
  readonly problems: readonly Problem[];
  readonly notes: readonly string[];
  readonly risks: readonly Risk[];
  readonly avoidable: readonly Problem[];
}

/** A tree with a syntax error is the parser's guess, and no edit may rest on a guess. */
export function insistOnSyntax(project: Project, file: ts.SourceFile): void {
  const [error] = project.program.getSyntacticDiagnostics(file);
  if (error) {
    const { line } = placeAt(file, error.start);
    throw new BadInput(
      `${project.shortPath(file.fileName)}:${String(line)} has a syntax error: ${ts.flattenDiagnosticMessageText(error.messageText, " ")}`,
    );
  }
  insistOnDepth(file);
}

function insistOnEncoding(project: Project, file: ts.SourceFile): void {
  const onDisk = readDecoded(file.fileName);
  if (!onDisk || onDisk.faithful || onDisk.text !== file.text) return;
  const message = `${project.shortPath(file.fileName)} is not valid UTF-8 or UTF-16, so it cannot be edited without damage.`;
  throw new Refusal({
    code: "encoding",
    message,
    remedy: "Save the file as UTF-8.",
    ...placeAt(file, Math.max(0, file.text.indexOf("\ufffd"))),
  });
}

function insistOnPlainJavaScript(
  { project }: Draft,
  { path, text, imports, isModule }: FileDraft,
  after: string,
): void {
  const errorsIn = (code: string): number =>
    ts.transpileModule(code, { fileName: path, reportDiagnostics: true, compilerOptions: { allowJs: true } })
      .diagnostics?.length ?? 0;
  const why =
    !isModule && imports.length > 0
      ? "an import, and is no ES module"
      : errorsIn(after) > errorsIn(text)
        ? "types, and is JavaScript"
        : undefined;
  if (!why) return;
  const place = placeAt(parse(path, text), editsBetween(text, after)[0]?.start ?? 0);
  throw new Refusal({
    code: "not-editable",
    message: `${project.shortPath(path)} would need ${why}.`,
    remedy: "Make that file TypeScript, or change it by hand.",
    ...place,
  });
}

function changesOf(draft: Draft, keepsLoading: boolean): FileChange[] {
  return [...draft.files.values()].flatMap((file) => {
    const text = file.isDeleted ? "" : finishedText(draft.project, file, keepsLoading);
    if (text === file.text && !file.isDeleted) return [];
    const after = text && inHouseStyle(draft, file, text);
    if (file.source) {
      if (isJavaScript(file.path)) insistOnPlainJavaScript(draft, file, after);
      insistOnSyntax(draft.project, file.source);
      insistOnEncoding(draft.project, file.source);
    }
    return [{ path: file.path, before: file.source?.text, after, ...(file.isDeleted && { isDeleted: true }) }];
  });
}

function verdictOn(draft: Draft, changes: readonly FileChange[], monitor: Monitor, checks: readonly Check[]): Verdict {
  const lineages = changes.flatMap(({ path, after }) => draft.files.get(path)?.lineageOf(after, draft.copies) ?? []);
  const edit = { changes, lineages, claims: draft.claims, fallback: placeOf(draft.target) };
  return verify(draft.project, edit, monitor, checks);
}

/** This comes after the verification, since the older spellings say less to our compiler than to the project's. */
function respelled(draft: Draft, after: Project, change: FileChange, all: readonly FileChange[]): FileChange {
  const text = forOwnCompiler(draft.project, after, change, all);
  return text === change.after
    ? change
    : { ...change, after: inHouseStyle(draft, required(draft.files.get(change.path), "a draft"), text) };
}

/** Turns a draft into text and verifies it. What can be repaired without the plan is. */
export function attempt(draft: Draft, monitor: Monitor, checks = ALL_CHECKS): Attempt {
  let changes = changesOf(draft, false);
  if (draft.conflicts.length > 0)
    return {
      changes,
      problems: draft.conflicts.map((conflict) => ({ conflict })),
      notes: [],
      risks: [],
      avoidable: [],
    };
  for (let keepsLoading = false; ; keepsLoading = true) {
    let verdict = verdictOn(draft, changes, monitor, checks);
    for (const repair of [withCapturersRenamed, withAnnotations, withUnusedMarked]) {
      const repaired = repair(verdict, changes);
      if (!repaired) continue;
      changes = repaired.map((change) => ({
        ...change,
        after: change.after && inHouseStyle(draft, required(draft.files.get(change.path), "a draft"), change.after),
      }));
      verdict = verdictOn(draft, changes, monitor, checks);
    }
    const { problems, notes, risks, avoidable } = verdict;
    if (keepsLoading || ![...problems, ...avoidable].some(({ conflict }) => conflict.code === LOAD_ORDER))
      return {
        changes: changes.map((change) => respelled(draft, verdict.after, change, changes)),
        problems,
        notes,
        risks,
        avoidable,
      };
    changes = changesOf(draft, true);
  }
}

export function locateNewName({ newName }: Draft, changes: readonly FileChange[]): Ready["newName"] {
  const change = changes.find(({ path }) => path === newName?.file.path);
  if (!newName || !change) return undefined;
  const declares = (name: ts.Identifier): boolean =>
    name.text === newName.name &&
    !ts.isPropertyAccessExpression(name.parent) &&
    !ts.isImportSpecifier(name.parent) &&
    !isReference(name);
  const name = findAll(parse(change.path, change.after), ts.isIdentifier).find(declares);
  return name && { path: change.path, offset: name.getStart() };
}
