import type { Counterparts } from "../../analysis/counterparts.js";
import type { MemberUse } from "../../analysis/member-uses.js";
import type { Visibility } from "../../analysis/members.js";
import { Openings } from "../../editing/openings.js";
import type { Raising } from "./raising.js";

/** How far the raised members must be opened up for the code that stays below. */
export class Exposure {
  readonly usesBelow: readonly MemberUse[];
  readonly openings: Openings;

  constructor(private readonly raising: Raising) {
    const { project, classes, shared, fates } = raising;
    this.usesBelow = raising.usesBelow();
    const opened = [...shared.values()].filter(({ key }) => fates.has(key) && this.isShared(key));
    this.openings = new Openings(
      project,
      classes,
      opened.flatMap(({ members }) => members),
    );
  }

  visibilityOf({ key, members }: Counterparts): Visibility {
    if (members.every(({ visibility }) => visibility === "public")) return "public";
    return this.isShared(key) || members.some(({ visibility }) => visibility !== "private") ? "protected" : "private";
  }

  private isShared(key: string): boolean {
    const { raising } = this;
    return (
      raising.fates.get(key) === "declare" ||
      this.usesBelow.some((use) => use.key === key) ||
      !!raising.isOverridden?.(key)
    );
  }
}
