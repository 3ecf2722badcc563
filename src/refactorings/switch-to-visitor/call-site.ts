import { ts } from "ts-morph";
import { canComplete } from "../../analysis/syntax/control-flow.js";
import { contains, findAll, wrapped } from "../../analysis/syntax/nodes.js";
import { placeOf } from "../../analysis/syntax/places.js";
import { areEquivalent } from "../../analysis/syntax/types.js";
import { flowOf, isOnlyAGuard } from "../../analysis/type-switch/handback.js";
import { codeOf, statementsOf, type Branch } from "../../analysis/type-switch/model.js";
import { bodyOf, remarksOn, type Body } from "../../editing/branches/bodies.js";
import { Convention } from "../../editing/branches/convention.js";
import { replaceSwitch } from "../../editing/branches/replace-switch.js";
import { resultType } from "../../editing/branches/result-type.js";
import { Destination, type Rewrite } from "../../editing/destination.js";
import { lines, words } from "../../editing/text/writer.js";
import { groupBy, isDefined, unique } from "../../model/collections.js";
import { camelCase, capitalize, firstFree, wordsOf } from "../../model/words.js";
import { dropCopies, noteDropped } from "../shared/type-switches.js";
import type { Dispatch, Site, VisitMethod } from "./dispatch.js";
import { assignedIn, insistNoneIsReadonly, reassertAfter, reassertion, redeclareAssigned } from "./narrowing.js";
import { unmarked } from "../../editing/text/marks.js";

/** What plain code would get wrong with the compiler. Each is tried only once it has. */
export interface Repairs {
  readonly redeclaresLocals: boolean;
  readonly reassertsNarrowing: boolean;
  readonly annotatesResults: boolean;
}

/** Replaces the switch with a call that passes a visitor, whose methods are the branches. */
export class CallSite {
  private readonly here: Destination;
  private readonly convention: Convention;
  private readonly live: Branch[];
  private readonly prelude: string[] = [];
  private readonly helperNames: string[] = [];
  /** The subject may be null, and `accept` cannot be called on that. */
  private readonly checksNull: boolean;
  /** Null is all that reaches the remainder, which then leaves: it can stay where it is, as a guard. */
  private readonly guardsNull: boolean;

  constructor(
    private readonly site: Site,
    private readonly dispatch: Dispatch,
    private readonly repairs: Repairs,
  ) {
    const { draft, model, subject } = site;
    const { remainder } = model;
    this.here = Destination.at(draft, model.nodes[0]);
    const hasRest = dispatch.methods.some(({ branch }) => !branch);
    const testsThroughNull =
      model.lead.kind === "instanceof" || findAll(subject.expression.parent, ts.isOptionalChain).length > 0;
    this.checksNull = subject.mayBeMissing && !dispatch.takesNull && testsThroughNull;
    this.guardsNull =
      this.checksNull &&
      !hasRest &&
      !!remainder &&
      !remainder.expression &&
      isOnlyAGuard(draft.checker, remainder) &&
      !canComplete(statementsOf(remainder), draft.checker);
    const reachesRemainder = hasRest || (this.checksNull && !this.guardsNull);
    this.live = unique(
      [...dispatch.methods.map(({ branch }) => branch), reachesRemainder ? remainder : undefined].filter(isDefined),
    );
    this.convention = new Convention(
      draft,
      model,
      this.live,
      flowOf(draft.checker, model, this.live, reachesRemainder && !remainder),
      { mixesAsync: true },
    );
  }

