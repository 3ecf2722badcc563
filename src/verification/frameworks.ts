// The frameworks judge: a decorated class is constructed, injected into and read as it was.
import { ts } from "ts-morph";
import { chainOf, codeAmong } from "../analysis/classes/chain.js";
import { classNameOf, constructorOf, extendsOf, type Class } from "../analysis/classes/classes.js";
import { membersOf, type Member } from "../analysis/classes/members.js";
import { baseDecoratorFor, isAngularFeature } from "../analysis/frameworks/angular.js";
import { annotationsIn, autoObservationIn } from "../analysis/frameworks/mobx.js";
import { contains, decoratorsOf, isAbstract } from "../analysis/syntax/nodes.js";
import { conflictAt } from "../analysis/syntax/places.js";
import { describeType } from "../analysis/syntax/types.js";
import type { Project } from "../workspace/project.js";
import { touchedClasses } from "./touched-classes.js";
import type { Trial, Problem } from "./problem.js";
import { tokensOf } from "./source-map.js";

/** The constructor that an injector reads, as text to compare. */
function injectedInto(project: Project, node: Class): { readonly owner: Class | undefined; readonly wants: string } {
  const owner = chainOf(project, node).find(({ members }) => members.some(ts.isConstructorDeclaration));
  const wants = (owner?.members.findLast(ts.isConstructorDeclaration)?.parameters ?? []).map((parameter) => {
    const tokens = decoratorsOf(parameter).flatMap((decorator) =>
      tokensOf(decorator.getText()).map(({ text }) => text),
    );
    return [...tokens, describeType(project.checker, project.checker.getTypeAtLocation(parameter))].join(" ");
  });
  return { owner, wants: wants.join() };
}

function decoratorIn(node: Class): ts.Decorator | undefined {
  const parts = [
    node,
    ...node.members,
    ...node.members.flatMap((member) => (ts.isFunctionLike(member) ? [...member.parameters] : [])),
  ];
  return parts.flatMap(decoratorsOf)[0];
}

function judge(trial: Trial, old: Class, image: Class): Problem | undefined {
  const { before, after, map, claims } = trial;
  const name = classNameOf(old);
  const at = (node: ts.Node, message: string, key?: string): Problem => ({
    conflict: conflictAt(node, "decorator", message, `Leave ${key ?? name} as it is, or make this change by hand.`),
    cause: key === undefined ? undefined : { kind: "moved", key },
  });
  const kept = chainOf(after, image).map((node) => map.originOf(node));
  const dropped = chainOf(before, old)
    .filter((node) => !kept.includes(node) && map.imagesOf(node).length > 0)
    .map(decoratorIn)
    .find(Boolean);
  if (dropped)
    return at(
      dropped,
      `${name} would no longer inherit what this decorator sets up, and its framework would not build the parent.`,
    );
  const observation = autoObservationIn(before.checker, old);
  const hasLeft = ({ declarations: [first] }: Member): boolean =>
    map.imagesOf(first).some((found) => !contains(image, found));
  if (
    observation &&
    (extendsOf(image) ?? [...membersOf(old).values()].find((member) => !member.isStatic && hasLeft(member)))
  )
    return at(observation, `MobX observes only what ${name} declares itself here, and takes no class with a parent.`);
  for (const [key, annotation] of annotationsIn(before.checker, old)) {
    const member = codeAmong(chainOf(before, old), key);
    const isAway = (found: ts.Node): boolean => !chainOf(after, image).some((level) => contains(level, found));
    if (member && member.kind !== "method" && map.imagesOf(member.declarations[0]).some(isAway))
      return at(annotation, `MobX observes ${key} on ${name} here, and would find only a forwarder.`, key);
  }
  const [decorator] = decoratorsOf(old);
  if (!decorator) return undefined;

  const [was, is] = [injectedInto(before, old), injectedInto(after, image)];
  const constructor = was.owner && constructorOf(was.owner);
  const isDescribed = (owner: Class | undefined): boolean => !owner || decoratorIn(owner) !== undefined;
  if (
    !claims.permutationOf(constructor) &&
    !claims.redefines(constructor) &&
    (was.wants !== is.wants || (is.wants !== "" && isDescribed(was.owner) && !isDescribed(is.owner)))
  )
    return at(decorator, `The framework behind this decorator would find other parameters on ${name}'s constructor.`);
  if (!baseDecoratorFor(before.checker, old)) return undefined;
  const stranded = [...membersOf(old).values()]
    .filter((member) => isAngularFeature(before.checker, member))
    .find(({ declarations: [first] }) =>
      map
        .imagesOf(first)
        .some(
          (found) => !isAbstract(found) && decoratorsOf(ts.findAncestor(found, ts.isClassLike) ?? found).length === 0,
        ),
    );
  return (
    stranded &&
    at(
      stranded.declarations[0],
      `Angular finds ${stranded.name} only in a class with one of its decorators.`,
      stranded.key,
    )
  );
}

export function changedFrameworkUse(trial: Trial): Problem[] {
  return touchedClasses(trial).flatMap(({ old, image }) => (image && judge(trial, old, image)) ?? []);
}
