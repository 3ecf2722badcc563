// Whether the fallback of an exhaustive switch over data must stay. It may be all that validates a user's input:
//
//     default: throw new Error(`unknown step: ${(step as { op: string }).op}`);
import { ts } from "ts-morph";
import { classOfType } from "../../analysis/classes/classes.js";
import { findAll, wrapped } from "../../analysis/syntax/nodes.js";
import { classCasesOf } from "../../analysis/type-switch/class-cases.js";
import { isOnlyAGuard } from "../../analysis/type-switch/handback.js";
import { codeOf } from "../../analysis/type-switch/model.js";
import type { Project } from "../../workspace/project.js";
import type { Site } from "./dispatch.js";

function isNever(checker: ts.TypeChecker, node: ts.Node): boolean {
  return (checker.getTypeAtLocation(node).flags & ts.TypeFlags.Never) !== 0;
}

/** The compiler says that no value gets here, and a cast overrules it to look at the one that did. */
function isCastToLook(checker: ts.TypeChecker, mention: ts.Expression): boolean {
  return isNever(checker, mention) && !isNever(checker, wrapped(mention));
}

/** An error of the project's own class is there to be caught, unless it takes a `never` to assert exhaustiveness. */
function isOwnError(project: Project, creation: ts.NewExpression): boolean {
  const { checker } = project;
  const made = classOfType(checker.getTypeAtLocation(creation));
  const parameters = checker.getResolvedSignature(creation)?.parameters ?? [];
  return (
    !!made &&
    project.owns(made.getSourceFile()) &&
    !parameters.some((parameter) => checker.getTypeOfSymbol(parameter).flags & ts.TypeFlags.Never)
  );
}

/** Whether a value outside the subject's type can reach a fallback that only throws, or the fallback expects one. */
export function fallbackValidates({ draft: { project, checker }, model, subject }: Site): boolean {
  const { remainder } = model;
  if (!remainder || !isOnlyAGuard(checker, remainder)) return false;
  const code = codeOf(remainder);
  if (
    subject.untyped ||
    subject.mentionsIn(code).some((mention) => isCastToLook(checker, mention)) ||
    code.flatMap((node) => findAll(node, ts.isNewExpression)).some((creation) => isOwnError(project, creation))
  )
    return true;
  const cases = classCasesOf(project, model, subject);
  return "code" in cases ? cases.code === "plain-object" : !!cases.doubtful?.length;
}
