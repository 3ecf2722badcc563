// Gives each parameter of a constructor that is inlined the value that `super(…)` gave it.
//
//     constructor(readonly text = "failed") {}      super(REASONS[code]);
//     becomes                                       this.text = REASONS[code] ?? "failed";
//
// Each argument is evaluated once and in order, the defaults come after them, and only `undefined` takes a default.
import { ts } from "ts-morph";
import { superCallOf, type Constructor } from "../../analysis/classes/classes.js";
import { isParameterProperty } from "../../analysis/classes/members.js";
import { mayBeUndefined } from "../../analysis/construction/defaults.js";
import { isConstant } from "../../analysis/effects/constants.js";
import { changesNothing, clashOf, isTimeless } from "../../analysis/effects/effects.js";
import { usesOfDeclaration } from "../../analysis/syntax/mentions.js";
import {
  contains,
  findAll,
  isNullOrUndefined,
  isReference,
  isWritten,
  unwrap,
  wrapped,
} from "../../analysis/syntax/nodes.js";
import { declarationOf, isReassigned, lookUp, originAt, symbolAt } from "../../analysis/syntax/symbols.js";
import { partsOf } from "../../analysis/syntax/types.js";
import type { Destination } from "../../editing/destination.js";
import { parameterNameOf } from "../../editing/members/signatures.js";
import { orUndefined, slotText } from "../../editing/types/type-text.js";
import { isDefined } from "../../model/collections.js";
import { capitalize } from "../../model/words.js";
import { isStrict } from "../../workspace/compiler-options.js";
import type { Project } from "../../workspace/project.js";
import type { MergedScope } from "./merged-scope.js";
import { isTested } from "../../analysis/construction/early-uses.js";
import { accessAt } from "../../analysis/classes/member-uses.js";
import { valueSlotOf } from "../../analysis/compare/counterparts.js";
import { tokensOf } from "../../verification/source-map.js";
import { unmarked } from "../../editing/text/marks.js";

function isUndefined(node: ts.Expression): boolean {
  return ts.isIdentifier(unwrap(node)) && isNullOrUndefined(unwrap(node));
}

/** Its type comes from the parameter that it is passed to. */
function needsContext(written: ts.Expression): boolean {
  const node = unwrap(written);
  const infersArguments = ts.isNewExpression(node) && !node.typeArguments && !node.arguments?.length;
  return (
    ts.isFunctionLike(node) ||
    ts.isObjectLiteralExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    infersArguments
  );
}

/** The compiler rejects a test of a literal, as in `"a" === "b"`, and the parser rejects `5.toFixed()`. */
function needsAVariable(use: ts.Node): boolean {
  const { parent } = wrapped(use);
  const isCompared =
    ts.isBinaryExpression(parent) &&
    parent.operatorToken.kind >= ts.SyntaxKind.EqualsEqualsToken &&
    parent.operatorToken.kind <= ts.SyntaxKind.ExclamationEqualsEqualsToken;
  return (
    isCompared ||
    isTested(use) ||
    ts.isSwitchStatement(parent) ||
    ts.isTypeQueryNode(parent) ||
    accessAt(parent) !== undefined
  );
}

export class ArgumentBinder {
  /** The subclass's variables that a parameter simply stands for. */
  readonly passed = new Map<ts.ParameterDeclaration, ts.Declaration | undefined>();
  private readonly project: Project;
  private readonly forArguments: string[] = [];
  /** Defaults that have to wait until all the arguments are evaluated. */
  private readonly forDefaults: string[] = [];

  constructor(
    private readonly to: Destination,
    private readonly scope: MergedScope,
    private readonly above: Constructor,
    private readonly call: ts.CallExpression,
  ) {
    this.project = to.draft.project;
  }

  /** Returns the statements that work out the values which cannot be written where they are used. */
  run(): string[] {
    const { parameters } = this.above;
    for (const [position, parameter] of parameters.entries())
      if (parameter.dotDotDotToken) this.bindRest(parameter, position);
      else this.bind(parameter, position);
    if (!parameters.at(-1)?.dotDotDotToken)
      for (const extra of this.call.arguments.slice(parameters.length)) this.discard(extra);
    return [...this.forArguments, ...this.forDefaults];
  }

