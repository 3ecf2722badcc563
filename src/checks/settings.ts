import type { ts } from "ts-morph";
import { SEVERITIES, type Severity } from "../model/finding.js";
import { didYouMean, listed } from "../model/words.js";
import { fieldsOf } from "../workspace/manifest.js";
import { RULES } from "./registry.js";

const LEVELS = [...SEVERITIES, "off"] as const;
const WHERE = "in the heirloom entry of compilerOptions.plugins";

export interface Settings {
  readonly levels: ReadonlyMap<string, Severity | "off">;
  readonly faults: readonly string[];
}

export function unknownRule(name: string, where: string): string | undefined {
  const ids = RULES.map(({ id }) => id);
  return ids.includes(name) ? undefined : `There is no rule named ${name}, ${where}.${didYouMean(name, ids)}`;
}

/** Reads `{ "name": "heirloom", "rules": { "final": "warning" } }`. */
export function settingsIn({ plugins }: ts.CompilerOptions): Settings {
  const entries = (Array.isArray(plugins) ? plugins : []).map(fieldsOf);
  const { rules = {}, ...others } = entries.find(({ name }) => name === "heirloom") ?? {};
  const faults = Object.keys(others)
    .filter((key) => key !== "name")
    .map((key) => `There is no setting named ${key}, ${WHERE}. Severities go under "rules".`);
  if (typeof rules !== "object" || Array.isArray(rules)) faults.push(`"rules" must be an object, ${WHERE}.`);
  const levels = new Map<string, Severity | "off">();
  for (const [name, written] of Object.entries(Array.isArray(rules) ? {} : fieldsOf(rules))) {
    const level = LEVELS.find((known) => known === written);
    const fault =
      unknownRule(name, WHERE) ??
      (level ? undefined : `${name} is set to ${JSON.stringify(written)}, ${WHERE}. Say ${listed(LEVELS, "or")}.`);
    if (fault) faults.push(fault);
    else if (level) levels.set(name, level);
  }
  return { levels, faults };
}
