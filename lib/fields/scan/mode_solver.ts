/** The field that a part scatters in one mode, and what that adds to the coils' impedances by reciprocity. */
import { addScaled, extent, norm } from "../../numerics/arrays.ts";
import { Complex } from "../../numerics/complex.ts";
import { MU0 } from "../../numerics/constants.ts";
import { ConvergenceError } from "../../numerics/errors.ts";
import { GaugedSolver } from "../../numerics/sparse/gauged.ts";
import { product } from "../../numerics/sparse/krylov.ts";
import { type Pattern, patternOf } from "../../numerics/sparse/pattern.ts";
import type { Entries } from "../../numerics/sparse/scaling.ts";
import { integralOf } from "../methods/volume/batches.ts";
import type { Device } from "../problem/problem.ts";
import { fieldsOf, type Points, scatter } from "../system/points.ts";
import { assemble } from "../system/system.ts";
import { isotropicTerm } from "../system/terms.ts";
import { PARTS } from "./modal_source.ts";
import { type ModalPoints, ModalSpace } from "./modes.ts";

type Part = ModalPoints & { conductivity: number; reluctivity: number };

/** A coil's A and B at the points of each part of the matter, and the load that they make: real, and then imaginary. */
interface Drive {
  a: Float64Array[];
  b: Float64Array[];
  load: Float64Array;
}

const isMagnetic = ({ reluctivity }: Part): boolean => Math.abs(MU0 * reluctivity - 1) > 1e-12;

function curlOf({ curl, twist }: ModalPoints, number: number): Points {
  return { ...curl, operator: curl.operator.map((value, k) => value + number * twist.operator[k]) };
}

/** Gives Σ weight·curl·curl at any wavenumber, in which it is quadratic. */
function stiffnessOf(
  parts: Part[],
  weightOf: (part: Part) => number,
  pattern: Pattern,
): (number: number) => Float64Array {
  const over = (pointsOf: (part: Part) => Points): Float64Array =>
    assemble(parts.map((part) => isotropicTerm(pointsOf(part), weightOf(part))), pattern);
  const [level, ahead, behind] = [0, 1, -1].map((number) => over((part) => curlOf(part, number))),
    quadratic = over(({ twist }) => twist);
  return (number) =>
    level.map((value, k) => value + number * (ahead[k] - behind[k]) / 2 + number ** 2 * quadratic[k]);
}

export class ModeSolver {
  readonly matter: Part[];
  readonly #space: ModalSpace;
  readonly #pattern: Pattern;
  readonly #stiffness: Record<"all" | "iron", (number: number) => Float64Array>;
  readonly #eddies: Float64Array;
  /** A mass that fixes the gradients, where nothing else does. */
  readonly #faint: Float64Array;
  readonly #outsideIron: Set<number>;
  readonly #solvers = new Map<boolean, { whole: GaugedSolver; iron?: GaugedSolver }>();
  #mode?: { whole: GaugedSolver; iron?: GaugedSolver; curls: Points[] };

