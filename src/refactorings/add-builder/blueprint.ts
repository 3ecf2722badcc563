import type { ts } from "ts-morph";
import { classOfType, parentTypeOf, type Class } from "../../analysis/classes/classes.js";
import { describeType, spellsUndefined, typeArgumentsOf, typesWithin } from "../../analysis/syntax/types.js";
import { typeParameterNames } from "../../editing/names/class-names.js";
import { withoutUndefined } from "../../editing/types/type-text.js";
import { capitalize, firstFree, isIdentifierName, pascalCase } from "../../model/words.js";
import type { Input, Recipe } from "./inputs.js";
import type { Setter, Shape, Storage } from "./shape.js";
import { isCalledImplicitly } from "../../analysis/classes/implicit-members.js";

/** An input, and the setter that takes it. */
export interface Entry extends Setter {
  readonly input: Input;
  readonly method: string;
  readonly origin: "new" | "inherited" | "overridden";
}

/** A builder, worked out but not yet written. */
export interface Blueprint {
  readonly entries: readonly Entry[];
  readonly parent: Shape | undefined;
  /** The parent's setters that mean nothing to this class. */
  readonly struck: readonly [string, Setter][];
}

/** A setter's type as a subclass of its class sees it, as text to compare. */
function describeFrom(checker: ts.TypeChecker, node: Class, { type, owner }: Setter): string {
  const lineage: Class[] = [];
  for (let child: Class | undefined = node; child && child !== owner;) {
    lineage.unshift(child);
    const parentType = parentTypeOf(checker, child);
    child = parentType && classOfType(parentType);
  }
  let [text, declarer] = [describeType(checker, type), owner];
  for (const child of lineage) {
    const parentType = parentTypeOf(checker, child);
    const [names, given] = [typeParameterNames(declarer), parentType ? typeArgumentsOf(checker, parentType) : []];
    text = text.replace(/[\p{ID_Continue}$]+/gu, (word) => {
      const argument = given[names.indexOf(word)];
      return argument ? describeType(checker, argument) : word;
    });
    declarer = child;
  }
  return text;
}

/** How an inherited setter serves an input: as it is, by being narrowed, or not at all. */
function fitOf(
  checker: ts.TypeChecker,
  node: Class,
  input: Input,
  inherited: Setter,
  storage: Storage,
): Entry["origin"] | undefined {
  if (inherited.isRest !== input.isRest || (inherited.storage === "fields") !== (storage === "fields"))
    return undefined;
  const bare = withoutUndefined;
  const [ours, theirs] = [describeType(checker, input.slot.type), describeFrom(checker, node, inherited)];
  const isRecorded = inherited.storage === "own" || storage !== "own";
  if (
    isRecorded &&
    (ours === (inherited.isOmissible ? bare(theirs) : theirs) || (!input.isRequired && bare(ours) === bare(theirs)))
  )
    return "inherited";
  const isGeneric = [...typesWithin(checker, inherited.type)].some((inner) => inner.isTypeParameter());
  const given = input.isRequired ? input.slot.type : checker.getNonNullableType(input.slot.type);
  return isGeneric || checker.isTypeAssignableTo(given, inherited.type) ? "overridden" : undefined;
}

/** Gives each input its setter. Returns nothing if the parent's builder has setters that would be wrong here. */
export function blueprintOf(
  checker: ts.TypeChecker,
  node: Class,
  { inputs }: Recipe,
  parent: Shape | undefined,
): Blueprint | undefined {
  const entries: Entry[] = [];
  const storageOf = ({ role, isRequired }: Input): Storage =>
    role === "field" ? "fields" : role === "option" && !isRequired ? "options" : "own";
  for (const input of inputs) {
    const word = isIdentifierName(input.name)
      ? capitalize(input.name.replace(/^[_$]+(?=.)/, ""))
      : pascalCase(input.name);
    const method = firstFree([`with${word}`], (name) => entries.some((entry) => entry.method === name));
    const inherited = parent?.setters.get(method);
    const storage = storageOf(input);
    const origin = inherited ? fitOf(checker, node, input, inherited, storage) : "new";
    if (!origin || parent?.struck.has(method)) return undefined;
    // A value that is kept on the builder must not take the name of one of its members.
    const isReserved = (name: string): boolean =>
      name in Object.prototype ||
      isCalledImplicitly(name) ||
      /^(build|fields|with\p{Lu}.*)$/u.test(name) ||
      (name === "options" && inputs.some(({ role }) => role === "option"));
    const trimmed = input.name.replace(/^_+(?=.)/, "");
    const bare = inputs.some(({ name }) => name === trimmed) ? input.name : trimmed;
    const key = storage !== "own" ? input.name : isIdentifierName(bare) && !isReserved(bare) ? bare : `given${word}`;
    const own = {
      key,
      storage,
      type: input.slot.type,
      owner: node,
      isRest: input.isRest,
      isOmissible: !input.isRequired && !(input.slot.written && spellsUndefined(input.slot.written)),
    };
    const kept = inherited?.storage === "own" ? { key: inherited.key, storage: inherited.storage } : {};
    entries.push({ ...(origin === "inherited" && inherited ? inherited : { ...own, ...kept }), input, method, origin });
  }
  const usesOptions = (setters: Iterable<Setter>): boolean =>
    [...setters].some(({ key, storage }) => key === "options" && storage === "own");
  const clashes =
    parent &&
    ((parent.storages.has("options") && usesOptions(entries)) ||
      (entries.some(({ storage }) => storage === "options") && usesOptions(parent.setters.values())));
  return clashes || parent?.isClosed
    ? undefined
    : {
        entries,
        parent,
        struck: [...(parent?.setters ?? [])].filter(([method]) => !entries.some((entry) => entry.method === method)),
      };
}
