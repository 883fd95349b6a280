import { type Dimension, type Field, FIELD_UNITS, type Material } from "../materials/contract.ts";
import { type Components, toColumns } from "../measurement/trace.ts";
import {
  checkKeys,
  checkSameLength,
  isList,
  readSamples,
  readTimes,
  type Samples,
} from "../numerics/arguments.ts";
import { InputError, show } from "../numerics/errors.ts";
import { Waveform } from "./waveform.ts";

/** The samples of a scalar field. */
export type ScalarSamples = Samples | Waveform;

/** The samples of a vector field: by component, or as a list of points. */
export type VectorSamples =
  | Waveform<Components>
  | { x: Samples | Waveform; y: Samples | Waveform; z?: Samples | Waveform }
  | readonly (readonly number[])[];

/** One field, and the times if they matter. */
export type Drive<Values> = ({ h: Values; b?: undefined } | { b: Values; h?: undefined }) & { t?: Samples };

/** A checked input. */
export interface Excitation {
  input: Field;
  dimension: Dimension;
  columns: Float64Array[];
  /** In seconds, if known. */
  t?: Float64Array;
  /** A waveform's own abscissa, in seconds or in cycles. */
  grid?: Float64Array;
}

function readPoints(points: ArrayLike<unknown>, unit: string, place: string): Float64Array[] {
  const size = (points[0] as ArrayLike<unknown>).length;
  const columns = Array.from({ length: Math.min(size, 3) }, () => new Float64Array(points.length));
  for (let i = 0; i < points.length; i++) {
    const point = readSamples(points[i], unit, `${place}[${i}]`);
    if (point.length !== size || size < 2 || size > 3) {
      throw new InputError(
        `${place}[${i}] is ${show(points[i])}. Give every point 2 components, or every point 3.`,
      );
    }
    for (let axis = 0; axis < size; axis++) columns[axis][i] = point[axis];
  }
  return columns;
}

export function readExcitation(given: unknown, input: Field, times: unknown, caller: string): Excitation {
  const place = `${caller}: ${input}`,
    unit = FIELD_UNITS[input],
    waveforms: Waveform<Float64Array | Components>[] = [];
  const unwrap = (values: unknown): unknown => {
    if (!(values instanceof Waveform)) return values;
    if (values.field && values.field !== input) {
      throw new InputError(
        `${place} is a waveform in ${
          FIELD_UNITS[values.field]
        }, not ${unit}. Give it as { ${values.field}: … }.`,
      );
    }
    waveforms.push(values);
    return values.values;
  };
  const values = unwrap(given);
  let columns: Float64Array[];
  if (isList(values) && isList(values[0])) columns = readPoints(values, unit, place);
  else if (isList(values) || typeof values !== "object" || values === null) {
    columns = [readSamples(values, unit, place)];
  } else {
    checkKeys(values, ["x", "y", "z"], place);
    columns = toColumns(values as Components).map((part, axis) =>
      readSamples(unwrap(part), unit, `${place}.${"xyz"[axis]}`)
    );
    checkSameLength(Object.fromEntries(columns.map((column, axis) => ["xyz"[axis], column])), place);
  }
  const [first] = waveforms;
  if (times === undefined && waveforms.some(({ t }) => t.some((time, i) => time !== first.t[i]))) {
    throw new InputError(
      `${place}: the components are waveforms with different times. Give them one frequency.`,
    );
  }
  const known = times ?? (first?.timed ? first.t : undefined);
  const t = known === undefined ? undefined : readTimes(known, columns[0], caller);
  return { input, dimension: columns.length as Dimension, columns, t, grid: first?.t };
}

/** Refuses to guess the time scale of a model that depends on it. */
export function checkTimed(material: Material, timed: boolean, place: string, remedy: string): void {
  if (!material.rateDependent || timed) return;
  throw new InputError(
    `${place}: this ${material.kind} model depends on the rate, but no time is given. ${remedy}`,
  );
}
