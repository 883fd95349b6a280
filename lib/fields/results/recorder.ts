/** Keeps what a run needs for its result: a few numbers for each step, and whole fields only if asked. */
import { InputError } from "../../numerics/errors.ts";
import type { RegionNames } from "../problem/windings.ts";
import type { Observer } from "../studies/march.ts";
import type { Stepper } from "../studies/stepper.ts";
import { totalOf } from "../system/ledger.ts";
import { copyState, liveState, type State } from "../system/state.ts";
import type { Reading, Readings } from "./readings.ts";
import type { Inner, RunRecord } from "./solution.ts";

/** The readings that are taken at every step, under the keys by which a solution asks for them. */
export function channelsOf(readings: Readings, forces: readonly RegionNames[]): Map<string, Reading> {
  const channels = new Map<string, Reading>(), { branches, nodes } = readings.coupled.circuit;
  const addAll = (prefix: string, group: Record<string, Reading>): void => {
    for (const [key, reading] of Object.entries(group)) channels.set(`${prefix} ${key}`, reading);
  };
  for (const { branch: { name }, linkage } of branches) {
    channels.set(`current ${name}`, readings.current(name));
    if (linkage) channels.set(`linkage ${name}`, readings.linkage(name));
  }
  for (const name of [...branches.map(({ branch }) => branch.name), ...nodes.keys()]) {
    channels.set(`voltage ${name}`, readings.voltage(name));
  }
  if (readings.coupled.circuit.mover) addAll("motion", readings.motion());
  for (const [name, probe] of readings.probes) addAll(`probe ${name}`, probe);
  for (const [name, coil] of readings.searchCoils) channels.set(`flux ${name}`, coil);
  for (const body of forces) addAll(`force ${[body].flat()}`, readings.force(body));
  // In space a flux takes a pass over its surface, so only those of search coils are taken at each step.
  for (const { name } of readings.inSpace ? [] : readings.device.boundaries) {
    for (const quantity of ["flux", "mmf"] as const) {
      try {
        channels.set(`${quantity} ${name}`, readings[quantity](name));
      } catch (error) {
        // What the method cannot give is refused when it is asked for.
        if (!(error instanceof InputError)) throw error;
      }
    }
  }
  return channels;
}

interface Saved<Stored> {
  lists: Float64Array[];
  states: Stored[];
  window: { time: number; energies: Float64Array };
}

export class Recorder implements Observer {
  times: number[] = [];
  iterations: number[] = [];
  series: Map<string, number[]> = new Map();
  /** For each account its energy since the start, and last that of the linear parts. */
  energies: number[][] = [];
  frames: State[] = [];
  last!: State;
  #window?: { time: number; energies: Float64Array };
  #counted = 0;

  /** Every `every`-th field is kept. The map of the loss is the mean from `windowStart` on. */
  constructor(
    private readonly stepper: Pick<Stepper, "system" | "ledger" | "tally" | "time">,
    private readonly channels: Map<string, Reading>,
    readonly every: number,
    private readonly windowStart: number,
  ) {}

  begin(): void {
    [this.times, this.iterations, this.frames] = [[], [], []];
    this.series = new Map(Array.from(this.channels.keys(), (key) => [key, []]));
    this.energies = Array.from({ length: this.stepper.ledger.accounts.length + 1 }, () => []);
    this.#window = undefined;
    this.#record(0);
  }

  step(): void {
    this.#record(this.stepper.time);
  }

  #record(time: number): void {
    const { system, ledger, tally } = this.stepper, state = { ...liveState(system), time };
    if (this.times.length > 0) this.iterations.push(tally.iterations - this.#counted);
    this.#counted = tally.iterations;
    this.channels.forEach((reading, key) => this.series.get(key)!.push(reading(state)));
    ledger.accounts.forEach((account, n) => this.energies[n].push(totalOf(ledger.energies, account)));
    this.energies.at(-1)!.push(system.linearEnergy());
    if (!this.#window || time <= this.windowStart * (1 + 1e-9)) {
      this.#window = { time, energies: this.#window?.energies ?? ledger.energies.slice() };
      this.#window.energies.set(ledger.energies);
    }
    if (this.every < Infinity && this.times.length % this.every === 0) this.frames.push(copyState(state));
    this.last = copyState(state, this.last);
    this.times.push(time);
  }

  save<Stored>(store: (state: State) => Stored): Saved<Stored> {
    const { times, iterations, energies } = this;
    return {
      lists: [times, iterations, ...this.series.values(), ...energies].map((list) => Float64Array.from(list)),
      states: [...this.frames, this.last].map(store),
      window: this.#window!,
    };
  }

  restore<Stored>(saved: Saved<Stored>, revive: (stored: Stored) => State): void {
    const [times, iterations, ...rest] = saved.lists.map((list) => Array.from(list));
    [this.times, this.iterations, this.frames] = [times, iterations, saved.states.map(revive)];
    this.series = new Map(Array.from(this.channels.keys(), (key, n) => [key, rest[n]]));
    this.energies = rest.slice(this.channels.size);
    this.last = this.frames.pop()!;
    this.#window = saved.window;
    this.#counted = this.stepper.tally.iterations;
  }

  /** What a solution takes from it. */
  result(
    facts: Pick<RunRecord, "converged" | "frequency" | "periods" | "mismatch" | "harmonics">,
  ): Pick<Inner, "states" | "powers"> & { run: RunRecord } {
    const { frames, last } = this;
    const run = {
      ...this.stepper.tally,
      ...facts,
      time: Float64Array.from(this.times),
      counts: Float64Array.from(this.iterations),
      series: Object.fromEntries(
        Array.from(this.series, ([key, values]) => [key, Float64Array.from(values)]),
      ),
      energies: this.energies.map((values) => Float64Array.from(values, (value) => value - values[0])),
    };
    return {
      states: frames.at(-1)?.time === last.time ? frames : [...frames, last],
      powers: this.#powers(),
      run,
    };
  }

  /** The mean power of each entry of the ledger over the window, or undefined if that is empty. */
  #powers(): Float64Array | undefined {
    const { time, energies } = this.#window!, span = this.stepper.time - time;
    return span > 0 && this.times.length > 1
      ? this.stepper.ledger.energies.map((energy, n) => (energy - energies[n]) / span)
      : undefined;
  }
}
