import { classNameOf } from "../../analysis/classes.js";
import { isAbstractMember } from "../../analysis/members.js";
import { prototypeCallsIn, reachOf } from "../../analysis/prototype-calls.js";
import { extractHook } from "../../refactorings/extract-hook/index.js";
import type { Defect, Rule } from "../rule.js";

export const skipsParent: Rule = {
  id: "skips-parent",
  number: 990010,
  severity: "hint",
  summary: "A call through a grandparent's prototype jumps over the parent's override.",
  find: (project, file) =>
    prototypeCallsIn(file).flatMap((found): Defect[] => {
      const { reached, skipped } = reachOf(project, found) ?? {};
      if (!reached || !skipped || isAbstractMember(skipped)) return [];
      const [parent, grandparent] = [classNameOf(skipped.owner), classNameOf(reached.owner)];
      const title = `Reach ${grandparent}'s ${found.name} through a protected method, with the same behaviour`;
      return [
        {
          node: found.call,
          message: `This runs ${grandparent}'s ${found.name} and skips ${parent}'s, so whatever ${parent} counts on there does not happen.`,
          related: [[skipped.declarations[0].name, "This override is skipped."]],
          fixes: project.isEditable(reached.owner.getSourceFile())
            ? [{ title, isSure: true, refactoring: extractHook, at: found.call }]
            : [],
        },
      ];
    }),
};
