/** Fits of public measurements. Each figure is an error, so its reference is 0 and its tolerance the limit. */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fit, fitLoss, inspect, plot, readLoops, readLosses, score, scoreLoss } from "../../mod.ts";
import { DATA, quietly } from "../support/environment.ts";
import { atMost } from "./check.ts";

const mean = (values) => values.reduce((total, value) => total + value) / values.length;

/** The loops, and the errorB that SciPy's least squares reaches on them. */
const SETS = {
  "TEAM 32 at 0°": ["team32/material/loops_00deg.csv", 11, 0.0963],
  "TEAM 32 at 90°": ["team32/material/loops_90deg.csv", 10, 0.0638],
  "MnZn ferrite": ["jamodel-loops/MnZn_ferrite.csv", 4, 0.0209],
};

const loopsOf = async (name) => (await readLoops(join(DATA, SETS[name][0]))).slice(0, SETS[name][1]);

export const MEASURED_CASES = {
  async "jiles-atherton-fit"() {
    const rows = [];
    for (const [name, [, , baseline]] of Object.entries(SETS)) {
      rows.push(
        atMost(
          `${name}: errorB`,
          (await fit("jiles-atherton", await loopsOf(name), { objective: "b" })).errorB,
          1.02 * baseline,
        ),
      );
    }
    return rows;
  },

  async "preisach-left-out"() {
    const rows = [];
    for (const name of Object.keys(SETS).slice(0, 2)) {
      const loops = await loopsOf(name), scores = [];
      for (let n = 1; n < loops.length - 1; n++) {
        scores.push(score((await fit("preisach", loops.toSpliced(n, 1))).model, loops[n]));
      }
      const errors = scores.map(({ errorH }) => errorH);
      rows.push(
        atMost(`${name}: mean errorH`, mean(errors), 0.02),
        atMost(`${name}: worst errorH`, Math.max(...errors), 0.035),
        atMost(`${name}: worst errorLoss`, Math.max(...scores.map(({ errorLoss }) => errorLoss)), 0.05),
      );
    }
    return rows;
  },

  async "n87-loss"() {
    const cycles = (await readLosses(join(DATA, "magnet-n87/cycles"))).filter(({ facts }) =>
      Math.abs(facts.outlier_factor_pct) <= 10
    );
    const [odd, even] = [1, 0].map((parity) => cycles.filter(({ facts }) => facts.row % 2 === parity));
    const error95 = (kind) => scoreLoss(fitLoss(kind, odd).model, even).error95;
    return [
      atMost("composite: 95th percentile", error95("composite"), 0.1),
      { quantity: "iGSE: 95th percentile", reference: 0.236, computed: error95("igse"), tolerance: 0.01 },
    ];
  },

  async "m400-loss"() {
    const points = (await readLosses(join(DATA, "steel-loss-tables/M400-50A_loss.csv"))).filter(({ bPeak }) =>
      bPeak >= 0.5
    );
    const leftOut = Array.from(
      Map.groupBy(points, ({ frequency }) => frequency),
      ([frequency, own]) =>
        scoreLoss(fitLoss("composite", points.filter((point) => point.frequency !== frequency)).model, own)
          .meanError,
    );
    return [
      atMost("mean error", fitLoss("composite", points).meanError, 0.03),
      atMost("mean error at the worst frequency left out", Math.max(...leftOut), 0.03),
    ];
  },

  async "public-files"() {
    const rows = [];
    for (
      const folder of [
        "team32/material",
        "jamodel-loops",
        "steel-major-loops",
        "steel-loss-tables",
        "magnet-n87",
        "vsm",
      ]
    ) {
      const files = readdirSync(join(DATA, folder), { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile() && !/^(LICENSE|SOURCE)/.test(entry.name));
      const outcomes = await Promise.allSettled(
        files.map(async ({ parentPath, name }) => plot(await inspect(join(parentPath, name)))),
      );
      const computed = outcomes.filter(({ status }) => status === "fulfilled").length;
      rows.push({
        quantity: `${folder}: files that open and plot`,
        reference: files.length,
        computed,
        tolerance: 0,
      });
    }
    return rows;
  },

  /** The records and the cycles are different measurements of one core, so the loss model of the latter judges the former. */
  async "n87-captures"() {
    const core = { turns: 10, area: 3.26e-5, length: 0.0542 },
      loops = await quietly(() => readLoops(join(DATA, "magnet-n87/raw"), core));
    const { model } = fitLoss("composite", await readLoops(join(DATA, "magnet-n87/cycles")));
    return [atMost("mean difference of the loss", scoreLoss(model, loops).meanError, 0.05)];
  },
};
