// A refactoring's page in the manual starts with its `manual` fixture and its options. The rest is written by hand.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { kindOf } from "../src/engine/offers.js";
import type { Refactoring } from "../src/refactorings/refactoring.js";
import { REFACTORINGS } from "../src/refactorings/registry.js";
import { commandOf } from "../src/server/protocol.js";
import { readFixture } from "./support/fixture.js";
import { ROOT } from "./support/paths.js";

const WRITTEN_PART = "## Details";

function generatedPart(refactoring: Refactoring): string {
  const { id, whereToPoint, options } = refactoring;
  const fixture = readFixture(`${id}/manual.txt`);
  const block = (language: string, text = ""): string => `\`\`\`${language}\n${text.trimEnd()}\n\`\`\``;
  const optionLines = Object.entries(options).map(([name, meaning]) => `- \`--${name}\`: ${meaning}`);
  return [
    `# ${id}`,
    `<!-- Down to "Details", this page is made from test/fixtures/${id}/manual.txt by UPDATE_FIXTURES=1 npm test. -->`,
    fixture.description,
    block("ts", fixture.files["example.ts"]),
    block("sh", `heirloom ${fixture.header("run").join()} --write`),
    block("ts", fixture.expected["example.ts"]),
    `${whereToPoint}\nThe VS Code command is \`${commandOf(id)}\`, and the code action's kind is \`${kindOf(refactoring)}\`.`,
    "## Options",
    optionLines.join("\n") || "It has none.",
    "",
  ].join("\n\n");
}

test.each(REFACTORINGS.map((refactoring) => [refactoring.id, refactoring] as const))(
  "%s has a current page",
  (id, refactoring) => {
    const file = path.join(ROOT, `docs/refactorings/${id}.md`);
    const page = fs.readFileSync(file, "utf8");
    const current = generatedPart(refactoring) + page.slice(page.indexOf(`${WRITTEN_PART}\n`));
    if (process.env.UPDATE_FIXTURES) fs.writeFileSync(file, current);
    else expect(page).toBe(current);
    expect(page).toContain("## When it refuses");
    expect(fs.readFileSync(path.join(ROOT, "docs/refactorings.md"), "utf8")).toContain(`(refactorings/${id}.md)`);
  },
);
