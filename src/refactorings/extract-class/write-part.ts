import { ts } from "ts-morph";
import { usesOf } from "../../analysis/classes/member-uses.js";
import {
  initializerOf,
  isHashPrivate,
  isHiddenSetter,
  isOptional,
  isReadonly,
  type Member,
} from "../../analysis/classes/members.js";
import { valueSlotOf } from "../../analysis/compare/counterparts.js";
import { writesInConstructor } from "../../analysis/construction/field-values.js";
import { findAll, isReference, unwrap } from "../../analysis/syntax/nodes.js";
import { originAt } from "../../analysis/syntax/symbols.js";
import type { Destination, Rewrite } from "../../editing/destination.js";
import { withoutInitializer } from "../../editing/members/initializers.js";
import { copyMember, followsClosely, joinPieces, type Piece } from "../../editing/members/move-member.js";
import { typeParametersLike } from "../../editing/names/class-names.js";
import { placeAbove, taggedLike } from "../../editing/names/place-above.js";
import type { NewDeclaration } from "../../editing/names/placement.js";
import { extentOf } from "../../editing/text/comments.js";
import { modifierEdits, VISIBILITIES, type ModifierChange } from "../../editing/text/modifiers.js";
import { lines, paragraphs, words } from "../../editing/text/writer.js";
import { orUndefined, slotText } from "../../editing/types/type-text.js";
import { firstFree } from "../../model/words.js";
import { definesFields } from "../../workspace/compiler-options.js";
import type { OwnerLink } from "./owner-link.js";
import type { Input, Setup } from "./setup.js";
import type { Split } from "./split.js";

/** Writes the new class. */
export class PartWriter {
  private readonly to: Destination;
  private readonly rewrites = new Map<ts.Node, string>();
  private readonly assignsLate: boolean;

