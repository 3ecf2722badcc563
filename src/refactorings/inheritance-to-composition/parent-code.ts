import { ts } from "ts-morph";
import { classNameOf, constructorOf, superCallOf, type Class } from "../../analysis/classes/classes.js";
import { accessAt, memberUsesIn, thisValuesIn } from "../../analysis/classes/member-uses.js";
import { initializerOf, membersOf } from "../../analysis/classes/members.js";
import { findAll, findRunning, isSuper, isThis, unwrap, wrapped } from "../../analysis/syntax/nodes.js";
import { isThisType } from "../../analysis/syntax/types.js";
import { isStandardLibrary } from "../../workspace/standard-library.js";
import type { Inheritance, Inherited } from "./inheritance.js";
import type { Usage } from "./usage.js";

/** What some of the parent's code does with its `this`, which will be the inner object. */
export interface SelfUse {
  /** The members that it reaches, each with a place. */
  readonly members: ReadonlyMap<string, ts.Node>;
  /** Where it hands `this` on, or asks for its class. */
  readonly escapes: readonly ts.Node[];
}

/** The self-calls of built-in classes that a subclass can see. */
const BUILT_IN_SELF_CALLS = new Map([["toString", "join"]]);

/** Reads the parent's code, where there is any to read, for what the compiler cannot see. */
export class ParentCode {
  private readonly readable: Class[];

  constructor(
    private readonly inheritance: Inheritance,
    private readonly usage: Usage,
  ) {
    this.readable = inheritance.ancestors.filter((node) => !node.getSourceFile().isDeclarationFile);
  }

  /** Whether a member comes from a library whose code we cannot see, and that may call any of its own. */
  isOpaque({ declaration }: Inherited): boolean {
    const file = declaration?.getSourceFile();
    return !file || (file.isDeclarationFile && !isStandardLibrary(file.fileName));
  }

  /** What the parent does while it is constructed, and in the functions that it makes then. */
  duringConstruction(): SelfUse {
    const roots = this.readable.flatMap((owner) =>
      [
        constructorOf(owner),
        ...[...membersOf(owner).values()].filter(({ isStatic }) => !isStatic).map(initializerOf),
      ].flatMap((code) => (code ? [{ code, owner }] : [])),
    );
    const use = this.follow(roots);
    const collection = this.inheritance.extendsBuiltIn(/^(Weak)?(Map|Set)$/);
    const { node, descendants } = this.inheritance;
    const nearest = [...this.readable.toReversed(), node].map(superCallOf).find(Boolean);
    const call = (nearest ? [nearest] : [...this.usage.creations, ...descendants.map(superCallOf)]).find(
      (found) => found?.arguments?.length,
    );
    if (!collection || !call) return use;
    return { ...use, members: new Map([...use.members, [collection.endsWith("Map") ? "set" : "add", call]]) };
  }

  /** What the parent does when these members of its are used. */
  behind(names: Iterable<string>): SelfUse {
    const all = [...names];
    const use = this.follow(all.flatMap((name) => this.codeOf(name)));
    const builtIn = all
      .flatMap((name) => BUILT_IN_SELF_CALLS.get(name) ?? [])
      .map((name) => [name, this.inheritance.clause] as const);
    return { ...use, members: new Map([...use.members, ...builtIn]) };
  }

  /** Whether a method's result is always the object that it was called on. */
  returnsItself(member: Inherited, seen = new Set<string>()): boolean {
    const { checker, inherited } = this.inheritance;
    const body = member.symbol.declarations
      ?.filter(ts.isMethodDeclaration)
      .find((declaration) => declaration.body)?.body;
    if (!body)
      return (
        member.isMethod &&
        (member.symbol.declarations ?? []).every(
          (declaration) => ts.isFunctionLike(declaration) && !!declaration.type && ts.isThisTypeNode(declaration.type),
        )
      );
    if (seen.has(member.name)) return true;
    seen.add(member.name);
    const isSelf = (expression: ts.Expression): boolean => {
      const node = unwrap(expression);
      if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return isThis(node);
      const callee = inherited.get(node.expression.name.text);
      return (
        (isSuper(node.expression.expression) || isSelf(node.expression.expression)) &&
        (callee ? this.returnsItself(callee, seen) : isThisType(checker.getTypeAtLocation(node)))
      );
    };
    const returns = findRunning(body, ts.isReturnStatement);
    return (
      returns.length > 0 &&
      !(ts.getCombinedModifierFlags(body.parent as ts.Declaration) & ts.ModifierFlags.Async) &&
      returns.every(({ expression }) => expression && isSelf(expression))
    );
  }

  describe(node: ts.Node): string {
    const owner = ts.findAncestor(node, ts.isClassLike);
    const member = ts.findAncestor(node, ({ parent }) => parent === owner);
    return owner && this.readable.includes(owner)
      ? `${classNameOf(owner)}${member && ts.isClassElement(member) && member.name ? `.${member.name.getText()}` : "'s constructor"}`
      : this.inheritance.parentName;
  }

  private codeOf(name: string): { code: ts.Node; owner: Class }[] {
    return this.readable.flatMap((owner) =>
      (membersOf(owner).get(name)?.declarations ?? [])
        .filter((code) => !ts.isParameter(code))
        .map((code) => ({ code, owner })),
    );
  }

  private follow(roots: { code: ts.Node; owner: Class }[]): SelfUse {
    const members = new Map<string, ts.Node>();
    const escapes: ts.Node[] = [];
    const queue = [...roots];
    for (const { code, owner } of queue) {
      const method = ts.isMethodDeclaration(code) ? this.inheritance.inherited.get(code.name.getText()) : undefined;
      const isHarmless = (value: ts.Node): boolean => {
        const { parent } = wrapped(value);
        return (
          (ts.isReturnStatement(parent) && (!method || this.returnsItself(method)) && ts.isMethodDeclaration(code)) ||
          (ts.isCallExpression(parent) &&
            ["bind", "call", "apply"].includes(accessAt(parent.expression)?.name ?? "") &&
            parent.arguments[0] === value)
        );
      };
      escapes.push(
        ...thisValuesIn(code, owner).filter((value) => !isHarmless(value)),
        ...findAll(code, ts.isMetaProperty).filter(({ name }) => name.text === "target"),
      );
      for (const { key, via, node } of memberUsesIn(this.inheritance.checker, code, owner)) {
        if (via === "other") continue;
        if (key === "constructor") escapes.push(node);
        const isNew = !queue.some((known) => this.codeOf(key).some((found) => found.code === known.code));
        if (via === "this" && !members.has(key)) members.set(key, node);
        if (isNew) queue.push(...this.codeOf(key));
      }
    }
    return { members, escapes };
  }
}
