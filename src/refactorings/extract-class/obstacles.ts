import { ts } from "ts-morph";
import { classNameOf } from "../../analysis/classes/classes.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { usesOf } from "../../analysis/classes/member-uses.js";
import {
  inheritedAs,
  isAbstractMember,
  isDecorated,
  isHashPrivate,
  membersOf,
  signaturesOf,
  type Member,
} from "../../analysis/classes/members.js";
import { overridesOf } from "../../analysis/classes/overrides.js";
import { returnSlotOf } from "../../analysis/compare/counterparts.js";
import { findAll } from "../../analysis/syntax/nodes.js";
import { isThisType, typesWithin } from "../../analysis/syntax/types.js";
import type { Draft } from "../../editing/draft.js";
import type { ConflictCode } from "../../model/conflict-codes.js";
import { listed } from "../../model/words.js";
import type { Split } from "./split.js";
import { isPublished } from "../../analysis/modules/public-surface.js";
import { whoSeesProperties } from "../../analysis/escape/own-properties.js";

function whyItStays(split: Split, member: Member): [code: ConflictCode, reason: string, at?: ts.Node] | undefined {
  const { project, owner } = split;
  const { checker } = project;
  const uses = usesOf(checker, member);
  if (isAbstractMember(member)) return ["abstract-member", "is abstract, so there is no code to move"];
  if (isDecorated(member))
    return ["decorator", `has a decorator, which would see the part in place of ${classNameOf(owner)}`];
  if (member.isStatic && split.isUsedOutside(member))
    return ["static-state", "is static and is used from outside, where no instance could forward it"];
  const receiver = member.declarations
    .flatMap((found) => (ts.isFunctionLike(found) ? found.parameters : []))
    .find(({ name }) => name.getText() === "this");
  if (receiver) return ["needs-subclass", "says what `this` must be, which the part is not", receiver];
  const viaSuper = uses.find(({ via }) => via === "super");
  if (viaSuper) return ["super-binding", "uses super, which the part would not have", viaSuper.node];
  if (member.kind === "field" && inheritedAs(checker, member))
    return ["shared-field", "redeclares a field of the parent's, which cannot be forwarded"];
  const [redeclared] = member.kind === "field" ? overridesOf(project, member) : [];
  if (redeclared)
    return [
      "shared-field",
      `is redeclared by ${classNameOf(redeclared.owner)}, which would hide a forwarder`,
      redeclared.declarations[0],
    ];
  const hidden = uses.find(({ key, via }) => {
    const used = membersOf(owner).get(key);
    const isThroughOwner = via === "this" && !key.startsWith("static ");
    const isGone = used?.isStatic ? via === "this" && !split.memberFor(key) : false;
    return (
      isGone || (used && !isThroughOwner && used.visibility !== "public" && !(used.isStatic && split.memberFor(key)))
    );
  });
  if (hidden)
    return [
      "private-name",
      `uses ${hidden.key.replace("static ", "")} here in a way that only ${classNameOf(owner)}'s own code can`,
      hidden.node,
    ];
  const destructured = [...split.throughOwner.values()]
    .flat()
    .find(
      ({ node }) =>
        ts.isBindingElement(node) &&
        uses.some((use) => use.node === node) &&
        ts.isObjectBindingPattern(node.parent) &&
        node.parent.elements.some((element) =>
          uses.some((use) => use.node === element && !split.throughOwner.has(use.key)),
        ),
    );
  if (destructured)
    return [
      "mixed-destructuring",
      "takes members that stay and members that move from `this` at once",
      destructured.node,
    ];
  const isOfThis = (found: ts.Node): boolean =>
    ts.isFunctionLike(found) &&
    !found.type &&
    [...typesWithin(checker, returnSlotOf(checker, found).type)].some(isThisType);
  if (split.forwarded.includes(member) && !split.isFluent(member) && member.declarations.some(isOfThis))
    return ["needs-subclass", `gives back \`this\` inside another value, which a forwarder could not type`];
  const selfType = signaturesOf(member)
    .flatMap((declaration) => findAll(declaration, ts.isThisTypeNode))
    .find((node) => !(split.isFluent(member) && ts.isMethodDeclaration(node.parent)));
  return (
    selfType && [
      "needs-subclass",
      `has the type \`this\`, which in the part would not be ${classNameOf(owner)}`,
      selfType,
    ]
  );
}

/** The moved fields that are own properties today. */
function visibleFields({ members }: Split): Member[] {
  return members.filter((member) => member.kind === "field" && !member.isStatic && !isHashPrivate(member));
}

/** Whether the part must not show among the owner's own properties, which would otherwise stay as they are. */
export function mustHidePart(split: Split): boolean {
  return (
    visibleFields(split).length === 0 &&
    whoSeesProperties(split.project, hierarchyOf(split.project).familyOf(split.owner), { lost: [], gained: ["part"] })
      .length > 0
  );
}

export function reportObstacles(draft: Draft, split: Split): void {
  const { project, owner, members, forwarded } = split;
  const name = classNameOf(owner);
  for (const member of members) {
    const [code, reason, at = member.declarations[0]] = whyItStays(split, member) ?? [];
    if (code) draft.conflict(at, code, `${member.name} ${String(reason)}.`, `Leave ${member.name} in ${name}.`);
  }

  const lost = members.filter((member) => member.visibility === "public" && !forwarded.includes(member));
  if (lost.length > 0 && isPublished(project, owner))
    draft.notes.add(
      `${name} is part of the package's public API. Its users lose ${listed(lost.map((member) => member.name))}.`,
    );
}
