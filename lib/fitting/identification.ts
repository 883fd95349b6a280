/** What every way of fitting a model is given, and gives back. */
import type { Field, Material } from "../materials/contract.ts";
import type { Form } from "../materials/jiles_atherton/coefficients.ts";
import type { Model } from "../materials/model.ts";
import type { Loop } from "../measurement/loop.ts";
import type { Samples } from "../numerics/arguments.ts";
import type { Quantity } from "../numerics/units.ts";
import type { Work } from "../numerics/work.ts";
import type { Estimates } from "./estimates.ts";
import type { ObjectiveName } from "./objective.ts";

/** The options of {@linkcode fit}. Each kind of model takes those that suit it. */
export interface FitOptions {
  objective?: ObjectiveName;
  weights?: ArrayLike<number>;
  signal?: AbortSignal;
  seed?: number;
  workers?: number;
  fixed?: Record<string, Quantity>;
  bounds?: Record<string, readonly [Quantity, Quantity]>;
  initial?: Record<string, Quantity>;
  starts?: number;
  form?: Form;
  terms?: 1 | 2;
  pinning?: Samples;
  material?: string | Material;
  thickness?: Quantity;
  method?: "symmetric-loops" | "major-loop" | "least-squares" | "fourier";
  input?: Field;
  smoothing?: number;
  frequency?: Quantity;
}

export interface FitRequest {
  kind: string;
  loops: Loop[];
  weights: number[];
  objective: ObjectiveName;
  options: FitOptions;
  work: Work;
}

export interface Identification {
  model: Model<object>;
  /** How it was found, in a few words. */
  method: string;
  /** Only for models with a few parameters. */
  estimates?: Estimates;
  converged?: boolean;
  warnings?: string[];
  /** The loops to judge it by, if they had to be changed. */
  loops?: Loop[];
}

export interface Identifier {
  /** The options that it takes beyond the common ones. */
  keys: string[];
  identify(request: FitRequest): Identification | Promise<Identification>;
}
