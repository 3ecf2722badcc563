// The findings that a project has accepted for now. They are counted by file, rule and message, so lines may move.
import path from "node:path";
import { ts } from "ts-morph";
import { groupBy } from "../model/collections.js";
import { BadInput } from "../model/errors.js";
import type { Finding } from "../model/finding.js";
import { isFile, readDecoded } from "../workspace/disk.js";
import { fieldsOf } from "../workspace/manifest.js";
import { canonicalPath, foldersUpFrom, isInside, joinPath, realFolder, relativePath } from "../workspace/paths.js";
import { writeChanges } from "../workspace/write-files.js";
import { repositoryRoot, shown } from "./output.js";

export const BASELINE = "heirloom-baseline.json";
const VERSION = 1;

interface Entry {
  readonly path: string;
  readonly rule: string;
  readonly message: string;
  readonly count: number;
}

function entryFor(file: string, { path: source, rule, message }: Finding): Entry {
  return { path: relativePath(path.dirname(file), source), rule, message, count: 1 };
}

function keyOfEntry({ path: source, rule, message }: Entry): string {
  return JSON.stringify([source, rule, message]);
}

/** The one that is named, or else the nearest from the working directory up. It need not exist. */
export function baselinePath(named: string | undefined): string {
  const nearest = foldersUpFrom(realFolder("."))
    .filter((folder) => isInside(repositoryRoot(), folder))
    .map((folder) => `${folder}/${BASELINE}`)
    .find(isFile);
  return canonicalPath(named ?? nearest ?? BASELINE);
}

function readEntries(file: string): Entry[] {
  const text = readDecoded(file)?.text;
  if (text === undefined) return [];
  const parsed = ts.parseConfigFileTextToJson(file, text);
  if (parsed.error) {
    const place = `${shown(file)}:${String(text.slice(0, parsed.error.start).split("\n").length)}`;
    throw new BadInput(
      /^(<{7}|={7}|>{7})/m.test(text)
        ? `${place} has a merge conflict. Resolve it, or delete the file and write it again with --write-baseline.`
        : `${place} is not valid JSON, so it is no baseline. Mend it, or delete it and write it again with --write-baseline.`,
    );
  }
  const { version, findings } = fieldsOf(parsed.config);
  const entries = Array.isArray(findings) ? findings.map(fieldsOf) : undefined;
  if (typeof version === "number" && version > VERSION)
    throw new BadInput(`${shown(file)} was written by a newer Heirloom. Upgrade this one.`);
  if (version !== VERSION || !entries?.every(({ count }) => typeof count === "number"))
    throw new BadInput(`${shown(file)} is no baseline. Delete it, and write it again with --write-baseline.`);
  return entries.map(({ path: source, rule, message, count }) => ({
    path: String(source),
    rule: String(rule),
    message: String(message),
    count: Number(count),
  }));
}

/** Records the findings in the files that were checked, and keeps what the baseline says of the others. */
export function writeBaseline(file: string, checked: readonly string[], findings: readonly Finding[]): void {
  const isKept = (entry: Entry): boolean => {
    const source = joinPath(path.dirname(file), entry.path);
    return isFile(source) && !checked.includes(source);
  };
  const found = [
    ...groupBy(
      findings.map((finding) => entryFor(file, finding)),
      keyOfEntry,
    ).values(),
  ].flatMap(([first, ...others]) => (first ? [{ ...first, count: others.length + 1 }] : []));
  const entries = [...readEntries(file).filter(isKept), ...found].sort((one, other) =>
    keyOfEntry(one) < keyOfEntry(other) ? -1 : 1,
  );
  writeChanges([
    {
      path: file,
      before: readDecoded(file)?.text,
      after: `${JSON.stringify({ version: VERSION, findings: entries }, null, 2)}\n`,
    },
  ]);
}

/** The findings that the baseline does not have. */
export function beyondBaseline(file: string, findings: readonly Finding[]): Finding[] {
  const allowed = new Map(readEntries(file).map((entry) => [keyOfEntry(entry), entry.count]));
  return findings.filter((finding) => {
    const key = keyOfEntry(entryFor(file, finding));
    const left = allowed.get(key) ?? 0;
    allowed.set(key, left - 1);
    return left <= 0;
  });
}
