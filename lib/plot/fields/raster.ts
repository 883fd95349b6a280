/** Values on triangles as a bitmap in the SVG, which stays small and free of seams however fine the mesh. */
import { Buffer } from "node:buffer";
import { crc32, deflateSync } from "node:zlib";
import type { Frame } from "../chart.ts";

function chunk(name: string, data: Uint8Array): Buffer {
  const body = Buffer.concat([Buffer.from(name), data]), whole = Buffer.alloc(body.length + 8);
  whole.writeUInt32BE(data.length);
  whole.set(body, 4);
  whole.writeUInt32BE(crc32(body), body.length + 4);
  return whole;
}

/** `rows` has a zero before each row of indices into the palette, of which 0 is clear. */
function palettePng(rows: Uint8Array, width: number, height: number, palette: string[]): Buffer {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 3, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    chunk("IHDR", header),
    chunk("PLTE", Buffer.from(["#ffffff", ...palette].join("").replaceAll("#", ""), "hex")),
    chunk("tRNS", Uint8Array.of(0)),
    chunk("IDAT", deflateSync(rows)),
    chunk("IEND", new Uint8Array()),
  ]);
}

/** Triangles in a plane. */
export interface Flat {
  points: Float64Array;
  triangles: Int32Array;
}

/** Visits each dot of a bitmap that a triangle covers, with the triangle's first corner and the shares of the other two. */
export function scan(
  { points, triangles }: Flat,
  frame: Frame,
  width: number,
  height: number,
  visit: (x: number, y: number, corner: number, u: number, v: number) => void,
): void {
  const dots = points.map((value, k) =>
    k & 1
      ? (frame.y(value) - frame.top) * height / frame.height - 0.5
      : (frame.x(value) - frame.left) * width / frame.width - 0.5
  );
  for (let k = 0; k < triangles.length; k += 3) {
    const ax = dots[2 * triangles[k]], ay = dots[2 * triangles[k] + 1];
    const bx = dots[2 * triangles[k + 1]] - ax, by = dots[2 * triangles[k + 1] + 1] - ay;
    const cx = dots[2 * triangles[k + 2]] - ax,
      cy = dots[2 * triangles[k + 2] + 1] - ay,
      perArea = 1 / (bx * cy - by * cx);
    const left = Math.max(0, Math.ceil(ax + Math.min(0, bx, cx))),
      right = Math.min(width - 1, ax + Math.max(0, bx, cx));
    for (
      let y = Math.max(0, Math.ceil(ay + Math.min(0, by, cy)));
      y <= Math.min(height - 1, ay + Math.max(0, by, cy));
      y++
    ) {
      for (let x = left; x <= right; x++) {
        const u = ((x - ax) * cy - (y - ay) * cx) * perArea, v = (bx * (y - ay) - by * (x - ax)) * perArea;
        if (u >= -1e-9 && v >= -1e-9 && u + v <= 1 + 1e-9) visit(x, y, k, u, v);
      }
    }
  }
}

/** `rows` is as for the PNG. */
export function imageOf(
  rows: Uint8Array,
  width: number,
  height: number,
  palette: string[],
  frame: Frame,
): string {
  return `<image x="${frame.left}" y="${frame.top}" width="${frame.width}" height="${frame.height}" preserveAspectRatio="none" ` +
    `href="data:image/png;base64,${palettePng(rows, width, height, palette).toString("base64")}"/>`;
}

/** `shades` has a place in the palette for each corner of each triangle. `density` is in dots for each pixel. */
export function paint(
  flat: Flat,
  shades: Float64Array,
  palette: string[],
  frame: Frame,
  density: number,
): string {
  const width = Math.ceil(frame.width * density),
    height = Math.ceil(frame.height * density),
    rows = new Uint8Array((width + 1) * height);
  scan(flat, frame, width, height, (x, y, k, u, v) => {
    const shade = shades[k] + u * (shades[k + 1] - shades[k]) + v * (shades[k + 2] - shades[k]);
    rows[y * (width + 1) + 1 + x] = 1 + Math.max(0, Math.min(palette.length - 1, Math.floor(shade)));
  });
  return imageOf(rows, width, height, palette, frame);
}
