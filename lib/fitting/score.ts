import type { Field, Material } from "../materials/contract.ts";
import { alongOneAxis } from "../materials/one_axis.ts";
import { readMaterial } from "../materials/model.ts";
import { readLoopList } from "../measurement/branch.ts";
import { halfRange, type Loop, type LoopData, loopName, pathIntegral } from "../measurement/loop.ts";
import { checkKeys } from "../numerics/arguments.ts";
import { rms } from "../numerics/arrays.ts";
import { InputError } from "../numerics/errors.ts";
import { checkTimed } from "../simulation/excitation.ts";
import { Replay } from "./replay.ts";

/** One loop or several: what `readLoops` returns, traces, or plain `{ h, b }`. */
export type Loops = LoopData | readonly LoopData[];

/** Loops measured along the principal directions of an anisotropic material. */
export interface DirectionalLoops {
  x: Loops;
  y: Loops;
  z?: Loops;
}

/** How far a model is from measurements, as fractions. */
export interface Errors {
  /** The rms of B's error at the measured H, over the peak B. */
  errorB: number;
  /** The rms of H's error at the measured B, over the peak H. */
  errorH: number;
  /** The relative error of the loop's area, with the model driven by its own `input`. Undefined if there is no area. */
  errorLoss: number | undefined;
}

/** A model against one loop. Its `errorLoss` has a sign: positive where the model loses more. */
export interface LoopScore extends Errors {
  /** The field that drove the model for `errorLoss`. */
  input: Field;
  label: string;
  loop: Loop;
  /** The model's B at the measured H. */
  b: Float64Array;
  /** The model's H at the measured B. */
  h: Float64Array;
}

/** The model's loop under the measured drive. */
export function modelledLoop({ input, loop, h, b }: LoopScore): { h: Float64Array; b: Float64Array } {
  return input === "b" ? { h, b: loop.b } : { h: loop.h, b };
}

/** A model against measurements. Each error is the rms of those of the loops. */
export class Score implements Errors {
  readonly errorB: number;
  readonly errorH: number;
  readonly errorLoss: number | undefined;

  constructor(readonly perLoop: readonly LoopScore[]) {
    const losses = perLoop.flatMap(({ errorLoss }) => errorLoss ?? []);
    this.errorB = rms(perLoop.map(({ errorB }) => errorB));
    this.errorH = rms(perLoop.map(({ errorH }) => errorH));
    this.errorLoss = losses.length ? rms(losses) : undefined;
  }
}

/** Whether a curve encloses more area than rounding would. */
export function hasLoss(loop: Loop): boolean {
  return loop.closed && Math.abs(loop.loss) > 1e-9 * loop.hPeak * loop.bPeak;
}

/** Loops that a passive material could have made. */
export function readMeasuredLoops(loops: unknown, caller: string): Loop[] {
  const list = readLoopList(loops, caller);
  list.forEach((loop, n) => {
    const place = `${caller}: ${loopName(loop, n)}`, area = halfRange(loop.h) * halfRange(loop.b);
    if (loop.closed ? area === 0 : loop.hPeak * loop.bPeak === 0) {
      throw new InputError(
        `${place} does not change in ${halfRange(loop.h) ? "B" : "H"}. Check its columns, or leave it out.`,
      );
    }
    if (loop.closed && loop.loss < -0.02 * area) {
      throw new InputError(
        `${place} runs clockwise, so it would give out energy. Put its rows in the order of time, check that H and B ` +
          "are not swapped, or change the sign of one of them.",
      );
    }
  });
  return list;
}

function scoreLoop(material: Material, loop: Loop, label: string): LoopScore {
  checkTimed(
    material,
    loop.t !== undefined,
    label,
    "Give the loop a frequency: readLoops(path, { frequency }).",
  );
  const b = new Replay(loop, "h").response(material), h = new Replay(loop, "b").response(material);
  const loss = material.input === "b" ? pathIntegral(h, loop.b, true) : pathIntegral(loop.h, b, true);
  return {
    label,
    loop,
    input: material.input ?? "h",
    b,
    h,
    errorB: rms(b.map((value, i) => value - loop.b[i])) / loop.bPeak,
    errorH: rms(h.map((value, i) => value - loop.h[i])) / loop.hPeak,
    errorLoss: hasLoss(loop) ? loss / loop.loss - 1 : undefined,
  };
}

/** The loops along each axis. Loops that name no direction lie along the first. */
export function readDirections(given: unknown, caller: string): Loop[][] {
  if (typeof given !== "object" || given === null || !("x" in given || "y" in given)) {
    return [readMeasuredLoops(given, caller)];
  }
  checkKeys(given, ["x", "y", "z"], `${caller}: the directions`);
  const { x, y, z } = given as DirectionalLoops;
  return (z ? [x, y, z] : [x, y]).map((loops, axis) =>
    readMeasuredLoops(loops, `${caller}: along ${"xyz"[axis]}`)
  );
}

/** The scores of loops under a scalar model, labelled with their axis if they have one. */
export function scoreAlong(material: Material, loops: readonly Loop[], axis?: number): LoopScore[] {
  return loops.map((loop, n) =>
    scoreLoop(material, loop, (axis === undefined ? "" : `${"xyz"[axis]}: `) + loopName(loop, n))
  );
}

/**
 * How well a model predicts loops, in its periodic state: `errorB`, `errorH` and `errorLoss` as fractions, and the
 * same `perLoop`. For an anisotropic model, give the loops by direction as `{ x, y }`.
 *
 * @example
 * ```ts
 * const loops = [300, 1000].map((hPeak) => steadyLoop(preset("team32-rolling"), { hPeak }));
 * score(preset("team32-transverse"), loops).errorB;
 * ```
 */
export function score(material: Material, loops: Loops | DirectionalLoops): Score {
  readMaterial(material, "score: the model");
  const directions = readDirections(loops, "score");
  return new Score(
    directions.flatMap((along, axis) =>
      scoreAlong(
        axis === 0 ? material : alongOneAxis(material, axis),
        along,
        directions.length > 1 ? axis : undefined,
      )
    ),
  );
}
