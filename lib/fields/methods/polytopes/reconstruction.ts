/** The lowest order on polyhedra: materials see the field of a cell's constitutive matrix, in place of Whitney's. */
import { CellMap, type TabledRule } from "../../../mesh/volume/cell_map.ts";
import { EDGE, NODE } from "../../../mesh/volume/marks.ts";
import { addScaled, dot, tabulate } from "../../../numerics/arrays.ts";
import { multiply } from "../../../numerics/dense.ts";
import { type Points, pointsFrom } from "../../system/points.ts";
import { addTo, type Combination } from "../../system/terms.ts";
import type { Kind } from "../volume/basis.ts";
import type { Batch } from "../volume/batches.ts";
import type { EdgeSpace } from "../volume/edge_space.ts";
import type { Choices } from "../volume/volume_method.ts";
import { consistentPart, matrixOf, reconstructionOf } from "./constitutive.ts";
import { groupsOf, type Polyhedron, polyhedronOf } from "./polyhedra.ts";
import { stabilise } from "./stabilise.ts";

/** For each face, the sign of each edge round it. */
function curlOf({ faces, edges }: Polyhedron): Float64Array {
  return Float64Array.from(faces.flatMap(({ nodes }) =>
    edges.map(({ nodes: [from, to] }) => {
      const k = nodes.indexOf(from);
      return k < 0 ? 0 : Number(nodes[(k + 1) % nodes.length] === to) - Number(nodes.at(k - 1) === to);
    })
  ));
}

export class Reconstruction {
  /** The unknowns of the nodes and edges inside a polyhedron, which must be held. */
  readonly idle: number[];
  readonly #polyhedra: Polyhedron[] = [];

  constructor(private readonly space: EdgeSpace, private readonly basis: Choices["basis"]) {
    const { mesh, firsts } = space, [nodes, edges] = [0, 1].map(() => new Set<number>());
    for (const cells of groupsOf(mesh, mesh.zones.keys())) {
      const polyhedron = polyhedronOf(mesh, cells);
      for (const cell of cells) this.#polyhedra[cell] = polyhedron;
      for (const { number, nodes: [from, to] } of polyhedron.edges) {
        edges.add(number);
        nodes.add(from).add(to);
      }
    }
    this.idle = [
      ...firsts.nodal[NODE]?.filter((_, node) => !nodes.has(node)) ?? [],
      ...firsts.lowest[EDGE]?.filter((_, edge) => !edges.has(edge)) ?? [],
    ].filter((unknown) => unknown >= 0);
  }

  /** The cells that make up the same polyhedron. */
  cellsWith(cell: number): number[] {
    return this.#polyhedra[cell].cells;
  }

  #rowsIn(
    polyhedron: Polyhedron,
    { weights, tables }: TabledRule,
    quantity: "value" | "curl",
  ): { rows: Float64Array[]; volumes: Float64Array } {
    const { cells, volume, edges, faces } = polyhedron,
      entities = quantity === "value" ? edges : faces,
      size = entities.length,
      map = new CellMap(this.space.mesh);
    const volumes = Float64Array.from(
      cells.flatMap((cell) =>
        tables.map((table, q) => weights[q] * Math.abs(map.load(cell).evaluate(table).determinant))
      ),
    );
    let mean = reconstructionOf(entities, volume), rest = matrixOf(polyhedron, entities, this.basis);
    addScaled(rest, consistentPart(entities, volume), -1);
    if (quantity === "curl") {
      const curl = curlOf(polyhedron);
      [mean, rest] = [multiply(mean, curl, size), multiply(curl, multiply(rest, curl, size), size, true)];
    }
    const rows = Array.from(
      { length: 3 * volumes.length },
      (_, k) => mean.slice(k % 3 * edges.length, (k % 3 + 1) * edges.length),
    );
    stabilise(rows, volumes, [0, 1, 2].map((i) => tabulate(rows.length, (k) => Number(k % 3 === i))), rest);
    return { rows, volumes };
  }

  /** What `read` makes of the three rows at each point, whose entries go by the polyhedron's edges. */
  #each<Value>(
    { cells, rule }: Batch,
    quantity: "value" | "curl",
    read: (row: Float64Array, edges: Polyhedron["edges"]) => Value,
  ): { values: Value[][]; volumes: Float64Array } {
    const count = rule.weights.length,
      values: Value[][] = Array(cells.length * count),
      all = new Float64Array(values.length);
    for (const [polyhedron, ranks] of Map.groupBy(cells.keys(), (n) => this.#polyhedra[cells[n]])) {
      const { rows, volumes } = this.#rowsIn(polyhedron, rule, quantity);
      for (const n of ranks) {
        for (
          let point = n * count, q = polyhedron.cells.indexOf(cells[n]) * count;
          point < (n + 1) * count;
          point++, q++
        ) {
          [values[point], all[point]] = [
            rows.slice(3 * q, 3 * q + 3).map((row) => read(row, polyhedron.edges)),
            volumes[q],
          ];
        }
      }
    }
    return { values, volumes: all };
  }

  points(batch: Batch, kinds: Kind[], quantity: "value" | "curl"): Points {
    const { firsts, copies } = this.space,
      { values, volumes } = this.#each(batch, quantity, (row, edges) => {
        const shares: Combination = new Map();
        edges.forEach(({ number, nodes }, k) => {
          if (kinds.includes("lowest")) shares.set(firsts.lowest[EDGE][number], row[k]);
          if (kinds.includes("nodal")) {
            nodes.forEach((node, end) => addTo(shares, firsts.nodal[NODE][node], (2 * end - 1) * row[k]));
          }
        });
        return shares;
      });
    return pointsFrom(values, volumes.map((volume) => copies * volume), batch.rule.weights.length);
  }

  /** The field that has given integrals along the edges. */
  fieldsOf(batch: Batch, cochain: Float64Array): Float64Array {
    return Float64Array.from(
      this.#each(batch, "value", (row, edges) => dot(row, edges.map(({ number }) => cochain[number]))).values
        .flat(),
    );
  }
}