  write(): void {
    const { draft, model, subject } = this.site;
    const { here, convention } = this;
    const { handback } = convention.flow;
    const assigned = assignedIn(this.live).filter(
      (target) => handback.kind !== "assign" || !handback.assignments.has(target.parent.parent),
    );
    insistNoneIsReadonly(draft, assigned);
    if (this.repairs.redeclaresLocals) redeclareAssigned(draft, model, assigned);
    if (this.repairs.reassertsNarrowing)
      reassertAfter(
        here,
        model,
        [...assigned, subject.expression],
        handback.kind === "return" && handback.fallback !== undefined,
      );
    noteDropped(draft, model, this.guardsNull && model.remainder ? [...this.live, model.remainder] : this.live);

    dropCopies(draft, subject);
    const written = here.copy(subject.expression);
    const value = this.dispatch.takesNull || ts.isLeftHandSideExpression(subject.expression) ? written : `(${written})`;
    if (this.guardsNull && model.remainder) {
      const guard = lines(
        ...statementsOf(model.remainder).map((statement) => here.copy(statement, { home: statement.getSourceFile() })),
      );
      this.prelude.push(guard.includes("\n") ? here.write.block(`if (!${value})`, guard) : `if (!${value}) ${guard}`);
    }
    const groups = groupBy(this.dispatch.methods, ({ branch }) => branch);
    const handlers = new Map(
      [...groups].flatMap(([branch, methods]) => this.handlers(branch ?? model.remainder, methods)),
    );
    const whenNull = this.checksNull && !this.guardsNull ? this.whenNull() : undefined;
    const [open, close] = this.dispatch.call(
      here,
      value,
      this.checksNull && !this.guardsNull && whenNull === undefined,
    );
    const call =
      open + here.write.brokenBraces(this.dispatch.methods.flatMap((method) => handlers.get(method) ?? [])) + close;
    const conditional =
      whenNull &&
      `${value}\n${here.write.indent(`? ${call.replaceAll("\n", "\n" + here.write.style.indent)}\n: ${whenNull}`)}`;
    replaceSwitch(convention, {
      call: conditional ?? call,
      isConditional: conditional !== undefined,
      prelude: this.prelude,
    });
  }

  /** What a null subject comes to, unless that is nothing. */
  private whenNull(): string | undefined {
    const body = bodyOf(this.convention, this.site.model.remainder, this.here);
    if (body.statements === "" || unmarked(body.expression ?? "") === "undefined") return undefined;
    if (body.expression !== undefined && !this.convention.isAsync) return body.expression;
    return `${this.helper(`no${capitalize(this.site.subject.name)}`, this.arrow([], body))}()`;
  }

  private helper(stem: string, arrow: string): string {
    const name = this.convention.freeName([stem], this.helperNames);
    this.helperNames.push(name);
    this.prelude.push(this.here.write.statement(`const ${name} = ${arrow}`));
    return name;
  }

  private handlers(branch: Branch | undefined, methods: readonly VisitMethod[]): [VisitMethod, string][] {
    const inline = (method: VisitMethod): string => {
      const { parameter, body } = this.convert(branch, [method]);
      return this.arrow(parameter ? [parameter] : [], body, method.name.length + 2);
    };
    const { parameter, body } = this.convert(branch, methods);
    const types = parameter ? methods.map(({ typeAt }) => typeAt) : [];
    const canShare =
      methods.length > 1 &&
      (body.statements.includes("\n") || (!!parameter && methods.some(({ isUnreachable }) => isUnreachable))) &&
      ts.isStatement(this.site.model.nodes[0]) &&
      types.every(isDefined);
    const [first] = methods;
    const stem = `on${methods.length === 2 ? methods.map(({ name }) => name.slice("visit".length)).join("Or") : `${first?.name.slice("visit".length) ?? ""}OrAlike`}`;
    const shared = canShare
      ? this.helper(
          stem,
          this.arrow(
            parameter
              ? [
                  `${parameter}: ${unique(types.map((typeAt) => typeAt(this.here)))
                    .filter((type) => type !== "never")
                    .join(" | ")}`,
                ]
              : [],
            body,
          ),
        )
      : undefined;
    const remarks = branch ? remarksOn(this.convention, branch, body.statements) : [];
    return methods.map((method) => [
      method,
      lines(...(method === first ? remarks : []), `${method.name}: ${shared ?? inline(method)}`),
    ]);
  }

