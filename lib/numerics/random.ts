import { InputError, show } from "./errors.ts";
import { note } from "./provenance.ts";

/** A reproducible stream of random numbers. */
export interface Random {
  /** Uniform between `low` and `high`, by default 0 and 1. */
  uniform(low?: number, high?: number): number;
  /** Normal, with mean 0 and standard deviation 1. */
  normal(): number;
}

/**
 * A stream of random numbers that is the same for the same whole-number seed, for noise that others can reproduce.
 *
 * @example
 * ```ts
 * const random = seededRandom(1);
 * const noisy = sine({ peak: 100 }).values.map((h) => h + 0.5 * random.normal());
 * ```
 */
export function seededRandom(seed = 0): Random {
  if (!Number.isSafeInteger(seed)) {
    throw new InputError(`seededRandom: the seed is ${show(seed)}. Give a whole number.`);
  }
  note({ kind: "seed", seed });
  // A Weyl sequence through the finaliser of MurmurHash3.
  let counter = (seed % 2 ** 32) ^ Math.imul(Math.floor(seed / 2 ** 32), 0x85ebca6b);
  const uniform = (low = 0, high = 1): number => {
    let bits = counter = (counter + 0x9e3779b9) | 0;
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return low + (high - low) * (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  };
  const normal = (): number => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal };
}
