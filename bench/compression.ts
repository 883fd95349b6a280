/** The three ways to compress the layers on a sphere, each beside the others and itself on a tenth of the panels. */
import { doubleLayer, singleLayer } from "../lib/fields/methods/integral/layers.ts";
import { Panels } from "../lib/fields/methods/integral/panels.ts";
import { surfaceOf } from "../lib/mesh/surface/surface.ts";
import { HierarchicalMatrix } from "../lib/numerics/compression/hierarchical.ts";
import type { IntegralOperator } from "../lib/numerics/compression/operator.ts";
import { formatNumber } from "../lib/numerics/text.ts";
import { unit } from "../lib/numerics/vector.ts";
import type { Table } from "../lib/plot/table.ts";
import { surfaceMesh } from "../mod.ts";
import { polygonsOf } from "../lib/mesh/volume/volume_mesh.ts";

/** A cube of 12·n² triangles, blown up. */
function layerOn(n: number, layer: string, accuracy: number): IntegralOperator {
  const corners = Array.from({ length: 24 * n * n }, (_, k) => {
    const side = Math.floor(k / (4 * n * n)),
      cell = (k >> 2) % (n * n),
      [u, v] = [cell % n + (k + 1 >> 1 & 1), Math.floor(cell / n) + (k >> 1 & 1)];
    const [x, y, z] = [u, v].map((step) => Math.tan(Math.PI / 4 * (2 * step / n - 1))).toSpliced(
      side >> 1,
      0,
      side & 1 ? 1 : -1,
    );
    return unit([x, y, z]);
  });
  const mesh = surfaceMesh({
    points: corners,
    surfaces: {
      ball: Array.from({ length: 6 * n * n }, (_, k) => [0, 1, 2, 3].map((corner) => 4 * k + corner)),
    },
  });
  const faces = polygonsOf(mesh.surfaces[0]),
    { corners: triangles, ...surface } = surfaceOf(mesh.points, faces, faces.map(() => 0), String),
    panels = new Panels(triangles);
  return layer === "single"
    ? singleLayer(panels, accuracy)
    : doubleLayer(panels, surface.triangles, surface.nodes.length, accuracy, true);
}

export function compression(): Promise<Table> {
  // The double layer has a node for each unknown, and so twice the panels.
  const cases: [string, number, number[]][] = [["single", 1e-4, [20, 65]], ["double", 1e-4, [29, 91]]],
    rows: string[][] = [];
  for (const [layer, accuracy, sizes] of cases) {
    const operators = sizes.map((n) => layerOn(n, layer, accuracy)),
      counts = operators.map(({ rows }) => rows.starts.length - 1);
    const allowed = counts[1] / counts[0] * (Math.log(counts[1]) / Math.log(counts[0])) ** 2;
    let adaptive = { far: 0, all: 0 };
    for (const method of ["adaptive", "hybrid", "interpolation"] as const) {
      const [few, many] = [operators[0], ...operators].map((operator) => {
        const { seconds, bytes } = new HierarchicalMatrix(operator, { compression: method, accuracy });
        return { ...seconds, bytes };
      }).slice(1);
      if (method === "adaptive") adaptive = many;
      const figures = [
        many.all,
        adaptive.all / many.all,
        adaptive.far / many.far,
        many.bytes / counts[1] / 1e3,
        many.all / few.all / allowed,
        many.bytes / few.bytes / allowed,
      ];
      rows.push([`${layer}, ${counts[1]}`, method, ...figures.map((value) => formatNumber(value, 3))]);
    }
  }
  const header = [
    "layer, unknowns",
    "compression",
    "seconds",
    "times faster",
    "in the far blocks",
    "kB each",
    "growth of time",
    "of memory",
  ];
  return Promise.resolve({
    title: "Compression to 1e-4. Growth is from a tenth of the unknowns, over that of N·log² N",
    header,
    rows,
  });
}
