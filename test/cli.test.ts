import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { beforeEach, expect, test } from "vitest";
import { contributes } from "../package.json";
import { REFACTORINGS } from "../src/refactorings/registry.js";
import { commandOf } from "../src/server/protocol.js";
import { Folder } from "./support/folder.js";
import { CLI } from "./support/paths.js";
import { heirloom } from "./support/refactor.js";
import { CAT, DOG, MAILER, TESTED } from "./support/samples.js";
import { BASICS } from "./support/scratch.js";

const folder = new Folder();
const elsewhere = new Folder();
const EXTRACT = ["extract-abstract-base", "cat.ts#Cat", "--with", "Dog", "--name", "Pet"];

beforeEach(() => {
  folder.reset({ ...BASICS, "cat.ts": CAT, "dog.ts": DOG, "bag.ts": TESTED });
});

test("the diff writes nothing, and applying it gives what --write does", () => {
  const before = folder.sources();
  const { status, stdout } = heirloom(folder, ...EXTRACT, "--file", "pets/a pet.ts");
  expect(status).toBe(0);
  expect(folder.sources()).toEqual(before);
  execFileSync("git", ["apply", "-"], { cwd: folder.path, input: stdout });
  const patched = folder.sources();
  folder.reset({ ...BASICS, ...before });
  expect(heirloom(folder, ...EXTRACT, "--file", "pets/a pet.ts", "--write")).toMatchObject({ status: 0, stdout: "" });
  expect(folder.sources()).toEqual(patched);
  expect(patched["pets/a pet.ts"]).toContain("abstract class Pet");
});

test("--json gives whole files with relative paths", () => {
  const result = JSON.parse(heirloom(folder, ...EXTRACT, "--json").stdout) as {
    files: { path: string; text: string }[];
  };
  expect(result).toMatchObject({
    outcome: "ready",
    notes: [],
    risks: [],
    risksOmitted: 0,
    files: [{ path: "cat.ts" }, { path: "dog.ts" }],
  });
  expect(result.files[1]?.text).toContain('import { Pet } from "./cat.js";');
});

test("a refusal exits with 1, names its place and writes nothing", () => {
  const { status, stdout } = heirloom(folder, "inheritance-to-composition", "bag.ts:1:14", "--write", "--json");
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    outcome: "refused",
    conflicts: [{ code: "instanceof", path: "bag.ts", line: 5, column: 22 }],
  });
  expect(folder.read("bag.ts")).toBe(TESTED);
});

test("--force goes on, and still prints the conflicts", () => {
  const { status, stderr } = heirloom(folder, "inheritance-to-composition", "bag.ts#Bag", "--write", "--force");
  expect(status).toBe(0);
  expect(stderr).toContain("bag.ts:5:22");
  expect(folder.read("bag.ts")).not.toContain("extends");
});

const RISKY = ["change-signature", "mailer.ts#Mailer.send"];
const RISK = { code: "used-as-value", path: "mailer.ts", line: 7, remedy: expect.stringContaining("Check") as unknown };

test("an edit with a risk is done, and says where and what to check", () => {
  folder.write({ "mailer.ts": MAILER });
  const { status, stdout, stderr } = heirloom(folder, ...RISKY);
  expect(status).toBe(0);
  expect(stdout).toContain("+  send(to: string): string {");
  expect(stderr).toMatch(/^mailer\.ts:7:\d+: Risk: .*\[used-as-value\]\n {2}Check /m);
  expect(JSON.parse(heirloom(folder, ...RISKY, "--json").stdout)).toMatchObject({
    outcome: "ready",
    risks: [RISK],
    risksOmitted: 0,
  });
});

test("a written edit names a risk's line as it is now", () => {
  folder.write({
    "mailer.ts": MAILER.replace("unused: number, to: string", "\n    unused: number,\n    to: string,\n  "),
  });
  expect(JSON.parse(heirloom(folder, ...RISKY, "--json").stdout)).toMatchObject({
    risks: [{ line: 10, afterEdit: { path: "mailer.ts", line: 9 } }],
  });
  expect(heirloom(folder, ...RISKY, "--write").stderr).toMatch(/^mailer\.ts:9:\d+: Risk/m);
  expect(folder.read("mailer.ts").split("\n")[8]).toContain("[key]");
});

test("--strict refuses an edit with a risk, which --force still makes", () => {
  folder.write({ "mailer.ts": MAILER });
  const { status, stdout } = heirloom(folder, ...RISKY, "--strict", "--write", "--json");
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({ outcome: "refused", conflicts: [RISK] });
  expect(folder.read("mailer.ts")).toBe(MAILER);
  expect(heirloom(folder, ...RISKY, "--strict", "--write", "--force").status).toBe(0);
  expect(folder.read("mailer.ts")).not.toContain("unused");
  expect(heirloom(folder, ...EXTRACT, "--strict").status).toBe(0);
});

