// The shape judge, for classes and modules as values: their names, their statics, their parents and their exports.
import { ts } from "ts-morph";
import { chainOf, codeAmong, existsAtRunTime } from "../analysis/classes/chain.js";
import { type Class, classNameOf } from "../analysis/classes/classes.js";
import { hierarchyOf } from "../analysis/classes/hierarchy.js";
import { isHashPrivate, membersOf } from "../analysis/classes/members.js";
import { canBeClass, findIdentityUse, findParentLookup } from "../analysis/flow/class-values.js";
import { findPrinting, listingsIn } from "../analysis/flow/reflection.js";
import { conflictAt } from "../analysis/syntax/places.js";
import { declarationOf, importsOf, originAt } from "../analysis/syntax/symbols.js";
import type { ConflictCode } from "../model/conflict-codes.js";
import { Project } from "../workspace/project.js";
import { touchedClasses } from "./touched-classes.js";
import type { Cause, Trial, Problem } from "./problem.js";

function problemAt(node: ts.Node | undefined, code: ConflictCode, message: string, cause?: Cause): Problem[] {
  return node ? [{ conflict: conflictAt(node, code, message, "Change this code first."), cause }] : [];
}

function judgeIdentity(trial: Trial, old: Class): Problem[] {
  const { before, claims } = trial;
  const successor = claims.successorOf(old);
  if (!successor) return [];
  const message = `This finds ${classNameOf(old)} itself or its name, and would find ${classNameOf(successor)}.`;
  return problemAt(findIdentityUse(before, old) ?? findPrinting(before, old), "instanceof", message);
}

function judgeParent({ before, after, map }: Trial, old: Class, image: Class): Problem[] {
  const [was, is] = [hierarchyOf(before).parentsOf(old)[0], hierarchyOf(after).parentsOf(image)[0]];
  if (was === (is && (map.originOf(is) ?? is))) return [];
  return problemAt(
    findParentLookup(before, old),
    "instanceof",
    `This finds ${classNameOf(old)}'s parent, which would be another.`,
  );
}

function judgeStatics({ before, claims }: Trial, old: Class, image: Class): Problem[] {
  const fieldsOf = (node: Class): string[] =>
    [...membersOf(node).values()]
      .filter(
        (member) => member.isStatic && member.kind === "field" && !isHashPrivate(member) && existsAtRunTime(member),
      )
      .map(({ key }) => key);
  const [was, is] = [fieldsOf(old), fieldsOf(image)];
  const key = was.find((found) => !is.includes(found)) ?? is.find((found) => !was.includes(found));
  if (key === undefined || claims.redefines(codeAmong(chainOf(before, old), key)?.declarations[0])) return [];
  const listing = listingsIn(before.files).find(({ value }) => canBeClass(before, old, value));
  const message = `This lists ${classNameOf(old)}'s own statics, and ${key} would ${was.includes(key) ? "no longer" : "now"} be among them.`;
  return problemAt(listing?.value, "own-properties", message, { kind: "moved", key });
}

/** `Object.values(models)`, of an `import * as models`, is a common way to register classes. */
function judgeExports({ before, after, edited }: Trial): Problem[] {
  const valuesOf = ({ checker, program }: Project, path: string): string[] => {
    const file = program.getSourceFile(path);
    const module = file && checker.getSymbolAtLocation(file);
    return module
      ? checker
          .getTypeOfSymbol(module)
          .getProperties()
          .map(({ name }) => name)
          .sort()
      : [];
  };
  const importers = before
    .withImporters(edited.flatMap(({ fileName }) => before.program.getSourceFile(fileName) ?? []))
    .filter((file) =>
      importsOf(file).some(
        ({ imported, specifier }) => imported === "*" && before.owns(before.moduleAt(specifier) ?? file),
      ),
    );
  return listingsIn(importers).flatMap(({ value }) => {
    const module = ts.isIdentifier(value) ? declarationOf(originAt(before.checker, value)) : undefined;
    if (!module || !ts.isSourceFile(module) || !before.owns(module)) return [];
    const isSame = valuesOf(before, module.fileName).join() === valuesOf(after, module.fileName).join();
    return isSame
      ? []
      : problemAt(
          value,
          "own-properties",
          `This lists what ${before.shortPath(module.fileName)} exports, which would change.`,
        );
  });
}

export function changedClassShapes(trial: Trial): Problem[] {
  return [
    ...touchedClasses(trial).flatMap(({ old, image }) => [
      ...judgeIdentity(trial, old),
      ...(image && !trial.claims.successorOf(old)
        ? [...judgeParent(trial, old, image), ...judgeStatics(trial, old, image)]
        : []),
    ]),
    ...judgeExports(trial),
  ];
}
