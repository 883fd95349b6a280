/** Gmsh's formats 2.2 and 4.1, as nodes and blocks of elements. */
import { InputError, show } from "../../numerics/errors.ts";
import { Cursor } from "./cursor.ts";

/** The dimension, the number of nodes and the number of corners of each type of element. */
// deno-fmt-ignore
const TYPES: Record<number, [number, number, number]> = {
  15: [0, 1, 1], 1: [1, 2, 2], 8: [1, 3, 2], 2: [2, 3, 3], 9: [2, 6, 3], 3: [2, 4, 4], 10: [2, 9, 4], 16: [2, 8, 4],
  4: [3, 4, 4], 11: [3, 10, 4], 5: [3, 8, 8], 12: [3, 27, 8], 17: [3, 20, 8],
  6: [3, 6, 6], 13: [3, 18, 6], 18: [3, 15, 6], 7: [3, 5, 5], 14: [3, 14, 5], 19: [3, 13, 5],
};

/** Elements of one type on one entity of the geometry. */
export interface Block {
  dimension: number;
  width: number;
  corners: number;
  /** The physical groups that they belong to. */
  groups: number[];
  labels: number[];
  /** The nodes' tags, `width` for each element. */
  nodes: number[];
}

export interface GmshFile {
  tags: Float64Array;
  /** x, y and z of each node. */
  coordinates: Float64Array;
  blocks: Block[];
  /** By dimension and number, as in "2 11". */
  names: Map<string, string>;
}

function emptyBlock(cursor: Cursor, type: number, groups: number[]): Block {
  if (type in TYPES) {
    const [dimension, width, corners] = TYPES[type];
    return { dimension, width, corners, groups, labels: [], nodes: [] };
  }
  throw new InputError(
    `${cursor.place} has elements of type ${type}, which cannot be read. Mesh with order 1 or 2.`,
  );
}

function readNames(cursor: Cursor, file: GmshFile): void {
  for (let left = cursor.count(Number(cursor.line())); left > 0; left--) {
    const line = cursor.line(), match = /^(\d)\s+(-?\d+)\s+"(.*)"$/.exec(line);
    if (!match) throw cursor.fault(`${show(line)} is no dimension, number and quoted name`);
    file.names.set(`${match[1]} ${match[2]}`, match[3]);
  }
}

function makeRoom(file: GmshFile, count: number): void {
  file.tags = new Float64Array(count);
  file.coordinates = new Float64Array(3 * count);
}

function readNodes2(cursor: Cursor, file: GmshFile): void {
  makeRoom(file, cursor.count(Number(cursor.line())));
  for (let n = 0; n < file.tags.length; n++) {
    file.tags[n] = cursor.integer();
    for (let axis = 0; axis < 3; axis++) file.coordinates[3 * n + axis] = cursor.real();
  }
}

/** An element in several physical groups is listed once for each, and is kept once. */
function readElements2(cursor: Cursor, file: GmshFile): void {
  const blocks = new Map<string, Block & { entity: number }>();
  let type = 0, tags = 0, sameKind = 0, block, last = [NaN, NaN, NaN];
  for (let left = cursor.count(Number(cursor.line())); left > 0; left--) {
    if (cursor.binary && sameKind-- === 0) {
      [type, sameKind, tags] = [cursor.integer(), cursor.count(cursor.integer() - 1), cursor.integer()];
    }
    const label = cursor.integer();
    if (!cursor.binary) [type, tags] = [cursor.integer(), cursor.integer()];
    const group = tags > 0 ? cursor.integer() : 0, entity = tags > 1 ? cursor.integer() : 0;
    for (let n = 2; n < tags; n++) cursor.integer();
    if (!block || type !== last[0] || group !== last[1] || entity !== last[2]) {
      const key = String(last = [type, group, entity]);
      block = blocks.get(key) ?? { ...emptyBlock(cursor, type, group ? [group] : []), entity };
      blocks.set(key, block);
    }
    block.labels.push(label);
    for (let n = 0; n < block.width; n++) block.nodes.push(cursor.integer());
  }
  for (
    const alike of Map.groupBy(blocks.values(), ({ entity, nodes }) => `${entity} ${nodes.slice(0, 4)}`)
      .values()
  ) {
    const [first] = alike,
      isCopy = ({ nodes }: Block): boolean =>
        nodes.length === first.nodes.length && nodes.every((node, k) => node === first.nodes[k]);
    file.blocks.push({ ...first, groups: alike.filter(isCopy).flatMap(({ groups }) => groups) });
    file.blocks.push(...alike.filter((other) => !isCopy(other)));
  }
}

