/** How often the 95 % intervals hold the true parameters of synthetic, noisy loops. */
import { fit, preset, seededRandom, steadyLoop } from "../../mod.ts";

const TRIALS = 200;

/** Noise in T on B, and as a share of its peak on H. */
const SETTINGS = {
  "three loops": { peaks: [120, 300, 1000], onB: 0.005, onH: 0 },
  "three loops, objective b": { peaks: [120, 300, 1000], onB: 0.005, onH: 0, objective: "b" },
  "three loops, noise on H too": { peaks: [120, 300, 1000], onB: 0.005, onH: 0.004 },
  "one loop": { peaks: [600], onB: 0.01, onH: 0 },
};

export const COVERAGE_CASES = {
  async "interval-coverage"() {
    const model = preset("FeSi"), rows = [];
    for (const [name, { peaks, onB, onH, objective }] of Object.entries(SETTINGS)) {
      const exact = peaks.map((hPeak) => steadyLoop(model, { hPeak, samples: 600 / peaks.length })),
        hits = {};
      for (let trial = 0; trial < TRIALS; trial++) {
        const random = seededRandom(trial);
        const loops = exact.map(({ h, b, hPeak }) => ({
          h: h.map((x) => x + onH * hPeak * random.normal()),
          b: b.map((x) => x + onB * random.normal()),
        }));
        for (
          const [key, { interval }] of Object.entries(
            (await fit("jiles-atherton", loops, { objective })).parameters,
          )
        ) {
          hits[key] = (hits[key] ?? 0) +
            Number(interval[0] <= model.parameters[key] && model.parameters[key] <= interval[1]);
        }
      }
      // From 90 to 99 %.
      for (const [key, count] of Object.entries(hits)) {
        rows.push({
          quantity: `${name}: ${key}`,
          reference: 0.945,
          computed: count / TRIALS,
          tolerance: 0.045 / 0.945,
        });
      }
    }
    return rows;
  },
};
