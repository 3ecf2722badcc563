// What the types alone say of where some classes and their instances are.
// A place whose type names the class is believed, so nothing has to be followed from one such place to the next.
import { ts } from "ts-morph";
import { getOrCreate, memoizedWithin, unique } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { writtenChainsOf } from "../classes/chain.js";
import { heritageOf, instanceTypeOf, staticTypeOf, type Class } from "../classes/classes.js";
import { declarationOf } from "../syntax/symbols.js";
import { hasAllOf, objectFlagsOf, supertypesOf, typeArgumentsOf } from "../syntax/types.js";
import { boundsOf, contentsOf, elementsOf, isOpen, type Content } from "./type-contents.js";
import { CLASS, ELEMENT, INSTANCE, keysMatch, PROTOTYPE, RESULT, Values, type Value } from "./values.js";

/** A holder is near if the class is at most this many fields down. Collections and literals add nothing to that. */
const NEAR = 2;
const MOST_TYPES = 5000;
const DEEPEST_COMPARISON = 3;

/** Which contents count: all, those that a print or a copy comes to, or those that `JSON.stringify` does. */
export type Sight = "all" | "shown" | "json";

export class TypedView {
  readonly values = new Values();
  /** The classes, and the supertypes that have since been taken to stand for them. */
  readonly believed: Set<ts.Node>;
  /** The fields that hold something which their types do not show, by the class or interface that has them. */
  readonly keptIn = new Map<ts.Node, Map<string, Set<Value>>>();
  private readonly checker: ts.TypeChecker;
  private readonly supertypes: ReadonlySet<ts.Node>;
  private distances = new Map<string, Map<ts.Type, number>>();

  constructor(
    project: Project,
    readonly classes: readonly Class[],
    private readonly seesHolders: boolean,
  ) {
    const checker = (this.checker = project.checker);
    this.believed = new Set(classes);
    const line = writtenChainsOf(project, classes);
    const interfaces = line
      .flatMap((node) => [...(heritageOf(node, ts.SyntaxKind.ImplementsKeyword)?.types ?? [])])
      .flatMap((clause) => supertypesOf(checker, checker.getTypeAtLocation(clause)))
      .flatMap((type) => declarationOf(type.getSymbol()) ?? [])
      .filter((found) => !found.getSourceFile().isDeclarationFile);
    this.supertypes = new Set([...line, ...interfaces]);
  }

  /** Takes the supertypes that a type names to stand for the classes from now on. Returns whether that is news. */
  believe(type: ts.Type): boolean {
    const news = boundsOf(this.checker, type)
      .flatMap((part) => instanceDeclarationOf(part) ?? [])
      .filter((found) => this.supertypes.has(found) && !this.believed.has(found));
    for (const found of news) this.believed.add(found);
    if (news.length > 0) this.distances = new Map();
    return news.length > 0;
  }

  /** Notes that a field holds a value. Returns whether that is news. */
  keep(owner: ts.Node, key: string, value: Value): boolean {
    const kept = getOrCreate(
      getOrCreate(this.keptIn, owner, () => new Map<string, Set<Value>>()),
      key,
      () => new Set(),
    );
    if (kept.has(value)) return false;
    kept.add(value);
    this.distances = new Map();
    return true;
  }

  /** What a value of a type is, if it has anything to do with the classes. */
  valuesOf(type: ts.Type): Value[] {
    return unique(
      boundsOf(this.checker, type).flatMap(
        (part) => this.partOf(part) ?? (this.distanceIn(part, "all") < Infinity ? this.values.holder(part) : []),
      ),
    );
  }

  /** Whether a type names the classes themselves, and not only a supertype. */
  isExact(type: ts.Type): boolean {
    return boundsOf(this.checker, type).some((part) =>
      this.classes.some((node) => node === instanceDeclarationOf(part)),
    );
  }

