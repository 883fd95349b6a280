/**
 * A material under sinusoidal fields, as a complex slope along each of its axes that depends on the peak of the field
 * (Vande Sande, Henrotte and Hameyer, 2004). That is no analytic function, so the law acts on real and imaginary parts.
 */
import { createStep, type Dimension, type Field, type Law, type Step } from "../../materials/contract.ts";
import { findInterval } from "../../numerics/arrays.ts";
import { Complex } from "../../numerics/complex.ts";
import type { NonlinearTerm } from "../system/terms.ts";

/** The slopes along the axes, and their derivatives by the peak. */
type Slopes = (peak: number, point: number) => { values: Complex[]; derivatives: Complex[] };

const axesOf = ({ points }: NonlinearTerm): number[] => [0, 1, 2].slice(0, points.dimension);

const SAMPLES = 256, MOST_CYCLES = 60;

/** The fundamental of the output over that of a sinusoidal input along one axis, once the loop has settled. */
function fundamental(
  { law, points: { dimension } }: NonlinearTerm,
  input: Field,
  axis: number,
  peak: number,
  frequency: number,
): Complex {
  const step = createStep(dimension as Dimension, law.stateSize),
    origin = new Float64Array(dimension),
    turn = 2 * Math.PI / SAMPLES;
  Object.assign(step, {
    trial: step.committed,
    needsTangent: false,
    dt: 1 / (frequency * SAMPLES),
    rateOrigin: origin,
  });
  let slope = new Complex(0), lastB = 0;
  for (let cycle = 0; cycle < MOST_CYCLES; cycle++) {
    let re = 0, im = 0;
    for (let n = 1; n <= SAMPLES; n++) {
      const sin = Math.sin(turn * n), cos = Math.cos(turn * n), b = step.committed[dimension + axis];
      step.input[axis] = peak * sin;
      // Where B is given its rate is exact, and elsewhere it is taken by BDF2.
      if (input === "b") origin[axis] = peak * (sin - turn * cos);
      else [origin[axis], lastB, step.dt] = [b + (b - lastB) / 3, b, 2 / (3 * frequency * SAMPLES)];
      law.update(step);
      re += step.output[axis] * sin;
      im += step.output[axis] * cos;
    }
    const before = slope;
    slope = new Complex(re, im).times(2 / (SAMPLES * peak));
    if (slope.minus(before).abs <= 1e-5 * slope.abs) break;
  }
  return slope;
}

/** Peaks that are geometric at first, and for B even through the knee. */
function levelsOf(input: Field): Float64Array {
  const levels = [input === "b" ? 1e-6 : 1e-4];
  for (let last; (last = levels.at(-1)!) < (input === "b" ? 1e3 : 1e9);) {
    levels.push(
      input === "h" ? 1.12 * last : last + Math.min(0.25 * last, 0.02 + 0.3 * Math.max(0, last - 2.6)),
    );
  }
  return Float64Array.from(levels);
}

/** Cubic interpolation of the logarithm of the slope, between levels that are worked out as they are needed. */
function tabulated(term: NonlinearTerm, input: Field, frequency: number): Slopes {
  const axes = axesOf(term), levels = levelsOf(input), logarithms: Complex[][] = [];
  const at = (n: number): Complex[] =>
    logarithms[n] ??= axes.map((axis) => fundamental(term, input, axis, levels[n], frequency)).map((
      { abs, arg },
    ) => new Complex(Math.log(abs), arg));
  const gradient = (n: number, axis: number): Complex => {
    if (n === 0 || n === levels.length - 1) return new Complex(0);
    const below = levels[n] - levels[n - 1], above = levels[n + 1] - levels[n], middle = at(n)[axis];
    return at(n + 1)[axis].minus(middle).times(below / above).plus(
      middle.minus(at(n - 1)[axis]).times(above / below),
    ).times(1 / (below + above));
  };
  const pieces: Complex[][][] = [];
  return (peak) => {
    const n = findInterval(levels, peak),
      width = levels[n + 1] - levels[n],
      t = Math.max(0, Math.min(1, (peak - levels[n]) / width));
    pieces[n] ??= axes.map((axis) => {
      const start = gradient(n, axis).times(width),
        end = gradient(n + 1, axis).times(width),
        rise = at(n + 1)[axis].minus(at(n)[axis]);
      return [
        at(n)[axis],
        start,
        rise.times(3).minus(start.times(2)).minus(end),
        start.plus(end).minus(rise.times(2)),
      ];
    });
    const values = pieces[n].map(([a, b, c, d]) => {
      const { re, im } = d.times(t).plus(c).times(t).plus(b).times(t).plus(a);
      return new Complex(Math.cos(im), Math.sin(im)).times(Math.exp(re));
    });
    const derivatives = pieces[n].map(([, b, c, d], axis) =>
      d.times(3 * t).plus(c.times(2)).times(t).plus(b).times(values[axis]).times(1 / width)
    );
    return { values, derivatives };
  };
}

