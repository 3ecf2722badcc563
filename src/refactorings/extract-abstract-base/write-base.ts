import { ts } from "ts-morph";
import { extendsOf, type Class } from "../../analysis/classes.js";
import { Likeness, valueSlotOf, type Counterparts } from "../../analysis/counterparts.js";
import { inheritedAs, isHashPrivate, isReadonly, signaturesOf } from "../../analysis/members.js";
import { declarationOf, originAt } from "../../analysis/symbols.js";
import { isReference, statementOf } from "../../analysis/syntax.js";
import { commentText, docCommentOf, releaseTagOf, sameWording } from "../../editing/comments.js";
import { Destination, type Rewrite } from "../../editing/destination.js";
import type { Draft } from "../../editing/draft.js";
import { classText, setHeritage } from "../../editing/heritage.js";
import { modifierEdits, withVisibility } from "../../editing/modifiers.js";
import { copyMember, followsClosely, joinPieces, type Piece } from "../../editing/move-member.js";
import type { NewDeclaration } from "../../editing/placement.js";
import { SharedTypeParameters } from "../../editing/shared-type-parameters.js";
import { declareMember } from "../../editing/signatures.js";
import { angled, lines, paragraphs, words } from "../../editing/writer.js";
import { allEqual } from "../../model/collections.js";
import { Exposure } from "./exposure.js";
import type { Selection } from "./selection.js";
import { Constructors } from "./write-constructors.js";

/** Writes the base class, and takes out of the classes what it now has. */
export class BaseWriter {
  private readonly to: Destination;
  private readonly types: SharedTypeParameters;
  private readonly exposure: Exposure;
  private readonly constructors: Constructors;

  constructor(
    private readonly draft: Draft,
    private readonly selection: Selection,
    private readonly base: NewDeclaration,
  ) {
    const { classes, construction } = selection;
    const moved = selection.withFate("move");
    this.to = base.inside;
    for (const node of classes)
      if (node.getSourceFile() !== base.file.source) this.to.loadedBy.add(node.getSourceFile());
    const movedCode = [
      ...moved.flatMap(({ members }) => members[0].declarations),
      ...construction.statements.flatMap(({ replaces: [first] }) => first ?? []),
    ];
    this.types = new SharedTypeParameters(this.to, classes, movedCode);
    this.types.learn([
      ...moved.flatMap(({ sameCode }) => sameCode ?? []),
      ...selection.withFate("declare").flatMap(({ sameSignature }) => sameSignature ?? []),
      ...construction.variations,
    ]);
    this.exposure = new Exposure(selection);
    this.constructors = new Constructors(draft, selection);
  }

  write(): void {
    const { base, selection } = this;
    const parent = this.parentText();
    const body = this.bodyText();
    const tag = selection.classes.map(releaseTagOf);
    const head = words(base.exportKeyword, "abstract class", base.name + angled(this.types.declarations()));
    const code = lines(tag[0] && allEqual(tag) && `/** ${tag[0]} */`, classText(base.file, head, parent, body));

    const [earliest] = selection.classes
      .filter((node) => node.getSourceFile() === base.file.source)
      .sort((one, other) => one.pos - other.pos);
    const scope = this.to.at;
    const anchor = earliest && ts.findAncestor(earliest, ({ parent: above }) => above === scope);
    if (earliest) base.file.insertBefore(anchor ?? statementOf(earliest), code);
    else base.file.append(code);
    selection.classes.forEach((node, column) => {
      this.rewriteClass(node, column);
    });
    this.rewriteUsesBelow();
    base.joinBarrels("value");
  }

  private readonly rewrite: Rewrite = (node) =>
    this.namesMovedStatic(node) ? this.base.name : (this.exposure.rewrite(node) ?? this.types.rewrite(node));

  /** Whether a node is a class's name before one of its statics that moves up. */
  private namesMovedStatic(node: ts.Node): boolean {
    if (
      !isReference(node) ||
      !ts.isPropertyAccessExpression(node.parent) ||
      this.selection.fates.get(`static ${node.parent.name.text}`) !== "move"
    )
      return false;
    const declaration = declarationOf(originAt(this.draft.checker, node));
    return this.selection.classes.some((owner) => owner === declaration || owner.parent === declaration);
  }

  private parentText(): string | undefined {
    const { classes } = this.selection;
    const clause = extendsOf(classes[0]);
    if (!clause) return undefined;
    const likeness = new Likeness(this.draft.checker, classes);
    if (!likeness.sameLists(classes.map((node) => extendsOf(node)?.typeArguments))) {
      const message = `The classes give ${clause.expression.getText()} type arguments that one base cannot pass on.`;
      this.draft.conflict(
        clause,
        "different-parents",
        message,
        "Write out the same number of type arguments in each class.",
      );
    }
    this.types.learn(likeness.variations);
    return this.to.copy(clause, { rewrite: this.rewrite });
  }