  private usesOf(parameter: ts.ParameterDeclaration): ts.Identifier[] {
    return ts.isIdentifier(parameter.name) ? usesOfDeclaration(this.project, parameter).filter(isReference) : [];
  }

  private bindRest(parameter: ts.ParameterDeclaration, position: number): void {
    const values = this.call.arguments.slice(position).map((argument) => this.scope.copy(argument));
    this.forArguments.push(this.declare(parameter, `[${values.join(", ")}]`, true));
  }

  private bind(parameter: ts.ParameterDeclaration, position: number): void {
    const { project, scope } = this;
    const written = this.call.arguments[position];
    const argument = written && isUndefined(written) ? undefined : written;
    const { initializer } = parameter;
    const isDefaulted =
      !!initializer &&
      (!argument || (mayBeUndefined(project, argument) && !this.handDefaultDown(argument, initializer)));
    const fallback = isDefaulted ? initializer : undefined;
    const parts = [argument, fallback].filter(isDefined);
    const uses = this.usesOf(parameter);
    const isNamed = ts.isIdentifier(parameter.name);
    if (isNamed && uses.length === 0 && !isParameterProperty(parameter) && (!fallback || this.isIdle(fallback))) {
      if (argument) this.discard(argument);
      return;
    }

    const waits =
      !!fallback &&
      (this.forDefaults.length > 0 ||
        this.call.arguments.slice(position + 1).some((later) => clashOf(project, later, fallback)));
    const given = argument && this.operandFor(parameter, argument, fallback, waits);
    const value =
      argument && given && fallback
        ? this.withDefault(argument, given, fallback)
        : (given ?? (fallback ? scope.copy(fallback) : "undefined"));
    const [only] = parts.length === 1 ? parts : [];
    const isSimple = !!only && this.isSimple(only, uses);
    const isUsedOnce = isParameterProperty(parameter)
      ? uses.length === 0
      : uses.length === 1 && uses[0]?.parent === superCallOf(this.above.parent);
    const isInlined =
      isNamed && !uses.some(isWritten) && !waits && (isSimple || (isUsedOnce && this.canWait(parameter, parts)));
    if (isInlined) {
      scope.bindings.set(parameter, value);
      if (isSimple) this.passed.set(parameter, declarationOf(symbolAt(project.checker, only)));
    } else {
      const isLiteral = !!only && isConstant(only) && uses.some(needsAVariable);
      const isTyped = !written || isLiteral || uses.some(isWritten) || parts.some(needsContext);
      (waits ? this.forDefaults : this.forArguments).push(this.declare(parameter, value, isTyped));
    }
  }

  private isIdle(value: ts.Expression): boolean {
    return changesNothing(this.project, value);
  }

  /** Whether a value may be worked out where it is used: nothing can change it, or nothing runs in between. */
  private canWait(parameter: ts.ParameterDeclaration, parts: readonly ts.Expression[]): boolean {
    const { above, project } = this;
    const isNext =
      above.parameters.length === 1 &&
      this.call.arguments.length <= 1 &&
      isParameterProperty(parameter) &&
      !superCallOf(above.parent) &&
      !above.parent.members.some((member) => ts.isPropertyDeclaration(member) && member.initializer);
    return isNext || parts.every((part) => isTimeless(project, part));
  }

  /** A literal, or a variable that never changes and that nothing hides at the uses. */
  private isSimple(value: ts.Expression, uses: readonly ts.Node[]): boolean {
    const { checker } = this.project;
    if (!isReference(value))
      return isConstant(value) && ts.isLeftHandSideExpression(value) && !uses.some(needsAVariable);
    const variable = originAt(checker, value);
    const bound = this.scope.bindings.get(declarationOf(variable) ?? value) ?? value.text;
    const isHiddenAt = (use: ts.Node): boolean => {
      const found = declarationOf(lookUp(checker, bound, use, ts.SymbolFlags.Value));
      return !!found && contains(this.above.body, found) && !this.scope.bindings.has(found);
    };
    return !!variable && !isReassigned(checker, variable) && !uses.some(isHiddenAt);
  }

