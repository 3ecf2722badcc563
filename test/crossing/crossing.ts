// Puts an observer behind some indirections, refactors the class that it looks at, and runs the program before and after.
import { setImmediate } from "node:timers/promises";
import { Dice } from "../hunt/programs.js";
import { describeOutcome, refactor } from "../support/refactor.js";
import { run } from "../support/run.js";
import { tsconfig, type Scratch } from "../support/scratch.js";
import { INDIRECTIONS, OBSERVERS, SUBJECTS } from "./parts.js";

export interface Crossing {
  readonly subject: string;
  readonly observer: string;
  readonly indirections: readonly string[];
}

export interface Trial {
  /** `broken` is an edit with no risk that changes the output. `warned` has a risk and changes it, `risk` only has one. */
  readonly result: "ready" | "risk" | "warned" | "refused" | "not-applicable" | "broken";
  readonly report: string;
}

export function crossingFor(seed: number): Crossing {
  const dice = new Dice(seed);
  return {
    subject: dice.pick(Object.keys(SUBJECTS)),
    observer: dice.pick(Object.keys(OBSERVERS)),
    indirections: Array.from({ length: dice.pick([1, 2, 2, 3]) }, () => dice.pick(Object.keys(INDIRECTIONS))),
  };
}

export function filesFor({ subject, observer, indirections }: Crossing): Record<string, string> {
  const hop = (index: number): string => (index < indirections.length ? `hop${String(index)}` : "observe");
  const imported = (name: string): string => `import { ${name} } from "./${name}.js";\n`;
  const hops = indirections.map((name, index): [string, string] => [
    `${hop(index)}.${name === "JavaScript" ? "js" : "ts"}`,
    `${imported(hop(index + 1))}${String(INDIRECTIONS[name])
      .replaceAll("HOP", hop(index))
      .replaceAll("NEXT", hop(index + 1))}\n`,
  ]);
  const looks = String(OBSERVERS[observer]);
  return {
    "package.json": '{"type":"module"}',
    "tsconfig.json": tsconfig({ allowJs: true, lib: ["es2022", "webworker"] }),
    "globals.d.ts": "declare function print(...values: (string | number | boolean | string[])[]): void;\n",
    "model.ts": String(SUBJECTS[subject]?.model),
    "observe.ts": `${looks.includes("Base") ? 'import { Base } from "./model.js";\n' : ""}export function observe(value: object) { ${looks} }\n`,
    ...Object.fromEntries(hops),
    "main.ts": `import { Item } from "./model.js";\n${imported(hop(0))}const item = new Item();\nprint(item.describe());\n${hop(0)}(item);\n`,
  };
}

async function outputOf(files: Record<string, string>): Promise<string> {
  const printed = run(files);
  await setImmediate();
  return printed.join("\n");
}

export async function tryCrossing(folder: Scratch, crossing: Crossing): Promise<Trial> {
  const files = filesFor(crossing);
  const before = await outputOf(files);
  if (before.includes("threw")) throw new Error(`${JSON.stringify(crossing)} does not run: ${before}`);
  const outcome = refactor(folder.reset(files), String(SUBJECTS[crossing.subject]?.commandLine));
  const report = `${crossing.subject}; ${crossing.indirections.join(", ")}; ${crossing.observer}: ${describeOutcome(outcome)}`;
  if (outcome.outcome !== "ready") return { result: outcome.outcome, report };
  const isSame = (await outputOf({ ...files, ...folder.sources() })) === before;
  if (outcome.risks.length > 0) return { result: isSame ? "risk" : "warned", report };
  return { result: isSame ? "ready" : "broken", report };
}
