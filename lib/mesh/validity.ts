/** Checks of a mesh from outside. */
import { InputError } from "../numerics/errors.ts";
import { endsOf, type Mesh, type MeshData, showTriangle } from "./mesh.ts";
import { between, centroidAt, showPoint, squaredDistanceAt, turn, turnAt } from "./point.ts";

/**
 * Turns round each surface that runs clockwise as a whole, and refuses a triangle that is flat or runs against its
 * surface. `labels` are the triangles' numbers in the file.
 */
export function orient(data: MeshData, labels: ArrayLike<number>, place: string): void {
  const { points, triangles, zones } = data, areas = new Float64Array(zones.length), votes: number[] = [];
  const refuse = (t: number, fault: string, remedy: string): InputError =>
    new InputError(
      `${place}: element ${labels[t]} at ${
        showPoint(centroidAt(points, triangles, t))
      } is ${fault}. ${remedy}`,
    );
  for (let t = 0; t < zones.length; t++) {
    const a = triangles[3 * t], b = triangles[3 * t + 1], c = triangles[3 * t + 2];
    const longest = Math.max(squaredDistanceAt(points, a, b), squaredDistanceAt(points, b, c));
    areas[t] = turnAt(points, a, b, c);
    if (!(Math.abs(areas[t]) > 1e-12 * longest)) {
      throw refuse(t, "degenerate: it has no area", "Merge coincident nodes, or mesh the surface again.");
    }
    votes[zones[t]] = (votes[zones[t]] ?? 0) + Math.sign(areas[t]);
  }
  for (let t = 0; t < zones.length; t++) {
    if ((areas[t] < 0) !== (votes[zones[t]] < 0)) {
      throw refuse(
        t,
        "inverted: it runs against the rest of its surface",
        "Correct its nodes, or mesh the surface again.",
      );
    }
    if (areas[t] < 0) {
      [triangles[3 * t + 1], triangles[3 * t + 2]] = [triangles[3 * t + 2], triangles[3 * t + 1]];
    }
  }
}

const MOST_SAMPLES = 2000;

/** Refuses triangles that overlap, and surfaces that touch without sharing their nodes. */
export function checkConforming(mesh: Mesh, labels: ArrayLike<number>, place: string): void {
  const { doubled, outline } = mesh.topology;
  if (doubled >= 0) {
    const triangle = Math.floor(doubled / 3);
    throw new InputError(
      `${place}: element ${labels[triangle]} at ${
        showTriangle(mesh, triangle)
      } overlaps a neighbour, so one of ` +
        "them is inverted or repeated. Mesh the surface again.",
    );
  }
  // Just outside the outline, its winding number must be zero.
  const sides = Array.from(outline, (side) => endsOf(mesh, side));
  for (let k = 0; k < sides.length; k += Math.ceil(sides.length / MOST_SAMPLES)) {
    const [from, to] = sides[k], [x, y] = between(from, to, 0.4871);
    const outside = [x + 1e-6 * (to[1] - from[1]), y - 1e-6 * (to[0] - from[0])] as const;
    let winding = 0;
    for (let n = 0; n < sides.length; n++) {
      const a = sides[n][0], b = sides[n][1], rising = b[1] > outside[1];
      if (a[1] > outside[1] !== rising && turn(a, b, outside) > 0 === rising) winding += rising ? 1 : -1;
    }
    if (winding === 0) continue;
    throw new InputError(
      `${place}: at ${showPoint([x, y])} two surfaces overlap, or touch without sharing nodes. ` +
        "In Gmsh, join them with BooleanFragments or Coherence.",
    );
  }
}
