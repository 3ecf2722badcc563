import { ts } from "ts-morph";
import { classNameOf, instanceTypeOf, type Class } from "../../analysis/classes/classes.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { membersOf } from "../../analysis/classes/members.js";
import { symbolOfDeclaration } from "../../analysis/modules/exports.js";
import { findAll, isAbstract, isReference } from "../../analysis/syntax/nodes.js";
import type { ClassCases } from "../../analysis/type-switch/class-cases.js";
import { isOnlyAGuard } from "../../analysis/type-switch/handback.js";
import { Destination } from "../../editing/destination.js";
import { addMethod } from "../../editing/members/move-member.js";
import {
  argumentsForAncestor,
  boundedParameter,
  classValueAt,
  typeParameterNames,
} from "../../editing/names/class-names.js";
import { NewDeclaration } from "../../editing/names/placement.js";
import { angled, lines, words } from "../../editing/text/writer.js";
import { isDefined, unique } from "../../model/collections.js";
import { required } from "../../model/errors.js";
import { firstFree } from "../../model/words.js";
import {
  methodCalledBy,
  MethodNames,
  methodNamesOf,
  parameterNameFor,
  splitMethod,
  visitorTakenBy,
  type Dispatch,
  type Site,
  type VisitMethod,
} from "./dispatch.js";
import { aliasOf, rootNameOf } from "./union-root.js";

/** A visitor that the classes reach through an `accept` method. */
export class AcceptForm {
  private readonly checker: ts.TypeChecker;
  private readonly rootName: string;
  private readonly result: string;
  /** For each class, the visitor's method that its instances call. */
  private readonly methodOf = new Map<Class, string>();

  constructor(
    private readonly site: Site,
    private readonly cases: ClassCases,
  ) {
    const { root, classes } = cases;
    this.checker = site.draft.checker;
    this.rootName = !root
      ? rootNameOf(this.checker, site.subject)
      : ts.isClassLike(root)
        ? classNameOf(root)
        : root.name.text;
    const taken = new Set([...classes.flatMap(typeParameterNames), ...classes.map(classNameOf)]);
    this.result = firstFree(["R", "TResult"], (name) => taken.has(name));
  }

  write(): Dispatch {
    return this.reuse() ?? this.create();
  }

  private parentOf(node: Class): Class | undefined {
    return hierarchyOf(this.site.draft.project)
      .parentsOf(node)
      .find((parent) => this.cases.classes.includes(parent));
  }

  private dispatch(visitorName: string, accept: string, methods: VisitMethod[]): Dispatch {
    return {
      visitorName,
      methods,
      takesNull: false,
      call: (_here, subject, isOptional) => [`${subject}${isOptional ? "?." : "."}${accept}(`, ")"],
    };
  }

  private methodFor(name: string, tested: Class): VisitMethod {
    const typeAt = tested.typeParameters ? undefined : (to: Destination): string => this.typeName(to, tested);
    return { name, branch: this.cases.matches.get(tested)?.branch, type: instanceTypeOf(this.checker, tested), typeAt };
  }

  private typeName(to: Destination, node: Class): string {
    return ts.isClassExpression(node) ? `InstanceType<typeof ${classValueAt(to, node)}>` : classValueAt(to, node);
  }

  /** The root's type parameters, as far as a visited class passes one of its own for them. */
  private carriedBy(visited: readonly Class[], to: Destination): ts.TypeParameterDeclaration[] {
    const { root } = this.cases;
    const all = (root ?? aliasOf(this.checker, this.site.subject))?.typeParameters ?? [];
    const used = all.filter((_parameter, index) =>
      visited.some((node) => typeParameterNames(node).includes(this.rootArguments(to, node)[index] ?? "")),
    );
    return all.filter(
      (parameter) =>
        used.includes(parameter) ||
        used.some(
          ({ constraint }) =>
            constraint && findAll(constraint, isReference).some(({ text }) => text === parameter.name.text),
        ),
    );
  }

  /** What the root's type parameters are for a class, in its own terms. */
  private rootArguments(to: Destination, node: Class): string[] {
    const { root, tops } = this.cases;
    if (root && ts.isClassLike(root)) return root.typeParameters ? argumentsForAncestor(to, node, root) : [];
    const holder = root ?? aliasOf(this.checker, this.site.subject);
    const top = tops.find((candidate) => hierarchyOf(this.site.draft.project).isOrExtends(node, candidate)) ?? node;
    const own = argumentsForAncestor(to, node, top);
    if (holder && ts.isInterfaceDeclaration(holder)) {
      const clause = top.heritageClauses
        ?.flatMap(({ types }) => types)
        .find(({ expression }) => expression.getText() === holder.name.text);
      return (holder.typeParameters ?? []).map(
        (_parameter, index) =>
          own[typeParameterNames(top).indexOf(clause?.typeArguments?.[index]?.getText() ?? "")] ?? "never",
      );
    }
    const mention =
      holder &&
      findAll(holder.type, ts.isTypeReferenceNode).find(({ typeName }) => typeName.getText() === classNameOf(top));
    return typeParameterNames(holder ?? {}).map(
      (name) => own[mention?.typeArguments?.findIndex((argument) => argument.getText() === name) ?? -1] ?? "never",
    );
  }

