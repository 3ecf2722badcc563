import { ts } from "ts-morph";
import { dependsOnItsClass } from "../../analysis/classes/chain.js";
import { classNameOf, type Class } from "../../analysis/classes/classes.js";
import { familyOfMember } from "../../analysis/classes/member-family.js";
import { accessAt, usesOf } from "../../analysis/classes/member-uses.js";
import { initializerOf, isDecorated, membersOf, type Member } from "../../analysis/classes/members.js";
import { isInMembers, withPrivateNeeds } from "../../analysis/classes/needs.js";
import { overridesOf, propertyLike } from "../../analysis/classes/overrides.js";
import { accessesToMember } from "../../analysis/classes/references.js";
import { contains, isStatic, isThis } from "../../analysis/syntax/nodes.js";
import { Destination } from "../../editing/destination.js";
import type { Draft } from "../../editing/draft.js";
import { addCopies } from "../../editing/members/move-member.js";
import { makePublic, publicly } from "../../editing/members/private-access.js";
import { classValueAt } from "../../editing/names/class-names.js";
import type { ConflictCode } from "../../model/conflict-codes.js";
import { redirectLinksToMember } from "../../editing/names/doc-links.js";
import { isTimeless, riskOf, timingOf } from "../../analysis/effects/effects.js";

const CHECK_TIMING = "Check that it gets the same value then, and that nothing depends on when it runs.";

/** Moves a static, with the statics that only it uses, and points its uses at the new class. */
export function moveStatic(draft: Draft, member: Member, destination: Class, name: string): void {
  const { project, checker } = draft;
  const { owner } = member;
  const to = Destination.at(draft, destination);
  const members = withPrivateNeeds(
    project,
    [member],
    (need) => need.isStatic && !isDecorated(need) && !propertyLike(checker, destination, need),
  );
  const stay = (node: ts.Node, code: ConflictCode, message: string): void => {
    draft.conflict(node, code, message, `Leave ${member.name} in ${classNameOf(owner)}.`);
  };
  for (const going of members) {
    const initializer = initializerOf(going);
    if (dependsOnItsClass(project, going) || overridesOf(project, going).length > 0)
      stay(
        going.declarations[0],
        "static-state",
        `${going.name} works on the class that it is reached through, which would be ${classNameOf(destination)}.`,
      );
    if (!initializer) continue;
    const timing = timingOf(project, initializer);
    const message = `${going.name} would be initialized at another time than it is now.`;
    if (timing?.isProved) stay(initializer, "static-state", message);
    else if (timing) draft.risks.push(riskOf(project, timing, initializer, "static-state", message, CHECK_TIMING));
  }

  const rewrites = new Map<ts.Node, string>(member.declarations.map((declaration) => [declaration.name, name]));
  const opened = new Set<Member>();
  for (const { key, node } of members.flatMap((going) => usesOf(checker, going))) {
    const [used, receiver] = [membersOf(owner).get(key), accessAt(node)?.receiver];
    const goes = !!used && members.includes(used);
    if (receiver && key.startsWith("static ") && !(goes && isThis(receiver)))
      rewrites.set(receiver, classValueAt(to, goes ? destination : owner));
    if (used === member && ts.isPropertyAccessExpression(node)) rewrites.set(node.name, name);
    if (used && !goes) opened.add(used);
  }
  for (const used of opened) makePublic(draft, used);

  const outside = accessesToMember(project, member).filter(({ node }) => !isInMembers(members, node));
  for (const conversion of familyOfMember(project, member.declarations[0]).conversions)
    stay(conversion, "used-as-value", `This class is given a type that looks for ${member.name} on it.`);
  for (const { node } of outside) {
    const receiver = accessAt(node)?.receiver;
    if (ts.isPropertyAccessExpression(node) && isTimeless(project, node.expression)) {
      draft.fileOf(node).replace(node.expression, classValueAt(Destination.at(draft, node), destination));
      if (name !== member.name) draft.fileOf(node).replace(node.name, name);
    } else
      stay(
        receiver ?? node,
        "used-as-value",
        `${member.name} is taken from its class here in a way that cannot follow it.`,
      );
  }
  const isShared = outside.some(({ node }) => !contains(destination, node)) && member.visibility !== "public";
  const isNeededEarly =
    outside.some(({ node }) => contains(destination, node)) &&
    destination.members.some((found) => isStatic(found) && !ts.isFunctionLike(found));
  for (const going of members) redirectLinksToMember(draft, going, [destination], going === member ? name : undefined);
  addCopies(
    to,
    destination,
    members,
    (going) => ({
      rewrite: (node) => rewrites.get(node),
      modifiers: going === member && isShared ? publicly(to) : {},
      leaving: members,
    }),
    isNeededEarly ? "first" : undefined,
  );
  for (const declaration of members.flatMap(({ declarations }) => declarations))
    draft.fileOf(declaration).remove(declaration);
}
