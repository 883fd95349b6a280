import { InputError, show } from "../numerics/errors.ts";
import { Mesh, meshData, type Named } from "./mesh.ts";
import { VolumeMesh } from "./volume/volume_mesh.ts";

/** The lists one after the other, with those of part n raised by `shifts[n]`. A −1 stays. */
function chained(lists: ArrayLike<number>[], shifts: number[]): Int32Array {
  return Int32Array.from(
    lists.flatMap((list, n) => Array.from(list, (value) => value < 0 ? value : value + shifts[n])),
  );
}

const startsOf = (counts: number[]): number[] =>
  counts.map((_, n) => counts.slice(0, n).reduce((total, count) => total + count, 0));

/** Entries of one name become one, and all are numbered anew. */
function merged<Entry extends Named>(
  lists: (readonly Entry[])[],
  itemsOf: (entry: Entry) => ArrayLike<number>,
  shifts: number[],
): (Named & { items: Int32Array })[] {
  return [...new Set(lists.flat().map(({ name }) => name))].map((name, n) => (
    {
      name,
      number: n + 1,
      items: chained(
        lists.map((list) =>
          list.filter((entry) => entry.name === name).flatMap((entry) => Array.from(itemsOf(entry)))
        ),
        shifts,
      ),
    }
  ));
}

/**
 * Meshes that were made apart, as one in which they share no nodes: for `interfaces` between them, or a `motion` of one.
 * Regions, curves and surfaces of the same name become one.
 *
 * @example
 * ```ts
 * const rotor = createMesh({ rotor: circle({ radius: 0.02 }) });
 * const stator = createMesh({ stator: circle({ radius: 0.04, innerRadius: 0.02 }) });
 * joinMeshes(rotor, stator).curves.map(({ name }) => name);
 * ```
 */
export function joinMeshes<Kind extends Mesh | VolumeMesh>(...meshes: Kind[]): Kind {
  if (meshes.length < 2 || ![Mesh, VolumeMesh].some((kind) => meshes.every((mesh) => mesh instanceof kind))) {
    throw new InputError(`joinMeshes: got ${show(meshes)}. Give two or more meshes, all 2D or all 3D.`);
  }
  const nodes = startsOf(meshes.map(({ nodeCount }) => nodeCount));
  const zones = startsOf(
    meshes.map(({ regions }) => 1 + Math.max(...regions.flatMap((region) => region.zones))),
  );
  const shared = {
    points: Float64Array.from(meshes.flatMap(({ points }) => [...points])),
    zones: chained(meshes.map((mesh) => mesh.zones), zones),
    regions: merged(meshes.map(({ regions }) => regions), (region) => region.zones, zones).map((
      { items, ...named },
    ) => ({ ...named, zones: [...items] })),
    order: meshes.some(({ order }) => order === 2) ? 2 as const : 1 as const,
  };
  if (meshes[0] instanceof Mesh) {
    const parts = (meshes as Mesh[]).map(meshData);
    return new Mesh({
      ...shared,
      polygons: parts.some(({ polygons }) => polygons)
        ? chained(
          parts.map(({ polygons, zones }) => polygons ?? zones.map((_, t) => t)),
          startsOf(parts.map(({ zones }) => zones.length)),
        )
        : undefined,
      triangles: chained(parts.map(({ triangles }) => triangles), nodes),
      curves: merged(parts.map(({ curves }) => curves), ({ edges }) => edges, nodes).map((
        { items, ...named },
      ) => ({ ...named, edges: items })),
      bends: parts.flatMap(({ bends }, n) =>
        bends.map(([from, to, middle]): typeof bends[0] => [from + nodes[n], to + nodes[n], middle])
      ),
    }) as Kind;
  }
  const parts = (meshes as VolumeMesh[]).map(({ data }) => data);
  return new VolumeMesh({
    ...shared,
    starts: chained(
      parts.map(({ starts }, n) => starts.subarray(n && 1)),
      startsOf(parts.map(({ corners }) => corners.length)),
    ),
    corners: chained(parts.map(({ corners }) => corners), nodes),
    surfaces: merged(parts.map(({ surfaces }) => surfaces), ({ corners }) => corners, nodes).map((
      { items, ...named },
    ) => ({ ...named, corners: items })),
    bentEdges: chained(parts.map(({ bentEdges }) => bentEdges), nodes),
    bends: Float64Array.from(parts.flatMap(({ bends }) => [...bends])),
  }) as Kind;
}
