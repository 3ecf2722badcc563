// Turns what the escape analysis has seen into a conflict, where it is proved, or else into risks.
import type { Sighting } from "../analysis/escape/uses.js";
import { conflictAt, placeOf } from "../analysis/syntax/places.js";
import { unique } from "../model/collections.js";
import type { ConflictCode } from "../model/conflict-codes.js";
import type { Project } from "../workspace/project.js";
import type { Cause, Problem } from "./problem.js";

const MOST_RISKS_OF_A_KIND = 20;

export interface Change {
  readonly code: ConflictCode;
  /** What changes, as a sentence without its full stop. */
  readonly what: string;
  /** What a proved sighting does about it. By default, that it shows the change. */
  readonly seen?: (sighting: Sighting) => string;
  readonly remedy: string;
  readonly cause?: Cause | undefined;
  /** How many conflicts are worth listing. */
  readonly most?: number;
}

function wayOf(project: Project, { trail }: Sighting): string {
  const places = unique(trail.map(placeOf).map(({ path, line }) => `${project.shortPath(path)}:${String(line)}`));
  const shown = places.length > 4 ? [...places.slice(0, 2), "…", ...places.slice(-1)] : places;
  return places.length > 1 ? ` It gets here by way of ${shown.join(", ")}.` : "";
}

export function problemsFrom(project: Project, sightings: readonly Sighting[], change: Change): Problem[] {
  const {
    code,
    what,
    remedy,
    cause,
    most = 1,
    seen = ({ how }: Sighting): string => `${how} shows that here`,
  } = change;
  const proved = sightings.filter(({ certainty }) => certainty === "proved");
  if (proved.length > 0)
    return proved.slice(0, most).map((sighting) => ({
      conflict: conflictAt(sighting.node, code, `${what}, and ${seen(sighting)}.${wayOf(project, sighting)}`, remedy),
      cause,
    }));
  return sightings.slice(0, MOST_RISKS_OF_A_KIND).map((sighting) => {
    const { node, how, certainty, isLost, isByName } = sighting;
    const doubt = isLost
      ? `here it goes to ${how}`
      : certainty === "minor"
        ? seen(sighting)
        : `${how} may see that here`;
    const check =
      certainty === "minor"
        ? "Check that nothing depends on this output."
        : "Check that this code does not depend on it.";
    return {
      conflict: conflictAt(node, code, `${what}, and ${doubt}.${wayOf(project, sighting)}`, check),
      cause: !isLost || isByName ? cause : undefined,
      isRisk: true,
    };
  });
}
