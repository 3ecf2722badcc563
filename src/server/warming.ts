import type { SubclassIndex } from "../analysis/classes/subclass-index.js";
import type { Background } from "../engine/background.js";
import type { ProjectIndex } from "../engine/engine.js";
import type { Client } from "./client.js";
import type { Documents } from "./documents.js";

/** While the user types, the project is loaded again no more often than this. */
const REST_MS = 3000;

/** A checkout reports its files in several batches. */
const SETTLING_MS = 500;

interface Warmed {
  readonly uri: string;
  readonly diskRevision: number;
  readonly path: string;
  readonly revision: number;
  readonly time: number;
}

/** Loads the project ahead of the first pick, and keeps its index of subclasses for the lightbulb. */
export class Warming {
  private last: Warmed | undefined;
  private isRunning = false;
  private timer: NodeJS.Timeout | undefined;
  private known: ProjectIndex | undefined;

  constructor(
    private readonly client: Client,
    private readonly documents: Documents,
    private readonly background: Background,
  ) {
    // A checkout changes what the lightbulb should offer, with no key pressed.
    documents.onChange(() => {
      if (this.last && this.last.diskRevision !== documents.diskRevision) this.warmLater(this.last.uri, SETTLING_MS);
    });
  }

  indexFor(uri: string): SubclassIndex | undefined {
    return this.known?.paths.has(this.documents.pathOf(uri) ?? "") ? this.known.index : undefined;
  }

  /** What goes wrong here is reported when a refactoring meets it. */
  warm(uri: string): void {
    const { documents, last, known } = this;
    const path = documents.pathOf(uri);
    if (path === undefined) return;
    const { revision, diskRevision } = documents;
    const isSameProject = last && (last.path === path || (known?.paths.has(path) && known.paths.has(last.path)));
    const isDiskAsItWas = last?.diskRevision === diskRevision;
    if (this.isRunning) {
      if (!isDiskAsItWas) this.warmLater(uri, SETTLING_MS);
      return;
    }
    // An editor that reports no changes on disk leaves them to be looked for.
    const isUnchanged = last?.revision === revision && this.client.can.watchesFiles;
    if (isSameProject && isDiskAsItWas && (isUnchanged || Date.now() - last.time < REST_MS)) return;
    this.last = { uri, path, revision, diskRevision, time: Date.now() };
    this.isRunning = true;
    if (!isSameProject) this.client.showStatus("loading");
    void this.background.run({ kind: "warm", path }, documents.buffers()).then((result) => {
      this.isRunning = false;
      this.client.showStatus("ready");
      if (result.outcome === "warmed") this.known = result;
    });
  }

  private warmLater(uri: string, delayMs: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.warm(uri);
    }, delayMs).unref();
  }
}