test("nothing of the kind at the target exits with 2", () => {
  const { status, stdout } = heirloom(folder, "switch-to-visitor", "cat.ts#Cat.greet", "--json");
  expect(status).toBe(2);
  expect(JSON.parse(stdout)).toMatchObject({ outcome: "not-applicable" });
});

test("list names what is offered", () => {
  expect(heirloom(folder, "list", "cat.ts#Cat").stdout).toMatch(
    /^extract-abstract-base +Extract abstract base from Cat\nextract-interface +.*\nextract-class +.*\nextract-mixin +.*\nsafe-delete +.*\n$/,
  );
});

test("--help names every refactoring", () => {
  const { status, stdout } = heirloom(folder, "--help");
  expect(status).toBe(0);
  for (const { id } of REFACTORINGS) expect(stdout).toContain(id);
});

test("an offer's title begins with its command's", () => {
  const offers = JSON.parse(heirloom(folder, "list", "cat.ts#Cat.greet", "--json").stdout) as {
    refactorings: { id: string; title: string }[];
  };
  expect(offers.refactorings.length).toBeGreaterThan(4);
  for (const { id, title } of offers.refactorings) {
    const name = contributes.commands.find(({ command }) => command === commandOf(id))?.title.replace("…", "");
    expect(title.toLowerCase().slice(0, name?.length)).toBe(name?.toLowerCase());
  }
});

test("every refactoring has its command and its menu entries", () => {
  const commands = REFACTORINGS.map(({ id }) => commandOf(id)).sort();
  const commandsOf = (entries: { command: string }[]): string[] => entries.map(({ command }) => command).sort();
  expect(commandsOf(contributes.menus["heirloom.refactorings"])).toEqual(commands);
  expect(commandsOf(contributes.commands)).toEqual(expect.arrayContaining(commands));
  expect(commandsOf(contributes.menus.commandPalette)).toEqual(expect.arrayContaining(commands));
});

test.each([
  ["extract-abstrct-base cat.ts#Cat", "Did you mean extract-abstract-base?"],
  ["extract-abstract-base", "target"],
  ["extract-abstract-base cat.ts", "is not a target"],
  ["extract-abstract-base cats.ts#Cat", "Did you mean cat.ts"],
  ["extract-abstract-base cat.ts#Kat", "Did you mean Cat?"],
  ["extract-abstract-base cat.ts:99:1", "no line 99"],
  ["extract-abstract-base cat.ts#Cat --wiht Dog", "Did you mean --with?"],
  ["extract-abstract-base cat.ts#Cat --with Dgo", "Did you mean Dog?"],
  ["extract-abstract-base cat.ts#Cat --members gret", "Did you mean greet?"],
  ["extract-abstract-base cat.ts#Cat --name A{};evil()", "not a valid name"],
  ["extract-abstract-base cat.ts#Cat --name class", "not a valid name"],
  ["extract-abstract-base cat.ts#Cat --file ../outside.ts", "outside"],
  ["extract-abstract-base cat.ts#Cat --file node_modules/x.ts", "outside"],
  ["extract-abstract-base cat.ts#Cat --file package.json", "not a .ts"],
  ["extract-abstract-base cat.ts#Cat --project nowhere", "No tsconfig.json"],
])("a bad call gets one line and exit 2: %s", (commandLine, phrase) => {
  const { status, stdout, stderr } = heirloom(folder, ...commandLine.split(" "));
  expect({ status, stdout, lines: stderr.trim().split("\n").length }).toEqual({ status: 2, stdout: "", lines: 1 });
  expect(stderr).toContain(phrase);
});

test("--file cannot leave the project through a link", () => {
  fs.symlinkSync(elsewhere.path, folder.at("up"));
  expect(heirloom(folder, ...EXTRACT, "--file", "up/pet.ts", "--write").stderr).toContain("outside");
});

test("a signal in the middle of --write waits for the last file", () => {
  const interrupt = `const fs = require("node:fs"), { renameSync } = fs;
fs.renameSync = (from, to) => { renameSync(from, to); process.kill(process.pid, "SIGINT"); };`;
  elsewhere.reset({ "interrupt.cjs": interrupt });
  spawnSync(process.execPath, ["--require", elsewhere.at("interrupt.cjs"), CLI, ...EXTRACT, "--write"], {
    cwd: folder.path,
  });
  expect([folder.read("cat.ts"), folder.read("dog.ts")].map((text) => text.includes("extends Pet"))).toEqual([
    true,
    true,
  ]);
  expect(fs.readdirSync(folder.path).filter((name) => name.includes("heirloom"))).toEqual([]);
});