  /** How many fields lie between a value and an instance, for one way of looking. `Infinity` if that finds none. */
  distanceOf(value: Value, sight: Sight): number {
    if (value.kind === "holder") return this.distanceIn(value.type, sight);
    if (value.kind !== "inside")
      return sight === "all" || value === INSTANCE || value.kind === "somewhere" ? 0 : Infinity;
    const isHidden = value.key === RESULT || value.key.startsWith("#");
    const rest = isHidden && sight !== "all" ? Infinity : this.distanceOf(value.inner, sight);
    return rest > 0 && value.key !== ELEMENT ? rest + 1 : rest;
  }

  isFar(value: Value, sight: Sight = "all"): boolean {
    return this.distanceOf(value, sight) > NEAR;
  }

  isCollection(type: ts.Type): boolean {
    return contentsOf(this.checker, type).some(({ keys, isField }) => keys[0] === ELEMENT && !isField);
  }

  holdsElements(value: Value): boolean {
    return value.kind === "holder" ? this.isCollection(value.type) : value.kind === "inside" && value.key === ELEMENT;
  }

  /** What reading some keys of a value gives, one after the other. */
  open(value: Value, ...keys: readonly string[]): Value[] {
    return keys.reduce((values, key) => values.flatMap((outer) => this.openOnce(outer, key)), [value]);
  }

  private openOnce(value: Value, key: string): Value[] {
    if (value.kind === "somewhere") return [value];
    if (value.kind === "inside") return keysMatch(value.key, key) ? [value.inner] : [];
    if (value.kind === "class") return key === "prototype" ? [PROTOTYPE] : [];
    if (value.kind !== "holder" && key === "constructor") return [CLASS];
    if (value.kind === "prototype") return [];
    if (value.kind === "instance" && key === "__proto__") return [PROTOTYPE];
    const types =
      value.kind === "holder" ? [value.type] : this.classes.map((node) => instanceTypeOf(this.checker, node));
    return unique(types.flatMap((type) => this.valuesUnder(type, key)));
  }

  /** Whether a place's type shows all that a value has to do with the classes. */
  covers(type: ts.Type, value: Value, depth = 0): boolean {
    const parts = boundsOf(this.checker, type);
    if (value.kind === "inside")
      return parts.some((part) =>
        this.typesUnder(part, value.key).some((inner) => this.coversContent(inner, value.inner, depth)),
      );
    if (value.kind === "somewhere")
      return parts.some((part) => !this.hasOpenPlace(part) && this.distanceIn(part, "all") < Infinity);
    if (value.kind !== "holder") return parts.some((part) => this.partOf(part) === value);
    return parts.some((part) => this.coversHolder(part, value.type, depth));
  }

  /** Whether a place's type leaves room for a value. */
  readonly admits = memoizedWithin((type: ts.Type, value: Value): boolean =>
    boundsOf(this.checker, type).some((part) => isOpen(this.checker, part) || this.fits(part, value)),
  );

  private partOf(type: ts.Type): Value | undefined {
    const declaration = declarationOf(type.getSymbol());
    if (!declaration || !this.believed.has(declaration)) return undefined;
    if (instanceDeclarationOf(type)) return INSTANCE;
    return this.classes.some((node) => node === declaration) ? CLASS : undefined;
  }

  private hasOpenPlace(type: ts.Type, depth = 0): boolean {
    const inside = depth < DEEPEST_COMPARISON && !type.isClass() ? contentsOf(this.checker, type) : [];
    return (
      isOpen(this.checker, type) ||
      inside.some((content) => boundsOf(this.checker, content.type).some((part) => this.hasOpenPlace(part, depth + 1)))
    );
  }

