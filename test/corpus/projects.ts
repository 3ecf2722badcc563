// Real projects, laid out from the TypeScript sources that their npm packages ship.
import fs from "node:fs";
import path from "node:path";
import { installed } from "../support/packages.js";

export interface CorpusProject {
  readonly package: string;
  /** Folders of the project, and the folders under `node_modules` that they are copied from. */
  readonly sources: Record<string, string>;
  readonly also?: readonly string[];
  /** The module to load, where the project runs without a browser. */
  readonly entry?: string;
  readonly shipsTests?: boolean;
  readonly options?: { readonly paths?: Record<string, [string]> } & Record<string, unknown>;
}

export const PROJECTS: Record<string, CorpusProject> = {
  mongodb: {
    package: "mongodb@6.22.0",
    sources: { src: "mongodb/src" },
    entry: "index.ts",
    options: { useUnknownInCatchVariables: false },
  },
  zod: {
    package: "zod@3.25.76",
    sources: { src: "zod/src/v3" },
    also: ["vitest@4"],
    entry: "index.ts",
    shipsTests: true,
    options: { target: "es2020", paths: { "zod/v3": ["./src/index.ts"] } },
  },
  rxjs: { package: "rxjs@7.8.2", sources: { src: "rxjs/src" }, entry: "index.ts" },
  lumino: { package: "@lumino/widgets@2.11.0", sources: { src: "@lumino/widgets/src" } },
  chevrotain: {
    package: "chevrotain@11.2.0",
    sources: { src: "chevrotain/src", "src/gast": "@chevrotain/gast/src" },
    also: ["@types/lodash-es@4"],
    entry: "api.ts",
    options: {
      strict: false,
      noImplicitAny: true,
      strictNullChecks: true,
      paths: { "@chevrotain/gast": ["./src/gast/api.ts"] },
    },
  },
  grpc: {
    package: "@grpc/grpc-js@1.13.4",
    sources: { src: "@grpc/grpc-js/src", proto: "@grpc/grpc-js/proto" },
    entry: "index.ts",
  },
  langium: {
    package: "langium@3.5.0",
    sources: { src: "langium/src" },
    entry: "index.ts",
    options: { noImplicitOverride: true, noUnusedLocals: true },
  },
  parchment: {
    package: "parchment@3.0.0",
    sources: { src: "parchment/src" },
    options: { useDefineForClassFields: true, verbatimModuleSyntax: true, declaration: true },
  },
};

export function projectNamed(name: string): CorpusProject {
  const project = PROJECTS[name];
  if (!project) throw new Error(`There is no project ${name}. Name one of ${Object.keys(PROJECTS).join(", ")}.`);
  return project;
}

export function compilerOptionsOf({ options }: CorpusProject): object {
  return {
    strict: true,
    target: "es2022",
    module: "esnext",
    moduleResolution: "bundler",
    lib: ["esnext", "dom"],
    types: ["node"],
    skipLibCheck: true,
    noEmit: true,
    useDefineForClassFields: false,
    ...options,
  };
}

/** Lays a project out afresh in a folder named `copy`, and returns it. Most have some compile errors to begin with. */
export function layOut(name: string, copy: string): string {
  const project = projectNamed(name);
  const home = installed(name, [project.package, "@types/node@20.19.9", ...(project.also ?? [])]);
  const folder = path.join(home, copy);
  fs.rmSync(folder, { recursive: true, force: true });
  for (const [to, from] of Object.entries(project.sources)) {
    fs.cpSync(path.join(home, "node_modules", from), path.join(folder, to), {
      recursive: true,
      filter: (file) => !/^(benchmarks|tsconfig.*\.json)$/.test(path.basename(file)),
    });
  }
  const write = (file: string, value: object): void => {
    fs.writeFileSync(path.join(folder, file), JSON.stringify(value, null, 2));
  };
  write("package.json", { private: true, version: "1.0.0" });
  write("tsconfig.json", { compilerOptions: compilerOptionsOf(project), include: ["src"] });
  return folder;
}