  constructor(
    private readonly split: Split,
    private readonly setup: Setup,
    private readonly link: OwnerLink,
    private readonly part: NewDeclaration,
  ) {
    const { project, owner, throughOwner, ownerValues, members } = split;
    this.to = part.inside;
    if (owner.getSourceFile() !== part.file.source) this.to.loadedBy.add(owner.getSourceFile());
    const options = project.optionsFor(part.file.path);
    this.assignsLate =
      setup.initializesLate &&
      (definesFields(options) ||
        // A #private field is initialized ahead of the parameter properties, whatever the options.
        members.some((member) => isHashPrivate(member) && initializerOf(member)) ||
        this.to.draft.avoidsParameterProperties(this.to.file) ||
        setup.inputs.some((input) => !this.isProperty(input)));
    for (const value of ownerValues) this.rewrites.set(value, link.textFor("value"));
    for (const { key, node, via } of members.flatMap((member) => usesOf(project.checker, member))) {
      const isThroughOwner = throughOwner.get(key)?.some((use) => use.node === node);
      const member = split.memberFor(key);
      const holder = ts.isBindingElement(node) ? node.parent.parent : undefined;
      const receiver =
        holder && ts.isVariableDeclaration(holder)
          ? holder.initializer
          : ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)
            ? node.expression
            : node;
      if (receiver && isThroughOwner && ts.isExpression(receiver))
        this.rewrites.set(unwrap(receiver), link.textFor("member"));
      if (ts.isQualifiedName(node) && isThroughOwner) this.rewrites.set(node.left, link.textFor("member"));
      if (!ts.isPropertyAccessExpression(node)) continue;
      if (member?.isStatic && via === "other") this.rewrites.set(node.expression, part.name);
      if (isThroughOwner && key.startsWith("#")) this.rewrites.set(node.name, key.slice(1));
      else if (member && isHashPrivate(member)) this.rewrites.set(node.name, this.nameOf(member));
    }
    for (const member of members.filter(isHashPrivate))
      for (const { name } of member.declarations) this.rewrites.set(name, this.nameOf(member));
  }

  /** Whether the owner's type parameters are the part's too. */
  get isGeneric(): boolean {
    const { project, owner, members } = this.split;
    const isParameter = (name: ts.Node): boolean =>
      originAt(project.checker, name)?.declarations?.some(
        (found) => ts.isTypeParameterDeclaration(found) && found.parent === owner,
      ) ?? false;
    const mentionsOne = members.some(({ declarations }) =>
      declarations.some((found) => findAll(found, isReference).some(isParameter)),
    );
    return (
      !!owner.typeParameters &&
      (this.link.isNeeded || mentionsOne || this.setup.inputs.some(({ member }) => !member.declarations[0].type))
    );
  }

  /** A member's name in the part. A `#private` one that the owner uses cannot stay so. */
  nameOf(member: Member): string {
    const { members } = this.split;
    if (!isHashPrivate(member) || !this.isOpen(member)) return member.name;
    return firstFree(
      [member.name.slice(1)],
      (name) => name === this.link.name || members.some((other) => other.name === name),
    );
  }

  write(): void {
    const { to, part, split, link } = this;
    const { owner, members } = split;
    const ownerType = link.isNeeded ? link.typeAt(to) : undefined;
    const fields = members.filter(({ kind }) => kind === "field").flatMap((member) => this.fieldFor(member));
    const methods = members.filter(({ kind }) => kind !== "field").map((member) => this.copy(member));
    const [linkField, constructor] = this.constructorFor(ownerType?.type);
    const head = words(part.exportKeyword, "class", part.name + (this.isGeneric ? typeParametersLike(to, owner) : ""));
    const code = to.write.block(
      head,
      paragraphs(lines(linkField, joinPieces(fields)), constructor, joinPieces(methods)),
    );
    placeAbove(
      part,
      [owner],
      paragraphs(...[ownerType?.declaration, code].map((found) => found && taggedLike([owner], found))),
    );
  }

  private readonly rewrite: Rewrite = (node) => {
    const member =
      ts.isMethodDeclaration(node.parent) && node.parent.type === node
        ? this.split.memberFor(node.parent.name.getText())
        : undefined;
    return member && this.split.isFluent(member) ? "this" : this.rewrites.get(node);
  };

  private isOpen(member: Member): boolean {
    const { forwarded, redirected } = this.split;
    const isSetUp = ({ parent }: ts.Node): boolean =>
      this.setup.inputs.some(({ assignment }) => assignment === parent.parent);
    return forwarded.includes(member) || redirected.some(({ key, node }) => key === member.key && !isSetUp(node));
  }

  private modifiersFor(member: Member): ModifierChange {
    const { checker } = this.split.project;
    const isInput = this.setup.inputs.some((input) => input.member === member);
    const isSetByOwner =
      member.kind === "field" &&
      writesInConstructor(checker, member).length > (isInput && !ts.isParameter(member.declarations[0]) ? 1 : 0);
    const isUsed = this.split.members.some(
      (user) => user !== member && usesOf(checker, user).some(({ key }) => key === member.key),
    );
    const isHidden =
      !this.isOpen(member) && (member.visibility === "private" || (member.visibility === "protected" && isUsed));
    const visibility = isHidden ? (isHashPrivate(member) ? "" : "private") : this.to.write.visibility("public");
    const hidesSetter = member.declarations.some((declaration) => isHiddenSetter(member, declaration));
    const keepsWritten = member.visibility === "public" && !(hidesSetter && this.isOpen(member));
    return {
      add: keepsWritten ? [] : [visibility],
      remove: [...(keepsWritten ? [] : VISIBILITIES), "override", ...(isSetByOwner ? ["readonly"] : [])],
    };
  }

  private copy(member: Member): Piece {
    const { members, forwarded } = this.split;
    const leaving = members.filter((found) => !forwarded.includes(found));
    return copyMember(this.to, member, { rewrite: this.rewrite, modifiers: this.modifiersFor(member), leaving });
  }

  private isProperty({ member }: Input): boolean {
    return ts.isParameter(member.declarations[0]);
  }

  private typeOf(member: Member): string {
    const [declaration] = member.declarations;
    const slot = valueSlotOf(this.split.project.checker, declaration);
    const type = slotText(
      this.to,
      slot.written || !isReadonly(member)
        ? slot
        : { ...slot, type: this.split.project.checker.getTypeAtLocation(declaration) },
    );
    return isOptional(member) ? orUndefined(type) : type;
  }

  private fieldFor(member: Member): Piece[] {
    const [declaration] = member.declarations;
    if (ts.isParameter(declaration)) return [];
    const initializer = initializerOf(member);
    if (!this.assignsLate || !initializer || member.isStatic || !ts.isPropertyDeclaration(declaration))
      return [this.copy(member)];
    const edits = [
      ...modifierEdits(declaration, this.modifiersFor(member)),
      withoutInitializer(declaration, initializer, () => this.typeOf(member)),
    ];
    return [
      {
        code: this.to.copy(declaration, { span: extentOf(declaration), edits, rewrite: this.rewrite }),
        followsClosely: followsClosely(declaration),
      },
    ];
  }

  private constructorFor(ownerType: string | undefined): [linkField?: string, constructor?: string] {
    const { to, link, setup, split } = this;
    const { write } = to;
    const isErasable = to.draft.avoidsParameterProperties(to.file);
    const taken = [link.name];
    const statements = ownerType && isErasable ? [write.statement(`this.${link.name} = ${link.name}`)] : [];
    const parameters = setup.inputs.map((input) => {
      const { member } = input;
      const name = this.isProperty(input)
        ? member.name
        : firstFree([member.name.replace(/^[#_]+/, "")], (found) => taken.includes(found));
      const declared = `${name}: ${this.typeOf(member)}`;
      taken.push(name);
      if (!this.isProperty(input)) {
        statements.push(write.statement(`this.${this.nameOf(member)} = ${name}`));
        return declared;
      }
      const isFixed = isReadonly(member) && !this.modifiersFor(member).remove?.includes("readonly");
      const visibility =
        member.visibility === "public" || this.isOpen(member)
          ? isFixed
            ? write.visibility("public")
            : "public"
          : "private";
      return words(visibility, isFixed && "readonly", declared);
    });
    for (const member of this.assignsLate ? split.members.filter(({ isStatic }) => !isStatic) : []) {
      const initializer = initializerOf(member);
      if (initializer)
        statements.push(
          write.statement(
            `this${write.access(this.nameOf(member))} = ${to.copy(initializer, { rewrite: this.rewrite })}`,
          ),
        );
    }
    const held = ownerType && `private readonly ${link.name}: ${ownerType}`;
    const all = [...(held ? [isErasable ? `${link.name}: ${ownerType}` : held] : []), ...parameters];
    if (all.length === 0) return [];
    const isBroken = all.length > 1 && all.some((parameter) => /^(public|private|readonly) /.test(parameter));
    return [
      held && isErasable ? write.statement(held) : undefined,
      write.block(write.parenthesized("constructor", all, "", 1, isBroken), lines(...statements)),
    ];
  }
}
