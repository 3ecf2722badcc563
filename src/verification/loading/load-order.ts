import { ts } from "ts-morph";
import { moduleLoadingOf, type LoadTimeUse } from "../../analysis/modules/module-loading.js";
import { statementOf } from "../../analysis/syntax/nodes.js";
import { groupBy, reachable } from "../../model/collections.js";
import type { Conflict } from "../../model/outcome.js";
import type { Project } from "../../workspace/project.js";
import { placeBefore, type Problem, type EditedProject } from "../problem.js";

export const LOAD_CYCLE = "load-cycle";
export const LOAD_ORDER = "load-order";

/** The modules that a program is likely to start from, of those that lead to an edited one. */
export function entryPointsOf({ before, edited }: EditedProject): string[] {
  const loading = moduleLoadingOf(before);
  const paths = before
    .withImporters(edited.flatMap(({ fileName }) => before.program.getSourceFile(fileName) ?? []))
    .filter(({ isDeclarationFile }) => !isDeclarationFile)
    .map(({ fileName }) => fileName);
  const imported = new Set(paths.flatMap((path) => loading.importsOf(path).map(({ target }) => target)));
  return paths.filter((path) => !imported.has(path) || /\/(index|main)\.\w+$/.test(path));
}

/** The uses, by some modules, of what has not been declared yet when the program starts from `entry`. */
function prematureUses(project: Project, entry: string, modules: ReadonlySet<string>): LoadTimeUse[] {
  const loading = moduleLoadingOf(project);
  const order = loading.runOrderFrom(entry);
  const turnOf = new Map(order.map((path, turn) => [path, turn]));
  return order.flatMap((path, turn) =>
    (modules.has(path) ? loading.usesOf(path) : []).filter(({ declaration, during, offset }) => {
      const home = declaration.getSourceFile().fileName;
      if (ts.isPropertyDeclaration(declaration)) return declaration.parent === during && declaration.pos > offset;
      return home === path ? statementOf(declaration).pos >= during.end : (turnOf.get(home) ?? -1) > turn;
    }),
  );
}

/** The edited modules, and those that are in an import cycle with one. */
function entangledWith({ after, edited }: EditedProject): Set<string> {
  const loading = moduleLoadingOf(after);
  const entangled = new Set<string>();
  for (const { fileName } of edited) {
    if (entangled.has(fileName)) continue;
    const imports = [...loading.loadedBy(fileName)].flatMap((path) =>
      loading.importsOf(path).map(({ target }) => ({ path, target })),
    );
    const loaders = groupBy(imports, ({ target }) => target);
    for (const path of reachable([fileName], (target) => loaders.get(target)?.map((found) => found.path) ?? []))
      entangled.add(path);
  }
  return entangled;
}

export function sameImports({ before, after, edited }: EditedProject): boolean {
  const targetsIn = (project: Project, path: string): string =>
    moduleLoadingOf(project)
      .importsOf(path)
      .map(({ target }) => target)
      .join();
  return edited.every(({ fileName }) => targetsIn(before, fileName) === targetsIn(after, fileName));
}

/** Starts the program, in thought, from each module that could be its first, before and after the edit. */
export function newLoadFailures(trial: EditedProject): Problem[] {
  const { before, after, edited } = trial;
  const editedPaths = edited.map(({ fileName }) => fileName);
  const entangled = entangledWith(trial);
  const suspects = sameImports(trial) ? new Set(editedPaths) : entangled;
  const entryPoints = entangled.size > editedPaths.length ? entryPointsOf(trial) : [];
  const keyOf = ({ name, during }: LoadTimeUse): string => `${during.getSourceFile().fileName} ${name.text}`;
  for (const entry of new Set([...entryPoints, ...entangled])) {
    const failures = prematureUses(after, entry, suspects);
    if (failures.length === 0) continue;
    // A module that could never be loaded first is no entry. A new one is held to the record of those it comes from.
    const precedents = before.program.getSourceFile(entry) ? [entry] : editedPaths;
    const old = new Set(precedents.flatMap((path) => prematureUses(before, path, entangled)).map(keyOf));
    const failure =
      old.size === 0 || entryPoints.includes(entry) ? failures.find((use) => !old.has(keyOf(use))) : undefined;
    if (!failure) continue;
    const [user, home] = [failure.during, failure.declaration].map((node) =>
      after.shortPath(node.getSourceFile().fileName),
    );
    const cause =
      user === home
        ? "it is declared further down"
        : `${String(home)} and ${String(user)} would import each other, and ${after.shortPath(entry)} may be loaded first`;
    const conflict: Conflict = {
      code: LOAD_CYCLE,
      message: `${failure.name.text} would be used before it exists as ${String(user)} loads: ${cause}.`,
      remedy: "Put the new code in another file, or move what both files need into a third.",
      ...placeBefore(trial, failure.name.getSourceFile(), failure.name.getStart()),
    };
    return [{ conflict, node: failure.name }];
  }
  return [];
}

/** Whether putting the new code in another file might solve a problem. */
export function isAboutLoading({ conflict }: Problem): boolean {
  return conflict.code === LOAD_CYCLE || conflict.code === LOAD_ORDER;
}
