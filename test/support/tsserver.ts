import { spawn, type ChildProcessWithoutNullStreams } from "node:child_process";
import readline from "node:readline";

interface Response {
  readonly request_seq?: number;
  readonly success?: boolean;
  readonly message?: string;
  readonly body?: unknown;
}

/** A real tsserver process. */
export class TsServer {
  private readonly process: ChildProcessWithoutNullStreams;
  private readonly waiting = new Map<number, (response: Response) => void>();
  private sequence = 0;

  constructor(script: string, ...flags: string[]) {
    this.process = spawn(process.execPath, [script, "--disableAutomaticTypingAcquisition", ...flags]);
    readline.createInterface({ input: this.process.stdout }).on("line", (line) => {
      const response = line.startsWith("{") ? (JSON.parse(line) as Response) : {};
      this.waiting.get(response.request_seq ?? -1)?.(response);
    });
  }

  get pid(): number | undefined {
    return this.process.pid;
  }

  async request<T>(command: string, parameters: object): Promise<T> {
    const seq = ++this.sequence;
    const response = await new Promise<Response>((resolve) => {
      this.waiting.set(seq, resolve);
      this.process.stdin.write(`${JSON.stringify({ seq, type: "request", command, arguments: parameters })}\n`);
    });
    if (!response.success) throw new Error(response.message);
    return response.body as T;
  }

  async open(file: string, fileContent?: string): Promise<void> {
    await this.request("updateOpen", { openFiles: [{ file, fileContent }] });
  }

  stop(): void {
    this.process.kill();
  }
}
