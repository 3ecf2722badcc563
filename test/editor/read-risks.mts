// An edit with a risk waits in the preview, where the risk is read whole and followed to its line.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import type { Locator } from "playwright-core";
import { copyPlayground } from "../../scripts/playground.mjs";
import { withWorkbench, type Workbench } from "../../scripts/workbench.mjs";
import { MAILER } from "../support/samples.js";

const LOOKUP = MAILER.slice(MAILER.indexOf("export const"));
const PLAIN = MAILER.replace(LOOKUP, "");

type Write = (file: string, text: string) => void;

function previewTab({ page }: Workbench): Locator {
  return page.locator(".tab", { hasText: "Preview: Change Signature" });
}

async function changeSignature(bench: Workbench, parameters: string): Promise<void> {
  await bench.open("mailer.ts", 2, 4);
  await bench.palette(">Heirloom: Change Signature", "Change Signature");
  await bench.picker.locator(".quick-input-title", { hasText: "Change Signature" }).waitFor();
  await bench.picker.locator("input").first().fill(parameters);
  await bench.page.keyboard.press("Enter");
  await bench.apply.waitFor();
}

async function followRisk(bench: Workbench): Promise<void> {
  const { page, details } = bench;
  await changeSignature(bench, "to, retries: number = 3");
  const risk = details.locator(".risk");
  await bench.sees("a risk is previewed, though the setting says never", risk.getByText(/^Check that/));
  await details.getByText("retries is not used yet.").waitFor();
  const [box, width] = [await risk.boundingBox(), await page.locator(".part.sidebar").boundingBox()];
  assert.ok(box && width && box.x + box.width <= width.x + width.width && box.y + box.height < 750, "it is in sight");
  assert.match(await previewTab(bench).innerText(), /\(1 files?\)/);
  await bench.useTheme("dark");
  await bench.sees("a risk in the dark theme", risk);

  await details.getByRole("link", { name: "src/mailer.ts:7" }).click();
  await bench.sees("a risk leads to its line", page.locator(".statusbar", { hasText: "Ln 7," }));
  await page.getByRole("tab", { name: /^Explorer/ }).click();
  await page.getByRole("treeitem", { name: "shapes.ts" }).click();
  await page.locator(".tab.active", { hasText: "shapes.ts" }).waitFor();
  await previewTab(bench).click();
  await bench.sees("the preview outlasts a click in the Explorer", bench.line(/retries:\snumber/));
  await page.getByRole("tab", { name: /^Heirloom/ }).click();
  await details.getByRole("button", { name: "Discard" }).click();
  await previewTab(bench).waitFor({ state: "hidden" });
  await bench.sees("Discard brings the Explorer back", page.getByRole("treeitem", { name: "shapes.ts" }));
  assert.equal(bench.read("src/mailer.ts"), MAILER);
  await bench.useTheme("light");
  await bench.clear();
}

async function moveRiskBehindPreview(bench: Workbench, write: Write): Promise<void> {
  const { details } = bench;
  const user = `import { Mailer } from "./mailer.js";\n\n${LOOKUP}`;
  write("mailer.ts", PLAIN);
  write("first.ts", user);
  // VS Code reloads the documents that it still holds once its watcher has reported them.
  await bench.page.waitForTimeout(3000);
  await changeSignature(bench, "to");
  await details.getByRole("link", { name: "src/first.ts:3" }).waitFor();
  write("first.ts", "export {};\n");
  write("second.ts", user);
  await bench.apply.click();
  await bench.sees("another risk brings a new preview", details.getByText("The project changed"));
  assert.equal(bench.read("src/mailer.ts"), PLAIN);
  await details.getByRole("link", { name: "src/second.ts:3" }).click();
  await bench.page.locator(".tab.active", { hasText: "second.ts" }).waitFor();
  await details.getByRole("button", { name: "Apply" }).click();
  await previewTab(bench).waitFor({ state: "hidden" });
  await bench.open("mailer.ts", 2, 4);
  await bench.sees("Apply works from the risk's line, with the answers", bench.line(/send\(to:\sstring\)/));
  await bench.clear();
}

async function reloadDuringPreview(bench: Workbench): Promise<void> {
  await changeSignature(bench, "to, retries: number = 3");
  // A window that is told to open a file restores no tabs.
  const address = new URL(bench.page.url());
  address.searchParams.delete("payload");
  await bench.page.evaluate(`history.replaceState(null, "", ${JSON.stringify(address.href)})`);
  await Promise.all([bench.page.waitForEvent("load"), bench.palette(">Developer: Reload Window", "Reload Window")]);
  await bench.page.locator(".tab", { hasText: "mailer.ts" }).waitFor();
  await previewTab(bench).waitFor({ state: "hidden" });
  await bench.sees("a reload leaves no dead preview", bench.line(/class\sMailer/));
}

export async function readRisks(scratch: string): Promise<void> {
  const folder = copyPlayground(scratch);
  const write: Write = (file, text) => {
    fs.writeFileSync(path.join(folder, "src", file), text);
  };
  write("mailer.ts", MAILER);
  fs.mkdirSync(path.join(folder, ".vscode"), { recursive: true });
  write("../.vscode/settings.json", JSON.stringify({ "heirloom.preview": "never" }));
  await withWorkbench(scratch, [folder, "src/rows.ts"], async (bench) => {
    for (const journey of [followRisk, moveRiskBehindPreview, reloadDuringPreview]) await journey(bench, write);
  });
}
