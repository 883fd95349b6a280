/** Devices in space that tests, validation cases and benchmarks share. */
import {
  circle,
  circularCoil,
  createMesh,
  extrudeMesh,
  linear,
  racetrackCoil,
  rectangle,
  revolveMesh,
} from "../../mod.ts";
import { Draft } from "../../lib/mesh/volume/draft.ts";

export const QUADRANT = [0, Math.PI / 2];

/** A wedge of the upper half of concentric balls, for a field along z. `shells` is { name: [radius, size] }. */
export function sphereWedge(shells, { far = 1.5, sectors = 24, grading = 0.5, refinement = 1 } = {}) {
  const shapes = Object.entries(shells).map((
    [name, [radius, edgeSize]],
  ) => [name, circle({ radius, angles: QUADRANT, size: radius / 2, edgeSize })]);
  const section = createMesh({
    air: circle({ radius: far, angles: QUADRANT, size: far / 2 }),
    ...Object.fromEntries(shapes),
  }, { grading, refinement });
  return {
    mesh: revolveMesh(section, { layers: { to: 2 * Math.PI / sectors, count: 1 } }),
    copies: 2 * sectors,
    boundaries: { start: "flux-wall", end: "flux-wall", "air.rim": { field: [0, 0, 1] } },
  };
}

/** TEAM problem 7: a plate with a hole under a racetrack coil. */
export function team7({ refinement = 1 } = {}) {
  const section = createMesh({
    air: rectangle({ x: [-0.45, 0.75], y: [-0.45, 0.75], size: 0.4 }),
    plate: rectangle({ x: [0, 0.294], y: [0, 0.294], size: 0.04, edgeSize: 0.018 }),
    hole: rectangle({ x: [0.018, 0.126], y: [0.018, 0.126], size: 0.04, edgeSize: 0.018 }),
  }, { grading: 1, refinement });
  const air = (to, ...size) => ({ to, size: size.map((length) => length / refinement), regions: "air" });
  const plate = { to: 0.019, count: Math.round(3 * refinement), regions: { hole: "air" } };
  const layers = [air(0, 0.4, 0.01), plate, air(0.043, 0.008, 0.02), air(0.5, 0.03, 0.5)];
  const mesh = extrudeMesh(section, { from: -0.45, layers });
  const coil = racetrackCoil({
    centre: [0.194, 0.1, 0.099],
    size: [0.2, 0.2],
    width: 0.025,
    height: 0.1,
    cornerRadius: 0.05,
  });
  return {
    mesh,
    regions: { plate: { conductivity: 3.526e7 } },
    windings: { coil: { coil, turns: 2742, current: 1 } },
  };
}

/**
 * The unit cube in n³ hexahedra, or in tetrahedra, with the faces x0, x1, y0 and so on. `regionAt` names a cell by its
 * centre, and `warp` moves the nodes.
 */
export function cube(n, { regionAt = () => "all", warp = (point) => point, tetrahedra = false } = {}) {
  const draft = new Draft(), names = [], range = (count) => Array.from({ length: count }, (_, k) => k);
  const node = (i, j, k) => i + (n + 1) * (j + (n + 1) * k), square = [[0, 0], [1, 0], [1, 1], [0, 1]];
  for (const k of range(n + 1)) {
    for (const j of range(n + 1)) for (const i of range(n + 1)) draft.addNode(warp([i / n, j / n, k / n]));
  }
  for (const index of range(n ** 3)) {
    const [i, j, k] = [index % n, Math.floor(index / n) % n, Math.floor(index / n / n)],
      name = regionAt(...[i, j, k].map((m) => (m + 0.5) / n));
    if (name === null) continue;
    if (!names.includes(name)) names.push(name);
    draft.addCell(
      [0, 1].flatMap((c) => square.map(([a, b]) => node(i + a, j + b, k + c))),
      names.indexOf(name),
    );
  }
  draft.regions = names.map((name, zone) => ({ name, number: zone + 1, zones: [zone] }));
  draft.surfaces = range(6).map((side) => ({
    name: "xyz"[side >> 1] + side % 2,
    number: side + 1,
    polygons: range(n * n).map((index) =>
      square.map(([a, b]) =>
        node(...[index % n + a, Math.floor(index / n) + b].toSpliced(side >> 1, 0, n * (side % 2)))
      )
    ),
  }));
  return (tetrahedra ? draft.cutIntoTetrahedra() : draft).finish();
}

/** The current density whose vector potential in that cube, with μ = 1 H/m, is sin πx·sin πy along z. */
export const sineCube = (mesh) => ({
  mesh,
  regions: { all: linear({ mu: 1 }) },
  windings: {
    sheet: {
      region: "all",
      current: 1,
      density: (x, y) => [0, 0, 2 * Math.PI ** 2 * Math.sin(Math.PI * x) * Math.sin(Math.PI * y)],
    },
  },
});

export const BAR_COIL = circularCoil({ innerRadius: 0.032, radius: 0.04, height: 0.08 }),
  BAR_STEEL = { conductivity: 1.236e6 };

/** The hot steel bar of Specogna et al. (2010) in its coil, with a slot in its surface, coarsely meshed. */
export function crackedBar(crack = BAR_STEEL) {
  const section = createMesh({
    air: circle({ radius: 0.12, size: 0.08 }),
    bar: circle({ radius: 0.017, size: 0.006 }),
    crack: rectangle({ x: [0.0125, 0.016], y: [-0.001, 0.001], size: 0.004 }),
  }, { grading: 0.9 });
  const sound = { crack: "bar" };
  const layers = [{ to: -0.01, size: [0.08, 0.01], regions: sound }, { to: 0.01, count: 3 }, {
    to: 0.15,
    size: [0.01, 0.08],
    regions: sound,
  }];
  return {
    mesh: extrudeMesh(section, { from: -0.15, layers }),
    regions: { bar: BAR_STEEL, crack },
    windings: { coil: { coil: BAR_COIL, turns: 640, current: 1 } },
  };
}

/** A square ring about z in the unit cube, with a block in its hole. */
export function ringAndBlock(options = {}) {
  const regionAt = (x, y, z) => {
    const radius = Math.max(Math.abs(x - 0.5), Math.abs(y - 0.5)), height = Math.abs(z - 0.5);
    return height < 0.125 && radius > 0.25 && radius < 0.375
      ? "ring"
      : radius < 0.125 && z > 0.5 && z < 0.75
      ? "block"
      : "air";
  };
  return cube(8, { regionAt, ...options });
}

/** A sector of a round wire along z, from wall to wall, of radius 10 mm and length 10 mm in a tube of 30 mm. */
export function wireSector(metal, winding) {
  const section = createMesh({
    air: rectangle({ x: [0, 0.03], y: [0, 0.01], size: 0.006 }),
    wire: rectangle({ x: [0, 0.01], y: [0, 0.01], size: 0.004 }),
  });
  return {
    mesh: revolveMesh(section, { layers: { to: Math.PI / 8, count: 1 } }),
    regions: { wire: metal },
    windings: { wire: { region: "wire", from: "wire.bottom", to: "wire.top", ...winding } },
    boundaries: { start: "flux-gate", end: "flux-gate", outline: "flux-wall" },
  };
}
