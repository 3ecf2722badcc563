// Where a field gets another value from code that does not name it, as `Object.assign(this, saved)` gives it one.
import { ts } from "ts-morph";
import { memoizedWithin } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { isAmbient } from "../classes/classes.js";
import { hierarchyOf } from "../classes/hierarchy.js";
import { isMemberDeclaration, memberNameOf, ownerOf } from "../classes/members.js";
import { whoSets } from "../escape/own-properties.js";
import { isStatic, isThis, unwrap } from "../syntax/nodes.js";
import { worstOf, type Hazard } from "./model.js";

/** Filling an object that is being made replaces nothing that was in use. */
function isBeingMade(object: ts.Node): boolean {
  const node = ts.isExpression(object) ? unwrap(object) : object;
  const code = ts.findAncestor(node, ts.isFunctionLike);
  return ts.isNewExpression(node) || (isThis(node) && !!code && ts.isConstructorDeclaration(code));
}

/** This follows the field's class through the project, so ask it only about the few fields that an edit depends on. */
export const unnamedWriteOf = memoizedWithin((project: Project, field: ts.Node): Hazard | undefined => {
  if (!isMemberDeclaration(field) || ts.isFunctionLike(field) || isStatic(field) || isAmbient(field)) return undefined;
  const owner = ownerOf(field);
  if (!owner || ts.isPrivateIdentifier(field.name)) return undefined;
  return worstOf(
    whoSets(project, hierarchyOf(project).familyOf(owner), memberNameOf(field.name))
      .filter(({ node }) => !isBeingMade(node))
      .map(({ node, certainty }) => ({ at: node, isProved: certainty === "proved" })),
  );
});
