import { checkKeys, POSITIVE, readChoice, readNumber } from "../numerics/arguments.ts";
import { norm } from "../numerics/arrays.ts";
import { InputError, show } from "../numerics/errors.ts";
import type { Quantity } from "../numerics/units.ts";
import { type Dimension, type Field, type Law, recordFields, type Step } from "./contract.ts";
import { drivenBy } from "./inverse_law.ts";
import { type Description, DESCRIPTION_KEYS, Model } from "./model.ts";

/** What a user's own law sees of one step. Each field has one entry for each dimension. */
export interface CustomPoint {
  readonly input: Float64Array;
  /** Write the other field here. */
  readonly output: Float64Array;
  /** Write ∂output/∂input here, row by row, or leave it to be found by differences. */
  readonly tangent: Float64Array;
  /** A copy of the committed memory, all zeros at the start. Change it in place. */
  readonly memory: Float64Array;
  readonly previousH: Float64Array;
  readonly previousB: Float64Array;
  /** dB/dt is (B − `rateOrigin`)/`dt`. */
  readonly rateOrigin: Float64Array;
  /** In seconds; Infinity in a static step. */
  dt: number;
}

/** The definition of {@linkcode customMaterial}. */
export interface CustomOptions extends Description {
  input: Field;
  respond(point: CustomPoint): void;
  memory?: number;
  rateDependent?: boolean;
  saturationField?: Quantity;
}

class CustomLaw implements Law {
  readonly stateSize: number;
  readonly smoothState: boolean;
  readonly #point: CustomPoint;

  constructor(private readonly options: CustomOptions, dimension: Dimension, memoryPerAxis: number) {
    const field = (): Float64Array => new Float64Array(dimension);
    this.stateSize = (2 + memoryPerAxis) * dimension;
    this.smoothState = memoryPerAxis === 0;
    this.#point = {
      input: field(),
      output: field(),
      tangent: new Float64Array(dimension * dimension),
      memory: new Float64Array(memoryPerAxis * dimension),
      previousH: field(),
      previousB: field(),
      rateOrigin: field(),
      dt: Infinity,
    };
  }

  /** Calls the user's function with one component of the input moved by `shift`. */
  #respond(step: Step, axis: number, shift: number): void {
    const point = this.#point, { committed, offset } = step, size = step.input.length;
    for (let i = 0; i < size; i++) {
      point.input[i] = step.input[i] + (i === axis ? shift : 0);
      point.previousH[i] = committed[offset + i];
      point.previousB[i] = committed[offset + size + i];
      point.rateOrigin[i] = step.rateOrigin ? step.rateOrigin[i] : point.previousB[i];
    }
    for (let i = 0; i < point.memory.length; i++) point.memory[i] = committed[offset + 2 * size + i];
    point.dt = step.dt;
    point.output.fill(NaN);
    point.tangent.fill(NaN);
    this.options.respond(point);
    if (point.output.every(Number.isFinite)) return;
    throw new InputError(
      `customMaterial: respond left the output at (${point.output.join(", ")}) for the input ` +
        `(${point.input.join(", ")}). It must write a finite number to each component of point.output.`,
    );
  }

  update(step: Step): void {
    const point = this.#point, size = step.input.length;
    this.#respond(step, 0, 0);
    step.output.set(point.output);
    if (step.needsTangent && point.tangent.every(Number.isFinite)) step.tangent.set(point.tangent);
    else if (step.needsTangent) {
      const shift = 1e-7 * (norm(step.input) || 1e-3);
      for (let j = 0; j < size; j++) {
        this.#respond(step, j, shift);
        for (let i = 0; i < size; i++) {
          step.tangent[i * size + j] = (point.output[i] - step.output[i]) / shift;
        }
      }
      if (step.trial) this.#respond(step, 0, 0);
    }
    step.trial?.set(point.memory, step.offset + 2 * size);
    recordFields(step, this.options.input);
  }
}

/**
 * Your own law, written for one input. The inverse, and the tangent if you leave it out, are found for you.
 *
 * @param options.input The field that `respond` is given, "h" or "b".
 * @param options.respond Reads `point.input` and writes `point.output`. It may change `point.memory`.
 * @param options.memory How many numbers of memory it needs for each dimension. Default 0.
 * @param options.rateDependent Set it if `respond` uses `point.dt`.
 * @param options.saturationField A field in A/m that erases the history, for saturated and remanent starts.
 * @example
 * ```ts
 * const backlash = customMaterial({
 *   input: "h",
 *   memory: 1,
 *   respond({ input: [h], output, memory }) {
 *     memory[0] = Math.min(h + 30, Math.max(h - 30, memory[0]));
 *     output[0] = MU0 * h + 1.5 * Math.tanh(memory[0] / 100);
 *   },
 * });
 * steadyLoop(backlash, { bPeak: 1.2 }).coercivity;
 * ```
 */
export function customMaterial(options: CustomOptions): Model<Pick<CustomOptions, "input" | "respond">> {
  const place = "customMaterial";
  checkKeys(
    options,
    ["input", "respond", "memory", "rateDependent", "saturationField", ...DESCRIPTION_KEYS],
    place,
  );
  const input = readChoice(options.input, ["h", "b"], `${place}: input`), { respond } = options;
  if (typeof respond !== "function") {
    throw new InputError(`${place}: respond is ${show(respond)}. Give a function that writes point.output.`);
  }
  const memory = readNumber(options.memory ?? 0, "", `${place}: memory`, { atLeast: 0, whole: true });
  const saturationField = options.saturationField === undefined
    ? undefined
    : readNumber(options.saturationField, "A/m", `${place}: saturationField`, POSITIVE);
  return new Model({
    kind: "custom",
    parameters: { input, respond },
    rateDependent: Boolean(options.rateDependent),
    input,
    saturationField,
    typicalField: saturationField ?? 1000,
    law: (law) => drivenBy(law, input, new CustomLaw({ input, respond }, law.dimension, memory)),
  }, options);
}
