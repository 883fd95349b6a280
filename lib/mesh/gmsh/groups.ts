/** Gmsh's physical groups. */
import type { MeshRegion, Named } from "../mesh.ts";
import type { Block, GmshFile } from "./parse.ts";

/** Those of one dimension, each with the indices of its blocks. Without any, nothing has a name. */
export function groupsOf(blocks: Block[], { names }: GmshFile): (Named & { members: number[] })[] {
  return [...new Set(blocks.flatMap(({ groups }) => groups))].sort((a, b) => a - b).map((number) => ({
    name: names.get(`${blocks[0].dimension} ${number}`) ?? String(number),
    number,
    members: blocks.flatMap(({ groups }, n) => groups.includes(number) ? n : []),
  }));
}

/** Each block is a zone. Those in no group are the region "0". */
export function regionsOf(blocks: Block[], file: GmshFile): MeshRegion[] {
  const regions = groupsOf(blocks, file).map(({ members, ...named }) => ({ ...named, zones: members }));
  const unnamed = blocks.flatMap(({ groups }, zone) => groups.length > 0 ? [] : zone);
  return unnamed.length > 0 ? [...regions, { name: "0", number: 0, zones: unnamed }] : regions;
}
