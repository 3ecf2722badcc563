import { spawn, type ChildProcessWithoutNullStreams } from "node:child_process";
import { CLI } from "../support/paths.js";

interface Message {
  readonly id?: number;
  readonly method?: string;
  readonly result?: unknown;
  readonly error?: { readonly code: number; readonly message: string };
}

/** A client of the language server that is as thin as the one for tsserver, so that both servers are timed alike. */
export class BareClient {
  private readonly process: ChildProcessWithoutNullStreams = spawn(process.execPath, [CLI, "serve"]);
  private readonly waiting = new Map<number, (message: Message) => void>();
  private unread = Buffer.alloc(0);
  private lastId = 0;

  constructor() {
    this.process.stdout.on("data", (chunk: Buffer) => {
      this.unread = Buffer.concat([this.unread, chunk]);
      while (this.readOne());
    });
  }

  get pid(): number | undefined {
    return this.process.pid;
  }

  notify(method: string, params: object): void {
    this.send({ method, params });
  }

  request(method: string, params: object): Promise<Message> {
    return new Promise((resolve) => {
      this.waiting.set(++this.lastId, resolve);
      this.send({ id: this.lastId, method, params });
    });
  }

  stop(): void {
    this.process.kill();
  }

  private send(message: object): void {
    const body = JSON.stringify({ jsonrpc: "2.0", ...message });
    this.process.stdin.write(`Content-Length: ${String(Buffer.byteLength(body))}\r\n\r\n${body}`);
  }

  private readOne(): boolean {
    const [header, length] = /^Content-Length: (\d+)\r\n\r\n/.exec(this.unread.toString("ascii", 0, 40)) ?? [];
    const end = (header?.length ?? Infinity) + Number(length);
    if (!header || this.unread.length < end) return false;
    const message = JSON.parse(this.unread.toString("utf8", header.length, end)) as Message;
    this.unread = this.unread.subarray(end);
    if (message.id !== undefined && !message.method) this.waiting.get(message.id)?.(message);
    return true;
  }
}
