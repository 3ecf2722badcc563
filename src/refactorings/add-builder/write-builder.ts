import { ts } from "ts-morph";
import { classNameOf, staticTypeOf, type Class } from "../../analysis/classes/classes.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { hasModifier, isAbstract } from "../../analysis/syntax/nodes.js";
import { lookUp } from "../../analysis/syntax/symbols.js";
import { supertypesOf } from "../../analysis/syntax/types.js";
import { Destination } from "../../editing/destination.js";
import type { Draft } from "../../editing/draft.js";
import { classText } from "../../editing/members/heritage.js";
import { addMethod } from "../../editing/members/move-member.js";
import { constructorKeeping } from "../../editing/members/signatures.js";
import {
  argumentsForAncestor,
  classTypeAt,
  classValueAt,
  typeParameterNames,
  typeParametersLike,
  unusedTypeParameters,
} from "../../editing/names/class-names.js";
import type { NewDeclaration } from "../../editing/names/placement.js";
import { releaseTagOf } from "../../editing/text/doc-tags.js";
import { angled, lines, paragraphs, words, type Writer } from "../../editing/text/writer.js";
import { orUndefined, slotText, withoutUndefined } from "../../editing/types/type-text.js";
import { camelCase, firstFree } from "../../model/words.js";
import type { Blueprint, Entry } from "./blueprint.js";
import type { Recipe } from "./inputs.js";
import type { Shape, Storage } from "./shape.js";
import type { Member } from "../../analysis/classes/members.js";
import { chainOf, codeAmong } from "../../analysis/classes/chain.js";
import { accessesToMember, type Reference } from "../../analysis/classes/references.js";

/**
 * Writes one builder. A setter returns `this & { name: Type }`, so a chain's type records what has been set, and
 * `build` asks for a `this` that has all that is required. No type parameter and no cast is involved.
 */
export class BuilderWriter {
  private readonly to: Destination;
  private readonly write: Writer;
  private readonly factory: string | undefined;
  private readonly hasSubclasses: boolean;

  constructor(
    private readonly draft: Draft,
    private readonly node: Class,
    private readonly recipe: Recipe,
    private readonly blueprint: Blueprint,
    private readonly builder: NewDeclaration,
    /** Its class's `static builder()` does not fit the parent's, and needs an overload that does. */
    private readonly needsOverload: boolean,
  ) {
    this.to = builder.inside;
    this.write = this.to.write;
    this.hasSubclasses = hierarchyOf(draft.project).childrenOf(node).length > 0;
    const plain = this.hasSubclasses || blueprint.parent ? [] : ["create"];
    this.factory =
      recipe.isHidden && !isAbstract(node)
        ? firstFree([...plain, `create${classNameOf(node)}`], (name) =>
            blueprint.entries.some(({ key }) => key === name),
          )
        : undefined;
  }

  /** Adds the builder to the draft, and returns what it offers to its subclasses' builders. */
  run(): Shape {
    const { node, builder, blueprint, to } = this;
    const { parent, entries } = blueprint;
    const setters = entries.filter(({ origin }) => origin !== "inherited").map((entry) => this.setter(entry));
    const body = paragraphs(
      this.storageFields(),
      this.struckSetters(),
      this.constructorText(),
      ...setters,
      !isAbstract(node) && this.build(),
    );
    const above = parent && parent.nameAt(to) + angled(this.argumentsFor(parent));
    const unusedTypes = unusedTypeParameters(node, [body, above].join(" "));
    const head = words(
      builder.exportKeyword,
      isAbstract(node) && "abstract",
      "class",
      builder.name + typeParametersLike(to, node, unusedTypes),
    );
    const tag = releaseTagOf(node);
    builder.place(lines(tag && `/** ${tag} */`, classText(builder.file, head, above, body)), "after");
    builder.joinBarrels("value");
    this.addStaticBuilder();
    return {
      node,
      unusedTypes,
      setters: new Map(entries.map((entry) => [entry.method, entry])),
      struck: new Set([...(parent?.struck ?? []), ...blueprint.struck.map(([method]) => method)]),
      storages: new Set([...(parent?.storages ?? []), ...entries.map(({ storage }) => storage)]),
      demands: isAbstract(node) ? parent?.demands : this.required.map(({ key }) => key),
      isClosed: false,
      nameAt: (at) => builder.nameAt(at),
    };
  }

  private argumentsFor({ node: ancestor, unusedTypes }: Shape): string[] {
    const names = typeParameterNames(ancestor);
    return argumentsForAncestor(this.to, this.node, ancestor).filter(
      (_, position) => !unusedTypes.includes(names[position] ?? ""),
    );
  }

