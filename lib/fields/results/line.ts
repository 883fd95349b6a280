import { type Position, readPoint, readSpacePoint } from "../../mesh/point.ts";
import { checkKeys, readNumber } from "../../numerics/arguments.ts";

/** The options of `along`. */
export interface LineOptions {
  /** The number of points. Default 101. */
  count?: number;
  /** The side that counts, where the line runs along a border. */
  region?: string | number;
}

export function placesAlong(
  from: Position,
  to: Position,
  options: LineOptions,
  inSpace: boolean,
): { positions: number[][]; region?: string | number } {
  checkKeys(options, ["count", "region"], "along");
  const read = inSpace ? readSpacePoint : readPoint,
    start = read(from, "along: the start"),
    end = read(to, "along: the end");
  const length = readNumber(options.count ?? 101, "", "along: count", {
    atLeast: 2,
    atMost: 1e6,
    whole: true,
  });
  const positions = Array.from(
    { length },
    (_, n) => start.map((value, i) => value + (end[i] - value) * n / (length - 1)),
  );
  return { positions, region: options.region };
}

/** The field along a straight line. */
export class Line<Probed = Record<string, unknown>> {
  /** From the start, in m. */
  readonly distance: Float64Array;

  constructor(readonly positions: number[][], readonly probes: Probed[]) {
    this.distance = Float64Array.from(
      positions,
      (position) => Math.hypot(...position.map((value, i) => value - positions[0][i])),
    );
  }
}
