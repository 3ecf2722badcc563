import { ts } from "ts-morph";
import { classesIn, classNameOf } from "../../analysis/classes.js";
import { usesOf } from "../../analysis/member-uses.js";
import { membersOf, type Member } from "../../analysis/members.js";
import { classValueAt } from "../../editing/class-names.js";
import { Destination } from "../../editing/destination.js";
import type { Project } from "../../workspace/project.js";
import type { Defect, Rule } from "../rule.js";
import { callersOf } from "../statics.js";

function defectsIn(project: Project, member: Member): Defect[] {
  const { owner } = member;
  const name = classNameOf(owner);
  const isGuarded = member.declarations.some((declaration) =>
    new RegExp(`#\\w+ in this\\b|\\bthis [!=]==? ${name}\\b`).test(declaration.getText()),
  );
  const uses = isGuarded
    ? []
    : usesOf(project.checker, member).filter(({ key, via }) => via === "this" && key.startsWith("static #"));
  // A private method is entered through `this` only by way of an access that throws first.
  const call =
    uses.length > 0 && !member.name.startsWith("#")
      ? callersOf(project, member).find(({ receiver }) => receiver !== owner)
      : undefined;
  if (!call) return [];
  const subclass = classNameOf(call.receiver);
  return uses.flatMap(({ node }): Defect[] =>
    ts.isPropertyAccessExpression(node)
      ? [
          {
            node,
            message: `Called on ${subclass}, this throws a TypeError: only ${name} itself has ${node.name.text}.`,
            related: [[call.node, `${member.name} runs on ${subclass} from here.`]],
            fixes: [
              {
                title: `Use ${name}.${node.name.text}, whichever class this is called on`,
                isSure: true,
                write(draft) {
                  draft.fileOf(node).replace(node.expression, classValueAt(Destination.at(draft, node), owner));
                },
              },
            ],
          },
        ]
      : [],
  );
}

export const privateStaticViaSubclass: Rule = {
  id: "private-static-via-subclass",
  number: 990004,
  severity: "error",
  summary: "`this.#x` in a static member throws when the member is called on a subclass.",
  find: (project, file) =>
    (file.text.includes("this.#") ? classesIn(file) : []).flatMap((node) =>
      [...membersOf(node).values()]
        .filter(({ isStatic, kind }) => isStatic && kind !== "field")
        .flatMap((member) => defectsIn(project, member)),
    ),
};
