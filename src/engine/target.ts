import path from "node:path";
import { ts } from "ts-morph";
import { BadInput } from "../model/errors.js";
import type { Span } from "../model/outcome.js";
import { didYouMean, listed } from "../model/words.js";
import { readDecoded, statOf } from "../workspace/disk.js";
import { system } from "../workspace/host.js";
import { insistOnDepth, parse } from "../workspace/parser.js";
import { canonicalPath, isJavaScript, isTypeScriptSource } from "../workspace/paths.js";
import { namedDeclarationsIn, meantBy, exactSuffixOf } from "../analysis/classes/named-declarations.js";
import type { Request } from "./engine.js";

const PLACED = /^(.+?):(\d+)(?::(\d+))?$/;
const NAMED = /^(.+?\.\w+)#([^/\\]+)$/;
const MOST_LISTED = 8;

export interface Target extends Span {
  readonly file: ts.SourceFile;
  readonly asWritten: string;
  readonly isByName: boolean;
}

function open(written: string): ts.SourceFile {
  const decoded = readDecoded(written);
  if (!decoded) {
    const folder = path.dirname(written);
    const near = system
      .readDirectory(folder, [".ts", ".tsx", ".mts", ".cts"], undefined, ["*"])
      .map((file) => path.join(folder, path.basename(file)));
    throw new BadInput(
      statOf(written) ? `${written} is not a file.` : `There is no file ${written}.${didYouMean(written, near)}`,
    );
  }
  if (isJavaScript(written))
    throw new BadInput(`${written} is JavaScript. Heirloom refactors classes in TypeScript files.`);
  if (!isTypeScriptSource(written)) throw new BadInput(`${written} is not a .ts, .tsx, .mts or .cts source file.`);
  const file = parse(canonicalPath(written), decoded.text);
  insistOnDepth(file);
  return file;
}

function offsetAt(file: ts.SourceFile, written: string, line: number, column: number): number {
  const starts = file.getLineStarts();
  const start = starts[line - 1];
  if (start === undefined)
    throw new BadInput(`${written} has no line ${String(line)}; its lines go from 1 to ${String(starts.length)}.`);
  const length = file.getLineEndOfPosition(start) - start;
  if (column < 1 || column > length + 1)
    throw new BadInput(
      `Line ${String(line)} of ${written} has no column ${String(column)}; its columns go from 1 to ${String(length + 1)}.`,
    );
  return start + column - 1;
}

function offsetOf(file: ts.SourceFile, written: string, symbol: string): number {
  const all = namedDeclarationsIn(file);
  const meant = meantBy(symbol, all);
  const [found, other] = meant;
  if (found && !other) return found.at.getStart();
  if (found) {
    const spellings = meant.slice(0, MOST_LISTED).map((named) => written + exactSuffixOf(named));
    throw new BadInput(`${symbol} names ${String(meant.length)} things in ${written}. Say ${listed(spellings, "or")}.`);
  }
  const length = symbol.split(".").length;
  const names = all.map(({ path: parts }) => parts.slice(-length).join("."));
  const namesakes = names.filter((name) => name.endsWith(symbol.slice(symbol.lastIndexOf(".")))).slice(0, MOST_LISTED);
  const hint = didYouMean(symbol, names) || (namesakes.length > 0 ? ` Did you mean ${listed(namesakes, "or")}?` : "");
  throw new BadInput(`${written} declares nothing named ${symbol}.${hint}`);
}

export function isPlaceInFile(target: string): boolean {
  return PLACED.test(target) || NAMED.test(target);
}

export function fileOfTarget(target: string): string {
  return PLACED.exec(target)?.[1] ?? NAMED.exec(target)?.[1] ?? target;
}

/** Reads `FILE:LINE:COLUMN`, `FILE#Name` or `FILE#Class.member`. */
export function resolveTarget(target: string): Target {
  const [, placed, line, column = "1"] = PLACED.exec(target) ?? [];
  const [, named, symbol] = NAMED.exec(target) ?? [];
  const written = placed ?? named;
  if (written === undefined)
    throw new BadInput(`${target} is not a target. Write FILE:LINE:COLUMN, FILE#Name or FILE#Class.member.`);
  const file = open(written);
  const offset =
    placed === undefined && symbol !== undefined
      ? offsetOf(file, written, symbol)
      : offsetAt(file, written, Number(line), Number(column));
  return { file, start: offset, end: offset, asWritten: path.resolve(written), isByName: placed === undefined };
}

/** The part of a request that says where. */
export function placeOfTarget(
  target: string,
): Pick<Request, "path" | "start" | "end" | "asWritten" | "isByName" | "text"> {
  const { file, ...place } = resolveTarget(target);
  return { path: file.fileName, text: file.text, ...place };
}
