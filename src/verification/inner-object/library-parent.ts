// What a parent with no source does with its `this`: it gives that to callbacks, puts it in events, and calls overrides.
import { ts } from "ts-morph";
import { calleesOf, functionsBehind, libraryCallAt, type Callee } from "../../analysis/calls/callees.js";
import { libraryNameOf } from "../../analysis/calls/library-names.js";
import { existsAtRunTime } from "../../analysis/classes/chain.js";
import { classNameOf, superCallOf } from "../../analysis/classes/classes.js";
import { accessAt } from "../../analysis/classes/member-uses.js";
import { membersOf } from "../../analysis/classes/members.js";
import { accessesNamed, referencesToClass } from "../../analysis/classes/references.js";
import { areCallersKnown } from "../../analysis/classes/self-calls.js";
import { usesOfDeclaration } from "../../analysis/syntax/mentions.js";
import { callOf, isAssignment, isWritten, parameterAt, unwrap, wrapped } from "../../analysis/syntax/nodes.js";
import { conflictAt } from "../../analysis/syntax/places.js";
import { declarationOf } from "../../analysis/syntax/symbols.js";
import { alternativesOf, supertypesOf, typeAt } from "../../analysis/syntax/types.js";
import { declarationAt, functionValuesOf, looseFunctionsIn, mayBeOneOf, ownThisesOf } from "../function-values.js";
import type { Problem } from "../problem.js";
import type { Blame, Trail } from "./trail.js";
import { doubtfulReceiver } from "../receivers.js";

const USE_THE_VARIABLE = "Have the callback use the variable that holds the instance.";
/** These never call a function that they are given. */
const CALLS_NOTHING = /\.(emit|off|remove(Event)?Listener|listenerCount)$/;
/** An event's members that give the object which dispatched it. */
const TARGETS = ["target", "currentTarget", "srcElement"];

type Call = ts.CallExpression | ts.NewExpression;

function accessesOf({ project, wrapping: { family } }: Trail, key: string): ts.Node[] {
  return accessesNamed(project.files, key)
    .filter(({ node }) => callOf(node)?.arguments.length !== 0)
    .filter(({ receiver }) => receiver && mayBeOneOf(project, family, receiver))
    .map(({ node }) => node);
}

function constructionsOf({ project, wrapping: { family, parents } }: Trail): Call[] {
  const creations = family.flatMap((node) => referencesToClass(project, node)).map(({ parent }) => parent);
  return [
    ...creations.filter(ts.isNewExpression),
    ...[...family, ...parents].flatMap((node) => superCallOf(node) ?? []),
  ].filter((call) => project.checker.getResolvedSignature(call)?.declaration?.getSourceFile().isDeclarationFile);
}

/** Follows an event that the inner object has dispatched, to where its target is read. */
class EventTrail {
  private readonly seen = new Set<ts.Node>();

  constructor(private readonly trail: Trail) {}

  followListener(listener: ts.Expression): void {
    const { project, wrapping } = this.trail;
    const { unbound, bound, possible, lost } = functionValuesOf(project, listener, wrapping.family);
    const handler = declarationOf(typeAt(project.checker, listener).getProperty("handleEvent"));
    const handlers: Callee[] = handler && ts.isMethodDeclaration(handler) && handler.body ? [handler] : [];
    const others = [...bound, ...lost].filter(ts.isExpression).flatMap((node) => functionsBehind(project, node));
    for (const code of [...unbound, ...handlers, ...others, ...possible]) this.followName(parameterAt(code, 0));
    if (lost.length > 0 && handlers.length + others.length === 0) this.doubt(listener);
  }

  followName(declaration: ts.Node | undefined): void {
    if (!declaration || this.seen.has(declaration)) return;
    if (!ts.isParameter(declaration) && !ts.isVariableDeclaration(declaration)) return;
    this.seen.add(declaration);
    const { name } = declaration;
    if (ts.isIdentifier(name)) for (const use of usesOfDeclaration(this.trail.project, declaration)) this.follow(use);
    else if (ts.isArrayBindingPattern(name)) this.doubt(name);
    else
      for (const element of name.elements.filter((found) => TARGETS.includes(accessAt(found)?.name ?? "")))
        this.trail.followName(element, this.blameFor(element));
  }

  private blameFor(node: ts.Node): Blame {
    return () => this.trail.escapeAt(node, "This reads the event's target", USE_THE_VARIABLE);
  }

  doubt(node: ts.Node): void {
    const { project } = this.trail;
    if (TARGETS.some((name) => accessesNamed(project.files, name).length > 0))
      this.trail.doubt(() => this.trail.escapeAt(node, "Code that gets the event from here may read its target"));
  }

  private follow(event: ts.Node): void {
    const { parent } = wrapped(event);
    const name = accessAt(parent)?.name;
    if (name !== undefined) {
      if (TARGETS.includes(name)) this.trail.follow(parent, this.blameFor(parent));
      else if (name === "composedPath") this.trail.problems.push(this.blameFor(parent)());
    } else if (ts.isVariableDeclaration(parent)) this.followName(parent);
    else if (ts.isCallExpression(parent) && accessAt(parent.expression)?.name !== "dispatchEvent") {
      const callees = calleesOf(this.trail.project, parent);
      const position = parent.arguments.findIndex((argument) => argument === wrapped(event));
      for (const code of callees) this.followName(parameterAt(code, position));
      if (callees.length === 0) this.doubt(event);
    } else if (!ts.isCallExpression(parent) && !isTested(parent)) this.doubt(event);
  }
}

function isTested(user: ts.Node): boolean {
  return ts.isBinaryExpression(user) && user.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword;
}

