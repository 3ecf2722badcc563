// The construction judge: each class's instances are set up by the same steps, in an order that gives the same result.
import { ts } from "ts-morph";
import { chainOf, codeAmong, existsAtRunTime } from "../analysis/classes/chain.js";
import { classNameOf, constructorOf, type Class } from "../analysis/classes/classes.js";
import { hierarchyOf } from "../analysis/classes/hierarchy.js";
import { membersOf, type Member } from "../analysis/classes/members.js";
import { Comparison } from "../analysis/compare/sameness.js";
import { type Step } from "../analysis/construction/steps.js";
import { ownPropertiesOf, timelineOf, type ConstructionEvent, type Source } from "../analysis/construction/timeline.js";
import { childrenOf, contains, findAll, findRunning, isThis, nodeAt } from "../analysis/syntax/nodes.js";
import { conflictAt } from "../analysis/syntax/places.js";
import { capitalize, withArticle } from "../model/words.js";
import type { Project } from "../workspace/project.js";
import { brokenPromise, originOfMember, runsCodeOf } from "./member-origins.js";
import { hasInstances, touchedClasses } from "./touched-classes.js";
import type { Trial, Problem } from "./problem.js";
import { changeMadeByStep, clashOfSteps, mayUse, useOf } from "../analysis/construction/footprints.js";
import { worstOf, type Hazard } from "../analysis/effects/model.js";
import { asRisk } from "../analysis/effects/effects.js";
import { readsAlike } from "./source-map.js";
import { imagesOfFunction, positionsIn } from "./parameters.js";
import { usesOf } from "../analysis/classes/member-uses.js";

const LEAVE_IT = "Leave the field where it is, or change that code first.";
const CHECK_IT = "Check that this code has no effect that the rest of the construction depends on.";

/** It has no word by which the source map could know it. */
function isEmptyLiteral(node: ts.Node): boolean {
  return (ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node)) && childrenOf(node).length === 0;
}

/** One class's construction before the edit and after it, step against step. */
class Replay {
  readonly doubts: Problem[] = [];
  private readonly was: readonly ConstructionEvent[];
  private readonly is: readonly ConstructionEvent[];
  /** For each old event, the new one that does its work. */
  private readonly partners = new Map<ConstructionEvent, ConstructionEvent>();
  private readonly name: string;

  constructor(
    private readonly trial: Trial,
    private readonly old: Class,
    private readonly image: Class,
  ) {
    const { before, after, map } = trial;
    this.name = classNameOf(old);
    this.was = withoutIdleStores(timelineOf(before, old));
    this.is = withoutIdleStores(timelineOf(after, image, (creation) => !map.originOf(creation)));
    this.pair("run", (one, other) => this.originOf(other.node) === one.node);
    this.pair("run", (one, other) => this.isCopy(one.node, other.node));
    this.pair(
      "run",
      (one, other) => isEmptyLiteral(one.node) && isEmptyLiteral(other.node) && one.node.kind === other.node.kind,
    );
    this.pair("store", (one, other) => this.isSameStore(one, other) && map.originOf(other.node) === one.node);
    this.pair("store", (one, other) => this.isSameStore(one, other));
  }

  problem(): Problem | undefined {
    const paired = new Set(this.partners.values());
    const lost = this.was.filter((event) => !this.partners.has(event) && !this.isMeant(event));
    const gained = this.is.filter((event) => !paired.has(event));
    const judgements = [
      () => this.swap(),
      () => this.otherInput(),
      () => this.otherMethodMeanwhile(),
      () => this.earlyPrivateUse(),
      () => this.ownerUsedByHelper(),
      () => this.splitField(),
      ...lost.map((event) => () => this.lone(event, "lost")),
      ...gained.map((event) => () => this.lone(event, "gained")),
    ];
    for (const judge of judgements) {
      const problem = judge();
      if (problem) return problem;
    }
    return undefined;
  }

  private isMeant({ node }: ConstructionEvent): boolean {
    return !!ts.findAncestor(node, (above) => (ts.isClassLike(above) ? "quit" : this.trial.claims.redefines(above)));
  }

