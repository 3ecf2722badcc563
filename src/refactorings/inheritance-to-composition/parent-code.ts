import { ts } from "ts-morph";
import { constructorOf, superCallOf, type Class } from "../../analysis/classes/classes.js";
import { memberUsesIn } from "../../analysis/classes/member-uses.js";
import { initializerOf, membersOf } from "../../analysis/classes/members.js";
import { findRunning, isSuper, isThis, unwrap } from "../../analysis/syntax/nodes.js";
import { isThisType } from "../../analysis/syntax/types.js";
import { isStandardLibrary } from "../../workspace/standard-library.js";
import type { Inheritance, Inherited } from "./inheritance.js";
import type { Usage } from "./usage.js";
import { selfCallsOf } from "../../analysis/classes/self-calls.js";

/** The members that some of the parent's code uses on its `this`, which will be the inner object. */
type SelfUse = ReadonlySet<string>;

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
    return new Set([...use, collection.endsWith("Map") ? "set" : "add"]);
  }

  /** What the parent does when these members of its are used. */
  behind(names: Iterable<string>): SelfUse {
    const all = [...names];
    const use = this.follow(all.flatMap((name) => this.codeOf(name)));
    const { inherited } = this.inheritance;
    return new Set([...use, ...[...all, ...use].flatMap((name) => selfCallsOf(inherited.get(name)?.declaration))]);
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

  private codeOf(name: string): { code: ts.Node; owner: Class }[] {
    return this.readable.flatMap((owner) =>
      (membersOf(owner).get(name)?.declarations ?? [])
        .filter((code) => !ts.isParameter(code))
        .map((code) => ({ code, owner })),
    );
  }

  private follow(roots: { code: ts.Node; owner: Class }[]): SelfUse {
    const members = new Set<string>();
    const queue = [...roots];
    for (const { code, owner } of queue) {
      for (const { key, via } of memberUsesIn(this.inheritance.checker, code, owner)) {
        if (via === "other") continue;
        const isNew = !queue.some((known) => this.codeOf(key).some((found) => found.code === known.code));
        if (via === "this") members.add(key);
        if (isNew) queue.push(...this.codeOf(key));
      }
    }
    return members;
  }
}
