/**
 * The perturbation method of Specogna, Dular and Trevisan (2010). The flawed field less the intact one obeys the flawed
 * equations, with (σ′ − σ)·E in the flaw as its only source. That is exact, and subtracts no two nearly equal fields.
 */
import { boxOf, type Vector, vectorAt } from "../../numerics/vector.ts";
import { showCell } from "../../mesh/volume/cell_map.ts";
import { locatorOf } from "../../mesh/volume/volume_locator.ts";
import { checkKeys, NOT_NEGATIVE, POSITIVE, readNumber } from "../../numerics/arguments.ts";
import { indicesWhere, tabulate } from "../../numerics/arrays.ts";
import { Complex } from "../../numerics/complex.ts";
import { MU0 } from "../../numerics/constants.ts";
import { ConvergenceError, InputError, show } from "../../numerics/errors.ts";
import type { Quantity } from "../../numerics/units.ts";
import { wire } from "../circuit/stamps.ts";
import { type Batch, integralOf, sampleOn } from "../methods/volume/batches.ts";
import { combinationOf } from "../methods/volume/free_coils.ts";
import type { VolumeDiscretisation } from "../methods/volume/volume_method.ts";
import { isVacuum } from "../problem/regions.ts";
import { readSource } from "../problem/source.ts";
import { readRegionNames, type RegionNames } from "../problem/windings.ts";
import { HarmonicSolution } from "../results/harmonic_solution.ts";
import { phasorPowers } from "../results/losses.ts";
import { innerOf } from "../results/solution.ts";
import { VolumeReadings } from "../results/volume/volume_readings.ts";
import { solveHarmonic } from "../studies/harmonic.ts";
import { readEffort } from "../studies/options.ts";
import { couple, type Coupled } from "../system/equations.ts";
import { type Points, pointsOfCells, scatter } from "../system/points.ts";
import { blendStates, electricField, type State } from "../system/state.ts";
import { FIELD, type Terms } from "../system/terms.ts";
import { type Emitter, FlawSignal } from "./signal.ts";

/** The options of {@linkcode flawSignal}. */
export interface FlawOptions {
  region: RegionNames;
  conductivity?: Quantity;
  within?: Quantity;
  tolerance?: number;
}

type Conducting = VolumeDiscretisation["conducting"][0];

/** The part on those of its cells that pass a test, if there are any. */
function narrowed<Part extends Batch & { points: Points; drive?: Float64Array }>(
  part: Part,
  passes: (cell: number) => boolean,
): Part[] {
  const ranks = indicesWhere(part.cells.length, (n) => passes(part.cells[n])),
    length = 3 * part.points.perCell;
  if (ranks.length === 0 || ranks.length === part.cells.length) return ranks.length > 0 ? [part] : [];
  const drive = part.drive?.length
    ? tabulate(ranks.length * length, (k) => part.drive![ranks[Math.floor(k / length)] * length + k % length])
    : part.drive;
  return [{
    ...part,
    cells: ranks.map((n) => part.cells[n]),
    points: pointsOfCells(part.points, ranks),
    drive,
  }];
}

function electricFields(coupled: Coupled, part: Conducting, states: State[]): Float64Array[] {
  return states.map((state) =>
    tabulate(
      3 * part.points.volumes.length,
      (k) => electricField(coupled, part, state, Math.floor(k / 3), k % 3),
    )
  );
}

/** The same equations on the cells within a distance of the flaw's box, with no change beyond them. */
function onSubmesh(
  readings: VolumeReadings,
  { field, terms, termOf }: Coupled<VolumeDiscretisation>,
  flaw: Int32Array,
  distance: number,
): Terms {
  const { mesh } = readings.device, held = new Set(terms.held);
  if (terms.kinds.some((kind, unknown) => kind !== FIELD && !held.has(unknown))) {
    throw new InputError(
      "flawSignal: a submesh cannot show how a circuit answers the flaw. Drive stranded windings by current, or leave within out.",
    );
  }
  const corners = Array.from(flaw).flatMap((cell) =>
    mesh.nodesOf(cell).flatMap((node) => vectorAt(mesh.points, node))
  );
  const box = boxOf(corners).map((corner, end) =>
    corner.map((value) => value + (end ? distance : -distance))
  ) as unknown as [Vector, Vector];
  const near = new Set(locatorOf(mesh).near(...box)), inside = (cell: number): boolean => near.has(cell);
  for (const part of [...field.magnetic, ...field.conducting]) {
    part.points.unknowns.forEach((unknown, k) =>
      inside(part.cells[Math.floor(k / part.points.width)]) || held.add(unknown)
    );
  }
  return {
    ...terms,
    held: [...held],
    stiffness: field.magnetic.flatMap((part) =>
      narrowed(part, inside).map(({ points }) => ({ ...termOf.get(part) as Terms["stiffness"][0], points }))
    ),
    damping: field.conducting.flatMap((part, n) =>
      narrowed(part, inside).map(({ points }) => ({ ...terms.damping[n], points }))
    ),
  };
}

