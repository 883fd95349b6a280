/** The unknowns of some kinds of edge function on some cells. Stored fields rely on their numbering. */
import { CellMap } from "../../../mesh/volume/cell_map.ts";
import { type CellShape, centreOf } from "../../../mesh/volume/cell_shapes.ts";
import { CELL, EDGE, FACE, type Marks, NODE } from "../../../mesh/volume/marks.ts";
import type { VolumeMesh } from "../../../mesh/volume/volume_mesh.ts";
import type { DisjointSets } from "../../../numerics/disjoint_sets.ts";
import type { Hierarchy } from "../../../numerics/sparse/hierarchy.ts";
import { allocatePoints, fieldsOf, type Points } from "../../system/points.ts";
import { basisAt, type BasisFunction, countsOf, type Kind, KINDS } from "./basis.ts";
import type { Batch } from "./batches.ts";

export const CURLING: Kind[] = ["lowest", "rotational"], SCALAR: Kind[] = ["nodal", "gradient"];
export const WHOLE: Kind[] = ["lowest", "gradient", "rotational"];

export interface SpaceOptions {
  /** Every volume counts this many times. */
  copies?: number;
  /** Nodes that share an unknown. */
  ties?: DisjointSets;
  /** How many further unknowns follow those of the lowest order. */
  extras?: number;
}

export class EdgeSpace implements Hierarchy {
  readonly size: number;
  readonly firstExtra: number;
  readonly lowest: number;
  readonly interior: number;
  readonly owners: Int32Array;
  readonly gradients: Uint8Array;
  /** By kind and by NODE, EDGE, FACE or CELL: the first unknown of each, or −1. */
  readonly firsts: Record<Kind, Int32Array[]> = { nodal: [], lowest: [], gradient: [], rotational: [] };

  constructor(
    readonly mesh: VolumeMesh,
    readonly order: number,
    supports: Partial<Record<Kind, Marks>>,
    private readonly options: SpaceOptions = {},
  ) {
    const { ties, extras = 0 } = options, owners: number[] = [], gradients: number[] = [];
    const number = (kinds: Kind[], entity: number): number => {
      const present = kinds.filter((kind) => supports[kind] && countsOf(kind, order)[entity] > 0);
      const counts = present.map((kind) => countsOf(kind, order)[entity]);
      for (const kind of present) {
        this.firsts[kind][entity] = new Int32Array(supports[kind]![entity].length).fill(-1);
      }
      for (let n = 0; present.length > 0 && n < supports[present[0]]![entity].length; n++) {
        const owner = owners.length;
        present.forEach((kind, k) => {
          if (!supports[kind]![entity][n]) return;
          const firsts = this.firsts[kind][entity], leader = entity === NODE && ties ? ties.find(n) : n;
          firsts[n] = leader < n ? firsts[leader] : owners.length;
          for (let slot = 0; leader === n && slot < counts[k]; slot++) {
            owners.push(owner);
            gradients.push(Number(kind === "gradient"));
          }
        });
      }
      return owners.length;
    };
    number(["nodal"], NODE);
    this.firstExtra = number(["lowest"], EDGE);
    for (let n = 0; n < extras; n++) gradients.push((owners.push(owners.length), 0));
    this.lowest = owners.length;
    [, this.interior, this.size] = [EDGE, FACE, CELL].map((entity) =>
      number(["gradient", "rotational"], entity)
    );
    this.owners = Int32Array.from(owners);
    this.gradients = Uint8Array.from(gradients);
  }

  get copies(): number {
    return this.options.copies ?? 1;
  }

  functionsOf(shape: CellShape, kinds: Kind[]): BasisFunction[] {
    return basisAt(shape, this.order, centreOf(shape)).filter(({ kind }) => kinds.includes(kind));
  }

  /** The node, edge, face or cell that a function of a cell belongs to. */
  ownerOf(cell: number, { entity, local }: Pick<BasisFunction, "entity" | "local">): number {
    const { topology, corners, starts } = this.mesh;
    if (entity === EDGE) return topology.edgeOf(cell, local);
    return entity === FACE
      ? topology.faceOf(cell, local)
      : entity === NODE
      ? corners[starts[cell] + local]
      : cell;
  }

  unknownOf(cell: number, own: BasisFunction): number {
    return this.firsts[own.kind][own.entity][this.ownerOf(cell, own)] + own.slot;
  }

