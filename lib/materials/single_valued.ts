/** What all isotropic materials without memory share: one odd curve, in any dimension and for either input. */
import { norm } from "../numerics/arrays.ts";
import {
  checkIncreasing,
  checkSameLength,
  NOT_NEGATIVE,
  readNumber,
  readSamples,
} from "../numerics/arguments.ts";
import { type Curve, Inverse } from "../numerics/curve.ts";
import { addOuter, setDiagonal } from "../numerics/dense.ts";
import { InputError, show } from "../numerics/errors.ts";
import { type Field, type Law, type LawOptions, type Material, recordFields, type Step } from "./contract.ts";
import { type Description, isMaterial, Model, type ModelDefinition } from "./model.ts";

/** The isotropic map y = f(|x|)·x/|x| of an odd curve f, with its tangent. */
export class RadialMap {
  /** f(|x|)/|x| at the last argument, so that y = `secant`·x. It is also the tangent across x. */
  secant = 0;
  /** The tangent is `secant`·I + `bend`·x·xᵀ. */
  bend = 0;
  readonly curve: Curve;

  constructor(curve: Curve) {
    this.curve = curve;
  }

  at(size: number): void {
    this.curve.at(size);
    const tiny = size < 1e-100;
    this.secant = tiny ? this.curve.slope : this.curve.value / size;
    this.bend = tiny ? 0 : (this.curve.slope - this.secant) / (size * size);
  }

  /** Adds y to the step's output, and `gain`·∂y/∂x to its tangent. */
  addTo(step: Step, x: Float64Array, gain: number): void {
    const size = x.length;
    this.at(norm(x));
    for (let i = 0; i < size; i++) step.output[i] += this.secant * x[i];
    if (!step.needsTangent || gain === 0) return;
    if (size === 1) step.tangent[0] += gain * this.curve.slope;
    else {
      for (let i = 0; i < size; i++) step.tangent[i * size + i] += gain * this.secant;
      addOuter(step.tangent, x, gain * this.bend);
    }
  }
}

/** Zeroes a step's output and tangent, ready for terms to be added. */
export function clearResponse(step: Step): void {
  for (let i = 0; i < step.output.length; i++) step.output[i] = 0;
  setDiagonal(step.tangent, step.output.length, 0);
}

class CurveLaw implements Law {
  readonly stateSize: number;
  readonly smoothState = true;
  readonly #map: RadialMap;

  constructor(curve: Curve, private readonly options: LawOptions) {
    this.stateSize = 2 * options.dimension;
    this.#map = new RadialMap(curve);
  }

  update(step: Step): void {
    clearResponse(step);
    this.#map.addTo(step, step.input, 1);
    recordFields(step, this.options.input);
  }
}

/** Makes a fresh curve that takes the given field to the other. */
export type CurveMaker = (input: Field) => Curve;

/** Curves for either input, from one written for the `native` input. */
export function curveFrom(native: Field, make: () => Curve): CurveMaker {
  return (input) => input === native ? make() : new Inverse(make());
}

export function curveLaw(curve: CurveMaker, options: LawOptions): Law {
  return new CurveLaw(curve(options.input), options);
}

const curves = new WeakMap<object, CurveMaker>();

/** A model that is one curve. Other models can use it as their reversible or anhysteretic part. */
export function singleValued<Parameters extends object>(
  definition: Omit<ModelDefinition<Parameters>, "law">,
  curve: CurveMaker,
  description: Description,
): Model<Parameters> {
  const model = new Model({ ...definition, law: (options) => curveLaw(curve, options) }, description);
  curves.set(model, curve);
  return model;
}

/** Whether B is linear in H, but for a magnet's remanence. */
export function isAffine(material: Material): boolean {
  return material instanceof Model && (material.kind === "linear" || material.kind === "magnet");
}

/** Whether a material is known to have neither memory nor a rate. */
export function isSingleValued(material: Material): boolean {
  return curves.has(material) || isAffine(material);
}

/** The curve of a model made by {@linkcode singleValued}. */
export function curveOf(material: unknown, place: string): CurveMaker {
  const curve = curves.get(material as object);
  if (curve) return curve;
  throw new InputError(
    `${place} is ${isMaterial(material) ? `a ${material.kind} model` : show(material)}. ` +
      "Give an isotropic material without memory: linear, frohlich, langevin, brauer or bhTable.",
  );
}

/** The first quadrant of an odd curve, with the origin added if it is missing. The first column always rises. */
export function readCurveTable(
  table: object,
  units: Record<string, string>,
  place: string,
  bothRise = true,
): [Float64Array, Float64Array] {
  const columns = Object.entries(units).map(([name, unit]) =>
    [name, readSamples((table as Record<string, unknown>)[name], unit, `${place}: ${name}`)] as const
  );
  checkSameLength(Object.fromEntries(columns), place);
  for (const [name, values] of columns.slice(0, bothRise ? 2 : 1)) {
    checkIncreasing(values, `${place}: ${name}`, "It must rise from row to row: sort or correct the table.");
  }
  const [[xName, x], [yName, y]] = columns;
  y.forEach((value, i) => readNumber(value, units[yName], `${place}: ${yName}[${i}]`, NOT_NEGATIVE));
  if (x[0] > 0 && (y[0] > 0 || !bothRise)) {
    return [Float64Array.from([0, ...x]), Float64Array.from([0, ...y])];
  }
  if (x[0] === 0 && y[0] === 0 && x.length > 1) return [x, y];
  throw new InputError(
    `${place} starts at ${xName} = ${x[0]}, ${yName} = ${
      y[0]
    }. Give the first quadrant of a curve through the ` +
      "origin, with at least one point above it.",
  );
}
