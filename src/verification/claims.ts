// What a plan says about its own edit. `kept-claims` holds the edit to each claim, and the other judges then compare
// before and after in its light. A difference that no claim accounts for is a problem.
import type { ts } from "ts-morph";
import type { Class } from "../analysis/classes/classes.js";
import type { Method } from "../analysis/classes/methods.js";

/** The nodes are those of the program before the edit. */
export type Claim =
  /** The new member `name` in a file passes each call on to a member `to`, with the same arguments. */
  | { readonly kind: "forwards"; readonly path: string; readonly name: string; readonly to: string }
  /** For each new position, the old position of the parameter there. An added parameter has none. */
  | {
      readonly kind: "permutes";
      readonly code: ts.SignatureDeclaration;
      readonly positions: readonly (number | undefined)[];
    }
  /** This member is gone, with all its code. */
  | { readonly kind: "deletes"; readonly declaration: ts.Node }
  /** This class is gone, and its instances become those of another. */
  | { readonly kind: "merges"; readonly gone: Class; readonly into: Class }
  /** This override's code becomes that of a hook, which the method that it overrode calls. */
  | { readonly kind: "becomes-hook"; readonly override: Method; readonly hook: string }
  /** This `this` comes to mean the object that its member moves to. It is only returned, or bound to a method. */
  | { readonly kind: "follows-member"; readonly keyword: ts.Node }
  /** This class's constructor takes a new parameter, which nothing uses yet, and keeps it in a field of that name. */
  | { readonly kind: "adds-field"; readonly owner: Class; readonly name: string }
  /** This member or class is meant to behave differently, as a quick fix's is. */
  | { readonly kind: "redefines"; readonly node: ts.Node }
  /** Modules are meant to load in another order. */
  | { readonly kind: "reorders-loading" };

export type ClaimOf<Kind extends Claim["kind"]> = Extract<Claim, { readonly kind: Kind }>;

export class Claims {
  private readonly stated: Claim[] = [];

  get all(): readonly Claim[] {
    return this.stated;
  }

  state(claim: Claim): void {
    this.stated.push(claim);
  }

  redefine(...nodes: readonly ts.Node[]): void {
    for (const node of nodes) this.state({ kind: "redefines", node });
  }

  ofKind<Kind extends Claim["kind"]>(kind: Kind): ClaimOf<Kind>[] {
    return this.stated.filter((claim): claim is ClaimOf<Kind> => claim.kind === kind);
  }

  successorOf(node: Class): Class | undefined {
    return this.ofKind("merges").find(({ gone }) => gone === node)?.into;
  }

  redefines(node: ts.Node | undefined): boolean {
    return this.ofKind("redefines").some((claim) => claim.node === node);
  }

  /** Whether other code is meant to run under a member's name. */
  replaces(declaration: ts.Node | undefined): boolean {
    return this.redefines(declaration) || this.ofKind("becomes-hook").some(({ override }) => override === declaration);
  }

  /** Whether a class's instances are meant to have other own properties. */
  reshapes(node: Class): boolean {
    return this.redefines(node) || this.ofKind("adds-field").some(({ owner }) => owner === node);
  }

  permutationOf(code: ts.Node | undefined): ClaimOf<"permutes"> | undefined {
    return this.ofKind("permutes").find((claim) => claim.code === code);
  }
}
