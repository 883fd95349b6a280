/** Problems that tests, validation cases and benchmarks share. */
import { circle, createMesh, frohlich, lamination, polygon, rectangle } from "../../mod.ts";
import { Mesh } from "../../lib/mesh/mesh.ts";

export const HALF = [-Math.PI / 2, Math.PI / 2];

/** Rises as (1 − cos)/2 until `span`. */
export const softStart = (t, span) => t < span ? (1 - Math.cos(Math.PI * t / span)) / 2 : 1;

/**
 * Right triangles with alternating diagonals on the cells of a grid that `regionAt` names. `curveAt` names each side of
 * the outline from its middle.
 */
export function gridMesh(xs, ys, regionAt, curveAt = () => undefined, alternating = true) {
  const node = (i, j) => j * xs.length + i, triangles = [], zones = [], names = [];
  for (let j = 0; j + 1 < ys.length; j++) {
    for (let i = 0; i + 1 < xs.length; i++) {
      const name = regionAt((xs[i] + xs[i + 1]) / 2, (ys[j] + ys[j + 1]) / 2);
      if (!name) continue;
      if (!names.includes(name)) names.push(name);
      const [a, b, c, d] = [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)];
      triangles.push(...alternating && (i + j) % 2 ? [a, b, d, b, c, d] : [a, b, c, a, c, d]);
      zones.push(names.indexOf(name), names.indexOf(name));
    }
  }
  const data = {
    points: Float64Array.from(ys.flatMap((y) => xs.flatMap((x) => [x, y]))),
    triangles: Int32Array.from(triangles),
    zones: Int32Array.from(zones),
    regions: names.map((name, n) => ({ name, number: n + 1, zones: [n] })),
    curves: [],
    bends: [],
    order: 1,
  };
  const bare = new Mesh(data),
    ends = Array.from(bare.topology.outline, (side) => [bare.triangles[side], bare.topology.end(side)]);
  const middle = ([a, b]) =>
    [0, 1].map((axis) => (bare.points[2 * a + axis] + bare.points[2 * b + axis]) / 2);
  const curves = [...Map.groupBy(ends, (edge) => curveAt(...middle(edge)))].filter(([name]) => name)
    .map(([name, edges], n) => ({ name, number: n + 1, edges: Int32Array.from(edges.flat()) }));
  return new Mesh({ ...data, points: bare.points, triangles: bare.triangles, curves });
}

export const evenly = (from, to, cells) =>
  Array.from({ length: cells + 1 }, (_, n) => from + (to - from) * n / cells);

/** A yoke of 3 m by 1 m on a limb of 1 m, with the two fluxes entering at the bottom and on the left. */
export function tJoint(cellsPerMetre, material, bottom, left) {
  const mesh = gridMesh(
    evenly(0, 3, 3 * cellsPerMetre),
    evenly(0, 2, 2 * cellsPerMetre),
    (x, y) => (y > 1 || (x > 1 && x < 2)) && "iron",
    (x, y) =>
      y === 0
        ? "bottom"
        : x === 0
        ? "left"
        : x === 3
        ? "right"
        : y === 2
        ? "top"
        : x < 1.5
        ? "lower-left"
        : "lower-right",
  );
  const walls = Object.fromEntries(["top", "lower-left", "lower-right"].map((name) => [name, "flux-wall"]));
  return {
    mesh,
    regions: { iron: { material } },
    boundaries: { bottom: { flux: bottom }, left: { flux: left }, right: "flux-gate", ...walls },
  };
}

/** A square of 1 m with a gate in the middle half of each side. The two fluxes cross it along x and along y. */
export function gatedSquare(material, alongX, alongY) {
  const stops = [
    [0, 0],
    [0.25, 0],
    [0.75, 0],
    [1, 0],
    [1, 0.25],
    [1, 0.75],
    [1, 1],
    [0.75, 1],
    [0.25, 1],
    [0, 1],
    [0, 0.75],
    [0, 0.25],
  ];
  const edges = ["south", "east", "north", "west"].flatMap((gate) => ["wall", gate, "wall"]);
  return {
    mesh: createMesh({ steel: polygon(stops, { edges, size: 0.049 }) }, { order: 2 }),
    regions: { steel: { material } },
    boundaries: {
      wall: "flux-wall",
      west: { flux: alongX },
      east: { flux: (t) => -alongX(t) },
      south: { flux: alongY },
      north: "flux-gate",
    },
  };
}

const LIMB = 0.04, TURNS = 220, DEPTH = 0.06;

/** A three-limb core with 40 mm limbs and a 60 mm stack, whose star-connected windings get the voltage for `bPeak` at 50 Hz. */
export function threePhaseTransformer(core, bPeak, refinement = 1) {
  const volts = 100 * Math.PI * TURNS * LIMB * DEPTH * bPeak,
    coil = (x) => rectangle({ x: [x - 0.006, x + 0.006], y: [-0.052, 0.052], size: 0.012 });
  const shapes = {
    air: circle({ radius: 0.25, size: 0.05 }),
    core: rectangle({
      x: [-0.1, 0.1],
      y: [-0.1, 0.1],
      size: 0.008,
      holes: [-0.04, 0.04].map((x) => rectangle({ x: [x - 0.02, x + 0.02], y: [-0.06, 0.06] })),
    }),
  };
  const windings = {}, circuit = {};
  ["u", "v", "w"].forEach((phase, n) => {
    shapes[`${phase}+`] = coil(0.08 * (n - 1) - 0.03);
    shapes[`${phase}-`] = coil(0.08 * (n - 1) + 0.03);
    windings[phase] = {
      go: `${phase}+`,
      back: `${phase}-`,
      turns: TURNS,
      resistance: 0.8,
      between: [`line ${phase}`, "star"],
    };
    circuit[`supply ${phase}`] = {
      voltage: (t) => volts * Math.sin(100 * Math.PI * t - 2 * Math.PI * n / 3),
      between: [`line ${phase}`, "0"],
    };
  });
  return {
    mesh: createMesh(shapes, { refinement, grading: 0.4 * refinement }),
    depth: DEPTH,
    regions: { core },
    windings,
    circuit,
  };
}
export const TRANSFORMER_LINKAGE_PER_TESLA = TURNS * LIMB * DEPTH;

/** A ring core round a round winding, inside a flux wall. */
export function ringCore(material, winding, options = {}) {
  const mesh = createMesh({
    air: circle({ radius: 0.04, size: 0.012 }),
    core: circle({ radius: 0.03, innerRadius: 0.02, size: 0.008 }),
    coil: circle({ radius: 0.01, size: 0.008 }),
  }, options);
  return {
    mesh,
    depth: 0.01,
    regions: { core: { material } },
    windings: { coil: { go: "coil", turns: 100, ...winding } },
  };
}

/** A saturating laminated core in a conducting medium, fed through an inductor and a capacitor. */
export function mixedLosses() {
  const core = lamination(frohlich({ ms: 1.4e6, muR: 500 }), { thickness: 1e-3, conductivity: 2e6 });
  const problem = ringCore(core, { resistance: 1, between: ["a", "0"] });
  const supply = {
    voltage: (t) => 4 * Math.sin(100 * Math.PI * t) ** 3,
    capacitance: 2e-3,
    inductance: 1e-3,
    between: ["a", "0"],
  };
  return { ...problem, regions: { ...problem.regions, air: { conductivity: 2e4 } }, circuit: { supply } };
}
