import { ts } from "ts-morph";
import { handoversIn } from "../../analysis/classes/instances.js";
import { filesThatSee } from "../../analysis/modules/ripple.js";
import { findAll } from "../../analysis/syntax/nodes.js";
import { conflictAt } from "../../analysis/syntax/places.js";
import { declarationOf, parameterFilledBy } from "../../analysis/syntax/symbols.js";
import { alternativesOf, describeType } from "../../analysis/syntax/types.js";
import { MOST_OF_A_KIND, type Conflict } from "../../model/outcome.js";
import { capitalize, withArticle } from "../../model/words.js";
import type { Inheritance } from "./inheritance.js";
import type { Usage } from "./usage.js";

const KEEP = "Keep the inheritance, or change this code first.";
/** The runtime knows these by what they are, not by their members. */
const BRANDED = /^(Error|Node|Promise|Function|Event|RegExp|ArrayBuffer|\w+Array)$/;

function mustBeOne(inheritance: Inheritance): Conflict[] {
  const { name, clause, lineage } = inheritance;
  const isComponent = [...lineage].some(
    (symbol) => /^(Pure)?Component$/.test(symbol.name) && declarationOf(symbol)?.getSourceFile().isDeclarationFile,
  );
  const brand = inheritance.extendsBuiltIn(BRANDED) ?? (isComponent ? "Component" : undefined);
  const message = `${name} must really be ${withArticle(brand ?? "")}: the runtime would not take a wrapper for one, whatever it forwards.`;
  return brand ? [conflictAt(clause, "must-be-parent", message, "Keep the inheritance.")] : [];
}

function upcasts({ name, checker, parentName }: Inheritance, usage: Usage): Conflict[] {
  return usage.upcasts.map(({ value, to }) => {
    const message = `${capitalize(withArticle(name))} is used as ${describeType(checker, checker.getNonNullableType(checker.getBaseConstraintOfType(to) ?? to)).slice(0, 80)} here, which it is only by extending ${parentName}.`;
    return conflictAt(
      value,
      "upcast",
      message,
      "Have this code take an interface that both satisfy, or keep the inheritance.",
    );
  });
}

/** The class itself, or its name as a type argument, where only a subclass of the parent will do. */
function boundByParent(inheritance: Inheritance): Conflict[] {
  const { project, checker, node, name, parentName, lineage, instances } = inheritance;
  const isParent = (type: ts.Type): boolean => alternativesOf(checker, type).some((part) => lineage.has(part.symbol));
  const files = filesThatSee(project, [node]).filter(({ text }) => text.includes(name));
  const makesOurs = (type: ts.Type): boolean =>
    type.getConstructSignatures().some((signature) => instances.are(signature.getReturnType()));
  const asValues = handoversIn(project, files, makesOurs, ts.isIdentifier).filter(
    ({ to }) => !makesOurs(to) && to.getConstructSignatures().some((signature) => isParent(signature.getReturnType())),
  );
  const asArguments = files
    .flatMap((file) => findAll(file, ts.isTypeReferenceNode))
    .filter((reference) => {
      if (reference.typeName.getText() !== name) return false;
      const bound = parameterFilledBy(checker, reference)?.constraint;
      return (
        !!bound && isParent(checker.getTypeFromTypeNode(bound)) && instances.are(checker.getTypeFromTypeNode(reference))
      );
    });
  return [...asValues.map(({ value }) => value), ...asArguments].map((place) =>
    conflictAt(place, "upcast", `${name} is given here where a subclass of ${parentName} is required.`, KEEP),
  );
}

function indexing({ name, parentName }: Inheritance, usage: Usage): Conflict[] {
  const message = `${capitalize(withArticle(name))} is indexed by a computed key here, and a wrapper cannot forward that to its ${parentName}.`;
  return usage.indexed.map((access) =>
    conflictAt(access, "indexed", message, "Use a method, such as at or get, or keep the inheritance."),
  );
}

/** Where the program counts on the object being its parent, and not just on having its members. */
export function identityConflicts(inheritance: Inheritance, usage: Usage): Conflict[] {
  const checks = [
    () => upcasts(inheritance, usage),
    () => boundByParent(inheritance),
    () => indexing(inheritance, usage),
  ];
  // Nothing would cure that, so the rest is beside the point.
  const branded = mustBeOne(inheritance);
  return branded.length > 0 ? branded : checks.flatMap((check) => check().slice(0, MOST_OF_A_KIND));
}
