/** Virtual elements in 2D, for the flux function or in Kikuchi's mixed form (Dassi, Di Barba and Russo). */
import { turnAt } from "../../../mesh/point.ts";
import { sum } from "../../../numerics/arrays.ts";
import { InputError } from "../../../numerics/errors.ts";
import type { Device } from "../../problem/problem.ts";
import type { PlaneWinding } from "../../problem/windings.ts";
import { scalarPotentialIn } from "../fem/scalar_potential.ts";
import { vectorPotentialIn } from "../fem/vector_potential.ts";
import type { MeshDiscretisation } from "../method.ts";
import { type SourceField, VirtualSpace } from "./virtual_space.ts";

const refuse = (cause: string): InputError =>
  new InputError(
    `solve: the method "virtual-elements" cannot do this problem, as ${cause}. Use method: "fem".`,
  );

/** Each cell passes the current that it holds on to the next, along a tree that ends at the walls. */
function sourceOf(
  { device: { mesh, boundaries }, outlines }: VirtualSpace,
  { bundles, branch }: PlaneWinding,
  unknown: number,
): SourceField {
  const { triangles, points, topology: { twins } } = mesh,
    curls = new Float64Array(mesh.triangleCount),
    along = new Float64Array(twins.length);
  const areas = curls.map((_, t) =>
      turnAt(points, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]) / 2
    ),
    cellOf = new Int32Array(mesh.triangleCount);
  for (const { triangles: own, turns } of bundles) {
    const area = own.reduce((total, t) => total + areas[t], 0);
    for (const t of own) curls[t] += turns / area;
  }
  outlines.forEach(({ triangles: own }, n) => own.forEach((t) => cellOf[t] = n));
  const [wall = -1] = boundaries.flatMap(({ kind, sides }) => kind === "wall" ? [...sides] : []),
    exits = new Map([[cellOf[Math.floor(Math.max(0, wall) / 3)], wall]]);
  for (const [n] of exits) {
    for (const twin of outlines[n].sides.map((side) => twins[side])) {
      if (twin >= 0 && !exits.has(cellOf[Math.floor(twin / 3)])) {
        exits.set(cellOf[Math.floor(twin / 3)], twin);
      }
    }
  }
  for (const [n, exit] of [...exits].reverse()) {
    const lack = sum(outlines[n].triangles.map((t) => curls[t] * areas[t])) -
      sum(outlines[n].sides.map((side) => along[side]));
    if (exit < 0 && Math.abs(lack) > 1e-9 * Math.abs(bundles[0].turns)) {
      throw refuse(`the current of "${branch.name}" has no way back, with no flux wall`);
    }
    along[exit] = lack;
    if (twins[exit] >= 0) along[twins[exit]] = -lack;
  }
  return { unknown, along, curls };
}

/**
 * Kikuchi's H has a given curl, and a multiplier makes B free of sources. Here a field with that curl is found along a
 * tree, which leaves the multiplier's own space as the unknown, and gives the same H from a definite matrix.
 */
function mixedForm(space: VirtualSpace): MeshDiscretisation {
  const { windings, boundaries } = space.device;
  for (const { branch } of windings) {
    if (!branch.current) {
      throw refuse(`its mixed form takes only windings that a current drives, which "${branch.name}" is not`);
    }
    if (boundaries.some(({ mmf }) => mmf)) throw refuse("its mixed form takes either windings or an mmf");
  }
  const field = scalarPotentialIn(
    space,
    "virtual-elements",
    () => space.sources = windings.map((winding) => sourceOf(space, winding, space.size++)),
  );
  const carriers = new Map(windings.map((winding, n) => [winding, space.sources[n].unknown]));
  return {
    ...field,
    carriers,
    linkages: new Map(windings.map((winding) => [winding, new Map()])),
    held: [...field.held, ...carriers.values()],
    prescribed: [
      ...field.prescribed,
      ...Array.from(
        carriers,
        ([{ branch }, unknown]) => ({ source: branch.current!, shares: new Map([[unknown, 1]]) }),
      ),
    ],
    mmf: (sides, place) => ({
      ofUnknowns: new Map([
        ...field.mmf(sides, place).ofUnknowns!,
        ...space.sources.map(({ unknown, along }) =>
          [unknown, sum(Array.from(sides, (side) => along[side]))] as const
        ),
      ]),
    }),
  };
}

export function virtualElements(device: Device, order: number, form?: string): MeshDiscretisation {
  if (device.axisymmetric) throw refuse("it is axisymmetric");
  const space = new VirtualSpace(device, order);
  return form === "mixed" ? mixedForm(space) : vectorPotentialIn(space);
}
