/** Problems with parts that move. */
import { circle, createMesh, extrudeMesh, joinMeshes, linear, rectangle } from "../../mod.ts";
import { evenly, gridMesh } from "./devices.ts";
import { Mesh } from "../../lib/mesh/mesh.ts";

const STEEL = linear({ muR: 30 });

/** TEAM problem 30. With `sliding` the rotor has a mesh of its own and a motion, and otherwise its regions have a speed. */
export function team30(phases, speed, { sliding = false, refinement = 1 } = {}) {
  const sides = Array.from(
    { length: 2 * phases },
    (
      _,
      k,
    ) => [
      `side ${k}`,
      circle({
        radius: 0.052,
        innerRadius: 0.032,
        size: 0.005,
        angles: [-1, 1].map((sign) => Math.PI * (k / phases + sign / 8)),
      }),
    ],
  );
  const rotor = {
    aluminium: circle({ radius: 0.03, size: 0.0025 }),
    steel: circle({ radius: 0.02, size: 0.005, edgeSize: 0.0015 }),
  };
  const stator = {
      stator: circle({ radius: 0.057, innerRadius: 0.052, size: 0.005 }),
      ...Object.fromEntries(sides),
    },
    options = { order: 2, grading: 0.4, refinement };
  const mesh = !sliding
    ? createMesh({ air: circle({ radius: 0.08 }), ...stator, ...rotor }, options)
    : joinMeshes(
      createMesh({ gap: circle({ radius: 0.031, edgeSize: 0.0023 }), ...rotor }, options),
      createMesh({
        air: circle({
          radius: 0.08,
          holes: circle({ radius: 0.031, edgeSize: 0.0027, edges: { rim: "bore" } }),
        }),
        ...stator,
      }, options),
    );
  const peak = 3.1e6 * Math.SQRT2 * Math.PI / 8 * (0.052 ** 2 - 0.032 ** 2), own = sliding ? {} : { speed };
  const windings = Array.from(
    { length: phases },
    (
      _,
      k,
    ) => [`phase ${k}`, {
      go: `side ${k}`,
      back: `side ${k + phases}`,
      current: { peak, phase: -k * Math.PI / 3 },
    }],
  );
  return {
    mesh,
    regions: {
      stator: STEEL,
      steel: { material: STEEL, conductivity: 1.6e6, ...own },
      aluminium: { conductivity: 3.72e7, ...own },
    },
    windings: Object.fromEntries(windings),
    boundaries: { "air.rim": "open" },
    ...sliding &&
      { interfaces: { gap: { between: ["gap.rim", "bore"] } }, motion: { regions: "steel", speed } },
  };
}

/** A ring of `around` × `across` cells with curved edges, turned by an angle. Its circles are "<name> in" and "<name> out". */
export function ringMesh(name, radii, around, across, turn = 0, span = 2 * Math.PI) {
  const closed = span === 2 * Math.PI,
    flat = gridMesh(
      evenly(...radii, across),
      evenly(turn, turn + span, around),
      () => name,
      (r, angle) =>
        Math.abs(r - radii[0]) < 1e-9
          ? `${name} in`
          : Math.abs(r - radii[1]) < 1e-9
          ? `${name} out`
          : closed
          ? undefined
          : angle < turn + span / 2
          ? `${name} start`
          : `${name} end`,
      false,
    );
  const own = (node) => closed ? node % (around * (across + 1)) : node,
    place = (r, angle) => [r * Math.cos(angle), r * Math.sin(angle)];
  const middle = (a, b) => place(...[0, 1].map((i) => (flat.points[2 * a + i] + flat.points[2 * b + i]) / 2));
  return new Mesh({
    points: flat.points.map((_, k) => place(flat.points[k & ~1], flat.points[k | 1])[k & 1]),
    triangles: flat.triangles.map(own),
    zones: flat.zones,
    regions: flat.regions,
    curves: flat.curves.map((curve) => ({ ...curve, edges: curve.edges.map(own) })),
    bends: Array.from(
      flat.triangles,
      (node, side) => [own(node), own(flat.topology.end(side)), middle(node, flat.topology.end(side))],
    ),
    order: 2,
  });
}

