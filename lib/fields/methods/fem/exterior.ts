/**
 * Unbounded air, as infinite elements. The space beyond an open edge is that edge scaled by 1/t about a centre, for t
 * from 1 to 0, and the potential is a polynomial in t there: a sum of the first multipoles, on an outline of any shape.
 */
import { endsOf } from "../../../mesh/mesh.ts";
import { between, boundsOf, distance, type Point, showPoint, turn } from "../../../mesh/point.ts";
import { MU0 } from "../../../numerics/constants.ts";
import { InputError } from "../../../numerics/errors.ts";
import { lineRule } from "../../../numerics/quadrature.ts";
import type { Boundary } from "../../problem/boundaries.ts";
import type { Device } from "../../problem/problem.ts";
import { allocatePoints, gather, type Points, scatter } from "../../system/points.ts";
import { addTo, type Combination, type Feed } from "../../system/terms.ts";
import { chainsOf } from "./periodic.ts";
import type { Space } from "./space.ts";
import { orientationOf } from "./walls.ts";

const MULTIPOLES = 8;
const ALONG = lineRule(4), OUTWARD = lineRule(MULTIPOLES + 1);

/** The flux function of a uniform field of 1 T along one axis. */
export function uniformPotential({ axisymmetric, depth }: Device, [x, y]: Point, axis: number): number {
  return axisymmetric ? Math.PI * x * x * axis : depth * (axis === 0 ? y : -x);
}

/** Values and slopes of t, and of t·(1 − t) times Chebyshev's polynomials. */
function radialFunctions(t: number): [number, number][] {
  const angle = Math.acos(2 * t - 1);
  return Array.from({ length: MULTIPOLES }, (_, n) => {
    const value = Math.cos((n - 1) * angle),
      slope = 2 * (n - 1) * Math.sin((n - 1) * angle) / Math.sin(angle);
    return n === 0 ? [t, 1] : [t * (1 - t) * value, (1 - 2 * t) * value + t * (1 - t) * slope];
  });
}

/** The functions of a side's start, end and middle, with the place and the tangent that they give. */
export function alongSide(
  space: Space,
  side: number,
  s: number,
): { values: number[]; slopes: number[]; place: Point; tangent: Point } {
  const values = space.order === 1 ? [1 - s, s] : [(1 - s) * (1 - 2 * s), s * (2 * s - 1), 4 * s * (1 - s)];
  const slopes = space.order === 1 ? [-1, 1] : [4 * s - 3, 4 * s - 1, 4 - 8 * s],
    places = space.placesOn(side);
  const blend = (weights: number[], axis: number): number =>
    weights.reduce((total, weight, k) => total + weight * places[k][axis], 0);
  return {
    values,
    slopes,
    place: [blend(values, 0), blend(values, 1)],
    tangent: [blend(slopes, 0), blend(slopes, 1)],
  };
}

/** The edges at the ends of an open one carry on to infinity, so the centre must lie on both their lines. */
function centreOf({ mesh, axisymmetric, resolution }: Device, sides: number[], place: string): Point {
  const chains = chainsOf(mesh, sides), [chain] = chains, { triangles, topology } = mesh;
  const refuse = (cause: string): InputError =>
    new InputError(
      `${place} ${cause}. Surround the device by a circle or a box of air, or a sector of one, and open all its rim.`,
    );
  if (chains.length > 1) throw refuse("is in several pieces");
  const start = triangles[chain[0]], end = topology.end(chain.at(-1)!);
  let centre = between(...boundsOf(chain.flatMap((side) => endsOf(mesh, side)[0])), 0.5);
  if (start !== end) {
    const before = endsOf(mesh, topology.outline.find((side) => topology.end(side) === start)!);
    const after = endsOf(mesh, topology.outline.find((side) => triangles[side] === end)!);
    const [near, far] = before.map((point) => turn(...after, point) / distance(...after));
    if (Math.abs(near - far) > 1e-6 * distance(...before)) centre = between(...before, near / (near - far));
    else if (Math.abs(near) < 1e-6 * distance(before[1], after[0])) {
      centre = between(before[1], after[0], 0.5);
    } else throw refuse("ends between two parallel edges");
  }
  if (axisymmetric && Math.abs(centre[0]) > 1e3 * resolution) throw refuse("is not centred on the axis");
  for (const side of sides) {
    const ends = endsOf(mesh, side);
    if (turn(centre, ...ends) <= 1e-6 * distance(...ends) * distance(centre, ends[0])) {
      throw refuse(`turns inwards at ${showPoint(ends[0])}`);
    }
  }
  return centre;
}

