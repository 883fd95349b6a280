import FFT from "npm:fft.js@4.0.4";
import { interpolate, tabulate } from "./arrays.ts";

/** The discrete Fourier transform of a power of two of real samples, as interleaved complex numbers. */
export function realTransform(samples: Float64Array): Float64Array {
  const spectrum = new Float64Array(2 * samples.length);
  new FFT(samples.length).realTransform(spectrum, samples);
  return spectrum;
}

export function nextPowerOfTwo(least: number): number {
  return 2 ** Math.ceil(Math.log2(Math.max(4, least)));
}

/**
 * The amplitudes of harmonics 0, 1, 2, … of one period, up to half the number of samples. The samples may be uneven:
 * `phase` runs from 0 to 1, and the last sample joins the first.
 */
export function harmonicAmplitudes(phase: Float64Array, values: Float64Array): Float64Array {
  const closes = phase[phase.length - 1] < phase[0] + 1 - 1e-12;
  const nodes = closes ? tabulate(phase.length + 1, (i) => phase[i] ?? phase[0] + 1) : phase;
  const heights = closes ? tabulate(nodes.length, (i) => values[i] ?? values[0]) : values;
  const size = nextPowerOfTwo(Math.min(8 * values.length, Math.max(values.length, 2 ** 16)));
  const spectrum = realTransform(tabulate(size, (i) => interpolate(nodes, heights, phase[0] + i / size)));
  return tabulate(
    nodes.length >> 1,
    (n) => (n ? 2 : 1) * Math.hypot(spectrum[2 * n], spectrum[2 * n + 1]) / size,
  );
}

/** Σ x[i]·x[i + shift] for each shift from 0 up. */
export function autocorrelation(signal: Float64Array): Float64Array {
  const size = nextPowerOfTwo(2 * signal.length),
    spectrum = realTransform(tabulate(size, (i) => signal[i] ?? 0));
  const power = tabulate(size, (i) => {
    const n = Math.min(i, size - i);
    return spectrum[2 * n] ** 2 + spectrum[2 * n + 1] ** 2;
  });
  const transformed = realTransform(power);
  return tabulate(signal.length, (shift) => transformed[2 * shift] / size);
}
