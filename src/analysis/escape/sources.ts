// Where does a value come from? The escape analysis' edges, read backward.
//
//   for (const name of ["save", "load"]) run(name);
//   function run(key: string) { return handlers[key]; }
//
// `key` comes from `name`, which is an element of the list, so its origins are the two strings. Where the trail cannot
// be followed, the place where it ends is the origin, so a caller that does not know that kind of node knows nothing.
import { ts } from "ts-morph";
import { memoizedWithin } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { libraryCallAt, targetsOf, type Callee } from "../calls/callees.js";
import { callersOf } from "../calls/callers.js";
import { libraryNameOf } from "../calls/library-names.js";
import { accessAt } from "../classes/member-uses.js";
import { isMemberDeclaration, memberNameOf } from "../classes/members.js";
import { mentionsOf, usesOfDeclaration } from "../syntax/mentions.js";
import {
  callOf,
  findRunning,
  givenParametersOf,
  isAssignment,
  isWritten,
  skipParentheses,
  unwrap,
  wrapped,
} from "../syntax/nodes.js";
import { declarationOf, originAt } from "../syntax/symbols.js";
import { typeAt } from "../syntax/types.js";
import { modelOf, roleAt } from "./library-models.js";
import { contentsOf, possibilitiesOf } from "./type-contents.js";
import { ELEMENT, keysMatch } from "./values.js";

/** A node whose value, or what that holds under some keys, is the value that was asked about. */
export interface Source {
  readonly node: ts.Node;
  readonly keys: readonly string[];
  /** The source that this one was found from. */
  readonly next: Source | undefined;
  /** The way leads through a field or a collection, where unrelated values may meet. */
  readonly isMerged: boolean;
  /** The calls whose results are being followed, so that a parameter leads back to just that call. */
  readonly calls: readonly (ts.CallExpression | ts.NewExpression)[];
}

type Step = Pick<Source, "node" | "keys"> & Partial<Pick<Source, "isMerged" | "calls">>;

const MOST_STEPS = 300;
const DEEPEST = 4;

export function returnedBy({ body }: Callee): ts.Expression[] {
  return body && ts.isBlock(body)
    ? findRunning(body, ts.isReturnStatement).flatMap(({ expression }) => expression ?? [])
    : body
      ? [body]
      : [];
}

/** The keys under which a declared type has a type parameter. */
function placesOf(checker: ts.TypeChecker, parameter: ts.Type, declared: ts.Type, depth = 0): string[][] {
  return possibilitiesOf(checker, declared).flatMap((type) => {
    if (type === parameter) return [[]];
    return (depth < 2 ? contentsOf(checker, type) : []).flatMap(({ keys, type: inner }) =>
      placesOf(checker, parameter, inner, depth + 1).map((rest) => [...keys, ...rest]),
    );
  });
}

/** Where a library's function takes what it hands out as one of its types: from its receiver, or from an argument. */
function throughSignature(
  { checker }: Project,
  declaration: ts.SignatureDeclaration,
  call: ts.CallExpression | ts.NewExpression,
  output: ts.Type,
  keys: readonly string[],
): Step[] {
  const owner = ts.isInterfaceDeclaration(declaration.parent) ? declaration.parent : undefined;
  const receiver = accessAt(unwrap(call.expression))?.receiver;
  const inputs = [
    ...(owner && receiver ? [{ node: receiver, type: typeAt(checker, owner) }] : []),
    ...givenParametersOf(declaration).flatMap((parameter, index) =>
      (call.arguments ?? []).slice(index, parameter.dotDotDotToken ? undefined : index + 1).map((node) => {
        const type = typeAt(checker, parameter);
        return { node, type: parameter.dotDotDotToken ? (type.getNumberIndexType() ?? type) : type };
      }),
    ),
  ];
  const parameters = [...(owner?.typeParameters ?? []), ...(declaration.typeParameters ?? [])].map((node) =>
    typeAt(checker, node),
  );
  return parameters.flatMap((parameter) =>
    placesOf(checker, parameter, output)
      .filter((place) => place.every((key, index) => keysMatch(key, keys[index] ?? "()")))
      .flatMap((place) =>
        inputs.flatMap(({ node, type }) =>
          placesOf(checker, parameter, type).map((from) => ({ node, keys: [...from, ...keys.slice(place.length)] })),
        ),
      ),
  );
}

