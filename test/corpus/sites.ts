// Where to try a refactoring: wherever its lightbulb shows. So a new one needs only to be in the registry.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { ts } from "ts-morph";
import { walk } from "../../src/analysis/syntax.js";
import { offersAt } from "../../src/engine/offers.js";
import { parse } from "../../src/workspace/parser.js";
import { isTypeScriptSource, normalizePath, relativePath } from "../../src/workspace/paths.js";

export interface Site {
  readonly refactoring: string;
  readonly path: string;
  readonly offset: number;
  /** From 0, as the protocol counts. */
  readonly position: ts.LineAndCharacter;
  /** As the command takes it, from the project's folder. */
  readonly target: string;
}

function pointAt(node: ts.Node): ts.Node | undefined {
  if (ts.isClassLike(node) || ts.isClassElement(node)) return node.name;
  if (ts.isParameter(node) && ts.isParameterPropertyDeclaration(node, node.parent)) return node.name;
  if (ts.isIfStatement(node) || ts.isSwitchStatement(node)) return node.expression;
  if (ts.isConditionalExpression(node)) return node.condition;
  return ts.isPropertyAccessExpression(node) && node.name.text === "prototype" ? node : undefined;
}

function sitesInFile(folder: string, file: ts.SourceFile): Site[] {
  const sites = new Map<string, Site>();
  walk(file, (node) => {
    const offset = pointAt(node)?.getStart();
    if (offset === undefined) return;
    const position = file.getLineAndCharacterOfPosition(offset);
    const target = [relativePath(folder, file.fileName), position.line + 1, position.character + 1].join(":");
    // Every test of a switch, and every overload of a method, has the same offer.
    const scope = ts.findAncestor(node.parent, (above) => ts.isFunctionLike(above) || ts.isClassLike(above));
    for (const { id, title } of offersAt({ file, start: offset, end: offset, isExplicit: false })) {
      const key = [id, title, scope?.pos].join();
      if (!sites.has(key)) sites.set(key, { refactoring: id, path: file.fileName, offset, position, target });
    }
  });
  return [...sites.values()];
}

export function sitesIn(folder: string, under = "src"): Site[] {
  return fs
    .readdirSync(path.join(folder, under), { recursive: true, encoding: "utf8" })
    .map((name) => normalizePath(path.join(folder, under, name)))
    .filter((file) => isTypeScriptSource(file) && !/\.(test|spec)\.ts$/.test(file))
    .sort()
    .flatMap((file) => sitesInFile(folder, parse(file, fs.readFileSync(file, "utf8"))));
}

/** A number from 0 up to 1 that depends only on the words, so that a sample survives filtering and resuming. */
export function lot(...words: string[]): number {
  return createHash("sha256").update(words.join("\n")).digest().readUInt32BE() / 2 ** 32;
}

/** A seeded sample, in a seeded order. */
export function sampleOf(sites: readonly Site[], count: number, seed: string): Site[] {
  return sites
    .map((site) => ({ site, rank: lot(seed, site.refactoring, site.target) }))
    .sort((one, other) => one.rank - other.rank)
    .slice(0, count)
    .map(({ site }) => site);
}
