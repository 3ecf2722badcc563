// `npm run bench`: speed and memory, beside tsserver and tsc. See docs/figures.md.
import os from "node:os";
import { Command } from "commander";
import { layOut } from "../corpus/projects.js";
import { measureBars } from "./bars.js";
import { measureEndurance, measureScale } from "./growth.js";

const list = (value: string): string[] => value.split(",");
const flags = new Command("npm run bench --")
  .option("--project <a,b>", "the projects to measure on", list, ["mongodb"])
  .option("--only <a,b>", "the parts to run", list, ["bars", "endurance", "scale"])
  .option("--sites <N>", "the most sites of one refactoring to pick", Number, 10)
  .parse()
  .opts<{ project: string[]; only: string[]; sites: number }>();

console.log(`${os.cpus()[0]?.model ?? ""}, ${String(os.availableParallelism())} cores, Node.js ${process.version}`);
for (const name of flags.project) {
  const folder = layOut(name, "measured");
  const parts: Record<string, () => Promise<void>> = {
    bars: async () => {
      if (!(await measureBars(folder, flags.sites))) process.exitCode = 1;
    },
    endurance: () => measureEndurance(folder),
    scale: () => measureScale(name),
  };
  for (const part of flags.only) {
    const measure = parts[part];
    if (!measure) throw new Error(`There is no part ${part}. Name one of ${Object.keys(parts).join(", ")}.`);
    console.log(`\n${name}: ${part}\n`);
    await measure();
  }
}
