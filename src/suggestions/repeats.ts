import { ts } from "ts-morph";
import { classNameOf, extendsOf, nameNodeOf, parentTypeOf, type Class } from "../analysis/classes/classes.js";
import { hierarchyOf } from "../analysis/classes/hierarchy.js";
import { usesOf } from "../analysis/classes/member-uses.js";
import { initializerOf, isAbstractMember, membersOf, type Member } from "../analysis/classes/members.js";
import { namedParentOf } from "../analysis/classes/overrides.js";
import { counterpartsOf, type Counterparts } from "../analysis/compare/counterparts.js";
import { haveSameParent } from "../analysis/compare/look-alikes.js";
import { isTiedToConstructor } from "../analysis/construction/field-values.js";
import { findAll } from "../analysis/syntax/nodes.js";
import { placeOf } from "../analysis/syntax/places.js";
import { allEqual, groupBy, mapNonEmpty, uniqueBy, type NonEmpty } from "../model/collections.js";
import { counted, someOf, wordsOf } from "../model/words.js";
import { selectionFor as baseSelectionFor } from "../refactorings/extract-abstract-base/defaults.js";
import { extractAbstractBase } from "../refactorings/extract-abstract-base/index.js";
import { extractMixin } from "../refactorings/extract-mixin/index.js";
import { selectionFor as mixinSelectionFor } from "../refactorings/extract-mixin/selection.js";
import { pullUp } from "../refactorings/pull-up/index.js";
import type { Refactoring } from "../refactorings/refactoring.js";
import { withAction } from "../refactorings/shared/raising/raising.js";
import type { Selection } from "../refactorings/shared/raising/selection.js";
import { packageOf } from "../workspace/manifest.js";
import type { Project } from "../workspace/project.js";
import { classesToScout, contextOf, ifPossible, isReadable, linesOf, type Lead, type Scout } from "./lead.js";
import { exactNameOfClass, exactNameOfMember } from "../analysis/classes/lookup.js";

/** A new base or mixin costs a few lines and a name, so less than this is better left repeated. */
const FEWEST_LINES = { pulled: 3, base: 6, mixin: 14, strangers: 20 };
/** Only this many of the largest repeats are looked into. */
const MOST_TEAMS = 24;
/** A name that many classes implement each in their own way is compared with this many of those ways at most. */
const MOST_VARIANTS = 12;

/** Members that are the same have the same fingerprint, so only those that share one are compared. */
function fingerprintOf({ key, owner, declarations }: Member): string {
  const mentioned = declarations
    .flatMap((declaration) =>
      findAll(declaration, (node) => ts.isPropertyAccessExpression(node) || ts.isLiteralExpression(node)),
    )
    .filter((node) => !ts.isLiteralTypeNode(node.parent))
    .map((node) => (ts.isPropertyAccessExpression(node) ? node.name.text : node.text));
  return [packageOf(owner.getSourceFile().fileName), key, ...mentioned.sort()].join(" ");
}

function partition<T>(items: readonly T[], areAlike: (one: T, other: T) => boolean, most = Infinity): NonEmpty<T>[] {
  const groups: [T, ...T[]][] = [];
  for (const item of items) {
    const group = groups.slice(-most).find(([first]) => areAlike(first, item));
    if (group) group.push(item);
    else groups.push([item]);
  }
  return groups;
}

function copiesAmong(project: Project, classes: readonly Class[]): NonEmpty<Member>[] {
  const members = classes.flatMap((node) => [...membersOf(node).values()]);
  const areSame = (one: Member, other: Member): boolean => {
    project.throwIfCancelled();
    return counterpartsOf(project.checker, [one, other]).sameCode !== undefined;
  };
  const comparable = members.filter((member) => (!member.isStatic || isCode(member)) && !isAbstractMember(member));
  return [...groupBy(comparable, fingerprintOf).values()]
    .flatMap((bucket) => partition(bucket, areSame, MOST_VARIANTS))
    .filter(({ length }) => length > 1);
}

function sizeOf(members: readonly Member[]): number {
  return members.flatMap(({ declarations }) => declarations).reduce((sum, node) => sum + linesOf(node), 0);
}

/** How `--with` names a class. */
function spellingOf(project: Project, node: Class): string {
  const name = classNameOf(node);
  const namesakes = hierarchyOf(project).classes.filter((other) => other !== node && classNameOf(other) === name);
  return namesakes.length === 0 ? name : exactNameOfClass(node);
}

/** The classes' names, with their places where they are the same. */
function namesOf(project: Project, classes: readonly Class[]): string[] {
  const names = classes.map(classNameOf);
  return classes.map((node, index) => {
    const [name, { path, line }] = [classNameOf(node), placeOf(node)];
    return names.indexOf(name) === index ? name : `the ${name} at ${project.shortPath(path)}:${String(line)}`;
  });
}

function isCode(member: Member): boolean {
  const value = initializerOf(member);
  return member.kind !== "field" || (value !== undefined && ts.isFunctionLike(value));
}

/** Some classes, and the first one's members that they all have. */
interface Team {
  readonly classes: NonEmpty<Class>;
  readonly shared: readonly Member[];
}

function gainOf({ classes, shared }: Team): number {
  return sizeOf(shared) * (classes.length - 1);
}

function leadFor(project: Project, refactoring: Refactoring, team: Team, options: Lead["options"]): Lead {
  const { classes, shared } = team;
  const what = shared.length > 2 ? counted(shared.length, "member") : someOf(shared.map(({ name }) => name));
  const code = shared.filter(isCode);
  return {
    refactoring,
    at: nameNodeOf(classes[0]) ?? classes[0],
    options,
    message: `${someOf(namesOf(project, classes))} repeat ${what}, ${counted(sizeOf(shared), "line")}${classes.length > 2 ? " each" : ""}`,
    gain: gainOf(team),
    claims: classes.flatMap((node) => code.flatMap(({ key }) => membersOf(node).get(key)?.declarations ?? [])),
  };
}

