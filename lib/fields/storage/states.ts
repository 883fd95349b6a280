/** States as plain data, by node and by name, so that they do not depend on how a release numbers its unknowns. In 3D, and in
 * virtual elements, whose nodes are not all unknowns, the field's go as the mesh and the basis number them. */
import { PlaneReadings } from "../results/plane_readings.ts";
import type { Readings } from "../results/readings.ts";
import type { State } from "../system/state.ts";

/** The mesh's nodes, then those on its edges; any unknowns beyond the mesh; and the circuit's. */
interface Portable {
  nodes: Float64Array;
  beyond: Float64Array;
  circuit: Record<string, number>;
}

export interface StoredState {
  time: number;
  magnetShare: number;
  x: Portable;
  rates: Portable;
  force: Portable;
  forceRates?: Portable;
  /** For each region that is not linear: H and B at its points, in its material's axes. */
  fields: Record<string, { h: Float64Array; b: Float64Array }>;
}

const VECTORS = ["x", "rates", "force"] as const;

export function stateCodec(
  readings: Readings,
): { store(state: State): StoredState; revive(stored: StoredState): State } {
  const { field, circuit, terms } = readings.coupled, size = terms.kinds.length;
  const potentials = readings instanceof PlaneReadings && readings.outline!.method !== "virtual-elements"
    ? readings.coupled.field.nodes().potentials
    : () => new Float64Array();
  // In space a region may have several parts.
  const names = terms.nonlinear.map(({ medium }, n) =>
    readings.inSpace ? `${medium.name} ${n}` : medium.name
  );
  // Each node's unknown, counted from 1, with its sign.
  const signed = potentials(new Float64Array(size).map((_, unknown) => unknown + 1));
  const inMesh = signed.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const labelled: [string, number][] = [
    ...circuit.branches.flatMap(({ branch: { name }, current, capacitor }): [string, number][] => [
      [`current ${name}`, current],
      ...capacitor === undefined ? [] : [[`capacitor ${name}`, capacitor] as [string, number]],
    ]),
    ...(["position", "speed", "push"] as const).flatMap((key): [string, number][] =>
      circuit.mover ? [[key, circuit.mover[key]]] : []
    ),
    ...Array.from(circuit.nodes, ([node, unknown]): [string, number] => [`node ${node}`, unknown]),
    ...Array.from(circuit.terminals.values(), (unknown, n): [string, number] => [`conductor ${n}`, unknown]),
  ];
  const portable = (vector: Float64Array): Portable => ({
    nodes: potentials(vector),
    beyond: vector.slice(inMesh, field.size),
    circuit: Object.fromEntries(labelled.map(([label, unknown]) => [label, vector[unknown]])),
  });
  const vectorOf = ({ nodes, beyond, circuit: values }: Portable): Float64Array => {
    const vector = new Float64Array(size);
    signed.forEach((unknown, node) => vector[Math.abs(unknown) - 1] = Math.sign(unknown) * nodes[node]);
    vector.set(beyond, inMesh);
    for (const [label, unknown] of labelled) vector[unknown] = values[label];
    return vector;
  };
  return {
    store(state): StoredState {
      const [x, rates, force] = VECTORS.map((key) => portable(state[key]));
      const fields = Object.fromEntries(
        terms.nonlinear.map(({ points }, n) => [names[n], state.fields.get(points)!]),
      );
      return {
        time: state.time,
        magnetShare: state.magnetShare,
        x,
        rates,
        force,
        fields,
        ...state.forceRates && { forceRates: portable(state.forceRates) },
      };
    },
    revive(stored): State {
      const [x, rates, force] = VECTORS.map((key) => vectorOf(stored[key]));
      const fields = new Map(
        terms.nonlinear.map(({ points }, n) => [points, stored.fields[names[n]]]),
      );
      return {
        time: stored.time,
        magnetShare: stored.magnetShare,
        x,
        rates,
        force,
        fields,
        forceRates: stored.forceRates && vectorOf(stored.forceRates),
      };
    },
  };
}
