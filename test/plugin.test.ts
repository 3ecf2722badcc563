// The built plugin, in real tsserver processes of the oldest and the newest supported version.
import fs from "node:fs";
import path from "node:path";
import type ts from "typescript";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Folder } from "./support/folder.js";
import { installed } from "./support/packages.js";
import { ROOT } from "./support/paths.js";
import { CAT, MAILER, POOL, TESTED } from "./support/samples.js";
import { BASICS, tsconfig } from "./support/scratch.js";
import { TsServer } from "./support/tsserver.js";

type Offered = ts.server.protocol.ApplicableRefactorInfo;
type Edits = ts.server.protocol.RefactorEditInfo;

const PETS =
  "\ufeff// Pets.\nexport class Pet {}\nexport class Hen extends Pet { eggs = 1; }\nexport class Ant extends Pet { hill = 1; }\n";
const LEGS =
  'import { Ant, Hen, type Pet } from "./pets.js";\nexport function legs(pet: Pet) {\n  if (pet instanceof Hen) return 2;\n  if (pet instanceof Ant) return 6;\n  return 4;\n}\n';

describe.each(["5.0", "6.0"])("in TypeScript %s", (host) => {
  const folder = new Folder();
  let server: TsServer;

  const at = (name: string) => ({ file: folder.at(name), line: 1, offset: 15 });
  const offeredAt = (name: string) =>
    server.request<Offered[]>("getApplicableRefactors", { ...at(name), triggerReason: "invoked" });
  const ours = (offered: Offered[]) => offered.filter(({ name }) => name.startsWith("heirloom"));
  const editsAt = (name: string, action: string) =>
    server.request<Edits>("getEditsForRefactor", { ...at(name), refactor: `heirloom:${action}`, action });

  const findings = () =>
    server.request<ts.server.protocol.Diagnostic[]>("semanticDiagnosticsSync", { file: folder.at("pool.ts") });

  beforeAll(async () => {
    folder.reset({
      ...BASICS,
      "tsconfig.json": tsconfig({ plugins: [{ name: "heirloom" }] }),
      "cat.ts": CAT,
      "bag.ts": TESTED,
      "pets.ts": PETS,
      "legs.ts": LEGS,
      "pool.ts": POOL,
      "mailer.ts": MAILER,
      "broken.ts": "export class Broken { a( }\n",
    });
    fs.mkdirSync(folder.at("node_modules"));
    fs.symlinkSync(ROOT, folder.at("node_modules/heirloom"), "junction");
    server = new TsServer(
      path.join(installed(`typescript-${host}`, [`typescript@${host}`]), "node_modules/typescript/lib/tsserver.js"),
      "--pluginProbeLocations",
      folder.path,
    );
    await server.open(folder.at("cat.ts"), CAT.replaceAll("sound", "unsaved"));
    for (const name of ["bag.ts", "broken.ts", "legs.ts", "pool.ts", "mailer.ts"]) await server.open(folder.at(name));
  });

  afterAll(() => {
    server.stop();
  });

  test("our actions join the host's own", async () => {
    const offered = await offeredAt("cat.ts");
    expect(ours(offered).flatMap(({ actions }) => actions)).toMatchObject([
      { name: "extract-abstract-base", kind: "refactor.extract.extract-abstract-base" },
      { name: "extract-interface" },
      { name: "extract-class" },
      { name: "extract-mixin" },
      { name: "collapse-hierarchy" },
      { name: "safe-delete" },
    ]);
    expect(offered.length).toBeGreaterThan(1);
  });

  test("the edit is for the unsaved text, with a rename on the new name", async () => {
    const { edits, renameFilename, renameLocation } = await editsAt("cat.ts", "extract-abstract-base");
    expect(JSON.stringify(edits)).toContain("abstract unsaved(): string");
    expect({ renameFilename, renameLocation }).toEqual({
      renameFilename: folder.at("cat.ts"),
      renameLocation: { line: 1, offset: 23 },
    });
  });

  test("an edit reaches a file that is not open and has a byte-order mark", async () => {
    const { edits } = await server.request<Edits>("getEditsForRefactor", {
      file: folder.at("legs.ts"),
      line: 3,
      offset: 3,
      refactor: "heirloom:switch-to-method",
      action: "switch-to-method",
    });
    const inPets = edits.find(({ fileName }) => fileName === folder.at("pets.ts"));
    expect(inPets?.textChanges[0]).toMatchObject({
      start: { line: 2, offset: 1 },
      newText: expect.stringContaining("legs(): number") as unknown,
    });
  });

  test("a refusal and a fault give no edit, and the host goes on", async () => {
    const results = [
      await editsAt("bag.ts", "inheritance-to-composition"),
      await editsAt("broken.ts", "extract-abstract-base"),
    ];
    expect(results.map(({ edits }) => edits)).toEqual([[], []]);
    // TypeScript 5.0 drops the reason on its way to the editor.
    if (host !== "5.0")
      expect(results.map(({ notApplicableReason }) => notApplicableReason).join()).toMatch(
        /bag\.ts:5: .*instanceof.*broken\.ts:1 has a syntax error/s,
      );
    expect(await server.request("quickinfo", at("cat.ts"))).toMatchObject({ displayString: "class Cat" });
  });

  test("an edit with a risk is refused, since a plugin cannot show one", async () => {
    const { edits, notApplicableReason } = await server.request<Edits>("getEditsForRefactor", {
      file: folder.at("mailer.ts"),
      line: 2,
      offset: 4,
      refactor: "heirloom:change-signature",
      action: "change-signature",
    });
    expect(edits).toEqual([]);
    if (host !== "5.0") expect(notApplicableReason).toMatch(/mailer\.ts:7: .*1 risk to check/s);
  });

  test("a finding joins the host's diagnostics once our project has loaded, with its fixes", async () => {
    expect(await findings()).toEqual([]);
    await expect.poll(findings, { timeout: 60_000 }).toHaveLength(1);
    const [finding] = await findings();
    expect(finding).toMatchObject({ source: "heirloom", category: "error", start: { line: 5, offset: 12 } });
    expect(finding?.relatedInformation).toHaveLength(1);
    const fixes = await server.request<ts.server.protocol.CodeFixAction[]>("getCodeFixes", {
      file: folder.at("pool.ts"),
      startLine: 5,
      startOffset: 12,
      endLine: 5,
      endOffset: 22,
      errorCodes: [finding?.code],
    });
    expect(fixes.map(({ changes }) => changes[0]?.textChanges[0]?.newText)).toEqual([
      expect.stringContaining("Pool"),
      expect.stringContaining("heirloom-ignore"),
    ]);
  });

  test("told that the extension runs, it offers and finds nothing", async () => {
    await server.request("configurePlugin", { pluginName: "heirloom", configuration: { offeredByExtension: true } });
    expect(ours(await offeredAt("cat.ts"))).toEqual([]);
    expect(await findings()).toEqual([]);
  });
});
