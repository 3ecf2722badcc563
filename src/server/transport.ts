import {
  AbstractMessageReader,
  AbstractMessageWriter,
  createConnection,
  ProposedFeatures,
  type Connection,
  type DataCallback,
  type Disposable,
  type Message,
  type MessageReader,
  type MessageWriter,
} from "vscode-languageserver/node";

/** Sends a message in one write. The library's writer takes two, and waits between them for longer than a lightbulb takes. */
class PromptWriter extends AbstractMessageWriter implements MessageWriter {
  write(message: Message): Promise<void> {
    const body = JSON.stringify(message);
    process.stdout.write(`Content-Length: ${String(Buffer.byteLength(body))}\r\n\r\n${body}`);
    return Promise.resolve();
  }

  end(): void {
    process.stdout.end();
  }
}

/** Hands a message on as it arrives. The library's reader lets the event loop turn first, and decodes in several steps. */
class PromptReader extends AbstractMessageReader implements MessageReader {
  private chunks: Buffer[] = [];
  /** How many more bytes the message that has begun needs, as far as is known. */
  private lacking = 0;

  listen(deliver: DataCallback): Disposable {
    const receive = (chunk: Buffer): void => {
      this.chunks.push(chunk);
      this.lacking -= chunk.length;
      if (this.lacking <= 0) this.deliverAll(this.chunks.length > 1 ? Buffer.concat(this.chunks) : chunk, deliver);
    };
    process.stdin.on("data", receive);
    return { dispose: () => process.stdin.off("data", receive) };
  }

  private deliverAll(bytes: Buffer, deliver: DataCallback): void {
    for (let unread = bytes; ;) {
      const start = unread.indexOf("\r\n\r\n") + 4;
      const end =
        start < 4
          ? Infinity
          : start + Number(/^content-length: *(\d+)/im.exec(unread.toString("ascii", 0, start))?.[1] ?? 0);
      if (end > unread.length) {
        this.chunks = unread.length > 0 ? [unread] : [];
        this.lacking = start < 4 ? 0 : end - unread.length;
        return;
      }
      try {
        deliver(JSON.parse(unread.toString("utf8", start, end)) as Message);
      } catch (problem) {
        this.fireError(problem);
      }
      unread = unread.subarray(end);
    }
  }
}

/** A connection on standard input and output. The process ends with its input. */
export function connectToClient(): Connection {
  const connection = createConnection(ProposedFeatures.all, new PromptReader(), new PromptWriter());
  let exitCode = 1;
  connection.onShutdown(() => {
    exitCode = 0;
  });
  process.stdin.on("close", () => process.exit(exitCode)).on("end", () => process.exit(exitCode));
  return connection;
}
