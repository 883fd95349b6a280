/** Eddy currents in space, against measurements and closed forms. */
import { createMesh, extrudeMesh, flawSignal, linear, rectangle, revolveMesh, solve } from "../../mod.ts";
import { peak, rms } from "../../lib/numerics/arrays.ts";
import { Complex } from "../../lib/numerics/complex.ts";
import { dataRows } from "../support/environment.ts";
import { BAR_COIL, BAR_STEEL, crackedBar, sphereWedge, team7 } from "../support/volumes.ts";
import { atMost, near } from "./check.ts";

const at = (frequency, options) => ({ study: "harmonic", frequency, ...options });
const distance = (one, other) => one.minus(other).abs / other.abs;

/** The field at ωt = 0° and 90°, as the tables are headed; and with the two exchanged and negated. */
const AS_HEADED = ({ re, im }) => [re, -im], EXCHANGED = ({ re, im }) => [im, -re];

/** The place and the two measured values of each row. */
function measuredIn(table, frequency, unit) {
  const first = frequency === 50 ? 1 : 3;
  return dataRows(`team7/${table}.csv`).map((
    row,
  ) => [row[0] / 1000, row.slice(first, first + 2).map((value) => unit * value)]);
}

/** Each row but the first at the next one's place. The last then has none. */
const oneRowLater = (rows) => [rows[0], ...rows.slice(2).map(([x], n) => [x, rows[n + 1][1]])];

/** The rms error over both columns, as a share of the largest value. With no `columnsOf`, that of the amplitudes. */
function misfit(rows, fieldAt, columnsOf) {
  const measured = rows.flatMap(([, pair]) => columnsOf ? pair : Math.hypot(...pair));
  const computed = rows.map(([x]) => fieldAt(x)).flatMap(columnsOf ?? (({ abs }) => abs));
  return rms(computed.map((value, n) => value - measured[n])) / peak(measured);
}

const MISPRINTED = "the table has further misprints, which the next row mends; see docs/validation.md.";

/** The greatest value, and its time, from a parabola through the three samples round it. */
function peakOf(time, values) {
  const n = values.indexOf(Math.max(...values)),
    [a, b, c] = values.slice(n - 1, n + 2),
    shift = (a - c) / (2 * (a - 2 * b + c));
  return [b - (a - c) * shift / 4, time[n] + shift * (time[n + 1] - time[n])];
}

function felixBrick() {
  const section = createMesh({
    air: rectangle({ x: [0, 0.8], y: [0, 0.8], size: 0.4 }),
    brick: rectangle({ x: [0, 0.0762], y: [0, 0.0508], size: 0.014 }),
    hole: rectangle({ x: [0, 0.04445], y: [0, 0.01905], size: 0.014 }),
  }, { grading: 0.7 });
  const layers = [{ to: 0.0254, size: [0.012, 0.005] }, { to: 0.8, size: [0.007, 0.6], regions: "air" }];
  const field = { field: [0, 0, (t) => 0.1 * Math.exp(-t / 0.0119)] };
  return {
    mesh: extrudeMesh(section, { layers }),
    copies: 8,
    regions: { brick: { conductivity: 1 / 3.94e-8 } },
    boundaries: {
      bottom: "flux-gate",
      top: field,
      "air.right": field,
      "air.top": field,
      outline: "flux-wall",
    },
  };
}

/** The intact bar's field, by a Fourier integral over modified Bessel functions. */
const BAR = {
  j: [[0, new Complex(-4.3819e6, -4.3271e6)], [0.04, new Complex(-2.5096e6, -2.4554e6)]],
  bz: new Complex(85.518e-6, 7.468e-6),
  br: new Complex(-398.62e-6, -43.51e-6),
};

function barSection(meshed) {
  return createMesh({
    air: rectangle({ x: [0, 0.6], y: [0, 0.6], size: 0.2 }),
    far: rectangle({ x: [0, 0.017], y: [0.13, 0.6], size: 0.01 }),
    bar: rectangle({ x: [0, 0.015], y: [0, 0.13], size: 0.004 }),
    skin: rectangle({ x: [0.015, 0.017], y: [0, 0.13], size: 0.0009 }),
    coil: rectangle({ x: [0.032, 0.04], y: [0, 0.04], size: meshed ? 0.001 : 0.004 }),
  }, { grading: 0.3, order: 2 });
}

