import { ts } from "ts-morph";
import { bodyStartOf, classNameOf, nameNodeOf, type Class } from "../../analysis/classes/classes.js";
import { classAt, memberAt } from "../../analysis/classes/cursor.js";
import type { Member } from "../../analysis/classes/members.js";
import { referencesToClass } from "../../analysis/classes/references.js";
import { remainingUsesOf, type RemainingUses } from "../../analysis/classes/remaining-uses.js";
import { symbolOfDeclaration } from "../../analysis/modules/exports.js";
import { contains, decoratorsOf, isContainer, isStatic, startsWith, statementOf } from "../../analysis/syntax/nodes.js";
import { conflictAt } from "../../analysis/syntax/places.js";
import { Draft } from "../../editing/draft.js";
import { deleteAll, withHelpers } from "../../editing/members/removal.js";
import { modifierEdits, PROPERTY_MODIFIERS } from "../../editing/text/modifiers.js";
import { unique } from "../../model/collections.js";
import { NotApplicable, Refusal } from "../../model/errors.js";
import type { Attempts, Context, Refactoring } from "../refactoring.js";
import { targetClass } from "../shared/choices.js";
import { isPublished } from "../../analysis/modules/public-surface.js";
import type { Project } from "../../workspace/project.js";
import { canBeDropped, lossOf, riskOf } from "../../analysis/effects/effects.js";
import { holderIn, worstOf, type Effect, type Hazard, type Holder } from "../../analysis/effects/model.js";
import { effectsOf } from "../../analysis/effects/summaries.js";
import { isChange } from "../../analysis/effects/clashes.js";

function insistOnNoUses(name: string, uses: RemainingUses["uses"]): void {
  const conflicts = uses.map(({ node, how }) =>
    conflictAt(node, "still-used", `${name} ${how}.`, "Remove this use first."),
  );
  if (conflicts.length > 0) throw new Refusal(...conflicts);
}

/** The whole body of a test or a loop. What is left of an `if` is turned round. */
function dropBranch(draft: Draft, statement: ts.Statement): void {
  const { parent } = statement;
  const file = draft.fileOf(statement);
  if (!ts.isIfStatement(parent) || !parent.elseStatement) file.replace(statement, "{}");
  else if (parent.elseStatement === statement)
    file.replace({ start: parent.thenStatement.end, end: statement.end }, "");
  else {
    const needsParentheses = !ts.isLeftHandSideExpression(parent.expression);
    file.insert(parent.expression.getStart(), needsParentheses ? "!(" : "!");
    if (needsParentheses) file.insert(parent.expression.end, ")");
    file.replace({ start: statement.pos, end: parent.elseStatement.getStart() }, " ");
  }
}

/** Some statements, or in their place the tests and the loops that do nothing else. */
function withEmptiedHolders(project: Project, statements: readonly ts.Statement[]): ts.Statement[] {
  const { checker } = project;
  const isEmptied = (node: ts.Node): node is ts.Statement => {
    if (statements.some((found) => found === node)) return true;
    if (ts.isBlock(node)) return node.statements.length > 0 && node.statements.every(isEmptied);
    const isIdle = (value: ts.Expression): boolean => canBeDropped(project, value);
    if (ts.isIfStatement(node))
      return isIdle(node.expression) && [node.thenStatement, node.elseStatement ?? node.thenStatement].every(isEmptied);
    return (
      ts.isForOfStatement(node) &&
      !node.awaitModifier &&
      isIdle(node.expression) &&
      checker.isArrayType(checker.getTypeAtLocation(node.expression)) &&
      isEmptied(node.statement)
    );
  };
  const outermost = (node: ts.Statement): ts.Statement => {
    const holder = ts.isBlock(node.parent) ? node.parent.parent : node.parent;
    return isEmptied(holder) && !ts.isBlock(holder) ? outermost(holder) : node;
  };
  return unique(statements.map(outermost));
}

function dropWrite(
  draft: Draft,
  { statement, value }: { statement: ts.Statement; value: ts.Expression | undefined },
): void {
  const file = draft.fileOf(statement);
  const needsParentheses =
    value && startsWith(value, ts.SyntaxKind.OpenBraceToken, ts.SyntaxKind.FunctionKeyword, ts.SyntaxKind.ClassKeyword);
  if (value) {
    file.replace({ start: statement.getStart(), end: value.getStart() }, needsParentheses ? "(" : "");
    if (needsParentheses) file.insert(value.end, ")");
  } else if (isContainer(statement.parent)) file.remove(statement);
  else dropBranch(draft, statement);
}

