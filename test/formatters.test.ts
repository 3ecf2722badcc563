// A file's formatter settings are those that Prettier, Biome and dprint resolve for it.
import { createRequire } from "node:module";
import { format, resolveConfig, type Options } from "prettier";
import { describe, expect, test } from "vitest";
import { findFormatter } from "../src/editing/format/find-formatter.js";
import type { Formatter, FormatterOptions } from "../src/editing/format/formatter.js";
import { styleOf } from "../src/editing/text/style.js";
import { normalizePath } from "../src/workspace/paths.js";
import { Folder } from "./support/folder.js";
import { describeOutcome, heirloom, refactor } from "./support/refactor.js";
import { BASICS, type Files } from "./support/scratch.js";

/** Files by name. An object is written as JSON. */
type Layout = Record<string, string | object>;

const folder = new Folder();
const FILE = "app/src/a.ts";

function lay(layout: Layout): void {
  const files: Files = {};
  for (const [name, content] of Object.entries(layout))
    files[name] = typeof content === "string" ? content : JSON.stringify(content);
  folder.reset(files);
}

function formatterIn(layout: Layout): Formatter | undefined {
  lay(layout);
  return findFormatter(normalizePath(folder.at(FILE)), styleOf([]));
}

function expectRead(layout: Layout, options: FormatterOptions | undefined): void {
  const formatter = formatterIn(layout);
  if (options) expect(formatter?.options).toMatchObject(options);
  else expect(formatter).toBeUndefined();
  expect(formatter?.unread).toBeUndefined();
}

describe("Biome", () => {
  const SPACES = { formatter: { indentStyle: "space", indentWidth: 3 } };
  const SINGLE = { javascript: { formatter: { quoteStyle: "single" } } };
  const EDITOR = { formatter: { useEditorconfig: true } };
  const BIOME_1 = { "package.json": { devDependencies: { "@biomejs/biome": "^1.9.4" } } };
  const FIVE = { ".editorconfig": "[*]\nindent_style = space\nindent_size = 5\nmax_line_length = 99\n" };

  test.each<[string, Layout, FormatterOptions | undefined]>([
    [
      "extends a list, in order",
      {
        "biome.json": { extends: ["./a.json", "b.jsonc"], ...SINGLE },
        "a.json": SPACES,
        "b.jsonc": '// wider\n{ "formatter": { "indentWidth": 8, } }',
      },
      { useTabs: false, tabWidth: 8, singleQuote: true },
    ],
    [
      "extends a package's export",
      {
        "biome.json": { extends: ["@acme/style/biome"] },
        "node_modules/@acme/style/package.json": { exports: { "./biome": "./lib/shared.json" } },
        "node_modules/@acme/style/lib/shared.json": SPACES,
      },
      { tabWidth: 3 },
    ],
    [
      "extends the root",
      { "biome.json": SPACES, "app/biome.json": { extends: "//", ...SINGLE } },
      { tabWidth: 3, singleQuote: true },
    ],
    [
      "inherits nothing for being nested",
      { "biome.json": SPACES, "app/biome.json": { root: false } },
      { useTabs: true },
    ],
    [
      "1 follows extends for one step",
      {
        ...BIOME_1,
        "biome.json": { extends: ["./a.json"] },
        "a.json": { extends: ["./b.json"], ...SINGLE },
        "b.json": SPACES,
      },
      { useTabs: true, singleQuote: true },
    ],
    ["reads no .editorconfig unasked", { "biome.json": {}, ...FIVE }, { useTabs: true }],
    [
      "1 takes a width from .editorconfig",
      { ...BIOME_1, "biome.json": EDITOR, ...FIVE },
      { tabWidth: 5, printWidth: 99 },
    ],
    [
      "puts its own settings above .editorconfig's",
      { "biome.json": { formatter: { useEditorconfig: true, indentWidth: 3 } }, ...FIVE },
      { useTabs: false, tabWidth: 3 },
    ],
    [
      "joins the overrides of what it extends",
      {
        "biome.json": { extends: ["./a.json"], overrides: [{ includes: ["**/*.ts"], ...SINGLE }] },
        "a.json": { overrides: [{ includes: ["app/**"], ...SPACES }] },
      },
      { tabWidth: 3, singleQuote: true },
    ],
    [
      "skips a negated override",
      { "biome.json": { overrides: [{ includes: ["**", "!**/a.ts"], ...SPACES }] } },
      { useTabs: true },
    ],
    ["1 matches at any depth", { "biome.json": { overrides: [{ include: ["src"], ...SPACES }] } }, { tabWidth: 3 }],
    ["1 ignores a folder", { "biome.json": { formatter: { ignore: ["src"] } } }, undefined],
    ["leaves out a negated folder", { "biome.json": { files: { includes: ["**", "!app"] } } }, undefined],
    ["takes a file back in", { "biome.json": { files: { includes: ["**", "!**/*.ts", FILE] } } }, {}],
    [
      "is off where the root is",
      { "biome.json": { formatter: { enabled: false } }, "app/biome.json": { extends: "//" } },
      undefined,
    ],
    [
      "yields to Prettier when it only lints",
      { ".prettierrc": "semi: false", "app/biome.json": { formatter: { enabled: false } } },
      { semi: false },
    ],
  ])("%s", (_name, layout, options) => {
    expectRead(layout, options);
  });

  test.each(["@acme/missing", "./biome.json"])("leaves settings open when it extends %s", (name) => {
    const unread = formatterIn({ "biome.json": { extends: [name], ...SINGLE } })?.unread;
    expect(unread?.names).toContain("printWidth");
    expect(unread?.names).not.toContain("singleQuote");
  });
});

