// `npm run pictures`: makes the icon, and the README's screenshots from a real VS Code.
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { launchBrowser } from "./browser.mjs";
import { copyPlayground, scratchFolder } from "./playground.mjs";
import { withWorkbench } from "./workbench.mjs";

const browser = await launchBrowser();
const canvas = await browser.newPage();
await canvas.setContent(fs.readFileSync("media/icon.svg", "utf8"));
await canvas.locator("svg").screenshot({ path: "media/icon.png", omitBackground: true });
await browser.close();

const scratch = scratchFolder();
await withWorkbench(scratch, [copyPlayground(scratch), "src/rows.ts"], async (bench) => {
  const { page, picker } = bench;
  const shoot = async (name: string): Promise<void> => {
    await sleep(1500);
    await page.screenshot({ path: `media/${name}.png` });
  };
  await page.setViewportSize({ width: 1100, height: 560 });
  await bench.open("csv-exporter.ts", 3, 16);
  await bench.lightbulb("Extract abstract base");
  await page.keyboard.press("Escape");
  await bench.palette(">Focus on Heirloom View", "Heirloom View");
  await page.locator(".sidebar .monaco-list-row", { hasText: "Stack uses" }).waitFor();
  await bench.open("csv-exporter.ts", 3, 16);
  const action = await bench.lightbulb("Extract abstract base");
  await shoot("lightbulb");

  await bench.choose(action);
  for (const question of [/XmlExporter.*shares/, /abstract formatRow/, /Name of the abstract base/]) {
    await picker.filter({ hasText: question }).waitFor();
    await page.keyboard.press("Enter");
  }
  await page.locator(".bulk-edit-panel").getByText("Apply", { exact: true }).click();
  await bench
    .line(/abstract\sclass/)
    .first()
    .waitFor();
  await bench.useTheme("dark");
  await bench.palette(">View: Toggle Primary Side Bar Visibility", "Side Bar Visibility");
  await bench.open("csv-exporter.ts", 3, 24);
  await bench.palette(">Heirloom: Show Class Diagram", "Show Class Diagram");
  await bench.diagram.locator(".head", { hasText: "XmlExporter" }).waitFor();
  await shoot("diagram");
});
fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
