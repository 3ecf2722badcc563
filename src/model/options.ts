/** A user's answers. Each has a default, and each means the same in every front end. */
export interface Options {
  readonly name?: string;
  readonly file?: string;
  readonly with?: readonly string[];
  readonly members?: readonly string[];
  readonly abstract?: readonly string[];
  readonly to?: readonly string[];
  readonly use?: boolean;
}

export type OptionName = keyof Options;
export type ListOption = "with" | "members" | "abstract" | "to";

export interface Choice {
  /** The list that a ticked choice joins, or the flag that it sets unless its value is empty. */
  readonly option: ListOption | "use";
  readonly value: string;
  readonly label: string;
  readonly description?: string;
  readonly detail?: string;
  readonly group?: string;
  readonly picked: boolean;
}

export interface PickQuestion {
  readonly kind: "pick";
  readonly prompt: string;
  readonly choices: readonly Choice[];
  /** The ticks only show what happens with no option, so leaving them alone sets none. */
  readonly showsDefault: boolean;
  /** Just one choice can be made. The first is the default. */
  readonly isSingle?: boolean;
}

export interface NameQuestion {
  readonly kind: "name";
  readonly prompt: string;
  readonly suggestion: string;
  readonly taken: readonly string[];
}

export type Question = PickQuestion | NameQuestion;

/** The options that follow from the choices a user ticked. */
export function answerTo(question: PickQuestion, ticked: readonly Choice[]): Options {
  const untouched = question.choices.every((choice) => choice.picked === ticked.includes(choice));
  if (untouched && question.showsDefault) return {};
  const answer: Partial<Record<ListOption, string[]>> & { use?: boolean } = {};
  for (const choice of question.choices) {
    if (choice.option === "use") {
      answer.use = answer.use === true || (ticked.includes(choice) && choice.value !== "");
      continue;
    }
    const values = (answer[choice.option] ??= []);
    if (ticked.includes(choice)) values.push(choice.value);
  }
  return answer;
}
