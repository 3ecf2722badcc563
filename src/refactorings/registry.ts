import { addBuilder } from "./add-builder/index.js";
import { extractAbstractBase } from "./extract-abstract-base/index.js";
import { inheritanceToComposition } from "./inheritance-to-composition/index.js";
import type { Refactoring } from "./refactoring.js";
import { switchToMethod } from "./switch-to-method/index.js";
import { switchToVisitor } from "./switch-to-visitor/index.js";

/** Every refactoring, in the order in which the lightbulb lists them. */
export const REFACTORINGS: readonly Refactoring[] = [
  switchToVisitor,
  switchToMethod,
  extractAbstractBase,
  addBuilder,
  inheritanceToComposition,
];