/** The positions at which a callback is offered the parent itself, as `forEach` offers its collection. */
function positionsOfParent({ project: { checker }, wrapping }: Trail, callback: ts.Expression): number[] {
  const lineage = supertypesOf(checker, wrapping.parentType).map((type) => type.getSymbol());
  const expected = checker.getContextualType(callback);
  const signatures = (expected ? alternativesOf(checker, expected) : []).flatMap((type) => type.getCallSignatures());
  return signatures.flatMap(({ parameters }) =>
    parameters.flatMap((parameter, position) => {
      const declaration = parameter.valueDeclaration;
      const written = declaration && ts.isParameter(declaration) ? declaration.type : undefined;
      // As it is declared, so that an element which is itself a collection does not count.
      const symbol = written && checker.getTypeFromTypeNode(written).getSymbol();
      return symbol && lineage.includes(symbol) ? [position] : [];
    }),
  );
}

function mayBeAFunction(checker: ts.TypeChecker, value: ts.Node): boolean {
  return alternativesOf(checker, typeAt(checker, value)).some(
    (type) =>
      type.getCallSignatures().length > 0 || type.flags & ts.TypeFlags.Any || type.getSymbol()?.name === "Function",
  );
}

function callbacksIn({ project: { checker } }: Trail, call: Call): ts.Expression[] {
  return (call.arguments ?? []).filter((given) =>
    [given, unwrap(given)].some((value) => mayBeAFunction(checker, value)),
  );
}

/** The language's own methods call a callback with no `this`, or with the one that they are given for it. */
function givesThis(member: ts.Node | undefined): boolean {
  const { library, name = "" } = (member && libraryNameOf(member)) ?? {};
  return !CALLS_NOTHING.test(name) && (library !== "standard" || /\.(addEventListener|on[a-z]+)$/.test(name));
}

function blameCallback(trail: Trail, user: ts.Node): Problem {
  return trail.escapeAt(user, `${trail.parentName} gives this callback its own object`, USE_THE_VARIABLE);
}

/** A constructor may make methods of its options, as a stream does of `read`. */
function followOptions(trail: Trail, call: Call): void {
  const options = (call.arguments ?? []).map(unwrap).filter(ts.isObjectLiteralExpression);
  for (const option of options.flatMap(({ properties }) => [...properties])) {
    const code = ts.isPropertyAssignment(option) ? unwrap(option.initializer) : option;
    if (ts.isMethodDeclaration(code) || ts.isFunctionExpression(code))
      for (const keyword of ownThisesOf(code)) trail.follow(keyword, () => blameCallback(trail, code));
  }
}

function followCall(trail: Trail, events: EventTrail, call: Call, member: ts.Node | undefined): void {
  const name = (member && libraryNameOf(member)?.name) ?? "";
  const [first, second] = call.arguments ?? [];
  if (name.endsWith(".dispatchEvent") && first) events.followName(declarationAt(trail.project, unwrap(first)));
  if (name.endsWith(".addEventListener") && second) events.followListener(second);
  for (const callback of CALLS_NOTHING.test(name) ? [] : callbacksIn(trail, call)) {
    if (givesThis(member)) trail.followReceiver(callback, (user) => blameCallback(trail, user));
    for (const position of positionsOfParent(trail, callback))
      trail.followCallback(callback, position, () => blameCallback(trail, callback));
  }
}

function followAccess(trail: Trail, events: EventTrail, access: ts.Node, member: ts.Declaration): void {
  const { project, wrapping } = trail;
  const [call, { parent }] = [callOf(access), wrapped(access)];
  if (call) followCall(trail, events, call, member);
  else if (!givesThis(member)) return;
  else if (isAssignment(parent) && isWritten(access)) {
    if (mayBeAFunction(project.checker, parent.right))
      trail.followReceiver(parent.right, (user) => blameCallback(trail, user));
  } else if (ts.isFunctionLike(member) && member.parameters.some((found) => mayBeAFunction(project.checker, found))) {
    // As in `job.on.bind(job)`: what the method is given cannot be seen from here.
    if (looseFunctionsIn(project).length > 0) trail.problems.push(doubtfulReceiver(wrapping.old, access));
  }
}

function doubtOverrides(trail: Trail): void {
  const { family, old } = trail.wrapping;
  for (const member of family.flatMap((node) => [...membersOf(node).values()])) {
    const inherited = member.isStatic || !existsAtRunTime(member) ? undefined : trail.inherited(member.key);
    if (!inherited?.getSourceFile().isDeclarationFile || areCallersKnown(inherited)) continue;
    const message = `${trail.parentName} has no source to show when it uses ${member.name}, and may miss this override once it is a separate object from the ${classNameOf(old)}.`;
    const check = trail.wrapping.bridged.has(member.key)
      ? `Check that its constructor does not use ${member.name}.`
      : `Check that its own code does not use ${member.name}.`;
    trail.problems.push({
      conflict: conflictAt(member.declarations[0], "hidden-member", message, check),
      isRisk: true,
    });
  }
}

export function followLibraryParent(trail: Trail): void {
  const events = new EventTrail(trail);
  for (const call of constructionsOf(trail)) {
    followCall(trail, events, call, trail.project.checker.getResolvedSignature(call)?.declaration);
    followOptions(trail, call);
  }
  // A callback may reach more members, which this loop then comes to as well.
  for (const key of trail.reached) {
    const member = trail.inherited(key);
    if (member?.getSourceFile().isDeclarationFile)
      for (const access of accessesOf(trail, key)) followAccess(trail, events, access, member);
  }
  // A library that is lent the inner object may listen to it, and hand the events on.
  for (const loan of trail.reached.has("dispatchEvent") ? trail.wrapping.loans : [])
    if (ts.isCallOrNewExpression(loan) && libraryCallAt(trail.project, loan)) events.doubt(loan);
  doubtOverrides(trail);
}
