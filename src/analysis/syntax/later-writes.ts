// Whether a variable can get another value once some code has run, so that a closure made there would see the change.
//
//     for (const page of pages) {
//       total += 1;                     comes first in the text, and yet runs later, on the next turn
//       footers.push(() => total);
//     }
import { ts } from "ts-morph";
import { contains, isWritten } from "./nodes.js";
import { declarationOf, referencesTo } from "./symbols.js";

function functionAround(node: ts.Node): ts.Node {
  return ts.findAncestor(node.parent, ts.isFunctionLike) ?? node.getSourceFile();
}

/** `code` is the last node of the code in question. */
export function isWrittenAfter(checker: ts.TypeChecker, variable: ts.Symbol, code: ts.Node): boolean {
  const declaration = declarationOf(variable);
  if (!declaration) return false;
  const home = functionAround(declaration);
  // All the turns of a loop share a `var`, and its declaration assigns it on each.
  const isVar = (variable.flags & ts.SymbolFlags.FunctionScopedVariable) !== 0;
  const writes = [
    ...referencesTo(checker, variable, home).filter(isWritten),
    ...(isVar
      ? (variable.declarations ?? []).filter(
          (found) =>
            !ts.isParameter(ts.findAncestor(found, (above) => ts.isParameter(above) || ts.isStatement(above)) ?? found),
        )
      : []),
  ];
  const isHoisted = !!ts.findAncestor(code, (above) => (above === home ? "quit" : ts.isFunctionDeclaration(above)));
  const comesRoundAgain = (write: ts.Node): boolean =>
    !!ts.findAncestor(code, (above) =>
      above === home
        ? "quit"
        : ts.isIterationStatement(above, false) && contains(above, write) && (isVar || !contains(above, declaration)),
    );
  return writes.some(
    (write) => isHoisted || functionAround(write) !== home || write.pos >= code.end || comesRoundAgain(write),
  );
}
