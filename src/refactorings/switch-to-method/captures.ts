import { ts } from "ts-morph";
import { classNameOf, type Class } from "../../analysis/classes/classes.js";
import { visibilityOf } from "../../analysis/classes/members.js";
import { isDeferred } from "../../analysis/effects/deferred.js";
import { overwriteOf, riskOf } from "../../analysis/effects/effects.js";
import { worstOf, type Hazard } from "../../analysis/effects/model.js";
import { unnamedWriteOf } from "../../analysis/effects/unnamed-writes.js";
import { isWrittenAfter } from "../../analysis/syntax/later-writes.js";
import type { Risk } from "../../model/outcome.js";
import { isInTry } from "../../analysis/syntax/control-flow.js";
import {
  callOf,
  contains,
  findAll,
  isInType,
  isReference,
  isSuper,
  isThis,
  isWritten,
  thisOwnerOf,
} from "../../analysis/syntax/nodes.js";
import { conflictAt } from "../../analysis/syntax/places.js";
import {
  declarationOf,
  isGlobal,
  isTopLevel,
  originAt,
  referencesTo,
  symbolAt,
} from "../../analysis/syntax/symbols.js";
import { isThisType, typesWithin } from "../../analysis/syntax/types.js";
import type { Flow } from "../../analysis/type-switch/handback.js";
import { codeOf, isWithin, lastNodeOf, type Branch, type TypeSwitch } from "../../analysis/type-switch/model.js";
import { isEverAssigned, type Subject } from "../../analysis/type-switch/subject.js";
import { getOrCreate, unique } from "../../model/collections.js";
import type { ConflictCode } from "../../model/conflict-codes.js";
import { Refusal } from "../../model/errors.js";
import { camelCase, firstFree } from "../../model/words.js";
import type { Project } from "../../workspace/project.js";

/** Something from around the switch that its branches use, and that the method takes as a parameter. */
export interface Capture {
  readonly name: string;
  /** What the call passes. */
  readonly argument: string;
  readonly declaration: ts.Node;
  readonly uses: ts.Node[];
}

/** What the branches need from the function that they are leaving. */
export class Captures {
  /** The mentions of the subject, which become `this`. */
  readonly selves = new Set<ts.Node>();
  readonly parameters: Capture[];
  /** The locals that they assign, which must be handed back. */
  readonly outputs: Capture[];
  /** Those of them that have no value to pass in, and that the method declares for itself. */
  readonly locals: Capture[];
  readonly risks: Risk[] = [];
  private readonly found = new Map<ts.Node, Capture>();
  private readonly checker: ts.TypeChecker;

  constructor(
    private readonly project: Project,
    private readonly model: TypeSwitch,
    private readonly subject: Subject,
    private readonly live: readonly Branch[],
    flow: Flow,
  ) {
    this.checker = project.checker;
    const { handback } = flow;
    const fallback = handback.kind === "return" && handback.fallback ? [handback.fallback] : [];
    for (const branch of live) {
      for (const mention of subject.mentionsIn(codeOf(branch))) {
        if (!subject.isSameValue(mention, branch))
          this.refuse(
            mention,
            "subject-changes",
            `${mention.getText()} may no longer be the tested value here, so it cannot become \`this\`.`,
            "Store it in a constant, and test and use that.",
          );
        if (thisOwnerOf(mention) !== thisOwnerOf(subject.expression))
          this.refuse(
            mention,
            "this-binding",
            `${mention.getText()} would become \`this\`, which means something else in this nested function.`,
            "Make the nested function an arrow function.",
          );
        this.selves.add(mention);
      }
    }
    const isFinalTarget = (node: ts.Node): boolean =>
      handback.kind === "assign" && isWritten(node) && handback.assignments.has(node.parent.parent);
    for (const node of [...live.flatMap(codeOf), ...fallback].flatMap((code) =>
      findAll(code, (inner): inner is ts.Node => isThis(inner) || isSuper(inner) || isReference(inner)),
    )) {
      if (
        [...this.selves].some((self) => contains(self, node)) ||
        subject.copies.has(node) ||
        isFinalTarget(node) ||
        isFinalTarget(node.parent)
      )
        continue;
      if (isReference(node)) this.captureName(node);
      else if (thisOwnerOf(node) === thisOwnerOf(subject.expression)) this.captureThis(node);
    }
    const all = [...this.found.values()].sort((one, other) => one.declaration.pos - other.declaration.pos);
    this.outputs = all.filter(({ uses }) => uses.some(isWritten));
    this.locals = this.outputs.filter((output) => this.hasNoValueYet(output));
    this.parameters = all.filter((capture) => !this.locals.includes(capture));
    for (const capture of all) this.insistOnCopyable(capture, flow);
  }