async function intactBar() {
  const regions = { far: BAR_STEEL, bar: BAR_STEEL, skin: BAR_STEEL },
    sensor = [0.031, 0, 0.04],
    own = BAR_COIL.field(sensor).map((b) => new Complex(640 * b));
  const wedge = await solve({
    mesh: revolveMesh(barSection(false), { layers: { to: Math.PI / 36, count: 1 } }),
    copies: 144,
    regions,
    windings: { coil: { coil: BAR_COIL, turns: 640, current: 1 } },
    boundaries: { start: "flux-wall", end: "flux-wall", "air.right": "flux-wall", "air.top": "flux-wall" },
  }, at(1e5, { solver: "direct" }));
  // In 2D the coil is meshed, so its own field is taken from a second solution without the bar.
  const plane = {
    mesh: barSection(true),
    symmetry: "axisymmetric",
    windings: { coil: { go: "coil", turns: 320, current: 1 } },
    boundaries: { "air.right": "flux-wall", "air.top": "flux-wall" },
  };
  const [ring, alone] = [await solve({ ...plane, regions }, at(1e5)), await solve(plane, at(1e5))];
  const inPlane = (key) => ring.probe([0.031, 0.04])[key].minus(alone.probe([0.031, 0.04])[key]);
  return [
    near("coil alone: Bz at (31, 40) mm (T)", 4.6478e-3, own[2].re, 1e-4),
    near("coil alone: Bz at the centre (T)", 7.47475e-3, 640 * BAR_COIL.field([0, 0, 0])[2], 1e-4),
    ...BAR.j.flatMap(([z, j]) => [
      atMost(`3D: error of J at z = ${z} m`, distance(wedge.probe([0.01695, 0, z]).jy, j), 0.03),
      atMost(`2D: error of J at z = ${z} m`, distance(ring.probe([0.01695, z]).j, j), 0.01),
    ]),
    atMost(
      "3D: error of the eddy currents' Bz",
      distance(wedge.probe(sensor).bz.minus(own[2]), BAR.bz),
      0.03,
    ),
    atMost(
      "3D: error of the eddy currents' Br",
      distance(wedge.probe(sensor).bx.minus(own[0]), BAR.br),
      0.03,
    ),
    atMost("2D: error of the eddy currents' Bz", distance(inPlane("by"), BAR.bz), 0.01),
    atMost("2D: error of the eddy currents' Br", distance(inPlane("bx"), BAR.br), 0.01),
  ];
}

