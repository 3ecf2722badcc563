import { addBuilder } from "./add-builder/index.js";
import { extractAbstractBase } from "./extract-abstract-base/index.js";
import { extractClass } from "./extract-class/index.js";
import { extractInterface } from "./extract-interface/index.js";
import { extractMixin } from "./extract-mixin/index.js";
import { inheritanceToComposition } from "./inheritance-to-composition/index.js";
import { pullUp } from "./pull-up/index.js";
import { pushDown } from "./push-down/index.js";
import type { Refactoring } from "./refactoring.js";
import { switchToMethod } from "./switch-to-method/index.js";
import { switchToVisitor } from "./switch-to-visitor/index.js";

/** Every refactoring, in the order in which the lightbulb lists them. */
export const REFACTORINGS: readonly Refactoring[] = [
  switchToVisitor,
  switchToMethod,
  pullUp,
  pushDown,
  extractAbstractBase,
  extractInterface,
  addBuilder,
  inheritanceToComposition,
  extractClass,
  extractMixin,
];
