import { extent, tabulate } from "./arrays.ts";

export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = Float64Array.from(values).sort(), at = share * (sorted.length - 1), below = Math.floor(at);
  return sorted[below] + (at - below) * (sorted[Math.ceil(at)] - sorted[below]);
}

/** The standard deviation of white noise on a smooth signal, from the median of its fourth differences. */
export function noiseLevel(values: Float64Array): number {
  if (values.length < 24) return 0;
  const stride = Math.ceil(values.length / 1e5);
  const differences = tabulate(Math.floor((values.length - 4) / stride), (n) => {
    const i = n * stride;
    return Math.abs(values[i] - 4 * values[i + 1] + 6 * values[i + 2] - 4 * values[i + 3] + values[i + 4]);
  });
  return quantile(differences, 0.5) / (0.6745 * Math.sqrt(70));
}

/**
 * The indices of the first and last samples and of the reversals between them that noise cannot explain.
 * A reversal must also exceed `least`, as a share of the whole range.
 */
export function reversals(values: Float64Array, least = 0): number[] {
  const [low, high] = extent(values), range = high - low;
  const threshold = Math.max(least * range, Math.min(10 * noiseLevel(values), range / 4));
  const indices = [0];
  let direction = 0, extreme = 0;
  for (let i = 1; i < values.length; i++) {
    const move = values[i] - values[extreme];
    if (direction * move > 0) extreme = i;
    else if (Math.abs(move) > threshold) {
      if (direction !== 0) indices.push(extreme);
      direction = Math.sign(move);
      extreme = i;
    }
  }
  return [...indices, values.length - 1];
}