  private bodyText(): string {
    const raised = [...this.selection.shared.values()].filter(({ key }) => this.selection.fates.has(key));
    const piecesOf = (isField: boolean): Piece[] =>
      raised
        .filter(({ members }) => (members[0].kind === "field") === isField)
        .flatMap((group) =>
          this.selection.fates.get(group.key) === "move" ? this.moved(group) : [this.declared(group)],
        );
    const fields = joinPieces(piecesOf(true));
    const constructor = this.constructors.ofBase(this.to, this.types, this.exposure, this.rewrite);
    const accessors = raised.flatMap((group) => this.accessorsFor(group));
    return paragraphs(fields, constructor, ...accessors, joinPieces(piecesOf(false)));
  }

  private moved(group: Counterparts): Piece[] {
    const [member, ...duplicates] = group.members;
    if (ts.isParameter(member.declarations[0])) return [];
    const wanted = this.exposure.visibilityOf(group);
    const staysHidden = isHashPrivate(member) && member.kind === "field";
    return [
      copyMember(this.to, member, {
        rewrite: this.rewrite,
        duplicates,
        visibility: wanted === member.visibility || staysHidden ? undefined : wanted,
      }),
    ];
  }

  /** Subclasses reach a `#private` field through accessors, so that it does not become a property that others can see. */
  private accessorsFor({ key, members: [member] }: Counterparts): string[] {
    const name = this.exposure.openNames.get(key);
    if (!name || member.kind !== "field") return [];
    const { write } = this.to;
    const type = this.types.textOf(valueSlotOf(this.draft.checker, member.declarations[0]));
    const getter = write.block(`protected get ${name}(): ${type}`, write.statement(`return this.${key}`));
    const setter = write.block(`protected set ${name}(value: ${type})`, write.statement(`this.${key} = value`));
    return this.exposure.usesBelow.some((use) => use.key === key && use.writes) ? [getter, setter] : [getter];
  }

  private declared(group: Counterparts): Piece {
    const { members, key } = group;
    const [member] = members;
    const visibility = this.to.write.visibility(this.exposure.visibilityOf(group));
    const overrides =
      inheritedAs(this.draft.checker, member) && this.draft.project.optionsFor(this.base.file.path).noImplicitOverride;
    const isUniform =
      allEqual(members.map(({ kind, declarations }) => `${kind} ${String(declarations.length)}`)) ||
      member.kind === "method";
    const code = declareMember(this.to, member, this.types, {
      name: this.exposure.openNames.get(key),
      modifiers: words(visibility, "abstract", overrides && "override"),
      asProperty: isUniform && member.kind !== "field" ? undefined : { isReadonly: members.some(isReadonly) },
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
      const file = this.draft.fileOf(owner);
      file.replace({ start: span.start, end: span.end + file.text.slice(span.end).search(/\S/) }, "");
    }
    return first.text;
  }

  private rewriteClass(node: Class, column: number): void {
    const { draft, selection } = this;
    const file = draft.fileOf(node);
    const here = Destination.at(draft, node);
    draft.reshaped.add(node);
    setHeritage(file, node, this.base.nameAt(here) + angled(this.types.argumentsOf(column, here)));
    for (const {
      key,
      members: { [column]: member },
    } of selection.shared.values()) {
      for (const declaration of selection.fates.has(key) && member ? member.declarations : []) {
        if (selection.fates.get(key) === "move") {
          if (!ts.isParameter(declaration)) file.remove(declaration);
        } else if (member?.visibility === "private") {
          file.apply(modifierEdits(declaration, withVisibility("protected")));
          const name = this.exposure.openNames.get(key);
          if (name) file.replace(declaration.name, name);
        }
      }
    }
    this.constructors.rewrite(node, column);
  }

  private rewriteUsesBelow(): void {
    for (const { key, node, writes } of this.exposure.usesBelow) {
      if (!ts.isPropertyAccessExpression(node)) continue;
      const name = this.exposure.openNames.get(key);
      if (name) this.draft.fileOf(node).replace(node.name, name);
      // Assigning through the subclass's name would give it a static of its own.
      else if (writes && this.namesMovedStatic(node.expression))
        this.draft.fileOf(node).replace(node.expression, this.base.nameAt(Destination.at(this.draft, node)));
    }
  }
}
