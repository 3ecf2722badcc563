import { Client, type ClientOptions } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";

/** The protocol's official client, connected to a built `heirloom mcp`. */
export async function connectAgent(cli: string, cwd: string, options?: ClientOptions): Promise<Client> {
  const client = new Client({ name: "test", version: "1" }, options);
  await client.connect(new StdioClientTransport({ command: process.execPath, args: [cli, "mcp"], cwd }));
  return client;
}
