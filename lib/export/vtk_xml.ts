/** VTK's XML files. */
import { Buffer } from "node:buffer";
import type { Zoned } from "../mesh/mesh.ts";

type Values = Float64Array | Int32Array | Uint8Array;

export function dataArray(name: string, values: Values, components = 1): string {
  const type = values instanceof Float64Array ? "Float64" : values instanceof Int32Array ? "Int32" : "UInt8";
  const bytes = Buffer.concat(
    [Uint32Array.of(values.byteLength), values].map((part) =>
      Buffer.from(part.buffer, part.byteOffset, part.byteLength)
    ),
  );
  return `<DataArray type="${type}" Name="${name}" NumberOfComponents="${components}" format="binary">${
    bytes.toString("base64")
  }</DataArray>\n`;
}

export function document(type: string, content: string): string {
  return `<?xml version="1.0"?>\n<VTKFile type="${type}" version="0.1" byte_order="LittleEndian">\n<${type}>\n${content}</${type}>\n</VTKFile>\n`;
}

/** Points in space, and for each cell its type and the end of its nodes. */
export interface Cells {
  points: Float64Array;
  connectivity: Int32Array;
  offsets: Int32Array;
  types: Uint8Array;
}

export function grid(
  { regions, zones }: Zoned,
  { points, ...cells }: Cells,
  pointData = "",
  cellData = "",
): string {
  const numbers: number[] = [];
  for (const region of regions) for (const zone of region.zones) numbers[zone] ??= region.number;
  return document(
    "UnstructuredGrid",
    `<Piece NumberOfPoints="${points.length / 3}" NumberOfCells="${zones.length}">\n` +
      `<Points>\n${dataArray("points", points, 3)}</Points>\n` +
      `<Cells>\n${
        Object.entries(cells).map(([name, values]) => dataArray(name, values)).join("")
      }</Cells>\n` +
      `<PointData>\n${pointData}</PointData>\n` +
      `<CellData>\n${
        dataArray("region", zones.map((zone) => numbers[zone]))
      }${cellData}</CellData>\n</Piece>\n`,
  );
}
