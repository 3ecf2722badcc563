import { ts } from "ts-morph";
import { Refusal } from "../../model/errors.js";
import { isStrict } from "../../workspace/compiler-options.js";
import type { Project } from "../../workspace/project.js";
import { propertyNamed } from "../classes/members.js";
import { assignmentsTo } from "../effects/properties.js";
import { accessAt, type Access } from "../classes/member-uses.js";
import { usesOfDeclaration } from "../syntax/mentions.js";
import {
  findAll,
  isAssignment,
  isInType,
  isReference,
  isThis,
  isWritten,
  skipParentheses,
  statementOf,
  thisOwnerOf,
  unwrap,
  walk,
} from "../syntax/nodes.js";
import { conflictAt } from "../syntax/places.js";
import { declarationOf, isReassigned, lookUp, originAt, referencesTo, symbolAt } from "../syntax/symbols.js";
import { alternativesOf, isNullish, partsOf, typeAt } from "../syntax/types.js";
import { isOnlyAGuard } from "./handback.js";
import { codeOf, isWithin, type Branch, type TypeSwitch } from "./model.js";
import { pathOf } from "./type-tests.js";
import { changeMadeBy, changesNothing, mayRunGetter, overwriteOf, riskOf } from "../effects/effects.js";
import { unnamedWriteOf } from "../effects/unnamed-writes.js";
import { doubtsAbout } from "../escape/doubts.js";
import type { Risk } from "../../model/outcome.js";

function rootOf(path: ts.Expression): ts.Expression {
  const node = unwrap(path);
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node) ? rootOf(node.expression) : node;
}

/** Whether a property is assigned anywhere in the project but a constructor. */
export function isEverAssigned(project: Project, property: ts.Symbol): boolean {
  const isOfThisProperty = ({ node, name, receiver }: Access): boolean => {
    const found = ts.isPropertyAccessExpression(node)
      ? project.checker.getSymbolAtLocation(node.name)
      : receiver && propertyNamed(typeAt(project.checker, receiver), name);
    return !!found?.declarations?.some((declaration) => property.declarations?.includes(declaration));
  };
  const isInConstructor = ({ node, receiver }: Access): boolean =>
    !!receiver && isThis(receiver) && ts.isConstructorDeclaration(ts.findAncestor(node, ts.isFunctionLike) ?? node);
  return (property.declarations ?? [])
    .flatMap((declaration) => assignmentsTo(project, declaration))
    .some((write) => !isInConstructor(write) && isOfThisProperty(write));
}

/** The value that a switch tests. It will be evaluated once and handed to the branch. */
export class Subject {
  /** As the first test writes it, casts included. */
  readonly expression: ts.Expression;
  /** Its type without `null` and `undefined`. */
  readonly type: ts.Type;
  readonly fullType: ts.Type;
  readonly isNullable: boolean;
  /** Calling a method on it needs a check for `null` first. Unlike a call, `instanceof` takes anything. */
  readonly mayBeMissing: boolean;
  /** Where its value was `any`, if the switch would have coped with a value of the wrong type. */
  readonly untyped: ts.Expression | undefined;
  /** The statement that copies its properties to constants for the switch alone, which then goes. */
  readonly copying: ts.Node | undefined;
  /** The branches' uses of those constants, with the property that each stands for. */
  readonly copies = new Map<ts.Node, string>();
  /** What evaluating it only once may change. */
  readonly risks: readonly Risk[];
  private readonly checker: ts.TypeChecker;
  private readonly isSteady: boolean;

