/** The coils that users make. Each is a closed path of straight stretches with rounded corners. */
import { type Position, readAxis, readSpacePoint, showPoint } from "../../mesh/point.ts";
import { checkKeys, isList, NOT_NEGATIVE, POSITIVE, readNumber } from "../../numerics/arguments.ts";
import { dot, norm } from "../../numerics/arrays.ts";
import { InputError, show } from "../../numerics/errors.ts";
import type { Quantity } from "../../numerics/units.ts";
import {
  AXES,
  axesAlong,
  blend,
  cross,
  minus,
  ORIGIN,
  plus,
  turned,
  unit,
  type Vector,
} from "../../numerics/vector.ts";
import { Coil, type CoilData } from "./coil.ts";
import type { Pose } from "./stretch.ts";

/** Where a flat coil lies. Its current runs anticlockwise about the axis. */
export interface Placement {
  centre?: Position;
  axis?: readonly number[];
}

/** `radius` is that of the centre line in the corners. The height starts as near to `up` as it can, and does not twist. */
function coilThrough(
  corners: Vector[],
  radius: number,
  width: number,
  height: number,
  up: Vector,
  place: string,
): Coil {
  const count = corners.length, legs = corners.map((corner, n) => minus(corners[(n + 1) % count], corner));
  const ways = legs.map(unit), next = (n: number): Vector => ways[(n + 1) % count];
  const angles = ways.map((way, n) => Math.atan2(norm(cross(way, next(n))), dot(way, next(n))));
  const cuts = angles.map((angle) => radius * Math.tan(angle / 2)), stretches: CoilData["stretches"] = [];
  const sideways = cross(up, ways[0]);
  let across = norm(sideways) > 1e-6 ? unit(sideways) : axesAlong(ways[0], 0)[1];
  ways.forEach((along, n) => {
    const before = cuts.at(n - 1)!, whole = norm(legs[n]), length = whole - before - cuts[n];
    const poseAt = (distance: number): Pose => ({
      centre: plus(corners[n], along, distance),
      along,
      across,
      up: cross(along, across),
    });
    if (length < -1e-9 * whole) {
      throw new InputError(
        `${place}: the path turns too sharply for its section near ${showPoint(corners[n])}. ` +
          "Give a smaller cornerRadius or section, or gentler corners.",
      );
    }
    if (length > 1e-9 * whole) stretches.push([poseAt(before), length]);
    if (angles[n] < 1e-9) return;
    const pivot = unit(cross(along, next(n)));
    stretches.push([poseAt(whole - cuts[n]), radius * angles[n], 1 / radius, cross(pivot, along)]);
    across = turned(across, pivot, angles[n]);
  });
  return new Coil({ width, height, stretches });
}

/** `halves` and `radius` are those of the centre line. */
function flatCoil(
  options: Placement & { height: Quantity },
  halves: number[],
  radius: number,
  width: number,
  place: string,
): Coil {
  const centre = readSpacePoint(options.centre ?? ORIGIN, `${place}: centre`);
  const [x, y, z] = axesAlong(readAxis(options.axis ?? AXES[2], `${place}: axis`), 2);
  const corners = [[1, -1], [1, 1], [-1, 1], [-1, -1]].map(([i, j]) =>
    blend([centre, x, y], [1, i * halves[0], j * halves[1]])
  );
  return coilThrough(
    corners,
    radius,
    width,
    readNumber(options.height, "m", `${place}: height`, POSITIVE),
    z,
    place,
  );
}

/**
 * A round coil that needs no mesh, for the `coil` of a winding in 3D. It has `field(point)` and `inductance()`.
 *
 * @param options.radius The outer one. Also `innerRadius`, and the `height` along the axis.
 * @param options.centre Default: the origin. Also `axis`, by default z, about which the current runs anticlockwise.
 * @example
 * ```ts
 * circularCoil({ innerRadius: "32 mm", radius: "40 mm", height: "80 mm" }).field([0, 0, 0]);
 * ```
 */
