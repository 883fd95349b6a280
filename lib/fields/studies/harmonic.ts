/** The time-harmonic study, in peak phasors: a complex symmetric system if linear, and else Newton's method on its split. */
import { createStep, type Dimension } from "../../materials/contract.ts";
import { addScaled, peak, sum, tabulate } from "../../numerics/arrays.ts";
import type { Complex } from "../../numerics/complex.ts";
import { InputError } from "../../numerics/errors.ts";
import { addMatrixProduct, SparseMatrix } from "../../numerics/sparse/matrix.ts";
import { slotOf } from "../../numerics/sparse/pattern.ts";
import type { Source } from "../problem/source.ts";
import type { Coupled } from "../system/equations.ts";
import { addNonlocal } from "../system/nonlocal.ts";
import { gather } from "../system/points.ts";
import { ReducedMatrix } from "../system/reduced_matrix.ts";
import { checkAnchors, freeUnknowns, refuseSingular } from "../system/constraints.ts";
import { Stage } from "../system/stage.ts";
import type { State } from "../system/state.ts";
import { addFeeds, assemble, patternOfTerms, System } from "../system/system.ts";
import { boundOf, type Feed, fold, follow, type LinearTerm, type Terms } from "../system/terms.ts";
import { PhasorLaw } from "./phasor_law.ts";
import { splitTerms } from "./split.ts";
import { type Effort, solveField, type StaticOutcome } from "./static.ts";

/** Complex vectors, with the imaginary part after the real one. */
interface Phasors extends StaticOutcome {
  x: Float64Array;
  force: Float64Array;
}

type PhasorOf = (source: Source) => Complex;
const PARTS = ["re", "im"] as const;

/** A switch that stays as it is, is a resistance. */
export function withoutValves({ terms, circuit }: Coupled, frequency: number): Terms {
  const resistors = terms.valves.map(({ unknown, closed, on, off }) => {
    const states = new Set(Array.from({ length: 64 }, (_, n) => closed?.(n / (64 * frequency))));
    if (closed && states.size === 1) {
      return { row: unknown, column: unknown, stiffness: closed(0) ? on : off, damping: 0 };
    }
    const { name } = circuit.branches.find(({ current }) => current === unknown)!.branch;
    throw new InputError(
      `solve: circuit.${name} switches within a period, which phasors cannot show. Use study: "periodic".`,
    );
  });
  return { ...terms, valves: [], couplings: [...terms.couplings, ...resistors] };
}

function complexMatrix(terms: Terms, laws: PhasorLaw[], omega: number): SparseMatrix {
  const pattern = patternOfTerms(terms),
    lossy = (part: "re" | "im"): LinearTerm[] =>
      terms.nonlinear.map(({ points }, n) => {
        const { values } = laws[n].slopes(1, 0), step = values.length + 1;
        return { points, tensor: tabulate(values.length ** 2, (k) => k % step ? 0 : values[k / step][part]) };
      });
  const scaled = (list: LinearTerm[], factor: number): LinearTerm[] =>
    list.map(({ points, tensor }) => ({ points, tensor: tensor.map((value) => factor * value) }));
  const re = assemble([...terms.stiffness, ...lossy("re")], pattern),
    im = assemble(
      [...scaled(terms.damping, omega), ...scaled(terms.resistance, -1 / omega), ...lossy("im")],
      pattern,
    );
  for (const { row, column, stiffness, damping } of terms.couplings) {
    re[slotOf(pattern, row, column)] += stiffness;
    im[slotOf(pattern, row, column)] += omega * damping;
  }
  return new SparseMatrix(pattern, re, im);
}

function solveLinear(
  terms: Terms,
  laws: PhasorLaw[],
  omega: number,
  phasorOf: PhasorOf,
  { tolerance }: Effort,
): Phasors {
  const matrix = complexMatrix(terms, laws, omega),
    { size } = matrix,
    anchors = terms.anchors.filter(({ staticOnly }) => !staticOnly);
  const fed = (feeds: Feed[]): Float64Array => {
    const vector = new Float64Array(2 * size);
    PARTS.forEach((part, n) =>
      addFeeds(feeds, (source) => phasorOf(source)[part], vector.subarray(n * size))
    );
    return vector;
  };
  const x = fed(terms.prescribed),
    force = fed(terms.loads),
    rows = terms.ties?.rowsAt(terms.mover?.motion.start ?? 0),
    reduced = new ReducedMatrix(matrix, freeUnknowns(size, boundOf(terms), anchors), terms, false, { rows });
  const unbalanced = (): Float64Array => {
    const residual = force.slice();
    for (const at of [0, size]) follow(rows, x.subarray(at));
    addMatrixProduct(matrix, x, residual, -1);
    addNonlocal(terms.solving, size, x, residual, -1);
    for (const at of [0, size]) fold(rows, residual.subarray(at));
    return residual;
  };
  const history = [], solveFor = reduced.factoriseComplex(matrix, omega);
  if (!solveFor) {
    refuseSingular(reduced, terms);
    return {
      x,
      force,
      history: [],
      iterations: 0,
      failure: "the matrix is singular",
    };
  }
  let residual = unbalanced(), leftOver = 0;
  // A second pass takes out the direct solver's rounding.
  for (let iteration = 0; iteration <= (terms.solving?.report.used === "iterative" ? 1 : 2); iteration++) {
    if (iteration > 0) {
      addScaled(x, solveFor(residual, { share: tolerance / 1000, floor: 0 }), 1);
      residual = unbalanced();
    }
    leftOver = sum(
      Float64Array.from(reduced.free, (unknown) => Math.hypot(residual[unknown], residual[size + unknown])),
    );
    history.push({
      iteration,
      residual: leftOver,
      relaxation: Math.min(1, iteration),
      method: "newton" as const,
    });
  }
  for (const unknown of terms.held) for (const at of [unknown, size + unknown]) force[at] -= residual[at];
  const currents = [0, size].map((at) =>
    peak(x.subarray(at + size - terms.kinds.filter(Boolean).length, at + size))
  );
  checkAnchors(
    anchors,
    (unknown) => Math.hypot(residual[unknown], residual[size + unknown]),
    leftOver,
    peak(force) + sum(currents),
  );
  return { x, force, history, iterations: 1 };
}

