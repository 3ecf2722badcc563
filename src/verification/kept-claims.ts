// The claims judge: the edit does what its plan claims, and deletes no method that the plan does not claim to.
import { ts } from "ts-morph";
import { chainOf, codeAmong, existsAtRunTime } from "../analysis/classes/chain.js";
import { classesIn, classNameOf } from "../analysis/classes/classes.js";
import { accessAt } from "../analysis/classes/member-uses.js";
import { membersOf } from "../analysis/classes/members.js";
import { contains, givenParametersOf, wrapped } from "../analysis/syntax/nodes.js";
import { conflictAt } from "../analysis/syntax/places.js";
import type { Claim, ClaimOf } from "./claims.js";
import { originOfMember } from "./member-origins.js";
import { touchedClasses } from "./touched-classes.js";
import { judgeForwarder, targetOf } from "./forwarders.js";
import { judgeHook } from "./hooks.js";
import { imagesOfFunction, positionsIn } from "./parameters.js";
import { brokenClaim, type Trial, type Problem } from "./problem.js";

function judgeForwarding(trial: Trial, { path, name, to }: ClaimOf<"forwards">): Problem | undefined {
  const file = trial.after.program.getSourceFile(path);
  const forwarders = (file ? classesIn(file) : [])
    .flatMap((node) => membersOf(node).get(name) ?? [])
    .filter((member) => !originOfMember(trial, member))
    .filter(({ declarations }) => declarations.some((code) => ts.isFunctionLike(code) && targetOf(code)?.name === to));
  if (forwarders.length === 0) return brokenClaim(trial, undefined, `have ${name} forward to ${to}`);
  return forwarders.map((member) => judgeForwarder(trial, member)).find(Boolean);
}

function isPermuted({ map }: Trial, { code, positions }: ClaimOf<"permutes">): boolean {
  const parameters = givenParametersOf(code);
  const images = imagesOfFunction(map, code);
  return images.every((image) => {
    const found = positionsIn(map, code, image);
    return positions.every(
      (from, to) => from === undefined || !!parameters[from]?.dotDotDotToken || (found[from] ?? to) === to,
    );
  });
}

function judgeClaim(trial: Trial, claim: Claim): Problem | undefined {
  const { before, map } = trial;
  const unless = (holds: boolean, node: ts.Node, meant: string): Problem | undefined =>
    holds ? undefined : brokenClaim(trial, node, meant);
  switch (claim.kind) {
    case "forwards":
      return judgeForwarding(trial, claim);
    case "permutes":
      return unless(isPermuted(trial, claim), claim.code, "put these parameters in another order");
    case "deletes": {
      // A parameter property goes on as a plain parameter.
      const isLeft = (image: ts.Node): boolean =>
        !ts.isParameter(image) || ts.isParameterPropertyDeclaration(image, image.parent);
      return unless(!map.imagesOf(claim.declaration).some(isLeft), claim.declaration, "delete this");
    }
    case "merges": {
      const { gone, into } = claim;
      const holds = map.imagesOf(gone).length === 0 && map.imagesOf(into).length > 0;
      return unless(holds && chainOf(before, gone).includes(into), gone, `fold this class into ${classNameOf(into)}`);
    }
    case "becomes-hook":
      return judgeHook(trial, claim);
    case "follows-member": {
      const { parent } = wrapped(claim.keyword);
      const isBound = ts.isCallExpression(parent) && accessAt(parent.expression)?.name === "bind";
      const isReturned = !!ts.findAncestor(parent, ts.isReturnStatement);
      return unless(isBound || isReturned, claim.keyword, "only return or bind this `this`");
    }
    case "adds-field": {
      const holds = map.imagesOf(claim.owner).some((image) => membersOf(image).get(claim.name)?.kind === "field");
      return unless(holds, claim.owner, `give this class the field ${claim.name}`);
    }
    case "redefines": {
      const isChanged = touchedClasses(trial).some(({ old }) =>
        chainOf(before, old).some((level) => contains(level, claim.node)),
      );
      return unless(isChanged, claim.node, "change what this does");
    }
    case "reorders-loading":
      // The loading judge still holds that nothing is used before it exists.
      return undefined;
  }
}

/** Code that others could call, and that the class neither keeps, inherits nor hands on. */
function unclaimedDeletions(trial: Trial): Problem[] {
  const { after, map, claims } = trial;
  const deleted = claims.ofKind("deletes").map(({ declaration }) => declaration);
  return touchedClasses(trial).flatMap(({ old, image }) =>
    [...membersOf(old).values()]
      .filter((member) => member.kind !== "field" && member.visibility !== "private" && existsAtRunTime(member))
      .filter(({ key }) => image && !codeAmong(chainOf(after, image), key))
      .filter(({ declarations }) => !declarations.some((found) => deleted.includes(found) || map.hasImageWithin(found)))
      .map(({ declarations: [first], name, key }): Problem => {
        const message = `The edit would delete ${name}, which it is not meant to.`;
        return {
          conflict: conflictAt(first, "broken-claim", message, "Make this change by hand."),
          cause: { kind: "lost", key },
        };
      }),
  );
}

export function brokenClaims(trial: Trial): Problem[] {
  const broken = trial.claims.all.flatMap((claim) => judgeClaim(trial, claim) ?? []);
  return broken.length > 0 ? broken.slice(0, 1) : unclaimedDeletions(trial);
}
