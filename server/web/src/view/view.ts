// The 3-D view: camera, light and orbit. It draws only when something has changed.
import {
  DirectionalLight,
  Group,
  HemisphereLight,
  PerspectiveCamera,
  Scene,
  Vector2,
  Vector3,
  WebGLRenderer,
} from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { Layer, Point } from "../scene/model.js";
import { drawDots, drawFloor, drawLayer, erase } from "./draw.js";
import { Frame } from "./frame.js";

const FROM_ABOVE = new Vector3(0, -1e-4, 1).normalize();
const FROM_ASIDE = new Vector3(0.5, -1, 0.58).normalize();

export class View {
  readonly canvas: HTMLCanvasElement;
  readonly camera = new PerspectiveCamera(24, 1, 0.2, 60);
  readonly orbit: OrbitControls;
  frame = new Frame([]);
  readonly #renderer: WebGLRenderer;
  readonly #scene = new Scene();
  readonly #drawing = new Group();
  readonly #marker = new Group();
  #layers: readonly Layer[] = [];
  #isDue = false;

  /** Throws where there is no WebGL. */
  constructor(canvas: HTMLCanvasElement) {
    this.canvas = canvas;
    this.#renderer = new WebGLRenderer({ canvas, antialias: true, alpha: true });
    this.camera.up.set(0, 0, 1);
    this.orbit = new OrbitControls(this.camera, canvas);
    Object.assign(this.orbit, { minDistance: 0.4, maxDistance: 40 });
    this.orbit.addEventListener("change", () => this.#redraw());

    const lamp = new DirectionalLight("#fff", 1.9);
    lamp.position.set(-0.6, 0.8, 0.7);
    this.camera.add(lamp, lamp.target);
    const sky = new HemisphereLight("#fff", "#aab", 1.45);
    sky.position.set(0, 0, 1);
    this.#scene.add(this.camera, sky, this.#drawing, this.#marker);
    new ResizeObserver(() => this.#resize()).observe(canvas);
  }

  show(layers: readonly Layer[]): void {
    this.#layers = layers;
    erase(this.#drawing);
    if (layers.length > 0) this.#drawing.add(...drawFloor(this.frame));
    for (const layer of layers) this.#drawing.add(drawLayer(layer, this.frame));
    this.#redraw();
  }

  /** Shows layers, and brings all of them into sight. */
  fit(layers = this.#layers): void {
    const { reach, isFlat } = (this.frame = new Frame(layers));
    const aspect = this.canvas.clientWidth / this.canvas.clientHeight || 1;
    const half = isFlat ? 1.2 * Math.max(reach.y, reach.x / aspect, 0.1) : 0.98 / Math.min(aspect, 1);
    const distance = half / Math.tan((this.camera.fov * Math.PI) / 360);
    this.camera.position.copy(isFlat ? FROM_ABOVE : FROM_ASIDE).multiplyScalar(distance);
    this.orbit.target.set(0, 0, isFlat ? 0 : -0.1); // perspective enlarges the near, lower part
    this.camera.position.add(this.orbit.target);
    this.orbit.update();
    this.show(layers);
  }

  /** Rings one point, or none. */
  mark(point: Point | undefined): void {
    erase(this.#marker);
    if (point) this.#marker.add(drawDots([this.frame.toView(point)], "#d6336c", 17, true));
    this.#redraw();
  }

  /** In pixels from the canvas's top left corner. */
  toScreen(point: Point): Vector2 {
    const { x, y } = this.frame.toView(point).project(this.camera);
    return new Vector2(((1 + x) * this.canvas.clientWidth) / 2, ((1 - y) * this.canvas.clientHeight) / 2);
  }

  #resize(): void {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    this.#renderer.setDrawingBufferSize(width, height, Math.min(devicePixelRatio, 2));
    this.camera.aspect = width / height;
    this.camera.updateProjectionMatrix();
    this.#renderer.render(this.#scene, this.camera);
  }

  #redraw(): void {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      this.#renderer.render(this.#scene, this.camera);
    });
  }
}
