import fs from "node:fs";
import path from "node:path";

/** Values by key, each on disk as soon as it is set, so that a run that is cut short can go on. */
export class Journal<T> {
  readonly entries: Map<string, T>;

  constructor(private readonly file: string) {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    const lines = fs.existsSync(file) ? fs.readFileSync(file, "utf8").split("\n").slice(0, -1) : [];
    this.entries = new Map(lines.map((line) => JSON.parse(line) as [string, T]));
  }

  set(key: string, value: T): T {
    this.entries.set(key, value);
    fs.appendFileSync(this.file, `${JSON.stringify([key, value])}\n`);
    return value;
  }
}
