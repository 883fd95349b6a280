/** VTK's XML files, for ParaView. */
import { Buffer } from "node:buffer";
import { basename, extname } from "node:path";
import { HarmonicSolution } from "../fields/results/harmonic_solution.ts";
import { CENTRE, currentOver, fieldsOver, lossOver } from "../fields/results/maps.ts";
import { innerOf, Solution } from "../fields/results/solution.ts";
import type { State } from "../fields/system/state.ts";
import { Mesh } from "../mesh/mesh.ts";
import { InputError, show } from "../numerics/errors.ts";
import { readPath, writeAtomically } from "../numerics/files.ts";
import { escapeMarkup } from "../numerics/text.ts";

type Values = Float64Array | Int32Array | Uint8Array;

const TRIANGLE = 5, QUADRATIC_TRIANGLE = 22;

function dataArray(name: string, values: Values, components = 1): string {
  const type = values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8";
  const bytes = Buffer.concat(
    [Uint32Array.of(values.byteLength), values].map((part) =>
      Buffer.from(part.buffer, part.byteOffset, part.byteLength)
    ),
  );
  return `<DataArray type="${type}" Name="${name}" NumberOfComponents="${components}" format="binary">${
    bytes.toString("base64")
  }</DataArray>\n`;
}

/** Pairs that are `stride` apart, as vectors in space. */
function spatial(values: Float64Array, stride: number, first = 0): Float64Array {
  return new Float64Array(values.length / stride * 3).map((_, k) =>
    k % 3 === 2 ? 0 : values[Math.floor(k / 3) * stride + first + k % 3]
  );
}

function document(type: string, content: string): string {
  return `<?xml version="1.0"?>\n<VTKFile type="${type}" version="0.1" byte_order="LittleEndian">\n<${type}>\n${content}</${type}>\n</VTKFile>\n`;
}

function grid(
  mesh: Mesh,
  points: Float64Array,
  cells: Int32Array,
  pointData: string,
  cellData: string,
): string {
  const count = mesh.triangleCount, width = cells.length / count, numbers: number[] = [];
  for (const { zones, number } of mesh.regions) for (const zone of zones) numbers[zone] ??= number;
  return document(
    "UnstructuredGrid",
    `<Piece NumberOfPoints="${points.length / 2}" NumberOfCells="${count}">\n` +
      `<Points>\n${dataArray("points", spatial(points, 2), 3)}</Points>\n<Cells>\n${
        dataArray("connectivity", cells)
      }` +
      dataArray("offsets", new Int32Array(count).map((_, n) => width * (n + 1))) +
      `${
        dataArray("types", new Uint8Array(count).fill(width === 3 ? TRIANGLE : QUADRATIC_TRIANGLE))
      }</Cells>\n` +
      `<PointData>\n${pointData}</PointData>\n` +
      `<CellData>\n${
        dataArray("region", mesh.zones.map((zone) => numbers[zone]))
      }${cellData}</CellData>\n</Piece>\n`,
  );
}

/** One state, or the two parts of a phasor. */
function fieldGrid(solution: Solution<unknown, unknown>, states: State[]): string {
  const { readings, powers } = innerOf(solution),
    { points, cells, potentials } = readings.coupled.field.nodes();
  let pointData = "", cellData = powers ? dataArray("loss", lossOver(readings, powers)) : "";
  states.forEach((state, n) => {
    const part = states.length > 1 ? ["_re", "_im"][n] : "", fields = fieldsOver(readings, state, CENTRE);
    pointData += dataArray(`potential${part}`, potentials(state.x));
    cellData += dataArray(`B${part}`, spatial(fields, 4), 3) +
      dataArray(`H${part}`, spatial(fields, 4, 2), 3) +
      dataArray(`J${part}`, currentOver(readings, state, CENTRE));
  });
  return grid(solution.mesh, points, cells, pointData, cellData);
}

/**
 * Writes a mesh or a solution for ParaView, in SI units: the potential at the nodes, and B, H, J, the mean loss and the
 * region's number in the cells. A run gives its last field to a .vtu, and all that it kept to a .pvd and files beside it.
 *
 * @example
 * ```ts
 * const mesh = createMesh({ air: circle({ radius: 0.1 }), wire: circle({ radius: 0.01 }) });
 * await saveVtu(await solve({ mesh, windings: { wire: { go: "wire", current: 100 } } }), "wire.vtu");
 * ```
 */
// deno-lint-ignore require-await
export async function saveVtu(data: Mesh | Solution<unknown, unknown>, path: string | URL): Promise<void> {
  const place = "saveVtu", file = readPath(path, place), ending = extname(file).toLowerCase();
  if (!(data instanceof Mesh || data instanceof Solution)) {
    throw new InputError(`${place}: got ${show(data)}. Give a mesh, or what solve returns.`);
  }
  const timeless = data instanceof Mesh || data instanceof HarmonicSolution;
  if (ending !== ".vtu" && (ending !== ".pvd" || timeless)) {
    throw new InputError(
      `${place}: cannot write ${file}. End the name in .vtu, or in .pvd for the fields that a run kept.`,
    );
  }
  if (data instanceof Mesh) {
    return writeAtomically(file, grid(data, data.points, data.triangles, "", ""), place);
  }
  const { states } = innerOf(data);
  if (ending === ".vtu") {
    return writeAtomically(file, fieldGrid(data, timeless ? states : states.slice(-1)), place);
  }
  const entries = states.map((state, n) => {
    const frame = `${file.slice(0, -4)}-${String(n).padStart(4, "0")}.vtu`;
    writeAtomically(frame, fieldGrid(data, [state]), place);
    return `<DataSet timestep="${state.time}" file="${escapeMarkup(basename(frame))}"/>\n`;
  });
  writeAtomically(file, document("Collection", entries.join("")), place);
}
