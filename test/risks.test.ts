// The order of risks, how many are shown, and where their lines end up.
import { expect, onTestFinished, test, vi } from "vitest";
import { check } from "../src/cli/check.js";
import { Engine } from "../src/engine/engine.js";
import { nearestFirst, withRisksAsConflicts } from "../src/engine/risks.js";
import { pageFor } from "../src/extension/details-page.js";
import type { FileChange, Risk } from "../src/model/outcome.js";
import { shownRisksOf } from "../src/model/shown-risks.js";
import { Folder } from "./support/folder.js";
import { POOL } from "./support/samples.js";
import { BASICS } from "./support/scratch.js";

const folder = new Folder();

function riskAt(place: string): Risk {
  const [path = "", line, column = 1] = place.split(":");
  return {
    code: "used-as-value",
    message: place,
    remedy: "Check it.",
    path,
    line: Number(line),
    column: Number(column),
  };
}

const FIVE = ["z:9", "b:7", "a:90", "y:1", "a:45"].map(riskAt);

test("the target's file comes first by distance, then the edited files, and equals keep their order", () => {
  const risks = [...FIVE, riskAt("b:2"), riskAt("a:55")];
  const sorted = nearestFirst(risks, riskAt("a:50"), [{ path: "b", before: "", after: "x" }]);
  expect(sorted.map(({ message }) => message)).toEqual(["a:45", "a:55", "a:90", "b:7", "b:2", "z:9", "y:1"]);
});

test("three are shown, with the number left out", () => {
  expect(shownRisksOf({ risks: FIVE, changes: [] })).toEqual({ risks: FIVE.slice(0, 3), risksOmitted: 2 });
});

test("strict makes all of them conflicts, and keeps the edit", () => {
  const edit = { changes: [{ path: "a", after: "x" }], notes: ["A note."] };
  expect(withRisksAsConflicts({ outcome: "ready", ...edit, risks: FIVE })).toEqual({
    outcome: "refused",
    ...edit,
    conflicts: FIVE,
    risks: [],
  });
});

const before = "one\n  two\nthree\n";

test.each<[string, FileChange[], string | undefined]>([
  ["stays", [{ path: "a", before, after: "one\n  two\n" }], undefined],
  ["is pushed down", [{ path: "a", before, after: "one\nnew\nnew\n  two\nthree\n" }], "a:4:3"],
  ["is pulled up", [{ path: "a", before, after: "  two\nthree\n" }], "a:1:3"],
  ["is rewritten", [{ path: "a", before, after: "new\none\n  TWO\nthree\n" }], "a:3:1"],
  [
    "moves to another file",
    [
      { path: "a", before, after: "one\nthree\n" },
      { path: "b", after: "\n\n    two\n" },
    ],
    "b:3:5",
  ],
])("a risk's line is followed when it %s", (_what, changes, expected) => {
  const place = shownRisksOf({ risks: [riskAt("a:2:3")], changes }).risks[0]?.afterEdit;
  expect(place && [place.path, place.line, place.column].join(":")).toBe(expected);
});

test("the preview's page counts what it leaves out, and keeps the user's code as text", () => {
  const start = { line: 6, character: 0 };
  const code = '<a href="command:x">';
  const risks = [{ message: code, remedy: code, uri: code, range: { start, end: start } }];
  const details = { title: code, conflicts: [], risks, risksOmitted: 2, notes: [code], isPending: true };
  const page = pageFor(details, (uri) => uri);
  expect(page).toMatch(/3 risks to check.*:7<\/a>.*2 more risks left out/s);
  expect(page).not.toContain(code);
});

test("check --fix prints a fix's risk, and does not apply the fix", () => {
  folder.reset({ ...BASICS, "pool.ts": POOL });
  onTestFinished(() => void vi.restoreAllMocks());
  vi.spyOn(Engine.prototype, "runUntilCurrent").mockImplementation((request) => {
    const outcome = new Engine().run(request);
    return outcome.outcome === "ready"
      ? { ...outcome, risks: [{ ...riskAt("pool:11"), path: request.path }] }
      : outcome;
  });
  vi.spyOn(process.stdout, "write").mockReturnValue(true);
  const told = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  expect(check([folder.path], { format: "text", fix: true })).toBe(1);
  expect(told.mock.calls.join("")).toMatch(/Not fixed at .*pool\.ts:5: .*1 risk to check.*pool\.ts:11:1: Risk/s);
  expect(folder.read("pool.ts")).toBe(POOL);
});
