import { ts } from "ts-morph";
import { classNameOf, classOfType, instanceTypeOf } from "../../analysis/classes/classes.js";
import type { Access } from "../../analysis/classes/member-uses.js";
import { hiddenSetterVisibilityOf, initializerOf, visibilityOf, type Member } from "../../analysis/classes/members.js";
import {
  callOf,
  contains,
  findAll,
  isAbstract,
  isSuper,
  isThis,
  unwrap,
  wrapped,
} from "../../analysis/syntax/nodes.js";
import { conflictAt } from "../../analysis/syntax/places.js";
import { Refusal } from "../../model/errors.js";
import type { Conflict } from "../../model/outcome.js";
import { camelCase, capitalize, firstFree, pascalCase } from "../../model/words.js";
import type { Inheritance, Inherited } from "./inheritance.js";
import type { ParentCode } from "./parent-code.js";
import type { Usage } from "./usage.js";
import { isTimeless } from "../../analysis/effects/effects.js";

/** Decides what the wrapper forwards, and what its inner object must send back or open up. */
export class Design {
  readonly conflicts: Conflict[] = [];
  readonly forwarded: Inherited[];
  /** The members whose overrides the parent calls. The inner object sends those calls back to the wrapper. */
  readonly bridged: Inherited[] = [];
  /** Fields that override the parent's with a plain value. They go to the inner object, where the parent reads them. */
  readonly movedFields: Member[] = [];
  /** The class's own accesses that go straight to the inner object. */
  readonly direct: Access[] = [];

  constructor(
    readonly inheritance: Inheritance,
    readonly usage: Usage,
    readonly code: ParentCode,
    extra: Iterable<string>,
  ) {
    const { inherited } = inheritance;
    const needed = new Set([...usage.needed, ...extra]);
    const viaSuper = usage.inside.filter((access) => this.isViaSuper(access)).map(({ name }) => name);
    // The parent's members that run, one way or another.
    const reached = [
      ...new Set([
        ...[...needed].filter((name) => inheritance.own(name)?.kind !== "method"),
        ...usage.inside.map(({ name }) => name),
        ...usage.lent.flatMap(({ uses }) => uses),
      ]),
    ];
    const calledByParent = new Set([...code.behind(reached), ...code.duringConstruction()]);
    for (const member of inherited.values())
      this.reconcile(member, calledByParent.has(member.name) || (viaSuper.includes(member.name) && !member.isMethod));

    for (const access of usage.inside.filter((found) => this.isViaSuper(found) || !this.staysOwn(found.name))) {
      if (this.isViaSuper(access) || this.canGoDirect(access)) this.direct.push(access);
      else needed.add(access.name);
    }
    for (const { name } of this.bridged) needed.add(name);
    this.forwarded = [...inherited.values()].filter(({ name }) => needed.has(name) && !this.staysOwn(name));
  }

  /** The members that the wrapper uses on the inner object. */
  get usedOnInner(): Inherited[] {
    const names = new Set([
      ...this.direct.map(({ name }) => name),
      ...this.forwarded.filter((member) => !this.staysAbstract(member)).map(({ name }) => name),
    ]);
    return [...this.inheritance.inherited.values()].filter(({ name }) => names.has(name));
  }

  /** Whether the wrapper uses a member in a way that only a subclass of the parent may. */
  isOutOfReach({ name, symbol, visibility }: Inherited): boolean {
    return (
      visibility === "protected" || (this.usage.written.has(name) && hiddenSetterVisibilityOf(symbol) === "protected")
    );
  }

  get isLentOutside(): boolean {
    return this.usage.lent.some(({ value }) => !contains(this.inheritance.node, value));
  }

