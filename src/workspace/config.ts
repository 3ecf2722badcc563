import path from "node:path";
import { ts } from "ts-morph";
import { getOrCreate, reachable, unique } from "../model/collections.js";
import { BadInput } from "../model/errors.js";
import { DEFAULT_OPTIONS, effectiveOptions } from "./compiler-options.js";
import { isFile, readDecoded, statOf } from "./disk.js";
import { resolveModuleName, system } from "./host.js";
import { insistOnFileCount } from "./limits.js";
import { fieldsOf, nearestManifest } from "./manifest.js";
import {
  canonicalPath,
  foldersUpFrom,
  isInside,
  isJavaScript,
  joinPath,
  normalizePath,
  realFolder,
  withoutExtension,
} from "./paths.js";
import { BUILD_FOLDERS } from "./survey.js";
import { isWorktree } from "./repository.js";

/** One `tsconfig.json`, or what stands in for a missing one. */
export interface Config {
  readonly path: string | undefined;
  readonly folder: string;
  readonly options: ts.CompilerOptions;
  readonly files: readonly string[];
  /** For each file that it reaches through a link, the path that it knows it by. */
  readonly links: ReadonlyMap<string, string>;
  readonly references: readonly string[];
  /** The configs that it extends, at any depth. */
  readonly bases: readonly string[];
  /** What could not be read of it, in words for a note. */
  readonly gaps: readonly string[];
  /** Where the project's build writes. */
  readonly outputFolders: readonly string[];
  readonly commandLine: ts.ParsedCommandLine;
}

const CONFIG_NAMES = ["tsconfig.json", "jsconfig.json"];
const SOURCE_EXTENSIONS = [".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs"];
export const LARGEST_HANDWRITTEN_SCRIPT = 300_000;

/** Empty projects, and options or values from another compiler version: no reason to stop. */
const HARMLESS_CONFIG_ERRORS = new Set([18002, 18003, 5023, 5025, 6046]);
const MISSING_BASE_CONFIG = 6053;
const FIRST_CODE_BEYOND_SYNTAX = 2000;
const OPTION_GROUPS = ["compilerOptions", "watchOptions", "typeAcquisition"];

/** JavaScript is read even without `allowJs`, since it may use a class. Build output, bundles and worktrees are not. */
function ownSources(files: readonly string[], folder: string, outputFolders: readonly string[]): string[] {
  const typed = new Set(files.filter((file) => !isJavaScript(file)).map(withoutExtension));
  const buildFolders = BUILD_FOLDERS.map((name) => `${folder}/${name}`);
  const inWorktree = new Map<string, boolean>();
  const isInWorktree = (file: string): boolean =>
    getOrCreate(inWorktree, path.dirname(file), () =>
      foldersUpFrom(path.dirname(file)).some(
        (above) => !isInside(above, folder) && isInside(folder, above) && isWorktree(above),
      ),
    );
  const isGeneratedScript = (file: string): boolean =>
    typed.has(withoutExtension(file)) ||
    buildFolders.some((build) => isInside(build, file)) ||
    (statOf(file)?.size ?? 0) > LARGEST_HANDWRITTEN_SCRIPT;
  return files.filter(
    (file) =>
      !outputFolders.some((output) => isInside(output, file)) &&
      !(isJavaScript(file) && isGeneratedScript(file)) &&
      !isInWorktree(file),
  );
}

function toConfig(
  configPath: string | undefined,
  folder: string,
  commandLine: ts.ParsedCommandLine,
  { bases = [], gaps = [] }: Partial<Config> = {},
): Config {
  const { outDir, declarationDir } = commandLine.options;
  const outputFolders = [outDir, declarationDir].flatMap((output) =>
    output && !isInside(output, folder) ? [output] : [],
  );
  insistOnFileCount(configPath ?? folder, commandLine.fileNames.length);
  const spellings = commandLine.fileNames.map((file) => [canonicalPath(file), normalizePath(file)] as const);
  return {
    path: configPath,
    folder,
    options: effectiveOptions(commandLine.options, folder),
    files: ownSources(unique(spellings.map(([real]) => real)), folder, outputFolders),
    links: new Map(spellings.filter(([real, written]) => real !== written)),
    references: (commandLine.projectReferences ?? []).map((reference) =>
      canonicalConfigPath(ts.resolveProjectReferencePath(reference)),
    ),
    bases,
    gaps,
    outputFolders,
    commandLine,
  };
}

