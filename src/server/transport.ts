import {
  AbstractMessageWriter,
  createConnection,
  ProposedFeatures,
  StreamMessageReader,
  type Connection,
  type Message,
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

/** A connection on standard input and output. The process ends with its input. */
export function connectToClient(): Connection {
  const connection = createConnection(ProposedFeatures.all, new StreamMessageReader(process.stdin), new PromptWriter());
  let exitCode = 1;
  connection.onShutdown(() => {
    exitCode = 0;
  });
  process.stdin.on("close", () => process.exit(exitCode)).on("end", () => process.exit(exitCode));
  return connection;
}
