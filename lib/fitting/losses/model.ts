import type { LossUnit } from "../../measurement/losses.ts";
import {
  checkKeys,
  NOT_NEGATIVE,
  POSITIVE,
  type Range,
  readChoice,
  readNumber,
} from "../../numerics/arguments.ts";
import { InputError, show } from "../../numerics/errors.ts";
import { parseJson } from "../../numerics/files.ts";
import type { Waveform } from "../../simulation/waveform.ts";
import { type Flux, readFlux } from "./excitation.ts";
import { FORMULAS, type LossKind } from "./formulas.ts";

const FORMAT = "remanence-loss-model", VERSION = 1;

export function readLossKind(kind: unknown, place: string): LossKind {
  return readChoice(kind, Object.keys(FORMULAS), place) as LossKind;
}

export function readLossUnit(unit: unknown, place: string): LossUnit {
  return readChoice(typeof unit === "string" ? unit.replace(/\^?3$/, "³") : unit, ["W/kg", "W/m³"], place);
}

/** A formula for the mean power lost under a periodic B. */
export class LossModel {
  constructor(
    readonly kind: LossKind,
    readonly parameters: Readonly<Record<string, number>>,
    readonly unit: LossUnit,
  ) {
    Object.freeze(parameters);
    Object.freeze(this);
  }

  /** The power in `unit`, for `{ bPeak, frequency }`, `{ b, frequency }`, a waveform or a loop. */
  power(flux: Flux | Waveform): number {
    return FORMULAS[this.kind].compile(this.parameters)(readFlux(flux, "power: the flux"));
  }

  /** The stored form, which `JSON.stringify` writes and `lossModel` reads. */
  toJSON(): Record<string, unknown> {
    const { kind, parameters, unit } = this;
    return { format: FORMAT, version: VERSION, kind, parameters, unit };
  }
}

/** A loss model as plain data. */
export interface LossModelData {
  kind: LossKind;
  parameters: Record<string, number>;
  unit: string;
}

function rangeOf(name: string): Range {
  return /^c\d\d$/.test(name)
    ? {}
    : ["hysteresis", "classical", "excess"].includes(name)
    ? NOT_NEGATIVE
    : POSITIVE;
}

/**
 * A loss model from its coefficients, for frequencies in Hz and amplitudes in T, or from the JSON text of one.
 * Its `power({ bPeak, frequency })` also takes a waveform or a loop.
 *
 * @param data.kind "steinmetz" or "igse" with `k`, `alpha` and `beta`; or "bertotti" with `hysteresis`, `exponent`,
 * `classical` and `excess`.
 * @param data.unit "W/kg" or "W/m³".
 * @example
 * ```ts
 * const ferrite = lossModel({ kind: "igse", parameters: { k: 8, alpha: 1.33, beta: 2.42 }, unit: "W/m³" });
 * ferrite.power(triangle({ peak: 0.1, frequency: "100 kHz", duty: 0.2 }));
 * ```
 */
export function lossModel(data: LossModelData | string): LossModel {
  const given = (typeof data === "string" ? parseJson(data, "lossModel: the text") : data) as
    & LossModelData
    & Record<string, unknown>;
  checkKeys(given, ["kind", "parameters", "unit", "format", "version"], "lossModel");
  if ((given.format ?? FORMAT) !== FORMAT || (given.version ?? VERSION) !== VERSION) {
    throw new InputError(
      `lossModel: this is ${show(given.format)} of version ${
        show(given.version)
      }, and this release reads "${FORMAT}" ` +
        `of version ${VERSION}. Update Remanence if a newer release wrote it.`,
    );
  }
  const kind = readLossKind(given.kind, "lossModel: kind"), { names } = FORMULAS[kind];
  checkKeys(given.parameters, names, "lossModel: parameters");
  const parameters = names.map((
    name,
  ) => [name, readNumber(given.parameters[name], "", `lossModel: ${name}`, rangeOf(name))]);
  return new LossModel(kind, Object.fromEntries(parameters), readLossUnit(given.unit, "lossModel: unit"));
}
