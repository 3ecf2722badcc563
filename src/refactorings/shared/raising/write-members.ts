import { ts } from "ts-morph";
import type { Class } from "../../../analysis/classes/classes.js";
import {
  isHashPrivate,
  isReadonly,
  isReadonlyOutside,
  privateSetterOf,
  signaturesOf,
  type Member,
} from "../../../analysis/classes/members.js";
import { valueSlotOf, type Counterparts } from "../../../analysis/compare/counterparts.js";
import { baseDecoratorFor, isAngularFeature } from "../../../analysis/frameworks/angular.js";
import { isReference, isWritten } from "../../../analysis/syntax/nodes.js";
import { declarationOf, originAt } from "../../../analysis/syntax/symbols.js";
import { Destination, type Rewrite } from "../../../editing/destination.js";
import { copyMember, followsClosely, type Piece } from "../../../editing/members/move-member.js";
import { declareMember, type TypeMapping } from "../../../editing/members/signatures.js";
import { commentText, docCommentOf, sameWording } from "../../../editing/text/comments.js";
import { modifierEdits, VISIBILITIES, withVisibility } from "../../../editing/text/modifiers.js";
import { words } from "../../../editing/text/writer.js";
import { allEqual } from "../../../model/collections.js";
import { Exposure } from "./exposure.js";
import { withAction, type Raising } from "./raising.js";
import { accessesToMember, classNameIn } from "../../../analysis/classes/references.js";
import { isInMembers } from "../../../analysis/classes/needs.js";

/** The class that the members go to. */
export interface Holder {
  readonly to: Destination;
  nameAt(to: Destination): string;
  typesFor(member: Member): TypeMapping;
  /** Whether it inherits a member that this one would override. */
  inherits(member: Member): boolean;
}

/** Writes the raised members for their new class, and takes them out of the old ones. */
export class RaisedMembers {
  readonly exposure: Exposure;
  readonly groups: readonly Counterparts[];

  constructor(
    private readonly raising: Raising,
    private readonly holder: Holder,
  ) {
    const { to } = holder;
    for (const node of raising.classes)
      if (node.getSourceFile() !== to.file.source) to.loadedBy.add(node.getSourceFile());
    this.exposure = new Exposure(raising);
    this.groups = [...raising.shared.values()].filter(({ key }) => raising.actions.has(key));
  }

  /** For code that goes up. */
  rewriteWith(types: TypeMapping): Rewrite {
    const { holder } = this;
    return (node) =>
      this.namesMovedStatic(node)
        ? holder.nameAt(holder.to)
        : (this.exposure.privateAccess.inside(node) ?? types.rewrite(node));
  }

  /** What the class above needs before it, for a framework to find the members that go there. */
  decorator(): string | undefined {
    const { to } = this.holder;
    const { checker } = to.draft;
    const needed = baseDecoratorFor(checker, this.raising.classes[0]);
    const isNeeded =
      needed && withAction(this.raising, "move").some(({ members }) => isAngularFeature(checker, members[0]));
    return isNeeded ? `@${to.naming.nameOfExport(needed.specifier, needed.name)}()` : undefined;
  }

  fields(): Piece[] {
    return this.groups.filter(({ members }) => members[0].kind === "field").flatMap((group) => this.piecesFor(group));
  }

  methods(): Piece[] {
    return this.groups.filter(({ members }) => members[0].kind !== "field").flatMap((group) => this.piecesFor(group));
  }

  /** Those through which subclasses reach `#private` fields. */
  accessors(): string[] {
    const { to } = this.holder;
    const { privateAccess, usesBelow } = this.exposure;
    return this.groups.flatMap(({ key, members: [member] }) =>
      privateAccess.accessorsFor(
        to.write,
        member,
        () => this.holder.typesFor(member).textOf(valueSlotOf(to.draft.checker, member.declarations[0])),
        usesBelow.some((use) => use.key === key && use.writes),
      ),
    );
  }

  /** `replaced` are declarations in the new class that the member takes the place of. */
  piecesFor(group: Counterparts, replaced: readonly Member[] = []): Piece[] {
    if (this.raising.actions.get(group.key) !== "move") return [this.declared(group)];
    const [member, ...duplicates] = group.members;
    if (ts.isParameter(member.declarations[0])) return [];
    const wanted = this.exposure.visibilityOf(group);
    const isWidened =
      wanted !== member.visibility && wanted !== "public" && !(isHashPrivate(member) && member.kind === "field");
    const modifiers = {
      add: isWidened ? [wanted] : [],
      remove: [
        ...(isWidened ? VISIBILITIES : []),
        ...(group.members.every(isReadonly) ? [] : ["readonly"]),
        ...(this.holder.inherits(member) ? [] : ["override"]),
      ],
    };
    const opensSetter =
      privateSetterOf(member) && this.exposure.usesBelow.some(({ key, writes }) => key === group.key && writes);
    return [
      copyMember(this.holder.to, member, {
        rewrite: this.rewriteWith(this.holder.typesFor(member)),
        duplicates: [...replaced, ...duplicates],
        modifiers,
        setterModifiers: opensSetter ? { add: ["protected"], remove: [...modifiers.remove, "private"] } : modifiers,
        leaving: withAction(this.raising, "move").flatMap(({ members }) => members),
      }),
    ];
  }

