/** The loss formulas, each with the parameters that a fit moves. */
import { extent } from "../../numerics/arrays.ts";
import { mean } from "../../numerics/statistics.ts";
import type { Parameter, Values } from "../family.ts";
import { type Excitation, sineExcitation, type Stretch } from "./excitation.ts";

/** The geometric means of the data. */
export interface Typical {
  amplitude: number;
  frequency: number;
  power: number;
}

export interface Formula {
  /** The power as a function of the excitation. */
  compile(values: Values): (excitation: Excitation) => number;
  /** The free parameters with their starting values, and any constants that the data set. */
  prepare(
    typical: Typical,
    data: Excitation[],
  ): { parameters: (Parameter & { start: number })[]; constants?: Values };
  /** Pulls the parameters towards zero with these weights, which settles those that the data leave open. */
  ridge?: Values;
  names: string[];
}

function average({ stretches }: Excitation, power: (stretch: Stretch) => number): number {
  let total = 0;
  for (const stretch of stretches) if (stretch.amplitude > 0) total += stretch.share * power(stretch);
  return total;
}

/** The mean of |dB/dt|^exponent for a sine of 1 T and 1 Hz, which makes the coefficients those of a sine. */
const sineMean = (exponent: number): number => average(sineExcitation(1, 1), ({ rate }) => rate ** exponent);

const exponent = (name: string, start: number): Parameter & { start: number } => ({
  name,
  unit: "",
  lower: 0.2,
  upper: 6,
  scale: 1,
  start,
});

const powerLaw: Formula["prepare"] = ({ amplitude, frequency, power }) => ({
  parameters: [
    exponent("alpha", 1.4),
    exponent("beta", 2.2),
    {
      name: "k",
      unit: "",
      lower: 1e-6,
      upper: 1e6,
      start: 1,
      relativeTo: ({ alpha, beta }) => power / (frequency ** alpha * amplitude ** beta),
    },
  ],
});

/** Powers of the logarithms of amplitude and frequency, up to the third degree. */
const TERMS = [0, 1, 2, 3].flatMap((i) =>
  [0, 1, 2, 3].slice(0, 4 - i).map((j) => ({ i, j, name: `c${i}${j}` }))
);
/** Higher terms are held back more, so that few frequencies or amplitudes give a plain map. */
const RIDGE_BY_DEGREE = [0, 0.02, 0.1, 0.3];
/** The power law that the map corrects. */
const BASE_ALPHA = 1.3, BASE_BETA = 2;

/** The power of a symmetric triangle. Outside the range of the data it goes on as a power law with sensible exponents. */
function triangleMap(values: Values): (amplitude: number, frequency: number) => number {
  const { bLow, bHigh, fLow, fHigh, reference } = values,
    coefficients = TERMS.map(({ name }) => values[name]);
  const [bMiddle, fMiddle] = [Math.sqrt(bLow * bHigh), Math.sqrt(fLow * fHigh)],
    [xEnd, yEnd] = [Math.log(bHigh / bMiddle), Math.log(fHigh / fMiddle)];
  const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(high, value));
  return (amplitude, frequency) => {
    const [xWanted, yWanted] = [Math.log(amplitude / bMiddle), Math.log(frequency / fMiddle)];
    const x = clamp(xWanted, -xEnd, xEnd),
      y = clamp(yWanted, -yEnd, yEnd),
      xs = [0, 1, x, x * x, x * x * x],
      ys = [0, 1, y, y * y, y * y * y];
    let level = BASE_BETA * x + BASE_ALPHA * y, beta = BASE_BETA, alpha = BASE_ALPHA;
    for (let n = 0; n < TERMS.length; n++) {
      const { i, j } = TERMS[n];
      level += coefficients[n] * xs[i + 1] * ys[j + 1];
      beta += coefficients[n] * i * xs[i] * ys[j + 1];
      alpha += coefficients[n] * j * xs[i + 1] * ys[j];
    }
    return reference *
      Math.exp(level + clamp(beta, 1.5, 3.5) * (xWanted - x) + clamp(alpha, 1, 3) * (yWanted - y));
  };
}

