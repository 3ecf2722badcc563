import { ts } from "ts-morph";
import { parentTypeOf } from "../../analysis/classes/classes.js";
import { hiddenSetterVisibilityOf, propertyNameOf } from "../../analysis/classes/members.js";
import { typeArgumentsFor } from "../../analysis/classes/overrides.js";
import { instantiatedSlotOf } from "../../analysis/compare/counterparts.js";
import { findAll, isReference } from "../../analysis/syntax/nodes.js";
import { declarationOf, originAt } from "../../analysis/syntax/symbols.js";
import { isThisType, typeArgumentsOf } from "../../analysis/syntax/types.js";
import { firstFree } from "../../model/words.js";
import { isStandardLibrary } from "../../workspace/standard-library.js";
import type { Destination, Rewrite } from "../destination.js";
import { typeParameterNames } from "../names/class-names.js";
import { commentText, docCommentOf } from "../text/comments.js";
import { angled, lines, paragraphs, words } from "../text/writer.js";
import { asOperand, orUndefined, slotText, typeText, withoutUndefined, type TypeOptions } from "../types/type-text.js";
import { declaredParameter, parameterNameOf } from "./signatures.js";
import { VISIBILITIES } from "../text/modifiers.js";

/** A member of another object, as its users see it. */
export interface Forwardable {
  readonly name: string;
  readonly symbol: ts.Symbol;
  readonly declaration: ts.Declaration | undefined;
  readonly isMethod: boolean;
}

export function forwardable(symbol: ts.Symbol): Forwardable {
  return {
    name: propertyNameOf(symbol),
    symbol,
    declaration: declarationOf(symbol),
    isMethod: (symbol.flags & ts.SymbolFlags.Method) !== 0,
  };
}

/** A signature in pieces of code. */
export interface Call {
  readonly typeParameters: string;
  readonly parameters: readonly string[];
  /** The parameters, passed on. */
  readonly passed: readonly string[];
  readonly result: string;
}

export interface Forwarding {
  readonly modifiers: string;
  /** The name to declare, if not the member's own. */
  readonly name?: string;
  /** The object that has the member, and the member there; absent for a declaration with no body. */
  readonly target?: { readonly object: string; readonly member: string };
  readonly returnsThis?: boolean;
  /** It is typed as the member is, even where it returns `this`. */
  readonly keepsResult?: boolean;
  readonly isWritable?: boolean;
  /** Its setter is as visible as its getter. Only for a class that is itself hidden from the member's users. */
  readonly opensSetter?: boolean;
  /** It is what callers will see, so it gets the member's doc comment. */
  readonly keepsDocs?: boolean;
}

/** Writes members that do nothing but pass a call or an access on, with the full signature. */
export class Forwarder {
  private readonly checker: ts.TypeChecker;

  constructor(
    readonly to: Destination,
    private readonly at: ts.Node,
    private readonly avoidsLibraryAny: boolean,
    private readonly thisType?: () => string,
  ) {
    this.checker = to.draft.checker;
  }

  keyOf({ name, declaration }: Forwardable): string {
    const written = declaration && ts.getNameOfDeclaration(declaration);
    return written && ts.isComputedPropertyName(written) && name.startsWith("[")
      ? this.to.copy(written)
      : this.to.write.propertyKey(name);
  }

  accessOf(member: Forwardable, name = member.name): string {
    return name.startsWith("[") ? this.keyOf(member) : this.to.write.access(name);
  }

  signaturesOf({ symbol }: Forwardable): readonly ts.Signature[] {
    return this.checker.getNonNullableType(this.checker.getTypeOfSymbol(symbol)).getCallSignatures();
  }

  typeOf(member: Forwardable): string {
    const slot = instantiatedSlotOf(this.checker, member.symbol, this.at);
    const text = slotText(this.to, slot, this.optionsFor(member.declaration));
    return slot.written && member.symbol.flags & ts.SymbolFlags.Optional ? orUndefined(text) : text;
  }

