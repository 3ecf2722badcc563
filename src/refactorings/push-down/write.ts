import { ts } from "ts-morph";
import type { Class } from "../../analysis/classes/classes.js";
import { memberUsesIn, usesOf } from "../../analysis/classes/member-uses.js";
import { inheritedAs, isHashPrivate, membersOf, privateSetterOf, type Member } from "../../analysis/classes/members.js";
import { isInMembers } from "../../analysis/classes/needs.js";
import { lineBelow, overriddenBy, overridesOf } from "../../analysis/classes/overrides.js";
import { valueSlotOf } from "../../analysis/compare/counterparts.js";
import { hasModifier, isReference } from "../../analysis/syntax/nodes.js";
import { Destination, type Rewrite } from "../../editing/destination.js";
import type { Draft } from "../../editing/draft.js";
import { addCopies, addMember, withComments } from "../../editing/members/move-member.js";
import { PrivateAccess } from "../../editing/members/private-access.js";
import { declareMember } from "../../editing/members/signatures.js";
import { classValueAt } from "../../editing/names/class-names.js";
import { commentsOf, commentText, docCommentOf, extentOf } from "../../editing/text/comments.js";
import { makeAbstract, modifierEdits, withVisibility } from "../../editing/text/modifiers.js";
import { paragraphs, words } from "../../editing/text/writer.js";
import { mappingDown, unmapped } from "../../editing/types/type-mapping.js";
import { unique } from "../../model/collections.js";
import { reboundSuper } from "../shared/super-uses.js";
import type { PushDownPlan } from "./plan.js";
import { redirectLinksToMember, rewriteLinksInPlace } from "../../editing/names/doc-links.js";

/** Copies the members into each target, and takes them out of the source. */
export class PushDownWriter {
  /** The private members that stay in the source, and that the code which goes needs. */
  private readonly opened: readonly Member[];
  private readonly privateAccess: PrivateAccess;

  constructor(
    private readonly draft: Draft,
    private readonly plan: PushDownPlan,
  ) {
    const used = plan.targets.length > 0 ? plan.usesOfStaying() : [];
    this.opened = unique(used.map(({ member }) => member)).filter(({ visibility }) => visibility === "private");
    this.privateAccess = new PrivateAccess(draft.project, [plan.source], this.opened);
  }

  write(): void {
    const { draft, plan } = this;
    for (const member of plan.members) {
      const homes = plan.targets.filter((target) => plan.membersFor(target).includes(member));
      if (!plan.declared.includes(member)) redirectLinksToMember(draft, member, homes);
      // Every subclass has one of its own already.
      if (homes.length === 0 && !plan.declared.includes(member))
        for (const declaration of member.declarations) draft.claims.state({ kind: "deletes", declaration });
    }
    for (const target of plan.targets) this.writeInto(target);
    for (const member of plan.members) {
      for (const declaration of member.declarations)
        if (!ts.isParameter(declaration)) draft.fileOf(declaration).remove(declaration);
      if (plan.declared.includes(member)) this.declare(member);
      else for (const override of overridesOf(draft.project, member)) this.release(override, member);
      for (const {
        via,
        node,
        on: [within],
      } of plan.references.get(member) ?? []) {
        const isOwnNow = via === "super" && within && plan.targets.includes(within);
        const keyword = isOwnNow && reboundSuper(draft, { key: member.key, node, via, writes: false }, within);
        if (keyword) draft.fileOf(node).replace(keyword, "this");
      }
    }
    this.openUp();
    this.openSetters();
    rewriteLinksInPlace(draft);
    draft.reshaped.add(plan.source);
  }

  private declare(member: Member): void {
    const here = Destination.at(this.draft, member.owner);
    const overrides = hasModifier(member.declarations[0], ts.SyntaxKind.OverrideKeyword);
    const modifiers = words(here.write.visibility(member.visibility), "abstract", overrides && "override");
    const commentOn = (declaration: ts.Node): string | undefined => {
      const doc = docCommentOf(declaration);
      return doc && commentText(declaration.getSourceFile(), doc);
    };
    here.file.insertAfter(
      member.declarations[0],
      declareMember(here, member, unmapped(here), { modifiers, commentOn }),
      { tight: member.kind === "field" },
    );
    if (member === this.plan.declared[0]) makeAbstract(here.file, member.owner);
  }

