/** Fields in space without eddy currents, against measurements, closed forms and the 2D solver. */
import {
  bhTable,
  circle,
  circularCoil,
  createMesh,
  extrudeMesh,
  linear,
  MU0,
  preset,
  racetrackCoil,
  rectangle,
  revolveMesh,
  solve,
} from "../../mod.ts";
import { peak, rms } from "../../lib/numerics/arrays.ts";
import { dataRows } from "../support/environment.ts";
import { cube, QUADRANT, sineCube } from "../support/volumes.ts";
import { atMost, near } from "./check.ts";

const mm = (values) => values.map((value) => value / 1000);

/** The upper half of TEAM problem 13: a plate between two channels, with gaps of 0.5 mm, in a racetrack coil. */
function team13() {
  const box = (x, y, size) => rectangle({ x: mm(x), y: mm(y), size: size / 1000 });
  const pair = (x, size) => [box(x, [15, 65], size), box([-x[1], -x[0]], [-65, -15], size)];
  const section = createMesh({
    air: box([-600, 600], [-600, 600], 300),
    plate: box([-1.6, 1.6], [-25, 25], 2.5),
    top: pair([2.1, 122.1], 8),
    side: pair([122.1, 125.3], 4),
  }, { grading: 0.6 });
  const layers = [
    { to: 0.06, size: mm([12, 0.7]), regions: { top: "air" } },
    { to: 0.0632, count: 4 },
    { to: 0.6, size: mm([0.5, 400]), regions: "air" },
  ];
  const [h, b] = [0, 1].map((column) => dataRows("team13/bh_curve.csv").map((row) => row[column])),
    steel = bhTable({ h, b });
  const coil = racetrackCoil({ size: [0.2, 0.2], width: 0.025, height: 0.1, cornerRadius: 0.05 });
  return {
    mesh: extrudeMesh(section, { layers }),
    copies: 2,
    regions: { plate: steel, top: steel, side: steel },
    windings: { coil: { coil, turns: 1000, current: 1 } },
    boundaries: { bottom: "flux-gate", outline: "flux-wall" },
  };
}

/** The corners of a section of the steel, in the sense of the flux, and its area. */
function searchCoil(part, at) {
  const corners = {
    centre_plate: [[-1.6, -25, at], [1.6, -25, at], [1.6, 25, at], [-1.6, 25, at]],
    channel_top: [[at, 15, 60], [at, 65, 60], [at, 65, 63.2], [at, 15, 63.2]],
    channel_side: [[122.1, 15, at], [122.1, 65, at], [125.3, 65, at], [125.3, 15, at]],
  }[part];
  return { loop: corners.map(mm) };
}

function coreInCoil(meshed) {
  const section = createMesh({
    air: circle({ radius: 0.8, angles: QUADRANT, size: 0.4 }),
    core: rectangle({
      x: [0, 0.03],
      y: [0, 0.05],
      size: meshed ? 0.002 : 0.02,
      edgeSize: meshed ? 0.0002 : 0.02,
    }),
    ...meshed && { coil: rectangle({ x: [0.05, 0.07], y: [0, 0.02], size: 0.002 }) },
  }, { grading: meshed ? 0.15 : 0.7, order: meshed ? 2 : 1 });
  const regions = { core: linear({ muR: 1e4 }) };
  if (meshed) {
    return {
      mesh: section,
      symmetry: "axisymmetric",
      regions,
      windings: { coil: { go: "coil", turns: 500, current: 1 } },
      boundaries: { "air.rim": "open" },
    };
  }
  return {
    mesh: revolveMesh(section, { layers: { to: Math.PI / 2, count: 3 } }),
    copies: 8,
    regions,
    windings: {
      coil: {
        coil: circularCoil({ innerRadius: 0.05, radius: 0.07, height: 0.04 }),
        turns: 1000,
        current: 1,
      },
    },
    boundaries: { start: "flux-wall", end: "flux-wall", "air.rim": "flux-wall" },
  };
}

/** An iron ball in a uniform H₀, with the reduced potential at zero twice as far out: the mean H in it over H₀. */
async function ballInCoil(muR) {
  const section = createMesh({
    air: circle({ radius: 2, angles: QUADRANT, size: 0.2 }),
    ball: circle({ radius: 1, angles: QUADRANT, size: 0.12 }),
  });
  const coil = circularCoil({ innerRadius: 400, radius: 401, height: 1 });
  const field = await solve({
    mesh: revolveMesh(section, { layers: { to: Math.PI / 12, count: 2 } }),
    copies: 48,
    regions: { ball: linear({ muR }) },
    windings: { coil: { coil, current: 1 } },
    boundaries: { start: "flux-wall", end: "flux-wall" },
  }, { method: "scalar-potential" });
  return field.probe([0.3, 0.03, 0.3]).hz * MU0 / coil.field([0, 0, 0])[2];
}

