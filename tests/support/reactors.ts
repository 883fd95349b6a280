/** Cores as sections and as networks, and the same for finite elements. */
import { circle, createMesh, frohlich, linear, MU0 } from "../../mod.ts";
import { Complex } from "../../lib/numerics/complex.ts";

/** B = μ₀·H + 1.5 T·H/(500 A/m + H). */
export const RING_IRON = frohlich({ ms: 1.5 / MU0, muR: 1 + 1.5 / 500 / MU0 });

/** The flux in a ring of that iron, from 25 to 35 mm and 1 m deep, around so many ampere-turns. */
export function ringFlux(ampereTurns) {
  const c = ampereTurns / (2 * Math.PI);
  return MU0 * c * Math.log(1.4) + 1.5 * c / 500 * Math.log((500 * 0.035 + c) / (500 * 0.025 + c));
}

export const BAR = { width: 0.01, height: 0.006, conductivity: 2e6, muR: 500 };

/** A toroid of that section, 0.2 m round, with 100 turns. */
export function toroid(cells, winding, material = linear({ muR: BAR.muR })) {
  return {
    section: { width: BAR.width, height: BAR.height, cells },
    length: 0.2,
    regions: { core: { material, conductivity: BAR.conductivity } },
    windings: { coil: { turns: 100, ...winding } },
  };
}

/** Each mode's share of the flux in that section, and its rate of decay. */
const MODES = Array.from({ length: 300 ** 2 }, (_, k) => {
  const [m, n] = [k % 300, Math.floor(k / 300)].map((index) => Math.PI * (2 * index + 1));
  return [
    64 / (m * n) ** 2,
    ((m / BAR.width) ** 2 + (n / BAR.height) ** 2) / (BAR.conductivity * BAR.muR * MU0),
  ];
});

export const TOROID_INDUCTANCE = 100 ** 2 * BAR.muR * MU0 * BAR.width * BAR.height / 0.2;

/** The flux over that without eddy currents, at a complex frequency s. */
export const fluxShare = (s) =>
  MODES.reduce(
    (total, [share, rate]) => total.minus(s.times(share).over(s.plus(new Complex(rate)))),
    new Complex(1),
  );

/** The current after a step of 1 V through a resistance, by Talbot's inversion of its Laplace transform. */
export function stepCurrent(resistance, time, count = 14) {
  const radius = 2 * count / (5 * time);
  return Array.from({ length: count }, (_, k) => {
    const angle = k * Math.PI / count,
      cot = 1 / Math.tan(angle),
      s = k ? new Complex(radius * angle * cot, radius * angle) : new Complex(radius);
    const turn = new Complex(Math.cos(s.im * time), Math.sin(s.im * time)).times(Math.exp(s.re * time));
    const weight = k ? new Complex(1, angle + (angle * cot - 1) * cot) : new Complex(0.5);
    return turn.times(weight).over(
      s.times(fluxShare(s).times(s).times(TOROID_INDUCTANCE).plus(new Complex(resistance))),
    ).re * radius / count;
  }).reduce((total, part) => total + part);
}

const RADII = [
    0.004,
    0.01,
    0.016,
    0.02,
    0.0225,
    0.025,
    0.028,
    0.032,
    0.035,
    0.0375,
    0.041,
    0.047,
    0.056,
    0.07,
    0.09,
    0.12,
  ],
  SECTORS = 36,
  WOUND = 9;

/** A ring core with a winding on a quarter of it, so that much of its flux leaks once it saturates. */
export function reactorMesh(current) {
  const angles = [0, 2 * Math.PI * WOUND / SECTORS];
  const mesh = createMesh({
    air: circle({ radius: RADII.at(-1) }),
    core: circle({ radius: 0.035, innerRadius: 0.025, size: 0.002 }),
    go: circle({ radius: 0.025, innerRadius: 0.0225, angles }),
    back: circle({ radius: 0.0375, innerRadius: 0.035, angles }),
  }, { order: 2 });
  const probes = {
    under: {
      from: [0.025 * Math.SQRT1_2, 0.025 * Math.SQRT1_2],
      to: [0.035 * Math.SQRT1_2, 0.035 * Math.SQRT1_2],
    },
    opposite: {
      from: [-0.025 * Math.SQRT1_2, -0.025 * Math.SQRT1_2],
      to: [-0.035 * Math.SQRT1_2, -0.035 * Math.SQRT1_2],
    },
  };
  return [{
    mesh,
    depth: 0.01,
    regions: { core: RING_IRON },
    windings: { coil: { go: "go", back: "back", turns: 250, current } },
  }, { probes }];
}

/** The same as blocks on a polar grid. Each has a node, and `around i j` leads from block j of ring i to the next. */
export function reactorNetwork(current) {
  const network = {}, angle = 2 * Math.PI / SECTORS, middle = (i) => (RADII[i] + RADII[i + 1]) / 2;
  const materialOf = (i) => middle(i) > 0.025 && middle(i) < 0.035 ? { material: RING_IRON } : {};
  for (let i = 0; i + 1 < RADII.length; i++) {
    for (let j = 0; j < SECTORS; j++) {
      const turns = (middle(i) < 0.0225 || middle(i) > 0.0375 ? 0 : materialOf(i).material ? 1 : 0.5) *
          (j < WOUND ? 1 / WOUND : 0),
        node = `${i} ${j}`;
      const block = (between, innerRadius, radius, flux) => ({
        between,
        ...materialOf(i),
        sector: { innerRadius, radius, angle, thickness: 0.01, flux },
      });
      network[`around ${node}`] = {
        ...block([node, `${i} ${(j + 1) % SECTORS}`], RADII[i], RADII[i + 1], "around"),
        windings: { coil: turns },
      };
      if (i > 0) network[`in ${node}`] = block([`rim ${i} ${j}`, node], RADII[i], middle(i), "radial");
      if (i + 2 < RADII.length) {
        network[`out ${node}`] = block([node, `rim ${i + 1} ${j}`], middle(i), RADII[i + 1], "radial");
      }
    }
  }
  return { network, windings: { coil: { turns: 250, current } } };
}