function riskLosing({ project, risks }: Draft, code: ts.Node, hazard: Hazard | undefined): void {
  const message = "This may have effects, and would no longer run.";
  if (hazard) risks.push(riskOf(project, hazard, code, "still-used", message, "Check that it only makes a value."));
}

/** What a static initializer does to anything but its own class, which goes with it. */
function changeBeyondClass(project: Project, node: Class, member: ts.ClassElement): Hazard | undefined {
  const isOnClass = (holder: Holder | undefined): boolean =>
    !!holder && !holder.isBorrowed && (holder.root === "this" || holder.root === node);
  const isInherited = (effect: Effect): boolean => {
    const field = holderIn(effect)?.field;
    return !!field && !contains(node, field);
  };
  const changes = effectsOf(project, member).filter(isChange);
  return worstOf(changes.filter((effect) => !isOnClass(holderIn(effect)) || isInherited(effect)));
}

function deleteMember(draft: Draft, member: Member): void {
  const { project } = draft;
  const { family, writes, uses, initializers } = remainingUsesOf(project, member);
  insistOnNoUses(member.name, uses);
  for (const value of initializers) riskLosing(draft, value, lossOf(project, value));
  const [parameters, others] = [
    family.declarations.filter(ts.isParameter),
    family.declarations.filter((found) => !ts.isParameter(found)),
  ];
  for (const parameter of parameters)
    draft.fileOf(parameter).apply(modifierEdits(parameter, { remove: PROPERTY_MODIFIERS }));
  const idle = withEmptiedHolders(
    project,
    writes.filter(({ value }) => !value).map(({ statement }) => statement),
  );
  const going = withHelpers(project, [...others, ...idle]).filter(
    (node) => !idle.some((statement) => statement === node),
  );
  deleteAll(draft, going);
  const drops = [...writes.filter(({ value }) => value), ...idle.map((statement) => ({ statement, value: undefined }))];
  for (const write of drops.filter(({ statement }) => !going.some((node) => contains(node, statement))))
    dropWrite(draft, write);
  for (const declaration of [...parameters, ...going]) draft.claims.state({ kind: "deletes", declaration });
  draft.reshapeOwnersOf([...member.declarations, ...family.declarations]);
}

function deleteClass(draft: Draft, node: Class): void {
  const { project, checker } = draft;
  const merged = (symbolOfDeclaration(checker, node)?.declarations ?? []).map(statementOf);
  const going = withHelpers(project, unique([statementOf(node), ...merged]));
  const isPassedOn = ({ parent }: ts.Node): boolean => ts.isExportSpecifier(parent) || ts.isExportAssignment(parent);
  const uses = referencesToClass(project, node).filter(
    (use) => !isPassedOn(use) && !going.some((code) => contains(code, use)),
  );
  const statics = node.members.filter((member) => isStatic(member) && !ts.isFunctionLike(member));
  const running = statics.find((member) => changeBeyondClass(project, node, member)?.isProved);
  insistOnNoUses(classNameOf(node), [
    ...uses.map((use) => ({ node: use, how: "is used here" })),
    ...(isPublished(project, node) ? [{ node, how: "is part of the package's public API" }] : []),
    ...decoratorsOf(node)
      .slice(0, 1)
      .map((decorator) => ({ node: decorator, how: "has a decorator, through which it may be used" })),
    ...(running ? [{ node: running, how: "runs this code as its module loads" }] : []),
  ]);
  for (const member of statics) riskLosing(draft, member, changeBeyondClass(project, node, member));
  deleteAll(draft, going);
}

function* plan(context: Context): Attempts {
  const [member, node] = [memberAt(context.cursor), targetClass(context)];
  const isOnClass = context.cursor.start <= bodyStartOf(node);
  if (!member && !(isOnClass && nameNodeOf(node))) throw new NotApplicable(safeDelete.whereToPoint);
  const draft = new Draft(context.project, member?.declarations[0] ?? node);
  if (member) deleteMember(draft, member);
  else deleteClass(draft, node);
  yield draft;
}

export const safeDelete: Refactoring = {
  id: "safe-delete",
  group: "rewrite",
  summary: "delete a member or a class that nothing uses, with what only it used",
  whereToPoint: "Put the cursor on the name of a member or of a class.",
  options: {},
  match(cursor) {
    const [member, node] = [memberAt(cursor), classAt(cursor)];
    const name = member?.name ?? (node && cursor.start <= bodyStartOf(node) ? nameNodeOf(node)?.text : undefined);
    // Most things are in use. Those that are not get it as the fix of `unused-member`.
    return name !== undefined && cursor.isExplicit ? `Safe delete ${name}` : undefined;
  },
  isLikely: () => false,
  questions: [],
  plan,
};