  private get required(): Entry[] {
    return this.blueprint.entries.filter(({ input }) => input.isRequired);
  }

  private global(name: string): string {
    return this.to.naming.global(name);
  }

  private get canAssign(): boolean {
    const object = lookUp(this.draft.checker, "Object", undefined, ts.SymbolFlags.Value);
    return !!object && this.draft.checker.getTypeOfSymbol(object).getProperty("assign") !== undefined;
  }

  private typeOf({ input }: Entry, to = this.to): string {
    const text = slotText(to, input.slot, {
      thisType: () => classTypeAt(to, this.node),
      avoidsAny: !input.slot.written && (input.slot.type.flags & ts.TypeFlags.Any) !== 0,
    });
    return input.isRequired || input.slot.written
      ? text
      : input.role === "field" && !this.isOptionalField(input.slot.at)
        ? text
        : withoutUndefined(text);
  }

  private isOptionalField(declaration: ts.Node): boolean {
    return ts.isPropertyDeclaration(declaration) && declaration.questionToken !== undefined;
  }

  private storageFields(): string {
    const { entries, parent } = this.blueprint;
    const { options } = this.recipe;
    const field = (storage: Storage, type: () => string): string | false => {
      if (
        !entries.some(
          (entry) =>
            entry.storage === storage &&
            (entry.origin !== "inherited" || (storage === "options" && !isAbstract(this.node))),
        )
      )
        return false;
      const declaration = `protected readonly ${storage}: ${this.global("Partial")}<${type()}>`;
      return this.write.statement(parent?.storages.has(storage) ? `declare ${declaration}` : `${declaration} = {}`);
    };
    return lines(
      field("options", () => (options ? withoutUndefined(slotText(this.to, options)) : "object")),
      field("fields", () => classTypeAt(this.to, this.node)),
    );
  }

  /** The inherited `build` asks for values that this class does not need, and an override may not ask for less. */
  private struckSetters(): string {
    const { struck, entries, parent } = this.blueprint;
    const declare = (name: string, type: string): string => this.write.statement(`declare ${name}: ${type}`);
    const waived = (parent?.demands ?? []).flatMap((key) => {
      const entry = entries.find((found) => found.key === key);
      return entry?.input.isRequired ? [] : [declare(key, entry ? this.typeOf(entry) : "never")];
    });
    const remark = `// ${classNameOf(this.node)} does not take ${struck.length === 1 ? "this value" : "these values"} from its caller.`;
    return lines(struck.length > 0 && remark, ...struck.map(([method]) => declare(method, "never")), ...waived);
  }

  /** `Partial` keeps an option `readonly`, whether its own declaration or a mapped type made it so. */
  private isReadonly({ input: { slot, role } }: Entry): boolean {
    const { options } = this.recipe;
    const isMarked = hasModifier(slot.at, ts.SyntaxKind.ReadonlyKeyword) || ts.isGetAccessor(slot.at);
    const parts = options?.type.isIntersection()
      ? options.type.types
      : options
        ? supertypesOf(this.draft.checker, options.type)
        : [];
    const isFrozen = (type: ts.Type): boolean =>
      /readonly/i.test(type.aliasSymbol?.name ?? "") ||
      (type.getSymbol()?.declarations ?? []).some(
        (found) =>
          ts.isMappedTypeNode(found) && found.readonlyToken && found.readonlyToken.kind !== ts.SyntaxKind.MinusToken,
      );
    return role === "option" && (isMarked || parts.some(isFrozen));
  }

  private setter(entry: Entry): string {
    const { write } = this;
    const { key, storage, method, origin, input } = entry;
    const name = firstFree(
      [input.name.replace(/^_+/, ""), camelCase(input.name), "value"],
      (known) => known === "Object",
    );
    const type = this.typeOf(entry);
    const recorded = `this & ${write.inlineBraces([`${key}: ${type}`])}`;
    const modifiers = words(write.visibility("public"), origin === "overridden" && "override");
    const head = write.parenthesized(
      words(modifiers, method),
      [`${input.isRest ? "..." : ""}${name}: ${type}`],
      `: ${storage === "own" ? recorded : "this"}`,
      1,
    );
    const statements =
      storage !== "own"
        ? [
            this.isReadonly(entry)
              ? `${this.global("Object")}.assign(this.${storage}, ${write.inlineBraces([key === name ? key : `${write.propertyKey(key)}: ${name}`])})`
              : `this.${storage}${write.access(key)} = ${name}`,
            "return this",
          ]
        : this.canAssign
          ? [
              `return ${this.global("Object")}.assign(this, ${write.inlineBraces([key === name ? key : `${key}: ${name}`])})`,
            ]
          : [`const builder = this as ${recorded}`, `builder.${key} = ${name}`, "return builder"];
    return write.block(head, lines(...statements.map((statement) => write.statement(statement))));
  }

