import { ts } from "ts-morph";
import { propertyNameOf, visibilityOf } from "../../analysis/classes/members.js";
import { declarationOf, originAt } from "../../analysis/syntax/symbols.js";
import { findAll, isAbstract, isReference } from "../../analysis/syntax/nodes.js";
import {
  describeType,
  isThisType,
  isTypeReference,
  objectFlagsOf,
  supertypesOf,
  typeArgumentsOf,
} from "../../analysis/syntax/types.js";

/** Thrown where a type cannot be described so that another program's could be compared with it. */
export class Incomparable extends Error {}

/** How declarations are called, alike in the programs before and after an edit. */
export interface Identities {
  of(declaration: ts.Node): string;
  /** As `of`, but a class that the edit puts above just one other goes by that one's name. */
  ofOwner(declaration: ts.Node): string;
  isNew(declaration: ts.Node): boolean;
}

const MOST_TYPES = 20_000;
const KINDS = ts.SymbolFlags.Property | ts.SymbolFlags.Method | ts.SymbolFlags.Accessor | ts.SymbolFlags.Optional;
const MODIFIERS =
  ts.ModifierFlags.NonPublicAccessibilityModifier |
  ts.ModifierFlags.Readonly |
  ts.ModifierFlags.Abstract |
  ts.ModifierFlags.Accessor;
const NAMED =
  ts.SymbolFlags.Class |
  ts.SymbolFlags.Interface |
  ts.SymbolFlags.Enum |
  ts.SymbolFlags.EnumMember |
  ts.SymbolFlags.ValueModule;

/** Control flow counts an assertion or a `never` only where it is written out. */
function isAnnotated(declaration: ts.Node | undefined): boolean {
  return declaration !== undefined && "type" in declaration && declaration.type !== undefined;
}

/**
 * Describes all that other files can observe of a declaration, as text that can be compared between two programs.
 * Other named types appear by name only: each answers for itself.
 */
