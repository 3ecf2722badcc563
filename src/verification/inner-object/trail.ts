// Follows a former parent's `this`, which will be the inner object, through the code that can get it.
//
//   class Widget { mount() { this.draw(); log(this); mounted.push(this); } }
//
// `this.draw()` is harmless if the inner object runs the same `draw`, whose code is then followed too. `log(this)` is as
// harmless as the uses of that parameter. `push` keeps it, and like every use that has no rule here, is a conflict.
import { ts } from "ts-morph";
import { targetsOf, type Callee } from "../../analysis/calls/callees.js";
import { existsAtRunTime } from "../../analysis/classes/chain.js";
import { classNameOf, constructorOf, type Class } from "../../analysis/classes/classes.js";
import { accessAt, belongsTo, isIterated } from "../../analysis/classes/member-uses.js";
import { initializerOf, isParameterProperty, membersOf, propertyNamed } from "../../analysis/classes/members.js";
import { selfCallsOf } from "../../analysis/classes/self-calls.js";
import { usesOfDeclaration } from "../../analysis/syntax/mentions.js";
import {
  callOf,
  findAll,
  findArgumentsUse,
  isSuper,
  isThis,
  isWritten,
  parameterAt,
  unwrap,
  wrapped,
} from "../../analysis/syntax/nodes.js";
import { conflictAt } from "../../analysis/syntax/places.js";
import { declarationOf } from "../../analysis/syntax/symbols.js";
import { supertypesOf, typeAt } from "../../analysis/syntax/types.js";
import type { Project } from "../../workspace/project.js";
import { bindingOf, declarationAt, functionValuesOf, mayUseThisUnseen, ownThisesOf } from "../function-values.js";
import type { Problem } from "../problem.js";
import { doubtfulReceiver, wrongReceiver } from "../receivers.js";
import { isDiscarded, outcomeOf } from "./results.js";
import type { Wrapping } from "./wrappings.js";

const KEEP = "Keep the inheritance, or change this code first.";

/** The problem to report if a value turns out to be told from the wrapper. It names where the value was handed on. */
export type Blame = () => Problem;

export class Trail {
  readonly problems: Problem[] = [];
  /** The parent's members that run on the inner object. */
  readonly reached = new Set<string>();
  readonly parentName: string;
  private readonly followed = new Set<ts.Node>();
  /** By method: a place where it returns the inner object, and what is to be done if it has one. */
  private readonly returns = new Map<string, Blame>();
  private readonly awaitingReturn: { readonly key: string; readonly act: (blame: Blame) => void }[] = [];

  constructor(
    readonly project: Project,
    readonly wrapping: Wrapping,
  ) {
    const [parent] = wrapping.parents;
    this.parentName = parent ? classNameOf(parent) : (wrapping.parentType.getSymbol()?.name ?? "parent");
  }

  /** `deed` starts a sentence that goes on with "which would be". */
  escapeAt(node: ts.Node, deed: string, remedy = KEEP): Problem {
    const message = `${deed}, which would be the inner ${this.parentName} and no longer the ${classNameOf(this.wrapping.old)}.`;
    return { conflict: conflictAt(node, "this-escapes", message, remedy) };
  }

  doubt(blame: Blame): void {
    const { conflict } = blame();
    const remedy = "Check that the code which gets it does not depend on which object it is.";
    this.problems.push({ conflict: { ...conflict, remedy }, isRisk: true });
  }

  construct(): void {
    for (const parent of this.wrapping.parents) {
      const fields = [...membersOf(parent).values()].filter(({ isStatic }) => !isStatic);
      for (const code of [constructorOf(parent), ...fields.map(initializerOf)]) if (code) this.run(code, parent);
    }
  }

  /** Runs the parent's own version of a member. */
  enter(key: string): void {
    if (this.reached.has(key)) return;
    this.reached.add(key);
    for (const parent of this.wrapping.parents)
      for (const code of membersOf(parent).get(key)?.declarations ?? [])
        if (!ts.isParameter(code)) this.run(code, parent);
    for (const called of selfCallsOf(this.inherited(key)))
      this.lookUp(called, () => this.escapeAt(this.wrapping.old, `${key} calls ${called} on its own object`));
  }

  inherited(key: string): ts.Declaration | undefined {
    const declarations = supertypesOf(this.project.checker, this.wrapping.parentType).flatMap(
      (type) => declarationOf(propertyNamed(type, key)) ?? [],
    );
    // An interface that merges with a class may only retype what the class inherits.
    return (
      declarations.find(
        (found) => found.getSourceFile().isDeclarationFile || !ts.isInterfaceDeclaration(found.parent),
      ) ?? declarations[0]
    );
  }

