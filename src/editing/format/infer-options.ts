// Fills in what a config would not tell, with the options under which Prettier changes the existing files least.
import { ts } from "ts-morph";
import { getOrCreate, groupBy, memoized } from "../../model/collections.js";
import type { Style } from "../text/style.js";
import { LAYOUT_CHOICES, type Formatter, type FormatterOptions } from "./formatter.js";
import { runPrettier } from "./prettier.js";

/** Every trial formats this many characters, so it bounds the time that inference takes. */
const SAMPLE_SIZE = 20_000;
const ROUND_WIDTHS = [40, 50, 60, 70, 80, 90, 100, 110, 120, 130, 140, 150, 160, 180, 200, 240, 300, Infinity];

interface Sample {
  readonly file: ts.SourceFile;
  readonly text: string;
}

interface Fit {
  /** The lines that formatting would take out or put in. */
  readonly changedLines: number;
  /** How many lines longer the text would get. */
  readonly growth: number;
}

/** The start of a file, cut after a statement or a class's member. */
function excerptOf(file: ts.SourceFile, size: number): string {
  const cut = file.statements.find(({ end }) => end > size);
  if (!cut) return file.text;
  const member = ts.isClassDeclaration(cut) ? cut.members.findLast(({ end }) => end <= size) : undefined;
  return member ? `${file.text.slice(0, member.end)}\n}\n` : `${file.text.slice(0, cut.pos)}\n`;
}

function samplesOf(files: Iterable<ts.SourceFile>): Sample[] {
  const samples: Sample[] = [];
  let room = SAMPLE_SIZE;
  for (const file of files) {
    const text = excerptOf(file, room).replaceAll("\r\n", "\n");
    if (text.trim() !== "") samples.push({ file, text });
    room -= text.length;
  }
  return samples;
}

function fitBetween(text: string, formatted: string | undefined): Fit {
  const [before, after] = [text.split("\n"), formatted?.split("\n")];
  if (!after) return { changedLines: before.length, growth: 0 };
  const unmatched = groupBy(before, (line) => line);
  const kept = after.filter((line) => unmatched.get(line)?.pop() !== undefined).length;
  return { changedLines: before.length + after.length - 2 * kept, growth: after.length - before.length };
}

const knownFits = memoized<ts.SourceFile, Map<string, Fit>>(() => new Map());

class Trials {
  constructor(
    private readonly samples: readonly Sample[],
    private readonly prettierMajor: number,
    /** The options that fit best so far. */
    public best: FormatterOptions,
  ) {}

  /** Takes a change that fits better, or one that is preferred and fits as well. */
  consider(change: FormatterOptions, isPreferred = false): void {
    const toBeat = this.fitWith({}).changedLines + Number(isPreferred);
    if (toBeat > 0 && this.fitWith(change).changedLines < toBeat) this.best = { ...this.best, ...change };
  }

  fitWith(change: FormatterOptions): Fit {
    const options = { ...this.best, ...change };
    const fits = this.samples.map(({ file, text }) =>
      getOrCreate(knownFits(file), JSON.stringify([text.length, this.prettierMajor, options]), () =>
        fitBetween(text, runPrettier(text, file.fileName, options, this.prettierMajor)),
      ),
    );
    const total = (measure: keyof Fit): number => fits.reduce((sum, fit) => sum + fit[measure], 0);
    return { changedLines: total("changedLines"), growth: total("growth") };
  }
}

/** Bisects a rising list of widths: one that adds lines is too narrow, and one that takes lines away is too wide. */
function searchWidths(trials: Trials, widths: readonly number[]): void {
  const middle = Math.floor(widths.length / 2);
  const printWidth = widths[middle];
  if (printWidth === undefined || trials.fitWith({}).changedLines === 0) return;
  trials.consider({ printWidth });
  const { growth } = trials.fitWith({ printWidth });
  searchWidths(trials, growth > 0 ? widths.slice(middle + 1) : widths.slice(0, middle));
}

/** Of the widths that fit equally, a usual one wins over a round one, and that over any other. */
function inferWidth(trials: Trials): void {
  for (const printWidth of LAYOUT_CHOICES.printWidth ?? []) trials.consider({ printWidth });
  searchWidths(trials, ROUND_WIDTHS);
  const round = Number(trials.best.printWidth ?? 80);
  const nearby = Array.from({ length: 19 }, (_unused, index) => round - 9 + index);
  searchWidths(trials, nearby);
}

function habitsAsOptions(style: Style): FormatterOptions {
  return {
    useTabs: style.indent === "\t",
    ...(style.indent !== "\t" && { tabWidth: style.indent.length }),
    semi: style.semicolons,
    singleQuote: style.quote === "'",
    trailingComma: style.trailingParameterCommas ? "all" : style.trailingCommas ? "es5" : "none",
    bracketSpacing: style.spacedBraces,
    arrowParens: style.bareArrowParameter ? "avoid" : "always",
  };
}

/** A formatter's options with the unread ones inferred. Where the files show nothing, the tool's default stays. */
export function inferredOptions(
  { options, prettierMajor, unread }: Formatter,
  style: Style,
  files: Iterable<ts.SourceFile>,
): FormatterOptions {
  const open = unread?.names ?? [];
  const habits = Object.entries(habitsAsOptions(style)).filter(([name]) => open.includes(name));
  const trials = new Trials(samplesOf(files), prettierMajor, options);
  // Habits go in together, since a line that two options spoil is no better for one of them.
  trials.consider(Object.fromEntries(habits));
  // The width comes first so that it misleads no other choice, and again since a tab's width bears on it.
  if (open.includes("printWidth")) inferWidth(trials);
  for (const name of open) for (const value of LAYOUT_CHOICES[name] ?? []) trials.consider({ [name]: value });
  if (open.includes("printWidth")) inferWidth(trials);
  // Narrow tabs at an odd width can pass for wide tabs at a round one, which is likelier.
  const width = Number(trials.best.printWidth);
  if (trials.best.useTabs === true && open.includes("tabWidth") && open.includes("printWidth") && width % 10 > 0)
    trials.consider({ tabWidth: 4, printWidth: Math.ceil(width / 10) * 10 }, true);
  // A habit is only a guess where the files have no example of it, and their commas are often such a case.
  if (trials.best.trailingComma !== options.trailingComma)
    trials.consider({ trailingComma: options.trailingComma }, true);
  return trials.best;
}