/** Klocke's shorted ring in a closed slot, which goes 24 mm in 40 µs. */
export function movingRing() {
  const yoke = (y) => rectangle({ x: [0.025, 0.035], y });
  const slot = createMesh({
    air: rectangle({
      x: [0.025, 0.035],
      y: [-0.05, 0.05],
      size: 0.002,
      edges: { left: "inner", right: "outer" },
    }),
    yokes: [yoke([-0.05, -0.04]), yoke([0.04, 0.05])],
    lower: yoke([-0.04, -0.035]),
    upper: yoke([0.035, 0.04]),
  }, { order: 2 });
  const ramp = (t) => Math.max(0, t) ** 2 * 4e7,
    position = (t) => ramp(t - 20e-6) - ramp(t - 30e-6) - ramp(t - 50e-6) + ramp(t - 60e-6);
  return {
    mesh: joinMeshes(
      slot,
      createMesh({ ring: rectangle({ x: [0.026, 0.034], y: [-0.004, 0.004], size: 0.002 }) }),
    ),
    symmetry: "axisymmetric",
    regions: { yokes: linear({ muR: 20 }), ring: { conductivity: 1.15e5 } },
    windings: { coils: { go: "upper", back: "lower", current: 2000 } },
    boundaries: { inner: "flux-gate", outer: "flux-gate", outline: "flux-wall" },
    motion: { regions: "ring", along: [0, 1], position },
  };
}

/** An iron plunger on a spring, which a coil in a shell draws in. */
export function plunger(motion = {}) {
  const y = [-0.06, 0.06], iron = linear({ muR: 500 }), options = { order: 2, grading: 0.5 };
  const inner = createMesh({
    bore: rectangle({ x: [0, 0.0085], y, size: 0.003, edges: { right: "skin", top: "up", bottom: "down" } }),
    plunger: rectangle({ x: [0, 0.008], y: [-0.035, -0.005], size: 0.002 }),
  }, { ...options, periodic: ["up", "down"] });
  const outer = createMesh({
    air: rectangle({ x: [0.0085, 0.06], y, edges: { left: "sleeve", top: "above", bottom: "below" } }),
    gap: rectangle({ x: [0.0085, 0.009], y: [-0.04, 0.03], size: 0.002 }),
    shell: rectangle({ x: [0.009, 0.022], y: [-0.019, 0.019] }),
    coil: rectangle({ x: [0.009, 0.018], y: [-0.015, 0.015] }),
  }, { ...options, periodic: ["above", "below"] });
  return {
    mesh: joinMeshes(inner, outer),
    symmetry: "axisymmetric",
    regions: { plunger: iron, shell: iron },
    windings: { coil: { go: "coil", turns: 500, resistance: 5, voltage: 12 } },
    boundaries: { up: { periodic: "down" }, above: { periodic: "below" }, outline: "flux-wall" },
    interfaces: { gap: { between: ["skin", "sleeve"], ends: "periodic" } },
    motion: { regions: "plunger", along: [0, 1], ...motion },
  };
}

/** A small coil, whose axis is x, inside a copper shell about z (Wallinger, 2019). */
export function coilInShell(motion, current, { size = 0.0009, coupling = "mortar" } = {}) {
  const outside = (to, count, regions) => ({ to, count, regions });
  const frame = (name) =>
    createMesh({
      [name]: circle({ radius: 0.004, size: 1.1 * size }),
      limb: rectangle({ x: [-0.001, 0.001], y: [-0.002, 0.002] }),
      core: rectangle({ x: [-0.001, 0.001], y: [-0.001, 0.001] }),
    }, { grading: 0.6 });
  const coil = { limb: "coil", core: "coil" };
  const rotor = extrudeMesh(frame("bore"), {
    from: -0.012,
    layers: [
      outside(-0.002, 5, "bore"),
      outside(-0.001, 1, coil),
      outside(0.001, 2, { limb: "coil", core: "bore" }),
      outside(0.002, 1, coil),
      outside(0.012, 5, "bore"),
    ],
  });
  const ring = createMesh({
    air: circle({
      radius: 0.02,
      size: 0.008,
      holes: circle({ radius: 0.004, edgeSize: size, edges: { rim: "sleeve" } }),
    }),
    shell: circle({ radius: 0.01, innerRadius: 0.005, size: 0.0025 }),
  }, { grading: 0.6 });
  const stator = extrudeMesh(ring, {
    from: -0.012,
    layers: [outside(-0.005, 3, "air"), { to: 0.005, count: 7 }, outside(0.012, 3, "air")],
  });
  return {
    mesh: joinMeshes(rotor, stator),
    regions: { shell: { conductivity: 5.7e7 } },
    windings: { coil: { region: "coil", axis: [1, 0, 0], turns: 100, current } },
    interfaces: { gap: { between: ["bore.rim", "sleeve"], coupling } },
    motion: { regions: "coil", ...motion },
  };
}
