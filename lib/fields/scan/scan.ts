/**
 * A coil of any shape that moves past a part which is the same all along z, or all round it. Each mode is factorised
 * once, for the field that the part scatters, and the impedance follows by reciprocity (Skarlatos, 2020).
 */
import { PointLocator } from "../../mesh/locate.ts";
import { boundsOf, type Point, type Position, readSpacePoint, showPoint } from "../../mesh/point.ts";
import { checkKeys, POSITIVE, readNumber } from "../../numerics/arguments.ts";
import { peak } from "../../numerics/arrays.ts";
import { Complex } from "../../numerics/complex.ts";
import { InputError, show } from "../../numerics/errors.ts";
import { formatPercent } from "../../numerics/text.ts";
import type { Quantity } from "../../numerics/units.ts";
import { blend, boxOf, minus, plus, type Vector } from "../../numerics/vector.ts";
import type { Work } from "../../numerics/work.ts";
import type { Coil } from "../coils/coil.ts";
import { inductanceInAir } from "../methods/volume/free_coils.ts";
import { isAir } from "../methods/volume/parts.ts";
import { type Device, type Problem, readProblem } from "../problem/problem.ts";
import { entriesOf, isotropicPermeability, type Region } from "../problem/regions.ts";
import { readFreeCoil, type VolumeWinding } from "../problem/volume/volume_windings.ts";
import { centreLines, ModalSource, type Waves } from "./modal_source.ts";
import { ModeSolver } from "./mode_solver.ts";
import { Scan } from "./result.ts";

/** What {@linkcode solve} takes for a scan: the part's section, and coils in space. */
export interface ScanProblem extends Pick<Problem, "mesh" | "symmetry" | "regions"> {
  windings: Record<string, { coil: Coil | readonly Coil[]; turns?: number }>;
}

/** The options of {@linkcode solve} for a scan. */
export interface ScanOptions {
  study: "scan";
  frequency: Quantity;
  /** How far all coils are moved, in x, y and z. Default: not at all. */
  offsets?: readonly Position[];
  /** The most that are solved for. Default 40. */
  modes?: number;
  /** Along z, after which the coils repeat. Default: eight times their size. */
  period?: Quantity;
  signal?: AbortSignal;
}

/** The modes end when two in a row add less than this share. */
const ENOUGH = 1e-4;

function reluctivityOf(region: Region): number {
  const { name, options } = region, permeability = isotropicPermeability(region);
  checkKeys(options, ["material", "conductivity"], `solve: in a scan, regions.${name}`);
  if (permeability) return 1 / permeability;
  throw new InputError(
    `solve: a scan adds modes up, so "${name}" must be linear and isotropic. Give it linear({ muR }), or use a 3D mesh.`,
  );
}

/** A straight part takes half-odd waves, whose images alternate in sign, and so cancel sooner. */
function wavesOf(
  { axisymmetric }: Device,
  windings: VolumeWinding[],
  offsets: Vector[],
  options: ScanOptions,
): Waves {
  const box = boxOf(windings.flatMap(centreLines).flat()),
    [x, y, z] = plus(blend(box), axisymmetric ? offsets[0] : [0, 0, 0]);
  if (axisymmetric && options.period !== undefined) {
    throw new InputError("solve: a round part repeats after one turn. Leave period out.");
  }
  const size = Math.max(...minus(box[1], box[0])) +
    Math.max(...windings.flatMap(({ coils }) => coils.flatMap(({ data }) => [data.width, data.height])));
  const period = axisymmetric
    ? 2 * Math.PI
    : readNumber(options.period ?? 8 * size, "m", "solve: period", { above: size });
  const length = readNumber(options.modes ?? 40, "", "solve: modes", {
    ...POSITIVE,
    whole: true,
    atMost: 400,
  });
  return {
    axisymmetric,
    period,
    middle: axisymmetric ? Math.atan2(y, x) : z,
    numbers: Array.from({ length }, (_, n) => axisymmetric ? n : (2 * n + 1) * Math.PI / period),
  };
}