  callOf(signature: ts.Signature): Call {
    const { checker, to } = this;
    const { declaration } = signature;
    const renaming = this.stepAside(signature);
    const options = { ...this.optionsFor(declaration), ...renaming };
    const at = declaration ?? this.at;
    const declared = signature.parameters.map((symbol) => {
      const parameter =
        symbol.valueDeclaration && ts.isParameter(symbol.valueDeclaration) ? symbol.valueDeclaration : undefined;
      const slot = instantiatedSlotOf(checker, symbol, at);
      const type = slotText(to, renaming && parameter?.type ? { ...slot, written: parameter.type } : slot, options);
      const name = parameter && !parameter.dotDotDotToken ? parameterNameOf(parameter) : symbol.name;
      return {
        text: parameter ? declaredParameter(parameter, type, name) : `${name}: ${type}`,
        passed: parameter?.dotDotDotToken ? `...${name}` : name,
      };
    });
    const written = declaration && !ts.isJSDocSignature(declaration) ? declaration.type : undefined;
    const type = signature.getReturnType();
    const isAsWritten =
      written && (!!renaming || ts.isTypePredicateNode(written) || checker.getTypeFromTypeNode(written) === type);
    const predicate = written ? undefined : checker.getTypePredicateOfSignature(signature);
    const result = slotText(to, { type, written: isAsWritten ? written : undefined, at, predicate }, options);
    const mentioned = [...declared.map(({ text }) => text), result].join(" ").split(/[^\p{ID_Continue}$]+/u);
    const generic = (signature.typeParameters ?? []).map((parameter) => {
      const node = parameter.symbol.declarations?.find(ts.isTypeParameterDeclaration);
      const bound =
        node?.constraint && this.isFreeOfClassParameters(node.constraint)
          ? slotText(to, { type: checker.getTypeFromTypeNode(node.constraint), written: node.constraint, at }, options)
          : undefined;
      const instantiated = node?.constraint && !bound ? parameter.getConstraint() : undefined;
      const fallback =
        node?.default &&
        this.isFreeOfClassParameters(node.default) &&
        slotText(to, { type: checker.getTypeFromTypeNode(node.default), written: node.default, at }, options);
      const name = renaming?.renameParameter?.(parameter.symbol) ?? parameter.symbol.name;
      return {
        name,
        text: words(
          name,
          (bound ?? instantiated) && `extends ${bound ?? typeText(to, instantiated ?? type, at, options)}`,
          fallback && `= ${fallback}`,
        ),
      };
    });
    const typeParameters = generic
      .filter(
        ({ name }) =>
          mentioned.includes(name) || generic.some((other) => other.name !== name && other.text.includes(name)),
      )
      .map(({ text }) => text);
    // Some functions tell a missing argument from an `undefined` one, so they get just the arguments that were given.
    const hasOptional = declared.some(({ text }) => /^[^:]*\?:/.test(text));
    if (hasOptional && this.countsArguments(declaration)) {
      return {
        typeParameters: angled(typeParameters),
        parameters: [`...args: [${declared.map(({ text }) => text).join(", ")}]`],
        passed: ["...args"],
        result,
      };
    }
    return {
      typeParameters: angled(typeParameters),
      parameters: declared.map(({ text }) => text),
      passed: declared.map(({ passed }) => passed),
      result,
    };
  }

  write(member: Forwardable, forwarding: Forwarding): string {
    const isOurs = (node: ts.Node): boolean => this.to.draft.project.isEditable(node.getSourceFile());
    const documented = forwarding.keepsDocs ? member.symbol.declarations?.filter(isOurs).find(docCommentOf) : undefined;
    const doc = documented && docCommentOf(documented);
    const { name = member.name, target } = forwarding;
    if (target?.member.startsWith("."))
      this.to.draft.claims.state({ kind: "forwards", path: this.to.file.path, name, to: target.member.slice(1) });
    return lines(
      doc && commentText(documented.getSourceFile(), doc),
      member.isMethod ? this.method(member, forwarding) : this.accessors(member, forwarding),
    );
  }

  /** Where a method's type parameter has the name of one of the class's that it goes to, it takes another. */
  private stepAside({ typeParameters = [], declaration }: ts.Signature): TypeOptions | undefined {
    const { checker, at, to } = this;
    const outer = ts.isClassLike(at) ? typeParameterNames(at) : [];
    const own = typeParameters.map(({ symbol }) => symbol.name);
    if (!ts.isClassLike(at) || !declaration || !own.some((name) => outer.includes(name))) return undefined;
    const holder = declaration.parent;
    const parentType = parentTypeOf(checker, at);
    const given = ts.isClassLike(holder)
      ? typeArgumentsFor(checker, at, holder)
      : parentType
        ? typeArgumentsOf(checker, parentType)
        : [];
    const names = ts.isClassLike(holder) || ts.isInterfaceDeclaration(holder) ? typeParameterNames(holder) : [];
    const taken = [...outer, ...own];
    const renamed = new Map(
      own
        .filter((name) => outer.includes(name))
        .map((name) => {
          taken.push(firstFree(["U", "V", "W", name], (found) => taken.includes(found)));
          return [name, taken.at(-1)];
        }),
    );
    const isOwn = (symbol: ts.Symbol): boolean => symbol.declarations?.[0]?.parent === declaration;
    const rewrite: Rewrite = (node) => {
      const symbol = ts.isTypeReferenceNode(node) ? originAt(checker, node.typeName) : undefined;
      if (!symbol || !(symbol.flags & ts.SymbolFlags.TypeParameter)) return undefined;
      const argument = isOwn(symbol) ? undefined : given[names.indexOf(symbol.name)];
      return argument ? asOperand(typeText(to, argument, at), "[]") : renamed.get(symbol.name);
    };
    return { rewrite, renameParameter: (symbol) => (isOwn(symbol) ? renamed.get(symbol.name) : undefined) };
  }

