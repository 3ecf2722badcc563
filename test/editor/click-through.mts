// Goes through the extension as a user would, by keyboard and mouse. SCREENSHOTS=folder keeps a picture of each step.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Locator } from "playwright-core";
import { copyPlayground } from "../../scripts/playground.mjs";
import { withWorkbench, type Workbench } from "../../scripts/workbench.mjs";

const STUBBORN = `export class Quote {
  static issued = 0;
}

export class Receipt {
  static issued = 0;
}
`;

const NOTES = `export class Entry {}

export class Note extends Entry {
  #cache = "";

  title(): string {
    return (this.#cache ||= this.format());
  }

  words(): number {
    return 2;
  }

  private format(): string {
    return "A note";
  }
}

export class Memo extends Note {
  size(): number {
    return 1;
  }
}

export const heading = (note: Note): string => note.title();
`;

const JOBS = {
  "job.ts": "export class Job {\n  constructor(readonly name: string) {}\n}\n",
  "mail-job.ts":
    'import { Job } from "./job.js";\n\nexport class MailJob extends Job {\n  constructor(readonly address: string) {\n    super("mail");\n  }\n}\n',
  "queue.ts":
    'import { Job } from "./job.js";\nimport { MailJob } from "./mail-job.js";\n\nexport const queue = [new Job("clean"), new MailJob("team")];\n',
};

