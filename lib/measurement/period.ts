/** The period of a repeating record, from how well it matches itself when shifted. */
import { tabulate } from "../numerics/arrays.ts";
import { autocorrelation } from "../numerics/fourier.ts";
import { mean } from "../numerics/statistics.ts";

/** The search by Fourier transform looks at this many samples. */
const WINDOW = 2 ** 18;
/** The longest shift as a share of the record, which must hold a little more than one period. */
const LONGEST_SHIFT = 0.88;

/** With zero mean and unit variance, averaged over groups of `stride` samples. */
function standardised(signal: Float64Array, stride: number): Float64Array {
  const count = Math.min(WINDOW, Math.floor(signal.length / stride));
  const values = tabulate(
    count,
    (n) => stride === 1 ? signal[n] : mean(signal.subarray(n * stride, (n + 1) * stride)),
  );
  const centre = mean(values), spread = Math.sqrt(mean(values.map((value) => (value - centre) ** 2))) || 1;
  return values.map((value) => (value - centre) / spread);
}

/** The first shift at which the signals match themselves about as well as at any. A mismatch of 1 is that of noise. */
function roughPeriod(signals: Float64Array[]): number | undefined {
  const count = signals[0].length, mismatch = new Float64Array(Math.floor(LONGEST_SHIFT * count));
  for (const signal of signals) {
    const products = autocorrelation(signal);
    for (let shift = 0, energy = 2 * products[0]; shift < mismatch.length; shift++) {
      mismatch[shift] += (energy - 2 * products[shift]) / (2 * signals.length * (count - shift));
      energy -= signal[shift] ** 2 + signal[count - 1 - shift] ** 2;
    }
  }
  const from = mismatch.findIndex((value) => value > 0.9);
  const best = mismatch.subarray(from).reduce((least, value) => Math.min(least, value), Infinity);
  if (from < 0 || best > 0.3) return undefined;
  const good = 1.5 * best + 0.05;
  let period = mismatch.findIndex((value, shift) => shift > from && value <= good);
  for (let shift = period; shift < mismatch.length && mismatch[shift] <= 2 * good; shift++) {
    if (mismatch[shift] < mismatch[period]) period = shift;
  }
  return period < mismatch.length - 1 ? period : undefined;
}

/** The best shift near a guess, to a fraction of a sample. A drifting offset does not count as a mismatch. */
function refineShift(signals: Float64Array[], guess: number, reach: number): number {
  const overlap = signals[0].length - Math.round(guess) - 4 * reach - 2,
    stride = 1 + 2 * Math.floor(overlap / 1e5);
  if (overlap < 4) return guess;
  const count = Math.floor(overlap / stride),
    mismatch = (shift: number): number[] =>
      signals.map((signal) => {
        let total = 0, squares = 0;
        for (let i = 0; i < count * stride; i += stride) {
          const difference = signal[i + shift] - signal[i];
          total += difference;
          squares += difference * difference;
        }
        return Math.max(0, squares - (overlap > guess / 2 ? total * total / count : 0)) / count;
      });
  // Each signal counts by how well it repeats, so that a noisy one does not blur a clean one.
  const floors = mismatch(Math.round(guess)).map((value) => value + 1e-300);
  const cost = (shift: number): number =>
    mismatch(shift).reduce((total, value, n) => total + value / floors[n], 0);
  let shift = Math.round(guess);
  for (let step = 2 ** Math.floor(Math.log2(reach)); step >= 1; step /= 2) {
    shift = [shift - step, shift + step].reduce(
      (best, next) => next > 0 && cost(next) < cost(best) ? next : best,
      shift,
    );
  }
  const [before, here, after] = [cost(shift - 1), cost(shift), cost(shift + 1)],
    bend = before - 2 * here + after;
  return shift + (bend > 0 ? Math.max(-1, Math.min(1, (before - after) / (2 * bend))) : 0);
}

/** The period in samples of evenly sampled signals, or undefined if they do not repeat. */
export function findPeriod(signals: Float64Array[]): number | undefined {
  const count = signals[0].length;
  // A long record is tried as a whole in less detail, and then at its start in full.
  for (const stride of new Set([Math.ceil(count / WINDOW), 1])) {
    const rough = roughPeriod(signals.map((signal) => standardised(signal, stride)));
    if (rough === undefined || rough < (stride > 1 ? 50 : 4)) continue;
    let period = refineShift(signals, rough * stride, Math.ceil(Math.max(stride, 0.004 * rough * stride)));
    // A shift of many periods divides the error by their number.
    for (
      let cycles = 1, next;
      (next = Math.min(4 * cycles, Math.floor(0.7 * count / period))) > cycles;
      cycles = next
    ) {
      period = refineShift(signals, next * period, Math.ceil(Math.max(2, 0.004 * period))) / next;
    }
    return period;
  }
  return undefined;
}