  constructor(
    private readonly project: Project,
    private readonly model: TypeSwitch,
  ) {
    const { checker } = project;
    this.checker = checker;
    this.expression = skipParentheses(model.lead.subject);
    this.fullType = checker.getTypeAtLocation(this.expression);
    this.isNullable = partsOf(this.fullType).some(isNullish);
    const present = this.isNullable ? checker.getNonNullableType(this.fullType) : this.fullType;
    // `Readonly<Shape>` is a switch over shapes.
    this.type = (present.aliasSymbol?.name === "Readonly" ? present.aliasTypeArguments?.[0] : undefined) ?? present;
    const isGuarded = !!model.remainder && isOnlyAGuard(checker, model.remainder);
    const copes = model.lead.kind === "instanceof";
    const doubts = this.isThis ? undefined : doubtsAbout(project, this.expression);
    const isLoose = !isStrict(project.optionsFor(this.expression.getSourceFile().fileName), "strictNullChecks");
    this.mayBeMissing = this.isNullable || (copes && !!doubts && (doubts.mayBeMissing || (isLoose && !isGuarded)));
    this.untyped = copes || isGuarded ? doubts?.untyped : undefined;
    this.isSteady = this.neverChanges(this.expression);
    this.copying = model.lead.copy && this.takeOver(model.lead.copy);
    const isEvaluatedOnce =
      ts.isSwitchStatement(model.nodes[0]) &&
      model.nodes[0].expression.kind !== ts.SyntaxKind.TrueKeyword &&
      !this.isNullable;
    const change = isEvaluatedOnce ? undefined : changeMadeBy(project, this.expression);
    const text = this.expression.getText();
    if (change?.isProved) {
      const message = `${text} runs code each time that it is tested, and would be evaluated only once.`;
      throw new Refusal(
        conflictAt(this.expression, "evaluated-once", message, "Store it in a constant, and test that."),
      );
    }
    const doubt = `${text} may run code each time that it is tested, and would be evaluated only once.`;
    const check = "Check that it has no effects, and gives the same value each time.";
    this.risks = change ? [riskOf(project, change, this.expression, "evaluated-once", doubt, check)] : [];
  }

  /** A word for it: `shape` for `this.shape`. */
  get name(): string {
    return /[\p{ID_Start}$][\p{ID_Continue}$]*$/u.exec(pathOf(this.expression))?.[0] ?? "value";
  }

  get isThis(): boolean {
    return isThis(unwrap(this.expression));
  }

  /** The places in some code that spell the subject. */
  mentionsIn(code: readonly ts.Node[]): ts.Expression[] {
    const [path, root] = [pathOf(this.expression), rootOf(this.expression)];
    const hasSameRoot = (other: ts.Node): boolean =>
      isThis(root)
        ? thisOwnerOf(other) === thisOwnerOf(root)
        : originAt(this.checker, other) === originAt(this.checker, root);
    const found: ts.Expression[] = [];
    for (const node of code) {
      walk(node, (inner) => {
        const isPath =
          isThis(inner) ||
          ts.isPropertyAccessExpression(inner) ||
          ts.isElementAccessExpression(inner) ||
          isReference(inner);
        if (isPath && pathOf(inner) === path && hasSameRoot(rootOf(inner))) found.push(inner);
      });
    }
    return found;
  }

  /** Whether a mention in a branch is sure to be the value that was tested. */
  isSameValue(mention: ts.Expression, branch: Branch): boolean {
    if (isWritten(mention) || !changesNothing(this.project, mention)) return false;
    if (this.isSteady && !this.hasUnnamedWrite()) return true;
    const code = codeOf(branch);
    const around = (test: (node: ts.Node) => boolean): ts.Node | undefined =>
      ts.findAncestor(mention, (node) => (isWithin(this.model, node) ? test(node) : "quit"));
    if (around(ts.isFunctionLike)) return false;
    const horizon = around((node) => ts.isIterationStatement(node, false))?.end ?? mention.getStart();
    const variable = ts.isIdentifier(unwrap(this.expression))
      ? originAt(this.checker, unwrap(this.expression))
      : undefined;
    const isLocal = variable !== undefined && !this.isAssignedFromAfar(variable);
    const mayChangeIt = (node: ts.Node): node is ts.Node => {
      if (node.end > horizon) return false;
      const target = isAssignment(node)
        ? node.left
        : ts.isPostfixUnaryExpression(node) || ts.isPrefixUnaryExpression(node)
          ? node.operand
          : undefined;
      if (target)
        return (
          findAll(target, ts.isMemberName).some(({ text }) =>
            findAll(this.expression, ts.isMemberName).some((part) => part.text === text && isWrittenName(target, text)),
          ) || ts.isElementAccessExpression(target)
        );
      return (
        !isLocal &&
        (ts.isAwaitExpression(node) || (ts.isCallOrNewExpression(node) && !!overwriteOf(this.project, mention, node)))
      );
    };
    return code.every((node) => findAll(node, mayChangeIt).length === 0);
  }

