// The view by keyboard.
import { Vector3 } from "three";
import type { Handle } from "../scene/model.js";
import type { Selection } from "./selection.js";
import type { View } from "./view.js";

const TURN = Math.PI / 24;
const ZOOM = 1.15;
const DIRECTIONS: Partial<Record<string, [number, number, number]>> = {
  ArrowLeft: [-1, 0, 0],
  ArrowRight: [1, 0, 0],
  ArrowDown: [0, -1, 0],
  ArrowUp: [0, 1, 0],
  PageDown: [0, 0, -1],
  PageUp: [0, 0, 1],
};

export function hintFor(handle: Handle | undefined, hasKeyboard: boolean): string {
  if (handle) {
    const values = handle.position.filter((_, c) => handle.paths[c]?.length).join(", ");
    return `${handle.name}: ${values} · Arrows move x and y, Page Up and Down z · N next · Esc lets go`;
  }
  return hasKeyboard
    ? "Arrows orbit · + and − zoom · N and P pick the next or previous control point"
    : "Drag a hollow point to move it, or the background to orbit · Scroll to zoom";
}

function orbitBy({ camera, orbit }: View, [right, up]: number[], zoom = 1): void {
  const offset = camera.position.sub(orbit.target);
  const fromPole = offset.angleTo(camera.up);
  const tilt = Math.min(Math.max(fromPole - (up ?? 0) * TURN, 1e-3), Math.PI - 1e-3) - fromPole;
  offset.applyAxisAngle(new Vector3().crossVectors(camera.up, offset).normalize(), tilt);
  offset
    .applyAxisAngle(camera.up, (right ?? 0) * TURN)
    .multiplyScalar(zoom)
    .add(orbit.target);
  orbit.update();
}

/** Whether the key has a meaning. */
function press(view: View, selection: Selection, { key, shiftKey }: KeyboardEvent): boolean {
  const direction = DIRECTIONS[key];
  const step = view.frame.unit(0.1) / (shiftKey ? 10 : 1);
  if (direction && selection.current) {
    selection.moveTo(selection.current.position.map((value, c) => value + step * (direction[c] ?? 0)));
  } else if (direction) orbitBy(view, direction);
  else if (key === "+" || key === "=") orbitBy(view, [], 1 / ZOOM);
  else if (key === "-") orbitBy(view, [], ZOOM);
  else if (key.toLowerCase() === "n") selection.selectNext(1);
  else if (key.toLowerCase() === "p") selection.selectNext(-1);
  else if (key === "Escape") selection.select(undefined);
  else return false;
  return true;
}

export function enableKeys(view: View, selection: Selection): void {
  view.canvas.addEventListener("keydown", (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey && press(view, selection, event)) event.preventDefault();
  });
}
