/** Finds the cell that holds a point. Cells that follow each other lie close, so boxes around runs of them make a tree. */
import { norm } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";
import { minus, plus, times, type Vector } from "../../numerics/vector.ts";
import { showPoint } from "../point.ts";
import { CellMap } from "./cell_map.ts";
import { centreOf, depthIn, TETRAHEDRON } from "./cell_shapes.ts";
import type { VolumeMesh } from "./volume_mesh.ts";

/** A cell, and a place in its reference cell. */
export interface Spot {
  cell: number;
  place: Vector;
}

/** A point on a curved surface may lie this far outside its cell, as a share of that. */
const SLACK = 0.02;

export class VolumeLocator {
  /** The least and greatest corner of each box. Box n holds 2n and 2n + 1, and the cells' own come last. */
  readonly #boxes: Float32Array;
  readonly #leaves: number;
  readonly #map: CellMap;

  constructor(private readonly mesh: VolumeMesh) {
    const leaves = this.#leaves = 2 ** Math.ceil(Math.log2(mesh.cellCount)),
      map = this.#map = new CellMap(mesh);
    const boxes = this.#boxes = new Float32Array(12 * leaves).map((_, k) => k % 6 < 3 ? Infinity : -Infinity);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const { coefficients, shape, curved } = map.load(cell),
        count = shape.corners.length,
        at = 6 * (leaves + cell);
      for (let i = 0; i < 3; i++) {
        let least = Infinity, greatest = -Infinity, bend = 0;
        for (let k = 0; k < count; k++) {
          least = Math.min(least, coefficients[3 * k + i]);
          greatest = Math.max(greatest, coefficients[3 * k + i]);
        }
        for (let k = 0; curved && k < shape.edges.length; k++) {
          bend = Math.max(bend, Math.abs(coefficients[3 * (count + k) + i]));
        }
        const margin = 2 * bend + SLACK * (greatest - least) + 1e-6 * Math.abs(least);
        boxes[at + i] = least - margin;
        boxes[at + 3 + i] = greatest + margin;
      }
    }
    for (let k = 6 * leaves - 1; k >= 6; k--) {
      const child = 2 * k - k % 6;
      boxes[k] = (k % 6 < 3 ? Math.min : Math.max)(boxes[child], boxes[child + 6]);
    }
  }

  /** The cells whose boxes meet a box. */
  near(least: Vector, greatest: Vector = least): number[] {
    const boxes = this.#boxes, cells: number[] = [], waiting = [1];
    for (let box; (box = waiting.pop());) {
      let meets = true;
      for (let i = 0; meets && i < 3; i++) {
        meets = boxes[6 * box + i] <= greatest[i] && boxes[6 * box + 3 + i] >= least[i];
      }
      if (!meets) continue;
      if (box >= this.#leaves) cells.push(box - this.#leaves);
      else waiting.push(2 * box + 1, 2 * box);
    }
    return cells;
  }

  /** The place in a cell's reference that maps to a point, if Newton's method finds one nearby. */
  placeIn(cell: number, point: Vector): Vector | undefined {
    const map = this.#map.load(cell), affine = map.shape === TETRAHEDRON && !map.curved;
    let place = centreOf(map.shape);
    for (let iteration = 0; iteration < 30; iteration++) {
      const step = map.at(place).pull(minus(point, map.point)), length = norm(step);
      place = plus(place, affine ? step : times(step, Math.min(1, 0.5 / length)));
      if (affine || length < 1e-9) return place;
      if (!(depthIn(map.shape, place) > -1.5)) return undefined;
    }
  }

  /** The allowed cell in which a point lies deepest. */
  find(point: Vector, allows?: (cell: number) => boolean, slack: number = SLACK): Spot | undefined {
    let best: Spot | undefined, deepest = -slack;
    for (const cell of this.near(point)) {
      const place = allows?.(cell) === false ? undefined : this.placeIn(cell, point);
      const depth = place ? depthIn(this.mesh.shapeOf(cell), place) : -Infinity;
      if (depth > deepest + (best ? 1e-9 : 0)) [best, deepest] = [{ cell, place: place! }, depth];
      if (depth > 1e-9) break;
    }
    return best;
  }

  locate(point: Vector, place: string, allows?: (cell: number) => boolean): Spot {
    const spot = this.find(point, allows), [least, greatest] = spot ? [] : this.mesh.bounds.map(showPoint);
    if (spot) return spot;
    throw new InputError(
      `${place}: ${showPoint(point)} lies outside ${
        allows ? "that region" : "the mesh"
      }. Give a point in metres ` +
        `within it; the mesh reaches from ${least} to ${greatest}.`,
    );
  }
}

const locators = new WeakMap<VolumeMesh, VolumeLocator>();

export function locatorOf(mesh: VolumeMesh): VolumeLocator {
  return locators.get(mesh) ?? locators.set(mesh, new VolumeLocator(mesh)).get(mesh)!;
}
