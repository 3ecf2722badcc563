import { ts } from "ts-morph";
import { findAll, isReference } from "../../analysis/syntax.js";
import { tagValueOf } from "../../analysis/type-switch/class-cases.js";
import { isOnlyAGuard } from "../../analysis/type-switch/flow.js";
import { statementsOf } from "../../analysis/type-switch/model.js";
import { typeSwitchFrom } from "../../analysis/type-switch/spellings.js";
import type { TypeTest } from "../../analysis/type-switch/type-tests.js";
import { alternativesOf, areEquivalent, isNullish, isThisType, partsOf, typesWithin } from "../../analysis/types.js";
import { typeParameterNames } from "../../editing/class-names.js";
import { Destination } from "../../editing/destination.js";
import { NewDeclaration, symbolOfDeclaration } from "../../editing/placement.js";
import { asOperand, typeText } from "../../editing/type-text.js";
import { angled, lines, paragraphs, words } from "../../editing/writer.js";
import { isDefined, unique } from "../../model/collections.js";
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
import { aliasOf, rootNameOf, topStatementOf } from "./union-root.js";
import { nameOfType, tagsOf, variantsOf, type Variant, type Variants } from "./variants.js";

/** A visitor that one `visit…` function dispatches to, for values that cannot be given a method. */
export class FunctionForm {
  private readonly checker: ts.TypeChecker;
  private readonly alias: ts.TypeAliasDeclaration | undefined;
  /** The type that the function takes: a generic alias as it is declared, not as the subject instantiates it. */
  private readonly type: ts.Type;
  private readonly rootName: string;
  private readonly variants: Variants;
  private readonly typeParameters: readonly ts.TypeParameterDeclaration[];

  constructor(
    private readonly site: Site,
    private readonly staysLocal: boolean,
  ) {
    const { checker } = site.draft;
    this.checker = checker;
    this.alias = aliasOf(checker, site.subject);
    const { type } = site.subject;
    this.type = this.alias
      ? checker.getTypeAtLocation(this.alias)
      : type.isTypeParameter()
        ? (checker.getBaseConstraintOfType(type) ?? checker.getUnknownType())
        : type;
    this.rootName = rootNameOf(checker, site.subject);
    this.variants = variantsOf(checker, site.model, site.subject, this.type);
    const free = [...typesWithin(checker, this.type)].filter((inner) => inner.isTypeParameter() && !isThisType(inner));
    this.typeParameters =
      this.alias?.typeParameters ??
      free.flatMap(({ symbol }) => symbol.declarations?.find(ts.isTypeParameterDeclaration) ?? []);
  }

  write(): Dispatch {
    return this.reuse() ?? this.create();
  }

  private get nullish(): string[] {
    return partsOf(this.site.subject.fullType)
      .filter(isNullish)
      .map((part) => this.checker.typeToString(part));
  }

  private rootText(to: Destination): string {
    const symbol = this.alias && symbolOfDeclaration(this.checker, this.alias);
    if (symbol) return to.nameOf(symbol, this.site.subject.expression) + angled(typeParameterNames(this.alias ?? {}));
    return this.type.flags & ts.TypeFlags.Any ? "unknown" : typeText(to, this.type, this.site.subject.expression);
  }

  /** Members by name where they have one that is in reach, or else picked from the union by their tag. */
  private membersText(to: Destination, members: readonly ts.Type[]): string {
    const { model, subject } = this.site;
    const at = this.alias ?? subject.expression;
    const isWhole =
      members.length === alternativesOf(this.checker, this.type).length &&
      members.every((member) => alternativesOf(this.checker, this.type).includes(member));
    if (isWhole) return this.rootText(to);
    const tagsKnown = (member: ts.Type): boolean =>
      model.lead.kind === "tag" && !tagsOf(this.checker, member, model.lead.property).includes(undefined);
    const picked = this.alias ? members.filter((member) => !nameOfType(member) && tagsKnown(member)) : [];
    const named = members
      .filter((member) => !picked.includes(member))
      .map((member) => asOperand(typeText(to, member, at, { avoidsAny: this.avoidsAny(member) }), "|"));
    const tags = unique(
      picked
        .flatMap((member) => member.getProperty(model.lead.property) ?? [])
        .map((tag) => typeText(to, this.checker.getTypeOfSymbol(tag), at)),
    );
    const extracted =
      tags.length > 0
        ? [
            `Extract<${this.rootText(to)}, ${to.write.inlineBraces([`${to.write.propertyKey(model.lead.property)}: ${tags.join(" | ")}`])}>`,
          ]
        : [];
    return [...named, ...extracted].join(" | ") || "never";
  }

