// Refactors generated programs, and runs them before and after. An edit with no risk must print the same.
import { BadInput } from "../../src/model/errors.js";
import { compileErrors } from "../support/program.js";
import { describeOutcome, refactor } from "../support/refactor.js";
import { run } from "../support/run.js";
import { tsconfig, type Scratch } from "../support/scratch.js";
import { Dice, programFor, type Program } from "./programs.js";

function outputOf(files: Record<string, string>, useDefineForClassFields: boolean): string {
  return run(files, useDefineForClassFields).join("\n");
}

/** One way to run each refactoring. Steps joined by `&&` are a round trip. */
function commandsFor({ classes, files }: Program, dice: Dice): string[] {
  const [root] = classes;
  const any = (): Program["classes"][number] => dice.pick(classes);
  const below = (): Program["classes"][number] => dice.pick(classes.slice(1));
  const memberOf = ({ target, members }: Program["classes"][number], pattern = /^(?!constructor)/): string =>
    `${target}.${dice.pick(members.filter((name) => pattern.test(name)))}`;
  const method = memberOf(any(), /^(step|total|weigh)$/);
  const callable = memberOf(any(), /^(step|total|weigh|constructor)$/);
  const left = String(classes.find(({ name }) => name === "Left")?.target);
  const [first, second] =
    new RegExp(`${String(method.split(".").at(-1))}\\((\\w+): number, (\\w+)`)
      .exec(files[method.split("#")[0] ?? ""]?.split(`class ${String(/#(\w+)/.exec(method)?.[1])}`)[1] ?? "")
      ?.slice(1) ?? [];
  return [
    `extract-abstract-base ${left} --with Right`,
    `extract-abstract-base ${left} --with Right --name Shared && collapse-hierarchy ${left.replace("#Left", "#Shared")}`,
    `extract-mixin ${left} --with Right`,
    `extract-interface ${any().target} --use`,
    `extract-class ${memberOf(any())}`,
    `inheritance-to-composition ${below().target}`,
    `pull-up ${memberOf(below())}`,
    `pull-up ${memberOf(below())} --to Root`,
    `push-down ${memberOf(root ?? any())}`,
    `push-down ${memberOf(root ?? any())} --to Left`,
    `form-template-method ${method}`,
    `require-in-subclasses ${method}`,
    `add-instance-accessor ${memberOf(any(), /^count$/)}`,
    `add-builder ${any().target}`,
    `${dice.pick(["switch-to-method", "switch-to-visitor"])} ${files["main.ts"]?.includes("function sort") ? "main.ts#sort" : "undefined"}`,
    `change-signature ${method} --order ${String(second)},${String(first)}`,
    `change-signature ${callable}`,
    `change-signature ${callable} --add "${dice.pick(["size", "extra"])}: number = 1" && change-signature ${callable}`,
    `move-member ${memberOf(any(), /^(price|fixed|count|label)$/)} --to Tool`,
    `collapse-hierarchy ${any().target}`,
    `safe-delete ${memberOf(any())}`,
  ].filter((command) => !command.includes("undefined"));
}

export interface Shot {
  readonly refactoring: string;
  /** `ready`, `not-applicable`, a conflict's code, or `broken`. An edit with a risk is `risk`, or `warned` if the output changed. */
  readonly result: string;
  readonly report?: string;
}

/** Tries some of the refactorings that apply to a seed's program, each on the program as it was. */
export function hunt(folder: Scratch, seed: number, most: number): Shot[] {
  const program = programFor(seed);
  const { files, useDefineForClassFields } = program;
  const laidOut = {
    "package.json": '{"type":"module"}',
    "tsconfig.json": tsconfig({ useDefineForClassFields, lib: ["es5"] }),
    ...files,
  };
  const before = outputOf(files, useDefineForClassFields);
  if (before.includes("threw") || compileErrors(folder.reset(laidOut)).length > 0) return [];
  const dice = new Dice(seed);
  const commands = commandsFor(program, dice)
    .map((command) => ({ command, turn: dice.next() }))
    .sort((one, other) => one.turn - other.turn);
  let isEdited = false;
  return commands.slice(0, most).flatMap(({ command }) => {
    if (isEdited) folder.reset(laidOut);
    isEdited = false;
    const shots: Shot[] = [];
    for (const step of command.split(" && ")) {
      const [refactoring = ""] = step.split(" ");
      const broken = (what: string): Shot[] => [
        ...shots,
        { refactoring, result: "broken", report: `Seed ${String(seed)}, ${command}: ${what}` },
      ];
      let risks: string | undefined;
      try {
        const outcome = refactor(folder, step);
        if (outcome.outcome !== "ready")
          return [
            ...shots,
            {
              refactoring,
              result: outcome.outcome === "refused" ? String(outcome.conflicts[0]?.code) : outcome.outcome,
              report: `Seed ${String(seed)}, ${command}: ${describeOutcome(outcome)}`,
            },
          ];
        if (outcome.risks.length > 0) risks = `Seed ${String(seed)}, ${command}: ${describeOutcome(outcome)}`;
      } catch (problem) {
        return problem instanceof BadInput ? shots : broken(String((problem as Error).stack));
      }
      isEdited = true;
      const after = outputOf(folder.sources(), useDefineForClassFields);
      if (after !== before && risks !== undefined) return [...shots, { refactoring, result: "warned", report: risks }];
      if (after !== before) return broken(`it printed\n${before}\nand now prints\n${after}`);
      shots.push({ refactoring, result: risks === undefined ? "ready" : "risk", report: risks });
    }
    return shots;
  });
}