describe("dprint", () => {
  test.each<[string, Layout, FormatterOptions | undefined]>([
    [
      "prefers the first that it extends",
      {
        "dprint.json": { extends: ["a.json", "b.json"] },
        "a.json": { indentWidth: 3 },
        "b.json": { indentWidth: 5, lineWidth: 70 },
      },
      { tabWidth: 3, printWidth: 70 },
    ],
    [
      "prefers the plugin's setting from any depth",
      {
        "dprint.json": { extends: "c/a.json", indentWidth: 7 },
        "c/a.json": { extends: "b.json" },
        "c/b.json": { typescript: { indentWidth: 5 } },
      },
      { tabWidth: 5, printWidth: 120 },
    ],
    [
      "inherits on request",
      { "dprint.json": { indentWidth: 3 }, "app/dprint.json": { inherit: true } },
      { tabWidth: 3 },
    ],
    ["takes on excludes", { "dprint.json": { extends: "a.json" }, "a.json": { excludes: ["src"] } }, undefined],
    ["takes a file back in", { "dprint.json": { excludes: ["**/*.ts", "!**/a.ts"] } }, {}],
    ["keeps to its includes", { "dprint.json": { includes: ["lib/**/*.{ts,js}"] } }, undefined],
    ["may be for other languages", { "dprint.json": { plugins: ["./markdown.wasm"] } }, undefined],
  ])("%s", (_name, layout, options) => {
    expectRead(layout, options);
  });

  test("leaves open what a URL would set", () => {
    const formatter = formatterIn({ "dprint.json": { extends: "https://example.invalid/dprint.json", lineWidth: 90 } });
    expect(formatter?.options.printWidth).toBe(90);
    expect(formatter?.unread?.names).toContain("semi");
  });
});

describe("EditorConfig", () => {
  test.each<[string, Layout]>([
    ["above the repository", { ".editorconfig": "[*]\nindent_style = tab\n", "app/.git": "" }],
    ["above a root", { ".editorconfig": "[*]\nindent_size = 8\n", "app/.editorconfig": "root = true\n" }],
    ["quotes, and no width", { ".editorconfig": "[*]\nquote_type = single\nmax_line_length = off\n" }],
    ["a byte order mark", { ".editorconfig": "\ufeff[*]\r\nindent_size = 4\r\n" }],
    ["** inside a name", { ".editorconfig": "[app/**.{ts,js}]\nindent_size = 4\n" }],
    ["tabs", { ".editorconfig": "[*]\nindent_style = Tab\nindent_size = 2\ntab_width = 8\n" }],
    [
      "unset",
      { ".editorconfig": "[*]\nmax_line_length = 60\n", "app/.editorconfig": "[*.ts]\nmax_line_length = unset\n" },
    ],
  ])("is read as Prettier reads it: %s", async (_name, layout) => {
    const ours = formatterIn({ ".prettierrc": {}, ...layout })?.options;
    const theirs = await resolveConfig(folder.at(FILE), { editorconfig: true, useCache: false });
    expect(ours).toEqual({ useTabs: false, ...theirs });
  });

  test("is read around a line that is no setting", () => {
    expectRead({ ".prettierrc": {}, ".editorconfig": "[*]\nindent_size = 4\nnonsense\n" }, { tabWidth: 4 });
  });
});

