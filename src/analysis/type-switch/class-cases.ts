import { ts } from "ts-morph";
import { isDefined, unique } from "../../model/collections.js";
import type { Conflict } from "../../model/outcome.js";
import { withArticle } from "../../model/words.js";
import type { Project } from "../../workspace/project.js";
import {
  classNameOf,
  classOfType,
  constructorOf,
  instanceTypeOf,
  isAmbient,
  nameNodeOf,
  superCallOf,
  type Class,
} from "../classes/classes.js";
import { hierarchyOf, type Hierarchy } from "../classes/hierarchy.js";
import { membersOf } from "../classes/members.js";
import { statementsAfterSuper, stepOf } from "../construction/steps.js";
import { isAbstract, wrapped } from "../syntax/nodes.js";
import { conflictAt } from "../syntax/places.js";
import { declarationOf, isTopLevel, originAt } from "../syntax/symbols.js";
import { alternativesOf, describeType, supertypesOf } from "../syntax/types.js";
import type { Branch, TypeSwitch } from "./model.js";
import { isEverAssigned, type Subject } from "./subject.js";
import type { TypeTest } from "./type-tests.js";
import { whereDataPassesFor } from "../escape/plain-data.js";
import { firstProved } from "../escape/uses.js";
import { whoSets } from "../escape/own-properties.js";

/** The one value of a literal type, or nothing. */
export function unitOf(checker: ts.TypeChecker, type: ts.Type): string | undefined {
  if (type.isStringLiteral() || type.isNumberLiteral()) return JSON.stringify(type.value);
  return type.flags & (ts.TypeFlags.BooleanLiteral | ts.TypeFlags.UniqueESSymbol | ts.TypeFlags.Enum) && !type.isUnion()
    ? describeType(checker, type)
    : undefined;
}

export function tagValueOf(checker: ts.TypeChecker, test: TypeTest): string | undefined {
  return unitOf(checker, checker.getTypeAtLocation(test.value));
}

export function testedClassOf(checker: ts.TypeChecker, test: TypeTest): Class | undefined {
  return test.kind === "tag" ? undefined : classOfType(checker.getTypeAtLocation(test.value));
}

/** Which branch the instances of each class take. */
export interface ClassCases {
  /** What the classes have in common. Absent where that is only a union. */
  readonly root: Class | ts.InterfaceDeclaration | undefined;
  /** The classes that have no parent among `classes`. */
  readonly tops: readonly Class[];
  /** Parents before children. */
  readonly classes: readonly Class[];
  /** For each class that some test matches, the branch and the class that the test is about. */
  readonly matches: ReadonlyMap<Class, { readonly branch: Branch; readonly tested: Class }>;
  /** Every class that can have instances is matched. */
  readonly isExhaustive: boolean;
  /** The subject can be of other classes too, so the tests must still be made. */
  readonly isPartial?: boolean;
  /** The values that have the classes' type on trust, and may be plain data. */
  readonly doubtful?: readonly ts.Node[];
}

class CaseAnalysis {
  private readonly checker: ts.TypeChecker;
  private readonly hierarchy: Hierarchy;
  private readonly tests: { readonly test: TypeTest; readonly branch: Branch }[];

  constructor(
    private readonly project: Project,
    private readonly model: TypeSwitch,
    private readonly subject: Subject,
  ) {
    this.checker = project.checker;
    this.hierarchy = hierarchyOf(project);
    this.tests = model.branches.flatMap((branch) => branch.tests.map((test) => ({ test, branch })));
  }