  private keptBy(type: ts.Type): [string, Value][] {
    if (this.keptIn.size === 0) return [];
    // `Repository<User>` says what it holds, whatever other repositories do.
    const given = typeArgumentsOf(this.checker, type);
    if (
      given.length > 0 &&
      !given.some((argument) => argument.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.NonPrimitive))
    )
      return [];
    return supertypesOf(this.checker, type)
      .flatMap((above) => instanceDeclarationOf(above) ?? [])
      .flatMap((owner) => [...(this.keptIn.get(owner) ?? [])])
      .flatMap(([key, kept]) => [...kept].map((value): [string, Value] => [key, value]));
  }

  /** A search outward from a type, by the fewest fields. Types from which nothing was found are not searched again. */
  private distanceIn(start: ts.Type, sight: Sight): number {
    const known = getOrCreate(this.distances, sight, () => new Map<ts.Type, number>());
    const answer = known.get(start);
    if (answer !== undefined) return answer;
    const seen = new Set<ts.Type>();
    let best = Infinity;
    for (let [level, distance] = [[start], 0]; level.length > 0 && distance < best; distance++) {
      const next: ts.Type[] = [];
      for (const type of level) {
        if (seen.has(type)) continue;
        seen.add(type);
        const part = this.partOf(type);
        const rest = part && (sight === "all" || part === INSTANCE) ? 0 : known.get(type);
        if (rest !== undefined) best = Math.min(best, distance + rest);
        const isClosed =
          !this.seesHolders && (type.isClassOrInterface() || !!(objectFlagsOf(type) & ts.ObjectFlags.Mapped));
        if (rest !== undefined || isClosed || seen.size > MOST_TYPES || isOutOfSight(type, sight)) continue;
        for (const [key, kept] of this.keptBy(type))
          if (sight === "all" || !key.startsWith("#"))
            best = Math.min(best, distance + 1 + this.depthOfKept(kept, sight));
        for (const { type: inner, isField, isHidden } of contentsOf(this.checker, type))
          if ((sight === "all" || !isHidden) && (this.seesHolders || !isField))
            (isField ? next : level).push(...boundsOf(this.checker, inner));
      }
      level = next;
    }
    for (const type of best === Infinity ? seen : [start]) known.set(type, best);
    return best;
  }

  /** Only instances and collections of them are kept, so this does not search again. */
  private depthOfKept(value: Value, sight: Sight): number {
    if (value.kind !== "inside") return value.kind === "holder" ? 0 : this.distanceOf(value, sight);
    return value.key === RESULT && sight !== "all" ? Infinity : this.depthOfKept(value.inner, sight);
  }

  /** The types under a key, each with the keys that are still to be opened. */
  private typesUnder(type: ts.Type, key: string): readonly Content[] {
    const { checker } = this;
    const elements = elementsOf(checker, type);
    const isNamed = key !== ELEMENT && key !== RESULT && !elements && !isOpen(checker, type);
    const property = isNamed ? type.getProperties().find(({ name }) => name === key) : undefined;
    if (property) return [{ keys: [], type: checker.getTypeOfSymbol(property) }];
    return contentsOf(checker, type)
      .filter(({ keys: [first = ""], isField }) => keysMatch(first, key) && !(isField && isNamed))
      .map((content) => ({ ...content, keys: content.keys.slice(1) }));
  }

  private valuesUnder(type: ts.Type, key: string): Value[] {
    const typed = this.typesUnder(type, key).flatMap(({ keys, type: inner }) =>
      this.valuesOf(inner).map((value) => this.values.wrap(value, ...keys)),
    );
    return [...typed, ...this.keptBy(type).flatMap(([name, value]) => (keysMatch(name, key) ? [value] : []))];
  }

  private coversContent({ keys: [key, ...rest], type }: Content, value: Value, depth: number): boolean {
    if (key === undefined) return this.covers(type, value, depth + 1);
    const inside = this.open(value, key);
    return inside.length > 0 && inside.every((inner) => this.coversContent({ keys: rest, type }, inner, depth));
  }

  private coversHolder(type: ts.Type, holder: ts.Type, depth: number): boolean {
    if (type === holder) return true;
    const distance = this.distanceIn(type, "all");
    if (distance === Infinity || this.partOf(type) === CLASS) return false;
    // A supertype that is as near to the class is looked into in its place.
    if (type.isClassOrInterface() && (distance <= this.distanceIn(holder, "all") || distance === 0)) return true;
    if (depth >= DEEPEST_COMPARISON) return true;
    const keys = unique(contentsOf(this.checker, holder).flatMap(({ keys: [first] }) => first ?? []));
    const isSameGeneric =
      type.getSymbol() === holder.getSymbol() && instanceDeclarationOf(type) && !elementsOf(this.checker, type);
    const wanted = isSameGeneric ? [] : keys;
    const given = isSameGeneric ? typeArgumentsOf(this.checker, holder) : [];
    return (
      given.every((argument, index) =>
        this.valuesOf(argument).every((value) =>
          this.covers(typeArgumentsOf(this.checker, type)[index] ?? argument, value, depth + 1),
        ),
      ) &&
      wanted.every((key) =>
        this.valuesUnder(holder, key).every((value) => this.covers(type, this.values.wrap(value, key), depth)),
      )
    );
  }

  private fits(type: ts.Type, value: Value): boolean {
    const { checker } = this;
    const isTable = type.getProperties().length === 0 && type.getStringIndexType() !== undefined;
    const holds = (key: string, inner: Value): boolean => {
      const [first, ...others] = this.typesUnder(type, key);
      const isCallable = type.getCallSignatures().length > 0;
      if (!first) return key === RESULT ? !!type.getProperty("apply") : !isCallable && !elementsOf(checker, type);
      return [first, ...others].some((content) => content.keys.length > 0 || this.admits(content.type, inner));
    };
    switch (value.kind) {
      case "inside":
        return holds(value.key, value.inner);
      case "holder":
        return hasAllOf(checker, value.type, type);
      case "somewhere":
        return this.hasOpenPlace(type) || this.fits(type, INSTANCE);
      case "class":
        return (
          type.getConstructSignatures().length > 0 ||
          this.classes.some(
            (node) => hasAllOf(checker, staticTypeOf(checker, node), type) || !!type.getProperty("apply"),
          )
        );
      default:
        // No instance passes for a table whose values have one type.
        if (isTable)
          return boundsOf(checker, type.getStringIndexType() ?? type).some(
            (part) => isOpen(checker, part) || part.getCallSignatures().length > 0 || !!part.getProperty("apply"),
          );
        return this.classes.some((node) => isTakenFor(checker, instanceTypeOf(checker, node), type));
    }
  }
}

