import { ts } from "ts-morph";
import { classesIn, isAmbient, type Class } from "../../analysis/classes/classes.js";
import type { MemberUse } from "../../analysis/classes/member-uses.js";
import { inheritedAs, isHashPrivate, membersOf } from "../../analysis/classes/members.js";
import { immediateUses, isTested } from "../../analysis/construction/early-uses.js";
import { stepsOf, type Step } from "../../analysis/construction/steps.js";
import { callOf, isPlainAssignment, unwrap } from "../../analysis/syntax/nodes.js";
import { Destination } from "../../editing/destination.js";
import type { Draft } from "../../editing/draft.js";
import { extentOf } from "../../editing/text/comments.js";
import { required } from "../../model/errors.js";
import { listed } from "../../model/words.js";
import type { Project } from "../../workspace/project.js";
import type { Defect, Fix, Rule } from "../rule.js";
import { commute, mayUse } from "../../analysis/construction/footprints.js";

/** The first read of one of some fields that a use is sure to lead to, through methods and getters. */
function readBehind(
  project: Project,
  owner: Class,
  use: MemberUse,
  later: ReadonlySet<string>,
  seen: Set<ts.Node>,
): MemberUse | undefined {
  const member = membersOf(owner).get(use.key);
  const runs = member?.declarations.find((found) =>
    ts.isMethodDeclaration(found)
      ? found.body && !found.asteriskToken && callOf(use.node)
      : ts.isGetAccessor(found) && !use.writes,
  );
  const body = runs && ts.isFunctionLike(runs) && use.via === "this" ? runs.body : undefined;
  if (!body || seen.has(body)) return undefined;
  seen.add(body);
  const uses = immediateUses(project.checker, body, owner);
  for (const inner of uses) {
    // Code that tests a field, or sets it first, knows that it may not be there.
    if (later.has(inner.key)) {
      if (
        uses.some(
          (other) =>
            other.key === inner.key && (isTested(other.node) || (other.writes && isPlainAssignment(other.node.parent))),
        )
      )
        return undefined;
      return inner;
    }
    const found = readBehind(project, owner, inner, later, seen);
    if (found) return found;
  }
  return undefined;
}

function movingUp(project: Project, owner: Class, reader: Step, rest: readonly Step[], late: readonly Step[]): Fix[] {
  const overtaken = rest.filter((step) => !late.includes(step));
  const canMove = late.every(
    (step) =>
      ts.isPropertyDeclaration(step.node) &&
      overtaken.every((other) => other.node.pos > step.node.pos || commute(project, owner, other, step)),
  );
  const title = `Initialize ${listed(late.map(({ sets }) => String(sets)))} before ${String(reader.sets)}`;
  const write = (draft: Draft): void => {
    const here = Destination.at(draft, owner);
    for (const { node } of late) {
      here.file.insertBefore(reader.node, here.copy(node, { span: extentOf(node) }), { tight: true });
      here.file.remove(node);
    }
    draft.claims.redefine(owner);
  };
  return canMove ? [{ title, write }] : [];
}

function defectsIn(project: Project, owner: Class): Defect[] {
  const steps = stepsOf(project, owner);
  return steps.flatMap((reader, index): Defect[] => {
    if (!ts.isPropertyDeclaration(reader.node) || !reader.value || ts.isFunctionLike(unwrap(reader.value))) return [];
    const isEarlier = (key: string): boolean =>
      steps.slice(0, index).some((step) => step.sets === key && (step.value ?? ts.isParameter(step.node))) ||
      inheritedAs(project.checker, { ...required(membersOf(owner).get(key), "a field"), owner }) !== undefined;
    const pending = steps
      .slice(index + 1)
      .filter(
        ({ sets, value, node }) =>
          sets !== undefined &&
          membersOf(owner).get(sets)?.kind === "field" &&
          (value ?? ts.isParameter(node)) &&
          !isEarlier(sets),
      );
    const later = new Set(pending.flatMap(({ sets }) => sets ?? []));
    for (const use of later.size > 0 ? immediateUses(project.checker, reader.value, owner) : []) {
      const read = readBehind(project, owner, use, later, new Set());
      const field = read && membersOf(owner).get(read.key);
      if (!read || !field) continue;
      const late = pending.filter(({ sets }) => mayUse(project, owner, reader, [String(sets)], false));
      const message = `This reads ${field.name} before it is initialized, so it ${isHashPrivate(field) ? "throws a TypeError" : "finds undefined"}.`;
      const related = [
        [read.node, `${field.name} is read here.`],
        [field.declarations[0].name, `${field.name} is initialized later.`],
      ] as const;
      return [
        {
          node: callOf(use.node) ?? use.node,
          message,
          related,
          fixes: movingUp(project, owner, reader, steps.slice(index + 1), late),
        },
      ];
    }
    return [];
  });
}

export const earlyFieldRead: Rule = {
  id: "early-field-read",
  number: 990015,
  severity: "warning",
  summary: "A field's initializer reaches, through a method or a getter, a field that is initialized later.",
  help: "Declare the field that is read above the one that needs it.",
  find: (project, file) =>
    classesIn(file)
      .filter((node) => !isAmbient(node))
      .flatMap((node) => defectsIn(project, node)),
};
