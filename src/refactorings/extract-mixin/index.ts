import { ts } from "ts-morph";
import { classNameOf, extendsOf, type Class } from "../../analysis/classes.js";
import { conflictAt } from "../../analysis/conflicts.js";
import { counterpartsIn, type Counterparts } from "../../analysis/counterparts.js";
import { classAt, selectedMembers } from "../../analysis/cursor.js";
import { hierarchyOf } from "../../analysis/hierarchy.js";
import { membersOf, visibilityOf } from "../../analysis/members.js";
import { needsOf } from "../../analysis/needs.js";
import type { NonEmpty } from "../../model/collections.js";
import { Refusal } from "../../model/errors.js";
import type { Question } from "../../model/options.js";
import type { Conflict } from "../../model/outcome.js";
import { listed, pascalCase } from "../../model/words.js";
import { chosenClasses, chosenMembers } from "../choices.js";
import { askLookAlikes, askMembers, askNewName, memberChoice } from "../questions.js";
import { extract } from "../raising/attempts.js";
import { obstacleToMoving } from "../raising/obstacles.js";
import { withFate, type Fate } from "../raising/raising.js";
import { Selection } from "../raising/selection.js";
import { wishesOf } from "../raising/wishes.js";
import type { Attempts, Context, Refactoring } from "../refactoring.js";
import { MixinWriter } from "./write-mixin.js";

/** Why a mixin cannot stand between a class and its parent. */
function obstacleToMixing({ project, checker }: Context, classes: readonly Class[], node: Class): Conflict | undefined {
  const name = classNameOf(node);
  const parent = extendsOf(node);
  const ancestor = hierarchyOf(project)
    .ancestorsOf(node)
    .find((found) => classes.includes(found));
  if (ancestor)
    return conflictAt(
      node,
      "related-classes",
      `${name} extends ${classNameOf(ancestor)}, and would get the mixin twice.`,
      `Leave out ${name}.`,
    );
  if (project.optionsFor(node.getSourceFile().fileName).isolatedDeclarations)
    return conflictAt(
      node,
      "isolated-declarations",
      `Under isolatedDeclarations, ${name} cannot extend the result of a call.`,
      "Extract an abstract base instead.",
    );
  const signatures = parent ? checker.getTypeAtLocation(parent.expression).getConstructSignatures() : [];
  const isHidden = signatures.some(
    ({ declaration }) =>
      declaration && ts.isConstructorDeclaration(declaration) && visibilityOf(declaration) !== "public",
  );
  return parent && isHidden
    ? conflictAt(
        parent,
        "hidden-constructor",
        `${parent.expression.getText()}'s constructor is not public, so it cannot be passed to a mixin.`,
        "Make the constructor public, and the class abstract.",
      )
    : undefined;
}

/** A mixin is one function for all its classes, and cannot be given their type arguments. */
function obstacleInMixin({ members, sameCode, sameSignature }: Counterparts, fate: Fate): Conflict | undefined {
  const [member] = members;
  const obstacle = (code: string, message: string): Conflict =>
    conflictAt(member.declarations[0], code, message, "Leave it out of the members.");
  if (member.isStatic) return obstacle("static-state", `${member.name} is static, and a mixin takes instance members.`);
  const [variation] = (fate === "move" ? sameCode : sameSignature) ?? [];
  if (!variation) return undefined;
  return variation.some(({ type }) => type.isTypeParameter())
    ? obstacle(
        "type-parameter",
        `${member.name} uses a type parameter of its class, which a class cannot pass to a mixin.`,
      )
    : obstacle(
        "members-differ",
        `${member.name} has different types in ${listed(members.map(({ owner }) => classNameOf(owner)))}.`,
      );
}

function selectionFor(context: Context): Selection {
  const classes = chosenClasses(context);
  const obstacles = classes.flatMap((node) => obstacleToMixing(context, classes, node) ?? []);
  if (obstacles.length > 0) throw new Refusal(...obstacles);
  const shared = counterpartsIn(context.checker, classes);
  const pointed = classes.length === 1 && !context.options.members ? chosenMembers(context).map(({ key }) => key) : [];
  const defaults = [...shared.values()]
    .filter(({ key, sameCode, members }) =>
      pointed.length > 0 ? pointed.includes(key) : sameCode && !members[0].isStatic,
    )
    .map(({ key }): [string, Fate] => [key, "move"]);
  const wishes = wishesOf(context, classes, shared, defaults);
  return new Selection(context.project, classes, shared, wishes, {
    constructs: false,
    isAType: false,
    obstacle: obstacleInMixin,
  });
}

function defaultNames(selection: Selection): string[] {
  const moved = withFate(selection, "move").map(({ members }) => members[0]);
  const lead =
    moved.find(({ kind }) => kind === "field") ?? moved.find(({ visibility }) => visibility === "public") ?? moved[0];
  return [lead ? `With${pascalCase(lead.name)}` : "", `${classNameOf(selection.classes[0])}Mixin`];
}

function plan(context: Context): Attempts {
  const selection = selectionFor(context);
  const { classes } = selection;
  return extract(context, {
    selection,
    whenEmpty: `${listed(classes.map(classNameOf))} ${classes.length > 1 ? "have no member in common" : "has no instance member"}.`,
    defaultNames: () => defaultNames(selection),
    write(draft, mixin) {
      new MixinWriter(draft, selection, mixin).write();
    },
  });
}

function settled(context: Context): Selection {
  const selection = selectionFor(context);
  selection.settle();
  return selection;
}

function askWhat(context: Context): Question | undefined {
  const { shared, fates } = settled(context);
  const choices = [...shared.values()]
    .filter((group) => !obstacleInMixin(group, "move") && !obstacleToMoving(context.project, group))
    .map(({ key, members: [member] }) =>
      memberChoice(member, fates.get(key) === "move", needsOf(context.checker, member)),
    );
  return askMembers("Which members go into the mixin?", choices);
}

function askName(context: Context): Question | undefined {
  const selection = settled(context);
  const classes: NonEmpty<Class> = selection.classes;
  return selection.fates.size > 0
    ? askNewName("Name of the mixin", context, classes, defaultNames(selection))
    : undefined;
}

export const extractMixin: Refactoring = {
  id: "extract-mixin",
  group: "extract",
  summary: "move what classes in different branches of a hierarchy share into a mixin",
  whereToPoint: "Put the cursor on a class that has instance members.",
  options: {
    name: "name of the mixin function",
    with: "more classes to apply it to (FILE#Name where a name is ambiguous)",
    members: "the members to move, in place of all that the classes share",
    file: "file for the mixin, created if need be",
  },
  match(cursor) {
    const node = classAt(cursor);
    if (!node || ![...membersOf(node).values()].some(({ isStatic }) => !isStatic)) return undefined;
    // A class with no parent is better served by a base.
    const isLikely = cursor.isExplicit || extendsOf(node) !== undefined || selectedMembers(cursor, node).length > 0;
    return isLikely ? `Extract mixin from ${classNameOf(node)}` : undefined;
  },
  questions: [
    (context) => {
      const hierarchy = hierarchyOf(context.project);
      return askLookAlikes(
        context,
        "the mixin",
        (target, node) => !hierarchy.isOrExtends(target, node) && !hierarchy.isOrExtends(node, target),
      );
    },
    askWhat,
    askName,
  ],
  plan,
};
