// The arguments judge: in each kept or moved call, each parameter gets the argument that it got, in every declaration
// that the call can run.
//
// If `resize(width, height)` becomes `resize(height, width)`, then `box.resize(4, 3)` must become `box.resize(3, 4)`,
// whether the plan edited that call or overlooked it. So it looks at the calls whose arguments the edit changes, and at
// all calls of the functions whose parameters it moves.
//
// It sees the calls that the types show. `super(…)` is the construction judge's.
import { ts } from "ts-morph";
import { calleesOf } from "../analysis/calls/callees.js";
import { hierarchyOf } from "../analysis/classes/hierarchy.js";
import { familyOfMember } from "../analysis/classes/member-family.js";
import { memberNameOf } from "../analysis/classes/members.js";
import { accessesNamed, referencesToClass } from "../analysis/classes/references.js";
import { isConstant } from "../analysis/effects/constants.js";
import { usesOfDeclaration } from "../analysis/syntax/mentions.js";
import { callOf, findAll, givenParametersOf, isReference, isSuper, isThis } from "../analysis/syntax/nodes.js";
import { conflictAt } from "../analysis/syntax/places.js";
import { declarationOf, symbolAt } from "../analysis/syntax/symbols.js";
import { unique } from "../model/collections.js";
import type { Project } from "../workspace/project.js";
import { imagesOfOperation, isCall, originOfOperation, type Call } from "./operations.js";
import { imagesOfFunction, namesakesIn, originOfFunction, positionsIn } from "./parameters.js";
import { editedBefore, type Trial, type Problem } from "./problem.js";
import { isWithin, readsAlike } from "./source-map.js";
import { accessAt } from "../analysis/classes/member-uses.js";

function isLeftOut(argument: ts.Expression | undefined): boolean {
  return !argument || (ts.isIdentifier(argument) && argument.text === "undefined");
}

/** What a new name holds, where the edit works an argument out ahead of its call. */
function valueHeldBy({ after, map }: Trial, name: ts.Expression): ts.Expression | undefined {
  const holder = isReference(name) ? declarationOf(symbolAt(after.checker, name)) : undefined;
  if (!holder || map.originOf(holder)) return undefined;
  if (ts.isVariableDeclaration(holder)) return holder.initializer;
  return ts.isParameter(holder)
    ? callOf(holder.parent)?.arguments[holder.parent.parameters.indexOf(holder)]
    : undefined;
}

function isSameArgument(
  trial: Trial,
  call: Call,
  old: ts.Expression | undefined,
  argument: ts.Expression | undefined,
): boolean {
  if (!old || !argument) return isLeftOut(old) && isLeftOut(argument);
  const held = valueHeldBy(trial, argument);
  if (held && isSameArgument(trial, call, old, held)) return true;
  const origins = trial.map.originsWithin(argument);
  const comesFrom = (source: ts.Node): boolean => origins.some((origin) => isWithin(source, origin));
  if (comesFrom(old)) return true;
  const others = call.arguments ?? [];
  if (readsAlike(old, argument) && (origins.length === 0 || isConstant(old))) return true;
  if (others.some((other) => comesFrom(other) || readsAlike(other, argument)) || isConstant(argument)) return false;
  // Other new code is a rewriting in place, as of `this` to `this.list`.
  return !held;
}

/** The `f` of `f.call(object, …)` or `f.apply(object, […])`, and which of the two it is. */
function borrowingIn(
  { checker }: Project,
  call: Call,
): { readonly how: string; readonly signature: ts.Signature } | undefined {
  const { name = "", receiver } = accessAt(call.expression) ?? {};
  const [signature] =
    receiver && /^(call|apply)$/.test(name) ? checker.getTypeAtLocation(receiver).getCallSignatures() : [];
  return signature && { how: name, signature };
}

function signatureOf(project: Project, call: Call): ts.SignatureDeclaration | undefined {
  const { declaration } = borrowingIn(project, call)?.signature ?? project.checker.getResolvedSignature(call) ?? {};
  return declaration && !ts.isJSDocSignature(declaration) ? declaration : undefined;
}

/** What a call gives to the parameters. Nothing, where it applies an array that is made elsewhere. */
function argumentsOf(project: Project, call: Call): readonly ts.Expression[] | undefined {
  const [written, how] = [call.arguments ?? [], borrowingIn(project, call)?.how];
  if (how !== "apply") return written.slice(how ? 1 : 0);
  return written[1] && ts.isArrayLiteralExpression(written[1]) ? written[1].elements : undefined;
}

/** Code that only hands its `...args` on to one call gives them the meaning that they have there. */
function finalTakerOf(
  project: Project,
  code: ts.SignatureDeclaration,
  seen: readonly ts.Node[] = [],
): ts.SignatureDeclaration {
  const [rest] = givenParametersOf(code);
  const [use, other] = rest?.dotDotDotToken && !seen.includes(code) ? usesOfDeclaration(project, rest) : [];
  const call = use && !other && ts.isSpreadElement(use.parent) ? use.parent.parent : undefined;
  const next = call && isCall(call) && call.arguments?.length === 1 ? signatureOf(project, call) : undefined;
  return next && project.owns(next.getSourceFile()) ? finalTakerOf(project, next, [...seen, code]) : code;
}

