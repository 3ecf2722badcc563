import type { ts } from "ts-morph";
import { usesOf } from "../../analysis/classes/member-uses.js";
import { inheritedAs, isAbstractMember, membersOf, type Member } from "../../analysis/classes/members.js";
import { firstDeclared, lineBelow, overriddenBy } from "../../analysis/classes/overrides.js";
import type { Counterparts } from "../../analysis/compare/counterparts.js";
import { decoratorsOf } from "../../analysis/syntax/nodes.js";
import { Destination } from "../../editing/destination.js";
import type { Draft } from "../../editing/draft.js";
import { addFields, addMethods, joinPieces, type Piece } from "../../editing/members/move-member.js";
import type { TypeMapping } from "../../editing/members/signatures.js";
import { classValueAt } from "../../editing/names/class-names.js";
import { makeAbstract, modifierEdits, VISIBILITIES } from "../../editing/text/modifiers.js";
import { mappingUp } from "../../editing/types/type-mapping.js";
import { getOrCreate } from "../../model/collections.js";
import { RaisedMembers } from "../shared/raising/write-members.js";
import { reboundSuper } from "../shared/super-uses.js";
import { twinIn } from "./copies.js";
import type { PullUpPlan } from "./plan.js";
import { writePassedFields } from "./write-passed-fields.js";

/** Puts the members into the destination, and makes the subclasses' others their overrides. */
export class PullUpWriter {
  private readonly to: Destination;
  private readonly members: RaisedMembers;
  private readonly mappings = new Map<Member, TypeMapping>();

  constructor(
    private readonly draft: Draft,
    private readonly plan: PullUpPlan,
    /** Every type that the subclass gives the destination as an argument is to become the parameter again. */
    private readonly generalizes: boolean,
  ) {
    const { destination } = plan;
    this.to = Destination.at(draft, destination);
    this.members = new RaisedMembers(plan, {
      to: this.to,
      nameAt: (to) => classValueAt(to, destination),
      typesFor: this.typesFor,
      inherits: (member) => this.isInherited(member),
    });
  }

  write(): void {
    const { draft, plan, members, to } = this;
    const { destination } = plan;
    const placed = members.groups.flatMap((group) => this.inPlaceOfExisting(group));
    addFields(
      to.file,
      destination,
      placed.filter(({ member }) => member.kind === "field").flatMap(({ pieces }) => pieces),
      "last",
    );
    const constructor = writePassedFields(
      to,
      destination,
      [...plan.passedFields.values()],
      members.exposure,
      this.typesFor,
    );
    if (constructor) addFields(to.file, destination, [{ code: constructor, followsClosely: false }], "last");
    const accessors = members.accessors().map((code) => ({ code, followsClosely: false }));
    addMethods(to.file, destination, [
      ...accessors.map((piece) => ({ piece, visibility: "protected" as const })),
      ...placed
        .filter(({ member }) => member.kind !== "field")
        .flatMap(({ group, pieces }) =>
          pieces.map((piece) => ({ piece, visibility: members.exposure.visibilityOf(group) })),
        ),
    ]);
    const isOnlyDeclared = ({ key, members: [member] }: Counterparts): boolean =>
      plan.actions.get(key) === "declare" || isAbstractMember(member);
    if (members.groups.some(isOnlyDeclared)) makeAbstract(to.file, destination);
    const decorator = decoratorsOf(destination).length > 0 ? undefined : members.decorator();
    if (decorator) to.file.insert(destination.getStart(), `${decorator}\n`);
    members.leaveBehind((owner) => draft.saysOverride(owner));
    for (const { key } of members.groups) for (const override of plan.overridesOf(key)) this.markOverride(override);
    draft.reshaped.add(destination);
  }

  private readonly typesFor = (member: Member): TypeMapping =>
    getOrCreate(this.mappings, member, () => {
      const varying = this.plan.shared.get(member.key)?.sameCode?.map(([{ at }]) => at) ?? [];
      const types = mappingUp(this.to, member, this.plan.destination, (at) => this.generalizes || varying.includes(at));
      const keywords = this.reboundKeywordsIn(member);
      return { ...types, rewrite: (node) => (keywords.includes(node) ? "this" : types.rewrite(node)) };
    });

  /** The `super` keywords that reach a member of the destination, or of a class below it, which they would skip from there. */
  private reboundKeywordsIn(member: Member): ts.Node[] {
    const { project, destination, actions } = this.plan;
    const skipped = [...lineBelow(project, member.owner, destination).slice(1), destination];
    return (actions.get(member.key) === "move" ? usesOf(project.checker, member) : [])
      .filter(({ via, key }) => via === "super" && firstDeclared(skipped, key))
      .flatMap((use) => reboundSuper(this.draft, use, member.owner) ?? []);
  }

  private isInherited(member: Member): boolean {
    const { project, destination } = this.plan;
    const there = { ...member, owner: destination };
    return member.isStatic
      ? overriddenBy(project, there) !== undefined
      : inheritedAs(project.checker, there) !== undefined;
  }

  /** A member takes the place of its abstract declaration. Returns it if there is none, and it is yet to be placed. */
  private inPlaceOfExisting(group: Counterparts): { group: Counterparts; member: Member; pieces: Piece[] }[] {
    const [member] = group.members;
    const existing = membersOf(this.plan.destination).get(group.key);
    if (twinIn(this.plan.project, this.plan.destination, member)) return [];
    const isReplaced = existing && isAbstractMember(existing);
    const pieces = this.members.piecesFor(group, isReplaced ? [existing] : []);
    if (!isReplaced) return [{ group, member, pieces }];
    for (const declaration of existing.declarations) this.to.file.remove(declaration);
    this.to.file.insertAfter(existing.declarations[0], joinPieces(pieces));
    return [];
  }

  private markOverride(override: Member): void {
    const { draft } = this;
    if (!draft.project.isEditable(override.owner.getSourceFile())) return;
    const isHidden = override.visibility === "private";
    const add = [...(isHidden ? ["protected"] : []), ...(draft.saysOverride(override.owner) ? ["override"] : [])];
    for (const declaration of override.declarations) {
      const edits = modifierEdits(declaration, { add, remove: isHidden ? VISIBILITIES : [] });
      if (edits.length > 0) draft.fileOf(declaration).apply(edits);
    }
  }
}
