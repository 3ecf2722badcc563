// Who can tell what class an object is of, or which class a class is?
import { ts } from "ts-morph";
import type { Project } from "../../workspace/project.js";
import { libraryCallAt } from "../calls/callees.js";
import { libraryNameOf } from "../calls/library-names.js";
import { classOfType, isAmbient, type Class } from "../classes/classes.js";
import { accessAt } from "../classes/member-uses.js";
import { isAssignment, isInstanceTest, isNullOrUndefined, unwrap, wrapped } from "../syntax/nodes.js";
import { declarationOf, originAt } from "../syntax/symbols.js";
import { typeAt } from "../syntax/types.js";
import { classEscapeOf, escapeOf } from "./escape.js";
import { isInstance } from "./own-properties.js";
import { sightingOf, trailOf, type Flow, type Sighting, type Use } from "./uses.js";
import { CLASS, ELEMENT, INSTANCE, PROTOTYPE } from "./values.js";
import { mentionsOf } from "../syntax/mentions.js";
import { hierarchyOf } from "../classes/hierarchy.js";

function sightingAt(flow: Flow, how: string): Sighting {
  return { node: flow.node, how, certainty: flow.isSure ? "proved" : "possible", trail: trailOf(flow) };
}

function isNameRead(value: ts.Node): boolean {
  const readers = ts.isObjectBindingPattern(value) ? value.elements : [wrapped(value).parent];
  return readers.some((reader) => accessAt(reader)?.name === "name");
}

/** The whole test that a use is a part of. */
function testOf({ flow }: Use): ts.Node {
  return (
    ts.findAncestor(flow.node.parent, (node) => ts.isBinaryExpression(node) || ts.isCallExpression(node)) ?? flow.node
  );
}

/** The tests that ask whether an instance is one of some ancestors, given by their declarations. */
export function whoTestsFor(project: Project, classes: readonly Class[], ancestors: readonly ts.Node[]): Sighting[] {
  const { checker } = project;
  const escape = escapeOf(project, classes);
  const builtIns = ancestors.flatMap((found) => {
    const { library, name } = libraryNameOf(found) ?? {};
    return library === "standard" && name !== undefined ? [name] : [];
  });
  const isAncestor = (key: ts.Node): boolean => {
    if (!ts.isExpression(key)) return false;
    const declaration = declarationOf(originAt(checker, unwrap(key)));
    if (ts.isPrivateIdentifier(key)) return !!declaration && ancestors.includes(declaration.parent);
    if (declaration && (ts.isClassLike(declaration) || declaration.getSourceFile().isDeclarationFile))
      return ancestors.includes(declaration);
    const typed = classOfType(typeAt(checker, key));
    return ancestors.some(
      (found) =>
        found === typed ||
        (ts.isClassLike(found) && !isAmbient(found) && classEscapeOf(project, [found]).flowAt(key, "class")),
    );
  };
  const asksForIt = (use: Use): boolean => {
    const { kind, key, flow, how } = use;
    if (kind === "flattened")
      return builtIns.includes("Array") && escape.view.open(flow.value, ELEMENT).includes(INSTANCE);
    if (!isInstance(flow.value)) return false;
    if (kind === "instanceof") return !!key && isAncestor(key);
    const test = testOf(use);
    const declaration = kind === "tag" && ts.isCallExpression(test) ? libraryCallAt(project, test) : undefined;
    const name = (declaration && libraryNameOf(declaration)?.name) ?? how;
    return (
      kind === "tag" &&
      builtIns.some(
        (builtIn) =>
          name.endsWith(`is${builtIn}`) ||
          name.endsWith(`${builtIn}.concat`) ||
          name.endsWith(`${builtIn}.flatMap`) ||
          name.endsWith(".call"),
      )
    );
  };
  return escape.uses.filter(asksForIt).map((use) => ({ ...sightingOf(use), node: testOf(use) }));
}

/** The places that tell a class from any other without a test by name: they read its name, compare it or look it up. */
export function whoTellsApart(project: Project, node: Class): Sighting[] {
  const escape = escapeOf(project, [node]);
  const isTestByName = (value: ts.Node): boolean =>
    isInstanceTest(wrapped(value).parent) && declarationOf(originAt(project.checker, value)) === node;
  const tells = ({ kind, flow }: Use): boolean =>
    (flow.value === CLASS &&
      (kind === "lost" || kind === "text" || (kind === "identity" && !isTestByName(flow.node)))) ||
    (flow.value === PROTOTYPE && kind === "identity");
  const printed = escape.uses.filter(
    ({ kind, flow }) => kind === "print" && flow.isSure && !escape.view.isFar(flow.value, "shown"),
  );
  return [
    ...escape
      .flowsOf("class")
      .filter((flow) => isNameRead(flow.node))
      .map((flow) => sightingAt(flow, "its name")),
    ...escape.uses.filter(tells).map((use) => sightingOf(use)),
    ...printed.map((use) => sightingOf(use, "minor")),
  ];
}

/** The places that read or replace a member on a class's own prototype. */
export function whoUsesPrototype(project: Project, node: Class): (Sighting & { readonly name: string })[] {
  return classEscapeOf(project, [node])
    .flowsOf("prototype")
    .flatMap((flow) => {
      const access = accessAt(wrapped(flow.node).parent);
      return access && access.name !== "constructor"
        ? [{ ...sightingAt(flow, `\`${access.name}\``), name: access.name }]
        : [];
    });
}

/** The places that go up from a class or its prototype. Reading or comparing what they find there is proved to differ. */
export function whoLooksUpParent(project: Project, node: Class): Sighting[] {
  if (["getPrototypeOf", "__proto__"].every((name) => mentionsOf(project.files, name).length === 0)) return [];
  return classEscapeOf(project, hierarchyOf(project).familyOf(node))
    .uses.filter(({ kind, flow: { value } }) => kind === "parent" && (value === CLASS || value === PROTOTYPE))
    .flatMap((use) => {
      const lookup = wrapped(use.flow.node).parent;
      const { parent } = wrapped(lookup);
      const operands = ts.isBinaryExpression(parent) ? [parent.left, parent.right] : [];
      const isCompared = operands.length > 0 && !isAssignment(parent);
      // That is how a plain object is told from an instance.
      if (isCompared && operands.some(isNullOrUndefined)) return [];
      const isTold = isCompared || isNameRead(lookup);
      return sightingOf(use, isTold && use.flow.value === CLASS ? "proved" : "possible");
    });
}

/** The places that construct the classes where no signature checks the arguments. */
export function whoConstructsUnchecked(project: Project, classes: readonly Class[]): Sighting[] {
  return classEscapeOf(project, classes)
    .uses.filter(({ kind, flow }) => kind === "constructed" && flow.value === CLASS)
    .map((use) => ({ ...sightingOf(use), isByName: true }));
}