  private writeInto(target: Class): void {
    const to = Destination.at(this.draft, target);
    const members = this.plan.membersFor(target);
    for (const { key, name } of members.filter(isHashPrivate)) {
      const taken = membersOf(target).get(key);
      if (taken)
        this.draft.conflict(
          taken.declarations[0],
          "name-taken",
          `There is a ${name} here already.`,
          "Rename one of the two first.",
        );
    }
    const overrides = (member: Member): boolean =>
      this.plan.declared.includes(member) && this.draft.saysOverride(target);
    addCopies(
      to,
      target,
      members,
      (member) => ({
        rewrite: this.rewriteFor(to, member, target),
        modifiers: { add: overrides(member) ? ["override"] : [] },
        leaving: members.filter((found) => !this.plan.declared.includes(found)),
      }),
      "first",
    );
  }

  private rewriteFor(to: Destination, member: Member, target: Class): Rewrite {
    const { privateAccess } = this;
    const { project, members } = this.plan;
    const types = mappingDown(to, member, target);
    const uses = usesOf(project.checker, member);
    const ownStatics = uses
      .filter(({ key }) => members.some((moved) => moved.isStatic && moved.key === key))
      .flatMap(({ node }) =>
        ts.isPropertyAccessExpression(node) && isReference(node.expression) ? [node.expression] : [],
      );
    return (node) =>
      ownStatics.some((name) => name === node)
        ? classValueAt(to, target)
        : (privateAccess.outside(node) ?? types.rewrite(node));
  }

  /** An override of nothing may not say that it is one. It keeps what the comments on the member said, if no copy does. */
  private release(override: Member, member: Member): void {
    const { draft, plan } = this;
    const { project } = draft;
    const above = overriddenBy(project, override);
    const stillInherits =
      above !== member ||
      (member.isStatic ? overriddenBy(project, member) : inheritedAs(project.checker, member)) !== undefined ||
      plan.targets.some(
        (target) => target !== override.owner && lineBelow(project, override.owner, plan.source).includes(target),
      );
    if (stillInherits || !project.isEditable(override.owner.getSourceFile())) return;
    const file = draft.fileOf(override.owner);
    const [first] = override.declarations;
    const isCopied = plan.targets.some((target) => plan.membersFor(target).includes(member));
    const comments =
      isCopied || ts.isParameter(first)
        ? []
        : member.declarations.flatMap((declaration) =>
            commentsOf(declaration, { ...extentOf(declaration), end: declaration.getStart() }),
          );
    const own = file.text.slice(extentOf(first).start, first.getStart());
    const heading = withComments(`${own}.`, comments).slice(0, -own.length - 1);
    if (heading) file.insert(extentOf(first).start, heading);
    for (const declaration of override.declarations) file.apply(modifierEdits(declaration, { remove: ["override"] }));
  }

  /** A private setter that stays must let in the code that goes. */
  private openSetters(): void {
    const { draft, plan } = this;
    const written = plan.targets.length > 0 ? plan.usesOfStaying().filter(({ use }) => use.writes) : [];
    for (const member of unique(written.map((found) => found.member))) {
      const setter = privateSetterOf(member);
      if (setter) draft.fileOf(setter).apply(modifierEdits(setter, withVisibility("protected")));
    }
  }

  private openUp(): void {
    const { draft, plan, privateAccess } = this;
    const { source, members } = plan;
    const here = Destination.at(draft, source);
    const written = plan
      .usesOfStaying()
      .filter(({ use }) => use.writes)
      .map(({ member }) => member);
    for (const member of this.opened) {
      const typeOf = (): string => unmapped(here).textOf(valueSlotOf(draft.checker, member.declarations[0]));
      const accessors = privateAccess.accessorsFor(here.write, member, typeOf, written.includes(member));
      addMember(here.file, source, paragraphs(...accessors), "protected");
      for (const declaration of accessors.length > 0 ? [] : member.declarations) {
        here.file.apply(modifierEdits(declaration, withVisibility("protected")));
        const name = privateAccess.nameOf(member.key);
        if (name) here.file.replace(declaration.name, name);
      }
    }
    for (const { node } of memberUsesIn(draft.checker, source, source)) {
      const name =
        ts.isPropertyAccessExpression(node) && !isInMembers(members, node)
          ? privateAccess.inside(node.name)
          : undefined;
      if (name && ts.isPropertyAccessExpression(node)) here.file.replace(node.name, name);
    }
  }
}
