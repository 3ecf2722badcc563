import { ts } from "ts-morph";
import { instanceTypeOf } from "../../analysis/classes.js";
import type { Counterparts } from "../../analysis/counterparts.js";
import { hierarchyOf } from "../../analysis/hierarchy.js";
import type { MemberUse } from "../../analysis/member-uses.js";
import { isHashPrivate, type Visibility } from "../../analysis/members.js";
import { declarationOf } from "../../analysis/symbols.js";
import { contains } from "../../analysis/syntax.js";
import type { Rewrite } from "../../editing/destination.js";
import { capitalize, firstFree } from "../../model/words.js";
import type { Selection } from "./selection.js";

/** How far the raised members must be opened up for the code that stays below. */
export class Exposure {
  readonly usesBelow: readonly MemberUse[];
  /** The protected name under which a `#private` member is shared. A field keeps its `#` and gets accessors of that name. */
  readonly openNames = new Map<string, string>();

  constructor(private readonly selection: Selection) {
    const { project, classes, shared, fates } = selection;
    this.usesBelow = selection.usesBelow();
    const types = classes
      .flatMap((node) => hierarchyOf(project).familyOf(node))
      .map((node) => instanceTypeOf(project.checker, node));
    const isTaken = (name: string): boolean =>
      types.some((type) => type.getProperty(name)) || [...this.openNames.values()].includes(name);
    for (const { key, members } of shared.values()) {
      const bare = members[0].name.slice(1);
      if (fates.has(key) && isHashPrivate(members[0]) && this.isShared(key))
        this.openNames.set(key, firstFree([bare, `shared${capitalize(bare)}`], isTaken));
    }
  }

  visibilityOf({ key, members }: Counterparts): Visibility {
    if (members.every(({ visibility }) => visibility === "public")) return "public";
    return this.isShared(key) || members.some(({ visibility }) => visibility !== "private") ? "protected" : "private";
  }

  /** Renames the `#private` methods that become protected, in code that moves up. */
  readonly rewrite: Rewrite = (node) => {
    if (!ts.isPrivateIdentifier(node) || this.selection.shared.get(node.text)?.members[0].kind === "field")
      return undefined;
    const declaration = declarationOf(this.selection.project.checker.getSymbolAtLocation(node));
    return declaration && contains(this.selection.classes[0], declaration) ? this.openNames.get(node.text) : undefined;
  };

  private isShared(key: string): boolean {
    return this.selection.fates.get(key) === "declare" || this.usesBelow.some((use) => use.key === key);
  }
}