  private pair(
    kind: ConstructionEvent["kind"],
    matches: (old: ConstructionEvent, fresh: ConstructionEvent) => boolean,
  ): void {
    const free = new Set(this.is.filter((event) => event.kind === kind));
    for (const partner of this.partners.values()) free.delete(partner);
    for (const event of this.was.filter((found) => found.kind === kind && !this.partners.has(found))) {
      const partner = [...free].find((other) => matches(event, other));
      if (partner) this.partners.set(event, partner);
      if (partner) free.delete(partner);
    }
  }

  /** The old step that some new code was. Its first word may have been rewritten, so any of its words will tell. */
  private originOf(node: ts.Node): ts.Node | undefined {
    const { map } = this.trial;
    const words = [node, ...findAll(node, (inner): inner is ts.Node => ts.isIdentifier(inner) || isThis(inner))];
    const places = words.flatMap((word) => map.placeOfOrigin(word) ?? []);
    const holds = (step: ts.Node): boolean =>
      places.some(({ file, offset }) => file === step.getSourceFile() && step.pos <= offset && offset < step.end);
    const [first] = places;
    const own = this.was.find((event) => event.kind === "run" && holds(event.node))?.node;
    if (own || !first) return own;
    const isWhole = (above: ts.Node): boolean =>
      above.kind === node.kind && !(above.parent.kind === node.kind && above.parent.getStart() === above.getStart());
    return ts.findAncestor(nodeAt(first.file, first.offset), isWhole);
  }

  /** Whether new code came from another class's step that does the same as one of ours. */
  private isCopy(old: ts.Node, fresh: ts.Node): boolean {
    const model = this.originOf(fresh);
    const [theirs, ours] = [model, old].map((node) => ts.findAncestor(node, ts.isClassLike));
    return !!theirs && !!ours && new Comparison(this.trial.before.checker, theirs, ours, true).same(model, old);
  }

  private isSameValue(old: Source, fresh: Source): boolean {
    if (typeof old === "number") return this.isSameArgument(old, fresh);
    if (typeof old !== "object" || typeof fresh !== "object") return old === fresh;
    if (ts.isParameter(old) || ts.isParameter(fresh)) return old.kind === fresh.kind;
    const run = this.was.find(({ kind, node }) => kind === "run" && node === old);
    if (run) return this.partners.get(run)?.node === fresh;
    return readsAlike(old, fresh);
  }

  /** Whether a value is the argument of `new` that had a position, which a claim may have changed. */
  private isSameArgument(position: number, fresh: Source): boolean {
    const { before, map, claims } = this.trial;
    const constructors = chainOf(before, this.old).flatMap((node) => constructorOf(node) ?? []);
    if (constructors.some((found) => claims.redefines(found))) return true;
    const [old] = constructors;
    const [image] = old && claims.permutationOf(old) ? imagesOfFunction(map, old) : [];
    return fresh === ((old && image && positionsIn(map, old, image)[position]) ?? position);
  }

  /** The name that a field had before the edit. */
  private keyOf({ node, sets }: ConstructionEvent): string | undefined {
    const owner = ts.findAncestor(node, ts.isClassLike);
    const member = owner && sets !== undefined ? membersOf(owner).get(sets) : undefined;
    return (member && originOfMember(this.trial, member)?.key) ?? sets;
  }

  private isSameStore(old: ConstructionEvent, fresh: ConstructionEvent): boolean {
    return (
      old.kind === "store" &&
      fresh.kind === "store" &&
      old.sets === this.keyOf(fresh) &&
      this.isSameValue(old.value, fresh.value)
    );
  }

  private otherInput(): Problem | undefined {
    for (const [old, fresh] of this.partners) {
      if (old.kind !== "run" || fresh.kind !== "run" || old.inputs.length !== fresh.inputs.length || this.isMeant(old))
        continue;
      if (!old.inputs.every((input, index) => this.isSameValue(input, fresh.inputs[index])))
        return this.report(old, `This would be given another value as ${withArticle(this.name)} is constructed.`);
    }
    return undefined;
  }

