// How time and memory grow: with a long day's use, and with the size of the project.
import fs from "node:fs";
import path from "node:path";
import { required } from "../../src/model/errors.js";
import { layOut } from "../corpus/projects.js";
import { sitesIn } from "../corpus/sites.js";
import { CLI } from "../support/paths.js";
import { table } from "../support/table.js";
import { mixOf, timedPick, timeOfProcess } from "./bars.js";
import { HeirloomEditor } from "./editors.js";
import { inTurn, median, memoryOf, millisecondsOf } from "./measure.js";

const REFACTORINGS = 200;
const STRETCH = 40;
const COPIES = 10;

/** The file is changed before each refactoring, so each starts from a new program. */
export async function measureEndurance(folder: string): Promise<void> {
  const sites = mixOf(sitesIn(folder), STRETCH).slice(0, STRETCH);
  const editor = new HeirloomEditor();
  const rows: string[][] = [];
  for (let done = 0; done < REFACTORINGS; done += sites.length) {
    const samples = await inTurn(sites, async (site) => {
      await editor.type(site.path);
      return { ...(await timedPick(editor, site)), memory: memoryOf(editor.pid).now };
    });
    rows.push([
      `${String(done + 1)} to ${String(done + sites.length)}`,
      `${median(samples.map(({ memory }) => memory)).toFixed(0)} MB`,
      `${median(samples.map(({ milliseconds }) => milliseconds)).toFixed(0)} ms`,
    ]);
  }
  editor.stop();
  console.log(table(["Refactorings", "Memory, median", "Pick just after typing, median"], rows));
}

/** One config over several copies of a project's sources. Only the first copy is refactored. */
async function measuresAt(name: string, copies: number): Promise<number[]> {
  const folder = layOut(name, "scaled");
  const sources = path.join(folder, "src");
  const config = path.join(folder, "tsconfig.json");
  const others = Array.from({ length: copies - 1 }, (_, index) => `src${String(index + 2)}`);
  for (const other of others) fs.cpSync(sources, path.join(folder, other), { recursive: true });
  const written = JSON.parse(fs.readFileSync(config, "utf8")) as object;
  fs.writeFileSync(config, JSON.stringify({ ...written, include: ["src", ...others] }));

  const sites = mixOf(sitesIn(folder), 4);
  const editor = new HeirloomEditor();
  const firstPick = await millisecondsOf(() => timedPick(editor, required(sites[0], "a site")));
  const ready = (await inTurn(sites, (site) => timedPick(editor, site))).filter(({ isReady }) => isReady);
  const { peak } = memoryOf(editor.pid);
  editor.stop();
  const { refactoring, target } = required(ready[0], "a ready edit").site;
  const command = await timeOfProcess(folder, CLI, refactoring, target);
  return [firstPick, median(ready.map(({ milliseconds }) => milliseconds)), command, peak];
}

export async function measureScale(name: string): Promise<void> {
  const [small, large] = [await measuresAt(name, 1), await measuresAt(name, COPIES)];
  const measures = [
    "Process start to first result, ms",
    "Picked action to verified edit, median, ms",
    "The command, cold, ms",
    "Peak memory of the server, MB",
  ];
  const rows = measures.map((measure, index) => {
    const [once = NaN, often = NaN] = [small[index], large[index]];
    return [measure, once.toFixed(0), often.toFixed(0), (often / once).toFixed(1)];
  });
  console.log(table(["Measure", "One copy", `${String(COPIES)} copies`, "Ratio"], rows));
}
