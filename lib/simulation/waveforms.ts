/** The usual excitations. Each runs over whole cycles and includes both ends. */
import { type Field, FIELD_UNITS } from "../materials/contract.ts";
import type { Components } from "../measurement/trace.ts";
import { checkKeys, isList, NOT_NEGATIVE, POSITIVE, readNumber } from "../numerics/arguments.ts";
import { extent, interpolate, tabulate } from "../numerics/arrays.ts";
import { InputError, show } from "../numerics/errors.ts";
import { carriesUnit, hasDimension, type Quantity } from "../numerics/units.ts";
import { Waveform } from "./waveform.ts";

/** What all periodic waveforms take. */
export interface WaveformOptions {
  /** The amplitude, in A/m or T. */
  peak: Quantity;
  /** In Hz. A rate-dependent model needs it. */
  frequency?: Quantity;
  /** Default 1. */
  cycles?: number;
  /** Samples in each cycle. Default 1000. */
  samples?: number;
  /** A constant that is added. */
  bias?: Quantity;
}

const COMMON_KEYS = ["peak", "frequency", "cycles", "samples", "bias"];
const MOST_SAMPLES = 1e8;
const TURN = 2 * Math.PI;

/** Reads the common options, and then the amplitudes that must be in the same unit as the peak. */
class Timing {
  readonly field?: Field;
  readonly peak: number;
  readonly bias: number;
  readonly cycles: number;
  readonly samples: number;
  readonly frequency?: number;

  constructor(options: WaveformOptions, keys: string[], private readonly place: string, defaultCycles = 1) {
    checkKeys(options, keys, place);
    const withUnit = [options.peak, options.bias].find(carriesUnit);
    this.field = withUnit === undefined ? undefined : hasDimension(withUnit, "T") ? "b" : "h";
    this.peak = this.amplitude(options.peak, "peak");
    this.bias = this.amplitude(options.bias ?? 0, "bias");
    this.cycles = readNumber(options.cycles ?? defaultCycles, "", `${place}: cycles`, POSITIVE);
    const range = { atLeast: 4, atMost: Math.floor(MOST_SAMPLES / this.cycles), whole: true };
    this.samples = readNumber(options.samples ?? 1000, "", `${place}: samples`, range);
    if (options.frequency !== undefined) {
      this.frequency = readNumber(options.frequency, "Hz", `${place}: frequency`, POSITIVE);
    }
  }

  amplitude(value: unknown, name: string): number {
    return readNumber(value, FIELD_UNITS[this.field ?? "h"], `${this.place}: ${name}`);
  }

  /** The sample times, in cycles. */
  get grid(): Float64Array {
    return tabulate(Math.round(this.cycles * this.samples) + 1, (i) => i / this.samples);
  }

  waveform<Values extends Float64Array | Components>(grid: Float64Array, values: Values): Waveform<Values> {
    const { frequency, field } = this;
    return new Waveform(grid.map((cycle) => cycle / (frequency ?? 1)), values, {
      timed: frequency !== undefined,
      field,
    });
  }

  /** bias + peak·`shape(cycle)`. */
  sample(shape: (cycle: number) => number, grid: Float64Array = this.grid): Waveform {
    return this.waveform(grid, grid.map((cycle) => this.bias + this.peak * shape(cycle)));
  }

  /** A shape that is straight between the corners of one cycle, each of which becomes a sample. */
  polygon(corners: Float64Array, heights: Float64Array): Waveform {
    const { grid } = this, end = grid[grid.length - 1], times = Array.from(grid);
    for (let cycle = 0; cycle < end; cycle++) {
      for (const corner of corners) if (cycle + corner < end) times.push(cycle + corner);
    }
    const merged = Float64Array.from(times).sort().filter((t, i, all) =>
      i === 0 || t - all[i - 1] > 1e-12 * (1 + t)
    );
    return this.sample((cycle) => interpolate(corners, heights, cycle % 1), merged);
  }
}

/**
 * bias + peak·sin(ωt + phase). Every waveform also takes `frequency`, `cycles`, `samples` (in each cycle) and `bias`.
 *
 * @param options.phase In radians, or with a unit such as "90 deg".
 * @example
 * ```ts
 * plot(simulate(preset("FeSi"), { h: sine({ peak: 200, bias: 50, cycles: 3 }) }));
 * ```
 */
export function sine(options: WaveformOptions & { phase?: Quantity }): Waveform {
  const timing = new Timing(options, [...COMMON_KEYS, "phase"], "sine");
  const phase = readNumber(options.phase ?? 0, "rad", "sine: phase");
  return timing.sample((cycle) => Math.sin(TURN * (cycle % 1) + phase));
}

