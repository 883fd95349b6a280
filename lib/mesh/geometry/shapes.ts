import { checkKeys, isList, POSITIVE, readNumber, readSamples } from "../../numerics/arguments.ts";
import { sum } from "../../numerics/arrays.ts";
import { InputError, show } from "../../numerics/errors.ts";
import type { Quantity } from "../../numerics/units.ts";
import { distance, type Point, type Position, readPoint, showPoint } from "../point.ts";
import { Arc, contacts, type Edge, Segment } from "./edges.ts";

/** What every shape takes. */
export interface ShapeOptions {
  holes?: Shape | readonly Shape[];
  size?: Quantity;
  edgeSize?: Quantity;
  edges?: Record<string, string> | readonly string[];
}

const SHAPE_KEYS = ["holes", "size", "edgeSize", "edges"];

export function readShapes(value: unknown, place: string): Shape[] {
  const list = Array.isArray(value) ? value : [value];
  if (list.every((entry) => entry instanceof Shape)) return [...list];
  throw new InputError(`${place} is ${show(value)}. Give a rectangle, circle or polygon, or a list of them.`);
}

/** A closed outline, less its holes. */
export class Shape {
  /** The edges by their own names, such as "left". */
  readonly edges: ReadonlyMap<string, Edge>;
  /** The user's names for some of them. */
  readonly names: ReadonlyMap<string, string>;
  readonly holes: readonly Shape[];
  readonly size?: number;
  readonly edgeSize?: number;

  constructor(edges: Record<string, Edge>, options: ShapeOptions, place: string) {
    this.edges = new Map(Object.entries(edges));
    this.holes = readShapes(options.holes ?? [], `${place}: holes`);
    [this.size, this.edgeSize] = (["size", "edgeSize"] as const).map((key) =>
      options[key] === undefined ? undefined : readNumber(options[key], "m", `${place}: ${key}`, POSITIVE)
    );
    const names = isList(options.edges) ? { ...options.edges } : options.edges ?? {};
    checkKeys(names, Object.keys(edges), `${place}: edges`);
    this.names = new Map(Object.entries(names).map(([edge, name]) => [edge, String(name)]));
  }

  /** The area within the outline, negative if that runs clockwise. */
  get signedArea(): number {
    return sum(Array.from(this.edges.values(), ({ area }) => area));
  }

  get perimeter(): number {
    return sum(Array.from(this.edges.values(), ({ length }) => length));
  }
}

function readSpan(value: unknown, place: string): [number, number] {
  const [from, to] = readPoint(value, place);
  if (from === to) {
    throw new InputError(`${place} is ${show(value)}, which has no width. Give two different ends.`);
  }
  return [Math.min(from, to), Math.max(from, to)];
}

const joined = (corners: Point[]): Segment[] =>
  corners.map((from, n) => new Segment(from, corners[(n + 1) % corners.length]));

/**
 * A rectangle for `createMesh`. Its edges are "bottom", "right", "top" and "left".
 *
 * @param options.x Its two ends along x. Also `y`.
 * @param options.holes Shapes to cut out of it.
 * @param options.size The length of the elements in it. `edgeSize` is that along its edges, for skin effect.
 * @param options.edges Your own names for edges, as in `{ left: "inlet" }`.
 * @example
 * ```ts
 * rectangle({ x: [0, "60 mm"], y: [0, "80 mm"], holes: rectangle({ x: [0.02, 0.04], y: [0.02, 0.06] }) });
 * ```
 */
export function rectangle(options: { x: Position; y: Position } & ShapeOptions): Shape {
  checkKeys(options, ["x", "y", ...SHAPE_KEYS], "rectangle");
  const [x0, x1] = readSpan(options.x, "rectangle: x"), [y0, y1] = readSpan(options.y, "rectangle: y");
  const [bottom, right, top, left] = joined([[x0, y0], [x1, y0], [x1, y1], [x0, y1]]);
  return new Shape({ bottom, right, top, left }, options, "rectangle");
}

