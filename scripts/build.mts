// Bundles everything into dist/. The compiler is one bundle that the others share, so the VSIX holds it once.
import fs from "node:fs";
import { getLibFiles } from "@ts-morph/common";
import { build, type BuildOptions, type Plugin } from "esbuild";

const common: BuildOptions = {
  bundle: true,
  platform: "node",
  target: "node20",
  format: "cjs",
  outdir: "dist",
  logLevel: "warning",
  metafile: true,
  // Names are kept, so that a stack trace can be read.
  minifyWhitespace: true,
  lineLimit: 500,
  sourcemap: process.argv.includes("--sourcemap"),
};

/** Leaves some imports to be loaded from a neighbouring bundle. */
function sharing(bundles: Record<string, RegExp>): Plugin {
  return {
    name: "sharing",
    setup(builder) {
      for (const [name, filter] of Object.entries(bundles)) {
        builder.onResolve({ filter }, ({ kind }) =>
          kind === "entry-point" ? undefined : { path: `./${name}.js`, external: true },
        );
      }
    },
  };
}

/** The licences of the packages that the bundles hold, which must travel with them. */
function notices(inputs: readonly string[]): string {
  const folders = new Set(inputs.flatMap((input) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  // ts-morph carries the TypeScript compiler inside it.
  return [...folders.add("node_modules/typescript")]
    .sort()
    .map((folder) => {
      const licence = fs.readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
      return `${folder.replace(/.*node_modules\//, "")}\n\n${licence ? fs.readFileSync(`${folder}/${licence}`, "utf8") : "MIT"}`;
    })
    .join(`\n${"-".repeat(80)}\n`);
}

fs.rmSync("dist", { recursive: true, force: true });
const plugins = [
  sharing({
    compiler: /^(ts-morph|@ts-morph\/common)$/,
    editorconfig: /^editorconfig$/,
    extension: /\/extension\/extension\.js$/,
    plugin: /\/plugin\/plugin\.js$/,
    mcp: /\/mcp\/mcp\.js$/,
  }),
];
const results = await Promise.all([
  build({
    ...common,
    entryPoints: { compiler: "scripts/compiler-bundle.cjs" },
    minify: true,
    external: ["source-map-support"],
  }),
  build({
    ...common,
    entryPoints: ["worker", "2", "3"].map((part) => `src/editing/format/prettier-${part}.cjs`),
    external: ["./prettier-2.cjs", "./prettier-3.cjs"],
    outExtension: { ".js": ".cjs" },
    minify: true,
  }),
  build({ ...common, entryPoints: { editorconfig: "editorconfig" }, minify: true }),
  build({ ...common, plugins, entryPoints: { cli: "src/cli/main.ts" }, banner: { js: "#!/usr/bin/env node" } }),
  build({
    ...common,
    platform: "browser",
    target: "es2023",
    format: "iife",
    outdir: "dist/webview",
    entryPoints: ["src/webview/diagram.ts", "src/webview/diagram.css"],
  }),
  build({
    ...common,
    plugins,
    external: ["vscode"],
    entryPoints: {
      main: "src/main.ts",
      extension: "src/extension/extension.ts",
      plugin: "src/plugin/plugin.ts",
      worker: "src/engine/worker.ts",
      mcp: "src/mcp/mcp.ts",
    },
  }),
]);
// EditorConfig's parser is WebAssembly, which it reads from beside its bundle.
fs.copyFileSync("node_modules/@one-ini/wasm/one_ini_bg.wasm", "dist/one_ini_bg.wasm");
fs.mkdirSync("dist/lib");
for (const { fileName, text } of getLibFiles()) fs.writeFileSync(`dist/lib/${fileName}`, text);
// Findings link to their rule's section, which has to be at hand offline.
fs.mkdirSync("dist/rules");
for (const [section, rule = ""] of fs
  .readFileSync("docs/checks.md", "utf8")
  .matchAll(/^### ([\w-]+)\n[^]*?(?=^#{2,3} |(?![^]))/gm))
  fs.writeFileSync(`dist/rules/${rule}.md`, section);
// An installed extension's page can neither show a relative picture nor follow a relative link.
fs.writeFileSync(
  "dist/README.md",
  fs
    .readFileSync("README.md", "utf8")
    .replace(/^!\[.*\n\n/gm, "")
    .replace(/^## Documentation\n[^]*\|\n\n/m, "")
    .replace(/\[([^\]]+)\]\((?!https:|#)[^)]+\)/g, "$1"),
);
fs.chmodSync("dist/cli.js", 0o755);
fs.writeFileSync(
  "dist/third-party-notices.txt",
  notices(results.flatMap(({ metafile }) => Object.keys(metafile?.inputs ?? {}))),
);
