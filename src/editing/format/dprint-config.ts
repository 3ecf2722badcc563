// Resolves a file's settings as dprint does. A config at a URL is not fetched.
import path from "node:path";
import picomatch from "picomatch";
import { fieldsOf } from "../../workspace/manifest.js";
import { normalizePath, relativePath } from "../../workspace/paths.js";
import type { Style } from "../text/style.js";
import { configsUpFrom, folderOf, listOf, readConfig, stringsOf } from "./config-files.js";
import { UNREAD } from "./config-script.js";
import { LATEST_PRETTIER, layered, translated, unreadBeyond } from "./formatter.js";
import type { Formatter, FormatterOptions } from "./formatter.js";

type Settings = Readonly<Record<string, unknown>>;

const CONFIGS = ["dprint.json", "dprint.jsonc", ".dprint.json", ".dprint.jsonc"];
const DENO_PRESET: Settings = { lineWidth: 80, indentWidth: 2, operatorPosition: "sameLine" };

export function nearestDprintConfig(file: string): string | undefined {
  return configsUpFrom(folderOf(file), CONFIGS)[0];
}

function extendedFile(name: string, config: string, origin: string): string | undefined {
  if (/^\w{2,}:/.test(name)) return undefined;
  const folders: Settings = { configDir: folderOf(config), originConfigDir: folderOf(origin) };
  const expanded = name.replace(/\$\{(configDir|originConfigDir)\}/g, (_whole, key: string) => String(folders[key]));
  return normalizePath(path.resolve(folderOf(config), expanded));
}

/** A config before those that it extends. The first to have a setting wins. */
function chainOf(config: string | undefined, extenders: readonly string[] = []): unknown[] {
  if (config === undefined || extenders.includes(config)) return [UNREAD];
  const said = readConfig(config);
  const extended = stringsOf(fieldsOf(said).extends).map((name) => extendedFile(name, config, extenders[0] ?? config));
  return [said, ...extended.flatMap((file) => chainOf(file, [...extenders, config]))];
}

/** A nested config's chain, followed by that of the config above it if it says `inherit`. */
function inheritedChainOf(config: string): unknown[] {
  const chain = chainOf(config);
  if (fieldsOf(chain[0]).inherit !== true) return chain;
  const above = configsUpFrom(folderOf(config), CONFIGS).find((other) => folderOf(other) !== folderOf(config));
  // The globs up there start at another folder.
  const withoutGlobs = (link: unknown): unknown => (link === UNREAD ? link : { ...fieldsOf(link), excludes: [] });
  return above ? [...chain, ...inheritedChainOf(above).map(withoutGlobs)] : chain;
}

/** As in `.gitignore`, a glob with no slash inside matches at any depth, and the last that matches decides. */
function matches(globs: readonly string[], relative: string): boolean {
  const last = globs.findLast((glob) => {
    const bare = glob.replace(/^!|\/$/g, "");
    const anchored = bare.includes("/") ? bare.replace(/^\.?\//, "") : `**/${bare}`;
    return anchored !== "" && picomatch.isMatch(relative, anchored, { dot: true, strictSlashes: true });
  });
  return last !== undefined && !last.startsWith("!");
}

function covers(chain: readonly Settings[], relative: string): boolean {
  const includes = stringsOf(chain[0]?.includes);
  const excludes = chain.flatMap((config) => stringsOf(config.excludes));
  const steps = relative.split("/");
  const isExcluded = steps.some((_step, index) => matches(excludes, steps.slice(0, index + 1).join("/")));
  return !isExcluded && (includes.length === 0 || matches(includes, relative));
}

function asPrettierOptions(settings: Settings): FormatterOptions {
  const isSingle = (quoteStyle: unknown): unknown =>
    translated(quoteStyle, { alwaysSingle: true, preferSingle: true, alwaysDouble: false, preferDouble: false });
  const commas = (kind: string): unknown =>
    translated(settings[`${kind}.trailingCommas`] ?? settings.trailingCommas, {
      never: false,
      always: true,
      onlyMultiLine: true,
    });
  const [inParameters, inObjects] = [commas("parameters"), commas("objectExpression")];
  return layered({
    printWidth: settings.lineWidth,
    useTabs: settings.useTabs,
    tabWidth: settings.indentWidth,
    semi: translated(settings.semiColons ?? settings.semicolons, { always: true, prefer: true, asi: false }),
    singleQuote: isSingle(settings.quoteStyle),
    jsxSingleQuote: isSingle(settings["jsx.quoteStyle"] ?? settings.quoteStyle),
    quoteProps: translated(settings.quoteProps, { asNeeded: "as-needed", consistent: "consistent" }),
    trailingComma: inParameters === false ? (inObjects === false ? "none" : "es5") : inParameters && "all",
    bracketSpacing: settings["objectExpression.spaceSurroundingProperties"] ?? settings.spaceSurroundingProperties,
    arrowParens: translated(settings["arrowFunction.useParentheses"], { force: "always", preferNone: "avoid" }),
    experimentalOperatorPosition: translated(
      settings["binaryExpression.operatorPosition"] ?? settings.operatorPosition,
      { nextLine: "start", sameLine: "end", maintain: "end" },
    ),
  });
}

/** Nothing, where dprint does not format the file. */
export function dprintFor(file: string, config: string, style: Style): Formatter | undefined {
  const read = inheritedChainOf(config);
  const chain = read.map(fieldsOf);
  const relative = relativePath(folderOf(config), file);
  const plugins = chain.flatMap((link) => stringsOf(link.plugins));
  const hasPlugin = (name: RegExp): boolean => plugins.some((plugin) => name.test(plugin));
  const usesOwnPrinter = plugins.length === 0 || hasPlugin(/typescript/);
  const isWhollyRead = usesOwnPrinter && !read.includes(UNREAD);
  const isForOtherLanguages = !usesOwnPrinter && !read.includes(UNREAD) && !hasPlugin(/prettier|biome|oxc/);
  if (isForOtherLanguages || !covers(chain, relative)) return undefined;

  const weakestFirst = chain.toReversed();
  const sections = weakestFirst.map(({ typescript }) => fieldsOf(typescript));
  const overrides = sections
    .flatMap((section) => listOf(section.overrides))
    .map(fieldsOf)
    .filter(({ files }) => matches(stringsOf(files), relative));
  const ofPlugin = layered(...sections, ...overrides);
  // The plugin's settings beat the general ones, even those of a config that extends them.
  const stated = asPrettierOptions(layered(...weakestFirst, ofPlugin.deno === true ? DENO_PRESET : {}, ofPlugin));
  const defaults = {
    printWidth: 120,
    quoteProps: "preserve",
    experimentalOperatorPosition: "start",
    // dprint leaves these parentheses as it finds them.
    arrowParens: style.bareArrowParameter ? "avoid" : "always",
  };
  return {
    options: { ...defaults, ...stated },
    prettierMajor: LATEST_PRETTIER,
    unread: isWhollyRead ? undefined : unreadBeyond(stated, config),
  };
}