export const VOLUME_EDDY_CASES = {
  async team7() {
    const problem = team7(), rows = [];
    for (const frequency of [50, 200]) {
      const field = await solve(problem, at(frequency, { order: 2 }));
      for (const [line, y] of [["A1B1", 0.072], ["A2B2", 0.144]]) {
        const error = misfit(
          measuredIn(`Bz_${line}`, frequency, 1e-4),
          (x) => field.probe([x, y, 0.034]).bz,
          AS_HEADED,
        );
        rows.push(atMost(`${frequency} Hz: Bz on ${line}, rms error over the peak`, error, 0.04));
      }
      for (
        const [face, z, table, printed] of [["top", 0.019, "A4B4", "A3B3"], ["bottom", 0, "A3B3", "A4B4"]]
      ) {
        const jy = (x) => field.probe({ at: [x, 0.072, z], region: "plate" }).jy,
          title = `${frequency} Hz: Jy on the ${face} against ${table}`;
        const [own, other] = [table, printed].map((name) =>
          measuredIn(`Jy_${name}_as_printed`, frequency, 1e6)
        );
        const slipped = frequency === 50 && table === "A3B3";
        rows.push(
          { ...atMost(`${title}, as headed`, misfit(own, jy, AS_HEADED), 0.1), shortfall: MISPRINTED },
          atMost(
            `${title}, columns exchanged${slipped ? ", a row later" : ""}`,
            misfit(slipped ? oneRowLater(own) : own, jy, EXCHANGED),
            0.1,
          ),
          ...slipped ? [] : [
            atMost(
              `${title}, error of the amplitudes over that against ${printed}`,
              misfit(own, jy) / misfit(other, jy),
              0.5,
            ),
          ],
        );
      }
    }
    return rows;
  },

  async team6() {
    const problem = {
        ...sphereWedge({ shell: [0.055, 0.003], cavity: [0.05, 0.003] }),
        regions: { shell: { conductivity: 5e8 } },
      },
      rows = [];
    for (const method of ["fem", "t-omega"]) {
      const field = await solve(problem, at(50, { method, order: 2 }));
      rows.push(
        near(`${method}: loss (W)`, 10061.5, field.losses().total, 0.02),
        near(`${method}: B at the centre (T)`, 0.054235, field.probe([0, 0, 0]).b, 0.01),
      );
    }
    return rows;
  },

  async team4() {
    const problem = felixBrick(), heights = [0, 0.0127, 0.0254], rows = [];
    const probes = Object.fromEntries(heights.map((z) => [z, [0, 0, z]]));
    for (const method of ["fem", "t-omega"]) {
      const run = await solve(problem, {
        study: "transient",
        method,
        order: 2,
        start: "static",
        end: 0.02,
        step: 2.5e-4,
        probes,
      });
      const { time, balance: { dissipated } } = run;
      heights.forEach((z, n) => {
        const [induced, when] = peakOf(
          time,
          run.probe(String(z)).bz.map((b, step) => b - 0.1 * Math.exp(-time[step] / 0.0119)),
        );
        rows.push(
          near(`${method}: peak induced Bz at z = ${z} m (T)`, [0.0388, 0.0363, 0.0296][n], induced, 0.03),
          near(`${method}: its time (s)`, 0.01125, when, 0.75 / 11.25),
        );
      });
      const [loss, when] = peakOf(
        time.map((t) => t + time[1] / 2),
        dissipated.slice(1).map((energy, n) => (energy - dissipated[n]) / time[1]),
      );
      rows.push(
        near(`${method}: peak loss (W)`, 114, loss, 7 / 114),
        near(`${method}: its time (s)`, 0.01, when, 0.1),
      );
    }
    return rows;
  },

  async "hp-sphere"() {
    const problem = {
      ...sphereWedge({ ball: [0.05, 0.008] }, { far: 3 }),
      regions: { ball: { material: linear({ muR: 20 }), conductivity: 1e7 } },
    };
    const errors = [], rows = [];
    for (const order of [0, 1, 2, 3, 4]) {
      const field = await solve(problem, at(50, { order, preconditioner: "gradient-aware" }));
      errors.push(Math.abs(field.losses().total / 58386.1 - 1));
      if (order > 0) {
        rows.push(
          atMost(
            `order ${order}: the error of the loss over that of order ${order - 1}`,
            errors[order] / errors[order - 1],
            0.5,
          ),
        );
      }
      if (order < 2) continue;
      const [aware] = field.linear.iterations,
        [plain] = (await solve(problem, at(50, { order, preconditioner: "block" }))).linear.iterations;
      rows.push(
        atMost(
          `order ${order}: ${aware} iterations over the plain block preconditioner's ${plain}`,
          aware / plain,
          0.6,
        ),
      );
      if (order < 3) continue;
      const j = field.probe({ at: [0.05, 0, 0], region: "ball" }).jy;
      rows.push(
        near(`order ${order}: loss (W)`, 58386.1, field.losses().total, 1e-3),
        atMost(
          `order ${order}: error of J at the equator`,
          distance(j, new Complex(-0.467089e8, -1.417711e8)),
          0.01,
        ),
      );
    }
    return rows;
  },

  async flaw() {
    const study = at(2e4, { solver: "direct" }),
      [intact, cracked] = [await solve(crackedBar(), study), await solve(crackedBar({}), study)];
    const signal = await flawSignal(intact, { region: "crack" }),
      none = await flawSignal(intact, { region: "crack", ...BAR_STEEL });
    const local = await flawSignal(intact, { region: "crack", within: 0.02 });
    const points = [[0.02, 0.003, 0.004], [0.031, 0.001, 0.012], [0.015, 0.003, -0.005]];
    const differences = (field) =>
      points.flatMap((point) => ["bx", "by", "bz"].map((key) => field.probe(point)[key]));
    const [before, after, change] = [intact, cracked, signal.change].map(differences);
    const shift = cracked.impedance("coil").minus(intact.impedance("coil"));
    return [
      atMost(
        "δB against the difference of two solutions",
        peak(change.map((b, n) => b.minus(after[n].minus(before[n])).abs)) /
          peak(change.map(({ abs }) => abs)),
        1e-6,
      ),
      atMost("δZ by reciprocity against the same", distance(signal.impedance("coil"), shift), 1e-6),
      atMost(
        "δB of a flaw that conducts as the bar does (T)",
        peak(differences(none.change).map(({ abs }) => abs)),
        0,
      ),
      atMost(
        `error of δZ on a submesh of ${local.unknowns} of ${signal.unknowns} unknowns`,
        distance(local.impedance("coil"), shift),
        0.02,
      ),
      ...await intactBar(),
    ];
  },
};
