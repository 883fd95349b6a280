/** Probes and induction heating. */
import { carbonSteel, circularCoil, solve } from "../../mod.ts";
import { peak } from "../../lib/numerics/arrays.ts";
import { Complex } from "../../lib/numerics/complex.ts";
import { cylinderInRing, sphereInLoop } from "../support/heating.ts";
import { OFFSETS, PLATE, plateInSpace, plateSection, probeAt } from "../support/probes.ts";
import { atMost, near } from "./check.ts";

async function probeScan() {
  const options = { study: "scan", frequency: 1e3 },
    whole = await solve({ mesh: plateSection(0.08), regions: PLATE, windings: probeAt(0) }, options);
  const borehole = circularCoil({ innerRadius: 0.00695, radius: 0.00935, height: 0.0067 }),
    mesh = plateSection(0);
  const scan = await solve({ mesh, regions: PLATE, windings: probeAt(0) }, { ...options, offsets: OFFSETS }),
    changes = scan.change();
  const rows = [
    near("reactance in air (Ω)", 500.508, whole.reactance(), 1e-4),
    near("that of the borehole's coil (Ω)", 110.077, 2e4 * Math.PI * 335 ** 2 * borehole.inductance(), 1e-4),
    near("over the plate: ΔR (Ω)", 28.649, whole.change()[0].re, 0.01),
    near("over the plate: ΔX (Ω)", -65.103, whole.change()[0].im, 0.01),
  ];
  for (const n of [8, 18, 24]) {
    const field = await solve(plateInSpace(plateSection(0, 0.004), OFFSETS[n][0]), {
      study: "harmonic",
      frequency: 1e3,
      order: 2,
    });
    const change = field.impedance("probe").minus(new Complex(0, scan.reactance()));
    rows.push(
      atMost(
        `${Math.round(1e3 * OFFSETS[n][0])} mm from the edge: distance from 3D, over the largest change`,
        change.minus(changes[n]).abs / peak(changes.map(({ abs }) => abs)),
        0.01,
      ),
    );
  }
  return rows;
}

async function hardening() {
  const options = { study: "heating", frequency: 1e4 }, { resistivity: _, ...plain } = carbonSteel();
  const sphere = await solve(sphereInLoop(plain), { ...options, end: 10, step: 1 });
  const heat = (settings, more) =>
    solve(cylinderInRing(settings), { ...options, end: 2, envelope: (t) => t < 0.2 ? 0.5 : 1, ...more });
  const depthOf = (run, z = []) => run.hardenedDepth([0.01999, ...z, 0], [0.001, ...z, 0]);
  const [section, careful, wedge] = [
    await heat({}),
    await heat({}, { rise: 12, step: 0.02 }),
    await heat({ inSpace: true, refinement: 1.5 }),
  ];
  return [
    near("the cold sphere's power (W)", 626.26, sphere.power[0], 0.01),
    atMost("its heat balance", sphere.balance.error, 0.005),
    atMost("cylinder through the Curie point: heat balance", section.balance.error, 0.005),
    near(
      "its hardened depth, against that with half the steps (m)",
      depthOf(careful),
      depthOf(section),
      0.03,
    ),
    atMost("in 3D: heat balance", wedge.balance.error, 0.005),
    near("in 3D: hardened depth (m)", depthOf(section), depthOf(wedge, [1e-5]), 0.05),
    near("in 3D: highest temperature (K)", section.hottest.at(-1), wedge.hottest.at(-1), 0.03),
  ];
}

export const INDUCTION_CASES = { "probe-scan": probeScan, "induction-hardening": hardening };
