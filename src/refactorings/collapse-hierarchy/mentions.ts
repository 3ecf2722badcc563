import { ts } from "ts-morph";
import { instanceTypeOf, type Class } from "../../analysis/classes/classes.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { referencesToClass } from "../../analysis/classes/references.js";
import { contains, isAssignment, isInstanceTest, skipParentheses } from "../../analysis/syntax/nodes.js";
import { typeArgumentsOf } from "../../analysis/syntax/types.js";
import { Destination, type Rewrite } from "../../editing/destination.js";
import type { Draft } from "../../editing/draft.js";
import { argumentsForAncestor, classValueAt, typeParameterNames } from "../../editing/names/class-names.js";
import { angled } from "../../editing/text/writer.js";
import { asOperand, typeText } from "../../editing/types/type-text.js";
import { required } from "../../model/errors.js";
import { isRepeatable } from "../../analysis/effects/repeatable.js";
import { firstFree } from "../../model/words.js";

/** Has the code that names a class which goes name those that take its place. */
export class Mentions {
  private readonly uses: readonly ts.Node[];

  constructor(
    private readonly draft: Draft,
    private readonly gone: Class,
    private readonly heirs: readonly Class[],
  ) {
    this.uses = referencesToClass(draft.project, gone).filter(
      ({ parent }) => !ts.isExportSpecifier(parent) && !ts.isExportAssignment(parent),
    );
  }

  /** For code that is copied into one of the heirs. */
  rewriteFor(to: Destination, heir: Class): Rewrite {
    return (node) => {
      const use = this.uses.find((found) => found === node || (found.parent === node && this.isWhole(found)));
      return use && (node === use.parent) === this.isWhole(use) ? this.textFor(use, to, heir) : undefined;
    };
  }

  /** `taken` is the code that others rewrite. */
  rewriteInPlace(taken: readonly ts.Node[]): void {
    for (const use of this.uses.filter((found) => !taken.some((node) => contains(node, found)))) {
      const here = Destination.at(this.draft, use);
      here.file.replace(
        this.isWhole(use) ? use.parent : use,
        this.textFor(
          use,
          here,
          this.heirs.find((heir) => contains(heir, use)),
        ),
      );
    }
  }

  /** A type reference and an `instanceof` test are written anew as a whole. */
  private isWhole({ parent }: ts.Node): boolean {
    return ts.isTypeReferenceNode(parent) || (this.heirs.length > 1 && isInstanceTest(parent));
  }

  private textFor(use: ts.Node, to: Destination, within: Class | undefined): string {
    const { draft, heirs } = this;
    const { parent } = use;
    if (ts.isTypeReferenceNode(parent)) return this.typeFor(parent, to);
    if (heirs.length > 1 && isInstanceTest(parent)) {
      const classes = heirs.map((heir) => classValueAt(to, heir));
      const testsOf = (value: string): string => classes.map((name) => `${value} instanceof ${name}`).join(" || ");
      if (!isRepeatable(draft.project, parent.left)) {
        const value = firstFree(["value"], (name) => classes.includes(name));
        return `((${value}) => ${testsOf(value)})(${to.copy(skipParentheses(parent.left))})`;
      }
      const tests = testsOf(to.copy(parent.left));
      const bindsTighter = ts.isBinaryExpression(parent.parent) && !isAssignment(parent.parent);
      return bindsTighter ? `(${tests})` : tests;
    }
    return classValueAt(to, within ?? required(heirs[0], "an heir"));
  }

  private typeFor(written: ts.TypeReferenceNode, to: Destination): string {
    const { checker, project } = this.draft;
    const type = checker.getTypeFromTypeNode(written);
    const given = typeArgumentsOf(checker, type).map((argument, position) => {
      const node = written.typeArguments?.[position];
      return node ? to.copy(node) : typeText(to, argument, written);
    });
    const nameOf = (heir: Class): string => {
      if (hierarchyOf(project).isOrExtends(this.gone, heir)) {
        const own = typeParameterNames(this.gone);
        return (
          classValueAt(to, heir) +
          angled(argumentsForAncestor(to, this.gone, heir).map((text) => given[own.indexOf(text)] ?? text))
        );
      }
      const passed = heir.typeParameters ? argumentsForAncestor(to, heir, this.gone) : [];
      return (
        classValueAt(to, heir) +
        angled(typeParameterNames(heir).map((name) => given[passed.indexOf(name)] ?? "unknown"))
      );
    };
    const fitting = this.heirs.filter(
      (heir) => heir.typeParameters ?? checker.isTypeAssignableTo(instanceTypeOf(checker, heir), type),
    );
    const union = (fitting.length > 0 ? fitting : this.heirs).map(nameOf).join(" | ");
    const { parent } = written;
    return ts.isArrayTypeNode(parent) ||
      ts.isIntersectionTypeNode(parent) ||
      ts.isIndexedAccessTypeNode(parent) ||
      ts.isTypeOperatorNode(parent)
      ? asOperand(union, "[]")
      : union;
  }
}
