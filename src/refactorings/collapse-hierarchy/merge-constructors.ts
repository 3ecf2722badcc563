import { ts } from "ts-morph";
import {
  classNameOf,
  constructorOf,
  extendsOf,
  superCallIn,
  superCallOf,
  type Class,
  type Constructor,
} from "../../analysis/classes/classes.js";
import {
  initializerOf,
  isParameterProperty,
  membersOf,
  visibilityOf,
  type Member,
} from "../../analysis/classes/members.js";
import { findInstantiation } from "../../analysis/classes/overrides.js";
import { valueSlotOf } from "../../analysis/compare/counterparts.js";
import { findArgumentsUse, findRunning, isAbstract, spanOf } from "../../analysis/syntax/nodes.js";
import { conflictAt } from "../../analysis/syntax/places.js";
import type { Destination, Rewrite } from "../../editing/destination.js";
import { deferInitializer } from "../../editing/members/initializers.js";
import { addFields, asRemark, type Piece } from "../../editing/members/move-member.js";
import {
  commentsIn,
  commentsMissingFrom,
  commentsOf,
  commentText,
  docCommentOf,
  extentOf,
  footerOf,
  headingOf,
} from "../../editing/text/comments.js";
import { modifierEdits, PROPERTY_MODIFIERS } from "../../editing/text/modifiers.js";
import { lines, words } from "../../editing/text/writer.js";
import { mappingDown } from "../../editing/types/type-mapping.js";
import { slotText } from "../../editing/types/type-text.js";
import { Refusal, required } from "../../model/errors.js";
import { MergedScope } from "./merged-scope.js";
import { ArgumentBinder } from "./bind-arguments.js";
import { hasDocTag } from "../../editing/text/doc-tags.js";
import { unmarked } from "../../editing/text/marks.js";

/** What of the two classes moves into the constructor, to keep its turn. Each level includes the one before it. */
export const Deferral = { None: 0, Initializers: 1, ParameterProperties: 2 } as const;
export type Deferral = (typeof Deferral)[keyof typeof Deferral];

/** Writes a class's part of construction into a subclass's constructor, in the place of `super(…)`. */
export class ConstructorMerge {
  private readonly scope: MergedScope;
  private readonly defersOwn: boolean;
  /** The fields that stand for parameter properties. */
  private readonly fields: Piece[] = [];

  constructor(
    private readonly to: Destination,
    private readonly gone: Class,
    private readonly heir: Class,
    rewriteTypes: Rewrite,
    /** The parent's fields whose initializers go into the constructor. */
    private readonly deferred: readonly (readonly [field: Member, name: string])[],
    private readonly deferral: Deferral,
  ) {
    this.scope = new MergedScope(to, gone, heir, rewriteTypes);
    this.defersOwn = deferral !== Deferral.None;
  }

  /** Returns the subclass's code that it has written anew. */
  write(): ts.Node[] {
    const { to, gone, heir, scope } = this;
    const { file, write, draft } = to;
    const [above, own, call] = [constructorOf(gone), constructorOf(heir), superCallOf(heir)];
    const obstacle =
      above &&
      (findRunning(above.body, ts.isReturnStatement)[0] ??
        findArgumentsUse(above) ??
        (extendsOf(gone) && !superCallOf(gone) ? above : undefined));
    const unclear = own && (!call ? own : above ? call.arguments.find(ts.isSpreadElement) : undefined);
    const blocker = own ? (obstacle ?? unclear) : undefined;
    if (blocker)
      throw new Refusal(
        conflictAt(
          blocker,
          "construction-order",
          `${classNameOf(gone)}'s constructor would be written into ${classNameOf(heir)}'s, where ${ts.isReturnStatement(blocker) ? "this `return` would skip the rest" : "there is no telling which arguments this stands for"}.`,
          "Pass each argument by itself, and end the constructor at its last line.",
        ),
      );

    const ownFields = this.defersOwn
      ? [...membersOf(heir).values()].filter((member) => !member.isStatic && initializerOf(member))
      : [];
    const late = (): string[] => ownFields.flatMap((member) => deferInitializer(to, member, scope.rewrite) ?? []);
    const initializers = (): string[] =>
      this.deferred.map(([member, name]) =>
        write.statement(`this${write.access(name)} = ${scope.copy(required(initializerOf(member), "an initializer"))}`),
      );
    const statements = above?.body.statements ?? [];
    const afterSuper = statements.findIndex(superCallIn) + 1;
    const copies = (some: readonly ts.Statement[]): string[] =>
      some.map((statement) => headingOf(statement) + scope.copy(statement, extentOf(statement)));
    const footer = above && footerOf(above.body);
    const taken = ownFields.flatMap((member) => initializerOf(member) ?? []);

    if (!own || !call) {
      if (!above) return [];
      const body = lines(
        ...copies(statements.slice(0, afterSuper)),
        ...initializers(),
        ...copies(statements.slice(afterSuper)),
        footer,
        ...late(),
      );
      const overloads = gone.members.filter(ts.isConstructorDeclaration).filter((found) => found !== above);
      const visibility =
        isAbstract(gone) && visibilityOf(above) === "protected" && !findInstantiation(draft.project, heir)
          ? {}
          : { remove: ["protected"] };
      const edits = [
        ...modifierEdits(above, visibility),
        ...(this.defersOwn ? [{ ...spanOf(above.body), text: write.braces(body) }] : []),
      ];
      const code = lines(
        ...overloads.map((found) => scope.copy(found, extentOf(found))),
        to.copy(above, { span: extentOf(above), rewrite: scope.rewrite, edits }),
      );
      addFields(file, heir, [{ code, followsClosely: false }], "last");
      return taken;
    }
    if (!above && extendsOf(gone) && !this.defersOwn) return [];
    scope.merge([...this.deferred.flatMap(([member]) => initializerOf(member) ?? []), ...taken]);
    const binder = above && new ArgumentBinder(to, scope, above, call);
    const code = lines(
      ...(binder?.run() ?? []),
      !above && extendsOf(gone) && write.statement(scope.copy(call)),
      ...copies(statements.slice(0, afterSuper)),
      ...[...(above?.parameters ?? [])]
        .filter(isParameterProperty)
        .map((parameter) => this.store(parameter, binder?.passed.get(parameter))),
      ...initializers(),
      ...copies(statements.slice(afterSuper)),
      footer,
      ...this.spellOutOwnProperties(own),
      ...late(),
    );
    scope.renameInPlace(call);
    addFields(file, heir, this.fields, "first");
    const remarks = commentsMissingFrom(code, [
      ...(above ? this.remarksOn(above, own) : []),
      ...commentsOf(call.parent),
    ]);
    file.remove(call.parent);
    file.insertAfter(call.parent, lines(...remarks.map(asRemark), code), { tight: true });
    return [call, ...taken];
  }

