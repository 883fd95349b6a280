/** Materials that saturate and have no memory. */
import { checkKeys, NOT_NEGATIVE, POSITIVE, readNumber, type Samples } from "../numerics/arguments.ts";
import { MU0 } from "../numerics/constants.ts";
import { Curve, findRoot, Sheared } from "../numerics/curve.ts";
import { InputError } from "../numerics/errors.ts";
import { Langevin } from "../numerics/langevin.ts";
import { MonotoneCubic } from "../numerics/monotone_cubic.ts";
import type { Quantity } from "../numerics/units.ts";
import { type Description, DESCRIPTION_KEYS, type Model } from "./model.ts";
import { curveFrom, readCurveTable, singleValued } from "./single_valued.ts";

class FrohlichCurve extends Curve {
  constructor(private readonly ms: number, private readonly susceptibility: number) {
    super();
  }

  at(h: number): void {
    const share = 1 / (1 + this.susceptibility * Math.abs(h) / this.ms);
    this.value = MU0 * h * (1 + this.susceptibility * share);
    this.slope = MU0 * (1 + this.susceptibility * share * share);
  }
}

/**
 * The Fröhlich-Kennelly law, M = χ·H/(1 + χ·|H|/ms) with χ = muR − 1.
 *
 * @param options.ms Saturation magnetisation in A/m.
 * @param options.muR Initial relative permeability.
 * @example
 * ```ts
 * plot(frohlich({ ms: 1.5e6, muR: 5000 }));
 * ```
 */
export function frohlich(
  options: { ms: Quantity; muR: number } & Description,
): Model<{ ms: number; muR: number }> {
  checkKeys(options, ["ms", "muR", ...DESCRIPTION_KEYS], "frohlich");
  const ms = readNumber(options.ms, "A/m", "frohlich: ms", POSITIVE);
  const muR = readNumber(options.muR, "", "frohlich: muR", { above: 1 });
  const knee = ms / (muR - 1);
  const definition = {
    kind: "frohlich",
    parameters: { ms, muR },
    units: { ms: "A/m" },
    saturationField: 1000 * knee,
    typicalField: 10 * knee,
  };
  return singleValued(definition, curveFrom("h", () => new FrohlichCurve(ms, muR - 1)), options);
}

/** μ0·H plus some terms of polarisation. */
class LangevinSum extends Curve {
  constructor(private readonly terms: Langevin[]) {
    super();
  }

  at(h: number): void {
    let value = MU0 * h, slope = MU0;
    for (let n = 0; n < this.terms.length; n++) {
      this.terms[n].at(h);
      value += this.terms[n].value;
      slope += this.terms[n].slope;
    }
    this.value = value;
    this.slope = slope;
  }
}

/**
 * The Langevin law, M = ms·(coth(H/a) − a/H). A second, wider term can follow the slow rise beyond the knee of steel.
 *
 * @param options.ms Saturation magnetisation in A/m.
 * @param options.a Width of the knee in A/m. The initial susceptibility is ms/(3a).
 * @param options.ms2 With `a2`, the same for the second term, which adds to the first.
 * @example
 * ```ts
 * plot(langevin({ ms: 1.3e6, a: 60 }));
 * ```
 */
export function langevin(
  options: { ms: Quantity; a: Quantity; ms2?: Quantity; a2?: Quantity } & Description,
): Model<{ ms: number; a: number; ms2?: number; a2?: number }> {
  checkKeys(options, ["ms", "a", "ms2", "a2", ...DESCRIPTION_KEYS], "langevin");
  const ms = readNumber(options.ms, "A/m", "langevin: ms", POSITIVE);
  const a = readNumber(options.a, "A/m", "langevin: a", POSITIVE);
  const second = (options.ms2 ?? options.a2) === undefined ? undefined : {
    ms2: readNumber(options.ms2, "A/m", "langevin: ms2", NOT_NEGATIVE),
    a2: readNumber(options.a2, "A/m", "langevin: a2", POSITIVE),
  };
  const definition = {
    kind: "langevin",
    parameters: { ms, a, ...second },
    units: { ms: "A/m", a: "A/m", ms2: "A/m", a2: "A/m" },
    saturationField: 1000 * Math.max(a, second?.a2 ?? 0),
    typicalField: 15 * a,
  };
  const terms = second ? [[ms, a], [second.ms2, second.a2]] : [[ms, a]];
  const curve = (): Curve =>
    new LangevinSum(terms.map(([height, width]) => new Langevin(MU0 * height, width)));
  return singleValued(definition, curveFrom("h", curve), options);
}

