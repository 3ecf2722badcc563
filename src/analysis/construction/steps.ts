import { ts } from "ts-morph";
import { definesFields } from "../../workspace/compiler-options.js";
import type { Project } from "../../workspace/project.js";
import { constructorOf, superCallIn, type Class } from "../classes/classes.js";
import { memberUsesIn } from "../classes/member-uses.js";
import { isAbstractMember, isHashPrivate, isParameterProperty, memberNameOf, membersOf } from "../classes/members.js";
import { hasModifier, isPlainAssignment, isThis } from "../syntax/nodes.js";

/** One thing that happens to a new instance after its parent's constructor has run. */
export interface Step {
  /** A field, a parameter property, or a statement of the constructor. */
  readonly node: ts.Node;
  /** The member that the step gives its value, if that is all it does. */
  readonly sets: string | undefined;
  readonly value: ts.Expression | undefined;
  /** It stands for the storing alone, of a value that is already worked out. */
  readonly isOnlyStored?: boolean;
}

export function stepOf(statement: ts.Statement): Step {
  const expression = ts.isExpressionStatement(statement) ? statement.expression : undefined;
  if (
    expression &&
    isPlainAssignment(expression) &&
    ts.isPropertyAccessExpression(expression.left) &&
    isThis(expression.left.expression)
  ) {
    return { node: statement, sets: expression.left.name.text, value: expression.right };
  }
  return { node: statement, sets: undefined, value: undefined };
}

/** The constructor's statements that follow `super(…)`. */
export function statementsAfterSuper(node: Class): ts.Statement[] {
  const statements = constructorOf(node)?.body.statements ?? [];
  return statements.slice(statements.findIndex(superCallIn) + 1);
}

/** A class's steps in the order in which they run. */
export function stepsOf(project: Project, node: Class): Step[] {
  const defines = definesFields(project.optionsFor(node.getSourceFile().fileName));
  const fields = [...membersOf(node).values()].flatMap((member): Step[] => {
    const [declaration] = member.declarations;
    if (member.isStatic || !ts.isPropertyDeclaration(declaration) || isAbstractMember(member)) return [];
    const isDefined = (defines || isHashPrivate(member)) && !hasModifier(declaration, ts.SyntaxKind.DeclareKeyword);
    return declaration.initializer || isDefined
      ? [{ node: declaration, sets: member.key, value: declaration.initializer }]
      : [];
  });
  const parameters = (constructorOf(node)?.parameters ?? [])
    .filter(isParameterProperty)
    .map((parameter) => ({ node: parameter, sets: memberNameOf(parameter.name), value: undefined }));
  return [
    ...(defines ? [...fields, ...parameters] : [...parameters, ...fields]),
    ...statementsAfterSuper(node).map(stepOf),
  ];
}

/** The order in which steps create the properties that `Object.keys` lists. */
export function propertyOrder(project: Project, steps: readonly Step[], owner: Class): string[] {
  const defines = definesFields(project.optionsFor(owner.getSourceFile().fileName));
  // Where fields are defined, a parameter property is defined ahead of them and assigned after them.
  const ordered = defines ? [...steps.filter(({ node }) => ts.isParameter(node)), ...steps] : steps;
  const written = ordered.flatMap(
    ({ node, sets }) =>
      sets ??
      memberUsesIn(project.checker, node, owner)
        .filter(({ writes }) => writes)
        .map(({ key }) => key),
  );
  return [...new Set(written)].filter((key) => !key.startsWith("#"));
}
