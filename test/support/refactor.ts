import { spawnSync } from "node:child_process";
import path from "node:path";
import { parseArgs } from "node:util";
import { Engine } from "../../src/engine/engine.js";
import { placeOfTarget } from "../../src/engine/target.js";
import type { Conflict, Outcome } from "../../src/model/outcome.js";
import { writeChanges } from "../../src/workspace/write-files.js";
import { CLI } from "./paths.js";
import type { Scratch } from "./scratch.js";

const engine = new Engine();

/** Runs a command line in this process, and writes the edit if it is ready. */
export function refactor(folder: Scratch, commandLine: string): Outcome {
  const text = { type: "string" } as const;
  const { values, positionals } = parseArgs({
    args: [...commandLine.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word),
    allowPositionals: true,
    options: {
      name: text,
      file: text,
      with: text,
      members: text,
      abstract: text,
      to: text,
      use: { type: "boolean" },
      add: { type: "string", multiple: true },
      remove: text,
      order: text,
      project: text,
    },
  });
  const [refactoring = "", target = ""] = positionals;
  const options = {
    name: values.name,
    file: values.file && folder.at(values.file),
    with: values.with?.split(",").map((name) => (name.includes("#") ? folder.at(name) : name)),
    to: values.to?.split(","),
    use: values.use,
    members: values.members?.split(","),
    abstract: values.abstract?.split(","),
    add: values.add,
    remove: values.remove?.split(","),
    order: values.order?.split(","),
  };
  const outcome = engine.run(
    { refactoring, ...placeOfTarget(folder.at(target)), options },
    { project: values.project && folder.at(values.project) },
  );
  if (outcome.outcome === "ready") writeChanges(outcome.changes);
  return outcome;
}

/** What an outcome says, for a test to match or a failure to show. */
export function describeOutcome(outcome: Outcome): string {
  if (outcome.outcome === "not-applicable") return `not-applicable: ${outcome.message}`;
  const describe = (kind: string, { code, path: file, line, message }: Conflict): string =>
    `${kind} ${code} at ${path.basename(file)}:${String(line)}: ${message}`;
  if (outcome.outcome === "refused") return outcome.conflicts.map((found) => describe("refused", found)).join("\n");
  const risks = outcome.risks.map((found) => describe("risk", found));
  return [...(risks.length > 0 ? risks : ["ready"]), ...outcome.notes].join("\n");
}

/** Runs the built command. */
export function heirloom(
  folder: Scratch,
  ...args: string[]
): { status: number | null; stdout: string; stderr: string } {
  return spawnSync(process.execPath, [CLI, ...args], { cwd: folder.path, encoding: "utf8" });
}
