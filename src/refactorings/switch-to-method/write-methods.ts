import { ts } from "ts-morph";
import { classNameOf, classOfType, type Class } from "../../analysis/classes/classes.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { memberUsesIn } from "../../analysis/classes/member-uses.js";
import { isHashPrivate, membersOf } from "../../analysis/classes/members.js";
import { contains, findAll, isReference, isWritten, wrapped } from "../../analysis/syntax/nodes.js";
import { alternativesOf, areEquivalent, typeArgumentsOf } from "../../analysis/syntax/types.js";
import type { ClassCases } from "../../analysis/type-switch/class-cases.js";
import { flowOf, isOnlyAGuard } from "../../analysis/type-switch/handback.js";
import { codeOf, statementsOf, type Branch, type TypeSwitch } from "../../analysis/type-switch/model.js";
import type { Subject } from "../../analysis/type-switch/subject.js";
import { bodyOf, remarksOn } from "../../editing/branches/bodies.js";
import { Convention } from "../../editing/branches/convention.js";
import { replaceSwitch } from "../../editing/branches/replace-switch.js";
import { resultType } from "../../editing/branches/result-type.js";
import { Destination, type Rewrite } from "../../editing/destination.js";
import type { Draft } from "../../editing/draft.js";
import { addMethod } from "../../editing/members/move-member.js";
import { argumentsForAncestor, boundedParameter } from "../../editing/names/class-names.js";
import { modifierEdits, withVisibility } from "../../editing/text/modifiers.js";
import { angled, lines, words } from "../../editing/text/writer.js";
import { slotText } from "../../editing/types/type-text.js";
import { isDefined, unique, uniqueBy } from "../../model/collections.js";
import { dropCopies, noteDropped } from "../shared/type-switches.js";
import { Captures, type Capture } from "./captures.js";
import { type Recursion, recursionAt } from "./recursion.js";
import { unmarked } from "../../editing/text/marks.js";

/** Gives each class the method with its branch for a body, and calls that in the switch's place. */
export class MethodWriter {
  private readonly checker: ts.TypeChecker;
  private readonly live: Branch[];
  private readonly captures: Captures;
  private readonly convention: Convention;
  private readonly isAbstract: boolean;
  private readonly written: string[] = [];

  constructor(
    private readonly draft: Draft,
    private readonly model: TypeSwitch,
    private readonly subject: Subject,
    private readonly cases: ClassCases,
    private readonly name: string,
    /** Where a branch calls the switch's function, it calls the method instead. */
    private readonly callsItself = false,
  ) {
    const { checker, project } = draft;
    const { remainder } = model;
    this.checker = checker;
    const hasUnmatched = cases.classes.some((node) => !cases.matches.has(node));
    this.isAbstract = cases.isExhaustive && (!remainder || isOnlyAGuard(checker, remainder) || !hasUnmatched);
    const keepsRemainder = !this.isAbstract || subject.mayBeMissing || !!cases.isPartial;
    this.live = unique(
      [...[...cases.matches.values()].map(({ branch }) => branch), keepsRemainder ? remainder : undefined].filter(
        isDefined,
      ),
    );
    const flow = flowOf(checker, model, this.live, keepsRemainder && !remainder);
    const moving = this.live.filter((branch) => !cases.isPartial || branch !== remainder);
    this.captures = new Captures(project, model, subject, moving, flow);
    draft.risks.push(...this.captures.risks);
    const { outputs } = this.captures;
    const [only] = outputs;
    const { write } = draft.fileOf(model.nodes[0]);
    const handedBack =
      only && flow.handback.kind === "nothing"
        ? {
            value: outputs.length === 1 ? only.name : write.inlineBraces(outputs.map((output) => output.name)),
            type: (to: Destination): string =>
              outputs.length === 1
                ? this.typeOf(only, to)
                : write.inlineBraces(
                    outputs.map((output) => `${output.name}: ${this.typeOf(output, to)}`),
                    "; ",
                  ),
          }
        : undefined;
    this.convention = new Convention(draft, model, this.live, flow, { outputs: handedBack });
  }

  /** Whether every branch ends the function that the switch is in. */
  returns(): boolean {
    return this.convention.flow.handback.kind === "return";
  }