  private optionsFor(declaration: ts.Node | undefined): TypeOptions {
    return {
      thisType: this.thisType,
      avoidsAny: this.avoidsLibraryAny && (declaration?.getSourceFile().isDeclarationFile ?? true),
    };
  }

  private isFreeOfClassParameters(type: ts.TypeNode): boolean {
    return findAll(type, ts.isTypeReferenceNode).every((reference) => {
      const inner = this.checker.getTypeFromTypeNode(reference);
      return (
        !inner.isTypeParameter() ||
        isThisType(inner) ||
        !!inner.symbol.declarations?.some(({ parent }) => ts.isFunctionLike(parent))
      );
    });
  }

  private countsArguments(declaration: ts.SignatureDeclaration | ts.JSDocSignature | undefined): boolean {
    if (
      !declaration ||
      ts.isJSDocSignature(declaration) ||
      ts.isConstructSignatureDeclaration(declaration) ||
      ts.isConstructorDeclaration(declaration)
    )
      return false;
    const { fileName, isDeclarationFile } = declaration.getSourceFile();
    if (isStandardLibrary(fileName)) return /^(lastIndexOf|splice|toSpliced)$/.test(declaration.name?.getText() ?? "");
    return isDeclarationFile || findAll(declaration, isReference).some(({ text }) => text === "arguments");
  }

  private method(member: Forwardable, { modifiers, name, target, returnsThis, keepsResult }: Forwarding): string {
    const { write } = this.to;
    const key = name ?? this.keyOf(member);
    const calls = this.signaturesOf(member).map((signature) => this.callOf(signature));
    const head = ({ typeParameters, parameters, result }: Call): string =>
      write.parenthesized(
        words(modifiers, key + typeParameters),
        parameters,
        `: ${returnsThis && !keepsResult ? "this" : result}`,
        1,
      );
    const declarations = [...new Set(calls.map((call) => write.statement(head(call))))];
    const [first] = calls;
    if (!target || !first) return lines(...declarations);
    const callee = target.object + target.member;
    const body = (call: string, result: string): string =>
      returnsThis
        ? lines(write.statement(call), write.statement("return this"))
        : write.statement(result === "void" ? call : `return ${call}`);
    if (declarations.length === 1)
      return write.block(
        head(first),
        body(
          write.parenthesized(
            callee + (member.symbol.flags & ts.SymbolFlags.Optional ? "?." : ""),
            first.passed,
            "",
            4,
          ),
          first.result,
        ),
      );
    const implementation = head({
      typeParameters: "",
      parameters: ["...args: unknown[]"],
      passed: [],
      result: "unknown",
    });
    return lines(
      ...declarations,
      write.block(
        implementation,
        body(
          `${this.to.naming.global("Reflect")}.apply(${callee}, ${target.object === "super" ? "this" : target.object}, args)`,
          "unknown",
        ),
      ),
    );
  }

  private accessors(member: Forwardable, { modifiers, name, target, isWritable, opensSetter }: Forwarding): string {
    const { write } = this.to;
    const key = name ?? this.keyOf(member);
    const type = this.typeOf(member);
    const hidden = opensSetter ? undefined : hiddenSetterVisibilityOf(member.symbol);
    const others = modifiers.split(" ").filter((word) => !VISIBILITIES.includes(word));
    const forSetter = hidden && !modifiers.includes("private") ? words(hidden, ...others) : modifiers;
    if (!target && isWritable && hidden && others.includes("abstract"))
      return lines(
        write.statement(words(modifiers, `get ${key}(): ${type}`)),
        write.statement(words(forSetter, `set ${key}(value: ${type})`)),
      );
    if (!target)
      return write.statement(
        words(
          modifiers,
          !isWritable && "readonly",
          member.symbol.flags & ts.SymbolFlags.Optional ? `${key}?: ${withoutUndefined(type)}` : `${key}: ${type}`,
        ),
      );
    const isExact =
      member.symbol.flags & ts.SymbolFlags.Optional &&
      this.to.draft.project.optionsFor(this.to.file.path).exactOptionalPropertyTypes;
    const place = target.object + target.member;
    const setter = member.symbol.declarations?.find(ts.isSetAccessor)?.parameters[0]?.type;
    const accepted =
      setter && this.isFreeOfClassParameters(setter)
        ? slotText(this.to, { type: this.checker.getTypeFromTypeNode(setter), written: setter, at: setter })
        : isExact
          ? withoutUndefined(type)
          : type;
    return paragraphs(
      write.block(words(modifiers, `get ${key}(): ${type}`), write.statement(`return ${place}`)),
      isWritable &&
        write.block(words(forSetter, `set ${key}(value: ${accepted})`), write.statement(`${place} = value`)),
    );
  }
}

export function canBeWritten({ symbol, isMethod }: Forwardable): boolean {
  if (isMethod || symbol.flags & ts.SymbolFlags.Accessor) return (symbol.flags & ts.SymbolFlags.SetAccessor) !== 0;
  return !symbol.declarations?.some(
    (declaration) => ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Readonly,
  );
}
