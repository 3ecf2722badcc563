import { ts } from "ts-morph";
import { accessAt } from "../../analysis/classes/member-uses.js";
import {
  childrenOf,
  findAll,
  givenParametersOf,
  isContainer,
  isPlainAssignment,
  isSuper,
  isVariableName,
  lastNameOf,
  spanOf,
  thisOwnerOf,
} from "../../analysis/syntax/nodes.js";
import { Destination } from "../../editing/destination.js";
import type { Draft } from "../../editing/draft.js";
import { parameterNameOf } from "../../editing/members/signatures.js";
import { relisting, type ListItem } from "../../editing/text/lists.js";
import type { NestedEdits } from "../../editing/text/nested-edits.js";
import { lines } from "../../editing/text/writer.js";
import { getOrCreate, isDefined, unique } from "../../model/collections.js";
import { camelCase, capitalize, firstFree, isIdentifier } from "../../model/words.js";
import type { SignatureChange } from "./changes.js";
import type { Call } from "./signatures.js";
import type { ParameterLists } from "./write-parameters.js";
import type { Project } from "../../workspace/project.js";
import { passedBy, type Passed } from "./positions.js";
import { isRepeatable } from "../../analysis/effects/repeatable.js";
import { canBeDropped, caughtFailureOf, changesNothing, clashOf, isTimeless } from "../../analysis/effects/effects.js";

/** A statement that is the whole body of a loop or a branch, without braces. */
function isBareBody(node: ts.Node): boolean {
  return ts.isStatement(node) && (ts.isIterationStatement(node.parent, false) || ts.isIfStatement(node.parent));
}

function partsOfPlace(place: ts.Node): ts.Node[] {
  return ts.isPropertyAccessExpression(place) ? [place.expression] : ts.isIdentifier(place) ? [] : childrenOf(place);
}

/** The statement ahead of which a call's arguments can be worked out, since nothing in it runs before them. */
function statementLedBy(project: Project, call: Call["node"]): ts.Node | undefined {
  let node: ts.Node = call;
  for (; !isContainer(node.parent) && !isBareBody(node); node = node.parent) {
    const { parent } = node;
    const isSometimes = ts.isBinaryExpression(parent)
      ? parent.right === node && parent.operatorToken.kind !== ts.SyntaxKind.EqualsToken
      : ts.isConditionalExpression(parent) || ts.isOptionalChain(parent);
    const isPlain =
      ts.isExpression(parent) ||
      ts.isExpressionStatement(parent) ||
      ts.isReturnStatement(parent) ||
      ts.isThrowStatement(parent) ||
      ts.isPropertyAssignment(parent) ||
      ts.isVariableDeclaration(parent) ||
      ts.isVariableDeclarationList(parent) ||
      ts.isVariableStatement(parent);
    // A place to assign and a method to call are found first, from their objects and keys.
    const isPlace = isPlainAssignment(parent) || ts.isCallExpression(parent);
    const earlier = childrenOf(parent)
      .filter((sibling) => sibling.end <= node.pos)
      .flatMap((sibling, index) => (isPlace && index === 0 ? partsOfPlace(sibling) : [sibling]));
    if (
      isSometimes ||
      !isPlain ||
      ts.isFunctionLike(parent) ||
      earlier.some((sibling) => !isTimeless(project, sibling))
    )
      return undefined;
  }
  return node;
}

/**
 * Whether a tuple can still be spread. One that ended the call must go on ending it: it may be longer than its type
 * says, which did no harm there.
 */
function staysWhole(elements: readonly Passed[], given: readonly Passed[], kept: readonly unknown[]): boolean {
  const [start, last] = [kept.indexOf(elements[0]), elements.at(-1)];
  return (
    start >= 0 &&
    elements.every((value, index) => kept[start + index] === value) &&
    (given.at(-1) !== last || kept.at(-1) === last)
  );
}

/** Gives each call its arguments in the new arrangement. Those with effects are still evaluated, in the old order. */
export class CallWriter {
  private readonly hoisted = new Map<ts.Node, string[]>();

  constructor(
    private readonly draft: Draft,
    private readonly lists: ParameterLists,
    private readonly edits: NestedEdits,
  ) {}

