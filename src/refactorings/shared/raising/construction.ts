import { ts } from "ts-morph";
import { classNameOf, extendsOf, superCallIn, superCallOf, type Class } from "../../../analysis/classes/classes.js";
import { memberUsesIn, thisValuesIn } from "../../../analysis/classes/member-uses.js";
import { initializerOf, isOptional, isReadonly } from "../../../analysis/classes/members.js";
import {
  Likeness,
  rowsOf,
  valueSlotOf,
  type Counterparts,
  type Slot,
  type Variation,
} from "../../../analysis/compare/counterparts.js";
import { isConstant } from "../../../analysis/effects/constants.js";
import { assignmentOf, mustBeAssigned, writesInConstructor } from "../../../analysis/construction/field-values.js";
import { statementsAfterSuper, stepOf } from "../../../analysis/construction/steps.js";
import {
  childrenOf,
  contains,
  findAll,
  findArgumentsUse,
  findRunning,
  isReference,
  isSuper,
  isThis,
} from "../../../analysis/syntax/nodes.js";
import { conflictAt } from "../../../analysis/syntax/places.js";
import { declarationOf, isReassigned, symbolAt } from "../../../analysis/syntax/symbols.js";
import { parameterNameOf } from "../../../editing/members/signatures.js";
import {
  isDefined,
  isNonEmpty,
  mapNonEmpty,
  reachable,
  unique,
  uniqueBy,
  type NonEmpty,
} from "../../../model/collections.js";
import type { Conflict } from "../../../model/outcome.js";
import { capitalize, firstFree } from "../../../model/words.js";
import type { Project } from "../../../workspace/project.js";
import { isTimeless } from "../../../analysis/effects/effects.js";

/** A parameter of the base's constructor. */
export interface BaseParameter {
  readonly name: string;
  /** What each class passes for it. */
  readonly passed: readonly (ts.Expression | ts.ParameterDeclaration | undefined)[];
  readonly slots: Variation;
  readonly isOptional: boolean;
  readonly isRest?: boolean;
  /** The field that it declares, as a parameter property. */
  property?: Counterparts;
}

/** A statement of the base's constructor, and the classes' statements that it replaces. */
export interface BaseStatement {
  readonly replaces: readonly (ts.Statement | undefined)[];
  /** Present where it is written anew, as `this.field = parameter`, in place of being copied. */
  readonly assigns?: { readonly field: string; readonly parameter: BaseParameter };
}

function complete<T>(row: readonly (T | undefined)[]): NonEmpty<T> | undefined {
  const values = row.filter(isDefined);
  return isNonEmpty(values) && values.length === row.length ? values : undefined;
}

/** Works out the base's constructor: what gives the moved fields their values, and what the classes pass up. */
export class Construction {
  readonly parameters: BaseParameter[] = [];
  readonly statements: BaseStatement[] = [];
  /** What the base passes to the old parent: a parameter, or a constant that all the classes agree on. */
  readonly superArguments: (BaseParameter | ts.Expression)[] = [];
  readonly variations: Variation[] = [];
  private readonly checker: ts.TypeChecker;

  constructor(
    private readonly project: Project,
    private readonly classes: NonEmpty<Class>,
    private readonly isPossible: boolean,
  ) {
    this.checker = project.checker;
  }

  get isNeeded(): boolean {
    return this.parameters.length > 0 || this.statements.length > 0;
  }

  replaces(node: ts.Node): boolean {
    return this.statements.some(({ replaces }) => replaces.some((statement) => statement && contains(statement, node)));
  }

