/** Evenly spaced lines along a field in a plane (Jobard and Lefer, 1997). They show its direction, not its strength. */
import { peak } from "../../numerics/arrays.ts";
import type { Frame } from "../chart.ts";
import { INK } from "../theme.ts";
import { type Flat, scan } from "../fields/raster.ts";

/** In pixels. */
const STEP = 2, SHORTEST = 15;

/** `vectors` has the two components in the plane and the one across it, at each corner. */
export function streamlines(
  flat: Flat,
  vectors: Float64Array,
  count: number,
  frame: Frame,
): string {
  const width = Math.ceil(frame.width),
    height = Math.ceil(frame.height),
    grid = new Float32Array(2 * width * height);
  const least = 1e-4 * peak(vectors), gap = Math.max(frame.width, frame.height) / count, cell = gap / 2;
  scan(flat, frame, width, height, (x, y, k, u, v) => {
    const [a, b, c] = [0, 1, 2].map((i) =>
      (1 - u - v) * vectors[3 * k + i] + u * vectors[3 * k + 3 + i] + v * vectors[3 * k + 6 + i]
    );
    const size = Math.hypot(a, b), scale = size > Math.max(least, 0.1 * Math.abs(c)) ? 1 / size : 0;
    grid[2 * (y * width + x)] = scale * a;
    grid[2 * (y * width + x) + 1] = -scale * b;
  });
  const wayAt = (x: number, y: number): number[] => {
    const at = 2 * (Math.floor(y) * width + Math.floor(x));
    return x < 0 || y < 0 || x >= width || y >= height ? [0, 0] : [grid[at], grid[at + 1]];
  };
  const taken = new Map<number, number[][]>(),
    keyOf = (x: number, y: number): number => 4096 * Math.floor(x / cell) + Math.floor(y / cell);
  const crowded = (x: number, y: number, distance: number): boolean =>
    [-2, -1, 0, 1, 2].some((i) =>
      [-2, -1, 0, 1, 2].some((j) =>
        taken.get(keyOf(x, y) + 4096 * i + j)?.some(([a, b]) => Math.hypot(a - x, b - y) < distance)
      )
    );
  const trace = (start: number[], sign: number): number[][] => {
    const line = [start];
    for (let [x, y] = start, last = wayAt(x, y); line.length < 2000;) {
      const [dx, dy] = wayAt(x, y), way = wayAt(x + sign * STEP * dx / 2, y + sign * STEP * dy / 2);
      [x, y] = [x + sign * STEP * way[0], y + sign * STEP * way[1]];
      if (way[0] * last[0] + way[1] * last[1] <= 0.05 || crowded(x, y, cell)) break;
      if (line.length > 8 && Math.hypot(x - start[0], y - start[1]) < 1.5 * STEP) return [...line, start];
      if (line.length > 12 && line.slice(0, -12).some(([a, b]) => Math.hypot(a - x, b - y) < STEP)) break;
      line.push([x, y]);
      last = way;
    }
    return line;
  };
  const seeds = [[width / 2, height / 2]];
  for (let y = gap / 2; y < height; y += cell) for (let x = gap / 2; x < width; x += cell) seeds.push([x, y]);
  let path = "", heads = "";
  for (const seed of seeds) {
    if (crowded(seed[0], seed[1], 0.95 * gap)) continue;
    const ahead = trace(seed, 1), closed = ahead.length > 1 && ahead.at(-1) === seed;
    const line = closed ? ahead : [...trace(seed, -1).slice(1).reverse(), ...ahead];
    if (line.length < SHORTEST) continue;
    for (const [x, y] of line) {
      (taken.get(keyOf(x, y)) ?? taken.set(keyOf(x, y), []).get(keyOf(x, y))!).push([x, y]);
    }
    const place = ([x, y]: number[]): string =>
      `${(frame.left + x).toFixed(1)},${(frame.top + y).toFixed(1)}`;
    const [x, y] = line[line.length >> 1], [dx, dy] = wayAt(x, y);
    path += `M${line.filter((_, n) => n % 2 === 0 || n === line.length - 1).map(place).join("L")}`;
    heads += `M${
      [[3.5, 0], [-2.5, 2.3], [-2.5, -2.3]].map(([a, b]) => place([x + a * dx - b * dy, y + a * dy + b * dx]))
        .join("L")
    }Z`;
  }
  return path &&
    `<path aria-label="lines" d="${path}" fill="none" stroke="${INK}" stroke-width="0.6"/><path d="${heads}" fill="${INK}"/>`;
}
