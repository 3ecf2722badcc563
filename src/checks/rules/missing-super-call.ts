import { ts } from "ts-morph";
import { classesIn, classNameOf, extendsOf } from "../../analysis/classes/classes.js";
import { hierarchyOf } from "../../analysis/classes/hierarchy.js";
import { usesOf } from "../../analysis/classes/member-uses.js";
import { initializerOf, isAbstractMember, membersOf, type Member } from "../../analysis/classes/members.js";
import { implementationOf, isAsync, type Method } from "../../analysis/classes/methods.js";
import { overriddenBy } from "../../analysis/classes/overrides.js";
import { prototypeCallsIn } from "../../analysis/classes/prototype-calls.js";
import { callOf, contains, givenParametersOf, isContainer, isThis } from "../../analysis/syntax/nodes.js";
import { PathsWithout } from "../../analysis/syntax/paths-without.js";
import { isOmissible } from "../../editing/members/signatures.js";
import { hasDocTag } from "../../editing/text/doc-tags.js";
import { lines } from "../../editing/text/writer.js";
import type { Project } from "../../workspace/project.js";
import type { Defect, Fix, Rule } from "../rule.js";
import { Destination } from "../../editing/destination.js";

/** The call to add. There is none where the override lacks an argument for it, or could not wait for it. */
function callFor({ checker }: Project, member: Member, method: Method, above: Member): string | undefined {
  const model = above.declarations.findLast(ts.isMethodDeclaration);
  const own = givenParametersOf(method);
  const wanted = model ? givenParametersOf(model) : [];
  const given = own.slice(0, wanted.at(-1)?.dotDotDotToken ? undefined : wanted.length);
  const promises = model && checker.getSignatureFromDeclaration(model)?.getReturnType().getProperty("then");
  const lacksOne = wanted.some(
    (parameter, position) => !isOmissible(parameter) && !own[position] && !own.at(-1)?.dotDotDotToken,
  );
  if (lacksOne || !given.every(({ name }) => ts.isIdentifier(name)) || (promises && !isAsync(method))) return undefined;
  // A generator's body runs only as its values are taken.
  if (model?.asteriskToken && !method.asteriskToken) return undefined;
  const passed = given.map(({ name, dotDotDotToken }) => (dotDotDotToken ? "..." : "") + name.getText());
  return `${model?.asteriskToken ? "yield* " : promises ? "await " : ""}super.${member.name}(${passed.join(", ")})`;
}

function fixWith(
  call: string,
  { name }: Member,
  method: Method,
  paths: PathsWithout,
  calls: readonly ts.Node[],
): Fix[] {
  const firstCall = Math.min(...calls.map(({ pos }) => pos));
  // Where an earlier call is made on some paths, another at the exit would make it twice.
  if (calls.length > 0 && (paths.reachesEnd || paths.returns.some(({ end }) => end > firstCall))) return [];
  return [
    {
      title: `Call super.${name} ${calls.length === 0 ? "first" : "before each early return"}`,
      // An early return may be there to keep the call from being made twice, and a result has to go somewhere.
      isSure: calls.length === 0 && !paths.returns.some(({ expression }) => expression && !isThis(expression)),
      write(draft) {
        const file = draft.fileOf(method);
        const statement = file.write.statement(call);
        draft.claims.redefine(method);
        if (calls.length === 0) file.insertFirst(method.body, statement, { tight: true });
        for (const exit of calls.length > 0 ? paths.returns : []) {
          if (isContainer(exit.parent)) file.insertBefore(exit, statement, { tight: true });
          else file.replace(exit, file.write.braces(lines(statement, Destination.at(draft, exit).copy(exit))));
        }
      },
    },
  ];
}

/** The override's code, where it is a method or a field that holds an arrow function. */
function codeOf(member: Member): Method | ts.ArrowFunction | undefined {
  const value = initializerOf(member);
  return implementationOf(member) ?? (value && ts.isArrowFunction(value) ? value : undefined);
}

function defectsOf(project: Project, member: Member): Defect[] {
  const method = codeOf(member);
  const above = method && overriddenBy(project, member);
  const marked =
    above &&
    hierarchyOf(project)
      .ancestorsOf(member.owner)
      .flatMap((ancestor) => membersOf(ancestor).get(member.key) ?? [])
      .find(({ declarations }) => declarations.some((found) => hasDocTag(found, "@callSuper")));
  if (!method || !above || !marked || isAbstractMember(above) || above.kind === "field") return [];
  const uses = [...membersOf(member.owner).values()]
    .flatMap((user) => usesOf(project.checker, user))
    .filter(({ via, key }) => via === "super" && key === member.key);
  const viaPrototype = prototypeCallsIn(method.getSourceFile()).filter(
    ({ name, call }) => name === member.name && contains(method, call),
  );
  const calls = [...uses.flatMap(({ node }) => callOf(node) ?? []), ...viaPrototype.map(({ call }) => call)];
  // A call from a helper or a callback may be made or not, which the code does not prove.
  if (calls.length < uses.length || calls.some((call) => ts.findAncestor(call, ts.isFunctionLike) !== method))
    return [];
  const paths = new PathsWithout(project.checker, method.body, calls);
  if (!paths.reachesEnd && paths.returns.length === 0) return [];
  const call = ts.isMethodDeclaration(method) && callFor(project, member, method, above);
  return [
    {
      node: implementationOf(member)?.name ?? member.declarations[0].name,
      message: `${member.name} ${calls.length > 0 ? "can return without calling" : "never calls"} super.${member.name}, so what ${classNameOf(marked.owner)} has to do there is skipped.`,
      related: [
        [marked.declarations[0].name, `${member.name} is marked @callSuper here.`],
        ...(calls.length > 0 ? paths.returns : []).map((exit) => [exit, "This returns without the call."] as const),
      ],
      fixes: call ? fixWith(call, member, method, paths, calls) : [],
    },
  ];
}

export const missingSuperCall: Rule = {
  id: "missing-super-call",
  number: 990007,
  severity: "error",
  summary: "An override of a method that is marked `@callSuper` can return without calling it.",
  help: "Call the parent's method on every path.",
  find: (project, file) =>
    classesIn(file)
      .filter(extendsOf)
      .flatMap((node) => [...membersOf(node).values()].flatMap((member) => defectsOf(project, member))),
};
