import { parentPort } from "node:worker_threads";
import { RULES } from "../checks/registry.js";
import { asPicture } from "../diagram/svg.js";
import { BadInput, messageOf } from "../model/errors.js";
import type { Monitor } from "../model/monitor.js";
import { sourcesAt, withSkipped } from "../workspace/sources-at.js";
import type { Surroundings } from "../workspace/workspace.js";
import { Cancelled, Engine } from "./engine.js";
import type { Job, JobResult, Reply, Work } from "./jobs.js";

const engine = new Engine();
const buffers = new Map<string, string>();

function reply(message: Reply): void {
  parentPort?.postMessage(message);
}

function resultOf(work: Work, surroundings: Surroundings): JobResult {
  switch (work.kind) {
    case "step":
      return engine.askOrRun(work.request, work.askFrom ?? Infinity, surroundings);
    case "foresee":
      engine.run(work.request, surroundings);
      return { outcome: "foreseen" };
    case "warm":
      return { outcome: "warmed", ...engine.warm(work.path, surroundings) };
    case "check":
      return {
        outcome: "checked",
        report: engine.check(
          [work.path],
          surroundings,
          RULES.filter(({ isProjectWide }) => !(work.isQuick && isProjectWide)),
          work.hasBothEnds,
        ),
      };
    case "check-all":
      return {
        outcome: "checked",
        report: withSkipped(sourcesAt(work.folders, undefined), (sources) => engine.check(sources, surroundings)),
      };
    case "family":
      return { outcome: "described", family: engine.family(work.path, work.offset, surroundings) };
    case "suggest":
      return {
        outcome: "suggested",
        ...withSkipped(sourcesAt(work.folders, undefined), (sources) => engine.suggest(sources, surroundings)),
      };
    case "relatives":
      return { outcome: "related", types: engine.relatives(work.pointer, work.relation, surroundings) };
    case "diagram": {
      const diagram = engine.diagram(work.pointer, surroundings);
      return {
        outcome: "drawn",
        picture: asPicture(diagram),
        focus: diagram.boxes.find(({ id }) => id === diagram.focus),
      };
    }
  }
}

function perform({ id, work, changed, cancelled }: Job): JobResult {
  for (const [path, text] of changed) {
    if (text === undefined) buffers.delete(path);
    else buffers.set(path, text);
  }
  const monitor: Monitor = {
    report: (step) => {
      reply({ id, step });
    },
    isCancelled: () => Atomics.load(cancelled, 0) === 1,
  };
  try {
    if (monitor.isCancelled()) return { outcome: "cancelled" };
    return resultOf(work, { buffers, monitor });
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