function checkClear(
  { mesh, regions, regionIndex, axisymmetric }: Device,
  windings: VolumeWinding[],
  offsets: Vector[],
): void {
  const locator = new PointLocator(mesh), [least, greatest] = boundsOf(mesh.points);
  for (const winding of windings) {
    for (
      const [x, y, z] of centreLines(winding).flatMap((centre) =>
        offsets.map((offset) => plus(centre, offset))
      )
    ) {
      const point: Point = axisymmetric ? [Math.hypot(x, y), z] : [x, y];
      if (point.some((value, i) => value < least[i] || value > greatest[i])) continue;
      const region = regions[regionIndex[locator.locate(point, winding.place).triangle]];
      if (!isAir(region)) {
        throw new InputError(
          `${winding.place} runs into "${region.name}" at ${
            showPoint([x, y, z])
          }. Check its place and the offsets.`,
        );
      }
    }
  }
}

export async function solveScan(
  problem: ScanProblem,
  frequency: number,
  options: ScanOptions,
  work: Work,
): Promise<Scan> {
  checkKeys(problem, ["mesh", "symmetry", "regions", "windings"], "solve: the problem of a scan");
  checkKeys(
    options,
    ["study", "frequency", "offsets", "modes", "period", "signal"],
    "solve: the options of a scan",
  );
  const device = readProblem({ ...problem, windings: undefined }),
    omega = 2 * Math.PI * frequency,
    { offsets: given = [[0, 0, 0]] } = options;
  const windings = entriesOf(problem.windings, "solve: windings").map(([name, own]) => {
    checkKeys(own, ["coil", "turns"], `solve: in a scan, windings.${name}`);
    return readFreeCoil(name, own);
  });
  if (windings.length === 0) throw new InputError("solve: a scan needs a winding. Give one a coil.");
  if (!Array.isArray(given) || given.length === 0) {
    throw new InputError(`solve: offsets is ${show(given)}. Give a list of [x, y, z].`);
  }
  const offsets = given.map((offset, n) => readSpacePoint(offset, `solve: offsets[${n}]`)),
    waves = wavesOf(device, windings, offsets, options);
  const solver = new ModeSolver(device, device.regions.map(reluctivityOf), omega),
    places = solver.matter.flatMap((part) => part.places);
  if (places.length === 0) {
    throw new InputError("solve: the scan has nothing but air. Give a region a conductivity or a material.");
  }

  checkClear(device, windings, offsets);
  const samples: Float32Array[][][] = offsets.map(() => []);
  for (const winding of windings) {
    const lattices = new Map<string, ModalSource>();
    for (const [n, [x, y, z]] of offsets.entries()) {
      const [shift, [u, v]]: [Vector, number[]] = waves.axisymmetric
        ? [[x, y, 0], [0, z]]
        : [[0, 0, 0], [x, y]];
      const source = lattices.get(`${shift}`) ??
        lattices.set(`${shift}`, new ModalSource(winding, waves, shift)).get(`${shift}`)!;
      samples[n].push(places.map(([r, s]) => source.at(r - u, s - v)));
      await work.pause(0.3 * n / offsets.length);
    }
  }

  const changes = windings.map(() => windings.map(() => offsets.map(() => new Complex(0)))), shares = [1, 1];
  let mode = 0;
  for (; mode < waves.numbers.length && Math.max(...shares.slice(-2)) > ENOUGH; mode++) {
    solver.factorise(waves.numbers[mode]);
    let added = 0;
    samples.forEach((own, n) =>
      solver.impedances(own, mode).forEach((row, i) =>
        row.forEach((impedance, j) => {
          changes[i][j][n] = changes[i][j][n].plus(impedance);
          added = Math.max(added, impedance.abs);
        })
      )
    );
    shares.push(added && added / peak(changes.flat(2).map(({ abs }) => abs)));
    await work.pause(0.3 + 0.7 * mode / waves.numbers.length);
  }
  const remainder = Math.max(...shares.slice(2).slice(-2));
  if (remainder > 10 * ENOUGH) {
    console.warn(`solve: the last modes of the scan still add ${formatPercent(remainder)}. Give more modes.`);
  }
  const reactances = windings.map((one) => windings.map((other) => omega * inductanceInAir(one, other)));
  return new Scan(
    frequency,
    offsets,
    windings.map(({ branch }) => branch.name),
    changes,
    reactances,
    mode,
    remainder,
    solver.unknowns,
  );
}