  plan(change: SignatureChange): void {
    for (const call of change.signature.calls)
      this.edits.add(call.node.end - (call.node.arguments?.pos ?? call.node.end), () => {
        this.write(call, change);
      });
  }

  private write(call: Call, { arrangement, model }: SignatureChange): void {
    const { draft, edits, lists } = this;
    const { node, offset } = call;
    const here = Destination.at(draft, node);
    const given = passedBy(draft.checker, call);
    const parameters = givenParametersOf(model);
    const isThreaded =
      isSuper(node.expression) ||
      isSuper(accessAt(node.expression)?.receiver ?? node) ||
      ts.findAncestor(node, ts.isFunctionLike) === model;
    const within = isThreaded ? thisOwnerOf(node) : undefined;
    const placed = arrangement.flatMap((place): (Passed | string | undefined)[] => {
      if (typeof place !== "number")
        return [lists.nameIn(within, place) ?? (place.value && lists.codeOf(place.value, here))];
      return parameters[place]?.dotDotDotToken ? given.slice(place) : [given[place]];
    });
    const values = [...placed, ...(parameters.at(-1)?.dotDotDotToken ? [] : given.slice(parameters.length))];
    const kept = values.slice(0, values.findLastIndex(isDefined) + 1);
    if (kept.length === given.length && kept.every((value, index) => value === given[index])) return;

    const argumentsOf = (some: typeof kept): ts.Expression[] =>
      unique(some.flatMap((value) => (typeof value === "object" ? [value.argument] : [])));
    const elementsOf = (argument: ts.Expression): Passed[] => given.filter((value) => value.argument === argument);
    const unpacked = argumentsOf(given.filter(({ element }) => element !== undefined)).filter(
      (spread) => argumentsOf(kept).includes(spread) && !staysWhole(elementsOf(spread), given, kept),
    );
    const misplaced = this.mustGoFirst(argumentsOf(given), argumentsOf(kept), unpacked);
    // The receiver is evaluated before any argument, so it goes ahead with them if they could change it.
    const receiver = accessAt(node.expression)?.receiver;
    const isOvertaken = (found: ts.Expression): boolean =>
      misplaced.some((argument) => clashOf(draft.project, found, argument));
    const overtaken = receiver && isOvertaken(receiver) ? receiver : undefined;
    const early = [...(overtaken ? [overtaken] : []), ...misplaced];
    const isUsed = (value: ts.Expression): boolean => value === overtaken || argumentsOf(kept).includes(value);
    const locals = new Map(
      given
        .filter((value) => misplaced.includes(value.argument) && (kept.includes(value) || !isUsed(value.argument)))
        .map((value) => [value, this.nameFor(value.argument, parameters[given.indexOf(value)])]),
    );
    /** The name, or for a spread the pattern, that takes what is evaluated ahead of the call. */
    const bindingFor = (argument: ts.Expression): string => {
      if (argument === overtaken) return this.nameFor(argument, undefined);
      const taken = elementsOf(argument).map((value) => locals.get(value) ?? "");
      if (!ts.isSpreadElement(argument) || !isUsed(argument)) return taken[0] ?? "";
      const isTuple = elementsOf(argument).some(({ element }) => element !== undefined);
      return `[${isTuple ? "" : "..."}${taken.slice(0, taken.findLastIndex(Boolean) + 1).join(", ")}]`;
    };
    const names = new Map(early.map((argument) => [argument, bindingFor(argument)]));
    const valueOf = (argument: ts.Expression): string =>
      edits.copy(here, ts.isSpreadElement(argument) ? argument.expression : argument);
    const itemsFor = (value: Passed): ListItem[] => {
      const { argument, element } = value;
      const was = element ? undefined : argument;
      const local = locals.get(value);
      if (local) return [{ code: ts.isSpreadElement(argument) && element === undefined ? `...${local}` : local, was }];
      if (unpacked.includes(argument)) return [{ code: `${valueOf(argument)}[${String(element)}]`, was }];
      return was ? [{ code: edits.copy(here, argument), was }] : [];
    };
    const leading = (node.arguments ?? []).slice(0, offset).map((argument) => ({ argument }));
    const items = [...leading, ...kept].flatMap((value) =>
      typeof value === "object" ? itemsFor(value) : [{ code: value ?? "undefined" }],
    );
    const list = node.arguments
      ? relisting(here.file, node.arguments, items)
      : { start: node.end, end: node.end, text: `(${items.map(({ code }) => code).join(", ")})` };
    const statement = early.length > 0 ? statementLedBy(draft.project, node) : undefined;
    const rewrites = [list, ...(overtaken ? [{ ...spanOf(overtaken), text: String(names.get(overtaken)) }] : [])];
    if (early.length > 0 && (ts.isOptionalChain(node) || (!statement && isSuper(node.expression)))) {
      const message = "These arguments have effects, and could not be evaluated in their old order here.";
      draft.conflict(node, "evaluation-order", message, "Store them in constants first.");
    } else if (statement) {
      const declared = early.map(
        (argument) => (isUsed(argument) ? `const ${String(names.get(argument))} = ` : "") + valueOf(argument),
      );
      const constants = declared.map((code) => here.write.statement(code));
      if (isBareBody(statement)) {
        const text = here.write.braces(
          lines(...constants, here.copy(statement, { edits: rewrites, home: node.getSourceFile() })),
        );
        edits.replace(here.file, { start: statement.pos, end: statement.end, text: ` ${text}` });
        return;
      }
      here.file.insertBefore(statement, lines(...constants), { tight: true });
    } else if (early.length > 0) {
      const code = here.copy(node, { edits: rewrites, home: node.getSourceFile() });
      const taken = early.map((argument) => (isUsed(argument) ? "" : "_") + String(names.get(argument)));
      edits.replace(here.file, {
        ...spanOf(node),
        text: `((${taken.join(", ")}) => ${code})(${early.map(valueOf).join(", ")})`,
      });
      return;
    }
    for (const rewrite of rewrites) edits.replace(here.file, rewrite);
  }

