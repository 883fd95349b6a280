/** The problems behind the stored solutions and checkpoints. The fixtures of released formats depend on them. */
import { chevrons } from "./polytopes.ts";
import { layeredBall, sphereSurface, uniform } from "./surfaces.ts";
import { circle, circularCoil, createMesh, joinMeshes, linear, preset, solve } from "../../mod.ts";
import { ringCore } from "./devices.ts";
import { cube } from "./volumes.ts";

export const hysteretic = () => ringCore(preset("FeSi"), { resistance: 1, voltage: { peak: 3 } });
export const TRANSIENT = {
  study: "transient",
  frequency: 50,
  end: 0.01,
  step: 5e-4,
  keep: 10,
  probes: { middle: [0.025, 0] },
};

export const STUDIES = {
  static: () => solve(ringCore(linear({ muR: 800 }), { current: 1 })),
  harmonic: () =>
    solve({ ...ringCore(linear({ muR: 800 }), { current: 1 }), regions: { core: { conductivity: 1e6 } } }, {
      study: "harmonic",
      frequency: 50,
    }),
  transient: () => solve(hysteretic(), TRANSIENT),
};

/** `watch` is called with each time at which the source is asked for. */
export const rectifier = (watch = () => {}) => ({
  ...ringCore(preset("FeSi"), { resistance: 1, between: ["out", "0"] }),
  circuit: {
    supply: { voltage: (t) => (watch(t), 2 * Math.sin(100 * Math.PI * t)), between: ["in", "0"] },
    valve: { diode: true, between: ["in", "out"] },
    load: { resistance: 100, between: ["out", "0"] },
  },
});

const coil = circularCoil({ centre: [0.5, 0.5, 0.1], innerRadius: 0.3, radius: 0.35, height: 0.1 });
const block = (options) => ({
  mesh: cube(3, {
    regionAt: (...centre) => centre.every((value) => value === 0.5) ? "block" : "air",
    warp: ([x, y, z]) => [x, y + 0.1 * x * z, z],
  }),
  regions: { block: { conductivity: 1e5, ...options } },
  windings: { coil: { coil, turns: 100, current: { peak: 50 } } },
});

export const VOLUME_STUDIES = {
  "harmonic-3d": () =>
    solve(block({ material: linear({ muR: [2, 3, 4] }), rollingDirection: (x, y) => [x, y, 1] }), {
      study: "harmonic",
      frequency: 50,
      order: 3,
    }),
  "transient-3d": () =>
    solve(block({ material: preset("FeSi") }), {
      ...TRANSIENT,
      method: "t-omega",
      step: 5e-3,
      probes: { middle: [0.5, 0.5, 0.5] },
    }),
};

const disc = (options) =>
  createMesh({
    air: circle({ radius: 0.04, ...options }),
    wire: circle({ radius: 0.005, centre: [0.025, 0] }),
  }, { grading: 0.8 });
const wire = { wire: { go: "wire", current: 1000 } };

export const MOTION_STUDIES = {
  turning: () =>
    solve({
      mesh: joinMeshes(
        disc({ holes: circle({ radius: 0.015, edges: { rim: "bore" } }) }),
        createMesh({ rotor: circle({ radius: 0.015 }) }),
      ),
      regions: { rotor: { conductivity: 1e7 } },
      windings: wire,
      interfaces: { gap: { between: ["bore", "rotor.rim"] } },
      motion: { regions: "rotor", speed: 100 },
    }, { study: "transient", end: 0.003, steps: 3 }),
  surface: () =>
    solve({
      ...ringCore(preset("FeSi"), { current: 100 }),
      regions: { core: { conductivity: 1e7, surfaceImpedance: true } },
    }, { study: "harmonic", frequency: 1e4 }),
};

const ball = (regions) => ({
  mesh: layeredBall([0, 1], 1),
  regions: { ball: regions },
  windings: { coil: { coil: circularCoil({ innerRadius: 2, radius: 2.2, height: 0.2 }), current: 1e3 } },
});
const HARMONIC = { study: "harmonic", frequency: 50 };

export const OPEN_STUDIES = {
  "volume-integral": () => solve(ball(preset("FeSi")), { method: "volume-integral" }),
  "fem-bem": () => solve(ball({ conductivity: 1e3 }), { ...HARMONIC, method: "fem-bem" }),
  "eddy-bem": () =>
    solve(ball({ conductivity: 1e4 }), { ...HARMONIC, method: "eddy-bem", compression: "none" }),
  "thin-shell": () =>
    solve({
      mesh: sphereSurface(1, 1),
      sheets: { ball: { thickness: 0.01, conductivity: 1e6 } },
      boundaries: uniform(1),
    }, HARMONIC),
  polygons: () =>
    solve({ mesh: chevrons(3), windings: { all: { go: "all", current: 1e3 } } }, {
      method: "virtual-elements",
      order: 3,
      form: "mixed",
    }),
};
