// The project changes while the user is deciding. What gets applied is what has been verified for the project as it is then.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { copyPlayground } from "../../scripts/playground.mjs";
import { withWorkbench, type Workbench } from "../../scripts/workbench.mjs";

const tool = (name: string, method: string): string =>
  `import { Tool } from "./tool.js";\n\nexport class ${name} extends Tool {\n  ${method}(): string {\n    return this.sharpen();\n  }\n}\n`;
const FILES = {
  "tool.ts": 'export class Tool {\n  sharpen(): string {\n    return "sharp";\n  }\n}\n',
  "axe.ts": tool("Axe", "swing"),
  "lamp.ts": 'export class Lamp {\n  shine(): string {\n    return "bright";\n  }\n}\n',
  "final.ts": "/** @final */\nexport class Sealed {}\n",
  "breaker.ts": 'import { Sealed } from "./final.js";\n\nexport class Breaker extends Sealed {}\n',
  "torn.ts": "export class Torn { m( { }\n",
};

type Write = (file: string, text: string | undefined) => void;

async function acceptUntilPreview(bench: Workbench): Promise<void> {
  for (let presses = 0; !(await bench.apply.isVisible()); presses++) {
    assert.ok(presses < 60, "the preview never came");
    if (await bench.picker.isVisible()) await bench.page.keyboard.press("Enter");
    await bench.page.waitForTimeout(1000);
  }
}

async function changeBehindPreview(bench: Workbench, write: Write): Promise<void> {
  await bench.open("tool.ts", 2, 4);
  await bench.palette(">Heirloom: Push", "Push");
  await acceptUntilPreview(bench);
  write("saw.ts", tool("Saw", "cut"));
  await bench.apply.click();
  await bench.sees("a new subclass brings a new preview", bench.details.getByText("The project changed"));
  assert.equal(bench.read("src/tool.ts"), FILES["tool.ts"]);
  write("unrelated.ts", "export const answer = 42;\n");
  await bench.apply.click();
  await bench.until(() => bench.read("src/saw.ts").includes("sharpen(): string"));
  console.log("ok a change that leaves the edit the same is no obstacle");
  await bench.clear();
}

async function typeDuringQuestion(bench: Workbench): Promise<void> {
  const { page, picker } = bench;
  await bench.open("lamp.ts", 1, 15);
  await bench.palette(">Heirloom: Extract Interface", "Extract Interface");
  await picker.getByText("Extract Interface").first().waitFor();
  await bench.line('"bright"').click();
  await page.keyboard.press("Control+Home");
  await page.keyboard.insertText("export class Candle {}\n\n");
  for (let presses = 0; !(await bench.line(/interface\sLampLike/).isVisible()); presses++) {
    assert.ok(presses < 60, "the interface never came");
    if (await picker.isVisible()) await picker.locator("input").first().press("Enter");
    await page.waitForTimeout(1000);
  }
  await bench.sees("typing during a question does not move the target", bench.line(/Lamp\simplements\sLampLike/));
  await bench.clear();
}

async function throwNewBaseAway(bench: Workbench, write: Write): Promise<void> {
  const originals = ["csv-exporter.ts", "xml-exporter.ts"].map((file) => [file, bench.read(`src/${file}`)] as const);
  const extract = async (): Promise<void> => {
    await bench.open("csv-exporter.ts", 3, 16);
    await bench.line(/class\sCsvExporter\s\{/).waitFor();
    await bench.palette(">Heirloom: Extract Abstract Base", "Extract Abstract Base");
    await bench.row("XmlExporter").waitFor();
    assert.equal(await bench.row(/^Exporter/).count(), 0);
    await acceptUntilPreview(bench);
    await bench.apply.click();
    await bench.until(() => /extends Exporter\b/.test(bench.read("src/xml-exporter.ts")));
    await bench.page.locator(".tab.active", { hasText: /^exporter\.ts/ }).waitFor();
    await bench.clear();
  };
  await extract();
  const base = bench.read("src/exporter.ts");
  write("exporter.ts", undefined);
  for (const [file, text] of originals) write(file, text);
  // VS Code reloads the documents that it still holds once its watcher has reported them.
  await bench.page.waitForTimeout(3000);
  await extract();
  assert.equal(bench.read("src/exporter.ts"), base);
  console.log("ok a base that was thrown away is gone, and can be made again");
}

async function mendInAnotherFile(bench: Workbench, write: Write): Promise<void> {
  const problems = bench.page.locator(".markers-panel");
  await bench.palette(">Heirloom: Check Project", "Check Project");
  await bench.sees("Check Project names what it skipped", bench.page.getByText(/torn\.ts was not checked/));
  await problems.getByText("breaker.ts", { exact: true }).waitFor();
  write("final.ts", "export class Sealed {}\n");
  await problems.getByText("breaker.ts", { exact: true }).waitFor({ state: "hidden" });
  console.log("ok a closed file's finding goes with its cause");
}

export async function staleEdits(scratch: string): Promise<void> {
  const folder = copyPlayground(scratch);
  const write: Write = (file, text) => {
    if (text === undefined) fs.rmSync(path.join(folder, "src", file));
    else fs.writeFileSync(path.join(folder, "src", file), text);
  };
  for (const [file, text] of Object.entries(FILES)) write(file, text);
  await withWorkbench(scratch, [folder, "src/rows.ts"], async (bench) => {
    for (const journey of [changeBehindPreview, typeDuringQuestion, throwNewBaseAway, mendInAnotherFile])
      await journey(bench, write);
  });
}