interface BrauerParameters {
  k1: number;
  k2: number;
  k3: number;
}

/** Brauer's H(B), and its tangent line beyond `limit`. */
class BrauerCurve extends Curve {
  constructor(private readonly parameters: BrauerParameters, private readonly limit: number) {
    super();
  }

  at(b: number): void {
    const { k1, k2, k3 } = this.parameters, size = Math.min(Math.abs(b), this.limit);
    const growth = k1 * Math.exp(k2 * size * size);
    this.slope = growth * (1 + 2 * k2 * size * size) + k3;
    this.value = Math.sign(b) * ((growth + k3) * size + this.slope * (Math.abs(b) - size));
  }
}

/** dH/dB of Brauer's law. It has no slope of its own, which leaves the root finder to bisect. */
class BrauerSlope extends Curve {
  constructor(private readonly law: BrauerCurve) {
    super();
  }

  at(b: number): void {
    this.law.at(b);
    this.value = this.law.slope;
  }
}

/**
 * Brauer's law, H = (k1·exp(k2·B²) + k3)·B. From where dB/dH falls to μ0 it goes on with that slope.
 *
 * @param options.k1 In m/H.
 * @param options.k2 In 1/T².
 * @param options.k3 In m/H.
 * @example
 * ```ts
 * plot(brauer({ k1: 3.8, k2: 2.17, k3: 396.2 }));
 * ```
 */
export function brauer(
  options: { k1: Quantity; k2: Quantity; k3: Quantity } & Description,
): Model<BrauerParameters> {
  checkKeys(options, ["k1", "k2", "k3", ...DESCRIPTION_KEYS], "brauer");
  const units = { k1: "m/H", k2: "T^-2", k3: "m/H" };
  const parameters = {
    k1: readNumber(options.k1, units.k1, "brauer: k1", POSITIVE),
    k2: readNumber(options.k2, units.k2, "brauer: k2", POSITIVE),
    k3: readNumber(options.k3, units.k3, "brauer: k3", NOT_NEGATIVE),
  };
  if (parameters.k1 + parameters.k3 >= 1 / MU0) {
    throw new InputError(
      `brauer: k1 + k3 is ${parameters.k1 + parameters.k3} m/H, which is less permeable than vacuum. ` +
        "Give values in m/H whose sum is below 1/MU0.",
    );
  }
  const unlimited = new BrauerCurve(parameters, Infinity);
  const limit = findRoot(new BrauerSlope(unlimited), 1 / MU0, 1, 0, Infinity, 0);
  const definition = {
    kind: "brauer",
    parameters,
    units,
    saturationField: 10 * unlimited.value,
    typicalField: unlimited.value / 10,
  };
  return singleValued(definition, curveFrom("b", () => new BrauerCurve(parameters, limit)), options);
}

/**
 * A B-H curve through tabulated points. It is monotone and smooth between them, and its slope tends to μ0 beyond.
 *
 * @param options.h Rising fields in A/m. The origin is added if it is missing.
 * @param options.b The flux densities there, in T.
 * @example
 * ```ts
 * plot(bhTable({ h: [100, 300, 1000, 10000], b: [0.8, 1.3, 1.5, 1.8] }));
 * ```
 */
export function bhTable(
  options: { h: Samples; b: Samples } & Description,
): Model<{ h: number[]; b: number[] }> {
  checkKeys(options, ["h", "b", ...DESCRIPTION_KEYS], "bhTable");
  const units = { h: "A/m", b: "T" };
  const [h, b] = readCurveTable(options, units, "bhTable");
  // Interpolating the polarisation keeps the slope above μ0, wherever the data allow that.
  const polarisation = b.map((value, i) => value - MU0 * h[i]);
  const rises = polarisation.every((value, i) => i === 0 || value >= polarisation[i - 1]);
  const curve = (): Curve =>
    rises ? new Sheared(new MonotoneCubic(h, polarisation, 0), MU0) : new MonotoneCubic(h, b, MU0);
  const definition = {
    kind: "bh-table",
    parameters: { h: Array.from(h), b: Array.from(b) },
    units,
    saturationField: 10 * h[h.length - 1],
    typicalField: h[h.length - 1],
  };
  return singleValued(definition, curveFrom("h", curve), options);
}
