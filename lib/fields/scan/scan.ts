/**
 * A coil of any shape that moves past a part which is the same all along z, or all round it. Each mode is factorised
 * once, for the field that the part scatters, and the impedance follows by reciprocity (Skarlatos, 2020).
 */
import { PointLocator } from "../../mesh/locate.ts";
import { boundsOf, type Point, type Position, readSpacePoint, showPoint } from "../../mesh/point.ts";
import { checkKeys, POSITIVE, readNumber } from "../../numerics/arguments.ts";
import { addScaled, dot, extent, norm, peak } from "../../numerics/arrays.ts";
import { Complex } from "../../numerics/complex.ts";
import { MU0 } from "../../numerics/constants.ts";
import { ConvergenceError, InputError, show } from "../../numerics/errors.ts";
import { DirectSolver } from "../../numerics/sparse/direct.ts";
import { product } from "../../numerics/sparse/krylov.ts";
import { entriesIn } from "../../numerics/sparse/matrix.ts";
import { patternOf, restrict } from "../../numerics/sparse/pattern.ts";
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
import { type Points, scatter } from "../system/points.ts";
import { assemble } from "../system/system.ts";
import { isotropicTerm } from "../system/terms.ts";
import { centreLines, ModalSource, PARTS, type Waves } from "./modal_source.ts";
import { type ModalPoints, ModalSpace } from "./modes.ts";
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

function curlOf({ curl, twist }: ModalPoints, number: number): Points {
  return { ...curl, operator: curl.operator.map((value, k) => value + number * twist.operator[k]) };
}

type Part = ModalPoints & { conductivity: number; reluctivity: number };

/** The load of one family of a mode, real and then imaginary, and the coil's A and B at the points of the parts. */
function loadOf(
  parts: (Part & { rotated: Points })[],
  samples: Float32Array[],
  first: number,
  size: number,
  omega: number,
): { load: Float64Array; fields: Float64Array[][] } {
  const load = new Float64Array(2 * size);
  let point = 0;
  const fields = parts.map(({ value, rotated, places, conductivity, reluctivity }) => {
    const [a, b] = [0, 3].map((shift) => {
      const own = new Float64Array(3 * places.length);
      for (let n = 0, k = 0; n < places.length; n++) {
        for (let i = 0; i < 3; i++) own[k++] = samples[point + n][first + shift + i];
      }
      return own;
    });
    point += places.length;
    const add = (points: Points, field: Float64Array, factor: number, at: number): void => {
      const own = new Float64Array(size);
      scatter(points, field, own);
      addScaled(load.subarray(at, at + size), own, factor);
    };
    if (conductivity > 0) add(value, a, -omega * conductivity, size);
    if (isMagnetic(reluctivity)) add(rotated, b, 1 / MU0 - reluctivity, 0);
    return [a, b];
  });
  return { load, fields };
}

const isMagnetic = (reluctivity: number): boolean => Math.abs(MU0 * reluctivity - 1) > 1e-12;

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
  const space = new ModalSpace(device), { size } = space;
  const all = device.regions.map((region): Part => ({
    ...space.points(region.cells),
    conductivity: region.conductivity,
    reluctivity: reluctivityOf(region),
  }));
  const matter = all.filter(({ conductivity, reluctivity }) => conductivity > 0 || isMagnetic(reluctivity)),
    places = matter.flatMap((part) => part.places);
  if (matter.length === 0) {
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

  const pattern = patternOf(size, all.map(({ value }) => value)),
    [least, greatest] = extent(device.mesh.points);
  const [level, ahead, behind] = [0, 1, -1].map((number) =>
    assemble(all.map((part) => isotropicTerm(curlOf(part, number), part.reluctivity)), pattern)
  );
  const quadratic = assemble(all.map(({ twist, reluctivity }) => isotropicTerm(twist, reluctivity)), pattern);
  const eddies = assemble(
    matter.map(({ value, conductivity }) => isotropicTerm(value, omega * conductivity)),
    pattern,
  );
  // Without a wave, a faint mass fixes the gradients in the air.
  const faint = assemble(
    waves.axisymmetric
      ? all.map(({ value }) => isotropicTerm(value, 1e-5 / (MU0 * (greatest - least) ** 2)))
      : [],
    pattern,
  );
  const solvers = [false, true].map((waving) => {
    const free = space.free(waving), part = restrict(pattern, free);
    return (waving || waves.axisymmetric) && { free, part, solver: new DirectSolver(part) };
  });
  const changes = windings.map(() => windings.map(() => offsets.map(() => new Complex(0)))), shares = [1, 1];
  let mode = 0;
  for (; mode < waves.numbers.length && Math.max(...shares.slice(-2)) > ENOUGH; mode++) {
    const number = waves.numbers[mode], { free, part, solver } = solvers[Number(number > 0)] || undefined!;
    const values = level.map((value, k) =>
      value + number * (ahead[k] - behind[k]) / 2 + (number ? number ** 2 * quadratic[k] : faint[k])
    );
    if (
      !solver.factorise({
        values: entriesIn(pattern, part, values),
        imaginary: entriesIn(pattern, part, eddies),
      })
    ) {
      throw new ConvergenceError(
        `solve: mode ${mode} of the scan is singular. Check the mesh and the materials.`,
      );
    }
    const parts = matter.map((own) => ({ ...own, rotated: curlOf(own, number) }));
    const reduced = (load: Float64Array): Float64Array =>
      Float64Array.from(
        { length: 2 * free.length },
        (_, k) => load[k < free.length ? free[k] : size + free[k - free.length]],
      );
    let added = 0;
    for (const [n, ofWindings] of samples.entries()) {
      const families = [0, 6].map((first) =>
        ofWindings.map((own) => loadOf(parts, own, PARTS * mode + first, size, omega))
      );
      const strengths = families.map((loads) => Math.max(...loads.map(({ load }) => norm(load))));
      for (const loads of families.filter((_, k) => strengths[k] > 1e-5 * Math.max(...strengths))) {
        const rights = loads.map(({ load }) => reduced(load));
        rights.forEach((right, j) => {
          const answer = right.slice();
          solver.solve(answer);
          rights.forEach((test, i) => {
            const direct = parts.reduce((total, { value: { volumes }, conductivity, reluctivity }, p) => {
              const [a, b] = [0, 1].map((k) =>
                dot(
                  loads[i].fields[p][k],
                  loads[j].fields[p][k].map((value, m) => value * volumes[Math.floor(m / 3)]),
                )
              );
              return total.plus(new Complex((1 / MU0 - reluctivity) * b, -omega * conductivity * a));
            }, product(test, answer, true, 1)).times(new Complex(0, omega));
            changes[i][j][n] = changes[i][j][n].plus(direct);
            added = Math.max(added, direct.abs);
          });
        });
      }
    }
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
    (solvers[1] || undefined!).free.length,
  );
}
