/** Induction heating. The field is found anew as the temperatures change, and its mean loss drives the conduction of heat. */
import { POSITIVE, readNumber } from "../../numerics/arguments.ts";
import { peak, sum } from "../../numerics/arrays.ts";
import { InputError, show } from "../../numerics/errors.ts";
import { NonlinearSolver } from "../../numerics/newton/iteration.ts";
import { formatNumber } from "../../numerics/text.ts";
import type { Quantity } from "../../numerics/units.ts";
import type { Work } from "../../numerics/work.ts";
import { ROOM } from "../problem/thermal.ts";
import { PlaneReadings } from "../results/plane_readings.ts";
import type { Readings } from "../results/readings.ts";
import type { VolumeReadings } from "../results/volume/volume_readings.ts";
import { evenly, type Steps } from "../studies/march.ts";
import { keepingPartial } from "../studies/run.ts";
import type { Effort } from "../studies/static.ts";
import { planeBody, volumeBody } from "./body.ts";
import { Conduction } from "./conduction.ts";
import { type Heat, Heater } from "./heater.ts";
import { HeatingSolution, type Moment } from "./heating_solution.ts";

export interface HeatingOptions {
  /** The most that a temperature may change in a step. Default 25 K. */
  rise?: Quantity;
  /** Of the surroundings and the start. Default 20 °C. */
  ambient?: Quantity;
  /** The factor on all sources, in time. */
  envelope?: (t: number) => number;
}

/** The field lags the temperatures by a step, so it need not be found more closely than this. */
const FIELD_TOLERANCE = 1e-3;
const STEPS = 50, MOST_CUTS = 24;

export async function heatingStudy(
  readings: Readings,
  frequency: number,
  options: HeatingOptions & { end?: Quantity; step?: Quantity; tolerance?: number },
  effort: Effort,
  work: Work,
): Promise<HeatingSolution<2 | 3>> {
  const end = readNumber(options.end, "s", "solve: end", POSITIVE),
    step = readNumber(options.step ?? end / STEPS, "s", "solve: step", POSITIVE);
  const rise = readNumber(options.rise ?? 25, "K", "solve: rise", POSITIVE),
    ambient = readNumber(options.ambient ?? ROOM, "K", "solve: ambient", POSITIVE);
  const { envelope = (): number => 1 } = options;
  if (typeof envelope !== "function") {
    throw new InputError(`solve: envelope is ${show(envelope)}. Give a function of time.`);
  }
  const body = readings instanceof PlaneReadings
    ? planeBody(readings.device)
    : volumeBody((readings as VolumeReadings).device, "open" in readings.coupled.field);
  if (body.pieces.length === 0) {
    throw new InputError("solve: no region is heated. Give one its thermal data, such as carbonSteel().");
  }
  const heater = new Heater(readings, body, frequency, {
      ...effort,
      tolerance: options.tolerance ?? FIELD_TOLERANCE,
    }),
    conduction = new Conduction(body.pieces, ambient),
    { nodes } = conduction;
  const iteration = new NonlinearSolver(conduction, {
    methods: ["newton"],
    lineSearch: "halving",
    maxIterations: () => 30,
  });
  const everywhere = (own: Float64Array): Float64Array => {
    const all = new Float64Array(body.pieces[0].volumes.length).fill(ambient);
    nodes.forEach((node, i) => all[node] = own[i]);
    return all;
  };
  const change = (one: Float64Array, other: Float64Array): number =>
    peak(one.map((value, i) => value - other[i]));
  let field: (Heat & { share: number; at: Float64Array }) | undefined, trial = conduction.before;
  const heatAt = (time: number): NonNullable<typeof field> => {
    const share = readNumber(envelope(time), "", `solve: envelope at t = ${formatNumber(time)} s`),
      at = conduction.before;
    if (field?.share === share && (share === 0 || change(at, field.at) < rise / 4)) return field;
    return field = { ...heater.heat(everywhere(at), share), share, at };
  };
  const moments: Moment[] = [];
  const note = (time: number, length: number): void => {
    const last = moments.at(-1), { states, powers, supplied } = field!;
    moments.push({
      time,
      temperatures: everywhere(trial),
      power: sum(powers),
      supplied: (last?.supplied ?? 0) + length * supplied,
      escaped: (last?.escaped ?? 0) + length * conduction.escaping,
      stored: conduction.stored,
      branches: readings.coupled.circuit.branches.map(({ branch: { name } }) =>
        [readings.current(name), readings.voltage(name)].map((reading) => states.map(reading))
      ),
    });
  };
  const steps: Steps = {
    time: 0,
    tally: { cuts: 0 },
    effort: { cuts: MOST_CUTS },
    attempt(to, length): string | undefined {
      const { powers } = heatAt(to - length / 2);
      Object.assign(conduction, {
        step: length,
        time: to - length / 2,
        powers: Float64Array.from(nodes, (node) => powers[node]),
      });
      const { failure } = iteration.solve(trial = conduction.before.slice());
      if (failure) return `the temperatures did not converge, or passed 5000 K: ${failure}`;
      return change(trial, conduction.before) > rise
        ? "a temperature changes by more than the rise"
        : undefined;
    },
    accept(to, length): void {
      note(steps.time = to, length);
      conduction.before = trial;
    },
  };
  const resultOf = (converged: boolean): HeatingSolution<2 | 3> =>
    new HeatingSolution(readings, moments, converged);
  heatAt(0);
  note(0, 0);
  await keepingPartial(async () => {
    for (const _ of evenly(steps, { end, step })) await work.pause(steps.time / end);
  }, () => resultOf(false));
  return resultOf(true);
}
