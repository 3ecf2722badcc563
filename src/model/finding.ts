import type { Place, Span } from "./outcome.js";
import type { Skipped } from "./skipped.js";

export const SEVERITIES = ["error", "warning", "hint"] as const;
export type Severity = (typeof SEVERITIES)[number];

/** A stretch of a file, by offsets and by lines. */
export interface Stretch extends Place, Span {
  readonly endLine: number;
  readonly endColumn: number;
}

export interface QuickFix {
  /** What to run at the finding's start, as a refactoring is run. */
  readonly id: string;
  readonly title: string;
  /** It leaves no choice, so `--fix` applies it. */
  readonly isSure: boolean;
}

/** A class-design bug that a check found. */
export interface Finding extends Stretch {
  readonly rule: string;
  readonly severity: Severity;
  readonly message: string;
  /** The other end: the override, the subclass, the field. */
  readonly related: readonly (Stretch & { readonly message: string })[];
  readonly fixes: readonly QuickFix[];
  /** Where it was found, if it is shown at its other end. */
  readonly origin?: Stretch;
}

export interface Report {
  readonly findings: readonly Finding[];
  /** What is wrong with the severities in the config. */
  readonly faults: readonly string[];
  readonly notes: readonly string[];
  readonly skipped: readonly Skipped[];
}

export const EMPTY_REPORT: Report = { findings: [], faults: [], notes: [], skipped: [] };

/** Whether a file could have a finding, going by its words. The others never have their project loaded. */
export function isWorthChecking(text: string): boolean {
  return (
    /\bclass\b|\binstanceof\b[^]*\binstanceof\b/.test(text) ||
    // A static that is called through an imported class.
    (/\bimport\b/.test(text) &&
      /\b(?!Object|Array|JSON|Math|Promise|Number|String|Date|Reflect|Symbol)\p{Lu}\w*\.\w+\(/u.test(text)) ||
    (/\bnew [\p{L}_$]/u.test(text) && /\bas \p{Lu}|<\p{Lu}\w*> ?\w/u.test(text))
  );
}