  write(): void {
    const { draft, model, cases } = this;
    for (const node of cases.classes) this.writeMethod(node);
    if (cases.root && ts.isInterfaceDeclaration(cases.root)) {
      const to = Destination.at(draft, cases.root);
      to.file.insertLast(cases.root, to.write.statement(this.head(to, undefined, "", undefined)), { tight: true });
    }
    this.openPrivateMembers();
    noteDropped(draft, model, this.live);
    dropCopies(draft, this.subject);
    this.writeCall();
  }

  private writeCall(): void {
    const { model, subject, convention } = this;
    const here = Destination.at(this.draft, model.nodes[0]);
    const value = ts.isLeftHandSideExpression(subject.expression)
      ? here.copy(subject.expression)
      : `(${here.copy(subject.expression)})`;
    const call = (dot: string): string =>
      here.write.parenthesized(
        value + dot + this.name,
        this.captures.parameters.map(({ argument }) => argument),
        "",
        3,
      );
    const elsewhere = this.written.join("\n");
    if (this.cases.isPartial) {
      const tests = uniqueBy(
        model.branches.flatMap((branch) => branch.tests.map((test) => `${value} instanceof ${here.copy(test.value)}`)),
        unmarked,
      );
      const otherwise = bodyOf(convention, model.remainder, here).statements;
      replaceSwitch(convention, { call: call("."), guard: { condition: tests.join(" || "), otherwise }, elsewhere });
      return;
    }
    const whenNull = subject.mayBeMissing ? bodyOf(convention, model.remainder, here) : undefined;
    if (!whenNull || whenNull.statements === "" || unmarked(whenNull.expression ?? "") === "undefined")
      replaceSwitch(convention, { call: call(whenNull ? "?." : "."), elsewhere });
    else if (whenNull.expression !== undefined)
      replaceSwitch(convention, {
        call: `${value} ? ${call(".")} : ${whenNull.expression}`,
        isConditional: true,
        elsewhere,
      });
    else if (
      convention.flow.handback.kind === "return" ||
      (model.remainder &&
        isOnlyAGuard(this.checker, model.remainder) &&
        statementsOf(model.remainder).every(ts.isThrowStatement))
    ) {
      replaceSwitch(convention, {
        call: call("."),
        prelude: [
          whenNull.statements.includes("\n")
            ? here.write.block(`if (!${value})`, whenNull.statements)
            : `if (!${value}) ${whenNull.statements}`,
        ],
        elsewhere,
      });
    } else {
      const helper = convention.freeName(["otherwise"]);
      const prelude = [
        here.write.statement(
          `const ${helper} = ${convention.isAsync ? "async " : ""}() => ${here.write.braces(whenNull.statements)}`,
        ),
      ];
      replaceSwitch(convention, {
        call: `${value} ? ${call(".")} : ${helper}()`,
        isConditional: true,
        prelude,
        elsewhere,
      });
    }
  }

  /** The branch that a class's instances take; `null` where they have no method yet. */
  private branchOf(node: Class): Branch | undefined | null {
    return this.cases.matches.get(node)?.branch ?? (this.isAbstract ? null : this.model.remainder);
  }

  private writeMethod(node: Class): void {
    const { draft, convention, model } = this;
    const parent = hierarchyOf(draft.project)
      .parentsOf(node)
      .find((candidate) => this.cases.classes.includes(candidate));
    const branch = this.branchOf(node);
    if (parent && (branch === null || branch === this.branchOf(parent))) return;
    const to = Destination.at(draft, node);
    if (node.getSourceFile() !== model.nodes[0].getSourceFile()) to.loadedBy.add(model.nodes[0].getSourceFile());
    const visibility = to.write.visibility(this.subject.isThis ? "protected" : "public");
    draft.reshaped.add(node);
    if (node === this.cases.tops[0] && draft.newName === undefined) draft.newName = { file: to.file, name: this.name };
    if (branch === null) {
      addMethod(to.file, node, to.write.statement(this.head(to, node, words(visibility, "abstract"), undefined)));
      return;
    }
    const locals = this.captures.locals.map((local) =>
      to.write.statement(`let ${local.name}: ${this.typeOf(local, to)}`),
    );
    const statements = lines(...locals, bodyOf(convention, branch, to, this.rewriteFor(to, node)).statements);
    const modifiers = words(
      visibility,
      parent && this.branchOf(parent) !== null && "override",
      convention.isAsync && "async",
    );
    const code = lines(
      ...(branch ? remarksOn(convention, branch, statements) : []),
      to.write.block(this.head(to, node, modifiers, { statements, mayDrop: parent !== undefined }), statements),
    );
    this.written.push(code);
    addMethod(to.file, node, code);
  }