function solveNonlinear(
  terms: Terms,
  laws: PhasorLaw[],
  omega: number,
  phasorOf: PhasorOf,
  effort: Effort,
  guess?: State[],
): Phasors {
  const system = new System(splitTerms(terms, laws, [omega], phasorOf)), { size } = system;
  system.setTime(0);
  const before = tabulate(size, (k) => guess?.[k & 1].x[k >> 1] ?? 0),
    stage = new Stage(system, effort, { steady: false, omegas: [omega] });
  const outcome = solveField(
    system,
    stage,
    effort,
    before,
    guess ? system.loads.slice() : new Float64Array(size),
  );
  const parted = (vector: Float64Array): Float64Array =>
    vector.map((_, k) => vector[k < size / 2 ? 2 * k : 2 * k + 1 - size]);
  return { ...outcome, x: parted(system.x), force: parted(system.force) };
}

/** The real and the imaginary part as states. */
function statesOf(terms: Terms, laws: PhasorLaw[], omega: number, { x, force }: Phasors): State[] {
  const size = terms.kinds.length,
    half = (vector: Float64Array, part: number): Float64Array =>
      vector.subarray(part * size, (part + 1) * size);
  const rateOf = (vector: Float64Array, part: number): Float64Array =>
    half(vector, 1 - part).map((value) => (part ? omega : -omega) * value);
  const states = [0, 1].map((part): State => ({
    time: 0,
    x: half(x, part),
    rates: rateOf(x, part),
    force: half(force, part),
    forceRates: terms.carries ? rateOf(force, part) : undefined,
    fields: new Map(),
    magnetShare: 0,
  }));
  terms.nonlinear.forEach(({ points }, n) => {
    const { dimension, volumes } = points, step = createStep(2 * dimension as Dimension, 0);
    const [inputs, outputs] = [0, 1].map(() =>
      states.map(() => new Float64Array(dimension * volumes.length))
    );
    states.forEach((state, part) => gather(points, state.x, inputs[part]));
    for (let at = 0; at < inputs[0].length; at += dimension) {
      inputs.forEach((input, part) => step.input.set(input.subarray(at, at + dimension), part * dimension));
      step.offset = at / dimension;
      laws[n].update(step);
      outputs.forEach((output, part) =>
        output.set(step.output.subarray(part * dimension, (part + 1) * dimension), at)
      );
    }
    const [b, h] = terms.input === "b" ? [inputs, outputs] : [outputs, inputs];
    states.forEach(({ fields }, part) => fields.set(points, { b: b[part], h: h[part] }));
  });
  return states;
}

/** `guess` is a solution nearby, under the same sources. */
export function solveHarmonic(
  coupled: Coupled,
  frequency: number,
  effort: Effort,
  guess?: State[],
): StaticOutcome & { states: State[] } {
  const terms = withoutValves(coupled, frequency),
    omega = 2 * Math.PI * frequency,
    phasors = new Map<Source, Complex>();
  const phasorOf: PhasorOf = (source) =>
    phasors.get(source) ?? phasors.set(source, source.phasor(frequency)).get(source)!;
  for (const check of terms.checks) {
    // Three instants, of which one at least finds the sources near their peaks.
    for (const angle of [0.7, 0, Math.PI / 2]) {
      check((source) => phasorOf(source).abs * Math.cos(phasorOf(source).arg + angle));
    }
  }
  const laws = terms.nonlinear.map((term) => new PhasorLaw(term, terms.input, frequency));
  const solved = terms.nonlinear.every(({ medium }) => medium.proportional)
    ? solveLinear(terms, laws, omega, phasorOf, effort)
    : solveNonlinear(terms, laws, omega, phasorOf, effort, guess);
  return { ...solved, states: statesOf(terms, laws, omega, solved) };
}
