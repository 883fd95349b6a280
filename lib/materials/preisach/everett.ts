import { findInterval, peak, tabulate } from "../../numerics/arrays.ts";
import { Locator } from "../../numerics/locator.ts";

/**
 * The Everett function E(up, down): the change of the output along a branch between two reversal points, and the
 * integral of the Preisach density ψ over the triangle that they span. `at` needs up ≥ down.
 */
export abstract class Everett {
  value = 0;
  /** ∂E/∂up, the slope of a rising branch. */
  rising = 0;
  /** −∂E/∂down, the slope of a falling branch. */
  falling = 0;
  /** Increasing inputs that span the density and are dense enough to resolve it. */
  abstract readonly nodes: Float64Array;

  abstract at(up: number, down: number): void;

  /** The function E(−down, −up), whose falling branches are the rising ones of this. */
  abstract get mirror(): Everett;

  /** ψ = −∂²E/∂up∂down. */
  abstract density(up: number, down: number): number;
}

/** Nodes from −`limit` to `limit`: even near zero, and growing geometrically beyond `scale`. */
export function gradedNodes(limit: number, scale: number, perSide: number): Float64Array {
  const reach = Math.asinh(limit / scale);
  return tabulate(
    2 * perSide + 1,
    (i) => limit * Math.sinh(reach * (i - perSide) / perSide) / Math.sinh(reach),
  );
}

/** The constant density of Rayleigh's law, out to `limit`. */
export class UniformEverett extends Everett {
  readonly nodes: Float64Array;

  /** `scale` is a field at which hysteresis matters. */
  constructor(private readonly psi: number, private readonly limit: number, scale: number) {
    super();
    const reach = limit < Infinity ? limit : 1000 * scale;
    this.nodes = gradedNodes(reach, Math.min(scale, reach) / 100, 128);
  }

  at(up: number, down: number): void {
    const { psi, limit } = this, width = Math.max(0, Math.min(up, limit) - Math.max(down, -limit));
    this.value = psi * width * width / 2;
    this.rising = up < limit ? psi * width : 0;
    this.falling = down > -limit ? psi * width : 0;
  }

  get mirror(): Everett {
    return this;
  }

  density(up: number, down: number): number {
    return up <= this.limit && down >= -this.limit ? this.psi : 0;
  }
}

/** Where E(nodes[i], nodes[j]), j ≤ i, lies in a table stored as a lower triangle. */
export function triangleIndex(i: number, j: number): number {
  return (i * (i + 1) >> 1) + j;
}

/** The integral of ψ over the rectangle whose lowest corner is (nodes[i], nodes[j]), for j < i. */
export function cellMass(values: Float64Array, i: number, j: number): number {
  const lower = triangleIndex(i, j), upper = lower + i + 1;
  return values[upper] - values[lower] - values[upper + 1] + values[lower + 1];
}

/**
 * Everett values on a grid, joined by the one function whose density is constant in each cell. It is exact at the
 * nodes, and monotone wherever the table is. A look-up costs the same on any grid.
 */
export class EverettTable extends Everett {
  /** The irreversible part of the rise across each cell on the diagonal. The rest of it is reversible. */
  readonly #triangles: Float64Array;
  readonly #perWidth: Float64Array;
  readonly #locator: Locator;
  #mirror?: EverettTable;
  #upCell = 0;
  #downCell = 0;

  constructor(readonly nodes: Float64Array, readonly values: Float64Array) {
    super();
    this.#locator = new Locator(nodes);
    this.#perWidth = tabulate(nodes.length - 1, (i) => 1 / (nodes[i + 1] - nodes[i]));
    this.#triangles = tabulate(nodes.length - 1, (i) => this.#triangleMass(i));
  }

