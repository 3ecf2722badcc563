/** Settings under Prettier's names, whichever tool they come from. */
export type FormatterOptions = Readonly<Record<string, unknown>>;

/** How a project formats one file. */
export interface Formatter {
  readonly options: FormatterOptions;
  /** The major version of Prettier whose output is wanted. */
  readonly prettierMajor: number;
  /** A config that could be read only in part, and the options that the rest of it may set. */
  readonly unread?: { readonly config: string; readonly names: readonly string[] };
}

export const LATEST_PRETTIER = 3;

/** The options that shape TypeScript, with the values that each may have. Plugins and parsers are not among them. */
export const LAYOUT_CHOICES: Readonly<Record<string, readonly unknown[]>> = {
  printWidth: [80, 100, 120],
  useTabs: [false, true],
  tabWidth: [2, 4],
  semi: [true, false],
  singleQuote: [false, true],
  trailingComma: ["all", "es5", "none"],
  bracketSpacing: [true, false],
  arrowParens: ["always", "avoid"],
  quoteProps: ["as-needed", "consistent", "preserve"],
  jsxSingleQuote: [false, true],
  bracketSameLine: [false, true],
  singleAttributePerLine: [false, true],
  objectWrap: ["preserve", "collapse"],
  experimentalTernaries: [false, true],
  experimentalOperatorPosition: ["end", "start"],
};

/** The options that have a value. A later layer wins. */
export function layered(...layers: readonly FormatterOptions[]): FormatterOptions {
  return Object.fromEntries(
    layers.flatMap((layer) => Object.entries(layer)).filter(([, value]) => value !== undefined),
  );
}

/** What a config that was read in part leaves open: each option that it was not seen to set. */
export function unreadBeyond(stated: FormatterOptions, config: string): Formatter["unread"] {
  return { config, names: Object.keys(LAYOUT_CHOICES).filter((name) => stated[name] === undefined) };
}

/** Another tool's word for a setting, as Prettier's value. */
export function translated(word: unknown, meanings: Readonly<Record<string, unknown>>): unknown {
  return Object.entries(meanings).find(([known]) => known === word)?.[1];
}
