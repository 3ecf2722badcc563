import type { Attempt } from "./attempts.js";
import { groupBy } from "../../src/model/collections.js";
import { percent, table } from "../support/table.js";

/** The share of attempts that may end in an error that only the final type check found. */
const MOST_CAUGHT_BY_COMPILER = 0.02;

const isCaughtByCompiler = ({ cause }: Attempt): boolean => cause === "new-compile-error";

const hasRisk = ({ outcome, risks = [] }: Attempt): boolean => outcome === "ready" && risks.length > 0;

const COLUMNS: Record<string, (attempt: Attempt) => boolean> = {
  Attempts: () => true,
  Ready: ({ outcome }) => outcome === "ready",
  "With a risk": hasRisk,
  "Also run": ({ wasRun }) => wasRun === true,
  Refused: ({ outcome }) => outcome === "refused",
  "By the compiler": isCaughtByCompiler,
  "Not applicable": ({ outcome }) => outcome === "not-applicable",
  Broken: ({ outcome }) => outcome === "broken",
  Crashed: ({ outcome }) => outcome === "crashed",
};

function tally(heading: string, attempts: readonly Attempt[], keyOf: (attempt: Attempt) => string): string {
  const groups: [string, readonly Attempt[]][] = [...groupBy(attempts, keyOf), ["All", attempts]];
  return table(
    [heading, ...Object.keys(COLUMNS)],
    groups.map(([key, group]) => [key, ...Object.values(COLUMNS).map((counts) => group.filter(counts).length)]),
  );
}

function causes(attempts: readonly Attempt[]): string {
  const refused = attempts.filter(({ outcome }) => outcome === "refused");
  const groups = [...groupBy(refused, ({ refactoring, cause = "" }) => `${refactoring} ${cause}`)];
  return table(
    ["Refactoring", "Cause", "Refusals"],
    groups
      .sort(([, some], [, others]) => others.length - some.length)
      .map(([key, { length }]) => [...key.split(" "), length]),
  );
}

function lightbulb(attempts: readonly Attempt[]): string {
  const picks = attempts.filter(({ listLength }) => listLength !== undefined);
  const ready = picks.filter(({ outcome }) => outcome === "ready");
  const sitesBehind = (some: readonly Attempt[]): number => some.reduce((sum, { weight = 1 }) => sum + weight, 0);
  const longest = Math.max(0, ...picks.map(({ listLength = 0 }) => listLength));
  return `${tally("Under the lightbulb", picks, ({ refactoring }) => refactoring)}\n\n${percent(ready.length / picks.length)} of the sampled entries give an edit, and ${percent(sitesBehind(ready) / sitesBehind(picks))} with each counted for the sites that it stands for. The longest list has ${String(longest)}.`;
}

export function describeAttempt({ project, refactoring, call, outcome, cause, detail, risks = [] }: Attempt): string {
  return [`${cause ?? outcome}: ${project} ${refactoring} ${call}`, detail, ...risks.map((risk) => `risk ${risk}`)]
    .filter(Boolean)
    .join("\n    ");
}

export function isFault({ outcome }: Attempt): boolean {
  return outcome === "broken" || outcome === "crashed";
}

/** Prints the figures, and returns whether they meet the bars. */
export function report(attempts: readonly Attempt[]): boolean {
  const caught = attempts.filter(isCaughtByCompiler);
  const faults = attempts.filter(isFault);
  const share = caught.length / attempts.length;
  const edits = attempts.filter(({ outcome }) => outcome === "ready");
  console.log(
    [
      tally("Project", attempts, ({ project }) => project),
      tally("Refactoring", attempts, ({ refactoring }) => refactoring),
      lightbulb(attempts),
      causes(attempts),
      ...[...caught, ...faults].map(describeAttempt),
      `${String(edits.filter(hasRisk).length)} of ${String(edits.length)} edits have a risk.`,
      `${String(faults.length)} broken or crashed; ${percent(share)} refused by the compiler alone.`,
    ].join("\n\n"),
  );
  return faults.length === 0 && share < MOST_CAUGHT_BY_COMPILER;
}
