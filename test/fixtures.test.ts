import path from "node:path";
import { expect, test } from "vitest";
import { allFixtures, recordExpected, type Fixture } from "./support/fixture.js";
import { BASICS, Folder, tsconfig } from "./support/folder.js";
import { execute } from "./support/program.js";
import { ROOT } from "./support/paths.js";
import { describeOutcome, refactor } from "./support/refactor.js";

const folder = new Folder();

function layOut(fixture: Fixture): void {
  const options = JSON.parse(fixture.header("options")[0] ?? "{}") as object;
  folder.reset({
    ...BASICS,
    "tsconfig.json": tsconfig({ typeRoots: [path.join(ROOT, "node_modules/@types")], ...options }),
    ...fixture.files,
  });
}

function commentsIn(sources: Record<string, string>): string[] {
  return Object.values(sources).flatMap((text) =>
    [...text.matchAll(/(?:\/\/|\/\*\*?) (.+?)(?: \*\/|$)/gm)].map(([, comment = ""]) => comment),
  );
}

test.each(allFixtures().map((fixture) => [fixture.name, fixture] as const))("%s", (_name, fixture) => {
  layOut(fixture);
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
  if (expected === "ready") expect(said).not.toMatch(/^(refused|not-applicable)/m);
  else expect(said).toContain(expected);
  for (const phrase of fixture.header("says")) expect(said).toContain(phrase);

  const edited = folder.sources();
  const changed = Object.fromEntries(Object.entries(edited).filter(([name, text]) => original[name] !== text));
  if (process.env.UPDATE_FIXTURES) recordExpected(fixture, changed);
  else expect(changed).toEqual(fixture.expected);
  if (expected !== "ready") return;

  for (const comment of commentsIn(original)) expect(Object.values(edited).join()).toContain(comment);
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