export interface Exterior {
  points: Points;
  /** For each unknown on the edge, the first of its further unknowns. */
  extras: Map<number, number>;
  held: number[];
  loads: Feed[];
}

/** Adds its unknowns to the space. Those behind a node in `fixed` are held at zero. */
export function exteriorOf(space: Space, open: Boundary[], fixed: Set<number>): Exterior {
  const { device } = space,
    sides = open.flatMap((boundary) => [...boundary.sides]),
    place = `solve: boundaries.${open[0].name}`;
  const [cx, cy] = centreOf(device, sides, place),
    orientation = orientationOf(device),
    extras = new Map<number, number>();
  if (open.length > 1 && open.some(({ field }) => field)) {
    throw new InputError(
      `${place}: an open edge with a field must be one entry. Use "outline", which is all that no other entry names.`,
    );
  }
  for (const unknown of space.unknownsOn(sides, 1).keys()) {
    extras.set(unknown, (space.size += MULTIPOLES - 1) - MULTIPOLES + 1);
  }
  const width = (space.order + 1) * MULTIPOLES,
    points = allocatePoints(sides.length, ALONG.weights.length * OUTWARD.weights.length, width, 2);
  let point = 0;
  sides.forEach((side, cell) => {
    const nodes = space.nodesOn(side);
    for (let k = 0; k < width; k++) {
      const unknown = space.unknownOf(nodes[Math.floor(k / MULTIPOLES)]), n = k % MULTIPOLES;
      points.unknowns[cell * width + k] = n === 0 ? unknown : extras.get(unknown)! + n - 1;
    }
    ALONG.points.forEach(([, s], i) => {
      const { values, slopes, place: [x, y], tangent: [tx, ty] } = alongSide(space, side, s),
        spread = (x - cx) * ty - (y - cy) * tx;
      OUTWARD.points.forEach(([, t], j) => {
        const length = device.axisymmetric ? 2 * Math.PI * x / t : device.depth, radial = radialFunctions(t);
        points.volumes[point] = ALONG.weights[i] * OUTWARD.weights[j] * spread / t ** 3 * length;
        for (let k = 0; k < width; k++) {
          const node = Math.floor(k / MULTIPOLES), [value, slope] = radial[k % MULTIPOLES];
          // The curl is (∂Φ/∂ρ·tangent − ∂Φ/∂s·radius/ρ)/spread, turned round, with ρ = 1/t.
          const scale = space.ties.sign(nodes[node]) * orientation / (spread * length);
          const outward = t * t * slope * values[node] * scale, sideways = t * value * slopes[node] * scale;
          points.operator[2 * point * width + k] = outward * tx + sideways * (x - cx);
          points.operator[(2 * point + 1) * width + k] = outward * ty + sideways * (y - cy);
        }
        point++;
      });
    });
  });
  const held = [...extras].flatMap(([unknown, first]) =>
    fixed.has(unknown) ? Array.from({ length: MULTIPOLES - 1 }, (_, n) => first + n) : []
  );
  const loads = (open[0].field ?? []).flatMap((source, axis) =>
    source.zero ? [] : { source, shares: appliedLoad(space, sides, points, axis) }
  );
  return { points, extras, held, loads };
}

/** Only the departure from the applied field decays, and the applied field's own H acts along the edge. */
function appliedLoad(space: Space, sides: number[], points: Points, axis: number): Combination {
  const applied = new Float64Array(space.size), fields = new Float64Array(2 * points.volumes.length);
  const load = new Float64Array(space.size), shares: Combination = new Map();
  for (const side of sides) {
    const nodes = space.nodesOn(side);
    space.placesOn(side).forEach((place, k) =>
      applied[space.unknownOf(nodes[k])] = space.ties.sign(nodes[k]) *
        uniformPotential(space.device, place, axis)
    );
    ALONG.points.forEach(([, s], i) => {
      const { values, tangent } = alongSide(space, side, s), mmf = ALONG.weights[i] * tangent[axis] / MU0;
      nodes.forEach((node, k) => space.add(shares, node, -orientationOf(space.device) * mmf * values[k]));
    });
  }
  gather(points, applied, fields);
  scatter(points, fields, load);
  for (const unknown of new Set(points.unknowns)) addTo(shares, unknown, load[unknown] / MU0);
  return shares;
}
