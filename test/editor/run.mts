// Tests the installed VSIX in a real VS Code: a suite inside the extension host, then the interface by keyboard.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { runTests } from "@vscode/test-electron";
import { build } from "esbuild";
import { launchBrowser } from "../../scripts/browser.mjs";
import { startCodeServer } from "../../scripts/code-server.mjs";
import { desktopCode } from "../../scripts/desktop-code.mjs";
import { copyPlayground, scratchFolder } from "../../scripts/playground.mjs";
import { clickThrough } from "./click-through.mjs";
import { lookAround } from "./look-around.mjs";
import { readRisks } from "./read-risks.mjs";
import { staleEdits } from "./stale-edits.mjs";

const SUITE_TIMEOUT_MS = 10 * 60 * 1000;

/** A bare extension to carry the suite, so that what is tested is the installed VSIX. */
async function buildSuite(folder: string): Promise<string> {
  const suite = path.join(folder, "suite.js");
  await build({
    entryPoints: ["test/editor/suite.ts"],
    bundle: true,
    platform: "node",
    external: ["vscode"],
    outfile: suite,
  });
  fs.writeFileSync(
    path.join(folder, "package.json"),
    JSON.stringify({ name: "suite", publisher: "heirloom", version: "0.0.0", engines: { vscode: "*" } }),
  );
  return suite;
}

async function runSuite(scratch: string): Promise<void> {
  const folder = copyPlayground(scratch);

  fs.mkdirSync(path.join(scratch, "node_modules"));
  fs.symlinkSync(path.resolve("."), path.join(scratch, "node_modules/heirloom"), "junction");
  const carrier = path.join(scratch, "suite");
  const suite = await buildSuite(carrier);
  const desktop = await desktopCode(scratch);
  if (desktop) {
    await runTests({
      vscodeExecutablePath: desktop.executable,
      extensionDevelopmentPath: carrier,
      extensionTestsPath: suite,
      launchArgs: [folder, ...desktop.profile],
    });
    return;
  }
  const server = await startCodeServer(scratch, { forSuite: true });
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    await page.exposeFunction("codeAutomationLog", (_level: string, parts: unknown[]) => {
      const line = parts.join(" ");
      if (line.includes("[suite] ")) console.log(line.slice(line.indexOf("[suite] ") + 8));
    });
    const status = await new Promise<number>((resolve, reject) => {
      setTimeout(reject, SUITE_TIMEOUT_MS, new Error("the suite did not finish")).unref();
      page
        .exposeFunction("codeAutomationExit", resolve)
        .then(() =>
          page.goto(
            server.urlFor(folder, {
              extensionDevelopmentPath: server.remote(carrier),
              extensionTestsPath: server.remote(suite),
            }),
          ),
        )
        .catch(reject);
    });
    if (status !== 0) throw new Error("the suite failed");
  } finally {
    await browser.close();
    server.stop();
  }
}

assert.ok(fs.statSync("heirloom.vsix").size < 5_000_000, "the VSIX stays under 5 MB");

const parts = { suite: runSuite, clicks: clickThrough, stale: staleEdits, risks: readRisks, views: lookAround };
const [only] = process.argv.slice(2);
if (only !== undefined && !(only in parts)) throw new Error(`name one of: ${Object.keys(parts).join(", ")}`);
for (const [name, part] of Object.entries(parts)) {
  if (only !== undefined && only !== name) continue;
  const scratch = scratchFolder();
  await part(scratch);
  fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
}
