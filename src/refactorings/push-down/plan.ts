import { ts } from "ts-morph";
import { classNameOf, type Class } from "../../analysis/classes/classes.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { usesOf, type MemberUse } from "../../analysis/classes/member-uses.js";
import { inheritedAs, isAbstractMember, isDecorated, membersOf, type Member } from "../../analysis/classes/members.js";
import { isInMembers, withPrivateNeeds } from "../../analysis/classes/needs.js";
import { findInstantiation, firstDeclared, lineBelow, overridesOf } from "../../analysis/classes/overrides.js";
import { referencesToMember, type Reference } from "../../analysis/classes/references.js";
import { isTiedToConstructor } from "../../analysis/construction/field-values.js";
import { contains, isAbstract, thisOwnerOf } from "../../analysis/syntax/nodes.js";
import { unique } from "../../model/collections.js";
import { NotApplicable } from "../../model/errors.js";
import { listed } from "../../model/words.js";
import type { Project } from "../../workspace/project.js";
import { isCalledImplicitly } from "../../analysis/classes/implicit-members.js";

/** Decides what goes down with some members, and to which subclasses. */
export class PushDownPlan {
  readonly members: readonly Member[];
  /** The places that need each member, apart from the code that goes with it. */
  readonly references: ReadonlyMap<Member, readonly Reference[]>;
  readonly targets: readonly Class[];
  /** The members that the source goes on declaring, as abstract, since they are used through its type. */
  readonly declared: readonly Member[];

  constructor(
    readonly project: Project,
    readonly source: Class,
    readonly chosen: readonly Member[],
    named: readonly Class[],
    /** The members that the user wants declared. */
    wanted: readonly Member[] = [],
  ) {
    // A static would become one for each subclass.
    const canGo = (need: Member): boolean =>
      !isDecorated(need) &&
      !isTiedToConstructor(project, need) &&
      !(need.isStatic && need.kind === "field") &&
      !isAbstractMember(need);
    this.members = withPrivateNeeds(project, chosen, canGo);
    this.references = new Map(
      this.members.map((member) => [
        member,
        referencesToMember(project, member).filter(({ node }) => !isInMembers(this.members, node)),
      ]),
    );
    this.declared = chosen.filter(
      (member) => (wanted.includes(member) || this.isUsedOnSource(member)) && this.canBeDeclared(member),
    );
    this.targets = this.topmost(named.length > 0 ? named : chosen.flatMap((member) => this.usersOf(member)));
  }

  /** Whether there is nowhere to go and no reason against going. */
  insistOnTargets(): void {
    if (this.targets.length > 0 || this.chosen.some((member) => overridesOf(this.project, member).length > 0)) return;
    const names = listed(this.chosen.map(({ name }) => name));
    throw new NotApplicable(
      `No subclass of ${classNameOf(this.source)} uses ${names}. Say where it should go with --to.`,
    );
  }

  /** Whether a class gets a member from the source today. */
  inherits(node: Class, { key }: Member): boolean {
    return key.includes("#") || !firstDeclared(lineBelow(this.project, node, this.source), key);
  }

  isUnderTarget(node: Class): boolean {
    return this.targets.some((target) => hierarchyOf(this.project).isOrExtends(node, target));
  }

  /** What a target gets: the chosen members that it inherits, and what those need. */
  membersFor(target: Class): Member[] {
    const wanted = (member: Member): boolean =>
      this.inherits(target, member) && (isAbstract(target) || !isAbstractMember(member));
    const going = new Set(this.chosen.filter(wanted));
    for (const member of going) {
      for (const { key } of usesOf(this.project.checker, member)) {
        const need = this.members.find((found) => found.key === key);
        if (need && wanted(need)) going.add(need);
      }
    }
    return this.members.filter((member) => going.has(member));
  }

  /** What the code that goes uses of the members that stay in the source. */
  usesOfStaying(): { readonly use: MemberUse; readonly member: Member }[] {
    return this.members
      .flatMap((member) => usesOf(this.project.checker, member))
      .flatMap((use) => {
        const member = use.via === "super" ? undefined : membersOf(this.source).get(use.key);
        return member && !this.members.includes(member) ? [{ use, member }] : [];
      });
  }

  /** Whether code can reach a member without naming the source's declaration of it. */
  isUsedUnseen(member: Member): boolean {
    return inheritedAs(this.project.checker, member) !== undefined || isCalledImplicitly(member.name);
  }

  private isUsedOnSource(member: Member): boolean {
    const below = hierarchyOf(this.project).descendantsOf(this.source);
    return !!this.references
      .get(member)
      ?.some(
        ({ via, on }) => via !== "super" && (on.includes(this.source) || !on.some((node) => below.includes(node))),
      );
  }

  private canBeDeclared(member: Member): boolean {
    const { project, source } = this;
    // An abstract member has no code for `super` to call, and an abstract field no value for a constructor to read.
    const isEarly = (node: ts.Node): boolean =>
      member.kind === "field" &&
      contains(source, node) &&
      !ts.isMethodDeclaration(thisOwnerOf(node)) &&
      !ts.isAccessor(thisOwnerOf(node));
    const isCalledAbove = this.references.get(member)?.some(({ via, node }) => via === "super" || isEarly(node));
    return (
      !member.isStatic &&
      member.visibility !== "private" &&
      !isAbstractMember(member) &&
      !isCalledAbove &&
      ts.isClassDeclaration(source) &&
      !findInstantiation(project, source)
    );
  }

  private usersOf(member: Member): Class[] {
    const hierarchy = hierarchyOf(this.project);
    const below = hierarchy.descendantsOf(this.source);
    if (this.isUsedUnseen(member) || this.declared.includes(member))
      return hierarchy.childrenOf(this.source).filter((child) => this.inherits(child, member));
    const users = (this.references.get(member) ?? []).flatMap(({ via, on }) =>
      via === "super"
        ? on.flatMap((node) => (membersOf(node).has(member.key) ? hierarchy.parentsOf(node) : [node]))
        : on,
    );
    return users.filter((node) => below.includes(node));
  }

  private topmost(classes: readonly Class[]): Class[] {
    const hierarchy = hierarchyOf(this.project);
    const tops = unique(classes).filter(
      (node) => !hierarchy.ancestorsOf(node).some((above) => classes.includes(above)),
    );
    return hierarchy.descendantsOf(this.source).filter((node) => tops.includes(node));
  }
}
