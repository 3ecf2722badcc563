import type { SubclassIndex } from "../analysis/subclass-index.js";
import type { Background } from "../engine/background.js";
import type { Documents } from "./documents.js";

/** While the user types, the project is loaded again no more often than this. */
const REST_MS = 3000;

interface Warmed {
  readonly uri: string;
  readonly revision: number;
  readonly time: number;
}

/** Loads the project ahead of the first pick, and keeps its index of subclasses for the lightbulb. */
export class Warming {
  private last: Warmed | undefined;
  private known: { readonly uri: string; readonly index: SubclassIndex } | undefined;

  constructor(
    private readonly documents: Documents,
    private readonly background: Background,
  ) {}

  indexFor(uri: string): SubclassIndex | undefined {
    return uri === this.known?.uri ? this.known.index : undefined;
  }

  /** What goes wrong here is reported when a refactoring meets it. */
  warm(uri: string): void {
    const { documents, last } = this;
    const path = documents.pathOf(uri);
    const isCurrent = last?.uri === uri && (last.revision === documents.revision || Date.now() - last.time < REST_MS);
    if (path === undefined || isCurrent) return;
    this.last = { uri, revision: documents.revision, time: Date.now() };
    void this.background.run({ kind: "warm", path }, documents.buffers()).then((result) => {
      if (result.outcome === "warmed") this.known = { uri, index: result.index };
    });
  }
}
