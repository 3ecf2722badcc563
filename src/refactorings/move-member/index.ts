import { ts } from "ts-morph";
import { classNameOf, isAmbient, nameNodeOf, type Class } from "../../analysis/classes/classes.js";
import { isKnown, memberAt } from "../../analysis/classes/cursor.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { isDecorated, memberNameOf, membersOf, type Member } from "../../analysis/classes/members.js";
import { implementationOf } from "../../analysis/classes/methods.js";
import { propertyLike } from "../../analysis/classes/overrides.js";
import { dottedNameOf, findAll, isThis } from "../../analysis/syntax/nodes.js";
import { conflictAt } from "../../analysis/syntax/places.js";
import { Draft } from "../../editing/draft.js";
import { takenMemberNames } from "../../editing/names/member-names.js";
import { unique } from "../../model/collections.js";
import { BadInput, NotApplicable, Refusal, required } from "../../model/errors.js";
import type { Question } from "../../model/options.js";
import { listed, pascalCase } from "../../model/words.js";
import { seemsToOverride } from "../likelihood.js";
import type { Attempts, Context, Refactoring } from "../refactoring.js";
import { classesNamed } from "../shared/choices.js";
import { askMemberName, classChoice } from "../shared/questions.js";
import { candidatesFor, type Candidate } from "./destinations.js";
import { MethodMove } from "./move-method.js";
import { moveStatic } from "./move-static.js";
import { rewriteLinksInPlace } from "../../editing/names/doc-links.js";

function isMovable(member: Member | null): member is Member {
  return member !== null && (member.isStatic || implementationOf(member) !== undefined);
}

function movedMember({ cursor }: Context): Member {
  return required(memberAt(cursor) ?? undefined, "a member at the cursor");
}

function destinationOf(context: Context, member: Member): Candidate {
  const { project, options } = context;
  const candidates = candidatesFor(project, member);
  const [named, second] = classesNamed(context, options.to);
  if (second) throw new BadInput("A member moves to one class. Name just one with --to.");
  if (!named) {
    const [best] = candidates;
    if (best && best.envy > 0) return best;
    const choices = unique(candidates.map(({ node }) => classNameOf(node)));
    throw new NotApplicable(
      `${member.name} uses no class more than its own. Say where it should go with --to${choices.length > 0 ? `: ${listed(choices, "or")}` : ""}.`,
    );
  }
  const hierarchy = hierarchyOf(project);
  if (hierarchy.isOrExtends(named, member.owner) || hierarchy.isOrExtends(member.owner, named))
    throw new BadInput(
      `${classNameOf(named)} is in ${classNameOf(member.owner)}'s own hierarchy. Use pull-up or push-down.`,
    );
  const found = member.isStatic
    ? { node: named, holder: undefined, uses: [], envy: 0 }
    : candidates.find(({ node }) => node === named);
  const message = `${member.name} has no parameter, and ${classNameOf(member.owner)} no field, of the class ${classNameOf(named)} to become its \`this\`.`;
  if (!found)
    throw new Refusal(
      conflictAt(
        member.declarations[0],
        "missing-receiver",
        message,
        "Add such a parameter first, with change-signature.",
      ),
    );
  return found;
}

function nameIn({ project, options }: Context, member: Member, destination: Class): string {
  const name = options.name ?? member.name.replace(/^#/, "");
  const holder = hierarchyOf(project)
    .familyOf(destination)
    .find(
      (node) =>
        propertyLike(project.checker, node, { ...member, name }) ??
        membersOf(node).has((member.isStatic ? "static " : "") + name),
    );
  if (holder)
    throw new Refusal(
      conflictAt(
        holder,
        "name-taken",
        `${classNameOf(holder)} already has a member named ${name}.`,
        "Choose another name.",
      ),
    );
  return name;
}

function* plan(context: Context): Attempts {
  const member = movedMember(context);
  const candidate = destinationOf(context, member);
  const name = nameIn(context, member, candidate.node);
  if (isDecorated(member))
    throw new Refusal(
      conflictAt(
        member.declarations[0],
        "decorator",
        `${member.name} has a decorator, which would see another class.`,
        "Leave it where it is.",
      ),
    );
  const draft = new Draft(context.project, member.declarations[0]);
  if (member.isStatic) moveStatic(draft, member, candidate.node, name);
  else new MethodMove(draft, member, candidate, name).write();
  rewriteLinksInPlace(draft);
  draft.reshaped.add(member.owner);
  yield draft;
}

function askDestination(context: Context): Question | undefined {
  const { project } = context;
  const member = movedMember(context);
  const hierarchy = hierarchyOf(project);
  const isApart = (node: Class): boolean =>
    !hierarchy.isOrExtends(node, member.owner) && !hierarchy.isOrExtends(member.owner, node);
  const others = member.isStatic
    ? hierarchy.classes.filter(
        (node) => nameNodeOf(node) && !isAmbient(node) && project.isEditable(node.getSourceFile()) && isApart(node),
      )
    : [];
  const choices = unique([...candidatesFor(project, member).map(({ node }) => node), ...others]).map((node) =>
    classChoice(context, "to", node, false),
  );
  return choices.length > 0
    ? { kind: "pick", prompt: `Move ${member.name} to which class?`, choices, showsDefault: false, isSingle: true }
    : undefined;
}

/** Only where the member's own name is taken. */
function askName(context: Context): Question | undefined {
  const member = movedMember(context);
  const { node } = destinationOf(context, member);
  const defaults = [member.name, member.name + pascalCase(`For ${classNameOf(member.owner)}`)];
  return !member.isStatic && takenMemberNames(context.project, node).includes(member.name)
    ? { ...askMemberName(`Its name in ${classNameOf(node)}`, context, node, defaults), isRequired: true }
    : undefined;
}

/** Going by syntax: it uses the members of one parameter or field, at least twice and more than its own. */
export function looksEnvious(member: Member): boolean {
  const accesses = member.declarations.flatMap((found) => findAll(found, ts.isPropertyAccessExpression));
  const own = accesses.filter(
    ({ expression, parent }) => isThis(expression) && !ts.isPropertyAccessExpression(parent),
  ).length;
  const isClassLike = (type: ts.TypeNode | undefined): boolean =>
    !!type && ts.isTypeReferenceNode(type) && !type.typeArguments;
  return (implementationOf(member)?.parameters ?? []).some(
    ({ name, type }) =>
      isClassLike(type) &&
      accesses.filter(({ expression }) => dottedNameOf(expression) === memberNameOf(name)).length > Math.max(1, own),
  );
}

export const moveMember: Refactoring = {
  id: "move-member",
  group: "move",
  summary: "move a static to another class, or a method to the class of one of its parameters or fields",
  whereToPoint: "Put the cursor on a method or on a static member.",
  options: { to: "the class to move to; by default, the one that it uses more than its own", name: "its name there" },
  match(cursor) {
    const member = memberAt(cursor);
    return isMovable(member) && (cursor.isExplicit || (!member.isStatic && looksEnvious(member)))
      ? `Move member ${member.name}`
      : undefined;
  },
  isLikely(cursor) {
    const member = memberAt(cursor);
    if (!isMovable(member) || member.isStatic || seemsToOverride(cursor, member)) return false;
    return (
      cursor.canAsk === true &&
      looksEnvious(member) &&
      !isKnown(cursor, classNameOf(member.owner), "redefines", member.key)
    );
  },
  questions: [askDestination, askName],
  plan,
};
