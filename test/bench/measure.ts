import { execFileSync } from "node:child_process";
import fs from "node:fs";

export async function millisecondsOf(work: () => unknown): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

export function percentile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((one, other) => one - other);
  return sorted[Math.max(0, Math.ceil(sorted.length * share) - 1)] ?? NaN;
}

export function median(values: readonly number[]): number {
  return percentile(values, 0.5);
}

export async function inTurn<T, U>(items: readonly T[], work: (item: T) => Promise<U>): Promise<U[]> {
  const results: U[] = [];
  for (const item of items) results.push(await work(item));
  return results;
}

export function repeated<T>(count: number, work: () => Promise<T>): Promise<T[]> {
  return inTurn(Array.from({ length: count }), work);
}

/** A process's resident memory in megabytes. Only Linux keeps the peak; elsewhere both are the present figure. */
export function memoryOf(pid: number | undefined): { now: number; peak: number } {
  const status = `/proc/${String(pid)}/status`;
  if (!fs.existsSync(status)) {
    const now = Number(execFileSync("ps", ["-o", "rss=", "-p", String(pid)], { encoding: "utf8" })) / 1024;
    return { now, peak: now };
  }
  const text = fs.readFileSync(status, "utf8");
  const field = (name: string): number => Number(new RegExp(`${name}:\\s*(\\d+)`).exec(text)?.[1]) / 1024;
  return { now: field("VmRSS"), peak: field("VmHWM") };
}
