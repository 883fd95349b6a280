/** TEAM problem 32: against GetDP on its mesh, and from the Epstein loops against the measured device. */
import { join } from "node:path";
import { createMesh, fit, lamination, readLoops, rectangle, solve } from "../../mod.ts";
import { largestDifference, peerFolder } from "../../bench/fields.ts";
import { runCold } from "../../bench/support.ts";
import { interpolate, rms } from "../../lib/numerics/arrays.ts";
import { DATA, quietly } from "../support/environment.ts";
import { atMost } from "./check.ts";

async function againstPeer() {
  using folder = await peerFolder(4e-3);
  const { currents, iterations, kilobytes } = await runCold("fields_once.ts", "team32", folder.mesh);
  const peer = JSON.parse(
    Deno.readTextFileSync(new URL("../fixtures/team32-getdp-currents.json", import.meta.url)),
  );
  return [
    atMost(
      "largest difference from GetDP's currents, over their peak",
      largestDifference(currents, peer.currents),
      0.01,
    ),
    atMost("iterations a step", iterations, 5),
    atMost("peak memory (MB)", kilobytes / 1e3, 500),
  ];
}

function columnsOf(name) {
  const lines = Deno.readTextFileSync(join(DATA, "team32/measurement", name)).trim().split("\n").slice(1);
  const rows = lines.map((line) => line.trim().split(/\s+/).map(Number));
  return rows[0].map((_, k) => Float64Array.from(rows, (row) => row[k]));
}

const DEPTH = 2.4e-3, PICKUP = 7.3e-3;

/** The core is 175 mm high, as the drawing and the pick-up coils' places have it. */
async function device() {
  const [x, y] = await Promise.all(
    ["00", "90"].map((angle) => readLoops(join(DATA, `team32/material/loops_${angle}deg.csv`))),
  );
  const { model } = await quietly(() => fit("jiles-atherton", { x: x.slice(0, 11), y }));
  const side = (left) => rectangle({ x: [left, left + 0.005], y: [-0.0545, 0.0545], size: 0.008 });
  const holes = [-1, 1].map((sign) => rectangle({ x: [sign * 0.015, sign * 0.05725], y: [-0.0575, 0.0575] }));
  const mesh = createMesh({
    air: rectangle({ x: [-0.25, 0.25], y: [-0.25, 0.25] }),
    iron: rectangle({ x: [-0.08725, 0.08725], y: [-0.0875, 0.0875], holes, size: 3e-3 }),
    go1: side(-0.09425),
    back1: side(-0.05525),
    go2: side(0.05025),
    back2: side(0.08925),
  }, { grading: 0.4 });
  const material = lamination(model, { thickness: 0.48e-3, conductivity: 1.78e6 });
  return { mesh, depth: DEPTH, regions: { iron: { material, rollingDirection: [0, 1] } } };
}

async function againstMeasurement() {
  const core = await device(), [t, v1, v2] = columnsOf("case3_v.dat"), [, i1, i2] = columnsOf("case3_i.dat");
  const winding = (n, rest) => ({ go: `go${n}`, back: `back${n}`, turns: 90, ...rest });
  const study = { study: "periodic", frequency: 10, steps: 200, accuracy: 3e-3 }, half = PICKUP / 2;
  const errorOf = (run, computed, measured) =>
    rms(measured.map((value, n) => interpolate(run.time, computed, t[n]) - value));

  const supply = { voltage: { t, values: columnsOf("case1a_v.dat")[1], period: 0.1 }, between: ["a", "0"] };
  const series = await solve({
    ...core,
    windings: {
      1: winding(1, { resistance: 0.32, between: ["b", "c"] }),
      2: winding(2, { resistance: 0.32, between: ["c", "0"] }),
    },
    circuit: { supply, resistor: { resistance: 11.1, between: ["a", "b"] } },
  }, study);
  const [, current] = columnsOf("case1a_i.dat");

  const pickups = { "C1/C2": [0.0695, "case3_c1c2.dat"], "C3/C4": [0.0615, "case3_c3c4.dat"] };
  const probes = Object.fromEntries(
    Object.entries(pickups).flatMap(([name, [y]]) => [
      [`Bx at ${name}`, { from: [0, y + half], to: [0, y - half] }],
      [`By at ${name}`, { from: [-half, y], to: [half, y] }],
    ]),
  );
  const [first, second] = [v1, v2].map((values, n) =>
    winding(n + 1, { resistance: 11.42, voltage: { t, values, period: 0.1 } })
  );
  const run = await solve({ ...core, windings: { first, second } }, { ...study, probes });
  // The pick-up coils' polarities are not stated, and i2 is recorded with the sign opposite to v2.
  const fluxes = Object.entries(pickups).flatMap(([name, [, file]]) =>
    columnsOf(file).map((measured, axis) => {
      const label = `B${"xy"[axis]} at ${name}`,
        errors = [1, -1].map((sign) =>
          errorOf(run, run.flux(label).map((flux) => sign * flux / (PICKUP * DEPTH)), measured)
        );
      return atMost(`case 3: rms error of ${label} (T)`, Math.min(...errors), 0.1);
    })
  );
  let linkage = 0;
  const emfs = v2.map((volts, n) => volts + 11.42 * i2[n]),
    offset = emfs.reduce((total, emf) => total + emf) / emfs.length;
  const linkages = emfs.map((emf) => linkage += (emf - offset) * t[1]),
    implied = (Math.max(...linkages) - Math.min(...linkages)) / (2 * 90 * 0.03 * DEPTH);
  return [
    atMost(
      "case 1: rms error of the current, over its rms",
      errorOf(series, series.current("1"), current) / rms(current),
      0.03,
    ),
    atMost("case 3: the same for i1", errorOf(run, run.current("first"), i1) / rms(i1), 0.03),
    {
      ...atMost(
        "case 3: the same for i2",
        errorOf(run, run.current("second"), i2.map((value) => -value)) / rms(i2),
        0.03,
      ),
      shortfall: `the recorded v2 and i2 imply ${
        implied.toFixed(1)
      } T in that limb, which the steel cannot carry. See docs/validation.md.`,
    },
    ...fluxes,
  ];
}

export async function team32() {
  return [...await againstPeer(), ...await againstMeasurement()];
}
