/** A Preisach model from any curves at all, by smooth non-negative least squares. */
import { createStep } from "../../materials/contract.ts";
import type { Model } from "../../materials/model.ts";
import { UniformEverett } from "../../materials/preisach/everett.ts";
import { ScalarPreisach } from "../../materials/preisach/scalar.ts";
import { subdivide } from "../../materials/preisach/tabulation.ts";
import { Branch } from "../../measurement/branch.ts";
import { dot, findInterval, interpolate, peak, sum, tabulate } from "../../numerics/arrays.ts";
import { MU0 } from "../../numerics/constants.ts";
import { Line } from "../../numerics/curve.ts";
import { nonNegativeLeastSquares, NormalEquations } from "../../numerics/non_negative.ts";
import type { Work } from "../../numerics/work.ts";
import type { Objective, Term } from "../objective.ts";
import { branchesOf } from "../replay.ts";
import { mirrored, preisachFromBranches } from "./everett_table.ts";
import { RelayBasis } from "./relay_basis.ts";

const NODES_A_SIDE = 24;
/** Weights of roughness, from strong to weak. */
const SMOOTHINGS = [1, 0.1, 1e-2, 1e-3, 1e-4, 1e-5];

/** Nodes that crowd where B changes, with some spread evenly and some logarithmically for the weak fields. */
function nodesFor(terms: Term[]): Float64Array {
  const reach = Math.max(...terms.map(({ replay }) => replay.loop.hPeak));
  const edges = tabulate(401, (n) => reach * Math.sinh(9 * n / 400) / Math.sinh(9)),
    changes = new Float64Array(400);
  for (const { replay: { loop: { h, b }, tour } } of terms) {
    for (let n = 1; n < tour.length; n++) {
      const [from, to] = [tour[n - 1], tour[n]], rise = (b[to] - b[from]) * Math.sign(h[to] - h[from]) / 4;
      for (let part = 0.125; part < 1; part += 0.25) {
        changes[findInterval(edges, Math.abs(h[from] + part * (h[to] - h[from])))] += rise;
      }
    }
  }
  const measure = new Float64Array(edges.length),
    total = sum(changes.map((change) => Math.max(0, change))) || 1;
  changes.forEach((change, n) => {
    const spread = Math.sqrt(edges[n + 1] / reach) - Math.sqrt(edges[n] / reach);
    measure[n + 1] = measure[n] + 1.5 * Math.max(0, change) / total + spread;
  });
  return mirrored(
    tabulate(NODES_A_SIDE + 1, (n) => interpolate(measure, edges, measure[400] * n / NODES_A_SIDE)),
  );
}

/** Adds one curve. Neighbouring samples within a fraction of a cell are averaged into one equation. */
function addTerm(
  equations: NormalEquations,
  basis: RelayBasis,
  { replay: { loop, tour }, shape, area }: Term,
): void {
  const { h, b } = loop,
    branches = branchesOf(tour, h),
    bins = subdivide(basis.nodes, loop.h.length > 60 ? 3 : 8);
  const law = new ScalarPreisach(new UniformEverett(0, Infinity, 1), new Line(0), "h", branches.length + 4);
  const step = createStep(1, law.stateSize);
  step.trial = step.committed;
  const visit = (field: number): void => {
    step.input[0] = field;
    law.update(step);
  };
  if (loop instanceof Branch && loop.start === "saturated") {
    visit(2 * loop.startDirection * peak(basis.nodes));
  }
  visit(h[tour[0]]);

  const areaRow = new Float64Array(basis.size);
  let areaTarget = 0;
  branches.forEach((branch, n) => {
    for (let first = n === 0 && !loop.closed ? 0 : 1, end = first; first < branch.length; first = end) {
      const bin = findInterval(bins, h[branch[first]]);
      let weight = 0, field = 0, polarisation = 0, areaWeight = 0;
      // A tip stands alone, so that the model reverses exactly there.
      do {
        const i = branch[end++], share = shape[i] ** 2 + 1e-100;
        weight += share;
        field += share * h[i];
        polarisation += share * (b[i] - MU0 * h[i]);
        areaWeight += area?.[i] ?? 0;
      } while (end < branch.length - 1 && findInterval(bins, h[branch[end]], bin) === bin);
      visit(field / weight);
      const row = basis.row(law.memoryOf(step.committed));
      equations.add(row, polarisation / weight, weight);
      row.forEach((value, k) => areaRow[k] += areaWeight * value);
      areaTarget += areaWeight * polarisation / weight;
    }
  });
  if (area) equations.add(areaRow, areaTarget);
}

/**
 * Without a given `smoothing`, it takes the strongest whose rms misfit is within 5 % of the least, give or take what
 * the grid itself resolves.
 */
export function fromHistories(
  objective: Objective,
  smoothing: number | undefined,
  work: Work,
): { model: Model<object>; smoothing: number } {
  const { terms } = objective, basis = new RelayBasis(nodesFor(terms));
  const equations = new NormalEquations(basis.size), roughness = new NormalEquations(basis.size);
  terms.forEach((term, n) => {
    addTerm(equations, basis, term);
    work.report(0.6 * n / terms.length);
  });
  basis.addRoughness(roughness);
  const perSquare = Math.max(...terms.map(({ measured }) => peak(measured))) ** -2;

  let masses: Float64Array | undefined;
  const solutions = (smoothing === undefined ? SMOOTHINGS : [smoothing]).map((weight, n, all) => {
    const matrix = equations.matrix.map((value, k) => value + weight * perSquare * roughness.matrix[k]);
    masses = nonNegativeLeastSquares(matrix, equations.rhs, masses);
    work.report(0.6 + 0.4 * n / all.length);
    return { weight, masses, misfit: Math.sqrt(equations.cost(masses)) };
  });
  const best = solutions.find(({ misfit }) =>
    misfit <= 1.05 * solutions[solutions.length - 1].misfit + 2e-4
  )!;
  const model = preisachFromBranches(subdivide(basis.nodes, 3), "h", (up) => (down) => {
    const row = new Float64Array(basis.size);
    basis.addEverett(row, up, down, 1);
    return dot(row, best.masses) + MU0 * (up - down);
  });
  return { model, smoothing: best.weight };
}