  /** The enclosing function's type parameters that some types or the branches mention. */
  typeParametersIn(types: readonly ts.Type[]): ts.TypeParameterDeclaration[] {
    const { checker } = this;
    const inTypes = types
      .flatMap((type) => [...typesWithin(checker, type)])
      .filter((type) => type.isTypeParameter() && !isThisType(type))
      .map(({ symbol }) => symbol);
    const inCode = this.live.flatMap(codeOf).flatMap((code) =>
      findAll(code, isReference)
        .filter(isInType)
        .map((name) => originAt(checker, name)),
    );
    const declarations = [...inTypes, ...inCode].flatMap(
      (symbol) => symbol?.declarations?.filter(ts.isTypeParameterDeclaration) ?? [],
    );
    return unique(declarations)
      .filter(({ parent }) => contains(parent, this.model.nodes[0]))
      .sort((one, other) => one.pos - other.pos);
  }

  private refuse(node: ts.Node, code: ConflictCode, message: string, remedy: string): never {
    throw new Refusal(conflictAt(node, code, message, remedy));
  }

  /** Why a value may have changed between the start of a branch and its uses there. */
  private overwriteBefore(uses: readonly ts.Node[]): Hazard | undefined {
    const earlierCode = (use: ts.Node): ts.Node[] =>
      this.live
        .map(codeOf)
        .filter((code) => code.some((node) => contains(node, use)))
        .flatMap((code) => code.filter(({ pos }) => pos <= use.pos));
    return worstOf(uses.flatMap((use) => earlierCode(use).map((code) => overwriteOf(this.project, use, code))));
  }

  private doubt(overwrite: Hazard, use: ts.Node, code: ConflictCode, name: string): void {
    const message = `${name} may get another value before this reads it, and the new method would have only a copy.`;
    if (overwrite.isProved)
      this.refuse(use, code, message, "Use switch-to-visitor, which leaves the branches in place.");
    this.risks.push(
      riskOf(this.project, overwrite, use, code, message, `Check that nothing assigns ${name} meanwhile.`),
    );
  }

  private add(declaration: ts.Node, stem: string, argument: string, use: ts.Node): void {
    const isTaken = (name: string): boolean =>
      name !== argument &&
      this.model.nodes.some((node) => findAll(node, isReference).some(({ text }) => text === name));
    getOrCreate(this.found, declaration, (): Capture => ({
      name: firstFree([stem, argument === "this" ? "owner" : `${stem}Value`], isTaken),
      argument,
      declaration,
      uses: [],
    })).uses.push(use);
  }

  private captureName(name: ts.Identifier): void {
    if (name.text === "arguments" && thisOwnerOf(name) === thisOwnerOf(this.subject.expression))
      this.refuse(name, "this-binding", "`arguments` would be the new method's own.", "Use a rest parameter.");
    const symbol = symbolAt(this.checker, name);
    const declaration = declarationOf(symbol);
    if (
      !symbol ||
      !declaration ||
      isWithin(this.model, declaration) ||
      isGlobal(this.checker, symbol) ||
      isTopLevel(declaration)
    )
      return;
    if (symbol.flags & ts.SymbolFlags.Value) this.add(declaration, name.text, name.text, name);
  }

