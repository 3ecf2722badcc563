import { ts } from "ts-morph";
import { classNameOf } from "../../analysis/classes/classes.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { initializerOf, type Member } from "../../analysis/classes/members.js";
import { assignmentOf, mustBeAssigned, writesInConstructor } from "../../analysis/construction/field-values.js";
import { stepOf, stepsOf, type Step } from "../../analysis/construction/steps.js";
import { findAll, isThis } from "../../analysis/syntax/nodes.js";
import type { Draft } from "../../editing/draft.js";
import type { Split } from "./split.js";
import { mayUse, swapsHarmfully } from "../../analysis/construction/footprints.js";

/** A moved field whose value the owner's constructor has, and passes to the part's. */
export interface Input {
  readonly member: Member;
  readonly assignment: ts.ParameterDeclaration | ts.Statement;
  readonly value: ts.Expression | ts.BindingName;
}

/** Works out when the owner makes its part: all the moved fields get their values at that one moment. */
export class Setup {
  readonly inputs: readonly Input[];
  /** The owner's field or statement that the making follows; none if it comes first. */
  readonly after: ts.Node | undefined;
  private readonly steps: readonly Step[];
  private readonly moved: readonly Step[];
  private readonly position: number;

  constructor(private readonly split: Split) {
    const { project, owner, members } = split;
    this.steps = stepsOf(project, owner);
    this.inputs = members
      .filter((member) => member.kind === "field" && !member.isStatic && !initializerOf(member))
      .flatMap((member) => {
        const assignment = assignmentOf(member);
        const value = assignment && (ts.isParameter(assignment) ? assignment.name : stepOf(assignment).value);
        return assignment && value && !this.usesThePart(assignment, member) ? [{ member, assignment, value }] : [];
      })
      .sort((one, other) => one.assignment.pos - other.assignment.pos);
    const isInput = ({ node }: Step): boolean => this.inputs.some(({ assignment }) => assignment === node);
    const isField = ({ node }: Step): boolean => ts.isPropertyDeclaration(node) && split.isMoved(node);
    // The part's arguments are worked out before its own fields are.
    this.moved = [
      ...this.steps.filter((step) => isField(step) && !step.value),
      ...this.steps.filter(isInput),
      ...this.steps.filter((step) => isField(step) && step.value),
    ];
    const positions = this.possiblePositions();
    this.position =
      positions.find(
        (position) => !this.earlyUse(position) && !swapsHarmfully(project, owner, this.steps, this.orderAt(position)),
      ) ??
      positions[0] ??
      0;
    this.after = this.staying[this.position - 1]?.node;
  }

  get isInConstructor(): boolean {
    return this.inputs.length > 0;
  }

  /** Whether a moved field's initializer needs the owner or an input, which a class's fields may be initialized ahead of. */
  get initializesLate(): boolean {
    const { project, owner, throughOwner, ownerValues } = this.split;
    const keys = [...throughOwner.keys(), ...this.inputs.map(({ member }) => member.key)];
    return this.moved.some(
      (step) =>
        ts.isPropertyDeclaration(step.node) &&
        step.value &&
        mayUse(project, owner, step, keys) &&
        keys.length + ownerValues.length > 0,
    );
  }

  report(draft: Draft): void {
    const { project, owner, members } = this.split;
    const name = classNameOf(owner);
    const remedy = "Leave that member in the class.";
    for (const member of members.filter(
      (found) => found.kind === "field" && !this.inputs.some((input) => input.member === found),
    )) {
      const [write] = writesInConstructor(project.checker, member);
      if (write && mustBeAssigned(project, member))
        draft.conflict(
          write,
          "initialization",
          `${member.name} gets its value in ${name}'s constructor in a way that the part's cannot take over.`,
          remedy,
        );
    }
  }

  private get staying(): Step[] {
    return this.steps.filter((step) => !this.moved.includes(step));
  }

  private usesThePart(assignment: ts.Node, own: Member): boolean {
    const { project, owner, members } = this.split;
    const step = this.steps.find(({ node }) => node === assignment);
    const keys = members.filter((member) => member !== own).map(({ key }) => key);
    return !!step?.value && mayUse(project, owner, step, keys) && findAll(step.value, isThis).length > 0;
  }

  /** Places among the steps that stay, the most natural first: where a moved field was set, or else last among the fields. */
  private possiblePositions(): number[] {
    const { staying, steps } = this;
    const firstStatement = staying.findIndex(({ node }) => ts.isStatement(node));
    const boundary = firstStatement < 0 ? staying.length : firstStatement;
    const original = this.moved.map(
      (step) => steps.slice(0, steps.indexOf(step)).filter((found) => staying.includes(found)).length,
    );
    if (this.isInConstructor) {
      const lastStatement = Math.max(boundary, ...original);
      return [
        lastStatement,
        ...original.filter((position) => position >= boundary).sort((one, other) => other - one),
        boundary,
      ];
    }
    const amongFields = [...staying.keys()].filter((index) =>
      ts.isPropertyDeclaration(staying[index]?.node ?? this.split.owner),
    );
    const [first = boundary, last = boundary - 1] = [amongFields[0], amongFields.at(-1)];
    return [...original, last + 1, first];
  }

  private orderAt(position: number): Step[] {
    return this.staying.toSpliced(position, 0, ...this.moved);
  }

  /** A step of the owner's or of an ancestor's that could use the part before it is there. */
  private earlyUse(position: number): Step | undefined {
    const { project, owner, members } = this.split;
    const keysOf = (some: readonly Member[]): string[] =>
      some.filter(({ isStatic }) => !isStatic).map(({ key }) => key);
    const above = hierarchyOf(project)
      .ancestorsOf(owner)
      .flatMap((ancestor) => stepsOf(project, ancestor));
    const setsMoved = ({ sets }: Step): boolean => keysOf(members).includes(sets ?? "");
    return (
      above.find((step) => mayUse(project, owner, step, keysOf(members), false)) ??
      this.staying.slice(0, position).find((step) => setsMoved(step) || mayUse(project, owner, step, keysOf(members)))
    );
  }
}
