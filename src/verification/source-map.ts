import { diffArrays } from "diff";
import { ts } from "ts-morph";
import { nodeAt, walk } from "../analysis/syntax/nodes.js";
import { getOrCreate } from "../model/collections.js";
import type { Span } from "../model/outcome.js";
import { editsBetween, inOrder, type TextEdit } from "../model/text-edits.js";
import type { Project } from "../workspace/project.js";
/** A stretch that two texts have in common. */
interface Match {
  readonly from: number;
  readonly to: number;
  readonly length: number;
}

export interface Token {
  readonly text: string;
  readonly start: number;
}

/** Words and signs, without those that a formatter adds, drops or exchanges. */
export function tokensOf(text: string, offset = 0): Token[] {
  return [...text.matchAll(/[\p{ID_Continue}$#]+|[^\s;,"'\ufdd0]/gu)].map((found) => ({
    text: found[0],
    start: offset + found.index,
  }));
}

export function readsAlike(one: ts.Node, other: ts.Node): boolean {
  const spell = (node: ts.Node): string =>
    tokensOf(node.getText())
      .map(({ text }) => text)
      .join(" ");
  return one.kind === other.kind && spell(one) === spell(other);
}

/** A line with no word in it matches any like it, and so would part a rewrapped line from what it became. */
function joinedAcrossBlanks(text: string, edits: readonly TextEdit[]): TextEdit[] {
  const joined: TextEdit[] = [];
  for (const edit of edits) {
    const last = joined.at(-1);
    const between = last && text.slice(last.end, edit.start);
    if (!last || /\p{ID_Continue}/u.test(between ?? "")) joined.push(edit);
    else joined.splice(-1, 1, { start: last.start, end: edit.end, text: [last.text, between, edit.text].join("") });
  }
  return joined;
}

/** Which offsets of one text are which of another. The matches are in order in both. */
export class Alignment {
  constructor(private readonly matches: readonly Match[]) {}

  /** What some edits leave of a text. */
  static around(edits: readonly TextEdit[], length: number): Alignment {
    const matches: Match[] = [];
    let [from, to] = [0, 0];
    for (const { start, end, text } of inOrder(edits)) {
      const kept = Math.max(0, start - from);
      matches.push({ from, to, length: kept });
      [from, to] = [Math.max(from, end), to + kept + text.length];
    }
    return new Alignment([...matches, { from, to, length: length - from }].filter((match) => match.length > 0));
  }

  /** For a text and the same after tidying: the lines that stay, and the tokens that stay in the others. */
  static between(before: string, after: string): Alignment {
    const edits = joinedAcrossBlanks(before, editsBetween(before, after));
    const matches = [...Alignment.around(edits, before.length).matches];
    let growth = 0;
    for (const { start, end, text } of edits) {
      const [was, is] = [tokensOf(before.slice(start, end), start), tokensOf(text, start + growth)];
      let [old, fresh] = [0, 0];
      for (const { count, added, removed } of diffArrays(was, is, { comparator: (a, b) => a.text === b.text })) {
        for (const [index, token] of added || removed ? [] : was.slice(old, old + count).entries())
          matches.push({ from: token.start, to: is[fresh + index]?.start ?? 0, length: token.text.length });
        if (!added) old += count;
        if (!removed) fresh += count;
      }
      growth += text.length - (end - start);
    }
    return new Alignment(matches.sort((one, other) => one.from - other.from));
  }

  forward(offset: number): number | undefined {
    return this.across(offset, "from", "to");
  }

  backward(offset: number): number | undefined {
    return this.across(offset, "to", "from");
  }

  private across(offset: number, here: "from" | "to", there: "from" | "to"): number | undefined {
    let [low, high] = [0, this.matches.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.matches[middle]?.[here] ?? 0) <= offset) low = middle + 1;
      else high = middle;
    }
    const match = this.matches[low - 1];
    return match && offset < match[here] + match.length ? match[there] + offset - match[here] : undefined;
  }
}

/** Where a token of new text was before the edit. */
export interface Origin {
  readonly file: ts.SourceFile;
  readonly offset: number;
  /** The plan wrote it in place of the token there, so it need not mean the same. */
  readonly isRewritten: boolean;
}

export function isWithin(old: ts.Node, { file, offset }: Origin): boolean {
  return file === old.getSourceFile() && old.pos <= offset && offset < old.end;
}

/** How an edited file's text came to be: edits to the old text give a rough one, which is then tidied. */
export interface Lineage {
  readonly path: string;
  readonly kept: Alignment;
  /** By offsets into the rough text. */
  readonly copied: ReadonlyMap<number, Origin>;
  readonly tidied: Alignment;
  /** The edits, against the old text. */
  readonly edits: readonly Span[];
  /** The top-level names that the plan looked up before it wrote them. */
  readonly names: ReadonlySet<string>;
}