const writesOf = memoizedWithin((project: Project, declaration: ts.NamedDeclaration): readonly ts.Node[] => {
  const isMember = isMemberDeclaration(declaration);
  const accesses = isMember
    ? mentionsOf(project.files, memberNameOf(declaration.name))
        .filter(
          (name) =>
            ts.isPropertyAccessExpression(name.parent) &&
            // A write on an untyped object may be to this field.
            (originAt(project.checker, name)?.declarations?.includes(declaration) ?? isWritten(name.parent)),
        )
        .map(({ parent }) => parent)
    : [];
  return [...accesses, ...(isMember && !ts.isParameter(declaration) ? [] : usesOfDeclaration(project, declaration))];
});

/** What is assigned to a variable or a field later on, or put into the collection that it holds. */
function laterValuesOf(project: Project, declaration: ts.NamedDeclaration, keys: readonly string[]): Step[] {
  return writesOf(project, declaration).flatMap((use): Step[] => {
    const { parent } = wrapped(use);
    if (isWritten(use))
      return [
        {
          node:
            isAssignment(parent) && parent.operatorToken.kind !== ts.SyntaxKind.PlusEqualsToken ? parent.right : parent,
          keys,
        },
      ];
    const [key, ...rest] = keys;
    const access = key === undefined ? undefined : accessAt(parent);
    if (key === undefined || !access) return [];
    const assignment = wrapped(access.node).parent;
    if (isAssignment(assignment) && isWritten(access.node))
      return keysMatch(access.name.startsWith("[") ? ELEMENT : access.name, key)
        ? [{ node: assignment.right, keys: rest, isMerged: true }]
        : [];
    const call = callOf(access.node);
    const method = call && libraryCallAt(project, call);
    const model = method && modelOf(method);
    if (!call || !model || roleAt(model, 0)?.keptIn !== "receiver") return [];
    const given = throughSignature(project, method, call, typeAt(project.checker, method.parent), keys);
    return given.filter(({ node }) => node !== access.receiver).map((step) => ({ ...step, isMerged: true }));
  });
}

function argumentsAt(
  parameter: ts.ParameterDeclaration,
  calls: readonly (ts.CallExpression | ts.NewExpression)[],
  keys: readonly string[],
): Step[] {
  const position = givenParametersOf(parameter.parent).indexOf(parameter);
  return calls.flatMap(({ arguments: all = [] }): Step[] => {
    const given: readonly ts.Expression[] = all;
    const spread = given.slice(0, position + 1).find(ts.isSpreadElement);
    if (parameter.dotDotDotToken)
      return (keys.length > 0 ? given.slice(position) : []).map((node) => ({ node, keys: keys.slice(1) }));
    return [spread ?? given[position] ?? []].flat().map((node) => ({ node, keys }));
  });
}

function stepFromParameter(
  project: Project,
  parameter: ts.ParameterDeclaration,
  { keys, calls }: Source,
): Step[] | undefined {
  const { checker } = project;
  const code = parameter.parent;
  const last = calls.at(-1);
  if (last && targetsOf(project, last).code.some((found) => found === code))
    return argumentsAt(parameter, [last], keys).map((step) => ({ ...step, calls: calls.slice(0, -1) }));
  const holder = wrapped(code).parent;
  const library = ts.isCallOrNewExpression(holder) && !callOf(code) ? libraryCallAt(project, holder) : undefined;
  if (library && ts.isCallOrNewExpression(holder) && libraryNameOf(library)?.library === "standard") {
    const slot = givenParametersOf(library)[holder.arguments?.findIndex((given) => unwrap(given) === code) ?? -1];
    const [expected] = slot
      ? possibilitiesOf(checker, typeAt(checker, slot)).flatMap((type) => type.getCallSignatures())
      : [];
    const symbol = expected?.parameters[givenParametersOf(code).indexOf(parameter)];
    const steps = symbol ? throughSignature(project, library, holder, checker.getTypeOfSymbol(symbol), keys) : [];
    return steps.length > 0 ? steps.filter(({ node }) => unwrap(node as ts.Expression) !== code) : undefined;
  }
  const callers = callersOf(project, code);
  const known = argumentsAt(parameter, callers.calls, keys);
  // The parameter stands for the callers that are not known.
  return callers.isComplete && callers.calls.length > 0 ? known : [...known, { node: parameter, keys }];
}

