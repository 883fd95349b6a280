/** Meshes and fields for ParaView. */
import { basename, extname } from "node:path";
import { HarmonicSolution } from "../fields/results/harmonic_solution.ts";
import { CENTRE, currentOver, fieldsOver, lossOver } from "../fields/results/maps.ts";
import { type AnySolution, innerOf, planeOf, Solution } from "../fields/results/solution.ts";
import type { State } from "../fields/system/state.ts";
import { Mesh } from "../mesh/mesh.ts";
import { InputError, show } from "../numerics/errors.ts";
import { readPath, writeAtomically } from "../numerics/files.ts";
import { escapeMarkup } from "../numerics/text.ts";
import { VolumeReadings } from "../fields/results/volume/volume_readings.ts";
import { VolumeMesh } from "../mesh/volume/volume_mesh.ts";
import { fieldsAtCentres, volumeCells } from "./vtk_volumes.ts";
import { type Cells, dataArray, document, grid } from "./vtk_xml.ts";

const TRIANGLE = 5, QUADRATIC_TRIANGLE = 22;

/** Pairs that are `stride` apart, as vectors in space. */
function spatial(values: Float64Array, stride: number, first = 0): Float64Array {
  return new Float64Array(values.length / stride * 3).map((_, k) =>
    k % 3 === 2 ? 0 : values[Math.floor(k / 3) * stride + first + k % 3]
  );
}

function planeCells({ triangleCount }: Mesh, points: Float64Array, connectivity: Int32Array): Cells {
  const width = connectivity.length / triangleCount;
  return {
    points: spatial(points, 2),
    connectivity,
    offsets: new Int32Array(triangleCount).map((_, n) => width * (n + 1)),
    types: new Uint8Array(triangleCount).fill(width === 3 ? TRIANGLE : QUADRATIC_TRIANGLE),
  };
}

/** One state, or the two parts of a phasor. */
function fieldGrid(solution: AnySolution, states: State[]): string {
  const { readings: own, powers } = innerOf(solution), parts = states.length > 1 ? ["_re", "_im"] : [""];
  if (!own.outline || own.device.mesh.zones.length === 0) {
    throw new InputError(
      "saveVtu: this solution has no field in cells. Save a table of its values, or a figure.",
    );
  }
  let pointData = "",
    cellData = powers && !own.coupled.field.sinks ? dataArray("loss", lossOver(own, powers)) : "";
  if (own instanceof VolumeReadings) {
    fieldsAtCentres(own, states).forEach((lists, n) =>
      lists.forEach((list, k) => cellData += dataArray("BHJ"[k] + parts[n], list, 3))
    );
    return grid(own.device.mesh, volumeCells(own.device.mesh), "", cellData);
  }
  const { readings } = planeOf(solution),
    { mesh } = readings.device,
    { points, cells, potentials } = readings.coupled.field.nodes();
  states.forEach((state, n) => {
    const part = parts[n], fields = fieldsOver(readings, state, CENTRE);
    pointData += dataArray(`potential${part}`, potentials(state.x));
    cellData += dataArray(`B${part}`, spatial(fields, 4), 3) +
      dataArray(`H${part}`, spatial(fields, 4, 2), 3) +
      dataArray(`J${part}`, currentOver(readings, state, CENTRE));
  });
  return grid(mesh, planeCells(mesh, points, cells), pointData, cellData);
}

/**
 * Writes a mesh or a solution for ParaView, in SI units: B, H, J, the mean loss and the region's number in the cells, and
 * in 2D the potential at the nodes. A run gives its last field to a .vtu, and all that it kept to a .pvd and files beside it.
 *
 * @example
 * ```ts
 * const mesh = createMesh({ air: circle({ radius: 0.1 }), wire: circle({ radius: 0.01 }) });
 * await saveVtu(await solve({ mesh, windings: { wire: { go: "wire", current: 100 } } }), "wire.vtu");
 * ```
 */
// deno-lint-ignore require-await
export async function saveVtu(data: Mesh | VolumeMesh | AnySolution, path: string | URL): Promise<void> {
  const place = "saveVtu", file = readPath(path, place), ending = extname(file).toLowerCase();
  if (!(data instanceof Mesh || data instanceof VolumeMesh || data instanceof Solution)) {
    throw new InputError(`${place}: got ${show(data)}. Give a mesh, or what solve returns.`);
  }
  const timeless = !(data instanceof Solution) || data instanceof HarmonicSolution;
  if (ending !== ".vtu" && (ending !== ".pvd" || timeless)) {
    throw new InputError(
      `${place}: cannot write ${file}. End the name in .vtu, or in .pvd for the fields that a run kept.`,
    );
  }
  if (data instanceof Mesh) {
    return writeAtomically(file, grid(data, planeCells(data, data.points, data.triangles)), place);
  }
  if (data instanceof VolumeMesh) return writeAtomically(file, grid(data, volumeCells(data)), place);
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