  /** A falling branch lies along a row of the table. Reading rising ones from the mirror keeps them in cache too. */
  get mirror(): Everett {
    if (this.#mirror) return this.#mirror;
    const last = this.nodes.length - 1, values = new Float64Array(this.values.length);
    for (let i = 0; i <= last; i++) {
      for (let j = 0; j <= i; j++) {
        values[triangleIndex(i, j)] = this.values[triangleIndex(last - j, last - i)];
      }
    }
    const nodes = this.nodes.map((node) => -node).reverse(),
      same = (left: Float64Array, right: Float64Array): boolean => {
        const rounding = 1e-14 * peak(left);
        return left.every((value, k) => Math.abs(value - right[k]) <= rounding);
      };
    return this.#mirror = same(nodes, this.nodes) && same(values, this.values)
      ? this
      : new EverettTable(nodes, values);
  }

  #cellDensity(i: number, j: number): number {
    return cellMass(this.values, i, j) * this.#perWidth[i] * this.#perWidth[j];
  }

  /** Takes the density from the neighbouring cells, but no more than leaves every branch through here monotone. */
  #triangleMass(i: number): number {
    const { values, nodes } = this, last = nodes.length - 1;
    if (last === 1) return 0;
    const left = i > 0 ? this.#cellDensity(i, i - 1) : this.#cellDensity(1, 0);
    const above = i < last - 1 ? this.#cellDensity(i + 1, i) : left;
    const mass = (left + above) / (4 * this.#perWidth[i] ** 2);
    let room = Infinity;
    for (let j = 0; j <= i; j++) {
      room = Math.min(room, values[triangleIndex(i + 1, j)] - values[triangleIndex(i, j)]);
    }
    for (let j = i + 1; j <= last; j++) {
      room = Math.min(room, values[triangleIndex(j, i)] - values[triangleIndex(j, i + 1)]);
    }
    // A negative mass comes with B as input, where a branch that turned level would mean infinite permeability.
    room = Math.max(0, room);
    return Math.max(-room / 2, Math.min(mass, room));
  }

  at(up: number, down: number): void {
    const { nodes, values } = this, first = nodes[0], last = nodes[nodes.length - 1];
    const upper = up > last ? last : up < first ? first : up,
      lower = down > last ? last : down < first ? first : down;
    // One end of a branch stands still, and the other often stays within its cell.
    let i = this.#upCell, j = this.#downCell;
    if (!(upper >= nodes[i] && upper < nodes[i + 1])) i = this.#upCell = this.#locator.find(upper);
    if (!(lower >= nodes[j] && lower < nodes[j + 1])) j = this.#downCell = this.#locator.find(lower);
    if (j > i) j = i;
    const u = (upper - nodes[i]) * this.#perWidth[i], v = (lower - nodes[j]) * this.#perWidth[j];
    const upTriangle = this.#triangles[i], downTriangle = this.#triangles[j];
    const near = triangleIndex(i, j), far = near + i + 1;
    let rising: number, falling: number;
    if (i === j) {
      const reversible = values[far] - upTriangle;
      this.value = (reversible + upTriangle * (u - v)) * (u - v);
      rising = falling = reversible + 2 * upTriangle * (u - v);
    } else {
      const nearDrop = values[near] - values[near + 1], farDrop = values[far] - values[far + 1];
      const atNear = values[near] - v * nearDrop, atFar = values[far] - v * farDrop;
      this.value = atNear + u * (atFar - atNear) - upTriangle * u * (1 - u) - downTriangle * v * (1 - v);
      rising = atFar - atNear - upTriangle * (1 - 2 * u);
      falling = nearDrop + u * (farDrop - nearDrop) + downTriangle * (1 - 2 * v);
    }
    this.rising = upper === up ? rising * this.#perWidth[i] : 0;
    this.falling = lower === down ? falling * this.#perWidth[j] : 0;
  }

  density(up: number, down: number): number {
    const { nodes } = this;
    if (up > nodes[nodes.length - 1] || down < nodes[0]) return 0;
    const i = findInterval(nodes, up), j = findInterval(nodes, down);
    return i === j ? 2 * this.#triangles[i] * this.#perWidth[i] ** 2 : this.#cellDensity(i, j);
  }
}