function configProblem(configPath: string, { file, start, messageText }: ts.Diagnostic): BadInput {
  const line = file && start !== undefined ? `:${String(file.getLineAndCharacterOfPosition(start).line + 1)}` : "";
  return new BadInput(`${file?.fileName ?? configPath}${line}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`);
}

/** The compiler leaves such an option out and reads the rest. The project's own version may well accept it. */
function isAboutOneOption({ file, start = 0, code }: ts.Diagnostic): boolean {
  const holdsIt = (node: ts.Node): true | undefined => {
    if (start < node.pos || node.end <= start) return undefined;
    if (!ts.isPropertyAssignment(node)) return node.forEachChild(holdsIt);
    const isGroup = ts.isStringLiteral(node.name) && OPTION_GROUPS.includes(node.name.text);
    return (isGroup && ts.isObjectLiteralExpression(node.initializer)) || undefined;
  };
  return code >= FIRST_CODE_BEYOND_SYNTAX && !!file?.forEachChild(holdsIt);
}

export function readConfig(configPath: string): Config {
  const extended = new Map<string, ts.ExtendedConfigCacheEntry>();
  const commandLine = ts.getParsedCommandLineOfConfigFile(
    configPath,
    { allowJs: true },
    {
      ...system,
      readFile: (file) => readDecoded(file)?.text,
      onUnRecoverableConfigFileDiagnostic: (problem) => {
        throw configProblem(configPath, problem);
      },
    },
    extended,
  );
  if (!commandLine) throw new BadInput(`Cannot read ${configPath}.`);
  // A base config from a package is missing until `node_modules` is installed.
  const isUninstalledBase = ({ code, file, start = 0, length = 0 }: ts.Diagnostic): boolean =>
    code === MISSING_BASE_CONFIG &&
    !!file &&
    !ts.isExternalModuleNameRelative(file.text.slice(start + 1, start + length - 1));
  const problems = ts
    .getConfigFileParsingDiagnostics(commandLine)
    .filter(({ code }) => !HARMLESS_CONFIG_ERRORS.has(code));
  const fatal = problems.find((problem) => !isUninstalledBase(problem) && !isAboutOneOption(problem));
  if (fatal) throw configProblem(configPath, fatal);
  const missing = [
    ...problems.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, " ")),
    ...(commandLine.projectReferences ?? [])
      .map(ts.resolveProjectReferencePath)
      .filter((file) => !isFile(file))
      .map((file) => `File '${file}' not found.`),
  ];
  return toConfig(configPath, normalizePath(path.dirname(configPath)), commandLine, {
    bases: [...extended.values()].map(({ extendedResult }) => normalizePath(extendedResult.fileName)),
    gaps: missing.map((message) => `${path.basename(configPath)} was only partly read: ${message}`),
  });
}

/** The config that `--project` names, by its file or its folder. */
export function configNamed(given: string): Config {
  const found = [given, ...CONFIG_NAMES.map((name) => path.join(given, name))].find(isFile);
  if (!found) throw new BadInput(`No tsconfig.json or jsconfig.json at ${given}.`);
  return readConfig(canonicalConfigPath(found));
}

/** A config and those that it references, at any depth. */
export function withReferences(config: Config): Config[] {
  const known = new Map([[config.path, config]]);
  const read = (configPath: string): Config[] => {
    if (known.has(configPath) || !isFile(configPath)) return [];
    const referenced = readConfig(configPath);
    known.set(configPath, referenced);
    return [referenced];
  };
  return [...reachable([config], ({ references }) => references.flatMap(read))];
}

/** The member of a solution that holds the file. The solution itself holds it only if no member does. */
export function configHolding(config: Config, file: string): Config | undefined {
  if (config.files.includes(file) && config.references.length === 0) return config;
  return [...withReferences(config).slice(1), config].find(({ files }) => files.includes(file));
}

