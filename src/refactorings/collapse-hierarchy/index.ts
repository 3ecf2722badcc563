import { ts } from "ts-morph";
import { classNameOf, extendsOf, nameNodeOf, type Class } from "../../analysis/classes/classes.js";
import { classAt, mayBeExtended, wholeClassAt } from "../../analysis/classes/cursor.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { isDecorated, membersOf } from "../../analysis/classes/members.js";
import { findInstantiation, namedParentOf } from "../../analysis/classes/overrides.js";
import { referencesToClass } from "../../analysis/classes/references.js";
import { symbolOfDeclaration } from "../../analysis/modules/exports.js";
import { decoratorsOf, isAbstract, statementOf } from "../../analysis/syntax/nodes.js";
import { conflictAt } from "../../analysis/syntax/places.js";
import { Draft } from "../../editing/draft.js";
import { deleteAll } from "../../editing/members/removal.js";
import type { ConflictCode } from "../../model/conflict-codes.js";
import { NotApplicable, Refusal } from "../../model/errors.js";
import type { Conflict } from "../../model/outcome.js";
import type { Project } from "../../workspace/project.js";
import type { Attempts, Context, Refactoring } from "../refactoring.js";
import { targetClass } from "../shared/choices.js";
import { foldIntoParent } from "./into-parent.js";
import { Absorption } from "./into-subclass.js";
import { Mentions } from "./mentions.js";
import { isPublished } from "../../analysis/modules/public-surface.js";
import { redirectLinksToClass, rewriteLinksInPlace } from "../../editing/names/doc-links.js";
import { Deferral } from "./merge-constructors.js";

function obstaclesToCollapsing(project: Project, gone: Class, heirs: readonly Class[]): Conflict[] {
  const name = classNameOf(gone);
  const at = (node: ts.Node | undefined, code: ConflictCode, message: string): Conflict[] =>
    node ? [conflictAt(node, code, message, `Keep ${name}, or change this code first.`)] : [];
  const members = [...membersOf(gone).values()];
  const merged = symbolOfDeclaration(project.checker, gone)?.declarations?.find(
    (found) => found !== gone && found !== gone.parent,
  );
  const unnamed = gone.members.find(
    (member) => ts.isClassStaticBlockDeclaration(member) || ts.isIndexSignatureDeclaration(member),
  );
  return [
    ...at(
      heirs.length > 0 ? findInstantiation(project, gone) : undefined,
      "instantiated",
      `${name} is instantiated here, and none of its subclasses is the same.`,
    ),
    ...at(
      decoratorsOf(gone)[0] ?? members.find(isDecorated)?.declarations[0],
      "decorator",
      `${name} has a decorator, which would see another class.`,
    ),
    ...at(merged ?? unnamed, "merged-declaration", `This belongs to ${name}, and cannot be handed on as a member can.`),
    ...at(
      heirs.find((heir) => !referencesToClass(project, gone).includes(extendsOf(heir)?.expression ?? heir)),
      "used-as-value",
      `This class extends ${name} through a mixin or a variable.`,
    ),
  ];
}

function draftOf(
  project: Project,
  gone: Class,
  heirs: readonly Class[],
  parent: Class | undefined,
  deferral: Deferral,
): Draft {
  const draft = new Draft(project, gone);
  const mentions = new Mentions(draft, gone, parent ? [parent] : heirs);
  redirectLinksToClass(draft, gone, parent ? [parent] : heirs);
  const absorptions = heirs.map((heir) => new Absorption(draft, gone, heir, mentions, deferral));
  if (parent) foldIntoParent(draft, gone, parent, mentions);
  for (const absorption of absorptions) absorption.write();
  mentions.rewriteInPlace([gone, ...absorptions.flatMap(({ taken }) => taken)]);
  deleteAll(draft, [statementOf(gone)]);
  rewriteLinksInPlace(draft);
  // Its helpers may have been exported for the code that left.
  const own = draft.fileOf(gone);
  own.isDeleted &&= ![...draft.files.values()].some(({ imports }) =>
    imports.some((request) => request.path === own.path),
  );
  if (isPublished(project, gone)) draft.notes.add(`${classNameOf(gone)} was part of the package's public API.`);
  return draft;
}

function* plan(context: Context): Attempts {
  const { project } = context;
  const gone = targetClass(context);
  const heirs = hierarchyOf(project).childrenOf(gone);
  const parent = heirs.length === 0 && extendsOf(gone) ? namedParentOf(project, gone) : undefined;
  if (
    heirs.length === 0 &&
    (!parent || !project.isEditable(parent.getSourceFile()) || hierarchyOf(project).parentsOf(gone).length > 1)
  )
    throw new NotApplicable(
      `${classNameOf(gone)} has no subclass, and no parent of the project's own to take its members.`,
    );
  const obstacles = obstaclesToCollapsing(project, gone, heirs);
  if (obstacles.length > 0) throw new Refusal(...obstacles);
  for (const deferral of Object.values(Deferral)) {
    const draft = draftOf(project, gone, heirs, parent, deferral);
    draft.acceptsRisks = deferral === Deferral.ParameterProperties;
    const problems = yield draft;
    const isOutOfOrder = problems.some(
      ({ cause, errorCode }) => cause?.kind === "moved" || errorCode === USED_BEFORE_INITIALIZED,
    );
    if (parent || !isOutOfOrder) return;
  }
}

const USED_BEFORE_INITIALIZED = 2729;

export const collapseHierarchy: Refactoring = {
  id: "collapse-hierarchy",
  group: "rewrite",
  summary: "fold a class that no longer earns its place into its subclasses, or into its parent",
  whereToPoint: "Put the cursor on a class that has subclasses or a parent.",
  options: {},
  match(cursor) {
    const node = classAt(cursor);
    if (!node || !nameNodeOf(node) || !(extendsOf(node) ?? mayBeExtended(cursor, node))) return undefined;
    // A class that declares nothing is the one that is likely meant to go.
    return cursor.isExplicit || (node.members.length === 0 && isAbstract(node))
      ? `Collapse hierarchy: fold ${classNameOf(node)} away`
      : undefined;
  },
  isLikely(cursor) {
    const node = wholeClassAt(cursor);
    return !!node && node.members.length === 0 && isAbstract(node);
  },
  questions: [],
  plan,
};
