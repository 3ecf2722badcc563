import { ts } from "ts-morph";
import { classOfType, heritageOf } from "../../analysis/classes/classes.js";
import { accessAt, belongsTo, isIterated, receiverTypeOf, type Access } from "../../analysis/classes/member-uses.js";
import { propertyNameOf } from "../../analysis/classes/members.js";
import type { Handover } from "../../analysis/classes/instances.js";
import { filesThatSee } from "../../analysis/modules/ripple.js";
import { isStatic, isSuper, isThis, isWritten, thisOwnerOf, unwrap, walk } from "../../analysis/syntax/nodes.js";
import { alternativesOf } from "../../analysis/syntax/types.js";
import type { Inheritance } from "./inheritance.js";
import { loanAt, type Loan } from "./loans.js";

/** How the project uses the class's instances. */
export class Usage {
  /** The inherited members that code outside the class needs. */
  readonly needed = new Set<string>();
  readonly written = new Set<string>();
  /** The class's own `this.m` and `super.m`, where `m` is the parent's. */
  readonly inside: Access[] = [];
  /** Inherited statics that are reached through the class. */
  readonly statics: ts.PropertyAccessExpression[] = [];
  /** Accesses by a key that is worked out at run time. */
  readonly indexed: ts.Node[] = [];
  readonly creations: ts.NewExpression[] = [];
  /** Where it is lent as its parent to code that cannot tell, which can so be given the inner object. */
  readonly lent: Loan[] = [];
  /** Where an instance is taken for its parent. */
  readonly upcasts: Handover[] = [];

  constructor(private readonly inheritance: Inheritance) {
    const { project, node, descendants, instances, inherited, checker } = inheritance;
    for (const file of filesThatSee(project, [node])) {
      project.throwIfCancelled();
      walk(file, (inner) => {
        this.visit(inner);
      });
    }
    for (const handover of instances.handovers()) this.handOver(handover);
    for (const { types } of [node, ...descendants].flatMap(
      (owner) => heritageOf(owner, ts.SyntaxKind.ImplementsKeyword) ?? [],
    )) {
      for (const type of types) this.needAll(checker.getTypeAtLocation(type));
    }
    for (const name of inherited.keys()) if (inheritance.overridesBelow(name).length > 0) this.needed.add(name);
  }

  private isInstance(expression: ts.Node): boolean {
    return this.inheritance.instances.are(this.inheritance.checker.getTypeAtLocation(expression));
  }

  private isTheClass(type: ts.Type): boolean {
    const made = type.getConstructSignatures().length > 0 ? classOfType(type) : undefined;
    return made !== undefined && this.inheritance.instances.classes.includes(made);
  }

  private visit(node: ts.Node): void {
    const { checker } = this.inheritance;
    const access = accessAt(node);
    if (access) this.access(access);
    if (ts.isNewExpression(node) && this.isTheClass(checker.getTypeAtLocation(node.expression)))
      this.creations.push(node);
    if (!ts.isExpression(node) || ts.isSourceFile(node.parent)) return;
    const { parent } = node;
    const isSearched =
      ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InKeyword && parent.right === node;
    if (!(isIterated(node) || isSearched) || !this.isInstance(node)) return;
    if (!isSearched) this.needed.add("[Symbol.iterator]");
    else if (ts.isStringLiteralLike(parent.left)) this.needed.add(parent.left.text);
    else if (!ts.isPrivateIdentifier(parent.left)) this.index(parent, node, parent.left);
  }

  /** A computed key works on the wrapper too, if its type lists the members that it can name. */
  private index(node: ts.Node, receiver: ts.Expression, key: ts.Expression): void {
    const { checker, inherited } = this.inheritance;
    const object = checker.getApparentType(checker.getNonNullableType(checker.getTypeAtLocation(receiver)));
    const keys = alternativesOf(checker, checker.getTypeAtLocation(unwrap(key)));
    const names = keys.flatMap((type) => (type.isStringLiteral() && object.getProperty(type.value) ? type.value : []));
    if (names.length === 0 || names.length < keys.length || isSuper(receiver)) this.indexed.push(node);
    for (const name of names.filter((found) => inherited.has(found))) {
      this.recordWrite(node, name);
      this.needed.add(name);
    }
  }