  /** An object gets a class's #private members only once its parent's constructor has returned. Using one earlier throws. */
  private earlyPrivateUse(): Problem | undefined {
    const missedBy = (project: Project, node: Class, event: ConstructionEvent): string[] => {
      const chain = chainOf(project, node);
      const below = chain.slice(
        0,
        Math.max(
          0,
          chain.findIndex((level) => contains(level, event.node)),
        ),
      );
      return below
        .flatMap((level) => [...membersOf(level).keys()])
        .filter((key) => key.startsWith("#") && mayUse(project, node, asStep(event), [key], false));
    };
    for (const [old, fresh] of this.partners) {
      const missed = fresh.kind === "run" ? missedBy(this.trial.after, this.image, fresh) : [];
      const key = missed.find((found) => !missedBy(this.trial.before, this.old, old).includes(found));
      if (key) return this.report(old, `This may use ${key}, and would run before ${withArticle(this.name)} has that.`);
    }
    return undefined;
  }

  private swap(): Problem | undefined {
    const turns = this.was.map((event) => this.is.indexOf(this.partners.get(event) ?? event));
    for (const [index, overtaking] of this.was.entries()) {
      const turn = turns[index] ?? -1;
      for (const [earlier, overtaken] of this.was.slice(0, turn < 0 ? 0 : index).entries()) {
        if ((turns[earlier] ?? -1) <= turn) continue;
        const clash = clashOfSteps(this.trial.before, this.old, asStep(overtaken), asStep(overtaking));
        const first = overtaking.sets ? `${overtaking.sets} would be initialized` : "This statement would run";
        const second = overtaken.sets ? `${overtaken.sets} is` : "an earlier statement of the constructor has run";
        const message = `${first} before ${second}, which could change the result.`;
        const problem = clash && this.ifProved(clash, this.report(overtaking, message, overtaken.sets));
        if (problem) return problem;
      }
    }
    return undefined;
  }

  /** A step that only one of the two programs has. */
  private lone(event: ConstructionEvent, change: "lost" | "gained"): Problem | undefined {
    const { before, after } = this.trial;
    const [project, node, own, other] =
      change === "lost" ? [before, this.old, this.was, this.is] : [after, this.image, this.is, this.was];
    const old = change === "lost" ? event.node : (this.originOf(event.node) ?? this.trial.map.originOf(event.node));
    const when = change === "lost" ? "no longer" : "now";
    const report = (message: string, at = old ?? this.old): Problem =>
      this.report({ node: at, sets: event.sets }, message);
    if (event.kind === "run") {
      if (!old) return this.newEffect(event);
      const effect = changeMadeByStep(project, node, asStep(event));
      const message = `${event.sets ? `Initializing ${event.sets}` : "This"} may have effects, and would ${when} happen for each ${this.name}.`;
      const problem = effect && this.ifProved(effect, report(message));
      if (problem) return problem;
      const [claim] = change === "gained" ? findRunning(old, ts.isNonNullExpression) : [];
      return claim && report(`This need not hold when ${withArticle(this.name)} is constructed.`, claim);
    }
    const key = change === "lost" ? event.sets : this.keyOf(event);
    const isStore = (found: ConstructionEvent): boolean => found.kind === "store" && found.sets === event.sets;
    const index = own.indexOf(event);
    const next = own.findIndex((found, turn) => turn > index && isStore(found));
    const useAmong = (
      events: readonly ConstructionEvent[],
      countsWholeObject: boolean,
      message: string,
    ): Problem | undefined => {
      const uses = events.flatMap((user) => {
        const use = user.kind === "run" && useOf(project, node, asStep(user), [event.sets], countsWholeObject);
        return use ? [{ ...use, user }] : [];
      });
      const use = worstOf(uses);
      if (!use) return undefined;
      const at = change === "lost" ? use.user.node : (this.originOf(use.user.node) ?? this.old);
      return this.ifProved(use, report(message, at));
    };
    if (
      !other.some((found) => found.kind === "store" && (change === "lost" ? this.keyOf(found) : found.sets) === key)
    ) {
      if (
        change === "lost" &&
        codeAmong(chainOf(after, this.image), event.sets)?.kind === "field" &&
        !this.isSetElsewhere(event.sets)
      )
        return brokenPromise(this.trial, this.old, this.image, event.sets);
      // A field that holds a helper has to be there before the members that lead to it are used.
      const field = codeAmong(chainOf(after, this.image), event.sets);
      return change === "gained" && (!old || (field && !originOfMember(this.trial, field)))
        ? useAmong(
            own.slice(0, index).filter((found) => contains(node, found.node) || !this.isInner(found)),
            false,
            `This may use ${event.sets} as ${this.name} is constructed, before that is made.`,
          )
        : undefined;
    }
    const previous = own.slice(0, index).findLast(isStore);
    const isRepeat = previous?.kind === "store" && previous.value === event.value;
    if (
      isRepeat &&
      !own
        .slice(own.indexOf(previous), index)
        .some((found) => found.kind === "run" && mayUse(project, node, asStep(found), [event.sets]))
    )
      return undefined;
    if (next < 0)
      return report(`${capitalize(withArticle(this.name))} would start with another value for ${event.sets}.`);
    return useAmong(
      own.slice(index + 1, next),
      true,
      `This may use ${event.sets} before ${this.name} has set its own, and would find something else there than today.`,
    );
  }

