import {
  checkKeys,
  NOT_NEGATIVE,
  oneKeyOf,
  POSITIVE,
  readNumber,
  readSamples,
} from "../numerics/arguments.ts";
import { norm, tabulate } from "../numerics/arrays.ts";
import { MU0 } from "../numerics/constants.ts";
import { Line } from "../numerics/curve.ts";
import { setDiagonal } from "../numerics/dense.ts";
import { InputError, show } from "../numerics/errors.ts";
import type { Quantity } from "../numerics/units.ts";
import { type Field, type Law, recordFields, type Step } from "./contract.ts";
import { alongAxis, type Description, DESCRIPTION_KEYS, Model, type PerAxis, readPerAxis } from "./model.ts";
import { type CurveMaker, singleValued } from "./single_valued.ts";

/** A permeability, given in one of two ways. */
export interface Permeability {
  /** Relative to vacuum. */
  muR?: number;
  /** In H/m. */
  mu?: Quantity;
}

/** The absolute permeability in H/m, from `mu` or `muR`. */
export function readPermeability(options: Permeability, place: string): number {
  if (oneKeyOf(options, ["mu", "muR"], place) === "muR") {
    return MU0 * readNumber(options.muR, "", `${place}: muR`, POSITIVE);
  }
  const mu = readNumber(options.mu, "H/m", `${place}: mu`, POSITIVE);
  if (mu < 10) return mu;
  throw new InputError(
    `${place}: mu is ${mu} H/m, beyond any material. Give a relative permeability as muR.`,
  );
}

export function lineOf(mu: number): CurveMaker {
  return (input) => new Line(input === "h" ? mu : 1 / mu);
}

/** B = μ·H + Br with a diagonal μ. */
class AffineLaw implements Law {
  readonly stateSize: number;
  readonly smoothState = true;

  constructor(
    private readonly mu: Float64Array,
    private readonly br: Float64Array,
    private readonly input: Field,
  ) {
    this.stateSize = 2 * mu.length;
  }

  update(step: Step): void {
    const { mu, br } = this, size = mu.length, byH = this.input === "h";
    setDiagonal(step.tangent, size, 0);
    for (let i = 0; i < size; i++) {
      step.output[i] = byH ? mu[i] * step.input[i] + br[i] : (step.input[i] - br[i]) / mu[i];
      step.tangent[i * size + i] = byH ? mu[i] : 1 / mu[i];
    }
    recordFields(step, this.input);
  }
}

/** The parameters of {@linkcode linear}. */
export interface LinearOptions extends Description {
  muR?: PerAxis;
  mu?: Quantity;
}

/**
 * A linear material, B = μ·H.
 *
 * @param options.muR Relative permeability: one value, or a list with one for each axis.
 * @param options.mu Permeability in H/m, in place of `muR`.
 * @example
 * ```ts
 * simulate(linear({ muR: 1000 }), { h: [0, 100] }).b;
 * ```
 */
export function linear(options: LinearOptions): Model<{ mu?: number; muR?: number | number[] }> {
  checkKeys(options, ["muR", "mu", ...DESCRIPTION_KEYS], "linear");
  const common = { kind: "linear", units: { mu: "H/m" }, typicalField: 1000 };
  const muR = oneKeyOf(options, ["mu", "muR"], "linear") === "muR"
    ? readPerAxis(options.muR, "", "linear: muR", POSITIVE)
    : undefined;
  if (!Array.isArray(muR)) {
    const mu = readPermeability({ mu: options.mu, muR }, "linear");
    return singleValued({ ...common, parameters: muR ? { muR } : { mu } }, lineOf(mu), options);
  }
  return new Model({
    ...common,
    parameters: { muR },
    law: ({ dimension, input }) => {
      const mu = tabulate(dimension, (axis) => MU0 * alongAxis(muR, axis, "linear: muR"));
      return new AffineLaw(mu, new Float64Array(dimension), input);
    },
  }, options);
}

/** The parameters of {@linkcode magnet}. */
export interface MagnetOptions extends Description {
  remanence: Quantity;
  muR?: number;
  direction?: readonly number[];
}

/** The unit vector along `direction` in the given dimension. It refuses components that would be lost. */
export function readDirection(direction: unknown, dimension: number, place: string): Float64Array {
  const given = readSamples(typeof direction === "number" ? [direction] : direction, "", place);
  const length = norm(given);
  if (length === 0) throw new InputError(`${place} is zero. Give a vector such as [1, 0].`);
  if (norm(given.subarray(dimension)) > 1e-12 * length) {
    throw new InputError(
      `${place} is ${show(direction)}, but the field has ${dimension} component${
        dimension > 1 ? "s" : ""
      }. ` +
        "Give a direction that lies within them.",
    );
  }
  return tabulate(dimension, (axis) => (given[axis] ?? 0) / length);
}

/**
 * A permanent magnet on its recoil line, B = μ0·muR·H + Br. It cannot be demagnetised.
 *
 * @param options.remanence Br in T.
 * @param options.muR Relative recoil permeability. Default 1.
 * @param options.direction The direction of Br, as a vector of any length. Default: along x.
 * @example
 * ```ts
 * simulate(magnet({ remanence: 1.2, muR: 1.05 }), { h: ["-400 kA/m"] }).b;
 * ```
 */
export function magnet(
  options: MagnetOptions,
): Model<{ remanence: number; muR: number; direction: number[] }> {
  checkKeys(options, ["remanence", "muR", "direction", ...DESCRIPTION_KEYS], "magnet");
  const remanence = readNumber(options.remanence, "T", "magnet: remanence", NOT_NEGATIVE);
  const muR = readNumber(options.muR ?? 1, "", "magnet: muR", POSITIVE);
  const direction = Array.from(readSamples(options.direction ?? [1], "", "magnet: direction"));
  readDirection(direction, 3, "magnet: direction");
  return new Model({
    kind: "magnet",
    parameters: { remanence, muR, direction },
    units: { remanence: "T" },
    typicalField: (remanence || 1) / (MU0 * muR),
    law: ({ dimension, input }) => {
      const br = readDirection(direction, dimension, "magnet: direction").map((part) => remanence * part);
      return new AffineLaw(new Float64Array(dimension).fill(MU0 * muR), br, input);
    },
  }, options);
}
