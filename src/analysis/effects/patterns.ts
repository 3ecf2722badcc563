// A regular expression with the flag `g` or `y` keeps a position, so matching with it is an effect.
import { ts } from "ts-morph";
import type { Project } from "../../workspace/project.js";
import { accessAt } from "../classes/member-uses.js";
import { mentionsOf } from "../syntax/mentions.js";
import { lastNameOf, wrapped } from "../syntax/nodes.js";
import type { Values } from "./values.js";

function flagsOf(values: Values, pattern: ts.Expression): string | undefined {
  const made = values.creationOf(pattern);
  if (made && ts.isRegularExpressionLiteral(made)) return made.text.slice(made.text.lastIndexOf("/") + 1);
  if (!made || !ts.isCallOrNewExpression(made) || lastNameOf(made.expression) !== "RegExp") return undefined;
  const [source, flags] = made.arguments ?? [];
  if (flags) return ts.isStringLiteralLike(flags) ? flags.text : undefined;
  return source && values.typeOf(source).getProperty("lastIndex") ? undefined : "";
}

export function isStatelessPattern(values: Values, pattern: ts.Expression): boolean {
  return !/[gy]/.test(flagsOf(values, pattern) ?? "g");
}

/** Whether a string's method, such as `match`, uses or moves the position of its argument. */
export function useOfPattern(
  project: Project,
  values: Values,
  pattern: ts.Expression,
): "proved" | "possible" | undefined {
  const flags = flagsOf(values, pattern);
  if (flags === undefined) return "possible";
  if (flags.includes("y")) return "proved";
  if (!flags.includes("g")) return undefined;
  // A global pattern is only put back to its start, which shows if other code advances it.
  const advances = (mention: ts.Node): boolean => {
    const value =
      ts.isPropertyAccessExpression(mention.parent) && mention.parent.name === mention ? mention.parent : mention;
    return ["exec", "test", "lastIndex"].includes(accessAt(wrapped(value).parent)?.name ?? "");
  };
  const name = lastNameOf(pattern);
  return name !== undefined && mentionsOf(project.files, name).some(advances) ? "possible" : undefined;
}
