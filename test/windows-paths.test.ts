// The engine with Windows' path rules, on a network share. To Linux, `//tmp/x` is `/tmp/x`; to Windows it is a share.
import fs from "node:fs";
import { afterAll, expect, test, vi } from "vitest";
import { Engine } from "../src/engine/engine.js";
import { placeOfTarget } from "../src/engine/target.js";
import { foldersUpFrom, joinPath } from "../src/workspace/paths.js";
import { CAT, DOG } from "./support/samples.js";
import { BASICS, tsconfig } from "./support/scratch.js";

vi.mock("node:path", async (original) => {
  const { win32 } = await original<typeof import("node:path")>();
  return { ...win32, default: win32 };
});

afterAll(() => {
  vi.restoreAllMocks();
});

test("a network path keeps its host, and ends at its share", () => {
  expect(joinPath("//wsl.localhost/Ubuntu/home/app", "../lib", "a.ts")).toBe("//wsl.localhost/Ubuntu/home/lib/a.ts");
  expect(foldersUpFrom("//wsl.localhost/Ubuntu/home")).toEqual([
    "//wsl.localhost/Ubuntu/home",
    "//wsl.localhost/Ubuntu/",
  ]);
});

test.skipIf(process.platform !== "linux")("a project on a share is refactored under its config", () => {
  const share = fs.mkdtempSync("/tmp/heirloom-share-");
  fs.mkdirSync(`${share}/app/src`, { recursive: true });
  fs.mkdirSync(`${share}/app/test`);
  const files = { ...BASICS, "tsconfig.json": tsconfig({}, { include: ["src"] }), "src/cat.ts": CAT };
  const dog = `import "../src/cat.js";\n${DOG}`;
  for (const [name, text] of Object.entries({ ...files, "test/dog.ts": dog }))
    fs.writeFileSync(`${share}/app/${name}`, text);
  const { statSync, readFileSync, realpathSync, rmSync } = fs;
  const { native } = realpathSync;
  // A path that has lost one of its two slashes leads nowhere, as on Windows.
  const onShare = (file: unknown): string => {
    const slashed = String(file).replaceAll("\\", "/");
    return slashed.startsWith(share) ? "/nowhere" : slashed;
  };
  vi.spyOn(fs, "statSync").mockImplementation((file, how) => statSync(onShare(file), how));
  vi.spyOn(fs, "readFileSync").mockImplementation((file, how) => readFileSync(onShare(file), how));
  vi.spyOn(realpathSync, "native").mockImplementation((file) => `/${native(onShare(file))}`);
  try {
    const target = placeOfTarget(`/${share}/app/src/cat.ts#Cat`.replaceAll("/", "\\"));
    const outcome = new Engine().run({ refactoring: "extract-abstract-base", ...target, options: { with: ["Dog"] } });
    expect(outcome).toMatchObject({
      outcome: "ready",
      notes: [],
      changes: [{ path: `/${share}/app/src/cat.ts` }, { path: `/${share}/app/test/dog.ts` }],
    });
  } finally {
    vi.restoreAllMocks();
    rmSync(share, { recursive: true });
  }
});
