import { ts } from "ts-morph";
import { classNameOf, constructorOf, type Class } from "../../analysis/classes/classes.js";
import { mayBeExtended, memberAt, subclassesMay } from "../../analysis/classes/cursor.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { memberUsesIn } from "../../analysis/classes/member-uses.js";
import {
  inheritedAs,
  isAbstractMember,
  isDecorated,
  isReadonly,
  membersOf,
  type Member,
} from "../../analysis/classes/members.js";
import { firstDeclared, hasOwnInstances, lineBelow } from "../../analysis/classes/overrides.js";
import { placeholderOf } from "../../analysis/classes/placeholder.js";
import { accessesToMember } from "../../analysis/classes/references.js";
import { valueSlotOf } from "../../analysis/compare/counterparts.js";
import { settingIn } from "../../analysis/construction/field-values.js";
import { hasModifier, isAbstract } from "../../analysis/syntax/nodes.js";
import { Destination } from "../../editing/destination.js";
import { Draft } from "../../editing/draft.js";
import { addFields, withComments } from "../../editing/members/move-member.js";
import { declareMember } from "../../editing/members/signatures.js";
import { commentsOf } from "../../editing/text/comments.js";
import { addDocTag, hasDocTag } from "../../editing/text/doc-tags.js";
import { makeAbstract } from "../../editing/text/modifiers.js";
import { words } from "../../editing/text/writer.js";
import { mappingDown, unmapped } from "../../editing/types/type-mapping.js";
import { NotApplicable, required } from "../../model/errors.js";
import type { Attempts, Context, Refactoring } from "../refactoring.js";

function supplies(draft: Draft, node: Class, member: Member): boolean {
  const own = membersOf(node).get(member.key);
  if (member.kind === "field" && !member.isStatic) return settingIn(draft.project, node, member.key) !== undefined;
  return own !== undefined && !isAbstractMember(own);
}

/** Each class with instances must supply the member. One that is only extended becomes abstract. */
function demandOfSubclasses(draft: Draft, member: Member): void {
  const { project } = draft;
  const { owner, name } = member;
  for (const node of hierarchyOf(project).descendantsOf(owner)) {
    if (isAbstract(node) || lineBelow(project, node, owner).some((level) => supplies(draft, level, member))) continue;
    if (!hasOwnInstances(project, node) && ts.isClassDeclaration(node)) makeAbstract(draft.fileOf(node), node);
    else
      draft.conflict(
        node,
        "missing-member",
        `${classNameOf(node)} does not supply ${name}.`,
        `Give ${classNameOf(node)} its own ${name} first.`,
      );
  }
}

/** A subclass that only assigns the field has to declare it, now that the base does not. */
function declareWhereAssigned(draft: Draft, member: Member): void {
  const { project, checker } = draft;
  for (const node of hierarchyOf(project).descendantsOf(member.owner)) {
    if (
      !settingIn(draft.project, node, member.key) ||
      firstDeclared(lineBelow(project, node, member.owner), member.key)
    )
      continue;
    const here = Destination.at(draft, node);
    const type = mappingDown(here, member, node).textOf(valueSlotOf(checker, member.declarations[0]));
    const modifiers = words(
      here.write.visibility(member.visibility),
      draft.saysOverride(node) && "override",
      isReadonly(member) && "readonly",
    );
    addFields(
      here.file,
      node,
      [
        {
          code: here.write.statement(words(modifiers, `${here.copy(member.declarations[0].name)}: ${type}`)),
          followsClosely: true,
        },
      ],
      "last",
    );
  }
}

function declareAbstract(draft: Draft, member: Member): void {
  const { project, checker } = draft;
  const { owner, declarations, name } = member;
  const here = Destination.at(draft, owner);
  if (ts.isClassExpression(owner))
    draft.conflict(
      owner,
      "instantiated",
      `${classNameOf(owner)} is a class expression, so it cannot be abstract.`,
      "Use a subclass in its place first.",
    );
  if (isDecorated(member))
    draft.conflict(
      declarations[0],
      "decorator",
      `${name} has a decorator, which an abstract member cannot.`,
      "Move the decorator to the subclasses first.",
    );
  for (const { node } of accessesToMember(project, member).filter(({ via }) => via === "super"))
    draft.conflict(
      node,
      "super-binding",
      `This calls the placeholder ${name}, which would be gone.`,
      "Remove the call first.",
    );
  const overrides = inheritedAs(checker, member) !== undefined && draft.saysOverride(owner);
  const modifiers = words(here.write.visibility(member.visibility), "abstract", overrides && "override");
  const code = withComments(
    declareMember(here, member, unmapped(here), { modifiers }),
    declarations.flatMap((declaration) => commentsOf(declaration)),
  );
  for (const declaration of declarations) {
    here.file.remove(declaration);
    draft.claims.state({ kind: "deletes", declaration });
  }
  here.file.insertAfter(declarations[0], code, { tight: member.kind === "field" });
  makeAbstract(here.file, owner);
  if (member.kind !== "field") return;
  declareWhereAssigned(draft, member);
  const body = constructorOf(owner)?.body;
  const early = body && memberUsesIn(checker, body, owner).find(({ key }) => key === member.key);
  const message = `${classNameOf(owner)}'s constructor uses ${name}, which it cannot once that is abstract.`;
  if (early) draft.conflict(early.node, "initialization", message, "Pass the value to the constructor first.");
}

function* plan({ project, cursor }: Context): Attempts {
  const member = required(memberAt(cursor) ?? undefined, "a member at the cursor");
  const { owner, declarations } = member;
  if (!isAbstract(owner) && hierarchyOf(project).childrenOf(owner).length === 0)
    throw new NotApplicable(`No class of the project extends ${classNameOf(owner)}.`);
  const draft = new Draft(project, declarations[0]);
  demandOfSubclasses(draft, member);
  if (member.isStatic) addDocTag(draft.fileOf(owner), declarations[0], "@abstract");
  else declareAbstract(draft, member);
  draft.reshaped.add(owner);
  yield draft;
}

function isCandidate(member: Member | null): member is Member {
  return member !== null && placeholderOf(member) !== undefined && !hasDocTag(member.declarations[0], "@abstract");
}

export const requireInSubclasses: Refactoring = {
  id: "require-in-subclasses",
  group: "rewrite",
  summary: "make a placeholder member one that every subclass has to supply",
  whereToPoint: "Put the cursor on a member that has a literal for a placeholder, or a body that only throws.",
  options: {},
  match(cursor) {
    const member = memberAt(cursor);
    if (!isCandidate(member) || hasModifier(member.declarations[0], ts.SyntaxKind.OverrideKeyword)) return undefined;
    const isLikely =
      placeholderOf(member) === "throws"
        ? mayBeExtended(cursor, member.owner)
        : subclassesMay(cursor, member, "redefines");
    return isLikely ? `Require in subclasses: ${member.name}` : undefined;
  },
  accepts: (cursor) => isCandidate(memberAt(cursor)),
  questions: [],
  plan,
};
