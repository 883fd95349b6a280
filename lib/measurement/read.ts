/** The ways to open a file. See docs/files.md for the layouts. */
import { checkKeys, POSITIVE, readNumber } from "../numerics/arguments.ts";
import { InputError } from "../numerics/errors.ts";
import type { Quantity } from "../numerics/units.ts";
import type { Loop } from "./loop.ts";
import { findLosses, type LossPoint } from "./losses.ts";
import { Measurement } from "./measurement.ts";
import { openMeasurement } from "./reading/open.ts";
import { READ_KEYS, type ReadOptions } from "./reading/options.ts";
import { announce, findLoops, LOOP_KEYS, type LoopOptions } from "./to_loops.ts";

/**
 * The loops in a file, in its order. It reads delimited text, workbooks, MATLAB files, MicroMag and Quantum Design
 * files, MagNet sets and oscilloscope records. A curve that does not close comes as a `Branch`. What it assumes or
 * drops, it says in a warning.
 *
 * @param options.columns Names with units for the columns, such as `["H (Oe)", "B (kG)"]`, or a map from old names.
 * @param options.units The unit of a quantity, such as `{ h: "Oe", moment: "emu" }`.
 * @param options.decimal "." or ","; also `delimiter`, `encoding`, `sheet` and `skipBadRows`.
 * @param options.volume Of the sample, for a file of moments; or `mass` and `density`.
 * @param options.turns With `area` and `length`, for voltage and current. Also `voltage` and `current` (the channels'
 * names), `shunt`, `delay`, `bias` and `interval`.
 * @param options.frequency In Hz, if the file has none.
 * @param options.split False keeps several cycles together as one history.
 * @example
 * ```ts
 * await Deno.writeTextFile("loop.csv", "H (A/m);B (mT)\n100;1000\n0;400,5\n-100;-1000\n0;-400,5\n");
 * const [loop] = await readLoops("loop.csv");
 * ```
 */
export async function readLoops(
  path: string | URL,
  options: ReadOptions & LoopOptions = {},
): Promise<Loop[]> {
  checkKeys(options, [...READ_KEYS, ...LOOP_KEYS], "readLoops");
  const measurement = await openMeasurement(path, options, "readLoops"), notes = [...measurement.notes];
  const loops = findLoops(measurement, options, "readLoops", notes);
  announce(notes, `readLoops: ${measurement.path}`);
  return loops;
}

/**
 * A file as it is: moments without a volume, volts without a core. The result has `recordings` of `channels` in SI
 * units, `notes` and `droppedRows`, and plots. It takes the options of `readLoops` that describe the file.
 *
 * @example
 * ```ts
 * await Deno.writeTextFile("vsm.csv", "Field (Oe),Moment (emu)\n900,2\n0,1\n-900,-2\n0,-1\n");
 * plot(await readMeasurement("vsm.csv"));
 * ```
 */
export async function readMeasurement(path: string | URL, options: ReadOptions = {}): Promise<Measurement> {
  checkKeys(options, READ_KEYS, "readMeasurement");
  return await openMeasurement(path, options, "readMeasurement");
}

/**
 * The points of a steel maker's loss table or of a MagNet set, each `{ bPeak, frequency, power, unit }`, for
 * `fitLoss`. It takes the options of `readLoops` that describe the file, and `frequency`.
 *
 * @example
 * ```ts
 * await Deno.writeTextFile("losses.csv", "B (T),50 Hz (W/kg),100 Hz (W/kg)\n0.5,0.4,1\n1,1.3,3.4\n1.5,3,8\n");
 * plot(await readLosses("losses.csv"));
 * ```
 */
export async function readLosses(
  path: string | URL,
  options: ReadOptions & { frequency?: Quantity } = {},
): Promise<LossPoint[]> {
  checkKeys(options, [...READ_KEYS, "frequency"], "readLosses");
  const frequency = options.frequency === undefined
    ? undefined
    : readNumber(options.frequency, "Hz", "readLosses: frequency", POSITIVE);
  const measurement = await openMeasurement(path, options, "readLosses"),
    place = `readLosses: ${measurement.path}`;
  const points = findLosses(measurement, place, frequency);
  announce(measurement.notes, place);
  return points;
}

/** A file's content, and what the other readers make of it. */
export class Inspection extends Measurement {
  /** Empty if it gives none; `obstacle` then says why. */
  readonly loops: Loop[] = [];
  readonly losses: LossPoint[] = [];
  readonly obstacle?: string;

  constructor(measurement: Measurement, options: LoopOptions) {
    const notes = [...measurement.notes],
      attempt = <Item>(find: () => Item[]): Item[] | InputError => {
        try {
          return find();
        } catch (error) {
          if (error instanceof InputError) return error;
          throw error;
        }
      };
    const loops = attempt(() => findLoops(measurement, options, "readLoops", notes));
    const losses = attempt(() => findLosses(measurement, "readLosses"));
    super({ ...measurement, recordings: [...measurement.recordings], notes });
    if (Array.isArray(loops)) this.loops = loops;
    else this.obstacle = loops.message;
    if (Array.isArray(losses)) this.losses = losses;
  }
}

/**
 * What a file holds and how it was understood: its format, columns, units, dropped rows and loops, or what is still
 * needed to get loops from it. It takes the options of `readLoops`.
 *
 * @example
 * ```ts
 * await Deno.writeTextFile("vsm.csv", "Field (Oe),Moment (emu)\n900,2\n0,1\n-900,-2\n0,-1\n");
 * (await inspect("vsm.csv")).obstacle;
 * ```
 */
export async function inspect(
  path: string | URL,
  options: ReadOptions & LoopOptions = {},
): Promise<Inspection> {
  checkKeys(options, [...READ_KEYS, ...LOOP_KEYS], "inspect");
  return new Inspection(await openMeasurement(path, options, "inspect"), options);
}
