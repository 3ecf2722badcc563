import { ts } from "ts-morph";
import { classesIn, classNameOf, nameNodeOf } from "../analysis/classes.js";
import { placeAt } from "../analysis/conflicts.js";
import { memberNamed } from "../analysis/lookup.js";
import { isMemberDeclaration, memberNameOf } from "../analysis/members.js";
import { contains } from "../analysis/syntax.js";
import type { Suggestion } from "../model/suggestion.js";
import { contextOf, ifPossible, type Lead, isReadable } from "../suggestions/lead.js";
import { SCOUTS } from "../suggestions/registry.js";
import type { Project } from "../workspace/project.js";
import { planned } from "./attempt.js";
import { appliesAt, perform } from "./perform.js";

export const MOST_SUGGESTIONS = 20;
/** Each plan costs time, so a project whose leads are nearly all refused is not searched to the end. */
const MOST_PLANS = 40;
/** What gains less than this share of the best would only lengthen the list. */
const LEAST_SHARE = 0.125;

export interface Ranked {
  readonly suggestion: Suggestion;
  readonly gain: number;
}

/** The plan finds nearly all refusals. The type check, which takes most of the time, waits until the user asks. */
function canBePlanned(project: Project, lead: Lead): boolean {
  const [{ refactoring }, context] = [lead, contextOf(project, lead)];
  return (
    appliesAt(refactoring, context.cursor) &&
    ifPossible(() => perform(refactoring, context, planned))?.outcome === "ready"
  );
}

function symbolOf(at: ts.Node): string | undefined {
  const owner =
    ts.isIdentifier(at) &&
    classesIn(at.getSourceFile()).findLast((node) => nameNodeOf(node) === at || contains(node, at));
  if (!owner) return undefined;
  const name = classNameOf(owner);
  if (classesIn(at.getSourceFile()).some((other) => other !== owner && classNameOf(other) === name)) return undefined;
  if (nameNodeOf(owner) === at) return name;
  const { parent } = at;
  const isFound =
    isMemberDeclaration(parent) && memberNamed(owner, memberNameOf(parent.name)).declarations.includes(parent);
  return isFound ? `${name}.${at.text}` : undefined;
}

/** The best leads in some files whose plans hold, best first. */
export function suggestionsIn(project: Project, files: readonly ts.SourceFile[]): Ranked[] {
  const readable = files.filter((file) => isReadable(project, file));
  const leads: Lead[] = [];
  for (const scout of SCOUTS) {
    const best = leads.find(({ isPlanned }) => isPlanned)?.gain ?? 0;
    leads.push(...scout(project, readable, best * LEAST_SHARE));
    leads.sort((one, other) => other.gain - one.gain);
  }
  const chosen: Lead[] = [];
  let plans = 0;
  for (const lead of leads) {
    if (chosen.length === MOST_SUGGESTIONS || plans === MOST_PLANS || lead.gain < (chosen[0]?.gain ?? 0) * LEAST_SHARE)
      break;
    if (chosen.some(({ claims }) => claims.some((node) => lead.claims.includes(node)))) continue;
    project.throwIfCancelled();
    plans++;
    if (lead.isPlanned ?? canBePlanned(project, lead)) chosen.push(lead);
  }
  return chosen.map(({ refactoring, at, options = {}, message, gist, gain }) => ({
    suggestion: {
      refactoring: refactoring.id,
      message,
      gist,
      symbol: symbolOf(at),
      options,
      ...placeAt(at.getSourceFile(), at.getStart()),
    },
    gain,
  }));
}
