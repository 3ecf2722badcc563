import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

// Each layer may import only from those after it. The front ends share the first.
const FRONT_ENDS = ["cli", "extension", "mcp", "plugin", "server", "webview"];
const LAYERS = [
  "engine",
  "suggestions",
  "checks",
  "refactorings",
  "editing",
  "verification",
  "analysis",
  "workspace",
  "diagram",
  "model",
];

function forbid(folder, patterns) {
  const ownCompiler = {
    name: "typescript",
    message: "Use the compiler that ts-morph carries.",
    allowTypeImports: folder === "plugin",
  };
  return {
    files: [`src/${folder}/**/*.ts`],
    rules: { "@typescript-eslint/no-restricted-imports": ["error", { patterns, paths: [ownCompiler] }] },
  };
}

function importsFrom(folders, message = "Imports point one way: see docs/architecture.md.") {
  return { regex: `^(\\.\\./)+(${folders.join("|")})/`, message };
}

export default defineConfig(
  { ignores: ["dist", "media"] },
  js.configs.recommended,
  {
    files: ["**/*.ts", "**/*.mts"],
    extends: [typescript.configs.strictTypeChecked, typescript.configs.stylisticTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  { files: ["**/*.mjs"], languageOptions: { globals: { process: "readonly" } } },
  { files: ["**/*.cjs"], languageOptions: { globals: { __dirname: "readonly" } } },
  {
    files: ["src/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "no-restricted-properties": [
        "error",
        { object: "path", property: "posix", message: "It breaks Windows network paths. Use workspace/paths." },
      ],
    },
  },
  LAYERS.map((layer, index) => forbid(layer, [importsFrom([...FRONT_ENDS, ...LAYERS.slice(0, index)])])),
  forbid("server", [importsFrom(["cli", "extension", "plugin"])]),
  forbid("plugin", [importsFrom(["cli", "extension", "server"])]),
  forbid("mcp", [importsFrom(["cli", "extension", "plugin", "server"])]),
  forbid("cli", [importsFrom(["extension", "plugin"])]),
  forbid("webview", [importsFrom([...FRONT_ENDS, ...LAYERS.slice(0, -1)])]),
  forbid("extension", [
    importsFrom(
      ["cli", "plugin", ...LAYERS.slice(0, -1)],
      "The extension is a thin client: the compiler must stay out of its host.",
    ),
    { regex: "^\\.\\./server/(?!protocol)", message: "The extension knows only the server's protocol." },
  ]),
);
