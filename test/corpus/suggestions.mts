// `npm run corpus:suggestions`: runs what `heirloom suggest` suggests on real projects. See docs/figures.md.
import { layOut, PROJECTS } from "./projects.js";
import { Engine } from "../../src/engine/engine.js";
import { resolveTarget } from "../../src/engine/target.js";
import { sourcesAt } from "../../src/workspace/sources-at.js";
import { describeOutcome } from "../support/refactor.js";
import { table } from "../support/table.js";

const READY_SHARE = 0.9;

function trialOn(project: string): { project: string; suggested: number; ready: number } {
  const engine = new Engine();
  const { suggestions } = engine.suggest(sourcesAt([layOut(project, "suggested")], undefined).sources);
  const ready = suggestions.filter(({ refactoring, message, path, line, column, options }) => {
    const { start, end } = resolveTarget([path, line, column].join(":"));
    const outcome = engine.run({ refactoring, path, start, end, options });
    console.error(`${project}: ${message} (${refactoring}): ${describeOutcome(outcome).slice(0, 300)}`);
    return outcome.outcome === "ready";
  });
  return { project, suggested: suggestions.length, ready: ready.length };
}

const named = process.argv.slice(2);
const trials = (named.length > 0 ? named : Object.keys(PROJECTS)).map(trialOn);
console.log(
  table(
    ["Project", "Suggested", "Ready"],
    trials.map(({ project, suggested, ready }) => [project, String(suggested), String(ready)]),
  ),
);
process.exitCode = trials.every(({ suggested, ready }) => ready >= READY_SHARE * suggested) ? 0 : 1;
