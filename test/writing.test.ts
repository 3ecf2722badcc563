// Writes that fail, are killed or meet each other. A preload steps in at one write, so that nothing races.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { beforeEach, expect, test } from "vitest";
import { Folder } from "./support/folder.js";
import { CLI } from "./support/paths.js";
import { BASICS } from "./support/scratch.js";

const folder = new Folder();
const outside = new Folder();
const FILES = {
  "src/a.ts": "export class Store {\n  save(key: string): string {\n    return key;\n  }\n}\n",
  "src/b.ts": 'import { Store } from "./a.js";\nexport class Cache extends Store {}\n',
  "src/c.ts": 'import { Cache } from "./b.js";\nexport const c = new Cache().save("c");\n',
  "src/d.ts": 'import { Store } from "./a.js";\nexport const d = new Store().save("d");\n',
};
const ADD = ["change-signature", "src/a.ts#Store.save", "--add", "ttl: number = 1", "--write"];
const KILL = 'process.kill(process.pid, "SIGKILL");';

/** `hook` runs before each write of a source, with `count`, `file`, `bytes` and the real `write` in scope. */
function optionsWith(hook = "", cwd = folder.path) {
  const preload = outside.at(`hook-${String(hook.length)}.cjs`);
  fs.writeFileSync(
    preload,
    `const fs = require("fs"), write = fs.writeFileSync; let count = 0;
fs.writeFileSync = (file, bytes, how) => { if (/src.\\w+\\.ts$/.test(file)) { count++; ${hook} } write(file, bytes, how); };`,
  );
  const env = { ...process.env, XDG_STATE_HOME: outside.path, NODE_OPTIONS: `--require ${JSON.stringify(preload)}` };
  return { cwd, env };
}

const run = (args: string[], hook = "", cwd = folder.path) =>
  spawnSync(process.execPath, [CLI, ...args], { ...optionsWith(hook, cwd), encoding: "utf8" });
const sources = () => Object.fromEntries(Object.keys(FILES).map((name) => [name, folder.read(name)]));
const editedCount = () => Object.entries(FILES).filter(([name, text]) => folder.read(name) !== text).length;

beforeEach(() => {
  folder.reset({ ...BASICS, ...FILES, "docs/package.json": "{}" });
  outside.reset({});
});

test("after a kill, commands that read say so from anywhere and write nothing, and recover finishes", () => {
  run(ADD, `if (count === 2) ${KILL}`);
  expect(run(["--version"]).stderr).toBe("");
  expect(run(["check", "../src"], "", folder.at("docs")).stderr).toContain("An earlier write was interrupted");
  expect(editedCount()).toBe(1);
  expect(run(["recover"], "", folder.at("docs")).stderr).toContain("2 more files written");
  expect(editedCount()).toBe(3);
  expect(run(["check"]).stderr).not.toContain("interrupted");
});

test("the next write finishes a killed one first, even one that tore a file", () => {
  run(ADD, `if (count === 2) { write(file, bytes.subarray(0, -2), how); ${KILL} }`);
  expect(run(["extract-interface", "src/a.ts#Store", "--write"])).toMatchObject({ status: 0 });
  expect(folder.read("src/c.ts")).toBe(FILES["src/c.ts"].replace('"c"', '"c", 1'));
});

test("recover --undo takes a killed write back", () => {
  run(ADD, `if (count === 3) ${KILL}`);
  expect(run(["recover", "--undo"]).status).toBe(0);
  expect(sources()).toEqual(FILES);
});

test.each([
  ["both of its files", 0],
  ["one of its two files", 1],
])("a killed write is not finished once the user has taken back %s", (_part, kept) => {
  run(ADD, `if (count === 3) ${KILL}`);
  const edited = Object.entries(FILES).filter(([name, text]) => folder.read(name) !== text);
  folder.write(Object.fromEntries(edited.slice(kept)));
  run(["recover"]);
  expect([edited.length, editedCount()]).toEqual([2, kept]);
});

test("when a write and its undoing both fail, the old text is safe", () => {
  const { status, stderr } = run(ADD, 'if (count >= 2) throw new Error("disk full");');
  expect([status, stderr]).toEqual([2, expect.stringContaining("heirloom recover")]);
  expect(run(["check"]).stderr).toContain("An earlier write failed");
  run(["recover"]);
  expect(sources()).toEqual(FILES);
});

test.skipIf(process.platform === "win32")("with no room for a journal, no file is touched", () => {
  const { status, stderr } = spawnSync("sh", ["-c", 'ulimit -f 0; exec "$@"', "sh", process.execPath, CLI, ...ADD], {
    ...optionsWith(),
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([2, expect.stringContaining("Nothing was written")]);
  expect(sources()).toEqual(FILES);
});

test("a second write waits for the first, and is planned on its result", async () => {
  const [held, go] = [outside.at("held"), outside.at("go")];
  const hold = `write(${JSON.stringify(held)}, ""); while (!fs.existsSync(${JSON.stringify(go)})) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);`;
  const first = spawn(process.execPath, [CLI, ...ADD], optionsWith(hold));
  await expect.poll(() => fs.existsSync(held), { timeout: 60_000 }).toBe(true);
  const second = spawn(
    process.execPath,
    [CLI, "inheritance-to-composition", "src/b.ts#Cache", "--write"],
    optionsWith(),
  );
  const exits = Promise.all([once(first, "exit"), once(second, "exit")]);
  const [said] = (await once(second.stderr, "data")) as [Buffer];
  fs.writeFileSync(go, "");
  expect(String(said)).toContain("Waiting");
  expect(await exits).toEqual([
    [0, null],
    [0, null],
  ]);
  expect(folder.read("src/b.ts")).toContain("save(key: string, ttl: number)");
});
