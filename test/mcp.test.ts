// The built MCP server, through the protocol's official client.
import path from "node:path";
import fs from "node:fs";
import type { Client } from "@modelcontextprotocol/client";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { REFACTORINGS } from "../src/refactorings/registry.js";
import { connectAgent } from "./support/agent.js";
import { Folder } from "./support/folder.js";
import { CLI, ROOT } from "./support/paths.js";
import { CAT, DOG, MAILER, POOL, TESTED } from "./support/samples.js";
import { BASICS } from "./support/scratch.js";

const folder = new Folder();
const outside = new Folder();
let client: Client;

const call = (name: string, args: Record<string, unknown>) => client.callTool({ name, arguments: args });
const BASE = { refactoring: "extract-abstract-base", target: "cat.ts#Cat", options: { with: ["Dog"], name: "Pet" } };

beforeAll(async () => {
  client = await connectAgent(CLI, folder.path);
});
beforeEach(() => {
  folder.reset({ ...BASICS, "cat.ts": CAT, "dog.ts": DOG, "bag.ts": TESTED });
});
afterAll(() => client.close());

test("the tool list is small, names every refactoring, and says which tools only read", async () => {
  const { tools } = await client.listTools();
  expect(JSON.stringify(tools).length).toBeLessThan(12_000);
  for (const { id } of REFACTORINGS) expect(JSON.stringify(tools)).toContain(id);
  expect(tools.filter(({ annotations }) => !annotations?.readOnlyHint).map(({ name }) => name)).toEqual(["refactor"]);
});

test("an edit is a diff until it is applied, and reports its progress", async () => {
  const steps: unknown[] = [];
  const shown = await client.callTool(
    { name: "refactor", arguments: BASE },
    { onprogress: (step) => steps.push(step) },
  );
  expect(shown.structuredContent).toMatchObject({ outcome: "ready", applied: false, risks: [] });
  expect(JSON.stringify(shown.content)).toContain("+export abstract class Pet");
  expect(steps).not.toEqual([]);
  expect(folder.read("dog.ts")).toBe(DOG);
  expect((await call("refactor", { ...BASE, apply: true })).structuredContent).toMatchObject({ applied: true });
  expect(folder.read("dog.ts")).toContain("extends Pet");
});

test("calls at once take turns, each on what is on disk then", async () => {
  folder.write({ "cat.ts": CAT.replace("meow", "purr") });
  const adding = (name: string) =>
    call("refactor", {
      refactoring: "change-signature",
      target: "cat.ts#Cat.sound",
      options: { add: `${name}: number = 1` },
      apply: true,
    });
  await Promise.all([adding("volume"), adding("pitch")]);
  expect(folder.read("cat.ts")).toMatch(/this\.sound\(1, 1\)[^]*sound\(volume: number, pitch: number\)[^]*purr/);
});

test("a refusal is a result with its line", async () => {
  const result = await call("refactor", {
    refactoring: "inheritance-to-composition",
    target: "bag.ts#Bag",
    apply: true,
  });
  expect(result.isError).toBeFalsy();
  expect(result.structuredContent).toMatchObject({
    outcome: "refused",
    applied: false,
    conflicts: [{ path: "bag.ts", line: 5 }],
  });
});

test("a risk comes with the edit, and refuses it under strict", async () => {
  folder.write({ "mailer.ts": MAILER });
  const risky = { refactoring: "change-signature", target: "mailer.ts#Mailer.send", apply: true };
  const risk = { code: "used-as-value", path: "mailer.ts", line: 7 };
  const refused = await call("refactor", { ...risky, options: { strict: true } });
  expect(refused.structuredContent).toMatchObject({ outcome: "refused", applied: false, conflicts: [risk] });
  expect(folder.read("mailer.ts")).toBe(MAILER);
  const { structuredContent, content } = await call("refactor", risky);
  expect(structuredContent).toMatchObject({ outcome: "ready", applied: true, risks: [risk], risksOmitted: 0 });
  expect(JSON.stringify(content)).toMatch(/1 risk to check.*Risk at mailer\.ts:7: .*Check /);
  expect(JSON.stringify(content)).not.toContain("verified");
});

test.each([
  [{ strict: true }, "belongs inside"],
  [{ refactoring: "pullup" }, "pull-up"],
  [{ target: "cat.ts#Catt" }, "Cat"],
  [{ options: { nmae: "Pet" } }, "Did you mean name?"],
])("the bad call %j says how to mend it", async (change, hint) => {
  const result = await call("refactor", { ...BASE, ...change });
  expect(result.isError).toBe(true);
  expect(JSON.stringify(result.content)).toContain(hint);
});

