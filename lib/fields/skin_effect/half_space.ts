/** The impedance of a deep conductor: the fundamental of E over a sinusoidal H at its surface. */
import { createStep, type Material } from "../../materials/contract.ts";
import { isAffine } from "../../materials/single_valued.ts";
import { Complex } from "../../numerics/complex.ts";
import { wire } from "../circuit/stamps.ts";
import { gradedEnds, lineElements } from "../methods/line.ts";
import { mediumOf } from "../problem/regions.ts";
import { readSource } from "../problem/source.ts";
import { march } from "../studies/march.ts";
import { readEffort } from "../studies/options.ts";
import { Stepper } from "../studies/stepper.ts";
import { couple } from "../system/equations.ts";
import { Ledger } from "../system/ledger.ts";
import { System } from "../system/system.ts";

const STEPS = 160, CELLS = 50, LEVELS_IN_OCTAVE = 1.5;

/** B on the way from the demagnetised state, as a function of H. */
export function initialCurve(material: Material): (h: number) => number {
  const law = material.law({ dimension: 1, input: "h" }),
    step = Object.assign(createStep(1, law.stateSize), { trial: null });
  return (h) => {
    step.input[0] = h;
    law.update(step);
    return step.output[0];
  };
}

/** The amplitude of the fundamental of B under a sinusoidal H, along that curve. */
export function fundamentalOf(curve: (h: number) => number, peak: number): number {
  // The knee of a saturated curve lies near the zero of H, where the samples crowd.
  const count = 64;
  let total = 0;
  for (let n = 0; n < count; n++) {
    const s = (n + 0.5) / count, sin = Math.sin(Math.PI / 2 * s * s);
    total += 2 * s * sin * curve(peak * sin);
  }
  return 2 * total / count;
}

/** By diffusion in one dimension. H rises over a first period, and the third is measured. */
function diffused(material: Material, conductivity: number, frequency: number, peak: number): Complex {
  const omega = 2 * Math.PI * frequency,
    depth = Math.sqrt(2 * peak / (omega * conductivity * initialCurve(material)(peak)));
  const section = { round: false, reach: 7 * depth },
    rise = (t: number): number => Math.sin(Math.min(1, frequency * t) * Math.PI / 2) ** 2;
  const source = readSource((t: number) => peak * rise(t) * Math.sin(omega * t), "A/m", "the surface field");
  const line = lineElements(
    section,
    gradedEnds(section, CELLS, depth / 50),
    mediumOf("surface", material, conductivity),
    { field: "h", source },
  );
  const coupled = couple(line, wire(line, [], false), { tolerance: 1e-7 }),
    system = new System(coupled.terms);
  const stepper = new Stepper(
    system,
    new Ledger(coupled, system),
    "bdf2",
    readEffort({}, "surfaceImpedance"),
  );
  let flux = new Complex(0), step = 0;
  for (const _ of march(stepper, { end: 3 / frequency, step: 1 / (STEPS * frequency) })) {
    const angle = omega * stepper.time;
    if (++step > 2 * STEPS) {
      flux = flux.plus(new Complex(Math.sin(angle), Math.cos(angle)).times(system.x[line.size - 1]));
    }
  }
  return flux.times(new Complex(0, 2 * omega / (STEPS * peak)));
}

const tables = new WeakMap<Material, Map<string, Complex>>();

/** The impedance by the peak of H, or of E. Without a rate of its own a material's goes as √(ω/σ), so one table serves all. */
export function impedanceCurve(
  material: Material,
  conductivity: number,
  frequency: number,
): { atH(peak: number): Complex; atE(peak: number): Complex } {
  if (isAffine(material)) {
    const curve = initialCurve(material),
      part = Math.sqrt(Math.PI * frequency * (curve(1) - curve(0)) / conductivity);
    return { atH: () => new Complex(part, part), atE: () => new Complex(part, part) };
  }
  const table = tables.get(material) ?? tables.set(material, new Map()).get(material)!;
  const [sigma, rate] = material.rateDependent ? [conductivity, frequency] : [1e6, 50],
    scale = Math.sqrt(frequency / rate * sigma / conductivity);
  const fieldAt = (level: number): number => 2 ** (level / LEVELS_IN_OCTAVE),
    known = new Map<number, Complex>();
  const at = (level: number): Complex => {
    if (!known.has(level)) {
      const key = `${level} ${rate}`;
      if (!table.has(key)) {
        table.set(key, diffused(material, sigma, rate, fieldAt(level)).times(Math.sqrt(sigma)));
      }
      known.set(level, table.get(key)!.times(scale / Math.sqrt(sigma)));
    }
    return known.get(level)!;
  };
  const between = (level: number, share: number): Complex => {
    const [low, high] = [at(level), at(level + 1)], angle = low.arg + share * (high.arg - low.arg);
    return new Complex(Math.cos(angle), Math.sin(angle)).times(low.abs * (high.abs / low.abs) ** share);
  };
  // Below 1 A/m it is taken as constant.
  let level = 0;
  const electricAt = (own: number): number => at(own).abs * fieldAt(own);
  return {
    atH(peak): Complex {
      const place = Math.max(0, LEVELS_IN_OCTAVE * Math.log2(peak));
      return between(Math.floor(place), place % 1);
    },
    atE(peak): Complex {
      if (!(peak > electricAt(0))) return at(0);
      while (peak < electricAt(level)) level--;
      while (peak > electricAt(level + 1) && level < 45) level++;
      return between(
        level,
        Math.min(1, Math.log(peak / electricAt(level)) / Math.log(electricAt(level + 1) / electricAt(level))),
      );
    },
  };
}
