import { classNameOf, extendsOf, type Class } from "../../analysis/classes.js";
import { conflictAt } from "../../analysis/conflicts.js";
import { classAt } from "../../analysis/cursor.js";
import { haveSameParent } from "../../analysis/look-alikes.js";
import { classNamed } from "../../analysis/lookup.js";
import { unique, type NonEmpty } from "../../model/collections.js";
import { Refusal, required } from "../../model/errors.js";
import { sharedEnding } from "../../model/words.js";
import type { Context } from "../refactoring.js";

function parentage(node: Class): string {
  return `${classNameOf(node)} extends ${extendsOf(node)?.expression.getText() ?? "nothing"}`;
}

/** The class at the cursor, then those that the user added. */
export function participantsOf({ project, checker, cursor, options }: Context): NonEmpty<Class> {
  const target = required(classAt(cursor), "a class at the cursor");
  const others = unique((options.with ?? []).map((name) => classNamed(project, name, cursor.file.fileName))).filter(
    (node) => node !== target,
  );
  const strangers = others.filter((node) => !haveSameParent(checker, target, node));
  if (strangers.length > 0) {
    const remedy = "Choose classes that extend the same parent, or that extend nothing.";
    throw new Refusal(
      ...strangers.map((node) =>
        conflictAt(
          node,
          "different-parents",
          `${parentage(node)}, but ${parentage(target)}, so no one base fits between them and their parent.`,
          remedy,
        ),
      ),
    );
  }
  return [target, ...others];
}

export function defaultNames(classes: NonEmpty<Class>): string[] {
  const ending = classes.length > 1 ? sharedEnding(classes.map(classNameOf)) : "";
  return [ending, `${classNameOf(classes[0])}Base`];
}
