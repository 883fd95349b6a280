/** Contours and edges of a mesh, as SVG paths. */
import type { Mesh } from "../../mesh/mesh.ts";
import { between, type Point, pointAt } from "../../mesh/point.ts";
import type { Frame } from "../chart.ts";

/** Segments between keys, joined into as few strokes as may be. Those out of sight are left out. */
function pathOf(segments: [number, number][], placeOf: (key: number) => Point, frame: Frame): string {
  const pixels = new Map<number, Point>(), ends = new Map<number, number[]>();
  const pixelOf = (key: number): Point =>
    pixels.get(key) ?? pixels.set(key, [frame.x(placeOf(key)[0]), frame.y(placeOf(key)[1])]).get(key)!;
  for (const [from, to] of segments) {
    const [ax, ay] = pixelOf(from), [bx, by] = pixelOf(to);
    if (Math.max(ax, bx) < frame.left || Math.min(ax, bx) > frame.left + frame.width) continue;
    if (Math.max(ay, by) < frame.top || Math.min(ay, by) > frame.top + frame.height) continue;
    for (const [one, other] of [[from, to], [to, from]]) {
      (ends.get(one) ?? ends.set(one, []).get(one)!).push(other);
    }
  }
  const keys = [...ends.keys()];
  let path = "";
  for (const start of [...keys.filter((key) => ends.get(key)!.length % 2), ...keys]) {
    while (ends.get(start)!.length > 0) {
      let [x, y] = pixelOf(start).map((value) => Math.round(10 * value));
      path += `M${x / 10} ${y / 10}l`;
      for (let key = start, next; (next = ends.get(key)!.pop()) !== undefined; key = next) {
        const back = ends.get(next)!, [toX, toY] = pixelOf(next).map((value) => Math.round(10 * value));
        back.splice(back.indexOf(key), 1);
        if (back.length > 0 && Math.abs(toX - x) + Math.abs(toY - y) < 10) continue;
        path += `${(toX - x) / 10} ${(toY - y) / 10} `;
        [x, y] = [toX, toY];
      }
    }
  }
  return path.replace(/ (?=[-M]|$)/g, "");
}

/** The sides that pass a test, each once. */
export function sidesPath(mesh: Mesh, chosen: (side: number, twin: number) => boolean, frame: Frame): string {
  const segments: [number, number][] = [];
  mesh.topology.twins.forEach((twin, side) => {
    if (twin < side && chosen(side, twin)) segments.push([mesh.triangles[side], mesh.topology.end(side)]);
  });
  return pathOf(segments, (node) => pointAt(mesh.points, node), frame);
}

const QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]];

/** Contours at (n + ½)·`spacing` + `base` of values at the nodes of cells, which have three nodes or six. */
export function contourPath(
  { points, cells, width }: { points: Float64Array; cells: Int32Array; width: number },
  values: Float64Array,
  base: number,
  spacing: number,
  frame: Frame,
): string {
  const heights = values.map((value) => (value - base) / spacing - 0.5),
    levels = new Map<number, [number, number][]>(),
    count = values.length;
  for (let first = 0; first < cells.length; first += width) {
    for (const corners of width === 3 ? [[0, 1, 2]] : QUARTERS) {
      const nodes = corners.map((k) => cells[first + k]), own = nodes.map((node) => heights[node]);
      for (
        let level = Math.max(-500, Math.floor(Math.min(...own)) + 1);
        level <= Math.min(500, Math.max(...own));
        level++
      ) {
        const crossings = nodes.flatMap((node, k) => {
          const next = nodes[(k + 1) % 3];
          return heights[node] < level !== heights[next] < level
            ? Math.min(node, next) * count + Math.max(node, next)
            : [];
        });
        (levels.get(level) ?? levels.set(level, []).get(level)!).push(crossings as [number, number]);
      }
    }
  }
  return Array.from(levels, ([level, segments]) =>
    pathOf(segments, (key) => {
      const from = Math.floor(key / count), to = key % count;
      return between(
        pointAt(points, from),
        pointAt(points, to),
        (level - heights[from]) / (heights[to] - heights[from]),
      );
    }, frame)).join("");
}