  /** `instanceof Box` narrows to `Box<any>`, which the user never wrote. */
  private avoidsAny(member: ts.Type): boolean {
    const declarations = member.getSymbol()?.declarations ?? [];
    const isBounded = declarations.some(
      (node) =>
        (ts.isClassLike(node) || ts.isInterfaceDeclaration(node)) &&
        node.typeParameters?.some(({ constraint }) => constraint),
    );
    return !alternativesOf(this.checker, this.type).includes(member) && !isBounded;
  }

  private methodFor(name: string, { branch, members }: Pick<Variant, "members"> & Partial<Variant>): VisitMethod {
    return {
      name,
      branch,
      type: members.length === 1 ? members[0] : undefined,
      isUnreachable: members.length === 0,
      typeAt: this.typeParameters.length > 0 ? undefined : (to) => this.membersText(to, members),
    };
  }

  private dispatch(
    visitorName: string,
    methods: VisitMethod[],
    takesNull: boolean,
    nameAt: (here: Destination) => string,
  ): Dispatch {
    return { visitorName, methods, takesNull, call: (here, subject) => [`${nameAt(here)}(${subject}, `, ")"] };
  }

  private anchor(): ts.Node {
    const { project } = this.site.draft;
    const isHome = !this.staysLocal && this.alias && project.isEditable(this.alias.getSourceFile());
    return isHome ? this.alias : topStatementOf(this.site.model.nodes[0]);
  }

  private create(): Dispatch {
    const { draft, model, subject, name, file } = this.site;
    const anchor = this.anchor();
    const users = [model.nodes[0]];
    const visitor = new NewDeclaration(
      draft,
      anchor,
      { given: name, defaults: [`${this.rootName}Visitor`] },
      users,
      file,
    );
    const visit = new NewDeclaration(
      draft,
      anchor,
      { given: undefined, defaults: [`visit${this.rootName}`, `apply${visitor.name}`] },
      users,
      file,
    );
    const to = visitor.inside;
    const { write } = to;
    const value = firstFree([parameterNameFor(this.rootName), "value"], (known) =>
      model.branches.some(({ tests }) => tests.some((test) => test.value.getText().split(".")[0] === known)),
    );
    const result = firstFree(["R", "TResult"], (known) =>
      this.typeParameters.some((parameter) => parameter.name.text === known),
    );

    const names = new MethodNames();
    const tested = this.variants.tested.map((variant) => ({
      variant,
      method: this.methodFor(names.take(...variant.stems), variant),
    }));
    const { untested } = this.variants;
    const hasRest =
      untested.length > 0 ||
      subject.mayBeMissing ||
      subject.untyped !== undefined ||
      (model.remainder !== undefined && !isOnlyAGuard(this.checker, model.remainder));
    const restText = (at: Destination): string =>
      [...(untested.length > 0 || !subject.isNullable ? [this.membersText(at, untested)] : []), ...this.nullish].join(
        " | ",
      );
    const rest = hasRest
      ? {
          name: names.take(this.rootName, `Other${this.rootName}`),
          branch: undefined,
          typeAt: this.typeParameters.length > 0 ? undefined : restText,
        }
      : undefined;

    const signatures = [
      ...tested.map(({ variant, method }) => [method.name, this.membersText(to, variant.members)] as const),
      ...(rest ? [[rest.name, restText(to)] as const] : []),
    ];
    const declared = this.typeParameters.map((parameter) =>
      [parameter.name.text, parameter.constraint && to.copy(parameter.constraint, { home: parameter.parent })]
        .filter(isDefined)
        .join(" extends "),
    );
    const typeParameters = angled([...declared, result]);
    const members = signatures.map(([method, type]) =>
      write.statement(write.parenthesized(method, [`${value}: ${type}`], `: ${result}`, 1)),
    );
    const parameters = [
      `${value}: ${[this.rootText(to), ...this.nullish].join(" | ")}`,
      `visitor: ${visitor.name}${angled([...typeParameterNames({ typeParameters: this.typeParameters }), result])}`,
    ];
    const otherwise = rest
      ? `return visitor.${rest.name}(${value})`
      : model.remainder || model.lead.kind !== "tag"
        ? `throw new TypeError(${write.string(`Not a known ${this.rootName}`)})`
        : undefined;
    const arms = tested.map(({ variant, method }) => this.arm(to, value, variant, method.name));
    const body =
      model.lead.kind === "tag"
        ? write.block(
            `switch (${value}${this.accessText(to)})`,
            lines(...arms, otherwise && `default:\n${write.indent(write.statement(otherwise))}`),
          )
        : lines(...arms, otherwise && write.statement(otherwise));
    const code = paragraphs(
      write.block(words(visitor.exportKeyword, "interface", visitor.name + typeParameters), lines(...members)),
      write.block(
        write.parenthesized(
          words(visit.exportKeyword, "function", visit.name + typeParameters),
          parameters,
          `: ${result}`,
          0,
        ),
        body,
      ),
    );
    visitor.place(code, anchor === this.alias ? "after" : "before");
    if (anchor === this.alias) {
      visitor.joinBarrels("type");
      visit.joinBarrels("value");
    }
    return this.dispatch(visitor.name, [...tested.map(({ method }) => method), ...(rest ? [rest] : [])], true, (here) =>
      visit.nameAt(here),
    );
  }

