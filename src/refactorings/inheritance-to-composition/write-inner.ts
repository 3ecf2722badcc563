import { ts } from "ts-morph";
import { instanceTypeOf } from "../../analysis/classes/classes.js";
import { hiddenSetterVisibilityOf, propertyNamed, visibilityOf } from "../../analysis/classes/members.js";
import { declarationOf } from "../../analysis/syntax/symbols.js";
import { statementOf } from "../../analysis/syntax/nodes.js";
import { classTypeAt, typeParameterNames, typeParametersLike } from "../../editing/names/class-names.js";
import { extentOf } from "../../editing/text/comments.js";
import { classText } from "../../editing/members/heritage.js";
import { modifierEdits, VISIBILITIES } from "../../editing/text/modifiers.js";
import { constructorKeeping } from "../../editing/members/signatures.js";
import { angled, lines, paragraphs, words } from "../../editing/text/writer.js";
import { firstFree } from "../../model/words.js";
import type { Design } from "./design.js";
import type { Inherited } from "./inheritance.js";
import { canBeWritten, type Call, type Forwarder } from "../../editing/members/forwarder.js";

/** The small private subclass through which the wrapper reaches what is protected, and the parent reaches the overrides. */
export class InnerClass {
  readonly name: string;
  /** Overrides that are not public cannot be called on the wrapper from here, so it passes functions that call them. */
  readonly usesHooks: boolean;
  private readonly link: string;

  constructor(
    private readonly design: Design,
    private readonly forwarder: Forwarder,
  ) {
    const { inheritance, bridged } = design;
    const { file } = forwarder.to;
    this.name = firstFree([`Inner${inheritance.parentName}`, `${inheritance.name}Inner`], (name) =>
      file.isTaken(inheritance.checker, name, inheritance.node),
    );
    file.claimed.add(this.name);
    this.usesHooks = bridged.some((member) => {
      const own = inheritance.own(member.name);
      return own
        ? own.declarations.some((declaration) => visibilityOf(declaration) !== "public")
        : member.visibility !== "public" || hiddenSetterVisibilityOf(member.symbol) !== undefined;
    });
    this.link = firstFree(
      this.usesHooks ? ["hooks", "callbacks"] : ["owner", "wrapper"],
      (name) => inheritance.parentType.getProperty(name) !== undefined,
    );
  }

  get type(): string {
    return this.name + angled(typeParameterNames(this.design.inheritance.node));
  }

  /** What the wrapper passes ahead of the parent's own arguments. */
  get linkArguments(): string[] {
    const { forwarder, design } = this;
    if (design.bridged.length === 0) return [];
    if (!this.usesHooks) return ["this"];
    const hooks = this.callbacks.flatMap((member) => {
      const [key, place] = [forwarder.keyOf(member), `this${forwarder.accessOf(member)}`];
      if (!member.isMethod)
        return [
          `${key}: () => ${place}`,
          ...(this.isWritable(member) ? [`${this.setterHook(member)}: (value) => (${place} = value)`] : []),
        ];
      const [signature] = forwarder.signaturesOf(member);
      const passed = signature ? forwarder.callOf(signature).passed : [];
      return [`${key}: ${forwarder.to.write.arrowParameters(passed)} => ${place}(${passed.join(", ")})`];
    });
    return [forwarder.to.write.braced("", hooks, "", 20)];
  }

  write(parentCall: Call | undefined, isHidden: boolean): void {
    const { design, forwarder } = this;
    const { to } = forwarder;
    const { node, clause } = design.inheritance;
    const superCall = to.write.statement(to.write.parenthesized("super", parentCall?.passed ?? [], "", 2));
    const constructor =
      design.bridged.length > 0
        ? constructorKeeping(to, `${this.link}: ${this.linkType()}`, parentCall?.parameters ?? [], [superCall])
        : isHidden &&
          to.write.block(to.write.parenthesized("public constructor", parentCall?.parameters ?? [], "", 1), superCall);
    const isOpened = (member: Inherited): boolean =>
      design.isOutOfReach(member) &&
      !design.bridged.includes(member) &&
      !design.movedFields.some(({ name }) => name === member.name);
    const isStored = ({ symbol }: Inherited): boolean => (symbol.flags & ts.SymbolFlags.Property) !== 0;
    const opened = design.usedOnInner.filter(isOpened);
    const fields = [
      ...opened
        .filter(isStored)
        .map((member) => forwarder.write(member, { modifiers: "declare", isWritable: canBeWritten(member) })),
      ...design.movedFields.map(({ declarations: [field] }) =>
        to.copy(field, { span: extentOf(field), edits: modifierEdits(field, { remove: VISIBILITIES }) }),
      ),
    ];
    const toParent = (member: Inherited, name?: string): string =>
      forwarder.write(member, {
        modifiers: name ? "" : "override",
        name,
        target: { object: "super", member: forwarder.accessOf(member) },
        isWritable: canBeWritten(member),
        opensSetter: true,
        returnsThis: design.code.returnsItself(member),
      });
    const bypasses = design.usedOnInner
      .filter((member) => design.bridged.includes(member))
      .map((member) => toParent(member, design.innerNameOf(member.name)));
    const body = paragraphs(
      lines(...fields),
      constructor,
      ...this.callbacks.map((member) => this.bridge(member)),
      ...bypasses,
      ...opened.filter((member) => !isStored(member)).map((member) => toParent(member)),
    );
    to.file.insertBefore(
      statementOf(node),
      classText(to.file, `class ${this.name}${typeParametersLike(to, node)}`, to.copy(clause), body),
    );
  }

