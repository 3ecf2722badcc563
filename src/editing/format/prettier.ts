import path from "node:path";
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from "node:worker_threads";
import type { FormatterOptions } from "./formatter.js";
import { asPrettier1Writes } from "./prettier-1.js";

/** A file that takes longer than this goes unformatted. */
const PATIENCE_MS = 20_000;

let thread: { readonly worker: Worker; readonly port: MessagePort; readonly answered: Int32Array } | undefined;

function start(): NonNullable<typeof thread> {
  const { port1: port, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(path.join(__dirname, "prettier-worker.cjs"), {
    workerData: { port: port2, answered },
    transferList: [port2],
    execArgv: [],
  });
  worker.unref();
  return { worker, port, answered };
}

/** A text as a major version of Prettier writes it. Nothing, where it cannot. Each version is loaded on first use. */
export function runPrettier(text: string, file: string, options: FormatterOptions, major: number): string | undefined {
  const { worker, port, answered } = (thread ??= start());
  Atomics.store(answered, 0, 0);
  port.postMessage({ text, options: { ...options, filepath: file }, major });
  if (Atomics.wait(answered, 0, 0, PATIENCE_MS) === "timed-out") {
    thread = undefined;
    void worker.terminate();
    return undefined;
  }
  const answer: unknown = receiveMessageOnPort(port)?.message;
  if (typeof answer !== "string") return undefined;
  return major < 2 ? asPrettier1Writes(file, answer) : answer;
}
