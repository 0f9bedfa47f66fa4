// Dragging control points with a mouse, pen or finger.
import { Plane, Raycaster, Vector2, Vector3 } from "three";
import type { Handle } from "../scene/model.js";
import type { Selection } from "./selection.js";
import type { View } from "./view.js";

function handleAt(view: View, handles: readonly Handle[], event: PointerEvent): Handle | undefined {
  const pointer = new Vector2(event.offsetX, event.offsetY);
  let reach = event.pointerType === "touch" ? 22 : 10;
  let nearest: Handle | undefined;
  for (const handle of handles) {
    const distance = view.toScreen(handle.position).distanceTo(pointer);
    if (distance < reach) [reach, nearest] = [distance, handle];
  }
  return nearest;
}

/** A point in space moves parallel to the screen, and a point of the plane within that. */
function planeOf(view: View, { position }: Handle): Plane {
  const normal = position.length === 2 ? new Vector3(0, 0, 1) : view.camera.getWorldDirection(new Vector3());
  return new Plane().setFromNormalAndCoplanarPoint(normal, view.frame.toView(position));
}

function pointOn(plane: Plane, { camera, canvas }: View, { offsetX, offsetY }: PointerEvent): Vector3 | null {
  const caster = new Raycaster();
  caster.setFromCamera(
    new Vector2((2 * offsetX) / canvas.clientWidth - 1, 1 - (2 * offsetY) / canvas.clientHeight),
    camera,
  );
  return caster.ray.intersectPlane(plane, new Vector3());
}

export function enableDragging(view: View, selection: Selection): void {
  const { canvas, orbit } = view;
  let drag: { plane: Plane; grip: Vector3 } | undefined;

  function grab(event: PointerEvent): void {
    const handle = event.button === 0 && event.isPrimary ? handleAt(view, selection.handles, event) : undefined;
    selection.select(handle);
    if (!handle) return;
    const plane = planeOf(view, handle);
    const held = pointOn(plane, view, event);
    if (!held) return;
    drag = { plane, grip: view.frame.toView(handle.position).sub(held) };
    orbit.enabled = false;
    canvas.setPointerCapture(event.pointerId);
  }

  // Capturing, to come before the orbit.
  canvas.addEventListener("pointerdown", grab, { capture: true });
  canvas.addEventListener("pointermove", (event) => {
    const point = drag && pointOn(drag.plane, view, event)?.add(drag.grip);
    if (point) selection.moveTo(view.frame.toData(point));
    else if (event.buttons === 0) canvas.style.cursor = handleAt(view, selection.handles, event) ? "grab" : "";
  });
  canvas.addEventListener("lostpointercapture", () => {
    drag = undefined;
    orbit.enabled = true;
  });
}