  /** Takes on a moved field's initialization, or says why it cannot. */
  adopt(group: Counterparts): Conflict | undefined {
    const [member] = group.members;
    const sources = initializerOf(member) ? undefined : complete(group.members.map((found) => assignmentOf(found)));
    const isAdopted =
      this.canBeCalled() && ((!!sources && this.adoptSources(group, sources)) || this.adoptWrites(group));
    const stray = group.members
      .flatMap((found) => writesInConstructor(this.checker, found))
      .find((node) => !this.replaces(node));
    const parameter = isAdopted
      ? undefined
      : group.members.map(({ declarations }) => declarations[0]).find(ts.isParameter);
    const blocker =
      parameter ??
      (stray && (isReadonly(member) || (!isAdopted && mustBeAssigned(this.project, member))) ? stray : undefined);
    if (!blocker) return undefined;
    const owner = ts.findAncestor(blocker, ts.isClassLike) ?? member.owner;
    const message = `${member.name} gets its value in ${classNameOf(owner)}'s constructor in a way that a base constructor cannot take over.`;
    return conflictAt(
      blocker,
      "initialization",
      message,
      `Declare ${member.name} abstract, or assign it once, straight from the parameters.`,
    );
  }

  /** Takes on the statements that all the constructors go on with, as far as the base has what they use. */
  adoptCommonStatements(isAvailable: (key: string) => boolean): void {
    if (this.classes.length === 1 || !this.canBeCalled()) return;
    for (;;) {
      const row = complete(
        this.classes.map((node) => statementsAfterSuper(node).find((statement) => !this.replaces(statement))),
      );
      const rows = row && this.withTheirLocals(row);
      const canGo = ([statement]: NonEmpty<ts.Statement>): boolean =>
        memberUsesIn(this.checker, statement, this.classes[0]).every(({ key }) => isAvailable(key)) &&
        thisValuesIn(statement, this.classes[0]).length + findRunning(statement, ts.isReturnStatement).length === 0;
      if (!rows?.every(canGo) || !this.adoptStatements(rows)) return;
    }
  }

  /** Adds what the old parent's constructor takes. Call it last. */
  passThrough(): void {
    const calls = this.isNeeded ? complete(this.classes.map(superCallOf)) : undefined;
    if (!calls) return;
    const own = this.parameters.splice(0);
    for (let index = 0; calls.some((call) => index < call.arguments.length); index++) {
      const passed = calls.map((call) => call.arguments[index]);
      if (
        passed[0] &&
        isConstant(passed[0]) &&
        calls.length > 1 &&
        new Likeness(this.checker, this.classes).same(passed)
      ) {
        this.superArguments.push(passed[0]);
        continue;
      }
      const declarations = complete(passed.map((argument) => argument && this.parameterNamedBy(argument)));
      const known =
        declarations &&
        own.find((parameter) => parameter.passed.every((found, column) => found === declarations[column]));
      const isTaken = (name: string): boolean =>
        [...own, ...this.parameters].some((parameter) => parameter.name === name);
      const parameter =
        known ??
        (declarations && !isTaken(declarations[0].name.getText()) ? this.fromDeclarations(declarations) : undefined) ??
        this.fromParent(calls, index, isTaken);
      this.superArguments.push(parameter);
      if (!this.parameters.includes(parameter)) this.parameters.push(parameter);
    }
    this.parameters.push(...own.filter((parameter) => !this.parameters.includes(parameter)));
    const rank = ({ isOptional: optional, isRest }: BaseParameter): number => (isRest ? 2 : Number(optional));
    this.parameters.sort((one, other) => rank(one) - rank(other));
  }

  private canBeCalled(): boolean {
    if (!this.isPossible) return false;
    if (!extendsOf(this.classes[0])) return true;
    const calls = complete(this.classes.map(superCallOf));
    const spreadAt = ({ arguments: passed }: ts.CallExpression): number => passed.findIndex(ts.isSpreadElement);
    return (
      calls?.every(
        (call) => spreadAt(call) === spreadAt(calls[0]) && [-1, call.arguments.length - 1].includes(spreadAt(call)),
      ) ?? false
    );
  }

  /** Takes on the statements in which all the classes work out a field alike, with whatever logic. */
  private adoptWrites({ members }: Counterparts): boolean {
    const writers = mapNonEmpty(members, (member) => {
      const writes = writesInConstructor(this.checker, member);
      return statementsAfterSuper(member.owner).filter((statement) =>
        writes.some((write) => contains(statement, write)),
      );
    });
    const rows = members.some(({ declarations }) => ts.isParameter(declarations[0])) ? undefined : rowsOf(writers);
    const all = rows?.map((row) => (this.replaces(row[0]) ? [] : this.withTheirLocals(row)));
    if (!all?.length || !all.every(isDefined)) return false;
    const open = uniqueBy(all.flat(), ([first]) => first);
    return open.every(([first]) => findRunning(first, ts.isReturnStatement).length === 0) && this.adoptStatements(open);
  }