test("nothing is written through a link that leaves the workspace", async () => {
  outside.reset({ "dog.ts": DOG });
  fs.rmSync(folder.at("dog.ts"));
  fs.symlinkSync(outside.path, folder.at("linked"), "junction");
  expect((await call("refactor", { ...BASE, options: { file: "linked/pet.ts" }, apply: true })).isError).toBe(true);
  expect((await call("refactor", { ...BASE, apply: true })).structuredContent).toMatchObject({
    outcome: "refused",
    applied: false,
  });
  expect(outside.sources()).toEqual({ "dog.ts": DOG });
  expect(folder.read("cat.ts")).toBe(CAT);
});

test("a cancelled call writes nothing", async () => {
  const controller = new AbortController();
  const options = {
    signal: controller.signal,
    onprogress: () => {
      controller.abort();
    },
  };
  await expect(client.callTool({ name: "refactor", arguments: { ...BASE, apply: true } }, options)).rejects.toThrow();
  await call("hierarchy", { target: "cat.ts#Cat" });
  expect(folder.read("cat.ts")).toBe(CAT);
});

test("the tools that only look", async () => {
  folder.write({ "pool.ts": POOL });
  expect((await call("check", { limit: 1 })).structuredContent).toMatchObject({
    findings: [{ rule: "private-static-via-subclass" }],
  });
  expect((await call("hierarchy", { target: "pool.ts#Pool" })).structuredContent).toMatchObject({
    subclasses: [{ name: "SmallPool" }],
  });
  expect(JSON.stringify(await call("list_refactorings", { target: "cat.ts#Cat.sound" }))).toContain("change-signature");
  expect((await call("suggest", {})).structuredContent).toMatchObject({ omitted: 0 });
});

test("the skill names only refactorings that exist", () => {
  const skill = fs.readFileSync(path.join(ROOT, "skills/heirloom/SKILL.md"), "utf8");
  expect(skill).toMatch(/^---\nname: heirloom\ndescription: .{1,1024}\n---\n/);
  const named = [...skill.matchAll(/`(\w+(?:-\w+)+)`/g)].map(([, id]) => id);
  expect(REFACTORINGS.map(({ id }) => id)).toEqual(expect.arrayContaining(named));
});

test.each([
  [
    "refactor",
    { refactoring: "change-signature", target: "cat.ts#Cat.sound", add: "a: number", apply: true },
    "inside `options`",
  ],
  ["refactor", { ...BASE, aply: true }, "Did you mean apply"],
  ["refactor", { ...BASE, options: { "--with": 1 } }, "must be text"],
  ["refactor", { refactoring: "safe-delete" }, "Missing"],
  ["check", { path: "cat.ts" }, "Did you mean paths"],
])("%s with %j is an error that says how to mend it", async (tool, args, hint) => {
  const { isError, content } = await call(tool, args);
  expect([isError, JSON.stringify(content)]).toEqual([true, expect.stringContaining(hint)]);
  expect(JSON.stringify(content)).not.toContain("undefined");
  expect(folder.read("cat.ts")).toBe(CAT);
});

test("the first declaration of a member overrides nothing", async () => {
  folder.write({
    "lion.ts": 'import { Cat } from "./cat.js";\nexport class Lion extends Cat { sound() { return ""; } }',
  });
  const said = JSON.stringify(await call("hierarchy", { target: "cat.ts#Cat.sound" }));
  expect(said).toContain("overrides Cat.sound");
  expect(said).not.toContain("undefined");
});

test.each(["check", "suggest"])("%s names the files that it skipped", async (tool) => {
  folder.write({ "cat.ts": `${CAT}const = ;`, "old.js": DOG });
  expect((await call(tool, {})).structuredContent).toMatchObject({
    notes: ["cat.ts was not checked (syntax error).", "old.js was not checked (JavaScript)."],
  });
});

test("a client of the 2026-07-28 revision alone is served", async () => {
  const modern = await connectAgent(CLI, folder.path, { versionNegotiation: { mode: { pin: "2026-07-28" } } });
  const result = await modern.callTool({ name: "refactor", arguments: { ...BASE, apply: true } });
  await modern.close();
  expect(result.structuredContent).toMatchObject({ applied: true });
});