  /** New code may make objects and give arguments, and do nothing else. */
  private newEffect(event: ConstructionEvent): Problem | undefined {
    const { node, sets } = event;
    const isStep = ts.isStatement(node) || (sets !== undefined && !ts.isNewExpression(node));
    const effect = isStep ? changeMadeByStep(this.trial.after, this.image, asStep(event)) : undefined;
    const message = `\`${node.getText()}\` may have effects, and would now happen for each ${this.name}.`;
    return effect && this.ifProved(effect, this.report({ node: this.old, sets }, message));
  }

  /** A helper is in its owner's field only once it is made. Until then, the owner's code cannot get to what it holds. */
  private ownerUsedByHelper(): Problem | undefined {
    const { before, after, map } = this.trial;
    const chain = chainOf(after, this.image);
    const members = chainOf(before, this.old).flatMap((level) => [...membersOf(level).values()]);
    const hasLeft = ({ declarations: [first] }: Member): boolean =>
      map.imagesOf(first).some((image) => !chain.some((level) => contains(level, image)));
    const keysOf = (some: readonly Member[]): string[] => some.map(({ key }) => key);
    const moved = keysOf(members.filter(hasLeft));
    const needsHelper = (member: Member, seen = new Set<Member>()): boolean =>
      !seen.has(member) &&
      usesOf(before.checker, member).some(
        ({ key }) =>
          moved.includes(key) || members.some((used) => used.key === key && needsHelper(used, seen.add(member))),
      );
    const inner = [...this.partners].filter(([, fresh]) => fresh.kind === "run" && this.isInner(fresh));
    if (moved.length === 0 || inner.length === 0) return undefined;
    const staying = keysOf(members.filter((member) => !hasLeft(member) && needsHelper(member)));
    const [user] = inner.find(([old]) => mayUse(before, this.old, asStep(old), staying, false)) ?? [];
    return user && this.report(user, `This runs ${this.name}'s own code, which may use the part before that is made.`);
  }

  /** A field that a class redeclares holds the parent's value until then. On a helper object, that value is out of sight. */
  private splitField(): Problem | undefined {
    const { before } = this.trial;
    const isOnHelper = (event: ConstructionEvent): boolean | undefined => {
      const partner = this.partners.get(event);
      return partner?.kind === "store" ? partner.isInner : undefined;
    };
    for (const [index, own] of this.was.entries()) {
      if (own.kind !== "store" || isOnHelper(own) !== false) continue;
      const from = this.was.slice(0, index).findLastIndex((found) => found.kind === "store" && found.sets === own.sets);
      const inherited = this.was[from];
      const isRead = (event: ConstructionEvent): boolean =>
        event.kind === "run" &&
        !this.isInner(this.partners.get(event) ?? event) &&
        mayUse(before, this.old, asStep(event), [own.sets], false);
      if (!inherited || !isOnHelper(inherited) || !this.was.slice(from + 1, index).some(isRead)) continue;
      const message = `${this.name} redeclares ${own.sets}, and reads its parent's value first. Each object would have one of its own.`;
      const remedy = `Assign ${own.sets} in the constructor in place of redeclaring it.`;
      return { conflict: conflictAt(own.node, "shared-field", message, remedy) };
    }
    return undefined;
  }