function stepFromDeclaration(project: Project, declaration: ts.Declaration, source: Source): Step[] | undefined {
  const { keys } = source;
  const own = (node: ts.Node | undefined, ...outer: string[]): Step[] =>
    node ? [{ node, keys: [...outer, ...keys] }] : [];
  if (declaration.getSourceFile().isDeclarationFile) return undefined;
  if (ts.isParameter(declaration)) {
    const given = stepFromParameter(project, declaration, source);
    return given && [...given, ...own(declaration.initializer), ...laterValuesOf(project, declaration, keys)];
  }
  if (ts.isBindingElement(declaration)) {
    const pattern = declaration.parent;
    const key = ts.isArrayBindingPattern(pattern)
      ? String(pattern.elements.indexOf(declaration))
      : accessAt(declaration)?.name;
    const whole = stepFromDeclaration(project, pattern.parent, {
      ...source,
      keys: declaration.dotDotDotToken ? keys : [key ?? ELEMENT, ...keys],
    });
    return whole && [...whole, ...own(declaration.initializer), ...laterValuesOf(project, declaration, keys)];
  }
  if (ts.isGetAccessor(declaration) && declaration.body) return returnedBy(declaration).flatMap((node) => own(node));
  if (!ts.isVariableDeclaration(declaration) && !ts.isPropertyDeclaration(declaration)) return undefined;
  const loop = declaration.parent.parent;
  if (ts.isForOfStatement(loop)) return own(loop.expression, ELEMENT);
  if (ts.isForInStatement(loop)) return own(loop);
  const steps = [
    ...own(declaration.initializer),
    ...(ts.isIdentifier(declaration.name) || ts.isPropertyDeclaration(declaration)
      ? laterValuesOf(project, declaration, keys)
      : []),
  ];
  return steps.length > 0 ? steps : undefined;
}

/** What a function returns, or a generator yields. */
function resultsOf(code: Callee, keys: readonly string[]): Step[] {
  if (!code.asteriskToken || !code.body) return returnedBy(code).map((node) => ({ node, keys }));
  if (keys[0] !== ELEMENT) return [{ node: code, keys }];
  return findRunning(code.body, ts.isYieldExpression).flatMap(({ expression, asteriskToken }) =>
    expression ? [{ node: expression, keys: asteriskToken ? keys : keys.slice(1) }] : [],
  );
}

function stepFromCall(
  project: Project,
  call: ts.CallExpression | ts.NewExpression,
  { keys, calls }: Source,
): Step[] | undefined {
  const {
    code,
    library: [declaration],
    isOpen,
  } = targetsOf(project, call);
  if (isOpen || (ts.isNewExpression(call) && (!declaration || keys.length === 0))) return undefined;
  if (!declaration)
    return calls.includes(call)
      ? undefined
      : code.flatMap((callee) => resultsOf(callee, keys)).map((step) => ({ ...step, calls: [...calls, call] }));
  const model = modelOf(declaration);
  const [first] = call.arguments ?? [];
  if (first && model && roleAt(model, 0)?.gives === "itself" && keys.length === 0) return [{ node: first, keys }];
  const returned = model?.isGeneric
    ? project.checker.getSignatureFromDeclaration(declaration)?.getReturnType()
    : undefined;
  if (ts.isNewExpression(call) && !first && model?.isGeneric) return [];
  const steps = returned ? throughSignature(project, declaration, call, returned, keys) : [];
  return steps.length > 0 ? steps : undefined;
}

function stepIntoLiteral(node: ts.Node, [key, ...rest]: readonly string[]): Step[] | undefined {
  if (key === undefined) return undefined;
  if (ts.isFunctionLike(node) && "body" in node)
    return key === "()" ? returnedBy(node).map((found) => ({ node: found, keys: rest })) : undefined;
  if (ts.isArrayLiteralExpression(node))
    return node.elements.flatMap((element, index): Step[] =>
      ts.isSpreadElement(element) || node.elements.some(ts.isSpreadElement) || keysMatch(String(index), key)
        ? [{ node: element, keys: rest }]
        : [],
    );
  if (!ts.isObjectLiteralExpression(node)) return undefined;
  return node.properties.flatMap((property): Step[] => {
    if (ts.isSpreadAssignment(property)) return [{ node: property.expression, keys: [key, ...rest] }];
    const name = memberNameOf(property.name);
    const value = ts.isPropertyAssignment(property)
      ? property.initializer
      : ts.isShorthandPropertyAssignment(property)
        ? property.name
        : property;
    return keysMatch(name.startsWith("[") ? ELEMENT : name, key) ? [{ node: value, keys: rest }] : [];
  });
}

