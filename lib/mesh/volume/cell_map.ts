/** The map from a reference cell to a cell of the mesh: linear along straight edges, and quadratic along bent ones. */
import { type Vector, vectorAt } from "../../numerics/vector.ts";
import { showPoint } from "../point.ts";
import { type CellRule, type CellShape, centreOf, shapeFunctions, TETRAHEDRON } from "./cell_shapes.ts";
import { cellOfSide, SIDES, type VolumeTopology } from "./volume_topology.ts";

/** What the map needs of a mesh. */
export interface Cells {
  points: Float64Array;
  starts: Int32Array;
  corners: Int32Array;
  bends: Float64Array;
  topology: VolumeTopology;
  shapeOf(cell: number): CellShape;
}

/** The common case of `tableAt`, written out. */
function tetrahedronTable(place: Vector): Float64Array {
  const table = new Float64Array(40);
  table[0] = 1 - place[0] - place[1] - place[2];
  for (let i = 0; i < 3; i++) {
    table[1 + i] = -1;
    table[4 + 4 * i] = place[i];
    table[5 + 5 * i] = 1;
  }
  for (let n = 0; n < 6; n++) {
    const a = 4 * TETRAHEDRON.edges[n][0], b = 4 * TETRAHEDRON.edges[n][1];
    table[16 + 4 * n] = 4 * table[a] * table[b];
    for (let i = 1; i < 4; i++) {
      table[16 + 4 * n + i] = 4 * (table[a] * table[b + i] + table[b] * table[a + i]);
    }
  }
  return table;
}

/** The value and the gradient of each of the map's functions at a place. */
export function tableAt(shape: CellShape, place: Vector): Float64Array {
  if (shape === TETRAHEDRON) return tetrahedronTable(place);
  const functions = shapeFunctions(shape, place), table = new Float64Array(4 * functions.length);
  functions.forEach(({ value, gradient }, n) => {
    table[4 * n] = value;
    for (let i = 0; i < 3; i++) table[4 * n + 1 + i] = gradient[i];
  });
  return table;
}

export interface TabledRule extends CellRule {
  shape: CellShape;
  degree: number;
  tables: Float64Array[];
}

const rules: Record<string, TabledRule[]> = { tetrahedra: [], prisms: [], hexahedra: [] };

export function tableOf(shape: CellShape, degree: number): TabledRule {
  const tabled = (rule: CellRule): TabledRule => ({
    ...rule,
    shape,
    degree,
    tables: rule.places.map((place) => tableAt(shape, place)),
  });
  return rules[shape.name][degree] ??= tabled(shape.rule(degree));
}

export class CellMap {
  shape: CellShape = TETRAHEDRON;
  curved = false;
  /** The corners, and then the bends if there are any. */
  readonly coefficients: Float64Array = new Float64Array(60);
  readonly position: Float64Array = new Float64Array(3);
  /** ∂x/∂ξ row by row, and the transpose of its inverse, which carries gradients. */
  readonly jacobian: Float64Array = new Float64Array(9);
  readonly covariant: Float64Array = new Float64Array(9);
  /** Negative in a cell that is the mirror image of its reference. */
  determinant = 0.5;
  readonly #mesh: Cells;
  #count = 0;

  constructor(mesh: Cells) {
    this.#mesh = mesh;
  }

  load(cell: number): this {
    const { points, starts, corners, bends, topology } = this.#mesh, { coefficients } = this;
    const shape = this.shape = this.#mesh.shapeOf(cell);
    let at = 0;
    for (let k = starts[cell]; k < starts[cell + 1]; k++) {
      for (let i = 0; i < 3; i++) coefficients[at++] = points[3 * corners[k] + i];
    }
    this.curved = false;
    for (let k = 0; bends.length > 0 && k < shape.edges.length; k++) {
      const first = 3 * topology.edgeOf(cell, k);
      for (let i = 0; i < 3; i++) if ((coefficients[at++] = bends[first + i]) !== 0) this.curved = true;
    }
    this.#count = shape.corners.length + (this.curved ? shape.edges.length : 0);
    return this;
  }

  evaluate(table: Float64Array): this {
    const { coefficients, position, jacobian: j, covariant: c } = this, count = this.#count;
    for (let i = 0; i < 3; i++) {
      let value = 0, alongX = 0, alongY = 0, alongZ = 0;
      for (let n = 0; n < count; n++) {
        const coefficient = coefficients[3 * n + i];
        value += coefficient * table[4 * n];
        alongX += coefficient * table[4 * n + 1];
        alongY += coefficient * table[4 * n + 2];
        alongZ += coefficient * table[4 * n + 3];
      }
      position[i] = value;
      j[3 * i] = alongX;
      j[3 * i + 1] = alongY;
      j[3 * i + 2] = alongZ;
    }
    for (let row = 0, a = 3, b = 6; row < 9; a = b, b = row, row += 3) {
      c[row] = j[a + 1] * j[b + 2] - j[a + 2] * j[b + 1];
      c[row + 1] = j[a + 2] * j[b] - j[a] * j[b + 2];
      c[row + 2] = j[a] * j[b + 1] - j[a + 1] * j[b];
    }
    const inverse = 1 / (this.determinant = j[0] * c[0] + j[1] * c[1] + j[2] * c[2]);
    for (let k = 0; k < 9; k++) c[k] *= inverse;
    return this;
  }

  at(place: Vector): this {
    return this.evaluate(tableAt(this.shape, place));
  }

  get point(): Vector {
    return vectorAt(this.position, 0);
  }

  /** The image of a place, where its slopes are not needed. */
  pointAt(place: Vector): Vector {
    const { coefficients, shape } = this;
    if (shape !== TETRAHEDRON) return this.at(place).point;
    const shares = [1 - place[0] - place[1] - place[2], place[0], place[1], place[2]];
    let x = 0, y = 0, z = 0;
    for (let n = 0; n < this.#count; n++) {
      const share = n < 4 ? shares[n] : 4 * shares[shape.edges[n - 4][0]] * shares[shape.edges[n - 4][1]];
      x += share * coefficients[3 * n];
      y += share * coefficients[3 * n + 1];
      z += share * coefficients[3 * n + 2];
    }
    return [x, y, z];
  }

  /** The image of a step in the reference cell. */
  push([x, y, z]: Vector): Vector {
    const j = this.jacobian;
    return [j[0] * x + j[1] * y + j[2] * z, j[3] * x + j[4] * y + j[5] * z, j[6] * x + j[7] * y + j[8] * z];
  }

  /** The step in the reference cell that has this image. */
  pull([x, y, z]: Vector): Vector {
    const c = this.covariant;
    return [c[0] * x + c[3] * y + c[6] * z, c[1] * x + c[4] * y + c[7] * z, c[2] * x + c[5] * y + c[8] * z];
  }
}

/** Where a cell is, for messages. */
export function showCell(mesh: Cells, cell: number): string {
  return showPoint(new CellMap(mesh).load(cell).at(centreOf(mesh.shapeOf(cell))).point);
}

export function showFace(mesh: Cells, face: number): string {
  const side = mesh.topology.sides[2 * face], map = new CellMap(mesh).load(cellOfSide(side));
  return showPoint(map.at(centreOf(map.shape, map.shape.faces[side % SIDES])).point);
}
