import { ts } from "ts-morph";
import { constructorOf, superCallOf } from "../../analysis/classes/classes.js";
import { initializerOf, membersOf, visibilityOf, type Member } from "../../analysis/classes/members.js";
import { isDeferred } from "../../analysis/effects/deferred.js";
import { contains, decoratorsOf, findAll, isReference, isSuper, isThis } from "../../analysis/syntax/nodes.js";
import { conflictAt } from "../../analysis/syntax/places.js";
import { declarationOf, symbolAt } from "../../analysis/syntax/symbols.js";
import { typeArgumentsOf } from "../../analysis/syntax/types.js";
import type { Rewrite } from "../../editing/destination.js";
import type { Call, Forwarder } from "../../editing/members/forwarder.js";
import { deferInitializer } from "../../editing/members/initializers.js";
import { withComments } from "../../editing/members/move-member.js";
import { isOmissible } from "../../editing/members/signatures.js";
import { commentsOf } from "../../editing/text/comments.js";
import { lines, words } from "../../editing/text/writer.js";
import { asOperand, typeText } from "../../editing/types/type-text.js";
import { Refusal } from "../../model/errors.js";
import type { Design } from "./design.js";
import { InnerClass } from "./write-inner.js";
import { clashOf } from "../../analysis/effects/effects.js";

/** Declares the field and creates the inner object where `super(…)` ran: before anything that may use it. */
export class ConstructionWriter {
  /** Code that this writer copies or replaces, and that nothing else may edit in place. */
  readonly taken: ts.Node[] = [];
  private readonly inner: InnerClass | undefined;

  constructor(
    private readonly design: Design,
    private readonly forwarder: Forwarder,
    private readonly field: string,
    private readonly rewrite: Rewrite,
  ) {
    this.inner = design.needsSubclass ? new InnerClass(design, forwarder) : undefined;
  }

  write(): void {
    const { node } = this.design.inheritance;
    const { to } = this.forwarder;
    const { file, write } = to;
    const [constructor, superCall] = [constructorOf(node), superCallOf(node)];
    if (constructor && !superCall)
      throw new Refusal(
        conflictAt(
          constructor,
          "construction-order",
          "This constructor does not call super(…) as a statement of its own.",
          "Call super(…) once, at the top level of the constructor.",
        ),
      );
    if (superCall) this.taken.push(superCall);
    const signature = this.parentSignature();
    const parentCall = signature && this.forwarder.callOf(signature);
    this.inner?.write(
      superCall?.arguments.length === 0 || (!superCall && !this.takesArguments(parentCall)) ? undefined : parentCall,
      !!signature?.declaration && visibilityOf(signature.declaration) !== "public",
    );

    const passed = superCall
      ? superCall.arguments.map((argument) => to.copy(argument, { rewrite: this.rewrite }))
      : this.takesArguments(parentCall)
        ? (parentCall?.passed ?? [])
        : [];
    const creation = (before: string, depth: number): string =>
      write.parenthesized(
        `${before}new ${this.inner?.type ?? this.parentText()}`,
        [...(this.inner?.linkArguments ?? []), ...passed],
        "",
        depth,
      );
    const needsParameters = superCall
      ? superCall.parent !== constructor?.body.statements[0] || this.usesConstructorScope(superCall)
      : passed.length > 0;
    const next = node.members.find(
      (member) => !this.design.movedFields.some(({ declarations }) => declarations[0] === member),
    );
    const spacing = { tight: next !== undefined && ts.isPropertyDeclaration(next) && commentsOf(next).length === 0 };
    if (!needsParameters) {
      // The functions that it is given use it, so its type cannot be inferred from them.
      const annotation = this.inner?.usesHooks ? `: ${this.inner.type}` : "";
      const remarks = superCall ? commentsOf(superCall.parent) : [];
      file.insertFirst(
        node,
        withComments(
          write.statement(this.arrayLiteral(passed) ?? creation(`${this.declaredField}${annotation} = `, 1)),
          remarks,
        ),
        spacing,
      );
      const isIdle =
        constructor?.parameters.length === 0 &&
        constructor.body.statements.length === 1 &&
        !constructor.modifiers &&
        decoratorsOf(node).length === 0 &&
        commentsOf(constructor).length === remarks.length;
      if (superCall) file.remove(isIdle ? constructor : superCall.parent);
      return;
    }

    file.insertFirst(
      node,
      write.statement(`${this.declaredField}: ${this.inner?.type ?? this.parentTypeText()}`),
      spacing,
    );
    const statements = lines(write.statement(creation(`this.${this.field} = `, 2)), ...this.deferInitializers());
    if (superCall) {
      file.replace(
        superCall.parent,
        withComments(statements, commentsOf(superCall, { start: superCall.getStart(), end: superCall.end })),
      );
      return;
    }
    const visibility = signature?.declaration && visibilityOf(signature.declaration) !== "public" ? "protected " : "";
    const code = write.block(
      write.parenthesized(`${visibility}constructor`, parentCall?.parameters ?? [], "", 1),
      statements,
    );
    const lastField = node.members.findLast(ts.isPropertyDeclaration);
    if (lastField) file.insertAfter(lastField, code);
    else file.insertFirst(node, code);
  }

