import { ts } from "ts-morph";
import { isParameterProperty } from "../../analysis/classes/members.js";
import { childrenOf, spanOf } from "../../analysis/syntax/nodes.js";
import type { FileChange } from "../../model/outcome.js";
import { NEVER_USED } from "../../verification/compile/new-errors.js";
import type { Verdict } from "../../verification/verify.js";
import { Draft } from "../draft.js";
import { amended } from "./import-repair.js";
import { changesNothing } from "../../analysis/effects/effects.js";

/** What an edit leaves unused where the project forbids that: a parameter gets its `_`, and an idle constant goes. */
export function withUnusedMarked(
  { after, problems }: Verdict,
  changes: readonly FileChange[],
): FileChange[] | undefined {
  const names = problems.flatMap(({ node, errorCode = 0 }) =>
    node && NEVER_USED.has(errorCode) && ts.isIdentifier(node) ? [node] : [],
  );
  const [first] = names;
  if (!first) return undefined;
  const draft = new Draft(after, first);
  for (const name of names.filter((found) =>
    changes.some(({ path }) => found.getSourceFile() === after.program.getSourceFile(path)),
  )) {
    const { parent } = name;
    const isAlone =
      ts.isVariableDeclaration(parent) &&
      ts.isVariableStatement(parent.parent.parent) &&
      childrenOf(parent.parent).length === 1;
    if (ts.isParameter(parent) && !isParameterProperty(parent)) draft.fileOf(name).insert(name.getStart(), "_");
    else if (isAlone && changesNothing(after, parent)) draft.fileOf(name).remove(spanOf(parent.parent.parent));
  }
  return draft.files.size > 0 ? amended(changes, draft) : undefined;
}
