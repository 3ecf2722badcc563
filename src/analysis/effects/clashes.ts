// Whether two pieces of code could tell which of them ran first, from their effects.
//
//     reader.next()  and  reader.position       one writes what the other reads: proved
//     ids.next++     and  names.push(name)      different state: they commute
//     library.go()   and  count                 the library may call back into the project: not ruled out
import { ts } from "ts-morph";
import { memoizedWithin, reachable } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { isAmbient } from "../classes/classes.js";
import { declarationOf } from "../syntax/symbols.js";
import { alternativesOf, isNullish, isPrimitive, typeArgumentsOf, typeAt } from "../syntax/types.js";
import {
  frameOf,
  holderIn,
  worstOf,
  type Effect,
  type FieldState,
  type Hazard,
  type Holder,
  type ObjectState,
  type State,
} from "./model.js";
import { mayBeOneField, mayBeOneObject } from "./properties.js";

type Overlap = "yes" | "maybe" | "no";

/** `unshared`: `this` is being constructed, and no other code has been given it yet. */
export type Sharing = "shared" | "unshared";

const MOST_HELD_TYPES = 100;

/** The types of the objects that can be reached from one. Nothing, if they are too many. */
const typesHeldBy = memoizedWithin(({ checker }: Project, type: ts.Type): ts.Type[] | undefined => {
  let count = 0;
  const partsOf = (outer: ts.Type): ts.Type[] => {
    if (++count > MOST_HELD_TYPES) return [];
    const fields = outer.getProperties().filter((property) => {
      const declaration = declarationOf(property);
      return !(property.flags & ts.SymbolFlags.Method) && !(declaration && isAmbient(declaration));
    });
    return [
      ...typeArgumentsOf(checker, outer),
      ...checker.getIndexInfosOfType(outer).map((info) => info.type),
      ...fields.map((field) => checker.getTypeOfSymbol(field)),
    ].flatMap(objectsIn);
  };
  const objectsIn = (found: ts.Type): ts.Type[] =>
    alternativesOf(checker, found).filter((part) => !isPrimitive(part) && part.getCallSignatures().length === 0);
  const held = reachable(objectsIn(type), partsOf);
  return count > MOST_HELD_TYPES ? undefined : [...held];
});

/** The variable, or the name of the field, for which an object was made. Those made for different ones are different. */
function birthplaceOf({ root, field, isBorrowed }: Holder): ts.Node | string | undefined {
  if (isBorrowed) return undefined;
  if (field) return ts.getNameOfDeclaration(field)?.getText();
  return typeof root === "object" && ts.isVariableDeclaration(root) ? root : undefined;
}

function isOwnState(holder: Holder | undefined): boolean {
  return holder?.root === "this" && !holder.isBorrowed;
}

function overlapOfObjects(project: Project, one: ObjectState, other: ObjectState, sharing: Sharing): Overlap {
  const [first, second] = [one.holder, other.holder];
  const isSameRoot = first.root === second.root && first.root !== "anywhere";
  if (one.kind === "everything" || other.kind === "everything") {
    const [whole, part] = one.kind === "everything" ? [one, other] : [other, one];
    if (isSameRoot && (!whole.holder.field || whole.holder.field === part.holder.field)) return "yes";
    if (sharing === "unshared" && isOwnState(part.holder) && (!isSameRoot || !part.holder.field)) return "no";
    const held = typesHeldBy(project, whole.type);
    return !held || held.some((type) => mayBeOneObject(project, type, part.type)) ? "maybe" : "no";
  }
  const kinds = [one.kind, other.kind];
  if (kinds.includes("field") && kinds.includes("contents")) return "no";
  const isItself = (holder: Holder): boolean => isOwnState(holder) && !holder.field;
  if (sharing === "unshared" && isItself(first) !== isItself(second)) return "no";
  // A constructor's arguments are older than what it makes.
  const isGiven = ({ root }: Holder): boolean => typeof root === "object" && ts.isParameter(root);
  if (sharing === "unshared" && ((isOwnState(first) && isGiven(second)) || (isOwnState(second) && isGiven(first))))
    return "no";
  const [born, otherBorn] = [birthplaceOf(first), birthplaceOf(second)];
  if (born && otherBorn && born !== otherBorn) return "no";
  // What the objects of two variables have made for themselves is as distinct as they are.
  const isOfVariable = ({ root }: Holder): boolean => typeof root === "object" && ts.isVariableDeclaration(root);
  if (born && otherBorn && !isSameRoot && isOfVariable(first) && isOfVariable(second)) return "no";
  if (one.kind === "field" && other.kind === "field")
    return one.key === other.key && mayBeOneField(project, one.declaration, other.declaration) ? "yes" : "no";
  if (first.field ? first.field === second.field : isSameRoot && !second.field) return "yes";
  return mayBeOneObject(project, one.type, other.type) ? "maybe" : "no";
}

