import { McpServer, type CallToolResult, type ServerContext } from "@modelcontextprotocol/server";
import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { version } from "../../package.json";
import { Background } from "../engine/background.js";
import type { Failure, JobResult } from "../engine/jobs.js";
import { BadInput, messageOf } from "../model/errors.js";
import { withoutFlags } from "../model/words.js";
import { realFolder } from "../workspace/paths.js";
import { Session, type Answer, type Runner } from "./session.js";
import { TOOLS } from "./tools.js";
import { describeInterruptedWrites } from "../workspace/recovery.js";
import { workspaceAround } from "../workspace/repository.js";

const INSTRUCTIONS =
  "For a change to TypeScript classes that reaches subclasses, overrides or callers, call `refactor` rather than editing by hand: one call edits every file, type-checks the result and examines it for behaviour changes. Read the line of each risk that it returns.";

/** Serves the Model Context Protocol on standard input and output, for the workspace in the working directory. */
export function serveAgents(): void {
  const root = realFolder(".");
  const background = new Background();
  let last: Promise<unknown> = Promise.resolve();

  const runnerFor =
    ({ mcpReq: { signal, _meta, notify } }: ServerContext): Runner =>
    async (work) => {
      const token = {
        isCancellationRequested: signal.aborted,
        onCancellationRequested: (listener: () => void) => {
          signal.addEventListener("abort", listener);
        },
      };
      let progress = 0;
      const progressToken = _meta?.progressToken;
      const result = await background.run(work, new Map(), [token], (message) => {
        if (progressToken !== undefined && !signal.aborted)
          void notify({ method: "notifications/progress", params: { progressToken, progress: ++progress, message } });
      });
      if (result.outcome === "cancelled" || signal.aborted) throw new BadInput("Cancelled. Nothing was written.");
      if (result.outcome === "bad-input") throw new BadInput(result.message);
      if (result.outcome === "failed") throw new Error(result.message);
      return result as Exclude<JobResult, Failure>;
    };

  /** Calls take turns, so that each plans on what the one before has written. */
  const answer = (
    context: ServerContext,
    work: (session: Session) => Answer | Promise<Answer>,
  ): Promise<CallToolResult> => {
    const result = last.then(async (): Promise<CallToolResult> => {
      try {
        const session = new Session(root, runnerFor(context), () => context.mcpReq.signal.aborted);
        const { text, data } = await work(session);
        const warnings = [...session.recovered, ...describeInterruptedWrites(workspaceAround(root))];
        return {
          content: [{ type: "text", text: [...warnings, text].join("\n") }],
          structuredContent: warnings.length > 0 ? { ...data, warnings } : data,
        };
      } catch (problem) {
        const text =
          problem instanceof BadInput
            ? withoutFlags(problem.message)
            : `Heirloom failed, by its own fault: ${messageOf(problem)}`;
        return { content: [{ type: "text", text }], isError: true };
      }
    });
    last = result;
    return result;
  };

  // The SDK asks for a server once it knows which revision of the protocol the client speaks.
  serveStdio(() => {
    const server = new McpServer({ name: "heirloom", version }, { instructions: INSTRUCTIONS });
    server.registerTool("refactor", TOOLS.refactor, ({ refactoring, target, options, apply = false }, context) =>
      answer(context, (session) => session.refactor(refactoring, target, options, apply)),
    );
    server.registerTool("list_refactorings", TOOLS.list_refactorings, ({ target }, context) =>
      answer(context, (session) => session.list(target)),
    );
    server.registerTool("suggest", TOOLS.suggest, ({ paths, limit }, context) =>
      answer(context, (session) => session.suggest(paths, limit)),
    );
    server.registerTool("check", TOOLS.check, ({ paths, limit }, context) =>
      answer(context, (session) => session.check(paths, limit)),
    );
    server.registerTool("hierarchy", TOOLS.hierarchy, ({ target }, context) =>
      answer(context, (session) => session.hierarchy(target)),
    );
    return server;
  });
}
