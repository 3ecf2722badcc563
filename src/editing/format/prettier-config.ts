// Resolves a file's settings as Prettier does.
import path from "node:path";
import ignore from "ignore";
import picomatch from "picomatch";
import { readDecoded } from "../../workspace/disk.js";
import { fieldsOf } from "../../workspace/manifest.js";
import { relativePath } from "../../workspace/paths.js";
import type { Style } from "../text/style.js";
import { configsUpFrom, folderOf, listOf, readConfig, stringsOf } from "./config-files.js";
import { majorVersionOf, resolveSpecifier } from "./config-packages.js";
import { fieldAt, isPartlyRead, UNREAD } from "./config-script.js";
import { prettierOptionsFromEditorConfig } from "./editor-config.js";
import { LATEST_PRETTIER, layered, LAYOUT_CHOICES, type Formatter, type FormatterOptions } from "./formatter.js";

const MANIFESTS = ["package.json", "package.yaml"];
const CONFIGS = [
  ...MANIFESTS,
  ".prettierrc",
  ...["json", "yml", "yaml", "json5"].map((extension) => `.prettierrc.${extension}`),
  ...["js", "ts", "mjs", "mts", "cjs", "cts"].flatMap((extension) => [
    `.prettierrc.${extension}`,
    `prettier.config.${extension}`,
  ]),
  ".prettierrc.toml",
];

function isManifest(config: string): boolean {
  return MANIFESTS.includes(path.basename(config));
}

export function nearestPrettierConfig(file: string): string | undefined {
  return configsUpFrom(folderOf(file), CONFIGS).find(
    (config) => !isManifest(config) || Boolean(fieldsOf(readConfig(config)).prettier),
  );
}

function settingsIn(config: string): unknown {
  const said = isManifest(config) ? fieldsOf(readConfig(config)).prettier : readConfig(config);
  if (typeof said !== "string") return said;
  // A string names a shared config.
  const resolved = (how: string): string | undefined => resolveSpecifier(said, folderOf(config), ["node", how]);
  return readConfig(resolved("require") ?? resolved("import"));
}

function isIgnored(file: string): boolean {
  return configsUpFrom(folderOf(file), [".prettierignore"]).some((list) =>
    ignore()
      .add(readDecoded(list)?.text ?? "")
      .ignores(relativePath(folderOf(list), file)),
  );
}

/** An override's options, if it applies. One whose files are not known may set anything. */
function optionsOfOverride(override: unknown, relative: string): unknown {
  const [files, excluded] = [fieldAt(override, "files"), fieldAt(override, "excludeFiles")];
  if (listOf(files).includes(UNREAD)) return UNREAD;
  const applies = stringsOf(files).some((glob) =>
    picomatch(glob, { dot: true, basename: !glob.includes("/"), ignore: stringsOf(excluded) })(relative),
  );
  return applies ? fieldAt(override, "options") : undefined;
}

function layoutIn(settings: unknown): FormatterOptions {
  const { jsxBracketSameLine, requirePragma, ...others } = fieldsOf(settings);
  return layered(
    { bracketSameLine: jsxBracketSameLine, requirePragma },
    Object.fromEntries(Object.keys(LAYOUT_CHOICES).map((name) => [name, others[name]])),
  );
}

/** Nothing, where Prettier is told to ignore the file. */
export function prettierFor(file: string, config: string | undefined, style: Style): Formatter | undefined {
  if (isIgnored(file)) return undefined;
  const settings = config ? settingsIn(config) : {};
  const relative = relativePath(folderOf(config ?? file), file);
  const overrides = listOf(fieldsOf(settings).overrides).map((override) => optionsOfOverride(override, relative));
  const layers = [settings, ...overrides];
  const stated = layered(...layers.map(layoutIn));
  const names = Object.keys(LAYOUT_CHOICES).filter(
    (name) => stated[name] === UNREAD || (stated[name] === undefined && layers.some(isPartlyRead)),
  );
  const prettierMajor = majorVersionOf("prettier", folderOf(file)) ?? LATEST_PRETTIER;
  const options = layered(
    prettierMajor < 2 ? { trailingComma: "none", arrowParens: "avoid" } : {},
    // Where the config is silent, files with tabs show that it is set somewhere else.
    { useTabs: style.indent === "\t" },
    prettierOptionsFromEditorConfig(file),
    Object.fromEntries(Object.entries(stated).filter(([, value]) => value !== UNREAD)),
  );
  return { options, prettierMajor, unread: config && names.length > 0 ? { config, names } : undefined };
}
