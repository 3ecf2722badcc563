// Which classes an edit concerns.
import { classesIn, type Class } from "../analysis/classes/classes.js";
import { hierarchyOf } from "../analysis/classes/hierarchy.js";
import { hasOwnInstances } from "../analysis/classes/overrides.js";
import { memoized, unique } from "../model/collections.js";
import type { Project } from "../workspace/project.js";
import { editedBefore, type Trial } from "./problem.js";

export interface TouchedClass {
  readonly old: Class;
  /** Absent for a class that goes. */
  readonly image: Class | undefined;
}

/** The classes whose text the edit changes, and all that extend them. */
export const touchedClasses = memoized((trial: Trial): readonly TouchedClass[] => {
  const { before, map, claims } = trial;
  const changed = editedBefore(trial)
    .flatMap((file) => classesIn(file))
    .filter((node) => map.touches(node));
  return unique(changed.flatMap((node) => hierarchyOf(before).familyOf(node))).map((old) => ({
    old,
    image: map.imagesOf(claims.successorOf(old) ?? old)[0],
  }));
});

const instantiatedIn = memoized((project: Project) => memoized((node: Class) => hasOwnInstances(project, node)));

/** Whether a difference in a class's instances could show at all. It is asked last, since it takes a search. */
export function hasInstances({ before }: Trial, node: Class): boolean {
  return instantiatedIn(before)(node);
}