export const VOLUME_STATIC_CASES = {
  async team13() {
    const problem = team13(), measured = dataRows("team13/avg_B_1000AT.csv"), rows = [];
    const probes = Object.fromEntries(measured.map(([number, part, , at]) => [number, searchCoil(part, at)]));
    for (const [method, order] of [["fem", 0], ["scalar-potential", 2]]) {
      const field = await solve(problem, { method, order, probes });
      const errors = measured.map(([number, , , , b]) =>
        field.flux(String(number)) / (3.2e-3 * 0.05) / b - 1
      );
      rows.push(atMost(`${method}: rms of the relative errors of 25 sections`, rms(errors), 0.08));
    }
    return rows;
  },

  async "adaptive-core"() {
    const reference = 2 * (await solve(coreInCoil(true))).energy, problem = coreInCoil(false), limit = 0.002;
    const errorOf = ({ energy }) => Math.abs(energy / reference - 1);
    const adaptive = await solve(problem, { adapt: { maxUnknowns: 3e4 } }),
      uniform = await solve(problem, { adapt: { maxUnknowns: 3.5e5, factor: 0 } });
    const enough =
      adaptive.refinements.find((_, n, all) => all.slice(n).every((step) => errorOf(step) <= limit)) ??
        adaptive.refinements.at(-1);
    // Even refinement needs more than its last mesh that misses; if a later one does not, that in between by a power law.
    const missing = uniform.refinements.findLast((step) => errorOf(step) > limit),
      next = uniform.refinements.find(({ unknowns }) => unknowns > missing.unknowns);
    const needed = missing.unknowns *
      (next
        ? (next.unknowns / missing.unknowns) **
          (Math.log(limit / errorOf(missing)) / Math.log(errorOf(next) / errorOf(missing)))
        : 1);
    const rows = [
      near(`energy with ${enough.unknowns} unknowns (J)`, reference, enough.energy, limit),
      atMost(
        `those over the ${next ? "" : "more than "}${Math.round(needed)} that even refinement needs`,
        enough.unknowns / needed,
        1 / 3,
      ),
    ];
    for (const muR of [100, 1e4]) {
      rows.push(
        near(
          `H in a ball of μr = ${muR}, over H0`,
          3 / (muR + 2 - (muR - 1) / 8),
          await ballInCoil(muR),
          0.02,
        ),
      );
    }
    const coil = circularCoil({ innerRadius: 0.2, radius: 0.3, height: 0.1 });
    return [
      ...rows,
      ...[[0, 1.9853365], [0.1, 1.5950056], [0.5, 0.1805436]].map(([z, h]) =>
        near(`a coil's H at z = ${z} m (A/m)`, h, coil.field([0, 0, z])[2] / MU0, 1e-6)
      ),
    ];
  },

  async "hex-nodal"() {
    const rows = [];
    for (const [n, energy] of [[2, 1.970737], [4, 2.341711], [8, 2.435771]]) {
      rows.push(
        near(
          `energy with ${n}³ 8-node cells (J)`,
          energy,
          (await solve(sineCube(cube(n)), { method: "nodal" })).energy,
          1e-5,
        ),
      );
    }
    const { energy } = await solve(sineCube(cube(4)), { method: "nodal", order: 2 });
    return [...rows, near("energy with 4³ 20-node cells (J)", Math.PI ** 2 / 4, energy, 1e-3)];
  },

  async "hysteretic-ring"() {
    const [inner, outer, height, wire] = [0.02, 0.03, 0.01, 0.008], rows = [];
    const current = (t) => 60 * Math.sin(2 * Math.PI * t),
      study = { study: "transient", end: 1.25, steps: 50, order: 2 };
    const disc = createMesh({
      air: circle({ radius: 0.04 }),
      core: circle({ radius: outer, innerRadius: inner }),
      wire: circle({ radius: wire }),
    });
    const section = createMesh({
      air: rectangle({ x: [0, 0.04], y: [-0.012, 0.012] }),
      core: rectangle({ x: [inner, outer], y: [-height / 2, height / 2], size: 0.005 }),
      wire: rectangle({ x: [0, wire], y: [-0.012, 0.012], size: 0.008 }),
    }, { grading: 0.6 });
    const sector = revolveMesh(section, { layers: { to: Math.PI / 12, count: 1 } });
    const loop = [[inner, -1], [inner, 1], [outer, 1], [outer, -1]].map((
      [r, end],
    ) => [r * Math.cos(0.1), r * Math.sin(0.1), end * height / 2]);
    const regions = { core: preset("M330-50A") };
    const plane = await solve(
      { mesh: disc, depth: height, regions, windings: { wire: { go: "wire", current } } },
      { ...study, probes: { core: { from: [inner, 0], to: [outer, 0] } } },
    );
    for (const method of ["fem", "scalar-potential"]) {
      const run = await solve({
        mesh: sector,
        copies: 24,
        regions,
        windings: {
          wire: { region: "wire", from: "wire.bottom", to: "wire.top", current: (t) => current(t) / 24 },
        },
        boundaries: { start: "flux-gate", end: "flux-gate", outline: "flux-wall" },
      }, { ...study, method, probes: { core: { loop } } });
      const [ours, theirs] = [run, plane].map((own) => own.flux("core")),
        lossOf = (own) => own.losses({ from: 0.25 }).byKind.hysteresis;
      rows.push(
        atMost(
          `${method}: the flux's largest difference from 2D, over its peak`,
          peak(ours.map((flux, n) => flux - theirs[n])) / peak(theirs),
          0.01,
        ),
        near(`${method}: the loop's loss (W)`, lossOf(plane), lossOf(run), 0.01),
      );
    }
    return rows;
  },
};