  /** The arguments that have to be evaluated ahead of the call, because it would drop, swap or repeat their effects. */
  private mustGoFirst(
    given: readonly ts.Expression[],
    kept: readonly unknown[],
    unpacked: readonly ts.Expression[],
  ): ts.Expression[] {
    const { project } = this.draft;
    const isReadAtOnce = (argument: ts.Expression): boolean =>
      unpacked.includes(argument) &&
      ts.isSpreadElement(argument) &&
      (given.some((other) => other !== argument && !changesNothing(project, other)) ||
        !ts.isLeftHandSideExpression(argument.expression) ||
        !isRepeatable(project, argument.expression));
    const isMisplaced = (argument: ts.Expression, index: number): boolean =>
      kept.includes(argument)
        ? isReadAtOnce(argument) ||
          given.some(
            (other, turn) =>
              kept.includes(other) &&
              turn < index !== kept.indexOf(other) < kept.indexOf(argument) &&
              (turn < index ? clashOf(project, other, argument) : clashOf(project, argument, other)),
          )
        : !canBeDropped(project, argument);
    return given
      .slice(0, given.findLastIndex(isMisplaced) + 1)
      .filter((argument) =>
        kept.includes(argument)
          ? isReadAtOnce(argument) || !isTimeless(project, argument) || !!caughtFailureOf(project, argument)
          : !canBeDropped(project, argument),
      );
  }

  private nameFor(argument: ts.Expression, parameter: ts.ParameterDeclaration | undefined): string {
    const scope = ts.findAncestor(argument, ts.isFunctionLike) ?? argument.getSourceFile();
    const taken = getOrCreate(this.hoisted, scope, () =>
      findAll(scope, ts.isIdentifier)
        .filter(isVariableName)
        .map(({ text }) => text),
    );
    const stem = parameter
      ? parameterNameOf(parameter)
      : camelCase(lastNameOf(argument)?.replace(/^[#_]+/, "") ?? "value");
    const name = firstFree(
      [stem, `next${capitalize(stem)}`].filter(isIdentifier),
      (found) => taken.includes(found) || this.draft.fileOf(argument).isTaken(this.draft.checker, found, argument),
    );
    taken.push(name);
    return name;
  }
}
