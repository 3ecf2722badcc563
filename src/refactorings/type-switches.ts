import { placeOf } from "../analysis/conflicts.js";
import type { Branch, TypeSwitch } from "../analysis/type-switch/model.js";
import { codeOf } from "../analysis/type-switch/model.js";
import type { Draft } from "../editing/draft.js";

export const WHERE_TO_POINT =
  "Put the cursor on a test of a type switch: an instanceof chain, or a switch on a discriminant such as shape.kind.";

/** Tells the user of the branches that nothing could reach, which are gone. */
export function noteDropped(
  { notes }: Draft,
  { branches, remainder, nodes }: TypeSwitch,
  kept: readonly Branch[],
): void {
  const lineOf = (branch: Branch): string => String(placeOf(branch.heads[0] ?? codeOf(branch)[0] ?? nodes[0]).line);
  for (const branch of branches.filter((found) => !kept.includes(found))) {
    notes.add(`The branch on line ${lineOf(branch)} could never run, so it is gone.`);
  }
  if (remainder && !kept.includes(remainder) && !branches.some(({ heads }) => heads === remainder.heads)) {
    notes.add(
      `The switch is exhaustive, so its fallback on line ${lineOf(remainder)} is gone. A new type fails to compile until it is handled.`,
    );
  }
}
