// Drives VS Code by keyboard and mouse, for the editor tests and the screenshots.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { FrameLocator, Locator, Page } from "playwright-core";
import { launchBrowser } from "./browser.mjs";
import { startCodeServer } from "./code-server.mjs";

export class Workbench {
  private passed = 0;

  constructor(
    readonly page: Page,
    private readonly folder: string,
  ) {}

  get picker(): Locator {
    return this.page.locator(".quick-input-widget");
  }

  /** The page of the class diagram. */
  get diagram(): FrameLocator {
    return this.page.frameLocator("iframe.webview[src*='extensionId=heirloom']").frameLocator("#active-frame");
  }

  /** An edit's risks and notes, in the side bar. It must be the only webview. */
  get details(): FrameLocator {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  /** The button in the title bar of a preview. */
  get apply(): Locator {
    return this.page.locator(".editor-actions").getByRole("button", { name: /^Apply/ });
  }

  row(text: string | RegExp): Locator {
    return this.picker.locator(".monaco-list-row", { hasText: text });
  }

  line(text: string | RegExp): Locator {
    return this.page.locator(".view-line", { hasText: text });
  }

  read(file: string): string {
    return fs.readFileSync(path.join(this.folder, file), "utf8");
  }

  async sees(what: string, place: Locator): Promise<void> {
    await place.first().waitFor();
    const name = `${String(++this.passed).padStart(2, "0")}-${what.replace(/\W+/g, "-")}`;
    if (process.env.SCREENSHOTS)
      await sleep(500).then(() =>
        this.page.screenshot({ path: path.join(process.env.SCREENSHOTS ?? "", `${name}.png`) }),
      );
    console.log(`ok ${what}`);
  }

  async until(condition: () => boolean): Promise<void> {
    for (let tries = 0; !condition(); tries++) {
      assert.ok(tries < 120, `never came true: ${condition.toString()}`);
      await sleep(250);
    }
  }

  /** An editor that is just opening or closing takes the focus, which shuts the palette. So it is opened again. */
  async palette(text: string, row: string, tries = 6): Promise<void> {
    try {
      await this.page.keyboard.press("F1");
      await this.picker.locator("input").first().fill(text, { timeout: 5000 });
      await this.picker.locator(".monaco-list-row.focused", { hasText: row }).waitFor({ timeout: 15_000 });
      await this.picker.locator("input:focus").press("Enter", { timeout: 5000 });
    } catch (problem) {
      if (tries <= 1) throw problem;
      return this.palette(text, row, tries - 1);
    }
  }

  async useTheme(colorScheme: "light" | "dark"): Promise<void> {
    await this.page.emulateMedia({ colorScheme });
    await this.page.locator(colorScheme === "dark" ? ".monaco-workbench.vs-dark" : ".monaco-workbench.vs").waitFor();
  }

  async clear(): Promise<void> {
    await this.palette(">File: Save All Files", "Save All");
    await this.page.locator(".tab.dirty").first().waitFor({ state: "hidden" });
    await this.palette(">View: Close All Editor Groups", "Close All Editor Groups");
    await this.page.locator(".tab").first().waitFor({ state: "hidden" });
  }

  async open(file: string, line: number, column: number): Promise<void> {
    await this.palette(`${file}:${String(line)}:${String(column)}`, file);
    await this.page.locator(".tab.active", { hasText: file }).waitFor();
    await this.page.locator(".statusbar", { hasText: `Ln ${String(line)}, Col ${String(column)}` }).waitFor();
  }

  /** The extension may still be starting, so the menu is opened again until the action is in it. */
  async lightbulb(title: string, keys = "Control+Period"): Promise<Locator> {
    const action = this.page.locator(".action-widget .monaco-list-row", { hasText: title });
    for (let tries = 0; !(await action.isVisible()); tries++) {
      assert.ok(tries < 40, `the lightbulb never offered ${title}`);
      // With no menu open, Escape would drop the selection.
      if (await this.page.locator(".action-widget").first().isVisible()) await this.page.keyboard.press("Escape");
      await this.page.keyboard.press(keys);
      await sleep(1500);
    }
    return action;
  }

  /** Refactor… lists all that applies, where the lightbulb keeps to what is likely. */
  refactorMenu(title: string): Promise<Locator> {
    return this.lightbulb(title, "Control+Shift+R");
  }

  /** One undo of an edit in several files asks whether to take it back in all. */
  async undo(): Promise<void> {
    await this.page.keyboard.press("Control+z");
    const inAll = this.page.getByRole("button", { name: /^Undo in \d+ Files/ });
    await sleep(1000);
    if (await inAll.isVisible()) await inAll.click();
  }

  async choose(action: Locator): Promise<void> {
    for (let moves = 0; !(await action.getAttribute("class"))?.includes("focused"); moves++) {
      assert.ok(moves < 20, "the action never got the focus");
      await this.page.keyboard.press("ArrowDown");
    }
    await this.page.keyboard.press("Enter");
  }
}

/** Opens a folder at a file, with heirloom.vsix installed. A failure leaves a picture of the screen in `scratch`. */
export async function withWorkbench(
  scratch: string,
  [folder, file]: readonly [folder: string, file: string],
  work: (bench: Workbench) => Promise<void>,
): Promise<void> {
  const server = await startCodeServer(scratch, {});
  const browser = await launchBrowser();
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  page.setDefaultTimeout(60_000);
  try {
    await page.goto(server.urlFor(folder, { openFile: server.remote(`${folder}/${file}`) }));
    await page.locator(".view-line").first().waitFor();
    await work(new Workbench(page, folder));
  } catch (problem) {
    await page.screenshot({ path: path.join(scratch, "failure.png") });
    console.error(`The screen at the failure: ${path.join(scratch, "failure.png")}`);
    throw problem;
  } finally {
    await browser.close();
    server.stop();
  }
}
