// What goes wrong when a part of a construction moves into a helper object.
import { chainOf } from "../../analysis/classes/chain.js";
import { membersOf, type Member } from "../../analysis/classes/members.js";
import { type ConstructionEvent } from "../../analysis/construction/timeline.js";
import { contains } from "../../analysis/syntax/nodes.js";
import { conflictAt } from "../../analysis/syntax/places.js";
import type { Problem } from "../problem.js";
import { mayUse } from "../../analysis/construction/footprints.js";
import { usesOf } from "../../analysis/classes/member-uses.js";
import { asStep, type Replay } from "./replay.js";

/** A helper is in its owner's field only once it is made. Until then, the owner's code cannot get to what it holds. */
export function ownerUsedByHelper(replay: Replay): Problem | undefined {
  const { before, after, map } = replay.trial;
  const chain = chainOf(after, replay.image);
  const members = chainOf(before, replay.old).flatMap((level) => [...membersOf(level).values()]);
  const hasLeft = ({ declarations: [first] }: Member): boolean =>
    map.imagesOf(first).some((image) => !chain.some((level) => contains(level, image)));
  const keysOf = (some: readonly Member[]): string[] => some.map(({ key }) => key);
  const moved = keysOf(members.filter(hasLeft));
  const needsHelper = (member: Member, seen = new Set<Member>()): boolean =>
    !seen.has(member) &&
    usesOf(before.checker, member).some(
      ({ key }) =>
        moved.includes(key) || members.some((used) => used.key === key && needsHelper(used, seen.add(member))),
    );
  const inner = [...replay.partners].filter(([, fresh]) => fresh.kind === "run" && replay.isInner(fresh));
  if (moved.length === 0 || inner.length === 0) return undefined;
  const staying = keysOf(members.filter((member) => !hasLeft(member) && needsHelper(member)));
  const [user] = inner.find(([old]) => mayUse(before, replay.old, asStep(old), staying, false)) ?? [];
  return (
    user && replay.report(user, `This runs ${replay.name}'s own code, which may use the part before that is made.`)
  );
}

/** A field that a class redeclares holds the parent's value until then. On a helper object, that value is out of sight. */
export function splitField(replay: Replay): Problem | undefined {
  const { before } = replay.trial;
  const isOnHelper = (event: ConstructionEvent): boolean | undefined => {
    const partner = replay.partners.get(event);
    return partner?.kind === "store" ? partner.isInner : undefined;
  };
  for (const [index, own] of replay.was.entries()) {
    if (own.kind !== "store" || isOnHelper(own) !== false) continue;
    const from = replay.was.slice(0, index).findLastIndex((found) => found.kind === "store" && found.sets === own.sets);
    const inherited = replay.was[from];
    const isRead = (event: ConstructionEvent): boolean =>
      event.kind === "run" &&
      !replay.isInner(replay.partners.get(event) ?? event) &&
      mayUse(before, replay.old, asStep(event), [own.sets], false);
    if (!inherited || !isOnHelper(inherited) || !replay.was.slice(from + 1, index).some(isRead)) continue;
    const message = `${replay.name} redeclares ${own.sets}, and reads its parent's value first. Each object would have one of its own.`;
    const remedy = `Assign ${own.sets} in the constructor in place of redeclaring it.`;
    return { conflict: conflictAt(own.node, "shared-field", message, remedy) };
  }
  return undefined;
}
