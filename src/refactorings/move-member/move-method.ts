import { ts } from "ts-morph";
import { classNameOf } from "../../analysis/classes/classes.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { familyOfMember } from "../../analysis/classes/member-family.js";
import { accessAt, usesOf } from "../../analysis/classes/member-uses.js";
import { isHiddenSetter, isOptional, memberNameOf, type Member } from "../../analysis/classes/members.js";
import { implementationOf, type Method } from "../../analysis/classes/methods.js";
import { providerOf } from "../../analysis/classes/overrides.js";
import { accessesToMember, findImpostor, type Reference } from "../../analysis/classes/references.js";
import { returnSlotOf, valueSlotOf } from "../../analysis/compare/counterparts.js";
import { isTested } from "../../analysis/construction/early-uses.js";
import { isDeferred } from "../../analysis/effects/deferred.js";
import { findUnseenUse } from "../../analysis/frameworks/unseen-uses.js";
import {
  callOf,
  contains,
  findAll,
  findArgumentsUse,
  givenParametersOf,
  isDirective,
  isReference,
  isSuper,
  isThis,
  isVariableName,
  isWritten,
  spanOf,
  thisOwnerOf,
} from "../../analysis/syntax/nodes.js";
import { conflictAt } from "../../analysis/syntax/places.js";
import { declarationOf, originAt } from "../../analysis/syntax/symbols.js";
import { isNullish, partsOf, typeArgumentsOf } from "../../analysis/syntax/types.js";
import { Destination, type Rewrite } from "../../editing/destination.js";
import type { Draft } from "../../editing/draft.js";
import { passedOn, plainParameters, typeParametersOf } from "../../editing/members/delegation.js";
import { addMethods } from "../../editing/members/move-member.js";
import { makePublic, publicly } from "../../editing/members/private-access.js";
import { isOmissible, parameterNameOf } from "../../editing/members/signatures.js";
import { boundedParameter, classTypeAt, typeParameterNames } from "../../editing/names/class-names.js";
import { extentOf } from "../../editing/text/comments.js";
import { withoutDocTag } from "../../editing/text/doc-tags.js";
import { modifierEdits, VISIBILITIES } from "../../editing/text/modifiers.js";
import { NestedEdits } from "../../editing/text/nested-edits.js";
import { angled, words } from "../../editing/text/writer.js";
import { orUndefined, slotText } from "../../editing/types/type-text.js";
import { getOrCreate } from "../../model/collections.js";
import type { ConflictCode } from "../../model/conflict-codes.js";
import { Refusal, required } from "../../model/errors.js";
import { camelCase, firstFree, withArticle } from "../../model/words.js";
import { isField, type Candidate } from "./destinations.js";
import { isPublished } from "../../analysis/modules/public-surface.js";
import { isCalledImplicitly } from "../../analysis/classes/implicit-members.js";
import { redirectLinksToMember } from "../../editing/names/doc-links.js";
import { takeHeading } from "../../editing/members/sections.js";
import type { TextEdit } from "../../model/text-edits.js";
import { isRepeatable } from "../../analysis/effects/repeatable.js";
import { worstOf, type Hazard } from "../../analysis/effects/model.js";
import { unnamedWriteOf } from "../../analysis/effects/unnamed-writes.js";
import { changesNothing, clashOf, overwriteOf, riskOf } from "../../analysis/effects/effects.js";
import { whereDataPassesFor } from "../../analysis/escape/plain-data.js";
import { firstProved } from "../../analysis/escape/uses.js";

/** Moves an instance method to the class of one of its parameters or fields, which becomes its `this`. */
export class MethodMove {
  private readonly to: Destination;
  private readonly method: Method;
  /** The position of the parameter that becomes `this`, or -1 for a field. */
  private readonly position: number;
  /** The private fields that it reads, which it is given as values, and the parameter for each. */
  private readonly values = new Map<Member, string>();
  private readonly rewrites = new Map<ts.Node, string>();
  /** The parameter for the old owner, if it is needed. */
  private ownerName: string | undefined;

  constructor(
    private readonly draft: Draft,
    private readonly member: Member,
    private readonly candidate: Candidate,
    private readonly name: string,
  ) {
    this.to = Destination.at(draft, candidate.node);
    this.method = required(implementationOf(member), "the method's code");
    this.position = givenParametersOf(this.method).findIndex((parameter) => parameter === candidate.holder);
  }

