// The classes that an edit makes hold their parent in place of extending it, and what they use of that inner object.
import { ts } from "ts-morph";
import { chainOf } from "../../analysis/classes/chain.js";
import { classOfType, extendsOf, isAmbient, parentTypeOf, type Class } from "../../analysis/classes/classes.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { accessAt, isIterated, usesOf } from "../../analysis/classes/member-uses.js";
import { membersOf, type Member } from "../../analysis/classes/members.js";
import { accessesToMember } from "../../analysis/classes/references.js";
import { callOf, isWritten, wrapped } from "../../analysis/syntax/nodes.js";
import { typeAt } from "../../analysis/syntax/types.js";
import { memoized } from "../../model/collections.js";
import { originOfMember } from "../member-origins.js";
import type { Trial } from "../problem.js";
import { touchedClasses } from "../touched-classes.js";
import { isDiscarded } from "./results.js";
import { originOfOperation } from "../operations.js";

/** A use of one of the parent's members on the inner object. */
export interface Entry {
  readonly key: string;
  readonly isCalled: boolean;
  /** What the call returns goes on to the wrapper's code or its caller. */
  readonly isResultUsed: boolean;
}

/** The nodes are those of the program before the edit. */
export interface Wrapping {
  readonly old: Class;
  readonly family: readonly Class[];
  readonly parentType: ts.Type;
  /** The lost ancestors that have source, nearest first. */
  readonly parents: readonly Class[];
  readonly entries: readonly Entry[];
  /** The members that the inner object has in place of the parent's, to stand for the overrides. */
  readonly bridged: ReadonlySet<string>;
  /** The calls that took the instance, and are given the inner object. */
  readonly loans: readonly ts.Node[];
}

function entriesAt({ after }: Trial, added: ReadonlyMap<string, Member>, use: ts.Node): Entry[] {
  const access = accessAt(wrapped(use).parent);
  if (!access) return isIterated(use) ? [{ key: "[Symbol.iterator]", isCalled: true, isResultUsed: true }] : [];
  const call = callOf(access.node);
  // A member that the inner object adds opens one of the parent's up.
  const opener = added.get(access.name);
  const opened = opener ? usesOf(after.checker, opener).filter(({ via }) => via === "super") : [];
  return [opened[0]?.key ?? access.name].map((key) => ({
    key,
    isCalled: !!call,
    isResultUsed: !!call && !isDiscarded(after.checker, call),
  }));
}

function wrappingOf(trial: Trial, old: Class, image: Class): Wrapping[] {
  const { before, after, map } = trial;
  const parentType = extendsOf(old) && !extendsOf(image) ? parentTypeOf(before.checker, old) : undefined;
  const parents = chainOf(before, old).filter((node) => node !== old && !isAmbient(node));
  if (!parentType || parents.some((node) => map.imagesOf(node).length === 0)) return [];
  const holder = [...membersOf(image).values()].find(
    (member) => member.kind === "field" && !member.isStatic && !originOfMember(trial, member),
  );
  if (!holder) return [];
  const inner = classOfType(typeAt(after.checker, holder.declarations[0]));
  const isNew = inner && !isAmbient(inner) && !map.originOf(inner);
  const added = isNew ? membersOf(inner) : new Map<string, Member>();
  const uses = accessesToMember(after, holder)
    .map(({ node }) => node)
    .filter((node) => !isWritten(node));
  const isBridge = (member: Member): boolean => usesOf(after.checker, member).every(({ via }) => via !== "super");
  return [
    {
      old,
      family: hierarchyOf(before).familyOf(old),
      parentType,
      parents,
      entries: uses.flatMap((use) => entriesAt(trial, added, use)),
      bridged: new Set([...added.values()].filter(isBridge).map(({ key }) => key)),
      loans: uses
        .map((use) => wrapped(use).parent)
        .filter(ts.isCallOrNewExpression)
        .flatMap((call) => originOfOperation(map, call) ?? []),
    },
  ];
}

export const wrappingsIn = memoized((trial: Trial): readonly Wrapping[] =>
  touchedClasses(trial).flatMap(({ old, image }) =>
    image && !trial.claims.successorOf(old) ? wrappingOf(trial, old, image) : [],
  ),
);