function emittersOf(
  readings: VolumeReadings,
  change: State[],
  removed: { part: Conducting; currents: Float64Array[] }[],
): Emitter[] {
  const { device: { mesh }, coupled, sampler } = readings;
  const eddies = coupled.field.conducting.map((part) => (
    {
      part,
      currents: electricFields(coupled, part, change).map((field) =>
        field.map((value) => part.medium.conductivity * value)
      ),
    }
  ));
  const emitters: Emitter[] = [...eddies, ...removed].flatMap(({ part, currents }) => {
    const positions = sampleOn(mesh, part, (point) => point);
    return Array.from(part.points.volumes, (volume, q) => (
      {
        position: vectorAt(positions, q),
        parts: currents.map((field) =>
          vectorAt(field.subarray(3 * q, 3 * q + 3).map((value) => volume * value), 0)
        ),
      }
    ));
  });
  for (const part of coupled.field.magnetic) {
    if (isVacuum(part.medium.material)) continue;
    const positions = sampleOn(mesh, part, (point) => point), { places } = part.rule;
    part.points.volumes.forEach((volume, q) => {
      const sample = sampler.magnetic({
        cell: part.cells[Math.floor(q / places.length)],
        place: places[q % places.length],
      });
      const parts = change.map((state) => sample(state, new Float64Array(9))).map((fields) =>
        vectorAt([0, 1, 2].map((i) => volume * (fields[i] / MU0 - fields[3 + i])), 0)
      );
      emitters.push({ position: vectorAt(positions, q), parts, magnetic: true });
    });
  }
  return emitters;
}

function readIntact(intact: unknown): VolumeReadings {
  const readings = intact instanceof HarmonicSolution && innerOf(intact).readings;
  if (
    readings instanceof VolumeReadings && readings.outline.method === "fem" &&
    readings.coupled.terms.nonlinear.length === 0
  ) return readings;
  throw new InputError(
    `flawSignal: got ${
      readings ? "another kind of solution" : show(intact)
    }. Give a harmonic 3D solution by "fem", with linear materials.`,
  );
}

/**
 * What a flaw changes in an eddy-current field, found directly. The result has `field(point)`, `impedance(name)`, and
 * the solutions `change` and `flawed`.
 *
 * @param intact A harmonic 3D solution, in which the flaw's region is still sound metal.
 * @param options.region The flaw. Also its `conductivity`, by default 0.
 * @param options.within Solves only this far around the flaw, which is quicker and a little less exact.
 * @example
 * ```ts
 * const section = createMesh({
 *   air: circle({ radius: 0.06 }),
 *   bar: circle({ radius: 0.01, size: 0.005 }),
 *   pit: circle({ centre: [0.006, 0], radius: 0.002, size: 0.003 }),
 * }, { grading: 0.8, refinement: 0.5 });
 * const mesh = extrudeMesh(section, { from: -0.03, layers: { to: 0.03, count: 4 } }), metal = { conductivity: 1e6 };
 * const coil = circularCoil({ innerRadius: 0.02, radius: 0.025, height: 0.02 });
 * const intact = await solve(
 *   { mesh, regions: { bar: metal, pit: metal }, windings: { probe: { coil, turns: 100, current: 1 } } },
 *   { study: "harmonic", frequency: 5e3 },
 * );
 * (await flawSignal(intact, { region: "pit" })).impedance("probe");
 * ```
 */