  private argumentsText(): string[] {
    const { write } = this;
    const given = this.blueprint.entries.filter(({ input }) => input.role !== "field");
    if (!this.recipe.options)
      return given.map(({ key, input }) =>
        !input.isRest ? `this.${key}` : input.isRequired ? `...this.${key}` : `...(this.${key} ?? [])`,
      );
    const properties = given
      .filter(({ storage }) => storage === "own")
      .map(({ key, input }) => {
        const property = `${write.propertyKey(input.name)}: this.${key}`;
        return input.isRequired ? property : `...(this.${key} !== undefined && ${write.inlineBraces([property])})`;
      });
    const object = write.braced(
      "",
      [...(given.some(({ storage }) => storage === "options") ? ["...this.options"] : []), ...properties],
      "",
      5,
    );
    return [object];
  }

  /** The calls that `build` chooses from, the longest first. Where it could matter, what is not set is not passed. */
  private calls(): { test?: string; values: string[] }[] {
    const { recipe, write } = this;
    const values = this.argumentsText();
    const given = this.blueprint.entries.filter(({ input }) => input.role !== "field");
    if (recipe.options) {
      const mayBeEmpty = recipe.mayOmitOptions && given.every(({ storage }) => storage !== "own");
      if (!mayBeEmpty) return [{ values }];
      const test = `${this.global("Object")}.keys(this.options).length > 0`;
      return recipe.countsArguments
        ? [{ test, values }, { values: [] }]
        : [{ values: [`${test} ? ${values.join()} : undefined`] }];
    }
    const fewest = given.findLastIndex(({ input }) => input.isRequired) + 1;
    const optional = given.slice(fewest);
    if (!recipe.countsArguments || optional.every(({ input }) => input.isRest)) return [{ values }];
    const longer = optional.map(({ key }, index) => ({
      test: `${write.string(key)} in this`,
      values: values.slice(0, fewest + index + 1),
    }));
    return [...longer.reverse(), { values: values.slice(0, fewest) }];
  }

  private checks(): string | undefined {
    const { write } = this;
    const keys = this.required.map(({ key }) => write.string(key));
    const [only] = keys.length === 1 ? this.required : [];
    const check = (key: string, message: string): string => {
      const [test, failure] = [
        `if (!(${key} in this))`,
        write.statement(`throw new ${this.global("Error")}(${message})`),
      ];
      return write.fits(`${test} ${failure}`, only ? 2 : 3) ? `${test} ${failure}` : write.block(test, failure);
    };
    if (only) return check(keys.join(), write.string(`${this.builder.name}: ${only.input.name} is required`));
    const flat = `for (const key of [${keys.join(", ")}])`;
    const loop = write.fits(`${flat} {`, 2)
      ? flat
      : `for (const key of [\n${write.indent(keys.join(",\n") + (write.style.trailingCommas ? "," : ""))}\n])`;
    return keys.length > 0
      ? write.block(loop, check("key", `\`${this.builder.name}: \${key} is required\``))
      : undefined;
  }

  private build(): string {
    const { write, to, node, factory } = this;
    const { entries, parent } = this.blueprint;
    const own = entries
      .filter(({ storage }) => storage === "own")
      .map((entry) => `${entry.key}${entry.input.isRequired ? "" : "?"}: ${this.typeOf(entry)}`);
    const flat = `this: this & ${write.inlineBraces(own, "; ")}`;
    const self = write.fits(flat, 2)
      ? flat
      : `this: this & ${write.braces(lines(...own.map((property) => write.statement(property))))}`;
    const head = write.parenthesized(
      words(write.visibility("public"), parent?.demands && "override", "build"),
      own.length > 0 ? [self] : [],
      `: ${classTypeAt(to, node)}`,
      1,
    );

    const result = this.calls().map(({ test, values }) => {
      const code = lines(...this.creation(values).map((statement) => write.statement(statement)));
      return !test
        ? code
        : write.fits(`if (${test}) ${code}`, 2)
          ? `if (${test}) ${code}`
          : write.block(`if (${test})`, code);
    });
    const unmade =
      factory &&
      this.hasSubclasses &&
      write.statement(
        `if (!this.${factory}) throw new ${this.global("Error")}(${write.string(`Start from ${classNameOf(node)}.builder()`)})`,
      );
    return write.block(head, lines(this.checks(), unmade, ...result));
  }

