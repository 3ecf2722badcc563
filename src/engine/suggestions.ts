import { ts } from "ts-morph";
import { placeAt } from "../analysis/syntax/places.js";
import { uniqueBy } from "../model/collections.js";
import { UNMONITORED } from "../model/monitor.js";
import type { Ready } from "../model/outcome.js";
import { risksToCheck, shownRisksOf } from "../model/shown-risks.js";
import type { Suggestion } from "../model/suggestion.js";
import { contextOf, ifPossible, isReadable, type Lead } from "../suggestions/lead.js";
import { SCOUTS } from "../suggestions/registry.js";
import { BEHAVIOUR, NEARBY } from "../verification/verify.js";
import { relativePath } from "../workspace/paths.js";
import type { Project } from "../workspace/project.js";
import { attempt } from "./attempt.js";
import { appliesAt, perform } from "./perform.js";
import { namedDeclarationsIn, exactSuffixOf } from "../analysis/classes/named-declarations.js";

const MOST_SUGGESTIONS = 20;
/** Each plan costs time, so a project whose leads are nearly all refused is not searched to the end. */
const MOST_PLANS = 40;
/** Once a list has this many, what gains less than a share of the best would only lengthen it. */
const ENOUGH = 5;
const LEAST_SHARE = 0.125;

export interface Ranked {
  readonly suggestion: Suggestion;
  readonly gain: number;
}

/** The plan and the judges find nearly all refusals. The type check, which takes most of the time, waits until the user asks. */
function editFor(project: Project, lead: Lead): Ready | undefined {
  const [{ refactoring }, context] = [lead, contextOf(project, lead)];
  if (!appliesAt(refactoring, context.cursor)) return undefined;
  // An extraction keeps each member on its objects, so the searches for who could tell seldom find anything.
  const checks = refactoring.group === "extract" ? NEARBY : BEHAVIOUR;
  const result = ifPossible(() => perform(refactoring, context, (draft) => attempt(draft, UNMONITORED, checks)));
  return result?.outcome === "ready" ? result : undefined;
}

/** The lead as it is suggested, saying so if its edit is known to have a risk. Nothing, if it would be refused. */
function tried(project: Project, lead: Lead): Lead | undefined {
  if (lead.isPlanned !== undefined) return lead.isPlanned ? lead : undefined;
  const edit = editFor(project, lead);
  if (!edit) return undefined;
  return edit.risks.length > 0 ? { ...lead, message: `${lead.message} (${risksToCheck(shownRisksOf(edit))})` } : lead;
}

function symbolOf(at: ts.Node): string | undefined {
  const named = namedDeclarationsIn(at.getSourceFile()).find((found) => found.at === at);
  const suffix = named && exactSuffixOf(named);
  return suffix?.startsWith("#") ? suffix.slice(1) : undefined;
}

function leastGainAfter(bestFirst: readonly Lead[]): number {
  return bestFirst.length < ENOUGH ? 0 : (bestFirst[0]?.gain ?? 0) * LEAST_SHARE;
}

/** The best leads in some files whose plans hold, best first. */
export function suggestionsIn(project: Project, files: readonly ts.SourceFile[]): Ranked[] {
  const readable = files.filter((file) => isReadable(project, file));
  const leads: Lead[] = [];
  for (const scout of SCOUTS) {
    leads.push(...scout(project, readable, leastGainAfter(leads.filter(({ isPlanned }) => isPlanned))));
    leads.sort((one, other) => other.gain - one.gain);
  }
  const chosen: Lead[] = [];
  let plans = 0;
  for (const lead of leads) {
    if (chosen.length === MOST_SUGGESTIONS || plans === MOST_PLANS || lead.gain < leastGainAfter(chosen)) break;
    if (chosen.some(({ claims }) => claims.some((node) => lead.claims.includes(node)))) continue;
    project.throwIfCancelled();
    plans++;
    const suggested = tried(project, lead);
    if (suggested) chosen.push(suggested);
  }
  return chosen.map(({ refactoring, at, options = {}, message, gain }) => ({
    suggestion: {
      refactoring: refactoring.id,
      message,
      symbol: symbolOf(at),
      options,
      ...placeAt(at.getSourceFile(), at.getStart()),
    },
    gain,
  }));
}

/** The best of several projects' suggestions. Two configs of one package can find the same one. */
export function bestOf(ranked: readonly Ranked[]): Suggestion[] {
  const sorted = ranked.toSorted((one, other) => other.gain - one.gain).map(({ suggestion }) => suggestion);
  return uniqueBy(sorted, (suggestion) => JSON.stringify(suggestion)).slice(0, MOST_SUGGESTIONS);
}

/** The command line that performs a suggestion, with paths from a folder. */
export function argumentsOf(
  { refactoring, path, line, column, symbol, options }: Suggestion,
  folder: string,
): string[] {
  const shown = (file: string): string => relativePath(folder, file).replace(/^-/, "./-");
  const classes = options.with?.map((name) => name.replace(/^.*(?=#[^#/]*$|:\d+:\d+$)/s, shown));
  const flags = Object.entries({
    with: classes?.join(),
    members: options.members?.join(),
    remove: options.remove?.join(),
  });
  return [
    refactoring,
    symbol === undefined ? [shown(path), line, column].join(":") : `${shown(path)}#${symbol}`,
    ...flags.flatMap(([name, value]) => (value === undefined ? [] : [`--${name}`, value])),
  ];
}