function differenced(slopes: (peak: number, point: number) => Complex[]): Slopes {
  return (peak, point) => {
    const shift = 1e-6 * peak,
      values = slopes(peak, point),
      [below, above] = [peak - shift, peak + shift].map((own) => slopes(own, point));
    return {
      values,
      derivatives: above.map((value, axis) => value.minus(below[axis]).times(shift && 1 / (2 * shift))),
    };
  };
}

/** The major semi-axis has a cone at circular fields, which this rounds off. It is exact at circles and at lines. */
const ROUNDING = 0.05;

/** Its input and output are the real parts of the components, and then their imaginary parts. */
export class PhasorLaw implements Law {
  /** It keeps nothing there, but the offset then tells the point. */
  readonly stateSize = 1;
  readonly smoothState = true;
  readonly slopes: Slopes;
  readonly #gradient: Float64Array;

  constructor(term: NonlinearTerm, input: Field, frequency: number) {
    const { proportional, reluctivity } = term.medium, axes = axesOf(term);
    const constant = proportional && !reluctivity &&
      axes.map((axis) => fundamental(term, input, axis, 1, frequency));
    // In space, the reluctivity across the rolling direction holds along both other axes.
    const given = constant ? () => constant : reluctivity && ((peak: number, point: number): Complex[] => {
      const [along, across] = reluctivity(peak, point);
      return axes.map((axis) => axis ? across : along);
    });
    this.slopes = given ? differenced(given) : tabulated(term, input, frequency);
    this.#gradient = new Float64Array(2 * axes.length);
  }

  /** The peak over a cycle, √((|B|² + |B·B|)/2), and its gradient. */
  #peak(input: Float64Array): number {
    const size = input.length / 2;
    let real = 0, imaginary = 0, q = 0;
    for (let i = 0; i < size; i++) {
      real += input[i] * input[i];
      imaginary += input[size + i] * input[size + i];
      q += 2 * input[i] * input[size + i];
    }
    const total = real + imaginary, p = real - imaginary, squared = p * p + q * q;
    if (total < 1e-60) return this.#gradient.fill(0)[0];
    const soft = squared + (ROUNDING * total) ** 2, factor = Math.sqrt((1 + ROUNDING ** 2) / soft);
    const peak = Math.sqrt((total + factor * squared) / 2);
    const byTotal = (1 - factor * squared * ROUNDING ** 2 * total / soft) / (2 * peak),
      bySquared = factor * (1 - squared / (2 * soft)) / peak;
    for (let i = 0; i < size; i++) {
      const re = input[i], im = input[size + i];
      this.#gradient[i] = byTotal * re + bySquared * (p * re + q * im);
      this.#gradient[size + i] = byTotal * im + bySquared * (q * re - p * im);
    }
    return peak;
  }

  update({ input, output, tangent, offset }: Step): void {
    const { values, derivatives } = this.slopes(this.#peak(input), offset), size = values.length;
    for (let axis = 0; axis < size; axis++) {
      const given = new Complex(input[axis], input[size + axis]), slope = values[axis];
      const response = slope.times(given),
        drift = derivatives[axis].times(given),
        re = 2 * size * axis,
        im = 2 * size * (size + axis);
      output[axis] = response.re;
      output[size + axis] = response.im;
      for (let k = 0; k < 2 * size; k++) {
        tangent[re + k] = drift.re * this.#gradient[k];
        tangent[im + k] = drift.im * this.#gradient[k];
      }
      tangent[re + axis] += slope.re;
      tangent[re + size + axis] -= slope.im;
      tangent[im + axis] += slope.im;
      tangent[im + size + axis] += slope.re;
    }
  }
}
