/** The two curves of Chua's model, H = f_s(B) + f_h(dB/dt). */
import { chua } from "../materials/chua.ts";
import { bhTable } from "../materials/saturable.ts";
import { Envelope } from "../measurement/envelope.ts";
import { halfRange, type Loop, loopName } from "../measurement/loop.ts";
import { POSITIVE, readChoice, readNumber } from "../numerics/arguments.ts";
import { findInterval, norm, peak, tabulate } from "../numerics/arrays.ts";
import { InputError } from "../numerics/errors.ts";
import { harmonicAmplitudes } from "../numerics/fourier.ts";
import { quantile } from "../numerics/noise.ts";
import { nonNegativeLeastSquares, NormalEquations } from "../numerics/non_negative.ts";
import { cycleSteps } from "../simulation/periodic.ts";
import { strictlyRising } from "./anhysteretic.ts";
import type { FitRequest, Identification, Identifier } from "./identification.ts";
import { Objective } from "./objective.ts";
import { isSymmetric, retimed } from "./shapes.ts";

const KNOTS = 24;

function isSinusoidal(loop: Loop): boolean {
  const amplitudes = harmonicAmplitudes(loop.phase, loop.b);
  return isSymmetric(loop) && norm(amplitudes.subarray(2)) < 0.01 * amplitudes[1];
}

/**
 * With B = B̂·sin ωt, the sine series of H is f_s and the cosine series is f_h (Saito et al.). Summed in full, these
 * are the mean and half the difference of the two branches at equal B, so no series is cut off.
 */
function fourierSplit(loop: Loop): Identification {
  const envelope = new Envelope(loop.b, loop.h, true), { amplitude } = envelope;
  const b = new Envelope(loop.b, loop.h).evenNodes(2 * KNOTS);
  const angles = tabulate(2 * KNOTS + 1, (n) => Math.PI / 2 * n / (2 * KNOTS));
  const hysteresis = {
    rate: angles.map((angle) => 2 * Math.PI * loop.frequency! * amplitude * Math.sin(angle)),
    h: angles.map((angle, n) => n === 0 ? 0 : Math.max(0, -envelope.halfGap(amplitude * Math.cos(angle)))),
  };
  const saturation = bhTable(strictlyRising(b.map((value) => envelope.middle(value)), b));
  const falls = hysteresis.h[2 * KNOTS] < 0.99 * peak(hysteresis.h);
  const warnings = falls
    ? ["f_h falls at high rates, so a given H allows more than one B. Drive this model by B."]
    : [];
  return { model: chua({ saturation, hysteresis }), method: "the Fourier split", warnings };
}

/** dB/dt by central differences. */
function ratesOf({ b, t, frequency, closed }: Loop): Float64Array {
  const steps = cycleSteps(t!, 1 / frequency!), last = b.length - 1;
  return b.map((_, i) => {
    const before = i > 0 ? i - 1 : closed ? last : 0, after = i < last ? i + 1 : closed ? 0 : last;
    return (b[after] - b[before]) / ((before === i ? 0 : steps[i]) + (after === i ? 0 : steps[after]));
  });
}

/** Both curves rise and are straight between knots, so H is linear in their non-negative increments. */
function leastSquaresSplit(objective: Objective): Identification {
  const { terms } = objective, rates = terms.map(({ replay }) => ratesOf(replay.loop));
  const knotsOf = (columns: Float64Array[]): Float64Array => {
    const sizes = columns.flatMap((column) =>
      Array.from(column.filter((_, i) => i % Math.ceil(column.length / 500) === 0), Math.abs)
    );
    const reach = Math.max(...columns.map(peak));
    return tabulate(
      KNOTS + 1,
      (n) =>
        n === 0 ? 0 : n === KNOTS ? reach : 0.8 * quantile(sizes, n / KNOTS) + 0.2 * reach * (n / KNOTS) ** 2,
    );
  };
  const knots = [knotsOf(terms.map(({ replay }) => replay.loop.b)), knotsOf(rates)];
  const equations = new NormalEquations(2 * KNOTS);
  terms.forEach(({ replay: { loop }, measured, shape, area }, n) => {
    const areaRow = new Float64Array(2 * KNOTS);
    let areaTarget = 0;
    measured.forEach((h, i) => {
      const row = new Float64Array(2 * KNOTS);
      [loop.b[i], rates[n][i]].forEach((x, curve) => {
        const nodes = knots[curve], k = findInterval(nodes, Math.abs(x)), at = curve * KNOTS;
        row.fill(Math.sign(x), at, at + k)[at + k] = Math.sign(x) * (Math.abs(x) - nodes[k]) /
          (nodes[k + 1] - nodes[k]);
      });
      equations.add(row, h, shape[i] ** 2);
      row.forEach((value, k) => areaRow[k] += (area?.[i] ?? 0) * value);
      areaTarget += (area?.[i] ?? 0) * h;
    });
    equations.add(areaRow, areaTarget);
  });
  const increments = nonNegativeLeastSquares(equations.matrix, equations.rhs);
  const [fs, fh] = [0, KNOTS].map((from) => {
    let total = 0;
    return tabulate(KNOTS + 1, (k) => k === 0 ? 0 : total += increments[from + k - 1]);
  });
  const model = chua({
    saturation: bhTable(strictlyRising(fs, knots[0])),
    hysteresis: { rate: knots[1], h: fh },
  });
  return { model, method: "non-negative least squares for both curves" };
}

function identify({ loops: given, weights, objective, options }: FitRequest): Identification {
  const frequency = readNumber(options.frequency ?? 1, "Hz", "fit: frequency", POSITIVE);
  const loops = given.map((loop, n) => {
    if (loop.t) return loop;
    if (isSymmetric(loop)) return retimed(loop, frequency);
    throw new InputError(
      `fit: ${
        loopName(loop, n)
      } has no times, and only a symmetric loop can do without. Give it t or a frequency.`,
    );
  });
  if (objective === "b") {
    throw new InputError('fit: Chua\'s curves are fitted to H. Give objective "h", or none.');
  }
  const used = loops.filter((loop, n) => weights[n] > 0 && halfRange(loop.b) > 0),
    splits = used.length === 1 && isSinusoidal(used[0]);
  const method = readChoice(options.method ?? (splits ? "fourier" : "least-squares"), [
    "fourier",
    "least-squares",
  ], "fit: method");
  if (method === "fourier" && !splits) {
    throw new InputError(
      'fit: the Fourier split takes one symmetric loop with a sinusoidal B. Use "least-squares".',
    );
  }
  const settings = { input: "b", balanced: objective === "balanced", lossless: false, weights } as const;
  const assumed = options.frequency === undefined && given.some(({ t }) => !t);
  const { warnings = [], ...found } = method === "fourier"
    ? fourierSplit(used[0])
    : leastSquaresSplit(new Objective(loops, settings));
  if (assumed) {
    warnings.push(
      "Loops without times were taken to have a sinusoidal B at 1 Hz. Give { frequency } if that is wrong.",
    );
  }
  return { ...found, loops, warnings };
}

export const CHUA: Identifier = { keys: ["method", "frequency"], identify };
