import { ts } from "ts-morph";
import { unique } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { contains, isAssignment, isWritten } from "../syntax/nodes.js";
import { instanceTypeOf } from "./classes.js";
import { familyOfMember, type MemberFamily } from "./member-family.js";
import type { Access } from "./member-uses.js";
import { initializerOf, isDecorated, isMemberDeclaration, keyOf, type Member, membersOf, ownerOf } from "./members.js";
import { referencesToMember } from "./references.js";
import { canBeDropped, changeMadeBy } from "../effects/effects.js";

/** A write whose statement can go, or be left as its value alone. */
export interface IdleWrite {
  readonly statement: ts.ExpressionStatement;
  readonly value: ts.Expression | undefined;
}

/** What stands in the way of deleting a member, and what would go with it. */
export interface RemainingUses {
  readonly family: MemberFamily;
  readonly writes: readonly IdleWrite[];
  readonly uses: readonly { readonly node: ts.Node; readonly how: string }[];
  /** The values that would no longer be worked out. One that is proved to have effects is among the uses too. */
  readonly initializers: readonly ts.Expression[];
}

function idleWriteAt(project: Project, { node, receiver }: Access): IdleWrite | undefined {
  const write = node.parent;
  const statement = write.parent;
  if (
    !ts.isExpression(node) ||
    !isWritten(node) ||
    !ts.isExpressionStatement(statement) ||
    (receiver && !canBeDropped(project, receiver))
  )
    return undefined;
  const value = isAssignment(write) ? write.right : undefined;
  // `??=` and its like evaluate their value only sometimes.
  const isLazy = isAssignment(write) && /^(&&|\|\||\?\?)=$/.test(ts.tokenToString(write.operatorToken.kind) ?? "");
  const hasEffects = !!value && !canBeDropped(project, value);
  return isLazy && hasEffects ? undefined : { statement, value: hasEffects ? value : undefined };
}

function closesAnIterator(checker: ts.TypeChecker, { name, owner }: Member): boolean {
  return ["return", "throw"].includes(name) && !!instanceTypeOf(checker, owner).getProperty("next");
}

export function remainingUsesOf(project: Project, member: Member): RemainingUses {
  const { checker } = project;
  const family = familyOfMember(project, member.declarations[0]);
  const { declarations } = family;
  const isOwn = (node: ts.Node): boolean =>
    declarations.some((found) => !ts.isParameter(found) && contains(found, node));
  const isStored = declarations.every((found) => !ts.isAccessor(found) && !ts.isMethodDeclaration(found));
  const outside = family.accesses.filter(({ node }) => !isOwn(node));
  const writes = outside.flatMap((access) => (isStored ? idleWriteAt(project, access) : undefined) ?? []);
  const isIdle = (node: ts.Node): boolean =>
    writes.some(({ statement, value }) => contains(statement, node) && !(value && contains(value, node)));
  const members = declarations.filter(isMemberDeclaration).flatMap((found) => {
    const owner = ownerOf(found);
    return (owner && membersOf(owner).get(keyOf(found))) ?? [];
  });
  const foreign = declarations.find((found) => project.whyNotEditable(found.getSourceFile(), false));
  const inTypes = referencesToMember(project, member).filter(({ via, node }) => via === "type" && !isOwn(node));
  const initializers = unique(members).flatMap((found) => initializerOf(found) ?? []);
  const at = (how: string) => (node: ts.Node) => ({ node, how });
  const uses = [
    ...outside
      .map(({ node }) => node)
      .filter((node) => !isIdle(node))
      .map(at("is used here")),
    ...inTypes.map(({ node }) => node).map(at("is named in this type")),
    ...family.conversions.map(at("is needed here, to fit the type that this value is given")),
    ...(foreign && family.conversions.length === 0 ? [member.declarations[0]] : []).map(
      at("overrides or implements a member of code that Heirloom cannot edit, which may call it"),
    ),
    ...initializers
      .filter((value) => changeMadeBy(project, value)?.isProved)
      .map(at("gets its value from code that may have effects")),
    ...(closesAnIterator(checker, member) ? [member.declarations[0]] : []).map(
      at("is called when a loop over this iterator ends early"),
    ),
    ...unique(members)
      .filter(isDecorated)
      .map(({ declarations: [first] }) => first)
      .map(at("has a decorator, through which it may be used")),
  ];
  return { family, writes, uses, initializers };
}
