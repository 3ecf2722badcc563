import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export function npm(folder: string, ...args: string[]): string {
  return execFileSync("npm", [...args, "--no-audit", "--no-fund", "--loglevel=error"], {
    cwd: folder,
    encoding: "utf8",
    shell: process.platform === "win32",
  });
}

/** Installs packages once, into a folder of their own where they cannot be taken for ours, and returns that folder. */
export function installed(name: string, packages: readonly string[]): string {
  const folder = path.join(fs.realpathSync(os.tmpdir()), "heirloom-packages", name);
  const stamp = path.join(folder, ".installed");
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === packages.join()) return folder;
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, "package.json"), '{"private":true,"type":"module"}');
  npm(folder, "install", "--ignore-scripts", "--legacy-peer-deps", ...packages);
  fs.writeFileSync(stamp, packages.join());
  return folder;
}
