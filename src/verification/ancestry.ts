// The ancestry judge: where an object stops or starts being an instance of a class, no code that can tell is given it.
import { ts } from "ts-morph";
import { chainOf } from "../analysis/classes/chain.js";
import { classNameOf, instanceTypeOf, type Class } from "../analysis/classes/classes.js";
import { membersOf } from "../analysis/classes/members.js";
import { accessesNamed, referencesToClass } from "../analysis/classes/references.js";
import { escapeOf } from "../analysis/escape/escape.js";
import { whoTestsFor } from "../analysis/escape/identity.js";
import { sightingAt } from "../analysis/escape/members.js";
import { callOf, isInstanceTest, wrapped } from "../analysis/syntax/nodes.js";
import { supertypesOf } from "../analysis/syntax/types.js";
import { MOST_OF_A_KIND } from "../model/outcome.js";
import { capitalize, withArticle } from "../model/words.js";
import type { Project } from "../workspace/project.js";
import type { Trial, Problem } from "./problem.js";
import { problemsFrom } from "./sightings.js";
import { hasInstances, touchedClasses } from "./touched-classes.js";
import { servesOthers } from "../analysis/classes/overrides.js";
import { conflictAt } from "../analysis/syntax/places.js";

const KEEP = "Keep the inheritance, or change this code first.";
/** What these give is an instance of the array's own class. */
const DERIVING = ["concat", "filter", "flat", "flatMap", "map", "reverse", "slice", "splice"];

function libraryAncestorsOf(project: Project, node: Class): ts.Symbol[] {
  return supertypesOf(project.checker, instanceTypeOf(project.checker, node))
    .flatMap((type) => type.getSymbol() ?? [])
    .filter((symbol) => symbol.valueDeclaration?.getSourceFile().isDeclarationFile);
}

function judgeTests({ before }: Trial, old: Class, ancestors: readonly ts.Node[], answer: "true" | "false"): Problem[] {
  const tests = ancestors.length > 0 ? whoTestsFor(before, [old], ancestors) : [];
  const isFlattening = ({ how }: (typeof tests)[number]): boolean => how.endsWith("flat");
  const what = `${capitalize(withArticle(classNameOf(old)))} would ${answer === "false" ? "no longer" : "now"} be ${withArticle(nameOf(ancestors[0]))}`;
  const common = { what, remedy: answer === "false" ? KEEP : "Change this code first.", most: MOST_OF_A_KIND };
  return [
    ...problemsFrom(
      before,
      tests.filter((test) => !isFlattening(test)),
      {
        ...common,
        code: "instanceof",
        seen: ({ node }) => `the test \`${node.getText()}\` would turn ${answer}`,
      },
    ),
    ...problemsFrom(before, tests.filter(isFlattening), {
      ...common,
      code: "must-be-parent",
      seen: () => "flat opens only real arrays",
    }),
  ];
}

function nameOf(ancestor: ts.Node | undefined): string {
  return (
    (ancestor && ts.isClassLike(ancestor)
      ? classNameOf(ancestor)
      : ts.getNameOfDeclaration(ancestor as ts.Declaration | undefined)?.getText()) ?? ""
  );
}

/** An array derives others of its own class, with its overrides. A wrapper's inner array derives plain ones. */
function judgeDerivedArrays({ before }: Trial, old: Class, array: ts.Symbol): Problem[] {
  const inherited = before.checker.getDeclaredTypeOfSymbol(array);
  const override = [...membersOf(old).keys()].find((key) => inherited.getProperty(key));
  if (override === undefined) return [];
  const derived = DERIVING.flatMap((name) => accessesNamed(before.files, name))
    .filter(({ node }) => !ts.isExpressionStatement((callOf(node) ?? node).parent))
    .flatMap((access) => sightingAt(before, escapeOf(before, [old]), access, "instance"));
  return problemsFrom(
    before,
    derived.filter(({ certainty }) => certainty === "proved"),
    {
      code: "must-be-parent",
      what: `An array that is derived from ${withArticle(classNameOf(old))} would be a plain one, without the override of ${override}`,
      seen: ({ how }) => `${how} derives one here`,
      remedy: KEEP,
    },
  );
}

function judgeAncestry(trial: Trial, old: Class, image: Class): Problem[] {
  const { before, after, map } = trial;
  const [was, kept] = [chainOf(before, old), chainOf(after, image).flatMap((node) => map.originOf(node) ?? [])];
  const keptInLibraries = libraryAncestorsOf(after, image).map(({ valueDeclaration }) => valueDeclaration);
  const lostInLibraries = libraryAncestorsOf(before, old).filter(
    ({ valueDeclaration }) => !keptInLibraries.includes(valueDeclaration),
  );
  const lost = [
    ...was.filter((node) => !kept.includes(node) && map.imagesOf(node).length > 0),
    ...lostInLibraries.flatMap(({ valueDeclaration }) => valueDeclaration ?? []),
  ];
  const array = lostInLibraries.find(({ name }) => name === "Array");
  const gained = kept.filter((node) => !was.includes(node));
  return [
    ...judgeTests(trial, old, lost, "false"),
    ...(gained.length > 0 && hasInstances(trial, old) ? judgeTests(trial, old, gained, "true") : []),
    ...(array ? judgeDerivedArrays(trial, old, array) : []),
  ];
}

/** A test for a class that is folded into its parent comes to be passed by all of the parent's instances. */
function judgeMerge({ before, claims }: Trial, gone: Class): Problem[] {
  const parent = claims.successorOf(gone);
  const hasOthers = !!parent && servesOthers(before, parent);
  const test = hasOthers
    ? referencesToClass(before, gone)
        .map((use) => wrapped(use).parent)
        .find(isInstanceTest)
    : undefined;
  if (!parent || !test) return [];
  const name = classNameOf(gone);
  const message = `\`${test.getText()}\` tells ${withArticle(name)} from any other ${classNameOf(parent)}, as instanceof no longer could.`;
  return [{ conflict: conflictAt(test, "instanceof", message, `Keep ${name}, or change this code first.`) }];
}

export function changedAncestry(trial: Trial): Problem[] {
  return touchedClasses(trial).flatMap(({ old, image }) => [
    ...judgeMerge(trial, old),
    ...(image ? judgeAncestry(trial, old, image) : []),
  ]);
}
