import type { ts } from "ts-morph";
import { ANY_MEANING, isGlobal } from "../analysis/symbols.js";
import { namesIn } from "../analysis/syntax.js";
import { unique } from "../model/collections.js";
import type { NameQuestion } from "../model/options.js";

/** Asks for the name of a new top-level declaration that the code at `users` will refer to. */
export function askDeclarationName(
  prompt: string,
  suggestion: string,
  checker: ts.TypeChecker,
  users: readonly ts.Node[],
): NameQuestion {
  const taken = users.flatMap((user) =>
    checker
      .getSymbolsInScope(user.parent, ANY_MEANING)
      .filter((symbol) => namesIn(user.getSourceFile()).has(symbol.name) || !isGlobal(checker, symbol)),
  );
  return { kind: "name", prompt, suggestion, taken: unique(taken.map(({ name }) => name)) };
}