  /** Goes by the types alone. */
  sort(prefersUnion: boolean): ClassCases | Conflict {
    const shape = this.shape(prefersUnion);
    if (!shape)
      return this.obstacle(
        this.subject.expression,
        `${this.subject.expression.getText()} is ${withArticle(describeType(this.checker, this.subject.type))}, which need not be an instance of one of the project's classes.`,
      );
    const classes = unique(shape.tops.flatMap((top) => this.hierarchy.familyOf(top)));
    const foreign = classes.find((node) => !this.project.isEditable(node.getSourceFile()) || isAmbient(node));
    if (foreign)
      return this.obstacle(
        this.project.owns(foreign.getSourceFile()) ? foreign : this.subject.expression,
        `${classNameOf(foreign)} is declared in a file that ${this.project.whyNotEditable(foreign.getSourceFile()) ?? "only describes it"}.`,
      );
    const stranger = this.tests.find(
      ({ test }) => test.kind !== "tag" && !this.isPlainMember(testedClassOf(this.checker, test), classes),
    );
    if (stranger)
      return this.obstacle(
        stranger.test.value,
        `${stranger.test.value.getText()} is not simply one of the subject's classes.`,
      );

    const matches = new Map<Class, { branch: Branch; tested: Class }>();
    for (const node of classes) {
      const tag = this.model.lead.kind === "tag" ? this.tagOf(node) : undefined;
      if (this.model.lead.kind === "tag" && tag === undefined && !isAbstract(node))
        return this.obstacle(node, `${classNameOf(node)} does not fix its ${this.model.lead.property} to one value.`);
      const hit = this.tests.find(({ test }) => this.passes(node, test, tag));
      if (!hit) continue;
      const sameTag = this.hierarchy
        .ancestorsOf(node)
        .findLast((ancestor) => classes.includes(ancestor) && this.tagOf(ancestor) === tag);
      matches.set(node, { branch: hit.branch, tested: testedClassOf(this.checker, hit.test) ?? sameTag ?? node });
    }
    const unknownTag = this.tests.find(
      ({ test }) => test.kind === "tag" && tagValueOf(this.checker, test) === undefined,
    );
    if (unknownTag)
      return this.obstacle(unknownTag.test.value, `${unknownTag.test.value.getText()} is not a constant.`);
    return { ...shape, classes, matches, isExhaustive: classes.every((node) => isAbstract(node) || matches.has(node)) };
  }

  /** Looks for values that have the type of the classes, and need not be their instances. */
  checkForPlainData(cases: ClassCases): ClassCases | Conflict {
    const { untyped, isThis: isOnThis, expression } = this.subject;
    if (untyped)
      return conflictAt(
        untyped,
        "plain-object",
        "This value is `any` or is cast, and reaches the switch, so it need not be an instance that has the new method.",
        "Give it a type, or use switch-to-visitor.",
      );
    const { kind, property } = this.model.lead;
    const retagging = kind === "tag" ? firstProved(whoSets(this.project, cases.classes, property)) : undefined;
    if (retagging)
      return this.obstacle(
        retagging.node,
        `This may give an instance another ${property}, which would then no longer tell its class.`,
      );
    const data = whereDataPassesFor(this.project, cases.tops, cases.root, isOnThis ? undefined : expression);
    const proved = firstProved(data);
    const message = "This plain object has a class's type, without being an instance, and would lack the new method.";
    return proved
      ? conflictAt(proved.node, "plain-object", message, "Create it with `new`.")
      : { ...cases, doubtful: data.map(({ node }) => node) };
  }

  private obstacle(node: ts.Node, message: string): Conflict {
    return conflictAt(
      node,
      "not-our-classes",
      message,
      "switch-to-visitor can write a visit function for such a switch.",
    );
  }

  private isPlainMember(node: Class | undefined, classes: readonly Class[]): boolean {
    const decidesItself = (found: Class): boolean => membersOf(found).has("static [Symbol.hasInstance]");
    const isNameable = (found: Class): boolean =>
      isTopLevel(ts.isClassExpression(found) ? wrapped(found).parent : found) || nameNodeOf(found) !== undefined;
    return (
      !!node &&
      classes.includes(node) &&
      isNameable(node) &&
      ![node, ...this.hierarchy.ancestorsOf(node)].some(decidesItself)
    );
  }

  private passes(node: Class, test: TypeTest, tag: string | undefined): boolean {
    if (test.kind === "tag") return tag !== undefined && tag === tagValueOf(this.checker, test);
    const tested = testedClassOf(this.checker, test);
    return test.kind === "constructor" ? tested === node : !!tested && this.hierarchy.isOrExtends(node, tested);
  }