  write(): void {
    const { draft, member, method, to, candidate } = this;
    const family = familyOfMember(draft.project, method);
    this.insistOnReceiver();
    this.rebind();
    const calls = family.accesses.map(({ node }) => node).filter((node) => !contains(method, node));
    const isAlone = family.declarations.every((found) => member.declarations.some((own) => own === found));
    const staysKnown =
      !isAlone ||
      isCalledImplicitly(member.name) ||
      findUnseenUse(draft.project, hierarchyOf(draft.project).familyOf(member.owner), member.name) !== undefined ||
      calls.length < family.accesses.length ||
      (member.visibility === "public" && isPublished(draft.project, member.owner));
    const forwards = staysKnown || !calls.every((node) => this.canBeTurned(node));
    if (!forwards) redirectLinksToMember(draft, member, [candidate.node], this.name);
    const heading = forwards ? "" : takeHeading(draft, member, [member]);
    const piece = { code: heading + this.movedCode(), followsClosely: false, isHeaded: heading !== "" };
    addMethods(to.file, candidate.node, [{ piece, visibility: "public" }]);
    if (forwards) this.leaveForwarder();
    else {
      const edits = new NestedEdits();
      for (const call of calls.flatMap((node) => callOf(node) ?? []))
        edits.add(call.getWidth(), () => {
          const here = Destination.at(draft, call);
          const receiver = edits.copy(here, accessAt(call.expression)?.receiver ?? call);
          const given = call.arguments.map((argument, index) =>
            index === this.position && !ts.isLeftHandSideExpression(argument)
              ? `(${edits.copy(here, argument)})`
              : edits.copy(here, argument),
          );
          edits.replace(here.file, { ...spanOf(call), text: this.callOn(here, receiver, given, call) });
        });
      edits.run();
      draft.fileOf(method).remove(method);
    }
  }

  private refuse(node: ts.Node, code: ConflictCode, message: string): never {
    throw new Refusal(
      conflictAt(
        node,
        code,
        message,
        `Leave ${this.member.name} in ${classNameOf(this.member.owner)}, or change this code first.`,
      ),
    );
  }

  private insistOnReceiver(): void {
    const { draft, member, method } = this;
    const { project, checker } = draft;
    const { node, holder, uses } = this.candidate;
    const declaration = isField(holder) ? holder.declarations[0] : required(holder, "a parameter");
    const [what, kind] = [memberNameOf(declaration.name), classNameOf(node)];
    if (member.declarations.length > 1)
      this.refuse(method, "overloads", `${member.name} has overloads, which do not agree on where ${what} stands.`);
    if (
      partsOf(checker.getTypeAtLocation(declaration)).some(isNullish) ||
      uses.some(isTested) ||
      (!isField(holder) && isOmissible(required(holder, "a parameter")))
    )
      this.refuse(declaration, "missing-receiver", `${what} may be missing, and nothing can be called on that.`);
    const overwrite = isField(holder) ? this.replacementOf(holder, uses) : undefined;
    const changed = uses.find(isWritten) ?? (overwrite?.isProved ? declaration : undefined);
    const replaced = `${what} may get another value while ${member.name} runs, which \`this\` cannot.`;
    if (changed) this.refuse(changed, "subject-changes", replaced);
    if (overwrite)
      draft.risks.push(
        riskOf(project, overwrite, method, "subject-changes", replaced, `Check that nothing it calls assigns ${what}.`),
      );
    // A constant at the top of the body stands in for it in nested functions, and the parameters cannot see that.
    const inFunction = uses.find((use) => thisOwnerOf(use) !== method && !contains(method.body, use));
    if (inFunction)
      this.refuse(
        inFunction,
        "this-binding",
        `${what} would become \`this\`, which means something else here. In an arrow function it would not.`,
      );
    const nested =
      findAll(method, isSuper).find((keyword) => thisOwnerOf(keyword) === method) ?? findArgumentsUse(method);
    if (nested) this.refuse(nested, "this-binding", `This would mean something else in a method of ${kind}.`);
    const data = whereDataPassesFor(project, [node]);
    for (const { node: place } of data)
      this.draft.risk(
        place,
        "plain-object",
        `This may be plain data with the type ${kind}, which would lack ${this.name}.`,
        "Check that it is always constructed.",
      );
    const forged = firstProved(data)?.node ?? findImpostor(project, node);
    if (forged)
      this.refuse(
        forged,
        "plain-object",
        `This passes for ${withArticle(kind)} without being one, and would lack ${this.name}.`,
      );
  }

  /** Whether code that names a field gives it another value once its object has been constructed. */
  private isAssignedLate(field: Member): boolean {
    const isLate = ({ node }: Reference): boolean =>
      isWritten(node) && !ts.isConstructorDeclaration(ts.findAncestor(node, ts.isFunctionLike) ?? node);
    return accessesToMember(this.draft.project, field).some(isLate);
  }

