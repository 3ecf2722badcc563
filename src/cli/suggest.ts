import { Engine } from "../engine/engine.js";
import { argumentsOf } from "../engine/suggestions.js";
import { describeSkipped } from "../model/skipped.js";
import { counted } from "../model/words.js";
import { realFolder } from "../workspace/paths.js";
import { sourcesAt, withSkipped } from "../workspace/sources-at.js";
import { filesLookedAt, plain, printJson, shown, skippedAsJson, tell, TERMINAL_PROGRESS } from "./output.js";
import { EXIT, type Flags } from "./refactor.js";

/** A word as a POSIX shell takes it. PowerShell does too, unless the word has a quote in it. */
function quoted(word: string): string {
  return /^[\w./-][\w./:,#@+-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export function suggest(paths: readonly string[], { json, project }: Flags): number {
  const selection = sourcesAt(paths, project);
  const { skipped, suggestions: best } = withSkipped(selection, (sources) =>
    new Engine().suggest(sources, { project, monitor: TERMINAL_PROGRESS }),
  );
  const suggestions = best.map((found) => {
    const { refactoring, message, path, line, column } = found;
    return {
      refactoring,
      message,
      path: shown(path),
      line,
      column,
      args: [...argumentsOf(found, realFolder(".")), ...(project === undefined ? [] : ["--project", project])],
    };
  });
  TERMINAL_PROGRESS.report("");
  for (const note of describeSkipped(skipped, shown)) tell(`Note: ${note}`);
  if (json) {
    printJson({ suggestions, ...skippedAsJson(skipped) });
    return EXIT.done;
  }
  for (const { message, path, line, column, args } of suggestions) {
    const lines = [`${[path, line, column].join(":")}: ${message}`, `  heirloom ${args.map(quoted).join(" ")}`];
    process.stdout.write(`${lines.map(plain).join("\n")}\n\n`);
  }
  const looked = selection.sources.filter((source) => !skipped.some(({ path }) => path === source));
  tell(
    suggestions.length > 0
      ? `${counted(suggestions.length, "suggestion")}, best first. Each command prints a diff, and any risk to check; --write applies it.`
      : `Nothing to suggest in ${filesLookedAt(looked.length, skipped)}.`,
  );
  return EXIT.done;
}