export class TypePrinter {
  private readonly enclosing: ts.Type[] = [];
  private thisTypesMet = 0;
  private budget = MOST_TYPES;
  /** The private and protected members of the class that is printed, by name. They are not part of its text. */
  readonly hidden = new Map<string, string>();

  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly identities: Identities,
  ) {}

  /** For a class, an interface, a function or a variable. */
  print(symbol: ts.Symbol): string {
    const { checker } = this;
    const declaration = declarationOf(symbol);
    const parts: unknown[] = [symbol.flags, declaration && isAbstract(declaration), isAnnotated(declaration)];
    if (symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface)) parts.push(this.declared(symbol));
    if (symbol.flags & ts.SymbolFlags.Variable)
      parts.push(
        declaration && ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.BlockScoped,
        this.type(checker.getTypeOfSymbol(symbol)),
      );
    else if (symbol.flags & ts.SymbolFlags.Value) parts.push(this.structure(checker.getTypeOfSymbol(symbol), true));
    return parts.join();
  }

  private declared(symbol: ts.Symbol): string {
    const type = this.checker.getDeclaredTypeOfSymbol(symbol);
    const ancestors = supertypesOf(this.checker, type)
      .flatMap((ancestor) => declarationOf(ancestor.getSymbol()) ?? [])
      .filter((declaration) => !this.identities.isNew(declaration))
      .map((declaration) => this.identities.of(declaration));
    const parameters = type.isClassOrInterface() ? type.typeParameters : undefined;
    return this.generic(parameters, () => `${ancestors.join()} ${this.structure(type, true)}`);
  }

  private generic(parameters: readonly ts.Type[] = [], print: () => string): string {
    this.enclosing.push(...parameters);
    const declared = parameters.map((parameter) => [
      declarationOf(parameter.symbol)?.getText(),
      this.types([parameter.getConstraint(), parameter.getDefault()]),
    ]);
    const text = `<${declared.join()}>${print()}`;
    this.enclosing.length -= parameters.length;
    return text;
  }

  private types(types: readonly (ts.Type | undefined)[]): string[] {
    return types.map((type) => (type ? this.type(type) : ""));
  }

  private name(symbol: ts.Symbol | undefined): string {
    const declaration = declarationOf(symbol);
    return declaration ? this.identities.of(declaration) : (symbol?.name ?? "");
  }

  private type(type: ts.Type): string {
    if (this.budget-- < 0) throw new Incomparable();
    const depth = this.enclosing.lastIndexOf(type);
    if (depth >= 0) return `^${String(depth)}`;
    if (isThisType(type)) {
      this.thisTypesMet++;
      return "this";
    }
    this.enclosing.push(type);
    const text = `(${String(type.flags)} ${this.contents(type)})`;
    this.enclosing.pop();
    return text;
  }

  private contents(type: ts.Type): string {
    const { checker } = this;
    const symbol = type.getSymbol();
    if (type.aliasSymbol) return this.name(type.aliasSymbol) + this.types(type.aliasTypeArguments ?? []).join();
    // The order of a union's members depends on what the checker met first.
    if (type.isUnion()) return this.types(type.types).sort().join();
    if (type.isIntersection()) return this.types(type.types).join();
    if (isTypeReference(type) && checker.isTupleType(type)) {
      const { elementFlags, readonly } = type.target as ts.TupleType;
      return [readonly, ...elementFlags, ...this.types(typeArgumentsOf(checker, type))].join();
    }
    const isAnonymous = (objectFlagsOf(type) & ts.ObjectFlags.Anonymous) !== 0;
    if ((symbol && symbol.flags & NAMED) || type.flags & (ts.TypeFlags.UniqueESSymbol | ts.TypeFlags.TypeParameter)) {
      const isInstantiated = isAnonymous && objectFlagsOf(type) & ts.ObjectFlags.Instantiated;
      const given = isInstantiated ? this.structure(type) : this.types(typeArgumentsOf(checker, type));
      return [isAnonymous, this.name(symbol), given].join();
    }
    if (isAnonymous) return this.structure(type);
    return describeType(checker, type) + this.operands(type).join();
  }

  /** What a computed type is computed from. Its text alone could use one name for two things. */
  private operands(type: ts.Type): string[] {
    const {
      objectType,
      indexType,
      checkType,
      extendsType,
      baseType,
      types = [],
      root,
    } = type as Partial<ts.IndexedAccessType & ts.ConditionalType & ts.SubstitutionType & ts.TemplateLiteralType>;
    const operand =
      type.flags & (ts.TypeFlags.Index | ts.TypeFlags.StringMapping) ? (type as ts.IndexType).type : undefined;
    const written = root?.node ?? (type.flags & ts.TypeFlags.Object ? declarationOf(type.getSymbol()) : undefined);
    const named = (written ? findAll(written, isReference) : [])
      .map((reference) => originAt(this.checker, reference))
      .filter((symbol) => symbol && !(symbol.flags & ts.SymbolFlags.TypeParameter));
    return [
      ...this.types([objectType, indexType, checkType, extendsType, baseType, operand, ...types]),
      ...named.map((symbol) => this.name(symbol)),
      type.flags & ts.TypeFlags.Object ? this.structure(type) : "",
    ];
  }

  private structure(type: ts.Type, isOwn = false): string {
    const { checker } = this;
    const isHidden = ({ valueDeclaration: found }: ts.Symbol): boolean =>
      isOwn && !!found && visibilityOf(found) !== "public";
    for (const property of type.getProperties().filter(isHidden)) {
      const name = propertyNameOf(property);
      this.hidden.set(name, [this.hidden.get(name), type.isClassOrInterface(), this.ownProperty(property)].join());
    }
    // `as const` leaves no modifier on a declaration.
    const isLiteral = ((type.getSymbol()?.flags ?? ts.SymbolFlags.ObjectLiteral) & ts.SymbolFlags.ObjectLiteral) !== 0;
    const frozen = isLiteral ? describeType(checker, type).match(/readonly \S+/g) : [];
    return [
      ...type
        .getProperties()
        .filter((property) => !isHidden(property))
        .map((property) => (isOwn ? this.ownProperty(property) : this.property(property)))
        .sort(),
      ...type.getCallSignatures().map((signature) => this.signature(signature)),
      ...type.getConstructSignatures().map((signature) => `new ${this.signature(signature)}`),
      ...checker.getIndexInfosOfType(type).map((info) => [info.isReadonly, this.types([info.keyType, info.type])]),
      frozen,
    ].join(";");
  }

  /** A member that is not public makes its class nominal, so where it is declared is part of its type. */
  private access(declaration: ts.Declaration): string {
    const owner = visibilityOf(declaration) === "public" ? undefined : ts.findAncestor(declaration, ts.isClassLike);
    return [ts.getCombinedModifierFlags(declaration) & MODIFIERS, owner && this.identities.ofOwner(owner)].join();
  }

  /** A class's own type has the class in place of `this`, and only its subclasses show the difference. */
  private ownProperty(property: ts.Symbol): string {
    const { checker } = this;
    const name = ts.getNameOfDeclaration(property.valueDeclaration);
    const declared = name && checker.getSymbolAtLocation(name);
    const met = this.thisTypesMet;
    const asDeclared = declared && declared !== property ? this.property(declared) : "";
    return (this.thisTypesMet > met ? asDeclared : "") + this.property(property);
  }

  private property(property: ts.Symbol): string {
    const { checker } = this;
    const declarations = property.declarations ?? [];
    const written = declarations.filter(ts.isSetAccessor).flatMap(({ parameters }) => [...parameters]);
    return [
      propertyNameOf(property),
      property.flags & KINDS,
      declarations.map((declaration) => [this.access(declaration), isAnnotated(declaration)]),
      this.types([checker.getTypeOfSymbol(property), ...written.map((value) => checker.getTypeAtLocation(value))]),
    ].join();
  }

  private signature(signature: ts.Signature): string {
    const { checker } = this;
    const { declaration, typeParameters, parameters, thisParameter } = signature;
    const arity = (parameter: ts.Symbol): unknown => {
      const node = parameter.valueDeclaration;
      return node && ts.isParameter(node) && (node.dotDotDotToken ? "..." : checker.isOptionalParameter(node));
    };
    const predicate = checker.getTypePredicateOfSignature(signature);
    const isMethod = declaration && (ts.isMethodDeclaration(declaration) || ts.isMethodSignature(declaration));
    const isHidden = declaration && ts.isConstructorDeclaration(declaration) && visibilityOf(declaration) !== "public";
    return this.generic(typeParameters, () =>
      [
        // Only its text shows a bound as it is instantiated here.
        typeParameters?.some((parameter) =>
          parameter.symbol.declarations?.some((found) => ts.isTypeParameterDeclaration(found) && found.constraint),
        ) && checker.signatureToString(signature, undefined, ts.TypeFormatFlags.NoTruncation).split("(")[0],
        isMethod,
        isHidden && this.access(declaration),
        parameters.map(arity),
        this.types([thisParameter, ...parameters].map((parameter) => parameter && checker.getTypeOfSymbol(parameter))),
        this.types([signature.getReturnType(), predicate?.type]),
        predicate?.kind,
        predicate?.parameterIndex,
      ].join(),
    );
  }
}