  /** A row of statements, with all those that share a local with them. Nothing, if the classes differ in their number. */
  private withTheirLocals(row: NonEmpty<ts.Statement>): NonEmpty<ts.Statement>[] | undefined {
    const group = (statement: ts.Statement): ts.Statement[] => {
      const siblings = childrenOf(statement.parent).filter(ts.isStatement);
      const declarersOf = (user: ts.Statement): ts.Statement[] =>
        this.constructorVariablesIn(user).flatMap((name) =>
          siblings.filter((other) => contains(other, declarationOf(symbolAt(this.checker, name)) ?? user.parent)),
        );
      const linked = reachable([statement], (found) => [
        ...declarersOf(found),
        ...siblings.filter((other) => declarersOf(other).includes(found)),
      ]);
      return siblings.filter((found) => linked.has(found));
    };
    const rows = rowsOf(mapNonEmpty(row, group));
    return rows?.some(([first]) => superCallIn(first) ?? first.pos < (superCallOf(this.classes[0])?.end ?? 0))
      ? undefined
      : rows;
  }

  private adoptSources(group: Counterparts, sources: NonEmpty<ts.ParameterDeclaration | ts.Statement>): boolean {
    const statements = sources.map((source) => (ts.isParameter(source) ? undefined : source));
    const row = complete(statements);
    if (row && this.adoptStatements([row])) return true;

    // The classes disagree on the value, so each works it out and passes it up.
    const passed = sources.map((source) => (ts.isParameter(source) ? source : stepOf(source).value));
    if (!passed.every((value) => value && this.canPrecedeSuper(value))) return false;
    const [member] = group.members;
    const declarations = complete(
      passed.map((value) => value && (ts.isParameter(value) ? value : this.parameterNamedBy(value))),
    );
    const isProperty = ts.isParameter(member.declarations[0]);
    const name = firstFree([member.name.replace(/^[#_]+/, ""), "value"], (taken) =>
      this.parameters.some((known) => known.name === taken),
    );
    const slots = mapNonEmpty(group.members, ({ declarations: [declaration] }) =>
      valueSlotOf(this.checker, declaration),
    );
    const parameter = declarations
      ? this.shared(declarations)
      : this.add({ name: isProperty ? member.name : name, passed, slots, isOptional: isOptional(member) });
    if (!parameter || (isProperty && parameter.name !== member.name)) return false;
    if (isProperty) parameter.property = group;
    this.statements.push({ replaces: statements, assigns: isProperty ? undefined : { field: member.name, parameter } });
    return true;
  }

  private canPrecedeSuper(value: ts.Expression | ts.ParameterDeclaration): boolean {
    const names = ts.isParameter(value) ? [value.name] : this.constructorVariablesIn(value);
    const isSteady = (name: ts.Node): boolean => {
      const symbol = symbolAt(this.checker, name);
      return (
        !!symbol && !!ts.findAncestor(declarationOf(symbol), ts.isParameter) && !isReassigned(this.checker, symbol)
      );
    };
    if (ts.isParameter(value)) return names.every(isSteady);
    return (
      names.every(isSteady) &&
      [...findAll(value, isThis), ...findAll(value, isSuper)].length === 0 &&
      isTimeless(this.project, value)
    );
  }

  /** The names in some code that are its constructor's parameters or locals. */
  private constructorVariablesIn(code: ts.Node): ts.Identifier[] {
    const constructor = ts.findAncestor(code, ts.isConstructorDeclaration);
    return findAll(code, isReference).filter((name) => {
      const declaration = declarationOf(symbolAt(this.checker, name));
      return !!constructor && !!declaration && contains(constructor, declaration) && !contains(code, declaration);
    });
  }

  private parameterNamedBy(expression: ts.Node): ts.ParameterDeclaration | undefined {
    const symbol = isReference(expression) ? symbolAt(this.checker, expression) : undefined;
    const declaration = declarationOf(symbol);
    return symbol &&
      declaration &&
      ts.isParameter(declaration) &&
      ts.isConstructorDeclaration(declaration.parent) &&
      !isReassigned(this.checker, symbol)
      ? declaration
      : undefined;
  }

  private adoptStatements(rows: readonly NonEmpty<ts.Statement>[]): boolean {
    if (rows.some(([first]) => findArgumentsUse(first))) return false;
    const isInRows = (name: ts.Node): boolean =>
      rows.flat().some((found) => contains(found, declarationOf(symbolAt(this.checker, name)) ?? found.parent));
    const used = complete(
      this.classes.map((_node, column) => {
        const names = rows.flatMap((row) => this.constructorVariablesIn(row[column] ?? row[0]));
        return unique(names.filter((name) => !isInRows(name)).map((name) => this.parameterNamedBy(name)));
      }),
    );
    const columns = used?.[0].map((_first, index) => complete(used.map((parameters) => parameters[index])));
    if (!columns?.every(isDefined)) return false;
    const likeness = new Likeness(this.checker, this.classes);
    for (const column of columns) likeness.pair(column);
    const count = this.parameters.length;
    if (!rows.every((row) => likeness.same(row)) || !columns.every((column) => this.shared(column))) {
      this.parameters.length = count;
      return false;
    }
    this.variations.push(...likeness.variations);
    this.statements.push(...rows.map((replaces) => ({ replaces })));
    return true;
  }

  /** The base's parameter for one parameter of each class. It has the first one's name, which copied statements use. */
  private shared(declarations: NonEmpty<ts.ParameterDeclaration>): BaseParameter | undefined {
    const known = this.parameters.find(({ name }) => name === declarations[0].name.getText());
    if (known) return known.passed.every((found, index) => found === declarations[index]) ? known : undefined;
    const parameter = this.fromDeclarations(declarations);
    if (parameter) this.parameters.push(parameter);
    return parameter;
  }

  private add(parameter: BaseParameter): BaseParameter | undefined {
    if (!this.unify(parameter.slots)) return undefined;
    this.parameters.push(parameter);
    return parameter;
  }

  private unify(slots: Variation): boolean {
    const likeness = new Likeness(this.checker, this.classes);
    const agrees = likeness.sameSlots(slots);
    if (agrees) this.variations.push(...likeness.variations);
    return agrees;
  }

  private fromDeclarations(passed: NonEmpty<ts.ParameterDeclaration>): BaseParameter | undefined {
    const slots = mapNonEmpty(passed, (declaration) => valueSlotOf(this.checker, declaration));
    return this.unify(slots)
      ? { name: passed[0].name.getText(), passed, slots, isOptional: passed.some(({ questionToken }) => questionToken) }
      : undefined;
  }

  private fromParent(
    calls: NonEmpty<ts.CallExpression>,
    index: number,
    isTaken: (name: string) => boolean,
  ): BaseParameter {
    const { checker } = this;
    const passed = calls.map((call) => call.arguments[index]);
    const isRest = passed.some((argument) => argument && ts.isSpreadElement(argument));
    const slots = mapNonEmpty(calls, (call): Slot => {
      const argument = call.arguments[index];
      const spread =
        argument && ts.isSpreadElement(argument) ? checker.getTypeAtLocation(argument.expression) : undefined;
      return {
        type:
          spread ?? checker.getResolvedSignature(call)?.getTypeParameterAtPosition(index) ?? checker.getUnknownType(),
        written: undefined,
        at: argument ?? call,
      };
    });
    this.unify(slots);
    const { parameters = [] } = checker.getResolvedSignature(calls[0]) ?? {};
    const model = (parameters[index] ?? parameters.at(-1))?.valueDeclaration;
    const own = model && ts.isParameter(model) ? parameterNameOf(model) : "value";
    const name = firstFree([own, `parent${capitalize(own)}`], isTaken);
    return { name, passed, slots, isRest, isOptional: passed.includes(undefined) };
  }
}
