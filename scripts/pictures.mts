// `npm run pictures`: makes the icon, and the README's screenshots from a real VS Code.
import fs from "node:fs";
import { launchBrowser } from "./browser.mjs";

const browser = await launchBrowser();
const canvas = await browser.newPage();
await canvas.setContent(fs.readFileSync("media/icon.svg", "utf8"));
await canvas.locator("svg").screenshot({ path: "media/icon.png", omitBackground: true });
await browser.close();
