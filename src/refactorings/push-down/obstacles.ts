import { ts } from "ts-morph";
import { classNameOf, type Class } from "../../analysis/classes/classes.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { accessAt, receiverTypeOf, usesOf } from "../../analysis/classes/member-uses.js";
import { inheritedAs, isAbstractMember, isDecorated, membersOf, type Member } from "../../analysis/classes/members.js";
import { heirsLacking } from "../../analysis/classes/overrides.js";
import { classesOfType, type Reference } from "../../analysis/classes/references.js";
import { contains, isAbstract } from "../../analysis/syntax/nodes.js";
import { conflictAt } from "../../analysis/syntax/places.js";
import { declarationOf } from "../../analysis/syntax/symbols.js";
import type { ConflictCode } from "../../model/conflict-codes.js";
import { MOST_OF_A_KIND, type Conflict } from "../../model/outcome.js";
import { capitalize, withArticle } from "../../model/words.js";
import type { PushDownPlan } from "./plan.js";

/** The uses that would find the member gone. */
export function strandedUses(plan: PushDownPlan): Conflict[] {
  const { source, project } = plan;
  const family = hierarchyOf(project).familyOf(source);
  const parent = classNameOf(source);
  return plan.members.flatMap((member) => {
    if (plan.declared.includes(member)) {
      const lacking = heirsLacking(project, source, member.key).find((node) => !plan.isUnderTarget(node));
      const message =
        lacking &&
        `${member.name} is used through ${parent}'s type, and ${classNameOf(lacking)} would no longer have it.`;
      const place = plan.references.get(member)?.[0]?.node ?? member.declarations[0];
      return lacking
        ? [conflictAt(place, "used-on-parent", String(message), `Push it down to ${classNameOf(lacking)} too.`)]
        : [];
    }
    const strandedOn = ({ on, via }: Reference): Class | undefined => {
      const known = on.filter((node) => family.includes(node));
      const seen =
        via === "super"
          ? known.flatMap((node) =>
              plan.targets.includes(node) && !membersOf(node).has(member.key)
                ? [node]
                : hierarchyOf(project).parentsOf(node),
            )
          : known;
      return seen.length === 0
        ? source
        : seen.find((node) => (via === "super" || plan.inherits(node, member)) && !plan.isUnderTarget(node));
    };
    const conflicts = (plan.references.get(member) ?? []).flatMap((reference) => {
      const node = strandedOn(reference);
      if (!node) return [];
      const how =
        reference.via === "contract"
          ? `${capitalize(withArticle(classNameOf(node)))} must have ${member.name} to fit the type that it is given here.`
          : node !== source
            ? `${member.name} is used on ${withArticle(classNameOf(node))} here, which would no longer have it.`
            : reference.via === "super"
              ? `This override calls ${parent}'s ${member.name}.`
              : contains(source, reference.node)
                ? `${parent} uses ${member.name} itself here.`
                : `${member.name} is used through ${parent}'s type here.`;
      const remedy =
        node === source
          ? "Push the code that uses it down too, or change it first."
          : `Push it down to ${classNameOf(node)} too.`;
      return [conflictAt(reference.node, "used-on-parent", how, remedy)];
    });
    return conflicts.slice(0, MOST_OF_A_KIND);
  });
}

function obstacleToLeaving(plan: PushDownPlan, member: Member): Conflict | undefined {
  const { project, source } = plan;
  const [declaration] = member.declarations;
  const parent = classNameOf(source);
  const at = (code: ConflictCode, message: string, node: ts.Node = declaration): Conflict =>
    conflictAt(node, code, message, `Leave ${member.name} in ${parent}.`);
  if (ts.isParameter(declaration))
    return at("initialization", `${member.name} gets its value from ${parent}'s constructor.`);
  if (isDecorated(member))
    return at("decorator", `${member.name} has a decorator, which would see a subclass in place of ${parent}.`);
  const inherited = declarationOf(inheritedAs(project.checker, member));
  if (inherited && isAbstract(inherited) && !isAbstract(source) && !isAbstractMember(member))
    return at("missing-member", `${parent} must implement ${member.name}, which is abstract above it.`);
  return undefined;
}

/** A subclass reaches a member that is not public only on instances of its own, and one that goes only where it went. */
function unreachableUses(plan: PushDownPlan): Conflict[] {
  const { project, source } = plan;
  const { checker } = project;
  return plan.members.flatMap((user) =>
    usesOf(checker, user).flatMap(({ key, via, node }) => {
      const member = membersOf(source).get(key);
      const access = accessAt(node);
      const isPublic = member?.visibility === "public" && !plan.members.includes(member);
      if (via !== "other" || !member || isPublic || (member.isStatic && !key.includes("#"))) return [];
      if (member.isStatic && plan.members.includes(member)) return [];
      if (access && !member.isStatic && !classesOfType(checker, receiverTypeOf(checker, access)).includes(source))
        return [];
      const message = `${user.name} uses ${member.name} of any ${classNameOf(source)} here, which it could not from a subclass.`;
      return [conflictAt(node, "private-name", message, `Leave ${user.name} in ${classNameOf(source)}.`)];
    }),
  );
}

/** What the compiler would only put in its own words. */
export function obstaclesTo(plan: PushDownPlan): Conflict[] {
  return [...plan.members.flatMap((member) => obstacleToLeaving(plan, member) ?? []), ...unreachableUses(plan)];
}