  /** −1 for Whitney's function on an edge that the cell has backwards. */
  signOf(cell: number, { kind, local }: BasisFunction, { edges }: CellShape): number {
    const { corners, starts } = this.mesh;
    return kind === "lowest" &&
        corners[starts[cell] + edges[local][0]] > corners[starts[cell] + edges[local][1]]
      ? -1
      : 1;
  }

  /** Calls back with each unknown of some kinds, what it belongs to, and its slot there. */
  #each(
    kinds: readonly Kind[],
    visit: (unknown: number, kind: Kind, entity: number, owner: number, slot: number) => void,
  ): void {
    for (const kind of kinds) {
      this.firsts[kind].forEach((firsts, entity) => {
        const count = countsOf(kind, this.order)[entity];
        for (let n = 0; n < firsts.length; n++) {
          for (let slot = 0; firsts[n] >= 0 && slot < count; slot++) {
            visit(firsts[n] + slot, kind, entity, n, slot);
          }
        }
      });
    }
  }

  /** Those of some kinds, everywhere or on what is marked. */
  unknownsOn(kinds: Kind[], marks?: Marks): number[] {
    const unknowns: number[] = [];
    this.#each(
      kinds,
      (unknown, _, entity, owner) => (!marks || marks[entity][owner]) && unknowns.push(unknown),
    );
    return unknowns;
  }

  /** A vector of another space of the same order, without the functions that this one lacks. */
  adopt(other: EdgeSpace, vector: Float64Array): Float64Array {
    const own = new Float64Array(this.size);
    this.#each(KINDS, (unknown, kind, entity, owner, slot) => {
      const first = other.firsts[kind][entity]?.[owner] ?? -1;
      if (first >= 0) own[unknown] = vector[first + slot];
    });
    return own;
  }

  /** Points whose operator gives the field of the functions of some kinds, or its curl. */
  points({ cells, rule }: Batch, kinds: Kind[], quantity: "value" | "curl"): Points {
    const { shape, places, weights, tables } = rule,
      functions = this.functionsOf(shape, kinds),
      width = functions.length;
    const references = places.map((place) =>
      Float64Array.from(
        basisAt(shape, this.order, place).filter(({ kind }) => kinds.includes(kind)).flatMap((own) =>
          own[quantity]
        ),
      )
    );
    const points = allocatePoints(cells.length, places.length, width, 3),
      { operator, unknowns, volumes } = points;
    const map = new CellMap(this.mesh), signs = new Float64Array(width), { copies } = this;
    const matrix = quantity === "curl" ? map.jacobian : map.covariant;
    for (let n = 0, point = 0, at = 0; n < cells.length; n++) {
      map.load(cells[n]);
      for (let k = 0; k < width; k++) {
        unknowns[n * width + k] = this.unknownOf(cells[n], functions[k]);
        signs[k] = this.signOf(cells[n], functions[k], shape);
      }
      for (let q = 0; q < places.length; q++) {
        const { determinant } = map.evaluate(tables[q]),
          own = references[q],
          factor = quantity === "curl" ? 1 / determinant : 1;
        volumes[point++] = copies * weights[q] * Math.abs(determinant);
        for (let row = 0; row < 9; row += 3) {
          const x = factor * matrix[row], y = factor * matrix[row + 1], z = factor * matrix[row + 2];
          for (let k = 0; k < width; k++) {
            operator[at++] = signs[k] * (x * own[3 * k] + y * own[3 * k + 1] + z * own[3 * k + 2]);
          }
        }
      }
    }
    return points;
  }

  /** The field of a vector at each point, or its curl. */
  fieldsOf(batch: Batch, kinds: Kind[], quantity: "value" | "curl", vector: Float64Array): Float64Array {
    return fieldsOf(this.points(batch, kinds, quantity), vector);
  }
}

/** Every node, edge, face and cell. */
export function everywhere({ nodeCount, topology, cellCount }: VolumeMesh): Marks {
  return [nodeCount, topology.edgeCount, topology.faceCount, cellCount].map((count) =>
    new Uint8Array(count).fill(1)
  ) as unknown as Marks;
}

const whitneySpaces = new WeakMap<VolumeMesh, EdgeSpace>();

/** The field at each point that has given line integrals along the edges, or its curl. */
export function fieldsOfCochain(
  mesh: VolumeMesh,
  batch: Batch,
  cochain: Float64Array,
  quantity: "value" | "curl" = "value",
): Float64Array {
  if (!whitneySpaces.has(mesh)) whitneySpaces.set(mesh, new EdgeSpace(mesh, 0, { lowest: everywhere(mesh) }));
  return whitneySpaces.get(mesh)!.fieldsOf(batch, ["lowest"], quantity, cochain);
}