  /** Acts once a method is seen to return the inner object, which may be found out later. */
  whenReturnedBy(key: string, act: (blame: Blame) => void): void {
    const blame = this.returns.get(key);
    if (blame) act(blame);
    else this.awaitingReturn.push({ key, act });
  }

  /** Judges an expression whose value is the inner object. */
  follow(value: ts.Node, blame: Blame): void {
    if (this.followed.has(value)) return;
    this.followed.add(value);
    if (!this.accountsFor(value, blame)) this.problems.push(blame());
  }

  /** Judges the uses of a variable or a parameter that has the inner object. */
  followName(declaration: ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement, blame: Blame): void {
    const { name } = declaration;
    const isKept = ts.isParameter(declaration) && (!!declaration.dotDotDotToken || isParameterProperty(declaration));
    if (isKept || ts.isArrayBindingPattern(name)) this.problems.push(blame());
    else if (ts.isIdentifier(name))
      for (const use of usesOfDeclaration(this.project, declaration)) this.follow(use, blame);
    else for (const element of name.elements) this.lookUp(accessAt(element)?.name, blame);
  }

  followArgument(code: Callee, position: number, blame: Blame): void {
    const parameter = parameterAt(code, position);
    if (findArgumentsUse(code)) this.problems.push(blame());
    else if (parameter) this.followName(parameter, blame);
  }

  /** Judges the functions that get the inner object as their `this`. */
  followReceiver(callee: ts.Expression, blameOf?: (user: ts.Node) => Problem): void {
    const { project, wrapping } = this;
    const values = functionValuesOf(project, callee, wrapping.family);
    for (const code of values.unbound) {
      const blame: Blame = () => blameOf?.(code) ?? wrongReceiver(project, wrapping.old, callee, code);
      const isParents = ts.isMethodDeclaration(code) && wrapping.parents.some((parent) => parent === code.parent);
      if (isParents) this.enter(code.name.getText());
      else for (const keyword of ownThisesOf(code)) this.follow(keyword, blame);
    }
    if (mayUseThisUnseen(project, callee, values)) this.problems.push(doubtfulReceiver(wrapping.old, callee));
  }

  /** Judges the functions that get the inner object as an argument. */
  followCallback(callee: ts.Expression, position: number, blame: Blame): void {
    const { project } = this;
    const { unbound, bound, possible, lost } = functionValuesOf(project, callee, this.wrapping.family);
    const takesIt = (node: ts.Node): boolean => {
      const signatures = typeAt(project.checker, node).getNonNullableType().getCallSignatures();
      return (
        signatures.length === 0 ||
        signatures.some(
          ({ declaration }) => !declaration || ts.isJSDocSignature(declaration) || parameterAt(declaration, position),
        )
      );
    };
    for (const code of unbound) this.followArgument(code, position, blame);
    const declaration = declarationAt(project, unwrap(callee));
    if (bound.some(takesIt) || declaration?.getSourceFile().isDeclarationFile) this.problems.push(blame());
    else if (lost.some(takesIt) || possible.some((code) => parameterAt(code, position))) this.doubt(blame);
  }

  private run(code: ts.Node, parent: Class): void {
    const member = ts.findAncestor(code, (node) => node.parent === parent);
    const where = `${classNameOf(parent)}${member && ts.isClassElement(member) && member.name ? `.${member.name.getText()}` : "'s constructor"}`;
    const asksForClass = (node: ts.Node): Problem => this.escapeAt(node, `${where} asks for its own class`);
    for (const keyword of findAll(code, isThis).filter((found) => belongsTo(found, parent)))
      this.follow(keyword, () =>
        accessAt(wrapped(keyword).parent)?.name === "constructor"
          ? asksForClass(keyword)
          : this.escapeAt(keyword, `${where} hands on \`this\``),
      );
    for (const keyword of findAll(code, isSuper).filter((found) => belongsTo(found, parent))) {
      const access = accessAt(keyword.parent);
      if (!access) continue;
      this.enter(access.name);
      this.followResult(access.node, access.name);
    }
    const targets = findAll(code, ts.isMetaProperty).filter(({ name }) => name.text === "target");
    this.problems.push(...targets.map(asksForClass));
  }

  /** A member is the same on both objects, unless the wrapper has one of its own that the inner object does not lead to. */
  private lookUp(key: string | undefined, blame: Blame): void {
    const { family, bridged } = this.wrapping;
    const isOverridden = family.some((node) => {
      const member = key === undefined || key.startsWith("#") ? undefined : membersOf(node).get(key);
      return !!member && existsAtRunTime(member);
    });
    if (key === undefined || key === "constructor" || key === "__proto__") this.problems.push(blame());
    else if (!isOverridden) this.enter(key);
    else if (!bridged.has(key)) this.problems.push(blame());
  }