async function fromLightbulbToUndo(bench: Workbench): Promise<void> {
  const { page, picker } = bench;
  await bench.open("csv-exporter.ts", 3, 16);
  const action = await bench.lightbulb("Extract abstract base from CsvExporter");
  await bench.sees("the lightbulb offers the action", action);
  await bench.choose(action);
  await bench.sees(
    "a look-alike class comes ticked",
    picker.locator(".monaco-list-row", { hasText: /XmlExporter.*shares \d members/ }).locator("[aria-checked=true]"),
  );
  await page.keyboard.press("Enter");
  await bench.sees("the members are offered", picker.locator(".monaco-list-row", { hasText: "abstract formatRow" }));
  await page.keyboard.press("Enter");
  await bench.sees("a name is suggested", picker.getByText("Name of the abstract base class"));
  const input = picker.locator("input").first();
  assert.equal(await input.inputValue(), "Exporter");
  await input.fill("Row");
  await bench.sees("a taken name is turned down", picker.getByText("Row is already in use"));
  await input.fill("Exporter");
  await picker.getByText("Name of the abstract base class").waitFor();
  await page.keyboard.press("Enter");
  await bench.sees("a new file is proposed", bench.row(/exporter\.ts.*a new file/));
  await picker.getByText("(4/4)").waitFor();
  await picker.getByRole("button", { name: /^Back/ }).click();
  await bench.sees("Back returns to the name", picker.getByText("Name of the abstract base class"));
  await page.keyboard.press("Enter");
  await bench.row("a new file").waitFor();
  await page.keyboard.press("Enter");
  await bench.apply.waitFor();
  await bench.sees("the preview opens on a diff", bench.line(/extends\sExporter/));
  await bench.apply.click();
  await bench.until(() => bench.read("src/xml-exporter.ts").includes("extends Exporter"));
  await bench.sees("the new base is shown", page.locator(".tab.active", { hasText: /^exporter\.ts/ }));
  await bench.open("csv-exporter.ts", 3, 1);
  await bench.line(/extends\sExporter/).waitFor();
  await bench.undo();
  await bench.line(/extends\sExporter/).waitFor({ state: "hidden" });
  await bench.open("xml-exporter.ts", 3, 1);
  await bench.sees("one undo takes back both files", page.locator(".view-line", { hasText: /class\sXmlExporter\s\{/ }));
}

async function fromSignatureToUndo(bench: Workbench): Promise<void> {
  const { page, picker } = bench;
  const input = picker.locator("input").first();
  await bench.open("job.ts", 2, 5);
  await bench.choose(await bench.lightbulb("Change signature"));
  await picker.getByText("Change Signature").waitFor();
  const written = await input.inputValue();
  await input.fill(`${written}, retries: Nmber = 3`);
  await bench.sees("a mistyped type is turned down", picker.locator(".quick-input-message", { hasText: /Nmber/ }));
  await input.fill(`${written}, retries: number = "3"`);
  await bench.sees("a value of another type is turned down", picker.getByText(/is not assignable/));
  await input.fill(`${written}, retries: number = 3`);
  await bench.sees("the signature shows as it will be", picker.getByText(/constructor\(.*retries: number\)/));
  await page.keyboard.press("Enter");
  await bench.apply.waitFor();
  await bench.sees("the notes stand beside the diff", bench.details.getByText("is not used yet"));
  await page.keyboard.press("Control+Enter");
  await bench.until(() => bench.read("src/queue.ts").includes('new MailJob("team", 3)'));
  await bench.until(() => bench.read("src/mail-job.ts").includes('super("mail", retries)'));
  await bench.open("job.ts", 1, 1);
  await bench.undo();
  await bench.line(/retries/).waitFor({ state: "hidden" });
  await bench.clear();
  for (const [file, text] of Object.entries(JOBS)) assert.equal(bench.read(`src/${file}`), text);
  console.log("ok one undo takes back three files");
}

async function fromTypedParameterToFamily(bench: Workbench): Promise<void> {
  const { page, picker } = bench;
  await bench.open("job.ts", 2, 36);
  await page.keyboard.insertText(", tries: number");
  await bench.choose(await bench.lightbulb("pass tries in every call"));
  await bench.sees("a typed parameter asks for its value", picker.getByText("Change Signature"));
  await page.keyboard.type("1");
  await page.keyboard.press("Enter");
  await bench.apply.click();
  await bench.until(() => bench.read("src/queue.ts").includes('new Job("clean", 1)'));
  await bench.clear();
  await bench.palette(">Heirloom: Check Project", "Check Project");
  await bench.sees("Check Project finds what is not open", page.locator(".markers-panel").getByText("entities.ts"));
  await bench.palette(">View: Toggle Panel Visibility", "Panel Visibility");
}

async function fromMenuToRefusal(bench: Workbench): Promise<void> {
  const { page, picker } = bench;
  await bench.open("stubborn.ts", 1, 15);
  await sleep(2000);
  await page.keyboard.press("Shift+F10");
  await page.getByRole("menuitem", { name: "Heirloom" }).hover();
  const item = page.getByRole("menuitem", { name: "Extract Abstract Base" });
  await bench.sees("the right-click menu has a submenu", item);
  assert.equal(await page.getByRole("menuitem", { name: "Convert Type Switch" }).count(), 0, "the file has no switch");
  await sleep(500);
  await item.click();
  await picker.locator(".monaco-list-row", { hasText: "Receipt" }).click();
  await page.keyboard.press("Enter");
  await picker.getByText("Name of the abstract base class").waitFor();
  await page.keyboard.press("Enter");
  await bench.sees(
    "a refusal names its cause and line",
    picker.locator(".monaco-list-row", { hasText: /static issued.*stubborn\.ts:2/ }),
  );
  await page.keyboard.press("Enter");
  await bench.sees("a conflict leads to its line", page.locator(".statusbar", { hasText: "Ln 2, Col 10" }));
  assert.equal(bench.read("src/stubborn.ts"), STUBBORN);

  await bench.open("rows.ts", 1, 1);
  await bench.palette(">Heirloom: Extract Abstract Base", "Extract Abstract Base");
  await bench.sees(
    "the palette says where to point",
    page.locator(".notification-toast", { hasText: "Put the cursor on a class" }),
  );
}

async function fromBuilderToItsError(bench: Workbench): Promise<void> {
  const { page, picker } = bench;
  await bench.open("characters.ts", 5, 16);
  await bench.choose(await bench.lightbulb("Add self-typed builder for Wizard"));
  await picker.getByText("Name of the builder").waitFor();
  await page.keyboard.press("Enter");
  await page.locator(".view-line", { hasText: /class\sCharacterBuilder/ }).waitFor();
  await page.keyboard.press("Control+End");
  await page.keyboard.insertText('new WizardBuilder().withName("Ada").build();');
  await page.locator(".squiggly-error").first().waitFor();
  await page.keyboard.press("F8");
  await bench.sees(
    "a missing value is an error that names it",
    page.locator(".marker-widget", { hasText: "Property 'mana' is missing" }),
  );
}

async function fromMorePicksToForwarders(bench: Workbench): Promise<void> {
  const { page, picker } = bench;
  await bench.open("stack.ts", 1, 15);
  await bench.choose(await bench.lightbulb("Replace inheritance with composition"));
  const more = picker.locator(".monaco-list-row", { hasText: /^reverse/ });
  await more.click();
  await bench.sees("more members can be forwarded", more.locator("[aria-checked=true]"));
  await page.keyboard.press("Enter");
  await picker.getByText("Name of the field").waitFor();
  await page.keyboard.press("Enter");
  await bench.sees("the ticked member is forwarded", page.locator(".view-line", { hasText: "this.array.reverse()" }));
}

async function fromSelectionToPullUp(bench: Workbench): Promise<void> {
  const { page, picker } = bench;
  const row = (text: RegExp): Locator => picker.locator(".monaco-list-row", { hasText: text });
  await bench.open("notes.ts", 6, 1);
  for (let line = 6; line < 13; line++) await page.keyboard.press("Shift+ArrowDown");
  await bench.choose(await bench.refactorMenu("Pull members up to Entry: title and words"));
  await row(/^words/)
    .locator("[aria-checked=true]")
    .waitFor();
  await row(/^format/)
    .locator("[aria-checked=false]")
    .waitFor();
  await bench.sees(
    "selected members come ticked, with what they need",
    row(/^title.*needs #cache, format/).locator("[aria-checked=true]"),
  );
  await row(/^words/).click();
  await page.keyboard.press("Enter");
  await page.locator(".view-line", { hasText: /class\sEntry\s\{$/ }).waitFor();
  await page.keyboard.press("Control+s");
  await bench.until(() =>
    /#cache = [^]*title\(\)[^]*format\(\):[^]*class Note[^]*words\(\)/.test(bench.read("src/notes.ts")),
  );
  await bench.sees("the ticked member is pulled up", page.locator(".view-line", { hasText: /class\sEntry\s\{$/ }));

  await bench.open("notes.ts", bench.read("src/notes.ts").split("\n").indexOf("  size(): number {") + 1, 4);
  await bench.choose(await bench.refactorMenu("Pull members up to Note: size"));
  await bench.sees("a class with two ancestors asks which", row(/^Entry/));
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await bench.sees(
    "the chosen ancestor is the destination",
    picker.locator("input[placeholder='Which members go up to Entry?']"),
  );
  await page.keyboard.press("Escape");
}

export async function clickThrough(scratch: string): Promise<void> {
  const folder = copyPlayground(scratch);
  fs.writeFileSync(path.join(folder, "src/stubborn.ts"), STUBBORN);
  fs.writeFileSync(path.join(folder, "src/notes.ts"), NOTES);
  for (const [file, text] of Object.entries(JOBS)) fs.writeFileSync(path.join(folder, "src", file), text);
  await withWorkbench(scratch, [folder, "src/rows.ts"], async (bench) => {
    for (const journey of [
      fromLightbulbToUndo,
      fromSignatureToUndo,
      fromTypedParameterToFamily,
      fromMenuToRefusal,
      fromMorePicksToForwarders,
      fromSelectionToPullUp,
      fromBuilderToItsError,
    ])
      await journey(bench);
  });
}