  /** `reluctivities` go by region. */
  constructor(device: Device, reluctivities: number[], private readonly omega: number) {
    const space = this.#space = new ModalSpace(device), [least, greatest] = extent(device.mesh.points);
    const all = device.regions.map(({ cells, conductivity }, n): Part => ({
      ...space.points(cells),
      conductivity,
      reluctivity: reluctivities[n],
    }));
    const pattern = this.#pattern = patternOf(space.size, all.map(({ value }) => value));
    this.matter = all.filter((part) => part.conductivity > 0 || isMagnetic(part));
    this.#stiffness = {
      all: stiffnessOf(all, ({ reluctivity }) => reluctivity, pattern),
      iron: stiffnessOf(all.filter(isMagnetic), () => 1, pattern),
    };
    this.#eddies = assemble(
      this.matter.map(({ value, conductivity }) => isotropicTerm(value, omega * conductivity)),
      pattern,
    );
    this.#faint = assemble(
      all.map(({ value, reluctivity }) => isotropicTerm(value, 1e-5 * reluctivity / (greatest - least) ** 2)),
      pattern,
    );
    this.#outsideIron = new Set(all.flatMap((part) => isMagnetic(part) ? [] : [...part.value.unknowns]));
  }

  get unknowns(): number {
    return this.#space.free(true).length;
  }

  factorise(number: number): void {
    const waves = number > 0, faint = this.#faint;
    if (!this.#solvers.has(waves)) {
      const free = this.#space.free(waves), inner = free.filter((unknown) => !this.#outsideIron.has(unknown));
      const [whole, iron] = [free, inner].map((kept) =>
        kept.length > 0 ? new GaugedSolver(this.#pattern, kept) : undefined
      );
      this.#solvers.set(waves, { whole: whole!, iron: this.matter.some(isMagnetic) ? iron : undefined });
    }
    const { whole, iron } = this.#mode = {
      ...this.#solvers.get(waves)!,
      curls: this.matter.map((part) => curlOf(part, number)),
    };
    const entries: Entries = { values: this.#stiffness.all(number), imaginary: this.#eddies };
    if (!waves) addScaled(entries.values, faint, 1);
    const lightest = Math.min(...this.matter.map(({ reluctivity }) => reluctivity));
    if (
      !whole.factorise(entries) || iron?.factorise({
          values: this.#stiffness.iron(number).map((value, k) => value + faint[k] / lightest),
        }) === false
    ) {
      throw new ConvergenceError(
        `solve: the scan's mode of wavenumber ${number} is singular. Check the mesh and the materials.`,
      );
    }
  }

  /** Interpolation leaves the coil's B a little curl, which iron would magnify by μr. */
  #removeCurl(b: Float64Array[]): void {
    const { iron, curls } = this.#mode!, potential = new Float64Array(this.#space.size);
    if (!iron) return;
    this.matter.forEach((part, n) => isMagnetic(part) && scatter(curls[n], b[n], potential));
    iron.solve(potential);
    this.matter.forEach((part, n) => isMagnetic(part) && addScaled(b[n], fieldsOf(curls[n], potential), -1));
  }

  #driveOf(samples: Float32Array[], first: number): Drive {
    const { size } = this.#space, load = new Float64Array(2 * size);
    const [a, b] = [first, first + 3].map((at) => {
      let point = 0;
      return this.matter.map(({ places: { length } }) => {
        const own = new Float64Array(3 * length);
        for (let k = 0; k < own.length; point++) {
          for (let i = 0; i < 3; i++) own[k++] = samples[point][at + i];
        }
        return own;
      });
    });
    this.#removeCurl(b);
    this.matter.forEach((part, n) => {
      const add = (points: Points, field: Float64Array, factor: number, at: number): void => {
        const own = new Float64Array(size);
        scatter(points, field, own);
        addScaled(load.subarray(at, at + size), own, factor);
      };
      if (part.conductivity > 0) add(part.value, a[n], -this.omega * part.conductivity, size);
      if (isMagnetic(part)) add(this.#mode!.curls[n], b[n], 1 / MU0 - part.reluctivity, 0);
    });
    return { a, b, load };
  }

  /** Between each two windings, in the mode last factorised. `samples` has each one's field at each point of the matter. */
  impedances(samples: Float32Array[][], mode: number): Complex[][] {
    const { omega } = this, sums = samples.map(() => samples.map(() => new Complex(0)));
    const families = [0, PARTS / 2].map((first) =>
      samples.map((own) => this.#driveOf(own, PARTS * mode + first))
    );
    const strengths = families.map((drives) => Math.max(...drives.map(({ load }) => norm(load))));
    for (const drives of families.filter((_, k) => strengths[k] > 1e-5 * Math.max(...strengths))) {
      drives.forEach((source, j) => {
        const answer = source.load.slice();
        this.#mode!.whole.solve(answer);
        drives.forEach(({ a, b, load }, i) => {
          const reaction = this.matter.reduce(
            (total, { value: { volumes }, conductivity, reluctivity }, n) =>
              total.plus(
                new Complex(
                  (1 / MU0 - reluctivity) * integralOf(volumes, b[n], source.b[n]),
                  -omega * conductivity * integralOf(volumes, a[n], source.a[n]),
                ),
              ),
            product(load, answer, true, 1),
          );
          sums[i][j] = sums[i][j].plus(reaction.times(new Complex(0, omega)));
        });
      });
    }
    return sums;
  }
}