  /** The enclosing function's type parameters that the subject passes to its class are that class's own there. */
  private renamedFor(to: Destination, node: Class | undefined): Map<string, string> {
    const { root } = this.cases;
    const [type] = alternativesOf(this.checker, this.subject.type);
    if (!node || !type || !root || !ts.isClassLike(root) || !root.typeParameters || classOfType(type) !== root)
      return new Map();
    const own = argumentsForAncestor(to, node, root);
    return new Map(
      typeArgumentsOf(this.checker, type).flatMap((argument, index) =>
        argument.isTypeParameter() ? [[argument.symbol.name, own[index] ?? argument.symbol.name] as const] : [],
      ),
    );
  }

  private rewriteFor(to: Destination, owner: Class): Rewrite {
    const { selves, parameters } = this.captures;
    const renamed = this.renamedFor(to, owner);
    const isRedundantCast = (node: ts.Node): boolean =>
      [...selves].some((self) => self !== node && wrapped(self) === node) &&
      alternativesOf(this.checker, this.checker.getTypeAtLocation(node)).every((type) => {
        const cast = classOfType(type);
        return !!cast && hierarchyOf(this.draft.project).isOrExtends(owner, cast);
      });
    const rewrite: Rewrite = (node) => {
      const recursion = this.callsItself ? recursionAt(this.draft.project, node, this.model, parameters) : undefined;
      if (recursion) return this.recursiveCall(to, node, recursion, rewrite);
      const property = this.subject.copies.get(node);
      const name =
        property !== undefined
          ? `this${to.write.access(property)}`
          : selves.has(node) || isRedundantCast(node)
            ? "this"
            : parameters.find(({ uses }) => uses.includes(node))?.name;
      if (name === undefined) return ts.isTypeReferenceNode(node) ? renamed.get(node.getText()) : undefined;
      return ts.isShorthandPropertyAssignment(node.parent) && name !== node.getText()
        ? `${node.getText()}: ${name}`
        : name;
    };
    return rewrite;
  }

  private recursiveCall(
    to: Destination,
    call: ts.Node,
    { receiver, given }: Recursion,
    rewrite: Rewrite,
  ): string | undefined {
    const { convention, model, subject } = this;
    const copy = (node: ts.Node): string => to.copy(node, { rewrite, home: convention.enclosing });
    const name = ts.isCallExpression(call) ? to.renamed(call.expression, this.name) : this.name;
    const direct = `${copy(receiver)}.${name}(${given.map(copy).join(", ")})`;
    if (!subject.mayBeMissing) return direct;
    const whenNull = bodyOf(convention, model.remainder, to).expression;
    const usesNothing =
      !model.remainder || codeOf(model.remainder).every((code) => findAll(code, isReference).length === 0);
    if (whenNull === undefined || !usesNothing) return undefined;
    const choice = `${copy(receiver)} ? ${direct} : ${whenNull}`;
    return ts.isExpression(call.parent) && !ts.isCallExpression(call.parent) ? `(${choice})` : choice;
  }

  /** The variable's declared type, unless the code before the switch has narrowed it. */
  private typeOf({ declaration, uses }: Capture, to: Destination, renamed = new Map<string, string>()): string {
    const { checker } = this;
    const declared = ts.isClassLike(declaration)
      ? checker.getApparentType(checker.getTypeAtLocation(uses[0] ?? declaration))
      : checker.getTypeAtLocation(declaration);
    if (ts.isClassLike(declaration) && !declaration.typeParameters)
      return to.nameOf(declared.symbol, declaration) || classNameOf(declaration);
    const seen = unique(uses.map((use) => checker.getTypeAtLocation(use)));
    const nonNull = checker.getNonNullableType(declared);
    const narrowed = [seen[0], nonNull].find(
      (candidate) =>
        candidate &&
        !checker.isTypeAssignableTo(declared, candidate) &&
        seen.every((type) => checker.isTypeAssignableTo(type, candidate)),
    );
    const isNarrowed = narrowed !== undefined && !uses.some(isWritten) && !this.isTestedInside(uses);
    const { type: written }: { type?: ts.TypeNode; kind: ts.SyntaxKind } = ts.isFunctionLike(declaration)
      ? { kind: declaration.kind }
      : declaration;
    const isAsWritten =
      written && !isNarrowed && areEquivalent(checker, checker.getTypeFromTypeNode(written), declared);
    const type = isNarrowed
      ? narrowed
      : declared.flags & ts.TypeFlags.Any && !written
        ? checker.getBaseTypeOfLiteralType(seen.find(({ flags }) => !(flags & ts.TypeFlags.Any)) ?? declared)
        : declared.isUnion()
          ? declared
          : checker.getBaseTypeOfLiteralType(declared);
    const rewrite: Rewrite = (node) =>
      ts.isTypeReferenceNode(node)
        ? (renamed.get(node.getText()) ??
          (this.checker.getTypeFromTypeNode(node).isTypeParameter() ? node.getText() : undefined))
        : undefined;
    return slotText(
      to,
      { type, written: isAsWritten ? written : undefined, at: this.model.nodes[0] },
      { rewrite, renameParameter: ({ name }) => renamed.get(name) },
    );
  }