/**
 * A triangle that starts at its bias, rising. Its corners are always samples.
 *
 * @param options.duty The share of the period in which it rises. Default 0.5.
 * @example
 * ```ts
 * plot(triangle({ peak: "0.1 T", frequency: "100 kHz", duty: 0.2, cycles: 2 }));
 * ```
 */
export function triangle(options: WaveformOptions & { duty?: number }): Waveform {
  const timing = new Timing(options, [...COMMON_KEYS, "duty"], "triangle");
  const duty = readNumber(options.duty ?? 0.5, "", "triangle: duty", { above: 0, below: 1 });
  return timing.polygon(Float64Array.of(0, duty / 2, 1 - duty / 2, 1), Float64Array.of(0, 1, -1, 0));
}

/** One overtone: `ratio`·peak·sin(`order`·ωt + `phase`). */
export interface Overtone {
  order: number;
  ratio: number;
  phase?: Quantity;
}

/**
 * A sine of amplitude `peak` with overtones.
 *
 * @param options.overtones Each has an `order`, an amplitude `ratio` to the fundamental, and a `phase` in radians.
 * @example
 * ```ts
 * plot(harmonics({ peak: 1.2, overtones: [{ order: 5, ratio: 0.25, phase: "180 deg" }] }));
 * ```
 */
export function harmonics(options: WaveformOptions & { overtones: readonly Overtone[] }): Waveform {
  const timing = new Timing(options, [...COMMON_KEYS, "overtones"], "harmonics");
  if (!isList(options.overtones)) {
    throw new InputError(
      `harmonics: overtones is ${show(options.overtones)}. Give a list of { order, ratio, phase }.`,
    );
  }
  const overtones = options.overtones.map((overtone, n) => {
    const place = `harmonics: overtones[${n}]`;
    checkKeys(overtone, ["order", "ratio", "phase"], place);
    const order = readNumber(overtone.order, "", `${place}.order`, { atLeast: 2, whole: true });
    if (4 * order > timing.samples) {
      throw new InputError(
        `${place}.order is ${order}, too high for ${timing.samples} samples a cycle. Give more samples.`,
      );
    }
    const ratio = readNumber(overtone.ratio, "", `${place}.ratio`);
    return { order, ratio, phase: readNumber(overtone.phase ?? 0, "rad", `${place}.phase`) };
  });
  return timing.sample((cycle) => {
    const angle = TURN * (cycle % 1);
    return overtones.reduce(
      (total, { order, ratio, phase }) => total + ratio * Math.sin(order * angle + phase),
      Math.sin(angle),
    );
  });
}

/**
 * The flux under a sine-modulated PWM voltage: the integral of the pulses, scaled to `peak`. Each switching instant
 * is a sample.
 *
 * @param options.pulses Carrier periods in one cycle. Default 21.
 * @param options.modulation The modulation index, up to 1. Default 0.8.
 * @param options.levels 2 for bipolar pulses, which cause minor loops (default), or 3 for unipolar ones.
 * @example
 * ```ts
 * plot(steadyLoop(preset("M330-50A"), { b: pwm({ peak: 1.3, pulses: 15 }) }));
 * ```
 */
export function pwm(
  options: WaveformOptions & { pulses?: number; modulation?: number; levels?: 2 | 3 },
): Waveform {
  const timing = new Timing(options, [...COMMON_KEYS, "pulses", "modulation", "levels"], "pwm");
  const pulses = readNumber(options.pulses ?? 21, "", "pwm: pulses", {
    atLeast: 3,
    atMost: 1e6,
    whole: true,
  });
  const modulation = readNumber(options.modulation ?? 0.8, "", "pwm: modulation", { above: 0, atMost: 1 });
  const bipolar =
    readNumber(options.levels ?? 2, "", "pwm: levels", { atLeast: 2, atMost: 3, whole: true }) === 2;

  // Each carrier period holds one centred pulse, whose mean voltage is the cosine sampled at its middle.
  const corners = [0], flux = [0];
  const hold = (voltage: number, until: number): void => {
    const duration = until - corners[corners.length - 1];
    if (duration < 1e-14) return;
    corners.push(until);
    flux.push(flux[flux.length - 1] + voltage * duration);
  };
  for (let n = 0; n < pulses; n++) {
    const mean = modulation * Math.cos(TURN * (n + 0.5) / pulses),
      duty = bipolar ? (1 + mean) / 2 : Math.abs(mean);
    const [rest, pulse] = bipolar ? [-1, 1] : [0, Math.sign(mean)];
    hold(rest, (n + (1 - duty) / 2) / pulses);
    hold(pulse, (n + (1 + duty) / 2) / pulses);
    hold(rest, (n + 1) / pulses);
  }
  const height = extent(flux)[1];
  return timing.polygon(Float64Array.from(corners), Float64Array.from(flux, (value) => value / height));
}

