/** A problem as plain data: all that lays out its unknowns, without the user's functions. */
import type { Material } from "../../materials/contract.ts";
import { customMaterial } from "../../materials/custom.ts";
import { EddyField } from "../../materials/lamination.ts";
import { isMaterial, Model } from "../../materials/model.ts";
import { parseModel } from "../../materials/storage.ts";
import { Mesh, type MeshData, meshData } from "../../mesh/mesh.ts";
import { centroidAt } from "../../mesh/point.ts";
import { type VolumeData, VolumeMesh } from "../../mesh/volume/volume_mesh.ts";
import { isList } from "../../numerics/arguments.ts";
import { InputError } from "../../numerics/errors.ts";
import { carriesUnit } from "../../numerics/units.ts";
import { Coil, type CoilData } from "../coils/coil.ts";
import type { Choices } from "../methods/volume/volume_method.ts";
import type { Motion } from "../problem/motion.ts";
import { type Device, type Problem, readProblem } from "../problem/problem.ts";
import type { Region, RegionOptions } from "../problem/regions.ts";
import { type Answers, replayed } from "../problem/volume/directions.ts";
import {
  readVolumeProblem,
  type VolumeDevice,
  type VolumeProblem,
} from "../problem/volume/volume_problem.ts";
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
  choices?: Choices;
}

export interface VolumeOutline extends Omit<Outline, "mesh"> {
  mesh: VolumeData;
  /** What the user's functions of the place gave. In the problem each stands as `{ answers: place }`. */
  answers: Answers;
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
  thermal: () => undefined,
  coil: (coils: Coil | Coil[]) => [coils].flat().map(({ data }) => data),
  field: (parts: unknown[]) => Array.from(parts, (part) => isZero(part) ? 0 : 1),
  material(material: Material): unknown {
    try {
      return material instanceof Model ? JSON.stringify(material) : null;
    } catch {
      return null;
    }
  },
};

const OF_PLACE = ["rollingDirection", "sheetNormal", "direction", "density"];

/** `inSpace` is the place of the entries in a 3D problem. */
function outlined(entries: Record<string, unknown> = {}, inSpace?: string): Entries {
  const standIn = (name: string, key: string, value: unknown): unknown =>
    !inSpace || !OF_PLACE.includes(key)
      ? (STAND_INS[key] ?? plain)(value as never)
      : typeof value === "function"
      ? { answers: `${inSpace}.${name}.${key}` }
      : plain(value);
  return Object.fromEntries<Entries[string]>(
    Object.entries(entries).map(([name, given]) => {
      const options = isMaterial(given) ? { material: given } : given;
      if (typeof options !== "object") return [name, options as Entries[string]];
      const settings = Object.entries(options!).filter(([, value]) => value !== undefined);
      return [
        name,
        Object.fromEntries(settings.map(([key, value]) => [key, standIn(name, key, value)])),
      ];
    }),
  );
}

/** Absent unless the problem has them. The motion keeps what is no function. A sinusoid from its start stands for a path. */
function movingOf(
  { interfaces, motion }: Pick<Problem, "interfaces" | "motion">,
  device: { motion?: Motion },
): object {
  const { start, timed } = device.motion ?? {}, position = timed ? { peak: start, frequency: 1 } : start;
  const settings = Object.entries(motion ?? {}).filter(([, value]) => typeof value !== "function");
  return {
    ...interfaces && { interfaces: plain(interfaces) },
    ...motion &&
      { motion: { ...plain(Object.fromEntries(settings)) as object, position } },
  };
}

function mediaOf(regions: Region[]): Outline["media"] {
  return regions.map(({ lossless, sheet }) => (
    {
      lossless,
      sheet: sheet &&
        {
          classical: sheet.eddyField.classical,
          excess: sheet.eddyField.excess,
          stackingFactor: sheet.stackingFactor,
        },
    }
  ));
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
      ...movingOf(problem, device),
    },
    media: mediaOf(device.regions),
    method,
    order,
    probes: plain(probes),
  };
}

export function volumeOutlineOf(
  problem: VolumeProblem,
  device: VolumeDevice,
  method: string,
  order: number,
  probes: unknown,
  choices: Choices,
): VolumeOutline {
  const { regions, windings, circuit, boundaries } = problem, { mesh, copies, answers } = device;
  return {
    mesh: mesh.data,
    problem: {
      copies,
      ...problem.sheets && { sheets: outlined(problem.sheets) },
      regions: outlined(regions, "solve: regions"),
      windings: outlined(windings, "solve: windings"),
      circuit: outlined(circuit),
      boundaries: outlined(boundaries),
      ...movingOf(problem, device),
    },
    media: mediaOf(device.regions),
    method,
    order,
    probes: plain(probes),
    answers,
    choices,
  };
}

/** The angle of the material's x axis in each triangle. */
export function anglesOf(
  { device, coupled, inSpace }: {
    device: { mesh: { zones: Int32Array } };
    coupled: Coupled;
    inSpace: boolean;
  },
): Float64Array {
  const all = new Float64Array(inSpace ? 0 : device.mesh.zones.length);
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

const materialOf = (stored: unknown): Material => stored === null ? UNSAVED : parseModel(stored as string);

function restoreMedia(outline: Pick<Outline, "media">, regions: Region[]): void {
  outline.media.forEach(({ lossless, sheet }, n) => {
    const eddyField = sheet && new EddyField(sheet.classical, sheet.excess);
    Object.assign(regions[n], {
      lossless,
      sheet: sheet && { eddyField, stackingFactor: sheet.stackingFactor },
    });
  });
}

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
      { material: materialOf(options.material) },
    ..."rollingDirection" in options && { rollingDirection: angleAt },
  }]);
  const device = readProblem({ ...outline.problem, mesh, regions: Object.fromEntries(regions) });
  restoreMedia(outline, device.regions);
  return device;
}

export function volumeDeviceOf(outline: VolumeOutline, frequency?: number): VolumeDevice {
  const revived = (key: string, value: unknown): unknown => {
    if (key === "material") return materialOf(value);
    if (key === "coil") return (value as CoilData[]).map((data) => new Coil(data));
    const place = (value as { answers?: string } | null)?.answers;
    return place === undefined ? value : replayed(outline.answers[place]);
  };
  const [regions, windings, sheets] = [
    outline.problem.regions,
    outline.problem.windings as Entries,
    outline.problem.sheets as Entries ?? {},
  ].map((entries) =>
    Object.fromEntries(
      Object.entries(entries).map((
        [name, options],
      ) => [
        name,
        Object.fromEntries(Object.entries(options).map(([key, value]) => [key, revived(key, value)])),
      ]),
    )
  );
  const device = readVolumeProblem({
    ...outline.problem,
    mesh: new VolumeMesh(outline.mesh),
    regions,
    windings,
    sheets: sheets as never,
  }, frequency);
  restoreMedia(outline, device.regions);
  return device;
}