  /** Why a field may have another value at one of its uses than it had when the method was called. */
  private replacementOf(field: Member, uses: readonly ts.Node[]): Hazard | undefined {
    const { method } = this;
    const { project } = this.draft;
    const write = this.isAssignedLate(field)
      ? { at: method, isProved: true }
      : unnamedWriteOf(project, field.declarations[0]);
    const isLater = (use: ts.Node): boolean => !!method.asteriskToken || ts.findAncestor(use, isDeferred) !== method;
    return write && worstOf(uses.map((use) => (isLater(use) ? write : overwriteOf(project, use, method.body))));
  }

  /** Works out what each `this`, and each use of the receiver, becomes. */
  private rebind(): void {
    const { draft, member, method, rewrites, values } = this;
    const { project, checker } = draft;
    const taken = findAll(method, ts.isIdentifier)
      .filter(isVariableName)
      .map(({ text }) => text);
    const freeName = (...candidates: string[]): string => {
      taken.push(firstFree(candidates, (name) => taken.includes(name)));
      return taken.at(-1) ?? "";
    };
    const rewrite = (node: ts.Node, text: string): void => {
      rewrites.set(node, ts.isShorthandPropertyAssignment(node.parent) ? `${node.getText()}: ${text}` : text);
    };
    for (const use of this.candidate.uses) if (thisOwnerOf(use) === method) rewrite(use, "this");
    const opened = new Set<Member>();
    const usesOfKey = (key: string): ts.Node[] =>
      usesOf(checker, member).flatMap((use) => (use.key === key ? [use.node] : []));
    for (const { key, node, via } of usesOf(checker, member).filter((use) => !rewrites.has(use.node))) {
      const used = providerOf(project, member.owner, key);
      if (!used) continue;
      const setter = isWritten(node) ? used.declarations.find((found) => isHiddenSetter(used, found)) : undefined;
      if (setter && used.visibility === "public") opened.add(used);
      if (used.visibility === "public") continue;
      const isSteady = used.kind === "field" && !this.isAssignedLate(used) && !this.replacementOf(used, usesOfKey(key));
      const stem = used.name.replace(/^[#_]+/, "");
      if (isSteady && via === "this" && !callOf(node) && ts.isPropertyAccessExpression(node))
        rewrite(
          node,
          getOrCreate(values, used, () => freeName(stem, `${stem}Value`)),
        );
      else opened.add(used);
    }
    for (const used of opened) makePublic(draft, used);
    for (const keyword of findAll(method, isThis).filter(
      (found) => thisOwnerOf(found) === method && !rewrites.has(found.parent),
    ))
      rewrite(keyword, (this.ownerName ??= freeName(camelCase(classNameOf(member.owner)), "owner")));
  }

  /** What stands in the receiver's place, given the code for the old owner. */
  private extras<T>(ofOwner: T, ofValue: (field: Member, name: string) => T): T[] {
    return [...(this.ownerName ? [ofOwner] : []), ...[...this.values].map(([field, name]) => ofValue(field, name))];
  }

  /** The old class's type parameters that it passes to the new one, with their names there. */
  private sharedTypeParameters(): Map<ts.Node | undefined, string> {
    const { checker } = this.draft;
    const { holder, node } = this.candidate;
    if (!holder || this.ownerName) return new Map();
    const given = typeArgumentsOf(
      checker,
      checker.getTypeAtLocation(isField(holder) ? holder.declarations[0] : holder),
    );
    return new Map(
      typeParameterNames(node).flatMap((name, position) => {
        const own = this.member.owner.typeParameters?.find(
          (parameter) => checker.getTypeAtLocation(parameter) === given[position],
        );
        return own ? [[own, name] as const] : [];
      }),
    );
  }

  private movedCode(): string {
    const { to, member, method, draft, rewrites } = this;
    const ownerType = (): string => classTypeAt(to, member.owner);
    const inherited = this.sharedTypeParameters();
    const rewrite: Rewrite = (node) =>
      rewrites.get(node) ??
      (ts.isThisTypeNode(node)
        ? ownerType()
        : ts.isTypeReferenceNode(node)
          ? inherited.get(declarationOf(originAt(draft.checker, node.typeName)))
          : undefined);
    const extras = this.extras(this.ownerName ? `${this.ownerName}: ${ownerType()}` : "", (field, name) => {
      const type = slotText(to, valueSlotOf(draft.checker, field.declarations[0]), { rewrite });
      return `${name}: ${isOptional(field) ? orUndefined(type) : type}`;
    });
    const own = givenParametersOf(method).map((parameter) => to.copy(parameter, { rewrite }));
    const parameters = this.position < 0 ? [...extras, ...own] : own.toSpliced(this.position, 1, ...extras);
    const mentioned = [...extras.join(" ").split(/\W+/), ...findAll(method, isReference).map(({ text }) => text)];
    const carried = (member.owner.typeParameters ?? []).filter(
      (parameter) => mentioned.includes(parameter.name.text) && !inherited.has(parameter),
    );
    const generic = angled(
      [...carried, ...(method.typeParameters ?? [])].map((parameter) => boundedParameter(to, parameter)),
    );
    const closing = method.getChildren().find(({ kind }) => kind === ts.SyntaxKind.CloseParenToken) ?? method.name;
    const heading = {
      start: method.name.getStart(),
      end: closing.end,
      text: to.write.parenthesized(this.name + generic, parameters, "", 1),
    };
    const modifiers = modifierEdits(method, { ...publicly(to), remove: [...VISIBILITIES, "override"] });
    const gone = givenParametersOf(method)[this.position];
    const tag = gone && withoutDocTag(method, `@param ${parameterNameOf(gone).replaceAll("$", "\\$")}`);
    const edits = [...modifiers, heading, ...(tag ? [tag] : []), ...this.receiverAlias()];
    return to.copy(method, { span: extentOf(method), rewrite, edits });
  }

  /** In a nested `function` or class, `this` is another object. There the receiver keeps its name. */
  private receiverAlias(): TextEdit[] {
    const { method, to } = this;
    const use = this.candidate.uses.find((found) => thisOwnerOf(found) !== method);
    const first = method.body.statements.find((statement) => !isDirective(statement));
    if (!use || !first) return [];
    const { start } = extentOf(first);
    return [{ start, end: start, text: `${to.write.statement(`const ${use.getText()} = this`)}\n` }];
  }

  private canBeTurned(access: ts.Node): boolean {
    const { draft, member, position } = this;
    const { holder } = this.candidate;
    const [call, receiver] = [callOf(access), accessAt(access)?.receiver];
    if (
      !call ||
      !receiver ||
      call.typeArguments ||
      ts.isOptionalChain(call) ||
      isSuper(receiver) ||
      call.arguments.some(ts.isSpreadElement)
    )
      return false;
    const needsPrivate = this.values.size > 0 || (isField(holder) && holder.visibility !== "public");
    const { project } = draft;
    const clashesWithAny = (code: ts.Node, others: readonly ts.Node[]): boolean =>
      others.some((other) => clashOf(project, other, code));
    const timesWritten = Number(isField(holder)) + this.extras(true, () => true).length;
    const promoted = call.arguments[position];
    const [fieldUse] =
      isField(holder) && (this.isAssignedLate(holder) || unnamedWriteOf(project, holder.declarations[0]))
        ? this.candidate.uses
        : [];
    return (
      (timesWritten <= 1 || isRepeatable(draft.project, receiver)) &&
      (!needsPrivate || contains(member.owner, call)) &&
      changesNothing(project, receiver) &&
      !clashesWithAny(receiver, call.arguments) &&
      !(fieldUse && call.arguments.some((argument) => overwriteOf(project, fieldUse, argument))) &&
      !(promoted && clashesWithAny(promoted, call.arguments.slice(0, position)))
    );
  }

  private callOn(here: Destination, owner: string, given: readonly string[], old?: ts.CallExpression): string {
    const { write } = here;
    const { holder } = this.candidate;
    const extras = this.extras(owner, (field) => owner + write.access(field.name));
    const [receiver, passed] = isField(holder)
      ? [owner + write.access(holder.name), [...extras, ...given]]
      : [given[this.position], given.toSpliced(this.position, 1, ...extras)];
    const oldName = old && ts.isPropertyAccessExpression(old.expression) ? old.expression.name : undefined;
    const access = write.access(this.name);
    const member = oldName && access.startsWith(".") ? `.${here.renamed(oldName, this.name)}` : access;
    return write.parenthesized(String(receiver) + member, passed, "", 3);
  }

  private leaveForwarder(): void {
    const { draft, method } = this;
    const here = Destination.at(draft, method);
    const { file, write } = here;
    const call = this.callOn(here, "this", passedOn(method));
    const isVoid = returnSlotOf(draft.checker, method).type.flags & ts.TypeFlags.Void;
    const result = method.type ? `: ${here.copy(method.type)}` : "";
    const kept = (ts.getModifiers(method) ?? [])
      .filter(({ kind }) => kind !== ts.SyntaxKind.AsyncKeyword)
      .map((modifier) => modifier.getText());
    const head = write.parenthesized(
      words(...kept, here.copy(method.name) + typeParametersOf(here, method)),
      plainParameters(here, method),
      result,
      1,
    );
    file.replace(method, write.block(head, write.statement(isVoid ? call : `return ${call}`)));
  }
}
