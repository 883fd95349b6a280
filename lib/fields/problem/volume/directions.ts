/** Vectors that users give as functions of the place. What those answer is kept, so that a solution can be stored. */
import { readAxis, showPoint } from "../../../mesh/point.ts";
import { isList } from "../../../numerics/arguments.ts";
import { norm } from "../../../numerics/arrays.ts";
import { InputError } from "../../../numerics/errors.ts";
import { AXES, axesAlong, cross, unit, type Vector, vectorAt } from "../../../numerics/vector.ts";
import { readAngle, type Region } from "../regions.ts";

export type VectorField = (point: Vector) => Vector;

/** By the place of the setting: six numbers for each call, the point and the answer. */
export type Answers = Record<string, number[] | Float64Array>;

export function readVectorField(
  given: unknown,
  place: string,
  answers: Answers,
  read: (value: unknown, place: string) => Vector,
): VectorField {
  if (typeof given !== "function") {
    const vector = read(given, place);
    return () => vector;
  }
  const kept: number[] = answers[place] = [];
  return (point) => {
    const value = given(...point),
      plain = Array.isArray(value) && value.length === 3 && norm(value) > 0 && norm(value) < Infinity;
    const vector = read(value, plain ? place : `${place} at ${showPoint(point)}`);
    kept.push(...point, ...vector);
    return vector;
  };
}

/** Stands for a function whose answers were kept. */
export function replayed(answers: ArrayLike<number>): (...point: number[]) => Vector {
  const keyOf = (point: readonly number[]): string => String(point.map(Math.fround)),
    known = new Map<string, Vector>();
  for (let n = 0; 3 * n < answers.length; n += 2) {
    known.set(keyOf(vectorAt(answers, n)), vectorAt(answers, n + 1));
  }
  return (...point) => known.get(keyOf(point))!;
}

/** A vector, or an angle about z. */
function readRolling(value: unknown, place: string): Vector {
  if (isList(value) && value.length === 3) return readAxis(value, place);
  const angle = readAngle(value, place);
  return [Math.cos(angle), Math.sin(angle), 0];
}

/** The material's three axes at a point, unless they are those of the mesh. */
export function readAxes(
  { key, options }: Region,
  answers: Answers,
): ((point: Vector) => Vector[]) | undefined {
  const place = `solve: regions.${key}`, { rollingDirection, sheetNormal } = options;
  const along = rollingDirection === undefined
    ? undefined
    : readVectorField(rollingDirection, `${place}.rollingDirection`, answers, readRolling);
  if (sheetNormal === undefined && (options.stackingFactor ?? 1) === 1) {
    return along && ((point) => axesAlong(along(point), 0));
  }
  const normal = readVectorField(sheetNormal ?? AXES[2], `${place}.sheetNormal`, answers, readAxis);
  return (point) => {
    const z = normal(point), y = along && cross(z, along(point));
    if (!y) return axesAlong(z, 2);
    if (norm(y) > 0.99) return [cross(unit(y), z), unit(y), z];
    throw new InputError(
      `${place}: at ${
        showPoint(point)
      } the rollingDirection leaves the sheets. Give a sheetNormal across it.`,
    );
  };
}
