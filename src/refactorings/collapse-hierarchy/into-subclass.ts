import { ts } from "ts-morph";
import { classNameOf, constructorOf, extendsOf, heritageOf, type Class } from "../../analysis/classes/classes.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { memberUsesIn, usesOf, type MemberUse } from "../../analysis/classes/member-uses.js";
import {
  inheritedAs,
  initializerOf,
  isAbstractMember,
  isHashPrivate,
  membersOf,
  type Member,
} from "../../analysis/classes/members.js";
import { overriddenBy } from "../../analysis/classes/overrides.js";
import { valueSlotOf } from "../../analysis/compare/counterparts.js";
import { isAbstract } from "../../analysis/syntax/nodes.js";
import { declarationOf } from "../../analysis/syntax/symbols.js";
import { Destination, type Rewrite } from "../../editing/destination.js";
import type { Draft } from "../../editing/draft.js";
import { setHeritage } from "../../editing/members/heritage.js";
import { withoutInitializer } from "../../editing/members/initializers.js";
import { type MemberCopy } from "../../editing/members/move-member.js";
import { takenMemberNames } from "../../editing/names/member-names.js";
import { modifierEdits, VISIBILITIES } from "../../editing/text/modifiers.js";
import { mappingDown } from "../../editing/types/type-mapping.js";
import { reachable } from "../../model/collections.js";
import { required } from "../../model/errors.js";
import { camelCase, firstFree, pascalCase } from "../../model/words.js";
import { reboundSuper } from "../shared/super-uses.js";
import type { Mentions } from "./mentions.js";
import { ConstructorMerge, Deferral } from "./merge-constructors.js";
import { handOver } from "./hand-over.js";
import { commentsMissingFrom, commentsOf, docCommentOf, leadingCommentsOf } from "../../editing/text/comments.js";
import { lines } from "../../editing/text/writer.js";

/** Gives one subclass all that it inherited from a class that goes. */
export class Absorption {
  /** The subclass's code that is written anew here. */
  readonly taken: ts.Node[] = [];
  private readonly to: Destination;
  private readonly members: Member[];
  /** The members that take another name, since the subclass has one of theirs. */
  private readonly names = new Map<Member, string>();
  private readonly superUses: readonly MemberUse[];

  constructor(
    private readonly draft: Draft,
    private readonly gone: Class,
    private readonly heir: Class,
    private readonly mentions: Mentions,
    private readonly deferral: Deferral,
  ) {
    const { project, checker } = draft;
    this.to = Destination.at(draft, heir);
    const all = [...membersOf(gone).values()];
    const own = membersOf(heir);
    this.superUses = memberUsesIn(checker, heir, heir).filter(
      ({ via, key }) => via === "super" && membersOf(gone).has(key),
    );
    const isWanted = (member: Member): boolean =>
      isHashPrivate(member) ||
      (own.has(member.key)
        ? this.superUses.some(({ key }) => key === member.key)
        : !isAbstractMember(member) || isAbstract(heir));
    const open = all.filter(
      (member) => isWanted(member) && (member.visibility !== "private" || member.kind === "field"),
    );
    const body = constructorOf(gone);
    const seeds = [
      ...open,
      ...(body ? memberUsesIn(checker, body, gone) : []).flatMap(({ key }) => membersOf(gone).get(key) ?? []),
    ];
    const needed = reachable(seeds.filter(isWanted), (member) =>
      usesOf(checker, member)
        .flatMap(({ key }) => membersOf(gone).get(key) ?? [])
        .filter(isWanted),
    );
    this.members = all.filter((member) => needed.has(member));
    const taken = [...takenMemberNames(project, heir), ...[...own.values()].map(({ name }) => name.replace("#", ""))];
    for (const member of this.members) {
      const isOverridden =
        own.has(member.key) ||
        (this.superUses.some(({ key }) => key === member.key) &&
          hierarchyOf(project)
            .descendantsOf(heir)
            .some((node) => membersOf(node).has(member.key)));
      const name = camelCase(classNameOf(gone)) + pascalCase(member.name);
      if (own.has(member.key))
        this.names.set(
          member,
          (isHashPrivate(member) ? "#" : "") + firstFree([name], (found) => taken.includes(found)),
        );
      else if (isOverridden)
        reboundSuper(
          draft,
          required(
            this.superUses.find(({ key }) => key === member.key),
            "a use",
          ),
          heir,
        );
    }
  }