describe("a Prettier config", () => {
  const SHARED = { semi: false, overrides: [{ files: "app/**/*.ts", options: { tabWidth: 3 } }] };
  const PACKAGES: Layout = {
    "base.json": SHARED,
    "node_modules/plain/package.json": { main: "lib/main" },
    "node_modules/plain/lib/main.js": 'process.exit(9);\nmodule.exports = require("../.prettierrc.json");',
    "node_modules/plain/.prettierrc.json": SHARED,
    "node_modules/@acme/modern/package.json": { exports: { import: "./index.mjs" } },
    "node_modules/@acme/modern/index.mjs": `export const base = ${JSON.stringify(SHARED)};\nexport { base as default };`,
    "compiled.cjs": `Object.defineProperty(exports, "__esModule", { value: true });\nexports.default = ${JSON.stringify(SHARED)};`,
  };

  test.each<[string, string]>([
    ["package.json", '{ "prettier": "@acme/modern" }'],
    [".prettierrc", '"plain"'],
    [".prettierrc", "./compiled.cjs"],
    [".prettierrc.js", 'module.exports = require("plain/.prettierrc.json");'],
    [".prettierrc.js", 'module.exports = { ...require("./base"), plugins: [require.resolve("absent")] };'],
    [
      ".prettierrc.js",
      'const { overrides, ...rest } = require("plain");\nmodule.exports = Object.assign({}, rest, { overrides });',
    ],
    [
      ".prettierrc.js",
      'const config = { overrides: [...require("plain").overrides] };\nconfig.semi = false;\nmodule.exports = config;',
    ],
    [
      "prettier.config.mjs",
      'import base from "./base.json" with { type: "json" };\nexport default { semi: true, ...base };',
    ],
    ["prettier.config.mjs", 'export { default } from "@acme/modern";'],
    ["prettier.config.ts", 'import { base } from "@acme/modern";\nexport default { ...base } satisfies object;'],
  ])("is read from %s: %s", (name, text) => {
    expectRead({ ...PACKAGES, [name]: text }, { semi: false, tabWidth: 3 });
  });

  test.each([
    'module.exports = { ...require("absent"), semi: false };',
    'module.exports = { ...require("./.prettierrc.js"), semi: false };',
    "module.exports = { semi: false, printWidth: Number(process.env.WIDTH) };",
    "const config = { semi: false, printWidth: 60 };\nif (process.env.CI) config.printWidth = 90;\nmodule.exports = config;",
    "const config = { semi: false };\nwiden(config);\nmodule.exports = config;",
  ])("keeps what can be read of %s", (text) => {
    const formatter = formatterIn({ ".prettierrc.js": text });
    expect(formatter?.options).toEqual({ useTabs: false, semi: false });
    expect(formatter?.unread?.names).toContain("printWidth");
    expect(formatter?.unread?.names).not.toContain("semi");
  });
});

describe("an edit", () => {
  const prettier2 = createRequire(__filename)("prettier-2") as { format(text: string, options: Options): string };
  const EXTRACT = "extract-abstract-base fares.ts#Rail --with Road --name Fare --file";
  const sums = Array.from(
    { length: 24 },
    (_unused, index) => `export const sum${String(index)} = Math.max(${"1, ".repeat(index + 12)}1);`,
  );
  const classes = ["Rail", "Road"].map(
    (name) => `export class ${name} {
      band(distanceInKilometres: number, numberOfPassengers: number, isPeakHour: boolean): string {
        return distanceInKilometres > 1000 ? "a long way away" : numberOfPassengers > 10 ? "a large party" : isPeakHour ? "peak" : "plain";
      }
      later(): () => number { return function () { return 1; }; }
    }`,
  );
  const SOURCE = [`// ${"A long remark. ".repeat(12)}`, ...sums, ...classes].join("\n\n");

  test.each<Options>([
    {},
    { printWidth: 100, semi: false, singleQuote: true },
    { printWidth: 66, tabWidth: 4, trailingComma: "none" },
  ])("infers %j where the config would have to be run, and says so", async (settings) => {
    const options = { ...settings, parser: "typescript" };
    lay({
      ...BASICS,
      ".prettierrc.cjs": 'module.exports = require("absent").create();',
      "fares.ts": await format(SOURCE, options),
    });
    expect(describeOutcome(refactor(folder, `${EXTRACT} fare.ts`))).toMatch(/^ready[^]*\.prettierrc\.cjs .* inferred/);
    for (const name of ["fare.ts", "fares.ts"])
      expect(folder.read(name)).toBe(await format(folder.read(name), options));
  });

  test.each<[string, Layout]>([
    ["asks for", { "package.json": { type: "module", devDependencies: { prettier: "^2.8.0" } } }],
    ["has installed", { "node_modules/prettier/package.json": { version: "2.8.8" } }],
  ])("by the built command is left alone by the Prettier 2 that a project %s", async (_how, layout) => {
    const options: Options = { parser: "typescript", tabWidth: 4 };
    const configs = { ".prettierrc": {}, ".editorconfig": "[*]\nindent_size = 4\n" };
    lay({ ...BASICS, ...layout, ...configs, "fares.ts": prettier2.format(SOURCE, options) });
    expect(heirloom(folder, ...EXTRACT.split(" "), "fare.ts", "--write").status).toBe(0);
    const made = folder.read("fare.ts");
    expect(made).toBe(prettier2.format(made, options));
    expect(made).not.toBe(await format(made, { ...options, trailingComma: "es5" }));
  });

  test("follows Prettier 1's defaults and its spacing", () => {
    const source = prettier2.format(SOURCE, { parser: "typescript", trailingComma: "none" });
    const manifest = { type: "module", devDependencies: { prettier: "~1.19.1" } };
    lay({ ...BASICS, "package.json": manifest, "fares.ts": source.replaceAll("function (", "function(") });
    expect(describeOutcome(refactor(folder, `${EXTRACT} fare.ts`))).toMatch(/^ready/);
    expect(folder.read("fare.ts")).toMatch(/isPeakHour: boolean\n[^]*function\(\)/);
  });
});