  private recordWrite(node: ts.Node, name: string): void {
    if (ts.isBindingElement(node) || !isWritten(node)) return;
    this.written.add(name);
  }

  private access(access: Access): void {
    const { checker, inherited, instances, node: owner } = this.inheritance;
    const { node, name } = access;
    const receiver = access.receiver && unwrap(access.receiver);
    const isKeyword = receiver !== undefined && (isThis(receiver) || isSuper(receiver));
    const within = isKeyword ? thisOwnerOf(receiver) : undefined;
    const isInFamily = within !== undefined && instances.classes.some((member) => member === within.parent);
    if (
      ts.isPropertyAccessExpression(node) &&
      receiver &&
      (isKeyword
        ? isInFamily && isStatic(within)
        : ts.isIdentifier(receiver) && this.isTheClass(checker.getTypeAtLocation(receiver)))
    ) {
      const declarer = ts.findAncestor(
        checker.getSymbolAtLocation(node.name)?.declarations?.[0],
        (above) => ts.isClassLike(above) || ts.isInterfaceDeclaration(above),
      );
      const isOfFunctions =
        declarer && ts.isInterfaceDeclaration(declarer) && /Function$|^Object$/.test(declarer.name.text);
      if (declarer && !isOfFunctions && !instances.classes.some((member) => member === declarer))
        this.statics.push(node);
      return;
    }
    const isDynamic =
      ts.isElementAccessExpression(node) &&
      !ts.isStringLiteralLike(node.argumentExpression) &&
      !inherited.has(name) &&
      !this.inheritance.own(name);
    if (
      (!inherited.has(name) && !isDynamic) ||
      !(isInFamily || instances.are(receiverTypeOf(checker, access)) || (receiver && this.isInstance(receiver)))
    )
      return;
    if (isDynamic) {
      this.index(node, node.expression, node.argumentExpression);
      return;
    }
    this.recordWrite(node, name);
    if (isKeyword && belongsTo(receiver, owner)) {
      if (isSuper(receiver) || !this.inheritance.own(name) || this.inheritance.own(name)?.kind === "field")
        this.inside.push(access);
    } else this.needed.add(name);
  }

  private needAll(type: ts.Type): void {
    for (const property of type.getProperties()) {
      const name = propertyNameOf(property);
      this.needed.add(name);
      const isReadonly = property.declarations?.every(
        (declaration) => ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Readonly,
      );
      if (property.flags & ts.SymbolFlags.Property && !isReadonly) this.written.add(name);
    }
  }

  /** An instance that is taken for an interface needs what the interface has. */
  private handOver(handover: Handover): void {
    const { checker, instances, lineage } = this.inheritance;
    if (instances.areIn(handover.to)) return;
    const held = instances.contentsOf(handover.from).filter((type) => instances.are(type) && !type.isUnion());
    const targets = (
      instances.are(handover.from) ? alternativesOf(checker, handover.to) : instances.contentsOf(handover.to)
    ).filter(
      (target) =>
        target.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection) &&
        held.some((type) => checker.isTypeAssignableTo(type, target)),
    );
    const isParent = (target: ts.Type): boolean =>
      target.isIntersection()
        ? target.types.some(isParent)
        : lineage.has(target.symbol) ||
          target.getNumberIndexType() !== undefined ||
          /^Readonly(Map|Set)$/.test(target.getSymbol()?.name ?? "");
    const structural = targets.find((target) => !isParent(target));
    const isCastUp =
      targets.length === 0 &&
      ts.isAssertionExpression(handover.value.parent) &&
      alternativesOf(checker, handover.to).some(isParent);
    const loan = structural || targets.length === 0 ? undefined : loanAt(this.inheritance, handover);
    if (structural) this.needAll(structural);
    else if (loan) this.lent.push(loan);
    else if (targets.length > 0 || isCastUp) this.upcasts.push(handover);
  }
}
