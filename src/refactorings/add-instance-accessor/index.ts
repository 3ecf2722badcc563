import { ts } from "ts-morph";
import { staticTypeOf } from "../../analysis/classes/classes.js";
import { memberAt, subclassesMay } from "../../analysis/classes/cursor.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { belongsTo } from "../../analysis/classes/member-uses.js";
import type { Member } from "../../analysis/classes/members.js";
import { valueSlotOf } from "../../analysis/compare/counterparts.js";
import { callOf, findAll, isStatic, isThis, isWritten, thisOwnerOf, unwrap } from "../../analysis/syntax/nodes.js";
import { Destination } from "../../editing/destination.js";
import { Draft } from "../../editing/draft.js";
import { forwardable, Forwarder } from "../../editing/members/forwarder.js";
import { addMember } from "../../editing/members/move-member.js";
import { classValueAt } from "../../editing/names/class-names.js";
import { newMemberName } from "../../editing/names/member-names.js";
import { words } from "../../editing/text/writer.js";
import { slotText } from "../../editing/types/type-text.js";
import { required } from "../../model/errors.js";
import { camelCase, pascalCase } from "../../model/words.js";
import type { Attempts, Context, Refactoring } from "../refactoring.js";
import { rootMember } from "../shared/choices.js";
import { insistOnNoImpostor } from "../shared/impostors.js";
import { askMemberName } from "../shared/questions.js";
import { isCalledImplicitly } from "../../analysis/classes/implicit-members.js";

function isInheritedStatic(member: Member | null): member is Member {
  return member !== null && member.isStatic && member.visibility !== "private" && !member.name.startsWith("[");
}

function defaultNames({ name }: Member): string[] {
  return [camelCase(name), `class${pascalCase(name)}`].filter((found) => !isCalledImplicitly(found));
}

/** `(this.constructor as typeof Base).table`, which the accessor now says better. A function in a field keeps its receiver. */
function useInPlaceOfCasts(draft: Draft, member: Member, name: string): void {
  const { project } = draft;
  for (const node of hierarchyOf(project)
    .familyOf(member.owner)
    .filter((found) => project.isEditable(found.getSourceFile()))) {
    for (const access of findAll(node, ts.isPropertyAccessExpression).filter(
      (found) => found.name.text === member.name && !isWritten(found) && !callOf(found) === (member.kind !== "method"),
    )) {
      const holder = unwrap(access.expression);
      const keyword =
        ts.isPropertyAccessExpression(holder) && holder.name.text === "constructor" ? holder.expression : undefined;
      const isSameType =
        draft.checker.getTypeAtLocation(access.expression) === staticTypeOf(draft.checker, member.owner);
      if (keyword && isThis(keyword) && belongsTo(keyword, node) && !isStatic(thisOwnerOf(keyword)) && isSameType)
        draft.fileOf(access).replace(access, `this.${name}`);
    }
  }
}

function* plan(context: Context): Attempts {
  const { project, checker, options } = context;
  const member = rootMember(context);
  const { owner } = member;
  const name = newMemberName(project, owner, { given: options.name, defaults: defaultNames(member) });
  const draft = new Draft(project, member.declarations[0]);
  const here = Destination.at(draft, owner);
  const { write } = here;
  const modifiers = write.visibility(member.visibility);
  const target = {
    object: `(this.constructor as typeof ${classValueAt(here, owner)})`,
    member: write.access(member.name),
  };
  const symbol = required(staticTypeOf(checker, owner).getProperty(member.name), "the static's symbol");
  const slot = valueSlotOf(checker, member.declarations[0]);
  const type = (): string =>
    slotText(
      here,
      symbol.flags & ts.SymbolFlags.Optional
        ? { ...slot, type: checker.getTypeOfSymbol(symbol), written: undefined }
        : slot,
    );
  const code =
    member.kind === "method"
      ? new Forwarder(here, owner, false).write(forwardable(symbol), { modifiers, name, target })
      : write.block(
          words(modifiers, `get ${name}(): ${type()}`),
          write.statement(`return ${target.object}${target.member}`),
        );
  addMember(here.file, owner, code, member.visibility);
  useInPlaceOfCasts(draft, member, name);
  draft.newName = { file: here.file, name };
  insistOnNoImpostor(project, owner, yield draft, name);
}

export const addInstanceAccessor: Refactoring = {
  id: "add-instance-accessor",
  group: "rewrite",
  summary: "let an instance read the static of its own class",
  whereToPoint: "Put the cursor on a static member that subclasses redefine.",
  options: { name: "name of the getter" },
  match(cursor) {
    const member = memberAt(cursor);
    return isInheritedStatic(member) && subclassesMay(cursor, member, "redefines")
      ? `Add instance accessor for ${member.name}`
      : undefined;
  },
  accepts: (cursor) => isInheritedStatic(memberAt(cursor)),
  questions: [
    (context) => {
      const member = rootMember(context);
      return askMemberName("Name of the getter", context, member.owner, defaultNames(member));
    },
  ],
  plan,
};
