// The short run of the crossing. `npm run crossing` is the long one.
import { expect, test } from "vitest";
import { crossingFor, tryCrossing, type Crossing, type Trial } from "./crossing/crossing.js";
import { INDIRECTIONS, SUBJECTS } from "./crossing/parts.js";
import { Folder } from "./support/folder.js";

const folder = new Folder();

async function reportsOf(crossings: Crossing[], counts: (result: Trial["result"]) => boolean): Promise<string[]> {
  const reports = [];
  for (const crossing of crossings) {
    const { result, report } = await tryCrossing(folder, crossing);
    if (counts(result)) reports.push(report);
  }
  return reports;
}

test.each([0, 100, 200])(
  "no edit changes one of a hundred crossed programs from seed %i without a word",
  async (first) => {
    const crossings = Array.from({ length: 100 }, (_none, index) => crossingFor(first + index));
    expect(await reportsOf(crossings, (result) => result === "broken" || result === "not-applicable")).toEqual([]);
  },
);

test("an indirection that can be followed is no reason for a risk or a refusal where nothing looks", async () => {
  const subjects = Object.keys(SUBJECTS);
  const crossings = Object.keys(INDIRECTIONS)
    .filter((name) => name !== "any receiver")
    .map((name, index) => ({
      subject: String(subjects[index % subjects.length]),
      observer: "nothing of it",
      indirections: [name],
    }));
  expect(await reportsOf(crossings, (result) => result !== "ready")).toEqual([]);
});
