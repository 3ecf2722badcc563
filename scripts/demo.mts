// Runs each refactoring on the playground and prints its diff. Nothing is written.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { PLAYGROUND } from "./playground.mjs";

const DEMOS = [
  "extract-abstract-base src/csv-exporter.ts#CsvExporter --with XmlExporter",
  "switch-to-visitor src/shapes.ts#area",
  "add-builder src/characters.ts#Character",
  "inheritance-to-composition src/stack.ts#Stack --name items",
];

for (const demo of DEMOS) {
  console.log(`\n$ heirloom ${demo}\n`);
  const { status } = spawnSync(process.execPath, [path.resolve("dist/cli.js"), ...demo.split(" ")], {
    cwd: PLAYGROUND,
    stdio: "inherit",
  });
  if (status !== 0) process.exit(status ?? 1);
}

console.log(`
The extension is packaged as heirloom.vsix. To use it in an editor:

  npm run editor                            opens VS Code on a scratch copy of this playground
  code --install-extension heirloom.vsix    installs it in your own VS Code

Then put the cursor on a class's name and press Ctrl+. (Cmd+. on a Mac).`);