function readEntities(cursor: Cursor, groupsOf: Map<string, number[]>): void {
  const list = (): number[] => Array.from({ length: cursor.count(cursor.size()) }, () => cursor.integer());
  [0, 1, 2, 3].map(() => cursor.count(cursor.size())).forEach((count, dimension) => {
    for (let n = 0; n < count; n++) {
      const entity = cursor.integer();
      for (let k = 0; k < (dimension ? 6 : 3); k++) cursor.real();
      groupsOf.set(`${dimension} ${entity}`, list().map(Math.abs));
      if (dimension) list();
    }
  });
}

function readNodes4(cursor: Cursor, file: GmshFile): void {
  const [blocks, total] = [0, 1, 2, 3].map(() => cursor.size());
  makeRoom(file, cursor.count(total));
  let first = 0;
  for (let left = cursor.count(blocks); left > 0; left--) {
    const [dimension, , parametric] = [0, 1, 2].map(() => cursor.integer());
    const end = first + cursor.count(cursor.size());
    for (let n = first; n < end; n++) file.tags[n] = cursor.size();
    for (; first < end; first++) {
      for (let axis = 0; axis < 3; axis++) file.coordinates[3 * first + axis] = cursor.real();
      for (let k = 0; parametric && k < dimension; k++) cursor.real();
    }
  }
  if (first !== total) throw cursor.fault(`there are ${first} nodes, where ${total} were announced`);
}

function readElements4(cursor: Cursor, file: GmshFile, groupsOf: Map<string, number[]>): void {
  const [blocks] = [0, 1, 2, 3].map(() => cursor.size());
  for (let left = cursor.count(blocks); left > 0; left--) {
    const [dimension, entity, type] = [0, 1, 2].map(() => cursor.integer());
    const block = emptyBlock(cursor, type, groupsOf.get(`${dimension} ${entity}`) ?? []);
    for (let elements = cursor.count(cursor.size()); elements > 0; elements--) {
      block.labels.push(cursor.size());
      for (let n = 0; n < block.width; n++) block.nodes.push(cursor.size());
    }
    file.blocks.push(block);
  }
}

/** Returns whether the format is 4.1. */
function readFormat(cursor: Cursor): boolean {
  if (!cursor.hasMore() || cursor.line() !== "$MeshFormat") {
    throw new InputError(
      `${cursor.place} is no Gmsh mesh: it does not start with $MeshFormat. Make one with Gmsh, or give the .geo file.`,
    );
  }
  const [version, binary, sizeBytes] = cursor.line().split(/\s+/).map(Number);
  if (sizeBytes === undefined && !cursor.hasMore()) throw cursor.truncated();
  if (version !== 4.1 && Math.floor(version) !== 2) {
    throw new InputError(
      `${cursor.place} has format ${version}. Write it with -format msh41 or -format msh22.`,
    );
  }
  cursor.sizeBytes = sizeBytes;
  cursor.binary = binary === 1;
  if (cursor.binary) cursor.littleEndian = cursor.integer() === 1;
  cursor.close(false);
  return version === 4.1;
}

export function parseGmsh(bytes: Uint8Array, place: string): GmshFile {
  const cursor = new Cursor(bytes, place),
    modern = readFormat(cursor),
    groupsOf = new Map<string, number[]>();
  const file: GmshFile = {
    tags: new Float64Array(),
    coordinates: new Float64Array(),
    blocks: [],
    names: new Map(),
  };
  const readers = new Map<string, () => void>([
    ["PhysicalNames", () => readNames(cursor, file)],
    ["Entities", () => readEntities(cursor, groupsOf)],
    ["Nodes", () => (modern ? readNodes4 : readNodes2)(cursor, file)],
    ["Elements", () => (modern ? readElements4 : readElements2)(cursor, file, groupsOf)],
  ]);
  while (cursor.hasMore()) {
    const line = cursor.line();
    if (line[0] !== "$") throw cursor.fault(`${show(line)} follows the end of the section`);
    if (line === "$PartitionedEntities") {
      throw new InputError(`${place} is partitioned. Write it from Gmsh without partitions.`);
    }
    const read = readers.get(cursor.section = line.slice(1));
    read?.();
    cursor.close(!read);
    readers.delete(cursor.section);
  }
  for (const section of ["Nodes", "Elements"].filter((name) => readers.has(name))) {
    throw new InputError(
      `${place} is truncated: it has no $${section}. Copy it again, or write it again from Gmsh.`,
    );
  }
  return file;
}
