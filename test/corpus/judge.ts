// Judges an edit with the `typescript` package and by running the project. Nothing here is Heirloom's own.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { buildSync } from "esbuild";
import ts from "typescript";
import { layOut, projectNamed } from "./projects.js";

/** New texts, by path from the project's folder. */
export type Edit = ReadonlyMap<string, string>;

function describe({ file, start = 0, code, messageText }: ts.Diagnostic): string {
  const line = file ? file.getLineAndCharacterOfPosition(start).line + 1 : 0;
  return `${path.basename(file?.fileName ?? "")}:${String(line)} TS${String(code)} ${ts.flattenDiagnosticMessageText(messageText, " ")}`;
}

function flaggedText({ file, start = 0, length = 0 }: ts.Diagnostic): string | undefined {
  return file?.text.slice(start, start + length).replace(/\s+/g, "");
}

function demandedType({ file, messageText }: ts.Diagnostic): string | undefined {
  const demand = /is not assignable to .*/.exec(ts.flattenDiagnosticMessageText(messageText, "\n"))?.[0];
  return demand && [file?.fileName, ...demand.split(/[\s']+/).sort()].join();
}

export class Judge {
  private readonly folder: string;
  private readonly config: ts.ParsedCommandLine;
  private readonly trees = new Map<string, ts.SourceFile | undefined>();
  private builder: ts.SemanticDiagnosticsBuilderProgram | undefined;
  private baseline: ts.Diagnostic[] | undefined;
  private hasRunUnedited = false;

  constructor(private readonly name: string) {
    this.folder = layOut(name, `judged-${String(process.pid)}`);
    const json: unknown = JSON.parse(fs.readFileSync(path.join(this.folder, "tsconfig.json"), "utf8"));
    this.config = ts.parseJsonConfigFileContent(json, ts.sys, this.folder, {}, path.join(this.folder, "tsconfig.json"));
  }

  /** The first compile error that the project did not have. An old one may move, and the variable in it may be renamed. */
  newErrorAfter(edit: Edit): string | undefined {
    const unclaimed = [...(this.baseline ??= this.errorsAfter(new Map()))];
    let fresh = this.errorsAfter(edit);
    for (const signOf of [flaggedText, demandedType]) {
      fresh = fresh.filter((error) => {
        const index = unclaimed.findIndex(
          (old) => old.code === error.code && signOf(error) && signOf(old) === signOf(error),
        );
        if (index >= 0) unclaimed.splice(index, 1);
        return index < 0;
      });
    }
    return fresh[0] && describe(fresh[0]);
  }

  get canRun(): boolean {
    return projectNamed(this.name).entry !== undefined;
  }

  /** Loads the edited project and runs its tests, if it ships any. Returns what went wrong. */
  failureAfter(edit: Edit): string | undefined {
    if (!this.hasRunUnedited) {
      const unfit = this.run(new Map());
      if (unfit) throw new Error(`${this.name} fails before any edit: ${unfit}`);
      this.hasRunUnedited = true;
    }
    return this.run(edit);
  }

  dispose(): void {
    fs.rmSync(this.folder, { recursive: true, force: true });
  }

  private errorsAfter(edit: Edit): ts.Diagnostic[] {
    const texts = new Map([...edit].map(([file, text]) => [path.resolve(this.folder, file), text]));
    const { options, fileNames } = this.config;
    const host = ts.createIncrementalCompilerHost(options, {
      ...ts.sys,
      getCurrentDirectory: () => this.folder,
      readFile: (file) => texts.get(path.resolve(file)) ?? ts.sys.readFile(file),
      fileExists: (file) => texts.has(path.resolve(file)) || ts.sys.fileExists(file),
    });
    const getSourceFile: typeof host.getSourceFile = (file, how) => {
      if (texts.has(path.resolve(file))) return host.getSourceFile(file, how);
      if (!this.trees.has(file)) this.trees.set(file, host.getSourceFile(file, how));
      return this.trees.get(file);
    };
    const roots = [...new Set([...fileNames, ...texts.keys()])];
    const builder = ts.createSemanticDiagnosticsBuilderProgram(
      roots,
      options,
      { ...host, getSourceFile },
      this.builder,
    );
    this.builder = builder;
    return [
      ...builder.getSyntacticDiagnostics(),
      ...builder.getSemanticDiagnostics(),
      ...(options.declaration ? builder.getDeclarationDiagnostics() : []),
    ];
  }

  private run(edit: Edit): string | undefined {
    const { entry = "", shipsTests, options } = projectNamed(this.name);
    const folder = layOut(this.name, `run-${String(process.pid)}`);
    for (const [file, text] of edit) fs.writeFileSync(path.join(folder, file), text);
    const node = (...args: string[]): string | undefined => {
      const env = { ...process.env, NO_COLOR: "1" };
      const ran = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8", timeout: 180_000, env });
      const said = /^.*(Error|FAIL).*/m.exec(ran.stderr + ran.stdout)?.[0].slice(0, 300);
      return ran.status === 0 ? undefined : (said ?? `exit ${String(ran.status)}`);
    };
    try {
      buildSync({
        absWorkingDir: folder,
        entryPoints: [`src/${entry}`],
        outfile: "bundle.cjs",
        bundle: true,
        platform: "node",
        logLevel: "silent",
      });
      const alias = Object.entries(options?.paths ?? {}).map(([find, [to]]) => ({
        find,
        replacement: path.join(folder, to),
      }));
      const config = { resolve: { alias }, test: { include: ["src/**/*.test.ts"], isolate: false } };
      fs.writeFileSync(path.join(folder, "vitest.config.mjs"), `export default ${JSON.stringify(config)};`);
      return node("bundle.cjs") ?? (shipsTests ? node("../node_modules/vitest/vitest.mjs", "run") : undefined);
    } catch (problem) {
      return String(problem);
    } finally {
      fs.rmSync(folder, { recursive: true, force: true });
    }
  }
}