export function circularCoil(
  options: Placement & { radius: Quantity; innerRadius: Quantity; height: Quantity },
): Coil {
  const place = "circularCoil";
  checkKeys(options, ["radius", "innerRadius", "height", "centre", "axis"], place);
  const outer = readNumber(options.radius, "m", `${place}: radius`, POSITIVE);
  const inner = readNumber(options.innerRadius, "m", `${place}: innerRadius`, {
    ...NOT_NEGATIVE,
    below: outer,
  });
  const middle = (inner + outer) / 2;
  return flatCoil(options, [middle, middle], middle, outer - inner, place);
}

/**
 * A rectangular coil with round corners that needs no mesh.
 *
 * @param options.size Its two outer lengths, along x and y unless the `axis` is turned. Also `centre`.
 * @param options.width Of the winding, from outside to inside. Also its `height` along the axis.
 * @param options.cornerRadius The outer one. Default: the width, which leaves the inner corners sharp.
 * @example
 * ```ts
 * racetrackCoil({ size: [0.2, 0.2], width: 0.025, height: 0.1, cornerRadius: 0.05 }).inductance();
 * ```
 */
export function racetrackCoil(
  options: Placement & {
    size: readonly Quantity[];
    width: Quantity;
    height: Quantity;
    cornerRadius?: Quantity;
  },
): Coil {
  const place = "racetrackCoil";
  checkKeys(options, ["size", "width", "height", "cornerRadius", "centre", "axis"], place);
  if (!isList(options.size) || options.size.length !== 2) {
    throw new InputError(`${place}: size is ${show(options.size)}. Give its two outer lengths.`);
  }
  const halves = Array.from(
    options.size,
    (length) => readNumber(length, "m", `${place}: size`, POSITIVE) / 2,
  );
  const atMost = Math.min(...halves),
    width = readNumber(options.width, "m", `${place}: width`, { ...POSITIVE, atMost });
  const radius = readNumber(options.cornerRadius ?? width, "m", `${place}: cornerRadius`, {
    atLeast: width,
    atMost,
  });
  return flatCoil(options, halves.map((half) => half - width / 2), radius - width / 2, width, place);
}

/**
 * A coil along any path, which needs no mesh. The current runs from point to point, and from the last back to the first.
 *
 * @param options.width Of the section. Also `height`, by default the same, which lies along the coil's mean normal.
 * @param options.cornerRadius Of the centre line. Default: half the section's diagonal.
 * @example
 * ```ts
 * const saddle = Array.from({ length: 40 }, (_, n) => n * Math.PI / 20)
 *   .map((angle) => [0.05 * Math.cos(angle), 0.05 * Math.sin(angle), 0.01 * Math.cos(2 * angle)]);
 * pathCoil(saddle, { width: "2 mm" }).field([0, 0, 0]);
 * ```
 */
export function pathCoil(
  path: readonly Position[],
  options: { width: Quantity; height?: Quantity; cornerRadius?: Quantity },
): Coil {
  const place = "pathCoil";
  checkKeys(options, ["width", "height", "cornerRadius"], place);
  const width = readNumber(options.width, "m", `${place}: width`, POSITIVE);
  const height = readNumber(options.height ?? width, "m", `${place}: height`, POSITIVE);
  const corners = (Array.isArray(path) ? path : []).map((point, n) =>
    readSpacePoint(point, `${place}: point ${n}`)
  )
    .filter((point, n, all) => norm(minus(point, all[(n + 1) % all.length])) > 1e-6 * width);
  if (corners.length < 3) {
    throw new InputError(`${place}: the path is ${show(path)}. Give at least three different points.`);
  }
  const radius = readNumber(
    options.cornerRadius ?? Math.hypot(width, height) / 2,
    "m",
    `${place}: cornerRadius`,
    { atLeast: width / 2 },
  );
  const normal = blend(corners.map((corner, n) => cross(corners.at(n - 1)!, corner)));
  return coilThrough(corners, radius, width, height, norm(normal) > 0 ? unit(normal) : AXES[2], place);
}
