// The long run: npm run hunt -- --programs 5000. With --show SEED it writes that seed's program to a folder.
import { parseArgs } from "node:util";
import { groupBy } from "../../src/model/collections.js";
import { Scratch, tsconfig } from "../support/scratch.js";
import { hunt, type Shot } from "./hunt.js";
import { programFor } from "./programs.js";

const text = { type: "string" } as const;
const { values } = parseArgs({ options: { programs: text, from: text, each: text, show: text, list: text } });
const folder = new Scratch();
if (values.show) {
  const { files, useDefineForClassFields } = programFor(Number(values.show));
  console.log(
    folder.reset({
      "package.json": '{"type":"module"}',
      "tsconfig.json": tsconfig({ useDefineForClassFields }),
      ...files,
    }).path,
  );
  process.exit();
}

const shots: Shot[] = [];
let programs = 0;
for (let seed = Number(values.from ?? 1); programs < Number(values.programs ?? 1000); seed++) {
  const found = hunt(folder, seed, Number(values.each ?? 4));
  if (found.length > 0) programs++;
  for (const { result, report } of found) if (result === "broken" || result === values.list) console.log(report);
  shots.push(...found);
}
folder.remove();
for (const [refactoring, own] of groupBy(shots, (shot) => shot.refactoring)) {
  const counts = [...groupBy(own, ({ result }) => result)].sort(([, one], [, other]) => other.length - one.length);
  console.log(`${refactoring}: ${counts.map(([result, { length }]) => `${String(length)} ${result}`).join(", ")}`);
}
const count = (wanted: string): number => shots.filter(({ result }) => result === wanted).length;
console.log(
  `${String(programs)} programs, ${String(shots.length)} attempts, ${String(count("ready"))} ready, ${String(count("risk") + count("warned"))} with a risk (${String(count("warned"))} changed the output), ${String(count("broken"))} broken`,
);
process.exitCode = Number(count("broken") > 0);
