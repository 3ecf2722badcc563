/** What the extension tells the diagram's page. */
export interface Drawing {
  /** Absent where there is nothing to draw. */
  readonly svg?: string;
  readonly message: string;
  /** It is the same subject after an edit, so the view stays as the user left it. */
  readonly isRedraw: boolean;
}

/** What the page tells the extension. A target is the number of a box or a member. */
export type Gesture = { readonly kind: "ready" } | { readonly kind: "open" | "centre"; readonly target: number };