/** The token that stands for a node: a declaration's name, or else its first. */
function anchorOf(node: ts.Node): number {
  const { name }: { name?: ts.Node; kind: ts.SyntaxKind } = node;
  const isUse = ts.isPropertyAccessExpression(node) || ts.isMetaProperty(node);
  const keyword = !name && ts.isClassLike(node) ? node.getChildren().find(isClassKeyword) : undefined;
  const anchor = (isUse ? undefined : name) ?? keyword ?? node;
  return anchor.getStart() + Number(/["']/.test(node.getSourceFile().text.charAt(anchor.getStart())));
}

function nodesWithin(root: ts.Node): ts.Node[] {
  const nodes: ts.Node[] = [];
  walk(root, (node) => nodes.push(node));
  return nodes;
}

function isClassKeyword({ kind }: ts.Node): boolean {
  return kind === ts.SyntaxKind.ClassKeyword;
}

function nodeLike(model: ts.Node, file: ts.SourceFile, offset: number): ts.Node | undefined {
  const isAlike = ({ kind }: ts.Node): boolean =>
    kind === model.kind || (ts.isMemberName(model) && kind === ts.SyntaxKind.PrivateIdentifier);
  return ts.findAncestor(nodeAt(file, offset), (node) => isAlike(node) && anchorOf(node) === offset);
}

/** Leads from the program before an edit to the one after it, and back. A file that is not edited is in both. */
export class SourceMap {
  private readonly lineages: ReadonlyMap<string, Lineage>;
  private readonly copies = new Map<string, { readonly lineage: Lineage; readonly offset: number }[]>();

  constructor(
    private readonly before: Project,
    private readonly after: Project,
    lineages: readonly Lineage[],
  ) {
    this.lineages = new Map(lineages.map((lineage) => [lineage.path, lineage]));
    for (const lineage of lineages)
      for (const [offset, origin] of lineage.copied)
        getOrCreate(this.copies, `${String(origin.offset)} ${origin.file.fileName}`, () => []).push({
          lineage,
          offset,
        });
  }

  /** Whether the edit changes any of an old node's text. */
  touches(node: ts.Node): boolean {
    const edits = this.lineages.get(node.getSourceFile().fileName)?.edits ?? [];
    return edits.some(({ start, end }) => start < node.end && end > node.getStart());
  }

  isLookedUp(name: ts.Identifier): boolean {
    return this.lineages.get(name.getSourceFile().fileName)?.names.has(name.text) ?? false;
  }

  /** Where the token at an offset of a new file was. Nothing, for new code. */
  originAt({ fileName }: ts.SourceFile, at: number): Origin | undefined {
    const [lineage, file] = [this.lineages.get(fileName), this.before.program.getSourceFile(fileName)];
    if (!lineage) return file && { file, offset: at, isRewritten: false };
    const rough = lineage.tidied.backward(at);
    if (rough === undefined) return undefined;
    const offset = lineage.kept.backward(rough);
    return file && offset !== undefined ? { file, offset, isRewritten: false } : lineage.copied.get(rough);
  }

  /** Where the token that stands for a new node was. */
  placeOfOrigin(node: ts.Node): Origin | undefined {
    return this.originAt(node.getSourceFile(), anchorOf(node));
  }

  /** The origins of a new node and of all that is inside it. */
  originsWithin(node: ts.Node): Origin[] {
    return nodesWithin(node).flatMap((inner) => this.placeOfOrigin(inner) ?? []);
  }

  /** The old node that a new one was kept, moved or copied from. */
  originOf<T extends ts.Node>(node: T): T | undefined {
    if (!this.lineages.has(node.getSourceFile().fileName)) return node;
    if (ts.isSourceFile(node)) return this.before.program.getSourceFile(node.fileName) as T | undefined;
    const origin = this.placeOfOrigin(node);
    return origin && (nodeLike(node, origin.file, origin.offset) as T | undefined);
  }

  /** Where the token at an offset of an old file is now, the kept one first. */
  imagesAt(source: ts.SourceFile, at: number): { readonly file: ts.SourceFile; readonly offset: number }[] {
    const own = this.lineages.get(source.fileName);
    const kept = own?.kept.forward(at);
    const places = [
      ...(own && kept !== undefined ? [{ lineage: own, offset: kept }] : []),
      ...(this.copies.get(`${String(at)} ${source.fileName}`) ?? []),
    ];
    const images = places.flatMap(({ lineage, offset: rough }) => {
      const [file, offset] = [this.after.program.getSourceFile(lineage.path), lineage.tidied.forward(rough)];
      return file && offset !== undefined ? [{ file, offset }] : [];
    });
    return own ? images : [{ file: source, offset: at }, ...images];
  }

  /** The new nodes that an old one became, the kept one first. */
  imagesOf<T extends ts.Node>(node: T): T[] {
    const source = node.getSourceFile();
    return this.imagesAt(source, anchorOf(node)).flatMap(
      ({ file, offset }) =>
        (file === source && !this.lineages.has(file.fileName)
          ? node
          : (nodeLike(node, file, offset) as T | undefined)) ?? [],
    );
  }

  /** Whether any of an old node's code lives on. */
  hasImageWithin(node: ts.Node): boolean {
    return nodesWithin(node).some((inner) => this.imagesAt(inner.getSourceFile(), anchorOf(inner)).length > 0);
  }

  isCopied(node: ts.Node): boolean {
    return this.copies.has(`${String(anchorOf(node))} ${node.getSourceFile().fileName}`);
  }
}
