import { expect, test } from "vitest";
import { expectChanges, fixturesOf, layOut } from "./support/fixture.js";
import { Folder } from "./support/folder.js";
import { execute } from "./support/program.js";
import { describeOutcome, refactor } from "./support/refactor.js";

const folder = new Folder();

function commentsIn(sources: Record<string, string>): string[] {
  return Object.values(sources).flatMap((text) =>
    [...text.matchAll(/(?:\/\/|\/\*\*?) (.+?)(?: \*\/|$)/gm)].map(([, comment = ""]) => comment),
  );
}

test.each(fixturesOf("refactorings").map((fixture) => [fixture.name, fixture] as const))("%s", (_name, fixture) => {
  layOut(fixture, folder);
  const original = folder.sources();
  const before = execute(folder);
  expect(before.errors).toHaveLength(Number(fixture.header("errors")[0] ?? 0));
  expect(before.crash).toBe("");
  expect(before.output).not.toBe("");

  const said = fixture
    .header("run")
    .map((commandLine) => describeOutcome(refactor(folder, commandLine)))
    .join("\n");
  const [expected = "ready"] = fixture.header("expect");
  if (expected === "ready") expect(said).not.toMatch(/^(refused|risk|not-applicable)/m);
  else expect(said).toContain(expected);
  for (const phrase of fixture.header("says")) expect(said).toContain(phrase);

  const edited = folder.sources();
  expectChanges(fixture, original, edited);
  if (expected.startsWith("risk")) expect(execute(folder).errors).toHaveLength(before.errors.length);
  if (expected !== "ready") return;

  const drops = fixture.header("drops");
  for (const comment of commentsIn(original).filter((found) => !drops.includes(found)))
    expect(Object.values(edited).join()).toContain(comment);
  const after = execute(folder);
  expect({ ...after, errors: after.errors.slice(before.errors.length) }).toEqual({ ...before, errors: [] });
  if (fixture.probe === undefined) return;
  folder.write({ "probe.ts": fixture.probe });
  expect(execute(folder, "probe")).toEqual({
    errors: after.errors,
    crash: "",
    output: fixture
      .header("prints")
      .map((line) => `${line}\n`)
      .join(""),
  });
});
