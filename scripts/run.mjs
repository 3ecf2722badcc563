// The npm scripts start here, in plain JavaScript, so that each works on a fresh clone with nothing installed.
import { spawnSync } from "node:child_process";
import fs from "node:fs";

const BUILD = "tsx scripts/build.mts";
const PACKAGE =
  "vsce package --no-dependencies --allow-missing-repository --no-rewrite-relative-links --readme-path dist/README.md --out heirloom.vsix";
const TASKS = {
  build: [BUILD],
  package: [BUILD, PACKAGE],
  demo: [BUILD, PACKAGE, "tsx scripts/demo.mts"],
  test: [BUILD, "vitest run"],
  bench: [BUILD, "tsx test/bench/run.mts"],
  corpus: ["tsx test/corpus/run.mts"],
  "corpus:suggestions": ["tsx test/corpus/suggestions.mts"],
  "test:frameworks": ["tsx test/frameworks/run.mts"],
  "test:terminals": [BUILD, "tsx test/editor/terminals.mts"],
  crossing: ["tsx test/crossing/run.mts"],
  hunt: ["tsx test/hunt/run.mts"],
  editor: [BUILD, PACKAGE, "tsx scripts/editor.mts"],
  pictures: [BUILD, PACKAGE, "tsx scripts/pictures.mts"],
  "test:editor": [BUILD, PACKAGE, "tsx test/editor/run.mts"],
};

function run(command) {
  const { status } = spawnSync(command, { shell: true, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

const modifiedAt = (file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
if (modifiedAt("node_modules/.package-lock.json") < modifiedAt("package-lock.json")) {
  run("npm ci --ignore-scripts --no-audit --no-fund");
}

const [task, ...extra] = process.argv.slice(2);
const steps = TASKS[task];
for (const step of steps)
  run(step === steps.at(-1) ? [step, ...extra.map((word) => JSON.stringify(word))].join(" ") : step);
