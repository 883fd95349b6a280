/** Ties between 2D meshes that share no nodes: along an interface, or all over a part that lies on another. */
import { PointLocator } from "../../../mesh/locate.ts";
import { endsOf } from "../../../mesh/mesh.ts";
import { distance, type Point, pointAt, showPoint, turn } from "../../../mesh/point.ts";
import { InputError } from "../../../numerics/errors.ts";
import { lineRule } from "../../../numerics/quadrature.ts";
import { formatNumber } from "../../../numerics/text.ts";
import type { Interface } from "../../problem/interfaces.ts";
import { moved } from "../../problem/motion.ts";
import { isVacuum } from "../../problem/regions.ts";
import type { Combination, Rows, Ties } from "../../system/terms.ts";
import type { MagneticPart } from "../method.ts";
import { type MortarFace, mortarRows, tiesFrom } from "../mortar.ts";
import { alongSide } from "./exterior.ts";
import { chainsOf } from "./periodic.ts";
import type { Space } from "./space.ts";

const RULE = lineRule(3);

/** A place on the master: the side, the share of the way along it, and how many periods away it is. */
interface Foot {
  side: number;
  share: number;
  image: number;
}

/** Takes a point into the span of a master's open chain, by shifts if that is straight and else by turns. */
function wrapper(space: Space, { master, wraps, place }: Interface): (point: Point) => [Point, number] {
  if (!wraps) return (point) => [point, 0];
  const { mesh } = space.device, chains = chainsOf(mesh, master), [chain] = chains;
  const [start] = endsOf(mesh, chain[0]), [, end] = endsOf(mesh, chain.at(-1)!), span = distance(start, end);
  if (chains.length > 1 || span === 0) {
    throw new InputError(`${place} has ends, so it must be one open curve. Leave ends out.`);
  }
  if (chain.every((side) => Math.abs(turn(start, end, endsOf(mesh, side)[0])) < 1e-9 * span * span)) {
    const [dx, dy] = [end[0] - start[0], end[1] - start[1]];
    return ([x, y]) => {
      const image = Math.floor(((x - start[0]) * dx + (y - start[1]) * dy) / span ** 2);
      return [[x - image * dx, y - image * dy], image];
    };
  }
  const angleBetween = ([a, b]: Point, [x, y]: Point): number => Math.atan2(a * y - b * x, a * x + b * y);
  const period = chain.reduce((total, side) => total + angleBetween(...endsOf(mesh, side)), 0);
  return (point) => {
    const angle = angleBetween(start, point), image = Math.floor(angle / period);
    const own = Math.atan2(start[1], start[0]) + angle - image * period, radius = Math.hypot(...point);
    return [[radius * Math.cos(own), radius * Math.sin(own)], image];
  };
}

/** Finds the nearest place on the master. It looks first around the last one. */
function footFinder(space: Space, joint: Interface): (point: Point) => Foot {
  const { mesh } = space.device, sides = chainsOf(mesh, joint.master).flat(), wrap = wrapper(space, joint);
  const ends = sides.map((side) => endsOf(mesh, side));
  const shareOn = (n: number, [x, y]: Point): number => {
    const [[a, b], [c, d]] = ends[n];
    return Math.max(0, Math.min(1, ((x - a) * (c - a) + (y - b) * (d - b)) / ((c - a) ** 2 + (d - b) ** 2)));
  };
  const gapTo = (n: number, point: Point): number => {
    const [[a, b], [c, d]] = ends[n], share = shareOn(n, point);
    return Math.hypot(point[0] - a - share * (c - a), point[1] - b - share * (d - b));
  };
  let last = 0;
  const nearest = (candidates: Iterable<number>, point: Point): number =>
    [...candidates].reduce((best, n) => gapTo(n, point) < gapTo(best, point) ? n : best);
  return (given) => {
    const [point, image] = wrap(given),
      inside = (n: number): boolean => gapTo(n, point) < 0.3 * distance(...ends[n]);
    last = nearest([0, 1, 2, -1, -2].map((shift) => (last + shift + 2 * sides.length) % sides.length), point);
    if (!inside(last) || [0, 1].includes(shareOn(last, point))) last = nearest(sides.keys(), point);
    if (!inside(last)) {
      throw new InputError(
        `${joint.place}: at ${
          showPoint(point)
        } one side has none opposite. Draw the two on each other, and give ends if ` +
          "a part moves out past one.",
      );
    }
    let share = shareOn(last, point);
    for (let iteration = 0; space.order === 2 && mesh.bends.has(sides[last]) && iteration < 2; iteration++) {
      const { place, tangent } = alongSide(space, sides[last], share);
      share += ((point[0] - place[0]) * tangent[0] + (point[1] - place[1]) * tangent[1]) /
        (tangent[0] ** 2 + tangent[1] ** 2);
    }
    return { side: sides[last], share, image };
  };
}