  private get declaredField(): string {
    const { usedOnInner, inheritance } = this.design;
    const { noUnusedLocals } = inheritance.project.optionsFor(inheritance.node.getSourceFile().fileName);
    const isUnused = noUnusedLocals && usedOnInner.length + this.design.usage.lent.length === 0;
    const visibility = this.design.isLentOutside ? "public" : isUnused ? "protected" : "private";
    return words(this.forwarder.to.write.visibility(visibility), "readonly", this.field);
  }

  /** The parent's constructor that is in use: the one that `super` or the project's `new` reaches. */
  private parentSignature(): ts.Signature | undefined {
    const { checker, node, descendants } = this.design.inheritance;
    const superCall = superCallOf(node);
    if (superCall) return checker.getResolvedSignature(superCall);
    const all = checker.getTypeOfSymbol(checker.getTypeAtLocation(node).symbol).getConstructSignatures();
    const calls = [...this.design.usage.creations, ...descendants.flatMap((child) => superCallOf(child) ?? [])].filter(
      (call) => call.arguments?.length,
    );
    const demands = ({ parameters }: ts.Signature): number =>
      parameters.filter(
        ({ valueDeclaration: parameter }) => parameter && ts.isParameter(parameter) && !isOmissible(parameter),
      ).length;
    const used = calls.map((call) => checker.getResolvedSignature(call)?.declaration);
    return (
      all.find(({ declaration }) => used.includes(declaration)) ??
      all.toSorted((one, other) => demands(one) - demands(other))[0]
    );
  }

  /** A library's optional parameters are not offered unless the project passes them. */
  private takesArguments(call: Call | undefined): boolean {
    const { usage, inheritance } = this.design;
    const isLibrary = inheritance.ancestors[0]?.getSourceFile().isDeclarationFile ?? true;
    const isPassed = [...usage.creations, ...inheritance.descendants.flatMap((child) => superCallOf(child) ?? [])].some(
      (creation) => creation.arguments?.length,
    );
    return (
      !!call &&
      call.parameters.length > 0 &&
      (!isLibrary || isPassed || call.parameters.some((parameter) => !/^\.\.\.|^[^:]*\?:/.test(parameter)))
    );
  }

  private parentText(): string {
    return this.forwarder.to.copy(this.design.inheritance.clause);
  }

  private parentTypeText(): string {
    const { clause, parentType, checker } = this.design.inheritance;
    const needsArguments =
      !clause.typeArguments &&
      typeArgumentsOf(checker, parentType).length > 0 &&
      !parentType.symbol.declarations?.some((declaration) => ts.isClassLike(declaration));
    const isAlsoAType =
      ((declarationOf(symbolAt(checker, clause.expression)) && checker.getTypeAtLocation(clause).getSymbol()?.name) ??
        "") === clause.expression.getText().split(".").at(-1);
    return needsArguments || !isAlsoAType ? typeText(this.forwarder.to, parentType, clause) : this.parentText();
  }

  private arrayLiteral(passed: readonly string[]): string | undefined {
    const { clause } = this.design.inheritance;
    const element = clause.typeArguments?.[0];
    if (
      this.inner ||
      passed.length > 0 ||
      !element ||
      clause.expression.getText() !== "Array" ||
      !this.design.inheritance.extendsBuiltIn(/^Array$/)
    )
      return undefined;
    return `${this.declaredField}: ${asOperand(this.forwarder.to.copy(element), "[]")}[] = []`;
  }

  private usesConstructorScope(call: ts.CallExpression): boolean {
    const constructor = constructorOf(this.design.inheritance.node);
    return findAll(call, isReference).some((name) => {
      const declaration = declarationOf(symbolAt(this.design.inheritance.checker, name));
      return name.text === "arguments" || (!!constructor && !!declaration && contains(constructor, declaration));
    });
  }

  /** Initializers used to run after the parent's constructor. From the first that could tell on, they move into ours. */
  private deferInitializers(): string[] {
    const { project, node, ancestors } = this.design.inheritance;
    const { to } = this.forwarder;
    const parentCode = [
      ...ancestors.flatMap((owner) => [
        constructorOf(owner)?.body,
        ...[...membersOf(owner).values()].map(initializerOf),
      ]),
      ...(superCallOf(node)?.arguments ?? []),
    ];
    const couldTell = (member: Member): boolean => {
      const initializer = initializerOf(member);
      if (!initializer) return false;
      const usesThis = [...findAll(initializer, isThis), ...findAll(initializer, isSuper)].some(
        (keyword) => !ts.findAncestor(keyword, (above) => (above === initializer.parent ? "quit" : isDeferred(above))),
      );
      return usesThis || parentCode.some((code) => code && clashOf(project, code, initializer));
    };
    const fields = [...membersOf(node).values()].filter(
      (member) => !member.isStatic && initializerOf(member) && !this.design.movedFields.includes(member),
    );
    const first = fields.findIndex(couldTell);
    const deferred = first < 0 ? [] : fields.slice(first);
    this.taken.push(...deferred.flatMap((member) => initializerOf(member) ?? []));
    return deferred.flatMap((member) => deferInitializer(to, member, this.rewrite) ?? []);
  }
}