function overlapOf(project: Project, one: State, other: State, sharing: Sharing): Overlap {
  if (one.kind === "field" && other.kind === "field" && one.key !== other.key) return "no";
  if (frameOf(one) && frameOf(other) && frameOf(one) !== frameOf(other)) return "no";
  if ("holder" in one && "holder" in other) return overlapOfObjects(project, one, other, sharing);
  if (one.kind === "variable" && other.kind === "variable") return one.declaration === other.declaration ? "yes" : "no";
  return one.kind === other.kind ? "yes" : "no";
}

/** Whether an effect would be missed if its code did not run. */
export function isChange({ kind }: Effect): boolean {
  return kind === "write" || kind === "throw" || kind === "suspend" || kind === "unknown";
}

/** Whether code that cannot be followed could disturb an effect, or be disturbed by it. */
function isExposed(effect: Effect, sharing: Sharing): boolean {
  if (sharing === "unshared" && isOwnState(holderIn(effect))) return false;
  if (effect.kind !== "read") return isChange(effect);
  return effect.state.kind === "field" ? effect.state.changes === "yes" : effect.state.kind !== "chance";
}

function clashesFrom(project: Project, own: readonly Effect[], others: readonly Effect[], sharing: Sharing): Hazard[] {
  const hazards: Hazard[] = [];
  const report = (effect: Effect, other: Effect, isProved = true): void => {
    hazards.push({
      at: effect.isProved && !other.isProved ? other.at : effect.at,
      isProved: isProved && effect.isProved && other.isProved,
    });
  };
  for (const effect of own.filter(isChange))
    for (const other of others) {
      if (effect.kind === "write") {
        const overlap = "state" in other ? overlapOf(project, effect.state, other.state, sharing) : "no";
        if (overlap !== "no") report(effect, other, overlap === "yes");
      }
      // After an error the other code no longer runs, or already has.
      else if (isExposed(other, sharing) && (effect.kind !== "throw" || isChange(other))) report(effect, other);
      if (hazards.at(-1)?.isProved) return hazards;
    }
  return hazards;
}

/** Code that may throw is taken for a check of what it reads, which later code relies on. */
function guardIn(
  project: Project,
  own: readonly Effect[],
  others: readonly Effect[],
  sharing: Sharing,
): Hazard | undefined {
  const check = worstOf(own.filter(({ kind }) => kind === "throw"));
  const valuesReadIn = (effects: readonly Effect[]): State[] =>
    effects
      .flatMap((effect) => (effect.kind === "read" && effect.isProved ? [effect.state] : []))
      .filter((state) => state.kind === "variable" || (state.kind === "field" && mayBeMissing(project, state)));
  const used = check ? valuesReadIn(others) : [];
  const isGuarded = (state: State): boolean =>
    used.some((other) => overlapOf(project, state, other, sharing) === "yes");
  return used.length > 0 && valuesReadIn(own).some(isGuarded) ? check : undefined;
}

function mayBeMissing({ checker }: Project, { declaration }: FieldState): boolean {
  return !declaration || alternativesOf(checker, typeAt(checker, declaration)).some(isNullish);
}

/** `one` runs first today. */
export function clashBetween(
  project: Project,
  one: readonly Effect[],
  other: readonly Effect[],
  sharing: Sharing = "shared",
): Hazard | undefined {
  return worstOf([
    ...clashesFrom(project, one, other, sharing),
    ...clashesFrom(project, other, one, sharing),
    guardIn(project, one, other, sharing),
  ]);
}