  /** Removes what has moved, and points the code that stays at it. `marksOverride` is for what is now declared above. */
  leaveBehind(marksOverride: (owner: Class) => boolean = () => false): void {
    const { draft } = this.holder.to;
    const { privateAccess, usesBelow } = this.exposure;
    for (const { key, members } of this.groups) {
      for (const { declarations, visibility, owner } of members) {
        const file = draft.fileOf(owner);
        for (const declaration of declarations) {
          if (this.raising.actions.get(key) === "move") {
            if (!ts.isParameter(declaration)) file.remove(declaration);
            continue;
          }
          const { add = [], remove } = visibility === "private" ? withVisibility("protected") : {};
          file.apply(modifierEdits(declaration, { add: marksOverride(owner) ? [...add, "override"] : add, remove }));
          const name = privateAccess.nameOf(key);
          if (name) file.replace(declaration.name, name);
        }
      }
    }
    for (const { node } of usesBelow) {
      if (!ts.isPropertyAccessExpression(node)) continue;
      const name = privateAccess.outside(node.name);
      if (name) draft.fileOf(node).replace(node.name, name);
    }
    this.redirectStaticWrites();
  }

  /** Assigning through the subclass's name would give it a static of its own. */
  private redirectStaticWrites(): void {
    const { draft } = this.holder.to;
    const moved = withAction(this.raising, "move").flatMap(({ members }) => members);
    for (const member of moved.filter(({ isStatic }) => isStatic))
      for (const { node } of accessesToMember(draft.project, member)) {
        const receiver =
          isWritten(node) && !isInMembers(moved, node) ? classNameIn(draft.checker, node, member.owner) : undefined;
        if (receiver) draft.fileOf(node).replace(receiver, this.holder.nameAt(Destination.at(draft, node)));
      }
  }

  /** Whether a node is a class's name before one of its statics that moves up. */
  private namesMovedStatic(node: ts.Node): boolean {
    const { actions, classes, project } = this.raising;
    if (
      !isReference(node) ||
      !ts.isPropertyAccessExpression(node.parent) ||
      actions.get(`static ${node.parent.name.text}`) !== "move"
    )
      return false;
    const declaration = declarationOf(originAt(project.checker, node));
    return classes.some((owner) => owner === declaration || owner.parent === declaration);
  }

  private declared(group: Counterparts): Piece {
    const { holder } = this;
    const { to } = holder;
    const { members, key } = group;
    const [member] = members;
    const visibility = to.write.visibility(this.exposure.visibilityOf(group));
    const overrides = holder.inherits(member) && to.draft.project.optionsFor(to.file.path).noImplicitOverride;
    const isUniform =
      allEqual(members.map(({ kind, declarations }) => `${kind} ${String(declarations.length)}`)) ||
      member.kind === "method";
    const code = declareMember(to, member, holder.typesFor(member), {
      name: this.exposure.privateAccess.nameOf(key),
      modifiers: words(visibility, "abstract", overrides && "override"),
      asProperty: isUniform && member.kind !== "field" ? undefined : { isReadonly: members.some(isReadonlyOutside) },
      commentOn: (declaration) => this.raiseDoc(group, declaration),
    });
    return { code, followsClosely: member.kind === "field" && followsClosely(member.declarations[0]) };
  }

  /** A doc comment that all the classes agree on describes the contract, so it goes up. Editors show it below too. */
  private raiseDoc({ members }: Counterparts, declaration: ts.Node): string | undefined {
    const index = signaturesOf(members[0]).findIndex((found) => found === declaration);
    const docs = members.flatMap((member) => {
      const counterpart = signaturesOf(member)[index];
      const span = counterpart && !ts.isParameter(counterpart) ? docCommentOf(counterpart) : undefined;
      return span ? [{ span, owner: member.owner, text: commentText(member.owner.getSourceFile(), span) }] : [];
    });
    const [first] = docs;
    if (!first) return undefined;
    // Tools read these tags off the declaration that has them, and do not look at what it overrides.
    const tag = /@(internal|deprecated|override|inheritdoc)\b/i.exec(first.text)?.[0];
    if (tag) return /internal|deprecated/.test(tag) && docs.length === members.length ? `/** ${tag} */` : undefined;
    if (docs.length < members.length || !docs.every(({ text }) => sameWording(text, first.text))) return undefined;
    for (const { span, owner } of docs) {
      const file = this.holder.to.draft.fileOf(owner);
      file.replace({ start: span.start, end: span.end + file.text.slice(span.end).search(/\S/) }, "");
    }
    return first.text;
  }
}
