import path from "node:path";
import { Worker } from "node:worker_threads";
import { unique } from "../model/collections.js";
import type { Job, JobResult, Reply, Work } from "./jobs.js";

interface CancellationToken {
  readonly isCancellationRequested: boolean;
  onCancellationRequested(listener: () => void): unknown;
}

interface Pending {
  readonly finish: (result: JobResult) => void;
  readonly report: (step: string) => void;
}

/** Runs the engine on a thread of its own, so that a lightbulb never waits behind a load or a type check. */
export class Background {
  private worker: Worker | undefined;
  private readonly pending = new Map<number, Pending>();
  private lastId = 0;
  private sent: ReadonlyMap<string, string> = new Map();

  run(
    work: Work,
    buffers: ReadonlyMap<string, string>,
    tokens: readonly CancellationToken[] = [],
    report: Pending["report"] = () => undefined,
  ): Promise<JobResult> {
    const paths = unique([...buffers.keys(), ...this.sent.keys()]).filter(
      (file) => buffers.get(file) !== this.sent.get(file),
    );
    const changed = new Map(paths.map((file) => [file, buffers.get(file)]));
    this.sent = buffers;
    const job: Job = { id: ++this.lastId, work, changed, cancelled: new Int32Array(new SharedArrayBuffer(4)) };
    return new Promise((finish) => {
      const cancel = (): void => {
        Atomics.store(job.cancelled, 0, 1);
        finish({ outcome: "cancelled" });
      };
      for (const token of tokens) {
        if (token.isCancellationRequested) cancel();
        else token.onCancellationRequested(cancel);
      }
      this.pending.set(job.id, { finish, report });
      (this.worker ??= this.start()).postMessage(job);
    });
  }

  private start(): Worker {
    // Standard output carries the protocol, so nothing that the worker prints may reach it.
    const worker = new Worker(path.join(__dirname, "worker.js"), {
      stdout: true,
      resourceLimits: { stackSizeMb: 16, maxYoungGenerationSizeMb: 12 },
    });
    worker.on("message", (reply: Reply) => {
      const pending = this.pending.get(reply.id);
      if ("step" in reply) {
        pending?.report(reply.step);
        return;
      }
      this.pending.delete(reply.id);
      pending?.finish(reply.result);
    });
    worker.on("error", ({ message, stack }: Error) => {
      this.worker = undefined;
      this.sent = new Map();
      for (const { finish } of this.pending.values()) finish({ outcome: "failed", message, stack });
      this.pending.clear();
    });
    worker.unref();
    return worker;
  }
}