  private shape(prefersUnion: boolean): Pick<ClassCases, "root" | "tops"> | undefined {
    const { checker, hierarchy } = this;
    const parts = alternativesOf(checker, this.subject.type);
    const members = parts.map(classOfType).filter(isDefined);
    const [first] = members;
    if (first && members.length === parts.length) {
      const tops = unique(members).filter(
        (node) => !hierarchy.ancestorsOf(node).some((ancestor) => members.includes(ancestor)),
      );
      const common = [first, ...hierarchy.ancestorsOf(first)].find((ancestor) =>
        members.every((node) => hierarchy.isOrExtends(node, ancestor)),
      );
      const coversIt =
        common &&
        hierarchy
          .familyOf(common)
          .every((node) => isAbstract(node) || tops.some((top) => hierarchy.isOrExtends(node, top)));
      const takesBase =
        common && this.project.isEditable(common.getSourceFile()) && (tops.length === 1 || (coversIt && !prefersUnion));
      return takesBase ? { root: common, tops: [common] } : { root: undefined, tops };
    }
    const symbol = parts.length === 1 ? parts[0]?.getSymbol() : undefined;
    const root = symbol?.declarations?.find(ts.isInterfaceDeclaration);
    if (!root || !this.project.isEditable(root.getSourceFile())) return undefined;
    const implementsIt = (node: Class): boolean =>
      this.tests.some(({ test }) => testedClassOf(checker, test) === node) ||
      (node.heritageClauses ?? []).some(
        ({ token, types }) =>
          token === ts.SyntaxKind.ImplementsKeyword &&
          types.some((type) =>
            supertypesOf(checker, checker.getTypeAtLocation(type)).some((found) => found.getSymbol() === symbol),
          ),
      );
    const implementers = hierarchy.classes.filter(implementsIt);
    const tops = implementers.filter(
      (node) => !hierarchy.ancestorsOf(node).some((ancestor) => implementers.includes(ancestor)),
    );
    return tops.length > 0 ? { root, tops } : undefined;
  }

  /** The literal that a class's instances have for the discriminant, by a field, a getter, or an argument to `super`. */
  private tagOf(node: Class): string | undefined {
    const { checker } = this;
    const { property } = this.model.lead;
    const symbol = instanceTypeOf(checker, node).getProperty(property);
    if (!symbol) return undefined;
    const declared = unitOf(checker, checker.getTypeOfSymbol(symbol));
    if (declared !== undefined || isEverAssigned(this.project, symbol)) return declared;
    const lineage = [node, ...this.hierarchy.ancestorsOf(node)];
    const valueAt = (level: number, value: ts.Node | undefined): string | undefined => {
      const parameter = value && (ts.isParameter(value) ? value : declarationOf(originAt(checker, value)));
      if (!parameter || !ts.isParameter(parameter)) return value && unitOf(checker, checker.getTypeAtLocation(value));
      const below = lineage.slice(0, level).findLastIndex(constructorOf);
      const caller = lineage[below];
      return caller && valueAt(below, superCallOf(caller)?.arguments[parameter.parent.parameters.indexOf(parameter)]);
    };
    for (const [level, owner] of lineage.entries()) {
      const [declaration] = membersOf(owner).get(property)?.declarations ?? [];
      const assigned = statementsAfterSuper(owner)
        .map(stepOf)
        .findLast(({ sets }) => sets === property)?.value;
      const [only, ...others] =
        declaration && ts.isGetAccessor(declaration) ? (declaration.body?.statements ?? []) : [];
      const value =
        assigned ??
        (only && others.length === 0 && ts.isReturnStatement(only)
          ? only.expression
          : declaration &&
            (ts.isParameter(declaration)
              ? declaration
              : ts.isPropertyDeclaration(declaration)
                ? declaration.initializer
                : undefined));
      if (value || only) return valueAt(level, value);
    }
    return undefined;
  }
}

/** Sorts the subject's classes into the branches, or says why the switch is not over classes that Heirloom can edit. */
export function classCasesOf(
  project: Project,
  model: TypeSwitch,
  subject: Subject,
  prefersUnion = false,
): ClassCases | Conflict {
  const analysis = new CaseAnalysis(project, model, subject);
  const cases = analysis.sort(prefersUnion);
  return "tops" in cases ? analysis.checkForPlainData(cases) : cases;
}

/** Whether the types say that a switch is over classes that Heirloom can edit. */
export function isOverOwnClasses(project: Project, model: TypeSwitch, subject: Subject): boolean {
  return "tops" in new CaseAnalysis(project, model, subject).sort(false);
}

/** Just the classes that an `instanceof` chain names, where its subject is a union with more. */
export function testedCasesOf(model: TypeSwitch, cases: ClassCases): ClassCases | undefined {
  const tops = cases.tops.filter((top) => cases.matches.has(top));
  const classes = cases.classes.filter((node) => cases.matches.has(node));
  const areInstanceTests = model.branches.every(({ tests }) => tests.every(({ kind }) => kind === "instanceof"));
  const areWhole = [...cases.matches.values()].every(({ tested }) => tops.includes(tested));
  return !cases.root && !cases.isExhaustive && model.remainder && areInstanceTests && areWhole
    ? { ...cases, tops, classes, isExhaustive: true, isPartial: true }
    : undefined;
}
