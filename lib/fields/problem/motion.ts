/** One rigid part that turns about the z axis, or moves along a line. */
import { readDirection } from "../../materials/linear.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { VolumeMesh } from "../../mesh/volume/volume_mesh.ts";
import { checkKeys, NOT_NEGATIVE, POSITIVE, readNumber, readSamples } from "../../numerics/arguments.ts";
import { indicesWhere } from "../../numerics/arrays.ts";
import { InputError, show } from "../../numerics/errors.ts";
import { formatNumber } from "../../numerics/text.ts";
import type { Quantity } from "../../numerics/units.ts";
import { type Drive, readSource } from "./source.ts";
import { readRegionNames, type RegionNames } from "./windings.ts";

/** Lengths, forces and a mass along a line; angles, torques and an inertia in a turn. */
export interface MotionOptions {
  /** It takes along all of the mesh that shares nodes with these. */
  regions: RegionNames;
  /** The direction of a straight motion. Without one it turns anticlockwise. */
  along?: readonly number[];
  /** From where it is drawn. With a mass or a speed, this is the start. */
  position?: Drive;
  speed?: Quantity;
  /** With one of these the forces move it. */
  mass?: Quantity;
  inertia?: Quantity;
  /** The force against it for each unit of speed. */
  damping?: Quantity;
  /** Any other force along its way, such as a spring's. */
  load?: Quantity | ((t: number, position: number, speed: number) => number);
  /** The positions at which it stops dead. */
  stops?: readonly Quantity[];
}

export interface Motion {
  /** For each cell, whether it moves. */
  moves: Uint8Array;
  along?: readonly number[];
  start: number;
  startSpeed: number;
  rests: boolean;
  /** Whether its position was given as a function of time, a sinusoid or samples. */
  timed: boolean;
  /** The position in time, if that is given. */
  path?(time: number): number;
  mass: number;
  /** All forces but the field's. */
  load(time: number, position: number, speed: number): number;
  stops: ArrayLike<number>;
}

/** Where a point of the moving part is when that has a position. A third coordinate stays. */
export function moved<Point extends readonly number[]>(
  { along }: Motion,
  point: Point,
  position: number,
): Point {
  const [x, y] = point, cos = Math.cos(position), sin = Math.sin(position);
  const flat = along
    ? [x + position * along[0], y + position * along[1]]
    : [cos * x - sin * y, sin * x + cos * y];
  return [...flat, ...point.slice(2)] as unknown as Point;
}

function movingCells(mesh: Mesh | VolumeMesh, regions: RegionNames, place: string): Uint8Array {
  const named = new Set(readRegionNames(mesh, regions, `${place}.regions`)),
    moves = new Uint8Array(mesh.zones.length);
  for (const piece of mesh.topology.pieces(indicesWhere(moves.length, () => true))) {
    if (piece.some((cell) => named.has(cell))) { for (const cell of piece) moves[cell] = 1; }
  }
  if (moves.includes(0)) return moves;
  throw new InputError(
    `${place}: all of the mesh hangs together with its regions. Mesh the part that moves on its own, and put the two ` +
      "together with joinMeshes.",
  );
}

export function readMotion(
  options: MotionOptions | undefined,
  mesh: Mesh | VolumeMesh,
  axisymmetric: boolean,
): Motion | undefined {
  if (options === undefined) return undefined;
  const place = "solve: motion",
    straight = options?.along !== undefined,
    heavy = straight ? "mass" : "inertia";
  const free = options?.[heavy] !== undefined,
    [length, force, mass] = straight ? ["m", "N", "kg"] : ["rad", "N m", "kg m^2"];
  checkKeys(options, [
    "regions",
    "along",
    "position",
    "speed",
    heavy,
    ...free ? ["damping", "load", "stops"] : [],
  ], place);
  if (straight && mesh instanceof VolumeMesh) {
    throw new InputError(`${place}: in 3D a part can only turn about z. Leave along out.`);
  }
  const along = straight ? Array.from(readDirection(options.along, 2, `${place}.along`)) : undefined;
  if (axisymmetric && along?.[0] !== 0) {
    throw new InputError(`${place} must be along the axis. Give along: [0, 1].`);
  }
  const given = options.position ?? 0,
    position = readSource(given, length, `${place}.position`),
    start = position.at(0);
  const startSpeed = readNumber(options.speed ?? 0, `${length}/s`, `${place}.speed`),
    timed = typeof given === "function" || Object.hasOwn(Object(given), "t") ||
      Object.hasOwn(Object(given), "peak");
  if (timed && (free || options.speed !== undefined)) {
    throw new InputError(
      `${place} has its position at all times, so it takes no speed or ${heavy}. Give only where it starts.`,
    );
  }
  const damping = readNumber(options.damping ?? 0, `${force} s/${length}`, `${place}.damping`, NOT_NEGATIVE),
    { load = 0 } = options;
  const stops = options.stops === undefined
    ? [-Infinity, Infinity]
    : readSamples(options.stops, length, `${place}.stops`);
  if (stops.length !== 2 || !(stops[0] <= start && start <= stops[1])) {
    throw new InputError(
      `${place}.stops is ${show(options.stops)}. Give two positions, with the start between them.`,
    );
  }
  const constant = typeof load === "function" ? 0 : readNumber(load, force, `${place}.load`);
  return {
    moves: movingCells(mesh, options.regions, place),
    along,
    start,
    startSpeed,
    rests: !free && !timed && startSpeed === 0,
    timed,
    path: free ? undefined : (time) => position.at(time) + startSpeed * time,
    mass: free ? readNumber(options[heavy], mass, `${place}.${heavy}`, POSITIVE) : Infinity,
    load: (time, at, speed) =>
      (typeof load === "function"
        ? readNumber(load(time, at, speed), force, `${place}.load at t = ${formatNumber(time)} s`)
        : constant) - damping * speed,
    stops,
  };
}
