import { ts } from "ts-morph";
import {
  classNameOf,
  constructorOf,
  extendsOf,
  heritageOf,
  superCallOf,
  type Class,
  type Constructor,
} from "../../analysis/classes/classes.js";
import { accessAt, usesOf } from "../../analysis/classes/member-uses.js";
import { inheritedAs, isAbstractMember, isHashPrivate, membersOf } from "../../analysis/classes/members.js";
import { isAbstract } from "../../analysis/syntax/nodes.js";
import { declarationOf, symbolAt } from "../../analysis/syntax/symbols.js";
import { Destination } from "../../editing/destination.js";
import type { Draft } from "../../editing/draft.js";
import { setHeritage } from "../../editing/members/heritage.js";
import { modifierEdits } from "../../editing/text/modifiers.js";
import { mappingUp } from "../../editing/types/type-mapping.js";
import { isDefined } from "../../model/collections.js";
import type { ConflictCode } from "../../model/conflict-codes.js";
import type { Mentions } from "./mentions.js";
import { handOver } from "./hand-over.js";
import { servesOthers } from "../../analysis/classes/overrides.js";

/** Whether a constructor does nothing but hand its parameters to `super`, as the parent takes them. */
function onlyPassesOn(checker: ts.TypeChecker, node: Class, { parameters, body }: Constructor): boolean {
  const given = superCallOf(node)?.arguments ?? [];
  const isPassed = (parameter: ts.ParameterDeclaration, position: number): boolean =>
    !parameter.modifiers &&
    !parameter.initializer &&
    !!given[position] &&
    declarationOf(symbolAt(checker, given[position])) === parameter;
  return body.statements.length === 1 && given.length === parameters.length && parameters.every(isPassed);
}

/** Gives a parent the members of a subclass that has none of its own. */
export function foldIntoParent(draft: Draft, gone: Class, parent: Class, mentions: Mentions): void {
  const { project, checker } = draft;
  const [name, above] = [classNameOf(gone), classNameOf(parent)];
  const to = Destination.at(draft, parent);
  const keep = (node: ts.Node, code: ConflictCode, message: string): void => {
    draft.conflict(node, code, message, `Keep ${name}, or change this code first.`);
  };
  const constructor = constructorOf(gone);
  if (constructor && !onlyPassesOn(checker, gone, constructor))
    draft.conflict(
      constructor,
      "initialization",
      `${name}'s constructor does more than ${above}'s.`,
      `Move that work to where ${name} is created, or collapse ${above} instead.`,
    );

  const members = [...membersOf(gone).values()];
  const named = mentions.rewriteFor(to, parent);
  for (const member of members) {
    const existing = membersOf(parent).get(member.key);
    const callsIt = members.some((user) =>
      usesOf(checker, user).some(({ via, key }) => via === "super" && key === member.key),
    );
    if (
      existing &&
      ((servesOthers(project, parent) && !isAbstractMember(existing)) ||
        callsIt ||
        isHashPrivate(member) ||
        ts.isParameter(existing.declarations[0]))
    )
      keep(
        member.declarations[0],
        "hidden-member",
        `${name} has its own ${member.name}, and would no longer differ from ${above} in that.`,
      );
    else for (const declaration of existing?.declarations ?? []) to.file.remove(declaration);
  }
  handOver(
    to,
    gone,
    parent,
    members,
    (member) => {
      const types = mappingUp(to, member, parent, () => false);
      const keywords = usesOf(checker, member)
        .filter(({ via, key }) => via === "super" && membersOf(parent).has(key))
        .map(({ node }) => accessAt(node)?.receiver);
      return {
        rewrite: (node) =>
          keywords.some((keyword) => keyword === node) ? "this" : (named(node) ?? types.rewrite(node)),
        modifiers: inheritedAs(checker, { ...member, owner: parent }) ? {} : { remove: ["override"] },
        duplicates: [membersOf(parent).get(member.key)].filter(isDefined),
      };
    },
    "last",
  );
  const interfaces = (heritageOf(gone, ts.SyntaxKind.ImplementsKeyword)?.types ?? []).map((type) => to.copy(type));
  const clause = extendsOf(parent);
  if (interfaces.length > 0) setHeritage(to.file, parent, clause && to.copy(clause), interfaces);
  if (isAbstract(parent) && !isAbstract(gone)) to.file.apply(modifierEdits(parent, { remove: ["abstract"] }));
  draft.claims.state({ kind: "merges", gone, into: parent });
  draft.reshaped.add(parent);
}