  /** The comments above a constructor and among its parameters. Its doc comment goes to `own`, if that has none. */
  private remarksOn(above: Constructor, own: Constructor): string[] {
    const fields = above.parameters.filter((parameter) => isParameterProperty(parameter) && docCommentOf(parameter));
    const said = commentsIn(above, { start: extentOf(above).start, end: above.body.getStart() });
    const others = [docCommentOf(above), ...fields.map(docCommentOf)].map((span) => span?.start);
    const doc = docCommentOf(above);
    const describesParameters = above.parameters.length > 0 && hasDocTag(above, "@param");
    if (doc && !docCommentOf(own) && !describesParameters)
      this.to.file.insert(own.getStart(), `${this.to.copy(above, { span: doc })}\n`);
    return said.filter(({ start }) => !others.includes(start)).map((span) => commentText(above.getSourceFile(), span));
  }

  /** Makes a field of one of the parent's parameter properties. Returns the statement that gives it its value. */
  private store(parameter: ts.ParameterPropertyDeclaration, passed: ts.Declaration | undefined): string | undefined {
    const { to, gone, heir, scope } = this;
    const { text } = parameter.name;
    const value = scope.bindings.get(parameter);
    const isDeclared = membersOf(heir).has(text);
    const own = passed && ts.isParameter(passed) && unmarked(value ?? "") === text ? passed : undefined;
    if (own && isDeclared && isParameterProperty(own)) return undefined;
    if (own && !own.modifiers && !this.defersOwn && !docCommentOf(parameter)) {
      to.file.apply(modifierEdits(own, { add: modifiersOf(parameter) }));
      return undefined;
    }
    if (!isDeclared) {
      const type = mappingDown(to, { owner: gone, declarations: [parameter] }, heir).textOf(
        valueSlotOf(to.draft.checker, parameter),
      );
      const doc = docCommentOf(parameter);
      this.declareField(parameter, type, doc && commentText(parameter.getSourceFile(), doc));
    }
    return to.write.statement(`this.${text} = ${String(value)}`);
  }

  /** A parameter property is assigned ahead of the whole body, and under its own name. Where that will not do, it becomes a field. */
  private spellOutOwnProperties(own: Constructor): string[] {
    const { to, scope } = this;
    return own.parameters
      .filter(isParameterProperty)
      .filter((parameter) => this.deferral === Deferral.ParameterProperties || scope.renamed.includes(parameter))
      .map((parameter) => {
        const { text } = parameter.name;
        to.file.apply(modifierEdits(parameter, { remove: PROPERTY_MODIFIERS }));
        this.declareField(
          parameter,
          slotText(to, valueSlotOf(to.draft.checker, parameter), { rewrite: scope.rewrite }),
        );
        return to.write.statement(`this.${text} = ${scope.bindings.get(parameter) ?? text}`);
      });
  }

  private declareField(parameter: ts.ParameterPropertyDeclaration, type: string, doc?: string): void {
    const { write } = this.to;
    const field = words(
      ...modifiersOf(parameter),
      `${parameter.name.text}${parameter.questionToken ? "?" : ""}: ${type}`,
    );
    this.fields.push({ code: lines(doc, write.statement(field)), followsClosely: !doc });
  }
}

function modifiersOf(parameter: ts.ParameterDeclaration): string[] {
  return (ts.getModifiers(parameter) ?? []).map((modifier) => modifier.getText());
}