  /** A value may now be stored by a statement that does more, or be meant to come later. */
  private isSetElsewhere(key: string): boolean {
    const { after } = this.trial;
    return this.is.some(
      (event) =>
        event.kind === "run" &&
        mayUse(after, this.image, asStep(event), [key], false) &&
        ts.isStatement(event.node) &&
        ownPropertiesOf(after, this.image).includes(key),
    );
  }

  /** Until a field is stored, code finds the method of that name. */
  private otherMethodMeanwhile(): Problem | undefined {
    const { before, after } = this.trial;
    const methodOf = (project: Project, node: Class, key: string): Member | undefined =>
      chainOf(project, node)
        .flatMap((level) => membersOf(level).get(key) ?? [])
        .find((member) => member.kind !== "field" && existsAtRunTime(member));
    for (const [index, { kind, sets }] of this.was.entries()) {
      const was = kind === "store" ? methodOf(before, this.old, sets) : undefined;
      const is = was && methodOf(after, this.image, was.key);
      if (!was || (is && runsCodeOf(this.trial, is, was))) continue;
      const user = this.was
        .slice(0, index)
        .find((found) => found.kind === "run" && mayUse(before, this.old, asStep(found), [was.key]));
      if (user)
        return this.report(
          { node: user.node, sets },
          `This may use ${was.name} before ${this.name} has set its own, and would find something else there than today.`,
        );
    }
    return undefined;
  }

  /** What only cannot be ruled out does not end the trial. */
  private ifProved(hazard: Hazard, problem: Problem): Problem | undefined {
    if (hazard.isProved) return problem;
    const conflict = asRisk(this.trial.before, hazard, problem.conflict, CHECK_IT);
    this.doubts.push({ ...problem, conflict, isRisk: true });
    return undefined;
  }

  private isInner({ node }: ConstructionEvent): boolean {
    return !chainOf(this.trial.after, this.image).some((level) => contains(level, node));
  }

  private report({ node, sets }: Pick<ConstructionEvent, "node" | "sets">, message: string, blocker?: string): Problem {
    const place = ts.isPropertyDeclaration(node.parent) ? node.parent : node;
    return {
      conflict: conflictAt(place, "initialization", message, LEAVE_IT),
      cause: { kind: "moved", key: sets, blocker },
    };
  }
}

function asStep(event: ConstructionEvent): Step {
  if (event.kind === "store") return { node: event.node, sets: event.sets, value: undefined, isOnlyStored: true };
  return { node: event.node, sets: undefined, value: ts.isExpression(event.node) ? event.node : undefined };
}

/** Defining a field with no value, before it has any, changes nothing that code can read. */
function withoutIdleStores(events: readonly ConstructionEvent[]): ConstructionEvent[] {
  const stored = new Set<string>();
  return events.filter((event) => {
    if (event.kind !== "store") return true;
    const isIdle = event.value === undefined && !stored.has(event.sets);
    if (!isIdle) stored.add(event.sets);
    return !isIdle;
  });
}

export function changedConstruction(trial: Trial): Problem[] {
  const { before, claims } = trial;
  const risks: Problem[] = [];
  for (const { old, image } of touchedClasses(trial)) {
    if (!image || chainOf(before, old).some((node) => claims.redefines(node))) continue;
    before.throwIfCancelled();
    const replay = new Replay(trial, old, image);
    const problem = replay.problem();
    // An abstract class's steps are judged in the subclasses that have instances, if it has any.
    if (!problem && replay.doubts.length === 0) continue;
    if (!hasInstances(trial, old) && hierarchyOf(before).childrenOf(old).length > 0) continue;
    if (problem) return [problem];
    risks.push(...replay.doubts);
  }
  return risks;
}
