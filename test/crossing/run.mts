// The long run: npm run crossing -- --programs 5000. With --show SEED it writes that seed's program to a folder.
import { parseArgs } from "node:util";
import { groupBy } from "../../src/model/collections.js";
import { Scratch } from "../support/scratch.js";
import { crossingFor, filesFor, tryCrossing, type Trial } from "./crossing.js";

const text = { type: "string" } as const;
const { values } = parseArgs({ options: { programs: text, from: text, show: text, list: text } });
const folder = new Scratch();
if (values.show) {
  console.log(folder.reset(filesFor(crossingFor(Number(values.show)))).path);
  process.exit();
}

const trials: Trial[] = [];
for (let seed = Number(values.from ?? 1); trials.length < Number(values.programs ?? 1000); seed++) {
  const trial = await tryCrossing(folder, crossingFor(seed));
  if (trial.result === "broken" || values.list?.split(",").includes(trial.result))
    console.log(`Seed ${String(seed)}, ${trial.result}: ${trial.report}`);
  trials.push(trial);
}
folder.remove();
const counts = [...groupBy(trials, ({ result }) => result)].map(
  ([result, { length }]) => `${String(length)} ${result}`,
);
console.log(`${String(trials.length)} programs: ${counts.join(", ")}`);
process.exitCode = Number(trials.some(({ result }) => result === "broken"));
