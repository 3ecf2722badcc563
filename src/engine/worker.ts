import { parentPort } from "node:worker_threads";
import { Cancelled, Engine } from "./engine.js";
import { BadInput, messageOf } from "../model/errors.js";
import type { Monitor } from "../model/monitor.js";
import type { Job, JobResult, Reply } from "./jobs.js";

const engine = new Engine();

function reply(message: Reply): void {
  parentPort?.postMessage(message);
}

function perform({ id, work, buffers, cancelled }: Job): JobResult {
  const monitor: Monitor = {
    report: (step) => {
      reply({ id, step });
    },
    isCancelled: () => Atomics.load(cancelled, 0) === 1,
  };
  try {
    if (monitor.isCancelled()) return { outcome: "cancelled" };
    if (work.kind === "step") return engine.askOrRun(work.request, work.askFrom ?? Infinity, { buffers, monitor });
    if (work.kind === "check") return { outcome: "checked", report: engine.check([work.path], { buffers, monitor }) };
    return { outcome: "warmed", index: engine.warm(work.path, { buffers, monitor }) };
  } catch (problem) {
    if (problem instanceof Cancelled) return { outcome: "cancelled" };
    if (problem instanceof BadInput) return { outcome: "bad-input", message: problem.message };
    return {
      outcome: "failed",
      message: messageOf(problem),
      stack: problem instanceof Error ? problem.stack : undefined,
    };
  }
}

parentPort?.on("message", (job: Job) => {
  reply({ id: job.id, result: perform(job) });
});
