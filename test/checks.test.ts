// Each fixture's findings are exactly those that it lists. Where it names a fix, the program is run before and after.
import path from "node:path";
import { expect, test } from "vitest";
import { RULES } from "../src/checks/registry.js";
import { Engine } from "../src/engine/engine.js";
import type { Finding } from "../src/model/finding.js";
import { sourcesAt } from "../src/workspace/sources-at.js";
import { writeChanges } from "../src/workspace/write-files.js";
import { expectChanges, fixturesOf, layOut, readFixture, type Fixture } from "./support/fixture.js";
import { Folder } from "./support/folder.js";
import { execute } from "./support/program.js";
import { describeOutcome } from "./support/refactor.js";

const folder = new Folder();
const engine = new Engine();

/** The other rules' fixtures declare members just to show a shape. */
function findings({ name }: Fixture): readonly Finding[] {
  const rules = RULES.filter(({ id }) => id !== "unused-member" || name.includes(id));
  return engine.check(sourcesAt([folder.path], undefined).sources, {}, rules).findings;
}

/** The lines that the program prints, and then the error that ends it. */
function behaviour(): string[] {
  const { errors, output, crash } = execute(folder);
  expect(errors).toEqual([]);
  return [...output.split("\n").slice(0, -1), ...(/^\w*Error: .*/m.exec(crash) ?? [])];
}

test.each(fixturesOf("checks").map((fixture) => [fixture.name, fixture] as const))("%s", (_name, fixture) => {
  layOut(fixture, folder);
  const original = folder.sources();
  const found = findings(fixture);
  expect(found.map(({ rule, path: file, line }) => `${rule} at ${path.basename(file)}:${String(line)}`)).toEqual(
    fixture.header("finds"),
  );
  for (const phrase of fixture.header("says")) expect(found.map(({ message }) => message).join()).toContain(phrase);
  if (fixture.name.endsWith("manual")) expect(found[0]?.related).not.toEqual([]);
  expect(behaviour()).toEqual(fixture.header("printed"));

  const [title] = fixture.header("fix");
  const [finding] = found;
  if (title === undefined || !finding) return;
  expect(finding.fixes.map((fix) => fix.title)).toContain(title);
  const refactoring = finding.fixes.find((fix) => fix.title === title)?.id ?? "";
  const outcome = engine.run({
    refactoring,
    path: finding.path,
    start: finding.start,
    end: finding.start,
    options: {},
  });
  expect(describeOutcome(outcome)).toMatch(/^ready/);
  if (outcome.outcome === "ready") writeChanges(outcome.changes);
  expectChanges(fixture, original, folder.sources());
  expect(findings(fixture).length).toBeLessThan(found.length);
  expect(behaviour()).toEqual(fixture.header("prints"));
});

test.each(RULES.map(({ id }) => id))("the manual's example for %s is found by that rule alone", (id) => {
  expect(readFixture(`check/${id}/manual.txt`).header("finds")).toEqual([expect.stringContaining(`${id} at`)]);
});
