import { extractAbstractBase } from "./extract-abstract-base/index.js";
import type { Refactoring } from "./refactoring.js";

/** Every refactoring, in the order in which the lightbulb lists them. */
export const REFACTORINGS: readonly Refactoring[] = [extractAbstractBase];
