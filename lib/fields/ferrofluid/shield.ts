import { checkKeys, POSITIVE, readNumber } from "../../numerics/arguments.ts";
import { dot, extent, sum, tabulate } from "../../numerics/arrays.ts";
import { ConvergenceError, InputError, show } from "../../numerics/errors.ts";
import { NonlinearSolver } from "../../numerics/newton/iteration.ts";
import { formatNumber } from "../../numerics/text.ts";
import { Layer } from "./layer.ts";

/** The options of {@linkcode ferrofluidShield}. */
export interface FerrofluidOptions {
  ratio: number;
  field: number;
  susceptibility: number;
  fraction: number;
  model?: 1 | 2 | 3;
  migration?: boolean;
  refinement?: number;
}

/** The result of {@linkcode ferrofluidShield}. Concentrations are over that of the even fluid. */
export class FerrofluidShield {
  constructor(
    /** The applied field over that at the centre. */
    readonly shielding: number,
    /** At each angle from the direction across the field, as the mean through the layer. */
    readonly angles: Float64Array,
    readonly concentration: Float64Array,
    /** The least, the mean and the greatest anywhere. */
    readonly concentrations: { least: number; mean: number; greatest: number },
    /** The share of the fluid that lies within the spinodal, where a real one may gather into drops. */
    readonly unstable: number,
    readonly iterations: number,
  ) {}
}

/**
 * How well a long tube of ferrofluid shields against a uniform field across it, once its particles have settled.
 *
 * @param options.ratio Of the outer radius to the inner one.
 * @param options.field The applied one, in units of kT/(μ₀·m), where m is a particle's moment.
 * @param options.susceptibility Langevin's. Also the `fraction` of the volume that the particles take.
 * @param options.model 1 for a dilute fluid, 2 for a moderate and 3 (default) for a dense one.
 * @param options.migration Default true. Without it the particles stay evenly spread. Also `refinement`, of the grid.
 * @example
 * ```ts
 * ferrofluidShield({ ratio: 1.1, field: 3, susceptibility: 3.497, fraction: 0.222 }).shielding;
 * ```
 */
export function ferrofluidShield(options: FerrofluidOptions): FerrofluidShield {
  const place = "ferrofluidShield";
  checkKeys(
    options,
    ["ratio", "field", "susceptibility", "fraction", "model", "migration", "refinement"],
    place,
  );
  const ratio = readNumber(options.ratio, "", `${place}: ratio`, { above: 1 }),
    field = readNumber(options.field, "", `${place}: field`, POSITIVE);
  const fluid = {
    susceptibility: readNumber(options.susceptibility, "", `${place}: susceptibility`, POSITIVE),
    fraction: readNumber(options.fraction, "", `${place}: fraction`, { above: 0, below: 0.64 }),
    model: readNumber(options.model ?? 3, "", `${place}: model`, { atLeast: 1, atMost: 3, whole: true }),
  };
  const refinement = readNumber(options.refinement ?? 1, "", `${place}: refinement`, {
      atLeast: 0.25,
      atMost: 6,
    }),
    { migration = true } = options;
  if (typeof migration !== "boolean") {
    throw new InputError(`${place}: migration is ${show(migration)}. Give true or false.`);
  }
  const [rings, sectors] = [Math.max(6, 20 * Math.log(ratio)), 60].map((count) =>
      Math.ceil(count * refinement)
    ),
    layer = new Layer(fluid, migration, ratio, rings, sectors);
  const iteration = new NonlinearSolver(layer, {
    methods: ["newton"],
    lineSearch: "halving",
    maxIterations: () => 25,
  });
  let x = layer.guess(), reached = 0, iterations = 0;
  // A field at which Newton's method fails is approached from a weaker one.
  for (let stride = field; reached < field;) {
    const before = layer.guess();
    layer.field = Math.min(field, reached + stride);
    const trial = layer.guess().map((value, n) => value + (reached && x[n] - before[n])),
      { history, failure } = iteration.solve(trial);
    iterations += history.length - 1;
    if (!failure) [x, reached] = [trial, layer.field];
    else if ((stride /= 2) < 1e-3 * field) {
      throw new ConvergenceError(
        `${place} did not converge beyond a field of ${
          formatNumber(reached)
        }: ${failure}. Try another refinement.`,
      );
    }
    layer.field = reached;
  }
  const { crowding, points: { volumes } } = layer, [least, greatest] = extent(crowding);
  const meanIn = (sector: number): number => {
    const weights = volumes.map((volume, point) => (point >> 2) % sectors === sector ? volume : 0);
    return dot(weights, crowding) / sum(weights);
  };
  const angles = tabulate(sectors, (n) => Math.PI / 2 * (n + 0.5) / sectors),
    mean = dot(volumes, crowding) / sum(volumes);
  return new FerrofluidShield(
    field / layer.fieldAtCentre(x),
    angles,
    tabulate(sectors, meanIn),
    { least, mean, greatest },
    layer.unstable,
    iterations,
  );
}