/** Such a call is judged at the calls of the method that it stands in. */
function onlyHandsOn(project: Project, call: Call): boolean {
  const [only] = call.arguments ?? [];
  const rest = only && ts.isSpreadElement(only) ? declarationOf(symbolAt(project.checker, only.expression)) : undefined;
  if (!rest || !ts.isParameter(rest) || givenParametersOf(rest.parent)[0] !== rest) return false;
  return ts.isMethodDeclaration(rest.parent) && finalTakerOf(project, rest.parent) !== rest.parent;
}

function misboundIn(
  trial: Trial,
  [old, call]: readonly [Call, Call],
  [was, is]: readonly [ts.SignatureDeclaration, ts.SignatureDeclaration],
): ts.ParameterDeclaration | undefined {
  const { before, after, map } = trial;
  const [given, passed] = [argumentsOf(before, old), argumentsOf(after, call)];
  if (!given || !passed) return undefined;
  // Where an argument has become the receiver, the others have closed up.
  const receiver = accessAt(call.expression)?.receiver;
  const isTurned =
    !!receiver && map.originsWithin(receiver).some((origin) => given.some((argument) => isWithin(argument, origin)));
  const positions = (isTurned ? namesakesIn : positionsIn)(map, was, is);
  const spreadAt = given.findIndex(ts.isSpreadElement);
  return givenParametersOf(was).find((parameter, from) => {
    const to = positions[from];
    if (to === undefined) return false;
    // Behind a spread, there is no telling which value stands where.
    if (spreadAt >= 0 && spreadAt < from) return to !== from && passed.findIndex(ts.isSpreadElement) === spreadAt;
    const count = parameter.dotDotDotToken ? Math.max(given.length - from, passed.length - to, 0) : 1;
    return Array.from({ length: count }).some(
      (_slot, index) => !isSameArgument(trial, old, given[from + index], passed[to + index]),
    );
  });
}

function judgeCall(trial: Trial, old: Call, call: Call): Problem[] {
  const { before, after, map, claims } = trial;
  const [was, is] = [signatureOf(before, old), signatureOf(after, call)];
  if (!was || !is || isSuper(old.expression)) return [];
  if (onlyHandsOn(before, old) && onlyHandsOn(after, call)) return [];
  const ran: readonly ts.Node[] = calleesOf(before, old);
  const bodies = calleesOf(after, call).flatMap((code) => {
    const origin = originOfFunction(map, code);
    return origin && ran.includes(origin) ? [[origin, code] as const] : [];
  });
  // An interface's method leads to every method of its name, related or not.
  const canRun = (code: ts.Node): boolean =>
    !ts.isMethodSignature(was) || familyOfMember(before, was).declarations.some((found) => found === code);
  for (const pair of [[was, is] as const, ...bodies]) {
    const takers = [finalTakerOf(before, pair[0]), finalTakerOf(after, pair[1])] as const;
    const isHandedOn = takers[0] !== pair[0] && takers[1] !== pair[1];
    const parameter = claims.redefines(pair[0])
      ? undefined
      : misboundIn(trial, [old, call], isHandedOn ? takers : pair);
    if (!parameter || !canRun(pair[0])) continue;
    const message = `This call would give ${parameter.name.getText()} another value than it does now.`;
    return [{ conflict: conflictAt(old, "argument-binding", message, "Change this call by hand."), node: call }];
  }
  return [];
}

/** The calls that name a function or its class, some of which may run other code. */
function callsNaming(project: Project, code: ts.SignatureDeclaration): Call[] {
  const callees = ts.isConstructorDeclaration(code)
    ? hierarchyOf(project)
        .familyOf(code.parent)
        .flatMap((node) => [...referencesToClass(project, node), ...findAll(node, isThis)])
    : ts.isFunctionDeclaration(code)
      ? usesOfDeclaration(project, code)
      : code.name
        ? accessesNamed(project.files, memberNameOf(code.name)).map(({ node }) => node)
        : [];
  return callees.flatMap((callee) => ts.findAncestor(callee, isCall) ?? []);
}

export function changedArguments(trial: Trial): Problem[] {
  const { before, edited, map } = trial;
  const movesParameters = (code: ts.SignatureDeclaration): boolean =>
    map.touches(code) &&
    imagesOfFunction(map, code).some((image) =>
      positionsIn(map, code, image).some((to, from) => to !== undefined && to !== from),
    );
  const ofChangedFunctions = editedBefore(trial)
    .flatMap((file) => findAll(file, ts.isFunctionLike))
    .filter(movesParameters)
    .flatMap((code) => callsNaming(before, code));
  const withOtherArguments = edited
    .flatMap((file) => findAll(file, isCall))
    .flatMap((call) => {
      const old = originOfOperation(map, call);
      if (!old || !isCall(old) || !map.touches(old)) return [];
      const [given, passed] = [old.arguments ?? [], call.arguments ?? []];
      const isAsItWas =
        given.length === passed.length &&
        given.every((argument, position) => isSameArgument(trial, old, argument, passed[position]));
      return isAsItWas ? [] : [old];
    });
  return unique([...withOtherArguments, ...ofChangedFunctions]).flatMap((old) =>
    imagesOfOperation(map, old)
      .filter(isCall)
      .flatMap((call) => judgeCall(trial, old, call)),
  );
}
