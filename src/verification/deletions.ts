// For the dispatch judge: a field becomes an accessor, on which `delete` does nothing.
import { ts } from "ts-morph";
import { classNameOf, type Class } from "../analysis/classes/classes.js";
import { isMemberDeclaration, type Member } from "../analysis/classes/members.js";
import { accessesNamed } from "../analysis/classes/references.js";
import { escapeOf } from "../analysis/escape/escape.js";
import { sightingAt, whoLooksUp } from "../analysis/escape/members.js";
import { wrapped } from "../analysis/syntax/nodes.js";
import { withArticle } from "../model/words.js";
import { declarationAt } from "./function-values.js";
import { imagesOfOperation } from "./operations.js";
import type { Problem, Trial } from "./problem.js";
import { problemsFrom } from "./sightings.js";

function deletionOf(access: ts.Node): ts.DeleteExpression | undefined {
  const { parent } = wrapped(access);
  return ts.isDeleteExpression(parent) ? parent : undefined;
}

/** The edit may take a deletion along with the field, or send it there. */
function stillReachesField({ after, map }: Trial, deletion: ts.DeleteExpression): boolean {
  const images = imagesOfOperation(map, deletion).filter(ts.isDeleteExpression);
  return (
    images.length > 0 &&
    images.every(({ expression }) => {
      const declaration = declarationAt(after, expression);
      return !!declaration && isMemberDeclaration(declaration) && !ts.isAccessor(declaration);
    })
  );
}

export function judgeDeletions(trial: Trial, old: Class, was: Member | undefined, is: Member | undefined): Problem[] {
  if (was?.kind !== "field" || was.isStatic || is?.kind !== "accessor") return [];
  const { before } = trial;
  const escape = escapeOf(before, [old]);
  const byName = accessesNamed(before.files, was.name)
    .filter(({ node }) => {
      const deletion = deletionOf(node);
      return deletion && !stillReachesField(trial, deletion);
    })
    .flatMap((access) => sightingAt(before, escape, access, "instance"));
  const byKey = whoLooksUp(before, escape, was.name, ["read", "write"]).filter(({ node }) =>
    deletionOf(wrapped(node).parent),
  );
  return problemsFrom(before, [...byName, ...byKey], {
    code: "own-properties",
    what: `On ${withArticle(classNameOf(old))}, ${was.name} would be an accessor that \`delete\` does not clear`,
    seen: () => "this deletes it",
    remedy: "Assign undefined in place of deleting it first.",
  });
}