/** Code that differs in its types has to compile for a type parameter, which is likely only where it just passes entities on. */
function isSureToMove({ members, sameCode = [] }: Counterparts): boolean {
  const types = sameCode.flat().map(({ type }) => type);
  const isRetyped = members[0].declarations.some(
    (found) => findAll(found, (node) => ts.isAssertionExpression(node) || ts.isTypeQueryNode(node)).length > 0,
  );
  return types.every((type) => type.flags & ts.TypeFlags.TypeParameter || (type.isClassOrInterface() && !isRetyped));
}

/** The evidence is what would really go up, which is often less than what is repeated. */
function extraction(project: Project, { classes }: Team, kind: "base" | "mixin"): Lead[] {
  const options = { with: classes.slice(1).map((node) => spellingOf(project, node)) };
  const context = contextOf(project, { at: nameNodeOf(classes[0]) ?? classes[0], options });
  const moved = ifPossible(() =>
    movedBy(kind === "base" ? baseSelectionFor(context, classes) : mixinSelectionFor(context)),
  );
  // What a generic parent offers may depend on its type arguments, and a base has to leave those open.
  const hasOneParentType = allEqual(classes.map((node) => parentTypeOf(project.checker, node)));
  const leansOnParent = (member: Member): boolean =>
    !hasOneParentType && usesOf(project.checker, member).some(({ key }) => !membersOf(member.owner).has(key));
  const sure = (moved ?? []).filter(isSureToMove).map(({ members }) => members[0]);
  const team = { classes, shared: sure.filter((member) => kind === "mixin" || !leansOnParent(member)) };
  const lead = leadFor(project, kind === "base" ? extractAbstractBase : extractMixin, team, options);
  if (gainOf(team) < fewestLines(classes, kind) || lead.claims.length === 0) return [];
  return [
    kind === "base"
      ? { ...lead, ...(team.shared.every((member) => !isTiedToConstructor(project, member)) && { isPlanned: true }) }
      : { ...lead, gain: lead.gain / 2 },
  ];
}

/** Classes with neither a parent nor a word of their names in common may be alike only by chance. */
function fewestLines(classes: NonEmpty<Class>, kind: "base" | "mixin"): number {
  const isInEveryName = (word: string): boolean => classes.every((node) => wordsOf(classNameOf(node)).includes(word));
  const areKin =
    (kind === "base" && extendsOf(classes[0]) !== undefined) || wordsOf(classNameOf(classes[0])).some(isInEveryName);
  return areKin ? FEWEST_LINES[kind] : FEWEST_LINES.strangers;
}

/** The ways to keep one copy, best first. */
function leadsFor(project: Project, team: Team): Lead[] {
  const { classes, shared } = team;
  if (classes.length === 2 && namedParentOf(project, classes[0]) === classes[1])
    return gainOf(team) < FEWEST_LINES.pulled
      ? []
      : [leadFor(project, pullUp, team, { members: shared.map(exactNameOfMember) })];
  const kind = classes.every((node) => haveSameParent(project.checker, classes[0], node)) ? "base" : "mixin";
  const parent = kind === "base" && extendsOf(classes[0]) ? namedParentOf(project, classes[0]) : undefined;
  const isForAll =
    parent &&
    project.isEditable(parent.getSourceFile()) &&
    hierarchyOf(project).childrenOf(parent).length === classes.length;
  const members = shared.map(({ name }) => name);
  return [
    ...(isForAll && gainOf(team) >= FEWEST_LINES.pulled ? [leadFor(project, pullUp, team, { members })] : []),
    ...(gainOf(team) >= fewestLines(classes, kind) ? extraction(project, team, kind) : []),
  ];
}

function teamsAmong(project: Project, classes: readonly Class[]): Team[] {
  const copies = copiesAmong(project, classes);
  const copiesOf = new Map(copies.flatMap((group) => group.map((member) => [member, group] as const)));
  const numbers = new Map(classes.map((node, index) => [node, index]));
  const withTheirParents = (owners: readonly Class[]): NonEmpty<Class>[] =>
    owners.flatMap((child) => {
      const parent = namedParentOf(project, child);
      return parent && owners.includes(parent) ? [[child, parent] as const] : [];
    });
  const groups = copies
    .filter(([first]) => isCode(first))
    .map((group) => mapNonEmpty(group, ({ owner }) => owner))
    .flatMap((owners) => [
      ...withTheirParents(owners),
      owners,
      ...partition(owners, (one, other) => haveSameParent(project.checker, one, other)),
    ])
    .filter(({ length }) => length > 1);
  return uniqueBy(groups, (group) => group.map((node) => numbers.get(node)).join()).map((group) => ({
    classes: group,
    shared: [...membersOf(group[0]).values()].filter((member) =>
      group.every((node) => copiesOf.get(member)?.some(({ owner }) => owner === node)),
    ),
  }));
}

/** Classes that repeat members, of each other or of a class elsewhere in the project. */
export const repeats: Scout = (project, files) =>
  teamsAmong(project, classesToScout(project.files.filter((file) => isReadable(project, file))))
    .filter(({ classes }) => classes.some((node) => files.includes(node.getSourceFile())))
    .sort((one, other) => gainOf(other) - gainOf(one))
    .slice(0, MOST_TEAMS)
    .flatMap((team) => leadsFor(project, team));

function movedBy(selection: Selection): Counterparts[] {
  selection.settle();
  return withAction(selection, "move");
}
