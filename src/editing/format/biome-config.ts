// Resolves a file's settings as Biome 1 and 2 do.
import path from "node:path";
import { isFile } from "../../workspace/disk.js";
import { fieldsOf } from "../../workspace/manifest.js";
import { foldersUpFrom, normalizePath, relativePath } from "../../workspace/paths.js";
import { overrideCovers, sectionCovers } from "./biome-files.js";
import { configsUpFrom, folderOf, listOf, readConfig, stringsOf } from "./config-files.js";
import { majorVersionOf, resolveSpecifier } from "./config-packages.js";
import { UNREAD } from "./config-script.js";
import { positiveInteger, sectionsFor } from "./editor-config.js";
import { LATEST_PRETTIER, layered, translated, unreadBeyond } from "./formatter.js";
import type { Formatter, FormatterOptions } from "./formatter.js";

type Settings = Readonly<Record<string, unknown>>;

const CONFIGS = ["biome.json", "biome.jsonc", ".biome.json", ".biome.jsonc"];
/** What a package's config extends to get the monorepo's. */
const ROOT = "//";

export function nearestBiomeConfig(file: string): string | undefined {
  return configsUpFrom(folderOf(file), CONFIGS)[0];
}

function isNested({ root, extends: extended }: Settings): boolean {
  return root === false || extended === ROOT;
}

function rootConfigAbove(config: string): string | undefined {
  return configsUpFrom(folderOf(folderOf(config)), CONFIGS).find((above) => !isNested(fieldsOf(readConfig(above))));
}

function biomeMajorFor(config: string, own: Settings): number {
  if (isNested(own)) return 2;
  const [, ofSchema = 2] = /\/schemas\/(\d+)\./.exec(stringsOf(own.$schema).join()) ?? [];
  return majorVersionOf("@biomejs/biome", folderOf(config)) ?? Number(ofSchema);
}

function extendedFile(specifier: string, config: string, major: number): string | undefined {
  if (specifier === ROOT) return rootConfigAbove(config);
  const beside = normalizePath(path.resolve(folderOf(config), specifier));
  const conditions = major < 2 ? ["node", "import"] : ["biome"];
  return isFile(beside) ? beside : resolveSpecifier(specifier, folderOf(config), conditions);
}

/** A config after those that it extends. Biome 1 follows `extends` for one step only. */
function chainOf(config: string | undefined, major: number, extenders: readonly string[] = []): unknown[] {
  if (config === undefined || extenders.includes(config)) return [UNREAD];
  const said = readConfig(config);
  const extended = major < 2 && extenders.length > 0 ? [] : stringsOf(fieldsOf(said).extends);
  return [
    ...extended.flatMap((name) => chainOf(extendedFile(name, config, major), major, [...extenders, config])),
    said,
  ];
}

/** Lists are joined, objects are merged, and otherwise the later value wins. */
function merged(earlier: unknown, later: unknown): unknown {
  if (Array.isArray(later)) return [...listOf(earlier), ...listOf(later)];
  if (typeof later !== "object" || later === null) return later ?? earlier;
  const fields = fieldsOf(earlier);
  const changed = Object.entries(later).map(([name, value]) => [name, merged(fields[name], value)] as const);
  return { ...fields, ...Object.fromEntries(changed) };
}

function formatterSettingsIn(part: unknown): Settings {
  const { formatter, javascript } = fieldsOf(part);
  return layered(fieldsOf(formatter), fieldsOf(fieldsOf(javascript).formatter));
}

/** Biome reads one `.editorconfig`: Biome 1 the nearest to its config, and Biome 2 the one beside the root config. */
function editorConfigFolder(config: string, own: Settings, major: number): string | undefined {
  if (major < 2) return foldersUpFrom(folderOf(config)).find((folder) => isFile(`${folder}/.editorconfig`));
  if (!isNested(own)) return folderOf(config);
  const root = own.extends === ROOT ? rootConfigAbove(config) : undefined;
  return root && folderOf(root);
}

function fromEditorConfig({ indent_style, indent_size, max_line_length }: Settings, major: number): Settings {
  return {
    indentStyle: translated(indent_style, { tab: "tab", space: "space" }),
    indentWidth: positiveInteger(indent_size),
    lineWidth: major < 2 ? positiveInteger(max_line_length) : undefined,
  };
}

function asPrettierOptions(settings: Settings): FormatterOptions {
  return layered({
    useTabs: translated(settings.indentStyle, { tab: true, space: false }),
    tabWidth: settings.indentWidth ?? settings.indentSize,
    printWidth: settings.lineWidth,
    semi: translated(settings.semicolons, { always: true, asNeeded: false }),
    singleQuote: translated(settings.quoteStyle, { single: true, double: false }),
    jsxSingleQuote: translated(settings.jsxQuoteStyle, { single: true, double: false }),
    quoteProps: translated(settings.quoteProperties, { preserve: "preserve", asNeeded: "as-needed" }),
    trailingComma: settings.trailingCommas ?? settings.trailingComma,
    arrowParens: translated(settings.arrowParentheses, { always: "always", asNeeded: "avoid" }),
    bracketSpacing: settings.bracketSpacing,
    bracketSameLine: settings.bracketSameLine,
    singleAttributePerLine: translated(settings.attributePosition, { multiline: true, auto: false }),
    objectWrap: translated(settings.expand, { never: "collapse", auto: "preserve" }),
    experimentalOperatorPosition: translated(settings.operatorLinebreak, { before: "start", after: "end" }),
  });
}

/** Nothing, where Biome does not format the file. */
export function biomeFor(file: string, config: string): Formatter | undefined {
  const own = fieldsOf(readConfig(config));
  const major = biomeMajorFor(config, own);
  const chain = chainOf(config, major);
  const whole = fieldsOf(chain.map(fieldsOf).reduce(merged, {}));
  // Globs start at the extending config's folder, wherever they are written.
  const relative = relativePath(folderOf(config), file);
  if (!sectionCovers(whole.files, relative) || !sectionCovers(whole.formatter, relative)) return undefined;

  const { useEditorconfig, enabled } = fieldsOf(whole.formatter);
  const folder = useEditorconfig === true ? editorConfigFolder(config, own, major) : undefined;
  const sections = folder ? sectionsFor(file, folder) : [];
  const fromSections = (areGeneral: boolean): Settings[] =>
    sections
      .filter(({ glob }) => (glob === "*") === areGeneral)
      .map(({ properties }) => fromEditorConfig(properties, major));
  const settings = layered(
    ...fromSections(true),
    formatterSettingsIn(whole),
    // In Biome 1 a language cannot turn the formatter back on.
    major < 2 && enabled === false ? { enabled } : {},
    // A section for some files counts as an override, and so beats the config's own settings.
    ...fromSections(false),
    ...listOf(whole.overrides)
      .filter((override) => overrideCovers(override, relative))
      .map(formatterSettingsIn),
  );
  if (settings.enabled === false) return undefined;
  const stated = asPrettierOptions(settings);
  return {
    options: { useTabs: true, ...stated },
    prettierMajor: LATEST_PRETTIER,
    unread: chain.includes(UNREAD) ? unreadBeyond(stated, config) : undefined,
  };
}