  get needsSubclass(): boolean {
    const { checker, clause, parentType } = this.inheritance;
    const parent = classOfType(parentType);
    const isHidden = checker
      .getTypeAtLocation(clause.expression)
      .getConstructSignatures()
      .some(({ declaration }) => declaration && visibilityOf(declaration) !== "public");
    const isNamed = ts.isIdentifier(clause.expression) || ts.isPropertyAccessExpression(clause.expression);
    const opensUp = this.usedOnInner.some((member) => this.isOutOfReach(member));
    return (
      this.bridged.length + this.movedFields.length > 0 ||
      opensUp ||
      isHidden ||
      !isNamed ||
      (!!parent && isAbstract(parent))
    );
  }

  staysAbstract(member: Inherited): boolean {
    return member.isAbstract && !this.movedFields.some(({ name }) => name === member.name);
  }

  /** The name under which the inner object has the parent's own version of a member. */
  innerNameOf(name: string): string {
    const { inherited } = this.inheritance;
    if (!this.bridged.some((member) => member.name === name)) return name;
    return firstFree([`base${capitalize(pascalCase(name))}`], (taken) => inherited.has(taken));
  }

  fieldName(given: string | undefined): string {
    const { checker, instances, parentName } = this.inheritance;
    const clashOf = (name: string): ts.Node | undefined => {
      const own = instances.classes
        .map((node) => instanceTypeOf(checker, node).getProperty(name)?.valueDeclaration)
        .find((declaration) => instances.classes.some((node) => node === ts.findAncestor(declaration, ts.isClassLike)));
      return own ?? (this.forwarded.some((member) => member.name === name) ? this.inheritance.clause : undefined);
    };
    const clash = given === undefined ? undefined : clashOf(given);
    if (clash)
      throw new Refusal(
        conflictAt(
          clash,
          "name-taken",
          `The name ${given ?? ""} is already taken by a member.`,
          "Choose another name.",
        ),
      );
    return given ?? firstFree([camelCase(parentName), "inner"], (name) => clashOf(name) !== undefined);
  }

  isViaSuper({ receiver }: Access): boolean {
    return receiver !== undefined && isSuper(unwrap(receiver));
  }

  private staysOwn(name: string): boolean {
    const own = this.inheritance.own(name);
    return own !== undefined && !this.movedFields.includes(own);
  }

  /** A subclass's override must still be reached, a method that is passed around needs its `this`, and a chain must go on with the wrapper. */
  private canGoDirect({ node, name }: Access): boolean {
    const member = this.inheritance.inherited.get(name);
    if (
      !member ||
      ts.isBindingElement(node) ||
      this.inheritance.overridesBelow(name).length > 0 ||
      this.staysAbstract(member)
    )
      return false;
    const call = callOf(node);
    return (
      !member.isMethod ||
      (call !== undefined && (!this.code.returnsItself(member) || ts.isExpressionStatement(wrapped(call).parent)))
    );
  }

  /** Keeps an overridden member one thing, where both the parent and the wrapper use it. */
  private reconcile(member: Inherited, isUsedByParent: boolean): void {
    const { inheritance, code } = this;
    const overrides = inheritance.overridesOf(member.name);
    const [override] = overrides;
    if (!member.isAbstract && (!override || !(isUsedByParent || code.isOpaque(member)))) return;
    const initializer =
      override && overrides.length === 1 && override.owner === inheritance.node ? initializerOf(override) : undefined;
    const isPlainValue =
      initializer && findAll(initializer, isThis).length === 0 && isTimeless(inheritance.project, initializer);
    const isStored = (member.symbol.flags & ts.SymbolFlags.Property) !== 0 && !member.isAbstract;
    if (override && isPlainValue && !member.isMethod && isUsedByParent) this.movedFields.push(override);
    else if (!isStored) this.bridged.push(member);
    else if (override) {
      const message = `${classNameOf(override.owner)} redeclares ${member.name}, which ${inheritance.parentName} uses too. Each object would have one of its own.`;
      this.conflicts.push(
        conflictAt(
          override.declarations[0],
          "shared-field",
          message,
          `Assign ${member.name} in the constructor in place of redeclaring it.`,
        ),
      );
    }
  }
}