  /** The `this` of a method that switches over something else is passed along, or just the private field that is read from it. */
  private captureThis(keyword: ts.Node): void {
    const { parent } = keyword;
    const owner: Class | undefined = ts.findAncestor(keyword, ts.isClassLike);
    const member = ts.isPropertyAccessExpression(parent) ? originAt(this.checker, parent.name) : undefined;
    const declaration = declarationOf(member);
    if (isSuper(keyword) || !owner)
      this.refuse(
        keyword,
        "this-binding",
        `\`${keyword.getText()}\` would mean something else in the new method.`,
        "Store what the branch needs in a constant before the switch.",
      );
    if (!member || !declaration || visibilityOf(declaration) === "public") {
      this.add(owner, camelCase(classNameOf(owner)), "this", keyword);
      return;
    }
    if (
      !(member.flags & ts.SymbolFlags.Property) ||
      callOf(parent) ||
      isWritten(parent) ||
      isEverAssigned(this.project, member)
    ) {
      this.refuse(
        parent,
        "private-member",
        `This branch uses ${classNameOf(owner)}'s ${visibilityOf(declaration)} ${member.name}, which another class cannot reach.`,
        `Make ${member.name} public, or use switch-to-visitor, which leaves the branches in place.`,
      );
    }
    const write = unnamedWriteOf(this.project, declaration);
    const isInClosure = ts.findAncestor(parent, isDeferred) !== ts.findAncestor(this.model.nodes[0], isDeferred);
    const overwrite = write && (isInClosure ? write : this.overwriteBefore([parent]));
    if (overwrite) this.doubt(overwrite, parent, "private-member", member.name);
    this.add(declaration, member.name.replace(/^[#_]+/, ""), parent.getText(), parent);
  }

  private hasNoValueYet({ declaration, name }: Capture): boolean {
    if (
      !ts.isVariableDeclaration(declaration) ||
      declaration.initializer ||
      !ts.isVariableStatement(declaration.parent.parent)
    )
      return false;
    const [first] = this.model.nodes;
    return (
      declaration.parent.parent.parent === first.parent &&
      !findAll(first.parent, isReference).some(({ text, end }) => text === name && end <= first.pos)
    );
  }

  /** A parameter is a copy of the variable, which shows if both sides go on using it. */
  private insistOnCopyable(capture: Capture, { handback }: Flow): void {
    const { declaration, uses, name } = capture;
    const symbol = uses[0] && isReference(uses[0]) ? symbolAt(this.checker, uses[0]) : undefined;
    if (!symbol) return;
    if (declaration.pos > this.model.nodes[0].pos && !ts.isFunctionDeclaration(declaration)) {
      this.refuse(
        uses[0] ?? declaration,
        "declared-later",
        `${name} is declared after the switch, and may not exist yet when the call passes it.`,
        `Declare ${name} before the switch.`,
      );
    }
    const home = ts.findAncestor(declaration, ts.isFunctionLike);
    const all = referencesTo(this.checker, symbol, home ?? declaration.getSourceFile());
    const here = ts.findAncestor(this.model.nodes[0], ts.isFunctionLike);
    const inClosures = all.filter(
      (use) =>
        ts.findAncestor(use, ts.isFunctionLike) !== here &&
        (here === home || ts.findAncestor(use, ts.isFunctionLike) !== home),
    );
    const remedy = "Use switch-to-visitor, which leaves the branches in place.";
    const changesLater = isWrittenAfter(this.checker, symbol, lastNodeOf(this.model));
    const write = uses.find(isWritten);
    const shared = write
      ? inClosures[0]
      : inClosures.find((use) => isWritten(use) || (isWithin(this.model, use) && changesLater));
    if (shared)
      this.refuse(
        shared,
        "shared-local",
        `${name} is shared with a function here, and the new method would get only a copy.`,
        remedy,
      );
    // A variable of an outer function can change while a branch waits, or calls its own function again.
    const overwrite = !write && changesLater && here !== home ? this.overwriteBefore(uses) : undefined;
    if (overwrite) this.doubt(overwrite, uses[0] ?? declaration, "shared-local", name);
    if (!write) return;
    if (isInTry(this.model.nodes[0]))
      this.refuse(
        write,
        "assigned-local",
        `If this branch threw, the try around it would no longer see its change to ${name}.`,
        remedy,
      );
    const isLost =
      handback.kind === "return"
        ? here !== home
        : handback.kind !== "nothing" &&
          !(handback.kind === "assign" && handback.target.getText() === name && this.outputs.length === 1);
    if (isLost)
      this.refuse(
        write,
        "assigned-local",
        `This branch assigns ${name} and also has a result of its own, and a method can hand back only one.`,
        remedy,
      );
  }
}