function sourcesUnder(folder: string): string[] {
  return system.readDirectory(folder, SOURCE_EXTENSIONS, ["**/node_modules", ...BUILD_FOLDERS], ["**/*"]);
}

/** For a package that has no config. */
export function configOfFolder(folder: string): Config {
  return toConfig(undefined, folder, { options: DEFAULT_OPTIONS, fileNames: sourcesUnder(folder), errors: [] });
}

/** The config with the files that its own import, for one that lists only its entry points. */
function withImported(config: Config): Config {
  const importedBy = (file: string): string[] =>
    ts.preProcessFile(readDecoded(file)?.text ?? "").importedFiles.flatMap(({ fileName }) => {
      const found = resolveModuleName(fileName, file, config.options, system).resolvedModule;
      return found && !found.isExternalLibraryImport ? [canonicalPath(found.resolvedFileName)] : [];
    });
  return { ...config, files: [...reachable(config.files, importedBy)] };
}

/** The folder of the nearest `deno.json`, and its import map as `paths`. */
function denoProjectAround(start: string): { folder: string; paths: Record<string, string[]> } | undefined {
  const file = foldersUpFrom(start)
    .flatMap((folder) => [`${folder}/deno.json`, `${folder}/deno.jsonc`])
    .find(isFile);
  if (!file) return undefined;
  const read = (json: string): Record<string, unknown> =>
    fieldsOf(ts.parseConfigFileTextToJson(json, readDecoded(json)?.text ?? "").config);
  const [folder, { imports, importMap }] = [path.dirname(file), read(file)];
  const map = fieldsOf(typeof importMap === "string" ? read(path.join(folder, importMap)).imports : imports);
  const local = Object.entries(map).filter(
    (entry): entry is [string, string] => typeof entry[1] === "string" && entry[1].startsWith("."),
  );
  const starred = (written: string): string => written.replace(/\/$/, "/*");
  return {
    folder,
    paths: Object.fromEntries(local.map(([alias, target]) => [starred(alias), [joinPath(folder, starred(target))]])),
  };
}

function inferredConfig(file: string, nearest: Config | undefined): Config {
  const ownFolder = normalizePath(path.dirname(file));
  const deno = denoProjectAround(ownFolder);
  const folder = nearest?.folder ?? deno?.folder ?? nearestManifest(ownFolder)?.folder ?? ownFolder;
  const neighbours = sourcesUnder(nearest ? ownFolder : folder);
  const options =
    nearest && nearest.files.length > 0
      ? nearest.commandLine.options
      : { ...DEFAULT_OPTIONS, ...(deno && { paths: deno.paths }) };
  const fileNames = [...new Set([file, ...neighbours, ...(nearest?.files ?? [])])];
  return toConfig(undefined, folder, { options, fileNames, errors: [] });
}

function configPathsFrom(start: string): string[] {
  const folders = foldersUpFrom(start);
  return folders
    .slice(0, folders.findIndex(isWorktree) + 1 || undefined)
    .flatMap((folder) => CONFIG_NAMES.map((name) => joinPath(folder, name)).filter(isFile));
}

/** The config in a folder, or else the nearest above it. */
export function nearestConfigPath(folder: string): string | undefined {
  return configPathsFrom(folder)[0];
}

/** A config may itself be a link, and its paths go from where it stands. */
function canonicalConfigPath(file: string): string {
  return joinPath(realFolder(path.dirname(file)), path.basename(file));
}

/** The nearest config that includes the file, also from where a link to it is; with none, its folder's sources. */
export function configFor(file: string, asWritten = file): Config {
  let nearest: Config | undefined;
  for (const configPath of unique(
    [asWritten, file].flatMap((found) => configPathsFrom(normalizePath(path.dirname(found)))).map(canonicalConfigPath),
  )) {
    const config = readConfig(configPath);
    const holder = configHolding(config, file);
    if (holder) return holder;
    nearest ??= config;
  }
  for (const candidate of nearest ? withReferences(nearest) : []) {
    const whole = withImported(candidate);
    if (whole.files.includes(file)) return whole;
  }
  return inferredConfig(file, nearest);
}
