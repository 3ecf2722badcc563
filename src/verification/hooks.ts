// Whether an override that becomes a hook still runs, once for each call and with the same values.
import { chainOf, codeAmong } from "../analysis/classes/chain.js";
import { usesOf } from "../analysis/classes/member-uses.js";
import { keyOf, membersOf, ownerOf } from "../analysis/classes/members.js";
import { isConstant } from "../analysis/effects/constants.js";
import { findAll, isSuper } from "../analysis/syntax/nodes.js";
import { conflictAt } from "../analysis/syntax/places.js";
import type { ClaimOf } from "./claims.js";
import { originOfMember } from "./member-origins.js";
import { detachedUseOf } from "./detached-uses.js";
import { brokenClaim, type Trial, type Problem } from "./problem.js";

export function judgeHook(trial: Trial, { override, hook }: ClaimOf<"becomes-hook">): Problem | undefined {
  const { before, after, map } = trial;
  const [owner, key] = [ownerOf(override), keyOf(override)];
  const image = owner && map.imagesOf(owner)[0];
  const member = owner && membersOf(owner).get(key);
  const template = image && codeAmong(chainOf(after, image), key);
  const found = image && codeAmong(chainOf(after, image), hook);
  // An override that only called `super` has nothing to put in a hook.
  const isInHook = (!!found && originOfMember(trial, found) === member) || map.imagesOf(override.body).length === 0;
  const isCalled = !!template && usesOf(after.checker, template).some((use) => use.key === hook && use.via === "this");
  if (!member || !template || !isInHook || !isCalled)
    return brokenClaim(trial, override, `have ${key} run this code as ${hook}`);

  // A template with a new heading has no defaults. It passes `undefined` both to the base's code and to the hook.
  const isPassedTwice = !originOfMember(trial, template) && findAll(override.body, isSuper).length > 0;
  const fresh = override.parameters.find(({ initializer }) => initializer && !isConstant(initializer));
  if (isPassedTwice && fresh) {
    const message = "This default would be worked out twice: for the base's code, and again for the hook.";
    const remedy = "Make the method and its overrides alike in this first.";
    return { conflict: conflictAt(fresh, "not-an-addition", message, remedy) };
  }
  const baseClass = map.originOf(template.owner);
  const base = baseClass && membersOf(baseClass).get(key);
  const conflict = (base && detachedUseOf(before, base)) ?? detachedUseOf(before, member);
  return conflict && { conflict };
}