  /** The switch will read the subject in the copy's place. Returns the copy's statement, if nothing else needs it. */
  private takeOver(copy: ts.VariableDeclaration): ts.Node | undefined {
    const { checker, model, project } = this;
    const root = rootOf(this.expression);
    const isHidden =
      isReference(root) &&
      declarationOf(lookUp(checker, root.text, model.nodes[0])) !== declarationOf(symbolAt(checker, root));
    const isFixed = (name: string): boolean =>
      alternativesOf(checker, this.type)
        .flatMap((part) => part.getProperty(name) ?? [])
        .every((found) => !isEverAssigned(project, found));
    if (
      isHidden ||
      ((!this.isSteady || !isFixed(model.lead.property)) && statementOf(copy).end !== model.nodes[0].pos)
    ) {
      const message = `${pathOf(this.expression)} may no longer be the value whose ${model.lead.property} was copied here.`;
      throw new Refusal(conflictAt(copy, "subject-changes", message, "Test the property itself."));
    }
    const holders = ts.isIdentifier(copy.name) ? [copy] : findAll(copy.name, ts.isBindingElement);
    const uses = holders.flatMap((holder) => {
      const name =
        holder === copy
          ? model.lead.property
          : holder.initializer || holder.parent !== copy.name
            ? undefined
            : accessAt(holder)?.name;
      return ts.isIdentifier(holder.name) ? usesOfDeclaration(project, holder).map((use) => ({ use, name })) : [];
    });
    const isAlone = ts.isVariableDeclarationList(copy.parent) && copy.parent.declarations.length === 1;
    if (
      !isAlone ||
      !uses.every(({ use, name }) => name !== undefined && isWithin(model, use) && !isInType(use) && isFixed(name))
    )
      return undefined;
    for (const { use, name } of uses) this.copies.set(use, name ?? "");
    return statementOf(copy);
  }

  private hasUnnamedWrite(): boolean {
    return findAll(this.expression, ts.isMemberName).some((name) => {
      const declaration = declarationOf(originAt(this.checker, name));
      return !!declaration && unnamedWriteOf(this.project, declaration) !== undefined;
    });
  }

  private isAssignedFromAfar(variable: ts.Symbol): boolean {
    const declaration = declarationOf(variable);
    const scope = declaration && (ts.findAncestor(declaration, ts.isFunctionLike) ?? declaration.getSourceFile());
    const here = ts.findAncestor(this.expression, ts.isFunctionLike);
    return (
      !scope ||
      referencesTo(this.checker, variable, scope).some(
        (use) => isWritten(use) && ts.findAncestor(use, ts.isFunctionLike) !== here,
      )
    );
  }

  private neverChanges(expression: ts.Expression): boolean {
    const node = unwrap(expression);
    if (isThis(node)) return true;
    const symbol =
      ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) ? originAt(this.checker, node) : undefined;
    if (!symbol) return false;
    if (!ts.isPropertyAccessExpression(node)) return !isReassigned(this.checker, symbol);
    return (
      !mayRunGetter(this.project, node) && this.neverChanges(node.expression) && !isEverAssigned(this.project, symbol)
    );
  }
}

/** Whether a name is what an assignment's target ends in, or any name of a pattern. */
function isWrittenName(target: ts.Expression, name: string): boolean {
  const node = unwrap(target);
  return !ts.isPropertyAccessExpression(node) || node.name.text === name;
}
