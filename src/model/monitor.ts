/** How a front end follows and stops long work. */
export interface Monitor {
  report(step: string): void;
  isCancelled(): boolean;
}

export const UNMONITORED: Monitor = { report: () => undefined, isCancelled: () => false };
