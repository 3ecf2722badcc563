// VS Code and tsserver both load the package's `main`. Each gets its own bundle, and only when it asks.
/* eslint-disable @typescript-eslint/no-require-imports -- tsserver calls a plugin synchronously, so `import()` will not do */
import type * as Extension from "./extension/extension.js";
import type * as Plugin from "./plugin/plugin.js";

const extension = (): typeof Extension => require("./extension/extension.js") as typeof Extension;
const createPlugin: typeof Plugin.createPlugin = (modules) =>
  (require("./plugin/plugin.js") as typeof Plugin).createPlugin(modules);
const activate: typeof Extension.activate = (context) => extension().activate(context);
const deactivate: typeof Extension.deactivate = () => extension().deactivate();

module.exports = Object.assign(createPlugin, { activate, deactivate });
