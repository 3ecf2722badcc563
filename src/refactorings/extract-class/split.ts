import { ts } from "ts-morph";
import { classOfType, type Class } from "../../analysis/classes/classes.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { memberUsesIn, thisValuesIn, usesOf, type MemberUse } from "../../analysis/classes/member-uses.js";
import {
  inheritedAs,
  initializerOf,
  isAbstractMember,
  isDecorated,
  membersOf,
  type Member,
} from "../../analysis/classes/members.js";
import { alwaysReturnsThis } from "../../analysis/classes/methods.js";
import { isInMembers, withPrivateNeeds } from "../../analysis/classes/needs.js";
import { overridesOf } from "../../analysis/classes/overrides.js";
import { accessesToMember, referencesToMember } from "../../analysis/classes/references.js";
import { findUnseenUse } from "../../analysis/frameworks/unseen-uses.js";
import { callOf, contains, isThis, isWritten, unwrap } from "../../analysis/syntax/nodes.js";
import { alternativesOf } from "../../analysis/syntax/types.js";
import { groupBy } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { isPublished } from "../../analysis/modules/public-surface.js";
import { isCalledImplicitly } from "../../analysis/classes/implicit-members.js";
import { whereLost, whoAsksFor, whoReplaces } from "../../analysis/escape/members.js";
import { escapeOf } from "../../analysis/escape/escape.js";

/** A forwarder costs less than a risk, where the member is public or the code has its name. */
function isAskedFor(project: Project, family: readonly Class[], { name, visibility }: Member): boolean {
  const askers = whoAsksFor(project, family, name, "lose");
  if (visibility === "public") return askers.length + whereLost(escapeOf(project, family)).length > 0;
  return askers.some(({ certainty, isByName }) => certainty === "proved" || isByName);
}

/** Decides what goes into the part, what the owner forwards to it, and what the part needs of its owner. */
export class Split {
  readonly members: readonly Member[];
  /** The members that the owner goes on having, as forwarders. */
  readonly forwarded: readonly Member[];
  /** The uses of moved members in the code that stays, which will go straight to the part. */
  readonly redirected: readonly MemberUse[];
  /** The uses in the moved code that have to go through the owner, by key. */
  readonly throughOwner: ReadonlyMap<string, MemberUse[]>;
  /** Where the moved code hands on `this`, and so means the owner. */
  readonly ownerValues: readonly ts.Node[];
  /** Where it comes to mean the part: as a fluent result, or bound to a method that moves. */
  readonly partValues: readonly ts.Node[];
  private readonly fluent: readonly Member[];
  /** Members that a subclass overrides, and methods that are assigned to. Only the owner knows which one is meant. */
  private readonly replaceable: readonly Member[];

  constructor(
    readonly project: Project,
    readonly owner: Class,
    chosen: readonly Member[],
  ) {
    const { checker } = project;
    const isSetUp = (use: ts.Node, need: Member): boolean =>
      need.kind === "field" &&
      ts.findAncestor(use, ts.isFunctionLike)?.kind === ts.SyntaxKind.Constructor &&
      ts.isBinaryExpression(use.parent) &&
      use.parent.left === use;
    this.members = withPrivateNeeds(project, chosen, (need) => !isDecorated(need) && !isAbstractMember(need), isSetUp);
    this.fluent = this.members.filter((member) => alwaysReturnsThis(member));
    this.replaceable = this.members.filter(
      (member) =>
        overridesOf(project, member).length > 0 ||
        (member.kind === "method" &&
          (accessesToMember(project, member).some(({ node }) => ts.isExpression(node) && isWritten(node)) ||
            whoReplaces(project, hierarchyOf(project).familyOf(owner), member.name).length > 0)),
    );

    const staying = memberUsesIn(checker, owner, owner).filter(({ node }) => !this.isMoved(node));
    const moved = this.members.flatMap((member) => usesOf(checker, member)).filter(({ via }) => via !== "super");
    this.redirected = staying.filter((use) => this.memberFor(use.key) && this.canGoDirect(use));
    this.throughOwner = groupBy(
      moved.filter(
        (use) =>
          use.via === "this" && !use.key.startsWith("static ") && !(this.memberFor(use.key) && this.canGoDirect(use)),
      ),
      ({ key }) => key,
    );
    const values = this.members.flatMap((member) =>
      member.declarations
        .flatMap((declaration) =>
          member.isStatic || ts.isParameter(declaration) ? [] : thisValuesIn(declaration, owner),
        )
        .map((value) => ({
          value,
          isPart: (this.isFluent(member) && this.isReturned(value, member)) || this.bindsMovedMethod(value),
        })),
    );
    this.ownerValues = values.filter(({ isPart }) => !isPart).map(({ value }) => value);
    this.partValues = values.filter(({ isPart }) => isPart).map(({ value }) => value);

    const isCalledOnOwner = (member: Member): boolean =>
      this.throughOwner.has(member.key) ||
      moved.some(({ key, via }) => key === member.key && via === "other") ||
      staying.some((use) => use.key === member.key && !this.redirected.includes(use));
    const instanceMembers = this.members.filter(({ isStatic }) => !isStatic);
    const used = instanceMembers.filter((member) => isCalledOnOwner(member) || this.isUsedOutside(member));
    // A package's users are outside too. And with no use at all in the project, the uses must be elsewhere.
    const hasUnseenUsers = isPublished(project, owner) || used.length + this.redirected.length === 0;
    this.forwarded = instanceMembers.filter(
      (member) => used.includes(member) || (hasUnseenUsers && member.visibility === "public"),
    );
  }