function interfaceRows(space: Space, joint: Interface, held: Set<number>): (position: number) => Rows {
  const { motion } = space.device, find = footFinder(space, joint), { slave, master, wraps, mortar } = joint;
  const sense = motion ? motion.moves[Math.floor(slave[0] / 3)] - motion.moves[Math.floor(master[0] / 3)] : 0;
  const valueAt = ({ side, share, image }: Foot): Combination =>
    alongSide(space, side, share).values.reduce(
      (sum, value, k) => space.add(sum, space.nodesOn(side)[k], value * wraps ** Math.abs(image)),
      new Map(),
    );
  return (position) => {
    const footOf = (side: number, share: number): Foot => {
      const { place } = alongSide(space, side, share);
      return find(sense ? moved(motion!, place, sense * position) : place);
    };
    if (!mortar) {
      return new Map(
        Array.from(slave).flatMap((side) =>
          space.nodesOn(side).flatMap((node, k): [number, Combination][] => {
            const row = Array.from(
              valueAt(footOf(side, [0, 1, 0.5][k])),
              ([unknown, weight]) => [unknown, weight * space.ties.sign(node)] as const,
            );
            return held.has(space.unknownOf(node)) ? [] : [[space.unknownOf(node), new Map(row)]];
          })
        ),
      );
    }
    return mortarRows(
      Array.from(slave, (side): MortarFace => {
        // The side is cut where the master's nodes lie, found by halving.
        const cuts = (from: number, to: number, one: Foot, other: Foot): number[] => {
          if (one.side === other.side && one.image === other.image) return [];
          if (to - from < 1e-5) return [from];
          const middle = (from + to) / 2, foot = footOf(side, middle);
          return [...cuts(from, middle, one, foot), ...cuts(middle, to, foot, other)];
        };
        const ends = [0, ...cuts(1e-6, 1 - 1e-6, footOf(side, 1e-6), footOf(side, 1 - 1e-6)), 1],
          nodes = space.nodesOn(side);
        const points = ends.slice(1).flatMap((to, n) =>
          RULE.points.map(([, s], q) => {
            const share = ends[n] + s * (to - ends[n]), { values, tangent } = alongSide(space, side, share);
            return {
              weight: RULE.weights[q] * (to - ends[n]) * Math.hypot(...tangent),
              values: values.map((value, k) => value * space.ties.sign(nodes[k])),
              master: valueAt(footOf(side, share)),
            };
          })
        );
        return { unknowns: nodes.map((node) => space.unknownOf(node)), points };
      }),
      held,
    );
  };
}

/** A part that is not magnetic takes its potential from the air under it (Klocke, 2004), and adds no energy of its own. */
function overlayRows(space: Space, magnetic: MagneticPart[]): (position: number) => Rows {
  const { mesh, overlay, motion, regions, regionIndex } = space.device,
    locator = new PointLocator(mesh),
    { points } = space.nodes();
  for (
    const { name, material, reluctivity, surface } of new Set(
      Array.from(overlay, (cell) => regions[regionIndex[cell]]),
    )
  ) {
    if (isVacuum(material) && !reluctivity && !surface) continue;
    throw new InputError(
      `solve: motion: "${name}" is magnetic, so it cannot just lie over the air. Let it slide along an interface.`,
    );
  }
  for (const { cells, points: { volumes, perCell } } of magnetic) {
    cells!.forEach((cell, n) => motion!.moves[cell] && volumes.fill(0, n * perCell, (n + 1) * perCell));
  }
  const nodes = new Set(
    Array.from(overlay).flatMap((cell) =>
      Array.from({ length: 3 * space.order }, (_, k) => space.nodeOf(cell, k))
    ),
  );
  return (position) =>
    new Map(Array.from(nodes, (node) => {
      const point = moved(motion!, pointAt(points, node), position),
        place = `solve: motion, at the position ${formatNumber(position)}`;
      return [
        space.unknownOf(node),
        space.valueAt(locator.locate(point, place, (cell) => !motion!.moves[cell])),
      ];
    }));
}

export function tiesOf(space: Space, magnetic: MagneticPart[], held: Set<number>): Ties | undefined {
  const { mesh, interfaces, overlay, motion } = space.device;
  const parts = [
    ...interfaces.map((joint) => interfaceRows(space, joint, held)),
    ...overlay.length > 0 ? [overlayRows(space, magnetic)] : [],
  ];
  const ends = endsOf(mesh, overlay.length > 0 ? 3 * overlay[0] : interfaces[0]?.slave[0] ?? 0);
  return tiesFrom(
    parts,
    motion?.start ?? 0,
    0.02 * distance(...ends) / (motion?.along ? 1 : Math.max(...ends.map((end) => Math.hypot(...end)))),
  );
}
