import { ts } from "ts-morph";
import { classNameOf, constructorOf, superCallIn, superCallOf, type Class } from "../analysis/classes/classes.js";
import { valueSlotOf } from "../analysis/compare/counterparts.js";
import { isConstant } from "../analysis/effects/constants.js";
import { hierarchyOf } from "../analysis/classes/hierarchy.js";
import { initializerOf, isAbstractMember, isDecorated, membersOf, type Member } from "../analysis/classes/members.js";
import { lineOf } from "../analysis/classes/overrides.js";
import { accessesToMember } from "../analysis/classes/references.js";
import { findAll, isThis, isWritten } from "../analysis/syntax/nodes.js";
import { commentsOf } from "../editing/text/comments.js";
import { Destination } from "../editing/destination.js";
import type { Draft } from "../editing/draft.js";
import { insertItems } from "../editing/text/lists.js";
import { addFields, addMember, withComments } from "../editing/members/move-member.js";
import { declaredParameter, parameterNameOf } from "../editing/members/signatures.js";
import { mappingDown } from "../editing/types/type-mapping.js";
import { slotText } from "../editing/types/type-text.js";
import { words } from "../editing/text/writer.js";
import { unique } from "../model/collections.js";
import type { Project } from "../workspace/project.js";
import type { Fix } from "./rule.js";
import { isTimeless } from "../analysis/effects/effects.js";

function toGetter(draft: Draft, member: Member): void {
  const [declaration] = member.declarations;
  const here = Destination.at(draft, member.owner);
  const { write } = here;
  const initializer = initializerOf(member);
  const modifiers = (ts.getModifiers(declaration) ?? [])
    .map((modifier) => modifier.getText())
    .filter((word) => word !== "readonly");
  const head = words(
    ...modifiers,
    `get ${here.copy(declaration.name)}(): ${slotText(here, valueSlotOf(draft.checker, declaration))}`,
  );
  const code = initializer
    ? write.block(head, write.statement(`return ${here.copy(initializer)}`))
    : write.statement(head);
  here.file.remove(declaration);
  addMember(here.file, member.owner, withComments(code, commentsOf(declaration)), member.visibility);
}

/** A getter is on the prototype, and so is there from the start. It suits a constant that nothing assigns. */
export function asGetter(project: Project, base: Class, field: Member): Fix[] {
  const relatives = unique([...lineOf(project, field.owner), ...hierarchyOf(project).familyOf(base)]);
  const isInherited = lineOf(project, base).some((node) => membersOf(node).has(field.key));
  const members = (isInherited ? relatives : hierarchyOf(project).familyOf(field.owner)).flatMap(
    (node) => membersOf(node).get(field.key) ?? [],
  );
  const isConstantField = (member: Member): boolean => {
    const initializer = initializerOf(member);
    const isFixed = initializer ? isConstant(initializer) : isAbstractMember(member);
    return (
      member.kind === "field" &&
      isFixed &&
      !isDecorated(member) &&
      !accessesToMember(project, member).some(({ node }) => isWritten(node))
    );
  };
  if (field.name.startsWith("#") || !members.every(isConstantField)) return [];
  return [
    {
      title: `Make ${field.name} a getter, so that ${classNameOf(base)} sees ${classNameOf(field.owner)}'s value`,
      write(draft) {
        for (const member of members) {
          toGetter(draft, member);
          draft.claims.redefine(member.owner, ...member.declarations);
        }
      },
    },
  ];
}

function passUp(draft: Draft, base: Class, own: Member, parameters: readonly ts.ParameterDeclaration[]): void {
  const here = Destination.at(draft, own.owner);
  const { file, write } = here;
  const [declaration] = own.declarations;
  const value = here.copy(initializerOf(own) ?? declaration);
  const remarks = commentsOf(declaration);
  const call = superCallOf(own.owner);
  file.remove(declaration);
  if (call) {
    insertItems(file, call.arguments, call.arguments.length, [
      ...parameters.slice(call.arguments.length).map(() => "undefined"),
      value,
    ]);
    file.insertBefore(call.parent, withComments("", remarks), { tight: true });
    return;
  }
  const types = mappingDown(here, { ...own, owner: base }, own.owner);
  const declared = parameters.map((parameter) =>
    declaredParameter(parameter, types.textOf(valueSlotOf(draft.checker, parameter))),
  );
  const body = withComments(
    write.statement(write.parenthesized("super", [...parameters.map(parameterNameOf), value], "", 2)),
    remarks,
  );
  const code = write.block(write.parenthesized("constructor", declared, "", 1), body);
  const last = own.owner.members.findLast(ts.isPropertyDeclaration);
  if (last) file.insertAfter(last, code);
  else addFields(file, own.owner, [{ code, followsClosely: false }], "last");
}

/** The base's constructor takes the value, with its own as the default, and sets the field before it uses it. */
export function throughSuper(project: Project, base: Class, field: Member, use: ts.Node): Fix[] {
  const inherited = membersOf(base).get(field.key);
  const constructor = constructorOf(base);
  const isPassable = (member: Member): boolean => {
    const initializer = initializerOf(member);
    return (
      !!initializer &&
      findAll(initializer, isThis).length === 0 &&
      isTimeless(project, initializer) &&
      !isDecorated(member)
    );
  };
  const children = hierarchyOf(project)
    .childrenOf(base)
    .flatMap((node) => membersOf(node).get(field.key) ?? []);
  const callsPlainly = ({ owner }: Member): boolean =>
    !constructorOf(owner) || superCallOf(owner)?.arguments.some(ts.isSpreadElement) === false;
  const isPossible =
    inherited &&
    constructor &&
    ts.findAncestor(use, ts.isConstructorDeclaration) &&
    children.includes(field) &&
    [inherited, ...children].every(isPassable) &&
    children.every(callsPlainly) &&
    base.members.filter(ts.isConstructorDeclaration).length === 1 &&
    !constructor.parameters.some(({ dotDotDotToken, name }) => dotDotDotToken ?? name.getText() === field.name);
  if (!isPossible) return [];
  return [
    {
      title: `Pass ${field.name} through super(…), so that ${classNameOf(base)} sees ${classNameOf(field.owner)}'s value`,
      write(draft) {
        const here = Destination.at(draft, constructor.body);
        const { file, write } = here;
        const [declaration] = inherited.declarations;
        const initializer = initializerOf(inherited) ?? declaration;
        const type = slotText(here, valueSlotOf(draft.checker, declaration));
        file.replace(
          { start: (declaration.type ?? declaration.name).end, end: initializer.end },
          declaration.type ? "" : `: ${type}`,
        );
        insertItems(file, constructor.parameters, constructor.parameters.length, [
          `${field.name}${declaration.type ? `: ${type}` : ""} = ${here.copy(initializer)}`,
        ]);
        const assignment = write.statement(`this.${field.name} = ${field.name}`);
        const superCall = constructor.body.statements.find(superCallIn);
        if (superCall) file.insertAfter(superCall, assignment, { tight: true });
        else file.insertFirst(constructor.body, assignment, { tight: true });
        for (const child of children) passUp(draft, base, child, constructor.parameters);
        draft.claims.redefine(base, ...children.flatMap(({ declarations }) => declarations));
      },
    },
  ];
}
