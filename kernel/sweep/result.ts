import { checkKeys, isList, readNumber, readSamples, suggest } from "../../lib/numerics/arguments.ts";
import { sampleNumbers } from "../../lib/numerics/arrays.ts";
import { Band } from "../../lib/numerics/band.ts";
import { InputError } from "../../lib/numerics/errors.ts";
import { DataTable } from "../../lib/plot/data_table.ts";
import type { Block } from "../../lib/plot/table.ts";
import type { Point } from "./points.ts";

export interface Failure {
  index: number;
  point: Point;
  message: string;
}

const isRecord = (value: unknown): value is Point =>
  typeof value === "object" && value !== null && !isList(value);

/** The result of {@linkcode sweep}. */
export class Sweep<Value = unknown> {
  /** `values` is undefined where a point failed. `computed` counts the points that were not kept from an earlier run. */
  constructor(
    readonly points: Point[],
    readonly values: (Value | undefined)[],
    readonly failures: Failure[],
    readonly computed: number,
  ) {}

  /** A row for each point: its parameters and results, with a list shown by its length and a model by its kind. */
  get table(): DataTable {
    const brief = (value: unknown): unknown =>
      isList(value) ? `${value.length} values` : isRecord(value) && "kind" in value ? value.kind : value;
    const rows = this.points.map((point, index) => {
      const value = this.values[index], failure = this.failures.find((entry) => entry.index === index);
      const results = Object.entries(
        failure ? { failure: failure.message } : isRecord(value) ? value : { value },
      );
      const cells = [
        ...Object.entries(point),
        ...results.map(([key, entry]) => [Object.hasOwn(point, key) ? `${key} (result)` : key, entry]),
      ];
      return Object.fromEntries(cells.map(([key, entry]) => [key, brief(entry)]));
    });
    return new DataTable(rows, "Sweep", 5);
  }

  /** The median and the spread over the points of a result that is a curve. `against` names the result that is its x. */
  band(name: string, options: { against?: string; level?: number } = {}): Band {
    checkKeys(options, ["against", "level"], "band");
    if (this.failures.length > 0) {
      throw new InputError(
        `band: ${this.failures.length} points failed, and the rest alone would give a false band. Mend them, and sweep again.`,
      );
    }
    const curvesOf = (key: string): Float64Array[] =>
      this.values.map((value) => {
        if (isRecord(value) && Object.hasOwn(value, key)) {
          return readSamples(typeof value[key] === "number" ? [value[key]] : value[key], "", `band: ${key}`);
        }
        throw new InputError(
          `band: a point has no result "${key}". ${
            isRecord(value) ? suggest(key, Object.keys(value)) : "Return an object."
          }`,
        );
      });
    const { against } = options,
      curves = curvesOf(name),
      xs = against === undefined ? [sampleNumbers(curves[0].length)] : curvesOf(against),
      [x] = xs;
    if (
      [...curves, ...xs].some(({ length }) => length !== x.length) ||
      xs.some((own) => own.some((value, n) => value !== x[n]))
    ) {
      throw new InputError(
        `band: the curves of "${name}" have different samples. Give every run the same steps.`,
      );
    }
    return new Band(
      curves,
      x,
      readNumber(options.level ?? 0.95, "", "band: level", { above: 0, atMost: 1 }),
      { x: against ?? "Sample", y: name },
    );
  }
}

export function sweepBlocks({ points, failures, table }: Sweep): Block[] {
  return [...failures.length > 0 ? [`${failures.length} of ${points.length} points FAILED.`] : [], table];
}
