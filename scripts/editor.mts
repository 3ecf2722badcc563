// Opens a real VS Code, with the packaged extension, on a scratch copy of the playground.
import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { startCodeServer } from "./code-server.mjs";
import { desktopCode } from "./desktop-code.mjs";
import { copyPlayground, scratchFolder } from "./playground.mjs";

const scratch = scratchFolder();
const folder = copyPlayground(scratch);
const desktop = await desktopCode(scratch);
if (desktop) {
  spawnSync(
    desktop.executable,
    [...desktop.profile, "--disable-workspace-trust", folder, `${folder}/src/csv-exporter.ts`],
    { stdio: "ignore" },
  );
} else {
  const password = randomBytes(9).toString("base64url");
  const server = await startCodeServer(scratch, { password });
  console.log(`\nVS Code is running. Open it in a browser, and press Ctrl+C here to stop it.\n`);
  console.log(`  http://${server.host}/?folder=${folder}\n  password: ${password}`);
}
