// A declaration that only hands all its arguments on fits any signature, and so is left as it is:
//
//     override put(...args: Parameters<Store["put"]>) { return super.put(...args); }
import { ts } from "ts-morph";
import { usesOfDeclaration } from "../../analysis/syntax/mentions.js";
import { contains, findArgumentsUse, givenParametersOf } from "../../analysis/syntax/nodes.js";
import type { Project } from "../../workspace/project.js";
import { bodyOfSignature, type Call, type Signature } from "./signatures.js";

/** The calls to which a declaration passes its arguments whole, if it does nothing else with them. */
function callsPassedTo(
  project: Project,
  declaration: ts.SignatureDeclaration,
  calls: readonly Call[],
): Call[] | undefined {
  const [rest] = givenParametersOf(declaration);
  if (
    !rest?.dotDotDotToken ||
    !ts.isIdentifier(rest.name) ||
    !bodyOfSignature(declaration) ||
    findArgumentsUse(declaration)
  )
    return undefined;
  const uses = usesOfDeclaration(project, rest);
  const passing = calls.filter(({ node, offset }) => {
    const [only, other] = node.arguments?.slice(offset) ?? [];
    return !other && !!only && ts.isSpreadElement(only) && uses.includes(only.expression);
  });
  const callsOtherwise = calls.some((call) => contains(declaration, call.node) && !passing.includes(call));
  return passing.length === uses.length && !callsOtherwise ? passing : undefined;
}

/** A signature without such declarations. The calls of a subclass's constructor of that kind count as its parent's. */
export function withoutPassThroughs(project: Project, signature: Signature, target: ts.Node): Signature {
  let { declarations, calls, values } = signature;
  const heirs: Signature[] = [];
  for (const declaration of signature.declarations.filter((found) => found !== target)) {
    const passing = callsPassedTo(project, declaration, calls);
    if (!passing || ts.isConstructorDeclaration(declaration)) continue;
    declarations = declarations.filter((found) => found !== declaration);
    calls = calls.filter((call) => !passing.includes(call));
  }
  for (const heir of signature.heirs.map((found) => withoutPassThroughs(project, found, target))) {
    const [only, overload] = heir.declarations;
    const passing = only && !overload ? callsPassedTo(project, only, calls) : undefined;
    if (!passing?.length) {
      heirs.push(heir);
      continue;
    }
    calls = [...calls.filter((call) => !passing.includes(call)), ...heir.calls];
    values = [...values, ...heir.values];
    heirs.push(...heir.heirs);
  }
  return { ...signature, declarations, calls, values, heirs };
}
