import type { Severity } from "./finding.js";
import type { Place } from "./outcome.js";

/** A class or an interface, as one is shown outside its code. */
export interface TypeSummary extends Place {
  /** Finds the type again after its file has been edited. */
  readonly id: string;
  readonly name: string;
  readonly typeParameters: readonly string[];
  readonly kind: "class" | "abstract" | "interface" | "mixin";
  readonly isLibrary: boolean;
}

/** A type of a file's project: the one with an id, or else the one at an offset in that file. */
export interface Pointer {
  readonly path: string;
  readonly id?: string;
  readonly offset?: number;
}

export interface Flag {
  readonly severity: Severity;
  readonly message: string;
}

export interface Row extends Place {
  /** `area()`, or `radius: number`. */
  readonly text: string;
  readonly visibility: "public" | "protected" | "private";
  readonly isStatic: boolean;
  readonly isAbstract: boolean;
  /** The ancestor whose member it overrides. */
  readonly overrides: string | undefined;
  readonly isOverridden: boolean;
  readonly flags: readonly Flag[];
}

export interface Box extends TypeSummary {
  readonly rows: readonly Row[];
  /** How many more members it has. */
  readonly hidden: number;
  /** The findings anywhere in it. */
  readonly flags: readonly Flag[];
}

export interface Link {
  /** The id of the subtype, or of the holder. */
  readonly from: string;
  readonly to: string;
  readonly kind: "extends" | "implements" | "holds";
}

export interface Diagram {
  /** The id of the type that it is drawn around, if it is around one. */
  readonly focus: string | undefined;
  readonly boxes: readonly Box[];
  readonly links: readonly Link[];
}

export function titleOf({ name, typeParameters }: TypeSummary): string {
  return typeParameters.length > 0 ? `${name}<${typeParameters.join(", ")}>` : name;
}
