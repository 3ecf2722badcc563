import {
  classesIn,
  classNameOf,
  extendsOf,
  isAmbient,
  nameNodeOf,
  type Class,
} from "../../analysis/classes/classes.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { membersOf, type Member } from "../../analysis/classes/members.js";
import { lineBelow } from "../../analysis/classes/overrides.js";
import { isAbstract, statementOf } from "../../analysis/syntax/nodes.js";
import { originAt } from "../../analysis/syntax/symbols.js";
import { Destination } from "../../editing/destination.js";
import type { Draft } from "../../editing/draft.js";
import { forwardable, Forwarder } from "../../editing/members/forwarder.js";
import { addMember } from "../../editing/members/move-member.js";
import { hasDocTag } from "../../editing/text/doc-tags.js";
import { words } from "../../editing/text/writer.js";
import type { Project } from "../../workspace/project.js";
import type { Defect, Rule } from "../rule.js";
import { addOwnStatic, hasOwnStatic } from "../statics.js";

function addStub(draft: Draft, node: Class, member: Member): void {
  const symbol = originAt(draft.checker, member.declarations[0].name);
  if (member.kind === "field" || !symbol) {
    addOwnStatic(draft, node, member);
    return;
  }
  const here = Destination.at(draft, node);
  const { write } = here;
  const forwarder = new Forwarder(here, node, false);
  const forwarded = forwardable(symbol);
  const modifiers = words(write.visibility(member.visibility), "static", draft.saysOverride(node) && "override");
  const [signature] = forwarder.signaturesOf(forwarded);
  const call = member.kind === "method" && signature ? forwarder.callOf(signature) : undefined;
  const isStrict = draft.project.optionsFor(here.file.path).noUnusedParameters;
  const head = call
    ? write.parenthesized(
        words(modifiers, forwarder.keyOf(forwarded) + call.typeParameters),
        call.parameters.map((text) => (isStrict ? text.replace(/^(\.\.\.)?_?/, "$1_") : text)),
        `: ${call.result}`,
        1,
      )
    : words(modifiers, `get ${forwarder.keyOf(forwarded)}(): ${forwarder.typeOf(forwarded)}`);
  draft.claims.redefine(...member.declarations);
  const failure = write.string(`${classNameOf(node)}.${member.name} is not implemented.`);
  addMember(here.file, node, write.block(head, write.statement(`throw new Error(${failure})`)), member.visibility);
}

function defectsOf(project: Project, node: Class): Defect[] {
  const isRequired = (member: Member): boolean =>
    member.isStatic &&
    member.declarations.some((declaration) => hasDocTag(declaration, "@abstract")) &&
    !lineBelow(project, node, member.owner).some((level) => hasOwnStatic(project, member, level));
  return hierarchyOf(project)
    .ancestorsOf(node)
    .flatMap((ancestor) => [...membersOf(ancestor).values()].filter(isRequired))
    .map((member) => ({
      node: nameNodeOf(node) ?? extendsOf(node) ?? node,
      message: `${classNameOf(node)} lacks the static ${member.name}, which ${classNameOf(member.owner)} marks @abstract, so it gets only the placeholder.`,
      related: [[member.declarations[0].name, `${member.name} is required here.`]],
      fixes: membersOf(node).has(member.key)
        ? []
        : [
            {
              title: `Add a static ${member.name} to ${classNameOf(node)}, to fill in`,
              write(draft) {
                addStub(draft, node, member);
              },
            },
          ],
    }));
}

export const missingStatic: Rule = {
  id: "missing-static",
  number: 990005,
  severity: "error",
  summary: "A concrete class lacks a static that a base marks `@abstract`.",
  help: "Add the static to the class.",
  find: (project, file) =>
    classesIn(file)
      .filter(
        (node) =>
          extendsOf(node) && !isAbstract(node) && !isAmbient(node) && !hasDocTag(statementOf(node), "@abstract"),
      )
      // A mixin's class is not yet the one that is used.
      .filter((node) => !project.checker.getTypeAtLocation(extendsOf(node)?.expression ?? node).isTypeParameter())
      .flatMap((node) => defectsOf(project, node)),
};