  private arrow(parameters: readonly string[], { statements, expression, branch }: Body, lead = 0): string {
    const { write } = this.here;
    const { handback } = this.convention.flow;
    const result = this.repairs.annotatesResults ? `: ${resultType(this.convention, this.here, branch)}` : "";
    const head = words(
      this.convention.isAsyncFor(branch) && "async",
      result ? `(${parameters.join()})${result}` : write.arrowParameters(parameters),
      "=>",
    );
    if (expression === undefined || (handback.kind === "nothing" && unmarked(expression) !== "undefined"))
      return `${head} ${write.braces(statements)}`;
    const value = expression.startsWith("{") || /^[^([{`"']*,/.test(expression) ? `(${expression})` : expression;
    const depth = placeOf(this.site.model.nodes[0]).column / Math.max(2, write.style.indent.length) + 1;
    const isHugged = /[({[]$/.test(value.split("\n")[0] ?? "");
    return isHugged || write.fits(`${" ".repeat(lead)}${head} ${value}`, depth)
      ? `${head} ${value}`
      : `${head}\n${write.indent(value)}`;
  }

  /** What to call the visited value: `email` among `visitEmailJob` and `visitSmsJob`, else by all the words of its methods. */
  private namesFor(methods: readonly VisitMethod[]): string[] {
    const wordsIn = ({ name }: VisitMethod): string[] => wordsOf(name).slice(1);
    const [first = [], ...others] = methods.map(wordsIn);
    const stem = first.filter((word) => others.every((other) => other.includes(word)));
    const all = this.dispatch.methods.filter(({ branch }) => branch).map(wordsIn);
    const shareTheirEnding =
      all.length > 1 && all.every((spelled) => spelled.length > 1 && spelled.at(-1) === stem.at(-1));
    const brief = shareTheirEnding ? stem.slice(0, -1) : stem.length > 3 ? stem.slice(-1) : stem;
    return [camelCase(brief.join("")), camelCase(stem.join("")), "matched"];
  }

  /** A branch's code with the visited value in the subject's place. */
  private convert(
    branch: Branch | undefined,
    methods: readonly VisitMethod[],
  ): { parameter: string | undefined; body: Body } {
    const { draft, model, subject } = this.site;
    const { checker } = draft;
    const code = branch ? codeOf(branch) : [];
    // Outside the tested branches the subject is as good as the parameter, unless the tests narrowed it.
    const isNarrowed = (mention: ts.Node): boolean =>
      !areEquivalent(checker, checker.getTypeAtLocation(mention), subject.fullType);
    const same = subject.mentionsIn(code).filter((mention) => branch && subject.isSameValue(mention, branch));
    const mentions = same.some(isNarrowed) || (methods.every((method) => method.branch) && !subject.isThis) ? same : [];
    const used = new Set(
      code
        .flatMap((node) => findAll(node, ts.isIdentifier))
        .filter((name): boolean => !ts.isPropertyAccessExpression(name.parent) || name.parent.name !== name)
        .map(({ text }) => text),
    );
    const [only] = methods.length === 1 ? methods : [];
    const candidates = only && !only.branch ? ["other", "rest"] : this.namesFor(methods);
    const parameter = firstFree(
      candidates,
      (name) => used.has(name) || this.here.file.isTaken(checker, name, model.nodes[0]),
    );

    const replaced = new Set(
      mentions.map((mention): ts.Node => {
        const whole = wrapped(mention);
        const saysNoMore =
          only?.type &&
          whole !== mention &&
          !ts.isSatisfiesExpression(mention.parent) &&
          areEquivalent(checker, checker.getTypeAtLocation(whole), only.type);
        return saysNoMore ? whole : mention;
      }),
    );
    const rewriteWithin =
      (outer?: ts.Node): Rewrite =>
      (node) => {
        const property = subject.copies.get(node);
        if (property !== undefined) {
          const read = parameter + this.here.write.access(property);
          return ts.isShorthandPropertyAssignment(node.parent) ? `${node.getText()}: ${read}` : read;
        }
        if (replaced.has(node))
          return ts.isShorthandPropertyAssignment(node.parent) ? `${node.getText()}: ${parameter}` : parameter;
        const reassert =
          node !== outer && branch && this.repairs.reassertsNarrowing
            ? reassertion(this.here, model, codeOf(branch), node)
            : undefined;
        return reassert?.(this.here.copy(node, { rewrite: rewriteWithin(node), home: node.getSourceFile() }));
      };
    return {
      parameter:
        replaced.size > 0 || [...subject.copies.keys()].some((use) => code.some((node) => contains(node, use)))
          ? parameter
          : undefined,
      body: bodyOf(this.convention, branch, this.here, rewriteWithin()),
    };
  }
}