/** The class or interface of which a type's values are instances. */
function instanceDeclarationOf(type: ts.Type): ts.Node | undefined {
  const symbol =
    objectFlagsOf(type) & (ts.ObjectFlags.Anonymous | ts.ObjectFlags.Mapped) ? undefined : type.getSymbol();
  return symbol?.declarations?.find(ts.isClassLike) ?? symbol?.declarations?.find(ts.isInterfaceDeclaration);
}

/** An object is taken for a class that it does not extend only if it matches each of that class's members. */
function isTakenFor(checker: ts.TypeChecker, own: ts.Type, wanted: ts.Type): boolean {
  const declaration = instanceDeclarationOf(wanted);
  if (!declaration || !ts.isClassLike(declaration))
    return wanted.getConstructSignatures().length === 0 && hasAllOf(checker, own, wanted);
  return (
    supertypesOf(checker, own).some((above) => instanceDeclarationOf(above) === declaration) ||
    (wanted.getProperties().length > 0 && hasAllOf(checker, own, wanted) && checker.isTypeAssignableTo(own, wanted))
  );
}

function isOutOfSight(type: ts.Type, sight: Sight): boolean {
  if (sight !== "json") return false;
  const isCollection = /^(Readonly)?(Map|Set)$/.test(type.getSymbol()?.name ?? "");
  return isCollection || (!!instanceDeclarationOf(type) && !!type.getProperty("toJSON"));
}