// deno-lint-ignore require-await
export async function flawSignal(intact: HarmonicSolution<3>, options: FlawOptions): Promise<FlawSignal> {
  const place = "flawSignal",
    sound = readIntact(intact),
    { device, coupled: before } = sound,
    { frequency } = intact,
    { states } = innerOf(intact);
  checkKeys(options, ["region", "conductivity", "within", "tolerance"], place);
  const cells = readRegionNames(device.mesh, options.region, `${place}: region`), inFlaw = new Set(cells);
  const conductivity = readNumber(options.conductivity ?? 0, "S/m", `${place}: conductivity`, NOT_NEGATIVE);
  const insulating = cells.find((cell) => device.regions[device.regionIndex[cell]].conductivity === 0);
  if (insulating !== undefined) {
    throw new InputError(
      `${place}: the flaw does not conduct at ${
        showCell(device.mesh, insulating)
      } in the intact field. Give it the metal's conductivity there.`,
    );
  }
  const removed = before.field.conducting.flatMap((whole) => narrowed(whole, (cell) => inFlaw.has(cell))).map(
    (part) => (
      {
        part,
        currents: electricFields(before, part, states).map((field) =>
          field.map((value) => (conductivity - part.medium.conductivity) * value)
        ),
      }
    ),
  );
  const conducting = [
    ...before.field.conducting.flatMap((part) => narrowed(part, (cell) => !inFlaw.has(cell))),
    ...conductivity > 0
      ? removed.map(({ part }) => ({ ...part, medium: { ...part.medium, conductivity } }))
      : [],
  ];
  const field = { ...before.field, conducting }, circuit = wire(field, device.elements, false);
  if (
    [...before.circuit.terminals].some(([terminal, unknown]) => circuit.terminals.get(terminal) !== unknown)
  ) {
    throw new InputError(
      `${place}: the flaw takes up a whole region of a solid winding. Draw it as a part of one.`,
    );
  }
  const coupled = couple(field, circuit, {}, before.terms.solving!.settings),
    { damped } = coupled.terms.solving!;
  const loads = [0, 1].map((n) => {
    const load = new Float64Array(coupled.terms.kinds.length);
    for (const { part, currents } of removed) {
      scatter(part.points, currents[n], load);
      if (part.terminal) {
        load[circuit.terminals.get(part.terminal)!] -= integralOf(
          part.points.volumes,
          currents[n],
          part.drive,
        );
      }
    }
    return {
      source: readSource({ peak: 1, phase: n * Math.PI / 2 }, "", place, frequency),
      shares: combinationOf(load),
    };
  });
  const idle = field.anchors.map(({ unknown }) => unknown).filter((unknown) => !damped[unknown]);
  let terms: Terms = {
    ...coupled.terms,
    loads,
    prescribed: [],
    checks: [],
    held: [...new Set([...coupled.terms.held, ...idle])],
  };
  if (options.within !== undefined) {
    terms = onSubmesh(
      sound,
      { ...coupled, terms },
      cells,
      readNumber(options.within, "m", `${place}: within`, POSITIVE),
    );
  }
  const { states: change, ...outcome } = solveHarmonic(
    { ...coupled, terms },
    frequency,
    readEffort({ tolerance: options.tolerance }, place),
  );
  if (outcome.failure) {
    throw new ConvergenceError(
      `${place}: ${outcome.failure}. Check that the flaw leaves a path for each winding's current.`,
    );
  }

  const readings = new VolumeReadings(device, coupled, sound.outline, sound.outline.probes as never);
  const both = states.map((state, n) => blendStates([state, change[n]], [1, 1], 0));
  const solutionOf = (own: State[]): HarmonicSolution<3> =>
    new HarmonicSolution(
      { readings, states: own, powers: phasorPowers(coupled, own, 2 * Math.PI * frequency), derived: true },
      frequency,
      outcome,
    );
  const reaction = removed.reduce((total, { part, currents: [a, b] }) => {
    const [c, d] = electricFields(coupled, part, both),
      product = (one: Float64Array, other: Float64Array): number =>
        integralOf(part.points.volumes, one, other);
    return total.plus(new Complex(product(a, c) - product(b, d), product(a, d) + product(b, c)));
  }, new Complex(0));
  const fields = { intact, change: solutionOf(change), flawed: solutionOf(both) };
  return new FlawSignal(
    fields,
    terms.kinds.length - terms.held.length,
    emittersOf(readings, change, removed),
    reaction,
  );
}