  /** The statements that make the instance from some arguments, and return it. */
  private creation(values: readonly string[]): string[] {
    const { write, to, node, factory } = this;
    const callee = factory ? `this.${factory}` : `new ${classValueAt(to, node)}${angled(typeParameterNames(node))}`;
    if (!this.blueprint.entries.some(({ storage }) => storage === "fields"))
      return [write.parenthesized(`return ${callee}`, values, "", 2)];
    const assigning = (instance: string): string => `return ${this.global("Object")}.assign(${instance}, this.fields)`;
    const flatCall = write.parenthesized(callee, values, "", 0);
    if (this.canAssign && write.fits(`${assigning(flatCall)};`, 2)) return [assigning(flatCall)];
    const local = firstFree([camelCase(classNameOf(node)), "instance"], (name) => name === classValueAt(to, node));
    return [
      write.parenthesized(`const ${local} = ${callee}`, values, "", 2),
      ...(this.canAssign ? [assigning(local)] : [...this.fieldCopies(local), `return ${local}`]),
    ];
  }

  /** For a `lib` without `Object.assign`. */
  private fieldCopies(instance: string): string[] {
    const { write } = this;
    const keys = this.blueprint.entries.filter(({ storage }) => storage === "fields").map(({ key }) => key);
    return keys.map(
      (key) =>
        `if (${write.string(key)} in this.fields) ${instance}${write.access(key)} = this.fields${write.access(key)}!`,
    );
  }

  /** A constructor that is not public is reached through a function that only the class itself can write. */
  private constructorText(): string | undefined {
    const { to, write, factory, recipe } = this;
    if (!factory) return undefined;
    const given = this.blueprint.entries.filter(({ input }) => input.role === "parameter");
    const parameters = recipe.options
      ? [`options: ${withoutUndefined(slotText(to, recipe.options))}`]
      : given.map((entry, index) => {
          const { name, isRest, isRequired } = entry.input;
          if (isRest) return `...${name}: ${this.typeOf(entry)}`;
          const isLast = given.slice(index).every(({ input }) => !input.isRequired);
          return isLast
            ? `${name}?: ${this.typeOf(entry)}`
            : `${name}: ${isRequired ? this.typeOf(entry) : orUndefined(this.typeOf(entry))}`;
        });
    const type = write.parenthesized("", parameters, ` => ${classTypeAt(to, this.node)}`, 6);
    return constructorKeeping(
      to,
      `${factory}${this.hasSubclasses ? "?" : ""}: ${type}`,
      [],
      this.blueprint.parent ? [write.statement("super()")] : [],
    );
  }

  /** The `static builder()` that the class inherits today, unless some code calls it through the class. */
  private overridableBuilder(): Member | undefined {
    const { project } = this.draft;
    const family = hierarchyOf(project).familyOf(this.node);
    const member = codeAmong(chainOf(project, this.node), "static builder");
    const isCalledThrough = ({ on, via }: Reference): boolean =>
      via === "this" || on.some((found) => family.includes(found));
    return member && member.owner !== this.node && !accessesToMember(project, member).some(isCalledThrough)
      ? member
      : undefined;
  }

  private addStaticBuilder(): void {
    const { draft, node, factory } = this;
    const ancestors = hierarchyOf(draft.project).ancestorsOf(node);
    const existing = staticTypeOf(draft.checker, node).getProperty("builder");
    const inherited = this.blueprint.parent && this.overridableBuilder();
    const inherits = existing ? !!inherited : ancestors.some((ancestor) => draft.reshaped.has(ancestor));
    if (isAbstract(node) || (!factory && !inherits)) return;
    if (inherited) draft.claims.redefine(...inherited.declarations);
    const here = Destination.at(draft, node);
    const { write } = here;
    const name = existing && !inherits ? `${camelCase(classNameOf(node))}Builder` : "builder";
    const type = this.builder.nameAt(here) + angled(typeParameterNames(node));
    const create = factory
      ? [`(...values) => new ${classValueAt(here, node)}${angled(typeParameterNames(node))}(...values)`]
      : [];
    const modifiers = words(write.visibility("public"), "static", inherits && "override");
    const head = `${modifiers} ${name}${typeParametersLike(here, node)}(): ${type}`;
    const overloads =
      inherits && this.needsOverload
        ? [
            `// Nothing can call the first signature. It lets the second differ from the inherited one.`,
            write.statement(`${modifiers} ${name}(this: never): never`),
            write.statement(head),
          ]
        : [];
    const method = write.block(head, write.statement(write.parenthesized(`return new ${type}`, create, "", 2)));
    addMethod(here.file, node, lines(...overloads, method));
    draft.reshaped.add(node);
  }
}
