// The tools' arguments and descriptions. Those of the refactorings come from their own definitions.
import { z } from "zod";
import { BadInput } from "../model/errors.js";
import { OPTION_FORMS, type OptionForm, type Options } from "../model/options.js";
import { didYouMean, listed } from "../model/words.js";
import type { Refactoring } from "../refactorings/refactoring.js";
import { REFACTORINGS } from "../refactorings/registry.js";

const paths = z.array(z.string()).optional().describe("Files or folders; by default the whole workspace");
const limit = z.number().int().min(1).optional().describe("At most this many; by default 20");

export interface AgentOptions extends Options {
  readonly strict?: boolean;
}
type AgentOption = keyof AgentOptions;

const FORMS: Readonly<Record<AgentOption, OptionForm>> = {
  ...OPTION_FORMS,
  strict: { kind: "flag", meaning: "Refuse an edit that has a risk, and list all its risks as conflicts" },
};

function schemaOf(name: AgentOption): z.ZodType {
  const { kind, meaning } = FORMS[name];
  if (kind === "flag") return z.boolean().optional().describe(meaning);
  // Agents write lists both ways.
  return (kind === "text" ? z.string() : z.union([z.array(z.string()), z.string()])).optional().describe(meaning);
}

/** An argument that was dropped in silence would leave a refactoring to its default, which is another edit. */
function argumentsOnly<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const names = Object.keys(shape);
  const explain = (key: string): string =>
    "options" in shape && key.replace(/^--/, "") in FORMS
      ? `${key} belongs inside \`options\`.`
      : `There is no argument ${key}.${didYouMean(key, names)}`;
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `${issue.keys.map(explain).join(" ")} This tool takes ${listed(names)}. Nothing was done.`
        : undefined,
  });
}

function requiredText(what: string): z.ZodString {
  return z.string({ error: ({ input }) => (input === undefined ? `Missing. Give ${what}` : undefined) }).describe(what);
}

const target = requiredText("FILE#Class, FILE#Class.member, FILE#Class.constructor, FILE#function or FILE:LINE:COLUMN");

const catalogue = REFACTORINGS.map(
  ({ id, summary, options }) =>
    `- ${id}: ${summary}${Object.keys(options).length > 0 ? ` (${Object.keys(options).join(", ")})` : ""}`,
);
const readOnly = { readOnlyHint: true, openWorldHint: false };

export const TOOLS = {
  refactor: {
    description: [
      "Refactor TypeScript classes across all files. The edit is type-checked and examined for behaviour changes: you get a diff with any `risks` (lines where a change could not be ruled out: check each), or a refusal with the reason and the line. Use it in place of editing by hand. Every option has a default.",
      ...catalogue,
    ].join("\n"),
    inputSchema: argumentsOnly({
      refactoring: requiredText("one of the ids in this tool's description"),
      target,
      options: z
        .looseObject(Object.fromEntries((Object.keys(FORMS) as AgentOption[]).map((name) => [name, schemaOf(name)])))
        .optional(),
      apply: z.boolean().optional().describe("Write the files; by default only the diff is returned"),
    }),
    annotations: { readOnlyHint: false, destructiveHint: true, idempotentHint: false, openWorldHint: false },
  },
  list_refactorings: {
    description: "The refactorings that apply at a target, with each one's options and defaults.",
    inputSchema: argumentsOnly({ target }),
    annotations: readOnly,
  },
  suggest: {
    description:
      "Where a refactoring would remove repetition or a source of bugs, best first, with the arguments for `refactor`.",
    inputSchema: argumentsOnly({ paths, limit }),
    annotations: readOnly,
  },
  check: {
    description:
      "Class-design bugs that the compiler accepts, and members that nothing in the workspace uses. A finding's place is a target.",
    inputSchema: argumentsOnly({ paths, limit }),
    annotations: readOnly,
  },
  hierarchy: {
    description: "The ancestors, subclasses and overrides of a class or a member, with their places.",
    inputSchema: argumentsOnly({ target }),
    annotations: readOnly,
  },
};

/** An agent's options: `strict`, and the rest as a refactoring takes them. */
export function optionsFor({ id, options: known }: Refactoring, given: Record<string, unknown> = {}): AgentOptions {
  const names = [...Object.keys(known), "strict"];
  const entries = Object.entries(given)
    .filter(([, value]) => value !== undefined)
    .map(([written, value]) => {
      const name = written.replace(/^--/, "");
      if (!names.includes(name))
        throw new BadInput(`${id} has no option ${written}.${didYouMean(name, names)} It takes ${listed(names)}.`);
      const { kind } = FORMS[name as AgentOption];
      // With dashes before its name, an option has got past the tool's schema.
      if (!schemaOf(name as AgentOption).safeParse(value).success)
        throw new BadInput(`The option ${name} must be ${kind === "flag" ? "true or false" : "text"}.`);
      const list =
        typeof value !== "string"
          ? value
          : kind === "list"
            ? value.split(",").map((item) => item.trim())
            : kind === "repeatable"
              ? [value]
              : value;
      return [name, list];
    });
  return Object.fromEntries(entries) as AgentOptions;
}