  /** An optional parameter of the subclass's that is only handed on takes a constant default as its own. */
  private handDefaultDown(argument: ts.Expression, fallback: ts.Expression): boolean {
    const { checker } = this.project;
    const own = isReference(argument) ? declarationOf(symbolAt(checker, argument)) : undefined;
    if (!own || !ts.isParameter(own) || !own.questionToken || !own.type || own.modifiers) return false;
    if (
      !isConstant(fallback) ||
      this.usesOf(own).length > 1 ||
      !checker.isTypeAssignableTo(checker.getTypeAtLocation(fallback), checker.getTypeFromTypeNode(own.type))
    )
      return false;
    this.to.file.replace(own.questionToken, "");
    this.to.file.insert(own.end, ` = ${this.scope.copy(fallback)}`);
    return true;
  }

  private mayBeNull(argument: ts.Expression): boolean {
    const { Null, Any, Unknown, Instantiable } = ts.TypeFlags;
    return (
      !isStrict(this.project.optionsFor(this.to.file.path), "strictNullChecks") ||
      partsOf(this.project.checker.getTypeAtLocation(unwrap(argument))).some(
        ({ flags }) => flags & (Null | Any | Unknown | Instantiable),
      )
    );
  }

  /** The argument's code. It goes into a constant first if its default must wait, or it would be written twice. */
  private operandFor(
    parameter: ts.ParameterDeclaration,
    argument: ts.Expression,
    fallback: ts.Expression | undefined,
    waits: boolean,
  ): string {
    const code = this.scope.copy(argument);
    if (!fallback) return code;
    const needsConstant = waits ? !this.isSimple(argument, []) : this.mayBeNull(argument) && !isReference(argument);
    if (!needsConstant) return ts.isLeftHandSideExpression(argument) ? code : `(${code})`;
    const name = this.scope.freeName(`given${capitalize(parameterNameOf(parameter))}`);
    this.forArguments.push(this.to.write.statement(`const ${name} = ${code}`));
    return name;
  }

  private withDefault(argument: ts.Expression, given: string, fallback: ts.Expression): string {
    const otherwise = this.scope.copy(fallback);
    if (this.mayBeNull(argument)) return `${given} === undefined ? ${otherwise} : ${given}`;
    const isOperand = ts.isLeftHandSideExpression(fallback) || ts.isPrefixUnaryExpression(fallback);
    return `${given} ?? ${isOperand ? otherwise : `(${otherwise})`}`;
  }

  /** Nothing reads the value, so only its effects are kept. */
  private discard(argument: ts.Expression): void {
    if (this.isIdle(argument)) return;
    const code = this.scope.copy(argument);
    const isStatement =
      ts.isCallOrNewExpression(argument) ||
      ts.isPostfixUnaryExpression(argument) ||
      ts.isPrefixUnaryExpression(argument);
    this.forArguments.push(this.to.write.statement(isStatement ? code : `void (${code})`));
  }

  private declare(parameter: ts.ParameterDeclaration, value: string, isTyped: boolean): string {
    const { scope, project } = this;
    const name = ts.isIdentifier(parameter.name) ? scope.freeName(parameter.name.text) : scope.copy(parameter.name);
    if (ts.isIdentifier(parameter.name)) scope.bindings.set(parameter, name);
    const slot = valueSlotOf(project.checker, parameter);
    const type = isTyped ? slotText(this.to, slot, { rewrite: scope.rewrite }) : undefined;
    const declared = type && (parameter.questionToken ? orUndefined(type) : type);
    // A variable that is declared with a union is narrowed to its first value, and a parameter is not.
    const isCast =
      declared && slot.type.isUnion() && !parameter.dotDotDotToken && this.usesOf(parameter).some(needsAVariable);
    const tail = isCast
      ? ` = ${tokensOf(unmarked(value)).length === 1 ? value : `(${value})`} as ${declared}`
      : `${declared ? `: ${declared}` : ""} = ${value}`;
    const variables = [parameter, ...findAll(parameter.name, ts.isBindingElement)];
    const isAssigned = variables.some(
      (variable) =>
        ts.isIdentifier(variable.name) && usesOfDeclaration(project, variable).filter(isReference).some(isWritten),
    );
    return this.to.write.statement(`${isAssigned ? "let" : "const"} ${name}${tail}`);
  }
}