/** The options of {@linkcode circle}. */
export interface CircleOptions extends ShapeOptions {
  radius: Quantity;
  centre?: Position;
  innerRadius?: Quantity;
  angles?: readonly Quantity[];
}

/**
 * A disc, a ring, or a sector of either, for `createMesh`. Its edges are "rim", "bore", "start" and "end". It takes
 * `holes`, `size`, `edgeSize` and `edges` as `rectangle` does.
 *
 * @param options.radius Also `innerRadius`, and `centre`, by default the origin.
 * @param options.angles From where to where a sector runs, anticlockwise from the x axis.
 * @example
 * ```ts
 * circle({ radius: "50 mm", angles: ["-90 deg", "90 deg"] }); // a sphere, in an axisymmetric problem
 * ```
 */
export function circle(options: CircleOptions): Shape {
  const place = "circle";
  checkKeys(options, ["radius", "centre", "innerRadius", "angles", ...SHAPE_KEYS], place);
  const centre = readPoint(options.centre ?? [0, 0], `${place}: centre`);
  const radius = readNumber(options.radius, "m", `${place}: radius`, POSITIVE);
  const inner = readNumber(options.innerRadius ?? 0, "m", `${place}: innerRadius`, {
    atLeast: 0,
    below: radius,
  });
  const [start, end, ...more] = readSamples(options.angles ?? [0, 2 * Math.PI], "rad", `${place}: angles`, 2);
  if (more.length > 0 || end <= start || end - start > 2 * Math.PI + 1e-9) {
    throw new InputError(
      `${place}: angles is ${
        show(options.angles)
      }. Give two rising angles within one turn, in radians or as "90 deg".`,
    );
  }
  const rim = new Arc(centre, radius, start, end - start), bore = new Arc(centre, inner, end, start - end);
  const sides = { end: new Segment(rim.at(1), bore.at(0)), start: new Segment(bore.at(1), rim.at(0)) };
  return new Shape(
    { rim, ...inner > 0 && { bore }, ...end - start < 2 * Math.PI - 1e-9 && sides },
    options,
    place,
  );
}

/**
 * A polygon for `createMesh`. Edge "0" runs from the first corner to the second, and so on; `edges` may be a list of
 * your own names for them. It takes `holes`, `size` and `edgeSize` as `rectangle` does.
 *
 * @example
 * ```ts
 * polygon([[0, 0], [2, 0], [0, 1]], { edges: ["base", "slope", "side"] });
 * ```
 */
export function polygon(corners: readonly Position[], options: ShapeOptions = {}): Shape {
  checkKeys(options, SHAPE_KEYS, "polygon");
  const points = Array.from(
    isList(corners) ? corners : [],
    (corner, n) => readPoint(corner, `polygon: corner ${n}`),
  );
  if (points.length > 3 && distance(points[0], points.at(-1)!) === 0) points.pop();
  if (points.length < 3) {
    throw new InputError(`polygon: the corners are ${show(corners)}. Give three points or more.`);
  }
  const edges = joined(points), tolerance = 1e-10 * sum(edges.map(({ length }) => length));
  edges.forEach((edge, n) => {
    if (edge.length <= tolerance) {
      throw new InputError(`polygon: corner ${n} is the same as the next. Leave one out.`);
    }
    for (let other = 0; other < n; other++) {
      const corner = other === n - 1
        ? edge.from
        : other === 0 && n === edges.length - 1
        ? edge.to
        : undefined;
      const at = contacts(edge, edges[other], tolerance).find((point) =>
        !corner || distance(point, corner) > tolerance
      );
      if (!at) continue;
      throw new InputError(
        `polygon: edges ${other} and ${n} meet at ${
          showPoint(at)
        }. List the corners in their order around the shape.`,
      );
    }
  });
  return new Shape(Object.fromEntries(edges.entries()), options, "polygon");
}
