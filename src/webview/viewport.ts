const ZOOMS = { least: 0.1, legible: 0.85, natural: 1.15, most: 3 };
const MARGIN = 16;

/** Pans and zooms the picture on a stage. */
export class Viewport {
  private x = 0;
  private y = 0;
  private zoom = 1;
  /** The user has moved the view, so it is no longer Heirloom's to arrange. */
  private isTheirs = false;

  constructor(private readonly stage: HTMLElement) {}

  private get picture(): SVGSVGElement | null {
    return this.stage.querySelector("svg");
  }

  /** Shows all of a picture if it can then be read, and else the part around its focus. */
  arrange(keepsTheirs: boolean): void {
    this.isTheirs &&= keepsTheirs;
    if (!this.isTheirs) this.fit();
    const focus = this.stage.querySelector(".focus");
    if (!this.isTheirs && focus && this.zoom < ZOOMS.legible) {
      this.zoom = ZOOMS.legible;
      this.paint();
      this.centre(focus);
    }
    this.paint();
  }

  fit(): void {
    const { width = 1, height = 1 } = this.picture?.viewBox.baseVal ?? {};
    const { clientWidth, clientHeight } = this.stage;
    this.zoom = Math.min(ZOOMS.natural, clientWidth / width, clientHeight / height);
    [this.x, this.y] = [(clientWidth - width * this.zoom) / 2, (clientHeight - height * this.zoom) / 2];
    this.paint();
  }

  pan(right: number, down: number): void {
    this.isTheirs = true;
    [this.x, this.y] = [this.x + right, this.y + down];
    this.paint();
  }

  /** The point given, by default the middle, stays where it is. */
  zoomBy(factor: number, x = this.stage.clientWidth / 2, y = this.stage.clientHeight / 2): void {
    const zoom = Math.min(ZOOMS.most, Math.max(Math.min(ZOOMS.least, this.zoom), this.zoom * factor));
    const shrinkage = 1 - zoom / this.zoom;
    this.zoom = zoom;
    this.pan((x - this.x) * shrinkage, (y - this.y) * shrinkage);
  }

  reveal(element: Element): void {
    const { left, right, top, bottom } = element.getBoundingClientRect();
    const shift = (from: number, to: number, room: number): number =>
      from < 0 ? MARGIN - from : to > room ? room - MARGIN - to : 0;
    const [across, down] = [shift(left, right, this.stage.clientWidth), shift(top, bottom, this.stage.clientHeight)];
    if (across !== 0 || down !== 0) this.pan(across, down);
  }

  /** Brings an element as near the middle as it gets without showing emptiness beyond the picture. */
  private centre(element: Element): void {
    const [part, whole] = [element.getBoundingClientRect(), this.picture?.getBoundingClientRect()];
    const offset = (now: number, middle: number, size: number, room: number): number =>
      size < room ? (room - size) / 2 : Math.min(0, Math.max(room - size, now + room / 2 - middle));
    this.x = offset(this.x, part.x + part.width / 2, whole?.width ?? 0, this.stage.clientWidth);
    this.y = offset(this.y, part.y + part.height / 2, whole?.height ?? 0, this.stage.clientHeight);
  }

  private paint(): void {
    this.picture?.style.setProperty(
      "transform",
      `translate(${String(this.x)}px, ${String(this.y)}px) scale(${String(this.zoom)})`,
    );
  }
}
