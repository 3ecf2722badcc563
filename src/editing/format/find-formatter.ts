import type { Style } from "../text/style.js";
import { biomeFor, nearestBiomeConfig } from "./biome-config.js";
import { folderOf } from "./config-files.js";
import { declaredRange } from "./config-packages.js";
import { dprintFor, nearestDprintConfig } from "./dprint-config.js";
import type { Formatter } from "./formatter.js";
import { nearestPrettierConfig, prettierFor } from "./prettier-config.js";

const TOOLS = [
  { nearestConfig: nearestPrettierConfig, resolve: prettierFor },
  { nearestConfig: nearestBiomeConfig, resolve: biomeFor },
  { nearestConfig: nearestDprintConfig, resolve: dprintFor },
];

/** Of the tools that format a file, the one whose config is nearest. Nothing, where none does. */
export function findFormatter(file: string, style: Style): Formatter | undefined {
  const configured = TOOLS.flatMap(({ nearestConfig, resolve }) => {
    const config = nearestConfig(file);
    return config ? [{ config, resolve }] : [];
  }).sort((one, other) => folderOf(other.config).length - folderOf(one.config).length);
  for (const { config, resolve } of configured) {
    const formatter = resolve(file, config, style);
    if (formatter) return formatter;
  }
  return declaredRange("prettier", folderOf(file)) === undefined ? undefined : prettierFor(file, undefined, style);
}
