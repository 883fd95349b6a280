/** A transient's whole state on disk, from which the same call goes on after the process was ended. */
import { existsSync, rmSync } from "node:fs";
import { openArchive, writeArchive } from "../../numerics/archive.ts";
import { checkKeys, NOT_NEGATIVE, readNumber } from "../../numerics/arguments.ts";
import { InputError } from "../../numerics/errors.ts";
import { readPath } from "../../numerics/files.ts";
import { readUnwatched, sha256 } from "../../numerics/provenance.ts";
import type { Quantity } from "../../numerics/units.ts";
import type { Readings } from "../results/readings.ts";
import type { Recorder } from "../results/recorder.ts";
import { signalsOf } from "../studies/breaks.ts";
import type { Stepper } from "../studies/stepper.ts";
import type { Terms } from "../system/terms.ts";
import { anglesOf } from "./outline.ts";
import { stateCodec, type StoredState } from "./states.ts";

const FORMAT = { format: "remanence-checkpoint", version: 1 };

/** A file, or that and the seconds of computing between two writes, by default 60. */
export type CheckpointOptions = string | URL | { path: string | URL; every?: Quantity };

/** What the run is: its mesh, outline, settings and start, and its sources at some times. */
interface Identity {
  mesh: string;
  problem: string;
  settings: string;
  start: number[];
  sources: number[];
}

const SAMPLES = 64;

/** The load on a part that forces move, as it creeps either way from its start. */
function loadsOf({ mover, ties }: Terms, end: number): ((time: number) => number)[] {
  if (!mover || mover.motion.path) return [];
  const { load, start, startSpeed, stops } = mover.motion;
  return [-1, 1].map((sense) => (time) => {
    const way = sense * ties!.nudge * time / end;
    return load(time, Math.max(stops[0], Math.min(stops[1], start + way)), startSpeed + way / end);
  });
}

export class Checkpoint {
  readonly #path: string;
  readonly #interval: number;
  readonly #identity: Identity;
  #writtenAt = performance.now();

  /** The stepper must be at its start. */
  constructor(
    given: CheckpointOptions,
    private readonly readings: Readings,
    private readonly stepper: Stepper,
    private readonly recorder: Recorder,
    settings: { end: number },
  ) {
    const options = typeof given === "object" && !(given instanceof URL) ? given : { path: given },
      place = "solve: checkpoint";
    checkKeys(options, ["path", "every"], place);
    this.#path = readPath(options.path, place);
    this.#interval = 1000 * readNumber(options.every ?? 60, "s", `${place}.every`, NOT_NEGATIVE);
    const { mesh, ...problem } = readings.outline!, { system } = stepper;
    const sizeOf = (values: ArrayLike<number>): number =>
      Math.sqrt(Array.from(values).reduce((total, value) => total + value * value, 0));
    this.#identity = {
      mesh: sha256(
        [mesh.points, "triangles" in mesh ? mesh.triangles : mesh.corners, mesh.zones].map((values) =>
          sha256(new Uint8Array(values.slice().buffer))
        ).join(),
      ),
      problem: JSON.stringify(
        "answers" in problem ? { ...problem, answers: sha256(JSON.stringify(problem.answers)) } : problem,
      ),
      settings: JSON.stringify(settings),
      start: [system.x, anglesOf(readings), ...system.materials.map(({ memory }) => memory)].map(sizeOf),
      sources: [...signalsOf(system.terms), ...loadsOf(system.terms, settings.end)].flatMap((signal) =>
        Array.from({ length: SAMPLES }, (_, n) => signal(settings.end * (n + 0.618) / SAMPLES))
      ),
    };
  }

  /** Returns whether there was one to go on from. */
  resume(): boolean {
    if (!existsSync(this.#path)) return false;
    const place = `solve: the checkpoint ${this.#path}`, own = this.#identity;
    const stored = openArchive<
      {
        identity: Identity;
        stepper: ReturnType<Stepper["save"]>;
        recorder: ReturnType<typeof Recorder.prototype.save<StoredState>>;
      }
    >(
      readUnwatched(this.#path),
      FORMAT,
      place,
    );
    const differs = (key: keyof Identity): boolean => {
      const [ours, theirs] = [own[key], stored.identity[key]];
      return typeof ours === "string" ? ours !== theirs : ours.length !== theirs.length ||
        ours.some((value, n) => Math.abs(value - Number(theirs[n])) > 1e-9 * Math.abs(value) + 1e-14);
    };
    const changed = (Object.keys(own) as (keyof Identity)[]).filter(differs);
    if (changed.length > 0) {
      throw new InputError(
        `${place} belongs to a run that differs in its ${
          changed.join(" and ")
        }. Delete it to start afresh, or name another file.`,
      );
    }
    this.stepper.restore(stored.stepper);
    this.recorder.restore(stored.recorder, stateCodec(this.readings).revive);
    return true;
  }

  /** Call it after each recorded step. */
  tend(): void {
    if (performance.now() - this.#writtenAt < this.#interval) return;
    const recorder = this.recorder.save(stateCodec(this.readings).store);
    writeArchive(
      this.#path,
      FORMAT,
      { identity: this.#identity, stepper: this.stepper.save(), recorder },
      "solve: checkpoint",
    );
    this.#writtenAt = performance.now();
  }

  /** A finished run leaves none, so that running it again computes it again. */
  remove(): void {
    rmSync(this.#path, { force: true });
  }
}
