import { Box3, Vector3 } from "three";
import type { Layer, Point } from "../scene/model.js";
import { pointsOf } from "../scene/points.js";

const toVector = ([x = 0, y = 0, z = 0]: Point) => new Vector3(x, y, z);

/** Maps the data into the unit ball, in 64 bits, so that neither its size nor its place costs the GPU precision. */
export class Frame {
  readonly center: Vector3;
  readonly radius: number;
  /** Half the size of the data's box, in the view. */
  readonly reach: Vector3;
  /** Whether all lies in the plane z = 0. */
  readonly isFlat: boolean;

  constructor(layers: readonly Layer[]) {
    const box = new Box3();
    for (const { dots, meshes } of layers) {
      for (const points of [dots, ...meshes.map((mesh) => pointsOf(mesh.points ?? []))]) {
        for (const point of points) box.expandByPoint(toVector(point));
      }
    }
    this.center = box.getCenter(new Vector3());
    const half = box.getSize(new Vector3()).divideScalar(2);
    this.radius = Math.hypot(half.x, half.y, half.z) || 1;
    this.reach = half.divideScalar(this.radius);
    this.isFlat = box.min.z === 0 && box.max.z === 0;
  }

  /** Whether these layers are still near enough in size and place to be seen. */
  suits(layers: readonly Layer[]): boolean {
    const { center, radius } = new Frame(layers);
    const scale = radius / this.radius;
    return layers.length === 0 || (scale > 1 / 4 && scale < 2 && center.distanceTo(this.center) < this.radius);
  }

  toView(point: Point): Vector3 {
    return toVector(point).sub(this.center).divideScalar(this.radius);
  }

  toData(point: Vector3): Point {
    return point.clone().multiplyScalar(this.radius).add(this.center).toArray();
  }

  /** The power of ten just below this share of the radius. */
  unit(share: number): number {
    return 10 ** Math.floor(Math.log10(this.radius * share));
  }
}
