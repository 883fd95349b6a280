import { OUTLINE } from "../../../mesh/mesh.ts";
import { showFace } from "../../../mesh/volume/cell_map.ts";
import { findFaces, type VolumeMesh } from "../../../mesh/volume/volume_mesh.ts";
import { isList } from "../../../numerics/arguments.ts";
import { InputError, show } from "../../../numerics/errors.ts";
import { entriesOf } from "../regions.ts";
import { type Drive, readSource, type Source } from "../source.ts";

/** What holds on a surface. */
export type SurfaceOptions = "flux-wall" | "flux-gate" | { field: readonly Drive[] };

export interface Surfaces {
  boundaries: { name: string; field?: Source[] }[];
  /** Faces. Those of the outline that nothing names are gates. */
  walls: Int32Array;
  gates: Int32Array;
  applied: Int32Array;
}

function readField(given: unknown, place: string, frequency?: number): Source[] {
  const { field, ...rest } = (typeof given === "object" && given || {}) as { field?: unknown };
  if (isList(field) && field.length === 3 && Object.keys(rest).length === 0) {
    return Array.from(field, (part, n) => readSource(part, "T", `${place}.field[${n}]`, frequency));
  }
  throw new InputError(
    `${place} is ${show(given)}. In 3D give "flux-wall", "flux-gate" or { field: [bx, by, bz] }; ` +
      "for open space, put a flux wall some five times the device's size away.",
  );
}

/** Each face has at most one condition. "outline" stands for all of the outline that no other entry names, but the `exempt` faces of interfaces. */
export function readSurfaces(
  mesh: VolumeMesh,
  given: Record<string, SurfaceOptions> | undefined,
  exempt: Set<number>,
  frequency?: number,
): Surfaces {
  const entries = entriesOf(given, "solve: boundaries"), { outline, sides } = mesh.topology;
  const listed = (entries.length > 0 ? entries : [[OUTLINE, "flux-wall"]]).sort(([a], [b]) =>
    Number(a === OUTLINE) - Number(b === OUTLINE)
  );
  const taken = new Map<number, number>(), walls: number[] = [], applied: number[] = [];
  const boundaries = listed.map(([name, options], n) => {
    const place = `solve: boundaries.${name}`;
    const field = options === "flux-wall" || options === "flux-gate"
      ? undefined
      : readField(options, place, frequency);
    for (const face of findFaces(mesh, name, "solve: boundaries")) {
      if (exempt.has(face) || taken.has(face) && (name === OUTLINE || taken.get(face) === n)) continue;
      if (taken.has(face)) {
        throw new InputError(
          `${place} shares a face with "${listed[taken.get(face)!][0]}" at ${
            showFace(mesh, face)
          }. Give each face one condition.`,
        );
      }
      if (sides[2 * face + 1] >= 0 && options !== "flux-wall") {
        throw new InputError(
          `${place} runs inside the mesh at ${
            showFace(mesh, face)
          }. Only "flux-wall" can; name a surface of the outline.`,
        );
      }
      taken.set(face, n);
      if (options !== "flux-gate") (field ? applied : walls).push(face);
    }
    return { name, field };
  });
  const gates = outline.filter((face) =>
    !exempt.has(face) && (!taken.has(face) || listed[taken.get(face)!][1] === "flux-gate")
  );
  return { boundaries, walls: Int32Array.from(walls), gates, applied: Int32Array.from(applied) };
}
