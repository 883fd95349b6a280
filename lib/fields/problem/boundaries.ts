import { endsOf, findSides, type Mesh, OUTLINE } from "../../mesh/mesh.ts";
import { between, showPoint } from "../../mesh/point.ts";
import { checkKeys, isList, readChoice } from "../../numerics/arguments.ts";
import { InputError, show } from "../../numerics/errors.ts";
import { entriesOf } from "./regions.ts";
import { type Drive, readSource, type Source } from "./source.ts";

/** What holds on a curve. See docs/fields.md. */
export type BoundaryOptions =
  | "flux-wall"
  | "flux-gate"
  | "open"
  | { flux: Drive }
  | { mmf: Drive }
  | { field: readonly Drive[]; open?: boolean }
  | { periodic: string | number; flux?: Drive }
  | { antiperiodic: string | number };

export interface Boundary {
  name: string;
  kind: "wall" | "gate" | "open" | "applied" | "periodic";
  sides: Int32Array;
  /** Into the mesh, through a gate or a periodic edge. */
  flux?: Source;
  /** Anticlockwise along a wall. */
  mmf?: Source;
  /** The two components of a uniform B. */
  field?: Source[];
  partner?: { name: string; sides: Int32Array; sign: number };
}

const WORDS = { "flux-wall": "wall", "flux-gate": "gate", open: "open" } as const;
const FORMS = ["flux", "mmf", "field", "field open", "periodic", "flux periodic", "antiperiodic"];

function readBoundary(mesh: Mesh, name: string, given: unknown, frequency?: number): Boundary {
  const place = `solve: boundaries.${name}`, sides = findSides(mesh, name, "solve: boundaries");
  if (typeof given !== "object") {
    return {
      name,
      sides,
      kind: WORDS[readChoice(given, Object.keys(WORDS) as (keyof typeof WORDS)[], place)],
    };
  }
  checkKeys(given, ["flux", "mmf", "field", "open", "periodic", "antiperiodic"], place);
  if (!FORMS.includes(Object.keys(given!).sort().join(" "))) {
    throw new InputError(
      `${place} is ${show(given)}. Give "flux-wall", "flux-gate", "open", { flux }, { mmf }, { field }, ` +
        "{ field, open }, { periodic } or { antiperiodic }.",
    );
  }
  const options = given as Record<string, unknown>, { field, periodic, antiperiodic } = options;
  if ("mmf" in options) {
    return { name, sides, kind: "wall", mmf: readSource(options.mmf, "A", `${place}.mmf`, frequency) };
  }
  if ("field" in options) {
    if (!isList(field) || field.length !== 2) {
      throw new InputError(`${place}.field is ${show(field)}. Give the two components of B.`);
    }
    const components = Array.from(
      field,
      (part, n) => readSource(part, "T", `${place}.field[${n}]`, frequency),
    );
    return { name, sides, kind: options.open ? "open" : "applied", field: components };
  }
  const flux = "flux" in options ? readSource(options.flux, "Wb", `${place}.flux`, frequency) : undefined;
  if (flux && !("periodic" in options)) return { name, sides, kind: "gate", flux };
  const other = String(periodic ?? antiperiodic), sign = "periodic" in options ? 1 : -1;
  return {
    name,
    sides,
    kind: "periodic",
    flux,
    partner: { name: other, sides: findSides(mesh, other, place), sign },
  };
}

/**
 * Each side has at most one condition. "outline" stands for all of the outline that no other entry names. The `exempt`
 * sides, on the axis or on an interface, need no condition and take none.
 */
export function readBoundaries(
  mesh: Mesh,
  given: Record<string, BoundaryOptions> | undefined,
  exempt: Set<number>,
  frequency?: number,
): Boundary[] {
  const listed = entriesOf(given, "solve: boundaries"), taken = new Map<number, string>();
  const boundaries = (listed.length > 0 ? listed : [[OUTLINE, "flux-wall"]])
    .map(([name, options]) => readBoundary(mesh, name, options, frequency))
    .sort((a, b) => Number(a.name === OUTLINE) - Number(b.name === OUTLINE));
  for (const boundary of boundaries) {
    boundary.sides = boundary.sides.filter((side) =>
      !exempt.has(side) && !(boundary.name === OUTLINE && taken.has(side))
    );
    for (const { name, sides } of [boundary, ...boundary.partner ? [boundary.partner] : []]) {
      for (const side of sides) {
        const refuse = (cause: string, remedy: string): InputError =>
          new InputError(
            `solve: boundaries: "${name}" ${cause} at ${
              showPoint(between(...endsOf(mesh, side), 0.5))
            }. ${remedy}`,
          );
        if (taken.has(side)) {
          throw refuse(`shares an edge with "${taken.get(side)}"`, "Give each edge one condition.");
        }
        if (mesh.topology.twins[side] >= 0 && (boundary.kind !== "wall" || boundary.mmf)) {
          throw refuse("runs inside the mesh", 'Only "flux-wall" can; name a curve of the outline.');
        }
        taken.set(side, name);
      }
    }
  }
  return boundaries;
}
