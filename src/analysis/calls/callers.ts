// Which calls can run one of the project's functions.
import { ts } from "ts-morph";
import { memoizedWithin } from "../../model/collections.js";
import type { Project } from "../../workspace/project.js";
import { hierarchyOf } from "../classes/hierarchy.js";
import { accessAt } from "../classes/member-uses.js";
import { memberNameOf } from "../classes/members.js";
import { superCallOf } from "../classes/classes.js";
import { handsClassOn, referencesToClass } from "../classes/references.js";
import { mentionsOf, usesOfDeclaration } from "../syntax/mentions.js";
import { callOf, isInType, wrapped } from "../syntax/nodes.js";
import { declarationOf, originAt } from "../syntax/symbols.js";
import { implementationsOf } from "./callees.js";

export interface Callers {
  readonly calls: readonly (ts.CallExpression | ts.NewExpression)[];
  /** The function is never used as a value, so the project makes no other call of it. */
  readonly isComplete: boolean;
}

function callsAmong(uses: readonly ts.Node[]): Callers {
  const calls = uses.flatMap((use) => callOf(use) ?? []);
  return { calls, isComplete: calls.length === uses.length };
}

function callersOfConstructor(project: Project, code: ts.ConstructorDeclaration): Callers {
  const family = hierarchyOf(project).familyOf(code.parent);
  const uses = family.flatMap((node) => referencesToClass(project, node));
  const calls = [
    ...uses.map((use) => wrapped(use).parent).filter(ts.isNewExpression),
    ...family.flatMap((node) => superCallOf(node) ?? []),
  ];
  return {
    calls: calls.filter((call) => project.checker.getResolvedSignature(call)?.declaration?.parent === code.parent),
    isComplete: !uses.some(handsClassOn),
  };
}

function callersOfMethod(project: Project, code: ts.SignatureDeclaration, written: ts.PropertyName): Callers {
  const name = memberNameOf(written);
  const mayRunIt = (mention: ts.Node): boolean => {
    const declaration = declarationOf(originAt(project.checker, mention));
    return (
      !declaration ||
      declaration === code.parent ||
      implementationsOf(project, declaration).some((found) => found === code)
    );
  };
  const uses = mentionsOf(project.files, name).filter(
    (mention) => accessAt(mention.parent)?.name === name && mayRunIt(mention),
  );
  const found = callsAmong(uses.map(({ parent }) => parent));
  return { ...found, isComplete: found.isComplete && !name.startsWith("[") };
}

export const callersOf = memoizedWithin((project: Project, code: ts.SignatureDeclaration): Callers => {
  const holder = wrapped(code).parent;
  if (ts.isConstructorDeclaration(code)) return callersOfConstructor(project, code);
  if (ts.isMethodDeclaration(code)) return callersOfMethod(project, code, code.name);
  if (ts.isPropertyDeclaration(holder) || ts.isPropertyAssignment(holder))
    return callersOfMethod(project, code, holder.name);
  const named = ts.isVariableDeclaration(holder) ? holder : ts.isFunctionDeclaration(code) ? code : undefined;
  const isUse = (use: ts.Node): boolean => !isInType(use) && !ts.isExportSpecifier(use.parent);
  return callsAmong(named ? usesOfDeclaration(project, named).filter(isUse) : [code]);
});
