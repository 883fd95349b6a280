/** A problem as plain data: all that lays out its unknowns, without the user's functions. */
import type { Material } from "../../materials/contract.ts";
import { customMaterial } from "../../materials/custom.ts";
import { EddyField } from "../../materials/lamination.ts";
import { isMaterial, Model } from "../../materials/model.ts";
import { parseModel } from "../../materials/storage.ts";
import { Mesh, type MeshData, meshData } from "../../mesh/mesh.ts";
import { centroidAt } from "../../mesh/point.ts";
import { isList } from "../../numerics/arguments.ts";
import { InputError } from "../../numerics/errors.ts";
import { carriesUnit } from "../../numerics/units.ts";
import { type Device, type Problem, readProblem } from "../problem/problem.ts";
import type { RegionOptions } from "../problem/regions.ts";
import type { Coupled } from "../system/equations.ts";

type Entries = Record<string, Record<string, unknown>>;

export interface Outline {
  mesh: MeshData;
  /** A region's material is its stored model, or null if that is the user's own code. */
  problem: Record<string, unknown> & { regions: Entries };
  /** For each region, how its losses are booked. */
  media: { lossless: boolean; sheet?: { classical: number; excess: number; stackingFactor: number } }[];
  method: string;
  order: number;
  probes: unknown;
}

function plain(value: unknown): unknown {
  if (carriesUnit(value)) return String(value);
  if (isList(value)) return Array.from(value, plain);
  return typeof value === "object" && value
    ? Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, plain(entry)]))
    : value;
}

const isZero = (source: unknown): boolean =>
  (typeof source === "number" || carriesUnit(source)) && parseFloat(String(source)) === 0;

/** What stands for each setting that may be a function. Only its presence shapes the equations. */
const STAND_INS: Record<string, (value: never) => unknown> = {
  current: () => 0,
  voltage: () => 0,
  flux: () => 0,
  mmf: () => 0,
  closed: () => true,
  reluctivity: () => ({ re: 1 }),
  rollingDirection: () => 0,
  field: (parts: unknown[]) => Array.from(parts, (part) => isZero(part) ? 0 : 1),
  material(material: Material): unknown {
    try {
      return material instanceof Model ? JSON.stringify(material) : null;
    } catch {
      return null;
    }
  },
};

function outlined(entries: Record<string, unknown> = {}): Entries {
  return Object.fromEntries<Entries[string]>(
    Object.entries(entries).map(([name, given]) => {
      const options = isMaterial(given) ? { material: given } : given;
      if (typeof options !== "object") return [name, options as Entries[string]];
      const settings = Object.entries(options!).filter(([, value]) => value !== undefined);
      return [
        name,
        Object.fromEntries(settings.map(([key, value]) => [key, (STAND_INS[key] ?? plain)(value as never)])),
      ];
    }),
  );
}

/** Takes a problem that has been checked. The mesh is shared, and not copied. */
export function outlineOf(
  problem: Problem,
  device: Device,
  method: string,
  order: number,
  probes: unknown,
): Outline {
  const { mesh, symmetry, depth, regions, windings, circuit, boundaries } = problem;
  return {
    mesh: meshData(mesh),
    problem: {
      symmetry,
      depth: plain(depth),
      regions: outlined(regions),
      windings: outlined(windings),
      circuit: outlined(circuit),
      boundaries: outlined(boundaries),
    },
    media: device.regions.map(({ lossless, sheet }) => (
      {
        lossless,
        sheet: sheet &&
          {
            classical: sheet.eddyField.classical,
            excess: sheet.eddyField.excess,
            stackingFactor: sheet.stackingFactor,
          },
      }
    )),
    method,
    order,
    probes: plain(probes),
  };
}

/** The angle of the material's x axis in each triangle. */
export function anglesOf({ device, coupled }: { device: Device; coupled: Coupled }): Float64Array {
  const all = new Float64Array(device.mesh.triangleCount);
  for (const { cells, angles } of coupled.field.magnetic) {
    angles?.forEach((angle, cell) => all[cells![cell]] = angle);
  }
  return all;
}

const UNSAVED = customMaterial({
  input: "b",
  respond(): void {
    throw new InputError(
      "This needs a material that is your own code, which the file does not hold. Solve the problem again.",
    );
  },
});

export function deviceOf(outline: Outline, angles: Float64Array): Device {
  const mesh = new Mesh(outline.mesh);
  let byPlace: Map<string, number> | undefined;
  const angleAt = (x: number, y: number): number => {
    byPlace ??= new Map(
      Array.from(
        angles,
        (angle, triangle) => [String(centroidAt(mesh.points, mesh.triangles, triangle)), angle],
      ),
    );
    return byPlace.get(String([x, y]))!;
  };
  const regions = Object.entries(outline.problem.regions).map((
    [name, options],
  ): [string, RegionOptions] => [name, {
    ...options,
    ..."material" in options &&
      { material: options.material === null ? UNSAVED : parseModel(options.material as string) },
    ..."rollingDirection" in options && { rollingDirection: angleAt },
  }]);
  const device = readProblem({ ...outline.problem, mesh, regions: Object.fromEntries(regions) });
  outline.media.forEach(({ lossless, sheet }, n) => {
    const eddyField = sheet && new EddyField(sheet.classical, sheet.excess);
    Object.assign(device.regions[n], {
      lossless,
      sheet: sheet && { eddyField, stackingFactor: sheet.stackingFactor },
    });
  });
  return device;
}