  private followResult(access: ts.Node, key: string): void {
    const call = callOf(access);
    if (!call) return;
    const declaration = this.inherited(key);
    const result = declaration && ts.isFunctionLike(declaration) ? declaration.type : undefined;
    if (result && ts.isThisTypeNode(result))
      this.follow(call, () => this.escapeAt(call, `This hands on the result of ${key}`));
    else
      this.whenReturnedBy(key, (blame) => {
        this.follow(call, blame);
      });
  }

  private accountsForAccess(node: ts.PropertyAccessExpression | ts.ElementAccessExpression, blame: Blame): boolean {
    const { project, wrapping } = this;
    const key = accessAt(node)?.name ?? "";
    const declaration = key.startsWith("#") ? declarationAt(project, node) : this.inherited(key);
    if (!declaration && key.startsWith("[") && ts.isElementAccessExpression(node)) {
      const isPosition = typeAt(project.checker, node.argumentExpression).flags & ts.TypeFlags.NumberLike;
      return !!isPosition && !!wrapping.parentType.getNumberIndexType();
    }
    // A property that no class declares would be on one object and not on the other.
    if (!declaration && isWritten(node)) this.doubt(blame);
    this.lookUp(key, blame);
    this.followResult(node, key);
    const isStored =
      declaration && !ts.isMethodDeclaration(declaration) && !declaration.getSourceFile().isDeclarationFile;
    if (isStored && callOf(node)) this.followReceiver(node);
    return true;
  }

  private accountsForArgument(call: ts.CallExpression | ts.NewExpression, value: ts.Node, blame: Blame): boolean {
    const { project } = this;
    const binding = ts.isCallExpression(call) ? bindingOf(project, call) : undefined;
    const given: readonly ts.Expression[] = call.arguments ?? [];
    const position = given.findIndex((argument) => argument === wrapped(value));
    if (position < 0 || given.slice(0, position).some(ts.isSpreadElement)) return false;
    if (binding && wrapped(binding.receiver) === wrapped(value)) {
      // `this.m` has been looked up on the inner object, and so is at home there.
      const callee = unwrap(binding.callee);
      const access = accessAt(callee);
      const member = declarationAt(project, callee);
      const isOwn = !!access?.receiver && isThis(access.receiver) && !!member && ts.isMethodDeclaration(member);
      if (!isOwn) this.followReceiver(binding.callee);
      const isForeign = member?.getSourceFile().isDeclarationFile && !this.inherited(access?.name ?? "");
      if (isForeign) this.doubt(blame);
      return true;
    }
    const member = declarationAt(project, unwrap(call.expression));
    const isValue =
      member && (ts.isParameter(member) || ts.isVariableDeclaration(member) || ts.isPropertyDeclaration(member));
    if (isValue && ts.isCallExpression(call)) {
      this.followCallback(call.expression, position, blame);
      return true;
    }
    const { code, library, isOpen } = targetsOf(project, call);
    for (const callee of code) this.followArgument(callee, position, blame);
    return library.length === 0 && !isOpen;
  }

  private accountsForReturn(statement: ts.ReturnStatement, blame: Blame): boolean {
    const code = ts.findAncestor(statement, ts.isFunctionLike);
    if (!code || !ts.isMethodDeclaration(code) || !this.wrapping.parents.some((node) => node === code.parent))
      return false;
    if (code.asteriskToken || ts.getCombinedModifierFlags(code) & ts.ModifierFlags.Async) return false;
    const key = code.name.getText();
    if (this.returns.has(key)) return true;
    this.returns.set(key, blame);
    for (const waiting of this.awaitingReturn.filter((found) => found.key === key)) waiting.act(blame);
    return true;
  }

  /** Whether a use has a rule. The rule reports what it finds further on. */
  private accountsFor(value: ts.Node, blame: Blame): boolean {
    const whole = outcomeOf(value);
    const { parent } = whole;
    if (isDiscarded(this.project.checker, value)) return true;
    // `() => this.off(name)` is seldom called for its result.
    if (ts.isArrowFunction(parent) && ts.isCallExpression(value)) {
      this.doubt(blame);
      return true;
    }
    if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent))
      return parent.expression === whole && this.accountsForAccess(parent, blame);
    if (ts.isCallOrNewExpression(parent)) return this.accountsForArgument(parent, whole, blame);
    if (ts.isReturnStatement(parent)) return this.accountsForReturn(parent, blame);
    if (isIterated(value)) {
      this.lookUp("[Symbol.iterator]", blame);
      return true;
    }
    const isLocal = ts.isVariableDeclaration(parent) && parent.initializer === whole;
    if (isLocal) this.followName(parent, blame);
    return isLocal;
  }
}
