// The manual's examples are made from the `manual` fixtures, so that each is a tested one.
import fs from "node:fs";
import path from "node:path";
import { structuredPatch } from "diff";
import { expect, test } from "vitest";
import { RULES } from "../src/checks/registry.js";
import type { Rule } from "../src/checks/rule.js";
import { kindOf } from "../src/engine/offers.js";
import { CONFLICT_CODES } from "../src/model/conflict-codes.js";
import { withArticle } from "../src/model/words.js";
import type { Refactoring } from "../src/refactorings/refactoring.js";
import { REFACTORINGS } from "../src/refactorings/registry.js";
import { commandOf } from "../src/server/protocol.js";
import { readFixture } from "./support/fixture.js";
import { ROOT } from "./support/paths.js";

const WRITTEN_PART = "## Details";
const RULES_PART = "## Rules\n";

function block(language: string, text = ""): string {
  return `\`\`\`${language}\n${text.trimEnd()}\n\`\`\``;
}

function expectPage(file: string, current: string): void {
  if (process.env.UPDATE_FIXTURES) fs.writeFileSync(file, current);
  else expect(fs.readFileSync(file, "utf8")).toBe(current);
}

function generatedPart(refactoring: Refactoring): string {
  const { id, whereToPoint, options } = refactoring;
  const fixture = readFixture(`${id}/manual.txt`);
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
    const page = fs.existsSync(file) ? fs.readFileSync(file, "utf8") : `${WRITTEN_PART}\n`;
    expectPage(file, generatedPart(refactoring) + page.slice(page.indexOf(`${WRITTEN_PART}\n`)));
    expect(page).toContain("## When it refuses");
    expect(fs.readFileSync(path.join(ROOT, "docs/refactorings.md"), "utf8")).toContain(`(refactorings/${id}.md)`);
  },
);

function sectionOf({ id, severity, number }: Rule): string {
  const fixture = readFixture(`check/${id}/manual.txt`);
  const [changed, after] = Object.entries(fixture.expected)[0] ?? ["", undefined];
  const before = fixture.files[changed] ?? "";
  const output = (key: string): string =>
    fixture
      .header(key)
      .map((line) => `\`${line}\``)
      .join(", ");
  const files = Object.entries(fixture.files);
  const marked = files.flatMap(([name, text]) => [
    ...(files.length > 1 ? [`// ${name}`] : []),
    ...text
      .split("\n")
      .map((line, index) =>
        fixture.header("finds")[0]?.endsWith(` ${name}:${String(index + 1)}`) ? `${line} // ← ${severity}` : line,
      ),
  ]);
  const hunks = structuredPatch("", "", before, after ?? before, "", "", { context: 1 }).hunks;
  const fix = [
    `After the quick fix "${fixture.header("fix").join()}", it prints ${output("prints")}.`,
    block("diff", hunks.map(({ lines }) => lines.map((line) => line.trimEnd()).join("\n")).join("\n …\n")),
  ];
  return [
    `### ${id}`,
    `${fixture.description}\nBy default ${withArticle(severity)}; code ${String(number)} in tsserver.`,
    block("ts", marked.join("\n")),
    `This prints ${output("printed")}. ${after === undefined ? "There is no quick fix." : fix.join("\n\n")}`,
  ].join("\n\n");
}

test("every rule has a current section", () => {
  const file = path.join(ROOT, "docs/checks.md");
  const [written = ""] = fs.readFileSync(file, "utf8").split(RULES_PART);
  const origin =
    "<!-- From here on, this page is made from test/fixtures/check/*/manual.txt by UPDATE_FIXTURES=1 npm test. -->";
  expectPage(file, `${written}${RULES_PART}\n${[origin, ...RULES.map(sectionOf)].join("\n\n")}\n`);
});

test("every conflict code is listed with its way out", () => {
  const page = [
    "# Conflict codes",
    "<!-- This page is made from src/model/conflict-codes.ts by UPDATE_FIXTURES=1 npm test. -->",
    "A conflict is code that Heirloom can show would break or behave differently, and it refuses the edit. A [risk](refactorings.md#how-sure-an-edit-is) is a line where that is not ruled out, and the edit is made. Both have one of these codes, a line and a remedy for that place; a risk's remedy says what to check. Neither is given for what Heirloom [assumes](assumptions.md). Later releases may add codes.",
    Object.entries(CONFLICT_CODES)
      .map(([code, [cause, wayOut]]) => `- \`${code}\`: ${cause} ${wayOut}`)
      .join("\n"),
  ];
  expectPage(path.join(ROOT, "docs/conflicts.md"), `${page.join("\n\n")}\n`);
});
