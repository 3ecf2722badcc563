// Runs a generated program in this process. Only the `typescript` package has a part in that.
import path from "node:path";
import vm from "node:vm";
import ts from "typescript";

/** What `main` passes to `print`. The list grows if it prints later on. */
export function run(files: Record<string, string>, useDefineForClassFields = true): string[] {
  const printed: string[] = [];
  const modules = new Map<string, object>();
  const load = (specifier: string): object => {
    const name = path.basename(specifier);
    const known = modules.get(name);
    if (known) return known;
    const exports = {};
    modules.set(name, exports);
    const source = files[name.replace(/\.js$/, ".ts")] ?? files[name] ?? "throw new Error('no such module')";
    const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022, useDefineForClassFields };
    const { outputText } = ts.transpileModule(source, { compilerOptions });
    const module = vm.compileFunction(outputText, ["exports", "require", "print"]) as (...given: unknown[]) => void;
    module(exports, load, (...values: unknown[]) => printed.push(values.join(" ")));
    return exports;
  };
  try {
    load("main.js");
  } catch (problem) {
    printed.push(`threw ${String(problem)}`);
  }
  return printed;
}
