/** Krylov methods. A complex vector has its imaginary part after its real part. */
import { addScaled } from "../arrays.ts";
import { Complex } from "../complex.ts";
import type { Preconditioner } from "./incomplete.ts";

export interface LinearProblem {
  complex: boolean;
  /** y ← y + factor·A·x. */
  addProduct(x: Float64Array, y: Float64Array, factor: number): void;
  precondition: Preconditioner;
}

/**
 * Improves x, whose residual is `residual`, and yields the norm of the new residual at each iteration. It ends at a
 * norm of `goal`, after `most` iterations, or where it must start afresh.
 */
export type Krylov = (
  problem: LinearProblem,
  x: Float64Array,
  residual: Float64Array,
  goal: number,
  most: number,
) => Iterable<number>;

const halves = (x: Float64Array): Float64Array[] => [x.subarray(0, x.length / 2), x.subarray(x.length / 2)];

/** xᵀy, or xᴴy if `sign` is −1. */
export function product(x: Float64Array, y: Float64Array, complex: boolean, sign: number): Complex {
  let re = 0, im = 0;
  if (!complex) { for (let i = 0; i < x.length; i++) re += x[i] * y[i]; }
  for (let i = 0, size = complex ? x.length / 2 : 0; i < size; i++) {
    re += x[i] * y[i] - sign * x[size + i] * y[size + i];
    im += x[i] * y[size + i] + sign * x[size + i] * y[i];
  }
  return new Complex(re, im);
}

export const norm = (x: Float64Array): number => Math.sqrt(product(x, x, false, 1).re);

export function addMultiple(y: Float64Array, x: Float64Array, factor: Complex): void {
  addScaled(y, x, factor.re);
  if (factor.im === 0) return;
  const [xRe, xIm] = halves(x), [yRe, yIm] = halves(y);
  addScaled(yRe, xIm, -factor.im);
  addScaled(yIm, xRe, factor.im);
}

/** Conjugate gradients, which for a complex symmetric matrix is COCG (van der Vorst and Melissen, 1990). */
export const conjugateGradients: Krylov = function* (problem, x, residual, goal, most): Iterable<number> {
  const { complex } = problem, image = new Float64Array(x.length);
  let direction = new Float64Array(x.length),
    next = new Float64Array(x.length),
    previous: Complex | undefined;
  for (let iteration = 0; iteration < most; iteration++) {
    next.set(residual);
    problem.precondition(next);
    const overlap = product(residual, next, complex, 1);
    if (previous) addMultiple(next, direction, overlap.over(previous));
    [direction, next, previous] = [next, direction, overlap];
    problem.addProduct(direction, image.fill(0), 1);
    const length = overlap.over(product(direction, image, complex, 1));
    if (!(length.abs > 0 && length.abs < Infinity)) return;
    addMultiple(x, direction, length);
    addMultiple(residual, image, length.times(-1));
    const size = norm(residual);
    yield size;
    if (size <= goal) return;
  }
};

/** GMRES (Saad and Schultz, 1986), preconditioned from the right, for `restart` iterations at a time. */
export function minimalResidual(restart: number): Krylov {
  return function* (problem, x, residual, goal, most): Iterable<number> {
    const start = norm(residual), basis = [residual.map((value) => value / start)];
    const triangle: Complex[][] = [], rotations: [Complex, number][] = [], target = [new Complex(start)];
    for (let j = 0; j < Math.min(restart, most) && target[j].abs > goal; j++) {
      const guess = basis[j].slice(), image = new Float64Array(x.length);
      problem.precondition(guess);
      problem.addProduct(guess, image, 1);
      const column = basis.map((vector) => {
        const along = product(vector, image, problem.complex, -1);
        addMultiple(image, vector, along.times(-1));
        return along;
      });
      rotations.forEach(([cos, sin], i) => {
        [column[i], column[i + 1]] = [
          column[i].times(cos.conjugate()).plus(column[i + 1].times(sin)),
          column[i + 1].times(cos).minus(column[i].times(sin)),
        ];
      });
      const rest = norm(image), length = Math.hypot(column[j].abs, rest);
      if (!(length > 0 && length < Infinity)) break;
      const cos = column[j].times(1 / length), sin = rest / length;
      rotations.push([cos, sin]);
      column[j] = new Complex(length);
      triangle.push(column);
      target.push(target[j].times(-sin));
      target[j] = target[j].times(cos.conjugate());
      basis.push(image.map((value) => value / rest));
      yield target[j + 1].abs;
    }
    const change = new Float64Array(x.length);
    for (let j = triangle.length - 1; j >= 0; j--) {
      const weight = target[j].over(triangle[j][j]);
      for (let i = 0; i < j; i++) target[i] = target[i].minus(triangle[j][i].times(weight));
      addMultiple(change, basis[j], weight);
    }
    problem.precondition(change);
    addScaled(x, change, 1);
  };
}