  memberFor(key: string): Member | undefined {
    const member = membersOf(this.owner).get(key);
    return member && this.members.includes(member) ? member : undefined;
  }

  isMoved(node: ts.Node): boolean {
    return isInMembers(
      this.members.filter(({ declarations }) => !ts.isParameter(declarations[0])),
      node,
    );
  }

  /** It returns `this` on every path. In the part that is the part, and the forwarder returns the owner. */
  isFluent(member: Member): boolean {
    return this.fluent.includes(member);
  }

  isUsedOutside(member: Member): boolean {
    const { project, owner } = this;
    if (member.visibility === "private" && member.name.startsWith("#")) return false;
    return (
      inheritedAs(project.checker, member) !== undefined ||
      isCalledImplicitly(member.name) ||
      (!member.isStatic && findUnseenUse(project, hierarchyOf(project).familyOf(owner), member.name) !== undefined) ||
      overridesOf(project, member).length > 0 ||
      referencesToMember(project, member).some(
        ({ node, via }) => via === "contract" || via === "type" || !contains(owner, node),
      ) ||
      (!member.isStatic && isAskedFor(project, hierarchyOf(project).familyOf(owner), member))
    );
  }

  /** A function in a field is called with whatever holds it for `this`. */
  private showsReceiver(member: Member, use: ts.Node): boolean {
    if (member.kind === "method" || !callOf(use)) return false;
    const initializer = initializerOf(member);
    const signatures = this.project.checker.getTypeAtLocation(use).getNonNullableType().getCallSignatures();
    return (
      (!!initializer && ts.isFunctionExpression(unwrap(initializer))) ||
      signatures.some(({ thisParameter }) => thisParameter)
    );
  }

  private isReturned(value: ts.Node, { declarations }: Member): boolean {
    const statement = ts.findAncestor(value, ts.isReturnStatement);
    const within = ts.findAncestor(value, ts.isFunctionLike);
    return (
      !!statement?.expression &&
      unwrap(statement.expression) === value &&
      declarations.some((found) => found === within)
    );
  }

  /** In `this.m.bind(this)`, both go on meaning the part. */
  private bindsMovedMethod(value: ts.Node): boolean {
    const call = value.parent;
    const callee = ts.isCallExpression(call) && call.arguments[0] === value ? call.expression : undefined;
    const method =
      callee && ts.isPropertyAccessExpression(callee) && /^(bind|call|apply)$/.test(callee.name.text)
        ? callee.expression
        : undefined;
    const member =
      method && ts.isPropertyAccessExpression(method) && isThis(method.expression)
        ? this.memberFor(method.name.text)
        : undefined;
    return member !== undefined && !this.replaceable.includes(member) && !this.isFluent(member);
  }

  /** Whether a use of a moved member can be made on the part: no subclass has a say, and the receiver does not show. */
  private canGoDirect({ key, node, via, writes }: MemberUse): boolean {
    const member = this.memberFor(key);
    if (!member || via === "super" || this.replaceable.includes(member) || this.showsReceiver(member, node))
      return false;
    if (this.isMoved(node) && ts.isBindingElement(node)) return member.kind !== "method";
    if (!ts.isPropertyAccessExpression(node) || (via === "other" && !member.isStatic && this.isMoved(node)))
      return false;
    const { checker } = this.project;
    const receivers = alternativesOf(checker, checker.getNonNullableType(checker.getTypeAtLocation(node.expression)));
    if (via === "other" && !member.isStatic && !(receivers.length === 1 && receivers.every(classOfType))) return false;
    if (member.kind !== "method" || member.isStatic) return true;
    const call = callOf(node);
    const bound = ts.isPropertyAccessExpression(node.parent) ? callOf(node.parent)?.arguments[0] : undefined;
    if (!call) return !writes && this.isMoved(node) && !!bound && isThis(bound) && this.bindsMovedMethod(bound);
    const isChained =
      this.isMoved(node) && ts.isReturnStatement(call.parent) && this.fluent.some((user) => isInMembers([user], node));
    return !this.isFluent(member) || ts.isExpressionStatement(call.parent) || isChained;
  }
}