  /** `<U>(box: Box<T, U>)`: what the root's type parameters do not settle is the method's own. */
  private signature(to: Destination, holders: readonly Class[], rootParameters: readonly string[]): string {
    const own: string[] = [];
    const types = holders.map((node) => {
      const given = this.rootArguments(to, node);
      const renamed = new Map(
        typeParameterNames(node).map((name) => [
          name,
          rootParameters[given.indexOf(name)] ??
            firstFree([name, `${name}2`], (known) => rootParameters.includes(known)),
        ]),
      );
      for (const { name, constraint } of node.typeParameters ?? []) {
        const bound =
          constraint &&
          to.copy(constraint, { rewrite: (inner) => (isReference(inner) ? renamed.get(inner.text) : undefined) });
        if (!given.includes(name.text)) own.push([renamed.get(name.text), bound].filter(isDefined).join(" extends "));
      }
      return this.typeName(to, node) + angled([...renamed.values()]);
    });
    return `${angled(unique(own))}(${parameterNameFor(this.rootName)}: ${types.join(" | ")})`;
  }

  private create(): Dispatch {
    const { draft, model, name, file } = this.site;
    const { root, tops, classes, matches, isExhaustive } = this.cases;
    const holder = root ?? aliasOf(this.checker, this.site.subject);
    const anchors = [holder, ...tops]
      .filter(isDefined)
      .filter((node) => draft.project.isEditable(node.getSourceFile()));
    const home = required(anchors[0], "a class");
    const anchor = anchors
      .filter((node) => node.getSourceFile() === home.getSourceFile())
      .reduce((first, node) => (node.pos < first.pos ? node : first));
    const visitor = new NewDeclaration(
      draft,
      anchor,
      { given: name, defaults: [`${this.rootName}Visitor`] },
      classes,
      file,
    );
    const to = visitor.inside;

    const names = new MethodNames();
    const rank = (node: Class): number => model.branches.findIndex((branch) => branch === matches.get(node)?.branch);
    const visited = unique([...matches.values()].map(({ tested }) => tested)).sort(
      (one, other) => rank(one) - rank(other),
    );
    const methods = new Map(visited.map((node) => [node, this.methodFor(names.take(classNameOf(node)), node)]));
    const needsRest =
      !isExhaustive ||
      (model.remainder !== undefined &&
        !isOnlyAGuard(this.checker, model.remainder) &&
        !this.site.subject.mayBeMissing);
    const restHolders = tops.filter((top) =>
      hierarchyOf(draft.project)
        .familyOf(top)
        .some((node) => !matches.has(node)),
    );
    const rest = needsRest && restHolders.length > 0 ? names.take(this.rootName, `Other${this.rootName}`) : undefined;
    for (const node of classes) {
      const method = methods.get(matches.get(node)?.tested ?? node)?.name;
      const chosen = matches.has(node) ? method : rest;
      if (chosen) this.methodOf.set(node, chosen);
    }

    const allParameters = typeParameterNames(holder ?? {});
    const carried = this.carriedBy(rest ? [...visited, ...restHolders] : visited, to);
    const signatures = [...methods].map(([node, method]) => method.name + this.signature(to, [node], allParameters));
    if (rest) signatures.push(rest + this.signature(to, restHolders, allParameters));
    const parameters = carried.map((parameter) => boundedParameter(to, parameter));
    const head = words(visitor.exportKeyword, "interface", visitor.name + angled([...parameters, this.result]));
    visitor.place(
      to.write.block(head, lines(...signatures.map((signature) => to.write.statement(`${signature}: ${this.result}`)))),
      "before",
    );
    visitor.joinBarrels("type");

    const isTaken = (candidate: string): boolean =>
      classes.some((node) => instanceTypeOf(this.checker, node).getProperty(candidate));
    const accept = firstFree(["accept", `accept${visitor.name}`], isTaken);
    const typeFor = (here: Destination, given: readonly string[]): string =>
      visitor.nameAt(here) +
      angled([
        ...carried.map((parameter) => given[allParameters.indexOf(parameter.name.text)] ?? "never"),
        this.result,
      ]);
    for (const node of classes) this.writeAccept(node, accept, (here) => typeFor(here, this.rootArguments(here, node)));
    if (root && ts.isInterfaceDeclaration(root)) {
      const here = Destination.at(draft, root);
      here.file.insertLast(
        root,
        here.write.statement(`${accept}<${this.result}>(visitor: ${typeFor(here, allParameters)}): ${this.result}`),
        { tight: true },
      );
    }
    const restType = restHolders.some(({ typeParameters }) => typeParameters)
      ? undefined
      : (here: Destination): string => restHolders.map((node) => this.typeName(here, node)).join(" | ");
    return this.dispatch(visitor.name, accept, [
      ...methods.values(),
      ...(rest ? [{ name: rest, branch: undefined, typeAt: restType }] : []),
    ]);
  }

