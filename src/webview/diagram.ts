// The diagram's page. It gets a finished picture, and adds the pointer and the keyboard.
import type { Drawing, Gesture } from "../model/diagram-messages.js";
import { required } from "../model/errors.js";
import { Viewport } from "./viewport.js";

declare function acquireVsCodeApi(): { postMessage(gesture: Gesture): void };

const ARROWS: Partial<Record<string, readonly [number, number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const ZOOM_STEP = 1.25;
const PAN_STEP = 80;
/** A press that moves farther than this is a drag, and no click. */
const STEADY = 4;

const editor = acquireVsCodeApi();
const part = (id: string): HTMLElement => required(document.getElementById(id) ?? undefined, id);
const stage = part("stage");
const viewport = new Viewport(stage);
const heads = (): SVGElement[] => [...stage.querySelectorAll<SVGElement>(".head")];

function show({ svg, message, isRedraw }: Drawing): void {
  const focused = stage.contains(document.activeElement) ? document.activeElement?.ariaLabel : undefined;
  part("message").textContent = message;
  stage.replaceChildren(...(svg ? [new DOMParser().parseFromString(svg, "image/svg+xml").documentElement] : []));
  const targets = [...stage.querySelectorAll<SVGElement>("[data-target]")];
  for (const target of targets) {
    target.tabIndex = 0;
    target.role = "link";
    target.ariaLabel = target.querySelector("title")?.textContent ?? "";
  }
  viewport.arrange(isRedraw);
  if (document.hasFocus())
    (targets.find(({ ariaLabel }) => isRedraw && ariaLabel === focused) ?? startingPoint())?.focus({
      preventScroll: true,
    });
}

function startingPoint(): SVGElement | undefined {
  return stage.querySelector<SVGElement>(".focus .head") ?? heads()[0];
}

function activate({ target, shiftKey }: MouseEvent | KeyboardEvent): void {
  const number = target instanceof Element ? target.closest<SVGElement>("[data-target]")?.dataset.target : undefined;
  if (number !== undefined) editor.postMessage({ kind: shiftKey ? "centre" : "open", target: Number(number) });
}

/** The nearest box in a direction, where a step aside counts for more than one ahead. */
function neighbourOf(from: Element, [right, down]: readonly [number, number]): SVGElement | undefined {
  const here = from.getBoundingClientRect();
  const costOf = (head: Element): number => {
    const there = head.getBoundingClientRect();
    const [x, y] = [
      there.x + there.width / 2 - here.x - here.width / 2,
      there.y + there.height / 2 - here.y - here.height / 2,
    ];
    const ahead = x * right + y * down;
    return ahead > (right ? here.width : here.height) / 2 ? ahead + 2 * Math.abs(x * down + y * right) : Infinity;
  };
  return heads()
    .map((head) => ({ head, cost: costOf(head) }))
    .filter(({ cost }) => cost < Infinity)
    .sort((one, other) => one.cost - other.cost)[0]?.head;
}

function press(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const [arrow, box] = [ARROWS[event.key], document.activeElement?.closest(".box")];
  if (arrow && event.shiftKey) viewport.pan(-arrow[0] * PAN_STEP, -arrow[1] * PAN_STEP);
  else if (arrow) (box ? neighbourOf(box, arrow) : startingPoint())?.focus({ preventScroll: true });
  else if (event.key === "Enter" && box) activate(event);
  else if (event.key === "+" || event.key === "=") viewport.zoomBy(ZOOM_STEP);
  else if (event.key === "-") viewport.zoomBy(1 / ZOOM_STEP);
  else if (event.key === "0") viewport.fit();
  else return;
  event.preventDefault();
}

let travelled = 0;
stage.addEventListener("pointerdown", () => (travelled = 0));
stage.addEventListener("pointermove", ({ buttons, movementX, movementY, pointerId }) => {
  if (buttons !== 1) return;
  travelled += Math.hypot(movementX, movementY);
  if (travelled <= STEADY) return;
  stage.setPointerCapture(pointerId);
  viewport.pan(movementX, movementY);
});
stage.addEventListener("click", (event) => {
  if (travelled <= STEADY) activate(event);
});
stage.addEventListener(
  "wheel",
  (event) => {
    event.preventDefault();
    if (event.ctrlKey || event.metaKey)
      viewport.zoomBy(Math.exp(-Math.max(-30, Math.min(30, event.deltaY)) / 150), event.clientX, event.clientY);
    else viewport.pan(-event.deltaX, -event.deltaY);
  },
  { passive: false },
);
stage.addEventListener("focusin", ({ target }) => {
  if (target instanceof Element && target.matches(":focus-visible")) viewport.reveal(target);
});
part("in").addEventListener("click", () => {
  viewport.zoomBy(ZOOM_STEP);
});
part("out").addEventListener("click", () => {
  viewport.zoomBy(1 / ZOOM_STEP);
});
part("fit").addEventListener("click", () => {
  viewport.fit();
});
window.addEventListener("keydown", press);
window.addEventListener("resize", () => {
  viewport.arrange(true);
});
window.addEventListener("message", ({ data }: MessageEvent<Drawing>) => {
  show(data);
});
part("message").textContent = "Reading the hierarchy…";
editor.postMessage({ kind: "ready" });
