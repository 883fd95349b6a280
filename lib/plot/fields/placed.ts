import { moved } from "../../fields/problem/motion.ts";
import type { PlaneReadings } from "../../fields/results/plane_readings.ts";
import type { State } from "../../fields/system/state.ts";
import { Mesh, meshData } from "../../mesh/mesh.ts";
import { pointAt } from "../../mesh/point.ts";

/** The mesh and the method's nodes, with the part that moves where a state has it. */
export function placedIn(
  { device: { mesh, motion }, coupled }: PlaneReadings,
  nodes: { points: Float64Array; cells: Int32Array },
  state?: State,
): { mesh: Mesh; points: Float64Array } {
  if (!motion) return { mesh, points: nodes.points };
  const position = (motion.rests ? undefined : state?.x[coupled.circuit.mover!.position]) ?? motion.start;
  const points = nodes.points.slice(), width = nodes.cells.length / mesh.triangleCount, data = meshData(mesh);
  const moving = new Set(nodes.cells.filter((_, k) => motion.moves[Math.floor(k / width)]));
  for (const node of moving) points.set(moved(motion, pointAt(nodes.points, node), position), 2 * node);
  for (const bend of data.bends) if (moving.has(bend[0])) bend[2] = moved(motion, bend[2], position);
  return { mesh: new Mesh({ ...data, points: points.subarray(0, mesh.points.length) }), points };
}
