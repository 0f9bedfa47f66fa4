// Layers as objects of three.js.
import { toBufferGeometry, type MeshLike } from "splined-client";
import {
  BufferAttribute,
  BufferGeometry,
  CanvasTexture,
  DoubleSide,
  Group,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  MeshBasicMaterial,
  MeshStandardMaterial,
  Points,
  PointsMaterial,
  SRGBColorSpace,
  type Material,
  type Object3D,
  type Vector3,
} from "three";
import { LineMaterial } from "three/addons/lines/LineMaterial.js";
import { LineSegments2 } from "three/addons/lines/LineSegments2.js";
import { LineSegmentsGeometry } from "three/addons/lines/LineSegmentsGeometry.js";
import type { Layer } from "../scene/model.js";
import type { Frame } from "./frame.js";

// Kept, because three.js compiles a shader anew once its last material is gone.
const materials = new Map<string, Material>();

function material<M extends Material>(key: unknown[], create: () => M): M {
  const found = (materials.get(String(key)) as M | undefined) ?? create();
  materials.set(String(key), found);
  return found;
}

function disc(color: string, fill: string): CanvasTexture {
  const canvas = Object.assign(document.createElement("canvas"), { width: 64, height: 64 });
  const pen = canvas.getContext("2d");
  if (pen) {
    Object.assign(pen, { fillStyle: fill, strokeStyle: color, lineWidth: 13 });
    pen.arc(32, 32, 23, 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  }
  return Object.assign(new CanvasTexture(canvas), { colorSpace: SRGBColorSpace });
}

/** Dots of a size in pixels. Hollow ones can be dragged, and so nothing hides them. */
export function drawDots(points: Vector3[], color: string, size: number, hollow: boolean): Points {
  const create = () => {
    const map = disc(color, hollow ? "#fff" : color);
    return new PointsMaterial({
      map,
      size,
      sizeAttenuation: false,
      transparent: true,
      depthTest: !hollow,
      depthWrite: false,
    });
  };
  const dots = new Points(new BufferGeometry().setFromPoints(points), material(["dots", color, size, hollow], create));
  dots.renderOrder = size;
  return dots;
}

/** Thin lines, which show faintly through a surface. */
function drawGuides(ends: Vector3[], color: string): Object3D[] {
  const geometry = new BufferGeometry().setFromPoints(ends);
  return [true, false].map((depthTest) => {
    const create = () =>
      new LineBasicMaterial({ color, depthTest, transparent: true, opacity: depthTest ? 0.75 : 0.25 });
    return new LineSegments(geometry, material(["guide", color, depthTest], create));
  });
}

function drawCurve(geometry: BufferGeometry, color: string): Object3D[] {
  const ends = geometry.toNonIndexed().getAttribute("position").array as Float32Array;
  const create = () => new LineMaterial({ color, linewidth: 2.6 });
  return [new LineSegments2(new LineSegmentsGeometry().setPositions(ends), material(["curve", color], create))];
}

function drawSurface(geometry: BufferGeometry, { color, wireframe }: Layer): Object3D[] {
  if (!geometry.hasAttribute("normal")) geometry.computeVertexNormals();
  // Pushed back, so that curves on it stay in front.
  const behind = { polygonOffset: true, polygonOffsetFactor: 2.5, polygonOffsetUnits: 200 };
  const solid = () => {
    const surface = new MeshStandardMaterial({ color, side: DoubleSide, roughness: 0.42, ...behind });
    const { h, s } = surface.color.getHSL({ h: 0, s: 0, l: 0 }, SRGBColorSpace);
    surface.color.setHSL(h, 0.78 * s, 0.73, SRGBColorSpace); // paler than the curves on it
    return surface;
  };
  const wires = () => new MeshBasicMaterial({ color: "#000", wireframe: true, transparent: true, opacity: 0.07 });
  const surface = new Mesh(geometry, material(["surface", color], solid));
  return wireframe ? [surface, new Mesh(geometry, material(["wires"], wires))] : [surface];
}

function drawMesh(mesh: MeshLike, layer: Layer, frame: Frame): Object3D[] {
  const geometry = toBufferGeometry({ BufferGeometry, BufferAttribute }, mesh, { origin: frame.center.toArray() });
  geometry.scale(1 / frame.radius, 1 / frame.radius, 1 / frame.radius);
  return mesh.triangles ? drawSurface(geometry, layer) : drawCurve(geometry, layer.color);
}

export function drawLayer(layer: Layer, frame: Frame): Group {
  const { color, kind, meshes, segments, dots, handles } = layer;
  const movable = handles.length > 0;
  const size = movable ? 11 : kind === "mark" ? 8 : 6;
  const group = new Group();
  for (const mesh of meshes) group.add(...drawMesh(mesh, layer, frame));
  if (segments.length > 0)
    group.add(
      ...drawGuides(
        segments.map((end) => frame.toView(end)),
        color,
      ),
    );
  if (dots.length > 0)
    group.add(
      drawDots(
        dots.map((dot) => frame.toView(dot)),
        color,
        size,
        movable,
      ),
    );
  return group;
}

/** A grid at round coordinates under the data, with the axes x = 0 and y = 0 stronger. */
export function drawFloor(frame: Frame): Object3D[] {
  const unit = frame.unit(0.25);
  const step = unit * ([1, 2, 5].find((factor) => frame.radius / (factor * unit) < 7) ?? 10);
  const [left = 0, front = 0, z = 0] = frame.toData(frame.reach.clone().negate());
  const [right = 0, back = 0] = frame.toData(frame.reach);
  const ticks = (low: number, high: number) => {
    const first = Math.floor(low / step + 0.01);
    return Array.from({ length: Math.ceil(high / step - 0.01) - first + 1 }, (_, i) => (first + i) * step);
  };
  const [xs, ys] = [ticks(left, right), ticks(front, back)];
  return [true, false].map((isAxis) => {
    const ends = [
      ...xs.filter((x) => (x === 0) === isAxis).flatMap((x) => [0, -1].map((end) => [x, ys.at(end) ?? 0, z])),
      ...ys.filter((y) => (y === 0) === isAxis).flatMap((y) => [0, -1].map((end) => [xs.at(end) ?? 0, y, z])),
    ];
    const opacity = isAxis ? 0.5 : 0.16;
    const create = () => new LineBasicMaterial({ color: "#808890", opacity, transparent: true, depthWrite: false });
    const geometry = new BufferGeometry().setFromPoints(ends.map((end) => frame.toView(end)));
    return new LineSegments(geometry, material(["floor", isAxis], create));
  });
}

/** Empties a group, and frees its buffers. */
export function erase(group: Group): void {
  group.traverse((object) => (object as Partial<Mesh>).geometry?.dispose());
  group.clear();
}