  /** The members that lead back to the wrapper. An override may take less than the parent's method, and then so does its bridge. */
  private get callbacks(): Inherited[] {
    const { checker, node } = this.design.inheritance;
    const parametersOf = (member: Inherited): ts.Type[] =>
      this.forwarder
        .signaturesOf(member)
        .flatMap(({ parameters }) => parameters.map((found) => checker.getTypeOfSymbol(found)));
    return this.design.bridged.map((member) => {
      const symbol = propertyNamed(instanceTypeOf(checker, node), member.name);
      if (!member.isMethod || !symbol) return member;
      const override = { ...member, symbol, declaration: declarationOf(symbol) };
      const offered = parametersOf(member);
      const taken = parametersOf(override);
      const isNarrower = (type: ts.Type, index: number): boolean =>
        !!offered[index] && !type.isTypeParameter() && !checker.isTypeAssignableTo(offered[index], type);
      return taken.length < offered.length || taken.some(isNarrower) ? override : member;
    });
  }

  private isWritable(member: Inherited): boolean {
    const own = this.design.inheritance.own(member.name);
    return canBeWritten(member) && (own?.kind !== "accessor" || own.declarations.some(ts.isSetAccessor));
  }

  private setterHook({ name }: Inherited): string {
    return this.forwarder.to.write.propertyKey(
      `set_${name}`.replace(/_(.)/, (_bar, letter: string) => letter.toUpperCase()),
    );
  }

  private linkType(): string {
    const { forwarder, design } = this;
    const { write } = forwarder.to;
    if (!this.usesHooks) return classTypeAt(forwarder.to, design.inheritance.node);
    const members = this.callbacks.flatMap((member) => {
      const key = forwarder.keyOf(member);
      if (!member.isMethod)
        return [
          `${key}(): ${forwarder.typeOf(member)}`,
          ...(this.isWritable(member) ? [`${this.setterHook(member)}(value: ${forwarder.typeOf(member)}): void`] : []),
        ];
      const result = (call: Call): string => (design.code.returnsItself(member) ? "unknown" : call.result);
      return forwarder
        .signaturesOf(member)
        .map((signature) => forwarder.callOf(signature))
        .map((call) => `${key}${call.typeParameters}(${call.parameters.join(", ")}): ${result(call)}`);
    });
    const flat = write.inlineBraces(members, "; ");
    return write.fits(flat, 14) ? flat : write.braces(lines(...members.map((member) => write.statement(member))));
  }

  private bridge(member: Inherited): string {
    const { forwarder, design } = this;
    const { write } = forwarder.to;
    const modifiers = words(member.visibility === "protected" && "protected", !member.isAbstract && "override");
    const target = { object: `this.${this.link}`, member: forwarder.accessOf(member) };
    if (member.isMethod || !this.usesHooks)
      return forwarder.write(member, {
        modifiers,
        target,
        isWritable: this.isWritable(member),
        returnsThis: design.code.returnsItself(member),
      });
    const [key, type] = [forwarder.keyOf(member), forwarder.typeOf(member)];
    return paragraphs(
      write.block(
        words(modifiers, `get ${key}(): ${type}`),
        write.statement(`return ${target.object}${target.member}()`),
      ),
      this.isWritable(member) &&
        write.block(
          words(modifiers, `set ${key}(value: ${type})`),
          write.statement(`${target.object}.${this.setterHook(member)}(value)`),
        ),
    );
  }
}