/**
 * A sine whose amplitude falls from `peak` to zero over all its cycles (default 20), as in demagnetising.
 *
 * @param options.ratio Makes the fall exponential: each cycle's amplitude over the one before.
 * @example
 * ```ts
 * plot(simulate(preset("FeSi"), { h: decay({ peak: 400, cycles: 8 }) }, { start: "remanent" }));
 * ```
 */
export function decay(options: WaveformOptions & { ratio?: number }): Waveform {
  const timing = new Timing(options, [...COMMON_KEYS, "ratio"], "decay", 20);
  const ratio = options.ratio === undefined
    ? undefined
    : readNumber(options.ratio, "", "decay: ratio", { above: 0, below: 1 });
  return timing.sample((cycle) => {
    const since = Math.max(0, cycle - 0.25);
    const envelope = since === 0 ? 1 : ratio ? ratio ** since : 1 - since / (timing.cycles - 0.25);
    return envelope * Math.sin(TURN * (cycle % 1));
  });
}

/**
 * First-order reversal curves: from `peak` down to a reversal point and back, with the points evenly spaced down to
 * −`peak`. The rate of sweep is that of a triangle of the same peak and frequency, and `samples` are per such cycle.
 *
 * @param options.curves How many. Default 10.
 * @example
 * ```ts
 * const model = preisach({ density: "gaussian", ms: 1e6, hc: 50, width: 20, interaction: 30 });
 * plot(simulate(model, { h: reversalCurves({ peak: 150, curves: 12 }) }));
 * ```
 */
export function reversalCurves(options: Omit<WaveformOptions, "cycles"> & { curves?: number }): Waveform {
  const timing = new Timing(options, ["peak", "curves", "frequency", "samples", "bias"], "reversalCurves");
  const range = { atLeast: 1, atMost: Math.floor(MOST_SAMPLES / timing.samples), whole: true };
  const curves = readNumber(options.curves ?? 10, "", "reversalCurves: curves", range);
  const stride = Math.ceil(timing.samples / (2 * curves)), depth = stride * curves, levels = [0];
  for (let curve = 1; curve <= curves; curve++) {
    for (let i = 1; i <= 2 * stride * curve; i++) levels.push(Math.min(i, 2 * stride * curve - i));
  }
  const grid = tabulate(levels.length, (i) => i / (2 * depth));
  return timing.sample((cycle) => 1 - 2 * levels[Math.round(2 * depth * cycle)] / depth, grid);
}

/**
 * A field that turns anticlockwise in the x-y plane, on a circle or an ellipse. `bias` lies along the major axis.
 *
 * @param options.ratio The minor axis over the major one: 1 is a circle (default), 0 a line, negative clockwise.
 * @param options.angle From x to the major axis, in radians or with a unit such as "30 deg".
 * @param options.ramp Cycles over which the amplitude rises smoothly from zero. Default 0.
 * @example
 * ```ts
 * plot(simulate(preset("team32"), { b: rotation({ peak: 1.2, cycles: 3, ramp: 1 }) }));
 * ```
 */
export function rotation(
  options: WaveformOptions & { ratio?: number; angle?: Quantity; ramp?: number },
): Waveform<Components> {
  const timing = new Timing(options, [...COMMON_KEYS, "ratio", "angle", "ramp"], "rotation");
  const ratio = readNumber(options.ratio ?? 1, "", "rotation: ratio", { atLeast: -1, atMost: 1 });
  const angle = readNumber(options.angle ?? 0, "rad", "rotation: angle");
  const ramp = readNumber(options.ramp ?? 0, "", "rotation: ramp", NOT_NEGATIVE);
  const { grid } = timing;
  const component = (major: number, minor: number): Float64Array =>
    grid.map((cycle) => {
      const size = timing.peak * (cycle < ramp ? (1 - Math.cos(Math.PI * cycle / ramp)) / 2 : 1),
        turn = TURN * (cycle % 1);
      return major * (timing.bias + size * Math.cos(turn)) + minor * size * ratio * Math.sin(turn);
    });
  const cos = Math.cos(angle), sin = Math.sin(angle);
  return timing.waveform(grid, { x: component(cos, -sin), y: component(sin, cos) });
}