  private isTestedInside(uses: readonly ts.Node[]): boolean {
    const conditions = this.live
      .flatMap(codeOf)
      .flatMap((code) => [
        ...findAll(code, ts.isIfStatement).map(({ expression }) => expression),
        ...findAll(code, ts.isConditionalExpression).map(({ condition }) => condition),
      ]);
    return conditions.some((condition) =>
      uses.some((use) => contains(condition, use) && this.checker.getTypeAtLocation(use).isUnion()),
    );
  }

  private head(
    to: Destination,
    node: Class | undefined,
    modifiers: string,
    body: { statements: string; mayDrop: boolean } | undefined,
  ): string {
    const { parameters } = this.captures;
    const renamed = this.renamedFor(to, node);
    const isUsed = ({ name }: Capture): boolean =>
      !body ||
      body.statements
        .split(/[^\p{ID_Continue}$.]+|(?<=[\p{ID_Continue}$])\.[.\p{ID_Continue}$]*|\.\.\./u)
        .includes(name);
    // An override may leave off the last parameters only if the call goes through the base's signature.
    const mayDrop =
      body?.mayDrop &&
      alternativesOf(this.checker, this.subject.type).every((type) => classOfType(type) === this.cases.root);
    const taken = mayDrop ? parameters.slice(0, parameters.findLastIndex(isUsed) + 1) : parameters;
    const marksUnused = this.draft.project.optionsFor(to.file.path).noUnusedParameters;
    const list = taken.map(
      (capture) => `${marksUnused && !isUsed(capture) ? "_" : ""}${capture.name}: ${this.typeOf(capture, to, renamed)}`,
    );
    const result = resultType(this.convention, to).replace(
      /[\p{ID_Continue}$]+/gu,
      (word) => renamed.get(word) ?? word,
    );
    const enclosing = ts.findAncestor(this.model.nodes[0], ts.isFunctionLike);
    const resultTypes =
      enclosing && this.convention.flow.handback.kind !== "nothing"
        ? [this.checker.getSignatureFromDeclaration(enclosing)?.getReturnType()].filter(isDefined)
        : [];
    const generic = this.captures
      .typeParametersIn([
        ...parameters.map(({ declaration }) => this.checker.getTypeAtLocation(declaration)),
        ...resultTypes,
      ])
      .filter(({ name }) => !renamed.has(name.text));
    const typeParameters = generic.map((parameter) => boundedParameter(to, parameter));
    return to.write.parenthesized(words(modifiers, this.name + angled(typeParameters)), list, `: ${result}`, 1);
  }

  /** A branch that moves down into a subclass may use what is private to the class that it leaves. */
  private openPrivateMembers(): void {
    const owner = ts.findAncestor(this.model.nodes[0], ts.isClassLike);
    if (!owner || !this.cases.classes.includes(owner)) return;
    const moved = this.live.filter((branch) => branch !== this.branchOf(owner)).flatMap(codeOf);
    const uses = moved.flatMap((code) => memberUsesIn(this.checker, code, owner));
    for (const key of unique(uses.map((use) => use.key))) {
      const member = membersOf(owner).get(key);
      if (member?.visibility !== "private") continue;
      const use = uses.find((found) => found.key === key)?.node ?? owner;
      if (isHashPrivate(member))
        this.draft.conflict(
          use,
          "private-member",
          `This branch uses ${key}, which a subclass cannot reach.`,
          `Make ${key} protected.`,
        );
      else
        for (const declaration of member.declarations)
          this.draft.fileOf(owner).apply(modifierEdits(declaration, withVisibility("protected")));
    }
  }
}
