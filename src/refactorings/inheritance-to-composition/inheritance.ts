import { ts } from "ts-morph";
import { classNameOf, classOfType, extendsOf, parentTypeOf, type Class } from "../../analysis/classes/classes.js";
import { conflictAt } from "../../analysis/syntax/places.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { membersOf, visibilityOf, type Member, type Visibility } from "../../analysis/classes/members.js";
import { declarationOf } from "../../analysis/syntax/symbols.js";
import { isAbstract } from "../../analysis/syntax/nodes.js";
import { supertypesOf } from "../../analysis/syntax/types.js";
import { Instances } from "../../analysis/classes/instances.js";
import { forwardable, type Forwardable } from "../../editing/members/forwarder.js";
import { isDefined } from "../../model/collections.js";
import { Refusal, required } from "../../model/errors.js";
import type { Project } from "../../workspace/project.js";
import { isStandardLibrary } from "../../workspace/standard-library.js";

/** A member that the class gets from its parent. */
export interface Inherited extends Forwardable {
  readonly visibility: Visibility;
  readonly isAbstract: boolean;
}

/** A class, its parent, and what passes between them. */
export class Inheritance {
  readonly checker: ts.TypeChecker;
  readonly name: string;
  readonly clause: ts.ExpressionWithTypeArguments;
  readonly parentType: ts.Type;
  readonly parentName: string;
  /** The parent and all that it extends, classes or not. */
  readonly lineage: ReadonlySet<ts.Symbol>;
  /** The classes among those, nearest first. */
  readonly ancestors: readonly Class[];
  readonly descendants: readonly Class[];
  readonly instances: Instances;
  readonly inherited: ReadonlyMap<string, Inherited>;

  constructor(
    readonly project: Project,
    readonly node: Class,
  ) {
    const { checker } = project;
    this.checker = checker;
    this.name = classNameOf(node);
    this.clause = required(extendsOf(node), "an extends clause");
    const parentType = parentTypeOf(checker, node);
    if (!parentType || parentType.flags & ts.TypeFlags.Any) {
      const message = `The type of ${this.clause.expression.getText()} is unknown, so there is no telling what ${this.name} inherits.`;
      throw new Refusal(
        conflictAt(this.clause, "unknown-parent", message, "Install the project's dependencies and their types."),
      );
    }
    this.parentType = parentType;
    const parent = classOfType(parentType);
    this.parentName = parent ? classNameOf(parent) : (parentType.getSymbol()?.name ?? "Parent");
    this.lineage = new Set(
      supertypesOf(checker, parentType)
        .map((type) => type.getSymbol())
        .filter(isDefined),
    );
    this.ancestors = hierarchyOf(project).ancestorsOf(node);
    this.descendants = hierarchyOf(project).descendantsOf(node);
    this.instances = new Instances(project, [node]);
    const members = parentType.getProperties().map((symbol): Inherited => {
      const declaration = symbol.declarations?.find(ts.isGetAccessor) ?? declarationOf(symbol);
      const visibility = declaration ? visibilityOf(declaration) : "public";
      return {
        ...forwardable(symbol),
        visibility,
        isAbstract: !!declaration && isAbstract(declaration),
      };
    });
    this.inherited = new Map(
      members.filter(({ visibility }) => visibility !== "private").map((member) => [member.name, member]),
    );
  }

  /** Whether the parent is, or extends, one of the language's or the platform's classes. */
  extendsBuiltIn(pattern: RegExp): string | undefined {
    const isBuiltIn = ({ declarations = [] }: ts.Symbol): boolean =>
      declarations.some((declaration) => isStandardLibrary(declaration.getSourceFile().fileName));
    return [...this.lineage].find((symbol) => pattern.test(symbol.name) && isBuiltIn(symbol))?.name;
  }

  own(name: string): Member | undefined {
    return membersOf(this.node).get(name);
  }

  overridesBelow(name: string): Member[] {
    return this.descendants.flatMap((node) => membersOf(node).get(name) ?? []);
  }

  overridesOf(name: string): Member[] {
    return [this.own(name), ...this.overridesBelow(name)].filter(isDefined);
  }
}