/** One step back. Nothing, where the value is made here or the trail ends. */
function stepBack(project: Project, source: Source): Step[] | undefined {
  const { node, keys } = source;
  const same = (...nodes: ts.Node[]): Step[] => nodes.map((found) => ({ node: found, keys }));
  if (ts.isSpreadElement(node)) return [{ node: node.expression, keys: [ELEMENT, ...keys] }];
  if (!ts.isExpression(node) || keys.length > DEEPEST) return undefined;
  if (unwrap(node) !== node) return same((node as ts.ParenthesizedExpression).expression);
  if (ts.isAwaitExpression(node)) return same(node.expression);
  if (ts.isConditionalExpression(node)) return same(node.whenTrue, node.whenFalse);
  if (ts.isBinaryExpression(node)) {
    const operator = ts.tokenToString(node.operatorToken.kind) ?? "";
    return /^(\|\||\?\?)=?$/.test(operator)
      ? same(node.left, node.right)
      : ["&&", ",", "="].includes(operator)
        ? same(node.right)
        : undefined;
  }
  if (ts.isCallOrNewExpression(node)) return stepFromCall(project, node, source);
  const access = accessAt(node);
  if (!access?.receiver && !ts.isIdentifier(node)) return stepIntoLiteral(node, keys);
  const declaration = ts.isElementAccessExpression(node)
    ? undefined
    : declarationOf(originAt(project.checker, ts.isPropertyAccessExpression(node) ? node.name : node));
  const isNamed = declaration && (!access || isMemberDeclaration(declaration) || ts.isVariableDeclaration(declaration));
  if (isNamed)
    return stepFromDeclaration(project, declaration, access ? { ...source, calls: [] } : source)?.map((step) =>
      access ? { ...step, isMerged: true } : step,
    );
  if (!access?.receiver || declaration?.getSourceFile().isDeclarationFile) return undefined;
  return [{ node: access.receiver, keys: [access.name.startsWith("[") ? ELEMENT : access.name, ...keys] }];
}

export interface Tracing {
  /** Asks for what the value holds under these keys. */
  readonly keys?: readonly string[];
  readonly mostSteps?: number;
  /** Ends the trail at a source. */
  readonly endsAt?: (source: Source) => boolean;
}

/** Every source on the way back, the nearest first, and those at which the way ends. */
function trace(
  project: Project,
  start: ts.Node,
  { keys = [], mostSteps = MOST_STEPS, endsAt }: Tracing,
): { all: Source[]; ends: Source[] } {
  const all: Source[] = [{ node: start, keys, next: undefined, isMerged: false, calls: [] }];
  const seen = new Map([[start, new Set([keys.join()])]]);
  const ends: Source[] = [];
  for (const [index, source] of all.entries()) {
    const steps = index < mostSteps && !endsAt?.(source) ? stepBack(project, source) : undefined;
    if (!steps) ends.push(source);
    for (const step of steps ?? []) {
      const known = seen.get(step.node) ?? new Set<string>();
      if (known.has(step.keys.join())) continue;
      seen.set(step.node, known.add(step.keys.join()));
      all.push({ calls: source.calls, ...step, next: source, isMerged: source.isMerged || step.isMerged === true });
    }
  }
  return { all, ends };
}

/** Where a value is made, or where its trail ends. */
export function originsOf(project: Project, value: ts.Node, tracing: Tracing = {}): Source[] {
  return trace(project, value, tracing).ends;
}

/** An expression, and those that have its very value on the way back through variables, parameters and results. */
export function trailBackFrom(project: Project, value: ts.Expression, mostSteps = 40): ts.Expression[] {
  const isGetter = (node: ts.Node): boolean =>
    ts.isPropertyAccessExpression(node) && !!originAt(project.checker, node.name)?.declarations?.some(ts.isGetAccessor);
  const endsAt = ({ node }: Source): boolean =>
    (!!accessAt(node) && !isGetter(node)) || (ts.isCallOrNewExpression(node) && !!libraryCallAt(project, node));
  return trace(project, value, { mostSteps, endsAt })
    .all.filter(({ keys }) => keys.length === 0)
    .map(({ node }) => node)
    .filter(ts.isExpression)
    .map(skipParentheses);
}

/** The expressions that a value is taken from directly. */
export function directSourcesOf(project: Project, value: ts.Expression): ts.Expression[] {
  const steps = stepBack(project, { node: value, keys: [], next: undefined, isMerged: false, calls: [] }) ?? [];
  return steps.flatMap(({ node, keys }) => (keys.length === 0 && ts.isExpression(node) ? [node] : []));
}

/** What a parameter is given. Nothing, if not all its callers are known. */
export function argumentsFor(project: Project, parameter: ts.ParameterDeclaration): ts.Expression[] | undefined {
  const { calls, isComplete } = callersOf(project, parameter.parent);
  const given = argumentsAt(parameter, calls, [])
    .map(({ node }) => node)
    .filter(ts.isExpression);
  if (!isComplete || parameter.dotDotDotToken || given.some(ts.isSpreadElement)) return undefined;
  return parameter.initializer ? [...given, parameter.initializer] : given;
}
