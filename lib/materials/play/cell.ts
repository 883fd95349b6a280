import { dot, norm } from "../../numerics/arrays.ts";
import { Curve, findRoot } from "../../numerics/curve.ts";
import { addOuter } from "../../numerics/dense.ts";
import type { Step } from "../contract.ts";
import { RadialMap } from "../single_valued.ts";

/**
 * The condition of dry friction for a slipping cell, in the plane of the input x and the old position p₀. The new
 * position is p = x − κ·n(φ), and the change of the cell's output must lie along n. The value is the part of that
 * change across n, with the sign that makes it rise with φ.
 */
class SlipCondition extends Curve {
  // The input and the old output, along and across x − p₀.
  inputAlong = 0;
  inputAcross = 0;
  oldAlong = 0;
  oldAcross = 0;
  // At the last φ: n, the position, and the change of the output along n.
  cos = 1;
  sin = 0;
  along = 0;
  across = 0;
  slip = 0;
  private readonly shape: RadialMap;
  private readonly pinning: number;

  constructor(shape: RadialMap, pinning: number) {
    super();
    this.shape = shape;
    this.pinning = pinning;
  }

  /** The argument is tan(φ/2), which needs no trigonometry. */
  at(halfTangent: number): void {
    const { shape, pinning } = this, factor = 2 / (1 + halfTangent * halfTangent);
    const cos = this.cos = factor - 1, sin = this.sin = factor * halfTangent;
    const along = this.along = this.inputAlong - pinning * cos,
      across = this.across = this.inputAcross - pinning * sin;
    shape.at(Math.sqrt(along * along + across * across));
    const changeAlong = shape.secant * along - this.oldAlong,
      changeAcross = shape.secant * across - this.oldAcross;
    const sideways = across * cos - along * sin;
    this.slip = changeAlong * cos + changeAcross * sin;
    this.value = changeAlong * sin - changeAcross * cos;
    this.slope = factor * (this.slip + pinning * (shape.secant + shape.bend * sideways * sideways));
  }
}

/**
 * One play operator and the odd curve that turns its position into output. The position stays within `pinning` of
 * the input. With `variational`, which needs a rising curve, it moves so as to minimise the stored energy plus the
 * dissipation (François-Lavet et al., 2013); otherwise it is dragged straight towards the input.
 */
export class PlayCell {
  readonly #shape: RadialMap;
  readonly #condition: SlipCondition;
  /** The position: the old one on entry to `addTo`, the new one on return. */
  readonly position: Float64Array;
  readonly #along: Float64Array;
  readonly #across: Float64Array;

  constructor(
    shape: Curve,
    private readonly pinning: number,
    private readonly variational: boolean,
    dimension: number,
  ) {
    this.#shape = new RadialMap(shape);
    this.#condition = new SlipCondition(this.#shape, pinning);
    this.position = new Float64Array(dimension);
    this.#along = new Float64Array(dimension);
    this.#across = new Float64Array(dimension);
  }

  /** Moves the cell to suit the step's input, and adds its part of the output and the tangent. */
  addTo(step: Step): void {
    const { position, pinning } = this, along = this.#along, size = position.length;
    for (let i = 0; i < size; i++) along[i] = step.input[i] - position[i];
    const distance = norm(along);
    if (distance < pinning) return this.#shape.addTo(step, position, 0);
    if (size === 1 || pinning === 0) {
      for (let i = 0; i < size; i++) position[i] = step.input[i] - pinning * Math.sign(along[i]);
      return this.#shape.addTo(step, position, 1);
    }
    for (let i = 0; i < size; i++) along[i] /= distance;
    if (this.variational) this.#slide(step, distance);
    else this.#drag(step, distance);
  }

  #drag(step: Step, distance: number): void {
    const { position, pinning } = this, along = this.#along, shape = this.#shape, size = position.length;
    for (let i = 0; i < size; i++) position[i] = step.input[i] - pinning * along[i];
    // ∂p/∂x = (1 − κ/d)·I + (κ/d)·n·nᵀ.
    const held = pinning / distance;
    shape.addTo(step, position, 1 - held);
    if (!step.needsTangent) return;
    const radial = shape.bend * dot(position, along);
    for (let i = 0; i < size; i++) {
      const response = held * (shape.secant * along[i] + radial * position[i]);
      for (let j = 0; j < size; j++) step.tangent[i * size + j] += response * along[j];
    }
  }

  #slide(step: Step, distance: number): void {
    const { position, pinning } = this, along = this.#along, across = this.#across, size = position.length;
    const shape = this.#shape, condition = this.#condition;
    const oldAlong = dot(position, along), oldSize = norm(position);
    for (let i = 0; i < size; i++) across[i] = position[i] - oldAlong * along[i];
    let oldAcross = norm(across);
    if (oldAcross <= 1e-13 * oldSize) oldAcross = 0;
    for (let i = 0; i < size; i++) across[i] = oldAcross > 0 ? across[i] / oldAcross : 0;
    shape.at(oldSize);
    condition.inputAlong = oldAlong + distance;
    condition.inputAcross = oldAcross;
    condition.oldAlong = shape.secant * oldAlong;
    condition.oldAcross = shape.secant * oldAcross;
    // The root is unique on the arc that is visible from the old position, where cos φ > κ/d.
    const reach = Math.sqrt((distance - pinning) / (distance + pinning));
    findRoot(condition, 0, 0, -reach, reach, 1, 4 * Number.EPSILON * Math.abs(shape.curve.value));

    for (let i = 0; i < size; i++) {
      position[i] = step.input[i] - pinning * (condition.cos * along[i] + condition.sin * across[i]);
    }
    shape.addTo(step, position, 1);
    if (step.needsTangent) this.#subtractTurning(step.tangent, oldAcross > 0);
  }

  /** The tangent is χ − Σ κ·χt·(χt)ᵀ/(slip + κ·t·χt) over the directions t across n, with χ the shape's tangent. */
  #subtractTurning(tangent: Float64Array, inPlane: boolean): void {
    const { position, pinning } = this, along = this.#along, across = this.#across, size = position.length;
    const { secant, bend } = this.#shape,
      { cos, sin } = this.#condition,
      slip = Math.max(0, this.#condition.slip);
    if (secant > 0) {
      const outOfPlane = pinning * secant * secant / (slip + pinning * secant);
      for (let i = 0; i < size; i++) tangent[i * size + i] -= outOfPlane;
      addOuter(tangent, along, outOfPlane);
      addOuter(tangent, across, outOfPlane);
    }
    if (!inPlane) return;
    for (let i = 0; i < size; i++) across[i] = cos * across[i] - sin * along[i];
    const sideways = dot(position, across),
      stiffness = slip + pinning * (secant + bend * sideways * sideways);
    for (let i = 0; i < size; i++) across[i] = secant * across[i] + bend * sideways * position[i];
    if (stiffness > 0) addOuter(tangent, across, -pinning / stiffness);
  }
}
