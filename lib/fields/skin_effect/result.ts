import { halfRange, Loop } from "../../measurement/loop.ts";
import { Trace } from "../../measurement/trace.ts";
import { readNumber } from "../../numerics/arguments.ts";
import { peak, sum, tabulate } from "../../numerics/arrays.ts";
import type { Quantity } from "../../numerics/units.ts";
import { areaWithin, type Line, pathAt, type Section } from "../methods/line.ts";
import type { Observer } from "../studies/march.ts";
import type { Stepper } from "../studies/stepper.ts";
import type { Coupled } from "../system/equations.ts";
import { totalOf } from "../system/ledger.ts";
import { fieldAt } from "../system/points.ts";
import { fieldsAt, liveState } from "../system/state.ts";

/** B in T, H in A/m and J in A/m² against depth. */
export interface Profile {
  b: Float64Array;
  h: Float64Array;
  j: Float64Array;
}

/** The most profiles that a run keeps, evenly spread over it. */
const MOST_PROFILES = 1200;

export class DepthRecorder implements Observer {
  /** Time, H and E at the surface, and the mean B. */
  samples: number[][] = [];
  profiles: { time: number; profile: Profile }[] = [];
  #stride = 1;

  constructor(readonly section: Section, readonly coupled: Coupled<Line>, readonly stepper: Stepper) {}

  begin(): void {
    [this.samples, this.profiles, this.#stride] = [[], [], 1];
    this.#record(0);
  }

  step(): void {
    this.#record(this.stepper.time);
  }

  #record(time: number): void {
    const { section, coupled } = this,
      state = liveState(this.stepper.system),
      { size, magnetic: [part], potentials } = coupled.field;
    const flux = state.x[size - 1],
      rate = state.rates[size - 1],
      count = potentials.volumes.length,
      fields = new Float64Array(2);
    if (this.samples.length % this.#stride === 0) {
      const inward = (value: (point: number) => number): Float64Array =>
        tabulate(count, (n) => value(count - 1 - n));
      const [b, h] = [0, 1].map((k) => inward((point) => fieldsAt(coupled, part, state, point, fields)[k]));
      const j = inward((point) => part.medium.conductivity * fieldAt(potentials, state.rates, point, 0));
      this.profiles.push({ time, profile: { b, h, j } });
    }
    this.samples.push([
      time,
      state.force[size - 1],
      rate / pathAt(section, section.reach),
      flux / areaWithin(section, section.reach),
    ]);
    if (this.profiles.length <= MOST_PROFILES) return;
    this.profiles = this.profiles.filter((_, n) => n % 2 === 0);
    this.#stride *= 2;
  }
}

/** The result of {@linkcode skinEffect}. */
export class SkinEffect {
  /** From t = 0: H in A/m and E in V/m at the surface, and B in T averaged over the section. E·H flows in. */
  readonly time: Float64Array;
  readonly h: Float64Array;
  readonly e: Float64Array;
  readonly b: Float64Array;
  /** The mean loss in W/m³, and the same for each m² of surface. */
  readonly power: number;
  readonly powerPerArea: number;
  /** The parts of `power`. `classical` is none: it is what `eddy` would be without skin effect. */
  readonly losses: { hysteresis: number; eddy: number; excess: number; classical: number };
  /** In m below the surface. */
  readonly depth: Float64Array;
  /** The amplitudes at each depth. */
  readonly peaks: Profile;
  /** The mean loss in W/m³ at each depth: of the eddy currents, and of the material itself. */
  readonly lossProfile: { eddy: Float64Array; material: Float64Array };
  /** The relative error of `power`, estimated from a run with half the cells and steps. */
  error?: number;
  readonly #profiles: DepthRecorder["profiles"];

  /** A `frequency` means that this is a periodic state. */
  constructor(
    { section, coupled, stepper, samples, profiles }: DepthRecorder,
    readonly converged: boolean,
    readonly frequency?: number,
  ) {
    const { ledger } = stepper,
      { distances, magnetic: [{ medium, points }] } = coupled.field,
      volume = areaWithin(section, section.reach);
    const last = samples.at(-1)!, duration = last[0] || 1, count = distances.length;
    if (frequency && converged) samples[0] = [0, ...last.slice(1)];
    [this.time, this.h, this.e, this.b] = [0, 1, 2, 3].map((k) =>
      Float64Array.from(samples, (sample) => sample[k])
    );
    const mean = (kind: string): number =>
      sum(
        ledger.accounts.filter((account) => account.kind === kind).map((account) =>
          totalOf(ledger.energies, account)
        ),
      ) / (duration * volume);
    const meanSquare = (value: (n: number) => number, times: ArrayLike<number>): number =>
      sum(
        tabulate(
          times.length - 1,
          (n) => (value(n) ** 2 + value(n + 1) ** 2) / 2 * (times[n + 1] - times[n]),
        ),
      ) / (times[times.length - 1] || 1);
    const classical = medium.conductivity * meanSquare((n) => this.e[n], this.time) / (section.round ? 2 : 3);
    this.losses = { hysteresis: mean("hysteresis"), eddy: mean("eddy"), excess: mean("excess"), classical };
    this.power = this.losses.hysteresis + this.losses.eddy + this.losses.excess;
    this.powerPerArea = this.power * volume / pathAt(section, section.reach);
    this.depth = distances.map((distance) => section.reach - distance).reverse();
    const [b, h, j] = (["b", "h", "j"] as const).map((key) =>
      tabulate(
        count,
        (n) => (frequency ? halfRange : peak)(Float64Array.from(profiles, ({ profile }) => profile[key][n])),
      )
    );
    this.peaks = { b, h, j };
    const own = ledger.accounts.filter(({ kind }) => kind === "hysteresis" || kind === "excess"),
      times = profiles.map(({ time }) => time);
    this.lossProfile = {
      eddy: tabulate(
        count,
        (point) => meanSquare((n) => profiles[n].profile.j[point], times) / medium.conductivity,
      ),
      material: points.volumes.map((share, point) =>
        sum(own.map(({ from }) => ledger.energies[from + point])) / (duration * share)
      ).reverse(),
    };
    this.#profiles = profiles;
  }

  /** In J/m³: a cycle's loss, or that of the whole run. */
  get loss(): number {
    return this.power * this.time[this.time.length - 1];
  }

  /** The surface H against the mean B, as a tester would measure it. A transient gives a trace. */
  get loop(): Loop | Trace {
    const { time, h, b, frequency } = this;
    if (!frequency || !this.converged) return new Trace(time, h, b, true);
    return new Loop({ t: time.slice(0, -1), h: h.slice(0, -1), b: b.slice(0, -1), frequency });
  }

  /** The fields against `depth`, at the step that is nearest to a time. */
  at(time: Quantity): Profile {
    const t = readNumber(time, "s", "at: the time", {
      atLeast: 0,
      atMost: this.time[this.time.length - 1] * (1 + 1e-9),
    });
    return this.#profiles.reduce((best, next) =>
      Math.abs(next.time - t) < Math.abs(best.time - t) ? next : best
    ).profile;
  }
}
