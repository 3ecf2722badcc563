import { ts } from "ts-morph";
import { chainOf, codeAmong } from "../../analysis/classes/chain.js";
import { classesIn, classNameOf, extendsOf, type Class } from "../../analysis/classes/classes.js";
import { usesOf, type Access } from "../../analysis/classes/member-uses.js";
import {
  isHashPrivate,
  isMemberDeclaration,
  keyOf,
  membersOf,
  ownerOf,
  type Member,
} from "../../analysis/classes/members.js";
import { accessesNamed } from "../../analysis/classes/references.js";
import { valueSlotOf } from "../../analysis/compare/counterparts.js";
import { isPlainAssignment, isWritten, thisOwnerOf, wrapped } from "../../analysis/syntax/nodes.js";
import { Destination } from "../../editing/destination.js";
import { words } from "../../editing/text/writer.js";
import { slotText } from "../../editing/types/type-text.js";
import type { Project } from "../../workspace/project.js";
import { canArriveAt, classesRunning } from "../arrivals.js";
import type { Defect, Fix, Rule } from "../rule.js";

function otherHalf(member: Member, half: ts.AccessorDeclaration, missing: ts.AccessorDeclaration): Fix {
  const isSetter = ts.isSetAccessor(missing);
  return {
    title: `Add a ${isSetter ? "setter" : "getter"} that calls the parent's`,
    write(draft) {
      const here = Destination.at(draft, member.owner);
      const { write } = here;
      const type = slotText(here, valueSlotOf(draft.checker, half));
      const modifiers = (ts.getModifiers(half) ?? []).map((modifier) => modifier.getText());
      const [name, place] = [here.copy(half.name), `super${write.access(member.name)}`];
      const code = isSetter
        ? write.block(words(...modifiers, `set ${name}(value: ${type})`), write.statement(`${place} = value`))
        : write.block(words(...modifiers, `get ${name}(): ${type}`), write.statement(`return ${place}`));
      if (isSetter) here.file.insertAfter(half, code);
      else here.file.insertBefore(half, code);
      draft.claims.redefine(half);
    },
  };
}

function defectsOf(project: Project, member: Member): Defect[] {
  const [half, other] = member.declarations;
  const above =
    ts.isAccessor(half) && !other && !member.isStatic && half.body
      ? codeAmong(chainOf(project, member.owner).slice(1), member.key)
      : undefined;
  const missing = above?.declarations.filter(ts.isAccessor).find(({ kind }) => kind !== half.kind);
  if (!ts.isAccessor(half) || !missing || !above || !missing.body || isHashPrivate(member)) return [];
  const needsSetter = ts.isSetAccessor(missing);
  const usesIt = ({ node }: Access): boolean =>
    needsSetter
      ? ts.isExpression(node) && isWritten(node)
      : !(ts.isExpression(node) && isWritten(node) && isPlainAssignment(wrapped(node).parent));
  const classes = classesRunning(project, member);
  const isReplaced = (node: Class, use: ts.Node): boolean => {
    const user = thisOwnerOf(use);
    const owner = isMemberDeclaration(user) ? ownerOf(user) : undefined;
    const runs =
      isMemberDeclaration(user) && owner && chainOf(project, node).includes(owner)
        ? codeAmong(chainOf(project, node), keyOf(user))
        : undefined;
    return !!runs && runs.owner !== owner && !usesOf(project.checker, runs).some(({ via }) => via === "super");
  };
  const use = accessesNamed(project.files, member.name)
    .filter(usesIt)
    .find((access) => classes.some((node) => !isReplaced(node, access.node) && canArriveAt(project, node, access)));
  if (!use) return [];
  const message = `This ${needsSetter ? "getter hides" : "setter hides"} ${classNameOf(above.owner)}'s ${needsSetter ? "setter" : "getter"}${above.declarations.length > 1 ? " too" : ""}, so ${needsSetter ? `assigning ${member.name} throws a TypeError` : `reading ${member.name} gives undefined`}.`;
  return [
    {
      node: half.name,
      message,
      related: [[use.node, `${member.name} is ${needsSetter ? "assigned" : "read"} here.`]],
      fixes: [otherHalf(member, half, missing)],
    },
  ];
}

export const halfAccessor: Rule = {
  id: "half-accessor",
  number: 990013,
  severity: "warning",
  summary: "An override of a getter and a setter has only one of them, and the other is used.",
  help: "Add the other half, and have it call the parent's through super.",
  find: (project, file) =>
    classesIn(file)
      .filter(extendsOf)
      .flatMap((node) => [...membersOf(node).values()].flatMap((member) => defectsOf(project, member))),
};