  /** Initializers move into the constructor, where they keep their order. They need one to move into. */
  private get defers(): boolean {
    return this.deferral !== Deferral.None && [this.gone, this.heir].some(constructorOf);
  }

  write(): void {
    const { draft, gone, heir, to } = this;
    const { file } = to;
    const [parent, clause] = [extendsOf(gone), extendsOf(heir)];
    const rewrite = this.rewriteFor(gone);
    const written = heritageOf(heir, ts.SyntaxKind.ImplementsKeyword)?.types.map((type) => type.getText()) ?? [];
    const interfaces = (heritageOf(gone, ts.SyntaxKind.ImplementsKeyword)?.types ?? []).map((type) =>
      to.copy(type, { rewrite }),
    );
    setHeritage(
      file,
      heir,
      parent && to.copy(parent, { rewrite }),
      interfaces.filter((text) => !written.includes(text)),
    );
    if (clause) this.taken.push(clause);

    handOver(to, gone, heir, this.members, (member) => this.copyOf(member), "first");
    this.handOverContracts();
    for (const { key, node } of this.superUses) {
      const member = membersOf(gone).get(key);
      const name = member && this.names.get(member);
      if (!member || !ts.isPropertyAccessExpression(node)) continue;
      file.replace(node.expression, "this");
      if (name) file.replace(node.name, name);
    }
    for (const member of membersOf(heir).values()) {
      const isStillOverride = member.isStatic
        ? overriddenBy(draft.project, { ...member, owner: gone })
        : inheritedAs(draft.checker, { ...member, owner: gone });
      if (!isStillOverride)
        file.apply(member.declarations.flatMap((declaration) => modifierEdits(declaration, { remove: ["override"] })));
    }
    const deferred = this.defers ? this.members.filter((member) => !member.isStatic && initializerOf(member)) : [];
    const named = deferred.map((member) => [member, this.names.get(member) ?? member.name] as const);
    this.taken.push(...new ConstructorMerge(to, gone, heir, rewrite, named, this.deferral).write());
    draft.reshaped.add(heir);
  }

  /** What the comments on an abstract member say goes to the member that implements it, unless that has a doc comment. */
  private handOverContracts(): void {
    const { to, gone, heir } = this;
    for (const { key, declarations } of [...membersOf(gone).values()].filter(isAbstractMember)) {
      const [contract, own] = [declarations[0], membersOf(heir).get(key)?.declarations[0]];
      if (!own || ts.isParameter(own) || docCommentOf(own)) continue;
      const said = leadingCommentsOf(contract).map((span) => to.copy(contract, { span }));
      const missing = commentsMissingFrom(commentsOf(own).join("\n"), said);
      if (missing.length > 0) to.file.insert(own.getStart(), `${lines(...missing)}\n`);
    }
  }

  private rewriteFor(code: Class | Member): Rewrite {
    const { to, heir, gone, draft } = this;
    const types = mappingDown(to, "owner" in code ? code : { owner: gone, declarations: [gone] }, heir);
    const named = this.mentions.rewriteFor(to, heir);
    return (node) => {
      const declaration = ts.isPrivateIdentifier(node)
        ? declarationOf(draft.checker.getSymbolAtLocation(node))
        : undefined;
      const renamed =
        declaration &&
        [...this.names].find(([{ declarations }]) => declarations.some((found) => found === declaration));
      return renamed?.[1] ?? named(node) ?? types.rewrite(node);
    };
  }

  private copyOf(member: Member): MemberCopy {
    const name = this.names.get(member);
    const rewrite = this.rewriteFor(member);
    const isHelper = name !== undefined && !isHashPrivate(member);
    const initializer = this.defers && !member.isStatic ? initializerOf(member) : undefined;
    return {
      rewrite: (node) => (isHelper && member.declarations.some((found) => found.name === node) ? name : rewrite(node)),
      modifiers: isHelper ? { add: ["private"], remove: [...VISIBILITIES, "override"] } : {},
      edits: (field) =>
        initializer && ts.isPropertyDeclaration(field)
          ? [
              withoutInitializer(field, initializer, () =>
                mappingDown(this.to, member, this.heir).textOf(valueSlotOf(this.draft.checker, field)),
              ),
            ]
          : [],
    };
  }
}
