import { Command, CommanderError, Option } from "commander";
import { version } from "../../package.json";
import { BadInput, messageOf } from "../model/errors.js";
import { OPTION_FORMS, type OptionName } from "../model/options.js";
import { didYouMean } from "../model/words.js";
import { REFACTORINGS } from "../refactorings/registry.js";
import { BASELINE } from "./baseline.js";
import { check, type CheckFlags } from "./check.js";
import { diagram, DIAGRAM_FORMATS, type DiagramFlags } from "./diagram.js";
import { FORMATS } from "./formats.js";
import { printJson, tell } from "./output.js";
import { EXIT, list, refactor, type Flags } from "./refactor.js";
import { suggest } from "./suggest.js";
import { warnOfInterruptedWrites, asOnlyWriter, recover } from "./writing.js";

const TARGET = "FILE:LINE:COLUMN, FILE#Name or FILE#Class.member";
const PROJECT = ["--project <PATH>", "the tsconfig.json to use, in place of the nearest"] as const;
const EPILOGUE = `
A target is ${TARGET}.
A refactoring prints a diff, and applies it with --write:

  heirloom extract-abstract-base src/csv.ts#CsvExporter --with XmlExporter

The edit adds no compiler error. One that is shown to change behaviour is refused, and a
line where that could not be ruled out is printed as a risk, for you to check.

To find where to begin, run heirloom suggest.

Exit codes: 0 done, with or without a risk, 1 refused or found something,
2 bad call or not applicable, 3 Heirloom's own fault.`;

function appendList(value: string, earlier: readonly string[] = []): string[] {
  return [
    ...earlier,
    ...value
      .split(",")
      .map((item) => item.trim())
      .filter(Boolean),
  ];
}

function optionFor(name: OptionName, meaning: string): Option {
  const { kind, placeholder } = OPTION_FORMS[name];
  const option = new Option(placeholder ? `--${name} <${placeholder}>` : `--${name}`, meaning);
  if (kind === "repeatable")
    return option.argParser((value, earlier?: readonly string[]) => [...(earlier ?? []), value]);
  return kind === "list" ? option.argParser(appendList) : option;
}

async function perform(targets: readonly string[], writes: boolean | undefined, command: () => number): Promise<void> {
  if (!writes) warnOfInterruptedWrites(targets);
  process.exitCode = writes ? await asOnlyWriter(targets, command) : command();
}

function buildProgram(): Command {
  const program = new Command("heirloom")
    .description("Class-hierarchy refactorings for TypeScript, type-checked and examined for behaviour changes.")
    .usage("<command> <target> [options]")
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: () => undefined })
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .addHelpText("after", EPILOGUE);

  for (const { id, summary, options } of REFACTORINGS) {
    const command = program.command(id).description(summary).argument("<target>", TARGET);
    for (const name of Object.keys(OPTION_FORMS) as OptionName[]) {
      const meaning = options[name];
      if (meaning) command.addOption(optionFor(name, meaning));
    }
    command
      .option(...PROJECT)
      .option("--strict", "refuse an edit that has a risk")
      .option("--write", "write the files: all of them or none")
      .option("--force", "go on despite conflicts, where an edit exists")
      .option("--json", "print one JSON object")
      .action((target: string, flags: Flags) => perform([target], flags.write, () => refactor(id, target, flags)));
  }
  program
    .command("list")
    .description("list the refactorings offered at a target")
    .argument("<target>", TARGET)
    .option("--json", "print one JSON object")
    .action((target: string, flags: Flags) => perform([target], false, () => list(target, flags)));
  program
    .command("check")
    .description("find the class-design bugs that the compiler accepts")
    .argument("[paths...]", "files or folders; by default, the working directory")
    .addOption(
      new Option("--format <FORMAT>", "how to print the findings").choices(Object.keys(FORMATS)).default("text"),
    )
    .option("--json", "the same as --format json")
    .option("--fix", "apply the fixes that leave no choice")
    .option("--write-baseline", "record today's findings, so that later runs report only new ones")
    .option("--baseline <PATH>", `the file for that record, in place of ${BASELINE}`)
    .option(...PROJECT)
    .action((paths: string[], flags: CheckFlags) => perform(paths, flags.fix, () => check(paths, flags)));
  program
    .command("suggest")
    .description("list where a refactoring would pay, best first")
    .argument("[paths...]", "files or folders; by default, the working directory")
    .option("--json", "print one JSON object")
    .option(...PROJECT)
    .action((paths: string[], flags: Flags) => perform(paths, false, () => suggest(paths, flags)));
  program
    .command("diagram")
    .description("print a class diagram")
    .argument(
      "[target]",
      "a class to draw the hierarchy around, or a file or folder; by default, the working directory",
    )
    .addOption(
      new Option("--format <FORMAT>", "what to print").choices(Object.keys(DIAGRAM_FORMATS)).default("mermaid"),
    )
    .option(...PROJECT)
    .action((target: string | undefined, flags: DiagramFlags) =>
      perform([target ?? "."], false, () => diagram(target, flags)),
    );
  program
    .command("recover")
    .description("finish a write that was interrupted")
    .option("--undo", "take it back instead")
    .action(({ undo = false }: { undo?: boolean }) => recover(undo));
  program
    .command("serve")
    .description("run the language server on standard input and output")
    .allowUnknownOption()
    .allowExcessArguments()
    .action(async () => {
      (await import("../server/server.js")).serve();
    });
  program
    .command("mcp")
    .description("serve coding agents by the Model Context Protocol, on standard input and output")
    .action(async () => {
      (await import("../mcp/mcp.js")).serveAgents();
    });
  return program;
}

function explain(problem: CommanderError, program: Command): string {
  const [typed = ""] = program.args;
  if (problem.code === "commander.unknownCommand") {
    return `There is no command ${typed}.${
      didYouMean(
        typed,
        program.commands.map((command) => command.name()),
      ) || " See heirloom --help."
    }`;
  }
  return problem.message
    .replace(/^error: (.)/, (_prefix, first: string) => first.toUpperCase())
    .replace(/\n\((.*)\)$/, ". $1");
}

async function main(): Promise<void> {
  process.stdout.on("error", ({ code, message }: NodeJS.ErrnoException) => {
    // A reader such as `head` may leave early.
    if (code === "EPIPE") process.exit();
    tell(`Cannot write the output: ${message}`);
    process.exit(EXIT.badCall);
  });
  const program = buildProgram();
  try {
    await program.parseAsync();
  } catch (problem) {
    if (problem instanceof CommanderError && /^commander\.(help|version)/.test(problem.code)) {
      process.exitCode = problem.exitCode === 0 ? EXIT.done : EXIT.badCall;
      return;
    }
    const isBadCall = problem instanceof BadInput || problem instanceof CommanderError;
    const message =
      problem instanceof CommanderError
        ? explain(problem, program)
        : isBadCall
          ? problem.message
          : `Heirloom failed, by its own fault: ${messageOf(problem)}`;
    if (process.argv.includes("--json")) printJson({ outcome: isBadCall ? "not-applicable" : "failed", message });
    tell(message);
    if (!isBadCall && process.env.HEIRLOOM_DEBUG) console.error(problem);
    process.exitCode = isBadCall ? EXIT.badCall : EXIT.fault;
  }
}

void main();