  private accessText({ write }: Destination): string {
    const access = write.access(this.site.model.lead.property);
    return this.site.subject.isNullable ? `?.${access.replace(/^\./, "")}` : access;
  }

  /** A tag as the switch writes it, unless naming its constant from here would load another module. */
  private tagText(to: Destination, test: TypeTest): string {
    const type = this.checker.getTypeAtLocation(test.value);
    const isElsewhere = to.file.source !== test.value.getSourceFile() && findAll(test.value, isReference).length > 0;
    return isElsewhere && type.isStringLiteral() && !(type.flags & ts.TypeFlags.EnumLiteral)
      ? to.write.string(type.value)
      : to.copy(test.value);
  }

  private arm(to: Destination, value: string, { tests, members }: Variant, method: string): string {
    const { write } = to;
    const [test] = tests;
    if (!test || test.kind === "tag")
      return lines(
        ...tests.map((found) => `case ${this.tagText(to, found)}:`),
        write.indent(write.statement(`return visitor.${method}(${value})`)),
      );
    const isVague = this.type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown);
    const owner = isVague ? `(${value} as object)` : value;
    const condition =
      test.kind === "instanceof"
        ? `${value} instanceof ${to.copy(test.value)}`
        : `${owner}${this.accessText(to)} === ${to.copy(test.value)}`;
    const call = write.statement(
      `return visitor.${method}(${test.kind === "constructor" ? `${value} as ${this.membersText(to, members)}` : value})`,
    );
    return write.fits(`if (${condition}) ${call}`, 1)
      ? `if (${condition}) ${call}`
      : write.block(`if (${condition})`, call);
  }

  private keyOf(test: TypeTest): unknown {
    return test.kind === "tag"
      ? `${test.property} ${tagValueOf(this.checker, test) ?? ""}`
      : this.checker.getTypeAtLocation(test.value);
  }

  private reuse(): Dispatch | undefined {
    const functions = this.site.draft.project.files
      .filter(({ text }) => text.includes("Visitor"))
      .flatMap(({ statements }) => statements.filter(ts.isFunctionDeclaration));
    for (const candidate of functions) {
      const [value, , ...extra] = candidate.parameters;
      const visitor = value && extra.length === 0 ? visitorTakenBy(this.checker, candidate) : undefined;
      if (!value || !visitor || (this.site.name ?? visitor.name.text) !== visitor.name.text) continue;
      const takes = this.checker.getTypeAtLocation(value);
      const isSameType =
        areEquivalent(this.checker, this.checker.getNonNullableType(takes), this.type) ||
        (!!takes.aliasSymbol && takes.aliasSymbol === this.type.aliasSymbol);
      const takesNull = partsOf(takes).some(isNullish);
      const dispatch =
        isSameType && (takesNull || !this.site.subject.isNullable) ? this.adapt(candidate, visitor) : undefined;
      if (dispatch) return dispatch;
    }
    return undefined;
  }

  /** The union's members that may pass one of the tests, or that may pass none. */
  private membersWith(tests: readonly TypeTest[], passes: boolean): ts.Type[] {
    const { checker } = this;
    const tested = tests.map((test) => tagValueOf(checker, test));
    const tagsIn = (member: ts.Type): (string | undefined)[] =>
      isNullish(member) ? [] : tagsOf(checker, member, this.site.model.lead.property);
    return alternativesOf(checker, this.type).filter((member) =>
      tagsIn(member).some((tag) => tag === undefined || tested.includes(tag) === passes),
    );
  }

  /** The method for the rest no longer gets what has cases of its own now. */
  private narrowRest(visitor: ts.InterfaceDeclaration, rest: string, left: readonly ts.Type[]): void {
    const { checker } = this;
    const type = visitor.members.filter(ts.isMethodSignature).find(({ name }) => name.getText() === rest)
      ?.parameters[0]?.type;
    if (!type) return;
    const nullish = partsOf(checker.getTypeFromTypeNode(type))
      .filter(isNullish)
      .map((part) => checker.typeToString(part));
    const inside = Destination.at(this.site.draft, visitor);
    inside.file.replace(
      type,
      [...(left.length > 0 || nullish.length === 0 ? [this.membersText(inside, left)] : []), ...nullish].join(" | "),
    );
  }

  /** Maps an existing visit function's methods to this switch's branches, adding cases for tags that it left to its default. */
  private adapt(visit: ts.FunctionDeclaration, visitor: ts.InterfaceDeclaration): Dispatch | undefined {
    const { draft, model } = this.site;
    const [first] = visit.body?.statements ?? [];
    const theirs = first && typeSwitchFrom(first, this.checker);
    const symbol = symbolOfDeclaration(this.checker, visit);
    if (!theirs || !symbol || theirs.lead.kind !== model.lead.kind) return undefined;
    const variantFor = (test: TypeTest): Variant | undefined =>
      this.variants.tested.find(({ tests }) => tests.some((ours) => this.keyOf(ours) === this.keyOf(test)));
    const methods = new Map<string, VisitMethod>();
    const served: (Variant | undefined)[] = [];
    for (const branch of theirs.branches) {
      const name = methodCalledBy(statementsOf(branch))?.text;
      const variants = branch.tests.map(variantFor);
      if (!name || unique(variants.map((variant) => variant?.branch)).length > 1) return undefined;
      methods.set(
        name,
        variants[0]
          ? this.methodFor(name, variants[0])
          : this.methodFor(name, { members: this.membersWith(branch.tests, true) }),
      );
      served.push(...variants);
    }
    const known = new Set(theirs.branches.flatMap(({ tests }) => tests.map((test) => this.keyOf(test))));
    const missing = this.variants.tested
      .map((variant) => ({ ...variant, tests: variant.tests.filter((test) => !known.has(this.keyOf(test))) }))
      .filter(({ tests }) => tests.length > 0);
    const rest = theirs.remainder && methodCalledBy(statementsOf(theirs.remainder))?.text;
    const fallback = theirs.remainder?.heads.find(ts.isDefaultClause);
    // The first class that matches wins, so where one extends another their order is part of the meaning.
    const overlaps = this.variants.tested.some((one) =>
      this.variants.tested.some(
        (other) =>
          one !== other &&
          one.members.some((member) => other.members.some((wider) => this.checker.isTypeAssignableTo(member, wider))),
      ),
    );
    if (
      model.lead.kind !== "tag" &&
      (served.includes(undefined) ||
        (overlaps && served.some((variant, index) => variant !== this.variants.tested[index])))
    )
      return undefined;
    if (missing.length > 0 && (!rest || !fallback || !draft.project.isEditable(visit.getSourceFile())))
      return undefined;

    const names = new MethodNames(methodNamesOf(visitor));
    const value = visit.parameters[0]?.name.getText() ?? "value";
    for (const variant of rest && fallback ? missing : []) {
      const name = names.take(...variant.stems);
      splitMethod(
        draft,
        visitor,
        rest ?? "",
        name,
        (inside) => `(${value}: ${this.membersText(inside, variant.members)})`,
      );
      draft
        .fileOf(visit)
        .insertBefore(fallback ?? visit, this.arm(Destination.at(draft, visit), value, variant, name), { tight: true });
      methods.set(name, this.methodFor(name, variant));
    }
    if (rest) {
      const left = this.membersWith(
        [...theirs.branches, ...missing].flatMap(({ tests }) => tests),
        false,
      );
      if (missing.length > 0) this.narrowRest(visitor, rest, left);
      methods.set(
        rest,
        left.length === 0 && model.lead.kind === "tag"
          ? this.methodFor(rest, { members: [] })
          : { name: rest, branch: undefined },
      );
    }
    return this.dispatch(visitor.name.text, [...methods.values()], true, (here) => here.nameOf(symbol, model.nodes[0]));
  }
}
