// Heirloom's compiler names standard types that a project's older one may lack. New code gets that one's spelling.
import { dirname } from "node:path";
import { ts } from "ts-morph";
import { findAll, spanOf } from "../../analysis/syntax/nodes.js";
import { declarationOf, symbolAt } from "../../analysis/syntax/symbols.js";
import { supertypesOf } from "../../analysis/syntax/types.js";
import type { FileChange } from "../../model/outcome.js";
import { applyEdits, inOrder, type TextEdit } from "../../model/text-edits.js";
import { compilerVersionIn } from "../../workspace/compiler-options.js";
import type { Project } from "../../workspace/project.js";
import { isStandardLibrary } from "../../workspace/standard-library.js";

interface StandardType {
  readonly node: ts.TypeReferenceNode;
  readonly name: string;
  /** Its own name and those of its supertypes. */
  readonly lineage: readonly string[];
}

/** What a compiler's release brought, and the edits that do without it. */
interface Novelty {
  readonly since: readonly [number, number];
  undo(type: StandardType): TextEdit[];
}

function renamed({ node }: StandardType, text: string): TextEdit[] {
  return [{ ...spanOf(node.typeName), text }];
}

function keepingArguments({ node: { typeArguments, typeName, end } }: StandardType, count: number): TextEdit[] {
  if (!typeArguments || typeArguments.length <= count) return [];
  const last = typeArguments[count - 1];
  return [last ? { start: last.end, end, text: ">" } : { start: typeName.end, end, text: "" }];
}

const NOVELTIES: readonly Novelty[] = [
  { since: [5, 2], undo: (type) => (type.name === "WeakKey" ? renamed(type, "object") : []) },
  {
    since: [5, 4],
    undo({ name, node }) {
      const inner = name === "NoInfer" ? node.typeArguments?.[0] : undefined;
      if (!inner) return [];
      const [open, close] = ts.isTypeReferenceNode(inner) ? ["", ""] : ["(", ")"];
      return [
        { start: node.getStart(), end: inner.getStart(), text: open },
        { start: inner.end, end: node.end, text: close },
      ];
    },
  },
  {
    since: [5, 6],
    undo(type) {
      const { name, lineage } = type;
      if (name === "BuiltinIteratorReturn") return renamed(type, "undefined");
      if (/^(Async)?Iterable(Iterator)?$/.test(name)) return keepingArguments(type, 1);
      const kind = ["", "Async"].find((prefix) => lineage.includes(`${prefix}IteratorObject`));
      if (kind === undefined || name.endsWith("Generator")) return [];
      return [...renamed(type, `${kind}IterableIterator`), ...keepingArguments(type, 1)];
    },
  },
  {
    since: [5, 7],
    undo: (type) =>
      /^((Big)?(Int|Uint|Float)\d+(Clamped)?Array|DataView|ArrayBufferView)$/.test(type.name)
        ? keepingArguments(type, 0)
        : [],
  },
];

function standardTypesIn({ program, checker }: Project, path: string): StandardType[] {
  const file = program.getSourceFile(path);
  return (file ? findAll(file, ts.isTypeReferenceNode) : []).flatMap((node) => {
    const symbol = ts.isIdentifier(node.typeName) ? symbolAt(checker, node.typeName) : undefined;
    if (!symbol || !isStandardLibrary(declarationOf(symbol)?.getSourceFile().fileName ?? "")) return [];
    const supertypes = supertypesOf(checker, checker.getDeclaredTypeOfSymbol(symbol));
    const lineage = [symbol.name, ...supertypes.flatMap((type) => type.getSymbol()?.name ?? [])];
    return [{ node, name: symbol.name, lineage }];
  });
}

/** The new text of one of an edit's files. */
export function forOwnCompiler(
  before: Project,
  after: Project,
  change: FileChange,
  all: readonly FileChange[],
): string {
  const [major, minor] = compilerVersionIn(dirname(change.path)) ?? [Infinity, 0];
  const newer = NOVELTIES.filter(({ since }) => major < since[0] || (major === since[0] && minor < since[1]));
  if (newer.length === 0) return change.after;
  // A range in a manifest gives only the oldest version. The code may show that a newer one is in use.
  const inUse = all.flatMap(({ path }) => standardTypesIn(before, path));
  const missing = newer.filter((novelty) => inUse.every((type) => novelty.undo(type).length === 0));
  const edits = standardTypesIn(after, change.path).flatMap((type) => missing.flatMap((novelty) => novelty.undo(type)));
  const isWithinAnother = (edit: TextEdit): boolean =>
    edits.some((other) => other !== edit && other.start <= edit.start && edit.end <= other.end);
  return applyEdits(change.after, inOrder(edits.filter((edit) => !isWithinAnother(edit))));
}