  /** A class needs an `accept` only where its parent's would call another method. */
  private writeAccept(node: Class, accept: string, visitorType: (here: Destination) => string): void {
    const [method, parent] = [this.methodOf.get(node), this.parentOf(node)];
    const inherited = parent && this.methodOf.get(parent);
    if (parent && (method === undefined || method === inherited)) return;
    // A class that is told apart only now calls another method than it did, which does the same.
    this.site.draft.claims.redefine(...[this.acceptOf(node, accept)].filter(isDefined));
    const here = Destination.at(this.site.draft, node);
    const { write } = here;
    const modifiers = words(write.visibility("public"), method === undefined && "abstract", inherited && "override");
    const head = write.parenthesized(
      words(modifiers, `${accept}<${this.result}>`),
      [`visitor: ${visitorType(here)}`],
      `: ${this.result}`,
      1,
    );
    addMethod(
      here.file,
      node,
      method === undefined
        ? write.statement(head)
        : write.block(head, write.statement(`return visitor.${method}(this)`)),
    );
    this.site.draft.reshaped.add(node);
  }

  private acceptOf(node: Class, name: string): ts.MethodDeclaration | undefined {
    return instanceTypeOf(this.checker, node).getProperty(name)?.declarations?.find(ts.isMethodDeclaration);
  }

  /** The visitor that the classes already accept, with a method more for each class that this switch tells apart and it does not. */
  private reuse(): Dispatch | undefined {
    const { draft, name } = this.site;
    const { tops, classes, matches } = this.cases;
    const existing = instanceTypeOf(this.checker, required(tops[0], "a class"))
      .getProperties()
      .flatMap(({ declarations = [] }) => declarations.filter(ts.isMethodDeclaration));
    const model = existing.find(
      (method) =>
        method.parameters.length === 1 &&
        [undefined, visitorTakenBy(this.checker, method)?.name.text].includes(name) &&
        visitorTakenBy(this.checker, method),
    );
    const visitor = model && visitorTakenBy(this.checker, model);
    if (!model || !visitor) return undefined;
    const accept = model.name.getText();
    const callOf = (node: Class): ts.MemberName | undefined =>
      methodCalledBy(this.acceptOf(node, accept)?.body?.statements ?? []);
    if (classes.some((node) => !isAbstract(node) && !callOf(node))) return undefined;

    const methods = new Map<string, VisitMethod>();
    const splits = new Map<Class, { previous: string; name: string }>();
    const names = new MethodNames(methodNamesOf(visitor));
    // A method stays with the classes that match no test, if it has any; the others get their own.
    for (const node of classes.toSorted((one, other) => Number(matches.has(one)) - Number(matches.has(other)))) {
      const [previous, match] = [callOf(node)?.text, matches.get(node)];
      if (previous === undefined) continue;
      if (!methods.has(previous))
        methods.set(previous, match ? this.methodFor(previous, match.tested) : { name: previous, branch: undefined });
      if (match && methods.get(previous)?.branch !== match.branch && !splits.has(match.tested))
        splits.set(match.tested, { previous, name: names.take(classNameOf(match.tested)) });
      this.methodOf.set(
        node,
        match && methods.get(previous)?.branch !== match.branch
          ? (splits.get(match.tested)?.name ?? previous)
          : previous,
      );
    }
    const symbol = symbolOfDeclaration(this.checker, visitor);
    if (
      splits.size > 0 &&
      (!symbol || visitor.typeParameters?.length !== 1 || !draft.project.isEditable(visitor.getSourceFile()))
    )
      return undefined;
    for (const [tested, split] of splits) {
      splitMethod(draft, visitor, split.previous, split.name, (inside) => this.signature(inside, [tested], []));
      methods.set(split.name, this.methodFor(split.name, tested));
    }
    for (const node of symbol && splits.size > 0 ? classes : []) {
      const [call, method] = [callOf(node), this.methodOf.get(node)];
      if (!membersOf(node).has(accept))
        this.writeAccept(node, accept, (here) => `${symbol ? here.nameOf(symbol, node) : ""}<${this.result}>`);
      else if (call && method && method !== call.text) draft.fileOf(node).replace(call, method);
    }
    for (const unused of methodNamesOf(visitor))
      if (!methods.has(unused)) methods.set(unused, { name: unused, branch: undefined });
    const order = ({ branch }: VisitMethod): number => (branch ? this.site.model.branches.indexOf(branch) : Infinity);
    return this.dispatch(
      visitor.name.text,
      accept,
      [...methods.values()].sort((one, other) => order(one) - order(other) || 0),
    );
  }
}