export const FORMULAS: Record<"steinmetz" | "igse" | "bertotti" | "composite", Formula> = {
  // P = k·f^α·B^β, whatever the waveform.
  steinmetz: {
    names: ["k", "alpha", "beta"],
    prepare: powerLaw,
    compile: ({ k, alpha, beta }) => ({ amplitude, frequency }) => k * frequency ** alpha * amplitude ** beta,
  },
  // The same for a sine, and ⟨|dB/dt|^α·B^(β − α)⟩ for any waveform (Venkatachalam et al., 2002).
  igse: {
    names: ["k", "alpha", "beta"],
    prepare: powerLaw,
    compile({ k, alpha, beta }) {
      const factor = k / sineMean(alpha);
      return (excitation) =>
        factor * average(excitation, ({ rate, amplitude }) => rate ** alpha * amplitude ** (beta - alpha));
    },
  },
  // P = hysteresis·f·B^exponent + classical·(fB)² + excess·(fB)^1.5 for a sine (Bertotti, 1988).
  bertotti: {
    names: ["hysteresis", "exponent", "classical", "excess"],
    prepare({ amplitude, frequency, power }) {
      const term = (name: string, relativeTo: (values: Values) => number): Parameter & { start: number } => (
        { name, unit: "", lower: 0, upper: 100, scale: 1, start: 0.3, mayVanish: true, relativeTo }
      );
      return {
        parameters: [
          exponent("exponent", 2),
          term("hysteresis", ({ exponent }) => power / (frequency * amplitude ** exponent)),
          term("classical", () => power / (frequency * amplitude) ** 2),
          term("excess", () => power / (frequency * amplitude) ** 1.5),
        ],
      };
    },
    compile({ hysteresis, exponent, classical, excess }) {
      const [first, second, third] = [
        hysteresis / sineMean(1),
        classical / sineMean(2),
        excess / sineMean(1.5),
      ];
      return (excitation) =>
        average(
          excitation,
          ({ rate, amplitude }) =>
            rate * (first * amplitude ** (exponent - 1) + second * rate + third * Math.sqrt(rate)),
        );
    },
  },
  // Each stretch loses as the symmetric triangle of the same rate and amplitude does (Guillod et al., 2023).
  composite: {
    names: [...TERMS.map(({ name }) => name), "bLow", "bHigh", "fLow", "fHigh", "reference"],
    ridge: Object.fromEntries(TERMS.map(({ i, j, name }) => [name, RIDGE_BY_DEGREE[i + j]])),
    prepare(typical, data) {
      const [bLow, bHigh] = extent(data.map(({ amplitude }) => amplitude));
      const [slowest, fastest] = extent(
        data.map((excitation) =>
          average(excitation, ({ rate }) => rate * rate) / average(excitation, ({ rate }) => rate) /
          (4 * excitation.amplitude)
        ),
      );
      const fLow = slowest / 2, fHigh = 1.5 * fastest;
      const reference = typical.power * (Math.sqrt(bLow * bHigh) / typical.amplitude) ** BASE_BETA *
        (Math.sqrt(fLow * fHigh) / typical.frequency) ** BASE_ALPHA;
      return {
        parameters: TERMS.map(({ name }) => ({ name, unit: "", lower: -50, upper: 50, scale: 1, start: 0 })),
        constants: { bLow, bHigh, fLow, fHigh, reference },
      };
    },
    compile(values) {
      const map = triangleMap(values);
      return (excitation) =>
        average(excitation, ({ rate, amplitude }) => map(amplitude, rate / (4 * amplitude)));
    },
  },
};

/** A kind of loss model. */
export type LossKind = keyof typeof FORMULAS;

export function typicalOf(data: Excitation[], powers: number[]): Typical {
  const geometric = (values: number[]): number => Math.exp(mean(values.map(Math.log)));
  return {
    amplitude: geometric(data.map(({ amplitude }) => amplitude)),
    frequency: geometric(data.map(({ frequency }) => frequency)),
    power: geometric(powers),
  };
}
