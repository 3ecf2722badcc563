import { ts } from "ts-morph";
import { readManifest } from "./manifest.js";
import { foldersUpFrom } from "./paths.js";

// These values are deprecated in the compiler that we carry, and alive in the projects that we read.
const ES5 = 1;
const NODE10_RESOLUTION = 2;

export const DEFAULT_OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  jsx: ts.JsxEmit.Preserve,
  allowImportingTsExtensions: true,
  strict: true,
};

/** The project's own TypeScript as major and minor: the installed one, or else the one that its manifest asks for. */
export function compilerVersionIn(folder: string): readonly [number, number] | undefined {
  const folders = foldersUpFrom(folder);
  const installed = folders.map((above) => readManifest(`${above}/node_modules/typescript`)?.version).find(Boolean);
  const wanted = installed ?? folders.map((above) => readManifest(above)?.dependencies.get("typescript")).find(Boolean);
  const [, major, minor = "0"] = /(\d+)(?:\.(\d+))?/.exec(wanted ?? "") ?? [];
  return major === undefined ? undefined : [Number(major), Number(minor)];
}

function isForTypeScript5(options: ts.CompilerOptions, folder: string): boolean {
  for (const above of foldersUpFrom(folder)) {
    const version = readManifest(`${above}/node_modules/typescript`)?.version;
    if (version) return Number.parseInt(version) < 6;
  }
  const { target, moduleResolution }: { target?: number; moduleResolution?: number } = options;
  return target === ES5 || moduleResolution === NODE10_RESOLUTION || "baseUrl" in options;
}

/** What TypeScript 5 assumed where 6.0 assumes something else. */
function typeScript5Defaults(options: ts.CompilerOptions): ts.CompilerOptions {
  const { module = (options.target ?? ES5) < ts.ScriptTarget.ES2015 ? ts.ModuleKind.CommonJS : ts.ModuleKind.ES2015 } =
    options;
  const followsNode = module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext;
  const defaults: Record<string, number | boolean> = { strict: false, noUncheckedSideEffectImports: false, module };
  if (!followsNode) defaults.target = ES5;
  if (module === ts.ModuleKind.CommonJS) defaults.moduleResolution = NODE10_RESOLUTION;
  return defaults;
}

/** The options to check a project with: its own, read as its own compiler reads them. */
export function effectiveOptions(written: ts.CompilerOptions, folder: string): ts.CompilerOptions {
  const defaults = isForTypeScript5(written, folder) ? typeScript5Defaults(written) : {};
  // Copying by descriptor keeps the config's non-enumerable source, which the compiler reads for `paths`.
  const options: ts.CompilerOptions = { types: ["*"], ...defaults };
  Object.defineProperties(options, Object.getOwnPropertyDescriptors(written));
  return Object.assign(options, { allowJs: true, skipLibCheck: true, ignoreDeprecations: "6.0" });
}

export function isStrict(
  options: ts.CompilerOptions,
  flag: "strictNullChecks" | "strictPropertyInitialization",
): boolean {
  return options[flag] ?? options.strict ?? true;
}

export function targetOf(options: ts.CompilerOptions): ts.ScriptTarget {
  return options.target ?? ts.ScriptTarget.Latest;
}

/** Whether a field with no initializer still becomes an own property. */
export function definesFields(options: ts.CompilerOptions): boolean {
  return options.useDefineForClassFields ?? targetOf(options) >= ts.ScriptTarget.ES2022;
}

const STRICT_FLAGS = [
  "noImplicitAny",
  "noImplicitThis",
  "strictBindCallApply",
  "strictFunctionTypes",
  "strictNullChecks",
  "strictPropertyInitialization",
  "useUnknownInCatchVariables",
] as const;
const OTHER_CHECKS = [
  "erasableSyntaxOnly",
  "exactOptionalPropertyTypes",
  "isolatedDeclarations",
  "isolatedModules",
  "noFallthroughCasesInSwitch",
  "noImplicitOverride",
  "noImplicitReturns",
  "noPropertyAccessFromIndexSignature",
  "noUncheckedIndexedAccess",
  "noUnusedLocals",
  "noUnusedParameters",
  "verbatimModuleSyntax",
] as const;

function checksOf(options: ts.CompilerOptions): string[] {
  return [
    ...STRICT_FLAGS.filter((flag) => options[flag] ?? options.strict ?? true),
    ...OTHER_CHECKS.filter((flag) => options[flag]),
    ...((options.declaration ?? options.composite) ? ["declaration"] : []),
  ];
}

/** Whether some options turn on a check that others leave off. */
export function checksMore(options: ts.CompilerOptions, than: ts.CompilerOptions): boolean {
  const known = checksOf(than);
  return checksOf(options).some((check) => !known.includes(check));
}
