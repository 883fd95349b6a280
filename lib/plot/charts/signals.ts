/** Fields against time, and their spectra. */
import { Loop } from "../../measurement/loop.ts";
import {
  type Components,
  toColumns,
  type Trace,
  VectorLoop,
  type VectorTrace,
} from "../../measurement/trace.ts";
import { peak } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";
import { harmonicAmplitudes } from "../../numerics/fourier.ts";
import { Waveform } from "../../simulation/waveform.ts";
import { type Axis, B_AXIS, type Chart, H_AXIS, type Series } from "../chart.ts";
import { familyColour } from "../theme.ts";
import { legendName } from "./loops.ts";

export type Timed = Loop | Trace | VectorTrace | Waveform<Float64Array | Components>;

/** Some quantities sampled at the same times. */
export interface Signal {
  label: string;
  time: Axis;
  t: Float64Array;
  /** The length of the record, with the step back to the start if it is a cycle. */
  span: number;
  /** Whether the record is exactly one period. */
  cycle: boolean;
  channels: { axis: Axis; values: Float64Array }[];
}

export const TIME_AXIS: Axis = { name: "Time", unit: "s" };
const CYCLE_AXIS: Axis = { name: "Time (cycles)" };

const columnsOf = (values: Float64Array | Components): Float64Array[] =>
  values instanceof Float64Array ? [values] : toColumns(values);

export function amplitudeAxis({ field }: Waveform<Float64Array | Components>): Axis {
  return field === "h" ? H_AXIS : field === "b" ? B_AXIS : { name: "Input", label: "Input (A/m or T)" };
}

/** One signal for scalar data, and one for each component of a vector. */
export function signalsOf(data: Timed): Signal[] {
  const fields = data instanceof Waveform
    ? [[amplitudeAxis(data), data.values] as const]
    : [[H_AXIS, data.h], [B_AXIS, data.b]] as const;
  const t = data instanceof Loop ? data.t ?? data.phase : data.t,
    timed = data instanceof Loop ? data.t !== undefined : data.timed;
  const cycle = (data instanceof Loop && data.closed) || data instanceof VectorLoop;
  const span = cycle ? 1 / ((data as Loop).frequency ?? 1) : t[t.length - 1] - t[0];
  const time = timed
    ? TIME_AXIS
    : cycle || data instanceof Waveform || t[1] !== 1
    ? CYCLE_AXIS
    : { name: "Sample" };
  const components = columnsOf(fields[0][1]).length;
  return Array.from({ length: components }, (_, axis) => ({
    label: components > 1
      ? `${"xyz"[axis]} component`
      : data instanceof Waveform
      ? "input"
      : legendName(data as Trace),
    time,
    t,
    span,
    cycle,
    channels: fields.map(([quantity, values]) => ({ axis: quantity, values: columnsOf(values)[axis] })),
  }));
}

function signalChart(
  signals: Signal[],
  description: string,
  x: Axis,
  y: (axis: Axis, channel: number) => Axis,
  series: (signal: Signal, channel: number) => Omit<Series, "colour">,
): Chart {
  const [first] = signals,
    names = ({ time, channels }: Signal): string =>
      [time, ...channels.map(({ axis }) => axis)].map(({ name }) => name).join();
  if (signals.some((signal) => names(signal) !== names(first))) {
    throw new InputError(
      "plot: these records differ in their quantities or time scales. Plot them one by one.",
    );
  }
  const panels = first.channels.map(({ axis }, channel) => ({
    x,
    y: y(axis, channel),
    series: signals.map((signal, n) => ({
      ...series(signal, channel),
      colour: familyColour(n, signals.length),
      symbol: n,
    })),
  }));
  return {
    description: `${first.channels.map(({ axis }) => axis.name).join(" and ")} ${description}.`,
    panels,
    legend: signals.map(({ label }, n) => ({ ...panels[0].series[n], label })),
  };
}

export function waveformChart(signals: Signal[]): Chart {
  return signalChart(
    signals,
    "against time",
    signals[0].time,
    (axis) => axis,
    ({ t, channels }, n) => ({ x: t, y: channels[n].values, stroke: "line" }),
  );
}

/** The spectrum shows lines down to this share of the strongest. */
const FLOOR = 1e-4;

/** The record is taken as one period, so one that holds no whole number of cycles shows leakage. */
export function spectrumChart(signals: Signal[]): Chart {
  const spectra = new Map(signals.flatMap(({ t, span, channels }) =>
    channels.map(({ values }) => {
      if (t.length < 4) {
        throw new InputError(
          `plot: a spectrum needs 4 samples or more, not ${t.length}. Give a whole cycle.`,
        );
      }
      return [values, harmonicAmplitudes(t.map((time) => (time - t[0]) / span), values)] as const;
    })
  ));
  // The axis ends where every spectrum has fallen below a hundredth of its strongest line.
  const lines = 1 + Math.max(...[...spectra.values()].map((amplitudes) => {
    const strongest = peak(amplitudes.subarray(1));
    return Math.max(
      amplitudes.findLastIndex((value) => value > 1e-2 * strongest),
      10 * amplitudes.indexOf(strongest, 1),
    );
  }));
  const spacing = ({ cycle, time, span }: Signal): number => cycle || time.name === "Sample" ? 1 : 1 / span;
  const end = lines * Math.max(...signals.map(spacing)), domain = [-0.02 * end, end] as const;
  const inHertz = signals[0].time === TIME_AXIS && !signals[0].cycle;
  const x: Axis = inHertz
    ? { name: "Frequency", unit: "Hz", domain }
    : { name: "Harmonic order", whole: true, domain };
  const strongest = (channel: number): number =>
    Math.max(...signals.map(({ channels }) => peak(spectra.get(channels[channel].values)!))) || 1;
  const y = (axis: Axis, channel: number): Axis => {
    const domain = [FLOOR * strongest(channel), 2 * strongest(channel)] as const;
    return { ...axis, name: `Amplitude of ${axis.name}`, type: "log", domain };
  };
  return signalChart(signals, "as amplitude spectra", x, y, (signal, channel) => {
    const amplitudes = spectra.get(signal.channels[channel].values)!.subarray(0, lines),
      floor = FLOOR * strongest(channel);
    const shown = Float64Array.from(amplitudes.keys().filter((n) => amplitudes[n] > floor));
    return { x: shown.map((n) => n * spacing(signal)), y: shown.map((n) => amplitudes[n]), stroke: "stems" };
  });
}
